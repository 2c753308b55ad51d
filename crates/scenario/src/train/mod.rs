//! Step trains for a state: whether its steps stay evenly spaced, a run of them, and a map of where they do.

mod bunching;
mod course;
mod experiment;
mod map;
mod meandering;
mod record;

pub use bunching::{Bunching, Case, Outlook, duration_text};
pub use course::Course;
pub use experiment::{Experiment, Trial, narrow};
pub use map::{Axes, Column, Region, Survey};
pub use meandering::{Implied, Meandering};
pub use record::{Frame, Record};
