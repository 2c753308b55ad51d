//! The singular value decomposition of a fit's Jacobian.

use alloc::vec::Vec;

use nalgebra::{DMatrix, DVector};

use super::Data;
use super::space::Space;
use crate::error::{Error, Result};
use crate::numerics::sort;

/// A singular value below this share of the largest is zero to the accuracy of the derivatives.
const RANK_TOLERANCE: f64 = 1e-8;
/// A variable takes part in a degeneracy if this much of it lies in the null space.
const INVOLVED: f64 = 1e-3;
const ITERATIONS_PER_AXIS: usize = 120;

/// The triangular factor of the Jacobian at the origin of `space`, by Givens rotations row by row. Forming JᵀJ would
/// square the condition number and hide the smallest singular values.
pub(super) fn triangular_factor(space: &Space, data: &Data) -> Result<DMatrix<f64>> {
    let count = space.axes.len();
    let mut factor = DMatrix::zeros(count, count);
    for mut row in space.residual_slopes(data)? {
        for pivot in 0..count {
            let length = libm::hypot(factor[(pivot, pivot)], row[pivot]);
            if length > 0.0 {
                let (cos, sin) = (factor[(pivot, pivot)] / length, row[pivot] / length);
                for axis in pivot..count {
                    let above = factor[(pivot, axis)];
                    (factor[(pivot, axis)], row[axis]) =
                        (cos * above + sin * row[axis], cos * row[axis] - sin * above);
                }
            }
        }
    }
    if factor.sum().is_finite() { Ok(factor) } else { Err(Error::NoFit) }
}

/// A singular value, with its right singular vector.
#[derive(Clone)]
pub(super) struct Singular {
    pub value: f64,
    pub direction: DVector<f64>,
}

pub(super) struct Decomposition {
    /// By falling value.
    pub singular: Vec<Singular>,
}

impl Decomposition {
    /// Of the columns of `factor` that are listed in `axes`. The directions are 0 along the other axes.
    pub fn new(factor: &DMatrix<f64>, axes: &[usize]) -> Result<Self> {
        let mut singular = Vec::new();
        if axes.is_empty() {
            return Ok(Self { singular });
        }
        let (columns, iterations) = (factor.select_columns(axes), ITERATIONS_PER_AXIS * factor.nrows());
        let svd = nalgebra::SVD::try_new_unordered(columns, false, true, f64::EPSILON, iterations)
            .ok_or(Error::NoFit)?;
        let (directions, floor) = (svd.v_t.ok_or(Error::NoFit)?, svd.singular_values.max() * RANK_TOLERANCE);
        for (index, &value) in svd.singular_values.iter().enumerate() {
            let mut direction = DVector::zeros(factor.ncols());
            for (column, &axis) in axes.iter().enumerate() {
                direction[axis] = directions[(index, column)];
            }
            singular.push(Singular { value, direction });
        }
        sort(&mut singular, |each| -each.value);
        singular.iter_mut().filter(|each| each.value <= floor).for_each(|each| each.value = 0.0);
        Ok(Self { singular })
    }

    /// The directions that the data determine.
    pub fn determined(&self) -> impl Iterator<Item = &Singular> {
        self.singular.iter().filter(|each| each.value > 0.0)
    }

    pub fn is_degenerate(&self, axis: usize) -> bool {
        let null = self.singular.iter().filter(|each| each.value == 0.0);
        null.map(|each| each.direction[axis] * each.direction[axis]).sum::<f64>() > INVOLVED * INVOLVED
    }

    pub fn covariance(&self, one: usize, other: usize) -> f64 {
        self.determined()
            .map(|each| each.direction[one] * each.direction[other] / (each.value * each.value))
            .sum()
    }
}
