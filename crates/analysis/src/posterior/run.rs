//! One run of the sampler, cut down to what has to leave a worker.

use bcf_scenario::{Key, Result};
use bcf_solver::fit::study::Candidate;
use serde::{Deserialize, Serialize};

use super::quantile;
use super::quantity::Quantity;
use crate::job::{Job, all_values};

/// The quantiles that stand for a distribution, and the samples that are kept whole.
const QUANTILES: u32 = 200;
const SAMPLES: usize = 600;

/// What a run found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    pub(super) log_evidence: f64,
    pub(super) effective: f64,
    /// For each quantity, evenly spaced quantiles of its coordinate. Empty where that is mostly undefined.
    pub(super) posterior: Vec<Vec<f64>>,
    /// The same for the part of the prior that is admitted.
    pub(super) prior: Vec<Vec<f64>>,
    /// The values of the free parameters.
    pub(super) samples: Vec<Vec<f64>>,
    /// The values of all of them, at the minima below the first few samples.
    pub(super) basins: Vec<Vec<f64>>,
}

impl Job {
    /// The run with this number.
    pub fn sample(&self, index: u32) -> Result<Run> {
        let draws = self.sampler()?.run_with_terms(self.state.stored(Key::Seed) as u32, index)?;
        let column = |quantity: Quantity, models: &[Candidate]| {
            let mut all: Vec<f64> = models.iter().filter_map(|model| quantity.at(model)).collect();
            all.sort_unstable_by(f64::total_cmp);
            let count = if 2 * all.len() > models.len() { QUANTILES } else { 0 };
            (0..count).map(|index| quantile(&all, (f64::from(index) + 0.5) / f64::from(QUANTILES))).collect()
        };
        let free = |candidate: &Candidate| {
            all_values(candidate)
                .into_iter()
                .zip(0..)
                .filter(|entry| self.study.is_free(entry.1))
                .map(|entry| entry.0)
                .collect()
        };
        Ok(Run {
            log_evidence: draws.log_evidence,
            effective: draws.effective_samples,
            posterior: Quantity::all(self).map(|quantity| column(quantity, &draws.samples)).collect(),
            prior: Quantity::all(self).map(|quantity| column(quantity, &draws.prior)).collect(),
            samples: draws.samples.iter().take(SAMPLES).map(free).collect(),
            basins: draws.basins.iter().map(all_values).collect(),
        })
    }
}

/// The share of each run in their whole evidence, and the logarithm of its mean.
pub(super) fn weights(runs: &[Run]) -> (Vec<f64>, f64) {
    let most = runs.iter().fold(f64::NEG_INFINITY, |most, run| most.max(run.log_evidence));
    let relative: Vec<f64> = runs.iter().map(|run| libm::exp(run.log_evidence - most)).collect();
    let sum: f64 = relative.iter().sum();
    (relative.iter().map(|each| each / sum).collect(), most + libm::log(sum / runs.len() as f64))
}
