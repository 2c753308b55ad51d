//! What a posterior says about the measured conditions: how growth moves f, and whether the steps bunch.

use bcf_figures::forecast::{Number, Spread};
use bcf_scenario::ensemble::{Decision, LEVEL};
use bcf_scenario::number::fixed;
use bcf_scenario::train::{Bunching, Outlook};
use bcf_scenario::units::Units;
use bcf_scenario::{Result, checks};
use bcf_solver::Growth;
use bcf_solver::fit::study::Candidate;
use serde::{Deserialize, Serialize};

use crate::job::{Job, decides_bunching};

/// The samples that the fractions are taken from, and those that are tried for bunching, which costs more.
const STEADY_SAMPLES: usize = 1000;
const BUNCHING_SAMPLES: usize = 200;

/// The steady fraction at rest and at the fastest measured rate, at the width and under the condition of the first row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Outcome {
    /// That width, if the row has its own.
    #[serde(rename = "w")]
    pub width: Option<f64>,
    /// That rate.
    #[serde(rename = "G")]
    pub rate: f64,
    /// The distribution of f at rest, if the data determine that.
    pub rest: Option<Spread>,
    /// The same at that rate.
    pub driven: Option<Spread>,
    /// The share of the samples in which the second is the larger.
    pub widening: f64,
    /// The share that bunches at some measured condition, if the model decides that.
    pub bunching: Option<f64>,
    /// Whether the best fit does.
    pub best_bunches: bool,
}

impl Job {
    /// From the samples of a posterior, and the minima that the data do not exclude, best first.
    pub fn outcome(&self, samples: &[Candidate], minima: &[Candidate]) -> Result<Outcome> {
        let (data, best) = (self.study.data(), minima.first().ok_or(bcf_solver::Error::NoFit)?);
        let (width, (low, high)) =
            (data.rows().first().and_then(|row| row.width), checks::growth_span(data.rows()));
        let rate = if high > 0.0 { high } else { low };
        let fractions = |models: &[Candidate], rate: f64| -> Result<Vec<f64>> {
            let steady = |candidate: &Candidate| {
                Ok(self.model_of_row(candidate, 0)?.flow(Growth::Rate(rate))?.steady_state())
            };
            models.iter().take(STEADY_SAMPLES).map(steady).collect()
        };
        let (at_rest, at_rate) = (fractions(samples, 0.0)?, fractions(samples, rate)?);
        let widening = at_rest.iter().zip(&at_rate).filter(|(rest, driven)| driven > rest).count() as f64
            / at_rest.len() as f64;
        let rest = Number { spread: Spread::of(at_rest), minima: fractions(minima, 0.0)? }.as_fraction();
        let rest =
            rest.filter(|_| self.steady_only(best).is_none_or(|(low, high)| (low..=high).contains(&0.0)));
        let driven = Number { spread: Spread::of(at_rate), minima: fractions(minima, rate)? }.as_fraction();
        let bunches =
            |candidate: &Candidate| Bunching::over_study(candidate, data).verdict >= Outlook::Marginal;
        let tried = &samples[..samples.len().min(BUNCHING_SAMPLES)];
        let share = || tried.iter().filter(|sample| bunches(sample)).count() as f64 / tried.len() as f64;
        let bunching = decides_bunching(best.model.theory()).then(share);
        Ok(Outcome { width, rate, rest, driven, widening, bunching, best_bunches: bunches(best) })
    }
}

fn fraction_text(Spread { median, inner: (lower, upper), .. }: Spread) -> String {
    let text = |value| fixed(value, if upper - lower < 0.02 { 3 } else { 2 });
    format!("{} (68\u{a0}%: {} to {})", text(median), text(lower), text(upper))
}

impl Outcome {
    /// How growth moves the steady fraction, unless nothing was measured but rest.
    pub(crate) fn shift_text(&self, units: &Units) -> Option<String> {
        let name = match self.rate {
            0.0 => return None,
            rate if rate > 0.0 => "Growth",
            _ => "Evaporation",
        };
        // Either direction could be claimed, so each gets half of what the level leaves.
        let verb = match self.widening {
            share if share >= 0.5 * (1.0 + LEVEL) => "widens",
            share if share <= 0.5 * (1.0 - LEVEL) => "narrows",
            _ => {
                return Some(format!(
                    "They do not show whether {} widens or narrows the α terraces.",
                    name.to_lowercase()
                ));
            }
        };
        let place =
            self.width.map(|width| format!(" at {}", units.wafer(width).replace(" = ", "\u{a0}=\u{a0}")));
        let rate = units.rate(self.rate).replace(' ', "\u{a0}");
        let fractions = match [self.rest, self.driven].map(|spread| spread.map(fraction_text)) {
            [Some(rest), Some(driven)] => {
                format!(", from f\u{a0}=\u{a0}{rest} at rest to {driven} at {rate}")
            }
            [None, Some(driven)] => {
                format!(", to f\u{a0}=\u{a0}{driven} at {rate}; f at rest is not determined")
            }
            [Some(rest), None] => format!(", from f\u{a0}=\u{a0}{rest} at rest"),
            [None, None] => String::new(),
        };
        Some(format!("{name} {verb} the α terraces{}{fractions}.", place.unwrap_or_default()))
    }

    /// Whether the steps bunch at the measured conditions.
    pub(crate) fn bunching_text(&self) -> Option<String> {
        let share = self.bunching?;
        Some(match Decision::of(share, [self.best_bunches]) {
            Decision::Yes => {
                "The steps bunch at some of the measured rates in at least 95\u{a0}% of the posterior.".into()
            }
            Decision::No => {
                "The steps do not bunch at the measured rates in at least 95\u{a0}% of the posterior.".into()
            }
            Decision::Open => format!(
                "Whether the steps bunch at the measured rates is not determined: they do in {}\u{a0}% of the posterior, \
                 and {} at the best fit.",
                fixed(100.0 * share, 0),
                if self.best_bunches { "do" } else { "do not" }
            ),
        })
    }
}
