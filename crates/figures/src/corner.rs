//! A corner plot as plain data: a histogram of each quantity, and the joint regions of each pair.

use bcf_scenario::keys::plain;
use bcf_scenario::number::exact;
use bcf_scenario::table::csv_text;

use crate::figure::{Axis, Point};

/// The cells across a panel, and how many pieces each is cut into for a smooth outline.
const CELLS: usize = 26;
const FINE: usize = 3;
/// The shares of the samples in the outer and in the inner region.
const REGIONS: [f64; 2] = [0.95, 0.68];

/// One quantity.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// It starts and ends the panels.
    pub axis: Axis,
    /// One value for each sample.
    pub values: Vec<f64>,
    /// The 68 % interval, unless the quantity is not measured.
    pub interval: Option<(f64, f64)>,
}

/// Samples of several quantities.
#[derive(Clone, Debug, PartialEq)]
pub struct Corner {
    /// In the order of the diagonal.
    pub columns: Vec<Column>,
}

/// Spreads each count over its neighbours along one direction. An edge reflects, so none is lost.
fn smooth(counts: &[f64], stride: usize) -> Vec<f64> {
    let at = |index: usize| {
        let place = index / stride % CELLS;
        let (before, after) =
            (index - if place > 0 { stride } else { 0 }, index + if place + 1 < CELLS { stride } else { 0 });
        0.25 * (counts[before] + counts[after]) + 0.5 * counts[index]
    };
    (0..counts.len()).map(at).collect()
}

impl Column {
    fn cells(&self) -> impl Iterator<Item = Option<usize>> {
        let scale = |value: f64| if self.axis.log { value.ln() } else { value };
        let (low, high) = (scale(self.axis.range.0), scale(self.axis.range.1));
        let share = move |&value: &f64| (scale(value) - low) / (high - low);
        self.values
            .iter()
            .map(share)
            .map(|share| (0.0..1.0).contains(&share).then_some((share * CELLS as f64) as usize))
    }

    /// The outline of its histogram, in a square from 0 to 1.
    pub(crate) fn histogram(&self) -> Vec<Point> {
        let mut counts = [0.0; CELLS];
        self.cells().flatten().for_each(|cell| counts[cell] += 1.0);
        let most = counts.iter().copied().fold(1.0, f64::max);
        let top = |(cell, count): (usize, &f64)| {
            [cell, cell + 1].map(|edge| (edge as f64 / CELLS as f64, 0.92 * count / most))
        };
        [(0.0, 0.0)].into_iter().chain(counts.iter().enumerate().flat_map(top)).chain([(1.0, 0.0)]).collect()
    }

    /// The outer and the inner region of highest density, with `up` as the vertical. Each is a list of
    /// rectangles, by two corners, in a square from 0 to 1.
    pub(crate) fn regions(&self, up: &Self) -> [Vec<[Point; 2]>; 2] {
        let mut counts = vec![0.0; CELLS * CELLS];
        self.cells()
            .zip(up.cells())
            .filter_map(|(x, y)| Some(y? * CELLS + x?))
            .for_each(|cell| counts[cell] += 1.0);
        let raw = counts.clone();
        let counts = [1, CELLS, 1, CELLS].into_iter().fold(counts, |counts, stride| smooth(&counts, stride));
        // Smoothing shapes a region, and the samples themselves say how large it is.
        let mut ranked: Vec<(f64, f64)> = counts.iter().copied().zip(raw).collect();
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let size = CELLS * FINE;
        let around = |piece: usize| {
            let place = ((piece as f64 + 0.5) / FINE as f64 - 0.5).clamp(0.0, CELLS as f64 - 1.001);
            (place as usize, place.fract())
        };
        REGIONS.map(|share| {
            let mut left = share * self.values.len() as f64;
            let is_last = |cell: &&(f64, f64)| {
                left -= cell.1;
                left <= 0.0
            };
            let (level, mut rectangles) = (ranked.iter().find(is_last).map_or(0.1, |cell| cell.0), Vec::new());
            for row in 0..size {
                let (y, rise) = around(row);
                let line = |x: usize| counts[y * CELLS + x] * (1.0 - rise) + counts[(y + 1) * CELLS + x] * rise;
                let is_inside = |piece| matches!(around(piece), (x, run) if piece < size && line(x) * (1.0 - run) + line(x + 1) * run >= level);
                let mut start = None;
                for piece in 0..=size {
                    if is_inside(piece) {
                        start.get_or_insert(piece);
                    } else if let Some(start) = start.take() {
                        rectangles.push([(start, row), (piece, row + 1)].map(|(x, y)| (x as f64 / size as f64, y as f64 / size as f64)));
                    }
                }
            }
            rectangles
        })
    }
}

impl Corner {
    /// One row for each sample, in SI units.
    pub fn csv(&self) -> String {
        let line = |cell: &dyn Fn(&Column) -> String| {
            self.columns.iter().map(cell).collect::<Vec<_>>().join(",") + "\n"
        };
        let rows = 0..self.columns.first().map_or(0, |column| column.values.len());
        line(&|column| csv_text(&column.axis.heading(column.axis.unit)))
            + &rows.map(|row| line(&|column| exact(column.values[row]))).collect::<String>()
    }

    /// The text alternative.
    pub fn description(&self) -> String {
        let names: Vec<_> = self.columns.iter().map(|column| plain(&column.axis.name)).collect();
        format!(
            "Histograms of {}, and the 68 and 95 % regions of each pair. The table has the intervals.",
            names.join(", ")
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_regions_of_a_cone_have_the_areas_that_hold_their_shares() {
        // Radii whose density falls linearly to 0 at 0.45: the share within r is 3s² − 2s³, with s = r/0.45.
        let within = |share: f64| 0.45 * (0.5 - ((1.0 - 2.0 * share).asin() / 3.0).sin());
        let column = |turn: fn(f64) -> f64| {
            let value = |index: u32| {
                0.5 + within((f64::from(index) + 0.5) / 8000.0) * turn(2.399_963 * f64::from(index))
            };
            Column { axis: Axis::fraction("x"), values: (0..8000).map(value).collect(), interval: None }
        };
        for (rectangles, share) in column(f64::cos).regions(&column(f64::sin)).iter().zip(REGIONS) {
            let area: f64 = rectangles.iter().map(|[from, to]| (to.0 - from.0) * (to.1 - from.1)).sum();
            assert!((area / (std::f64::consts::PI * within(share).powi(2)) - 1.0).abs() < 0.08, "{area}");
        }
    }
}
