//! What a local search returns.

use super::candidate::Candidate;
use crate::Model;

/// Why a local search stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Termination {
    /// No step lowers χ² by more than the tolerance.
    Converged,
    /// χ² was still falling after the most iterations that are allowed.
    OutOfIterations,
    /// The derivatives of the residuals were infinite or undefined, so no step could be worked out.
    JacobianNotFinite,
    /// It ended where a constraint is violated, so the result is only the best allowed point that it passed.
    OutsideConstraints,
}

/// A local minimum of χ².
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Minimum {
    /// The parameters.
    pub model: Model,
    /// χ² there.
    pub chi2: f64,
    /// How many times χ² was evaluated on the way.
    pub evaluations: u32,
    /// Why the search stopped here. `None` for the result of [`Problem::minimum_at`](super::Problem::minimum_at),
    /// which does not search.
    pub termination: Option<Termination>,
}

/// A [`Minimum`] of a [`Study`](super::study::Study).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The parameters and the terms.
    pub candidate: Candidate,
    /// χ² there.
    pub chi2: f64,
    /// How many times χ² was evaluated on the way.
    pub evaluations: u32,
    /// Why the search stopped here, if there was one.
    pub termination: Option<Termination>,
}

impl From<Found> for Minimum {
    fn from(found: Found) -> Self {
        let Found { candidate, chi2, evaluations, termination } = found;
        Self { model: candidate.model, chi2, evaluations, termination }
    }
}

/// The one with the least χ², and of equals the first.
pub(super) fn lowest(found: impl Iterator<Item = Found>) -> Option<Found> {
    found.min_by(|a, b| a.chi2.total_cmp(&b.chi2))
}
