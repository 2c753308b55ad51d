//! Step trains for a state: whether its steps bunch or meander, a run of them, and a map of where they do.

mod assessor;
mod bunching;
mod course;
mod experiment;
mod limits;
mod map;
mod meandering;
mod record;

pub use assessor::{Assessor, Pace, Region};
pub use bunching::{Bunching, Case, Outlook, duration_text};
pub use course::Course;
pub use experiment::{Experiment, Trial, narrow};
pub use limits::Limit;
pub use map::{Axes, Column, FASTEST_GROWTH, Survey};
pub use meandering::{Implied, Meandering};
pub use record::{Frame, Record};
