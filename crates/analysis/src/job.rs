//! A fit that is ready to run: its settings as a problem for the solver, and its local searches.

use std::rc::Rc;

use bcf_scenario::table::DataSet;
use bcf_scenario::variation::TermName;
use bcf_scenario::{Choice, Key, Observed, Result, State, checks, lists, options};
use bcf_solver::fit::study::{Candidate, Study, Term};
use bcf_solver::fit::{Covariance, Data, Form, Observable, Problem};
use bcf_solver::{Model, Theory};

/// What every fitted number depends on.
pub(crate) const HELD: [Key; 2] = [Key::Width, Key::SiteDensity];
/// What only the exact model, the validity checks, ℓ and M₀ depend on.
pub(crate) const ASSUMED: [Key; 3] = [Key::Diffusivity, Key::EquilibriumDensity, Key::Lifetime];

/// What a fit records of its sample besides, and takes back to the form.
pub(crate) const SAMPLE: [Key; 3] = [Key::Height, Key::Lattice, Key::Temperature];

/// The errors that concern all the rows.
pub(crate) const ERRORS: [Key; 2] = [Key::WidthError, Key::RateError];

/// A difference in χ² below this would not show in its two decimals.
pub(crate) const SAME_CHI2: f64 = 0.005;

/// A fit that is ready to run.
#[derive(Clone)]
pub struct Job {
    pub(crate) state: State,
    /// The data, the bounds and the constraints, with every parameter shared by all rows.
    pub(crate) problem: Problem,
    /// The same with the terms, which is what is fitted.
    pub(crate) study: Study,
    pub(crate) terms: Vec<(TermName, Term)>,
    /// The same without `validOnly` and `calmFor`, if either applies. It finds the closer fits that fail them.
    pub(crate) unconstrained: Option<Study>,
    /// Whether the first start is the state's own parameters.
    pub(crate) from_current: bool,
    /// Rows to predict, with errors, from the best fit.
    pub(crate) wanted: Option<Rc<DataSet>>,
}

/// The model that a state asks to fit. It is the one on show, but the simplified in place of the exact.
pub fn theory(state: &State) -> Theory {
    let shown = if state.theory() == Theory::Exact { Theory::Simplified } else { state.theory() };
    options::theory(state.choice(Choice::FitModel)).unwrap_or(shown)
}

/// Whether a model fixes the κ, on which bunching depends.
pub fn decides_bunching(theory: Theory) -> bool {
    !matches!(theory, Theory::Diffusion | Theory::Attachment)
}

/// The time for which a fit of this state has to keep the steps evenly spaced.
pub fn calm_for(state: &State) -> Option<f64> {
    state.calm_for().filter(|_| decides_bunching(theory(state)))
}

pub(crate) fn values(model: &Model) -> Vec<f64> {
    model.theory().parameters().iter().map(|&parameter| model.value(parameter)).collect()
}

/// The same, followed by the values of the terms.
pub(crate) fn all_values(candidate: &Candidate) -> Vec<f64> {
    values(&candidate.model).into_iter().chain(candidate.terms().iter().map(|term| term.1)).collect()
}

/// `problem` with the form and the bounds of `state`.
pub(crate) fn bounded(problem: Problem, state: &State) -> Result<Problem> {
    let form = match state.choice(Choice::Form) {
        "1" => Form::NoOffset,
        "2" => Form::EvenRepulsion,
        _ => Form::Both,
    };
    let mut problem = problem.with_form(form)?;
    for limit in
        state.constraints.iter().filter(|limit| theory(state).parameters().contains(&limit.parameter))
    {
        problem = if limit.low == limit.high {
            problem.with_fixed(limit.parameter, limit.low)?
        } else {
            problem.with_bounds(limit.parameter, limit.low, limit.high)?
        };
    }
    Ok(problem)
}

impl Job {
    /// Reads the model, form, bounds, requirements, data, starts and seed from `state`.
    pub fn new(state: &State, from_current: bool) -> Result<Self> {
        let theory = theory(state);
        let mut problem =
            bounded(Problem::new(state.model_to_fill(theory)?, Data::clone(&*state.study_data()?))?, state)?;
        let terms = state.terms(theory);
        crate::terms::check(state, &problem, &terms)?;
        let study = |problem: &Problem| {
            Study::new(problem.clone(), &terms.iter().map(|term| term.1).collect::<Vec<_>>())
        };
        let unconstrained = (state.is_on(Choice::ValidOnly) || calm_for(state).is_some())
            .then(|| study(&problem))
            .transpose()?;
        if state.is_on(Choice::ValidOnly) {
            problem = problem.with_valid_only();
        }
        problem = problem.with_calm_for(calm_for(state).unwrap_or(0.0))?;
        Ok(Self {
            state: state.clone(),
            study: study(&problem)?,
            problem,
            terms,
            unconstrained,
            from_current,
            wanted: None,
        })
    }

    /// The same job with `scale_errors` decided as it was for a report with this `error_scale`, so that its request repeats that.
    pub(crate) fn scaled_like(mut self, error_scale: f64) -> Result<Self> {
        if self.state.choice(Choice::ScaleErrors) == "auto" {
            self.state.set(Choice::ScaleErrors.spec().0, &(error_scale != 1.0).into())?;
        }
        Ok(self)
    }

