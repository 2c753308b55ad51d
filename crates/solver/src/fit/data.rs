//! Measurements, grouped so that each steady state and each trace is computed once.

use alloc::vec::Vec;

use crate::Surface;
use crate::error::{Result, finite, inside_unit, positive, require};
use crate::numerics::{cube, sort};

/// What is measured. Growth rates are nominal ones, in ML/s.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Observable {
    /// The steady terrace fraction that is reached from equilibrium.
    Steady {
        /// G.
        growth: f64,
    },
    /// The time after a change of G at which a given share of the deviation remains, in s.
    Time {
        /// G before the change.
        from: f64,
        /// G after it.
        to: f64,
        /// The share that remains: 0.8 for t₈₀.
        level: f64,
    },
    /// The terrace fraction at a given time after a change of G.
    Trace {
        /// G before the change.
        from: f64,
        /// G after it.
        to: f64,
        /// Seconds since the change. Before it, f is the steady state at `from`.
        time: f64,
    },
}

/// One measured number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measurement {
    /// What it is.
    pub observable: Observable,
    /// A terrace fraction or a time.
    pub value: f64,
    /// Its standard uncertainty.
    pub sigma: f64,
    /// w of the sample, if it is not the model's.
    pub width: Option<f64>,
}

/// GaN (0001) at 1073 K, by microbeam X-ray scattering: Table SI of Ju et al. Four steady states, then
/// t₈₀, t₅₀ and t₂₀ from condition 1 to 2 and from 2 to 4. The sample had w = 57.3 nm.
pub const GAN: [Measurement; 10] = {
    const fn steady(growth: f64, value: f64, sigma: f64) -> Measurement {
        Measurement { observable: Observable::Steady { growth }, value, sigma, width: None }
    }
    const fn time(from: f64, to: f64, level: f64, value: f64, sigma: f64) -> Measurement {
        Measurement { observable: Observable::Time { from, to, level }, value, sigma, width: None }
    }
    [
        steady(-0.0018, 0.111, 0.013),
        steady(0.0, 0.461, 0.018),
        steady(0.0109, 0.811, 0.014),
        steady(0.0127, 0.868, 0.011),
        time(-0.0018, 0.0, 0.8, 300.0, 30.0),
        time(-0.0018, 0.0, 0.5, 1290.0, 130.0),
        time(-0.0018, 0.0, 0.2, 3740.0, 370.0),
        time(0.0, 0.0127, 0.8, 92.0, 9.0),
        time(0.0, 0.0127, 0.5, 250.0, 25.0),
        time(0.0, 0.0127, 0.2, 510.0, 50.0),
    ]
};

impl Measurement {
    /// (predicted − measured)/σ; for a time, that of its logarithm.
    pub fn residual(&self, predicted: f64) -> f64 {
        match self.observable {
            Observable::Time { .. } => libm::log(predicted / self.value) * (self.value / self.sigma),
            _ => (predicted - self.value) / self.sigma,
        }
    }

    /// The derivative of the residual with respect to the prediction.
    pub(super) fn weight(&self, predicted: f64) -> f64 {
        match self.observable {
            Observable::Time { .. } => self.value / (self.sigma * predicted),
            _ => 1.0 / self.sigma,
        }
    }

    /// Refuses a measurement that has no meaning. Noise may put a fraction up to 3σ outside 0 to 1.
    pub fn check(&self) -> Result<()> {
        let sigma = positive("sigma", self.sigma)?;
        self.width.map(|width| positive("w", width)).transpose()?;
        let margin = (3.0 * sigma).min(0.1);
        let fraction =
            || require("f", self.value, (-margin..=1.0 + margin).contains(&self.value), "from 0 to 1");
        match self.observable {
            Observable::Steady { growth } => finite("G", growth).and(fraction()),
            Observable::Time { from, to, level } => finite("G_from", from)
                .and(finite("G_to", to))
                .and(require("G_to", to, to != from, "different from G_from"))
                .and(inside_unit("level", level))
                .and(positive("t", self.value)),
            Observable::Trace { from, to, time } => {
                finite("G_from", from).and(finite("G_to", to)).and(finite("t", time)).and(fraction())
            }
        }?;
        require("sigma", sigma, sigma >= 1e-100 * self.value.abs().max(1.0), "larger").map(drop)
    }

    /// Width, G, kind, final G, and position along the transition: the order of evaluation.
    fn order(&self) -> [f64; 5] {
        let width = self.width.unwrap_or(0.0);
        // Adding 0 turns −0 into 0, so that both fall in one group.
        match self.observable {
            Observable::Steady { growth } => [width, growth + 0.0, 0.0, 0.0, 0.0],
            Observable::Time { from, to, level } => [width, from + 0.0, 1.0, to + 0.0, -level],
            Observable::Trace { from, to, time } => [width, from + 0.0, 2.0, to + 0.0, time.max(0.0) + 0.0],
        }
    }
}

