//! Root finders that never leave their bracket.

use super::bernstein::Bracket;
use super::smaller;

/// Newton's method with bisection as a safeguard. `function` gives the value and the slope.
#[inline]
pub fn newton(function: impl Fn(f64) -> (f64, f64), bracket: &Bracket) -> f64 {
    let (mut low, mut high, mut x) = (bracket.low, bracket.high, bracket.guess);
    let mut last_step = f64::INFINITY;
    for _ in 0..300 {
        let (value, slope) = function(x);
        if (value > 0.0) == bracket.falling {
            low = x
        } else {
            high = x
        }
        let step = value / slope;
        let next = x - step;
        // Convergence is quadratic, so what is left after a step this small is rounding.
        if step.abs() <= 1e-9 * smaller(x, 1.0 - x) || value == 0.0 {
            return if value == 0.0 { x } else { next };
        }
        let converging = low < next && next < high && step.abs() < 0.6 * last_step;
        let next = if converging { next } else { 0.5 * (low + high) };
        if next == x {
            break;
        }
        (last_step, x) = (if converging { step.abs() } else { f64::INFINITY }, next);
    }
    x
}

/// The root between two (position, value) pairs of opposite sign, to rounding. This is the method of
/// Chandrupatla (1997): inverse quadratic interpolation where it is safe, and bisection elsewhere.
pub fn bracketed(function: impl Fn(f64) -> f64, one: (f64, f64), other: (f64, f64)) -> f64 {
    let (mut newest, mut opposite) = (one, other);
    let mut share = 0.5;
    for _ in 0..300 {
        let best = if newest.1.abs() < opposite.1.abs() { newest } else { opposite };
        let least = f64::EPSILON * best.0.abs() / (opposite.0 - newest.0).abs();
        if best.1 == 0.0 || least >= 0.5 || least.is_nan() {
            return best.0;
        }
        let x = newest.0 + f64::clamp(share, least, 1.0 - least) * (opposite.0 - newest.0);
        let point = (x, function(x));
        let dropped = if (point.1 > 0.0) == (newest.1 > 0.0) {
            newest
        } else {
            core::mem::replace(&mut opposite, newest)
        };
        newest = point;

        let (a, b, c) = (newest, opposite, dropped);
        let (position, value) = ((a.0 - b.0) / (c.0 - b.0), (a.1 - b.1) / (c.1 - b.1));
        let interpolated = a.1 / (b.1 - a.1) * c.1 / (b.1 - c.1)
            + (c.0 - a.0) / (b.0 - a.0) * a.1 / (c.1 - a.1) * b.1 / (c.1 - b.1);
        let safe = value * value < position && (1.0 - value) * (1.0 - value) < 1.0 - position;
        share = if safe && interpolated.is_finite() { interpolated } else { 0.5 };
    }
    newest.0
}
