//! The readers of scans, on small synthetic files that each test writes for itself.

mod foreign;
mod gsf;
mod support;
mod unfinished;
