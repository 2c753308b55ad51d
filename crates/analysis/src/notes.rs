//! What a reader of a report has to know.

use bcf_scenario::checks;
use bcf_scenario::keys::plain;
use bcf_scenario::number::{fixed, pretty};

use crate::closest::Broken;
use crate::job::Job;
use crate::minimum::{MinimumResult, Unconverged};
use crate::report::Report;
use crate::wording::{listed, symbol};

/// A profile that dips further than this below the best χ² has found a better minimum.
const PROFILE_NOISE: f64 = 0.02;

/// The warning for a best minimum whose search did not converge.
fn not_converged(reason: Unconverged) -> &'static str {
    match reason {
        Unconverged::OutOfIterations => {
            "The best fit did not converge: χ² was still falling when the search reached its limit of iterations. \
             Refine the fit to continue from here."
        }
        Unconverged::JacobianNotFinite => {
            "The best fit did not converge: the derivatives of χ² are infinite or undefined at these parameters, so the \
             search could not continue. Bound or fix the parameters that have extreme values."
        }
        Unconverged::OutsideConstraints => {
            "The best fit did not converge: the search ended outside the requirements, and this is the best point within \
             them that it passed. A search with more starts may find a better one."
        }
        Unconverged::Other => "The best fit did not converge.",
    }
}

impl Report {
    /// What to do about parameters that the data depend on only in combination.
    pub(crate) fn remedy(&self, job: &Job) -> &'static str {
        let width = |row: &bcf_solver::fit::Measurement| row.width.unwrap_or(job.state.surface().width);
        let (narrow, wide) = checks::span(job.problem.data().rows().iter().map(width));
        match matches!(self.model.as_str(), "simplified" | "exact")
            && narrow == wide
            && self.rank < self.points
        {
            true => "At one terrace width no data can fix them all: measure a second width.",
            false => "Fix a parameter or add data.",
        }
    }

    /// That other minima lie within the intervals' rise of χ².
    pub(crate) fn rivals(&self) -> Option<String> {
        let is_near = |minimum: &&MinimumResult| minimum.chi2 < self.chi2 + self.error_scale.powi(2);
        let subject = match self.admitted().skip(1).filter(is_near).count() {
            0 => return None,
            1 => "Another minimum fits".into(),
            rivals => format!("{rivals} other minima fit"),
        };
        Some(format!(
            "{subject} about as well. The intervals cover them all; standard errors describe the best alone."
        ))
    }

    /// What is wrong with the result itself. The rest of the notes are part of the [answer](Self::answer).
    pub fn alarms(&self, job: &Job) -> Vec<String> {
        let (best, mut alarms) = (&self.minima[0], Vec::new());
        alarms.extend(self.broken.map(Broken::warning));
        alarms.extend(best.unconverged.map(|reason| not_converged(reason).to_owned()));
        alarms.extend(self.unsettled.as_ref().map(|unsettled| unsettled.text(job)));
        alarms.extend(job.pooled_temperatures_text());
        let lacking = self.differences.iter().filter(|test| test.needed && !test.fitted);
        alarms.extend(lacking.map(|test| {
            format!("{} This fit does not allow for that, so do not quote it.", plain(&test.text()))
        }));
        alarms.extend(job.best(self).iter().flat_map(|best| job.history_alarms(best)));
        if let Some(check) = best.worst_check() {
            alarms.push(format!(
                "At the best fit the {} model assumes that {}, which {} (ratio {}, with {}).",
                self.model,
                check.claim,
                if check.verdict == "fails" { "is not so" } else { "is only roughly so" },
                pretty(check.ratio, 2),
                plain(&job.assumed_text())
            ));
        }
        if let Some(exact) =
            self.exact_chi2.filter(|exact| best.worst_check().is_none() && (exact - self.chi2).abs() > 1.0)
        {
            alarms.push(format!(
                "The exact model gives this surface χ² = {}, so these data can tell it from the {} one (with {}). Fit the exact model.",
                fixed(exact, 2),
                self.model,
                plain(&job.assumed_text())
            ));
        }
        if best.bunching.is_doubtful() {
            let advice = match self.broken {
                Some(Broken { calm_for: Some(_), .. }) => "",
                _ => " If yours stayed evenly spaced, these parameters do not describe them.",
            };
            alarms.push(format!(
                "The model assumes that the pairs stay alike, but at the best fit the steps bunch at G = {}.{advice}",
                job.state.units().rate(best.bunching.rate)
            ));
        }
        alarms.extend(bcf_scenario::traces::counted_twice(&job.state.data, &job.state.units()));
        if self.error_scale < 1.0 {
            alarms.push(format!(
                "Scaling has shrunk every error to {} of what your σ give, on the strength of {} degree{} of freedom. A \
                 low χ² is often luck, so quote the unscaled errors unless you know that the σ are too large.",
                pretty(self.error_scale, 2),
                self.dof,
                if self.dof == 1 { "" } else { "s" }
            ));
        }
        if self.estimates().iter().flat_map(|entry| &entry.1.profile).any(|point| point.1 < -PROFILE_NOISE) {
            alarms.push(
                "A profile met a lower χ² than this minimum has. A search with more starts should find it."
                    .into(),
            );
        }
        alarms
    }

    pub(crate) fn all_notes(&self, job: &Job) -> Vec<String> {
        let mut notes = Vec::new();
        match self.p_value {
            Some(p) if self.is_poor() => notes.push(format!(
                "The fit is poor. If the model and the σ were right, a χ² this large would have a probability of {}. {}",
                pretty(p, 2),
                match self.error_scale > 1.0 {
                    true => "The errors are scaled up to allow for that.",
                    false => "Errors that take the σ at their word are too small.",
                }
            )),
            None => notes.push("There are no degrees of freedom, so χ² cannot test the model.".into()),
            Some(_) => {}
        }
        if self.rank < self.free {
            notes.push(format!(
                "The {} free parameters enter these data through only {} independent combination{}. Other values predict exactly the same, \
                 so the parameters involved have no standard error. {}",
                self.free,
                self.rank,
                if self.rank == 1 { "" } else { "s" },
                self.remedy(job)
            ));
        }
        notes.extend(self.alarms(job).into_iter().chain(self.rivals()));
        notes.extend(job.swap_text().map(|text| plain(&text)));
        notes.extend(job.best(self).iter().flat_map(|best| job.history_remarks(best)));
        notes.extend(
            job.pools_conditions().then(|| {
                format!("The conditions {} share every parameter in this fit.", job.conditions_text())
            }),
        );
        let estimates = self.estimates();
        let doubted =
            estimates.iter().filter(|entry| entry.1.stderr_contradicted && self.is_determined(&entry.0));
        let doubted: Vec<_> = doubted.map(|entry| plain(&symbol(&entry.0))).collect();
        if !doubted.is_empty() {
            notes.push(format!(
                "The profile contradicts the standard error of {}. Quote the interval.",
                listed(&doubted)
            ));
        }
        notes
    }
}
