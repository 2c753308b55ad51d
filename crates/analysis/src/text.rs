//! The numbers of a report as text, with subscript markup.

use bcf_scenario::number::{fixed, pretty, quantity, rate_text, rounded};
use bcf_scenario::{Key, Value};
use bcf_solver::Parameter;

use crate::estimate::{By, End};
use crate::job::{ASSUMED, HELD, Job, calm_for, theory};
use crate::minimum::MinimumResult;
use crate::report::{Combination, Report};
use crate::wording::{
    NOT_DETERMINED, digits, digits_apart, digits_in, is_logarithmic, label_text, listed, parameter_key,
    range_text, symbol, unit,
};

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

    pub(crate) fn equations(&self, keys: &[Key]) -> String {
        let equation = |key: &Key| {
            let (spec, value) = (key.spec(), self.state.stored(*key));
            // A fourth digit is shown if the value has one, as 1073 K does.
            let digits = if rounded(value, 3) == rounded(value, 4) { 3 } else { 4 };
            format!("{} = {}", spec.symbol, quantity(value, spec.unit, digits)).replace(' ', "\u{a0}")
        };
        listed(&keys.iter().map(equation).collect::<Vec<_>>())
    }

    /// The values of D, ρeq and τ.
    pub fn assumed_text(&self) -> String {
        self.equations(&ASSUMED)
    }

    /// What the fit rests on that still has the value of the GaN sample, though the sample is another.
    pub(crate) fn borrowed(&self) -> Vec<Key> {
        let uses_own_width = self.problem.data().rows().iter().any(|row| row.width.is_none());
        let keys = ASSUMED.into_iter().chain(uses_own_width.then_some(Key::Width));
        keys.filter(|&key| self.state.is_borrowed(key)).collect()
    }

    /// The same in a sentence that starts with a space, if there is any.
    fn borrowed_text(&self) -> String {
        match self.borrowed().iter().map(|key| key.spec().symbol).collect::<Vec<_>>()[..] {
            [] => String::new(),
            ref symbols => {
                format!(" Borrowed from GaN at 1073 K, and not known for this sample: {}.", listed(symbols))
            }
        }
    }

    /// The temperature and the monolayer.
    pub(crate) fn sample_text(&self) -> String {
        let (temperature, is_assumed) = self.temperature_text();
        format!("{temperature}{}. {}", if is_assumed { ", assumed" } else { "" }, self.state.monolayer_text())
    }

    /// Each row that the user left out, as plain text.
    pub fn left_out(&self) -> Vec<String> {
        let (data, units) = (&self.state.data, self.state.units());
        let text = |row: bcf_scenario::table::Row| {
            let ((table, index), measured) = (row.place, row.measured);
            let [value, sigma] = [measured.value, measured.sigma]
                .map(|number| bcf_scenario::number::exact(rounded(number, 6)));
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
            _ if self.width_errors().0 == rows.len() => self.equations(&HELD[1..]),
            _ if self.width_errors().0 > 0 => {
                format!("each w that has no error, and {}", self.equations(&HELD[1..]))
            }
            0 => self.equations(&HELD),
            own if own < rows.len() => format!("{} (rows with a w keep their own)", self.equations(&HELD)),
            _ => format!("each row's own w, and {}", self.equations(&HELD[1..])),
        }
    }

    /// What the numbers of a result rest on, as sentences.
    pub fn premises(&self) -> String {
        let ignored = self.ignored();
        let resting = match theory(&self.state) {
            bcf_solver::Theory::Exact => "Every number of the exact model rests",
            _ => "ℓ, the validity checks and the exact model's χ² rest",
        };
        format!(
            "Sample: {}. Held: {}. Assumed: {}. {resting} on the assumed values.{}{}{}",
            self.state.crystal_name(),
            self.held_text(),
            self.assumed_text(),
            self.borrowed_text(),
            self.reference_text()
                .map(|reference| format!(" Values without a label are for {reference}."))
                .unwrap_or_default(),
            if ignored.is_empty() {
                String::new()
            } else {
                format!(" Ignored columns: {}.", label_text(&listed(&ignored)))
            }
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
    /// Whether a length has run to 0 or to infinity.
    fn is_at_limit(&self, key: &str) -> bool {
        self.below.get(key).or(self.above.get(key)).is_some()
    }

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
    /// Whether the best value of a free parameter is worth quoting. Otherwise it is wherever the search happened to stop.
    pub(crate) fn is_determined(&self, key: &str) -> bool {
        let is_narrow =
            |key: &str| self.estimate(key).is_some_and(|found| found.fixed || found.is_narrow(key));
        // An offset acts in proportion to the repulsion. Its interval may hold 0, and still span the same decades.
        let scale =
            parameter_key(key).and_then(|key| key.strip_suffix("_M0")).map(|start| format!("{start}_ell3"));
        let is_two_valued = key == Parameter::Balance.key() && self.two_balances().is_some();
        is_narrow(key)
            && !is_two_valued
            && !self.minima[0].is_at_limit(key)
            && scale.is_none_or(|scale| is_narrow(&scale))
    }

    /// Values of f⁰ below and above ½, if wider shares exclude neither at 95 %. They are not mirror images: growth widens the terrace
    /// that is the narrower at rest in one, and the wider in the other.
    pub(crate) fn two_balances(&self) -> Option<[f64; 2]> {
        /// Nearer to ½ than this, the two sides are not worth telling apart.
        const APART: f64 = 0.02;
        let balances = || {
            self.unexcluded().filter_map(|minimum| minimum.parameters.get(Parameter::Balance.key()).copied())
        };
        let both = balances().find(|&f0| f0 < 0.5 - APART).zip(balances().find(|&f0| f0 > 0.5 + APART));
        both.filter(|_| self.swappable).map(Into::into)
    }

    /// A parameter's value, its standard error, its interval and what ends that, each as text.
    pub fn estimate_text(&self, key: &str) -> [String; 4] {
        let (Some(estimate), Some(best)) = (self.estimate(key), self.minima.first()) else {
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
        let is_determined = self.is_determined(key);
        let value = match (estimate.ends, estimate.stderr) {
            (None, _) if best.is_at_limit(key) => best.value_text(key),
            (Some([lower, upper]), _) if is_determined => {
                show(estimate.value, digits_in(estimate.value, lower.value, upper.value))
            }
            (None, Some(error)) if is_determined => show(estimate.value, digits(estimate.value, error)),
            _ => NOT_DETERMINED.into(),
        };
        let error = match estimate.stderr.filter(|_| is_determined) {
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
        let limits = self.estimate(key).map(|estimate| estimate.limits()).unwrap_or_default();
        let given = limits.iter().zip(["lower", "upper"]).filter_map(|(end, side)| {
            end.filter(|end| end.by != By::Data).map(|end| format!("; {side} end by {}", end.by.word()))
        });
        let interval = interval + &given.collect::<String>();
        match (value.as_str(), interval.as_str()) {
            (_, "") => value,
            (NOT_DETERMINED, _) => interval,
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
