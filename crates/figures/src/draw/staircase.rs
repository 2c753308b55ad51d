//! Draws the crystal at one moment: terraces and adatoms from above, and the stack of layers from the side.

use bcf_scenario::number::{pretty, quantity};

use super::pen::{LABEL, Pen, TICK, Type};
use crate::adatoms::{Dot, Exchange};
use crate::figure::{Ink, Point};
use crate::film::{Film, Pose};

/// The shift from the front edge of the crystal to its back edge, for each pixel of height.
const SLANT: f64 = 0.55;
/// The height of a line of text above the crystal, and of another under it.
const LINE: f64 = 17.0;
/// The area of terrace, in square pixels, for each dot.
const AREA_PER_DOT: f64 = 250.0;

/// The top of a step at the front of the crystal.
#[derive(Clone, Copy)]
struct Edge {
    x: f64,
    y: f64,
    is_a: bool,
}

fn inks(is_a: bool) -> (Ink, Ink) {
    Ink::of_train(usize::from(!is_a), 2)
}

pub fn draw(pen: &mut Pen, film: &Film, time: f64) {
    let (width, height) = pen.size;
    let (pose, room) = (film.pose(time), (height - 2.0 * LINE - 14.0).max(20.0));
    let period = width / (width / 380.0).clamp(1.3, 4.0);
    let depth = (SLANT * (0.55 * room).min(0.3 * period), -0.55 * room);
    let rise = (0.36 * room * period / (2.0 * (width + depth.0))).min(0.1 * room);
    // The view climbs with the surface, whose mean is a fixed slope.
    let slope = 2.0 * rise / period;
    let mean = |x: f64| LINE + 14.0 - depth.1 + 0.5 * rise + slope * (x + depth.0);
    let back = |(x, y): Point| (x + depth.0, y + depth.1);

    // Each pair: its α terrace ends in an A step, then its β terrace in a B step.
    let (passed, middle) = ((pose.travel + 0.4).floor(), (pose.travel + 0.4).rem_euclid(1.0));
    let pairs = -3..(width / period) as i32 + 3;
    let steps: Vec<Edge> = pairs
        .clone()
        .flat_map(|pair| {
            let centre = (f64::from(pair) + middle) * period;
            let half = 0.5 * pose.fraction * period;
            [
                Edge { x: centre + half, y: mean(centre), is_a: true },
                Edge { x: centre + period - half, y: mean(centre) + rise, is_a: false },
            ]
        })
        .collect();

    // A layer ends in its step, and runs on under all those above it.
    for &Edge { x, y, is_a } in &steps {
        pen.rectangle((-1.0, y), (x.max(-1.0), y + rise + 0.5), inks(is_a).0, 0.2);
    }
    for pair in steps.windows(2).rev() {
        let (from, Edge { x, y, is_a }) = (pair[0].x, pair[1]);
        let (terrace, step) = inks(is_a);
        pen.fill(&[(from, y), (x, y), back((x, y)), back((from, y))], terrace, 0.45);
        pen.fill(&[(x, y), (x, y + rise), back((x, y + rise)), back((x, y))], step, 1.0);
        pen.line(&[(from, y), (x, y), (x, y + rise)], Ink::Muted, 1.0);
    }

    if let Some(profile) = film.adatoms(&pose) {
        let count = (period * -depth.1 / AREA_PER_DOT).min(150.0) as u64;
        // A dot can drift into the next pair, and the back edge is shifted to the right.
        let is_near = |pair: i32| {
            (-depth.0 - 2.0 * period..width + period).contains(&((f64::from(pair) + middle - 0.5) * period))
        };
        for (pair, first) in pairs.zip((0..).step_by(2)).skip(1).filter(|entry| is_near(entry.0)) {
            for dot in
                profile.dots(&film.extent, i64::from(pair).wrapping_sub(passed as i64), count, pose.clock)
            {
                let ends = usize::try_from(first + dot.terrace - 1)
                    .ok()
                    .and_then(|index| steps.get(index..index + 2));
                let Some(&[Edge { x: from, .. }, Edge { x: to, y, is_a }]) = ends else { continue };
                let along = 0.06 + 0.88 * dot.depth;
                let at = (from + dot.share * (to - from) + along * depth.0, y + along * depth.1);
                if (-5.0..width + 5.0).contains(&at.0) {
                    let tail = (0.22 * period * dot.speed)
                        .clamp((dot.share - 1.0) * (to - from).max(0.0), dot.share * (to - from).max(0.0));
                    adatom(pen, at, &dot, tail, inks(is_a == (dot.share > 0.5)).1);
                }
            }
        }
    }

    // The two arrows are to one scale, which gives way by half, so that slow steps still have them.
    let fastest =
        (film.fastest * pose.velocities[0].abs().max(pose.velocities[1].abs())).sqrt().max(f64::MIN_POSITIVE);
    let mut taken = f64::NEG_INFINITY;
    for pair in steps.windows(2) {
        let (from, Edge { x, y, is_a }) = (pair[0].x, pair[1]);
        let (ink, top) = (inks(is_a).1, back((x, y)));
        let length =
            (0.1 * period * pose.velocities[usize::from(!is_a)] / fastest).clamp(-0.2 * period, 0.2 * period);
        if x - from > 18.0 {
            let place = (0.5 * (from + x), (y + 9.0).min(height - LINE - 6.0));
            pen.text(if is_a { "α" } else { "β" }, place, Type::new(14.0, Ink::Text, 0.5));
        }
        // Where two steps have paired, the second label moves aside.
        taken = top.0.max(taken + 12.0);
        pen.text(
            if is_a { "A" } else { "B" },
            (taken, (top.1 - 8.0).max(LINE + 7.0)),
            Type::new(13.0, ink, 0.5),
        );
        let share = if is_a { 0.8 } else { 0.25 };
        arrow(
            pen,
            (x + share * depth.0, y + share * depth.1 + if length > 0.0 { rise } else { 0.0 }),
            length,
            ink,
        );
    }
    notes(pen, film, &pose, period);
}

