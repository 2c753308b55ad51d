//! A report in a few plain sentences. A statement holds at 95 %, and a fitted number comes with its interval.

use bcf_scenario::checks;
use bcf_scenario::number::{fixed, pretty, quantity, rate_text, rounded};
use bcf_scenario::train::{Bunching, Outlook};
use bcf_scenario::variation::{TermName, Varied};
use bcf_solver::fit::study::Candidate;
use bcf_solver::{Growth, Model, Parameter, Theory};

use crate::differences::Difference;
use crate::estimate::{By, Estimate};
use crate::findings::{Step, has_findings};
use crate::job::{Job, calm_for, theory};
use crate::posterior::Outcome;
use crate::report::Report;
use crate::wording::{digits_in, label_text, listed, range_text, symbol};

/// A row that is further off than this many σ may be named as an outlier.
const OUTLIER_SIGMAS: f64 = 4.0;
/// The same for a width or a rate.
const STRAINED_SIGMAS: f64 = 3.5;

impl Report {
    /// What the data say, how well, and what they leave open: each with its heading, and with subscript markup.
    pub fn answer(&self, job: &Job) -> [(&'static str, String); 3] {
        let mut said: Vec<_> = job.swap_text().into_iter().chain(self.of_steps(job)).collect();
        said.extend(self.differences.iter().map(Difference::text));
        said.extend(self.of_terms());
        let has_one_rest = self.two_balances().is_none();
        let outcome = self
            .outcome
            .as_ref()
            .map(|own| Outcome { rest: own.rest.filter(|_| has_one_rest), ..own.clone() });
        said.extend(job.best(self).ok().and_then(|best| self.of_repulsion(job, &best.model)));
        said.extend(outcome.and_then(|outcome| outcome.shift_text(&job.state.units())));
        if self.is_misspecified() {
            said = vec!["Nothing yet: this fit leaves out something that the data need, as the warning below explains.".into()];
        }
        if said.is_empty() {
            said.push("The table gives what they determine of each parameter.".into());
        }
        [
            ("What the data say", said),
            ("How well", self.quality(job)),
            ("What they leave open", self.open_questions(job)),
        ]
        .map(|(heading, sentences)| (heading, sentences.join(" ")))
    }

    /// The findings, or that there are none.
    pub(crate) fn of_steps(&self, job: &Job) -> Vec<String> {
        if !has_findings(theory(&job.state)) {
            return Vec::new();
        }
        let Some(findings) = &self.findings else {
            return vec!["How the steps take up adatoms has not been tested yet.".into()];
        };
        if self.finding_threshold.is_none() {
            return vec!["With no degrees of freedom, no statement about the steps can be tested.".into()];
        }
        let mut sentences = Vec::new();
        for step in [Step::A, Step::B] {
            let own = findings.iter().filter(|finding| finding.step == step);
            let predicates: Vec<_> = own.map(|finding| finding.is.predicate()).collect();
            if !predicates.is_empty() {
                let subject = match (self.swappable, sentences.is_empty()) {
                    (false, _) => format!("The {step:?} step"),
                    (true, true) => format!("One of the steps, called {step:?} here,"),
                    (true, false) => "The other".into(),
                };
                sentences.push(format!("{subject} {}.", listed(&predicates)));
            }
        }
        sentences.push(match findings.len() {
            0 => "At 95\u{a0}% confidence, they show neither the direction of a step's barrier nor whether adatoms cross a step."
                .into(),
            count => format!(
                "{} at 95\u{a0}% confidence, even if the σ are understated.",
                if count == 1 { "This holds" } else { "Each of these holds" }
            ),
        });
        if let Some(reference) =
            job.reference_text().filter(|_| !findings.is_empty() && job.varies_a_length())
        {
            sentences.push(format!("That is for {reference}."));
        }
        sentences
    }

    /// The factors on D ρeq and the activation energies that the data determine.
    fn of_terms(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        for (key, _) in
            self.estimates().iter().filter(|entry| entry.1.ends.is_some() && self.is_determined(&entry.0))
        {
            let [value, _, interval, _] = self.estimate_text(key);
            sentences.extend(match (TermName::from_key(key), self.conditions.0.first()) {
                (Some(TermName { varied, condition: None }), _) => Some(format!(
                    "The activation energy of {} is {value} (68\u{a0}%: {interval}).",
                    varied.symbol()
                )),
                (Some(TermName { varied: Varied::Mobility, condition: Some(label) }), Some((first, _)))
                    if self.conditions.0.len() == 2 =>
                {
                    Some(format!(
                        "For {}, Dρ_{{eq}} is {value} times that for {} (68\u{a0}%: {interval}).",
                        label_text(&label),
                        label_text(first)
                    ))
                }
                _ => None,
            });
        }
        sentences
    }

    /// ℓ, where the model has D ρeq ℓ³ and the data determine it.
    fn of_repulsion(&self, job: &Job, model: &Model) -> Option<String> {
        let (surface, key) = (model.surface(), Parameter::Repulsion.key());
        let ends = self.parameters.get(key)?.ends?;
        let [low, high] =
            ends.map(|end| (end.value / (surface.diffusivity * surface.equilibrium_density)).cbrt());
        let length = surface.repulsion.length;
        (self.is_determined(key) && ends.iter().all(|end| end.by != By::User)).then(|| {
            let value = quantity(length, "m", digits_in(length, low, high));
            format!(
                "The steps repel over ℓ\u{a0}=\u{a0}{value} (68\u{a0}%: {}), given the assumed Dρ_{{eq}}{}.",
                range_text(low, high, "m"),
                job.reference_text().map(|reference| format!(" for {reference}")).unwrap_or_default()
            )
        })
    }

    /// The row that is far off and gives a third of χ² by itself, if there is one.
    fn outlier(&self, job: &Job) -> Option<String> {
        let (data, units) = (&job.state.data, job.state.units());
        let predicted = job.problem.data().evaluate(&job.best(self).ok()?).ok()?.predicted;
        let used = data.rows().filter(|row| !row.is_left_out).zip(predicted);
        let (row, off) = used
            .map(|(row, value)| (row, row.measured.residual(value).abs()))
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        (off > OUTLIER_SIGMAS && 3.0 * off * off > self.chi2).then(|| {
            let (what, share) = (bcf_scenario::traces::describe(&row.measured, &units) + &label_text(&data.labels_text(&row)), fixed(100.0 * off * off / self.chi2, 0));
            format!("One point is {} σ off, and gives {share}\u{a0}% of χ²: {what}. If it is faulty, leave it out.", fixed(off, 0))
        })
    }

    /// The same for a width or a rate that had to move far.
    fn strained(&self, job: &Job) -> Option<String> {
        let worst = self.adjustments.iter().max_by(|a, b| a.pull.abs().total_cmp(&b.pull.abs()))?;
        (worst.pull.abs() > STRAINED_SIGMAS).then(|| {
            format!(
                "The fit moves {} by {} σ, to {}: check it.",
                worst.name(job),
                fixed(worst.pull.abs(), 1),
                worst.fitted_text(job)
            )
        })
    }

    fn quality(&self, job: &Job) -> Vec<String> {
        let (best, summary) = (&self.minima[0], self.summary());
        let mut sentences = vec![match self.p_value {
            None => format!("{summary}, so χ² cannot test the model."),
            Some(_) if !self.is_poor() && self.is_misspecified() => format!("{summary}."),
            Some(_) if !self.is_poor() => {
                format!("{summary}: the model agrees with the data within their σ.")
            }
            Some(_) if self.unsettled.is_some() => {
                format!("{summary}: a poor fit, whose values should not be quoted.")
            }
            Some(_) if self.error_scale > 1.0 => format!(
                "{summary}: a poor fit. The σ are too small or the model lacks something, so the intervals and the \
                 posterior allow for the misfit."
            ),
            Some(_) => format!(
                "{summary}: a poor fit. The σ are too small or the model lacks something, so the intervals are too narrow."
            ),
        }];
        if self.error_scale != 1.0 {
            sentences.push(format!("Errors are scaled by {}.", pretty(self.error_scale, 3)));
        }
        sentences.extend(self.outlier(job).filter(|_| self.is_poor() && self.unsettled.is_none()));
        sentences.extend(self.strained(job));
        sentences.extend(job.width_scaling());
        let exact = self.exact_chi2.filter(|_| theory(&job.state) != Theory::Exact);
        let exact = exact.map(|chi2| format!("exact model gives χ²\u{a0}=\u{a0}{}", fixed(chi2, 2)));
        sentences.extend(match (best.worst_check(), exact) {
            (None, Some(exact)) => {
                Some(format!("At the best fit the model's assumptions hold, and the {exact}."))
            }
            (None, None) => Some("At the best fit the model's assumptions hold.".into()),
            (Some(_), exact) => exact.map(|exact| format!("The {exact}.")),
        });
        sentences.extend(match (&best.bunching.reason, calm_for(&job.state)) {
            (Some(reason), _) => {
                Some(format!("Whether the steps stay evenly spaced is undetermined: {reason}."))
            }
            (None, Some(time)) => Some(format!(
                "The steps were required to stay evenly spaced for {}\u{a0}s at the measured rates.",
                rate_text(time)
            )),
            (None, None) => self.outcome.as_ref().and_then(Outcome::bunching_text),
        });
        sentences
    }

    fn open_questions(&self, job: &Job) -> Vec<String> {
        let sides =
            |estimate: &Estimate| estimate.limits().iter().flatten().filter(|end| end.by != By::User).count();
        let keys = job.keys();
        let variables: Vec<_> =
            self.estimates().into_iter().filter(|entry| keys.contains(&entry.0)).collect();
        let is_two_valued = |key: &str| key == Parameter::Balance.key() && self.two_balances().is_some();
        let with_sides = |count: usize| {
            let is_open = |(key, estimate): &&(String, &Estimate)| {
                estimate.ends.is_some()
                    && sides(estimate) == count
                    && (count < 2 || !(self.is_determined(key) || is_two_valued(key)))
            };
            let found = variables.iter().filter(is_open);
            found.map(|entry| symbol(&entry.0)).collect::<Vec<_>>()
        };
        let mut sentences = Vec::new();
        for (names, state) in [
            (with_sides(0), "not measured"),
            (with_sides(1), "limited on one side only"),
            (with_sides(2), "limited too loosely to be quoted"),
        ] {
            let subject = match names.len() {
                0 => continue,
                1 => format!("{} is", names[0]),
                2..=3 => format!("{} are", listed(&names)),
                count => format!("Of the {} parameters, {count} are", self.free),
            };
            sentences.push(format!("{subject} {state}."));
        }
        if self.rank < self.free {
            sentences.push(format!(
                "The data determine only {} combinations of the {} parameters. {}",
                self.rank,
                self.free,
                self.remedy(job)
            ));
        }
        sentences.extend(self.two_balances().map(|[low, high]| {
            format!(
                "The wider shares do not tell f⁰\u{a0}=\u{a0}{} from {}. In the first case, the terraces pass through equal widths as \
                 growth sets in: a very slow growth or a short hold would show that.",
                fixed(low, 2),
                fixed(high, 2)
            )
        }));
        sentences.extend(self.rivals());
        sentences.extend(job.best(self).iter().flat_map(|best| job.history_remarks(best)));
        sentences.extend(self.disagreements(job));
        sentences.extend(
            (job.starts() == 1)
                .then(|| "This is the minimum below one start, and there may be closer ones.".into()),
        );
        let is_calm = calm_for(&job.state).is_some() && self.minima[0].bunching.verdict == Outlook::Holds;
        sentences
            .extend(job.best(self).ok().filter(|_| is_calm).and_then(|best| bunching_between(job, &best)));
        let closer: Vec<_> = self.minima.iter().filter(|minimum| !minimum.admitted).collect();
        if let Some(closest) = closer.first() {
            let chi2 = fixed(closest.chi2, 2);
            sentences.push(match closer.len() {
                1 => format!("A closer fit, with χ²\u{a0}=\u{a0}{chi2}, breaks a constraint: see Minima."),
                _ => {
                    format!("Closer fits, down to χ²\u{a0}=\u{a0}{chi2}, break a constraint: see Minima.")
                }
            });
        }
        if sentences.is_empty() {
            let is_complete = variables.iter().all(|entry| entry.1.fixed || entry.1.ends.is_some());
            sentences.push(
                if is_complete {
                    "Nothing within this model: each free parameter is limited on both sides."
                } else {
                    "That shows in the profile intervals."
                }
                .into(),
            );
        }
        sentences
    }
}

/// Where a fit that is calm at the measured rates would bunch between them, at the width of the first row.
fn bunching_between(job: &Job, best: &Candidate) -> Option<String> {
    const RATES: u32 = 24;
    let data = job.problem.data();
    let (model, (low, high)) = (job.model_of_row(best, 0).ok()?, checks::growth_span(data.rows()));
    let growth = |step| {
        let rate = rounded(low + (high - low) * f64::from(step) / f64::from(RATES), 1).clamp(low, high);
        let steady = model.flow(Growth::Rate(rate)).ok()?.steady_state();
        Some((model.spectrum(Growth::Rate(rate), steady).ok()?.fastest().growth, rate))
    };
    let (fastest, rate) = (1..RATES).filter_map(growth).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (fastest * Bunching::hold(data.rows()) > 1.0).then(|| {
        format!(
            "The best fit predicts bunching where nothing was measured, such as at {}.",
            job.state.units().rate(rate).replace(' ', "\u{a0}")
        )
    })
}
