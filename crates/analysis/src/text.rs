//! The numbers of a report as text, with subscript markup.

use bcf_scenario::number::{fixed, pretty, quantity, rate_text};
use bcf_scenario::{Key, Value};

use crate::estimate::{By, End, is_logarithmic};
use crate::job::{ASSUMED, HELD, Job, calm_for, theory};
use crate::minimum::MinimumResult;
use crate::report::{Combination, Report};
use crate::wording::{digits, digits_apart, digits_in, listed, range_text, symbol, unit};

pub(crate) const NOT_FIXED: &str = "not determined";

impl By {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Data => "data",
            Self::User => "your bound",
            Self::Constraint => "constraint",
            Self::Cap => "program's cap",
        }
    }
}

/// What sets the two ends of an interval.
fn ends_text(ends: [End; 2]) -> String {
    let [lower, upper] = ends.map(|end| end.by.word());
    if lower == upper { lower.into() } else { format!("{lower}, {upper}") }
}

impl Job {
    pub(crate) fn values_of(&self, keys: &[Key]) -> Value {
        Value::map(keys.iter().map(|&key| (key.spec().name, self.state.stored(key).into()))).for_json()
    }

    fn equations(&self, keys: &[Key]) -> String {
        let equation = |key: &Key| {
            let (spec, value) = (key.spec(), self.state.stored(*key));
            format!("{} = {}", spec.symbol, quantity(value, spec.unit, 3)).replace(' ', "\u{a0}")
        };
        listed(&keys.iter().map(equation).collect::<Vec<_>>())
    }

    /// The values of D, ρeq and τ.
    pub fn assumed_text(&self) -> String {
        self.equations(&ASSUMED)
    }

    /// The values that the fit rests on and that are still those of the GaN sample, in a sentence, if any are.
    fn borrowed_text(&self) -> String {
        let has_width = self.problem.data().rows().iter().any(|row| row.width.is_none());
        let keys = ASSUMED
            .iter()
            .chain(has_width.then_some(&Key::Width))
            .filter(|&&key| self.state.is_borrowed(key));
        match keys.map(|key| key.spec().symbol).collect::<Vec<_>>()[..] {
            [] => String::new(),
            ref symbols => {
                format!(" Borrowed from GaN at 1073 K, and not known for this sample: {}.", listed(symbols))
            }
        }
    }

    /// The temperature and the monolayer.
    pub(crate) fn sample_text(&self) -> String {
        let source = if self.state.is_borrowed(Key::Temperature) { ", assumed" } else { "" };
        format!("{}{source}. {}", self.equations(&[Key::Temperature]), self.state.monolayer_text())
    }

    /// Each row that the user left out, as plain text.
    pub fn left_out(&self) -> Vec<String> {
        let (data, units) = (&self.state.data, self.state.units());
        let text = |row: bcf_scenario::table::Row| {
            let ((table, index), measured) = (row.place, row.measured);
            let [value, sigma] = [measured.value, measured.sigma]
                .map(|number| bcf_scenario::number::exact(bcf_scenario::number::rounded(number, 6)));
            let what = bcf_scenario::keys::plain(&bcf_scenario::traces::describe(&measured, &units));
            format!(
                "{}, row {}: {what}, measured as {value} ± {sigma}",
                bcf_scenario::quoted(&data.tables()[table].name),
                index + 1
            )
        };
        data.rows().filter(|row| row.is_left_out).map(text).collect()
    }

    /// The values of w and ρ₀. Rows that have a width of their own keep it.
    pub fn held_text(&self) -> String {
        let rows = self.problem.data().rows();
        match rows.iter().filter(|row| row.width.is_some()).count() {
            0 => self.equations(&HELD),
            own if own < rows.len() => format!("{} (rows with a w keep their own)", self.equations(&HELD)),
            _ => format!("each row's own w, and {}", self.equations(&HELD[1..])),
        }
    }

    /// What the numbers of a result rest on, as sentences.
    pub fn premises(&self) -> String {
        let resting = match theory(&self.state) {
            bcf_solver::Theory::Exact => "Every number of the exact model rests",
            _ => "ℓ, the validity checks and the exact model's χ² rest",
        };
        format!(
            "Sample: {}. Held: {}. Assumed: {}. {resting} on the assumed values.{}",
            self.state.crystal_name(),
            self.held_text(),
            self.assumed_text(),
            self.borrowed_text()
        )
    }

    /// Its requirements, in a few words.
    pub fn requirements_text(&self) -> String {
        let valid = self.state.is_on(bcf_scenario::Choice::ValidOnly).then(|| "valid".to_owned());
        let calm = calm_for(&self.state).map(|time| format!("evenly spaced for {} s", rate_text(time)));
        Some(listed(&valid.into_iter().chain(calm).collect::<Vec<_>>()))
            .filter(|text| !text.is_empty())
            .unwrap_or("none".into())
    }
}

