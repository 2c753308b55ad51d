//! How good a fit is, alone and against other models.

use crate::numerics::gamma::chi2_tail;

/// The goodness of a fit with k identifiable parameters to N points with known Gaussian errors.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The degrees of freedom, N − k, or 0 if that is negative.
    pub freedom: usize,
    /// χ²/(N − k). `None` with no degrees of freedom.
    pub reduced_chi2: Option<f64>,
    /// The probability of a χ² this large if the model and the σ are right.
    pub p_value: Option<f64>,
    /// χ² + 2k.
    pub aic: f64,
    /// χ² + k ln N.
    pub bic: f64,
}

impl Statistics {
    /// `rank` is k: see [`Covariance::rank`](super::Covariance::rank).
    pub fn new(chi2: f64, points: usize, rank: usize) -> Self {
        let freedom = points.saturating_sub(rank);
        Self {
            freedom,
            reduced_chi2: (freedom > 0).then(|| chi2 / freedom as f64),
            p_value: (freedom > 0).then(|| chi2_tail(chi2, freedom)),
            aic: chi2 + 2.0 * rank as f64,
            bic: chi2 + rank as f64 * libm::log(points as f64),
        }
    }
}
