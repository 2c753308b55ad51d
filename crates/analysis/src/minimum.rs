//! One minimum of a report, and whether it holds together.

use bcf_scenario::number::pretty;
use bcf_scenario::train::Bunching;
use bcf_scenario::variation::TermName;
use bcf_scenario::{Choice, Keyed, Result, checks};
use bcf_solver::fit::study::Found;
use bcf_solver::fit::{Limit, Termination};
use bcf_solver::validity::Verdict;
use serde::{Deserialize, Serialize};

use crate::job::{Job, all_values, calm_for};
use crate::wording::listed;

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
    /// The value of each parameter of the model, and of each term.
    #[serde(deserialize_with = "crate::json::numbers_or_infinity")]
    pub parameters: Keyed<f64>,
    /// Lengths that have run to 0, with the value below which χ² is level.
    pub below: Keyed<f64>,
    /// Lengths that have run to infinity, likewise.
    pub above: Keyed<f64>,
    /// The criteria that the model relies on.
    pub checks: Keyed<CheckResult>,
    /// Whether the pairs stay alike, at the worst of the data's conditions. Where that is decided, it is also
    /// the check `pairs`.
    #[serde(default)]
    pub bunching: Bunching,
    /// Whether it meets `validOnly` and `calmFor`, as far as they were asked for.
    #[serde(default = "yes")]
    pub admitted: bool,
    /// Why it does not.
    #[serde(default)]
    pub reason: Option<String>,
    /// Why its search stopped, if it did not converge.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unconverged: Option<Unconverged>,
}

/// Why a local search stopped short of a minimum.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Unconverged {
    /// χ² was still falling at the last iteration.
    OutOfIterations,
    /// The derivatives of the residuals were infinite or undefined.
    JacobianNotFinite,
    /// It ended outside the fit's constraints, and this is the best allowed point that it passed.
    OutsideConstraints,
    /// A reason that this release does not know.
    #[serde(other)]
    Other,
}

impl Unconverged {
    fn of(minimum: &Found) -> Option<Self> {
        match minimum.termination? {
            Termination::Converged => None,
            Termination::OutOfIterations => Some(Self::OutOfIterations),
            Termination::JacobianNotFinite => Some(Self::JacobianNotFinite),
            Termination::OutsideConstraints => Some(Self::OutsideConstraints),
            _ => Some(Self::Other),
        }
    }
}

fn yes() -> bool {
    true
}

const BUNCH: &str = "the steps bunch";
const PAIRS: &str = "pairs";

impl MinimumResult {
    pub(crate) fn new(job: &Job, minimum: &Found) -> Result<Self> {
        let (candidate, theory) = (&minimum.candidate, minimum.candidate.model.theory());
        let (mut below, mut above) = (Keyed::default(), Keyed::default());
        for (index, key) in job.free() {
            match job.study.limit(minimum, index) {
                Some(Limit::Below(length)) => below.push(&key, length),
                Some(Limit::Above(length)) => above.push(&key, length),
                None => {}
            }
        }
        let checks =
            job.study.data().checks_of(candidate)?.into_iter().filter(|check| check.criterion.binds(theory));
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
        let parameters = Keyed(job.keys().into_iter().zip(all_values(candidate)).collect());
        let bunching = Bunching::over_study(candidate, job.study.data()).given_calm(calm_for(&job.state));
        let pairs = bunching.ratio().map(|ratio| {
            (
                PAIRS,
                CheckResult { ratio, verdict: bunching.verdict.word().into(), claim: Bunching::CLAIM.into() },
            )
        });
        let mut result = Self {
            admitted: job.study.admits(candidate),
            reason: None,
            unconverged: Unconverged::of(minimum),
            chi2: minimum.chi2,
            parameters,
            below,
            above,
            checks: checks.chain(pairs).collect(),
            bunching,
        };
        result.reason = (!result.admitted).then(|| result.failures(job));
        Ok(result)
    }

    /// Which of the job's requirements it fails.
    fn failures(&self, job: &Job) -> String {
        let claim = |check: &CheckResult| format!("that {} (ratio {})", check.claim, pretty(check.ratio, 2));
        let invalid: Vec<_> =
            self.doubtful().filter(|_| job.state.is_on(Choice::ValidOnly)).map(claim).collect();
        let mut causes = Vec::new();
        if let Some(calm) = calm_for(&job.state) {
            match (self.bunching.time, &self.bunching.reason) {
                (Some(time), _) if time < calm => {
                    causes.push(format!("{BUNCH}: {}", self.bunching.finding(&job.state.units())))
                }
                (_, Some(reason)) => causes.push(reason.clone()),
                // The check of a report looks at a selection of many conditions.
                _ => causes.extend(invalid.is_empty().then(|| format!("{BUNCH} at one of the conditions"))),
            }
        }
        causes
            .extend((!invalid.is_empty()).then(|| format!("the model wrongly assumes {}", listed(&invalid))));
        causes.join("; ")
    }

    /// Why it is not admitted, in a word.
    pub fn failure_word(&self) -> &'static str {
        if self.reason.as_ref().is_some_and(|reason| reason.starts_with(BUNCH)) {
            "bunches"
        } else {
            "not valid"
        }
    }

    /// The values of its terms, as a state holds them.
    pub fn term_values(&self) -> Vec<(TermName, f64)> {
        self.parameters.0.iter().filter_map(|(key, value)| Some((TermName::from_key(key)?, *value))).collect()
    }

    /// The values in the order of the model's parameters, and then those of the terms.
    pub fn values(&self) -> Vec<f64> {
        self.parameters.0.iter().map(|entry| entry.1).collect()
    }

    /// The criteria for one pair that do not hold.
    fn doubtful(&self) -> impl Iterator<Item = &CheckResult> {
        let of_pair = self.checks.0.iter().filter(|entry| entry.0 != PAIRS).map(|entry| &entry.1);
        of_pair.filter(|check| check.verdict != checks::verdict_word(Verdict::Holds))
    }

    /// Of those, the one that it meets least well.
    pub fn worst_check(&self) -> Option<&CheckResult> {
        self.doubtful().max_by(|a, b| a.ratio.total_cmp(&b.ratio))
    }
}
