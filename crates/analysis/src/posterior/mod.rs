//! The posterior: independent runs of the sampler, pooled until they agree.

mod design;
mod modes;
mod outcome;
mod pool;
mod quantity;
mod run;
mod text;

use bcf_scenario::{Choice, Constraint, Key, Keyed, Result, Value, refuse};
use bcf_solver::fit::study::Candidate;
pub use design::Suggestion;
pub use modes::Mode;
pub use outcome::Outcome;
pub use run::Run;
use serde::{Deserialize, Serialize};

use crate::job::{Job, all_values};
use crate::wording::is_logarithmic;

/// The runs that are added at a time while the posterior has not converged.
const RUNS_IN_BATCH: usize = 4;
const MOST_RUNS: usize = 32;

/// The samples that a finished posterior holds.
const SAMPLES: usize = 4000;

/// The range over which a prior is uniform.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Range {
    pub min: f64,
    pub max: f64,
    /// Whether it is uniform in the logarithm.
    pub log: bool,
}

/// The posterior of one parameter, or of a number that follows from them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Marginal {
    /// The 50 % quantile.
    pub median: f64,
    /// The 15.87 % quantile.
    pub lower: f64,
    /// The 84.13 % quantile.
    pub upper: f64,
    /// The largest sampling error of those three, as a share of the interval's width.
    pub error: f64,
    /// False if it is just its prior.
    pub measured: bool,
    /// Whether it reaches the lower and the upper end of its prior, which then shapes the interval.
    pub open: [bool; 2],
    /// Of a parameter.
    pub prior: Option<Range>,
}

/// What the API's `posterior` returns. docs/posterior.md defines each number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[allow(missing_docs)]
pub struct Posterior {
    pub version: String,
    pub model: String,
    pub log_evidence: f64,
    /// `None` from a single run.
    pub log_evidence_error: Option<f64>,
    pub effective_samples: f64,
    pub runs: usize,
    pub converged: bool,
    pub warnings: Vec<String>,
    /// Whether every σ was multiplied by one unknown factor.
    #[serde(default)]
    pub free_scale: bool,
    /// Whether the page sampled it without being asked.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub automatic: bool,
    /// The free parameters.
    pub parameters: Keyed<Marginal>,
    /// ℓ, Θ of each step, f*, G* and t*, as far as the model fixes them.
    pub derived: Keyed<Marginal>,
    pub modes: Vec<Mode>,
    /// The most informative first.
    pub next: Vec<Suggestion>,
    /// `{ median, lower, upper }` for each row that was asked for.
    pub predictions: Vec<Value>,
    pub held: Value,
    pub assumed: Value,
    /// The free parameters, of equal weight. The first few are as good a sample as any others.
    pub samples: Vec<Keyed<f64>>,
    /// The options that repeat it.
    pub request: Value,
}

impl Posterior {
    /// The prior that it was sampled with.
    pub fn prior(&self) -> Vec<Constraint> {
        let range = |(name, marginal): &(String, Marginal)| {
            marginal.prior.and_then(|range| Constraint::new(name, range.min, range.max).ok())
        };
        self.parameters.0.iter().filter_map(range).collect()
    }

    /// Puts a saved one in order, or refuses it if it is not about the free parameters of `job`.
    pub(crate) fn arrange(&mut self, job: &Job) -> Result<()> {
        let free = job.free();
        let free: Vec<_> = free.iter().map(|entry| entry.1.as_str()).collect();
        let derived: Vec<_> = quantity::DERIVED
            .iter()
            .map(|each| each.key)
            .filter(|key| self.derived.get(key).is_some())
            .collect();
        let is_whole = self.parameters.arrange(&free)
            && self.derived.arrange(&derived)
            && self.samples.iter_mut().all(|sample| sample.arrange(&free));
        if !is_whole || self.samples.is_empty() {
            refuse!("its posterior is not of the parameters that it fits");
        }
        Ok(())
    }

    /// Whether it was sampled among valid parameters alone.
    pub fn is_valid_only(&self) -> bool {
        self.request.entries(&[]).is_ok_and(|options| options.get("validOnly") == Some(&Value::Bool(true)))
    }

