//! Measured points: squares with error bars.

use crate::draw::frame::Frame;
use crate::draw::pen::Pen;
use crate::figure::{Ink, Point, Series};

pub fn draw(pen: &mut Pen, frame: &Frame, series: &Series, horizontal: bool) {
    // Error bars on a dense trace would be one smear.
    let is_dense = series.points.len() > 80;
    for (index, at) in frame.visible(&series.points) {
        if let Some(&sigma) = series.errors.get(index).filter(|_| !is_dense) {
            let reach = if horizontal { (sigma, 0.0) } else { (0.0, sigma) };
            error_bar(pen, frame, series.points[index], reach, series.ink);
        }
        square(pen, at, series.ink, if is_dense { 0.4 } else { 1.0 });
    }
}

pub fn square(pen: &mut Pen, (x, y): Point, ink: Ink, scale: f64) {
    let half = 2.5 * scale;
    pen.rectangle((x - half, y - half), (x + half, y + half), ink, 1.0);
}

fn error_bar(pen: &mut Pen, frame: &Frame, (x, y): Point, (dx, dy): Point, ink: Ink) {
    let ends = [-1.0, 1.0].map(|sign| frame.clamp(frame.place((x + sign * dx, y + sign * dy))));
    pen.line(&ends, ink, 1.0);
    let cap = if dx > 0.0 { (0.0, 4.0) } else { (4.0, 0.0) };
    for (x, y) in ends {
        pen.line(&[(x - cap.0, y - cap.1), (x + cap.0, y + cap.1)], ink, 1.0);
    }
}
