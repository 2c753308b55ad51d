//! The check that the pairs stay alike, which every result of the periodic model rests on.

use bcf_solver::fit::study::{Candidate, Environment};
use bcf_solver::fit::{Data, Measurement, Observable};
use bcf_solver::train::{Mode, Spectrum};
use bcf_solver::{Growth, Model, Theory};
use serde::{Deserialize, Serialize};

use crate::checks::growth_rates;
use crate::number::{pretty, quantity};
use crate::units::Units;
use crate::{Error, Key, Observed, Result, State};

/// A steady state is taken to be held for at least this many seconds.
const LEAST_HOLD: f64 = 3600.0;
/// A ripple is harmless if the time held is less than this share of its e-folding time.
const HOLDS_BELOW: f64 = 0.1;
/// The most conditions of a data set that are tried, and the rates that are tried along a ramp.
const MOST_CONDITIONS: usize = 64;
const RAMP_SAMPLES: u32 = 8;

/// Whether the steps stay evenly spaced, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outlook {
    /// No ripple grows, or by a tenth at most while the condition is held.
    Holds,
    /// The parameters do not decide it.
    Undetermined,
    /// A ripple grows, but by less than e.
    Marginal,
    /// A ripple grows by e or more.
    Fails,
}

impl Outlook {
    /// As one word.
    pub fn word(self) -> &'static str {
        ["holds", "undetermined", "marginal", "fails"][self as usize]
    }
}

/// The check at one condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bunching {
    /// The outcome.
    pub verdict: Outlook,
    /// The seconds in which the fastest ripple grows by e, if one grows.
    pub time: Option<f64>,
    /// The seconds for which the condition is taken to be held.
    pub held: f64,
    /// The growth rate, in ML/s.
    #[serde(rename = "G")]
    pub rate: f64,
    /// w, in m.
    #[serde(rename = "w")]
    pub width: f64,
    /// Why it is undetermined.
    pub reason: Option<String>,
}

/// A time to two digits, in seconds, with hours or days beside a long one.
pub fn duration_text(seconds: f64) -> String {
    let longer = [(86400.0, "days"), (3600.0, "h")]
        .into_iter()
        .find(|unit| (2.0 * unit.0..1e3 * unit.0).contains(&seconds));
    let longer = longer.map(|(length, unit)| format!(" ({} {unit})", pretty(seconds / length, 2)));
    quantity(seconds, "s", 2) + &longer.unwrap_or_default()
}

impl Default for Bunching {
    /// Of a saved report that does not have it.
    fn default() -> Self {
        let reason = Some("it was not checked".into());
        Self { verdict: Outlook::Undetermined, time: None, held: 0.0, rate: 0.0, width: 0.0, reason }
    }
}

impl Bunching {
    /// What is assumed.
    pub const CLAIM: &str = "the pairs stay alike";

    /// The distinct pairs of w and G in a data set, in order; an even selection if there are many. Rows with no
    /// width have `own_width`.
    pub fn conditions(rows: &[Measurement], own_width: f64) -> Vec<(f64, f64)> {
        let mut conditions = Vec::new();
        for row in rows {
            let Some(rates) = growth_rates(row) else { continue };
            let pair = rates.map(|rate| (row.width.unwrap_or(own_width), rate));
            if !conditions.ends_with(&pair) {
                conditions.extend(pair);
            }
        }
        conditions.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        conditions.dedup();
        let kept = conditions.len().min(MOST_CONDITIONS);
        (0..kept).map(|index| conditions[index * (conditions.len() - 1) / (kept - 1).max(1)]).collect()
    }

    /// The longest time in a data set, or an hour if that is longer.
    pub fn hold(rows: &[Measurement]) -> f64 {
        let time = |row: &Measurement| match Observed::from(row.observable) {
            Observed::Time { .. } => row.value,
            Observed::Trace { time, .. } => time,
            Observed::Film { grown, .. } if grown.is_finite() => grown,
            // The clock of a log may start anywhere.
            Observed::Steady { .. } | Observed::Film { .. } | Observed::Logged { .. } | Observed::Unknown => {
                0.0
            }
        };
        rows.iter().map(time).fold(LEAST_HOLD, f64::max)
    }

    /// The worst over the conditions of a data set, each held as long as its longest time.
    pub fn over_data(model: &Model, rows: &[Measurement]) -> Self {
        Self::worst_case(model, rows, Self::hold(rows)).bunching
    }

    fn worst_case(model: &Model, rows: &[Measurement], held: f64) -> Case {
        let own_width = model.surface().width;
        let case = |(width, rate): (f64, f64)| {
            let spectrum = model.with_width(width).and_then(|model| {
                model.spectrum(Growth::Rate(rate), model.flow(Growth::Rate(rate))?.steady_state())
            });
            Case::new(spectrum, rate, width, held)
        };
        let worst = Self::conditions(rows, own_width).into_iter().map(case).reduce(Case::worse);
        worst.unwrap_or_else(|| case((own_width, 0.0)))
    }

