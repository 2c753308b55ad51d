//! What a report says about its wafers: their true widths and rates, their temperatures, and whether α was told from β.

use bcf_scenario::checks::span;
use bcf_scenario::number::{fixed, pretty, quantity, rounded};
use bcf_scenario::table::{Row, celsius_text};
use bcf_scenario::{Key, Result, quoted, traces};
use bcf_solver::Theory;
use bcf_solver::fit::study::{Adjusted, Candidate};
use serde::{Deserialize, Serialize};

use crate::job::{Job, theory};
use crate::terms::{scaled_by_mobility, table_name};
use crate::wording::{label_text, listed, symbol};

/// The error of the miscut for which the effect is quoted: 0.02° at 0.5°.
const USUAL_ERROR: f64 = 0.04;
/// The labels that a sentence lists.
const MOST_LISTED: usize = 6;

/// The best value of a width, a growth rate or the calibration that has an error.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Adjustment {
    /// `w`, `G` or `calibration`.
    pub quantity: String,
    /// The label of its wafer, if that has one.
    pub wafer: Option<String>,
    /// As it was given.
    pub stated: f64,
    /// As it fits best.
    pub fitted: f64,
    /// Their distance in σ.
    pub pull: f64,
}

impl Adjustment {
    /// What it is, as the subject of a sentence.
    pub(crate) fn name(&self, job: &Job) -> String {
        let units = job.state.units();
        let wafer = self
            .wafer
            .as_ref()
            .map(|wafer| format!(" of the wafer {}", label_text(wafer)))
            .unwrap_or_default();
        match self.quantity.as_str() {
            "w" => format!(
                "the {}{wafer}",
                if units.by_miscut {
                    units.wafer(self.stated)
                } else {
                    format!("width {}", quantity(self.stated, "m", 3))
                }
            ),
            "G" => format!("the rate {}{wafer}", units.rate(self.stated)),
            _ => "the calibration of the rates".into(),
        }
    }

    /// The fitted value in the user's units.
    pub(crate) fn fitted_text(&self, job: &Job) -> String {
        let units = job.state.units();
        match self.quantity.as_str() {
            "w" if units.by_miscut => format!("{}°", pretty(units.cell.miscut(self.fitted), 3)),
            "w" => quantity(self.fitted, "m", 3),
            "G" => units.quantity(self.fitted, bcf_scenario::units::RATE, 3),
            _ => pretty(self.fitted, 3),
        }
    }
}

impl Job {
    fn used_rows(&self) -> impl Iterator<Item = Row> {
        self.state.data.rows().filter(|row| !row.is_left_out)
    }

    pub(crate) fn adjustments(&self, best: &Candidate) -> Result<Vec<Adjustment>> {
        let found = self.study.data().evaluate(best)?.adjustments;
        let rows: Vec<Row> = self.used_rows().filter(|_| !found.is_empty()).collect();
        let named = found.into_iter().map(|each| Adjustment {
            quantity: match each.quantity {
                Adjusted::Width => "w",
                Adjusted::Rate => "G",
                _ => "calibration",
            }
            .into(),
            wafer: each
                .row
                .map(|row| self.state.data.details(&rows[row]).wafer.clone())
                .filter(|label| !label.is_empty()),
            stated: each.stated,
            fitted: each.fitted,
            pull: each.pull,
        });
        Ok(named.collect())
    }

    /// The numbers of rows in use whose width is uncertain, and whose width has no error at all, not even one of 0.
    pub(crate) fn width_errors(&self) -> (usize, usize) {
        let (usual, mut counts) = (self.state.errors().width, (0, 0));
        for error in self.used_rows().map(|row| row.circumstances.width_error) {
            counts.0 += usize::from(error.unwrap_or(usual) > 0.0);
            counts.1 += usize::from(error.is_none() && usual == 0.0);
        }
        counts
    }