    /// How many runs there should be, now that these are in. It is their number once they are enough.
    pub fn runs_wanted(&self) -> usize {
        let is_batch_over =
            self.runs >= Self::FIRST_RUNS && (self.runs - Self::FIRST_RUNS).is_multiple_of(RUNS_IN_BATCH);
        match self.runs.max(Self::FIRST_RUNS).next_multiple_of(RUNS_IN_BATCH) {
            wanted if is_batch_over && !self.converged => (wanted + RUNS_IN_BATCH).min(MOST_RUNS),
            wanted => wanted,
        }
    }

    /// The runs to begin with.
    pub const FIRST_RUNS: usize = 8;
}

impl Job {
    /// The prior of each free parameter: as given and within its bounds, or else the usual one.
    pub fn prior(&self) -> Result<Vec<Constraint>> {
        let sampler = self.sampler()?;
        Ok(sampler
            .prior()
            .iter()
            .map(|&(parameter, low, high)| Constraint { parameter, low, high })
            .collect())
    }

    /// The same for each free variable, the terms too.
    fn ranges(&self) -> Result<Vec<Range>> {
        let sampler = self.sampler()?;
        let ends = sampler.prior().iter().map(|range| (range.1, range.2)).chain(sampler.term_prior());
        Ok(ends
            .zip(self.free())
            .map(|((min, max), (_, key))| Range { min, max, log: is_logarithmic(&key) })
            .collect())
    }

    fn sampler(&self) -> Result<bcf_solver::fit::Sampler<'_>> {
        let range = |parameter: bcf_solver::Parameter| {
            let of = |list: &[Constraint]| list.iter().rfind(|given| given.parameter == parameter).copied();
            // A bound at 0 is none, for a parameter that cannot be negative.
            let bound = of(&self.state.constraints).map(|bound| {
                match parameter.is_logarithmic() && bound.low <= 0.0 {
                    true => Constraint { low: f64::NEG_INFINITY, ..bound },
                    false => bound,
                }
            });
            let given = of(&self.state.prior).into_iter().chain(bound);
            let (low, high) = given.fold((f64::NEG_INFINITY, f64::INFINITY), |(low, high), given| {
                (low.max(given.low), high.min(given.high))
            });
            if low >= high {
                refuse!("{}: its prior lies outside its bounds", parameter.key());
            }
            Ok((parameter, low, high))
        };
        let sampler = self.study.sampler(&self.problem.free().map(range).collect::<Result<Vec<_>>>()?)?;
        Ok(if self.has_free_scale() { sampler.with_free_scale() } else { sampler })
    }

    /// Whether its posterior allows for σ that are too small.
    fn has_free_scale(&self) -> bool {
        self.state.is_on(Choice::ScaleErrors)
    }

    /// The candidate of each of some samples.
    pub fn candidates(&self, samples: &[Keyed<f64>]) -> Result<Vec<Candidate>> {
        let (fixed, free) = (all_values(&self.study.template()), self.free());
        let candidate = |sample: &Keyed<f64>| {
            let mut values = fixed.clone();
            for (index, key) in &free {
                values[*index] = sample.get(key).copied().unwrap_or(values[*index]);
            }
            self.candidate(&values)
        };
        samples.iter().map(candidate).collect()
    }

    /// The model of each, under the first condition and at the scenario's temperature.
    pub fn models(&self, samples: &[Keyed<f64>]) -> Result<Vec<bcf_solver::Model>> {
        Ok(self.candidates(samples)?.into_iter().map(|candidate| candidate.model).collect())
    }

    /// The pooled runs with what takes longer: the modes, the next measurement and the predictions.
    pub fn conclude(&self, runs: &[Run]) -> Result<Posterior> {
        let mut posterior = self.pool(runs, SAMPLES)?;
        let models = self.models(&posterior.samples)?;
        posterior.modes = modes::of(self, runs)?;
        posterior.next = design::rank(self, &models)?;
        if let Some(wanted) = &self.wanted {
            let point = |[lower, median, upper]: [f64; 3]| {
                Value::map([("median", median.into()), ("lower", lower.into()), ("upper", upper.into())])
            };
            posterior.predictions =
                spread(&self.candidates(&posterior.samples)?, &self.wanted_data(wanted)?, LEVELS)?
                    .into_iter()
                    .map(point)
                    .collect();
        }
        Ok(posterior)
    }

    /// The options of `posterior` that repeat it.
    pub fn posterior_request(&self, runs: Option<usize>) -> Result<Value> {
        let mut request = self.request().entries(&[])?.clone();
        let prior = self.prior()?;
        for (name, value) in &mut request.0 {
            let Value::Map(entries) = value else { continue };
            if name == "parameters" {
                entries.0.retain(|entry| prior.iter().all(|range| range.parameter.key() != entry.0));
                for range in &prior {
                    entries.push(
                        range.parameter.key(),
                        Value::map([("min", range.low.into()), ("max", range.high.into())]),
                    );
                }
            } else if name == "scenario" {
                // These decide where the next measurement is looked for.
                let (low, high) = self.state.growth_range();
                let given = [
                    (Key::GrowthLow, Some(low)),
                    (Key::GrowthHigh, Some(high)),
                    (Key::NextWidth, self.state.given(Key::NextWidth)),
                ];
                given.into_iter().for_each(|(key, value)| entries.push(key.spec().name, value));
            }
        }
        request.0.retain(|entry| {
            !matches!(entry.0.as_str(), "starts" | "intervals" | "scaleErrors" | "fromScenario")
        });
        request.0.extend(self.has_free_scale().then(|| ("freeScale".into(), true.into())));
        request.0.extend(runs.map(|runs| ("runs".into(), Value::Number(runs as f64))));
        Ok(Value::Map(request))
    }
}

