//! The next measurement, ranked by what it is expected to teach: the mutual information between its outcome and
//! the parameters.

use bcf_scenario::{Observed, Result};
use bcf_solver::fit::{Data, Observable, Precision};
use bcf_solver::{Growth, Model};
use serde::{Deserialize, Serialize};

use super::{LEVELS, quantile};
use crate::job::{Job, calm_for};
use crate::next::{precision, rates, widths};

const MODELS: usize = 256;
/// A measurement is offered if it can be made on this share of the samples.
const MOST: f64 = 0.84;
const TIME_LEVELS: [f64; 3] = [0.8, 0.5, 0.2];

/// A transition that moves f by fewer σ than this cannot be timed.
const LEAST_TIMED_SIGMAS: f64 = 5.0;

/// A steady state at `G`, or the time of a transition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Suggestion {
    pub w: f64,
    #[serde(rename = "G", default, skip_serializing_if = "Option::is_none")]
    pub growth: Option<f64>,
    #[serde(rename = "G_from", default, skip_serializing_if = "Option::is_none")]
    pub from: Option<f64>,
    #[serde(rename = "G_to", default, skip_serializing_if = "Option::is_none")]
    pub to: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level: Option<f64>,
    /// What it is expected to teach. Each bit halves the parameter sets that remain.
    pub bits: f64,
    /// The quantiles of what the posterior predicts.
    pub lower: f64,
    pub median: f64,
    pub upper: f64,
}

impl Suggestion {
    /// The growth rate that it is listed under: a transition is between that and 0.
    pub fn rate(&self) -> f64 {
        [self.growth, self.from, self.to].into_iter().flatten().sum()
    }
}

/// The information, in bits, in one reading with unit noise of a number that has these sorted values: the entropy
/// of the readings less that of the noise.
fn information(sorted: &[f64]) -> f64 {
    const CELL: f64 = 0.25;
    const REACH: usize = 20;
    // A gap that the noise cannot bridge counts the same whatever its length.
    let (mut place, mut counts) = (0.0, Vec::new());
    for (index, value) in sorted.iter().enumerate() {
        place += ((value - sorted[index.saturating_sub(1)]) / CELL).min(2.0 * REACH as f64 + 2.0);
        let cell = place.round() as usize;
        counts.resize(counts.len().max(cell + 1), 0.0);
        counts[cell] += 1.0 / sorted.len() as f64;
    }
    let noise: Vec<f64> =
        (0..=2 * REACH).map(|cell| libm::exp(-0.5 * ((cell as f64 - REACH as f64) * CELL).powi(2))).collect();
    let mut readings = vec![0.0; counts.len() + 2 * REACH];
    for (cell, count) in counts.iter().enumerate().filter(|entry| *entry.1 > 0.0) {
        readings[cell..].iter_mut().zip(&noise).for_each(|(reading, noise)| *reading += count * noise);
    }
    let total: f64 = noise.iter().sum();
    let entropy = |cells: &[f64]| -> f64 {
        cells.iter().filter(|&&cell| cell > 0.0).map(|cell| -cell / total * libm::log2(cell / total)).sum()
    };
    (entropy(&readings) - entropy(&noise)).max(0.0)
}

/// `None` unless most of the `count` samples have given a value.
fn suggest(
    w: f64,
    observable: Observable,
    mut values: Vec<f64>,
    count: usize,
    precision: Precision,
) -> Option<Suggestion> {
    if (values.len() as f64) < MOST * count as f64 {
        return None;
    }
    values.sort_unstable_by(f64::total_cmp);
    let [lower, median, upper] = LEVELS.map(|level| quantile(&values, level));
    let blank =
        Suggestion { w, growth: None, from: None, to: None, level: None, bits: 0.0, lower, median, upper };
    let bits = |in_sigma: &dyn Fn(f64) -> f64| {
        information(&values.iter().map(|&value| in_sigma(value)).collect::<Vec<_>>())
    };
    Some(match Observed::from(observable) {
        Observed::Time { from, to, level } => {
            let bits = bits(&|time| libm::log(time) / precision.time);
            Suggestion { from: Some(from), to: Some(to), level: Some(level), bits, ..blank }
        }
        Observed::Steady { growth } => {
            Suggestion { growth: Some(growth), bits: bits(&|f| f / precision.fraction), ..blank }
        }
        Observed::Trace { .. } | Observed::Film { .. } | Observed::Logged { .. } | Observed::Unknown => {
            return None;
        }
    })
}

/// The steady state at one growth rate, and the best time of a transition between that and 0.
fn at_rate(
    job: &Job,
    models: &[Model],
    w: f64,
    growth: f64,
    precision: Precision,
) -> Result<Vec<Suggestion>> {
    let times = [(0.0, growth), (growth, 0.0)]
        .map(|(from, to)| TIME_LEVELS.map(|level| Observable::Time { from, to, level }));
    let (steady, times) = (Observable::Steady { growth }, times.as_flattened());
    let states = Data::queries(&[steady, Observable::Steady { growth: 0.0 }], None)?;
    let (transitions, calm) = (Data::queries(times, None).ok(), calm_for(&job.state));
    let (mut fractions, mut timed) = (Vec::new(), Vec::new());
    for model in models {
        let Ok(found) = states.predict(model) else { continue };
        // Where the steps would bunch, the prediction is void.
        let is_calm = |time: f64| {
            model
                .spectrum(Growth::Rate(growth), found[0])
                .is_ok_and(|ripples| ripples.fastest().growth <= 1.0 / time)
        };
        if calm.is_none_or(is_calm) {
            fractions.push(found[0]);
            let can_be_timed = (found[0] - found[1]).abs() >= LEAST_TIMED_SIGMAS * precision.fraction;
            timed.extend(
                transitions.as_ref().filter(|_| can_be_timed).and_then(|data| data.predict(model).ok()),
            );
        }
    }
    let time = |(index, &observable)| {
        suggest(
            w,
            observable,
            timed.iter().map(|each: &Vec<f64>| each[index]).collect(),
            models.len(),
            precision,
        )
    };
    let best = times.iter().enumerate().filter_map(time).max_by(|a, b| a.bits.total_cmp(&b.bits));
    Ok(suggest(w, steady, fractions, models.len(), precision).into_iter().chain(best).collect())
}

/// Every candidate at the two widths, the most informative first.
pub(super) fn rank(job: &Job, samples: &[Model]) -> Result<Vec<Suggestion>> {
    let (precision, mut all) = (precision(job.problem.data().rows()), Vec::new());
    for width in widths(&job.state) {
        let models = samples
            .iter()
            .take(MODELS)
            .map(|model| model.with_width(width))
            .collect::<bcf_solver::Result<Vec<_>>>()?;
        for growth in rates(job.state.growth_range()) {
            all.extend(at_rate(job, &models, width, growth, precision)?);
        }
    }
    all.sort_by(|a, b| b.bits.total_cmp(&a.bits));
    Ok(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn information_has_its_known_values() {
        assert!(information(&[3.0; 50]) < 1e-9);
        assert!((information(&[0.0, 0.0, 1e9, 1e9]) - 1.0).abs() < 1e-6);
        // A wide uniform spread: log₂ of its length over √(2πe), and a little for its two edges.
        let even: Vec<f64> = (0..2000).map(|index| 0.1 * f64::from(index)).collect();
        let expected = (200.0 / (std::f64::consts::TAU * std::f64::consts::E).sqrt()).log2();
        assert!((0.0..0.03).contains(&(information(&even) - expected)));
    }
}
