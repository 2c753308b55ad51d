//! Pools independent runs, and takes the errors from their scatter.

use bcf_scenario::keys::plain;
use bcf_scenario::number::pretty;
use bcf_scenario::options::theory_name;
use bcf_scenario::{Keyed, Result, VERSION, Value, checks, refuse};

use super::quantity::Quantity;
use super::run::weights;
use super::{LEVELS, Marginal, Posterior, Range, Run};
use crate::job::{ASSUMED, HELD, Job};
use crate::wording::listed;

/// A converged posterior has no larger error of ln Z than this.
const MOST_EVIDENCE_ERROR: f64 = 0.05;
/// Nor has it a larger error of any quantile, as a share of the 68 % width.
const MOST_QUANTILE_ERROR: f64 = 0.02;
/// A quantile in a gap between modes moves far for a small change of weight. It counts as settled if the share of the
/// posterior below it is known to this, which is the stricter test for a normal distribution.
const MOST_SHARE_ERROR: f64 = 0.005;
/// Its runs are worth at least so many independent samples.
const LEAST_EFFECTIVE_SAMPLES: f64 = 2000.0;
/// An ensemble of 200 samples has larger errors than that by itself, so for one the errors may be this many times as large.
const ENSEMBLE_SLACK: f64 = 4.0;
/// A posterior whose distribution function is nowhere further than this from the prior's is just its prior.
const UNMOVED: f64 = 0.1;
/// The share of a prior's range that counts as one of its ends.
const END_MARGIN: f64 = 0.04;
/// A posterior with more than this share of itself in that margin reaches the end.
const REACHING_SHARE: f64 = 0.01;
/// With more than this share it is pressed against the end.
const PRESSED_SHARE: f64 = 0.3;
/// The bisections for a quantile, which exhaust the digits of an `f64`.
const BISECTIONS: usize = 60;

/// The distribution of one coordinate: the quantiles of each run, with its weight.
struct Mixture<'a>(Vec<(&'a [f64], f64)>);

impl Mixture<'_> {
    /// The share below `x`.
    fn below(&self, x: f64) -> f64 {
        let share = |&(sorted, weight): &(&[f64], f64)| {
            let passed = sorted.partition_point(|&each| each <= x);
            let between = passed
                .checked_sub(1)
                .zip(sorted.get(passed))
                .map_or(0.5, |(last, next)| (x - sorted[last]) / (next - sorted[last]));
            weight * (passed as f64 - 0.5 + between) / sorted.len() as f64
        };
        self.0.iter().map(share).sum()
    }

    fn quantile(&self, level: f64) -> f64 {
        let (mut low, mut high) =
            checks::span(self.0.iter().flat_map(|run| [run.0[0], run.0[run.0.len() - 1]]));
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (low + high);
            if self.below(middle) < level { low = middle } else { high = middle }
        }
        high
    }

    /// The largest sampling error of the share that lies below each of its three quantiles.
    fn share_error(&self) -> f64 {
        let error = |level: f64| {
            let x = self.quantile(level);
            scatter(self.0.iter().map(move |run| Mixture(vec![(run.0, 1.0)]).below(x))).unwrap_or(1.0)
        };
        LEVELS.map(error).into_iter().fold(0.0, f64::max)
    }

    /// Kolmogorov's distance.
    fn distance(&self, other: &Self) -> f64 {
        let places = self.0[0].0.iter().chain(other.0[0].0).step_by(4);
        places.map(|&x| (self.below(x) - other.below(x)).abs()).fold(0.0, f64::max)
    }
}

/// The standard error of the mean of independent values. It takes two.
fn scatter(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    (count > 1.0)
        .then(|| (values.map(|value| (value - mean).powi(2)).sum::<f64>() / (count * (count - 1.0))).sqrt())
}

/// A marginal, and whether it is pressed against an end of its prior.
fn marginal(
    quantity: &Quantity,
    posterior: &Mixture,
    prior: &Mixture,
    range: Option<Range>,
) -> (Marginal, bool) {
    let found = LEVELS.map(|level| posterior.quantile(level));
    let (width, [lower, median, upper]) = (found[2] - found[0], found.map(|each| quantity.value(each)));
    let error = |level| {
        scatter(posterior.0.iter().map(|run| super::quantile(run.0, level)))
            .map_or(1.0, |error| error / width)
    };
    let at_ends = range.map_or([0.0; 2], |range| {
        let [low, high] = [range.min, range.max].map(|end| quantity.coordinate(end));
        let margin = END_MARGIN * (high - low);
        [posterior.below(low + margin), 1.0 - posterior.below(high - margin)]
    });
    let marginal = Marginal {
        median,
        lower,
        upper,
        error: if width > 0.0 { LEVELS.map(error).into_iter().fold(0.0, f64::max) } else { 0.0 },
        measured: posterior.distance(prior) > UNMOVED,
        open: at_ends.map(|share| share > REACHING_SHARE),
        prior: range,
    };
    (marginal, at_ends.iter().any(|&share| share > PRESSED_SHARE))
}

