//! Numerical methods, one to a file. They are written here because the crates that offer them (argmin,
//! diffsol, ode_solvers, roots, statrs) need `std`.

pub mod band;
pub mod bernstein;
pub mod chebyshev;
pub mod eigen;
pub mod envelope;
pub mod gamma;
pub mod kronrod;
pub mod peak;
pub mod root;
pub mod rosenbrock;
pub mod sdirk;
pub mod size;
pub mod symmetric;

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

/// On stable Rust, `libm` takes a root in wasm by integer arithmetic, at twenty times the cost. Both round correctly.
#[inline(always)]
pub fn sqrt(x: f64) -> f64 {
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    {
        use core::arch::wasm32::{f64x2_extract_lane, f64x2_splat, f64x2_sqrt};
        f64x2_extract_lane::<0>(f64x2_sqrt(f64x2_splat(x)))
    }
    #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
    libm::sqrt(x)
}

/// `one`, unless `other` is larger. In wasm `f64::max` is a call, which an inner loop cannot afford.
#[inline(always)]
pub fn larger(one: f64, other: f64) -> f64 {
    if other > one { other } else { one }
}

/// Likewise for `f64::min`.
#[inline(always)]
pub fn smaller(one: f64, other: f64) -> f64 {
    if other < one { other } else { one }
}

/// The polynomial with these terms, by rising power.
#[inline(always)]
pub fn polynomial<const N: usize>(x: f64, terms: [f64; N]) -> f64 {
    terms[..N - 1].iter().rev().fold(terms[N - 1], |sum, term| sum * x + term)
}

/// exp(x) − 1 for |x| ≤ ½, to rounding. It has no branch, so a loop of them runs in SIMD lanes.
#[inline(always)]
pub fn small_expm1(x: f64) -> f64 {
    let (sinh, cosh_less_one) = small_hyperbolic(x);
    sinh + cosh_less_one
}

/// sinh x and cosh x − 1 for |x| ≤ ½, by their series.
#[inline(always)]
pub fn small_hyperbolic(x: f64) -> (f64, f64) {
    const fn inverse_factorials(first: usize) -> [f64; 7] {
        let (mut terms, mut factorial, mut order) = ([0.0; 7], 1.0, 1);
        while order < first + 13 {
            factorial *= order as f64;
            if order >= first && (order - first).is_multiple_of(2) {
                terms[(order - first) / 2] = 1.0 / factorial;
            }
            order += 1;
        }
        terms
    }
    let square = x * x;
    (
        x * polynomial(square, const { inverse_factorials(1) }),
        square * polynomial(square, const { inverse_factorials(2) }),
    )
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