impl MinimumResult {
    /// A parameter's value with its unit, or its limit.
    pub fn value_text(&self, key: &str) -> String {
        match (self.below.get(key), self.above.get(key), self.parameters.get(key)) {
            (Some(&edge), ..) => format!("< {}", quantity(edge, "m", 1)),
            (_, Some(&edge), _) => format!("> {}", quantity(edge, "m", 1)),
            (.., value) => value.map(|&value| quantity(value, unit(key), 3)).unwrap_or_default(),
        }
    }

    /// Whether the model's assumptions for one pair hold there.
    pub fn validity_text(&self) -> String {
        self.worst_check().map_or("all hold".into(), |check| {
            format!("{}: {} ({})", check.verdict, check.claim, pretty(check.ratio, 2))
        })
    }
}

impl Combination {
    /// As a sum, with subscript markup.
    pub fn formula(&self) -> String {
        let mut text = String::new();
        for (name, weight) in &self.weights.0 {
            let (symbol, logarithmic) = (symbol(name), is_logarithmic(name));
            let sign = if *weight < 0.0 {
                " − "
            } else if text.is_empty() {
                ""
            } else {
                " + "
            };
            let term = if logarithmic { format!("ln({symbol})") } else { format!("[{symbol}]") };
            text += &format!("{sign}{:.2}\u{a0}{term}", weight.abs());
        }
        text
    }

    /// How well it is known.
    pub fn verdict(&self) -> String {
        match self.sigma {
            Some(sigma) if sigma < 1.0 => format!("fixed to ± {}", pretty(sigma, 2)),
            Some(sigma) if sigma < 100.0 => format!("loose: ± {}", pretty(sigma, 2)),
            _ => "not fixed".into(),
        }
    }
}

impl Report {
    /// A parameter's value, its standard error, its interval and what ends that, each as text.
    pub fn estimate_text(&self, key: &str) -> [String; 4] {
        let (Some(estimate), Some(best)) = (self.parameters.get(key), self.minima.first()) else {
            return Default::default();
        };
        let show = |value, digits| quantity(value, unit(key), digits);
        if estimate.fixed {
            return [show(estimate.value, 4), String::new(), "fixed".into(), String::new()];
        }
        let interval = match estimate.limits() {
            _ if estimate.ends.is_none() => String::new(),
            [Some(lower), Some(upper)] => range_text(lower.value, upper.value, unit(key)),
            [Some(lower), None] => {
                format!("> {}", show(lower.value, digits_apart(lower.value, estimate.value)))
            }
            [None, Some(upper)] => {
                format!("< {}", show(upper.value, digits_apart(upper.value, estimate.value)))
            }
            [None, None] => "no limit".into(),
        };
        let at_limit = best.below.get(key).or(best.above.get(key)).is_some();
        let value = match (estimate.ends, estimate.limits()) {
            (None, _) if at_limit => best.value_text(key),
            (None, _) => {
                show(estimate.value, estimate.stderr.map_or(3, |error| digits(estimate.value, error)))
            }
            (_, [Some(lower), Some(upper)]) if !at_limit => {
                show(estimate.value, digits_in(estimate.value, lower.value, upper.value))
            }
            // Where χ² is level, or others make up for it, the value is wherever the search happened to stop.
            _ if at_limit || estimate.degenerate => NOT_FIXED.into(),
            _ => show(estimate.value, 2),
        };
        let error = match estimate.stderr {
            Some(error) if estimate.stderr_contradicted => {
                format!("± {}, contradicted by the interval", show(error, 2))
            }
            Some(error) => format!("± {}", show(error, 2)),
            None => String::new(),
        };
        [value, error, interval, estimate.ends.map(ends_text).unwrap_or_default()]
    }

    /// A parameter's value and its interval in one cell, with any end that is not the data's named.
    pub fn brief_text(&self, key: &str) -> String {
        let [value, _, interval, _] = self.estimate_text(key);
        let limits = self.parameters.get(key).map(|estimate| estimate.limits()).unwrap_or_default();
        let given = limits.iter().zip(["lower", "upper"]).filter_map(|(end, side)| {
            end.filter(|end| end.by != By::Data).map(|end| format!("; {side} end by {}", end.by.word()))
        });
        let interval = interval + &given.collect::<String>();
        match (value.as_str(), interval.as_str()) {
            (NOT_FIXED, _) => interval,
            (_, "") => value,
            _ => format!("{value} ({interval})"),
        }
    }

    /// χ², degrees of freedom and p-value in a sentence.
    pub fn summary(&self) -> String {
        let plural = if self.dof == 1 { "" } else { "s" };
        let p = self.p_value.map(|p| format!(", p = {}", pretty(p, 2))).unwrap_or_default();
        format!(
            "χ² = {} for {} points and {} degree{plural} of freedom{p}",
            fixed(self.chi2, 2),
            self.points,
            self.dof
        )
    }
}
