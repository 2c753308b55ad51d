//! Draws a train of steps at one moment, from above and from the side.

use bcf_scenario::number::{quantity, round_up};

use super::pen::{Pen, TICK, Type};
use crate::figure::{Ink, Point};
use crate::train_film::{TrainFilm, displacements};

/// The most steps across the picture, and the least pixels for each. A longer ring is shown in part.
const MOST_STEPS: f64 = 200.0;
const LEAST_PIXELS: f64 = 5.0;

pub fn draw(pen: &mut Pen, film: &TrainFilm, time: f64) {
    let ((width, height), record, frame) = (pen.size, &film.record, film.frame(time));
    let (count, types) = (frame.widths.len(), record.types);
    let shown = (count as f64).min(MOST_STEPS).min((width / LEAST_PIXELS).max(12.0).floor());
    let (pitch, spacing) = (width / shown, record.width / types as f64);
    let (depth, rise) = ((0.12 * height, -0.24 * height), 0.44 * height / shown.max(8.0));
    let back = |(x, y): Point| (x + depth.0, y + depth.1);

    let (offsets, travel) = displacements(&frame);
    // The view climbs with the surface, whose mean is a fixed slope.
    let shift = if film.is_followed { 0.0 } else { (travel / spacing).rem_euclid(count as f64) };
    let margin = offsets.iter().fold(0.0, |most: f64, offset| most.max(offset.abs())) / spacing
        + depth.0 / pitch
        + 2.0;
    let step = |index: i64| {
        let (own, place) = (index.rem_euclid(count as i64) as usize, index as f64 + shift);
        ((place + offsets[own] / spacing) * pitch, 0.33 * height + place * rise, own)
    };
    let steps: Vec<_> = ((-shift - margin) as i64..=(shown - shift + margin) as i64).map(step).collect();

    let profile = steps.iter().flat_map(|&(x, y, _)| [(x, y), (x, y + rise)]);
    let profile: Vec<Point> = profile.map(|(x, y)| (x.clamp(-2.0, width + 2.0), y)).collect();
    pen.fill(&[&profile[..], &[(width + 2.0, height), (-2.0, height)]].concat(), Ink::Muted, 0.14);
    for pair in steps.windows(2).rev().filter(|pair| pair[1].0 + depth.0 > 0.0 && pair[0].0 < width) {
        let (from, (x, y, own)) = (pair[0].0, pair[1]);
        let (terrace, step) = Ink::of_train(own, types);
        pen.fill(
            &[(from, y), (x + 0.5, y), back((x + 0.5, y)), back((from, y))],
            terrace,
            if types == 2 { 0.55 } else { 0.3 },
        );
        // A riser is a pixel wide at least, so that it shows on a long ring.
        let foot = (x + (1.0 - 0.5 * rise).max(0.0), y + rise);
        pen.fill(&[(x, y), foot, back(foot), back((x, y))], step, 1.0);
    }
    pen.line(&profile, Ink::Text, 1.0);

    let bar = round_up(0.07 * shown * spacing);
    let (left, right, y) = (12.0, 12.0 + bar / spacing * pitch, height - 8.0);
    pen.line(&[(left, y - 4.0), (left, y), (right, y), (right, y - 4.0)], Ink::Text, 1.0);
    let notes = [
        Some(quantity(bar, "m", 2)),
        film.is_illustrative.then(|| "illustrative".into()),
        (shown < count as f64).then(|| format!("{shown} of {count} steps")),
        film.is_followed.then(|| "view follows the steps".into()),
    ];
    let mut note = String::new();
    for part in notes.into_iter().flatten() {
        let longer = if note.is_empty() { part } else { format!("{note} · {part}") };
        if right + 8.0 + pen.width(&longer, TICK) < width {
            note = longer;
        }
    }
    pen.text(&note, (right + 8.0, y - 2.0), Type::new(TICK, Ink::Text, 0.0));
    let is_stopped = record.stop.is_some() && time >= 0.999 * record.last().time;
    let is_narrow = frame.widths.iter().any(|&width| width < record.narrow);
    let warnings =
        [(is_stopped, "The run stopped here"), (is_narrow, "Some terraces are too narrow for the model")];
    if let Some((_, warning)) = warnings.into_iter().find(|warning| warning.0) {
        pen.text(warning, (left, y - 18.0), Type::new(TICK, Ink::Text, 0.0));
    }
}
