//! The grid, the ticks and the titles of a chart.

use super::frame::Frame;
use super::pen::{LABEL, Pen, TICK, Type};
use crate::figure::Ink;

pub fn draw(pen: &mut Pen, frame: &Frame) {
    let ((left, top), (right, bottom)) = (frame.top_left, frame.bottom_right);
    for (value, label) in &frame.y.ticks {
        let y = (bottom - frame.y.share(*value) * (bottom - top)).round() + 0.5;
        pen.line(&[(left, y), (right, y)], if *value == 0.0 { Ink::Muted } else { Ink::Grid }, 1.0);
        pen.text(label, (left - 6.0, y), Type::new(TICK, Ink::Muted, 1.0));
    }
    // The axis and its ticks are one path.
    let base = bottom.round() + 0.5;
    let mut comb = vec![(left, base)];
    for (value, label) in &frame.x.ticks {
        let x = (left + frame.x.share(*value) * (right - left)).round() + 0.5;
        if *value == 0.0 && x > left + 1.0 {
            pen.line(&[(x, top), (x, bottom)], Ink::Grid, 1.0);
        }
        comb.extend([(x, base), (x, base + 3.5), (x, base)]);
        let x = x.min(pen.size.0 - 0.5 * pen.width(label, TICK) - 1.0);
        pen.text(label, (x, bottom + 13.0), Type::new(TICK, Ink::Muted, 0.5));
    }
    comb.push((right, base));
    pen.line(&comb, Ink::Muted, 1.0);
    // Where the words do not fit, the symbol after the comma does.
    let fitted = |title: &'_ str, room: f64| {
        if pen.width(title, LABEL) > room {
            title.split_once(", ").map_or(title, |parts| parts.1)
        } else {
            title
        }
        .to_owned()
    };
    let titles = (fitted(&frame.x.title, right - left), fitted(&frame.y.title, bottom - top + 20.0));
    pen.text(&titles.0, (0.5 * (left + right), bottom + 29.0), Type::new(LABEL, Ink::Text, 0.5));
    let upright = Type { upright: true, ..Type::new(LABEL, Ink::Text, 0.5) };
    pen.text(&titles.1, (10.0, 0.5 * (top + bottom)), upright);
}
