//! Where the steps bunch and where they meander, over growth rate and miscut.

use serde::{Deserialize, Serialize};

use super::{Assessor, Limit, Region};
use crate::checks::span;
use crate::{Key, Result, State};

/// The miscuts, and the steps in G at each. A longer unit than the pair has to be followed to its steady state at every
/// point, and gets the second, coarser grid.
const GRIDS: [(usize, u32); 2] = [(61, 20), (25, 10)];
/// A map reaches this growth rate, in ML/s, which is 9 µm/h of GaN.
pub const FASTEST_GROWTH: f64 = 10.0;
/// The halvings that place a border between two growth rates.
const HALVINGS: u32 = 4;

/// The regions at one miscut by rising G, each with the G at which it ends.
pub type Column = Vec<(Region, f64)>;

/// The ranges of a map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axes {
    /// Of G, in ML/s.
    pub rates: (f64, f64),
    /// The size of G at which its axis turns from even to logarithmic, unless it is even throughout.
    pub knee: Option<f64>,
    /// Of the miscut, in degrees.
    pub miscuts: (f64, f64),
}

impl Axes {
    /// How far up the map a growth rate lies: 0 at its bottom, and 1 at its top.
    pub fn height(&self, rate: f64) -> f64 {
        let [low, high, at] = [self.rates.0, self.rates.1, rate].map(|rate| self.stretch(rate));
        (at - low) / (high - low)
    }

    /// The inverse of [`Self::height`]. Rounding does not move G = 0.
    pub fn rate(&self, height: f64) -> f64 {
        if height == self.height(0.0) {
            return 0.0;
        }
        let (low, high) = (self.stretch(self.rates.0), self.stretch(self.rates.1));
        let place = low + height * (high - low);
        self.knee.map_or(place, |knee| knee * libm::sinh(place))
    }

    fn stretch(&self, rate: f64) -> f64 {
        self.knee.map_or(rate, |knee| libm::asinh(rate / knee))
    }
}

/// Everything that decides a map. The present G and miscut do so only by widening its axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Survey {
    assessor: Assessor,
    /// The miscut and w at each column.
    columns: Vec<(f64, f64)>,
    rows: u32,
    /// What it covers.
    pub axes: Axes,
}

/// The region at one height of a column.
#[derive(Clone, Copy)]
struct Sample {
    height: f64,
    rate: f64,
    region: Region,
}

impl Survey {
    /// Over the data and the present point. Fails where the state has no train.
    pub fn of(state: &State) -> Result<Self> {
        let measured = state.data.used().iter().filter_map(|row| row.width).filter(|_| state.unit.is_empty());
        let (low, high) =
            span(measured.chain([state.stored(Key::Width)]).map(|width| state.miscut_at(width)));
        let miscuts = (10f64.powf(low.log10().floor()).min(0.1), if high > 10.0 { 90.0 } else { 10.0 });
        let (rates, knee) = state.map_range();
        Self::over(state, Axes { rates, knee, miscuts })
    }

    /// The same with these axes.
    pub fn over(state: &State, axes: Axes) -> Result<Self> {
        let (mut fixed, miscuts) = (state.clone(), axes.miscuts);
        fixed.set_number(Key::Width, Some(1e-7))?;
        let (columns, rows) = GRIDS[usize::from(state.step_types() > 2)];
        let column = |index| {
            let miscut = miscuts.0 * (miscuts.1 / miscuts.0).powf(index as f64 / (columns - 1) as f64);
            (miscut, state.width_at(miscut))
        };
        Ok(Self { assessor: Assessor::of(&fixed)?, columns: (0..columns).map(column).collect(), rows, axes })
    }

    /// The number of miscuts, from one end of the range to the other.
    pub fn columns(&self) -> usize {
        self.columns.len()
    }

    /// That of a column, in degrees.
    pub fn miscut(&self, column: usize) -> f64 {
        self.columns[column].0
    }

    /// The share of the map's height to which a border is placed.
    pub fn resolution(&self) -> f64 {
        f64::from(self.rows << HALVINGS).recip()
    }

    fn sample(&self, assessor: &Assessor, height: f64) -> Sample {
        let rate = self.axes.rate(height);
        Sample { height, rate, region: assessor.region(rate) }
    }

    /// Adds the borders between two samples, if they are in different regions.
    fn divide(&self, assessor: &Assessor, low: Sample, high: Sample, column: &mut Column) {
        let height = 0.5 * (low.height + high.height);
        if low.region == high.region {
            return;
        }
        if high.height - low.height < 1.01 * self.resolution() {
            // Stability can change at G = 0 itself, and the steps are then stable at rest alone.
            let is_at_rest = low.rate == 0.0 || high.rate == 0.0;
            return column.push((low.region, if is_at_rest { 0.0 } else { self.axes.rate(height) }));
        }
        let middle = self.sample(assessor, height);
        self.divide(assessor, low, middle, column);
        self.divide(assessor, middle, high, column);
    }

    /// Column `index`.
    pub fn column(&self, index: usize) -> Column {
        self.column_at(self.columns[index].1)
    }

    /// The column for a unit of any width.
    pub fn column_at(&self, width: f64) -> Column {
        let (rows, top) = (f64::from(self.rows), self.axes.rates.1);
        let Ok(assessor) = self.assessor.with_width(width) else {
            return vec![(Region::Outside(Limit::NoSteadyState), top)];
        };
        let mut samples: Vec<Sample> =
            (0..=self.rows).map(|row| self.sample(&assessor, f64::from(row) / rows)).collect();
        // Steps at rest are always stable, and much changes close to that.
        for offset in [0.0, -0.125, 0.125] {
            let height = self.axes.height(0.0) + offset / rows;
            if 0.0 < height && height < 1.0 {
                let place = samples.partition_point(|other| other.height < height);
                samples.insert(place, self.sample(&assessor, height));
            }
        }
        let mut column = Column::new();
        samples.windows(2).for_each(|pair| self.divide(&assessor, pair[0], pair[1], &mut column));
        column.push((samples[samples.len() - 1].region, top));
        column
    }
}
