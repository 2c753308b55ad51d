//! A fit that is ready to run: its settings as a problem for the solver, and its local searches.

use std::rc::Rc;

use bcf_scenario::table::DataSet;
use bcf_scenario::{Choice, Key, Observed, Result, State, checks, lists, options};
use bcf_solver::fit::{Covariance, Form, Measurement, Problem};
use bcf_solver::{Model, Theory};

/// What every fitted number depends on.
pub(crate) const HELD: [Key; 2] = [Key::Width, Key::SiteDensity];
/// What only the exact model, the validity checks, ℓ and M₀ depend on.
pub(crate) const ASSUMED: [Key; 3] = [Key::Diffusivity, Key::EquilibriumDensity, Key::Lifetime];

/// What a fit records of its sample besides, and takes back to the form.
pub(crate) const SAMPLE: [Key; 3] = [Key::Height, Key::Lattice, Key::Temperature];

/// A difference in χ² below this would not show in its two decimals.
pub(crate) const SAME_CHI2: f64 = 0.005;

/// A fit that is ready to run.
#[derive(Clone)]
pub struct Job {
    pub(crate) state: State,
    pub(crate) problem: Problem,
    /// The same without `validOnly` and `calmFor`, if either applies. It finds the closer fits that fail them.
    pub(crate) unconstrained: Option<Problem>,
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

impl Job {
    /// Reads the model, form, bounds, requirements, data, starts and seed from `state`.
    pub fn new(state: &State, from_current: bool) -> Result<Self> {
        let form = match state.choice(Choice::Form) {
            "1" => Form::NoOffset,
            "2" => Form::EvenRepulsion,
            _ => Form::Both,
        };
        let theory = theory(state);
        let mut problem =
            Problem::new(state.model_to_fill(theory)?, state.data.data().clone())?.with_form(form)?;
        for limit in state.constraints.iter().filter(|limit| theory.parameters().contains(&limit.parameter)) {
            problem = if limit.low == limit.high {
                problem.with_fixed(limit.parameter, limit.low)?
            } else {
                problem.with_bounds(limit.parameter, limit.low, limit.high)?
            };
        }
        let unconstrained =
            (state.is_on(Choice::ValidOnly) || calm_for(state).is_some()).then(|| problem.clone());
        if state.is_on(Choice::ValidOnly) {
            problem = problem.with_valid_only();
        }
        problem = problem.with_calm_for(calm_for(state).unwrap_or(0.0))?;
        Ok(Self { state: state.clone(), problem, unconstrained, from_current, wanted: None })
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

    /// The span of the measured growth rates, if every row is a steady state.
    pub(crate) fn steady_only(&self) -> Option<(f64, f64)> {
        let rate = |row: &Measurement| match Observed::from(row.observable) {
            Observed::Steady { growth } => Some(growth),
            Observed::Time { .. } | Observed::Trace { .. } | Observed::Unknown => None,
        };
        self.problem.data().rows().iter().map(rate).collect::<Option<Vec<_>>>().map(checks::span)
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
        let run = |problem: &Problem, index| match index {
            0 if self.from_current => problem.refine(&self.state.model_as(theory(&self.state)).ok()?).ok(),
            _ => problem.start(self.state.stored(Key::Seed) as u32, index),
        };
        let both = |index| {
            let free = self.unconstrained.as_ref().and_then(|unconstrained| run(unconstrained, index));
            let is_enough = free.is_some_and(|free| self.problem.admits(&free.model));
            free.into_iter().chain((!is_enough).then(|| run(&self.problem, index)).flatten())
        };
        indices.flat_map(both).map(|minimum| values(&minimum.model)).collect()
    }

    /// The model with these values for its own parameters.
    pub fn model(&self, values: &[f64]) -> Result<Model> {
        lists::with_values(*self.problem.model(), values)
    }

    /// The linearised uncertainty at a best fit.
    pub fn covariance(&self, best: &Model) -> Result<Covariance> {
        Ok(self.problem.covariance(&self.problem.minimum_at(*best)?)?)
    }

    /// The numbers of the parameters that need an interval.
    pub fn pending_intervals(&self) -> Vec<usize> {
        let parameters = self.problem.model().theory().parameters().iter().enumerate();
        let free = parameters.filter(|(_, parameter)| self.problem.free().any(|free| free == **parameter));
        free.filter(|_| self.state.is_on(Choice::Intervals)).map(|(index, _)| index).collect()
    }
}
