//! The one state of a page or of an API call.

mod measured;
mod numbers;
mod record;
mod steering;

use std::ops::RangeInclusive;
use std::rc::Rc;

use bcf_solver::kink::Edge;
use bcf_solver::train::{StepType, Train};
use bcf_solver::{Growth, Model, Repulsion, Segment, Step, Surface, Theory};

use crate::checks::{growth_rates, growth_span, span};
use crate::keys::Role;
use crate::looks::{PlotAxis, Print};
use crate::number::round_up;
use crate::presets::{MIXED_LIMIT, PRESETS, Preset};
use crate::table::DataSet;
use crate::train::FASTEST_GROWTH;
use crate::variation::{TermName, Variation};
use crate::{Choice, Constraint, Key, Overlay, Result, Value};

const REDUCED: RangeInclusive<usize> = Key::KinkResistance as usize..=Key::AttachmentOffset as usize;

/// Ju et al. report that their samples did not bunch. The time, in s, is our choice: a few times the longest
/// that they measured.
const GAN_CALM: f64 = 1e4;

/// A scenario, with the page's settings and data.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    preset: &'static Preset,
    theory: Theory,
    numbers: [Option<f64>; Key::ALL.len()],
    choices: [&'static str; Choice::ALL.len()],
    /// The steps that a train repeats; empty for A and B.
    pub unit: Vec<StepType>,
    /// The plots to keep; empty for the view's own.
    pub show: Vec<&'static str>,
    /// The inputs that an embedded figure keeps.
    pub controls: Vec<&'static str>,
    /// What follows the change at t = 0, if it is more than one constant G.
    pub recipe: Vec<Segment>,
    /// What the crystal went through from t = 0, before G or the recipe took over.
    pub earlier: Vec<Segment>,
    /// Parameter sets to draw beside this one.
    pub overlays: Vec<Overlay>,
    /// Fixed and bounded fit parameters.
    pub constraints: Vec<Constraint>,
    /// The ends of the posterior's prior, where they are given.
    pub prior: Vec<Constraint>,
    /// The axes that were zoomed or respaced.
    pub axes: Vec<PlotAxis>,
    /// The last figure to be set up for paper.
    pub print: Print,
    /// How the parameters depend on the condition and the temperature.
    pub variation: Variation,
    /// The measurements.
    pub data: Rc<DataSet>,
}

impl Default for State {
    fn default() -> Self {
        Self::new(&PRESETS[0])
    }
}

impl State {
    /// A preset, with every other setting at its default.
    pub fn new(preset: &'static Preset) -> Self {
        let initial = |index: usize| match Key::ALL[index].spec().role {
            Role::Stored(value) | Role::Count(value) => Some(value),
            Role::Optional | Role::Alias => None,
        };
        let mut state = Self {
            preset,
            theory: preset.theory,
            numbers: std::array::from_fn(initial),
            choices: Choice::ALL.map(|choice| choice.spec().1[0]),
            unit: preset.unit.to_vec(),
            show: Vec::new(),
            controls: Vec::new(),
            recipe: preset.recipe.to_vec(),
            earlier: Vec::new(),
            overlays: Vec::new(),
            constraints: Vec::new(),
            prior: Vec::new(),
            axes: Vec::new(),
            print: Print::default(),
            variation: Variation::default(),
            data: DataSet::gan(),
        };
        for &(key, value) in preset.changes {
            state.numbers[key as usize] = Some(value);
        }
        if !preset.fitted.is_empty() {
            let model = state.model().and_then(|model| crate::lists::with_values(model, preset.fitted));
            model.and_then(|model| state.adopt(&model)).expect("presets are valid");
        }
        state
    }

