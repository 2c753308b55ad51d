//! Dots, rings and crosses.

use crate::draw::frame::Frame;
use crate::draw::pen::Pen;
use crate::figure::{Ink, Mark, Point, Series};

pub fn draw(pen: &mut Pen, frame: &Frame, series: &Series) {
    frame.visible(&series.points).for_each(|(_, at)| one(pen, at, series));
}

pub fn one(pen: &mut Pen, at: Point, series: &Series) {
    if series.mark == Mark::Crosses {
        for rise in [-4.0, 4.0] {
            pen.line(&[(at.0 - 4.0, at.1 - rise), (at.0 + 4.0, at.1 + rise)], series.ink, 1.2);
        }
        return;
    }
    pen.dot(at, 4.5, series.ink);
    if series.mark == Mark::Rings {
        pen.dot(at, 3.0, Ink::Paper);
    }
}
