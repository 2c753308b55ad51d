//! What the data show about each step. A statement is a finding only if its opposite is excluded at 95 %.

use bcf_scenario::Result;
use bcf_solver::Parameter::{self, *};
use bcf_solver::Theory;
use serde::{Deserialize, Serialize};

use crate::differences::Difference;
use crate::job::Job;

/// The confidence of a finding.
const LEVEL: f64 = 0.95;
/// The rise of χ² at that level for one parameter, if the σ are right.
pub(crate) const CHI2_RISE: f64 = 3.841_458_820_694_124;

/// The minima from which the fits with other terms start.
const KNOWN_STARTS: usize = 3;

/// One of the two steps.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum Step {
    A,
    B,
}

/// What a step may be found to be.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trait {
    /// κ₋ > κ₊.
    EasierFromAbove,
    /// κ₊ > κ₋, which is the ordinary Schwoebel barrier.
    EasierFromBelow,
    /// κ₀ is above both κ₊ and κ₋.
    Transparent,
    /// κ₀ is below both.
    Opaque,
}

/// A statement about a step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Finding {
    pub step: Step,
    pub is: Trait,
}

/// The result of the test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    /// The statements that passed it.
    pub list: Vec<Finding>,
    /// The rise of χ² that their opposites exceed.
    pub threshold: Option<f64>,
    /// Whether the data need parameters to differ by condition or temperature.
    pub differences: Vec<Difference>,
}

/// That the first kinetic length is shorter than the second, so that its process is the faster.
type Order = (Parameter, Parameter);

impl Finding {
    /// Every statement that can be made.
    pub fn all() -> impl Iterator<Item = Self> {
        let traits = [Trait::EasierFromAbove, Trait::EasierFromBelow, Trait::Transparent, Trait::Opaque];
        [Step::A, Step::B].into_iter().flat_map(move |step| traits.map(|is| Self { step, is }))
    }

    /// It is true if all of these hold.
    fn orders(self) -> Vec<Order> {
        let [below, above, across] = match self.step {
            Step::A => [LengthABelow, LengthAAbove, LengthAAcross],
            Step::B => [LengthBBelow, LengthBAbove, LengthBAcross],
        };
        match self.is {
            Trait::EasierFromAbove => vec![(above, below)],
            Trait::EasierFromBelow => vec![(below, above)],
            Trait::Transparent => vec![(across, below), (across, above)],
            Trait::Opaque => vec![(below, across), (above, across)],
        }
    }

    /// Whether it is true of a model that has all six kinetic lengths.
    pub fn holds(self, model: &bcf_solver::Model) -> bool {
        self.orders().into_iter().all(|(shorter, longer)| model.value(shorter) < model.value(longer))
    }
}

impl Trait {
    /// As the end of a sentence that starts with "The A step".
    pub(crate) fn predicate(self) -> &'static str {
        match self {
            Self::EasierFromAbove => "takes adatoms more easily from above than from below",
            Self::EasierFromBelow => "takes adatoms more easily from below than from above",
            Self::Transparent => "is transparent (adatoms cross it more easily than they attach)",
            Self::Opaque => "is opaque (adatoms attach more easily than they cross it)",
        }
    }
}

/// Whether a model fits all six kinetic lengths. The limits assume what the steps are like, so they find nothing.
pub(crate) fn has_findings(theory: Theory) -> bool {
    matches!(theory, Theory::Exact | Theory::Simplified)
}

/// The 95 % point of the F distribution with 1 and `dof` degrees of freedom.
fn f_quantile(dof: usize) -> f64 {
    let share = puruspe::invbetai(LEVEL, 0.5, 0.5 * dof as f64);
    dof as f64 * share / (1.0 - share)
}

/// The rise of χ² that excludes a statement. The F test takes the size of σ from the residuals, and so allows for σ
/// that are understated. Without degrees of freedom nothing can be known about that, and there is no threshold.
fn threshold(chi2: f64, dof: usize) -> Option<f64> {
    (dof > 0).then(|| CHI2_RISE.max(f_quantile(dof) * chi2 / dof as f64))
}

impl Job {
    /// Tests what the best fit says about the steps and the conditions. `minima` and `dof` are those of the report.
    pub fn findings(&self, minima: &[Vec<f64>], dof: usize) -> Result<Findings> {
        let minima = self.restored(minima)?;
        let best = minima.first().ok_or(bcf_solver::Error::NoFit)?;
        let (threshold, mut list) = (threshold(best.chi2, dof), Vec::new());
        if let Some(rise) = threshold.filter(|_| has_findings(best.candidate.model.theory())) {
            let is_shown =
                |(shorter, longer): Order| self.study.shows_shorter(&minima, shorter, longer, rise);
            let candidates = Finding::all().filter(|finding| finding.holds(&best.candidate.model));
            list.extend(candidates.filter(|finding| finding.orders().into_iter().all(is_shown)));
        }
        let known: Vec<_> =
            minima.iter().take(KNOWN_STARTS).map(|minimum| minimum.candidate.clone()).collect();
        Ok(Findings { list, threshold, differences: self.differences(&known, dof) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_threshold_has_the_tabulated_points_of_the_f_distribution() {
        for (dof, tabulated) in [(1, 161.448), (2, 18.513), (10, 4.9646), (120, 3.9201), (100_000, 3.8416)] {
            assert!((f_quantile(dof) / tabulated - 1.0).abs() < 1e-4, "{dof}: {}", f_quantile(dof));
        }
        assert_eq!((threshold(0.1, 2), threshold(0.0, 0)), (Some(CHI2_RISE), None));
        assert!((threshold(21.74, 2).unwrap() - 201.2).abs() < 0.1);
    }
}
