//! Incomplete gamma functions: the upper tail of the χ² distribution, and an integral between two finite ends.

/// The relative size of the last term of a series, or of the last change of a continued fraction.
const PRECISION: f64 = 1e-15;
/// Either takes at most about 9√a terms, so this is never reached for a below 10⁸.
const MOST_TERMS: usize = 100_000;
/// A term whose logarithm is this far below that of a sum leaves the sum as it is.
const NEGLIGIBLE_LOG: f64 = 50.0;

/// The probability that χ² with `freedom` degrees of freedom exceeds `chi2`.
///
/// This is Q(ν/2, χ²/2), built up by Q(a+1, x) = Q(a, x) + xᵃe⁻ˣ/Γ(a+1) (Abramowitz and Stegun 26.4.4-5).
/// Every term is positive, so a tiny probability keeps its digits.
pub fn chi2_tail(chi2: f64, freedom: usize) -> f64 {
    let x = 0.5 * chi2;
    if x <= 0.0 {
        return 1.0;
    }
    let (first, base) = if freedom % 2 == 1 { (0.5, libm::erfc(libm::sqrt(x))) } else { (0.0, 0.0) };
    let log_x = libm::log(x);
    let term = |a: f64| libm::exp(a * log_x - x - libm::lgamma(a + 1.0));
    (base + (0..freedom / 2).map(|index| term(first + index as f64)).sum::<f64>()).min(1.0)
}

/// γ(a, x) eˣ/xᵃ by its series (Abramowitz and Stegun 6.5.29), for x up to about a + 1.
fn scaled_lower(a: f64, x: f64) -> f64 {
    let (mut term, mut sum) = (1.0 / a, 1.0 / a);
    for index in 1..MOST_TERMS {
        term *= x / (a + index as f64);
        sum += term;
        if term <= PRECISION * sum {
            break;
        }
    }
    sum
}

/// Γ(a, x) eˣ/xᵃ by Legendre's continued fraction and Lentz's method, for x from about a + 1.
fn scaled_upper(a: f64, x: f64) -> f64 {
    let mut denominator = x + 1.0 - a;
    let (mut forward, mut backward) = (f64::INFINITY, 1.0 / denominator);
    let mut fraction = backward;
    for index in 1..MOST_TERMS {
        let numerator = index as f64 * (a - index as f64);
        denominator += 2.0;
        forward = denominator + numerator / forward;
        backward = 1.0 / (denominator + numerator * backward);
        fraction *= forward * backward;
        if (forward * backward - 1.0).abs() <= PRECISION {
            break;
        }
    }
    fraction
}

/// ln ∫ tᵃ⁻¹ exp(−xt) dt from t = exp(`log_start`) to 1, for a > 0, a finite x ≥ 0 and a start well below 1.
///
/// The integrand peaks near t = a/x. Only tails that point away from that peak are computed, so no digits cancel.
pub fn log_gamma_integral(a: f64, x: f64, log_start: f64) -> f64 {
    let x_at_start = x * libm::exp(log_start);
    // The logarithm of tᵃ exp(−xt) at each end.
    let (at_start, at_end) = (a * log_start - x_at_start, -x);
    // A tail in units of exp(`log_unit`).
    let tail = |scaled: fn(f64, f64) -> f64, x: f64, log_factor: f64, log_unit: f64| {
        let log_ratio = log_factor - log_unit;
        if log_ratio < -NEGLIGIBLE_LOG { 0.0 } else { libm::exp(log_ratio) * scaled(a, x) }
    };
    if x <= a + 1.0 {
        at_end + libm::log(scaled_lower(a, x) - tail(scaled_lower, x_at_start, at_start, at_end))
    } else if x_at_start >= a + 1.0 {
        at_start + libm::log(scaled_upper(a, x_at_start) - tail(scaled_upper, x, at_end, at_start))
    } else {
        let whole = libm::lgamma(a) - a * libm::log(x);
        let outside = tail(scaled_lower, x_at_start, at_start, whole) + tail(scaled_upper, x, at_end, whole);
        whole + libm::log1p(-outside)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn matches_tabulated_five_percent_points() {
        for (chi2, freedom) in [(3.841_459, 1), (5.991_465, 2), (11.070_498, 5), (124.342_113, 100)] {
            assert!((super::chi2_tail(chi2, freedom) - 0.05).abs() < 1e-7);
        }
    }
}
