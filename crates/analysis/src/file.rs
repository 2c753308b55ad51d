//! A report as a text file.

use bcf_scenario::keys::plain;
use bcf_scenario::number::{exact, fixed, pretty};
use bcf_scenario::{CITATION, Choice, Key, link};

use crate::job::Job;
use crate::report::Report;

impl Report {
    /// The report as a text file.
    pub fn text(&self, job: &Job) -> String {
        let (state, units) = (&job.state, job.state.units());
        let mut lines = vec![
            format!(
                "Terrace Lab {}: fit report{}\n",
                self.version,
                self.name.as_ref().map(|name| format!(", {name}")).unwrap_or_default()
            ),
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
        lines.push(format!("Required: {}.\n{}", job.requirements_text(), plain(&job.premises())));
        lines.push(format!("Constants: {} {}", plain(&state.sources().join(" ")), plain(&job.sample_text())));
        lines.extend(self.answer(job).iter().map(|(heading, text)| format!("\n{heading}. {}", plain(text))));
        lines.extend(self.warnings.iter().map(|warning| format!("\nNote: {warning}")));
        let left_out = job.left_out();
        lines.extend((!left_out.is_empty()).then(|| "\nLeft out of the fit".into()));
        lines.extend(left_out.iter().map(|row| format!("  {row}")));
        lines.extend((!self.adjustments.is_empty()).then(|| "\nTrue widths and rates that fit best".into()));
        for each in &self.adjustments {
            lines.push(format!(
                "  For {}: {} ({} σ)",
                each.name(job),
                each.fitted_text(job),
                fixed(each.pull, 2)
            ));
        }
        let estimates = self.estimates();
        let row = |cells: [&str; 6]| {
            let [key, value, error, interval, ends, exact] = cells;
            format!("{key:<16} {value:<19} {error:<38} {interval:<34} {ends:<30} {exact}")
        };
        lines.push(format!(
            "\n{}",
            row([
                "Parameter",
                "Value",
                "Standard error",
                "68 % profile interval",
                "Its ends are set by",
                "Exact value (SI)"
            ])
        ));
        for (key, estimate) in &estimates {
            let [value, error, interval, ends] = self.estimate_text(key);
            lines.push(row([key, &value, &error, &interval, &ends, &exact(estimate.value)]));
        }
        lines.extend(self.posterior.iter().flat_map(|posterior| posterior.lines(&units)));
        let known = estimates.iter().filter(|entry| entry.1.stderr.is_some()).count();
        lines.extend((known > 1).then(|| "\nCorrelations".into()));
        for (index, (key, estimate)) in estimates.iter().enumerate() {
            let later = estimate
                .correlation
                .0
                .iter()
                .filter(|(other, _)| estimates[index..].iter().any(|entry| entry.0 == *other));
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
                "  χ² = {}{}\n    The pairs stay alike? {}\n    Other assumptions: {}\n    {}",
                fixed(minimum.chi2, 3),
                minimum.reason.as_ref().map(|reason| format!(", not admitted: {reason}")).unwrap_or_default(),
                minimum.bunching.answer(&units),
                minimum.validity_text(),
                values.join("; ")
            ));
        }
        let first = if job.from_current { "the parameters of this link" } else { "random" };
        lines.push(format!("\nSettings (the first start is {first})\n  {}", link::write_settings(state)));
        for table in state.data.tables() {
            lines.push(format!(
                "\nData: {}, {}\n{}",
                bcf_scenario::quoted(&table.name),
                table.kind.label(),
                table.csv().trim_end()
            ));
        }
        lines.push(format!("\nMethods, for a paper\n{}", plain(&self.methods(job))));
        lines.push(format!("\nTheory: {CITATION}\n"));
        lines.join("\n")
    }
}
