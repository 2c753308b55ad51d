//! The estimates of the parameters that differ by condition, and of the activation energies.

use bcf_scenario::variation::{TermName, Varied};
use bcf_scenario::{Constraint, Error, Keyed, Result};
use bcf_solver::fit::Covariance;
use bcf_solver::fit::study::{Candidate, Found, Study, Term};

use crate::estimate::{Estimate, Interval};
use crate::job::{Job, theory};
use crate::report::Report;
use crate::terms::scaled_by_mobility;

/// The same fit with D ρeq given under another condition than the first, so that the repulsion there has errors of its own.
struct Rebased {
    study: Study,
    condition: u32,
    /// The number of the repulsion among the variables.
    repulsion: usize,
}

/// The factor of the new base moves to the first condition.
fn rebased_term(term: Term, base: u32) -> Term {
    if term == (Term::Factor { condition: base }) { Term::Factor { condition: 0 } } else { term }
}

impl Rebased {
    fn convert(&self, candidate: &Candidate) -> Result<Found> {
        let own = Term::Factor { condition: self.condition };
        let factor = candidate.terms().iter().find(|term| term.0 == own).map_or(1.0, |term| term.1);
        let mut model = candidate.model;
        for parameter in scaled_by_mobility(model.theory()) {
            model = model.with(parameter, factor * model.value(parameter))?;
        }
        let mut converted = Candidate::from(model);
        for &(term, value) in candidate.terms() {
            let value = match term {
                _ if term == own => 1.0 / factor,
                Term::Factor { .. } => value / factor,
                _ => value,
            };
            converted = converted.with_term(rebased_term(term, self.condition), Some(value))?;
        }
        Ok(self.study.minimum_at(&converted)?)
    }
}

impl Job {
    /// Whether a factor can be rebased. A user's bounds on what it scales are for the first condition, and would move with the base.
    fn can_rebase(&self) -> bool {
        let [repulsion, offset] = scaled_by_mobility(theory(&self.state));
        let is_scale_free = |bound: &Constraint| {
            let is_neutral = [bound.low, bound.high].iter().all(|end| *end == 0.0 || end.is_infinite());
            is_neutral || ![repulsion, offset].contains(&bound.parameter)
        };
        self.state.constraints.iter().all(is_scale_free)
    }

    /// For the term with this place, if it is a factor.
    fn rebased(&self, place: usize) -> Result<Option<Rebased>> {
        let Some(&(_, Term::Factor { condition })) = self.terms.get(place).filter(|_| self.can_rebase())
        else {
            return Ok(None);
        };
        let terms: Vec<Term> = self.terms.iter().map(|term| rebased_term(term.1, condition)).collect();
        let repulsion = theory(&self.state).parameters().len() - 3;
        Ok(Some(Rebased { study: Study::new(self.problem.clone(), &terms)?, condition, repulsion }))
    }

    /// The keys of all that can have a profile: the variables, and then the repulsion under the condition of each factor.
    pub(crate) fn profile_keys(&self) -> Vec<String> {
        let repulsion = Varied::Parameter(scaled_by_mobility(theory(&self.state))[0]);
        let factors =
            self.terms.iter().filter(|term| matches!(term.1, Term::Factor { .. }) && self.can_rebase());
        let mut keys = self.keys();
        keys.extend(factors.map(|(name, _)| TermName { varied: repulsion, ..name.clone() }.key()));
        keys
    }

    /// The interval of the repulsion that goes with the factor of this number.
    pub(crate) fn repulsion_interval(&self, minima: &[Found], rise: f64, factor: usize) -> Result<Interval> {
        let mut places =
            (0..self.terms.len()).filter(|&place| matches!(self.terms[place].1, Term::Factor { .. }));
        let Some(rebased) = places.nth(factor).map(|place| self.rebased(place)).transpose()?.flatten() else {
            return Ok(bcf_solver::fit::Profile::default().into());
        };
        let minima =
            minima.iter().map(|found| rebased.convert(&found.candidate)).collect::<Result<Vec<_>>>()?;
        Ok(rebased.study.profile(&minima, rebased.repulsion, rise).into())
    }
}

