//! The steady states of an ensemble against the growth rate.

use bcf_scenario::ensemble::{Decision, Ensemble};
use bcf_scenario::train::Bunching;
use bcf_scenario::{Result, State};
use bcf_solver::{Growth, Model};
use serde::{Deserialize, Serialize};

use super::spread::Band;

/// The steps in G, which lie closer together within this share of the range from 0, where f changes fastest.
const RATES: u32 = 80;
const KNEE: f64 = 0.02;
/// The samples that are tried for bunching.
const TRIED: usize = 60;

/// The band of the steady f, and where the steps bunch along it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    pub(super) band: Band,
    /// At each of its rates, whether the steps bunch.
    pub(super) bunching: Vec<Decision>,
}

/// The e-folding time of the fastest ripple about the steady fraction `f`. It is infinite if none grows.
pub(super) fn bunching_time(model: &Model, rate: f64, f: f64) -> f64 {
    let growth = model.spectrum(Growth::Rate(rate), f).map_or(0.0, |spectrum| spectrum.fastest().growth);
    if growth > 0.0 { growth.recip() } else { f64::INFINITY }
}

/// The steady fraction that is reached from equilibrium, or NaN.
pub(super) fn steady(model: &Model, rate: f64) -> f64 {
    model.flow(Growth::Rate(rate)).map_or(f64::NAN, |flow| flow.steady_state())
}

impl Curve {
    /// Over a range of G, at the width of `state`.
    pub fn of(
        ensemble: &Ensemble,
        state: &State,
        (low, high): (f64, f64),
        calm_for: Option<f64>,
    ) -> Result<Self> {
        let models =
            ensemble.members(state, usize::MAX)?.iter().map(State::model).collect::<Result<Vec<_>>>()?;
        let knee = KNEE * (high - low);
        let (from, to) = ((low / knee).asinh(), (high / knee).asinh());
        let rate = |step| knee * (from + (to - from) * f64::from(step) / f64::from(RATES)).sinh();
        let rates: Vec<f64> = (0..=RATES).map(rate).collect();
        let curves: Vec<Vec<f64>> =
            models.iter().map(|model| rates.iter().map(|&rate| steady(model, rate)).collect()).collect();

        let (band, horizon, tried) =
            (Band::of(&rates, &curves), Bunching::doubtful_below(calm_for), models.len().min(TRIED));
        let minima = ensemble
            .minima
            .iter()
            .map(|values| ensemble.member(state, values)?.model())
            .collect::<Result<Vec<_>>>()?;
        let decision = |rate: f64| {
            let time = |model: &Model| bunching_time(model, rate, steady(model, rate));
            let bunching = models[..tried].iter().filter(|model| time(model) < horizon).count();
            Decision::on_bunching(bunching as f64 / tried as f64, minima.iter().map(time), horizon)
        };
        Ok(Self { bunching: band.0.iter().map(|point| decision(point.0)).collect(), band })
    }
}
