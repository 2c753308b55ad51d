//! What a fit says about one parameter.

use bcf_scenario::Keyed;
use bcf_scenario::intervals::spans_decades;
use bcf_solver::Parameter;
use bcf_solver::fit::study::Found;
use bcf_solver::fit::{Cause, Covariance, Profile};
use serde::{Deserialize, Serialize};

use crate::job::{Job, all_values};
use crate::wording::{is_logarithmic, parameter_key};

/// A profile contradicts a standard error if it reaches this many times as far on a side, or as short.
const MOST_RATIO: f64 = 1.5;

/// f⁰ is not determined if its interval is wider than this.
const WIDEST_FRACTION: f64 = 0.5;

/// What ends an interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum By {
    /// χ² rises.
    Data,
    /// The user's bound, on this parameter or on one that has to move with it.
    User,
    /// `validOnly`, `calmFor`, or the theory's own range.
    Constraint,
    /// The program follows it no further.
    Cap,
}

/// One end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct End {
    pub value: f64,
    pub by: By,
}

/// What the data say about one parameter.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Estimate {
    /// At the best fit. JSON has no infinity, so a saved one that is `null` is read as that.
    #[serde(deserialize_with = "crate::json::number_or_infinity")]
    pub value: f64,
    /// Its standard error, where one exists.
    pub stderr: Option<f64>,
    /// Whether the profile interval is far from ± that.
    #[serde(default)]
    pub stderr_contradicted: bool,
    /// The lower profile limit, where χ² sets one.
    pub lower: Option<f64>,
    /// The upper one.
    pub upper: Option<f64>,
    /// The two ends of the interval, whatever sets them.
    #[serde(default)]
    pub ends: Option<[End; 2]>,
    /// Whether it was held.
    pub fixed: bool,
    /// Whether it can be traded against others at no cost.
    pub degenerate: bool,
    /// Its correlation with each other parameter that has a standard error.
    pub correlation: Keyed<f64>,
    /// (value, Δχ²) along its profile; empty until that is computed.
    pub profile: Vec<(f64, f64)>,
}

/// The part of an [`Estimate`] that takes longest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Interval {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub ends: Option<[End; 2]>,
    pub profile: Vec<(f64, f64)>,
}

impl From<Profile> for Interval {
    fn from(profile: Profile) -> Self {
        let by = |cause| match cause {
            Cause::Data => By::Data,
            Cause::Bound => By::User,
            Cause::Constraint => By::Constraint,
            _ => By::Cap,
        };
        let ends = profile.ends.map(|ends| ends.map(|end| End { value: end.value, by: by(end.cause) }));
        Self { lower: profile.lower, upper: profile.upper, ends, profile: profile.points }
    }
}

impl Estimate {
    /// Of the variable with this number.
    pub(crate) fn new(job: &Job, best: &Found, covariance: &Covariance, scale: f64, index: usize) -> Self {
        let free = job.free();
        let others = free.iter().filter(|other| other.0 != index);
        Self {
            value: all_values(&best.candidate)[index],
            stderr: covariance.standard_error_at(index).map(|error| error * scale),
            fixed: !job.study.is_free(index),
            degenerate: covariance.is_degenerate_at(index),
            correlation: others
                .filter_map(|(other, key)| Some((key.as_str(), covariance.correlation_at(index, *other)?)))
                .collect(),
            ..Self::default()
        }
    }

    /// Whether its interval, or else its standard error, is narrow enough for the value to mean something.
    pub(crate) fn is_narrow(&self, key: &str) -> bool {
        let (lower, upper) = match (self.ends, self.limits(), self.stderr) {
            (Some(_), [Some(lower), Some(upper)], _) => (lower.value, upper.value),
            (Some(_), ..) => return false,
            (None, _, Some(error)) if is_logarithmic(key) => {
                let factor = (error / self.value).exp();
                (self.value / factor, self.value * factor)
            }
            (None, _, Some(error)) => (self.value - error, self.value + error),
            (None, _, None) => return false,
        };
        let is_wide_fraction =
            parameter_key(key) == Some(Parameter::Balance.key()) && upper - lower > WIDEST_FRACTION;
        !(spans_decades(lower, upper) || is_wide_fraction)
    }

    pub(crate) fn complete(&mut self, interval: Interval) {
        let Interval { lower, upper, ends, profile } = interval;
        (self.lower, self.upper, self.ends, self.profile) = (lower, upper, ends, profile);
        let agrees = |error: f64, end: &End| {
            (error / MOST_RATIO..error * MOST_RATIO).contains(&(end.value - self.value).abs())
        };
        self.stderr_contradicted =
            self.stderr.zip(ends).is_some_and(|(error, ends)| !ends.iter().all(|end| agrees(error, end)));
    }

    /// The ends that are not merely the program's cap.
    pub fn limits(&self) -> [Option<End>; 2] {
        [0, 1].map(|side| self.ends.map(|ends| ends[side]).filter(|end| end.by != By::Cap))
    }
}
