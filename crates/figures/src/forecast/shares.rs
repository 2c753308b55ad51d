//! The map of an ensemble: the shares of its members that bunch and that meander, over growth rate and miscut.

use bcf_scenario::ensemble::{Ensemble, LEVEL};
use bcf_scenario::train::{Assessor, Axes, Bunching, Limit};
use bcf_scenario::{Result, State};
use serde::{Deserialize, Serialize};

use crate::figure::{Axis, Point, Series};
use crate::regions::{self, Kind};

/// The samples that are tried in each cell, and the cells up the map.
const SAMPLES: usize = 60;
const ROWS: usize = 40;
/// Meanders cost far more than ripples, so a sample is first tried for them in every so many cells only.
const STRIDE: usize = 6;

/// What the members of an ensemble do at one condition.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shares {
    /// The share in which the steps bunch.
    pub bunching: f64,
    /// That in which they meander, among those to which the model applies.
    pub meandering: f64,
    /// The limit that is most often passed, if half of the members or more are outside the model.
    pub limit: Option<Limit>,
}

/// Whether the steps of one member meander, or the limit of the model that it is beyond.
pub(super) type Meanders = std::result::Result<bool, Limit>;

impl Shares {
    pub(super) fn new(bunching: f64, members: &[Meanders]) -> Self {
        let count = |outcome: Meanders| members.iter().filter(|&&member| member == outcome).count();
        let inside = count(Ok(true)) + count(Ok(false));
        let limits = members.iter().filter_map(|member| member.err());
        let limit = limits.max_by_key(|&limit| count(Err(limit))).filter(|_| 2 * inside <= members.len());
        Self { bunching, meandering: count(Ok(true)) as f64 / inside.max(1) as f64, limit }
    }

    /// The places of both shares in [`SHADES`], or else the limit.
    fn shades(&self) -> std::result::Result<[usize; 2], Limit> {
        let shade = |share: f64| SHADES.iter().filter(|shade| share > shade.up_to).count();
        self.limit.map_or(Ok([self.bunching, self.meandering].map(shade)), Err)
    }
}

/// The cells of one miscut, by rising G.
pub type ShareColumn = Vec<Shares>;

/// How the cells up to some share are drawn and named.
struct Shade {
    up_to: f64,
    name: &'static str,
    strength: f64,
}

const SHADES: [Shade; 5] = [
    Shade { up_to: 1.0 - LEVEL, name: "0 to 5 %", strength: 0.0 },
    Shade { up_to: 0.35, name: "5 to 35 %", strength: 0.16 },
    Shade { up_to: 0.65, name: "35 to 65 %", strength: 0.36 },
    Shade { up_to: LEVEL - 1e-9, name: "65 to 95 %", strength: 0.58 },
    Shade { up_to: 1.0, name: "95 to 100 %", strength: 0.82 },
];

/// A map, with the columns that are done.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct ShareMap {
    pub axes: Axes,
    pub columns: Vec<Option<ShareColumn>>,
}

/// The growth rates at the borders of the rows. No cell reaches across G = 0, where stability changes abruptly.
fn row_edges(axes: Axes) -> Vec<f64> {
    let mut edges: Vec<f64> = (0..=ROWS).map(|row| axes.rate(row as f64 / ROWS as f64)).collect();
    if axes.rates.0 < 0.0 && 0.0 < axes.rates.1 {
        let nearest = (ROWS as f64 * axes.height(0.0)).round() as usize;
        edges[nearest.clamp(1, ROWS - 1)] = 0.0;
    }
    edges
}

fn column_edges(axes: Axes) -> Vec<f64> {
    Axis::log("", "", axes.miscuts).grid(ShareMap::COLUMNS as u32).collect()
}

