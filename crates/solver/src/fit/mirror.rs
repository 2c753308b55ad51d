//! The same surface with A and B exchanged. It has 1 − f in place of f, so heights alone cannot tell it from the original.

use super::bounds::Bounds;
use super::candidate::{Candidate, Role, Term, Variable};
use crate::Parameter::{self, *};
use crate::Theory;

/// The parameter that takes the place of this one.
fn counterpart(parameter: Parameter) -> Parameter {
    match parameter {
        LengthABelow => LengthBBelow,
        LengthAAbove => LengthBAbove,
        LengthAAcross => LengthBAcross,
        LengthBBelow => LengthABelow,
        LengthBAbove => LengthAAbove,
        LengthBAcross => LengthAAcross,
        other => other,
    }
}

/// What a value of a variable becomes.
fn reflected(variable: Variable, value: f64) -> f64 {
    match variable.role() {
        Role::Parameter(Balance) => 1.0 - value,
        Role::Parameter(Offset | AttachmentOffset | DiffusionW0 | DiffusionW1 | AttachmentW0) => -value,
        _ => value,
    }
}

impl Candidate {
    /// The variable that takes the place of this one, if there is one.
    fn counterpart(&self, variable: Variable) -> Option<Variable> {
        let index = match variable {
            Variable::Shared(parameter) => return Some(counterpart(parameter).into()),
            Variable::Term { index, .. } => index,
        };
        let wanted = match self.terms[index].0 {
            Term::Value { parameter, condition } => {
                Term::Value { parameter: counterpart(parameter), condition }
            }
            // If f⁰ follows an Arrhenius law, 1 − f⁰ does not.
            Term::Energy { parameter: Some(Balance), .. } => return None,
            Term::Energy { parameter, reference } => {
                Term::Energy { parameter: parameter.map(counterpart), reference }
            }
            other => other,
        };
        let place = self.terms.iter().position(|(term, _)| *term == wanted)?;
        self.variables().nth(self.model.theory.parameters().len() + place)
    }

    /// Its mirror image. A term that has no counterpart keeps its value.
    pub(super) fn mirrored(&self) -> Self {
        let mut mirror = self.clone();
        for variable in self.variables() {
            if let Some(other) = self.counterpart(variable) {
                mirror[other] = reflected(variable, self[variable]);
            }
        }
        mirror
    }
}

impl Bounds {
    /// Whether the mirror image of every candidate in the box is in it too. The mixed limit assumes that A and B differ.
    pub fn is_symmetric(&self) -> bool {
        let is_close = |one: f64, other: f64| one == other || (one - other).abs() <= 1e-12 * one.abs();
        let is_mirrored = |variable: Variable| {
            let Some(other) = self.low.counterpart(variable) else { return false };
            let ((low, high), (least, most)) = (self.of(variable), self.of(other));
            let (one, another) = (reflected(variable, low), reflected(variable, high));
            is_close(one.min(another), least) && is_close(one.max(another), most)
        };
        self.low.model.theory != Theory::Mixed && self.low.variables().all(is_mirrored)
    }
}
