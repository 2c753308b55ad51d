//! A fit or a posterior as a job, its report, the report's wording, and its plots.
//!
//! This crate is internal to Terrace Lab. The reports that it writes are stable; its Rust interface is not.

mod agreement;
mod answer;
mod closest;
mod compare;
mod conditions;
mod differences;
mod ensemble;
mod estimate;
mod file;
mod findings;
mod history;
mod job;
mod json;
mod kept;
mod methods;
mod minimum;
pub mod next;
mod notes;
mod paper;
pub mod plots;
pub mod posterior;
mod report;
mod request;
mod steps;
mod terms;
mod text;
mod wafers;
mod wording;

pub use closest::{Broken, NoneAllowed};
pub use compare::compare;
pub use differences::{Dependence, Difference};
pub use estimate::{By, End, Estimate, Interval};
pub use findings::{Finding, Findings, Step, Trait};
pub use history::Unsettled;
pub use job::{Job, calm_for, decides_bunching, theory};
pub use kept::Kept;
pub use minimum::{CheckResult, MinimumResult, Unconverged};
pub use report::{Combination, Report};
pub use steps::Summary;
pub use terms::scaled_by_mobility;
pub use wafers::Adjustment;
pub use wording::{range_text, symbol};
