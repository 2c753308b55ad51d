//! The variables of a fit, and the groups of rows that each one acts on.
//!
//! A rate law has nine coefficients, which follow from the parameters of one group of rows. A fit may have any number
//! of variables. Each parameter of the theory is a variable that all groups share, and each [`Override`] is one more,
//! which takes the place of a parameter in the groups that it lists.

use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use crate::parameter::Values;
use crate::{Model, Parameter, Result, Theory};

/// What the rows of one group have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct GroupKey {
    /// w, if it is not the model's.
    pub width: Option<f64>,
}

/// A parameter that has a value of its own in some groups. It cannot be R₀ or D W₀ of the diffusion limit, whose
/// bounds depend on each other.
#[derive(Clone, Debug)]
pub(super) struct Override {
    pub parameter: Parameter,
    pub groups: Vec<GroupKey>,
}

/// One number that a fit can vary or hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Variable {
    pub parameter: Parameter,
    /// Its place among the overrides, unless it is the shared value.
    override_index: Option<usize>,
}

impl From<Parameter> for Variable {
    fn from(parameter: Parameter) -> Self {
        Self { parameter, override_index: None }
    }
}

/// A value for every variable.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Candidate {
    /// The theory, the surface and the shared values.
    pub model: Model,
    /// In the order of the layout's.
    pub overrides: Vec<f64>,
}

impl Index<Variable> for Candidate {
    type Output = f64;

    #[inline(always)]
    fn index(&self, variable: Variable) -> &f64 {
        match variable.override_index {
            Some(index) => &self.overrides[index],
            None => &self.model.values[variable.parameter],
        }
    }
}

impl IndexMut<Variable> for Candidate {
    #[inline(always)]
    fn index_mut(&mut self, variable: Variable) -> &mut f64 {
        match variable.override_index {
            Some(index) => &mut self.overrides[index],
            None => &mut self.model.values[variable.parameter],
        }
    }
}

/// By default all groups share every parameter. Where two overrides claim the same parameter of a group, the later holds.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub overrides: Vec<Override>,
}

impl Layout {
    /// The shared variables in the order of the theory, then the overrides.
    pub fn variables(&self, theory: Theory) -> impl Iterator<Item = Variable> + Clone {
        let shared = theory.parameters().iter().copied().map(Variable::from);
        let overrides = self.overrides.iter().enumerate();
        shared.chain(
            overrides
                .map(|(index, each)| Variable { parameter: each.parameter, override_index: Some(index) }),
        )
    }

    /// The candidate in which every group has the values of `model`.
    pub fn uniform(&self, model: Model) -> Candidate {
        Candidate {
            model,
            overrides: self.overrides.iter().map(|each| model.values[each.parameter]).collect(),
        }
    }

    /// Whether the predictions for a group depend on a variable.
    pub fn acts_on(&self, variable: Variable, group: GroupKey) -> bool {
        let claims = |each: &Override| each.parameter == variable.parameter && each.groups.contains(&group);
        self.overrides.iter().rposition(claims) == variable.override_index
    }

    /// The parameters of one group.
    #[inline(always)]
    pub fn values(&self, candidate: &Candidate, group: GroupKey) -> Values {
        let mut values = candidate.model.values;
        for (each, &value) in self.overrides.iter().zip(&candidate.overrides) {
            if each.groups.contains(&group) {
                values[each.parameter] = value;
            }
        }
        values
    }

    /// The model of one group, at its width.
    pub fn model(&self, candidate: &Candidate, group: GroupKey) -> Result<Model> {
        let model = Model { values: self.values(candidate, group), ..candidate.model };
        group.width.map_or(Ok(model), |width| model.with_width(width))
    }
}
