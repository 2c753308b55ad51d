//! One step of a descent, from χ² to second order and the constraints to first.

use nalgebra::{DefaultAllocator, Dim, OVector, U1};

use super::penalty::{Planes, constrain, violation};
use super::tangent::Tangent;
use crate::numerics::size::{Allocates, Matrix, Vector, add_scaled, zeros};
use crate::numerics::symmetric::Factors;

/// The quadratic programme that stands for χ² and the constraints around one point.
pub(super) struct Subproblem<'a, D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    pub tangent: &'a Tangent<'a, D>,
    /// JᵀJ and Jᵀr.
    pub curvature: &'a Matrix<D>,
    pub gradient: Vector<D>,
    pub planes: Planes<D>,
    /// What a unit of violation adds to χ².
    pub penalty: f64,
}

impl<D: Dim> Subproblem<'_, D>
where
    DefaultAllocator: Allocates<D>,
{
    #[inline(always)]
    fn curvature_along(&self, axis: usize) -> &[f64] {
        let count = self.gradient.len();
        &self.curvature.as_slice()[axis * count..][..count]
    }

    /// The factors of the damped curvature, without the axes that are held.
    #[inline(always)]
    fn factors(&self, damping: f64, is_held: &[bool]) -> Option<Factors<D>> {
        let mut system = self.curvature.clone();
        for (axis, &is_held) in is_held.iter().enumerate() {
            if is_held {
                for other in 0..self.gradient.len() {
                    (system[(axis, other)], system[(other, axis)]) = (0.0, 0.0);
                }
            }
            system[(axis, axis)] += damping;
        }
        Factors::new(system)
    }

    /// The damped Gauss-Newton step on from the move `from`. The coordinates that press on a bound are left out of it.
    /// `force` is that of the constraints in the last step, and is brought up to date.
    pub fn step(&self, from: &Vector<D>, damping: f64, force: &mut Vector<D>) -> Option<Vector<D>> {
        let size = self.tangent.size();
        let is_at_bound = |axis: usize, direction: f64| {
            let bounds = self.tangent.bounds(axis);
            if direction > 0.0 { from[axis] >= bounds.up } else { from[axis] <= bounds.down }
        };
        let mut is_held = OVector::<bool, D>::from_element_generic(size, U1, false);
        for axis in 0..size.value() {
            is_held[axis] = is_at_bound(axis, -(self.gradient[axis] + force[axis]));
        }
        // The step along the axes that are held, and the gradient once that is taken.
        let (mut held_step, mut gradient) = (zeros(size), self.gradient.clone());
        loop {
            let factors = self.factors(damping, is_held.as_slice())?;
            let solve = |right_side: &Vector<D>| {
                let mut free = right_side.clone();
                for (entry, &is_held) in free.as_mut_slice().iter_mut().zip(is_held.as_slice()) {
                    *entry = if is_held { 0.0 } else { *entry };
                }
                factors.solve(free)
            };
            let mut step = &held_step - solve(&gradient);
            *force = constrain(&mut step, &self.planes, self.penalty, solve);
            // A step that the box cuts short would no longer follow the constraints.
            let is_constrained = force.as_slice().iter().any(|&along| along != 0.0);
            let at_bound = (0..size.value())
                .find(|&axis| is_constrained && !is_held[axis] && is_at_bound(axis, step[axis]));
            let to_hold = at_bound
                .map(|axis| (axis, 0.0))
                .or_else(|| self.tangent.worst_overshoot(from, &step, is_held.as_slice()));
            let Some((axis, length)) = to_hold else { return Some(step) };
            (is_held[axis], held_step[axis]) = (true, length);
            add_scaled(gradient.as_mut_slice(), self.curvature_along(axis), length);
        }
    }

    /// The violation that the planes predict after a move.
    pub fn violation(&self, moved: &Vector<D>) -> f64 {
        violation(self.planes.iter().map(|plane| plane.margin + plane.normal.dot(moved)))
    }

    /// By how much a move should lower χ² plus the penalty for the violation.
    pub fn expected_gain(&self, moved: &Vector<D>) -> f64 {
        let mut slope = zeros(self.tangent.size());
        for axis in 0..moved.len() {
            add_scaled(slope.as_mut_slice(), self.curvature_along(axis), moved[axis]);
        }
        add_scaled(slope.as_mut_slice(), self.gradient.as_slice(), 2.0);
        let before = violation(self.planes.iter().map(|plane| plane.margin));
        self.penalty * (before - self.violation(moved)) - moved.dot(&slope)
    }
}
