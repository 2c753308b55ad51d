//! The pieces of a region of a map.

use super::SAMPLE;
use crate::draw::frame::Frame;
use crate::draw::geometry::clip_outline;
use crate::draw::pen::Pen;
use crate::figure::{Point, Series};

pub fn draw(pen: &mut Pen, frame: &Frame, series: &Series, strength: f64) {
    // Each reaches a little past its sides, or the paper would show in the seams.
    const OVERLAP: [f64; 4] = [-0.5, -0.5, 0.5, 0.5];
    for tile in series.points.chunks_exact(4) {
        let corner = |index: usize| {
            let (x, y) = frame.place(tile[index]);
            (x + OVERLAP[index], y)
        };
        let outline = clip_outline(&[0, 1, 2, 3].map(corner), frame.top_left, frame.bottom_right);
        if !outline.is_empty() {
            pen.fill(&outline, series.ink, strength);
        }
    }
}

pub fn sample(pen: &mut Pen, (x, y): Point, series: &Series, strength: f64) {
    pen.rectangle((x + 5.0, y - 5.0), (x + SAMPLE, y + 5.0), series.ink, strength);
}
