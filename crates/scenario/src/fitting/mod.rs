//! A fit from its settings to its report, in steps that can be shared among workers.

mod answer;
mod estimate;
mod file;
mod kept;
mod minimum;
pub mod next;
mod notes;
mod paper;
pub mod posterior;
mod report;
mod request;
mod text;

use std::rc::Rc;

use bcf_solver::fit::{Covariance, Form, Minimum, Problem};
use bcf_solver::{Model, Theory};
pub use estimate::{By, End, Estimate, Interval};
pub use kept::Kept;
pub use minimum::{CheckResult, MinimumResult};
pub use report::{Combination, Report};
pub use text::{range_text, symbol};

use crate::table::DataSet;
use crate::{Choice, Key, Result, State, Value, lists, options};

/// A fit that is ready to run.
pub struct Job {
    state: State,
    problem: Problem,
    /// The same without `validOnly` and `calmFor`, if either applies. It finds the closer fits that fail them.
    open: Option<Problem>,
    /// Whether the first start is the state's own parameters.
    from_current: bool,
    /// Rows to predict, with errors, from the best fit.
    wanted: Option<Rc<DataSet>>,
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

fn values(model: &Model) -> Vec<f64> {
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
        let open = (state.is_on(Choice::ValidOnly) || calm_for(state).is_some()).then(|| problem.clone());
        if state.is_on(Choice::ValidOnly) {
            problem = problem.with_valid_only();
        }
        problem = problem.with_calm_for(calm_for(state).unwrap_or(0.0))?;
        Ok(Self { state: state.clone(), problem, open, from_current, wanted: None })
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
            let free = self.open.as_ref().and_then(|open| run(open, index));
            let is_enough = free.is_some_and(|free| self.problem.admits(&free.model));
            free.into_iter().chain((!is_enough).then(|| run(&self.problem, index)).flatten())
        };
        indices.flat_map(both).map(|minimum| values(&minimum.model)).collect()
    }

    /// The model with these values for its own parameters.
    pub fn model(&self, values: &[f64]) -> Result<Model> {
        lists::with_values(*self.problem.model(), values)
    }

    /// The report, without intervals, from the results of all the searches in their order.
    pub fn summarise(&self, found: &[Vec<f64>]) -> Result<Report> {
        /// A gain in χ² that would not show in its two decimals.
        const SAME: f64 = 0.005;
        let mut models = found.iter().map(|values| self.model(values)).collect::<Result<Vec<_>>>()?;
        let mut closer =
            self.open.as_ref().map(|open| open.distinct(&models)).transpose()?.unwrap_or_default();
        models.extend(closer.iter().map(|minimum| minimum.model));
        closer.retain(|minimum| !self.problem.admits(&minimum.model));
        let minima = match (self.problem.distinct(&models), closer.first()) {
            (Err(bcf_solver::Error::NoneAdmitted), Some(closest)) => {
                return Err(notes::none_admitted(self, &MinimumResult::new(self, closest)?));
            }
            (minima, _) => minima?,
        };
        closer.retain(|minimum| minimum.chi2 < minima[0].chi2 - SAME);
        Report::new(self, &minima, &closer)
    }

    /// The profile interval of the model's parameter number `index`. `minima` and `error_scale` are those
    /// of the report.
    pub fn interval(&self, minima: &[Vec<f64>], error_scale: f64, index: usize) -> Result<Interval> {
        let restore = |values: &Vec<f64>| Ok(self.problem.minimum_at(self.model(values)?)?);
        let minima = minima.iter().map(restore).collect::<Result<Vec<Minimum>>>()?;
        let parameter = self.problem.model().theory().parameters().get(index);
        let profile =
            parameter.map(|&parameter| self.problem.profile(&minima, parameter, error_scale * error_scale));
        Ok(profile.unwrap_or_default().into())
    }

    /// The linearised uncertainty at a best fit.
    pub fn covariance(&self, best: &Model) -> Result<Covariance> {
        Ok(self.problem.covariance(&self.problem.minimum_at(*best)?)?)
    }

    /// The best fit of a report.
    pub fn best(&self, report: &Report) -> Result<Model> {
        self.model(&report.minima.first().ok_or(bcf_solver::Error::NoFit)?.values())
    }

    /// The numbers of the parameters that need an interval.
    pub fn pending_intervals(&self) -> Vec<usize> {
        let parameters = self.problem.model().theory().parameters().iter().enumerate();
        let free = parameters.filter(|(_, parameter)| self.problem.free().any(|free| free == **parameter));
        free.filter(|_| self.state.is_on(Choice::Intervals)).map(|(index, _)| index).collect()
    }

    /// Runs every step on this thread.
    pub fn run(&self) -> Result<Report> {
        let mut report = self.summarise(&self.search(0..self.starts()))?;
        for index in self.pending_intervals() {
            let interval = self.interval(&report.minima_values(), report.error_scale, index)?;
            report.add_interval(self, index, interval);
        }
        if let Some(wanted) = &self.wanted {
            let band = self.covariance(&self.best(&report)?)?.band(wanted.data())?;
            let point = |(value, sigma): (f64, f64)| {
                Value::map([("predicted", value.into()), ("stderr", (sigma * report.error_scale).into())])
            };
            report.predictions = band.into_iter().map(point).collect();
        }
        report.request = self.request();
        Ok(report)
    }
}
