//! A report in a few plain sentences. Each claim about a parameter holds over the whole of its interval.

use bcf_scenario::number::{fixed, pretty, quantity, rounded};
use bcf_scenario::train::{Bunching, Outlook, duration_text};
use bcf_scenario::{Choice, checks};
use bcf_solver::{Growth, Model, Parameter, Theory};

use crate::estimate::{By, Estimate};
use crate::job::{Job, theory};
use crate::report::Report;
use crate::wording::{digits_in, listed, range_text, symbol};

/// A row that is further off than this many σ may be named as an outlier.
const OUTLIER_SIGMAS: f64 = 4.0;
/// A smaller change of the steady f would not show in its two decimals.
const LEAST_SHIFT: f64 = 0.01;

impl Report {
    /// What the data say, how well, and what they leave open: each with its heading, and with subscript markup.
    pub fn answer(&self, job: &Job) -> [(&'static str, String); 3] {
        let findings = job.best(self).map(|model| {
            let steps = ["A", "B"].map(|step| self.of_step(step));
            [steady_states(job, &model), self.of_repulsion(&model)]
                .into_iter()
                .chain(steps)
                .flatten()
                .collect()
        });
        [
            ("What the data say", findings.unwrap_or_default()),
            ("How well", self.quality(job)),
            ("What they leave open", self.open_questions(job)),
        ]
        .map(|(heading, sentences): (_, Vec<String>)| (heading, sentences.join(" ")))
    }

    /// The interval of a parameter, with 0 or infinity on a side that is open.
    fn reach(&self, key: &str) -> Option<(f64, f64)> {
        let estimate = self.parameters.get(key).filter(|estimate| estimate.ends.is_some())?;
        let [lower, upper] =
            estimate.limits().map(|end| end.filter(|end| end.by != By::User).map(|end| end.value));
        Some((lower.unwrap_or(0.0), upper.unwrap_or(f64::INFINITY)))
    }

    fn of_step(&self, step: &str) -> Option<String> {
        let [below, above, across] =
            ["plus", "minus", "zero"].map(|way| self.reach(&format!("D_over_k{step}_{way}")));
        let is_easier = |one: Option<(f64, f64)>, other: Option<(f64, f64)>| {
            one.zip(other).is_some_and(|(one, other)| one.1 < other.0)
        };
        let claims = [
            (is_easier(above, below), "takes adatoms more easily from above than from below"),
            (is_easier(below, above), "takes adatoms more easily from below than from above"),
            (
                is_easier(across, below) && is_easier(across, above),
                "is transparent: adatoms cross it more easily than they attach",
            ),
            (
                is_easier(below, across) && is_easier(above, across),
                "is opaque: adatoms attach more easily than they cross it",
            ),
        ];
        let claims: Vec<_> = claims.iter().filter(|claim| claim.0).map(|claim| claim.1).collect();
        (!claims.is_empty()).then(|| format!("The {step} step {}.", listed(&claims)))
    }

    /// ℓ, where the model has D ρeq ℓ³ and the data limit it on both sides.
    fn of_repulsion(&self, model: &Model) -> Option<String> {
        let (surface, (low, high)) = (model.surface(), self.reach(Parameter::Repulsion.key())?);
        let [low, high] =
            [low, high].map(|value| (value / (surface.diffusivity * surface.equilibrium_density)).cbrt());
        let length = surface.repulsion.length;
        (low > 0.0 && high.is_finite()).then(|| {
            let value = quantity(length, "m", digits_in(length, low, high));
            format!(
                "The steps repel over ℓ\u{a0}=\u{a0}{value} ({}), given the assumed Dρ_{{eq}}.",
                range_text(low, high, "m")
            )
        })
    }

    /// The row that is far off and gives a third of χ² by itself, if there is one.
    fn outlier(&self, job: &Job) -> Option<String> {
        let (data, units) = (&job.state.data, job.state.units());
        let predicted = data.data().predict(&job.best(self).ok()?).ok()?;
        let used = data.rows().filter(|row| !row.is_left_out).zip(predicted);
        let (row, off) = used
            .map(|(row, value)| (row, row.measured.residual(value).abs()))
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        (off > OUTLIER_SIGMAS && 3.0 * off * off > self.chi2).then(|| {
            let (what, share) = (bcf_scenario::traces::describe(&row.measured, &units), fixed(100.0 * off * off / self.chi2, 0));
            format!("One point is {} σ off, and gives {share}\u{a0}% of χ²: {what}. If it is faulty, leave it out.", fixed(off, 0))
        })
    }

    fn quality(&self, job: &Job) -> Vec<String> {
        let (best, summary) = (&self.minima[0], self.summary());
        let mut sentences = vec![match self.p_value {
            None => format!("{summary}, so χ² cannot test the model."),
            Some(_) if !self.is_poor() => {
                format!("{summary}: the model agrees with the data within their σ.")
            }
            Some(_) if self.error_scale > 1.0 => format!("{summary}: a poor fit."),
            Some(_) => format!(
                "{summary}: a poor fit. The σ are too small or the model lacks something, so the intervals are too narrow."
            ),
        }];
        sentences.extend(self.outlier(job).filter(|_| self.is_poor()));
        if job.state.is_on(Choice::ScaleErrors) {
            sentences.push(format!("Errors are scaled by {}.", pretty(self.error_scale, 3)));
        }
        let exact = self.exact_chi2.filter(|_| theory(&job.state) != Theory::Exact);
        let exact = exact.map(|chi2| format!("exact model gives χ²\u{a0}=\u{a0}{}", fixed(chi2, 2)));
        sentences.extend(match (best.worst_check(), exact) {
            (None, Some(exact)) => Some(format!("The model's assumptions hold, and the {exact}.")),
            (None, None) => Some("The model's assumptions hold.".into()),
            (Some(_), exact) => exact.map(|exact| format!("The {exact}.")),
        });
        sentences.extend(match (&best.bunching.reason, best.bunching.time) {
            _ if best.bunching.is_doubtful() => None,
            (Some(reason), _) => {
                Some(format!("Whether the steps stay evenly spaced is undetermined: {reason}."))
            }
            (None, Some(time)) => {
                Some(format!("At the measured rates no ripple grows by e in under {}.", duration_text(time)))
            }
            (None, None) => Some("At the measured rates the steps stay evenly spaced.".into()),
        });
        sentences
    }

    fn open_questions(&self, job: &Job) -> Vec<String> {
        let sides =
            |estimate: &Estimate| estimate.limits().iter().flatten().filter(|end| end.by != By::User).count();
        let with_sides = |count: usize| {
            let found =
                self.parameters.0.iter().filter(|entry| entry.1.ends.is_some() && sides(&entry.1) == count);
            found.map(|entry| symbol(&entry.0)).collect::<Vec<_>>()
        };
        let mut sentences = Vec::new();
        for (names, state) in [(with_sides(0), "not measured"), (with_sides(1), "limited on one side only")] {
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
                "The data feel only {} combinations of the {} parameters. {}",
                self.rank,
                self.free,
                self.remedy(job)
            ));
        }
        sentences.extend(self.rivals());
        sentences.extend(
            (job.starts() == 1)
                .then(|| "This is the minimum below one start, and there may be closer ones.".into()),
        );
        let is_calm = self.minima[0].bunching.verdict == Outlook::Holds;
        sentences
            .extend(job.best(self).ok().filter(|_| is_calm).and_then(|model| bunching_between(job, &model)));
        let closer: Vec<_> = self.minima.iter().filter(|minimum| !minimum.admitted).collect();
        if let Some(closest) = closer.first() {
            let chi2 = fixed(closest.chi2, 2);
            sentences.push(match closer.len() {
                1 => format!("A closer fit, with χ²\u{a0}=\u{a0}{chi2}, fails the requirements: see Minima."),
                _ => {
                    format!("Closer fits, down to χ²\u{a0}=\u{a0}{chi2}, fail the requirements: see Minima.")
                }
            });
        }
        if sentences.is_empty() {
            let is_complete = self.parameters.0.iter().all(|entry| entry.1.fixed || entry.1.ends.is_some());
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

/// How growth moves the steady fraction, at the width of the first row.
fn steady_states(job: &Job, model: &Model) -> Option<String> {
    let data = job.problem.data();
    let width = data.rows().first()?.width;
    let model = width.map_or(Ok(*model), |width| model.with_width(width)).ok()?;
    let (low, high) = checks::growth_span(data);
    let (name, rate) = if high > 0.0 { ("Growth", high) } else { ("Evaporation", low) };
    let steady = |rate| Some(model.flow(Growth::Rate(rate)).ok()?.steady_state());
    let (rest, driven) = (steady(0.0)?, steady(rate)?);
    let place = width
        .map(|width| format!(" and {}", job.state.units().wafer(width).replace(" = ", "\u{a0}=\u{a0}")))
        .unwrap_or_default();
    ((driven - rest).abs() >= LEAST_SHIFT).then(|| {
        format!(
            "{name} {} the α terraces, from f\u{a0}=\u{a0}{} at rest to {} at {}{place}.",
            if driven > rest { "widens" } else { "narrows" },
            fixed(rest, 2),
            fixed(driven, 2),
            job.state.units().rate(rate).replace(' ', "\u{a0}")
        )
    })
}

/// Where a fit that is calm at the measured rates would bunch between them, at the width of the first row.
fn bunching_between(job: &Job, model: &Model) -> Option<String> {
    const RATES: u32 = 24;
    let data = job.problem.data();
    let (model, (low, high)) = (
        data.rows().first()?.width.map_or(Ok(*model), |width| model.with_width(width)).ok()?,
        checks::growth_span(data),
    );
    let growth = |step| {
        let rate = rounded(low + (high - low) * f64::from(step) / f64::from(RATES), 1).clamp(low, high);
        let steady = model.flow(Growth::Rate(rate)).ok()?.steady_state();
        Some((model.spectrum(Growth::Rate(rate), steady).ok()?.fastest().growth, rate))
    };
    let (fastest, rate) = (1..RATES).filter_map(growth).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (fastest * Bunching::hold(data) > 1.0).then(|| {
        let time = duration_text(1.0 / fastest);
        format!(
            "The fit predicts bunching where nothing was measured: a ripple grows by e in {time} at {}.",
            job.state.units().rate(rate).replace(' ', "\u{a0}")
        )
    })
}
