//! Draws the crystal at one moment: terraces from above, and the stack of layers from the side.

use bcf_scenario::number::quantity;

use super::pen::{Pen, Type};
use crate::figure::{Ink, Point};
use crate::film::Film;

/// The shift from the front edge of the crystal to its back edge, for each pixel of height.
const SLANT: f64 = 0.55;

pub fn draw(pen: &mut Pen, film: &Film, time: f64) {
    let (width, height) = pen.size;
    let pose = film.pose(time);
    let period = width / (width / 260.0).clamp(1.6, 4.0);
    let depth = (SLANT * 0.33 * height, -0.33 * height);
    let rise = (0.38 * height * period / (2.0 * (width + depth.0))).min(0.1 * height);
    // The view climbs with the surface, whose mean is a fixed slope.
    let slope = 2.0 * rise / period;
    let mean = |x: f64| 0.33 * height + 13.0 + 0.5 * rise + slope * (x + depth.0);
    let back = |(x, y): Point| (x + depth.0, y + depth.1);

    // Each pair: its α terrace ends in an A step, then its β terrace in a B step.
    let middle = (if film.is_followed { 0.25 } else { 0.5 * pose.grown }).rem_euclid(1.0);
    let pairs = -3..(width / period) as i32 + 3;
    let steps: Vec<(f64, f64, bool)> = pairs
        .flat_map(|pair| {
            let centre = (f64::from(pair) + middle) * period;
            let half = 0.5 * pose.fraction * period;
            [(centre + half, mean(centre), true), (centre + period - half, mean(centre) + rise, false)]
        })
        .collect();
    let inks = |is_a: bool| if is_a { (Ink::Alpha, Ink::StepA) } else { (Ink::Beta, Ink::StepB) };

    // A layer ends in its step, and runs on under all those above it.
    for &(x, y, is_a) in &steps {
        pen.rectangle((-1.0, y), (x.max(-1.0), y + rise + 0.5), inks(is_a).0, 0.2);
    }
    for pair in steps.windows(2).rev() {
        let (from, (x, y, is_a)) = (pair[0].0, pair[1]);
        let (terrace, step) = inks(is_a);
        pen.fill(&[(from, y), (x, y), back((x, y)), back((from, y))], terrace, 0.55);
        pen.fill(&[(x, y), (x, y + rise), back((x, y + rise)), back((x, y))], step, 1.0);
        pen.line(&[(from, y), (x, y), (x, y + rise)], Ink::Muted, 1.0);
    }

    let fastest = film.fastest.max(f64::MIN_POSITIVE);
    let mut taken = f64::NEG_INFINITY;
    for pair in steps.windows(2) {
        let (from, (x, y, is_a)) = (pair[0].0, pair[1]);
        if x - from > 16.0 {
            let centre = (0.5 * (from + x + depth.0), y + 0.5 * depth.1);
            pen.text(if is_a { "α" } else { "β" }, centre, Type::new(16.0, Ink::Text, 0.5));
        }
        let (ink, top) = (inks(is_a).1, back((x, y)));
        // Where two steps have paired, the second label moves aside.
        taken = top.0.max(taken + 12.0);
        pen.text(if is_a { "A" } else { "B" }, (taken, (top.1 - 9.0).max(6.0)), Type::new(13.0, ink, 0.5));
        let length = (0.16 * period * pose.velocities[usize::from(!is_a)] / fastest)
            .clamp(-0.25 * period, 0.25 * period);
        let share = if is_a { 0.72 } else { 0.24 };
        arrow(
            pen,
            (x + share * depth.0, y + share * depth.1 + if length > 0.0 { rise } else { 0.0 }),
            length,
            ink,
        );
    }

    let (left, y) = (12.0, height - 12.0);
    pen.line(&[(left, y - 4.0), (left, y), (left + period, y), (left + period, y - 4.0)], Ink::Text, 1.0);
    let note = if film.is_followed { " · view follows the steps" } else { "" };
    pen.text(
        &format!("w = {}{note}", quantity(film.width, "m", 3)),
        (left + 8.0, y - 10.0),
        Type::new(11.5, Ink::Text, 0.0),
    );
}

fn arrow(pen: &mut Pen, (x, y): Point, length: f64, ink: Ink) {
    if length.abs() >= 3.0 {
        let head = length.clamp(-7.0, 7.0);
        pen.line(&[(x, y), (x + length - head, y)], ink, 2.0);
        pen.fill(&[(x + length, y), (x + length - head, y - 4.0), (x + length - head, y + 4.0)], ink, 1.0);
    }
}