    /// The same for parameters that depend on the condition or the temperature of each row.
    pub fn over_study(candidate: &Candidate, data: &Data) -> Self {
        if candidate.terms().is_empty() {
            return Self::over_data(&candidate.model, data.rows());
        }
        let mut groups: Vec<(Environment, Vec<Measurement>)> = Vec::new();
        for (index, &row) in data.rows().iter().enumerate() {
            let (how, Some([from, to])) = (data.circumstances(index), growth_rates(&row)) else { continue };
            for (environment, growth) in [(how.environment_before(), from), (how.environment, to)] {
                let steady = Measurement { observable: Observable::Steady { growth }, ..row };
                match groups.iter().position(|group| group.0 == environment) {
                    Some(place) => groups[place].1.push(steady),
                    None => {
                        groups.extend((groups.len() < MOST_CONDITIONS).then(|| (environment, vec![steady])))
                    }
                }
            }
        }
        let held = Self::hold(data.rows());
        let cases = groups
            .iter()
            .map(|(environment, rows)| Self::worst_case(&candidate.model_in(*environment), rows, held));
        cases.reduce(Case::worse).map_or_else(|| Self::over_data(&candidate.model, &[]), |case| case.bunching)
    }

    /// Whether the steady state `f` under `growth` has a ripple that matters in an experiment of this `duration`.
    pub fn threatens(model: &Model, growth: Growth, f: f64, duration: f64, calm_for: Option<f64>) -> bool {
        Case::new(model.spectrum(growth, f), 0.0, 0.0, duration.max(LEAST_HOLD))
            .bunching
            .given_calm(calm_for)
            .is_doubtful()
    }

    /// The same for steps that are known to have stayed evenly spaced for `calm_for` seconds. A ripple that
    /// takes longer than that, and longer than the condition is held, is no contradiction.
    pub fn given_calm(mut self, calm_for: Option<f64>) -> Self {
        if self.verdict == Outlook::Marginal
            && self.time.zip(calm_for).is_some_and(|(time, calm)| time >= calm)
        {
            self.verdict = Outlook::Holds;
        }
        self
    }

    /// The e-folding time below which a steady state [is doubtful](Self::is_doubtful), [given](Self::given_calm) `calm_for`.
    pub fn doubtful_below(calm_for: Option<f64>) -> f64 {
        calm_for.unwrap_or(f64::INFINITY).clamp(LEAST_HOLD, LEAST_HOLD / HOLDS_BELOW)
    }

    /// The time held over the e-folding time, which has to be small.
    pub fn ratio(&self) -> Option<f64> {
        (self.verdict != Outlook::Undetermined).then(|| self.time.map_or(0.0, |time| self.held / time))
    }

    /// Whether a disturbance matters that has this many e-folding times in which to grow.
    pub fn matters(ratio: f64) -> bool {
        ratio >= HOLDS_BELOW
    }

    /// Whether a ripple grows enough to matter.
    pub fn is_doubtful(&self) -> bool {
        self.verdict >= Outlook::Marginal
    }

    /// What was found, as the end of a sentence.
    pub fn finding(&self, units: &Units) -> String {
        match (self.time, &self.reason) {
            (Some(time), _) => {
                format!("a ripple grows by e in {} at G = {}", duration_text(time), units.rate(self.rate))
            }
            (None, Some(reason)) => reason.clone(),
            (None, None) => "no ripple grows".into(),
        }
    }

    fn word(&self) -> &'static str {
        ["yes", "undetermined", "for a while", "no"][self.verdict as usize]
    }

    /// The answer to "do the pairs stay alike?".
    pub fn answer(&self, units: &Units) -> String {
        format!("{}: {}", self.word(), self.finding(units))
    }

    /// The same for a narrow column, with the e-folding time alone.
    pub fn brief(&self) -> String {
        self.word().to_owned()
            + &self.time.map(|time| format!(": {}", quantity(time, "s", 2))).unwrap_or_default()
    }

    /// The A and B of `state` in the Train view, steady at this condition from the start.
    pub fn in_train(&self, state: &State) -> State {
        let mut train = in_train_view(state);
        train.recipe.clear();
        let settings =
            [(Key::Width, Some(self.width)), (Key::GrowthBefore, Some(self.rate)), (Key::Start, None)];
        let growth = (self.rate != state.growth_rate()).then_some((Key::Growth, Some(self.rate)));
        settings.into_iter().chain(growth).for_each(|(key, value)| drop(train.set_number(key, value)));
        train
    }
}

fn in_train_view(state: &State) -> State {
    let mut train = state.clone();
    train.unit.clear();
    train.set("view", &"train".into()).ok();
    train
}

/// One growth condition, with its ripples.
#[derive(Clone, Debug)]
pub struct Case {
    /// The ripples about its steady unit.
    pub spectrum: Result<Spectrum>,
    /// The fastest of them.
    pub fastest: Option<Mode>,
    /// The verdict.
    pub bunching: Bunching,
}