    /// How the result would change with w, if w has no error. Multiplying every w by s leaves the simplified model's predictions as
    /// they were if the lengths are multiplied by s, D ρeq ℓ³ by s⁵ and D ρeq M₀ by s².
    pub(crate) fn width_scaling(&self) -> Option<String> {
        let (theory, (uncertain, unstated)) = (theory(&self.state), self.width_errors());
        let repulsion = scaled_by_mobility(theory)[0];
        if unstated == 0 || !self.problem.free().any(|free| free == repulsion) {
            return None;
        }
        let what = if self.state.units().by_miscut { "the miscut" } else { "w" };
        if uncertain > 0 {
            return Some(format!(
                "Some rows give no error for {what}, which the intervals take as exact there."
            ));
        }
        let (power, raised) = if theory == Theory::Attachment { (4, "⁴") } else { (5, "⁵") };
        let is_free =
            self.state.constraints.iter().all(|bound| {
                !theory.parameters().contains(&bound.parameter) || bound.parameter.key() == "f0"
            });
        Some(format!(
            "The intervals take {what} as exact. {} scales {}as w{raised}, so an error of {}\u{a0}% in {what} would shift it by {}\u{a0}%.",
            symbol(repulsion.key()),
            if is_free && theory != Theory::Exact { "" } else { "roughly " },
            fixed(100.0 * USUAL_ERROR, 0),
            fixed(100.0 * ((1.0 + USUAL_ERROR).powi(power) - 1.0), 0)
        ))
    }

    /// The temperature of the data as an equation, and whether it is only assumed.
    pub(crate) fn temperature_text(&self) -> (String, bool) {
        let own: Vec<Option<f64>> =
            self.used_rows().map(|row| row.circumstances.environment.temperature).collect();
        let is_assumed = own.contains(&None) && self.state.is_borrowed(Key::Temperature);
        if own.iter().all(Option::is_none) {
            return (self.equations(&[Key::Temperature]), is_assumed);
        }
        let kelvin = |temperature| quantity(rounded(temperature, 4), "K", 4).replace(' ', "\u{a0}");
        let (low, high) = span(own.iter().map(|own| own.unwrap_or(self.state.stored(Key::Temperature))));
        let range = if kelvin(low) == kelvin(high) {
            kelvin(low)
        } else {
            format!("{} to {}", kelvin(low), kelvin(high))
        };
        (format!("T\u{a0}=\u{a0}{range}"), is_assumed)
    }

    /// The labels of the conditions, in a list that ends early if they are many.
    pub(crate) fn conditions_text(&self) -> String {
        let all = self.state.data.conditions();
        let name = |label: &String| {
            if self.state.data.is_by_temperature() { label.clone() } else { label_text(&quoted(label)) }
        };
        let mut names: Vec<String> =
            all.iter().filter(|label| !label.is_empty()).take(MOST_LISTED).map(name).collect();
        names.extend((all.len() > MOST_LISTED).then(|| format!("{} more", all.len() - MOST_LISTED)));
        listed(&names)
    }

    /// What the values of the shared parameters are for, if there are terms.
    pub(crate) fn reference_text(&self) -> Option<String> {
        let label = self
            .state
            .data
            .conditions()
            .first()
            .filter(|_| self.terms.iter().any(|term| term.0.condition.is_some()));
        let temperature = self
            .terms
            .iter()
            .any(|term| term.0.condition.is_none())
            .then(|| self.state.stored(Key::Temperature));
        let places = label
            .map(|label| label_text(label))
            .into_iter()
            .chain(temperature.map(|kelvin| celsius_text((kelvin - 273.15).round() + 273.15)));
        Some(listed(&places.collect::<Vec<_>>())).filter(|text| !text.is_empty())
    }

    /// Whether a kinetic length has a term.
    pub(crate) fn varies_a_length(&self) -> bool {
        self.terms.iter().any(|term| term.0.varied.key().starts_with("D_over_k"))
    }

    /// That rows at different temperatures share every parameter.
    pub(crate) fn pooled_temperatures_text(&self) -> Option<String> {
        let (low, high) = span(self.state.temperatures());
        self.pools_temperatures().then(|| {
            format!(
                "The rows are at temperatures from {} to {}, and this fit does not let any parameter depend on that. Diffusion and \
                 attachment usually do, so the values may describe none of these temperatures.",
                celsius_text(low),
                celsius_text(high)
            )
        })
    }

