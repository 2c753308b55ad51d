//! The map of an ensemble: the share of its members that bunch, over growth rate and miscut.

use bcf_scenario::ensemble::{Ensemble, LEVEL};
use bcf_scenario::train::{Axes, Bunching, narrow};
use bcf_scenario::{Result, State};
use bcf_solver::Model;

use super::curve::{bunching_time, steady};
use crate::figure::{Axis, Ink, Mark, Point, Series};

/// The samples that are tried in each cell, and the cells up the map.
const SAMPLES: usize = 60;
const ROWS: u32 = 40;

/// The share in each cell of one miscut, by rising G. It is `None` where most members are outside the model.
pub type ShareColumn = Vec<Option<f64>>;

/// How the cells up to some share are drawn and named.
struct Shade {
    up_to: f64,
    name: &'static str,
    ink: Ink,
    strength: f64,
}

const SHADES: [Shade; 5] = [
    Shade { up_to: 1.0 - LEVEL, name: "0 to 5 % of the fits bunch", ink: Ink::Main, strength: 0.12 },
    Shade { up_to: 0.35, name: "5 to 35 %", ink: Ink::Alarm, strength: 0.18 },
    Shade { up_to: 0.65, name: "35 to 65 %", ink: Ink::Alarm, strength: 0.38 },
    Shade { up_to: LEVEL - 1e-9, name: "65 to 95 %", ink: Ink::Alarm, strength: 0.6 },
    Shade { up_to: 1.0, name: "95 to 100 %", ink: Ink::Alarm, strength: 0.85 },
];

/// A map, with the columns that are done.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct ShareMap {
    pub axes: Axes,
    pub columns: Vec<Option<ShareColumn>>,
}

/// The growth rates at the borders of the rows. No cell reaches across G = 0, where stability changes abruptly.
fn row_edges(Axes { rates, .. }: Axes) -> Vec<f64> {
    let mut edges: Vec<f64> = Axis::linear("", "", rates).grid(ROWS).collect();
    if rates.0 < 0.0 && 0.0 < rates.1 {
        let nearest = (f64::from(ROWS) * -rates.0 / (rates.1 - rates.0)).round() as usize;
        edges[nearest.clamp(1, ROWS as usize - 1)] = 0.0;
    }
    edges
}

fn column_edges(axes: Axes) -> Vec<f64> {
    Axis::log("", "", axes.miscuts).grid(ShareMap::COLUMNS as u32).collect()
}

impl ShareMap {
    /// The cells across the map.
    pub const COLUMNS: usize = 40;

    /// One with no column done.
    pub fn blank(axes: Axes) -> Self {
        Self { axes, columns: vec![None; Self::COLUMNS] }
    }

    /// Computes one column.
    pub fn column(
        ensemble: &Ensemble,
        state: &State,
        axes: Axes,
        index: usize,
        calm_for: Option<f64>,
    ) -> Result<ShareColumn> {
        let edges = column_edges(axes);
        let width = state.width_at((edges[index] * edges[index + 1]).sqrt());
        let at_width = |member: &State| Ok(member.model()?.with_width(width)?);
        let models: Vec<Model> =
            ensemble.members(state, SAMPLES)?.iter().map(at_width).collect::<Result<_>>()?;
        let (least_fraction, horizon) =
            (narrow(&state.surface()) / width, Bunching::doubtful_below(calm_for));
        let share = |row: &[f64]| {
            let (rate, mut inside, mut bunching) = (0.5 * (row[0] + row[1]), 0, 0);
            for model in &models {
                let f = steady(model, rate);
                inside += usize::from(f.min(1.0 - f) >= least_fraction);
                bunching += usize::from(bunching_time(model, rate, f) < horizon);
            }
            (2 * inside > models.len()).then(|| bunching as f64 / models.len() as f64)
        };
        Ok(row_edges(axes).windows(2).map(share).collect())
    }

    /// Whether every column is done.
    pub fn is_complete(&self) -> bool {
        self.columns.iter().all(Option::is_some)
    }

    /// The tiles of each shade, and then those outside the model.
    pub(super) fn series(&self) -> Vec<Series> {
        let tiles = |name, ink, strength| Series::new(name, ink, Mark::Tiles(strength), Vec::new());
        let mut series: Vec<Series> =
            SHADES.iter().map(|shade| tiles(shade.name, shade.ink, shade.strength)).collect();
        series.push(tiles("outside the model", Ink::Muted, 0.35));
        let shade = |share: &Option<f64>| {
            share
                .and_then(|share| SHADES.iter().position(|shade| share <= shade.up_to))
                .unwrap_or(SHADES.len())
        };
        let rates = row_edges(self.axes);
        for (column, sides) in self.columns.iter().zip(column_edges(self.axes).windows(2)) {
            let mut row = 0;
            for run in column.as_deref().unwrap_or_default().chunk_by(|a, b| shade(a) == shade(b)) {
                let (bottom, top) = (rates[row], rates[row + run.len()]);
                let corners: [Point; 4] =
                    [(sides[0], bottom), (sides[0], top), (sides[1], top), (sides[1], bottom)];
                series[shade(&run[0])].points.extend(corners);
                row += run.len();
            }
        }
        series
    }
}
