//! The present experiment, as each member of an ensemble would have it.

use bcf_scenario::ensemble::Ensemble;
use bcf_scenario::number::round_up;
use bcf_scenario::{Choice, Key, Result, State};
use serde::{Deserialize, Serialize};

use super::spread::{Band, Number, Spread};
use super::stability::Stability;
use crate::figure::{Axis, Point};
use crate::scene::{Scene, interpolate};

/// The steps of the grids in time and in f.
const TIMES: u32 = 120;
const FRACTIONS: u32 = 48;
/// The time axis is logarithmic if its end is this many times the shortest of the usual half times. It then starts at this
/// share of that half time.
const WIDEST_LINEAR: f64 = 200.0;
const LOG_START: f64 = 0.02;

/// f(t), for the ensemble and for its best fit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Path {
    pub band: Band,
    pub best: Vec<Point>,
}

/// What an ensemble predicts for the experiment of one state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    /// The steady f, or f at the end of a recipe.
    pub end: Number,
    /// t₈₀, t₅₀ and t₂₀.
    pub times: [Number; 3],
    /// f*.
    pub rest_fraction: Number,
    /// G*.
    pub rest_rate: Number,
    /// t*.
    pub rest_time: Number,
    /// Θ of A and of B.
    pub incorporation: [Number; 2],
    /// Whether the data hold any time.
    pub has_clock: bool,
    /// Unless the model leaves it undetermined.
    pub stability: Option<Stability>,
    /// The range of the time axis, and whether it is logarithmic.
    pub(super) axis: ((f64, f64), bool),
    pub(super) forward: Path,
    /// The way back, where that is drawn.
    pub(super) back: Option<Path>,
    /// df/dt against f.
    pub(super) drift: Band,
}

/// A time axis on which the best fit and most members settle.
fn time_axis(best: &Scene, scenes: &[Option<Scene>]) -> Axis {
    let spread = |level| {
        Spread::of(
            scenes.iter().map(|scene| scene.as_ref().map_or(f64::NAN, |scene| scene.forward.time_to(level))),
        )
    };
    let (Some(half), Some(settled), false) = (spread(0.5), spread(0.05), best.has_recipe()) else {
        return Axis::linear("", "", (0.0, best.duration()));
    };
    let latest = if settled.inner.1.is_finite() { round_up(settled.inner.1) } else { 0.0 };
    let (end, earliest) = (best.duration().max(latest), half.inner.0.min(best.forward.time_to(0.5)));
    if earliest > 0.0 && end > WIDEST_LINEAR * earliest {
        Axis::log("", "", (LOG_START * earliest, end))
    } else {
        Axis::linear("", "", (0.0, end))
    }
}

impl Change {
    /// `calm_for` is that of the page's state, which depends on its data.
    pub fn of(ensemble: &Ensemble, state: &State, calm_for: Option<f64>) -> Result<Self> {
        let mut state = state.clone();
        state.set(Choice::Versus.spec().0, &false.into())?;
        state.overlays.clear();
        let (best, samples) = (Scene::new(&state)?, ensemble.members(&state, usize::MAX)?);
        let minima = ensemble
            .minima
            .iter()
            .map(|values| ensemble.member(&state, values))
            .collect::<Result<Vec<_>>>()?;
        let scenes: Vec<Option<Scene>> = samples.iter().map(|member| Scene::new(member).ok()).collect();
        let at_minima: Vec<Scene> = minima.iter().filter_map(|member| Scene::new(member).ok()).collect();

        let number = |of: &dyn Fn(&Scene) -> Option<f64>| Number {
            spread: Spread::of(scenes.iter().map(|scene| scene.as_ref().and_then(of).unwrap_or(f64::NAN))),
            minima: at_minima.iter().filter_map(of).collect(),
        };
        let if_known =
            |is_known: bool, number: Number| Number { spread: number.spread.filter(|_| is_known), ..number };
        let (has_clock, has_rest) = (ensemble.steady_only.is_none(), ensemble.reaches(0.0));
        let has_end = if state.recipe.is_empty() { ensemble.reaches(best.rate) } else { has_clock };
        let band = |grid: &[f64], of: &dyn Fn(&Scene, f64) -> f64| {
            let curve = |scene: &Scene| grid.iter().map(|&x| of(scene, x)).collect::<Vec<_>>();
            Band::of(
                grid,
                &scenes.iter().map(|scene| scene.as_ref().map(curve).unwrap_or_default()).collect::<Vec<_>>(),
            )
        };
        let axis = time_axis(&best, &scenes);
        let times: Vec<f64> = axis.grid(TIMES).collect();
        let path = |of: &dyn Fn(&Scene, f64) -> f64| Path {
            band: band(&times, of),
            best: times.iter().map(|&time| (time, of(&best, time))).collect(),
        };
        let forward = |scene: &Scene, time| match scene.has_recipe() {
            true => interpolate(&scene.moments, time, |index| scene.moments[index].fraction),
            false => scene.forward.at(time),
        };
        let has_way_back = !best.has_recipe() && state.given(Key::Start).is_none();
        let fractions: Vec<f64> = Axis::linear("", "", (0.02, 0.98)).grid(FRACTIONS).collect();
        Ok(Self {
            end: if_known(has_end, number(&|scene| Some(scene.end().1))),
            times: [0.8, 0.5, 0.2]
                .map(|level| if_known(has_clock, number(&|scene| Some(scene.forward.time_to(level))))),
            rest_fraction: if_known(has_rest, number(&|scene| Some(scene.model.equilibrium()?.fraction))),
            rest_rate: if_known(has_rest, number(&|scene| Some(scene.model.equilibrium()?.growth_rate))),
            rest_time: if_known(has_clock, number(&|scene| Some(scene.model.equilibrium()?.time))),
            incorporation: [
                number(&|scene| Some(scene.model.surface().a.incorporation_probability())),
                number(&|scene| Some(scene.model.surface().b.incorporation_probability())),
            ],
            has_clock,
            stability: Stability::of(&samples, &minima, calm_for),
            axis: (axis.range, axis.log),
            forward: path(&forward),
            back: has_way_back.then(|| path(&|scene, time| scene.back.at(time))),
            drift: band(&fractions, &|scene, f| scene.flow.rates(f).map_or(f64::NAN, |rates| rates.fraction)),
        })
    }
}
