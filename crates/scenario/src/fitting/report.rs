//! The result of a fit as plain data: what the API returns, the page shows, and the JSON report holds.

use bcf_solver::Parameter;
use bcf_solver::fit::{Covariance, Limit, Minimum, Statistics};
use bcf_solver::validity::Verdict;
use serde::{Deserialize, Serialize};

use super::Job;
use crate::options::theory_name;
use crate::train::Bunching;
use crate::{Choice, Key, Keyed, Result, VERSION, Value, checks, number};

/// What the data say about one parameter.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// At the best fit.
    pub value: f64,
    /// Its standard error, where one exists.
    pub stderr: Option<f64>,
    /// The lower profile limit, where the data set one.
    pub lower: Option<f64>,
    /// The upper one.
    pub upper: Option<f64>,
    /// Whether it was held.
    pub fixed: bool,
    /// Whether it can be traded against others at no cost.
    pub degenerate: bool,
    /// Its correlation with each other parameter that has a standard error.
    pub correlation: Keyed<f64>,
    /// (value, Δχ²) along its profile; empty until that is computed.
    pub profile: Vec<(f64, f64)>,
}

/// The part of an [`Estimate`] that takes longest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Interval {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub profile: Vec<(f64, f64)>,
}

/// A validity criterion of the fitted model, over the conditions of the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CheckResult {
    /// It should be much less than 1.
    pub ratio: f64,
    /// `holds`, `marginal` or `fails`.
    pub verdict: String,
    /// What is assumed.
    pub claim: String,
}

/// One distinct minimum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MinimumResult {
    /// χ² there.
    pub chi2: f64,
    /// The value of each parameter of the model.
    pub parameters: Keyed<f64>,
    /// Lengths that have run to 0, with the value below which χ² is level.
    pub below: Keyed<f64>,
    /// Lengths that have run to infinity, likewise.
    pub above: Keyed<f64>,
    /// The criteria that the model relies on.
    pub checks: Keyed<CheckResult>,
    /// Whether the pairs stay alike, at the worst of the data's conditions. Where that is decided, it is also
    /// the check `pairs`.
    pub bunching: Bunching,
}

/// A combination of parameters whose error is independent of the others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Combination {
    /// The weights of at least 0.1.
    pub weights: Keyed<f64>,
    /// Its standard error, if the data feel it.
    pub sigma: Option<f64>,
}

/// The result of a fit. docs/fitting.md defines each number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[allow(missing_docs)]
pub struct Report {
    pub version: String,
    pub model: String,
    pub chi2: f64,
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
    pub parameters: Keyed<Estimate>,
    pub combinations: Vec<Combination>,
    pub minima: Vec<MinimumResult>,
    /// `{ predicted, stderr }` for each row that was asked for.
    pub predictions: Vec<Value>,
    /// The best fit as a scenario.
    pub scenario: Value,
    /// The options that repeat it.
    pub request: Value,
}

/// A p-value below which a fit is called poor.
const POOR: f64 = 0.01;
const PAIRS: &str = "pairs";

impl MinimumResult {
    fn new(job: &Job, minimum: &Minimum) -> Result<Self> {
        let (model, theory) = (&minimum.model, minimum.model.theory());
        let (mut below, mut above) = (Keyed::default(), Keyed::default());
        for parameter in job.problem.free() {
            match job.problem.limit(minimum, parameter) {
                Some(Limit::Below(length)) => below.push(parameter.key(), length),
                Some(Limit::Above(length)) => above.push(parameter.key(), length),
                None => {}
            }
        }
        let checks = checks::over_data(model, job.problem.data())?
            .into_iter()
            .filter(|check| check.criterion.binds(theory));
        let checks = checks.map(|check| {
            let (wording, verdict) =
                (checks::wording(check.criterion), checks::verdict_word(check.verdict()));
            (
                wording.key,
                CheckResult {
                    ratio: check.ratio.min(f64::MAX),
                    verdict: verdict.into(),
                    claim: wording.claim.into(),
                },
            )
        });
        let parameters =
            theory.parameters().iter().map(|&parameter| (parameter.key(), model.value(parameter))).collect();
        let bunching = Bunching::over_data(model, job.problem.data());
        let pairs = bunching.ratio().map(|ratio| {
            (
                PAIRS,
                CheckResult { ratio, verdict: bunching.verdict.word().into(), claim: Bunching::CLAIM.into() },
            )
        });
        Ok(Self {
            chi2: minimum.chi2,
            parameters,
            below,
            above,
            checks: checks.chain(pairs).collect(),
            bunching,
        })
    }

    /// The values in the order of the model's parameters.
    pub fn values(&self) -> Vec<f64> {
        self.parameters.0.iter().map(|entry| entry.1).collect()
    }

    /// Of the criteria for one pair, the one that it meets least well, unless they all hold.
    pub fn worst_check(&self) -> Option<&CheckResult> {
        let doubtful = self
            .checks
            .0
            .iter()
            .filter(|entry| entry.0 != PAIRS)
            .map(|entry| &entry.1)
            .filter(|check| check.verdict != checks::verdict_word(Verdict::Holds));
        doubtful.max_by(|a, b| a.ratio.total_cmp(&b.ratio))
    }
}

fn estimate(
    job: &Job,
    best: &Minimum,
    covariance: &Covariance,
    scale: f64,
    parameter: Parameter,
) -> Estimate {
    let others = job.problem.free().filter(|&other| other != parameter);
    Estimate {
        value: best.model.value(parameter),
        stderr: covariance.standard_error(parameter).map(|error| error * scale),
        fixed: !job.problem.free().any(|free| free == parameter),
        degenerate: covariance.is_degenerate(parameter),
        correlation: others
            .filter_map(|other| Some((other.key(), covariance.correlation(parameter, other)?)))
            .collect(),
        ..Estimate::default()
    }
}

