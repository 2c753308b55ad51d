//! Draws a [`Figure`].

use super::geometry::{clip, clip_outline, dashes};
use super::pen::{self, Pen, Type};
use super::scale::Scale;
use crate::figure::{Figure, Ink, Mark, Point, Series};

const TICK: f64 = 11.5;
const LABEL: f64 = 12.5;
const LEGEND_ROW: f64 = 17.0;
const SWATCH: f64 = 24.0;

/// Where the data of a drawn figure lie, in CSS pixels.
#[derive(Clone, Debug)]
pub struct Frame {
    x: Scale,
    y: Scale,
    pub top_left: Point,
    pub bottom_right: Point,
}

impl Frame {
    pub fn place(&self, (x, y): Point) -> Point {
        let ((left, top), (right, bottom)) = (self.top_left, self.bottom_right);
        (left + self.x.share(x) * (right - left), bottom - self.y.share(y) * (bottom - top))
    }

    pub fn x_at(&self, pixel: f64) -> f64 {
        self.x.value((pixel - self.top_left.0) / (self.bottom_right.0 - self.top_left.0))
    }

    pub fn holds(&self, (x, y): Point) -> bool {
        (self.top_left.0 - 0.5..=self.bottom_right.0 + 0.5).contains(&x)
            && (self.top_left.1 - 0.5..=self.bottom_right.1 + 0.5).contains(&y)
    }

    fn clamp(&self, (x, y): Point) -> Point {
        (x.clamp(self.top_left.0, self.bottom_right.0), y.clamp(self.top_left.1, self.bottom_right.1))
    }
}

pub fn draw(pen: &mut Pen, figure: &Figure) -> Frame {
    let (width, height) = pen.size;
    // The legend and the labels of zones stand above the plot, where they cover no data.
    let top = legend(pen, figure) + if figure.zones.is_empty() { 9.0 } else { 17.0 };
    let bottom = (height - 39.0).max(top + 10.0);
    let y = Scale::new(&figure.y, (bottom - top) / 25.0);
    let left = (y.ticks.iter().map(|tick| pen::width(&tick.1, TICK)).fold(18.0, f64::max) + 29.0).round();
    let right = (width - 16.0).max(left + 10.0);
    let frame = Frame {
        x: Scale::new(&figure.x, (right - left) / 52.0),
        y,
        top_left: (left, top),
        bottom_right: (right, bottom),
    };

    let zone_edges = |range: (f64, f64)| {
        [range.0, range.1].map(|x| (left + frame.x.share(x) * (right - left)).clamp(left, right))
    };
    for zone in &figure.zones {
        let [from, to] = zone_edges(zone.range);
        pen.rectangle((from, top), (to, bottom), zone.ink, 0.11);
    }
    axes(pen, &frame);
    for zone in &figure.zones {
        let [from, to] = zone_edges(zone.range);
        if zone.range.0 == zone.range.1 {
            pen.line(&[(from, top), (from, bottom)], zone.ink, 2.0);
            pen.text(&zone.label, (from, top - 8.0), Type::new(TICK, zone.ink, 0.5));
        } else if pen::width(&zone.label, TICK) + 10.0 < to - from {
            pen.text(&zone.label, (0.5 * (from + to), top - 8.0), Type::new(TICK, Ink::Muted, 0.5));
        }
    }
    figure.series.iter().for_each(|series| plot(pen, &frame, series));
    frame
}

fn axes(pen: &mut Pen, frame: &Frame) {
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
        let x = x.min(pen.size.0 - 0.5 * pen::width(label, TICK) - 1.0);
        pen.text(label, (x, bottom + 13.0), Type::new(TICK, Ink::Muted, 0.5));
    }
    comb.push((right, base));
    pen.line(&comb, Ink::Muted, 1.0);
    // Where the words do not fit, the symbol after the comma does.
    let fitted = |title: &'_ str, room: f64| {
        if pen::width(title, LABEL) > room {
            title.split_once(", ").map_or(title, |parts| parts.1)
        } else {
            title
        }
        .to_owned()
    };
    pen.text(
        &fitted(&frame.x.title, right - left),
        (0.5 * (left + right), bottom + 29.0),
        Type::new(LABEL, Ink::Text, 0.5),
    );
    let upright = Type { upright: true, ..Type::new(LABEL, Ink::Text, 0.5) };
    pen.text(&fitted(&frame.y.title, bottom - top + 20.0), (10.0, 0.5 * (top + bottom)), upright);
}

