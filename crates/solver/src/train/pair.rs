//! The ripples of the simplified pair in closed form. docs/trains.md derives it.
//!
//! With c = 1 − cos q, the rate σ of a ripple obeys Aσ² + Bσ + C = 0, where A is real and linear in c, and
//! B and C are polynomials in c plus i sin q times a constant.

use crate::numerics::eigen::{Complex, square_root};
use crate::numerics::{bernstein, cube};
use crate::{Model, Parameter};

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    /// The coefficients of 1 and c.
    a: [f64; 2],
    /// Of 1, c and i sin q.
    b: [f64; 3],
    /// Of c, c² and i sin q.
    c: [f64; 3],
    /// The unit of σ, in 1/s. It keeps the squares of the coefficients within range.
    pub scale: f64,
}

impl Pair {
    /// About the steady state `f` at the growth rate `rate`. Index 0 is α and A, and 1 is β and B.
    pub fn new(model: &Model, rate: f64, f: f64) -> Self {
        let (width, x) = (model.base.width, [f, 1.0 - f]);
        let (a, b) = model.values.stars(width);
        let (entry, exit, r) = ([b.below, a.below], [a.above, b.above], [a.kink, b.kink]);
        // The conductance of each terrace from the centre of one star to that of the next.
        let g = [0, 1].map(|i| 1.0 / (entry[i] + x[i] + exit[i]));
        // The stiffness of each terrace: three times its pressure, over its width.
        let strength = 3.0 * model.values[Parameter::Repulsion] / (model.base.site_density * width * width);
        let balance = model.values[Parameter::Balance];
        let p = [(balance, x[0]), (1.0 - balance, x[1])]
            .map(|(share, x)| strength * cube(share / (x * width)) / x);

        // The flux φ that reaches each step from above, in units of G. Both steps move at G/2, which fixes
        // φ₀ − φ₁, and the drops in density add up to zero around the pair.
        let parallel = 1.0 / (g[0] + g[1]);
        let bias = (x[0] * (entry[0] + 0.5 * x[0]) + x[1] * (entry[1] + 0.5 * x[1])) * g[0] * g[1] * parallel;
        let flux = [bias + (f - 0.5) * g[0] * parallel, bias - (f - 0.5) * g[1] * parallel];
        // How that flux grows with the width of its terrace.
        let t = [0, 1].map(|i| (entry[i] + x[i] - flux[i]) * g[i]);

        let mixed = |u: [f64; 2], v: [f64; 2]| u[0] * v[1] + u[1] * v[0];
        let [sum_g, sum_r] = [g, r].map(|v| v[0] + v[1]);
        let inertia = 1.0 + sum_g * sum_r;
        let scale = (rate.abs() + sum_g * (p[0] + p[1]) / inertia).max(1e-300);
        let (s, p, t) = (rate / scale, p.map(|p| p / scale), t.map(|t| t * rate / scale));
        let (sum_p, both, loaded) = (p[0] + p[1], g[0] * g[1], r[0] * g[0] + r[1] * g[1]);
        let relaxation = 2.0 * sum_g * sum_p - (t[0] + t[1]) + s;
        let b = [
            2.0 * relaxation,
            2.0 * both * sum_p * sum_r - 2.0 * mixed(p, g) - sum_r * mixed(g, t) + s * loaded,
            (r[1] - r[0]) * (g[1] * t[0] - g[0] * t[1]) - s * loaded,
        ];
        let c = [
            2.0 * t[0] * t[1] - 4.0 * (t[0] * p[1] * g[1] + t[1] * p[0] * g[0]) - 2.0 * s * mixed(p, g)
                + s * relaxation,
            4.0 * both * p[0] * p[1],
            -s * relaxation,
        ];
        let reduce = |terms: [f64; 3]| terms.map(|term| term / inertia);
        Self { a: [1.0, 2.0 * both * r[0] * r[1] / inertia], b: reduce(b), c: reduce(c), scale }
    }