impl Report {
    pub(super) fn new(job: &Job, minima: &[Minimum]) -> Result<Self> {
        let best = minima.first().ok_or(bcf_solver::Error::NoFit)?;
        let covariance = job.problem.covariance(best)?;
        let (points, rank) = (job.problem.data().rows().len(), covariance.rank());
        let statistics = Statistics::new(best.chi2, points, rank);
        let scaled =
            statistics.reduced_chi2.filter(|&reduced| reduced > 0.0 && job.state.is_on(Choice::ScaleErrors));
        let error_scale = scaled.map_or(1.0, f64::sqrt);
        let combinations = covariance.combinations().into_iter().map(|combination| Combination {
            weights: combination
                .weights
                .iter()
                .filter(|entry| entry.1.abs() >= 0.1)
                .map(|entry| (entry.0.key(), entry.1))
                .collect(),
            sigma: Some(combination.sigma * error_scale).filter(|sigma| sigma.is_finite()),
        });
        let theory = best.model.theory();
        let estimates =
            theory.parameters().iter().map(|&p| (p.key(), estimate(job, best, &covariance, error_scale, p)));
        let mut fitted = job.state.clone();
        fitted.adopt(&best.model)?;
        let mut scenario = fitted.record();
        scenario.0.retain(|(name, _)| {
            matches!(name.as_str(), "preset" | "model")
                || Key::named(name).is_some_and(|key| key <= Key::Growth || key.is_reduced())
        });
        let mut report = Self {
            version: VERSION.into(),
            model: theory_name(theory).into(),
            chi2: best.chi2,
            points,
            free: job.problem.free().count(),
            rank,
            dof: statistics.freedom,
            reduced_chi2: statistics.reduced_chi2,
            p_value: statistics.p_value,
            aic: statistics.aic,
            bic: statistics.bic,
            error_scale,
            warnings: Vec::new(),
            parameters: estimates.collect(),
            combinations: combinations.collect(),
            minima: minima.iter().map(|minimum| MinimumResult::new(job, minimum)).collect::<Result<_>>()?,
            scenario: Value::Map(scenario).for_json(),
            predictions: Vec::new(),
            request: Value::Null,
        };
        report.warnings = report.cautions(job);
        Ok(report)
    }

    fn cautions(&self, job: &Job) -> Vec<String> {
        let mut warnings = Vec::new();
        match self.p_value {
            Some(p) if p < POOR => warnings.push(format!(
                "The fit is poor. If the model and the σ were right, a χ² this large would have a probability of {}. \
                 Errors that take the σ at their word are too small.",
                number::pretty(p, 2)
            )),
            None => warnings.push("There are no degrees of freedom, so χ² cannot test the model.".into()),
            Some(_) => {}
        }
        if self.rank < self.free {
            let width = |row: &bcf_solver::fit::Measurement| row.width.unwrap_or(job.state.surface().width);
            let (narrow, wide) = checks::span(job.problem.data().rows().iter().map(width));
            let full = matches!(self.model.as_str(), "simplified" | "exact")
                && narrow == wide
                && self.rank < self.points;
            warnings.push(format!(
                "The {} free parameters enter these data through only {} independent combination{}. Other values predict exactly the same, \
                 so the parameters involved have no standard error. {}",
                self.free,
                self.rank,
                if self.rank == 1 { "" } else { "s" },
                if full { "At one terrace width no data can fix them all: measure a second width." } else { "Fix a parameter or add data." }
            ));
        }
        if let Some(check) = self.minima[0].worst_check() {
            warnings.push(format!(
                "At the best fit the {} model assumes that {}, which {} (ratio {}, with this scenario's D, ρeq and τ).",
                self.model,
                check.claim,
                if check.verdict == "fails" { "is not so" } else { "is only roughly so" },
                number::pretty(check.ratio, 2)
            ));
        }
        let bunching = &self.minima[0].bunching;
        if bunching.is_doubtful() {
            warnings.push(format!(
                "The model assumes that the pairs stay alike, but at the best fit the steps bunch: {}. If yours stayed \
                 evenly spaced for much longer, these parameters do not describe them.",
                bunching.finding()
            ));
        }
        let rivals = self.minima[1..]
            .iter()
            .filter(|minimum| minimum.chi2 < self.chi2 + self.error_scale.powi(2))
            .count();
        if rivals > 0 {
            let subject = if rivals == 1 {
                "Another minimum fits".into()
            } else {
                format!("{rivals} other minima fit")
            };
            warnings.push(format!("{subject} about as well. The intervals cover them all; standard errors describe the best alone."));
        }
        warnings
    }

    /// The parameters of each minimum.
    pub fn minima_values(&self) -> Vec<Vec<f64>> {
        self.minima.iter().map(MinimumResult::values).collect()
    }

    /// Completes the estimate of parameter number `index`.
    pub fn add_interval(&mut self, index: usize, interval: Interval) {
        const MISSED: &str =
            "A profile met a lower χ² than this minimum has. A search with more starts should find it.";
        if interval.profile.iter().any(|point| point.1 < -0.02)
            && !self.warnings.iter().any(|warning| warning == MISSED)
        {
            self.warnings.push(MISSED.into());
        }
        if let Some((_, estimate)) = self.parameters.0.get_mut(index) {
            (estimate.lower, estimate.upper, estimate.profile) =
                (interval.lower, interval.upper, interval.profile);
        }
    }
}
