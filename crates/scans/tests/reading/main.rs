//! The readers of scans, on small synthetic files that each test writes for itself.

mod foreign;
mod gsf;
mod matrix;
mod options;
mod support;
mod unfinished;
mod xyz;
