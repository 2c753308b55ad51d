//! How a descent keeps to its [constraints](super::constraints).
//!
//! It lowers χ² plus a penalty times the violation, which is the sum of the margins that are positive. Once the penalty
//! is high enough, that has the constrained minimum as its own. Each step solves this problem with the nearest
//! constraints linearised (Fletcher's Sℓ₁QP).

use alloc::vec::Vec;

use arrayvec::ArrayVec;
use nalgebra::{DefaultAllocator, Dim};

use super::Data;
use super::candidate::Candidate;
use super::constraints::{Constraint, Constraints, Margin};
use super::predict::KnownStates;
use super::tangent::Tangent;
use crate::numerics::size::{Allocates, Vector, add_scaled, zeros};
use crate::numerics::{larger, sort};

/// A descent aims this far inside each constraint, so that the point where it stops is allowed.
const CLEARANCE: f64 = 2e-6;
/// Constraints are taken into a step from this margin on, the nearest first.
const NEAR: f64 = -0.15;
const MOST_PLANES: usize = 5;
/// The step of a forward difference.
const NUDGE: f64 = 1e-5;
/// The most sweeps over the multipliers, and the change of a margin at which they have converged.
const MOST_SWEEPS: usize = 200;
const SWEEP_TOLERANCE: f64 = 1e-3 * CLEARANCE;

/// The constraints of one descent, each tightened by the clearance.
pub(super) struct Tightened<'a> {
    constraints: Constraints,
    list: Vec<Constraint>,
    data: &'a Data,
}

/// A constraint, linearised at one point.
#[derive(Clone)]
pub(super) struct Plane<D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    /// Its place among all the constraints.
    pub index: usize,
    pub margin: f64,
    pub normal: Vector<D>,
}

pub(super) type Planes<D> = ArrayVec<Plane<D>, MOST_PLANES>;

/// The sum of the margins that are positive.
pub(super) fn violation(margins: impl IntoIterator<Item = f64>) -> f64 {
    margins.into_iter().fold(0.0, |sum, margin| sum + larger(0.0, margin))
}

/// Whether a point with these margins meets every constraint, with room for rounding.
pub(super) fn is_feasible(margins: &[Margin]) -> bool {
    margins.iter().all(|margin| margin.value < 0.9 * CLEARANCE)
}

impl<'a> Tightened<'a> {
    pub fn new(constraints: Constraints, candidate: &Candidate, data: &'a Data) -> Self {
        Self { constraints, list: constraints.list(candidate, data), data }
    }

    fn margins_of(
        &self,
        list: &[Constraint],
        candidate: &Candidate,
        known: KnownStates,
    ) -> Option<Vec<Margin>> {
        let mut margins = self.constraints.margins(list, candidate, self.data, known)?;
        margins.iter_mut().for_each(|margin| margin.value += CLEARANCE);
        Some(margins)
    }

    pub fn margins(&self, candidate: &Candidate, known: &KnownStates) -> Option<Vec<Margin>> {
        if self.list.is_empty() {
            Some(Vec::new())
        } else {
            self.margins_of(&self.list, candidate, known.clone())
        }
    }

    /// The nearest constraints at the point of `tangent`, where they have these margins.
    pub fn planes<D: Dim>(&self, tangent: &Tangent<D>, margins: &[Margin]) -> Planes<D>
    where
        DefaultAllocator: Allocates<D>,
    {
        let mut near: Vec<usize> = (0..margins.len()).filter(|&index| margins[index].value > NEAR).collect();
        if near.is_empty() {
            return Planes::new();
        }
        sort(&mut near, |&index| -margins[index].value);
        near.truncate(MOST_PLANES);
        let list: Vec<Constraint> = near.iter().map(|&index| margins[index].nearby).collect();
        let plane =
            |&index: &usize| Plane { index, margin: margins[index].value, normal: zeros(tangent.size()) };
        let mut planes: Planes<D> = near.iter().map(plane).collect();
        for axis in 0..tangent.space.axes.len() {
            let step = if tangent.bounds(axis).up < NUDGE { -NUDGE } else { NUDGE };
            let nudged = tangent.space.nudged(tangent.candidate, axis, step);
            let moved = self.margins_of(&list, &nudged, KnownStates::new()).unwrap_or_default();
            for (plane, margin) in planes.iter_mut().zip(moved) {
                plane.normal[axis] = (margin.value - plane.margin) / step;
            }
        }
        planes
    }
}

/// Turns `step`, the best one with no constraints, into the best one with `planes`. `solve` applies the inverse of the
/// curvature. Returns the sum of the normals times their Lagrange multipliers, which is to be added to the gradient.
/// This is Hildreth's ascent of the dual problem, in which the `penalty` bounds each multiplier.
pub(super) fn constrain<D: Dim>(
    step: &mut Vector<D>,
    planes: &[Plane<D>],
    penalty: f64,
    solve: impl Fn(&Vector<D>) -> Vector<D>,
) -> Vector<D>
where
    DefaultAllocator: Allocates<D>,
{
    let mut force = zeros(step.shape_generic().0);
    if planes.is_empty() {
        return force;
    }
    let responses: ArrayVec<Vector<D>, MOST_PLANES> =
        planes.iter().map(|plane| solve(&plane.normal)).collect();
    let mut multipliers = [0.0; MOST_PLANES];
    for _ in 0..MOST_SWEEPS {
        let mut largest_change: f64 = 0.0;
        for ((plane, response), multiplier) in planes.iter().zip(&responses).zip(&mut multipliers) {
            let compliance = plane.normal.dot(response);
            if compliance > 0.0 {
                let margin = plane.margin + plane.normal.dot(step);
                let next = (*multiplier + margin / compliance).clamp(0.0, 0.5 * penalty);
                add_scaled(step.as_mut_slice(), response.as_slice(), *multiplier - next);
                largest_change = larger(largest_change, (next - *multiplier).abs() * compliance);
                *multiplier = next;
            }
        }
        if largest_change < SWEEP_TOLERANCE {
            break;
        }
    }
    for (plane, multiplier) in planes.iter().zip(multipliers) {
        add_scaled(force.as_mut_slice(), plane.normal.as_slice(), multiplier);
    }
    force
}
