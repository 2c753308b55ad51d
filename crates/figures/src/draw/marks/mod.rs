//! One file for each kind of mark. Each draws a series, and a sample of it for the legend.

mod band;
mod dot;
pub mod lane;
mod line;
mod measured;
mod tiles;
pub mod zone;

use super::frame::Frame;
use super::pen::Pen;
use crate::figure::{Mark, Point, Series};

/// The width of a sample.
const SAMPLE: f64 = 19.0;

pub fn draw(pen: &mut Pen, frame: &Frame, series: &Series) {
    match series.mark {
        Mark::Line | Mark::Dashed | Mark::Dotted | Mark::Hair | Mark::Halo => line::draw(pen, frame, series),
        Mark::Dots | Mark::Rings | Mark::Crosses => dot::draw(pen, frame, series),
        Mark::Measured { horizontal, .. } => measured::draw(pen, frame, series, horizontal),
        Mark::Band => band::draw(pen, frame, series),
        // Its place depends on the other lanes, so the chart draws them together.
        Mark::Lane => {}
        Mark::Tiles(strength) => tiles::draw(pen, frame, series, strength),
    }
}

/// `at` is the middle of its left end.
pub fn sample(pen: &mut Pen, at: Point, series: &Series) {
    let centre = (at.0 + 13.0, at.1);
    match series.mark {
        Mark::Line | Mark::Dashed | Mark::Dotted | Mark::Hair | Mark::Halo | Mark::Lane => {
            line::sample(pen, at, series)
        }
        Mark::Dots | Mark::Rings | Mark::Crosses => dot::one(pen, centre, series),
        Mark::Measured { .. } => measured::marker(pen, centre, series, 1.0),
        Mark::Band => band::sample(pen, at, series),
        Mark::Tiles(strength) => tiles::sample(pen, at, series, strength),
    }
}
