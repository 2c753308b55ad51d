//! A range of x, tinted under the grid and labelled above the chart.

use crate::draw::frame::Frame;
use crate::draw::pen::{Pen, TICK, Type};
use crate::figure::{Ink, Zone};

fn edges(frame: &Frame, zone: &Zone) -> [f64; 2] {
    let (left, right) = (frame.top_left.0, frame.bottom_right.0);
    [zone.range.0, zone.range.1].map(|x| (left + frame.x.share(x) * (right - left)).clamp(left, right))
}

pub fn tint(pen: &mut Pen, frame: &Frame, zone: &Zone) {
    let [from, to] = edges(frame, zone);
    pen.rectangle((from, frame.top_left.1), (to, frame.bottom_right.1), zone.ink, 0.11);
}

/// A zone of no width is a line, whose label keeps to the right of `taken`.
pub fn label(pen: &mut Pen, frame: &Frame, zone: &Zone, taken: &mut f64) {
    let ([from, to], top) = (edges(frame, zone), frame.top_left.1);
    if zone.range.0 == zone.range.1 {
        if !(-1e-9..=1.0 + 1e-9).contains(&frame.x.share(zone.range.0)) {
            return;
        }
        pen.line(&[(from, top), (from, frame.bottom_right.1)], zone.ink, 2.0);
        let half = 0.5 * pen.width(&zone.label, TICK) + 0.5;
        *taken = from.max(*taken + half) + half;
        pen.text(&zone.label, (*taken - half, top - 8.0), Type::new(TICK, zone.ink, 0.5));
    } else if pen.width(&zone.label, TICK) + 10.0 < to - from.max(2.0 * *taken - from - 10.0) {
        pen.text(&zone.label, (0.5 * (from + to), top - 8.0), Type::new(TICK, Ink::Muted, 0.5));
    }
}
