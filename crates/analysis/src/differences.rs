//! Whether the data need a parameter to differ by condition or with the temperature.
//!
//! The fit is repeated with and without that freedom. The difference is needed if χ² falls by more than the 95 % threshold of both a
//! χ² test and an F test, the second of which allows for σ that are understated.

use bcf_scenario::conditions::FLUCTUATION;
use bcf_scenario::number::{fixed, pretty};
use bcf_scenario::variation::Varied;
use bcf_scenario::{Choice, Key, Result, State};
use bcf_solver::fit::Statistics;
use bcf_solver::fit::study::Candidate;
use serde::{Deserialize, Serialize};

use crate::job::Job;

/// The chance of calling a difference needed when there is none.
const SIGNIFICANCE: f64 = 0.05;
/// Labels that are this many mark single runs, and a factor for each would say nothing.
const MOST_TRIED_CONDITIONS: usize = 8;
/// The random starts of each of the fits that are compared. They also start from the minima that are known.
const STARTS: u32 = 60;
/// The best of their results that are converged fully.
const REFINED: usize = 2;

/// What a parameter may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Dependence {
    Condition,
    Temperature,
}

/// The test of one dependence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Difference {
    /// `D_rho`, or the key of a parameter.
    pub key: String,
    /// What it may depend on.
    pub on: Dependence,
    /// Whether the fit has that dependence. If not, it was only tried.
    pub fitted: bool,
    /// The least χ² without it.
    pub chi2_without: f64,
    /// The least χ² with it.
    pub chi2_with: f64,
    /// The number of parameters that it adds.
    pub added: usize,
    /// The chance of so large a fall of χ² if there were no difference. There is none without degrees of freedom.
    pub p_value: Option<f64>,
    /// Whether that is below 0.05.
    pub needed: bool,
}

/// The larger of the p-values of the two tests. `dof` is that of the fit with the `added` parameters.
fn p_value(without: f64, with: f64, added: usize, dof: usize) -> Option<f64> {
    let fall = (without - with).max(0.0);
    let by_chi2 = Statistics::new(fall, added, 0).p_value.filter(|_| dof > 0)?;
    let by_ratio =
        if fall > 0.0 { puruspe::betai(0.5 * dof as f64, 0.5 * added as f64, with / without) } else { 1.0 };
    Some(by_chi2.max(by_ratio))
}

impl Dependence {
    fn list(self, state: &mut State) -> &mut Vec<Varied> {
        match self {
            Self::Condition => &mut state.variation.differ,
            Self::Temperature => &mut state.variation.activated,
        }
    }
}

impl Job {
    pub(crate) fn depends_on(&self, on: Dependence) -> bool {
        self.terms.iter().any(|term| term.0.condition.is_some() == (on == Dependence::Condition))
    }

    /// Whether the rows are at different temperatures, and the fit gives them the same parameters.
    pub(crate) fn pools_temperatures(&self) -> bool {
        let (low, high) = bcf_scenario::checks::span(self.state.temperatures());
        // Conditions may stand for the temperatures, if each has its own.
        let data = self.problem.data();
        let mut spans = vec![(f64::INFINITY, f64::NEG_INFINITY); self.state.data.conditions().len()];
        for environment in (0..data.rows().len()).map(|row| data.circumstances(row).environment) {
            if let Some((span, temperature)) =
                spans.get_mut(environment.condition as usize).zip(environment.temperature)
            {
                *span = (span.0.min(temperature), span.1.max(temperature));
            }
        }
        let is_told_apart =
            self.depends_on(Dependence::Condition) && spans.iter().all(|span| span.1 - span.0 <= FLUCTUATION);
        high - low > FLUCTUATION && !self.depends_on(Dependence::Temperature) && !is_told_apart
    }

    /// The same for rows with different labels. That H₂ changes nothing but τ is the paper's own assumption about its data.
    pub(crate) fn pools_conditions(&self) -> bool {
        let data = &self.state.data;
        let labels = data.conditions().iter().filter(|label| !label.is_empty());
        labels.count() > 1
            && !(data.is_by_temperature() || data.is_of_gan() || self.depends_on(Dependence::Condition))
    }

