//! The fifteen fits of Ju et al., made again from their printed values, and set beside those.

mod tables;

use bcf_solver::fit::{Data, Form, GAN, Problem, Termination};
use bcf_solver::validity::Check;
use bcf_solver::{Equilibrium, Model, Parameter};

pub use self::tables::{Column, Entry, Table, csv, tables};
use crate::presets::{LARGE, PRESETS, Preset, SMALL};
use crate::train::Bunching;
use crate::{Error, Key, Result, State, checks};

/// The presets of Tables III and V, in the paper's order.
pub fn fits() -> impl Iterator<Item = &'static Preset> {
    PRESETS.iter().filter(|preset| preset.printed.chi2.is_some())
}

/// What a refit did with a parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Freedom {
    /// It was varied, and the data determine it.
    Free,
    /// It was varied, but other values give the same predictions.
    Degenerate,
    /// The form of the fit fixes it.
    Fixed,
    /// The paper gives this length as "(small)", and it was held at that limit.
    Small,
    /// The same for "(large)".
    Large,
}

/// One parameter of a refit.
#[derive(Clone, Copy, Debug)]
pub struct Refitted {
    /// Which.
    pub parameter: Parameter,
    /// Its value at the minimum.
    pub value: f64,
    /// Its value in the paper, which is where the refit started.
    pub printed: f64,
    /// Whether it was varied.
    pub freedom: Freedom,
}

/// The local minimum of χ² on the GaN data below one published fit.
#[derive(Clone, Debug)]
pub struct Refit {
    /// The published fit.
    pub preset: &'static Preset,
    /// Its form.
    pub form: Form,
    /// The minimum, on the paper's sample.
    pub model: Model,
    /// In the order of the theory's parameters.
    pub parameters: Vec<Refitted>,
    /// χ² at the minimum.
    pub chi2: f64,
    /// χ² at the printed parameters.
    pub starting_chi2: f64,
    /// Whether the descent converged.
    pub is_converged: bool,
    /// f*, G*, t* and (w/ℓ)³M₀.
    pub equilibrium: Equilibrium,
    /// For the ten measurements, in their order.
    pub predictions: Vec<f64>,
    /// At the worst of the measured growth rates.
    pub bunching: Bunching,
    /// The validity check that it meets least well, unless they all hold.
    pub worst_check: Option<Check>,
}

impl Refit {
    /// Goes downhill from one of the [`fits`] in its own model and form, with no constraint on validity or bunching.
    pub fn new(preset: &'static Preset) -> Result<Self> {
        let state = State::new(preset);
        let (start, data) = (state.model()?, Data::new(&GAN)?);
        // The paper numbers each fit by its form.
        let form = match preset.name.chars().last() {
            Some('1') => Form::NoOffset,
            Some('2') => Form::EvenRepulsion,
            _ => Form::Both,
        };
        let printed = || preset.theory.parameters().iter().copied().zip(preset.fitted.iter().copied());
        let mut problem = Problem::new(start, data.clone())?.with_form(form)?;
        for (parameter, value) in printed().filter(|&(parameter, value)| limit(parameter, value).is_some()) {
            problem = problem.with_fixed(parameter, value)?;
        }
        let minimum = problem.refine(&start)?;
        let (model, covariance) = (minimum.model, problem.covariance(&minimum)?);
        let refitted = |(parameter, printed)| {
            let freedom = match limit(parameter, printed) {
                Some(limit) => limit,
                None if !problem.free().any(|free| free == parameter) => Freedom::Fixed,
                None if covariance.is_degenerate(parameter) => Freedom::Degenerate,
                None => Freedom::Free,
            };
            Refitted { parameter, value: model.value(parameter), printed, freedom }
        };
        Ok(Self {
            preset,
            form,
            model,
            parameters: printed().map(refitted).collect(),
            chi2: minimum.chi2,
            starting_chi2: data.chi2(&start)?,
            is_converged: minimum.termination == Some(Termination::Converged),
            equilibrium: model.equilibrium().ok_or_else(|| Error("the refit has no equilibrium".into()))?,
            predictions: data.predict(&model)?,
            bunching: Bunching::over_data(&model, &GAN).given_calm(state.calm_for()),
            worst_check: checks::worst(&data.checks(&model)?, preset.theory),
        })
    }

    /// Puts it into `state`, with the paper's w and ρ₀, without which it would have another χ².
    pub fn apply(&self, state: &mut State) -> Result<()> {
        let surface = self.model.surface();
        state.load(self.preset);
        state.set_number(Key::Width, Some(surface.width))?;
        state.set_number(Key::SiteDensity, Some(surface.site_density))?;
        state.adopt(&self.model)
    }

    /// Whether `state` has the model that [`Self::apply`] would give it.
    pub fn is_in(&self, state: &State) -> bool {
        let mut applied = state.clone();
        state.preset().name == self.preset.name
            && self.apply(&mut applied).is_ok()
            && applied.model() == state.model()
    }
}

/// The limit that a printed value stands for, if it is that of a kinetic length.
fn limit(parameter: Parameter, printed: f64) -> Option<Freedom> {
    let is_length = (Key::LengthABelow..=Key::LengthBAcross).contains(&Key::of(parameter));
    let limits = [(SMALL, Freedom::Small), (LARGE, Freedom::Large)];
    limits.into_iter().find(|limit| is_length && limit.0 == printed).map(|limit| limit.1)
}
