//! The legend, above a chart.

use super::marks;
use super::pen::{Pen, TICK, Type};
use crate::figure::{Figure, Ink};

const LEGEND_ROW: f64 = 17.0;
/// The room for a sample of a mark.
const SWATCH: f64 = 24.0;

/// Returns its height.
pub fn draw(pen: &mut Pen, figure: &Figure) -> f64 {
    let mut listed: Vec<&str> = Vec::new();
    let (mut x, mut y) = (4.0, 9.0);
    for series in figure.series.iter().filter(|series| series.in_legend && !series.points.is_empty()) {
        if listed.contains(&series.name.as_str()) {
            continue;
        }
        let width = SWATCH + pen.width(&series.name, TICK);
        if x + width > pen.size.0 && !listed.is_empty() {
            (x, y) = (4.0, y + LEGEND_ROW);
        }
        listed.push(&series.name);
        marks::sample(pen, (x, y), series);
        pen.text(&series.name, (x + SWATCH, y), Type::new(TICK, Ink::Text, 0.0));
        x += width + 12.0;
    }
    if listed.is_empty() { 0.0 } else { y + 9.0 }
}
