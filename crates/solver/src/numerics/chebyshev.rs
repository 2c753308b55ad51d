//! Chebyshev interpolation on [−1, 1], for integrals that are wanted at every point of a panel.

pub const POINTS: usize = 12;

/// The zeros of T₁₂, rising. They leave out the ends, where an integrand may be undefined.
pub const NODES: [f64; POINTS] = {
    let [a, b, c] = [0.991_444_861_373_810_4, 0.923_879_532_511_286_7, 0.793_353_340_291_235_2];
    let [d, e, f] = [0.608_761_429_008_720_7, 0.382_683_432_365_089_84, 0.130_526_192_220_051_7];
    [-a, -b, -c, -d, -e, -f, f, e, d, c, b, a]
};

/// At each node, every Tₖ.
const BASIS: [[f64; POINTS]; POINTS] = {
    let (mut basis, mut index) = ([[1.0; POINTS]; POINTS], POINTS);
    while index < POINTS * POINTS {
        let (order, node) = (index / POINTS, index % POINTS);
        let (x, row) = (NODES[node], &mut basis[node]);
        row[order] = if order == 1 { x } else { 2.0 * x * row[order - 1] - row[order - 2] };
        index += 1;
    }
    basis
};

/// Σ cₖTₖ(x).
#[derive(Clone, Copy, Debug)]
pub struct Series([f64; POINTS + 1]);

/// For each node, the integral of the polynomial that is 1 there and 0 at the others, as a column of terms.
const INTEGRALS: [[f64; POINTS]; POINTS + 1] = {
    let (mut terms, mut index) = ([[0.0; POINTS]; POINTS + 1], 0);
    while index < POINTS * (POINTS + 1) {
        let (order, node) = (index / POINTS, index % POINTS);
        let mut values = [0.0; POINTS];
        values[node] = 1.0;
        terms[order][node] = Series::through(&values).integral(1.0).0[order];
        index += 1;
    }
    terms
};

/// What the value at each node adds to the integral from −1 to `x`. Many integrands can share these.
#[inline(always)]
pub fn weights(x: f64) -> [f64; POINTS] {
    const HALF: usize = POINTS / 2;
    // Past the constant, mirrored nodes have the same odd terms and opposite even ones.
    let (mut parts, mut basis) = ([[0.0; HALF]; 2], (x, 1.0));
    for (order, terms) in INTEGRALS.iter().enumerate().skip(1) {
        parts[order % 2].iter_mut().zip(terms).for_each(|(part, term)| *part += basis.0 * term);
        basis = (2.0 * x * basis.0 - basis.1, basis.0);
    }
    let (mut weights, [even, odd]) = (INTEGRALS[0], parts);
    for node in 0..HALF {
        weights[node] += odd[node] + even[node];
        weights[POINTS - 1 - node] += odd[node] - even[node];
    }
    weights
}

impl Series {
    /// The polynomial through `values` at [`NODES`].
    #[inline(always)]
    pub const fn through(values: &[f64; POINTS]) -> Self {
        let (mut terms, mut node) = ([0.0; POINTS + 1], 0);
        while node < POINTS / 2 {
            // An even term sees the sum of two mirrored values, and an odd one their difference.
            let (one, other, mut order) = (values[node], values[POINTS - 1 - node], 0);
            let folded = [(one + other) * (2.0 / POINTS as f64), (one - other) * (2.0 / POINTS as f64)];
            while order < POINTS {
                terms[order] += folded[order % 2] * BASIS[node][order];
                order += 1;
            }
            node += 1;
        }
        terms[0] *= 0.5;
        Self(terms)
    }

    /// `scale` times the integral from −1.
    #[inline(always)]
    pub const fn integral(&self, scale: f64) -> Self {
        let (mut terms, mut order) = ([0.0; POINTS + 1], 1);
        while order <= POINTS {
            let before = self.0[order - 1] * if order == 1 { 2.0 } else { 1.0 };
            let after = if order < POINTS { self.0[order + 1] } else { 0.0 };
            terms[order] = (before - after) * (0.5 / order as f64) * scale;
            terms[0] += if order % 2 == 1 { terms[order] } else { -terms[order] };
            order += 1;
        }
        Self(terms)
    }

    pub fn at(&self, x: f64) -> f64 {
        self.at_each([x])[0]
    }

    /// At 1, where every Tₖ is 1.
    pub fn at_end(&self) -> f64 {
        self.0.iter().rev().sum()
    }

    /// By Clenshaw's recurrence.
    #[inline(always)]
    pub fn at_each<const N: usize>(&self, xs: [f64; N]) -> [f64; N] {
        let (mut next, mut after) = ([self.0[POINTS]; N], [0.0; N]);
        for term in self.0[1..POINTS].iter().rev() {
            for lane in 0..N {
                (next[lane], after[lane]) =
                    (next[lane] * (2.0 * xs[lane]) + (term - after[lane]), next[lane]);
            }
        }
        core::array::from_fn(|lane| next[lane] * xs[lane] + (self.0[0] - after[lane]))
    }

    /// The size of the last two terms of an interpolant, which estimates its error.
    pub fn tail(&self) -> f64 {
        self.0[POINTS - 1].abs() + self.0[POINTS - 2].abs()
    }
}
