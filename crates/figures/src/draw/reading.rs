//! What a drawn figure has under the pointer.

use bcf_scenario::number::pretty;

use super::frame::Frame;
use crate::figure::{Figure, Mark, Point, Series};

/// Pixels within which a point is read.
const REACH: f64 = 60.0;
/// And within which a click is on it.
const TOUCH: f64 = 9.0;

impl Frame {
    /// The point of `figure` that is nearest to the pixel `at`, or on a map the place itself: where it lies,
    /// and lines of text with subscript markup.
    pub fn reading(&self, figure: &Figure, at: Point) -> Option<(Point, String)> {
        let text = |series: &Series, (x, y): Point| {
            format!("{}\n{}\n{}", series.name, figure.x.reading(x), figure.y.reading(y))
        };
        let regions = || figure.series.iter().filter(|series| matches!(series.mark, Mark::Tiles(_)));
        if regions().next().is_some() {
            let region =
                regions().find(|series| series.points.chunks_exact(4).any(|tile| self.covers(tile, at)))?;
            return Some((at, text(region, self.values_at(at))));
        }
        let points = figure.series.iter().filter(|series| series.mark != Mark::Band).flat_map(|series| {
            // A marker wins over the line that runs through it.
            let bonus = if matches!(series.mark, Mark::Dots | Mark::Rings | Mark::Measured { .. }) {
                7.0
            } else {
                0.0
            };
            let distance = move |placed: Point| (placed.0 - at.0).hypot(placed.1 - at.1) - bonus;
            self.visible(&series.points).map(move |(index, placed)| (series, index, placed, distance(placed)))
        });
        let (series, index, placed, _) =
            points.min_by(|a, b| a.3.total_cmp(&b.3)).filter(|found| found.3 < REACH)?;
        let sigma = series.errors.get(index).map(|&sigma| format!("\nσ = {}", pretty(sigma, 2)));
        Some((placed, text(series, series.points[index]) + &sigma.unwrap_or_default()))
    }

    /// The table and the row of the measured point under the pixel `at`.
    pub fn row_at(&self, figure: &Figure, at: Point) -> Option<(usize, usize)> {
        let rows = figure.series.iter().filter(|series| !series.places.is_empty()).flat_map(|series| {
            self.visible(&series.points)
                .map(|(index, placed)| (series.places[index], (placed.0 - at.0).hypot(placed.1 - at.1)))
        });
        rows.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|found| found.1 < TOUCH).map(|found| found.0)
    }

    /// `tile` goes up its left side and down its right one.
    fn covers(&self, tile: &[Point], (x, y): Point) -> bool {
        let [low, high, far_high, far_low] = [0, 1, 2, 3].map(|index| self.place(tile[index]));
        let share = (x - low.0) / (far_low.0 - low.0);
        let edge = |near: Point, far: Point| near.1 + share * (far.1 - near.1);
        (0.0..=1.0).contains(&share) && (edge(high, far_high)..=edge(low, far_low)).contains(&y)
    }
}
