//! The data of a study, and how a candidate compares with them.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::plan::{Entry, Nuisance, Plan};
use super::{Candidate, Circumstances, Errors, nuisance};
use crate::Theory;
use crate::error::{Result, finite_not_negative};
use crate::fit::groups::{self, Exposure};
use crate::fit::predict::Solution;
use crate::fit::space::Space;
use crate::fit::{Data, Measurement, Observable};
use crate::law::{Network, Quadratic};
use crate::validity::Check;

type Sum = fn(&Data, &Wafers, &Candidate, Option<f64>, Option<&mut Solution>) -> Result<f64>;

/// What [`Data`] holds besides, if it is that of a study.
#[derive(Clone, Debug)]
pub(in crate::fit) struct Wafers {
    /// As they were given, with the rows that only change G.
    pub entries: Vec<Entry>,
    plan: Plan,
    /// Whether the rows are steady states and transitions of exactly known wafers, which have a faster evaluation.
    pub is_plain: bool,
    /// The exposures for a candidate that has terms.
    pub by_environment: Vec<Exposure>,
    /// χ². It is called through this pointer so that a program which makes no study does not have to load its code.
    pub sum: Sum,
}

impl Wafers {
    pub fn errors(&self) -> Errors {
        self.plan.errors
    }

    pub fn nuisances(&self) -> usize {
        self.plan.nuisances.len()
    }

    fn sum(
        data: &Data,
        wafers: &Self,
        candidate: &Candidate,
        ceiling: Option<f64>,
        solution: Option<&mut Solution>,
    ) -> Result<f64> {
        match candidate.model.theory {
            Theory::Exact => nuisance::sum::<Network>(data, &wafers.plan, candidate, ceiling, solution),
            _ => nuisance::sum::<Quadratic>(data, &wafers.plan, candidate, ceiling, solution),
        }
    }

    /// See [`nuisance::differentiate`].
    pub fn differentiate(
        &self,
        data: &Data,
        space: &Space,
        candidate: &Candidate,
        solution: &Solution,
        nudge: f64,
        write: &mut dyn FnMut(usize, &[f64]),
    ) -> Option<()> {
        let differentiate = match candidate.model.theory {
            Theory::Exact => nuisance::differentiate::<Network>,
            _ => nuisance::differentiate::<Quadratic>,
        };
        differentiate(data, &self.plan, space, candidate, solution, nudge, write)
    }
}

/// What a nuisance parameter corrects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Adjusted {
    /// The width of a wafer, in m.
    Width,
    /// One of its growth rates, in ML/s.
    Rate,
    /// The factor on all growth rates.
    Calibration,
}

/// The best value of a nuisance parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Adjustment {
    /// What it corrects.
    pub quantity: Adjusted,
    /// One of the rows of its wafer.
    pub row: Option<usize>,
    /// The value that was given.
    pub stated: f64,
    /// The value that fits best.
    pub fitted: f64,
    /// Their distance in σ. Its square is part of χ².
    pub pull: f64,
}

/// How a candidate compares with data. Made by [`Data::evaluate`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The sum of the squares of the residuals and of the pulls.
    pub chi2: f64,
    /// The value for each row, at the fitted widths and rates.
    pub predicted: Vec<f64>,
    /// Those widths and rates.
    pub adjustments: Vec<Adjustment>,
}

impl Data {
    /// Checks and groups the rows of a study. Every χ² of such data is the least over their true widths and growth rates, and
    /// every prediction is for those.
    pub fn of_study(rows: &[(Measurement, Circumstances)], errors: Errors) -> Result<Self> {
        finite_not_negative("w_error", errors.width)
            .and(finite_not_negative("G_error", errors.calibration))?;
        for (measurement, circumstances) in rows {
            measurement.check().and(circumstances.check())?;
        }
        Self::from_entries(
            rows.iter().map(|&(measurement, circumstances)| Entry { measurement, circumstances }).collect(),
            errors,
        )
    }