/// Rows of one kind that share a transition: (row, level or time) in the order in which they are reached.
#[derive(Clone, Debug)]
pub(super) struct Series {
    pub to: f64,
    pub points: Vec<(usize, f64)>,
}

/// Everything that starts from the steady state at one growth rate.
#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub growth: f64,
    pub steady: Vec<usize>,
    pub times: Vec<Series>,
    pub traces: Vec<Series>,
}

#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub width: Option<f64>,
    pub conditions: Vec<Condition>,
    /// Every G that it saw, before or after a change, rising.
    pub rates: Vec<f64>,
}

/// A checked set of measurements.
#[derive(Clone, Debug)]
pub struct Data {
    pub(super) rows: Vec<Measurement>,
    pub(super) samples: Vec<Sample>,
}

impl Data {
    /// Checks and groups `rows`.
    pub fn new(rows: &[Measurement]) -> Result<Self> {
        rows.iter().try_for_each(Measurement::check)?;
        Ok(Self::group(rows.to_vec()))
    }

    /// Rows to be predicted only, at the model's width or another. Their values and σ are placeholders.
    pub fn queries(observables: &[Observable], width: Option<f64>) -> Result<Self> {
        let query = |&observable| Measurement { observable, value: 0.5, sigma: 1.0, width };
        Self::new(&observables.iter().map(query).collect::<Vec<_>>())
    }

    /// The measurements, in the order given.
    pub fn rows(&self) -> &[Measurement] {
        &self.rows
    }

    /// The least and the greatest G, with 0 between them.
    pub(super) fn growth_span(&self) -> (f64, f64) {
        let rates =
            self.samples.iter().flat_map(|sample| [sample.rates[0], sample.rates[sample.rates.len() - 1]]);
        rates.fold((0.0, 0.0), |(low, high), rate| (low.min(rate), high.max(rate)))
    }

    /// A typical w, and the D ρeq ℓ³ at which a repulsion of order 1 balances the fastest growth there.
    pub(super) fn scales(&self, base: &Surface) -> (f64, f64) {
        let (width, (low, high)) =
            (self.rows[self.rows.len() / 2].width.unwrap_or(base.width), self.growth_span());
        let fastest = if high > low { high.max(-low) } else { 1e-3 };
        (width, 0.25 * fastest * cube(width) * width * width * base.site_density)
    }

    fn sorted(rows: &[Measurement]) -> Vec<([f64; 5], usize)> {
        let mut sorted: Vec<_> = rows.iter().map(Measurement::order).zip(0..).collect();
        (0..5).rev().for_each(|part| sort(&mut sorted, |entry| entry.0[part]));
        sorted
    }

    fn group(rows: Vec<Measurement>) -> Self {
        type Run<'a> = &'a [([f64; 5], usize)];
        let condition = |run: Run| {
            let mut condition =
                Condition { growth: run[0].0[1], steady: Vec::new(), times: Vec::new(), traces: Vec::new() };
            for run in run.chunk_by(|a, b| a.0[2..4] == b.0[2..4]) {
                let series = || Series {
                    to: run[0].0[3],
                    points: run.iter().map(|(key, row)| (*row, key[4].abs())).collect(),
                };
                match rows[run[0].1].observable {
                    Observable::Steady { .. } => condition.steady.extend(run.iter().map(|entry| entry.1)),
                    Observable::Time { .. } => condition.times.push(series()),
                    Observable::Trace { .. } => condition.traces.push(series()),
                }
            }
            condition
        };
        let sample = |run: Run| {
            let conditions: Vec<_> = run.chunk_by(|a, b| a.0[1] == b.0[1]).map(condition).collect();
            let after = conditions.iter().flat_map(|each| each.times.iter().chain(&each.traces));
            let mut rates: Vec<_> =
                after.map(|series| series.to).chain(conditions.iter().map(|each| each.growth)).collect();
            sort(&mut rates, |&rate| rate);
            rates.dedup();
            Sample { width: rows[run[0].1].width, conditions, rates }
        };
        let samples = Self::sorted(&rows).chunk_by(|a, b| a.0[0] == b.0[0]).map(sample).collect();
        Self { rows, samples }
    }

    /// An even selection of at most `each` rows of every kind, or `None` if that is all of them.
    pub(super) fn thinned(&self, each: usize) -> Option<Self> {
        let sorted = Self::sorted(&self.rows);
        let mut rows = Vec::new();
        for kind in [0.0, 1.0, 2.0] {
            let of_kind =
                || sorted.iter().filter(move |entry| entry.0[2] == kind).map(|entry| self.rows[entry.1]);
            rows.extend(of_kind().step_by(of_kind().count().div_ceil(each).max(1)));
        }
        (rows.len() < self.rows.len()).then(|| Self::group(rows))
    }
}