    /// Whether it keeps to validity checks that rest on values which are borrowed from GaN.
    pub fn has_borrowed_validity(&self) -> bool {
        self.state.is_on(Choice::ValidOnly) && ASSUMED.iter().any(|&key| self.state.is_borrowed(key))
    }

    /// The span of the growth rates whose steady states were measured, if no row says how fast anything happens. A film
    /// says nothing about that if, at the `best` fit, it had settled during its growth or during its anneal.
    pub(crate) fn steady_only(&self, best: &Candidate) -> Option<(f64, f64)> {
        let (data, mut rates) = (self.problem.data(), Vec::new());
        for (index, row) in data.rows().iter().enumerate() {
            rates.push(match Observed::from(row.observable) {
                Observed::Steady { growth } => growth,
                Observed::Film { growth, anneal, .. } => {
                    let growth = if anneal > 0.0 { 0.0 } else { growth };
                    let fraction = |observable| self.predict_like(best, index, observable).ok();
                    let left = fraction(row.observable)? - fraction(Observable::Steady { growth })?;
                    (left.abs() < row.sigma).then_some(growth)?
                }
                Observed::Time { .. }
                | Observed::Trace { .. }
                | Observed::Logged { .. }
                | Observed::Unknown => return None,
            });
        }
        Some(checks::span(rates))
    }

    /// The model of the wafer and the environment of a row in use, at its stated width.
    pub(crate) fn model_of_row(&self, candidate: &Candidate, row: usize) -> Result<Model> {
        let data = self.problem.data();
        let model = candidate.model_in(data.circumstances(row).environment);
        Ok(data.rows()[row].width.map_or(Ok(model), |width| model.with_width(width))?)
    }

    /// What that model predicts for another measurement.
    pub(crate) fn predict_like(
        &self,
        candidate: &Candidate,
        row: usize,
        observable: Observable,
    ) -> Result<f64> {
        let query = bcf_solver::fit::Measurement { observable, value: 0.5, sigma: 1.0, width: None };
        Ok(Data::of_study(&[(query, Default::default())], Default::default())?
            .predict(&self.model_of_row(candidate, row)?)?[0])
    }

    /// The key of each variable: the model's parameters, and then the terms.
    pub(crate) fn keys(&self) -> Vec<String> {
        let parameters = theory(&self.state).parameters().iter().map(|parameter| parameter.key().to_owned());
        parameters.chain(self.terms.iter().map(|term| term.0.key())).collect()
    }

    /// The number and the key of each of those that is not fixed.
    pub(crate) fn free(&self) -> Vec<(usize, String)> {
        self.keys().into_iter().enumerate().filter(|entry| self.study.is_free(entry.0)).collect()
    }

    /// Its settings and data.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The number of local searches.
    pub fn starts(&self) -> u32 {
        self.state.stored(Key::Starts) as u32
    }

    /// Runs some of the local searches, and returns the parameters that they end at.
    pub fn search(&self, indices: std::ops::Range<u32>) -> Vec<Vec<f64>> {
        let current = || self.state.candidate(self.state.model_as(theory(&self.state))?);
        let run = |study: &Study, index| match index {
            0 if self.from_current => study.refine(&current().ok()?).ok(),
            _ => study.start(self.state.stored(Key::Seed) as u32, index),
        };
        let both = |index| {
            let free = self.unconstrained.as_ref().and_then(|unconstrained| run(unconstrained, index));
            let is_enough = free.as_ref().is_some_and(|free| self.study.admits(&free.candidate));
            free.into_iter().chain((!is_enough).then(|| run(&self.study, index)).flatten())
        };
        indices.flat_map(both).map(|minimum| all_values(&minimum.candidate)).collect()
    }

    /// The model with these values for its own parameters. Any values of terms after those are ignored.
    pub fn model(&self, values: &[f64]) -> Result<Model> {
        lists::with_values(*self.problem.model(), values)
    }

    /// The same with its terms.
    pub fn candidate(&self, values: &[f64]) -> Result<Candidate> {
        let mut candidate = Candidate::from(self.model(values)?);
        let first = theory(&self.state).parameters().len();
        for (place, &(_, term)) in self.terms.iter().enumerate() {
            candidate = candidate.with_term(term, values.get(first + place).copied())?;
        }
        Ok(candidate)
    }

    /// The values of the terms of a candidate, as a state holds them.
    pub fn term_values(&self, candidate: &Candidate) -> Vec<(TermName, f64)> {
        self.terms.iter().zip(candidate.terms()).map(|(named, valued)| (named.0.clone(), valued.1)).collect()
    }

    /// The linearised uncertainty at a best fit.
    pub fn covariance(&self, best: &Candidate) -> Result<Covariance> {
        Ok(self.study.covariance(&self.study.minimum_at(best)?)?)
    }

    /// The numbers of the estimates that need an interval.
    pub fn pending_intervals(&self) -> Vec<usize> {
        let variables = self.keys().len();
        let is_free = |&index: &usize| index >= variables || self.study.is_free(index);
        (0..self.profile_keys().len())
            .filter(is_free)
            .filter(|_| self.state.is_on(Choice::Intervals))
            .collect()
    }
}
