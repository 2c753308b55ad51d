use core::fmt;

use crate::Terrace;

/// The result of anything in this crate that can fail.
pub type Result<T> = core::result::Result<T, Error>;

/// Why a calculation has no answer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// An input is outside the range in which it has a meaning.
    OutOfRange {
        /// The quantity.
        name: &'static str,
        /// What was given.
        value: f64,
        /// What is allowed, in words.
        allowed: &'static str,
    },
    /// Adatoms on this terrace can neither reach a kink nor evaporate, so their density never settles.
    NoOutlet(Terrace),
    /// df/dt vanishes for every f, so there is no list of steady states.
    Neutral,
    /// A result is too large for a 64-bit float.
    Overflow {
        /// The terrace fraction at which it happened.
        fraction: f64,
    },
    /// An integration could not meet its tolerance within its budget of steps.
    NotConverged {
        /// The terrace fraction that it reached.
        fraction: f64,
    },
    /// The surface does not relax in this transition, so it has no characteristic time.
    NoRelaxation {
        /// Growth rate before the change.
        from: f64,
        /// Growth rate after it.
        to: f64,
    },
    /// There are too few measurements for the job.
    TooFewPoints {
        /// How many there are.
        found: usize,
        /// How many it takes.
        needed: usize,
    },
    /// No start of a search gave a finite χ².
    NoFit,
    /// No parameters were found that meet a fit's requirements.
    NoneAdmitted,
    /// No part of a prior was found that is admitted and has a finite χ².
    EmptyPrior,
    /// The diffusion and attachment limits do not fix the κ, on which a [train](crate::train) depends.
    Undetermined,
    /// Adatoms on a terrace of a unit can neither reach a kink nor evaporate.
    Trapped {
        /// Its index in the unit.
        terrace: usize,
    },
    /// The velocities of a ring are too large for a 64-bit float.
    Crowded {
        /// The index of the terrace that is squeezed hardest.
        terrace: usize,
    },
    /// Two steps of a ring have met, and the theory does not say what happens next.
    Closed {
        /// The index of the terrace between them.
        terrace: usize,
        /// When, in s.
        time: f64,
    },
    /// A unit does not come to rest with all its terraces open.
    NoSteadyUnit {
        /// The index of the terrace that closes, if that is why.
        closed: Option<usize>,
    },
    /// The rates of a ripple are beyond the range of a 64-bit float.
    Unresolved,
    /// A ring has used up its budget of time steps.
    TooLong {
        /// The time that it reached, in s.
        time: f64,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::OutOfRange { name, value, allowed } => {
                write!(out, "{name} must be {allowed}, not {value:?}")
            }
            Self::NoOutlet(terrace) => {
                let (name, cure) = match terrace {
                    Terrace::Alpha => ("α", "kA_minus or kB_plus"),
                    Terrace::Beta => ("β", "kA_plus or kB_minus"),
                };
                write!(out, "adatoms on the {name} terrace have nowhere to go: raise {cure} above 0")
            }
            Self::Neutral => {
                out.write_str("every f is steady: the steps move alike and ell = 0 gives no repulsion")
            }
            Self::Overflow { fraction } => {
                write!(
                    out,
                    "the rates overflow at f = {fraction:?}: the repulsion (ell, M0) is too strong there"
                )
            }
            Self::NotConverged { fraction } => write!(out, "the integration stalled at f = {fraction:?}"),
            Self::NoRelaxation { from, to } => {
                write!(
                    out,
                    "f does not relax when G goes from {from:?} to {to:?}, so there is no time to compare"
                )
            }
            Self::TooFewPoints { found, needed } => {
                write!(out, "data has {found} points, and this needs at least {needed}")
            }
            Self::NoFit => {
                out.write_str("no start gave a finite χ²: check the data, fixed values and bounds")
            }
            Self::NoneAdmitted => {
                out.write_str("no parameters within the bounds were found that meet validOnly and calmFor")
            }
            Self::EmptyPrior => out.write_str(
                "no part of the prior was found that is admitted and has a finite χ²: move the prior, or relax validOnly or calmFor",
            ),
            Self::Undetermined => out.write_str(
                "model: this limit does not fix the κ of a train of steps, so bunching is undetermined; \
                 use the exact or the simplified model",
            ),
            Self::Trapped { terrace } => write!(
                out,
                "adatoms on terrace {} of the unit have nowhere to go: raise κ₋ of the step below it or κ₊ of \
                 the step above it",
                terrace + 1
            ),
            Self::Crowded { terrace } => write!(
                out,
                "the velocities overflow: terrace {} is far narrower than its repulsion length, or an offset is too large",
                terrace + 1
            ),
            Self::Closed { terrace, time } => {
                write!(
                    out,
                    "terrace {} closes at t = {time:.3e} s: its steps meet, for want of repulsion (ell)",
                    terrace + 1
                )
            }
            Self::NoSteadyUnit { closed: Some(terrace) } => write!(
                out,
                "terrace {} of the unit closes: its steps meet, for want of repulsion (ell)",
                terrace + 1
            ),
            Self::NoSteadyUnit { closed: None } => {
                out.write_str("no steady unit was found at this growth rate: its terraces keep changing")
            }
            Self::Unresolved => out.write_str("the rates of the ripples are beyond the range of a float"),
            Self::TooLong { time } => {
                write!(
                    out,
                    "the run used up its time steps at t = {time:.3e} s: ask for fewer steps or a shorter time"
                )
            }
        }
    }
}

impl core::error::Error for Error {}

/// Passes `value` through if `holds`.
pub(crate) fn require(name: &'static str, value: f64, holds: bool, allowed: &'static str) -> Result<f64> {
    if holds { Ok(value) } else { Err(Error::OutOfRange { name, value, allowed }) }
}

pub(crate) fn finite(name: &'static str, value: f64) -> Result<f64> {
    require(name, value, value.is_finite(), "finite")
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64> {
    require(name, value, value > 0.0 && value.is_finite(), "positive and finite")
}

/// Infinity passes.
pub(crate) fn not_negative(name: &'static str, value: f64) -> Result<f64> {
    require(name, value, value >= 0.0, "0 or more")
}

pub(crate) fn finite_not_negative(name: &'static str, value: f64) -> Result<f64> {
    not_negative(name, finite(name, value)?)
}

pub(crate) fn inside_unit(name: &'static str, value: f64) -> Result<f64> {
    require(name, value, value > 0.0 && value < 1.0, "above 0 and below 1")
}

pub(crate) fn within_unit(name: &'static str, value: f64) -> Result<f64> {
    require(name, value, (0.0..=1.0).contains(&value), "from 0 to 1")
}