/// `tail` is in pixels, and `step` is the colour of the nearer step.
fn adatom(pen: &mut Pen, (x, y): Point, dot: &Dot, tail: f64, step: Ink) {
    let radius = 2.2 * dot.size;
    match dot.exchange {
        Some(Exchange::Step) => pen.dot((x, y), 1.9 * radius, step),
        Some(Exchange::Vapour) => pen.dot((x, y - 14.0 * (1.0 - dot.size)), radius, Ink::Text),
        None => {
            if tail.abs() > 3.0 {
                pen.wash(
                    &[(x, y - radius), (x, y + radius), (x - tail.clamp(-26.0, 26.0), y)],
                    Ink::Text,
                    0.4,
                );
            }
            pen.dot((x, y), radius, Ink::Text);
        }
    }
}

/// The first of these that fits between `left` and the right edge.
fn fitted(pen: &mut Pen, texts: &[String], (left, y): Point, style: Type) {
    if let Some(text) = texts.iter().find(|text| left + pen.width(text, style.size) < pen.size.0 - 3.0) {
        pen.text(text, (left + style.align * (pen.size.0 - 3.0 - left), y), style);
    }
}

/// What the steps do, above the crystal, and its scale and its key under it.
fn notes(pen: &mut Pen, film: &Film, pose: &Pose, period: f64) {
    let (width, height) = pen.size;
    let (rate, race) = (format!("G = {}", film.units.rate(pose.growth_rate)), pose.race());
    let [a, b] = pose.velocities.map(|speed| pretty(1e9 * speed, 3));
    let texts = [
        format!("{rate} · {race}: v_{{A}} = {a}, v_{{B}} = {b} nm/s"),
        format!("{rate} · {race}"),
        race.into(),
    ];
    fitted(pen, &texts, (3.0, 8.0), Type::new(LABEL, Ink::Text, 0.0));

    let (left, y) = (4.0, height - 2.0);
    pen.rectangle((-1.0, height - LINE), (width + 1.0, height + 1.0), Ink::Paper, 1.0);
    pen.line(&[(left, y - 5.0), (left, y), (left + period, y), (left + period, y - 5.0)], Ink::Muted, 1.0);
    let scale = format!("w = {}", quantity(film.width, "m", 3));
    let followed = if pose.is_followed { " · view follows the steps" } else { "" };
    let style = Type::new(TICK, Ink::Muted, 0.0);
    let text = Some(format!("{scale}{followed}")).filter(|text| pen.width(text, TICK) + 12.0 < period);
    pen.text(&text.unwrap_or(scale), (left + 6.0, y - 7.5), style);
    let keys = [
        "dots: adatoms, more where ρ is higher, moving with their net flux",
        "dots: adatoms and their net flux",
        "dots: adatoms",
        "• adatom",
    ];
    fitted(pen, &keys.map(String::from), (left + period + 6.0, y - 7.5), Type { align: 1.0, ..style });
}

fn arrow(pen: &mut Pen, (x, y): Point, length: f64, ink: Ink) {
    if length.abs() >= 3.0 {
        let head = length.clamp(-7.0, 7.0);
        pen.line(&[(x, y), (x + length - head, y)], ink, 3.0);
        pen.fill(&[(x + length, y), (x + length - head, y - 5.0), (x + length - head, y + 5.0)], ink, 1.0);
    }
}
