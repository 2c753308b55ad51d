//! The upper tail of the χ² distribution.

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

#[cfg(test)]
mod tests {
    #[test]
    fn matches_tabulated_five_percent_points() {
        for (chi2, freedom) in [(3.841_459, 1), (5.991_465, 2), (11.070_498, 5), (124.342_113, 100)] {
            assert!((super::chi2_tail(chi2, freedom) - 0.05).abs() < 1e-7);
        }
    }
}