/// The outcome in each row. Rows between two that agree are taken to agree too, up to [`STRIDE`] apart, but not across row `rest`.
fn by_bisection(rest: usize, outcome: impl Fn(usize) -> Meanders) -> Vec<Meanders> {
    let mut rows = vec![outcome(0)];
    // The rows further up that have been tried, the nearest last.
    let mut ahead: Vec<(usize, Meanders)> = Vec::new();
    while rows.len() < ROWS {
        let last = rows.len() - 1;
        let (next, found) = ahead.pop().unwrap_or_else(|| {
            let next = (last + STRIDE).min(if last < rest { rest } else { ROWS }).min(ROWS - 1);
            (next, outcome(next))
        });
        if next == last + 1 || found == rows[last] {
            rows.resize(next + 1, found);
        } else {
            let middle = (last + next) / 2;
            ahead.extend([(next, found), (middle, outcome(middle))]);
        }
    }
    rows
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
        let middle = |row: &[f64]| axes.rate(0.5 * (axes.height(row[0]) + axes.height(row[1])));
        let rates: Vec<f64> = row_edges(axes).windows(2).map(middle).collect();
        let (rest, horizon) = (rates.partition_point(|&rate| rate < 0.0), Bunching::doubtful_below(calm_for));
        let (mut bunching, mut meandering) = ([0; ROWS], Vec::new());
        for member in ensemble.members(state, SAMPLES)? {
            let assessor = Assessor::of(&member)?.with_width(width)?;
            let spectra: Vec<_> = rates.iter().map(|&rate| assessor.spectrum(rate)).collect();
            for (count, spectrum) in bunching.iter_mut().zip(&spectra) {
                *count +=
                    u32::from(spectrum.as_ref().is_some_and(|found| found.fastest().growth * horizon > 1.0));
            }
            meandering.push(by_bisection(rest, |row| {
                let widths = spectra[row].as_ref().ok_or(Limit::NoSteadyState)?.widths();
                Ok(assessor.meander(rates[row], widths)?.growth * horizon > 1.0)
            }));
        }
        let cell = |row: usize| {
            let members: Vec<Meanders> = meandering.iter().map(|member| member[row]).collect();
            Shares::new(f64::from(bunching[row]) / members.len().max(1) as f64, &members)
        };
        Ok((0..ROWS).map(cell).collect())
    }

    /// The same with these `shares` in the cell that holds a miscut and a growth rate, if that cell is done.
    pub(super) fn with_cell(mut self, (miscut, rate): Point, shares: Shares) -> Self {
        let index = |edges: Vec<f64>, value: f64| {
            edges.windows(2).position(|cell| (cell[0]..=cell[1]).contains(&value))
        };
        if let Some((column, row)) =
            index(column_edges(self.axes), miscut).zip(index(row_edges(self.axes), rate))
            && let Some(cells) = &mut self.columns[column]
        {
            cells[row] = shares;
        }
        self
    }

    /// Whether every column is done.
    pub fn is_complete(&self) -> bool {
        self.columns.iter().all(Option::is_some)
    }

    /// The legend, and the tiles of each shade.
    pub(super) fn series(&self) -> Vec<Series> {
        let (rates, mut groups) = (row_edges(self.axes), Vec::<(_, Vec<Point>)>::new());
        for (column, sides) in self.columns.iter().zip(column_edges(self.axes).windows(2)) {
            let mut row = 0;
            for run in column.as_deref().unwrap_or_default().chunk_by(|a, b| a.shades() == b.shades()) {
                let (bottom, top, shades) = (rates[row], rates[row + run.len()], run[0].shades());
                let corners = [(sides[0], bottom), (sides[0], top), (sides[1], top), (sides[1], bottom)];
                match groups.iter_mut().find(|group| group.0 == shades) {
                    Some(group) => group.1.extend(corners),
                    None => groups.push((shades, corners.into())),
                }
                row += run.len();
            }
        }
        let (mut kinds, mut tiles) = (Vec::new(), Vec::new());
        for (shades, points) in groups {
            let kind = shades.map_or_else(Kind::outside, |shades| Kind::inside(shades[0] > 0, shades[1] > 0));
            kinds.push(kind);
            tiles.push(match shades {
                Err(limit) => regions::outside(limit, points),
                Ok(shades) => {
                    let [bunch, meander] = shades.map(|shade| &SHADES[shade]);
                    let name = format!("{} of the fits bunch and\n{} meander", bunch.name, meander.name);
                    kind.tiles(&name, bunch.strength.max(meander.strength), points)
                }
            });
        }
        [regions::legend(kinds, "(stronger colour: more of the fits)"), tiles].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cell_of_the_present_point_takes_the_shares_of_the_verdict() {
        let axes = Axes { rates: (-0.02, 10.0), knee: Some(1e-3), miscuts: (0.1, 10.0) };
        let calm = Shares::new(0.0, &[Ok(false)]);
        let map = ShareMap { axes, columns: vec![Some(vec![calm; ROWS]); ShareMap::COLUMNS] };
        let wavy = Shares::new(0.0, &[Ok(true), Ok(false), Err(Limit::Islands)]);
        let series = map.with_cell((0.52, 1.0), wavy).series();
        let cell = series.iter().find(|series| series.name.ends_with("35 to 65 % meander")).unwrap();
        let [low, _, high, _] = cell.points[..] else { panic!("it should be one cell") };
        assert!(low.0 < 0.52 && 0.52 < high.0 && low.1 < 1.0 && 1.0 < high.1);
    }

    #[test]
    fn bisection_finds_each_border_and_the_strip_above_rest() {
        let truth = |row: usize| match row {
            0..9 | 13..15 => Ok(false),
            9..13 | 15..31 => Ok(true),
            _ => Err(Limit::Islands),
        };
        assert_eq!(by_bisection(13, truth), (0..ROWS).map(truth).collect::<Vec<_>>());
    }
}
