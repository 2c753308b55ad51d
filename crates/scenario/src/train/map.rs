//! Where the steps bunch, over growth rate and miscut.

use bcf_solver::Growth;
use bcf_solver::train::Train;
use serde::{Deserialize, Serialize};

use super::experiment::narrow;
use crate::checks::span;
use crate::{Key, Result, State};

/// The miscuts, and the growth rates that are tried at each. A longer unit than the pair has to be followed to
/// its steady state at every point, and gets the second, coarser grid.
const GRIDS: [(usize, u32); 2] = [(81, 20), (25, 8)];
/// The halvings that place a border between two growth rates.
const HALVINGS: u32 = 4;

/// What becomes of a ripple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Region {
    /// None grows.
    Even,
    /// One grows by e in over an hour.
    Slow,
    /// Within an hour.
    Hour,
    /// Within a minute.
    Minute,
    /// There is no steady unit, or it has a terrace that is only a few lattice constants wide.
    Outside,
}

/// The regions at one miscut by rising G, each with the G at which it ends.
pub type Column = Vec<(Region, f64)>;

/// The ranges of a map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axes {
    /// Of G, in ML/s.
    pub rates: (f64, f64),
    /// Of the miscut, in degrees.
    pub miscuts: (f64, f64),
}

/// Everything that decides a map. The present G and miscut do so only by widening its axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Survey {
    train: Train,
    narrow: f64,
    /// The miscut and w at each column.
    columns: Vec<(f64, f64)>,
    rows: u32,
    /// What it covers.
    pub axes: Axes,
}

impl Survey {
    /// Over the data and the present point. Fails where the state has no train.
    pub fn of(state: &State) -> Result<Self> {
        let measured = state.data.used().iter().filter_map(|row| row.width).filter(|_| state.unit.is_empty());
        let (low, high) =
            span(measured.chain([state.stored(Key::Width)]).map(|width| state.miscut_at(width)));
        let miscuts = (10f64.powf(low.log10().floor()).min(0.1), if high > 10.0 { 90.0 } else { 10.0 });
        Self::over(state, Axes { rates: state.map_range(), miscuts })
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
        let (narrow, columns) = (narrow(&state.surface()), (0..columns).map(column).collect());
        Ok(Self { train: fixed.train()?, narrow, columns, rows, axes })
    }

    /// The number of miscuts, from one end of the range to the other.
    pub fn columns(&self) -> usize {
        self.columns.len()
    }

    /// That of a column, in degrees.
    pub fn miscut(&self, column: usize) -> f64 {
        self.columns[column].0
    }

    fn region(&self, train: &Train, rate: f64) -> Region {
        let spectrum = train.spectrum(Growth::Rate(rate)).ok();
        let spectrum =
            spectrum.filter(|spectrum| spectrum.widths().iter().all(|&width| width >= self.narrow));
        spectrum.map_or(Region::Outside, |spectrum| match spectrum.fastest().growth {
            growth if growth * 60.0 > 1.0 => Region::Minute,
            growth if growth * 3600.0 > 1.0 => Region::Hour,
            growth if growth > 0.0 => Region::Slow,
            _ => Region::Even,
        })
    }

    /// Adds the borders between two rates that are in different regions.
    fn divide(
        &self,
        train: &Train,
        low: (Region, f64),
        high: (Region, f64),
        depth: u32,
        column: &mut Column,
    ) {
        let rate = 0.5 * (low.1 + high.1);
        if low.0 != high.0 && depth == 0 {
            column.push((low.0, rate));
        } else if low.0 != high.0 {
            let middle = (self.region(train, rate), rate);
            self.divide(train, low, middle, depth - 1, column);
            self.divide(train, middle, high, depth - 1, column);
        }
    }

    /// Column `index`.
    pub fn column(&self, index: usize) -> Column {
        self.column_at(self.columns[index].1)
    }

    /// The column for a unit of any width.
    pub fn column_at(&self, width: f64) -> Column {
        let (low, high) = self.axes.rates;
        let Ok(train) = self.train.with_width(width) else { return vec![(Region::Outside, high)] };
        let mut rates: Vec<f64> =
            (0..=self.rows).map(|row| low + (high - low) * f64::from(row) / f64::from(self.rows)).collect();
        // Rest is always calm, and much changes close to it.
        for share in [0.0, -0.25, 0.25, -0.06, 0.06] {
            let rate = share * (high - low) / f64::from(self.rows);
            if low < rate && rate < high {
                rates.insert(rates.partition_point(|&other| other < rate), rate);
            }
        }
        let samples: Vec<_> = rates.into_iter().map(|rate| (self.region(&train, rate), rate)).collect();
        let mut column = Column::new();
        samples.windows(2).for_each(|pair| self.divide(&train, pair[0], pair[1], HALVINGS, &mut column));
        column.push((samples[samples.len() - 1].0, high));
        column
    }
}
