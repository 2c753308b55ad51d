//! The variables of a fit, and a value for each of them.
//!
//! Each parameter of the theory is a variable that all rows share. Each [`Term`] is one more, which changes a parameter
//! under one condition or with the temperature.

use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use crate::Parameter::{self, *};
use crate::error::{Result, finite, positive, require};
use crate::parameter::Values;
use crate::{Model, Theory};

/// Boltzmann's constant, in eV/K.
const BOLTZMANN: f64 = 8.617_333_262e-5;
/// The largest exponent of an Arrhenius factor, which keeps a parameter finite.
const LARGEST_EXPONENT: f64 = 200.0;

/// What the parameters of a row may depend on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Environment {
    /// The number of its condition, such as a carrier gas. A condition that has no terms has the model's own parameters.
    pub condition: u32,
    /// In K.
    pub temperature: Option<f64>,
}

/// What the rows of one group have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct GroupKey {
    /// w, if it is not the model's.
    pub width: Option<f64>,
    pub environment: Environment,
}

/// A number by which the parameters depend on the [`Environment`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    /// The value of a parameter under one condition.
    Value {
        /// One of the theory's.
        parameter: Parameter,
        /// Its number.
        condition: u32,
    },
    /// The factor on D ρeq under one condition. It multiplies both D ρeq ℓ³ and D ρeq M₀.
    Factor {
        /// Its number.
        condition: u32,
    },
    /// The energy E, in eV, of a parameter that is proportional to exp(−E/kT).
    Energy {
        /// One of the theory's, or `None` for D ρeq.
        parameter: Option<Parameter>,
        /// The temperature, in K, at which the parameter has the model's value.
        reference: f64,
    },
}

/// What kind of number a variable is, which decides its scale, its bounds and its prior.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Parameter(Parameter),
    Factor,
    Energy,
}

impl Term {
    fn role(self) -> Role {
        match self {
            Self::Value { parameter, .. } => Role::Parameter(parameter),
            Self::Factor { .. } => Role::Factor,
            Self::Energy { .. } => Role::Energy,
        }
    }

    /// The value at which it changes nothing.
    fn neutral(self, model: &Model) -> f64 {
        match self.role() {
            Role::Parameter(parameter) => model.values[parameter],
            Role::Factor => 1.0,
            Role::Energy => 0.0,
        }
    }
}

/// One number that a fit can vary or hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Variable {
    Shared(Parameter),
    Term { index: usize, role: Role },
}

impl From<Parameter> for Variable {
    fn from(parameter: Parameter) -> Self {
        Self::Shared(parameter)
    }
}

impl Variable {
    #[inline(always)]
    pub fn role(self) -> Role {
        match self {
            Self::Shared(parameter) => Role::Parameter(parameter),
            Self::Term { role, .. } => role,
        }
    }

    #[inline(always)]
    pub fn is_length(self) -> bool {
        matches!(self.role(), Role::Parameter(parameter) if parameter.is_length())
    }

    pub fn is_logarithmic(self) -> bool {
        match self.role() {
            Role::Parameter(parameter) => parameter.is_logarithmic(),
            Role::Factor => true,
            Role::Energy => false,
        }
    }
}

/// A model, with a value for each of some [`Term`]s.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    /// The theory, the surface, and the parameters before any term acts on them.
    pub model: Model,
    pub(super) terms: Vec<(Term, f64)>,
}

impl From<Model> for Candidate {
    fn from(model: Model) -> Self {
        Self { model, terms: Vec::new() }
    }
}

impl Index<Variable> for Candidate {
    type Output = f64;

    #[inline(always)]
    fn index(&self, variable: Variable) -> &f64 {
        match variable {
            Variable::Shared(parameter) => &self.model.values[parameter],
            Variable::Term { index, .. } => &self.terms[index].1,
        }
    }
}

impl IndexMut<Variable> for Candidate {
    #[inline(always)]
    fn index_mut(&mut self, variable: Variable) -> &mut f64 {
        match variable {
            Variable::Shared(parameter) => &mut self.model.values[parameter],
            Variable::Term { index, .. } => &mut self.terms[index].1,
        }
    }
}