/// From the options of the API's `posterior`, with every step on this thread.
pub fn sample(request: &Value) -> Result<Posterior> {
    let known: Vec<&str> = crate::request::OPTIONS.into_iter().chain(["runs", "freeScale"]).collect();
    let mut options =
        if *request == Value::Null { Keyed::default() } else { request.entries(&known)?.clone() };
    let fixed_runs =
        match options.given("runs").map(Value::number).transpose().map_err(|error| error.at("runs"))? {
            Some(runs) if !(2.0..=1000.0).contains(&runs) || runs.fract() != 0.0 => {
                refuse!("runs: must be a whole number from 2 to 1000")
            }
            runs => runs.map(|runs| runs as usize),
        };
    let has_free_scale = match options.given("freeScale") {
        None => false,
        Some(Value::Bool(is_on)) => *is_on,
        Some(_) => refuse!("freeScale: expected true or false"),
    };
    options.0.retain(|entry| !matches!(entry.0.as_str(), "runs" | "freeScale"));
    let mut job = Job::from_request(&Value::Map(options))?;
    if job.state.is_on(Choice::ScaleErrors) {
        refuse!(
            "scaleErrors: a posterior has no reduced χ² to scale by; use freeScale for σ that may be too small"
        );
    }
    job.state.set(Choice::ScaleErrors.spec().0, &has_free_scale.into())?;
    for range in job.state.constraints.iter().filter(|range| range.low < range.high) {
        range.as_range().map_err(|error| error.at("parameters"))?;
    }
    let (mut runs, mut wanted) = (Vec::new(), fixed_runs.unwrap_or(Posterior::FIRST_RUNS));
    while runs.len() < wanted {
        for index in runs.len()..wanted {
            runs.push(job.sample(index as u32)?);
        }
        wanted = fixed_runs.map_or_else(|| job.pool(&runs, 0).map(|pooled| pooled.runs_wanted()), Ok)?;
    }
    Ok(Posterior { request: job.posterior_request(fixed_runs)?, ..job.conclude(&runs)? })
}

/// The quantiles that stand for −1σ, the centre and +1σ.
const LEVELS: [f64; 3] = [0.158_655, 0.5, 0.841_345];

/// The value with the share `level` of some sorted ones below it.
fn quantile(sorted: &[f64], level: f64) -> f64 {
    sorted[((level * sorted.len() as f64) as usize).min(sorted.len() - 1)]
}

/// For each row of `data`, quantiles of what the `candidates` predict.
pub fn spread<const N: usize>(
    candidates: &[Candidate],
    data: &bcf_solver::fit::Data,
    levels: [f64; N],
) -> Result<Vec<[f64; N]>> {
    let all = candidates
        .iter()
        .map(|candidate| Ok(data.evaluate(candidate)?.predicted))
        .collect::<bcf_solver::Result<Vec<_>>>()?;
    let of_row = |row: usize| {
        let mut values: Vec<f64> = all.iter().map(|predicted| predicted[row]).collect();
        values.sort_unstable_by(f64::total_cmp);
        levels.map(|level| quantile(&values, level))
    };
    Ok((0..all.first().map_or(0, Vec::len)).map(of_row).collect())
}
