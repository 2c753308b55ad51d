//! The plots and the animation. The tests share one binary, since each binary has to be linked.

mod film;
mod meanders;
mod names;
mod pictures;
mod scans;
mod support;
