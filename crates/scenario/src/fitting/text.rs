//! The numbers of a report as text, with subscript markup.

use super::estimate::is_logarithmic;
use super::{By, Combination, End, Job, MinimumResult, Report};
use crate::number::{fixed, pretty, quantity, rate_text};
use crate::{Key, Value};

/// What every fitted number depends on.
pub(super) const HELD: [Key; 2] = [Key::Width, Key::SiteDensity];
/// What only the exact model, the validity checks, ℓ and M₀ depend on.
pub(super) const ASSUMED: [Key; 3] = [Key::Diffusivity, Key::EquilibriumDensity, Key::Lifetime];

/// What a fit records of its sample besides, and takes back to the form.
pub(super) const SAMPLE: [Key; 3] = [Key::Height, Key::Lattice, Key::Temperature];

pub(super) const NOT_FIXED: &str = "not determined";

pub(super) fn unit(key: &str) -> &'static str {
    Key::named(key).map_or("", |key| key.spec().unit)
}

/// The symbol of a key.
pub fn symbol(key: &str) -> &'static str {
    Key::named(key).map_or("", |key| key.spec().symbol)
}

/// "a, b and c".
pub(super) fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The significant digits of a value, down to the second digit of its error.
fn digits(value: f64, error: f64) -> usize {
    let digits = value.abs().log10().floor() - error.log10().floor() + 2.0;
    if digits.is_finite() { digits.clamp(2.0, 10.0) as usize } else { 3 }
}

/// Those of a value in an interval. One that spans a factor of three or more has two throughout.
pub(super) fn digits_in(value: f64, lower: f64, upper: f64) -> usize {
    if lower > 0.0 && upper > 3.0 * lower { 2 } else { digits(value, 0.5 * (upper - lower)) }
}

/// Those of a lone limit, which has to be told from the best value.
fn digits_apart(limit: f64, best: f64) -> usize {
    digits(limit, (limit - best).abs()).saturating_sub(1).max(2)
}

/// An interval, with the digits of its half-width and its unit once.
pub fn range_text(lower: f64, upper: f64, unit: &str) -> String {
    let [lower, upper] = [lower, upper].map(|end| quantity(end, unit, digits_in(end, lower, upper)));
    let shared = lower.split_once(' ').filter(|(_, unit)| upper.ends_with(&format!(" {unit}")));
    format!("{} to {upper}", shared.map_or(lower.as_str(), |parts| parts.0))
}

impl By {
    pub(super) fn word(self) -> &'static str {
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
    pub(super) fn values_of(&self, keys: &[Key]) -> Value {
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
    pub(super) fn sample_text(&self) -> String {
        let source = if self.state.is_borrowed(Key::Temperature) { ", assumed" } else { "" };
        format!("{}{source}. {}", self.equations(&[Key::Temperature]), self.state.monolayer_text())
    }

    /// Each row that the user left out, as plain text.
    pub fn left_out(&self) -> Vec<String> {
        let (data, units) = (&self.state.data, self.state.units());
        let text = |row: crate::table::Row| {
            let ((table, index), measured) = (row.place, row.measured);
            let [value, sigma] = [measured.value, measured.sigma]
                .map(|number| crate::number::exact(crate::number::rounded(number, 6)));
            let what = crate::keys::plain(&crate::traces::describe(&measured, &units));
            format!(
                "{}, row {}: {what}, measured as {value} ± {sigma}",
                crate::quoted(&data.tables()[table].name),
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
        let resting = match super::theory(&self.state) {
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
        let valid = self.state.is_on(crate::Choice::ValidOnly).then(|| "valid".to_owned());
        let calm =
            super::calm_for(&self.state).map(|time| format!("evenly spaced for {} s", rate_text(time)));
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
