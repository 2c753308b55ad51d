//! Numerical methods, one to a file. They are written here because the crates that offer them (argmin,
//! diffsol, ode_solvers, roots, statrs) need `std`.

pub mod band;
pub mod bernstein;
pub mod chebyshev;
pub mod eigen;
pub mod gamma;
pub mod kronrod;
pub mod peak;
pub mod root;
pub mod rosenbrock;
pub mod sdirk;

use alloc::vec::Vec;

/// Sorts by rising `key`, and keeps equal items in their order. The standard sort is compiled anew for each
/// type and closure, at 5 kB of wasm a time, so all go through this one.
pub fn sort<T: Clone>(items: &mut Vec<T>, key: impl Fn(&T) -> f64) {
    #[inline(never)]
    fn rank(keys: &mut [(f64, usize)]) {
        keys.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    }
    let mut keys: Vec<_> = items.iter().map(key).zip(0..).collect();
    rank(&mut keys);
    *items = keys.into_iter().map(|(_, index)| items[index].clone()).collect();
}

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// From 0 up to, but not including, 1.
pub fn uniform(random: &mut Random) -> f64 {
    (rand_xoshiro::rand_core::RngCore::next_u64(random) >> 11) as f64 / (1u64 << 53) as f64
}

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
