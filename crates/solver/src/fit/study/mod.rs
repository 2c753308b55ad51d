//! Fits to several wafers, each with uncertain widths and rates, grown under several conditions and measured afterwards.
//!
//! [`Data::of_study`] takes each row with its [`Circumstances`], and any [`Problem`] can be fitted to such data. A [`Study`] is a
//! problem whose parameters also depend on the condition or the temperature, through [`Term`]s.
//!
//! ```
//! use bcf_solver::fit::study::{Circumstances, Errors, Study, Term};
//! use bcf_solver::fit::{Data, Form, GAN, Problem};
//! use bcf_solver::{Model, Surface, Theory};
//!
//! // The GaN data, with D ρeq free to differ in the two steady states that were measured in hydrogen.
//! let mut rows = GAN.map(|row| (row, Circumstances::default()));
//! for row in [0, 2] {
//!     rows[row].1.environment.condition = 1;
//! }
//! for row in 4..7 {
//!     rows[row].1.condition_before = Some(1);
//! }
//! let data = Data::of_study(&rows, Errors { width: 0.04, calibration: 0.0 })?;
//! let problem = Problem::new(Model::new(Theory::Mixed, Surface::GAN)?, data)?.with_form(Form::NoOffset)?;
//! let study = Study::new(problem, &[Term::Factor { condition: 1 }])?;
//! let found: Vec<_> = (0..20).filter_map(|index| Some(study.start(1, index)?.candidate)).collect();
//! assert!(study.distinct(found)?[0].chi2 < 25.07);
//! # Ok::<(), bcf_solver::Error>(())
//! ```

mod circumstances;
mod data;
mod history;
mod nuisance;
mod plan;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;

pub use circumstances::{Circumstances, Errors};
pub(super) use data::Wafers;
pub use data::{Adjusted, Adjustment, Evaluation};
pub(super) use plan::Entry;

use super::bounds::Bounds;
use super::candidate::Variable;
pub use super::candidate::{Candidate, Environment, Term};
pub use super::minimum::Found;
use super::{Covariance, Data, Limit, Measurement, Observable, Problem, Profile, Sampler};
use crate::Parameter;
use crate::error::Result;

/// A wider share is clearly above ½ if it is so by this many σ.
const CLEAR: f64 = 4.0;

/// A [`Problem`] with terms. Its methods are those of the problem, for [`Candidate`]s in place of models.
///
/// Its variables are numbered: first the theory's parameters in their order, and then the terms.
#[derive(Clone, Debug)]
pub struct Study {
    pub(super) problem: Problem,
}

/// The row whose wider terrace is best called α: the clearest, and by preference one that was not annealed after its growth.
fn clearest_row(data: &Data) -> Option<usize> {
    let merit = |row: &Measurement| {
        let clarity = (row.value - 0.5) / row.sigma;
        let is_growing = match row.observable {
            Observable::Steady { growth } | Observable::Logged { growth, .. } => growth > 0.0,
            Observable::Film { growth, anneal, .. } => growth > 0.0 && anneal == 0.0,
            Observable::Trace { to, time, .. } => to > 0.0 && time > 0.0,
            Observable::Time { .. } => false,
        };
        (is_growing && clarity > CLEAR, clarity)
    };
    let shares = (0..data.rows.len()).filter(|&row| data.circumstances(row).is_wider);
    shares.max_by(|&a, &b| {
        merit(&data.rows[a]).partial_cmp(&merit(&data.rows[b])).unwrap_or(core::cmp::Ordering::Equal)
    })
}

impl Study {
    /// The bounds of a parameter hold for its value under every condition.
    ///
    /// If no row tells α from β, and the bounds treat A and B alike, then every fit has a mirror image that is just as good.
    /// One of the two is kept: see [`Self::anchor`].
    pub fn new(mut problem: Problem, terms: &[Term]) -> Result<Self> {
        let mut template = Candidate::from(problem.model);
        for &term in terms {
            template = template.with_term(term, None)?;
        }
        let shared = core::mem::replace(&mut problem.bounds, Bounds::open(&template));
        problem.bounds.constraints = shared.constraints;
        for variable in template.variables() {
            let parameter = match variable {
                Variable::Shared(parameter) => parameter,
                Variable::Term { index, .. } => match terms[index] {
                    Term::Value { parameter, .. } => parameter,
                    _ => continue,
                },
            };
            let (low, high) = shared.of(parameter);
            problem.bounds.set(variable, low, high);
        }
        let Some(wafers) = &problem.data.wafers else { return Ok(Self { problem }) };

        let is_symmetric = problem.data.is_unlabelled() && problem.bounds.is_symmetric();
        let anchor = is_symmetric.then(|| clearest_row(&problem.data)).flatten();
        let has_energy = terms.iter().any(|term| matches!(term, Term::Energy { .. }));
        let has_conditions = terms.iter().any(|term| !matches!(term, Term::Energy { .. }));
        if anchor.is_some() || !terms.is_empty() {
            // Environments that no term tells apart are merged, so that each is evaluated once.
            let mut entries = wafers.entries.clone();
            for Entry { circumstances: how, .. } in &mut entries {
                how.environment.temperature = how.environment.temperature.filter(|_| has_energy);
                if !has_conditions {
                    (how.environment.condition, how.condition_before) = (0, None);
                }
            }
            let mut measured = entries.iter_mut().filter(|entry| entry.measurement.is_measured());
            if let Some(entry) = anchor.and_then(|row| measured.nth(row)) {
                entry.circumstances.is_wider = false;
            }
            problem.set_data(Data { anchor, ..Data::from_entries(entries, wafers.errors())? });
        }
        Ok(Self { problem })
    }

