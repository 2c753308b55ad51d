//! Lines: solid, dashed, dotted, thin or wide.

use super::SAMPLE;
use crate::draw::frame::Frame;
use crate::draw::geometry::{clip, dashes, polygon};
use crate::draw::pen::Pen;
use crate::figure::{Ink, Mark, Point, Series};

pub fn draw(pen: &mut Pen, frame: &Frame, series: &Series) {
    let placed: Vec<Point> = series.points.iter().map(|&point| frame.place(point)).collect();
    let lead = if let Ink::Rival(index) = series.ink { 20.0 + 17.0 * index as f64 } else { 0.0 };
    let (low, high) = (frame.top_left, frame.bottom_right);
    for piece in clip(&placed, (low.0 - 0.5, low.1 - 0.5), (high.0 + 0.5, high.1 + 0.5)) {
        stroke(pen, &piece, series, lead);
    }
}

pub fn sample(pen: &mut Pen, (x, y): Point, series: &Series) {
    stroke(pen, &[(x, y), (x + SAMPLE, y)], series, 0.5 * SAMPLE);
}

/// An overlay's line carries its marker, the first after `lead` pixels, so that colour is not the only cue.
fn stroke(pen: &mut Pen, points: &[Point], series: &Series, lead: f64) {
    let width = if matches!(series.ink, Ink::Main | Ink::Alpha | Ink::Beta) { 2.0 } else { 1.5 };
    match series.mark {
        Mark::Dashed => pen.dashed(points, series.ink, width, [7.0, 5.0]),
        Mark::Dotted => pen.dashed(points, series.ink, width, [2.0, 4.0]),
        Mark::Hair => pen.line(points, series.ink, 1.0),
        Mark::Halo => pen.glow(points, series.ink, 9.0, 0.35),
        _ => pen.line(points, series.ink, width),
    }
    if let Ink::Rival(index) = series.ink {
        dashes(points, 1.0, 75.0, lead).iter().for_each(|dash| marker(pen, dash[0], index));
    }
}

/// A triangle, a diamond, an upturned triangle or a hexagon; the second four are hollow.
fn marker(pen: &mut Pen, centre: Point, index: usize) {
    let (corners, turn) = [(3, 0.0), (4, 0.0), (3, 0.5), (6, 0.0)][index % 4];
    let outline = |radius| polygon(centre, radius, corners, turn);
    pen.fill(&outline(4.6), Ink::Rival(index), 1.0);
    if index >= 4 {
        pen.fill(&outline(2.2), Ink::Paper, 1.0);
    }
}
