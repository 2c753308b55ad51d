//! The methods paragraph of a paper, written from a report.

use bcf_scenario::number::{fixed, pretty, quantity, rate_text};
use bcf_scenario::{CITATION, Choice, Constraint, Key, Observed, checks};
use bcf_solver::Theory;

use crate::findings::has_findings;
use crate::job::{Job, calm_for, theory};
use crate::report::Report;
use crate::wording::{listed, symbol, unit};

/// "1 row" or "3 rows".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn model_name(theory: Theory) -> &'static str {
    match theory {
        Theory::Exact => "exact quasi-steady solution",
        Theory::Diffusion => "diffusion-limited approximation",
        Theory::Attachment => "attachment-limited approximation",
        Theory::Mixed => "mixed-kinetics approximation",
        _ => "simplified solution",
    }
}

/// A parameter that the user fixed or bounded, as an equation or an inequality.
fn bound_text(&Constraint { parameter, low, high }: &Constraint) -> Option<String> {
    let (name, value) = (symbol(parameter.key()), |value| quantity(value, unit(parameter.key()), 3));
    match (low.is_finite(), high.is_finite()) {
        _ if low == high => Some(format!("{name} = {}", value(low))),
        (true, true) => Some(format!("{} ≤ {name} ≤ {}", value(low), value(high))),
        (true, false) => Some(format!("{name} ≥ {}", value(low))),
        (false, true) => Some(format!("{name} ≤ {}", value(high))),
        (false, false) => None,
    }
}

impl Job {
    /// The sample and the rows.
    fn data_sentences(&self) -> Vec<String> {
        let (state, rows, units) = (&self.state, self.problem.data().rows(), self.state.units());
        let (mut steady, mut films, mut times, mut traces, mut rates) = (0, 0, 0, 0, Vec::new());
        for row in rows {
            let (count, from, to) = match Observed::from(row.observable) {
                Observed::Steady { growth } => (&mut steady, growth, growth),
                Observed::Time { from, to, .. } => (&mut times, from, to),
                Observed::Trace { from, to, .. } => (&mut traces, from, to),
                Observed::Film { growth, .. } => (&mut films, growth, growth),
                Observed::Logged { growth, .. } => (&mut traces, growth, growth),
                Observed::Unknown => continue,
            };
            *count += 1;
            rates.extend([from, to]);
        }
        let kinds = [
            (steady, "steady-state terrace fraction"),
            (films, "post-growth terrace fraction"),
            (times, "relaxation time"),
            (traces, "time-resolved terrace fraction"),
        ];
        let kinds: Vec<_> =
            kinds.iter().filter(|kind| kind.0 > 0).map(|&(count, noun)| counted(count, noun)).collect();
        let rates = match checks::span(rates) {
            (low, high) if low == high => format!("a growth rate of {}", units.rate(low)),
            (low, high) => format!("growth rates from {} to {}", units.bare_rate(low), units.rate(high)),
        };
        let widths = match checks::span(rows.iter().map(|row| row.width.unwrap_or(state.stored(Key::Width))))
        {
            (narrow, wide) if narrow == wide => quantity(narrow, "m", 3),
            (narrow, wide) => format!("{} to {}", quantity(narrow, "m", 3), quantity(wide, "m", 3)),
        };
        let (temperature, is_assumed) = self.temperature_text();
        let assumed = if is_assumed { " (assumed)" } else { "" };
        let source = if state.data.is_of_gan() { ", as published in Ref. [1]" } else { "" };
        let mut sentences = vec![format!(
            "The data were {} for {} at {}{assumed}, with {rates} and a width of {widths} for each pair of terraces{source}.",
            listed(&kinds),
            state.crystal_name(),
            temperature,
        )];
        match state.data.rows().filter(|row| row.is_left_out).count() {
            0 => {}
            1 => sentences.push("One further measurement was left out.".into()),
            count => sentences.push(format!("A further {count} measurements were left out.")),
        }
        sentences
    }

    /// What was held, assumed and required.
    fn premise_sentences(&self) -> Vec<String> {
        let state = &self.state;
        let mut sentences =
            vec![format!("We held {}, and assumed {}.", self.held_text(), self.assumed_text())];
        let borrowed: Vec<_> = self.borrowed().iter().map(|key| key.spec().symbol).collect();
        if !borrowed.is_empty() {
            sentences.push(format!(
                "For {} we used the {} for GaN at 1073 K from Ref. [1].",
                listed(&borrowed),
                if borrowed.len() == 1 { "value" } else { "values" }
            ));
        }
        let form = match state.choice(Choice::Form) {
            "1" => Some("M_{0} = 0".to_owned()),
            "2" => Some("f⁰ = ½".to_owned()),
            _ => None,
        };
        let own =
            state.constraints.iter().filter(|bound| theory(state).parameters().contains(&bound.parameter));
        let imposed: Vec<_> = form.into_iter().chain(own.filter_map(bound_text)).collect();
        if !imposed.is_empty() {
            sentences.push(format!("We imposed {}.", listed(&imposed)));
        }
        let valid =
            state.is_on(Choice::ValidOnly).then(|| "the approximations of the model are valid".to_owned());
        let calm = calm_for(state)
            .map(|time| format!("the e-folding time of step bunching is at least {} s", rate_text(time)));
        let required: Vec<_> = valid.into_iter().chain(calm).collect();
        if !required.is_empty() {
            sentences.push(format!(
                "We allowed only parameters for which, at the measured conditions, {}.",
                listed(&required)
            ));
        }
        sentences
    }
}

