//! A train of steps over time.

use bcf_scenario::number::{fixed, pretty, quantity};
use bcf_scenario::train::{Frame, Record};
use bcf_scenario::{Result, refuse};

use crate::figure::{Axis, Cursor, Figure, Ink, Mark, Point, Series};
use crate::train_film::displacements;

/// The most steps whose paths can be told apart.
const MOST_PATHS: usize = 36;
const PERIODIC: &str = "if all stayed alike";

fn curve(record: &Record, value: impl Fn(&Frame) -> f64) -> Vec<Point> {
    record.frames.iter().map(|frame| (frame.time, value(frame))).collect()
}

/// `says` is what has happened by the last frame.
fn over_time(record: &Record, y: Axis, series: Vec<Series>, says: String) -> Result<Figure> {
    let summary = format!("After {} {says}.", quantity(record.last().time, "s", 3));
    let figure = Figure::new(Axis::linear("time, t", "s", (0.0, record.duration)), y, series, summary);
    Ok(Figure { cursor: Cursor::Moment, ..figure })
}

/// The name of a step type, or with `is_terrace` of the terrace above it.
fn name(kind: usize, types: usize, is_terrace: bool) -> String {
    match (types, is_terrace) {
        (1, _) => "steps".into(),
        (2, false) => format!("{} steps", ["A", "B"][kind]),
        (2, true) => "mean f".into(),
        (_, false) if kind == 0 => "step 1".into(),
        (_, true) if kind == 0 => "terrace 1".into(),
        _ => (kind + 1).to_string(),
    }
}

pub fn positions(record: &Record) -> Result<Figure> {
    let (count, types) = (record.last().widths.len(), record.types);
    let (paths, spacing) = (count.min(MOST_PATHS), record.width / types as f64);
    let offsets: Vec<Vec<f64>> = record.frames.iter().map(|frame| displacements(frame).0).collect();
    let path = |step: usize| {
        let place = move |(frame, offsets): (&Frame, &Vec<f64>)| {
            (frame.time, (step as f64 + 0.5) * spacing + offsets[step])
        };
        record.frames.iter().zip(&offsets).map(place).chain([(f64::NAN, f64::NAN)])
    };
    let of_kind = |kind: usize| {
        let points = (kind..paths).step_by(types).flat_map(path).collect();
        Series::new(&name(kind, types, false), Ink::of_train(kind, types).1, Mark::Hair, points)
    };
    let y = Axis::linear("in the moving frame, y", "m", (0.0, paths as f64 * spacing));
    let widest = record.last().widths.iter().copied().fold(0.0, f64::max);
    let says = format!(
        "the widest terrace has {}. The mean motion of the steps is left out",
        quantity(widest, "m", 3)
    );
    over_time(record, y, (0..types).map(of_kind).collect(), says)
}

pub fn shares(record: &Record) -> Result<Figure> {
    let types = record.types;
    if types == 1 {
        refuse!("With one type of step, all terraces are of one kind.");
    }
    let kinds = 0..if types == 2 { 1 } else { types };
    let periodic = |kind: usize| {
        let share = |frame: &Frame| frame.periodic.get(kind).map_or(f64::NAN, |width| width / record.width);
        Series::new(PERIODIC, Ink::Muted, Mark::Dashed, curve(record, share))
    };
    let mean = |kind: usize| {
        let ink = if types == 2 { Ink::Main } else { Ink::Kind(kind) };
        Series::new(
            &name(kind, types, true),
            ink,
            Mark::Line,
            curve(record, |frame| frame.share(kind, types)),
        )
    };
    let series = kinds.clone().map(mean).chain(kinds.map(periodic)).collect();
    let (last, (axis, what)) = (
        record.last(),
        if types == 2 {
            ("α fraction, f", "the mean f")
        } else {
            ("share of the surface", "that of terrace 1")
        },
    );
    let beside = last
        .periodic
        .first()
        .map(|width| format!(", and would be {} {PERIODIC}", fixed(width / record.width, 3)));
    let says = format!("{what} is {}{}", fixed(last.share(0, types), 3), beside.unwrap_or_default());
    over_time(record, Axis::fraction(axis), series, says)
}

pub fn bunches(record: &Record) -> Result<Figure> {
    let sizes: Vec<_> =
        record.frames.iter().map(|frame| (frame.time, Frame::bunch_sizes(&frame.widths))).collect();
    let periodic = |frame: &Frame| {
        if frame.periodic.is_empty() { f64::NAN } else { Frame::bunch_sizes(&frame.periodic).0 }
    };
    let series = vec![
        Series::new(
            "largest",
            Ink::Alarm,
            Mark::Hair,
            sizes.iter().map(|&(time, size)| (time, size.1)).collect(),
        ),
        Series::new(
            "mean",
            Ink::Main,
            Mark::Line,
            sizes.iter().map(|&(time, size)| (time, size.0)).collect(),
        ),
        Series::new(PERIODIC, Ink::Muted, Mark::Dashed, curve(record, periodic)),
    ];
    let most = sizes.iter().map(|size| size.1.1).fold(record.types.max(4) as f64, f64::max);
    let (mean, largest) = sizes[sizes.len() - 1].1;
    let says = format!("a bunch has {} steps on average, and {largest} at most", fixed(mean, 1));
    over_time(record, Axis::linear("steps in a bunch, n", "", (0.0, most + 1.0)), series, says)
}

pub fn spread(record: &Record) -> Result<Figure> {
    let points = curve(record, |frame| frame.spread(record.types));
    let (first, last) = (points[0].1, points[points.len() - 1].1);
    if first < 1e-14 {
        refuse!("The ring has no ripple, so its units stay alike.");
    }
    let (least, most) = bcf_scenario::checks::span(points.iter().map(|point| point.1));
    let y = Axis::log(
        "scatter of the widths, δw/w",
        "",
        ((0.7 * least).clamp(1e-15, 0.1 * first), (1.5 * most).max(1.0)),
    );
    let says = format!(
        "the widths scatter by {} of their mean, from {} at the start",
        pretty(last, 2),
        pretty(first, 2)
    );
    over_time(record, y, vec![Series::new("scatter", Ink::Main, Mark::Line, points).unlisted()], says)
}
