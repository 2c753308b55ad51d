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
    /// Once it is factored: the entries of L and of U that are not zero, as a row or a column and a value, and where
    /// those of each pivot end. Most of a band is zeros.
    lower: Vec<(u32, T)>,
    upper: Vec<(u32, T)>,
    ends: Vec<(usize, usize)>,
}

impl<T: ComplexField<RealField = f64> + Copy> Band<T> {
    pub fn zeros(size: usize, half: usize) -> Self {
        let half = half.min(size - 1);
        let (entries, pivots) = (alloc::vec![T::zero(); size * (3 * half + 1)], alloc::vec![0; size]);
        Self { half, entries, pivots, lower: Vec::new(), upper: Vec::new(), ends: Vec::new() }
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
        _ = (self.lower.clear(), self.upper.clear(), self.ends.clear());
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
            let first = self.upper.len();
            // The furthest first: a solution has known those for longest, and need not wait for them.
            for column in (at + 1..=at + count).rev() {
                let entry = self.entries[diagonal + column - at];
                if entry != T::zero() {
                    self.upper.push((column as u32, entry));
                }
            }
            for row in at + 1..=last {
                let (start, share) = (self.index(row, 0), self.entries[self.index(row, at)] * inverse);
                // What couples the two halves of a ring dies away along it, and subnormal numbers are slow.
                if share.norm1() > 1e-200 {
                    self.lower.push((row as u32, share));
                    for &(column, entry) in &self.upper[first..] {
                        self.entries[start + column as usize] -= share * entry;
                    }
                }
            }
            self.ends.push((self.lower.len(), self.upper.len()));
        }
    }

    /// Replaces a right-hand side by its solution. It has to be factored.
    pub fn solve(&self, values: &mut [T]) {
        let mut first = 0;
        for (at, (&pivot, ends)) in self.pivots.iter().zip(&self.ends).enumerate() {
            values.swap(at, pivot);
            let value = values[at];
            self.lower[first..ends.0].iter().for_each(|&(row, share)| values[row as usize] -= share * value);
            first = ends.0;
        }
        for at in (0..self.pivots.len()).rev() {
            let known =
                &self.upper[at.checked_sub(1).map_or(0, |before| self.ends[before].1)..self.ends[at].1];
            let rest =
                known.iter().fold(values[at], |sum, &(column, entry)| sum - entry * values[column as usize]);
            values[at] = rest * self.entries[self.index(at, at)];
        }
    }
}
