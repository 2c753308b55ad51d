//! The likelihood as a function of χ², with the σ as stated or with an unknown scale on them.
//!
//! The sampler works with the deviance, −2 ln of the likelihood. For the σ as stated that is χ² itself. If every σ is
//! multiplied by s, and ln s is uniform from 0 to ln S, then with t = 1/s² the likelihood of N rows is
//!
//! ```text
//! ∫ t^(N/2 − 1) exp(−t χ²/2) dt / (2 ln S),   from t = 1/S² to 1.
//! ```

use core::f64::consts::LN_10;

use crate::numerics::gamma::log_gamma_integral;
use crate::sampler::TAIL_POWER;

/// The length of the range of ln t, which is 2 ln S for S = 100.
const LOG_RANGE: f64 = 4.0 * LN_10;
/// A ceiling on χ² is raised by this share, so that rounding cannot make it too low.
const MARGIN: f64 = 1e-9;
/// Even heavy tails are widened a little.
const HIGHEST_TAIL_POWER: f64 = 0.9;

#[derive(Clone, Copy, Debug)]
pub(super) enum Likelihood {
    Stated,
    FreeScale {
        /// N/2.
        shape: f64,
        /// ln Γ(N/2).
        log_gamma: f64,
    },
}

impl Likelihood {
    pub fn free_scale(rows: usize) -> Self {
        let shape = 0.5 * rows as f64;
        Self::FreeScale { shape, log_gamma: libm::lgamma(shape) }
    }

    /// −2 ln of the likelihood, for a finite χ². It is never negative, and rises with χ².
    pub fn deviance(self, chi2: f64) -> f64 {
        match self {
            Self::Stated => chi2,
            Self::FreeScale { shape, .. } => {
                2.0 * (libm::log(LOG_RANGE) - log_gamma_integral(shape, 0.5 * chi2, -LOG_RANGE))
            }
        }
    }

    /// The derivative of the deviance with respect to χ², which is the posterior mean of 1/s².
    pub fn slope(self, chi2: f64) -> f64 {
        match self {
            Self::Stated => 1.0,
            Self::FreeScale { shape, .. } => {
                let log_integral = |shape| log_gamma_integral(shape, 0.5 * chi2, -LOG_RANGE);
                libm::exp(log_integral(shape + 1.0) - log_integral(shape)).clamp(libm::exp(-LOG_RANGE), 1.0)
            }
        }
    }

    /// See [`Target::tail_power`](crate::sampler::Target::tail_power). With a free scale the likelihood falls only as the
    /// Nth power of the distance from a fit. A power of it below `dimensions`/N would leave most of the weight far away.
    pub fn tail_power(self, dimensions: usize) -> f64 {
        match self {
            Self::Stated => TAIL_POWER,
            Self::FreeScale { shape, .. } => {
                (0.5 * dimensions as f64 / shape).clamp(TAIL_POWER, HIGHEST_TAIL_POWER)
            }
        }
    }

    /// A χ² from which on the deviance is sure to be at least `deviance`.
    pub fn chi2_ceiling(self, deviance: f64) -> f64 {
        match self {
            Self::Stated => deviance,
            Self::FreeScale { shape, log_gamma } => {
                // The integral is less than that over all t > 0, which is Γ(N/2) (χ²/2)^(−N/2).
                let log_half_chi2 = (0.5 * deviance + log_gamma - libm::log(LOG_RANGE)) / shape;
                // The deviance is also at least χ²/S², which is the closer bound where even S is too small a scale.
                (2.0 * libm::exp(log_half_chi2)).min(deviance * libm::exp(LOG_RANGE)) * (1.0 + MARGIN)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Numbers of rows, each with values of χ² on both sides of where the best scale leaves its range.
    fn cases() -> impl Iterator<Item = (usize, f64)> {
        let reduced = [0.0, 1e-9, 0.3, 0.99, 1.0, 1.01, 1.3, 3.1, 9.0, 500.0, 9.9e3, 1e4, 1.01e4, 3.1e4, 1e6];
        [1, 2, 3, 10, 138, 5001, 100_000]
            .into_iter()
            .flat_map(move |rows| reduced.map(|each| (rows, each * rows as f64)))
    }

    /// The deviance by Simpson's rule in ln s, over the part of the range in which the integrand matters.
    fn by_quadrature(rows: usize, chi2: f64) -> f64 {
        const STEPS: usize = 20_000;
        let (count, range) = (rows as f64, libm::log(100.0));
        let exponent = |log_scale: f64| -count * log_scale - 0.5 * chi2 * libm::exp(-2.0 * log_scale);
        let best = (0.5 * libm::log(chi2 / count)).clamp(0.0, range);
        let edge = |mut end: f64| {
            while exponent(0.5 * (best + end)) < exponent(best) - 40.0 {
                end = 0.5 * (best + end);
            }
            end
        };
        let (from, step) = (edge(0.0), (edge(range) - edge(0.0)) / STEPS as f64);
        let mut sum = 0.0;
        for index in 0..=STEPS {
            let weight = if index % STEPS == 0 { 1.0 } else { 2.0 + 2.0 * (index % 2) as f64 };
            sum += weight * libm::exp(exponent(from + step * index as f64) - exponent(best));
        }
        -2.0 * (exponent(best) + libm::log(sum * step / 3.0 / range))
    }

    #[test]
    fn a_free_scale_is_integrated_out() {
        for (rows, chi2) in cases() {
            let (found, expected) = (Likelihood::free_scale(rows).deviance(chi2), by_quadrature(rows, chi2));
            assert!((found - expected).abs() < 1e-9 + 1e-13 * expected, "{rows} {chi2}: {found} {expected}");
        }
        assert!((Likelihood::free_scale(10).deviance(1e300) / 1e296 - 1.0).abs() < 1e-12);
    }

    #[test]
    fn the_slope_is_that_of_the_deviance() {
        for (rows, chi2) in cases() {
            let (likelihood, step) = (Likelihood::free_scale(rows), 1e-5 * (1.0 + chi2));
            let expected = (likelihood.deviance(chi2 + step) - likelihood.deviance(chi2)) / step;
            assert!((likelihood.slope(chi2) / expected - 1.0).abs() < 1e-4, "{rows} {chi2}");
        }
    }

    #[test]
    fn the_ceiling_is_safe_and_close_for_a_poor_fit() {
        for (rows, chi2) in cases() {
            let likelihood = Likelihood::free_scale(rows);
            let ceiling = likelihood.chi2_ceiling(likelihood.deviance(chi2));
            assert!(ceiling > chi2, "{rows} {chi2}");
            if rows >= 10 && (3.0..1000.0).contains(&(chi2 / rows as f64)) {
                assert!(ceiling < 1.01 * chi2, "{rows} {chi2}");
            }
        }
        assert_eq!(Likelihood::free_scale(10).chi2_ceiling(f64::INFINITY), f64::INFINITY);
    }
}