impl Case {
    fn new(spectrum: bcf_solver::Result<Spectrum>, rate: f64, width: f64, held: f64) -> Self {
        let fastest = spectrum.as_ref().ok().map(Spectrum::fastest);
        let time = fastest.map(|mode| mode.growth.recip()).filter(|time| (0.0..f64::INFINITY).contains(time));
        let reason = spectrum.as_ref().err().map(|error| match error {
            bcf_solver::Error::Undetermined => "this limit does not fix the κ on which it depends".into(),
            error => error.to_string(),
        });
        let verdict = match time.map_or(0.0, |time| held / time) {
            _ if reason.is_some() => Outlook::Undetermined,
            ..HOLDS_BELOW => Outlook::Holds,
            ..1.0 => Outlook::Marginal,
            _ => Outlook::Fails,
        };
        let bunching = Bunching { verdict, time, held, rate, width, reason };
        Self { spectrum: spectrum.map_err(Error::from), fastest, bunching }
    }

    fn worse(self, other: Self) -> Self {
        let rank = |case: &Self| (case.bunching.verdict, case.bunching.ratio());
        if rank(&other) > rank(&self) { other } else { self }
    }

    fn worst(mut cases: Vec<Self>) -> Self {
        let first = cases.remove(0);
        cases.into_iter().fold(first, Self::worse)
    }

    /// Each condition after t = 0: those of the recipe, or else G held for `duration`.
    fn after(
        state: &State,
        duration: f64,
        mut spectrum: impl FnMut(Growth) -> bcf_solver::Result<Spectrum>,
    ) -> Vec<Self> {
        let (surface, mut conditions) = (state.surface(), Vec::new());
        for segment in &state.recipe {
            let samples = if segment.from == segment.to { 0 } else { RAMP_SAMPLES };
            let rate =
                |index| segment.rate_at(segment.duration * (f64::from(index) / f64::from(RAMP_SAMPLES)));
            conditions.extend((0..=samples).map(|index| (Growth::Rate(rate(index)), segment.duration)));
        }
        conditions.extend(state.recipe.is_empty().then(|| (state.growth(), duration.max(LEAST_HOLD))));
        let case = |(growth, held): (Growth, f64)| {
            Self::new(spectrum(growth), growth.rate(&surface), surface.width, held)
        };
        conditions.into_iter().map(case).collect()
    }

    /// For A and B: the worst of the steady states that the experiment heads for.
    pub fn of_pair(state: &State, duration: f64) -> Self {
        Self::worst(Self::each_of_pair(state, duration))
    }

    fn each_of_pair(state: &State, duration: f64) -> Vec<Self> {
        let (model, mut f) = (state.solver_model(), state.given(Key::Start));
        Self::after(state, duration, |growth| {
            let model = model?;
            let before = || {
                Ok::<_, bcf_solver::Error>(
                    model.flow(Growth::Rate(state.stored(Key::GrowthBefore)))?.steady_state(),
                )
            };
            let end = model.flow(growth)?.destination(f.map_or_else(before, Ok)?)?;
            f = Some(end);
            model.spectrum(growth, end)
        })
    }

    /// The Train view of a case from [`Self::of_pair`]: the whole recipe, or else the steady state that was reached.
    pub fn in_train(&self, state: &State) -> State {
        if !state.recipe.is_empty() {
            return in_train_view(state);
        }
        let mut train = self.bunching.in_train(state);
        let fraction =
            |case: &Self| case.spectrum.as_ref().ok().map(|found| found.widths()[0] / case.bunching.width);
        // Where two states are stable, this one need not be the one that is reached from equilibrium.
        if fraction(self)
            .zip(fraction(&Self::of_pair(&train, 0.0)))
            .is_some_and(|(own, usual)| (own - usual).abs() > 1e-6)
        {
            train.set_number(Key::Start, fraction(self)).ok();
        }
        train
    }

    /// For the state's train.
    pub fn of_train(state: &State) -> Self {
        Self::worst(Self::each_of_train(state))
    }

    /// The same for each condition of the experiment. There is at least one.
    pub fn each_of_train(state: &State) -> Vec<Self> {
        if state.unit.is_empty() {
            return Self::each_of_pair(state, 0.0);
        }
        let train = bcf_solver::train::Train::new(state.theory(), state.surface(), &state.unit);
        Self::after(state, 0.0, |growth| train.clone()?.spectrum(growth))
    }

    /// For A and B at the rate before t = 0, if the experiment starts from the steady state there.
    pub fn before(state: &State, model: &Model) -> Option<Self> {
        let (rate, is_known) = (
            state.stored(Key::GrowthBefore),
            !matches!(model.theory(), Theory::Diffusion | Theory::Attachment),
        );
        (is_known && state.given(Key::Start).is_none() && rate != state.growth_rate()).then(|| {
            // The pair's own steady state, since that of a train would bring its integrator into the page's first load.
            let growth = Growth::Rate(rate);
            let spectrum = model.flow(growth).and_then(|flow| model.spectrum(growth, flow.steady_state()));
            Self::new(spectrum, rate, state.stored(Key::Width), LEAST_HOLD)
        })
    }
}
