//! Whether the members of an ensemble bunch in the present experiment.

use std::f64::consts::{PI, TAU};

use bcf_scenario::ensemble::Decision;
use bcf_scenario::train::{Bunching, Case};
use bcf_scenario::{Choice, Key, State};
use serde::{Deserialize, Serialize};

use super::meandering::MeanderOutlook;
use super::spread::{Band, Spread};
use crate::figure::Axis;

/// The wavelengths at which the ripples get a band: from the shortest, of two pairs, to so many pairs.
const LONGEST_RIPPLE: f64 = 200.0;
const WAVELENGTHS: u32 = 48;

/// The verdict of an ensemble on bunching.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stability {
    /// Whether the steps bunch.
    pub decision: Decision,
    /// The share of the samples in which they do.
    pub share: f64,
    /// Whether they do at the best fit.
    pub best_bunches: bool,
    /// The e-folding times of those samples, in s.
    pub times: Option<Spread>,
    /// That of the best fit, which is infinite if no ripple grows.
    pub best_time: f64,
    /// A ripple with a longer e-folding time than this, in s, does not count.
    pub horizon: f64,
    /// Whether the steps meander. Only the Train view asks, since it takes longer than all the rest.
    pub meandering: Option<MeanderOutlook>,
    /// The rate of growth of a ripple against its wavelength.
    pub(super) ripples: Band,
}

impl Stability {
    /// `minima` start with the best fit. `None` for a model that leaves bunching undetermined.
    pub(super) fn of(samples: &[State], minima: &[State], calm_for: Option<f64>) -> Option<Self> {
        let (best, horizon) = (minima.first()?, Bunching::doubtful_below(calm_for));
        let best_case = Case::of_train(best);
        best_case.spectrum.as_ref().ok()?;
        // A recipe may hold a rate for long enough that a slower ripple matters too.
        let horizon = horizon.max(best.recipe.iter().map(|segment| segment.duration).fold(0.0, f64::max));
        let time = |case: &Case| case.bunching.time.filter(|&time| time < horizon);

        let mut cases: Vec<Case> = samples.iter().map(Case::of_train).collect();
        cases.retain(|case| case.spectrum.is_ok());
        let times: Vec<f64> = cases.iter().filter_map(time).collect();
        let share = times.len() as f64 / cases.len().max(1) as f64;
        let at_minima =
            minima.iter().map(|minimum| Case::of_train(minimum).bunching.time.unwrap_or(f64::INFINITY));

        let width = best.stored(Key::Width);
        let grid: Vec<f64> =
            Axis::log("", "", (2.0 * width, LONGEST_RIPPLE * width)).grid(WAVELENGTHS).collect();
        let growth = |case: &Case, length: f64| {
            let mode =
                case.spectrum.as_ref().ok().and_then(|found| found.mode((TAU * width / length).min(PI)).ok());
            mode.map_or(f64::NAN, |mode| mode.growth)
        };
        let curves: Vec<Vec<f64>> =
            cases.iter().map(|case| grid.iter().map(|&length| growth(case, length)).collect()).collect();
        Some(Self {
            decision: if cases.is_empty() {
                Decision::Open
            } else {
                Decision::on_bunching(share, at_minima, horizon)
            },
            share,
            best_bunches: time(&best_case).is_some(),
            times: Spread::of(times),
            best_time: best_case.bunching.time.unwrap_or(f64::INFINITY),
            horizon,
            meandering: (best.choice(Choice::View) == "train")
                .then(|| MeanderOutlook::of(samples, minima, horizon)),
            ripples: Band::of(&grid, &curves),
        })
    }
}
