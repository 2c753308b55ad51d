//! The quantiles of what the members of an ensemble predict.

use bcf_scenario::intervals::spans_decades;
use serde::{Deserialize, Serialize};

/// There are no quantiles unless this share of the members has a value.
const LEAST_DEFINED: f64 = 0.9;
/// A terrace fraction is not determined if its central 95 % are wider than this.
const WIDEST_FRACTION: f64 = 0.35;
/// A minimum lies outside the central 95 % if it is beyond them by this much in a fraction, or by this factor in a size.
const FRACTION_MARGIN: f64 = 0.01;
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
}

/// One predicted number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Number {
    /// Over the samples, unless many have no such number.
    pub spread: Option<Spread>,
    /// At each minimum of χ² that the data do not exclude. One that lies outside the samples shows that only their prior
    /// keeps them together.
    pub minima: Vec<f64>,
}

impl Number {
    /// Its spread, if the data determine it as a terrace fraction.
    pub fn as_fraction(&self) -> Option<Spread> {
        self.spread.filter(|&Spread { outer: (low, high), .. }| {
            let usual = low - FRACTION_MARGIN..=high + FRACTION_MARGIN;
            high - low <= WIDEST_FRACTION && self.minima.iter().all(|value| usual.contains(value))
        })
    }

    /// Its spread, if the data determine it as a quantity with a scale, such as a time.
    pub fn as_size(&self) -> Option<Spread> {
        self.spread.filter(|&Spread { inner: (low, high), .. }| {
            (low < 0.0) == (high < 0.0)
                && high.is_finite()
                && !spans_decades(low, high)
                && !self.has_distant_minimum()
        })
    }

    /// Whether such a quantity lies far outside the samples at some minimum.
    pub fn has_distant_minimum(&self) -> bool {
        self.spread.is_some_and(|Spread { outer, .. }| {
            let (one, other) = (outer.0.abs(), outer.1.abs());
            let usual = one.min(other) / FAR_OUTSIDE..=one.max(other) * FAR_OUTSIDE;
            !self.minima.iter().all(|value| usual.contains(&value.abs()))
        })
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
