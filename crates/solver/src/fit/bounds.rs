//! Where a fit may go: a box, and the constraints within it.

use super::candidate::{Candidate, Role, Variable};
use super::constraints::Constraints;
use crate::parameter::Parameter::*;
use crate::parameter::Values;
use crate::{Model, Theory};

/// A variable is fixed where its bounds are equal.
#[derive(Clone, Debug)]
pub(super) struct Bounds {
    /// Two opposite corners of the box.
    pub low: Candidate,
    pub high: Candidate,
    pub constraints: Constraints,
}

impl Bounds {
    /// Every variable is free within its [widest] bounds.
    pub fn open(candidate: &Candidate) -> Self {
        let mut bounds =
            Self { low: candidate.clone(), high: candidate.clone(), constraints: Constraints::default() };
        for variable in candidate.variables() {
            let (low, high) = widest(&candidate.model, variable);
            bounds.set(variable, low, high);
        }
        bounds
    }

    /// The lower and the upper bound.
    #[inline(always)]
    pub fn of(&self, variable: impl Into<Variable>) -> (f64, f64) {
        let variable = variable.into();
        (self.low[variable], self.high[variable])
    }

    pub fn set(&mut self, variable: impl Into<Variable>, low: f64, high: f64) {
        let variable = variable.into();
        (self.low[variable], self.high[variable]) = (low, high);
    }

    #[inline(always)]
    pub fn clamp(&self, variable: impl Into<Variable>, value: f64) -> f64 {
        let (low, high) = self.of(variable);
        value.clamp(low, high)
    }

    pub fn is_free(&self, variable: impl Into<Variable>) -> bool {
        let (low, high) = self.of(variable);
        low < high
    }

    /// Narrowed to what |D W₀| ≤ w R₀ leaves of the diffusion limit's bounds.
    pub fn coupled(&self, model: &Model) -> Self {
        let mut narrowed = self.clone();
        if model.theory == Theory::Diffusion {
            let (width, most_resistance) = (model.base.width, self.of(KinkResistance).1);
            let needed = self.clamp(DiffusionW0, 0.0).abs() / width;
            narrowed.set(KinkResistance, self.clamp(KinkResistance, needed), most_resistance);
            let [least, most] = [-width, width].map(|side| self.clamp(DiffusionW0, side * most_resistance));
            narrowed.set(DiffusionW0, least, most);
        }
        narrowed
    }

    /// The same box, with everything in it allowed.
    pub fn unconstrained(&self) -> Self {
        Self { constraints: Constraints::default(), ..self.clone() }
    }

    /// Narrowed to what the theory itself allows.
    pub fn within_theory(mut self, model: &Model) -> Self {
        for variable in self.low.clone().variables() {
            let is_limited = variable.role() == Role::Parameter(Balance) || is_limited_by_theory(variable);
            if is_limited && self.is_free(variable) {
                let ((least, most), (low, high)) = (widest(model, variable), self.of(variable));
                self.set(variable, low.clamp(least, most), high.clamp(least, most));
            }
        }
        self
    }
}

/// Kinetic lengths range over eight decades either side of w, which is the limit for any data. The other
/// bounds are the theory's own (after Eq. B3), or keep ℓ below a millimetre and |M₀| below 100. An energy is in eV.
pub(super) fn widest(model: &Model, variable: impl Into<Variable>) -> (f64, f64) {
    let parameter = match variable.into().role() {
        Role::Parameter(parameter) => parameter,
        Role::Factor => return (1e-8, 1e8),
        Role::Energy => return (-50.0, 50.0),
    };
    let width = model.base.width;
    let mut mobility = model.base.diffusivity * model.base.equilibrium_density;
    if model.theory == Theory::Attachment {
        mobility /= width;
    }
    match parameter {
        Repulsion | AttachmentRepulsion => (1e-54 * mobility, 1e-9 * mobility),
        Offset | AttachmentOffset => (-100.0 * mobility, 100.0 * mobility),
        Balance => (0.001, 0.999),
        KinkResistance => (1e-8, 1e8),
        DiffusionW0 => (-1e8 * width, 1e8 * width),
        DiffusionW1 => (-width, width),
        AttachmentW0 | AttachmentW1 => (-1.0, 1.0),
        _ => (1e-8 * width, 1e8 * width),
    }
}

/// Whether the widest bounds of a variable are the theory's own.
pub(super) fn is_limited_by_theory(variable: Variable) -> bool {
    matches!(variable.role(), Role::Parameter(DiffusionW1 | AttachmentW0 | AttachmentW1))
}

/// Whether `values` have a meaning in the theory of `model`.
pub(super) fn is_within_theory(model: &Model, values: &Values) -> bool {
    let width = model.base.width;
    let is_own = match model.theory {
        Theory::Diffusion => {
            values[DiffusionW1].abs() <= width && values[DiffusionW0].abs() <= width * values[KinkResistance]
        }
        Theory::Attachment => values[AttachmentW0].abs() <= 1.0 && values[AttachmentW1].abs() <= 1.0,
        _ => true,
    };
    is_own && values[Balance] > 0.0 && values[Balance] < 1.0
}
