//! What several plots of one state have in common, computed once.

use std::cell::OnceCell;

use bcf_scenario::number::round_up;
use bcf_scenario::options::theory_name;
use bcf_scenario::presets::ILLUSTRATIVE;
use bcf_scenario::units::Units;
use bcf_scenario::{Choice, Key, Overlay, Result, State};
use bcf_solver::{Flow, Growth, Model, Moment, Segment, Theory, Trajectory};

use crate::adatoms::Extent;
use crate::figure::{Axis, Ink, Mark};

/// Another model that is drawn beside the current one.
#[derive(Clone)]
pub struct Rival {
    /// Its name in a legend.
    pub name: String,
    /// At the current terrace width.
    pub model: Model,
    /// Its colour.
    pub ink: Ink,
    /// For what the current model draws solid.
    pub mark: Mark,
}

/// The experiment of one state, solved.
#[derive(Clone)]
pub struct Scene {
    /// What it was made from.
    pub state: State,
    /// How its quantities are shown.
    pub units: Units,
    /// The current model.
    pub model: Model,
    /// G after its last change, or at the end of a recipe.
    pub rate: f64,
    /// G before it.
    pub rate_before: f64,
    /// The flow after the change.
    pub flow: Flow,
    /// The flow before it.
    pub flow_before: Flow,
    /// f at t = 0.
    pub start: f64,
    /// From the last change, under G.
    pub forward: Trajectory,
    /// From the steady state at G, under the rate before.
    pub back: Trajectory,
    /// What came earlier, then the state's recipe or one segment at G that lasts until f has settled.
    pub recipe: Vec<Segment>,
    /// f through the recipe.
    pub moments: Vec<Moment>,
    /// The overlays, then the other of the exact and simplified models if that is asked for.
    pub rivals: Vec<Rival>,
    /// The name of the preset's parameter set, unless the model has been changed.
    set_name: Option<&'static str>,
    extent: OnceCell<Extent>,
}

/// The name of an overlay in legends and lists.
fn overlay_name(overlay: &Overlay, index: usize) -> String {
    match overlay {
        // Several of these may be on one plot.
        Overlay::Preset(preset) if preset.set_name == ILLUSTRATIVE => {
            format!("{} ({ILLUSTRATIVE})", preset.name)
        }
        Overlay::Preset(preset) => preset.set_name.into(),
        Overlay::Fit { theory, .. } => format!("{} fit {}", theory_name(*theory), index + 1),
    }
}

/// Where a time lies among samples.
pub(crate) struct Bracket {
    /// The indices of the two samples around it.
    pub before: usize,
    pub after: usize,
    /// How far it lies from the first to the second.
    pub share: f64,
}

/// Where `time` lies among `samples`, of which there has to be one at least.
pub(crate) fn around<T>(samples: &[T], time_of: impl Fn(&T) -> f64, time: f64) -> Bracket {
    let after = samples.partition_point(|sample| time_of(sample) <= time).max(1).min(samples.len() - 1);
    let before = after.saturating_sub(1);
    let (from, to) = (time_of(&samples[before]), time_of(&samples[after]));
    let share = if to > from { ((time - from) / (to - from)).clamp(0.0, 1.0) } else { 1.0 };
    Bracket { before, after, share }
}

/// The value at `time` of a quantity that is known at each moment.
pub(crate) fn interpolate(moments: &[Moment], time: f64, value: impl Fn(usize) -> f64) -> f64 {
    let Bracket { before, after, share } = around(moments, |moment| moment.time, time);
    value(before) + share * (value(after) - value(before))
}

/// f at t = 0.
fn start_of(state: &State, model: &Model) -> Result<f64> {
    let steady = || Ok(model.flow(Growth::Rate(state.stored(Key::GrowthBefore)))?.steady_state());
    state.given(Key::Start).map_or_else(steady, Ok)
}