impl Job {
    /// Takes samples from the runs in proportion to their weights, in an order of which every prefix is a fair sample.
    fn resample(&self, runs: &[Run], weights: &[f64], samples: usize) -> Vec<Keyed<f64>> {
        let mut taken = vec![0; runs.len()];
        let free = self.free();
        let available: usize = runs.iter().map(|run| run.samples.len()).sum();
        let next = |turn: usize| {
            let owed = |run: usize| weights[run] * (turn + 1) as f64 - taken[run] as f64;
            let run = (0..runs.len()).max_by(|&a, &b| owed(a).total_cmp(&owed(b)))?;
            let sample = runs[run].samples.get(taken[run] % runs[run].samples.len().max(1))?;
            taken[run] += 1;
            Some(free.iter().map(|entry| entry.1.as_str()).zip(sample.iter().copied()).collect())
        };
        (0..samples.min(available)).filter_map(next).collect()
    }

    /// The evidence, the marginals and at most so many `samples` of some runs, in the order of their numbers.
    pub fn pool(&self, runs: &[Run], samples: usize) -> Result<Posterior> {
        if runs.is_empty() {
            refuse!("there are no runs to pool");
        }
        let (prior, (weights, log_evidence)) = (self.ranges()?, weights(runs));
        let (mut parameters, mut derived, mut pressed) = (Keyed::default(), Keyed::default(), Vec::new());
        let mut loose = Vec::new();
        let quantities: Vec<_> = Quantity::all(self).collect();
        for (index, quantity) in quantities.iter().enumerate() {
            let found = Mixture(
                runs.iter().zip(&weights).map(|(run, &weight)| (&*run.posterior[index], weight)).collect(),
            );
            let before =
                Mixture(runs.iter().map(|run| (&*run.prior[index], 1.0 / runs.len() as f64)).collect());
            if found.0.iter().chain(&before.0).any(|run| run.0.is_empty()) {
                continue;
            }
            let (marginal, is_pressed) = marginal(quantity, &found, &before, prior.get(index).copied());
            let is_loose = marginal.error > MOST_QUANTILE_ERROR && found.share_error() > MOST_SHARE_ERROR;
            loose.extend((marginal.measured && is_loose).then(|| quantity.key()));
            pressed.extend(is_pressed.then(|| quantity.key()));
            match quantity {
                Quantity::Variable { .. } => parameters.push(quantity.key(), marginal),
                // One that the fixed parameters decide is no result.
                Quantity::Derived(_) if marginal.lower == marginal.upper => {}
                Quantity::Derived(_) => derived.push(quantity.key(), marginal),
            }
        }
        let unequal: f64 =
            runs.iter().zip(&weights).map(|(run, weight)| weight * weight / run.effective).sum();
        let mut posterior = Posterior {
            version: VERSION.into(),
            model: theory_name(self.problem.model().theory()).into(),
            log_evidence,
            log_evidence_error: scatter(runs.iter().map(|run| run.log_evidence)),
            effective_samples: (1.0 / unequal).round(),
            runs: runs.len(),
            converged: false,
            warnings: Vec::new(),
            free_scale: self.has_free_scale(),
            automatic: false,
            parameters,
            derived,
            modes: Vec::new(),
            next: Vec::new(),
            predictions: Vec::new(),
            held: self.values_of(&HELD),
            assumed: self.values_of(&ASSUMED),
            samples: self.resample(runs, &weights, samples),
            request: Value::Null,
        };
        posterior.judge(&loose, &pressed);
        Ok(posterior)
    }
}

impl Posterior {
    /// Whether it is good enough for the bands and ranges of an ensemble.
    pub fn is_adequate(&self) -> bool {
        let mut marginals = self.parameters.0.iter().chain(&self.derived.0).map(|entry| &entry.1);
        self.converged
            || self.runs >= Self::FIRST_RUNS
                && self.effective_samples * ENSEMBLE_SLACK >= LEAST_EFFECTIVE_SAMPLES
                && self.log_evidence_error.is_some_and(|error| error <= ENSEMBLE_SLACK * MOST_EVIDENCE_ERROR)
                && marginals.all(|each| !each.measured || each.error <= ENSEMBLE_SLACK * MOST_QUANTILE_ERROR)
    }

    /// Says whether it has converged, given the quantities whose quantiles are still `loose`, and warns of the parameters that are `pressed` against their prior.
    fn judge(&mut self, loose: &[&str], pressed: &[&str]) {
        let names = |keys: &[&str]| {
            listed(&keys.iter().map(|key| plain(&super::text::describe(key).symbol)).collect::<Vec<_>>())
        };
        let faults = [
            (self.runs < Self::FIRST_RUNS).then(|| format!("it takes {} runs to tell", Self::FIRST_RUNS)),
            self.log_evidence_error
                .filter(|&error| error > MOST_EVIDENCE_ERROR)
                .map(|error| format!("ln Z is uncertain by {}", pretty(error, 2))),
            (!loose.is_empty()).then(|| format!("the runs disagree on {}", names(loose))),
            (self.effective_samples < LEAST_EFFECTIVE_SAMPLES)
                .then(|| format!("they are worth only {} samples", self.effective_samples)),
        ];
        let faults: Vec<_> = faults.into_iter().flatten().collect();
        self.converged = faults.is_empty();
        if !self.converged {
            self.warnings.push(format!(
                "The posterior has not converged after {} runs: {}. A narrower prior or a fixed parameter helps.",
                self.runs,
                faults.join("; ")
            ));
        }
        if !pressed.is_empty() {
            self.warnings.push(format!(
                "The posterior of {} is pressed against an end of its prior, which may be cutting it off. Widen the prior if you can.",
                names(pressed)
            ));
        }
    }
}
