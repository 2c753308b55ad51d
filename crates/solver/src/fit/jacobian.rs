//! The derivatives of the predictions along the coordinates of a fit.
//!
//! Each row's [slopes](super::slopes) are with respect to the nine coefficients of its group's law. Only the short map
//! from the coordinates to those coefficients is differenced, once for all the rows of a group.

use alloc::vec;
use alloc::vec::Vec;

use nalgebra::{DVector, DefaultAllocator, Dim, Dyn};

use super::Data;
use super::candidate::{Candidate, Variable};
use super::family::Family;
use super::predict::Solution;
use super::slopes::differentiate;
use super::space::Space;
use crate::law::{COEFFICIENTS, Coefficients, Network, Quadratic};
use crate::numerics::size::{Allocates, Matrix, Vector, add_scaled, zeros};
use crate::{Error, Model, Result, Theory};

/// Half the distance between the two parameter sets of a central difference, in a fit's coordinates.
const NUDGE: f64 = 1e-5;

/// The derivatives of the coefficients along one axis, for a group with this `width`.
#[inline(always)]
fn coefficient_slopes<F: Family>(space: &Space, axis: usize, model: &Model, width: f64) -> Coefficients {
    let at = |step| F::new(model, &space.nudged_values(&model.values, axis, step), width).coefficients();
    (at(NUDGE) - at(-NUDGE)) * (0.5 / NUDGE)
}

/// JᵀJ and Jᵀr, where J is the Jacobian of the residuals r. They are half the curvature and half the gradient of χ².
pub(super) struct NormalEquations<D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    pub curvature: Matrix<D>,
    pub gradient: Vector<D>,
}

pub(super) struct Jacobian<D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    size: D,
    pub rows: Vec<Vector<D>>,
    by_coefficient: Vec<Coefficients>,
}

impl<D: Dim> Jacobian<D>
where
    DefaultAllocator: Allocates<D>,
{
    pub fn new(size: D, data: &Data) -> Self {
        let by_coefficient = vec![Coefficients::default(); data.rows.len()];
        Self { size, rows: vec![zeros(size); data.residual_count()], by_coefficient }
    }

    /// Fills the rows with the derivatives of the predictions. `solution` is that of `candidate`.
    fn differentiate(
        &mut self,
        space: &Space,
        candidate: &Candidate,
        data: &Data,
        solution: &Solution,
    ) -> Option<()> {
        if let Some(wafers) = data.wafers_for(candidate) {
            let mut write = |row: usize, slopes: &[f64]| {
                self.rows[row].as_mut_slice()[..slopes.len()].copy_from_slice(slopes)
            };
            return wafers.differentiate(data, space, candidate, solution, NUDGE, &mut write);
        }
        differentiate(candidate, data, solution, &mut self.by_coefficient);
        let model = &candidate.model;
        for group in &data.groups {
            let width = group.key.width.unwrap_or(model.base.width);
            // The derivatives of each coefficient along the axes.
            let mut chain: [Vector<D>; COEFFICIENTS] = core::array::from_fn(|_| zeros(self.size));
            for (index, axis) in space.axes.iter().enumerate() {
                if let Variable::Term { .. } = axis.variable {
                    continue;
                }
                let slopes = match model.theory {
                    Theory::Exact => coefficient_slopes::<Network>(space, index, model, width),
                    _ => coefficient_slopes::<Quadratic>(space, index, model, width),
                };
                for (coefficient, &slope) in chain.iter_mut().zip(slopes.as_slice()) {
                    coefficient[index] = slope;
                }
            }
            for &row in &group.rows {
                let mut sum = zeros(self.size);
                for (coefficient, &slope) in chain.iter().zip(self.by_coefficient[row].as_slice()) {
                    add_scaled(sum.as_mut_slice(), coefficient.as_slice(), slope);
                }
                self.rows[row] = sum;
            }
        }
        Some(())
    }

    /// Fills the rows with the derivatives of the residuals. `None` if they are not finite.
    pub fn linearise(
        &mut self,
        space: &Space,
        candidate: &Candidate,
        data: &Data,
        solution: &Solution,
    ) -> Option<NormalEquations<D>> {
        self.differentiate(space, candidate, data, solution)?;
        let count = self.size.value();
        let (mut curvature, mut gradient) = (Matrix::zeros_generic(self.size, self.size), zeros(self.size));
        for (index, slopes) in self.rows.iter_mut().enumerate() {
            *slopes *= weight(data, solution, index);
            let slopes = slopes.as_slice();
            add_scaled(gradient.as_mut_slice(), slopes, solution.residuals[index]);
            for axis in 0..count {
                // The lower half, from an even row on, which keeps the pairs of SIMD lanes together.
                let (column, first) = (&mut curvature.as_mut_slice()[axis * count..][..count], axis & !1);
                add_scaled(&mut column[first..], &slopes[first..], slopes[axis]);
            }
        }
        curvature.fill_upper_triangle_with_lower_triangle();
        (curvature.trace() + gradient.sum()).is_finite().then_some(NormalEquations { curvature, gradient })
    }
}

