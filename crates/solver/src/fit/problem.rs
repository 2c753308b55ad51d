//! What is fitted to what, and within which bounds.

use super::bounds::{Bounds, widest};
use super::candidate::{Candidate, Variable};
use super::minimum::Found;
use super::{Data, Minimum};
use crate::error::{Error, Result, not_negative, require};
use crate::parameter::Parameter::{self, *};
use crate::{Model, Theory};

/// The paper's three ways to describe the asymmetry of the equilibrium.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Form 1: M₀ = 0, and f⁰ is free.
    NoOffset,
    /// Form 2: f⁰ = ½, and M₀ is free.
    EvenRepulsion,
    /// Form 3: both are free.
    Both,
}

/// A fit that is ready to run.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(super) model: Model,
    pub(super) data: Data,
    /// A selection of large data, which is enough to tell where the minima are.
    pub(super) coarse: Option<Data>,
    pub(super) bounds: Bounds,
}

/// Rows of each kind that a search looks at before it turns to all of them.
const COARSE_ROWS: usize = 200;

impl Problem {
    /// Frees every parameter of the model's theory. The rest of the model (w, ρ₀, and for the exact theory
    /// D, ρeq and τ) is held.
    pub fn new(model: Model, data: Data) -> Result<Self> {
        if data.rows.is_empty() {
            return Err(Error::TooFewPoints { found: 0, needed: 1 });
        }
        let bounds = Bounds::open(&model.into());
        Ok(Self { model, coarse: data.thinned(COARSE_ROWS), data, bounds })
    }

    pub(super) fn set_data(&mut self, data: Data) {
        (self.coarse, self.data) = (data.thinned(COARSE_ROWS), data);
    }

    /// The candidate in which every row has the parameters of `model`.
    pub(super) fn uniform(&self, model: Model) -> Candidate {
        self.bounds.low.uniform(model)
    }

    /// Fixes M₀ or f⁰ as the form says.
    pub fn with_form(self, form: Form) -> Result<Self> {
        match form {
            Form::NoOffset => {
                let offset = self.model.theory.repulsion_and_offset().1;
                self.with_fixed(offset, 0.0)
            }
            Form::EvenRepulsion => self.with_fixed(Balance, 0.5),
            Form::Both => Ok(self),
        }
    }

    /// Holds a parameter at `value`.
    pub fn with_fixed(mut self, parameter: Parameter, value: f64) -> Result<Self> {
        self.model = self.model.with(parameter, value)?;
        self.bounds.set(parameter, value, value);
        Ok(self)
    }

    /// Lets a parameter vary between two values. An infinite bound, or one past what the theory allows,
    /// stands for the widest.
    pub fn with_bounds(mut self, parameter: Parameter, low: f64, high: f64) -> Result<Self> {
        self.model.with(parameter, 0.5)?;
        let (least, most) = widest(&self.model, parameter);
        require(parameter.key(), low, low < high, "given a lower bound below its upper bound")?;
        require(parameter.key(), high, high > least, "given a higher upper bound")?;
        require(parameter.key(), low, low < most, "given a smaller lower bound")?;
        self.bounds.set(parameter, low.max(least), high.min(most));
        Ok(self)
    }

    /// Admits only parameters at which every one of [`Data::checks`] that binds the theory holds.
    pub fn with_valid_only(mut self) -> Self {
        self.bounds.constraints.is_valid_only = true;
        self
    }

    /// Admits only parameters at which no [ripple](crate::train::Spectrum) grows by e within this time, at any
    /// growth rate and width in the data. The diffusion and attachment limits leave that undetermined.
    pub fn with_calm_for(mut self, seconds: f64) -> Result<Self> {
        if not_negative("calmFor", seconds)? > 0.0
            && matches!(self.model.theory, Theory::Diffusion | Theory::Attachment)
        {
            return Err(Error::Undetermined);
        }
        self.bounds.constraints.least_bunching_time = seconds;
        Ok(self)
    }

    /// Whether a model meets those two constraints, as far as they were set.
    pub fn admits(&self, model: &Model) -> bool {
        self.allows(&self.uniform(*model))
    }

    pub(super) fn allows(&self, candidate: &Candidate) -> bool {
        self.bounds.constraints.allow(candidate, &self.data)
    }

    /// Why nothing was found.
    pub(super) fn no_fit(&self) -> Error {
        if self.bounds.constraints.is_empty() { Error::NoFit } else { Error::NoneAdmitted }
    }

    /// The model that it was made from, with the fixed values.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The measurements.
    pub fn data(&self) -> &Data {
        &self.data
    }

    /// The parameters that are not fixed.
    pub fn free(&self) -> impl Iterator<Item = Parameter> + Clone {
        self.model.theory.parameters().iter().copied().filter(|&parameter| self.bounds.is_free(parameter))
    }

    /// `model` as a minimum, with its χ² on all the data. This restores one that was stored as parameters.
    pub fn minimum_at(&self, model: Model) -> Result<Minimum> {
        Ok(Minimum { model, chi2: self.data.chi2(&model)?, evaluations: 1, termination: None })
    }

    /// A minimum with a value for every variable.
    pub(super) fn found(&self, minimum: &Minimum) -> Found {
        let Minimum { model, chi2, evaluations, termination } = *minimum;
        Found { candidate: self.uniform(model), chi2, evaluations, termination }
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = Variable> + Clone {
        self.bounds.low.variables()
    }

    pub(super) fn free_variables(&self) -> impl Iterator<Item = Variable> + Clone {
        self.variables().filter(|&variable| self.bounds.is_free(variable))
    }

    pub(super) fn search_data(&self) -> &Data {
        self.coarse.as_ref().unwrap_or(&self.data)
    }
}
