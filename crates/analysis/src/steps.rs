//! From the results of the searches to the report, in steps that can be shared among workers.

use bcf_scenario::{Result, Value};
use bcf_solver::Model;
use bcf_solver::fit::Minimum;

use crate::closest::NoneAllowed;
use crate::estimate::Interval;
use crate::job::{Job, SAME_CHI2};
use crate::report::Report;

/// What the searches amount to.
pub enum Summary {
    /// The report, without its findings and intervals.
    Fitted(Box<Report>),
    /// Every minimum breaks a constraint.
    NoneAllowed(NoneAllowed),
}

impl Job {
    /// From the results of all the searches, in their order.
    pub fn summarise(&self, found: &[Vec<f64>]) -> Result<Summary> {
        let mut models = found.iter().map(|values| self.model(values)).collect::<Result<Vec<_>>>()?;
        let mut closer = self
            .unconstrained
            .as_ref()
            .map(|problem| problem.distinct(&models))
            .transpose()?
            .unwrap_or_default();
        models.extend(closer.iter().map(|minimum| minimum.model));
        closer.retain(|minimum| !self.problem.admits(&minimum.model));
        let minima = match (self.problem.distinct(&models), closer.first()) {
            (Err(bcf_solver::Error::NoneAdmitted), Some(closest)) => {
                return Ok(Summary::NoneAllowed(NoneAllowed::new(self, closest)?));
            }
            (minima, _) => minima?,
        };
        closer.retain(|minimum| minimum.chi2 < minima[0].chi2 - SAME_CHI2);
        Ok(Summary::Fitted(Box::new(Report::new(self, &minima, &closer)?)))
    }

    /// Minima from their parameters.
    pub(crate) fn restored(&self, minima: &[Vec<f64>]) -> Result<Vec<Minimum>> {
        minima.iter().map(|values| Ok(self.problem.minimum_at(self.model(values)?)?)).collect()
    }

    /// The profile interval of the model's parameter number `index`. `minima` and `error_scale` are those
    /// of the report.
    pub fn interval(&self, minima: &[Vec<f64>], error_scale: f64, index: usize) -> Result<Interval> {
        let minima = self.restored(minima)?;
        let parameter = self.problem.model().theory().parameters().get(index);
        let profile =
            parameter.map(|&parameter| self.problem.profile(&minima, parameter, error_scale * error_scale));
        Ok(profile.unwrap_or_default().into())
    }

    /// The best fit of a report.
    pub fn best(&self, report: &Report) -> Result<Model> {
        self.model(&report.minima.first().ok_or(bcf_solver::Error::NoFit)?.values())
    }

    /// Runs every step on this thread.
    pub fn run(&self) -> Result<Report> {
        let mut report = match self.summarise(&self.search(0..self.starts()))? {
            Summary::Fitted(report) => *report,
            Summary::NoneAllowed(none) => return Err(none.for_api()),
        };
        report.add_findings(self.findings(&report.minima_values(), report.dof)?);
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
        report.request = self.clone().scaled_like(report.error_scale)?.request();
        Ok(report)
    }
}
