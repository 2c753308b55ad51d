//! Whether the data show that one kinetic length is shorter than another.
//!
//! They do if every fit with the opposite order is clearly worse. A search that misses such a fit would make a false
//! claim, so it starts from every known minimum, from their mirror images, and from random values.

use alloc::vec::Vec;

use rand_xoshiro::rand_core::SeedableRng;

use super::bounds::Bounds;
use super::candidate::Candidate;
use super::constraints::Order;
use super::descent::{Effort, descend};
use super::minimum::Found;
use super::search::distinct_indices;
use super::{Data, Minimum, Problem};
use crate::Parameter;
use crate::numerics::Random;

/// The random starts, each of which is the best of so many draws.
const RANDOM_STARTS: u64 = 32;
const DRAWS: usize = 12;
/// The best of the known minima that serve as starts.
const KNOWN_STARTS: usize = 3;
/// χ² does not depend on a length that has run to a limit, so starts have theirs within this factor of w.
const PULLED_WITHIN: f64 = 30.0;
/// Most starts end far too high to matter, so none is followed for long.
const SCREENING: Effort = Effort { tolerance: 1e-4, iterations: 100, ..Effort::SURVEY };
/// The best results of the starts that are then converged fully, on all the data.
const POLISHED: usize = 3;
/// That is not worth doing for one whose rise of χ² is this many times the rise that counts.
const HOPELESS: f64 = 10.0;

/// A search for a fit with the opposite order of two lengths.
struct Challenge<'a> {
    problem: &'a Problem,
    opposite: Order,
    /// The problem's bounds and its constraint on bunching, with the opposite order.
    constrained: Bounds,
    /// Its bounds with the opposite order alone, within which a descent is far cheaper.
    relaxed: Bounds,
    /// A fit below this χ² refutes the claim.
    ceiling: f64,
}

impl Challenge<'_> {
    /// The minimum below `start`. It meets the constraint on bunching, unless it is too high to matter even without that.
    fn descend(&self, start: &Candidate, data: &Data, effort: Effort) -> Option<Found> {
        let relaxed = descend(start, &self.relaxed, data, effort)?;
        if relaxed.chi2 >= self.ceiling || self.constrained.constraints.allow(&relaxed.candidate, data) {
            return Some(relaxed);
        }
        descend(start, &self.constrained, data, effort)
    }

    /// `candidate` with the two lengths exchanged, and with both at the value of either.
    fn reordered(&self, candidate: &Candidate) -> [Candidate; 3] {
        let (Order { shorter, longer }, values) = (self.opposite, candidate.model.values);
        let (low, high) = (values[shorter].min(values[longer]), values[shorter].max(values[longer]));
        [(low, high), (low, low), (high, high)].map(|lengths| {
            let mut start = candidate.clone();
            (start.model.values[shorter], start.model.values[longer]) = lengths;
            start
        })
    }

    fn known_starts(&self, minima: &[Found]) -> Vec<Candidate> {
        let mut starts = Vec::new();
        for (rank, minimum) in minima.iter().enumerate() {
            if self.opposite.holds(&minimum.candidate) {
                starts.push(minimum.candidate.clone());
            } else if rank < KNOWN_STARTS {
                starts.extend(self.reordered(&self.problem.pulled_back(&minimum.candidate, PULLED_WITHIN)));
            }
        }
        if let Some(best) = minima.first() {
            // Descents from the best fit itself follow the curve along which one width leaves χ² level.
            starts.push(best.candidate.clone());
            starts.push(best.candidate.mirrored());
        }
        starts
    }

    fn random_start(&self, seed: u64) -> Option<Candidate> {
        let (data, mut random) = (self.problem.search_data(), Random::seed_from_u64(seed));
        let (mut best, mut least) = (None, f64::INFINITY);
        for _ in 0..DRAWS {
            let [draw, ..] = self.reordered(&self.problem.draw(&self.relaxed, data, &mut random));
            if let Some(chi2) = data.chi2_below(&draw, least, None) {
                (best, least) = (Some(draw), chi2);
            }
        }
        best
    }
}

impl Problem {
    /// Whether the data show that the kinetic length `shorter` is below `longer`: no fit was found that has
    /// the opposite order and a χ² within `rise` of the first of `minima`.
    ///
    /// That fit has to keep to the bounds and to [`Self::with_calm_for`], but not to [`Self::with_valid_only`]. The validity
    /// checks rest on assumed values and a conventional threshold, so they are no evidence against a fit.
    ///
    /// It is false if the theory lacks either length, or if the bounds leave no room for the opposite order, since
    /// the order is then assumed and not measured.
    pub fn shows_shorter(
        &self,
        minima: &[Minimum],
        shorter: Parameter,
        longer: Parameter,
        rise: f64,
    ) -> bool {
        let minima: Vec<Found> = minima.iter().map(|minimum| self.found(minimum)).collect();
        self.excludes_opposite(&minima, shorter, longer, rise)
    }

    pub(super) fn excludes_opposite(
        &self,
        minima: &[Found],
        shorter: Parameter,
        longer: Parameter,
        rise: f64,
    ) -> bool {
        let is_length =
            |length: Parameter| length.is_length() && self.model.theory.parameters().contains(&length);
        let opposite = Order { shorter: longer, longer: shorter };
        let Some(best) = minima.first().filter(|_| is_length(shorter) && is_length(longer)) else {
            return false;
        };
        let ceiling = best.chi2 + rise;
        let is_assumed = self.bounds.of(shorter).1 <= self.bounds.of(longer).0;
        if is_assumed || minima.iter().any(|known| known.chi2 < ceiling && opposite.holds(&known.candidate)) {
            return false;
        }
        let (mut constrained, mut relaxed) = (self.bounds.clone(), self.bounds.unconstrained());
        constrained.constraints.is_valid_only = false;
        (constrained.constraints.order, relaxed.constraints.order) = (Some(opposite), Some(opposite));
        let challenge = Challenge { problem: self, opposite, constrained, relaxed, ceiling };

        let (data, mut ends) = (self.search_data(), Vec::new());
        let random = (0..RANDOM_STARTS).filter_map(|seed| challenge.random_start(seed));
        for start in challenge.known_starts(minima).into_iter().chain(random) {
            let Some(end) = challenge.descend(&start, data, SCREENING) else { continue };
            if self.coarse.is_none() && end.chi2 < ceiling {
                return false;
            }
            ends.push(end);
        }
        // With no fit of the opposite order at all, the search has failed, and that proves nothing.
        let is_searched = !ends.is_empty();
        ends.retain(|end| end.chi2 < best.chi2 + HOPELESS * rise);
        let refutes = |index: usize| {
            let polished = challenge.descend(&ends[index].candidate, &self.data, Effort::POLISH);
            polished.is_some_and(|found| found.chi2 < ceiling)
        };
        let closest = distinct_indices(ends.iter().map(|end| &end.candidate), data, POLISHED);
        is_searched && !closest.into_iter().any(refutes)
    }
}
