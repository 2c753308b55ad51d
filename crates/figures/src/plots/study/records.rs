//! Sorts the rows that were measured over time into curves: one for each transition and each log of each wafer.

use std::collections::BTreeMap;

use bcf_scenario::Observed;
use bcf_scenario::checks::span;
use bcf_scenario::number::round_up;
use bcf_scenario::table::{Kind, Row, celsius_text};
use bcf_scenario::traces::Transition;

use super::context::{Context, Entry, condition_text};
use super::curve::{Course, Curve, MOST_CURVES, Panel, Stage};
use super::fitted::Wafer;
use crate::figure::Axis;
use crate::markup::label_text;

/// With more transitions than this, those with the same change of G share a plot unasked.
const MOST_APART: usize = 6;

/// The entries that have each key, in the order in which the keys first appear.
fn sorted_by<K: Ord>(entries: Vec<Entry>, key: impl Fn(&Row) -> K) -> Vec<Vec<Entry>> {
    let mut sets: BTreeMap<K, Vec<Entry>> = BTreeMap::new();
    for entry in entries {
        sets.entry(key(&entry.row)).or_default().push(entry);
    }
    let mut sets: Vec<_> = sets.into_values().collect();
    sets.sort_by_key(|set| set[0].row.place);
    sets
}

/// The labels of a curve whose rows all have the wafer of `row`. Its environment is named if they all have that too.
fn labels(context: &Context, row: &Row, has_one_environment: bool) -> Vec<String> {
    let (details, [before, after]) = (context.details(row), context.conditions(row).map(label_text));
    let mut labels = vec![label_text(&details.wafer)];
    if has_one_environment {
        labels.push(if before == after { after } else { format!("{before} → {after}") });
        labels.extend([details.temperature.map(celsius_text).unwrap_or_default()]);
    }
    labels.push(row.measured.width.map(|width| context.scene.units.wafer(width)).unwrap_or_default());
    labels
}

/// What the curves on one plot of a transition have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Change {
    rates: Option<[u64; 2]>,
    is_trace: bool,
    is_wider: bool,
}

impl Change {
    fn of(row: &Row) -> Self {
        Self {
            rates: Transition::of(&row.measured).map(|change| [change.from, change.to].map(f64::to_bits)),
            is_trace: Observed::from(row.measured.observable).kind() == Some(Kind::Traces),
            is_wider: row.circumstances.is_wider,
        }
    }
}

fn transition_panel(context: &Context, change: Transition, curves: &[Curve], number: usize) -> Panel {
    let time =
        |curve: &Curve, row: &Row| curve.point(context, curve.place(context, row), row.measured.value).0;
    let times = curves.iter().flat_map(|curve| curve.entries.iter().map(|entry| time(curve, &entry.row)));
    let (first, latest) = span(times.chain([0.0, 1e-200]));
    let end = if Change::of(curves[0].first()).is_trace { 1.04 * latest } else { round_up(1.5 * latest) };
    Panel {
        id: format!("transition-{number}"),
        subject: change.change(&context.scene.units),
        x: Axis::linear("time, t", "s", (1.2 * first, end)),
        curves: curves.to_vec(),
    }
}

/// The plots of the traces and of the characteristic times.
pub fn transitions(context: &Context, is_together: bool) -> Vec<Panel> {
    let mut changes = Vec::new();
    for entries in sorted_by(context.entries(&[Kind::Times, Kind::Traces]), Change::of) {
        let Some(change @ Transition { from, to, .. }) = Transition::of(&entries[0].row.measured) else {
            continue;
        };
        let is_trace = Change::of(&entries[0].row).is_trace;
        let course = if is_trace { Course::Trace { from, to } } else { Course::Times { from, to } };
        let history = |row: &Row| {
            let temperature = row.circumstances.environment.temperature;
            (Wafer::of(row), context.conditions(row), temperature.map(f64::to_bits))
        };
        let curve = |entries: Vec<Entry>| {
            let first = entries[0].row;
            let id = format!("transition-{}-{}", first.place.0, first.place.1);
            Curve { id, course: course.clone(), labels: labels(context, &first, true), entries }
        };
        changes.push((change, sorted_by(entries, history).into_iter().map(curve).collect::<Vec<_>>()));
    }
    let count: usize = changes.iter().map(|change| change.1.len()).sum();
    let size = if is_together || count > MOST_APART { MOST_CURVES } else { 1 };
    let mut panels = Vec::new();
    for (change, curves) in &changes {
        for curves in curves.chunks(size) {
            panels.push(transition_panel(context, *change, curves, panels.len() + 1));
        }
    }
    panels
}

/// The time and the rate of a row of a log.
fn logged(row: &Row) -> (f64, f64) {
    match Observed::from(row.measured.observable) {
        Observed::Logged { time, growth } => (time, growth),
        Observed::Steady { .. }
        | Observed::Time { .. }
        | Observed::Trace { .. }
        | Observed::Film { .. }
        | Observed::Unknown => (f64::NAN, f64::NAN),
    }
}

/// Of the rows of one log, which are in the order of time.
fn stages(context: &Context, entries: &[Entry]) -> Vec<Stage> {
    let condition = |entry: &Entry| entry.row.circumstances.environment.condition;
    let has_conditions = entries.iter().any(|entry| condition(entry) != condition(&entries[0]));
    let mut stages: Vec<Stage> = Vec::new();
    for Entry { row, .. } in entries {
        let ((start, growth), environment) = (logged(row), row.circumstances.environment);
        if stages.last().is_none_or(|last| (last.growth, last.environment) != (growth, environment)) {
            let label =
                if has_conditions { condition_text(&context.scene.state.data, row) } else { String::new() };
            stages.push(Stage { start, growth, environment, label });
        }
    }
    stages
}

/// A plot for each record. One that has both f and wider shares has a plot for each.
pub fn logs(context: &Context) -> Vec<Panel> {
    let mut panels = Vec::new();
    for mut entries in sorted_by(context.entries(&[Kind::Log]), |row| (row.circumstances.log, Wafer::of(row)))
    {
        entries.sort_by(|a, b| logged(&a.row).0.total_cmp(&logged(&b.row).0));
        let stages = stages(context, &entries);
        let has_one_environment = stages.iter().all(|stage| stage.environment == stages[0].environment);
        let (start, end) = (stages[0].start, logged(&entries[entries.len() - 1].row).0);
        let margin = if end > start { 0.015 * (end - start) } else { 1.0 };
        entries.retain(|entry| entry.row.measured.is_measured());
        for entries in sorted_by(entries, |row| row.circumstances.is_wider) {
            let first = entries[0].row;
            let curve = Curve {
                id: format!("log-{}-{}", first.place.0, first.place.1),
                course: Course::Log(stages.clone()),
                labels: labels(context, &first, has_one_environment),
                entries,
            };
            panels.push(Panel {
                id: format!("log-{}", panels.len() + 1),
                subject: "Log of G and f".into(),
                x: Axis::linear("time, t", "s", (start - margin, end + margin)),
                curves: vec![curve],
            });
        }
    }
    panels
}
