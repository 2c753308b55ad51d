//! The reader on files as people save them. The tests share one binary, since each binary has to be linked.

mod clocks;
mod footnotes;
mod lab_files;
mod layouts;
mod logs;
mod reading;
mod set_aside;
mod studies;
mod summaries;
mod support;
mod traces;
mod workbooks;
