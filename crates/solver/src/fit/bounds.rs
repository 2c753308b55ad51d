//! Where a fit may go: a box, and the constraints within it.

use super::constraints::Constraints;
use super::layout::{Candidate, Layout, Variable};
use crate::parameter::Parameter::{self, *};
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
    pub fn open(model: &Model, layout: &Layout) -> Self {
        let corner = layout.uniform(*model);
        let mut bounds = Self { low: corner.clone(), high: corner, constraints: Constraints::default() };
        for variable in layout.variables(model.theory) {
            let (low, high) = widest(model, variable.parameter);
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
    pub fn within_theory(mut self, model: &Model, layout: &Layout) -> Self {
        for variable in layout.variables(model.theory) {
            let is_limited = variable.parameter == Balance || LIMITED_BY_THEORY.contains(&variable.parameter);
            if is_limited && self.is_free(variable) {
                let ((least, most), (low, high)) = (widest(model, variable.parameter), self.of(variable));
                self.set(variable, low.clamp(least, most), high.clamp(least, most));
            }
        }
        self
    }
}

/// Kinetic lengths range over eight decades either side of w, which is the limit for any data. The other
/// bounds are the theory's own (after Eq. B3), or keep ℓ below a millimetre and |M₀| below 100.
pub(super) fn widest(model: &Model, parameter: Parameter) -> (f64, f64) {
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

/// The parameters whose widest bounds are the theory's own.
pub(super) const LIMITED_BY_THEORY: [Parameter; 3] = [DiffusionW1, AttachmentW0, AttachmentW1];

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
