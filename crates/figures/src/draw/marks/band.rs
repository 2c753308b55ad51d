//! A filled outline that lets what is under it show.

use super::SAMPLE;
use crate::draw::frame::Frame;
use crate::draw::geometry::clip_outline;
use crate::draw::pen::Pen;
use crate::figure::{Point, Series};

const OPACITY: f64 = 0.2;

pub fn draw(pen: &mut Pen, frame: &Frame, series: &Series) {
    let placed: Vec<Point> = series.points.iter().map(|&point| frame.place(point)).collect();
    pen.wash(&clip_outline(&placed, frame.top_left, frame.bottom_right), series.ink, OPACITY);
}

pub fn sample(pen: &mut Pen, (x, y): Point, series: &Series) {
    pen.rectangle((x, y - 5.0), (x + SAMPLE, y + 5.0), series.ink, OPACITY);
}