impl Report {
    /// Fills `conditions` and `energies`.
    pub(crate) fn add_terms(&mut self, job: &Job, best: &Found, covariance: &Covariance) -> Result<()> {
        let (model, scale) = (&best.candidate.model, self.error_scale);
        if job.terms.iter().any(|term| term.0.condition.is_some()) {
            self.conditions =
                job.state.data.conditions().iter().map(|label| (label.as_str(), Keyed::default())).collect();
        }
        for (place, (name, term)) in job.terms.iter().enumerate() {
            let estimate =
                Estimate::new(job, best, covariance, scale, model.theory().parameters().len() + place);
            let (&Term::Value { condition, .. } | &Term::Factor { condition }) = term else {
                self.energies.push(name.varied.key(), estimate);
                continue;
            };
            let mut own = vec![(name.varied.key(), estimate.clone())];
            if let Term::Factor { .. } = term {
                let covariance_of = |rebased: Rebased| {
                    Ok::<_, Error>(rebased.study.covariance(&rebased.convert(&best.candidate)?)?)
                };
                let covariance = job.rebased(place)?.map(covariance_of).transpose()?;
                for parameter in scaled_by_mobility(model.theory()) {
                    let is_fixed = !job.problem.free().any(|free| free == parameter);
                    // A fixed value has the errors of its factor alone.
                    let stderr = match &covariance {
                        _ if is_fixed => estimate.stderr.map(|error| error * model.value(parameter).abs()),
                        covariance => covariance
                            .as_ref()
                            .and_then(|known| Some(known.standard_error(parameter)? * scale)),
                    };
                    let (value, fixed) =
                        (estimate.value * model.value(parameter), is_fixed && model.value(parameter) == 0.0);
                    let degenerate = covariance.as_ref().is_some_and(|known| known.is_degenerate(parameter));
                    own.push((
                        parameter.key(),
                        Estimate {
                            value,
                            stderr: stderr.filter(|_| !fixed),
                            fixed,
                            degenerate,
                            ..Estimate::default()
                        },
                    ));
                }
            }
            for (key, estimate) in own {
                self.conditions.0[condition as usize].1.push(key, estimate);
            }
        }
        self.copy_first_condition();
        Ok(())
    }

    /// Under the first condition, each value is that of `parameters`, and the factor on D ρeq is 1.
    pub(crate) fn copy_first_condition(&mut self) {
        let [first, second, ..] = &mut self.conditions.0[..] else { return };
        let unit = Estimate { value: 1.0, fixed: true, ..Estimate::default() };
        first.1 = second
            .1
            .0
            .iter()
            .map(|(key, _)| (key.as_str(), self.parameters.get(key).unwrap_or(&unit).clone()))
            .collect();
    }

    /// The estimate of a parameter or of a term.
    pub fn estimate(&self, key: &str) -> Option<&Estimate> {
        match TermName::from_key(key) {
            Some(TermName { varied, condition: Some(label) }) => {
                self.conditions.get(&label)?.get(varied.key())
            }
            Some(TermName { varied, condition: None }) => self.energies.get(varied.key()),
            None => self.parameters.get(key),
        }
    }

    pub(crate) fn estimate_mut(&mut self, key: &str) -> Option<&mut Estimate> {
        match TermName::from_key(key) {
            Some(TermName { varied, condition: Some(label) }) => {
                self.conditions.get_mut(&label)?.get_mut(varied.key())
            }
            Some(TermName { varied, condition: None }) => self.energies.get_mut(varied.key()),
            None => self.parameters.get_mut(key),
        }
    }

    /// All that a table of results lists, with its key: the parameters, their values under the other conditions, and the energies.
    /// An offset that only follows a factor is left out.
    pub fn estimates(&self) -> Vec<(String, &Estimate)> {
        let mut all: Vec<_> =
            self.parameters.0.iter().map(|(key, estimate)| (key.clone(), estimate)).collect();
        for (label, own) in self.conditions.0.iter().skip(1) {
            let follows = |key: &str| key.ends_with("_M0") && own.get(Varied::Mobility.key()).is_some();
            all.extend(
                own.0
                    .iter()
                    .filter(|entry| !follows(&entry.0))
                    .map(|(key, estimate)| (format!("{key}[{label}]"), estimate)),
            );
        }
        all.extend(self.energies.0.iter().map(|(key, estimate)| (format!("E({key})"), estimate)));
        all
    }

    /// Puts the terms of a saved report in the order of `job`, and says whether they are those.
    pub(crate) fn arrange_terms(&mut self, job: &Job) -> bool {
        let has_conditions = job.terms.iter().any(|term| term.0.condition.is_some());
        let labels: Vec<&str> =
            job.state.data.conditions().iter().filter(|_| has_conditions).map(String::as_str).collect();
        self.conditions.arrange(&labels) && job.profile_keys().iter().all(|key| self.estimate(key).is_some())
    }
}