    /// True only if no ripple grows, and for most pairs of which that is so. By the criterion of Routh and
    /// Hurwitz, both roots decay where Re B and a cubic in c are positive. That cubic is so for all q if its
    /// Bernstein coefficients on 0 ≤ c ≤ 2 are.
    pub fn is_surely_stable(&self) -> bool {
        let Self { a, b, c: [linear, square, turn], .. } = *self;
        // The cubic, and its slope.
        let hurwitz = |c: f64| {
            let (real, spring) = (b[0] + b[1] * c, linear + square * c);
            let (drift, drift_slope) =
                (turn * (real * b[2] - (a[0] + a[1] * c) * turn), turn * (b[1] * b[2] - a[1] * turn));
            (
                real * real * spring + (2.0 - c) * drift,
                real * (2.0 * b[1] * spring + real * square) + (2.0 - c) * drift_slope - drift,
            )
        };
        let (long, short) = (hurwitz(0.0), hurwitz(2.0));
        let coefficients = [long.0, long.0 + long.1 * (2.0 / 3.0), short.0 - short.1 * (2.0 / 3.0), short.0];
        b[0] > 0.0 && b[0] + 2.0 * b[1] > 0.0 && coefficients.iter().all(|&coefficient| coefficient >= 0.0)
    }

    /// Whether no ripple grows faster than `allowed`, if that is clear without looking for the fastest. With σ
    /// measured from that rate, the criterion above is a quartic in c. Its Bernstein coefficients prove it positive,
    /// and a value of it can prove it not to be.
    pub fn is_slower_than(&self, allowed: f64) -> Option<bool> {
        let (Self { a, b, c, .. }, rate) = (*self, allowed / self.scale);
        // Polynomials in c by their coefficients of (2 − c)ⁿ⁻ᵏcᵏ/2ⁿ, in which a product is a convolution.
        let line = |at_zero: f64, slope: f64| [at_zero, at_zero + 2.0 * slope];
        let (inertia, real) = (line(a[0], a[1]), line(b[0] + 2.0 * rate * a[0], b[1] + 2.0 * rate * a[1]));
        let (constant, linear) = (rate * (rate * a[0] + b[0]), c[0] + rate * (rate * a[1] + b[1]));
        let spring = [constant, 2.0 * (constant + linear), constant + 2.0 * linear + 4.0 * c[1]];
        let turn = c[2] + rate * b[2];
        let drift = [0, 1].map(|end| 4.0 * turn * (real[end] * b[2] - inertia[end] * turn));
        // sin² q times the drift.
        let mut quartic = [0.0, drift[0], drift[0] + drift[1], drift[1], 0.0];
        for (one, square) in
            [real[0] * real[0], 2.0 * real[0] * real[1], real[1] * real[1]].into_iter().enumerate()
        {
            quartic[one..].iter_mut().zip(spring).for_each(|(term, other)| *term += square * other);
        }
        if !(real[0] > 0.0 && real[1] > 0.0) {
            return None;
        }
        bernstein::is_positive(
            [quartic[0], quartic[1] / 4.0, quartic[2] / 6.0, quartic[3] / 4.0, quartic[4]],
            8,
        )
    }

    /// The root with the larger real part, in units of `scale`.
    #[inline]
    pub fn leading(&self, c: f64, sine: f64) -> Complex {
        let inverse = 1.0 / (self.a[0] + self.a[1] * c);
        let half = Complex::new(self.b[0] + self.b[1] * c, self.b[2] * sine) * (0.5 * inverse);
        let product = Complex::new((self.c[0] + self.c[1] * c) * c, self.c[2] * sine) * inverse;
        let root = square_root(half * half - product);
        // The smaller root is found from the product of the two, which spares it a cancellation.
        if (half.conj() * root).re > 0.0 { -product / (half + root) } else { root - half }
    }
}
