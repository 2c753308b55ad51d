//! A posterior as text, with subscript markup.

use bcf_scenario::intervals::spans_decades;
use bcf_scenario::keys::plain;
use bcf_scenario::number::{fixed, quantity};
use bcf_scenario::units::{RATE, Units};
use bcf_solver::fit::Observable;

use super::quantity::DERIVED;
use super::{Marginal, Mode, Posterior, Suggestion};
use crate::next::measurement_text;
use crate::wording::{NOT_DETERMINED, digits_in, range_text, symbol, unit};

/// How a parameter or a derived number is named.
pub(super) struct Description {
    pub symbol: String,
    unit: &'static str,
    /// What a derived number is. A parameter has none.
    label: &'static str,
}

pub(super) fn describe(key: &str) -> Description {
    match DERIVED.iter().find(|derived| derived.key == key) {
        Some(derived) => {
            Description { symbol: derived.symbol.into(), unit: derived.unit, label: derived.label }
        }
        None => Description { symbol: symbol(key), unit: unit(key), label: "" },
    }
}

impl Marginal {
    /// Its median and its 68 % interval. One that is just its prior has neither.
    pub fn text(&self, key: &str, units: &Units) -> [String; 2] {
        let (values, unit) = ([self.median, self.lower, self.upper], describe(key).unit);
        let ([median, lower, upper], unit) = match unit {
            RATE => (values.map(|value| units.shown(value, RATE)), units.rate_name),
            _ => (values, unit),
        };
        match self.measured {
            true if spans_decades(lower, upper) => [NOT_DETERMINED.into(), range_text(lower, upper, unit)],
            true => [quantity(median, unit, digits_in(median, lower, upper)), range_text(lower, upper, unit)],
            false => ["not measured".into(), String::new()],
        }
    }

    /// How far it is the prior's.
    fn remark(&self) -> &'static str {
        match (self.measured, self.open) {
            (false, _) => "just its prior",
            (true, [true, true]) => "reaches both ends of its prior",
            (true, [true, false]) => "an upper limit: the rest is the prior's",
            (true, [false, true]) => "a lower limit: the rest is the prior's",
            (true, [false, false]) => "",
        }
    }
}

impl Mode {
    /// Its share, with the error.
    pub fn share_text(&self) -> String {
        format!("{} ± {} %", fixed(100.0 * self.share, 0), fixed((100.0 * self.error).ceil(), 0))
    }
}

impl Suggestion {
    /// What to measure, what is predicted, and what it would teach.
    pub fn text(&self, units: &Units) -> [String; 3] {
        let (observable, unit) = match (self.from, self.to, self.level) {
            (Some(from), Some(to), Some(level)) => (Observable::Time { from, to, level }, "s"),
            _ => (Observable::Steady { growth: self.rate() }, ""),
        };
        [
            measurement_text(observable, self.w, units),
            range_text(self.lower, self.upper, unit),
            format!("{} bits", fixed(self.bits, 1)),
        ]
    }
}

impl Posterior {
    /// ln Z with its error.
    pub fn evidence_text(&self) -> String {
        let error = self.log_evidence_error.map(|error| format!(" ± {}", fixed(error.max(0.01), 2)));
        fixed(self.log_evidence, 2) + &error.unwrap_or_default()
    }

    /// The evidence, and how well the sampling went.
    pub fn summary(&self) -> String {
        format!(
            "ln Z = {}, from {} independent run{} worth {} samples.",
            self.evidence_text(),
            self.runs,
            if self.runs == 1 { "" } else { "s" },
            fixed(bcf_scenario::number::rounded(self.effective_samples, 2), 0)
        )
    }

    /// For what people quote, and then for each parameter: its name, median, interval and a remark.
    pub fn rows(&self, units: &Units) -> Vec<[String; 4]> {
        let is_open = |step: &str| {
            let of_step = |entry: &&(String, Marginal)| entry.0.starts_with(&format!("D_over_k{step}"));
            self.parameters.0.iter().filter(of_step).any(|entry| entry.1.open.contains(&true))
        };
        let width = self.held.entries(&[]).ok().and_then(|held| held.get("w")?.number().ok());
        let at_width = width.map(|width| format!("at w = {}", quantity(width, "m", 3))).unwrap_or_default();
        let row = |(key, marginal): &(String, Marginal)| {
            let (Description { symbol, label, .. }, [median, interval]) =
                (describe(key), marginal.text(key, units));
            let remark = match key.strip_prefix("Theta_") {
                _ if !marginal.measured => marginal.remark(),
                Some(step) if is_open(step) => "depends on the prior of its lengths",
                _ if key.ends_with("_star") => &at_width,
                _ if key == "ell" => "rests on the assumed Dρ_{eq}",
                _ => marginal.remark(),
            };
            [
                if label.is_empty() { symbol } else { format!("{symbol}, {label}") },
                median,
                interval,
                remark.into(),
            ]
        };
        self.derived.0.iter().chain(&self.parameters.0).map(row).collect()
    }

    /// The most informative steady state and time at each width, the best first.
    pub fn best_next(&self) -> Vec<&Suggestion> {
        let mut best: Vec<&Suggestion> = Vec::new();
        for each in &self.next {
            if best.iter().all(|known| (known.w, known.growth.is_some()) != (each.w, each.growth.is_some())) {
                best.push(each);
            }
        }
        best
    }

    /// Its part of a report's text file.
    pub(crate) fn lines(&self, units: &Units) -> Vec<String> {
        let sigmas = if self.free_scale { "with a free scale on σ" } else { "for the σ as given" };
        let mut lines =
            vec![format!("\nPosterior (median and 68 % interval, {sigmas})\n  {}", self.summary())];
        lines.extend(self.warnings.iter().map(|warning| format!("  Note: {warning}")));
        for row in self.rows(units) {
            let [name, median, interval, remark] = row.map(|cell| plain(&cell));
            lines.push(format!("  {name:<24} {median:<19} {interval:<34} {remark}").trim_end().into());
        }
        for (key, range) in self.parameters.0.iter().filter_map(|entry| Some((&entry.0, entry.1.prior?))) {
            let ends = [range.min, range.max].map(bcf_scenario::number::exact);
            lines.push(format!(
                "  Prior of {key}: {} to {}, uniform{}",
                ends[0],
                ends[1],
                if range.log { " in the logarithm" } else { "" }
            ));
        }
        lines.extend(
            self.modes
                .iter()
                .map(|mode| format!("  Mode at χ² = {}: {}", fixed(mode.chi2, 2), mode.share_text())),
        );
        lines.extend(self.best_next().iter().map(|next| format!("  Next: {}", next.text(units).join("; "))));
        lines
    }
}