    pub(in crate::fit) fn from_entries(entries: Vec<Entry>, errors: Errors) -> Result<Self> {
        let plan = Plan::new(&entries, errors)?;
        let measured = entries.iter().filter(|entry| entry.measurement.is_measured());
        let (rows, circumstances): (Vec<_>, Vec<_>) =
            measured.map(|entry| (entry.measurement, entry.circumstances)).unzip();
        let is_plain = plan.nuisances.is_empty()
            && entries
                .iter()
                .all(|entry| !(entry.circumstances.is_wider || entry.measurement.observable.has_history()));
        Ok(Self {
            groups: if is_plain { groups::group(&rows) } else { Vec::new() },
            exposures: plan.exposures(false),
            rows,
            circumstances,
            anchor: None,
            wafers: Some(Box::new(Wafers {
                by_environment: plan.exposures(true),
                entries,
                plan,
                is_plain,
                sum: Wafers::sum,
            })),
        })
    }

    /// The circumstances of one of [`Self::rows`].
    pub fn circumstances(&self, row: usize) -> Circumstances {
        self.circumstances.get(row).copied().unwrap_or_default()
    }

    /// Whether there are fractions, and every one of them is a wider share. Then no row tells α from β.
    pub fn is_unlabelled(&self) -> bool {
        let is_fraction = |row: &usize| !matches!(self.rows[*row].observable, Observable::Time { .. });
        let mut fractions = (0..self.rows.len()).filter(is_fraction).peekable();
        fractions.peek().is_some()
            && fractions.all(|row| self.circumstances(row).is_wider || self.anchor == Some(row))
    }

    /// The same rows with every width and growth rate as stated.
    pub fn without_errors(&self) -> Result<Self> {
        let Some(wafers) = self.wafers.as_ref().filter(|wafers| wafers.nuisances() > 0) else {
            return Ok(self.clone());
        };
        let mut entries = wafers.entries.clone();
        for Entry { circumstances, .. } in &mut entries {
            *circumstances = Circumstances {
                width_error: None,
                growth_error: 0.0,
                growth_error_before: 0.0,
                ..*circumstances
            };
        }
        Ok(Self { anchor: self.anchor, ..Self::from_entries(entries, Errors::default())? })
    }

    /// χ² and the predictions of a candidate.
    pub fn evaluate(&self, candidate: &Candidate) -> Result<Evaluation> {
        let Solution { values, residuals, .. } = self.solve(candidate)?;
        let pulls = &residuals[self.rows.len()..];
        Ok(Evaluation {
            chi2: residuals.iter().map(|residual| residual * residual).sum(),
            predicted: values,
            adjustments: self
                .wafers
                .as_ref()
                .map(|wafers| wafers.plan.adjustments(pulls, candidate))
                .unwrap_or_default(),
        })
    }

    /// [`Self::checks`] for a candidate: the worst of each over the environments.
    pub fn checks_of(&self, candidate: &Candidate) -> Result<Vec<Check>> {
        Ok(self.checks_at(candidate)?.to_vec())
    }
}

impl Plan {
    fn adjustments(&self, pulls: &[f64], candidate: &Candidate) -> Vec<Adjustment> {
        let mut owners = alloc::vec![None; pulls.len()];
        for wafer in &self.wafers {
            for history in &wafer.histories {
                for &index in history.nuisances.iter().filter(|&&index| Some(index) != self.calibration) {
                    let known = owners[index].and_then(|(row, _)| row);
                    owners[index] = Some((known.or(history.rows().next()), wafer.width));
                }
            }
        }
        let mut adjustments = Vec::new();
        for (index, (&pull, owner)) in pulls.iter().zip(owners).enumerate() {
            let (row, width) = owner.unwrap_or_default();
            let (quantity, stated, fitted) = match self.nuisances[index] {
                Nuisance::Rate { stated, error } => (Adjusted::Rate, stated, stated + error * pull),
                Nuisance::Width { .. } => {
                    let width = width.unwrap_or(candidate.model.base.width);
                    (Adjusted::Width, width, width * libm::exp(self.width_error(index, width) * pull))
                }
                Nuisance::Calibration => (Adjusted::Calibration, 1.0, 1.0 + self.errors.calibration * pull),
            };
            adjustments.push(Adjustment { quantity, row, stated, fitted, pull });
        }
        adjustments
    }
}
