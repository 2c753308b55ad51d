//! Where a posterior and the best fit disagree. The best fit is the lowest point of χ², and the posterior weighs each
//! valley by its width too, so a wide valley can outweigh a deeper one.

use bcf_scenario::number::fixed;

use crate::job::Job;
use crate::posterior::Posterior;
use crate::report::Report;
use crate::wording::{listed, symbol};

/// A best value disagrees if a smaller share of the samples than this lies beyond it.
const TAIL: f64 = 0.025;
/// A mode is the best fit's own if its χ² is within this of the best.
const SAME_MODE: f64 = 1.0;
/// A relaxation time disagrees if it lies outside the 68 % interval by this factor.
const OTHER_SCALE: f64 = 10.0;
/// A finding disagrees if a smaller share of the samples than this has it.
const LEAST_SUPPORT: f64 = 0.9;
/// The samples that are tried for that.
const TRIED: usize = 400;

impl Report {
    /// Each disagreement as a sentence.
    pub(crate) fn disagreements(&self, job: &Job) -> Vec<String> {
        let Some(posterior) = self.posterior.as_deref() else { return Vec::new() };
        let clauses = [
            self.other_mode(posterior),
            self.outlying(posterior),
            self.other_clock(job, posterior),
            self.unsupported(job, posterior),
        ];
        let clauses: Vec<_> = clauses.into_iter().flatten().collect();
        if clauses.is_empty() {
            return Vec::new();
        }
        vec![format!(
            "The posterior and the best fit disagree: {}. Quote the intervals, and not the best values.",
            clauses.join("; ")
        )]
    }

    /// That most of the posterior lies around other minima.
    fn other_mode(&self, posterior: &Posterior) -> Option<String> {
        let (own, others): (Vec<_>, Vec<_>) =
            posterior.modes.iter().partition(|mode| mode.chi2 < self.chi2 + SAME_MODE);
        let (largest, share) = (others.first()?, own.iter().map(|mode| mode.share).sum::<f64>());
        (share < 0.5).then(|| {
            format!(
                "most of the posterior lies around other minima, chiefly one with χ²\u{a0}=\u{a0}{}",
                fixed(largest.chi2, 2)
            )
        })
    }

    /// The quoted parameters whose best value lies outside the central 95 % of the posterior.
    fn outlying(&self, posterior: &Posterior) -> Option<String> {
        let mut symbols = Vec::new();
        for (key, estimate) in
            self.estimates().iter().filter(|entry| posterior.parameters.get(&entry.0).is_some())
        {
            if !estimate.fixed && self.is_determined(key) {
                let below = posterior.samples.iter().filter(|sample| sample.get(key) < Some(&estimate.value));
                let share = below.count() as f64 / posterior.samples.len() as f64;
                symbols.extend((share.min(1.0 - share) < TAIL).then(|| symbol(key)));
            }
        }
        let subject = if symbols.len() == 1 { "value" } else { "values" };
        let verb = if symbols.len() == 1 { "lies" } else { "lie" };
        (!symbols.is_empty()).then(|| {
            format!(
                "the best {subject} of {} {verb} outside the central 95\u{a0}% of the posterior",
                listed(&symbols)
            )
        })
    }

    /// That the best fit relaxes on another time scale than the samples, as it can when no row is a time.
    fn other_clock(&self, job: &Job, posterior: &Posterior) -> Option<String> {
        let (best, sampled) =
            (job.best(self).ok()?.model.equilibrium()?.time, posterior.derived.get("t_star")?);
        let how = match best {
            _ if best > OTHER_SCALE * sampled.upper => "more slowly",
            _ if best < sampled.lower / OTHER_SCALE => "faster",
            _ => return None,
        };
        Some(format!(
            "the best fit relaxes far {how} than the samples, so the data do not set the time scale"
        ))
    }

    /// The first finding that much of the posterior does not share.
    fn unsupported(&self, job: &Job, posterior: &Posterior) -> Option<String> {
        let findings = self.findings.as_ref().filter(|findings| !findings.is_empty())?;
        let models = job.models(&posterior.samples[..posterior.samples.len().min(TRIED)]).ok()?;
        findings.iter().find_map(|finding| {
            let share =
                models.iter().filter(|model| finding.holds(model)).count() as f64 / models.len() as f64;
            (share < LEAST_SUPPORT).then(|| {
                let (percent, predicate) = (fixed(100.0 * share, 0), finding.is.predicate());
                format!(
                    "only in {percent}\u{a0}% of the posterior is it true that the {:?} step {predicate}",
                    finding.step
                )
            })
        })
    }
}
