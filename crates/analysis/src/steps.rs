//! From the results of the searches to the report, in steps that can be shared among workers.

use bcf_scenario::table::{DataSet, celsius_text};
use bcf_scenario::{Error, Result, Value, quoted, refuse};
use bcf_solver::fit::Data;
use bcf_solver::fit::study::{Candidate, Found};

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
        let mut candidates = found.iter().map(|values| self.candidate(values)).collect::<Result<Vec<_>>>()?;
        let mut closer = self
            .unconstrained
            .as_ref()
            .map(|study| study.distinct(candidates.clone()))
            .transpose()?
            .unwrap_or_default();
        candidates.extend(closer.iter().map(|minimum| minimum.candidate.clone()));
        closer.retain(|minimum| !self.study.admits(&minimum.candidate));
        let minima = match (self.study.distinct(candidates), closer.first()) {
            (Err(bcf_solver::Error::NoneAdmitted), Some(closest)) => {
                return Ok(Summary::NoneAllowed(NoneAllowed::new(self, closest)?));
            }
            (minima, _) => minima?,
        };
        closer.retain(|minimum| minimum.chi2 < minima[0].chi2 - SAME_CHI2);
        Ok(Summary::Fitted(Box::new(Report::new(self, &minima, &closer)?)))
    }

    /// Minima from their parameters.
    pub(crate) fn restored(&self, minima: &[Vec<f64>]) -> Result<Vec<Found>> {
        minima.iter().map(|values| Ok(self.study.minimum_at(&self.candidate(values)?)?)).collect()
    }

    /// The profile interval with one of the [pending numbers](Self::pending_intervals). `minima` and `error_scale` are those
    /// of the report.
    pub fn interval(&self, minima: &[Vec<f64>], error_scale: f64, index: usize) -> Result<Interval> {
        let minima = self.restored(minima)?;
        let rise = error_scale * error_scale;
        match index.checked_sub(self.keys().len()) {
            Some(factor) => self.repulsion_interval(&minima, rise, factor),
            None => Ok(self.study.profile(&minima, index, rise).into()),
        }
    }

    /// The best fit of a report.
    pub fn best(&self, report: &Report) -> Result<Candidate> {
        self.candidate(&report.minima.first().ok_or(bcf_solver::Error::NoFit)?.values())
    }

    /// Rows to be predicted, for exactly their widths and rates, with their conditions numbered as in the fitted data.
    pub(crate) fn wanted_data(&self, wanted: &DataSet) -> Result<Data> {
        let (known, mut rows) = (self.state.data.conditions(), Vec::new());
        let has_conditions = self.terms.iter().any(|term| term.0.condition.is_some());
        let number = |label: String| match known.iter().position(|known| *known == label) {
            None if has_conditions && !label.is_empty() => {
                refuse!("predict: the data have no condition {}", quoted(&label))
            }
            number => Ok::<_, Error>(number.unwrap_or(0) as u32),
        };
        for row in wanted.rows_and_changes().filter(|row| !row.is_left_out) {
            let (details, mut how) = (wanted.details(&row), row.circumstances);
            if self.state.data.is_by_temperature() {
                how.environment.condition =
                    number(details.temperature.map(celsius_text).unwrap_or_default())?;
                how.condition_before = None;
            } else {
                how.environment.condition = number(details.condition.clone())?;
                how.condition_before = Some(details.condition_from.clone())
                    .filter(|label| !label.is_empty())
                    .map(number)
                    .transpose()?;
            }
            rows.push((row.measured, how));
        }
        Ok(Data::of_study(&rows, Default::default())?.without_errors()?)
    }

    /// Runs every step on this thread.
    pub fn run(&self) -> Result<Report> {
        let mut report = match self.summarise(&self.search(0..self.starts()))? {
            Summary::Fitted(report) => *report,
            Summary::NoneAllowed(none) => return Err(none.for_api()),
        };
        report.add_findings(self, self.findings(&report.minima_values(), report.dof)?);
        for index in self.pending_intervals() {
            let interval = self.interval(&report.minima_values(), report.error_scale, index)?;
            report.add_interval(self, index, interval);
        }
        if let Some(wanted) = &self.wanted {
            let band = self.covariance(&self.best(&report)?)?.band(&self.wanted_data(wanted)?)?;
            let point = |(value, sigma): (f64, f64)| {
                Value::map([("predicted", value.into()), ("stderr", (sigma * report.error_scale).into())])
            };
            report.predictions = band.into_iter().map(point).collect();
        }
        report.request = self.clone().scaled_like(report.error_scale)?.request();
        Ok(report)
    }
}
