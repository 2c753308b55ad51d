//! The marks for the changes of G in a log.

use bcf_scenario::number::quantity;
use bcf_scenario::units::Units;

use crate::figure::{Figure, Ink, Mark, Series, Zone};

/// With up to this many stretches on show, each is labelled if it has room, and the summary lists them.
const MOST_STRETCHES: usize = 12;
/// A label may reach this share of the axis beyond its stretch.
const LABEL_ROOM: f64 = 0.014;
/// With more stretches, the changes that are labelled lie this share of the axis apart.
const LABEL_SPACING: f64 = 0.17;
/// Lines closer than this share of the axis would be one smear.
const LINE_SPACING: f64 = 0.02;

/// The start of a stretch of a log. The first is that of the log itself.
pub struct Change {
    pub time: f64,
    pub growth: f64,
    /// What else tells the stretch from the others, if anything.
    pub label: String,
}

impl Change {
    fn with_label(&self, rate: String) -> String {
        if self.label.is_empty() { rate } else { format!("{rate}, {}", self.label) }
    }
}

/// Those of some changes that lie at least `spacing` after the last that was kept.
fn thinned(changes: &[Change], spacing: f64) -> Vec<&Change> {
    let mut kept: Vec<&Change> = Vec::new();
    for change in changes {
        if kept.last().is_none_or(|last| change.time - last.time >= spacing) {
            kept.push(change);
        }
    }
    kept
}

/// Adds a line at each change between the times `from` and `to`, the rates above the plot, and a sentence to the summary.
/// `changes` are in the order of time, and there is one at least.
pub fn mark(figure: &mut Figure, changes: &[Change], (from, to): (f64, f64), units: &Units) {
    let first = changes.partition_point(|change| change.time <= from).saturating_sub(1);
    let shown = &changes[first..changes.partition_point(|change| change.time < to).max(first + 1)];
    let is_few = shown.len() <= MOST_STRETCHES;
    let lines = thinned(&shown[1..], if is_few { 0.0 } else { LINE_SPACING * (to - from) });

    let some = if lines.len() + 1 < shown.len() { "some " } else { "" };
    let key = format!("{some}changes of G, with G in {} above", units.rate_name);
    let (low, high) = figure.y.range;
    let line = |change: &&Change| {
        let name = format!("G changes to {}", change.with_label(units.rate(change.growth)));
        Series::new(&name, Ink::Muted, Mark::Dotted, vec![(change.time, low), (change.time, high)]).unlisted()
    };
    figure.series.splice(0..0, lines.iter().map(line));
    figure.series.push(Series::new(&key, Ink::Muted, Mark::Dotted, vec![(f64::NAN, f64::NAN)]));

    let label = |change: &Change| change.with_label(units.bare_rate(change.growth));
    if is_few {
        for (index, change) in shown.iter().enumerate() {
            let range = (change.time, shown.get(index + 1).map_or(to.max(change.time), |next| next.time));
            if range.0 >= range.1 {
                continue;
            }
            // The label has a zone of its own, which is unseen and lies under the tints, so that it may fill its stretch.
            let room = (range.0 - LABEL_ROOM * (to - from), range.1 + LABEL_ROOM * (to - from));
            figure.zones.insert(0, Zone { range: room, ink: Ink::Paper, label: label(change) });
            figure.zones.extend((change.growth != 0.0).then(|| Zone {
                range,
                ink: Ink::Muted,
                label: String::new(),
            }));
        }
    } else {
        let end = shown.partition_point(|change| change.time < to - 0.3 * LABEL_SPACING * (to - from)).max(1);
        for change in thinned(&shown[1..end], LABEL_SPACING * (to - from)) {
            figure.zones.push(Zone {
                range: (change.time, change.time),
                ink: Ink::Muted,
                label: label(change),
            });
        }
    }

    figure.summary += &format!(" G starts at {}", changes[0].with_label(units.rate(changes[0].growth)));
    if changes.len() > MOST_STRETCHES {
        figure.summary += &format!(", and changes {} times", changes.len() - 1);
    } else {
        for change in &changes[1..] {
            figure.summary += &format!("; from {} it is {}", quantity(change.time, "s", 4), label(change));
        }
    }
    figure.summary += ".";
}
