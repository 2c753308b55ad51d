//! The result of a fit as plain data: what the API returns, the page shows, and the JSON report holds.

use bcf_scenario::options::theory_name;
use bcf_scenario::{Choice, Key, Keyed, Result, State, VERSION, Value};
use bcf_solver::fit::Statistics;
use bcf_solver::fit::study::Found;
use bcf_solver::{Model, Theory};
use serde::{Deserialize, Serialize};

use crate::closest::Broken;
use crate::differences::Difference;
use crate::estimate::{Estimate, Interval};
use crate::findings::{Finding, Findings};
use crate::history::Unsettled;
use crate::job::{ASSUMED, ERRORS, HELD, Job, SAMPLE, decides_bunching};
use crate::minimum::MinimumResult;
use crate::posterior::{Outcome, Posterior};
use crate::wafers::Adjustment;

/// A parameter with a smaller weight is not listed in a combination.
const LEAST_WEIGHT: f64 = 0.1;

/// A p-value below which a fit is called poor.
const POOR: f64 = 0.01;

/// What the settings of `state` multiply the errors of a fit by.
pub(crate) fn error_scale(state: &State, reduced_chi2: Option<f64>, p_value: Option<f64>) -> f64 {
    let is_scaled = match state.choice(Choice::ScaleErrors) {
        "auto" => p_value.is_some_and(|p| p < POOR),
        _ => state.is_on(Choice::ScaleErrors),
    };
    reduced_chi2.filter(|&reduced| is_scaled && reduced > 0.0).map_or(1.0, f64::sqrt)
}

/// A combination of parameters whose error is independent of the others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Combination {
    /// The weights of at least 0.1.
    pub weights: Keyed<f64>,
    /// Its standard error, if the data determine it.
    pub sigma: Option<f64>,
}

/// The result of a fit. docs/fitting.md defines each number. A field with a default is missing from some of the
/// reports that have been saved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[allow(missing_docs)]
pub struct Report {
    /// What the user has called it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub version: String,
    pub model: String,
    pub chi2: f64,
    /// χ² of the same surface in the exact model, where the fitted one fixes the κ.
    #[serde(default)]
    pub exact_chi2: Option<f64>,
    pub points: usize,
    pub free: usize,
    pub rank: usize,
    pub dof: usize,
    pub reduced_chi2: Option<f64>,
    pub p_value: Option<f64>,
    pub aic: f64,
    pub bic: f64,
    /// What the errors have been multiplied by.
    pub error_scale: f64,
    /// What a reader has to know, in plain words.
    pub warnings: Vec<String>,
    /// The constraints that the user asked for and that this fit was made without, since no parameters met them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub broken: Option<Broken>,
    /// What the data show about the steps, once that has been tested.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub findings: Option<Vec<Finding>>,
    /// The rise of χ² that excludes the opposite of a finding. There is none without degrees of freedom.
    #[serde(default)]
    pub finding_threshold: Option<f64>,
    /// Under the first condition, at the scenario's temperature.
    pub parameters: Keyed<Estimate>,
    /// What differs, by the label of each condition.
    #[serde(default, skip_serializing_if = "Keyed::is_empty")]
    pub conditions: Keyed<Keyed<Estimate>>,
    /// The activation energies, in eV.
    #[serde(default, skip_serializing_if = "Keyed::is_empty")]
    pub energies: Keyed<Estimate>,
    /// Whether the data need them, or would need one of D ρeq, once that has been tested.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub differences: Vec<Difference>,
    /// The true widths and rates that fit best.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub adjustments: Vec<Adjustment>,
    /// Whether no row tells α from β, so that A and B may be swapped.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub swappable: bool,
    /// If the fit is poor because traces start before the surface had settled.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unsettled: Option<Unsettled>,
    /// The columns of the files that are not used, in words.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ignored: Vec<String>,
    pub combinations: Vec<Combination>,
    /// Those that are admitted, best first, and then the closer ones that are not.
    pub minima: Vec<MinimumResult>,
    /// w and ρ₀.
    #[serde(default)]
    pub held: Value,
    /// D, ρeq and τ.
    #[serde(default)]
    pub assumed: Value,
    /// The rows that the user left out, in words.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<String>,
    /// `{ predicted, stderr }` for each row that was asked for.
    pub predictions: Vec<Value>,
    /// The best fit as a scenario.
    pub scenario: Value,
    /// The options that repeat it.
    pub request: Value,
    /// If it was sampled on the page.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub posterior: Option<Box<Posterior>>,
    /// What the answer quotes from that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Outcome>,
}

