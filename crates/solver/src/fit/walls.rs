//! Steps along the walls of [`Admission`](super::admission::Admission).
//!
//! A descent lowers χ² plus a price times the sum of the margins that are positive, which has the constrained
//! minimum as its own once the price is high enough. Each step solves that problem with the nearest walls
//! taken as planes (Fletcher's Sℓ₁QP).

use alloc::vec::Vec;

use arrayvec::ArrayVec;

use super::admission::{Admission, Wall};
use super::space::Space;
use super::{Data, Vector};
use crate::Model;
use crate::numerics::sort;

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
    margins.into_iter().fold(0.0, |sum, margin| sum + margin.max(0.0))
}

/// Whether a point with these margins is inside every wall, with room for rounding.
pub(super) fn is_inside(margins: &[f64]) -> bool {
    margins.iter().all(|&margin| margin < 0.9 * CLEARANCE)
}

impl<'a> Walls<'a> {
    pub fn new(admission: Admission, model: &Model, data: &'a Data) -> Self {
        Self { admission, all: admission.walls(model.theory, data), data }
    }

    fn some(&self, walls: &[Wall], model: &Model) -> Option<Vec<f64>> {
        let mut margins = self.admission.margins(walls, model, self.data)?;
        margins.iter_mut().for_each(|margin| *margin += CLEARANCE);
        Some(margins)
    }

    pub fn margins(&self, model: &Model) -> Option<Vec<f64>> {
        self.some(&self.all, model)
    }

    /// The nearest walls at `x`, where they have these margins.
    pub fn planes(&self, space: &Space, x: &Vector, margins: &[f64]) -> Planes {
        let mut near: Vec<usize> = (0..margins.len()).filter(|&index| margins[index] > NEAR).collect();
        if near.is_empty() {
            return Planes::new();
        }
        sort(&mut near, |&index| -margins[index]);
        near.truncate(MOST_PLANES);
        let walls: Vec<Wall> = near.iter().map(|&index| self.all[index]).collect();
        let plane = |&index: &usize| Plane { index, margin: margins[index], normal: Vector::zeros() };
        let mut planes: Planes = near.iter().map(plane).collect();
        for axis in 0..space.axes.len() {
            let (mut nudged, step) = (*x, if x[axis] + NUDGE > space.high[axis] { -NUDGE } else { NUDGE });
            nudged[axis] += step;
            for (plane, margin) in
                planes.iter_mut().zip(self.some(&walls, &space.model(&nudged)).unwrap_or_default())
            {
                plane.normal[axis] = (margin - plane.margin) / step;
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
    let responses: ArrayVec<Vector, MOST_PLANES> = planes.iter().map(|plane| solve(&plane.normal)).collect();
    let mut pushes = [0.0; MOST_PLANES];
    for _ in 0..200 {
        let mut moved: f64 = 0.0;
        for ((plane, response), push) in planes.iter().zip(&responses).zip(&mut pushes) {
            let give = plane.normal.dot(response);
            if give > 0.0 {
                let next = (*push + (plane.margin + plane.normal.dot(step)) / give).clamp(0.0, 0.5 * price);
                *step -= response * (next - *push);
                moved = moved.max((next - *push).abs() * give);
                *push = next;
            }
        }
        if moved < 1e-3 * CLEARANCE {
            break;
        }
    }
    planes.iter().zip(pushes).fold(Vector::zeros(), |sum, (plane, push)| sum + plane.normal * push)
}
