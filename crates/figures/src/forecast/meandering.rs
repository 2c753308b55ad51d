//! Whether the members of an ensemble meander in the present experiment.

use std::f64::consts::TAU;

use bcf_scenario::State;
use bcf_scenario::ensemble::Decision;
use bcf_scenario::train::{Assessor, Case, Limit};
use bcf_solver::train::Wave;
use serde::{Deserialize, Serialize};

use super::shares::Shares;
use super::spread::Spread;

/// A recipe has many conditions, so this many are tried over all the samples, and no fewer samples than the second number.
const MOST_CONDITIONS: usize = 600;
const LEAST_SAMPLES: usize = 40;

/// The verdict of an ensemble on meandering, for the Γ of the state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeanderOutlook {
    /// Whether the steps meander.
    pub decision: Decision,
    /// The share of the samples in which they do, among those to which the model applies.
    pub share: f64,
    /// The limit that is most often passed, if half of the samples or more are outside the model.
    pub limit: Option<Limit>,
    /// The e-folding times of the samples that meander, in s.
    pub times: Option<Spread>,
    /// Their wavelengths, in m.
    pub wavelengths: Option<Spread>,
}

/// The fastest meander at any rate of the experiment.
fn fastest(member: &State) -> Result<Wave, Limit> {
    let assessor = Assessor::of(member).map_err(|_| Limit::NoSteadyState)?;
    let mut best: Option<Wave> = None;
    for Case { spectrum, bunching, .. } in Case::each_of_train(member) {
        let wave = assessor.meander(bunching.rate, spectrum.map_err(|_| Limit::NoSteadyState)?.widths())?;
        best = best.filter(|best| best.growth >= wave.growth).or(Some(wave));
    }
    best.ok_or(Limit::NoSteadyState)
}

impl MeanderOutlook {
    /// A meander with a longer e-folding time than `horizon`, in s, does not count.
    pub(super) fn of(samples: &[State], minima: &[State], horizon: f64) -> Self {
        let conditions = minima.first().map_or(1, |best| Case::each_of_train(best).len());
        let tried = (MOST_CONDITIONS / conditions).max(LEAST_SAMPLES);
        let waves: Vec<_> = samples.iter().take(tried).map(fastest).collect();
        let counts = |wave: &Wave| wave.growth * horizon > 1.0;
        let outcomes: Vec<_> = waves.iter().map(|wave| wave.map(|wave| counts(&wave))).collect();
        let Shares { meandering: share, limit, .. } = Shares::new(0.0, &outcomes);
        let at_minima = minima.iter().filter_map(|minimum| fastest(minimum).ok());
        let times = at_minima.map(|wave| if wave.growth > 0.0 { wave.growth.recip() } else { f64::INFINITY });
        let growing = || waves.iter().flatten().filter(|wave| counts(wave));
        Self {
            decision: if limit.is_some() || waves.is_empty() {
                Decision::Open
            } else {
                Decision::on_bunching(share, times, horizon)
            },
            share,
            limit,
            times: Spread::of(growing().map(|wave| wave.growth.recip())),
            wavelengths: Spread::of(growing().map(|wave| TAU / wave.wavenumber)),
        }
    }
}