    /// The row in which α is taken to be the wider terrace, if mirror images are merged. It is then fitted as f itself, which
    /// leaves the least χ² as it was and makes the mirror image a poor fit.
    pub fn anchor(&self) -> Option<usize> {
        self.problem.data.anchor
    }

    /// The measurements.
    pub fn data(&self) -> &Data {
        &self.problem.data
    }

    /// The model that the problem was made from, with each term at the value that changes nothing.
    pub fn template(&self) -> Candidate {
        self.problem.uniform(self.problem.model)
    }

    fn variable(&self, index: usize) -> Option<Variable> {
        self.problem.variables().nth(index)
    }

    /// Whether a variable is not fixed.
    pub fn is_free(&self, index: usize) -> bool {
        self.variable(index).is_some_and(|variable| self.problem.bounds.is_free(variable))
    }

    /// The terms of the study, with the values that `candidate` has for them.
    fn own(&self, candidate: &Candidate) -> Candidate {
        let mut own =
            self.problem.uniform(crate::Model { values: candidate.model.values, ..self.problem.model });
        for (term, value) in &mut own.terms {
            *value = candidate.terms.iter().find(|given| given.0 == *term).map_or(*value, |given| given.1);
        }
        own
    }

    fn own_minima(&self, minima: &[Found]) -> Vec<Found> {
        minima.iter().map(|found| Found { candidate: self.own(&found.candidate), ..*found }).collect()
    }

    /// See [`Problem::admits`].
    pub fn admits(&self, candidate: &Candidate) -> bool {
        self.problem.allows(&self.own(candidate))
    }

    /// See [`Problem::start`].
    pub fn start(&self, seed: u32, index: u32) -> Option<Found> {
        self.problem.numbered_start(seed, index)
    }

    /// See [`Problem::refine`].
    pub fn refine(&self, start: &Candidate) -> Result<Found> {
        self.problem.refine_from(&self.own(start))
    }

    /// See [`Problem::distinct`].
    pub fn distinct(&self, found: Vec<Candidate>) -> Result<Vec<Found>> {
        self.problem.distinct_among(found.iter().map(|candidate| self.own(candidate)).collect())
    }

    /// See [`Problem::minimum_at`].
    pub fn minimum_at(&self, candidate: &Candidate) -> Result<Found> {
        let candidate = self.own(candidate);
        Ok(Found {
            chi2: self.problem.data.chi2_at(&candidate)?,
            candidate,
            evaluations: 1,
            termination: None,
        })
    }

    /// See [`Problem::covariance`].
    pub fn covariance(&self, minimum: &Found) -> Result<Covariance> {
        self.problem.covariance_at(&Found { candidate: self.own(&minimum.candidate), ..*minimum })
    }

    /// See [`Problem::limit`].
    pub fn limit(&self, minimum: &Found, index: usize) -> Option<Limit> {
        self.problem
            .limit_of(&Found { candidate: self.own(&minimum.candidate), ..*minimum }, self.variable(index)?)
    }

    /// See [`Problem::profile`].
    pub fn profile(&self, minima: &[Found], index: usize, rise: f64) -> Profile {
        let profile = |variable| self.problem.profile_of(&self.own_minima(minima), variable, rise);
        self.variable(index).map(profile).unwrap_or_default()
    }

    /// See [`Problem::shows_shorter`]. It is about the model's own parameters, before any term acts on them.
    pub fn shows_shorter(&self, minima: &[Found], shorter: Parameter, longer: Parameter, rise: f64) -> bool {
        self.problem.excludes_opposite(&self.own_minima(minima), shorter, longer, rise)
    }

    /// See [`Problem::sampler`] and [`Sampler::run_with_terms`].
    pub fn sampler(&self, ranges: &[(Parameter, f64, f64)]) -> Result<Sampler<'_>> {
        self.problem.sampler(ranges)
    }
}
