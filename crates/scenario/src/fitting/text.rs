//! A report in words, for the page's tables and for the text file.

use super::{Combination, Job, MinimumResult, Report};
use crate::keys::plain;
use crate::number::{exact, fixed, pretty, quantity};
use crate::{CITATION, Choice, Key, link};

fn unit(key: &str) -> &'static str {
    Key::named(key).map_or("", |key| key.spec().unit)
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
            let symbol = Key::named(name).map_or("", |key| key.spec().symbol);
            let logarithmic =
                crate::Constraint::new(name, 0.0, 1.0).is_ok_and(|found| found.parameter.is_logarithmic());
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
    /// A parameter's value, its standard error and its interval, each as text.
    pub fn estimate_text(&self, key: &str) -> [String; 3] {
        let (Some(estimate), Some(best)) = (self.parameters.get(key), self.minima.first()) else {
            return Default::default();
        };
        let show = |value, digits| quantity(value, unit(key), digits);
        if estimate.fixed {
            return [show(estimate.value, 4), "fixed".into(), String::new()];
        }
        let interval = match (estimate.lower, estimate.upper) {
            _ if estimate.profile.is_empty() => String::new(),
            (Some(lower), Some(upper)) => {
                let (lower, upper) = (show(lower, 3), show(upper, 3));
                let shared = lower.split_once(' ').filter(|(_, unit)| upper.ends_with(&format!(" {unit}")));
                format!("{} to {upper}", shared.map_or(lower.as_str(), |parts| parts.0))
            }
            (Some(lower), None) => format!("> {}", show(lower, 2)),
            (None, Some(upper)) => format!("< {}", show(upper, 2)),
            (None, None) => "no limit".into(),
        };
        // Down to the second digit of the error.
        let digits = |error: f64| {
            (estimate.value.abs().log10().floor() - error.log10().floor() + 2.0).clamp(2.0, 8.0) as usize
        };
        let at_limit = best.below.get(key).or(best.above.get(key)).is_some();
        let value = match (at_limit, interval.starts_with(['<', '>'])) {
            (true, true) => interval.clone(),
            (true, false) if interval == "no limit" => "any".into(),
            (true, false) => best.value_text(key),
            (false, _) => show(estimate.value, estimate.stderr.map_or(3, digits)),
        };
        let error = match estimate.stderr {
            Some(error) => format!("± {}", show(error, 2)),
            None if at_limit => "none: at a limit".into(),
            None if estimate.degenerate => "none: degenerate".into(),
            None => "none: on a bound or unfelt".into(),
        };
        [value, error, interval]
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

    /// The report as a text file.
    pub fn text(&self, job: &Job) -> String {
        let state = &job.state;
        let mut lines = vec![
            format!("Terrace Lab {}: fit report\n", self.version),
            format!(
                "Model {}, form {}, starts {}, seed {}.",
                self.model,
                state.choice(Choice::Form),
                job.starts(),
                state.stored(Key::Seed)
            ),
            format!("{}.", self.summary()),
            format!(
                "Rank {} of {} free parameters. AIC = {}, BIC = {}.",
                self.rank,
                self.free,
                fixed(self.aic, 2),
                fixed(self.bic, 2)
            ),
            match self.error_scale {
                1.0 => "Errors are not scaled.".into(),
                scale => format!("Errors are scaled by √(reduced χ²) = {}.", pretty(scale, 3)),
            },
        ];
        lines.extend(self.warnings.iter().map(|warning| format!("\nNote: {warning}")));
        let row = |cells: [&str; 5]| {
            format!("{:<17}{:<20}{:<28}{:<40}{}", cells[0], cells[1], cells[2], cells[3], cells[4])
        };
        lines.push(format!(
            "\n{}",
            row(["Parameter", "Value", "Standard error", "68 % profile interval", "Exact value (SI)"])
        ));
        for (key, estimate) in &self.parameters.0 {
            let [value, error, interval] = self.estimate_text(key);
            lines.push(row([key, &value, &error, &interval, &exact(estimate.value)]));
        }
        let known = self.parameters.0.iter().filter(|entry| entry.1.stderr.is_some()).count();
        lines.extend((known > 1).then(|| "\nCorrelations".into()));
        for (index, (key, estimate)) in self.parameters.0.iter().enumerate() {
            let later = estimate
                .correlation
                .0
                .iter()
                .filter(|(other, _)| self.parameters.0[index..].iter().any(|entry| entry.0 == *other));
            lines.extend(later.map(|(other, value)| format!("  {key}, {other}: {}", fixed(*value, 3))));
        }
        lines.push("\nIndependent combinations ([x] is x in its natural unit)".into());
        lines.extend(
            self.combinations
                .iter()
                .map(|combination| format!("  {}: {}", plain(&combination.formula()), combination.verdict())),
        );
        lines.push("\nDistinct minima".into());
        for minimum in &self.minima {
            let values: Vec<_> = minimum
                .parameters
                .0
                .iter()
                .map(|(key, _)| format!("{key} {}", minimum.value_text(key)))
                .collect();
            lines.push(format!(
                "  χ² = {}\n    The pairs stay alike? {}\n    Other assumptions: {}\n    {}",
                fixed(minimum.chi2, 3),
                minimum.bunching.answer(),
                minimum.validity_text(),
                values.join("; ")
            ));
        }
        let first = if job.from_current { "the parameters of this link" } else { "random" };
        lines.push(format!("\nSettings (the first start is {first})\n  {}", link::write_settings(state)));
        for table in state.data.tables() {
            lines.push(format!(
                "\nData: {}, {}\n{}",
                crate::quoted(&table.name),
                table.kind.label(),
                table.csv().trim_end()
            ));
        }
        lines.push(format!("\nTheory: {CITATION}\n"));
        lines.join("\n")
    }
}
