//! The moves that a descent can make from one point.
//!
//! A short kinetic length acts in proportion to itself, and a long one in proportion to its inverse. Steps in its
//! logarithm would take dozens of iterations to follow χ² to either limit. So a move starts off as one in the
//! logarithm, but goes on in a straight line in L/(L + w/4), which is right at both ends. The other logarithmic
//! parameters act in proportion to themselves.

use nalgebra::{DefaultAllocator, Dim, OVector, U1};

use super::candidate::Candidate;
use super::space::{Scale, Space};
use crate::numerics::size::{Allocates, Vector};
use crate::numerics::{larger, smaller};

/// The length, in units of w, that is neither short nor long.
const MIDDLING: f64 = 0.25;
/// The largest factor by which one move may change a logarithmic parameter. It keeps a length from leaping to where χ²
/// no longer depends on it.
const LARGEST_FACTOR: f64 = 5.0;
/// The longest move of any other parameter, in its own scale.
const LONGEST_MOVE: f64 = 2.0;
/// A length counts as short where L/(L + w/4) is below this, and likewise as long.
const FAR: f64 = 0.3;
/// A bound that is nearer than this has been reached, but for rounding.
const REACHED: f64 = 1e-12;

/// A negative and a positive move along one axis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Moves {
    pub down: f64,
    pub up: f64,
}

impl Moves {
    #[inline(always)]
    fn towards(self, direction: f64) -> f64 {
        if direction > 0.0 { self.up } else { self.down }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct AxisLimits {
    /// L/(L + w/4) for a length, and else 0.
    saturation: f64,
    /// The moves that reach its bounds.
    bounds: Moves,
    /// The longest that may be made at once.
    longest: Moves,
}

impl AxisLimits {
    /// An axis that cannot move, as those are that only pad a vector.
    const HELD: Self = Self {
        saturation: 0.0,
        bounds: Moves { down: 0.0, up: 0.0 },
        longest: Moves { down: -LONGEST_MOVE, up: LONGEST_MOVE },
    };

    #[inline(always)]
    fn allowed(&self) -> Moves {
        Moves {
            down: larger(self.bounds.down, self.longest.down),
            up: smaller(self.bounds.up, self.longest.up),
        }
    }
}

pub(super) struct Tangent<'a, D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    pub space: &'a Space,
    /// The point that the moves start from.
    pub candidate: &'a Candidate,
    limits: OVector<AxisLimits, D>,
}

impl<'a, D: Dim> Tangent<'a, D>
where
    DefaultAllocator: Allocates<D>,
{
    pub fn new(size: D, space: &'a Space, candidate: &'a Candidate) -> Self {
        let mut limits = OVector::from_element_generic(size, U1, AxisLimits::HELD);
        for (axis, limits) in space.axes.iter().zip(limits.as_mut_slice()) {
            let value = candidate[axis.variable];
            let bounds = if let Scale::Log = axis.scale {
                if axis.variable.is_length() {
                    limits.saturation = value / (value + MIDDLING * candidate.model.base.width);
                }
                let saturation = limits.saturation;
                let move_to = |to: f64| (to - value) / (value + saturation * (to - value));
                limits.longest =
                    Moves { down: move_to(value / LARGEST_FACTOR), up: move_to(value * LARGEST_FACTOR) };
                let (low, high) = space.bounds.of(axis.variable);
                [low, high].map(move_to)
            } else {
                let here = space.coordinate(candidate, axis.variable, axis.scale);
                [axis.low - here, axis.high - here]
            };
            let [down, up] = bounds.map(|room| if room.abs() < REACHED { 0.0 } else { room });
            limits.bounds = Moves { down, up };
        }
        Self { space, candidate, limits }
    }

    pub fn size(&self) -> D {
        self.limits.shape_generic().0
    }

    /// The moves that reach the bounds of an axis.
    #[inline(always)]
    pub fn bounds(&self, axis: usize) -> Moves {
        self.limits[axis].bounds
    }

    /// Of the lengths that are on their way to a limit, the one that a `step` on from the move `from` overshoots the
    /// most, with the step that it can take. Shortening the whole step for its sake would hold up the others.
    pub fn worst_overshoot(
        &self,
        from: &Vector<D>,
        step: &Vector<D>,
        is_held: &[bool],
    ) -> Option<(usize, f64)> {
        let (mut found, mut most) = (None, 1.0);
        for (axis, limits) in self.limits.as_slice().iter().enumerate() {
            if limits.saturation > 0.0 && !is_held[axis] {
                let room = limits.allowed().towards(step[axis]) - from[axis];
                let is_outward =
                    if step[axis] > 0.0 { limits.saturation > 1.0 - FAR } else { limits.saturation < FAR };
                if is_outward && step[axis].abs() > most * room.abs() {
                    (found, most) = (Some((axis, room)), (step[axis] / room).abs());
                }
            }
        }
        found
    }

    /// `step`, scaled down until it is nowhere longer than one move may be.
    pub fn shortened(&self, step: Vector<D>) -> Vector<D> {
        let mut excess = 1.0;
        for (&along, limits) in step.as_slice().iter().zip(self.limits.as_slice()) {
            excess = larger(excess, along / limits.longest.towards(along));
        }
        step * (1.0 / excess)
    }

    /// The nearest move that may be made.
    pub fn clamped(&self, mut moved: Vector<D>) -> Vector<D> {
        for (along, limits) in moved.as_mut_slice().iter_mut().zip(self.limits.as_slice()) {
            let Moves { down, up } = limits.allowed();
            *along = larger(down, smaller(up, *along));
        }
        moved
    }

    /// Where a move leads.
    pub fn after(&self, moved: &Vector<D>) -> Candidate {
        let mut candidate = self.candidate.clone();
        for (index, axis) in self.space.axes.iter().enumerate() {
            let (value, step, limits) = (candidate[axis.variable], moved[index], &self.limits[index]);
            let (low, high) = self.space.bounds.of(axis.variable);
            candidate[axis.variable] = match axis.scale {
                Scale::Share => continue,
                _ if step <= limits.bounds.down => low,
                _ if step >= limits.bounds.up => high,
                Scale::Log => value + value * step / (1.0 - limits.saturation * step),
                Scale::Linear(unit) => value + unit * step,
            }
            .clamp(low, high);
        }
        if let Some(index) = self.space.share {
            let share = self.space.share_of(&self.candidate.model.values) + moved[index];
            self.space.set_share(share.clamp(-1.0, 1.0), &mut candidate.model.values);
        }
        candidate
    }
}