/// Returns its height.
fn legend(pen: &mut Pen, figure: &Figure) -> f64 {
    let mut listed: Vec<&str> = Vec::new();
    let (mut x, mut y) = (4.0, 9.0);
    for series in figure.series.iter().filter(|series| series.in_legend && !series.points.is_empty()) {
        if listed.contains(&series.name.as_str()) {
            continue;
        }
        let width = SWATCH + pen::width(&series.name, TICK);
        if x + width > pen.size.0 && !listed.is_empty() {
            (x, y) = (4.0, y + LEGEND_ROW);
        }
        listed.push(&series.name);
        match series.mark {
            Mark::Line | Mark::Dashed | Mark::Dotted => stroke(pen, &[(x, y), (x + 19.0, y)], series, 9.5),
            Mark::Band => pen.rectangle((x, y - 5.0), (x + 19.0, y + 5.0), series.ink, 0.2),
            _ => point(pen, (x + 13.0, y), series, 1.0),
        }
        pen.text(&series.name, (x + SWATCH, y), Type::new(TICK, Ink::Text, 0.0));
        x += width + 12.0;
    }
    if listed.is_empty() { 0.0 } else { y + 9.0 }
}

/// An overlay's line carries its marker, the first after `lead` pixels, so that colour is not the only cue.
fn stroke(pen: &mut Pen, points: &[Point], series: &Series, lead: f64) {
    let width = if matches!(series.ink, Ink::Main | Ink::Alpha | Ink::Beta) { 2.0 } else { 1.5 };
    match series.mark {
        Mark::Dashed => pen.dashed(points, series.ink, width, [7.0, 5.0]),
        Mark::Dotted => pen.dashed(points, series.ink, width, [2.0, 4.0]),
        _ => pen.line(points, series.ink, width),
    }
    if let Ink::Rival(index) = series.ink {
        dashes(points, 1.0, 75.0, lead).iter().for_each(|dash| marker(pen, dash[0], index));
    }
}

/// A triangle, a diamond, an upturned triangle or a hexagon; the second four are hollow.
fn marker(pen: &mut Pen, (x, y): Point, index: usize) {
    let (corners, turn) = [(3, 0.0), (4, 0.0), (3, 0.5), (6, 0.0)][index % 4];
    let outline = |radius: f64| -> Vec<Point> {
        let angles = (0..corners)
            .map(|corner| std::f64::consts::TAU * (f64::from(corner) / f64::from(corners) + turn));
        angles.map(|angle| (x + radius * angle.sin(), y - radius * angle.cos())).collect()
    };
    pen.fill(&outline(4.6), Ink::Rival(index), 1.0);
    if index >= 4 {
        pen.fill(&outline(2.2), Ink::Paper, 1.0);
    }
}

fn point(pen: &mut Pen, (x, y): Point, series: &Series, scale: f64) {
    if let Mark::Measured { .. } = series.mark {
        let half = 2.5 * scale;
        return pen.rectangle((x - half, y - half), (x + half, y + half), series.ink, 1.0);
    }
    pen.dot((x, y), 4.5, series.ink);
    if series.mark == Mark::Rings {
        pen.dot((x, y), 3.0, Ink::Paper);
    }
}

fn plot(pen: &mut Pen, frame: &Frame, series: &Series) {
    let placed: Vec<Point> = series.points.iter().map(|&point| frame.place(point)).collect();
    match series.mark {
        Mark::Band => pen.wash(&clip_outline(&placed, frame.top_left, frame.bottom_right), series.ink, 0.2),
        Mark::Line | Mark::Dashed | Mark::Dotted => {
            let lead = if let Ink::Rival(index) = series.ink { 20.0 + 17.0 * index as f64 } else { 0.0 };
            let (low, high) = (frame.top_left, frame.bottom_right);
            for piece in clip(&placed, (low.0 - 0.5, low.1 - 0.5), (high.0 + 0.5, high.1 + 0.5)) {
                stroke(pen, &piece, series, lead);
            }
        }
        _ => {
            // Error bars on a dense trace would be one smear.
            let dense = placed.len() > 80;
            for (index, &at) in placed.iter().enumerate().filter(|(_, at)| frame.holds(**at)) {
                if let (Mark::Measured { horizontal }, Some(&sigma), false) =
                    (series.mark, series.errors.get(index), dense)
                {
                    error_bar(
                        pen,
                        frame,
                        series.points[index],
                        if horizontal { (sigma, 0.0) } else { (0.0, sigma) },
                        series.ink,
                    );
                }
                point(pen, at, series, if dense { 0.4 } else { 1.0 });
            }
        }
    }
}

fn error_bar(pen: &mut Pen, frame: &Frame, (x, y): Point, (dx, dy): Point, ink: Ink) {
    let ends = [-1.0, 1.0].map(|sign| frame.clamp(frame.place((x + sign * dx, y + sign * dy))));
    pen.line(&ends, ink, 1.0);
    let cap = if dx > 0.0 { (0.0, 4.0) } else { (4.0, 0.0) };
    for (x, y) in ends {
        pen.line(&[(x - cap.0, y - cap.1), (x + cap.0, y + cap.1)], ink, 1.0);
    }
}
