//! Measured points: markers with error bars, hollow where they are left out.

use crate::draw::frame::Frame;
use crate::draw::geometry::polygon;
use crate::draw::pen::Pen;
use crate::figure::{Ink, MOST_BARS, Mark, Point, Series};

pub fn draw(pen: &mut Pen, frame: &Frame, series: &Series, horizontal: bool) {
    let is_dense = series.points.len() > MOST_BARS;
    for (index, at) in frame.visible(&series.points) {
        if let Some(&sigma) = series.errors.get(index).filter(|_| !is_dense) {
            let reach = if horizontal { (sigma, 0.0) } else { (0.0, sigma) };
            error_bar(pen, frame, series.points[index], reach, series.ink);
        }
        marker(pen, at, series, if is_dense { 0.4 } else { 1.0 });
    }
}

/// A square, but wafers that share a plot each have a shape, so that colour is not the only cue.
pub fn marker(pen: &mut Pen, (x, y): Point, series: &Series, scale: f64) {
    let shape = |pen: &mut Pen, half: f64, ink| match series.ink {
        Ink::Kind(index) if index % 5 > 0 => {
            let (corners, turn, size) =
                [(16, 0.0, 1.2), (3, 0.0, 1.65), (4, 0.0, 1.45), (3, 0.5, 1.65)][index % 5 - 1];
            pen.fill(&polygon((x, y), size * half, corners, turn), ink, 1.0);
        }
        _ => pen.rectangle((x - half, y - half), (x + half, y + half), ink, 1.0),
    };
    if matches!(series.mark, Mark::Measured { hollow: true, .. }) {
        shape(pen, 3.6 * scale, series.ink);
        shape(pen, 2.5 * scale, Ink::Paper);
    } else {
        shape(pen, 2.5 * scale, series.ink);
    }
}

fn error_bar(pen: &mut Pen, frame: &Frame, (x, y): Point, (dx, dy): Point, ink: Ink) {
    let ends = [-1.0, 1.0].map(|sign| frame.clamp(frame.place((x + sign * dx, y + sign * dy))));
    pen.line(&ends, ink, 1.0);
    let cap = if dx > 0.0 { (0.0, 4.0) } else { (4.0, 0.0) };
    for (x, y) in ends {
        pen.line(&[(x - cap.0, y - cap.1), (x + cap.0, y + cap.1)], ink, 1.0);
    }
}