    /// The preset that the values started from.
    pub fn preset(&self) -> &'static Preset {
        self.preset
    }

    /// Takes the model and the parameters of a preset, and keeps the rest.
    pub fn load(&mut self, preset: &'static Preset) {
        let fresh = Self::new(preset);
        // Any other key that a preset sets, such as the step height of SiC, comes and goes with it.
        let own = self.preset.changes.iter().chain(preset.changes).map(|change| change.0);
        for key in Key::ALL.iter().copied().filter(|key| key.follows_preset()).chain(own) {
            self.numbers[key as usize] = fresh.given(key);
        }
        if !preset.recipe.is_empty() || self.recipe == self.preset.recipe {
            self.recipe = fresh.recipe;
        }
        self.earlier.clear();
        self.variation.values.clear();
        self.choices[Choice::Fitted as usize] = "0";
        (self.preset, self.theory, self.unit) = (preset, preset.theory, fresh.unit);
    }

    /// The same for a scenario, which also puts away what would hide its subject.
    pub fn open_scenario(&mut self, preset: &'static Preset) {
        self.load(preset);
        (self.recipe, self.show, self.overlays, self.axes) =
            (preset.recipe.to_vec(), Vec::new(), Vec::new(), Vec::new());
        for choice in [Choice::Versus, Choice::Master] {
            self.choices[choice as usize] = "0";
        }
    }

    /// Whether the data belong on the plots. Outside the Fit view, those of GaN do not belong with made-up steps.
    pub fn shows_data(&self) -> bool {
        self.preset.is_of_gan || self.choice(Choice::View) == "fit" || !self.data.is_of_gan()
    }

    /// Whether the surface and the model are the preset's own.
    pub fn is_preset(&self) -> bool {
        self.unit == self.preset.unit && self.model() == Self::new(self.preset).model()
    }

    /// Whether choosing the preset again would change them. It leaves the sample alone.
    pub fn is_edited(&self) -> bool {
        let mut fresh = self.clone();
        fresh.load(self.preset);
        self.unit != fresh.unit || self.model() != fresh.model()
    }

    /// The level of approximation.
    pub fn theory(&self) -> Theory {
        self.theory
    }

    /// Whether that is one of the three limits, which are about the pair alone.
    pub fn is_limit(&self) -> bool {
        !matches!(self.theory, Theory::Exact | Theory::Simplified)
    }

    /// Changes the level of approximation. Reduced parameters belong to one, so they are dropped.
    pub fn set_theory(&mut self, theory: Theory) {
        if std::mem::replace(&mut self.theory, theory) != theory {
            self.drop_reduced();
        }
    }

    /// The value of a choice.
    pub fn choice(&self, choice: Choice) -> &'static str {
        self.choices[choice as usize]
    }

    /// Whether a switch is on.
    pub fn is_on(&self, choice: Choice) -> bool {
        self.choice(choice) == "1"
    }

    /// The physical parameters as they are stored.
    pub fn surface(&self) -> Surface {
        let step = |keys: [Key; 3]| {
            let [from_below, from_above, across] = keys.map(|key| self.stored(key));
            Step { from_below, from_above, across }
        };
        Surface {
            width: self.stored(Key::Width),
            site_density: self.stored(Key::SiteDensity),
            equilibrium_density: self.stored(Key::EquilibriumDensity),
            diffusivity: self.stored(Key::Diffusivity),
            lifetime: self.stored(Key::Lifetime),
            a: step([Key::ABelow, Key::AAbove, Key::AAcross]),
            b: step([Key::BBelow, Key::BAbove, Key::BAcross]),
            repulsion: Repulsion {
                length: self.stored(Key::RepulsionLength),
                balance: self.stored(Key::Balance),
                offset: self.stored(Key::Offset),
            },
        }
    }

    /// The growth condition.
    pub fn growth(&self) -> Growth {
        self.given(Key::Growth).map_or(Growth::Flux(self.stored(Key::Flux)), Growth::Rate)
    }

    /// The nominal growth rate, in ML/s.
    pub fn growth_rate(&self) -> f64 {
        self.growth().rate(&self.surface())
    }

    /// For how many seconds the steps are known to have stayed evenly spaced, if they are.
    pub fn calm_for(&self) -> Option<f64> {
        self.given(Key::CalmFor).or(self.data.is_of_gan().then_some(GAN_CALM)).filter(|&time| time > 0.0)
    }

    /// Every growth rate of the experiment lies between these.
    pub fn rate_span(&self) -> (f64, f64) {
        let after = self.recipe.iter().flat_map(|segment| [segment.from, segment.to]);
        span(
            after
                .chain(self.recipe.is_empty().then(|| self.growth_rate()))
                .chain([self.stored(Key::GrowthBefore)]),
        )
    }

    /// The range of the growth-rate axes: the one given, or else room for the data and the experiment.
    pub fn growth_range(&self) -> (f64, f64) {
        let is_shown = self.shows_data();
        let (measured, own) = (
            self.data.rows().filter(|_| is_shown).filter_map(|row| growth_rates(&row.measured)).flatten(),
            self.rate_span(),
        );
        let earlier = self.earlier.iter().flat_map(|segment| [segment.from, segment.to]);
        let (low, high) = span(measured.chain(earlier).chain([0.0, own.0, own.1]));
        let size = if high - low > 1e-30 { high - low } else { 0.01 };
        self.range_or((-round_up(0.12 * size - low), round_up(high + 0.12 * size)), size)
    }

    /// The range of G on the map of a train, and the size of G beyond which that axis is logarithmic. Unless its ends are given, it
    /// goes as far into evaporation as the data go either way, and up to the rates at which crystals are grown.
    pub(crate) fn map_range(&self) -> ((f64, f64), Option<f64>) {
        let (data, own) = (growth_span(self.data.used()), self.rate_span());
        // A preset's own rate counts, so that the axis stays put while G is moved inside it.
        let usual = if self.unit.is_empty() {
            data.1.max(-data.0)
        } else {
            Self::new(self.preset).growth_rate().abs()
        };
        let reach = round_up(if usual > 1e-30 { 1.3 * usual } else { 0.01 });
        let ends = (-round_up(reach.max(-own.0)), round_up(reach.max(own.1).max(FASTEST_GROWTH)));
        let (low, high) = self.range_or(ends, 2.0 * reach);
        let knee = 10f64.powf((reach.min(1.0) / 10.0).log10().floor());
        ((low, high), (high.max(-low) > 80.0 * knee && (high - low) > 0.9 * high.max(-low)).then_some(knee))
    }

    /// A range of about this `size`, with any ends that were given in place of its own.
    fn range_or(&self, (low, high): (f64, f64), size: f64) -> (f64, f64) {
        match (self.given(Key::GrowthLow), self.given(Key::GrowthHigh)) {
            (Some(low), Some(high)) => (low, high),
            (Some(low), None) => (low, high.max(low + 0.1 * size)),
            (None, Some(high)) => (low.min(high - 0.1 * size), high),
            (None, None) => (low, high),
        }
    }

    /// The model, with any reduced parameters that were given.
    pub fn model(&self) -> Result<Model> {
        Ok(self.solver_model()?)
    }

    pub(crate) fn solver_model(&self) -> bcf_solver::Result<Model> {
        let mut model = Model::new(self.theory, self.surface())?;
        for &parameter in self.theory.parameters().iter().filter(|_| self.has_reduced()) {
            if let Some(value) = self.given(Key::of(parameter)) {
                model = model.with(parameter, value)?;
            }
        }
        Ok(model)
    }

    /// The train that repeats the unit, or else the model's A and B.
    pub fn train(&self) -> Result<Train> {
        match self.unit.as_slice() {
            [] => Ok(self.model()?.train()?),
            unit => Ok(Train::new(self.theory, self.surface(), unit)?),
        }
    }

    /// The number of steps in the width w.
    pub fn step_types(&self) -> usize {
        if self.unit.is_empty() { 2 } else { self.unit.len() }
    }

    /// The capillary length Γ of each of them, in m. `capillary_B` applies to B of the pair only.
    pub fn capillary(&self) -> Vec<f64> {
        let mut lengths = vec![self.stored(Key::Capillary); self.step_types()];
        if let Some(length) = self.given(Key::CapillaryB).filter(|_| self.unit.is_empty()) {
            lengths[1] = length;
        }
        lengths
    }

    /// Their height, in m.
    pub fn unit_height(&self) -> f64 {
        0.5 * self.stored(Key::Height) * self.step_types() as f64
    }

    /// The miscut, in degrees, at which they have this width.
    pub fn miscut_at(&self, width: f64) -> f64 {
        libm::asin((self.unit_height() / width).min(1.0)).to_degrees()
    }

    /// The inverse of [`Self::miscut_at`].
    pub fn width_at(&self, miscut: f64) -> f64 {
        self.unit_height() / libm::sin(miscut.to_radians())
    }

    /// `[{ f, stable }]` under the growth condition, by rising f.
    pub fn steady_states(&self) -> Result<Value> {
        let states = self.model()?.flow(self.growth())?.steady_states()?;
        Ok(states
            .iter()
            .map(|state| Value::map([("f", state.fraction.into()), ("stable", state.stable.into())]))
            .collect())
    }

    /// The same surface at another level of approximation.
    pub fn model_as(&self, theory: Theory) -> Result<Model> {
        let model = self.model()?;
        if theory == self.theory { Ok(model) } else { Ok(Model::new(theory, model.surface())?) }
    }

    /// The model into which fitted values go: [`Self::model_as`], with what the theory ignores at its limit.
    pub fn model_to_fill(&self, theory: Theory) -> Result<Model> {
        let mut state = self.clone();
        if theory == Theory::Mixed {
            state.realise()?;
            MIXED_LIMIT.iter().try_for_each(|&(key, value)| state.set_number(key, Some(value)))?;
        }
        state.model_as(theory)
    }

    /// Takes the theory and the parameters of a model of this surface.
    pub fn adopt(&mut self, model: &Model) -> Result<()> {
        let mut next = self.clone();
        next.set_theory(model.theory());
        next.set_kinetics(&model.surface())?;
        for &parameter in
            model.theory().parameters().iter().filter(|&&parameter| Key::of(parameter).is_reduced())
        {
            next.set_number(Key::of(parameter), Some(model.value(parameter)))?;
        }
        *self = next;
        Ok(())
    }

    /// The same for a model that was fitted to the data, with the values of its terms.
    pub fn adopt_fit(&mut self, model: &Model, terms: Vec<(TermName, f64)>) -> Result<()> {
        self.adopt(model)?;
        self.variation.values = terms;
        self.choices[Choice::Fitted as usize] = "1";
        Ok(())
    }

    /// Replaces reduced parameters by physical ones that give them.
    pub fn realise(&mut self) -> Result<()> {
        if self.has_reduced() {
            self.set_kinetics(&self.model()?.surface())?;
            self.drop_reduced();
        }
        Ok(())
    }

    /// Whether the model is given by reduced parameters of its own.
    pub fn has_reduced(&self) -> bool {
        self.numbers[REDUCED].iter().any(Option::is_some)
    }

    /// The step edge of the Kinks view.
    pub fn edge(&self) -> Edge {
        Edge {
            diffusivity: self.stored(Key::LineDiffusivity),
            kink_from_below: self.stored(Key::KinkBelow),
            kink_from_above: self.stored(Key::KinkAbove),
            spacing: self.stored(Key::KinkSpacing),
            equilibrium_density: self.stored(Key::LineDensity),
            from_below: self.stored(Key::StickingBelow),
            from_above: self.stored(Key::StickingAbove),
        }
    }
}
