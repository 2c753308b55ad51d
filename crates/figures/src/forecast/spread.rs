//! The quantiles of what the members of an ensemble predict.

use bcf_scenario::intervals::{WIDEST_FRACTION, spans_decades};
use serde::{Deserialize, Serialize};

/// There are no quantiles unless this share of the members has a value.
const LEAST_DEFINED: f64 = 0.9;
/// A best fit that lies beyond the central 95 % by this factor shows that the prior has set that range.
const FAR_OUTSIDE: f64 = 3.0;

/// How one number is distributed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Spread {
    pub median: f64,
    /// The ends of the central 68 %.
    pub inner: (f64, f64),
    /// The ends of the central 95 %.
    pub outer: (f64, f64),
}

impl Spread {
    /// From one value for each member, which is NaN where the member has none.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values.into_iter().collect();
        let members = values.len();
        values.retain(|value| !value.is_nan());
        values.sort_unstable_by(f64::total_cmp);
        let at = |level: f64| values[(level * values.len() as f64) as usize];
        (members > 0 && values.len() as f64 >= LEAST_DEFINED * members as f64).then(|| Self {
            median: at(0.5),
            inner: (at(0.1587), at(0.8413)),
            outer: (at(0.025), at(0.975)),
        })
    }

    /// Whether it determines a terrace fraction or a probability.
    pub fn determines_fraction(&self) -> bool {
        self.inner.1 - self.inner.0 <= WIDEST_FRACTION
    }

    /// Whether the best fit's value of a quantity with a scale, such as a time, lies far outside it.
    pub fn is_far_from(&self, best: f64) -> bool {
        let (one, other) = (self.outer.0.abs(), self.outer.1.abs());
        !(one.min(other) / FAR_OUTSIDE..=one.max(other) * FAR_OUTSIDE).contains(&best.abs())
    }

    /// Whether it determines such a quantity.
    pub fn determines_size(&self, best: f64) -> bool {
        let (lower, upper) = self.inner;
        (lower < 0.0) == (upper < 0.0)
            && upper.is_finite()
            && !spans_decades(lower, upper)
            && !self.is_far_from(best)
    }
}

/// The spread of a curve at each of some values of x.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Band(pub Vec<(f64, Spread)>);

impl Band {
    /// From the curve of each member over `grid`. A curve is empty where its member has none.
    pub fn of(grid: &[f64], curves: &[Vec<f64>]) -> Self {
        let at = |(index, &x): (usize, &f64)| {
            let values = curves.iter().map(|curve| curve.get(index).copied().unwrap_or(f64::NAN));
            Some((x, Spread::of(values)?))
        };
        Self(grid.iter().enumerate().filter_map(at).collect())
    }
}