    /// That A and B may be swapped, and what they stand for here.
    pub(crate) fn swap_text(&self) -> Option<String> {
        if !self.problem.data().is_unlabelled() {
            return None;
        }
        let Some(anchor) = self.study.anchor().and_then(|row| self.used_rows().nth(row)) else {
            let source = if theory(&self.state) == Theory::Mixed {
                "the mixed limit's assumption about A"
            } else {
                "your settings"
            };
            return Some(format!(
                "No row tells α from β, so A and B may be swapped: the names here follow from {source}, and not from the data."
            ));
        };
        let row = traces::describe(&anchor.measured, &self.state.units());
        Some(format!(
            "No row tells α from β, so A and B may be swapped. The mirror image of this fit, with 1\u{a0}−\u{a0}f⁰, is just as good and is not \
             listed. Here α is the terrace that was the wider one{}, and A is the step at its lower edge.",
            row.strip_prefix('f').unwrap_or(&row)
        ))
    }

    /// Each column of the files that is not used, as plain text.
    pub fn ignored(&self) -> Vec<String> {
        let mut columns = Vec::new();
        for (index, table) in self.state.data.tables().iter().enumerate() {
            let place = if self.state.data.tables().len() > 1 {
                format!(" of {}", table_name(&self.state, index))
            } else {
                String::new()
            };
            for column in &table.ignored {
                let heading = column.heading.replace(char::is_control, " ");
                columns
                    .push(format!("“{heading}”{place}{}", if column.varies { " (it varies)" } else { "" }));
            }
        }
        columns
    }

    /// The sentences of a methods paragraph that describe a study.
    pub(crate) fn study_sentences(&self, adjustments: &[Adjustment]) -> Vec<String> {
        let (data, mut sentences) = (&self.state.data, Vec::new());
        let count = |quantity: &str| adjustments.iter().filter(|each| each.quantity == quantity).count();
        let nuisances = [
            (count("w") > 0).then(|| {
                if count("w") == 1 {
                    "the true terrace width".into()
                } else {
                    format!("the true terrace widths of {} wafers", count("w"))
                }
            }),
            (count("G") > 0).then(|| {
                if count("G") == 1 {
                    "one true growth rate".into()
                } else {
                    format!("{} true growth rates", count("G"))
                }
            }),
            (count("calibration") > 0).then(|| {
                format!(
                    "a common factor on the growth rates (± {} %)",
                    pretty(100.0 * self.state.errors().calibration, 2)
                )
            }),
        ];
        let nuisances: Vec<String> = nuisances.into_iter().flatten().collect();
        if !nuisances.is_empty() {
            sentences.push(format!(
                "As nuisance parameters we fitted {}, with Gaussian penalties from their stated errors (for a width, in ln w).",
                listed(&nuisances)
            ));
        }
        if self.used_rows().any(|row| row.circumstances.is_wider) {
            let swap = if self.problem.data().is_unlabelled() {
                ", so A and B are determined only up to their exchange"
            } else {
                ""
            };
            sentences.push(format!(
                "Where α was not told from β, we fitted the share of the wider terrace, max(f, 1 − f){swap}."
            ));
        }
        if self.used_rows().any(|row| data.details(&row).grown.is_some()) {
            sentences.push(
                "We integrated each film whose growth time was known from equilibrium through that time."
                    .into(),
            );
        }
        if self.used_rows().any(|row| data.details(&row).anneal.is_some_and(|time| time > 0.0)) {
            sentences.push(
                "We treated a hold or a cool-down as that time at G = 0 and the growth temperature.".into(),
            );
        }
        if data.tables().iter().any(|table| table.kind == bcf_scenario::table::Kind::Log) {
            sentences.push("We integrated each continuous record through its changes of G, from the steady state at its first rate.".into());
        }
        let symbols = |has_condition: bool| {
            let names = self
                .terms
                .iter()
                .map(|term| &term.0)
                .filter(|name| name.condition.is_some() == has_condition);
            let mut symbols: Vec<_> = names.map(|name| name.varied.symbol()).collect();
            symbols.dedup();
            Some(listed(&symbols)).filter(|text| !text.is_empty())
        };
        sentences.extend(symbols(true).map(|symbols| {
            format!("We let {symbols} differ between the conditions {}.", self.conditions_text())
        }));
        sentences.extend(symbols(false).map(|symbols| {
            format!(
                "We took {symbols} to be proportional to exp(−E/kT), and quote values at {}.",
                self.equations(&[Key::Temperature])
            )
        }));
        sentences.extend(
            self.pools_conditions()
                .then(|| format!("The conditions {} shared every parameter.", self.conditions_text())),
        );
        sentences.extend(
            self.pools_temperatures().then(|| "We took no parameter to depend on the temperature.".into()),
        );
        sentences
    }
}
