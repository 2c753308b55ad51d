//! The multi-start search, and the list of distinct minima.

use alloc::vec::Vec;

use rand_xoshiro::rand_core::SeedableRng;

use super::admission::Admission;
use super::descent::{Effort, descend};
use super::problem::Bounds;
use super::profile::pulled_back;
use super::space::{Scale, Space};
use super::{Data, Minimum, Problem};
use crate::error::Result;
use crate::numerics::{Random, cube, sort, uniform};
use crate::parameter::Parameter::*;
use crate::validity::{Check, HOLDS_BELOW};
use crate::{Model, Theory};

/// A start is the best of this many random draws. A draw costs a hundredth of a descent, and half of all
/// draws have the wrong step ahead.
const DRAWS: usize = 12;
/// Minima whose residuals differ by less than this, as a sum of squares, predict the same.
const SAME: f64 = 0.02;
const MOST_MINIMA: usize = 10;

impl Problem {
    /// The local minimum below `start`, which must be a model of the same theory and surface.
    pub fn refine(&self, start: &Model) -> Result<Minimum> {
        let start = Model { values: start.values, ..self.model };
        let from = |start: Model| descend(&start, &self.bounds, &self.data, Effort::POLISH);
        // A length that has run to a limit cannot help a start back to what is admitted, until it is felt again.
        let eased = [100.0, 10.0, 2.0].into_iter().filter(|_| !self.admits(&start));
        let starts = [start].into_iter().chain(eased.map(|factor| pulled_back(&start, factor)));
        starts.filter_map(from).min_by(|a, b| a.chi2.total_cmp(&b.chi2)).ok_or(self.no_fit())
    }

    /// One local search from a random start. The result depends on `seed` and `index` alone, so starts can
    /// be shared among threads in any way. Pass the models to [`Self::distinct`].
    pub fn start(&self, seed: u32, index: u32) -> Option<Minimum> {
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
        let polish = |models: &[Model], data: &Data| {
            let mut least = f64::INFINITY;
            let polish = |model: &Model| {
                let is_far = data.chi2_below(model, 2.0 * least + 100.0, None).is_none();
                let found =
                    descend(model, &self.bounds, data, if is_far { Effort::TIDY } else { Effort::POLISH })?;
                least = least.min(found.chi2);
                Some(found.model)
            };
            merge(&models.iter().filter_map(polish).collect::<Vec<_>>(), data, MOST_MINIMA)
        };
        let data = self.search_data();
        let found: Vec<_> =
            found.iter().copied().filter(|model| self.bounds.admission.admits(model, data)).collect();
        let mut minima = polish(&merge(&found, data, 2 * MOST_MINIMA), data);
        if self.coarse.is_some() {
            minima.truncate(MOST_MINIMA / 2);
            minima = polish(&minima, &self.data);
        }
        if minima.is_empty() {
            return Err(self.no_fit());
        }
        let mut minima = minima
            .into_iter()
            .map(|model| Ok(self.off_the_edge(self.minimum_at(model)?)))
            .collect::<Result<Vec<_>>>()?;
        sort(&mut minima, |minimum| minimum.chi2);
        Ok(minima)
    }

    /// χ² is often all but level towards a surface on which the model breaks down, so a minimum slides to where a
    /// check only just holds. There the exact model may disagree with it. This moves it back, for as long as that
    /// costs next to nothing.
    fn off_the_edge(&self, minimum: Minimum) -> Minimum {
        const NOTHING: f64 = 0.015;
        let checks = self
            .data
            .checks(&minimum.model)
            .ok()
            .filter(|_| self.bounds.admission.is_valid_only)
            .unwrap_or_default();
        let is_at_edge =
            |check: &Check| check.criterion.binds(self.model.theory) && check.ratio > 0.5 * HOLDS_BELOW;
        let (mut best, mut bounds) = (minimum, self.bounds);
        for index in (0..checks.len()).filter(|&index| is_at_edge(&checks[index])) {
            for share in [0.7, 0.5, 0.35, 0.25, 0.1, 0.03] {
                bounds.admission.stricter = Some((index, share * checks[index].ratio));
                match descend(&best.model, &bounds, &self.data, Effort::SURVEY) {
                    Some(safer) if safer.chi2 < minimum.chi2 + NOTHING => best = safer,
                    _ => break,
                }
            }
        }
        best
    }