impl Scene {
    /// Fails where the model, or an overlay, has no solution.
    pub fn new(state: &State) -> Result<Self> {
        let model = state.model()?;
        let growth = state.recipe.last().map_or(state.growth(), |last| Growth::Rate(last.to));
        let rate = growth.rate(&state.surface());
        let rate_before = state.earlier.last().map_or(state.stored(Key::GrowthBefore), |last| last.to);
        let (flow, flow_before) = (model.flow(growth)?, model.flow(Growth::Rate(rate_before))?);
        let start = start_of(state, &model)?;
        let mut moments = model.follow(&state.earlier, start)?;
        let (changed_at, changed) = moments.last().map_or((0.0, start), |last| (last.time, last.fraction));
        let (forward, back) = (flow.trajectory(changed)?, flow_before.trajectory(flow.steady_state())?);
        let mut rest = state.recipe.clone();
        if rest.is_empty() {
            let settling = |path: &Trajectory| {
                Some(1.1 * path.time_to(0.02)).filter(|time| (1e-200..1e200).contains(time))
            };
            // The way back is drawn beside a single change, but may not squeeze that against the axis.
            let (there, back) = (settling(&forward), settling(&back).filter(|_| state.earlier.is_empty()));
            let settling = there.map(|there| back.unwrap_or(there).clamp(there, 4.0 * there)).or(back);
            let end = round_up(changed_at + settling.unwrap_or(1000.0).max(0.2 * changed_at));
            rest.push(Segment { duration: end - changed_at, from: rate, to: rate });
        }
        moments.extend(model.follow(&rest, changed)?.into_iter().map(|mut moment| {
            moment.time += changed_at;
            moment
        }));
        let recipe = [&state.earlier[..], &rest].concat();

        let mut rivals = Vec::new();
        for (index, overlay) in state.overlays.iter().enumerate() {
            let name = overlay_name(overlay, index);
            let model = overlay.model(state).map_err(|error| error.at(&name))?;
            rivals.push(Rival { name, model, ink: Ink::Rival(index), mark: Mark::Line });
        }
        if state.is_on(Choice::Versus) {
            let other = if model.theory() == Theory::Exact { Theory::Simplified } else { Theory::Exact };
            rivals.push(Rival {
                name: theory_name(other).into(),
                model: state.model_as(other)?,
                ink: Ink::Text,
                mark: Mark::Dotted,
            });
        }
        Ok(Self {
            state: state.clone(),
            units: state.units(),
            model,
            rate,
            rate_before,
            flow,
            flow_before,
            start,
            forward,
            back,
            recipe,
            moments,
            rivals,
            set_name: state.is_preset().then(|| state.preset().set_name),
            extent: OnceCell::new(),
        })
    }

    /// Whether G does more than change once, at t = 0.
    pub fn has_recipe(&self) -> bool {
        !(self.state.recipe.is_empty() && self.state.earlier.is_empty())
    }

    /// The state whose experiment is what follows the last change that was made to G during this one.
    pub fn since_change(&self) -> State {
        let mut state = self.state.clone();
        if !std::mem::take(&mut state.earlier).is_empty() {
            state.set_number(Key::Start, Some(self.forward.at(0.0))).ok();
        }
        state
    }

    /// The time of that change, in s.
    pub fn changed_at(&self) -> f64 {
        self.state.earlier.iter().fold(0.0, |time, segment| time + segment.duration)
    }

    /// The surface at the end of the experiment. That of a single change is its steady state.
    pub fn end(&self) -> (f64, f64) {
        let last = self.moments.last().filter(|_| !self.state.recipe.is_empty());
        (self.rate, last.map_or(self.forward.end(), |last| last.fraction))
    }

    /// That of the adatoms over the experiment, which the film and the plot of the density share.
    pub fn extent(&self) -> Extent {
        *self.extent.get_or_init(|| Extent::over(&self.model, &self.moments))
    }

    /// The length of the experiment, in s.
    pub fn duration(&self) -> f64 {
        self.recipe.iter().map(|segment| segment.duration).sum()
    }

    /// The name of the current model in a legend: that of its parameter set, or once it is edited that of its theory.
    pub fn name(&self) -> &'static str {
        self.set_name.unwrap_or(theory_name(self.model.theory()))
    }

    /// The legend entry `text` of a plot's first curve, led by the name of the parameter set if that has one.
    pub fn label(&self, text: &str) -> String {
        self.set_name.map_or(text.into(), |name| format!("{name} · {text}"))
    }

    /// Those of the rivals that are other parameter sets.
    pub fn overlays(&self) -> &[Rival] {
        &self.rivals[..self.state.overlays.len()]
    }

    /// Where another model starts the same experiment.
    pub fn start_of(&self, model: &Model) -> Result<f64> {
        start_of(&self.state, model)
    }

    /// The largest difference in f between the current model and `other`: over time, and among steady states.
    pub fn largest_difference(&self, other: &Model) -> Result<(f64, f64)> {
        let moments = other.follow(&self.recipe, self.start_of(other)?)?;
        let gap = |moment: &Moment| {
            (interpolate(&moments, moment.time, |index| moments[index].fraction) - moment.fraction).abs()
        };
        let mut over_time = self.moments.iter().map(gap).fold(0.0, f64::max);
        if !self.has_recipe() {
            // Straight lines between moments would hide a small difference.
            let path = other.flow(self.state.growth())?.trajectory(self.start_of(other)?)?;
            over_time = self
                .moments
                .iter()
                .map(|moment| (path.at(moment.time) - moment.fraction).abs())
                .fold(0.0, f64::max);
        }
        let mut steady = 0.0f64;
        for rate in Axis::linear("", "", self.state.growth_range()).grid(40) {
            let [one, other] = [&self.model, other]
                .map(|model| model.flow(Growth::Rate(rate)).map(|flow| flow.steady_state()));
            steady = steady.max((one? - other?).abs());
        }
        Ok((over_time, steady))
    }
}
