//! The prior, and independent runs of the sampler.

use alloc::vec::Vec;

use nalgebra::{DefaultAllocator, Dim, Dyn};

use super::Problem;
use super::bounds::widest;
use super::candidate::{Candidate, Role, Variable};
use super::cube::{Cube, PriorRange};
use super::data::Scales;
use super::descent::{Effort, descend};
use super::likelihood::Likelihood;
use crate::Parameter::{self, *};
use crate::error::{Error, Result, require};
use crate::numerics::cube;
use crate::numerics::size::{Allocates, SMALL, SMALL_SIZE};
use crate::sampler::{self, Particle};
use crate::{Model, Theory};

/// What a run returns: samples of the posterior, and those of them that are followed downhill.
const SAMPLES: usize = 4000;
const DESCENTS: usize = 24;
/// The priors of the terms reach to this factor either way, and to this energy in eV.
const LARGEST_FACTOR: f64 = 100.0;
const LARGEST_ENERGY: f64 = 10.0;

/// Draws from the posterior of a [`Problem`]. Made by [`Problem::sampler`].
#[derive(Clone, Debug)]
pub struct Sampler<'a> {
    problem: &'a Problem,
    /// Of each free variable.
    pub(super) ranges: Vec<PriorRange>,
    /// The same in the form of [`Self::prior`].
    prior: Vec<(Parameter, f64, f64)>,
    likelihood: Likelihood,
}

/// One run of a [`Sampler`]. To pool several, average their evidence and weigh the samples of each by its own.
/// Their scatter gives the error.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Draws<M = Model> {
    /// The logarithm of the prior mean of the likelihood, counting 0 for what is not allowed. The likelihood is
    /// exp(−χ²/2), unless the σ have [a free scale](Sampler::with_free_scale).
    pub log_evidence: f64,
    /// How many independent draws the samples are worth.
    pub effective_samples: f64,
    /// Of equal weight, in random order.
    pub samples: Vec<M>,
    /// Samples of the part of the prior that is allowed.
    pub prior: Vec<M>,
    /// For each of the first few samples, the minimum of χ² below it within the prior.
    pub basins: Vec<M>,
}

impl Problem {
    /// A sampler whose prior is uniform between the two values that `ranges` gives for a parameter: in the
    /// logarithm, if it [is logarithmic](Parameter::is_logarithmic). An end that is missing or infinite is
    /// chosen from w and the growth rates of the data, within the problem's bounds.
    pub fn sampler(&self, ranges: &[(Parameter, f64, f64)]) -> Result<Sampler<'_>> {
        let range = |variable: Variable| {
            let parameter = match variable.role() {
                Role::Parameter(parameter) => parameter,
                Role::Factor => {
                    return Ok(PriorRange { variable, low: 1.0 / LARGEST_FACTOR, high: LARGEST_FACTOR });
                }
                Role::Energy => {
                    return Ok(PriorRange { variable, low: -LARGEST_ENERGY, high: LARGEST_ENERGY });
                }
            };
            let given = ranges.iter().rfind(|range| range.0 == parameter);
            let (low, high) = given.map_or((f64::NEG_INFINITY, f64::INFINITY), |range| (range.1, range.2));
            for end in [low, high].into_iter().filter(|end| end.is_finite() && parameter.is_logarithmic()) {
                require(parameter.key(), end, end > 0.0, "above 0 at both ends of a prior in its logarithm")?;
            }
            let (low, high) = self.completed(parameter, low, high);
            require(
                parameter.key(),
                low,
                low < high && (high - low).is_finite(),
                "given a prior whose lower end is below its upper",
            )?;
            Ok(PriorRange { variable, low, high })
        };
        let ranges = self.free_variables().map(range).collect::<Result<Vec<_>>>()?;
        require("the number of free parameters", 0.0, !ranges.is_empty(), "1 or more")?;
        let shared = |range: &PriorRange| match range.variable {
            Variable::Shared(parameter) => Some((parameter, range.low, range.high)),
            Variable::Term { .. } => None,
        };
        let prior = ranges.iter().filter_map(shared).collect();
        Ok(Sampler { problem: self, ranges, prior, likelihood: Likelihood::Stated })
    }

    /// The usual range, with any finite end in place of its own. It is slid if it would not reach past that end.
    fn completed(&self, parameter: Parameter, low: f64, high: f64) -> (f64, f64) {
        let ((from, to), (least, most)) = (self.usual_range(parameter), widest(&self.model, parameter));
        let (floor, ceiling) = self.bounds.of(parameter);
        let low = if low.is_finite() || floor == least { low } else { floor };
        let high = if high.is_finite() || ceiling == most { high } else { ceiling };
        let beyond = |end: f64, way: f64| {
            if parameter.is_logarithmic() {
                end * libm::pow(100.0, way)
            } else {
                end + 0.5 * way * (to - from)
            }
        };
        match (low.is_finite(), high.is_finite()) {
            (true, true) => (low, high),
            (true, false) => (low, to.max(beyond(low, 1.0)).min(most)),
            (false, true) => (from.min(beyond(high, -1.0)).max(least), high),
            (false, false) => (from, to),
        }
    }

    /// In round numbers: lengths from far below w to far above it, and a repulsion from next to none to one that
    /// the fastest growth cannot move.
    fn usual_range(&self, parameter: Parameter) -> (f64, f64) {
        let Scales { width, repulsion: mut balanced } = self.data.scales(&self.model.base);
        if self.model.theory == Theory::Attachment {
            balanced /= width;
        }
        let decade = |value: f64, shift: f64| ten_to(libm::round(libm::log10(value)) + shift);
        let either_side = |most: f64| (-most, most);
        match parameter {
            Repulsion | AttachmentRepulsion => (decade(balanced, -5.0), decade(balanced, 0.0)),
            Offset | AttachmentOffset => either_side(decade(balanced / cube(width), -1.0)),
            Balance => (0.05, 0.95),
            KinkResistance => (1e-3, 10.0),
            DiffusionW0 | DiffusionW1 => either_side(self.model.base.width),
            AttachmentW0 | AttachmentW1 => either_side(1.0),
            _ => (decade(width, -3.0), decade(width, 2.0)),
        }
    }
}

