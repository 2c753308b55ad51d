//! One step of the L-stable SDIRK method of order 4 with an embedded estimate of order 3 (Hairer and
//! Wanner, Solving Ordinary Differential Equations II, Table IV.6.5), for one equation on 0 ≤ f ≤ 1.

use super::root;
use crate::law::{NEAR_ONE, NEAR_ZERO, off_the_walls};

const DIAGONAL: f64 = 0.25;
const TIMES: [f64; 5] = [0.25, 0.75, 0.55, 0.5, 1.0];
const WEIGHTS: [[f64; 4]; 5] = [
    [0.0; 4],
    [0.5, 0.0, 0.0, 0.0],
    [17.0 / 50.0, -1.0 / 25.0, 0.0, 0.0],
    [371.0 / 1360.0, -137.0 / 2720.0, 15.0 / 544.0, 0.0],
    [25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0],
];
const ERROR: [f64; 5] = [-3.0 / 16.0, -27.0 / 32.0, 25.0 / 32.0, 0.0, 0.25];

/// f after `step`, and an estimate of its error. `rate_at` gives df/dt as a function of f at a time.
pub fn step<R: Fn(f64) -> f64>(rate_at: impl Fn(f64) -> R, time: f64, start: f64, step: f64) -> (f64, f64) {
    let mut changes = [0.0; 5];
    let mut f = off_the_walls(start);
    for stage in 0..5 {
        let rate = rate_at(time + TIMES[stage] * step);
        let known = start + WEIGHTS[stage].iter().zip(&changes).map(|(w, c)| w * c).sum::<f64>();
        f = nearest_root(|f| known + DIAGONAL * step * rate(f) - f, f);
        changes[stage] = (f - known) / DIAGONAL;
    }
    (f, ERROR.iter().zip(&changes).map(|(w, c)| w * c).sum::<f64>().abs())
}

/// Widens a bracket from `guess` in the direction that `excess` points. A wall stops it.
fn nearest_root(excess: impl Fn(f64) -> f64, guess: f64) -> f64 {
    let mut near = (guess, excess(guess));
    let mut reach = libm::copysign(near.1.abs().clamp(f64::EPSILON, 1e-3), near.1);
    while near.1 != 0.0 && near.1.is_finite() {
        let f = off_the_walls(near.0 + reach);
        let far = (f, excess(f));
        if (far.1 > 0.0) != (near.1 > 0.0) {
            return root::bracketed(excess, near, far);
        }
        if f == NEAR_ZERO || f == NEAR_ONE {
            return f;
        }
        (near, reach) = (far, 4.0 * reach);
    }
    near.0
}
