//! The moves that a descent can make from one point.
//!
//! A short kinetic length acts in proportion to itself, and a long one in proportion to its inverse. Steps in its
//! logarithm would take dozens of iterations to follow χ² to either limit. So a move starts off as one in the
//! logarithm, but goes on in a straight line in L/(L + w/4), which is right at both ends. The other logarithmic
//! parameters act in proportion to themselves.

use super::Vector;
use super::space::{Scale, Space};
use crate::Model;
use crate::numerics::{larger, smaller};

/// The length, in units of w, that is neither short nor long.
const MIDDLING: f64 = 0.25;
/// The most that one move may change a logarithmic parameter by, as a factor, and any other, in its own scale. It
/// keeps a length from leaping to where χ² no longer feels it.
const STRIDE: (f64, f64) = (5.0, 2.0);
/// A length counts as short where L/(L + w/4) is below this, and likewise as long.
const FAR: f64 = 0.3;

pub(super) struct Tangent<'a> {
    space: &'a Space,
    model: &'a Model,
    /// L/(L + w/4) for a length, and else 0.
    lean: [f64; 9],
    /// Along each axis: the moves down and up that reach its bounds, and the longest that may be made.
    pub bounds: [[f64; 2]; 9],
    strides: [[f64; 2]; 9],
}

impl<'a> Tangent<'a> {
    pub fn new(space: &'a Space, model: &'a Model) -> Self {
        let strides = [[-STRIDE.1, STRIDE.1]; 9];
        let mut tangent = Self { space, model, lean: [0.0; 9], bounds: [[0.0; 2]; 9], strides };
        for (axis, &(parameter, scale)) in space.axes.iter().enumerate() {
            let value = model.values[parameter];
            let bounds = if let Scale::Log = scale {
                let lean =
                    if parameter.is_length() { value / (value + MIDDLING * model.base.width) } else { 0.0 };
                let move_to = |to: f64| (to - value) / (value + lean * (to - value));
                (tangent.lean[axis], tangent.strides[axis]) =
                    (lean, [value / STRIDE.0, value * STRIDE.0].map(move_to));
                [space.bounds.low[parameter], space.bounds.high[parameter]].map(move_to)
            } else {
                let here = space.coordinate(&model.values, axis);
                [space.low[axis] - here, space.high[axis] - here]
            };
            // A bound that is nearer than rounding has been reached.
            tangent.bounds[axis] = bounds.map(|room| if room.abs() < 1e-12 { 0.0 } else { room });
        }
        tangent
    }

    /// The least and the greatest move along an axis.
    fn ends(&self, axis: usize) -> [f64; 2] {
        let (bounds, strides) = (self.bounds[axis], self.strides[axis]);
        [larger(bounds[0], strides[0]), smaller(bounds[1], strides[1])]
    }

    /// Of the lengths that are on their way to a limit, the one that a `step` on from the move `from` overshoots the
    /// most, with the step that it can take. Shortening the whole step for its sake would hold up the others.
    pub fn runaway(&self, from: &Vector, step: &Vector, blocked: &[bool; 9]) -> Option<(usize, f64)> {
        let (mut found, mut most) = (None, 1.0);
        for axis in (0..9).filter(|&axis| self.lean[axis] > 0.0 && !blocked[axis]) {
            let is_up = step[axis] > 0.0;
            let room = self.ends(axis)[usize::from(is_up)] - from[axis];
            let is_outward = if is_up { self.lean[axis] > 1.0 - FAR } else { self.lean[axis] < FAR };
            if is_outward && step[axis].abs() > most * room.abs() {
                (found, most) = (Some((axis, room)), (step[axis] / room).abs());
            }
        }
        found
    }

    /// `step`, shortened to a stride.
    pub fn shortened(&self, step: &Vector) -> Vector {
        let excess = |axis: usize| step[axis] / self.strides[axis][usize::from(step[axis] > 0.0)];
        step * (1.0 / (0..9).map(excess).fold(1.0, larger))
    }

    /// The nearest move that may be made.
    pub fn clamped(&self, mut moved: Vector) -> Vector {
        for (axis, entry) in moved.iter_mut().enumerate() {
            let [low, high] = self.ends(axis);
            *entry = larger(low, smaller(high, *entry));
        }
        moved
    }

    /// Where a move leads.
    pub fn model(&self, moved: &Vector) -> Model {
        let (mut model, bounds) = (*self.model, &self.space.bounds);
        for (axis, &(parameter, scale)) in self.space.axes.iter().enumerate() {
            let (value, step, [down, up]) = (model.values[parameter], moved[axis], self.bounds[axis]);
            model.values[parameter] = match scale {
                Scale::Share => continue,
                _ if step <= down => bounds.low[parameter],
                _ if step >= up => bounds.high[parameter],
                Scale::Log => value + value * step / (1.0 - self.lean[axis] * step),
                Scale::Linear(unit) => value + unit * step,
            }
            .clamp(bounds.low[parameter], bounds.high[parameter]);
        }
        if let Some(axis) = self.space.share {
            let share = self.space.coordinate(&self.model.values, axis) + moved[axis];
            self.space.tie(share.clamp(-1.0, 1.0), &mut model.values);
        }
        model
    }
}