/// The derivative of a residual with respect to its prediction. A nuisance parameter is its own residual.
#[inline(always)]
fn weight(data: &Data, solution: &Solution, index: usize) -> f64 {
    data.rows.get(index).map_or(1.0, |row| row.weight(solution.values[index]))
}

/// The prediction for one row, with its derivatives along the axes.
pub(super) struct Prediction {
    pub value: f64,
    pub slopes: DVector<f64>,
}

impl Space {
    fn at_origin(&self, data: &Data) -> Result<(Solution, Vec<DVector<f64>>)> {
        let candidate = self.origin();
        let (solution, mut jacobian) = (data.solve(&candidate)?, Jacobian::new(Dyn(self.axes.len()), data));
        jacobian.differentiate(self, &candidate, data, &solution).ok_or(Error::NoFit)?;
        Ok((solution, jacobian.rows))
    }

    /// The prediction for each row at the origin.
    pub(super) fn predictions(&self, data: &Data) -> Result<Vec<Prediction>> {
        let (solution, slopes) = self.at_origin(data)?;
        Ok(solution
            .values
            .into_iter()
            .zip(slopes)
            .map(|(value, slopes)| Prediction { value, slopes })
            .collect())
    }

    /// The derivatives of each residual at the origin.
    pub(super) fn residual_slopes(&self, data: &Data) -> Result<Vec<DVector<f64>>> {
        let (solution, slopes) = self.at_origin(data)?;
        Ok(slopes
            .into_iter()
            .enumerate()
            .map(|(index, slopes)| slopes * weight(data, &solution, index))
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::Observable;
    use crate::fit::bounds::Bounds;
    use crate::{Repulsion, Step, Surface};

    #[test]
    fn they_are_those_of_the_predictions() {
        let step = |from_below, from_above, across| Step { from_below, from_above, across };
        let repulsion = Repulsion { offset: 2e-6, ..Surface::GAN.repulsion };
        let gentle = Surface { a: step(9.0, 0.05, 0.2), b: step(0.7, 0.02, 1.5), repulsion, ..Surface::GAN };
        // Evaporation within a terrace, and a potential far from linear.
        let repulsion = Repulsion { length: 4e-8, offset: 0.9, balance: 0.4 };
        let harsh = Surface { lifetime: 1e-7, equilibrium_density: 1e9, repulsion, ..gentle };
        let theories =
            [Theory::Exact, Theory::Simplified, Theory::Diffusion, Theory::Attachment, Theory::Mixed];
        for (theory, surface) in
            theories.map(|theory| (theory, gentle)).into_iter().chain([(Theory::Exact, harsh)])
        {
            // More conditions than one batch holds.
            let mut rows: Vec<_> =
                (-3..12).map(|step| Observable::Steady { growth: 5e-4 * f64::from(step) }).collect();
            for (from, to) in [(-0.001, 0.0), (0.0, 0.0127), (0.0127, -0.0005)] {
                rows.extend([0.8, 0.5, 0.2].map(|level| Observable::Time { from, to, level }));
                rows.extend([-5.0, 3.0, 40.0, 41.0, 900.0, 1e9].map(|time| Observable::Trace {
                    from,
                    to,
                    time,
                }));
            }
            let (model, data) =
                (Model::new(theory, surface).unwrap(), Data::queries(&rows, Some(5e-8)).unwrap());
            let space = Space::around(&model.into(), &Bounds::open(&model.into()), true);
            let found = space.predictions(&data).unwrap();
            for axis in (0..space.axes.len()).filter(|&axis| space.axes[axis].origin.abs() != 1.0) {
                let at = |step: f64| {
                    let coordinate =
                        |index: usize| space.axes[index].origin + if index == axis { step } else { 0.0 };
                    data.solve(&space.candidate(coordinate)).unwrap().values
                };
                for (row, (above, below)) in at(1e-4).into_iter().zip(at(-1e-4)).enumerate() {
                    let (Prediction { value, slopes }, expected) = (&found[row], (above - below) / 2e-4);
                    // A slope is integrated by the 7-point rule, where its value has 15.
                    assert!(
                        (slopes[axis] - expected).abs() < 1e-4 * (expected.abs() + 0.1 * value),
                        "{theory:?}, {:?}, {:?}: {} against {expected}",
                        space.axes[axis].variable,
                        rows[row],
                        slopes[axis]
                    );
                }
            }
        }
    }
}
