//! The readers of scans, on small synthetic files that each test writes for itself.

mod foreign;
mod gsf;
mod gwy;
mod ibw;
mod matrix;
mod nanoscope;
mod options;
mod park;
mod real;
mod support;
mod sxm;
mod unfinished;
mod xyz;
