//! The steady states of an ensemble against the growth rate.

use bcf_scenario::ensemble::Ensemble;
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
    /// At each of its rates, the share of the samples that bunch.
    pub(super) shares: Vec<f64>,
}

/// Whether a ripple about the steady fraction `f` has an e-folding time below `horizon`.
pub(super) fn bunches(model: &Model, rate: f64, f: f64, horizon: f64) -> bool {
    model.spectrum(Growth::Rate(rate), f).is_ok_and(|spectrum| spectrum.fastest().growth * horizon > 1.0)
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
        let share = |rate: f64| {
            let bunching =
                models[..tried].iter().filter(|model| bunches(model, rate, steady(model, rate), horizon));
            bunching.count() as f64 / tried as f64
        };
        Ok(Self { shares: band.0.iter().map(|point| share(point.0)).collect(), band })
    }
}
