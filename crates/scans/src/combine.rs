//! Several scans of one wafer into one result.

use std::f64::consts::{FRAC_2_PI, SQRT_2};

use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::measure::Estimate;
use crate::student;

/// What one scan contributes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScanResult {
    /// The width of a pair of terraces, with the uncertainty that its scatter gives and without the calibration.
    pub w: Estimate,
    /// The wider share, or the share of α if that is known.
    pub share: Estimate,
}

/// The result for the wafer.
#[derive(Clone, Debug, PartialEq)]
pub struct Combined {
    /// The width of a pair of terraces. Its uncertainty includes the calibration once, since all scans share it.
    pub w: Estimate,
    /// The share.
    pub share: Estimate,
    /// Whole sentences on what the user should check.
    pub warnings: Vec<String>,
}

/// The mean of the scans, or `None` if there are none. `calibration` is the relative uncertainty of the lateral scale.
///
/// Places on a wafer can differ by more than the uncertainty of one scan. That variance is estimated from the scatter and added
/// to each scan's own (R. DerSimonian and N. Laird, Control. Clin. Trials 7, 177, 1986).
pub fn combine(scans: &[ScanResult], calibration: f64) -> Option<Combined> {
    if scans.is_empty() {
        return None;
    }
    let w = pool(&scans.iter().map(|scan| scan.w).collect::<Vec<_>>());
    let mut share = pool(&scans.iter().map(|scan| scan.share).collect::<Vec<_>>());
    if scans.len() > 1 && scans.iter().all(|scan| scan.share.value >= 0.5) {
        let inverse_variances: f64 = scans.iter().map(|scan| variance(&scan.share).recip()).sum();
        share.mean = unfolded(share.mean, (scans.len() as f64 / inverse_variances).sqrt());
    }
    let mut warnings = Vec::new();
    for (name, pooled) in [("w", &w), ("the terrace share", &share)] {
        if pooled.disagrees {
            warnings.push(format!(
                "The scans differ in {name} by more than their own errors explain, so its error comes from their scatter. \
                 Check that they are of the same wafer."
            ));
        }
    }
    let sigma = libm::hypot(w.mean.sigma, calibration * w.mean.value);
    Some(Combined { w: Estimate { sigma, ..w.mean }, share: share.mean, warnings })
}

/// Corrects a mean of wider shares, each of which has the uncertainty `sigma`.
///
/// A wider share cannot fall below ½, so for equal terraces its errors do not cancel: the mean of many scans is ½ + 0.8 σ, and would
/// look significant. The result is the true share whose scans have this mean. Beyond ½ + 3 σ the two are the same.
fn unfolded(mean: Estimate, sigma: f64) -> Estimate {
    // The mean of a folded normal distribution, in units of σ.
    let folded = |excess: f64| {
        FRAC_2_PI.sqrt() * libm::exp(-0.5 * excess * excess) + excess * libm::erf(excess / SQRT_2)
    };
    let truth = |share: f64| {
        let observed = ((share - 0.5) / sigma).max(0.0);
        let (mut low, mut high) = (0.0, observed);
        for _ in 0..60 {
            let middle = (low + high) / 2.0;
            if folded(middle) > observed { high = middle } else { low = middle }
        }
        0.5 + sigma * low
    };
    let spread = (truth(mean.value + mean.sigma) - truth(mean.value - mean.sigma)) / 2.0;
    Estimate { value: truth(mean.value), sigma: spread.max(mean.sigma) }
}

struct Pooled {
    mean: Estimate,
    /// Whether scans of one true value would scatter this much less than once in a hundred times.
    disagrees: bool,
}

fn pool(estimates: &[Estimate]) -> Pooled {
    let degrees_of_freedom = estimates.len() as f64 - 1.0;
    let Ok(chi_squared) = ChiSquared::new(degrees_of_freedom) else {
        return Pooled { mean: estimates[0], disagrees: false };
    };
    let (plain, chi2) = weighted_mean(estimates, 0.0);
    let total_weight = plain.sigma.powi(-2);
    let squared_weights: f64 = estimates.iter().map(|estimate| variance(estimate).powi(-2)).sum();
    let between = ((chi2 - degrees_of_freedom) / (total_weight - squared_weights / total_weight)).max(0.0);
    let (mut mean, _) = weighted_mean(estimates, between);
    // The part of the error that rests on the scatter of a few scans is widened by Student's t.
    let from_scatter = mean.sigma.powi(2) - plain.sigma.powi(2);
    let widened = from_scatter.max(0.0) * student::coverage_factor(degrees_of_freedom).powi(2);
    mean.sigma = (plain.sigma.powi(2) + widened).sqrt();
    Pooled { mean, disagrees: chi_squared.sf(chi2) < 0.01 }
}

/// The mean and its χ², with `extra` added to each variance.
fn weighted_mean(estimates: &[Estimate], extra: f64) -> (Estimate, f64) {
    let weight = |estimate: &Estimate| 1.0 / (variance(estimate) + extra);
    let total: f64 = estimates.iter().map(weight).sum();
    let value = estimates.iter().map(|estimate| weight(estimate) * estimate.value).sum::<f64>() / total;
    let chi2 = estimates.iter().map(|estimate| weight(estimate) * (estimate.value - value).powi(2)).sum();
    (Estimate { value, sigma: total.sqrt().recip() }, chi2)
}

/// An estimate's variance. One that claims to be exact is given a millionth of its value, so that its weight is finite.
fn variance(estimate: &Estimate) -> f64 {
    estimate.sigma.max(1e-6 * estimate.value.abs()).max(1e-30).powi(2)
}
