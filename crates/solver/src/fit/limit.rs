//! Kinetic lengths that have run to 0 or to infinity.

use super::{Minimum, Problem};
use crate::Parameter;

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
        let (model, width) = (&minimum.model, minimum.model.base.width);
        let length = model.values[parameter];
        let shortest_long = (30.0 * width).max(1e-3 * length);
        let is_long =
            |parameter: Parameter| model.values[parameter] > shortest_long && self.bounds.is_free(parameter);
        let long = is_long(parameter);
        if !parameter.is_length() || !self.bounds.is_free(parameter) || !(long || length < width / 30.0) {
            return None;
        }
        let rise = |log_factor: f64, together: bool| {
            let mut moved = *model;
            for &other in model.theory.parameters() {
                if other == parameter || (together && other.is_length() && is_long(other)) {
                    moved.values[other] *= libm::exp(log_factor);
                }
            }
            self.data.chi2(&moved).map_or(f64::INFINITY, |chi2| chi2 - minimum.chi2)
        };
        let outward = if long { 1.0 } else { -1.0 };
        let level = |together| rise(10.0 * outward, together).abs() < 0.05;
        let together = long && level(true);
        if !together && !level(false) {
            return None;
        }
        let (mut near, mut far) = (0.0, libm::log(width / length) - 3.0 * outward);
        for _ in 0..14 {
            let middle = 0.5 * (near + far);
            if rise(middle, together) < 1.0 { near = middle } else { far = middle }
        }
        let edge = length * libm::exp(near);
        Some(if long { Limit::Above(edge) } else { Limit::Below(edge) })
    }
}
