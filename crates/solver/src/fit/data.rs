//! Measurements, and checked sets of them.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::candidate::Candidate;
use super::groups::{self, Exposure, Group, Kind};
use super::study::{Circumstances, Entry, Wafers};
use crate::Surface;
use crate::error::{Result, finite, finite_not_negative, inside_unit, not_negative, positive, require};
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
    /// The terrace fraction of a film that was grown from equilibrium and then held at G = 0. It needs [`Data::of_study`].
    Film {
        /// G.
        growth: f64,
        /// Seconds of growth. Infinity stands for the steady state.
        grown: f64,
        /// Seconds at G = 0 after that.
        anneal: f64,
    },
    /// The terrace fraction in a continuous record, which starts in the steady state of its first G. A row whose σ is
    /// infinite only changes G, and is not one of [`Data::rows`]. It needs [`Data::of_study`].
    Logged {
        /// Seconds on the record's clock.
        time: f64,
        /// G from then until the next row.
        growth: f64,
    },
}

impl Observable {
    /// Whether it depends on more than one change of G.
    pub(super) fn has_history(self) -> bool {
        matches!(self, Self::Film { .. } | Self::Logged { .. })
    }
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

    /// False for a row of a log that only changes G.
    pub fn is_measured(&self) -> bool {
        !(matches!(self.observable, Observable::Logged { .. }) && self.sigma == f64::INFINITY)
    }

    /// Refuses a measurement that has no meaning. Noise may put a fraction up to 3σ outside 0 to 1.
    pub fn check(&self) -> Result<()> {
        let sigma = if self.is_measured() { positive("sigma", self.sigma)? } else { self.sigma };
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
            Observable::Film { growth, grown, anneal } => finite("G", growth)
                .and(not_negative("grown", grown))
                .and(finite_not_negative("anneal", anneal))
                .and(fraction()),
            Observable::Logged { time, growth } => finite("t", time).and(finite("G", growth)).and(fraction()),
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
    /// Empty if only `wafers` can predict the rows.
    pub(super) groups: Vec<Group>,
    /// By width alone.
    pub(super) exposures: Vec<Exposure>,
    /// Of each row, and of the whole, for the data of a study.
    pub(super) circumstances: Vec<Circumstances>,
    pub(super) wafers: Option<Box<Wafers>>,
    /// See [`Study::anchor`](super::study::Study::anchor).
    pub(super) anchor: Option<usize>,
}

impl Data {
    /// Checks and groups `rows`.
    pub fn new(rows: &[Measurement]) -> Result<Self> {
        rows.iter().try_for_each(Measurement::check)?;
        let histories = rows.iter().filter(|row| row.observable.has_history()).count();
        require(
            "the number of films and logged rows",
            histories as f64,
            histories == 0,
            "0 outside a study",
        )?;
        Ok(Self::plain(rows.to_vec()))
    }

    fn plain(rows: Vec<Measurement>) -> Self {
        let groups = groups::group(&rows);
        let exposures =
            groups.iter().map(|group| Exposure { key: group.key, rates: group.rates.clone() }).collect();
        Self { rows, groups, exposures, circumstances: Vec::new(), wafers: None, anchor: None }
    }

    /// What predicts the rows for a candidate, if the groups cannot.
    #[inline(always)]
    pub(super) fn wafers_for(&self, candidate: &Candidate) -> Option<&Wafers> {
        self.wafers.as_deref().filter(|wafers| !(wafers.is_plain && candidate.terms.is_empty()))
    }

    /// The groups that a candidate tells apart, with their growth rates.
    pub(super) fn exposures_for(&self, candidate: &Candidate) -> &[Exposure] {
        let wafers = self.wafers.as_ref().filter(|_| !candidate.terms.is_empty());
        wafers.map_or(&self.exposures, |wafers| &wafers.by_environment)
    }

    /// The rows, and then the nuisance parameters.
    pub(super) fn residual_count(&self) -> usize {
        self.rows.len() + self.wafers.as_ref().map_or(0, |wafers| wafers.nuisances())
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
            self.exposures.iter().flat_map(|group| [group.rates[0], group.rates[group.rates.len() - 1]]);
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
        let mut chosen = Vec::new();
        for kind in Kind::ALL {
            let of_kind = || sorted.iter().filter(move |key| key.kind == kind).map(|key| key.row);
            chosen.extend(of_kind().step_by(of_kind().count().div_ceil(each).max(1)));
        }
        if chosen.len() == self.rows.len() {
            return None;
        }
        let Some(wafers) = &self.wafers else {
            return Some(Self::plain(chosen.into_iter().map(|row| self.rows[row]).collect()));
        };
        let mut is_chosen = alloc::vec![false; self.rows.len()];
        chosen.into_iter().chain(self.anchor).for_each(|row| is_chosen[row] = true);
        let (mut is_chosen, mut entries) = (is_chosen.into_iter(), Vec::new());
        for &entry in &wafers.entries {
            if entry.measurement.is_measured() && is_chosen.next() == Some(true) {
                entries.push(entry);
            } else if let Observable::Logged { .. } = entry.measurement.observable {
                // It may still change G.
                entries.push(Entry {
                    measurement: Measurement { sigma: f64::INFINITY, ..entry.measurement },
                    ..entry
                });
            }
        }
        Self::from_entries(entries, wafers.errors()).ok()
    }
}
