//! LDLᵀ of a small positive definite matrix. nalgebra has only forms that take square roots, which are slow in
//! `no_std` wasm, or that pivot.

use nalgebra::{DefaultAllocator, Dim};

use super::size::{Allocates, Matrix, Vector, add_scaled, zeros};

/// The factors.
pub struct Factors<D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    /// L, under the diagonal.
    lower: Matrix<D>,
    /// 1/D.
    inverses: Vector<D>,
}

impl<D: Dim> Factors<D>
where
    DefaultAllocator: Allocates<D>,
{
    /// `None` unless the matrix is positive definite.
    pub fn new(mut matrix: Matrix<D>) -> Option<Self> {
        let size = matrix.shape_generic().0;
        let (count, mut inverses, mut column) = (size.value(), zeros(size), zeros(size));
        let entries = matrix.as_mut_slice();
        for at in 0..count {
            column.as_mut_slice().copy_from_slice(&entries[at * count..][..count]);
            inverses[at] = (column[at] > 0.0).then(|| 1.0 / column[at])?;
            for next in at + 1..count {
                let share = column[next] * inverses[at];
                // Whole columns, though half would do: a fixed loop is unrolled.
                add_scaled(&mut entries[next * count..][..count], column.as_slice(), -share);
                entries[at * count + next] = share;
            }
        }
        Some(Self { lower: matrix, inverses })
    }

    pub fn solve(&self, mut values: Vector<D>) -> Vector<D> {
        let count = values.len();
        for at in 0..count {
            for next in at + 1..count {
                values[next] -= self.lower[(next, at)] * values[at];
            }
            values[at] *= self.inverses[at];
        }
        for at in (0..count).rev() {
            for before in 0..at {
                values[before] -= self.lower[(at, before)] * values[at];
            }
        }
        values
    }
}