impl Report {
    /// The paragraph and its references, with subscript markup.
    pub fn methods(&self, job: &Job) -> String {
        let mut sentences = vec![format!(
            "We fitted the {} of the Burton-Cabrera-Frank theory for surfaces with alternating step types [1], using \
             Terrace Lab {}.",
            model_name(theory(&job.state)),
            self.version
        )];
        sentences.extend(job.data_sentences());
        sentences.extend(job.study_sentences(&self.adjustments));
        sentences.extend(job.premise_sentences());
        sentences.extend(self.search_sentences(job));
        sentences.extend(self.uncertainty_sentences(job));
        format!("{}\n\n[1] {CITATION}", sentences.join(" ").replace('\u{a0}', " "))
    }

    fn search_sentences(&self, job: &Job) -> Vec<String> {
        let is_time = |row: &bcf_solver::fit::Measurement| {
            matches!(Observed::from(row.observable), Observed::Time { .. })
        };
        let times = if job.problem.data().rows().iter().any(is_time) {
            ", in which a time t enters as ln t,"
        } else {
            ""
        };
        let mut sentences = vec![
            format!(
                "We minimised χ²{times} over {} by the Levenberg-Marquardt method from {} (seed {}).",
                counted(self.free, "parameter"),
                counted(job.starts() as usize, "starting point"),
                job.state.stored(Key::Seed)
            ),
            format!("The best fit has {}.", self.summary()),
        ];
        if self.rank < self.free {
            sentences.push(format!(
                "The data determine only {} of the parameters.",
                counted(self.rank, "combination")
            ));
        }
        sentences.extend(self.broken.map(|broken| {
            format!(
                "No parameters were found that met every constraint, and this fit breaks the constraint {}.",
                broken.clause()
            )
        }));
        sentences
    }

    fn uncertainty_sentences(&self, job: &Job) -> Vec<String> {
        let mut sentences = Vec::new();
        if self.error_scale != 1.0 {
            sentences.push(format!(
                "{} multiplied the measurement uncertainties by {}, the square root of the reduced χ².",
                if self.is_poor() { "To allow for the misfit, we" } else { "We" },
                pretty(self.error_scale, 3)
            ));
        }
        sentences.push(match self.parameters.0.iter().any(|entry| entry.1.ends.is_some()) {
            true => format!(
                "Intervals are 68 % profile-likelihood intervals (Δχ² = 1{}).",
                if self.error_scale == 1.0 { "" } else { " after scaling" }
            ),
            false => "Uncertainties are standard errors from the Jacobian at the best fit.".into(),
        });
        if let Some(threshold) = self.finding_threshold.filter(|_| has_findings(theory(&job.state))) {
            sentences.push(format!(
                "We accepted a statement about a step only if imposing its opposite raised the unscaled χ² by more than \
                 {}, the larger of the 95 % thresholds of a χ² test and an F test.",
                fixed(threshold, 2)
            ));
        }
        if self.differences.iter().any(|test| test.fitted) {
            sentences.push(
                "We tested each dependence on the condition or the temperature by refitting without it, and took the larger p-value of a χ² test and an F test."
                    .into(),
            );
            sentences.extend(self.differences.iter().filter(|test| test.fitted).map(|test| test.text()));
        }
        if let Some(posterior) = &self.posterior {
            let scale = if posterior.free_scale {
                ", and a common factor from 1 to 100 on the uncertainties"
            } else {
                ""
            };
            sentences.push(format!(
                "We sampled the posterior by sequential Monte Carlo and importance sampling ({}{}), with priors that are \
                 uniform in the logarithm for positive scale parameters and in the value for the rest{scale}.",
                counted(posterior.runs, "independent run"),
                if posterior.converged || (posterior.automatic && posterior.is_adequate()) { "" } else { ", which did not converge" }
            ));
            if !self.adjustments.is_empty() {
                sentences
                    .push("In it, the nuisance parameters were integrated out by Laplace's method.".into());
            }
            if job.has_borrowed_validity() && !posterior.is_valid_only() {
                sentences
                    .push("The posterior was not restricted to where the approximations are valid.".into());
            }
        }
        sentences
    }
}
