//! The charts of the terraces in a scan. They need its results, and not its image.

use bcf_scans::measure::Terraces;
use bcf_scenario::checks::span;
use bcf_scenario::number::{quantity, shifted};
use bcf_scenario::units::LENGTH;

use crate::figure::{Axis, Figure, Ink, Mark, Series, Zone};
use crate::height_map::Set;

/// The terraces of one scan, with what the user knows about them.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    /// What was measured.
    pub terraces: &'a Terraces,
    /// The set that the user has called α.
    pub alpha: Option<Set>,
    /// Whether the scan was computed, which each legend then says.
    pub is_synthetic: bool,
}

impl Subject<'_> {
    fn name(&self, name: &str) -> String {
        if self.is_synthetic { format!("{name}, synthetic") } else { name.into() }
    }

    fn ink(&self, set: Set) -> Ink {
        match self.alpha {
            Some(alpha) if alpha == set => Ink::Alpha,
            Some(_) => Ink::Beta,
            None if set == Set::Wider => Ink::Main,
            None => Ink::Muted,
        }
    }

    fn widths(&self, set: Set) -> Vec<f64> {
        let own = self.terraces.widths.iter().filter(|terrace| terrace.in_wider_set == (set == Set::Wider));
        own.map(|terrace| terrace.width).collect()
    }
}

/// The mean height across one pair, going downhill.
pub fn profile(subject: Subject) -> Figure {
    let Terraces { w, wider, step_height, profile, .. } = subject.terraces;
    let points: Vec<_> = profile.iter().map(|point| (point.distance, point.height)).collect();
    let boundary = wider.value * w.value;
    let [first, second, step] =
        [boundary, w.value - boundary, step_height.value].map(|length| quantity(length, LENGTH, 3));
    let mut figure = Figure::new(
        Axis::linear("distance downhill", LENGTH, span(points.iter().map(|point| point.0))),
        Axis::around("height", LENGTH, points.iter().map(|point| point.1)),
        vec![Series::new(&subject.name("mean of the pairs"), Ink::Text, Mark::Line, points)],
        format!("Terraces of {first} and {second} lie between steps that are {step} high."),
    );
    for (set, range) in [(Set::Wider, (0.0, boundary)), (Set::Narrower, (boundary, w.value))] {
        // The narrower zone has room for one word at most.
        let label = set.label(subject.alpha).split(' ').next().unwrap_or_default().into();
        figure.zones.push(Zone { range, ink: subject.ink(set), label });
    }
    figure
}

/// The outline of a histogram whose bins start at 0. It runs along the axis only between bins that hold something.
fn outline(widths: &[f64], bin: f64) -> Vec<(f64, f64)> {
    let (first, last) = span(widths.iter().map(|width| (width / bin).floor()));
    let mut points = vec![(first * bin, 0.0)];
    for index in first as usize..=last as usize {
        let count = widths.iter().filter(|&width| (width / bin) as usize == index).count() as f64;
        points.extend([(index as f64 * bin, count), ((index + 1) as f64 * bin, count)]);
    }
    points.push(((last + 1.0) * bin, 0.0));
    points
}

/// How many terraces of each set have each width.
pub fn histogram(subject: Subject) -> Figure {
    const MOST_BINS: f64 = 36.0;
    /// An axis up to this count has whole numbers for its ticks.
    const LEAST_TOP: f64 = 5.5;
    let widest = subject.terraces.widths.iter().map(|terrace| terrace.width);
    let widest = widest.fold(subject.terraces.w.value, f64::max);
    let bins =
        [1.0, 2.0, 2.5, 5.0, 10.0].map(|digit| shifted(digit, (widest / MOST_BINS).log10().floor() as i32));
    let bin = bins.into_iter().find(|bin| bin * MOST_BINS >= widest).unwrap_or(bins[4]);

    let (mut series, mut sentences, mut top) = (Vec::new(), Vec::new(), LEAST_TOP);
    for (set, mark) in [(Set::Wider, Mark::Line), (Set::Narrower, Mark::Dashed)] {
        let (widths, label) = (subject.widths(set), set.label(subject.alpha));
        if widths.is_empty() {
            continue;
        }
        let (points, name) = (outline(&widths, bin), subject.name(&label));
        top = points.iter().map(|point| 1.08 * point.1).fold(top, f64::max);
        let (least, most) = span(widths.iter().copied());
        let [least, most] = [least, most].map(|width| quantity(width, LENGTH, 3));
        sentences.push(format!("In the {label}, {} terraces are from {least} to {most} wide.", widths.len()));
        series.push(
            Series::new(&format!("{name} (fill)"), subject.ink(set), Mark::Band, points.clone()).unlisted(),
        );
        series.push(Series::new(&name, subject.ink(set), mark, points));
    }
    Figure::new(
        Axis::linear("terrace width", LENGTH, (0.0, widest + bin)),
        Axis::linear("terraces", "", (0.0, top)),
        series,
        sentences.join(" "),
    )
}