impl Report {
    pub(crate) fn new(job: &Job, minima: &[Found], closer: &[Found]) -> Result<Self> {
        let best = minima.first().ok_or(bcf_solver::Error::NoFit)?;
        let covariance = job.study.covariance(best)?;
        let (points, rank) = (job.problem.data().rows().len(), covariance.rank());
        let statistics = Statistics::new(best.chi2, points, rank);
        let error_scale = error_scale(&job.state, statistics.reduced_chi2, statistics.p_value);
        let keys = job.keys();
        let combinations = covariance.combinations().into_iter().map(|combination| Combination {
            weights: combination
                .weights
                .iter()
                .map(|entry| (entry.0.key(), entry.1))
                .chain(combination.terms.iter().map(|entry| (keys[entry.0].as_str(), entry.1)))
                .filter(|entry| entry.1.abs() >= LEAST_WEIGHT)
                .collect(),
            sigma: Some(combination.sigma * error_scale).filter(|sigma| sigma.is_finite()),
        });
        let theory = best.candidate.model.theory();
        let estimates = theory.parameters().iter().enumerate().map(|(index, parameter)| {
            (parameter.key(), Estimate::new(job, best, &covariance, error_scale, index))
        });
        let mut fitted = job.state.clone();
        fitted.adopt(&best.candidate.model)?;
        fitted.variation.values = job.term_values(&best.candidate);
        let mut scenario = fitted.record();
        scenario.0.retain(|(name, _)| {
            matches!(name.as_str(), "preset" | "model" | "differ" | "activated" | "terms")
                || Key::named(name).is_some_and(|key| {
                    key <= Key::Growth || key.is_reduced() || SAMPLE.contains(&key) || ERRORS.contains(&key)
                })
        });
        let exact = || {
            let mut exact = best.candidate.clone();
            exact.model = Model::new(Theory::Exact, exact.model.surface()).ok()?;
            Some(job.problem.data().evaluate(&exact).ok()?.chi2)
        };
        let mut report = Self {
            name: None,
            exact_chi2: decides_bunching(theory).then(exact).flatten().filter(|chi2| chi2.is_finite()),
            held: job.values_of(&HELD),
            assumed: job.values_of(&ASSUMED),
            left_out: job.left_out(),
            posterior: None,
            outcome: None,
            version: VERSION.into(),
            model: theory_name(theory).into(),
            chi2: best.chi2,
            points,
            free: job.free().len(),
            rank,
            dof: statistics.freedom,
            reduced_chi2: statistics.reduced_chi2,
            p_value: statistics.p_value,
            aic: statistics.aic,
            bic: statistics.bic,
            error_scale,
            warnings: Vec::new(),
            broken: None,
            findings: None,
            finding_threshold: None,
            parameters: estimates.collect(),
            conditions: Keyed::default(),
            energies: Keyed::default(),
            differences: Vec::new(),
            adjustments: job.adjustments(&best.candidate)?,
            swappable: job.problem.data().is_unlabelled(),
            unsettled: None,
            ignored: job.ignored(),
            combinations: combinations.collect(),
            minima: minima
                .iter()
                .chain(closer)
                .map(|minimum| MinimumResult::new(job, minimum))
                .collect::<Result<_>>()?,
            scenario: Value::Map(scenario).for_json(),
            predictions: Vec::new(),
            request: Value::Null,
        };
        if report.is_poor() {
            report.unsettled = job.unsettled(&best.candidate, best.chi2, report.dof);
        }
        report.add_terms(job, best, &covariance)?;
        report.warnings = report.all_notes(job);
        Ok(report)
    }

    /// Whether χ² is too large for the model and the σ to be right.
    pub fn is_poor(&self) -> bool {
        self.p_value.is_some_and(|p| p < POOR)
    }

    /// Marks it as the closest fit, which breaks these constraints.
    pub fn mark_broken(&mut self, job: &Job, broken: Broken) {
        self.broken = Some(broken);
        self.warnings = self.all_notes(job);
    }

    /// Takes in the result of [`Job::findings`].
    pub fn add_findings(&mut self, job: &Job, Findings { list, threshold, differences }: Findings) {
        (self.findings, self.finding_threshold, self.differences) = (Some(list), threshold, differences);
        if self.is_misspecified() {
            self.findings = Some(Vec::new());
        }
        self.warnings = self.all_notes(job);
    }

    /// Whether the fit is known to leave out something that the data need. Nothing can be concluded from it then.
    pub(crate) fn is_misspecified(&self) -> bool {
        self.unsettled.is_some() || self.differences.iter().any(|test| test.needed && !test.fitted)
    }

    /// The minima that meet the fit's requirements, best first.
    pub fn admitted(&self) -> impl Iterator<Item = &MinimumResult> {
        self.minima.iter().filter(|minimum| minimum.admitted)
    }

    /// The parameters of each of those.
    pub fn minima_values(&self) -> Vec<Vec<f64>> {
        self.admitted().map(MinimumResult::values).collect()
    }

    /// Completes the estimate with this number.
    pub fn add_interval(&mut self, job: &Job, index: usize, interval: Interval) {
        if let Some(estimate) = job.profile_keys().get(index).and_then(|key| self.estimate_mut(key)) {
            estimate.complete(interval);
        }
        self.copy_first_condition();
        self.warnings = self.all_notes(job);
    }
}
