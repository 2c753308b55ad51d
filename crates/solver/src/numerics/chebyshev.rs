//! Chebyshev interpolation on [−1, 1], for integrals that are wanted at every point of a panel.

use core::ops::{Add, Mul, Sub};

pub const POINTS: usize = 12;

/// The zeros of T₁₂, rising. They leave out the ends, where an integrand may be undefined.
pub const NODES: [f64; POINTS] = {
    let [a, b, c] = [0.991_444_861_373_810_4, 0.923_879_532_511_286_7, 0.793_353_340_291_235_2];
    let [d, e, f] = [0.608_761_429_008_720_7, 0.382_683_432_365_089_84, 0.130_526_192_220_051_7];
    [-a, -b, -c, -d, -e, -f, f, e, d, c, b, a]
};

/// Tₖ at each node.
const BASIS: [[f64; POINTS]; POINTS] = {
    let mut basis = [[1.0; POINTS]; POINTS];
    basis[1] = NODES;
    let mut index = 2 * POINTS;
    while index < POINTS * POINTS {
        let (order, node) = (index / POINTS, index % POINTS);
        basis[order][node] = 2.0 * NODES[node] * basis[order - 1][node] - basis[order - 2][node];
        index += 1;
    }
    basis
};

/// A number or a vector.
pub trait Linear: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self> {}
impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Linear for T {}

/// Σ cₖTₖ(x).
#[derive(Clone, Copy, Debug)]
pub struct Series<T>([T; POINTS + 1]);

impl<T: Linear> Series<T> {
    /// The polynomial through `values` at [`NODES`].
    pub fn through(values: &[T; POINTS]) -> Self {
        const HALF: usize = POINTS / 2;
        // An even term sees the sums of mirrored values, and an odd one their differences.
        let (mut folded, zero) = ([[values[0]; HALF]; 2], values[0] * 0.0);
        for node in 0..HALF {
            let (one, other) = (values[node], values[POINTS - 1 - node]);
            (folded[0][node], folded[1][node]) = (one + other, one - other);
        }
        let mut terms = [zero; POINTS + 1];
        for (order, (term, basis)) in terms.iter_mut().zip(&BASIS).enumerate() {
            let sum = folded[order % 2].iter().zip(basis).fold(zero, |sum, (&v, &b)| sum + v * b);
            *term = sum * (2.0 / POINTS as f64);
        }
        terms[0] = terms[0] * 0.5;
        Self(terms)
    }

    /// `scale` times the integral from −1.
    pub fn integral(&self, scale: f64) -> Self {
        let zero = self.0[0] * 0.0;
        let mut terms = [zero; POINTS + 1];
        for order in 1..=POINTS {
            let before = self.0[order - 1] * if order == 1 { 2.0 } else { 1.0 };
            let after = self.0.get(order + 1).copied().unwrap_or(zero);
            terms[order] = (before - after) * (0.5 * scale / order as f64);
            terms[0] = terms[0] + terms[order] * if order % 2 == 1 { 1.0 } else { -1.0 };
        }
        Self(terms)
    }

    /// By Clenshaw's recurrence, for the even and the odd terms side by side.
    #[inline(always)]
    pub fn at(&self, x: f64) -> T {
        let (zero, second) = (self.0[0] * 0.0, 2.0 * x * x - 1.0);
        let step = |(next, after): (T, T), term: T| (next * (2.0 * second) + (term - after), next);
        let (mut even, mut odd) = ((zero, zero), (zero, zero));
        for pair in (0..POINTS / 2).rev() {
            (even, odd) = (step(even, self.0[2 * pair + 2]), step(odd, self.0[2 * pair + 1]));
        }
        even.0 * second + (self.0[0] - even.1) + (odd.0 - odd.1) * x
    }
}

impl Series<f64> {
    /// The size of the last two terms of an interpolant, which estimates its error.
    pub fn tail(&self) -> f64 {
        self.0[POINTS - 1].abs() + self.0[POINTS - 2].abs()
    }
}
