//! Measurements, and checked sets of them.

use alloc::vec::Vec;

use super::groups::{self, Group, Kind};
use super::layout::Layout;
use crate::Surface;
use crate::error::{Result, finite, inside_unit, positive, require};
use crate::numerics::cube;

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
            Observable::Steady { .. } | Observable::Trace { .. } => (predicted - self.value) / self.sigma,
        }
    }

    /// The derivative of the residual with respect to the prediction.
    pub(super) fn weight(&self, predicted: f64) -> f64 {
        match self.observable {
            Observable::Time { .. } => self.value / (self.sigma * predicted),
            Observable::Steady { .. } | Observable::Trace { .. } => 1.0 / self.sigma,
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
}

/// In ML/s. It sets the scale of data that were all taken at G = 0.
const TYPICAL_GROWTH_RATE: f64 = 1e-3;

/// The orders of magnitude that a set of measurements suggests.
pub(super) struct Scales {
    /// A typical w.
    pub width: f64,
    /// The D ρeq ℓ³ at which a repulsion of order 1 balances the fastest growth there.
    pub repulsion: f64,
}

/// A checked set of measurements.
#[derive(Clone, Debug)]
pub struct Data {
    pub(super) rows: Vec<Measurement>,
    pub(super) groups: Vec<Group>,
    /// Which variables of a fit act on which groups.
    pub(super) layout: Layout,
}

impl Data {
    /// Checks and groups `rows`.
    pub fn new(rows: &[Measurement]) -> Result<Self> {
        rows.iter().try_for_each(Measurement::check)?;
        Ok(Self { rows: rows.to_vec(), groups: groups::group(rows), layout: Layout::default() })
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
        let rates = self.groups.iter().flat_map(|group| [group.rates[0], group.rates[group.rates.len() - 1]]);
        rates.fold((0.0, 0.0), |(low, high), rate| (low.min(rate), high.max(rate)))
    }

    pub(super) fn scales(&self, base: &Surface) -> Scales {
        let (width, (low, high)) =
            (self.rows[self.rows.len() / 2].width.unwrap_or(base.width), self.growth_span());
        let fastest = if high > low { high.max(-low) } else { TYPICAL_GROWTH_RATE };
        Scales { width, repulsion: 0.25 * fastest * cube(width) * width * width * base.site_density }
    }

    /// An even selection of at most `each` rows of every kind, or `None` if that is all of them.
    pub(super) fn thinned(&self, each: usize) -> Option<Self> {
        let sorted = groups::sorted(&self.rows);
        let mut rows = Vec::new();
        for kind in Kind::ALL {
            let of_kind = || sorted.iter().filter(move |key| key.kind == kind).map(|key| self.rows[key.row]);
            rows.extend(of_kind().step_by(of_kind().count().div_ceil(each).max(1)));
        }
        let is_fewer = rows.len() < self.rows.len();
        is_fewer.then(|| Self { groups: groups::group(&rows), rows, layout: self.layout.clone() })
    }
}
