//! Which measurement would tell two rival fits apart.

use super::Observable;
use crate::Model;
use crate::error::{Result, positive};

/// How well the next measurement can be made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precision {
    /// σ of a terrace fraction.
    pub fraction: f64,
    /// σ/t of a characteristic time.
    pub time: f64,
}

/// How many σ apart two predictions of a measurement are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Separation {
    /// The measurement.
    pub observable: Observable,
    /// What each model predicts.
    pub predictions: [f64; 2],
    /// Their distance in σ.
    pub sigmas: f64,
}

/// The separation of the steady states at `growth`, and the largest among t₈₀, t₅₀ and t₂₀ of the
/// transitions from 0 to `growth` and back. A transition that moves f by less than 5σ cannot be timed, so
/// it gives `None`.
pub fn separation(
    rivals: [&Model; 2],
    growth: f64,
    precision: Precision,
) -> Result<(Separation, Option<Separation>)> {
    positive("sigma", precision.fraction).and(positive("sigma", precision.time))?;
    let both =
        |observables: &[Observable]| Ok([rivals[0].predict(observables)?, rivals[1].predict(observables)?]);
    let states = [Observable::Steady { growth }, Observable::Steady { growth: 0.0 }];
    let [one, other] = both(&states)?;
    let sigmas = (one[0] - other[0]).abs() / precision.fraction;
    let steady = Separation { observable: states[0], predictions: [one[0], other[0]], sigmas };
    if (one[0] - one[1]).abs().min((other[0] - other[1]).abs()) < 5.0 * precision.fraction {
        return Ok((steady, None));
    }
    let times = [(0.0, growth), (growth, 0.0)]
        .map(|(from, to)| [0.8, 0.5, 0.2].map(|level| Observable::Time { from, to, level }));
    let times = times.as_flattened();
    let Ok([one, other]): Result<_> = both(times) else { return Ok((steady, None)) };
    let timed = (0..times.len()).map(|index| Separation {
        observable: times[index],
        predictions: [one[index], other[index]],
        sigmas: libm::log(one[index] / other[index]).abs() / precision.time,
    });
    Ok((steady, timed.max_by(|a, b| a.sigmas.total_cmp(&b.sigmas))))
}