/// The float that 1e`exponent` is read as, which `exp10` can miss by a rounding.
fn ten_to(exponent: f64) -> f64 {
    alloc::format!("1e{}", exponent as i32).parse().unwrap_or(f64::NAN)
}

impl Sampler<'_> {
    /// The two ends of the prior of each free parameter.
    pub fn prior(&self) -> &[(Parameter, f64, f64)] {
        &self.prior
    }

    /// The two ends of the prior of each free term of a [`Study`](super::study::Study). A value under a condition has the prior of its
    /// parameter, a factor is uniform in its logarithm from 0.01 to 100, and an energy uniform from −10 to 10 eV.
    pub fn term_prior(&self) -> Vec<(f64, f64)> {
        self.ranges[self.prior.len()..].iter().map(|range| (range.low, range.high)).collect()
    }

    /// Multiplies every σ by one unknown factor s, whose prior is uniform in ln s from 1 to 100. A poor fit then gives
    /// wider intervals, and tells modes apart less sharply.
    ///
    /// s is integrated out: for N rows the likelihood is the prior mean of s⁻ᴺ exp(−χ²/2s²). The evidence can therefore be
    /// compared with that for the σ as stated.
    #[must_use]
    pub fn with_free_scale(self) -> Self {
        Self { likelihood: Likelihood::free_scale(self.problem.data.rows.len()), ..self }
    }

    /// One run. It depends on `seed` and `index` alone, so runs can be shared among threads in any way.
    pub fn run(&self, seed: u32, index: u32) -> Result<Draws> {
        let run = self.run_with_terms(seed, index)?;
        let models = |candidates: Vec<Candidate>| candidates.into_iter().map(|each| each.model).collect();
        Ok(Draws {
            log_evidence: run.log_evidence,
            effective_samples: run.effective_samples,
            samples: models(run.samples),
            prior: models(run.prior),
            basins: models(run.basins),
        })
    }

    /// The same for a [`Study`](super::study::Study). Nuisance parameters are integrated out by Laplace's method.
    pub fn run_with_terms(&self, seed: u32, index: u32) -> Result<Draws<Candidate>> {
        let seed = u64::from(seed) << 32 | u64::from(index);
        match self.ranges.len() {
            ..=SMALL => self.run_in(SMALL_SIZE, seed),
            count => self.run_in(Dyn(count), seed),
        }
    }

    fn run_in<D: Dim>(&self, size: D, seed: u64) -> Result<Draws<Candidate>>
    where
        DefaultAllocator: Allocates<D>,
    {
        let cube = Cube::new(self.problem, &self.ranges, self.likelihood);
        let outcome = sampler::run(&cube, size, seed, SAMPLES).ok_or(Error::EmptyPrior)?;
        let candidates = |particles: &[Particle<D>]| -> Vec<Candidate> {
            particles.iter().map(|particle| cube.candidate(particle.place.as_slice())).collect()
        };
        let samples = candidates(&outcome.posterior);
        let basin = |sample: &Candidate| {
            let found = descend(sample, &cube.bounds, &self.problem.data, Effort::SURVEY);
            found.map_or_else(|| sample.clone(), |found| found.candidate)
        };
        // The mirror images, which the anchor keeps out, have as much weight again.
        let has_mirror = self.problem.data.anchor.is_some() && cube.bounds.is_symmetric();
        Ok(Draws {
            log_evidence: outcome.log_evidence + if has_mirror { core::f64::consts::LN_2 } else { 0.0 },
            effective_samples: outcome.effective,
            prior: candidates(&outcome.prior),
            basins: samples.iter().take(DESCENTS).map(basin).collect(),
            samples,
        })
    }
}
