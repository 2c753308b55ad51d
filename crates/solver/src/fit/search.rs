//! The multi-start search, and the list of distinct minima.

use alloc::vec::Vec;

use super::candidate::Candidate;
use super::constraints::Stricter;
use super::descent::{Effort, descend};
use super::minimum::{Found, lowest};
use super::{Data, Minimum, Problem};
use crate::Model;
use crate::error::Result;
use crate::numerics::sort;
use crate::validity::HOLDS_BELOW;

/// Minima whose residuals differ by less than this, as a sum of squares, predict the same.
const SAME: f64 = 0.02;
const MOST_MINIMA: usize = 10;
/// A minimum is far above the best if its χ² exceeds twice that by this much.
const FAR_ABOVE: f64 = 100.0;
/// A start that is not allowed is also tried with its lengths brought within these factors of w.
const EASINGS: [f64; 3] = [100.0, 10.0, 2.0];
/// A rise of χ² that is worth paying to move away from the edge of validity, and the shares of its ratio to which a
/// criterion is then lowered in turn.
const NEGLIGIBLE_RISE: f64 = 0.015;
const RETREATS: [f64; 6] = [0.7, 0.5, 0.35, 0.25, 0.1, 0.03];

impl Problem {
    /// The local minimum below `start`, which must be a model of the same theory and surface.
    pub fn refine(&self, start: &Model) -> Result<Minimum> {
        self.refine_from(&self.uniform(Model { values: start.values, ..self.model })).map(Minimum::from)
    }

    pub(super) fn refine_from(&self, start: &Candidate) -> Result<Found> {
        let mut starts = alloc::vec![start.clone()];
        starts.extend(self.data.anchor.map(|_| start.mirrored()));
        if !self.allows(start) {
            // A length that has run to a limit cannot lead back to what is allowed, until χ² depends on it again.
            starts.extend(EASINGS.map(|factor| self.pulled_back(start, factor)));
        }
        lowest(starts.iter().filter_map(|start| descend(start, &self.bounds, &self.data, Effort::POLISH)))
            .ok_or(self.no_fit())
    }

    /// One local search from a random start. The result depends on `seed` and `index` alone, so starts can
    /// be shared among threads in any way. Pass the models to [`Self::distinct`].
    pub fn start(&self, seed: u32, index: u32) -> Option<Minimum> {
        self.numbered_start(seed, index).map(Minimum::from)
    }

    pub(super) fn numbered_start(&self, seed: u32, index: u32) -> Option<Found> {
        self.random_descent(&self.bounds, self.search_data(), u64::from(seed) << 32 | u64::from(index))
    }

    /// The distinct minima of `starts` local searches, best first.
    pub fn search(&self, seed: u32, starts: u32) -> Result<Vec<Minimum>> {
        let found: Vec<Model> =
            (0..starts).filter_map(|index| Some(self.start(seed, index)?.model)).collect();
        self.distinct(&found)
    }

    /// Merges the results of local searches that predict the same, and converges the best ten fully.
    pub fn distinct(&self, found: &[Model]) -> Result<Vec<Minimum>> {
        let candidates = found.iter().map(|&model| self.uniform(model)).collect();
        Ok(self.distinct_among(candidates)?.into_iter().map(Minimum::from).collect())
    }

    pub(super) fn distinct_among(&self, mut candidates: Vec<Candidate>) -> Result<Vec<Found>> {
        let data = self.search_data();
        candidates.retain(|candidate| self.bounds.constraints.allow(candidate, data));
        let chosen = distinct_indices(candidates.iter(), data, 2 * MOST_MINIMA);
        let mut minima = self.polish(chosen.iter().map(|&index| &candidates[index]), data);
        if self.coarse.is_some() {
            minima =
                self.polish(minima.iter().take(MOST_MINIMA / 2).map(|found| &found.candidate), &self.data);
        }
        if minima.is_empty() {
            return Err(self.no_fit());
        }
        minima.iter_mut().for_each(|minimum| self.move_off_the_edge(minimum));
        sort(&mut minima, |minimum| minimum.chi2);
        Ok(minima)
    }

    /// The distinct minima below `starts`, which come best first.
    fn polish<'a>(&self, starts: impl Iterator<Item = &'a Candidate>, data: &Data) -> Vec<Found> {
        let (mut minima, mut least) = (Vec::new(), f64::INFINITY);
        for start in starts {
            let is_far = data.chi2_below(start, 2.0 * least + FAR_ABOVE, None).is_none();
            if let Some(found) =
                descend(start, &self.bounds, data, if is_far { Effort::TIDY } else { Effort::POLISH })
            {
                least = least.min(found.chi2);
                minima.push(found);
            }
        }
        let chosen = distinct_indices(minima.iter().map(|found| &found.candidate), data, MOST_MINIMA);
        chosen.into_iter().map(|index| minima[index].clone()).collect()
    }

    /// χ² is often all but level towards a surface on which the model breaks down, so a minimum slides to where a
    /// check only just holds. There the exact model may disagree with it. This moves it back, for as long as that
    /// costs next to nothing. It keeps its termination, since it is no worse converged than before.
    fn move_off_the_edge(&self, minimum: &mut Found) {
        if !self.bounds.constraints.is_valid_only {
            return;
        }
        let (mut bounds, ceiling) = (self.bounds.clone(), minimum.chi2 + NEGLIGIBLE_RISE);
        for (criterion, check) in
            self.data.checks_at(&minimum.candidate).unwrap_or_default().iter().enumerate()
        {
            let is_at_edge = check.criterion.binds(self.model.theory) && check.ratio > 0.5 * HOLDS_BELOW;
            if !is_at_edge {
                continue;
            }
            for share in RETREATS {
                bounds.constraints.stricter = Some(Stricter { criterion, ratio: share * check.ratio });
                match descend(&minimum.candidate, &bounds, &self.data, Effort::SURVEY) {
                    Some(safer) if safer.chi2 < ceiling => {
                        *minimum = Found { termination: minimum.termination, ..safer }
                    }
                    _ => break,
                }
            }
        }
    }
}

/// The indices of the best `most` candidates that differ in what they predict, best first.
pub(super) fn distinct_indices<'a>(
    candidates: impl Iterator<Item = &'a Candidate>,
    data: &Data,
    most: usize,
) -> Vec<usize> {
    let candidates: Vec<_> = candidates.collect();
    let score =
        |index: usize| Some((data.chi2_at(candidates[index]).ok().filter(|chi2| chi2.is_finite())?, index));
    let mut ranked: Vec<(f64, usize)> = (0..candidates.len()).filter_map(score).collect();
    sort(&mut ranked, |entry| entry.0);
    let mut kept: Vec<(usize, Vec<f64>)> = Vec::new();
    for (_, index) in ranked {
        let Ok(residuals) = data.solve(candidates[index]).map(|solution| solution.residuals) else {
            continue;
        };
        let distance =
            |other: &[f64]| residuals.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
        if kept.iter().all(|(_, other)| distance(other) >= SAME) {
            kept.push((index, residuals));
        }
        if kept.len() == most {
            break;
        }
    }
    kept.into_iter().map(|(index, _)| index).collect()
}
