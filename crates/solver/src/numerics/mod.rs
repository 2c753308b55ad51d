//! Numerical methods, one to a file. They are written here because the crates that offer them (argmin,
//! diffsol, ode_solvers, roots, statrs) need `std`.

pub mod bernstein;
pub mod chebyshev;
pub mod gamma;
pub mod kronrod;
pub mod root;
pub mod sdirk;

#[inline(always)]
pub fn cube(x: f64) -> f64 {
    x * x * x
}

pub fn logistic(z: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-z))
}

pub fn logit(f: f64) -> f64 {
    libm::log(f / (1.0 - f))
}

/// Point `index` of `count` equal steps from `from` to `to`, with both ends exact.
pub fn between(from: f64, to: f64, index: usize, count: usize) -> f64 {
    if index == count { to } else { from + (to - from) * (index as f64 / count as f64) }
}