impl Candidate {
    /// Adds a term. Without a `value` it starts as one that changes nothing.
    pub fn with_term(mut self, term: Term, value: Option<f64>) -> Result<Self> {
        if let Term::Value { parameter, .. } | Term::Energy { parameter: Some(parameter), .. } = term {
            let is_known = self.model.theory.parameters().contains(&parameter);
            require(parameter.key(), self.model.values[parameter], is_known, "left out for this model")?;
        }
        if let Term::Energy { reference, .. } = term {
            positive("T", reference)?;
        }
        let value = value.unwrap_or_else(|| term.neutral(&self.model));
        let value = match term.role() {
            Role::Parameter(parameter) => parameter.check(value),
            Role::Factor => positive("D_rho", value),
            Role::Energy => finite("an activation energy", value),
        }?;
        self.terms.push((term, value));
        Ok(self)
    }

    /// Each term with its value, in the order in which they were added.
    pub fn terms(&self) -> &[(Term, f64)] {
        &self.terms
    }

    /// The model that holds in an environment.
    pub fn model_in(&self, environment: Environment) -> Model {
        Model { values: self.values_in(environment), ..self.model }
    }

    /// The same terms on another model, each at the value that changes nothing.
    pub(super) fn uniform(&self, model: Model) -> Self {
        Self { model, terms: self.terms.iter().map(|&(term, _)| (term, term.neutral(&model))).collect() }
    }

    /// The shared variables in the order of the theory, then the terms.
    pub(super) fn variables(&self) -> impl Iterator<Item = Variable> + Clone {
        let theory = self.model.theory;
        let term =
            move |(index, (term, _)): (usize, &(Term, f64))| Variable::Term { index, role: term.role() };
        theory.parameters().iter().copied().map(Variable::from).chain(self.terms.iter().enumerate().map(term))
    }

    pub(super) fn values_in(&self, environment: Environment) -> Values {
        let mut values = self.model.values;
        if self.terms.is_empty() {
            return values;
        }
        let (repulsion, offset) = self.model.theory.repulsion_and_offset();
        let mut mobility_factor = 1.0;
        for &(term, value) in &self.terms {
            match term {
                Term::Value { parameter, condition } if condition == environment.condition => {
                    values[parameter] = value
                }
                Term::Factor { condition } if condition == environment.condition => mobility_factor *= value,
                _ => {}
            }
        }
        for &(term, energy) in &self.terms {
            let (Term::Energy { parameter, reference }, Some(temperature)) = (term, environment.temperature)
            else {
                continue;
            };
            let exponent = energy / BOLTZMANN * (1.0 / reference - 1.0 / temperature);
            let factor = libm::exp(exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT));
            match parameter {
                Some(parameter) => {
                    values[parameter] = self.within_theory(parameter, values[parameter] * factor)
                }
                None => mobility_factor *= factor,
            }
        }
        values[repulsion] *= mobility_factor;
        values[offset] *= mobility_factor;
        let is_changed = |parameter| values[parameter] != self.model.values[parameter];
        if self.model.theory == Theory::Diffusion && (is_changed(KinkResistance) || is_changed(DiffusionW0)) {
            // The box of a fit cannot keep |D W₀| ≤ w R₀ in every environment.
            let most = self.model.base.width * values[KinkResistance];
            values[DiffusionW0] = values[DiffusionW0].clamp(-most, most);
        }
        values
    }

    /// The nearest value that has a meaning, for a parameter that an Arrhenius factor may take out of its range.
    fn within_theory(&self, parameter: Parameter, value: f64) -> f64 {
        match parameter {
            Balance => value.clamp(1e-6, 1.0 - 1e-6),
            DiffusionW1 => value.clamp(-self.model.base.width, self.model.base.width),
            AttachmentW0 | AttachmentW1 => value.clamp(-1.0, 1.0),
            _ => value,
        }
    }

    /// The model of one group, at its width.
    pub(super) fn model_of(&self, group: GroupKey) -> Result<Model> {
        let model = self.model_in(group.environment);
        group.width.map_or(Ok(model), |width| model.with_width(width))
    }
}
