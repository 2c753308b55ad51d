//! LDLᵀ of a small positive definite matrix. nalgebra has only forms that take square roots, which are slow in
//! `no_std` wasm, or that pivot.

/// The factors.
pub struct Factors<const N: usize> {
    /// Under the diagonal, each column of L.
    columns: [[f64; N]; N],
    /// 1/D.
    inverses: [f64; N],
}

impl<const N: usize> Factors<N> {
    /// `None` unless the matrix is positive definite.
    pub fn new(mut columns: [[f64; N]; N]) -> Option<Self> {
        let mut inverses = [0.0; N];
        for at in 0..N {
            let column = columns[at];
            inverses[at] = (column[at] > 0.0).then(|| 1.0 / column[at])?;
            columns[at] = [0.0; N];
            for next in at + 1..N {
                let share = column[next] * inverses[at];
                // Whole columns, though half would do: a fixed loop is unrolled.
                columns[next].iter_mut().zip(column).for_each(|(entry, from)| *entry -= share * from);
                columns[at][next] = share;
            }
        }
        Some(Self { columns, inverses })
    }

    pub fn solve(&self, mut values: [f64; N]) -> [f64; N] {
        for at in 0..N {
            for next in at + 1..N {
                values[next] -= self.columns[at][next] * values[at];
            }
            values[at] *= self.inverses[at];
        }
        for at in (0..N).rev() {
            for before in 0..at {
                values[before] -= self.columns[before][at] * values[at];
            }
        }
        values
    }
}
