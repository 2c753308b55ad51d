//! Kinetic lengths that have run to 0 or to infinity.

use super::candidate::Variable;
use super::minimum::Found;
use super::{Minimum, Problem};
use crate::Parameter;

/// A length may be at a limit if it is more than this factor from w.
const FAR_FROM_WIDTH: f64 = 30.0;
/// Long lengths within this factor of each other may have run to infinity together.
const TOGETHER: f64 = 1e-3;
/// χ² is level if it changes by less than this over so many e-folds outward.
const LEVEL: f64 = 0.05;
const OUTWARD_FOLDS: f64 = 10.0;
/// The edge of the level stretch is sought up to this many e-folds past w, by so many bisections.
const INWARD_FOLDS: f64 = 3.0;
const BISECTIONS: usize = 14;

/// A kinetic length whose value means nothing, because χ² is level from there to 0 or to infinity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    /// Any length below this, in m, raises χ² by less than 1 with the other parameters held.
    Below(f64),
    /// Likewise any length above this. Lengths that have run to infinity together keep their ratios.
    Above(f64),
}

impl Problem {
    /// Whether a free kinetic length has run to a limit at this minimum.
    pub fn limit(&self, minimum: &Minimum, parameter: Parameter) -> Option<Limit> {
        self.limit_of(&self.found(minimum), parameter.into())
    }

    pub(super) fn limit_of(&self, minimum: &Found, variable: Variable) -> Option<Limit> {
        let (candidate, width) = (&minimum.candidate, minimum.candidate.model.base.width);
        let length = candidate[variable];
        let shortest_long = (FAR_FROM_WIDTH * width).max(TOGETHER * length);
        let is_free_length = |other: Variable| other.is_length() && self.bounds.is_free(other);
        let is_long = |other: Variable| is_free_length(other) && candidate[other] > shortest_long;
        let long = is_long(variable);
        if !is_free_length(variable) || !(long || length < width / FAR_FROM_WIDTH) {
            return None;
        }
        let rise = |log_factor: f64, together: bool| {
            let mut moved = candidate.clone();
            for other in self.variables().filter(|&other| other == variable || (together && is_long(other))) {
                moved[other] *= libm::exp(log_factor);
            }
            self.data.chi2_at(&moved).map_or(f64::INFINITY, |chi2| chi2 - minimum.chi2)
        };
        let outward = if long { 1.0 } else { -1.0 };
        let level = |together| rise(OUTWARD_FOLDS * outward, together).abs() < LEVEL;
        let together = long && level(true);
        if !together && !level(false) {
            return None;
        }
        let (mut near, mut far) = (0.0, libm::log(width / length) - INWARD_FOLDS * outward);
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (near + far);
            if rise(middle, together) < 1.0 { near = middle } else { far = middle }
        }
        let edge = length * libm::exp(near);
        Some(if long { Limit::Above(edge) } else { Limit::Below(edge) })
    }
}
