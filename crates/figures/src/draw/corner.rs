//! Draws a [`Corner`].

use super::pen::{Pen, TICK, Type};
use super::scale::Scale;
use crate::corner::Corner;
use crate::figure::{Ink, Point};

/// The pixels left of the panels, below them, and between them.
const LEFT: f64 = 74.0;
const BELOW: f64 = 54.0;
const GAP: f64 = 7.0;

/// A title as its symbol and, on a second line, its unit.
fn title(pen: &mut Pen, scale: &Scale, at: Point, upright: bool) {
    let (symbol, unit) = scale
        .title
        .split_once(" (")
        .map_or((scale.title.as_str(), ""), |(symbol, unit)| (symbol, unit.trim_end_matches(')')));
    let second = if upright { (at.0 + 16.0, at.1) } else { (at.0, at.1 + 16.0) };
    pen.text(symbol, at, Type { upright, ..Type::new(TICK + 1.0, Ink::Text, 0.5) });
    pen.text(unit, second, Type { upright, ..Type::new(TICK - 1.0, Ink::Muted, 0.5) });
}

pub fn draw(pen: &mut Pen, corner: &Corner) {
    let count = corner.columns.len() as f64;
    let side = (((pen.size.0 - LEFT - 8.0).min(pen.size.1 - BELOW)) / count - GAP).max(8.0);
    let scales: Vec<_> = corner.columns.iter().map(|column| Scale::new(&column.axis, side / 22.0)).collect();
    let tick = Type::new(TICK - 1.0, Ink::Muted, 0.5);
    for (row, (up, vertical)) in corner.columns.iter().zip(&scales).enumerate() {
        let base = (side + GAP) * (row + 1) as f64;
        for (place, (across, horizontal)) in corner.columns.iter().zip(&scales).enumerate().take(row + 1) {
            let start = LEFT + (side + GAP) * place as f64;
            let at = |(x, y): Point| (start + x * side, base - y * side);
            if place == row {
                let outline: Vec<_> = up.histogram().into_iter().map(at).collect();
                pen.fill(&outline, if up.interval.is_some() { Ink::Main } else { Ink::Muted }, 0.4);
                for share in
                    up.interval.iter().flat_map(|ends| [ends.0, ends.1]).map(|end| vertical.share(end))
                {
                    pen.dashed(&[at((share, 0.0)), at((share, 1.0))], Ink::Text, 1.0, [3.0, 3.0]);
                }
            } else {
                for (rectangles, strength) in across.regions(up).iter().zip([0.28, 0.8]) {
                    // One path for a region, joined along the panel's edge, so that it has no seams.
                    let around = |&[from, to]: &[Point; 2]| {
                        [(0.0, from.1), from, (to.0, from.1), to, (from.0, to.1), from, (0.0, from.1)]
                    };
                    pen.fill(
                        &rectangles.iter().flat_map(around).map(at).collect::<Vec<_>>(),
                        Ink::Main,
                        strength,
                    );
                }
            }
            pen.line(&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)].map(at), Ink::Grid, 1.0);
            // A label at an end would run into that of the next panel.
            let inner = |scale: &'_ Scale| -> Vec<(f64, String)> {
                scale
                    .ticks
                    .iter()
                    .map(|(value, label)| (scale.share(*value), label.clone()))
                    .filter(|tick| (0.06..0.94).contains(&tick.0))
                    .collect()
            };
            let mut taken = f64::NEG_INFINITY;
            for (share, label) in inner(horizontal) {
                let (x, y) = at((share, 0.0));
                pen.line(&[(x, y), (x, y + 3.0)], Ink::Muted, 1.0);
                let half = 0.5 * pen.width(&label, tick.size);
                if row + 1 == scales.len() && x - half > taken + 4.0 {
                    taken = x + half;
                    pen.text(&label, (x, y + 13.0), tick);
                }
            }
            for (share, label) in inner(vertical).into_iter().filter(|_| place == 0 && row > 0) {
                let (x, y) = at((0.0, share));
                pen.line(&[(x, y), (x - 3.0, y)], Ink::Muted, 1.0);
                pen.text(&label, (x - 5.0, y), Type { align: 1.0, ..tick });
            }
        }
        title(
            pen,
            vertical,
            (LEFT + (side + GAP) * row as f64 + 0.5 * side, (side + GAP) * count + 29.0),
            false,
        );
        if row > 0 {
            title(pen, vertical, (10.0, base - 0.5 * side), true);
        }
    }
}
