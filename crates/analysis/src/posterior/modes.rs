//! The share of the posterior that drains into each minimum of χ².

use bcf_scenario::{Keyed, Result};
use bcf_solver::fit::study::Candidate;
use serde::{Deserialize, Serialize};

use super::Run;
use super::run::weights;
use crate::job::{Job, all_values};

/// Minima whose residuals differ by less than this, as a sum of squares, are one mode if growth moves f the same way
/// in both. Times alone cannot tell a surface from its mirror image.
const SAME: f64 = 0.02;

/// A minimum of χ² within the prior.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mode {
    /// Of the samples that lead downhill to it.
    pub share: f64,
    /// The sampling error of that.
    pub error: f64,
    /// χ² there.
    pub chi2: f64,
    /// The free parameters there.
    pub parameters: Keyed<f64>,
}

/// The minimum below one sample, with the share of the posterior that the sample stands for.
struct Basin {
    chi2: f64,
    candidate: Candidate,
    share: f64,
}

/// A mode, with what tells it from others.
struct Cluster {
    mode: Mode,
    residuals: Vec<f64>,
    /// Whether growth widens the α terraces.
    widens: bool,
}

/// The largest first.
pub(super) fn of(job: &Job, runs: &[Run]) -> Result<Vec<Mode>> {
    let (data, mut basins) = (job.study.data(), Vec::new());
    for (run, weight) in runs.iter().zip(weights(runs).0) {
        for values in &run.basins {
            let candidate = job.candidate(values)?;
            basins.push(Basin {
                chi2: data.evaluate(&candidate)?.chi2,
                candidate,
                share: weight / run.basins.len() as f64,
            });
        }
    }
    basins.sort_by(|a, b| a.chi2.total_cmp(&b.chi2));
    let mut clusters: Vec<Cluster> = Vec::new();
    for &Basin { chi2, ref candidate, share } in &basins {
        let residuals: Vec<f64> = data
            .rows()
            .iter()
            .zip(data.evaluate(candidate)?.predicted)
            .map(|(row, value)| row.residual(value))
            .collect();
        let distance =
            |other: &[f64]| residuals.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum::<f64>();
        let widens = candidate.model.equilibrium().is_some_and(|rest| rest.growth_rate > 0.0);
        match clusters.iter_mut().find(|known| distance(&known.residuals) < SAME && known.widens == widens) {
            Some(known) => known.mode.share += share,
            None => {
                let values = all_values(candidate);
                let parameters =
                    Keyed(job.free().into_iter().map(|(index, key)| (key, values[index])).collect());
                clusters.push(Cluster {
                    mode: Mode { share, error: 0.0, chi2, parameters },
                    residuals,
                    widens,
                });
            }
        }
    }
    // With two successes and two failures added, as Agresti and Coull do, so that 100 % has an error too.
    let count = 1.0 / basins.iter().map(|basin| basin.share * basin.share).sum::<f64>();
    let with_error = |Cluster { mode, .. }| {
        let share = (mode.share * count + 2.0) / (count + 4.0);
        Mode { share: mode.share.min(1.0), error: (share * (1.0 - share) / (count + 4.0)).sqrt(), ..mode }
    };
    let mut modes: Vec<_> = clusters.into_iter().map(with_error).collect();
    modes.sort_by(|a, b| b.share.total_cmp(&a.share));
    Ok(modes)
}
