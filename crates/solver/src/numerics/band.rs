//! Gaussian elimination with partial pivoting in a band matrix, real or complex. nalgebra has no band storage.

use alloc::vec::Vec;

use nalgebra::ComplexField;

/// A square matrix whose entries lie within `half` of the diagonal.
#[derive(Clone, Debug)]
pub struct Band<T> {
    half: usize,
    /// Each row from `half` left of the diagonal to twice that right of it, which leaves room for row swaps.
    entries: Vec<T>,
    pivots: Vec<usize>,
}

impl<T: ComplexField<RealField = f64> + Copy> Band<T> {
    pub fn zeros(size: usize, half: usize) -> Self {
        let half = half.min(size - 1);
        Self { half, entries: alloc::vec![T::zero(); size * (3 * half + 1)], pivots: alloc::vec![0; size] }
    }

    pub fn clear(&mut self) {
        self.entries.fill(T::zero());
    }

    fn index(&self, row: usize, column: usize) -> usize {
        row * 3 * self.half + self.half + column
    }

    pub fn add(&mut self, row: usize, column: usize, value: T) {
        let index = self.index(row, column);
        self.entries[index] += value;
    }

    /// The last row that column `at` reaches, and the number of entries right of the diagonal in row `at`.
    fn reach(&self, at: usize) -> (usize, usize) {
        let last = self.pivots.len() - 1;
        (last.min(at + self.half), (last - at).min(2 * self.half))
    }

    /// Replaces it by its factors. If it is singular, solutions are not finite.
    pub fn factor(&mut self) {
        for at in 0..self.pivots.len() {
            let ((last, count), diagonal) = (self.reach(at), self.index(at, at));
            let size = |row: usize| self.entries[self.index(row, at)].norm1();
            let pivot = (at + 1..=last).fold(at, |best, row| if size(row) > size(best) { row } else { best });
            self.pivots[at] = pivot;
            if pivot != at {
                let other = self.index(pivot, at);
                let (above, below) = self.entries.split_at_mut(other);
                above[diagonal..=diagonal + count].swap_with_slice(&mut below[..=count]);
            }
            // In two steps, since the square of a complex pivot could underflow.
            let scale = 1.0 / self.entries[diagonal].norm1();
            let inverse = (T::one() / self.entries[diagonal].scale(scale)).scale(scale);
            self.entries[diagonal] = inverse;
            for row in at + 1..=last {
                let first = self.index(row, at);
                let (above, below) = self.entries.split_at_mut(first);
                // What couples the two halves of a ring dies away along it, and subnormal numbers are slow.
                let share = Some(below[0] * inverse).filter(|share| share.norm1() > 1e-200);
                below[0] = share.unwrap_or(T::zero());
                let Some(share) = share else { continue };
                for (entry, &from) in below[1..=count].iter_mut().zip(&above[diagonal + 1..]) {
                    *entry -= share * from;
                }
            }
        }
    }

    /// Replaces a right-hand side by its solution. It has to be factored.
    pub fn solve(&self, values: &mut [T]) {
        for (at, &pivot) in self.pivots.iter().enumerate() {
            values.swap(at, pivot);
            let value = values[at];
            for (entry, row) in values[at + 1..=self.reach(at).0].iter_mut().zip(at + 1..) {
                *entry -= self.entries[self.index(row, at)] * value;
            }
        }
        for at in (0..self.pivots.len()).rev() {
            let row = &self.entries[self.index(at, at)..][..=self.reach(at).1];
            let known = row[1..].iter().zip(&values[at + 1..]);
            values[at] = known.fold(values[at], |sum, (&entry, &value)| sum - entry * value) * row[0];
        }
    }
}
