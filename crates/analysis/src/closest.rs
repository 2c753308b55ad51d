//! A search in which no parameters meet the constraints. The API refuses it, and the page shows the closest fit.

use bcf_scenario::keys::plain;
use bcf_scenario::number::{fixed, rate_text};
use bcf_scenario::{Choice, Error, Key, Result, State};
use bcf_solver::fit::Problem;
use bcf_solver::fit::study::{Found, Study};
use serde::{Deserialize, Serialize};

use crate::job::{Job, calm_for};
use crate::minimum::MinimumResult;
use crate::wording::listed;

/// The constraints that a fit breaks, as the options that ask for them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[allow(missing_docs)]
pub struct Broken {
    pub valid_only: bool,
    pub calm_for: Option<f64>,
}

impl Broken {
    /// `state` without them, so that the closest fit is allowed.
    pub fn lifted_from(self, state: &State) -> Result<State> {
        let mut lifted = state.clone();
        if self.valid_only {
            lifted.set(Choice::ValidOnly.spec().0, &false.into())?;
        }
        if self.calm_for.is_some() {
            lifted.set_number(Key::CalmFor, Some(0.0))?;
        }
        Ok(lifted)
    }

    /// What they require, starting with "that".
    pub(crate) fn clause(self) -> String {
        let valid = self.valid_only.then(|| "that the model's assumptions hold".to_owned());
        let calm =
            self.calm_for.map(|time| format!("that the steps stay evenly spaced for {} s", rate_text(time)));
        listed(&valid.into_iter().chain(calm).collect::<Vec<_>>())
    }

    pub(crate) fn warning(self) -> String {
        format!(
            "No parameters of this model were found that meet the constraints. This is the closest fit, and it breaks \
             the constraint {}.",
            self.clause()
        )
    }
}

/// The outcome of such a search.
pub struct NoneAllowed {
    /// What the closest fit breaks.
    pub broken: Broken,
    /// Its χ², and why it is not allowed.
    pub cause: String,
}

impl NoneAllowed {
    pub(crate) fn new(job: &Job, closest: &Found) -> Result<Self> {
        let open = Problem::new(*job.problem.model(), job.problem.data().clone())?;
        let terms: Vec<_> = job.terms.iter().map(|term| term.1).collect();
        let is_broken = |problem: Problem| {
            Study::new(problem, &terms).is_ok_and(|study| !study.admits(&closest.candidate))
        };
        let breaks_calm = |&time: &f64| open.clone().with_calm_for(time).is_ok_and(is_broken);
        let calm_for = calm_for(&job.state).filter(breaks_calm);
        let valid_only = job.state.is_on(Choice::ValidOnly) && is_broken(open.with_valid_only());
        let assumed = valid_only.then(|| format!(", given the assumed {}", plain(&job.assumed_text())));
        let cause = format!(
            "no parameters were found that meet the constraints. The closest fit has χ² = {}, and there {}{}",
            fixed(closest.chi2, 2),
            MinimumResult::new(job, closest)?.reason.unwrap_or_default(),
            assumed.unwrap_or_default()
        );
        Ok(Self { broken: Broken { valid_only, calm_for }, cause })
    }

    /// The refusal, which names the options to leave out.
    pub(crate) fn for_api(&self) -> Error {
        let options =
            [self.broken.valid_only.then_some("validOnly"), self.broken.calm_for.map(|_| "calmFor")];
        let options: Vec<_> = options.into_iter().flatten().collect();
        Error(format!("{}. Leave out {} to get that fit", self.cause, listed(&options)))
    }
}
