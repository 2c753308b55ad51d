//! Fits, posteriors, their reports and their plots. The tests share one binary, since each binary has to be linked.

mod answers;
mod ensembles;
mod findings;
mod fits;
mod paper;
mod pictures;
mod posterior;
mod studies;
mod study_answers;
mod study_plots;
#[path = "../../../figures/tests/figures/support.rs"]
mod support;
mod synthetic;
mod wafers;
