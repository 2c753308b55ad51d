//! Many parameter sets that fit the same data. What they agree on is what the data determine.

use serde::{Deserialize, Serialize};

use crate::{Overlay, Result, State, options};

/// The share of the samples that has to agree on a verdict.
pub const LEVEL: f64 = 0.95;

/// The answer of an ensemble to a question of yes or no.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum Decision {
    Yes,
    No,
    /// The data do not decide.
    Open,
}

impl Decision {
    /// Whether the steps bunch within `horizon` seconds, from the share of the samples in which they do and the e-folding
    /// time at each minimum. A minimum that is close to the horizon, as one on the edge of a constraint is, has no say.
    pub fn on_bunching(share: f64, times: impl IntoIterator<Item = f64>, horizon: f64) -> Self {
        const CLOSE: f64 = 2.0;
        let clear = times.into_iter().filter(|time| !(horizon / CLOSE..horizon * CLOSE).contains(time));
        Self::of(share, clear.map(|time| time < horizon))
    }

    /// From the share of the samples that says yes, and the answers of the minima. A minimum that disagrees fits the data
    /// as well as any sample, so the samples then agree only because of their prior.
    pub fn of(share: f64, minima: impl IntoIterator<Item = bool>) -> Self {
        let mut minima = minima.into_iter();
        if share >= LEVEL && minima.all(|is_yes| is_yes) {
            Self::Yes
        } else if 1.0 - share >= LEVEL && minima.all(|is_yes| !is_yes) {
            Self::No
        } else {
            Self::Open
        }
    }
}

/// Each set has the values of the fitted model's own parameters, in their order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ensemble {
    /// The name of the model.
    pub model: String,
    /// From the posterior, of equal weight. The first few are as good a sample as any others.
    pub samples: Vec<Vec<f64>>,
    /// The best fit, and the other minima of χ² that the data do not exclude.
    pub minima: Vec<Vec<f64>>,
    /// The span of the measured growth rates, if the data are steady states alone. Those hold no clock and little
    /// else, so what the samples say of times, and of other rates, is mostly their prior.
    pub steady_only: Option<(f64, f64)>,
}

impl Ensemble {
    /// Whether the data say anything of their own about the steady state at this growth rate.
    pub fn reaches(&self, rate: f64) -> bool {
        self.steady_only.is_none_or(|(low, high)| {
            // A rate that is typed in other units may be off by a rounding.
            (low - 0.01 * low.abs()..=high + 0.01 * high.abs()).contains(&rate)
        })
    }

    /// `state` with one of the sets in place of its parameters. It keeps its own model and width.
    pub fn member(&self, state: &State, values: &[f64]) -> Result<State> {
        let fitted = Overlay::Fit { theory: options::theory(&self.model)?, values: values.to_vec() };
        let mut member = state.clone();
        member.overlays.clear();
        member.adopt(&fitted.model(state)?)?;
        if member.theory() != state.theory() {
            member.realise()?;
            member.set_theory(state.theory());
        }
        Ok(member)
    }

    /// The same for each of the first `count` samples.
    pub fn members(&self, state: &State, count: usize) -> Result<Vec<State>> {
        self.samples.iter().take(count).map(|values| self.member(state, values)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Decision::{self, No, Open, Yes};

    #[test]
    fn a_verdict_needs_the_samples_and_the_minima() {
        let cases = [
            (0.96, [true, true]),
            (0.96, [true, false]),
            (0.9, [true, true]),
            (0.05, [false, false]),
            (0.0, [false, true]),
        ];
        assert_eq!(cases.map(|(share, minima)| Decision::of(share, minima)), [Yes, Open, Open, No, Open]);
        assert_eq!([9e3, 4e3].map(|time| Decision::on_bunching(0.0, [time], 1e4)), [No, Open]);
    }
}
