//! LDLᵀ of a positive definite matrix whose rows are stored from their first entry that is not zero. The factors stay within
//! that envelope, so a diagonal matrix with a few full rows at its end costs time in proportion to its size. The sparse solvers
//! that were found need `std`.

use alloc::vec::Vec;

#[derive(Default)]
pub struct Envelope {
    /// For each row, its first column, and the place in `entries` at which its column 0 would be.
    rows: Vec<(usize, usize)>,
    entries: Vec<f64>,
}

impl Envelope {
    /// Becomes the identity, with room in each row from the given column to the diagonal.
    pub fn reset(&mut self, first_columns: impl Iterator<Item = usize>) {
        self.rows.clear();
        self.entries.clear();
        for (row, first) in first_columns.enumerate() {
            self.rows.push((first, self.entries.len() - first));
            self.entries.resize(self.entries.len() + row - first, 0.0);
            self.entries.push(1.0);
        }
    }

    #[inline(always)]
    fn at(&self, row: usize, column: usize) -> f64 {
        self.entries[self.rows[row].1 + column]
    }

    /// Adds to an entry on or under the diagonal.
    #[inline(always)]
    pub fn add(&mut self, row: usize, column: usize, term: f64) {
        self.entries[self.rows[row].1 + column] += term;
    }

    /// Replaces the matrix by its factors. `None` unless it is positive definite.
    pub fn factorise(&mut self) -> Option<()> {
        for row in 0..self.rows.len() {
            let (first, origin) = self.rows[row];
            // The row first holds L D, and then L.
            for column in first..row {
                for inner in first.max(self.rows[column].0)..column {
                    self.entries[origin + column] -= self.at(row, inner) * self.at(column, inner);
                }
            }
            for column in first..row {
                let (product, pivot) = (self.at(row, column), self.at(column, column));
                self.entries[origin + column] = product / pivot;
                self.entries[origin + row] -= product * product / pivot;
            }
            Some(self.at(row, row)).filter(|pivot| *pivot > 0.0 && pivot.is_finite())?;
        }
        Some(())
    }

    /// From the factors.
    pub fn log_determinant(&self) -> f64 {
        (0..self.rows.len()).map(|row| libm::log(self.at(row, row))).sum()
    }

    /// With the factors, replaces a right side by the solution.
    pub fn solve(&self, values: &mut [f64]) {
        for (row, &(first, _)) in self.rows.iter().enumerate() {
            for column in first..row {
                values[row] -= self.at(row, column) * values[column];
            }
        }
        for (row, value) in values.iter_mut().enumerate() {
            *value /= self.at(row, row);
        }
        for (row, &(first, _)) in self.rows.iter().enumerate().rev() {
            for column in first..row {
                values[column] -= self.at(row, column) * values[row];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn it_agrees_with_a_dense_solver() {
        let firsts = [0, 0, 2, 0, 4, 4, 0];
        let (mut sparse, mut dense) = (Envelope::default(), DMatrix::<f64>::identity(7, 7));
        sparse.reset(firsts.into_iter());
        for (row, first) in firsts.into_iter().enumerate() {
            for column in first..=row {
                let term = if column == row { 5.0 } else { libm::sin((3 * row + column) as f64) };
                sparse.add(row, column, term);
                dense[(row, column)] += term;
                dense[(column, row)] = dense[(row, column)];
            }
        }
        let right_side = DVector::from_fn(7, |row, _| 1.0 + row as f64);
        let mut solution = right_side.clone();
        sparse.factorise().unwrap();
        sparse.solve(solution.as_mut_slice());
        assert!((&dense * solution - right_side).norm() < 1e-13);
        assert!((sparse.log_determinant() - libm::log(dense.determinant())).abs() < 1e-13);
    }
}
