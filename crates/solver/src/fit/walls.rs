//! Steps along the walls of [`Admission`](super::admission::Admission).
//!
//! A descent lowers χ² plus a price times the sum of the margins that are positive, which has the constrained
//! minimum as its own once the price is high enough. Each step solves that problem with the nearest walls
//! taken as planes (Fletcher's Sℓ₁QP).

use alloc::vec::Vec;

use arrayvec::ArrayVec;

pub(super) use super::admission::Margin;
use super::admission::{Admission, Known, Wall};
use super::space::Space;
use super::tangent::Tangent;
use super::{Data, Vector};
use crate::Model;
use crate::numerics::{larger, sort};

/// A descent aims this far inside each wall, so that where it stops is admitted.
const CLEARANCE: f64 = 2e-6;
/// Walls are taken into a step from this margin on, the nearest first.
const NEAR: f64 = -0.15;
const MOST_PLANES: usize = 5;
/// The step of a forward difference.
const NUDGE: f64 = 1e-5;

pub(super) struct Walls<'a> {
    admission: Admission,
    all: Vec<Wall>,
    data: &'a Data,
}

/// A wall as seen from one point.
#[derive(Clone, Copy)]
pub(super) struct Plane {
    /// Its place among all the walls.
    pub index: usize,
    pub margin: f64,
    pub normal: Vector,
}

pub(super) type Planes = ArrayVec<Plane, MOST_PLANES>;

/// The sum of the margins that are positive.
pub(super) fn trespass(margins: impl IntoIterator<Item = f64>) -> f64 {
    margins.into_iter().fold(0.0, |sum, margin| sum + larger(0.0, margin))
}

/// Whether a point with these margins is inside every wall, with room for rounding.
pub(super) fn is_inside(margins: &[Margin]) -> bool {
    margins.iter().all(|margin| margin.value < 0.9 * CLEARANCE)
}

impl<'a> Walls<'a> {
    pub fn new(admission: Admission, model: &Model, data: &'a Data) -> Self {
        Self { admission, all: admission.walls(model.theory, data), data }
    }

    fn some(&self, walls: &[Wall], model: &Model, known: Known) -> Option<Vec<Margin>> {
        let mut margins = self.admission.margins(walls, model, self.data, known)?;
        margins.iter_mut().for_each(|margin| margin.value += CLEARANCE);
        Some(margins)
    }

    pub fn margins(&self, model: &Model, known: &Known) -> Option<Vec<Margin>> {
        if self.all.is_empty() { Some(Vec::new()) } else { self.some(&self.all, model, known.clone()) }
    }

    /// The nearest walls at `model`, where they have these margins.
    pub fn planes(&self, space: &Space, tangent: &Tangent, model: &Model, margins: &[Margin]) -> Planes {
        let mut near: Vec<usize> = (0..margins.len()).filter(|&index| margins[index].value > NEAR).collect();
        if near.is_empty() {
            return Planes::new();
        }
        sort(&mut near, |&index| -margins[index].value);
        near.truncate(MOST_PLANES);
        let walls: Vec<Wall> = near.iter().map(|&index| margins[index].nearby).collect();
        let plane = |&index: &usize| Plane { index, margin: margins[index].value, normal: Vector::zeros() };
        let mut planes: Planes = near.iter().map(plane).collect();
        for axis in 0..space.axes.len() {
            let step = if tangent.bounds[axis][1] < NUDGE { -NUDGE } else { NUDGE };
            let nudged = Model { values: space.nudged(&model.values, axis, step), ..*model };
            for (plane, margin) in
                planes.iter_mut().zip(self.some(&walls, &nudged, Known::new()).unwrap_or_default())
            {
                plane.normal[axis] = (margin.value - plane.margin) / step;
            }
        }
        planes
    }
}

/// Bends `step`, the best one with no walls, to heed `planes`. `solve` applies the inverse of the curvature.
/// Returns the push of the walls, to be added to the gradient. This is Hildreth's ascent of the dual problem, in
/// which no wall pushes harder than `price`.
pub(super) fn deflect(
    step: &mut Vector,
    planes: &[Plane],
    price: f64,
    solve: impl Fn(&Vector) -> Vector,
) -> Vector {
    if planes.is_empty() {
        return Vector::zeros();
    }
    let responses: ArrayVec<Vector, MOST_PLANES> = planes.iter().map(|plane| solve(&plane.normal)).collect();
    let mut pushes = [0.0; MOST_PLANES];
    for _ in 0..200 {
        let mut moved: f64 = 0.0;
        for ((plane, response), push) in planes.iter().zip(&responses).zip(&mut pushes) {
            let give = plane.normal.dot(response);
            if give > 0.0 {
                let next = (*push + (plane.margin + plane.normal.dot(step)) / give).clamp(0.0, 0.5 * price);
                *step -= response * (next - *push);
                moved = larger(moved, (next - *push).abs() * give);
                *push = next;
            }
        }
        if moved < 1e-3 * CLEARANCE {
            break;
        }
    }
    planes.iter().zip(pushes).fold(Vector::zeros(), |sum, (plane, push)| sum + plane.normal * push)
}