    pub(super) fn random_descent(&self, bounds: &Bounds, data: &Data, seed: u64) -> Option<Minimum> {
        let mut random = Random::seed_from_u64(seed);
        // The simplified solution is thirty times cheaper, and leads near wherever it is valid. Every
        // fourth start goes without it, for data on which it is not.
        let guided = self.model.theory == Theory::Exact && !seed.is_multiple_of(4);
        let theory = if guided { Theory::Simplified } else { self.model.theory };
        let (mut start, mut least) = (None, f64::INFINITY);
        for _ in 0..DRAWS {
            let model = Model { theory, ..self.draw(bounds, data, &mut random) };
            if let Some(chi2) = data.chi2_below(&model, least, None) {
                (start, least) = (Some(model), chi2);
            }
        }
        let start = start?;
        if !guided {
            return descend(&start, bounds, data, Effort::SURVEY);
        }
        // The guide's own assumptions are not those of the fit.
        let admission = Admission { is_valid_only: false, ..bounds.admission };
        let found = descend(&start, &Bounds { admission, ..*bounds }, data, Effort::SURVEY)?;
        let start = Model { theory: Theory::Exact, ..pulled_back(&found.model, 1e3) };
        descend(&start, bounds, data, Effort::SURVEY)
    }

    /// Random parameters. They know the scales of the data (w and the range of G) and nothing else.
    fn draw(&self, bounds: &Bounds, data: &Data, random: &mut Random) -> Model {
        let mut model = self.model;
        let base = &self.model.base;
        let (width, balanced) = data.scales(base);
        for &parameter in model.theory.parameters() {
            let decades = |unit: f64, from: f64, to: f64| (unit * libm::exp10(from), unit * libm::exp10(to));
            let offset = 2.0 * model.values[model.theory.repulsion_and_offset().0] / cube(width);
            let (from, to) = match parameter {
                Repulsion => decades(balanced, -4.0, -0.5),
                AttachmentRepulsion => decades(balanced / width, -4.0, -0.5),
                Offset | AttachmentOffset => (-offset, offset),
                Balance => (0.2, 0.8),
                KinkResistance => decades(1.0, -2.5, 0.5),
                DiffusionW0 => {
                    (-base.width * model.values[KinkResistance], base.width * model.values[KinkResistance])
                }
                DiffusionW1 => (-0.5 * width, 0.5 * width),
                AttachmentW0 | AttachmentW1 => (-0.3, 0.3),
                _ => decades(width, -2.0, 2.0),
            };
            let (low, high) = (bounds.low[parameter], bounds.high[parameter]);
            let scale = if parameter.is_logarithmic() { Scale::Log } else { Scale::Linear(1.0) };
            let share = uniform(random);
            model.values[parameter] = if bounds.is_free(parameter) {
                // The usual span, slid and then cut to fit within the bounds.
                let [from, to, low, high] = [from, to, low, high].map(|value| scale.coordinate(value));
                let span = (to - from).min(high - low);
                scale.value(from.min(high - span).max(low) + share * span)
            } else {
                low
            };
        }
        let space = Space::around(&model, bounds, true);
        space.model(&space.origin)
    }
}

/// The best `most` models that differ in what they predict, best first.
pub(super) fn merge(models: &[Model], data: &Data, most: usize) -> Vec<Model> {
    let score = |(index, model)| Some((data.chi2(model).ok().filter(|chi2| chi2.is_finite())?, index));
    let mut ranked: Vec<(f64, usize)> = models.iter().enumerate().filter_map(score).collect();
    sort(&mut ranked, |entry| entry.0);
    let mut kept: Vec<(Model, Vec<f64>)> = Vec::new();
    for (_, index) in ranked {
        let Ok(residuals) = data.solve(&models[index]).map(|solution| solution.residuals) else { continue };
        let distance =
            |other: &[f64]| residuals.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
        if kept.iter().all(|(_, other)| distance(other) >= SAME) {
            kept.push((models[index], residuals));
        }
        if kept.len() == most {
            break;
        }
    }
    kept.into_iter().map(|(model, _)| model).collect()
}