    /// The least χ² for other settings, with its parameters. Like a finding, it does not rest on the validity checks.
    fn least(&self, state: &State, known: &[Candidate]) -> Result<(f64, Candidate)> {
        let mut state = state.clone();
        state.set(Choice::ValidOnly.spec().0, &false.into())?;
        state.set_number(Key::Starts, Some(f64::from(STARTS)))?;
        let job = Job::new(&state, false)?;
        let mut found = Vec::new();
        for values in job.search(0..job.starts()) {
            found.push(job.study.minimum_at(&job.candidate(&values)?)?);
        }
        found.retain(|minimum| job.study.admits(&minimum.candidate));
        found.sort_by(|a, b| a.chi2.total_cmp(&b.chi2));
        let starts = found.iter().take(REFINED).map(|minimum| &minimum.candidate).chain(known);
        let refined = starts.filter_map(|start| job.study.refine(start).ok());
        let best = refined.min_by(|a, b| a.chi2.total_cmp(&b.chi2)).ok_or(bcf_solver::Error::NoFit)?;
        Ok((best.chi2, best.candidate))
    }

    /// Tests each dependence that the fit has, and tries one of D ρeq on what it pools. `dof` is that of the fit.
    pub(crate) fn differences(&self, minima: &[Candidate], dof: usize) -> Vec<Difference> {
        let mut tests = Vec::new();
        for (name, _) in &self.terms {
            let test = (
                name.varied,
                if name.condition.is_some() { Dependence::Condition } else { Dependence::Temperature },
                true,
            );
            tests.extend((!tests.contains(&test)).then_some(test));
        }
        if self.pools_conditions() && self.state.data.conditions().len() <= MOST_TRIED_CONDITIONS {
            tests.push((Varied::Mobility, Dependence::Condition, false));
        }
        tests.extend(self.pools_temperatures().then_some((Varied::Mobility, Dependence::Temperature, false)));
        let Some(Ok((own, best))) = (!tests.is_empty()).then(|| self.least(&self.state, minima)) else {
            return Vec::new();
        };

        let theory = best.model.theory();
        let test = |(varied, on, fitted): (Varied, Dependence, bool)| {
            let mut state = self.state.clone();
            on.list(&mut state).retain(|&known| known != varied);
            on.list(&mut state).extend((!fitted).then_some(varied));
            let added = state.terms(theory).len().abs_diff(self.terms.len());
            let (other, _) = self.least(&state, &[std::slice::from_ref(&best), minima].concat()).ok()?;
            let (without, with, dof) =
                if fitted { (other, own, dof) } else { (own, other, dof.saturating_sub(added)) };
            let p_value = p_value(without, with.min(without), added, dof);
            Some(Difference {
                key: varied.key().into(),
                on,
                fitted,
                chi2_without: without,
                chi2_with: with.min(without),
                added,
                p_value,
                needed: p_value.is_some_and(|p| p < SIGNIFICANCE),
            })
        };
        tests.into_iter().filter_map(test).collect()
    }
}

impl Difference {
    /// The result in a sentence, with subscript markup.
    pub(crate) fn text(&self) -> String {
        let symbol = Varied::named(&self.key).map_or("", Varied::symbol);
        let what = match self.on {
            Dependence::Condition => format!("{symbol} to differ between the conditions"),
            Dependence::Temperature => format!("{symbol} to depend on the temperature"),
        };
        let [without, with] = [self.chi2_without, self.chi2_with].map(|chi2| fixed(chi2, 2));
        match self.p_value.map(|p| pretty(p, 2)) {
            None => format!("There are too few rows to test whether the data need {what}."),
            Some(p) if self.needed => format!(
                "The data need {what}: χ² is {with} with that, and {without} without (p\u{a0}=\u{a0}{p})."
            ),
            Some(p) => format!(
                "The data do not need {what}: χ² is {with} with that, and {without} without (p\u{a0}=\u{a0}{p}). This does not show that there is no difference."
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_p_value_is_that_of_the_more_cautious_test() {
        // The 95 % points of χ² with 2 degrees of freedom, and of F with 2 and 10.
        assert!((p_value(5.991 + 1.0, 1.0, 2, 10).unwrap() - 0.05).abs() < 1e-4);
        assert!((p_value(100.0 * (1.0 + 0.2 * 4.1028), 100.0, 2, 10).unwrap() - 0.05).abs() < 1e-4);
        assert_eq!((p_value(3.0, 3.0, 1, 5), p_value(9.0, 0.0, 1, 0)), (Some(1.0), None));
    }
}
