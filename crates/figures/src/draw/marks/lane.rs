//! Rows of bars above a chart, which mark ranges of x for curves that lie too close together to be marked themselves.

use super::{SAMPLE, line};
use crate::draw::frame::Frame;
use crate::draw::pen::Pen;
use crate::figure::{Figure, Ink, Mark, Series};

/// The distance between rows, unless they would then take more than this share of the chart's height.
const PITCH: f64 = 11.0;
const MOST_SHARE: f64 = 0.25;
/// Above the first row.
const GAP: f64 = 4.0;

/// The series of a figure that are [`Mark::Lane`].
pub struct Lanes<'a> {
    /// Those of each row.
    rows: Vec<Vec<&'a Series>>,
    pitch: f64,
}

impl<'a> Lanes<'a> {
    /// For a chart of this height.
    pub fn of(figure: &'a Figure, height: f64) -> Self {
        let mut rows: Vec<Vec<&Series>> = Vec::new();
        for series in figure.series.iter().filter(|series| series.mark == Mark::Lane) {
            match rows.iter_mut().find(|row| row[0].ink == series.ink) {
                Some(row) => row.push(series),
                None => rows.push(vec![series]),
            }
        }
        Self { pitch: PITCH.min(MOST_SHARE * height / rows.len().max(1) as f64), rows }
    }

    pub fn height(&self) -> f64 {
        if self.rows.is_empty() { 0.0 } else { GAP + self.pitch * self.rows.len() as f64 }
    }

    /// Each row has a sample of its curve in the margin, so that colour is not the only cue.
    pub fn draw(&self, pen: &mut Pen, frame: &Frame, top: f64) {
        let (left, right, half) = (frame.top_left.0, frame.bottom_right.0, 0.32 * self.pitch);
        let place = |x: f64| (left + frame.x.share(x) * (right - left)).clamp(left, right);
        for (row, index) in self.rows.iter().zip(0..) {
            let middle = top + GAP + self.pitch * (f64::from(index) + 0.5);
            line::sample(pen, (left - SAMPLE - 6.0, middle), row[0]);
            pen.line(&[(left, middle), (right, middle)], Ink::Grid, 1.0);
            for run in row.iter().flat_map(|series| series.points.split(|point| point.1.is_nan())) {
                let (from, to) = bcf_scenario::checks::span(run.iter().map(|point| place(point.0)));
                if from < to {
                    pen.rectangle((from, middle - half), (to, middle + half), row[0].ink, 0.6);
                }
            }
        }
    }
}
