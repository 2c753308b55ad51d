//! All the rows of one table, with no model, so that a misreading shows before the table is used.

use bcf_scenario::Observed;
use bcf_scenario::checks::span;
use bcf_scenario::table::{Details, Kind, Row, Table, celsius_text};
use bcf_scenario::traces::Transition;
use bcf_scenario::units::{RATE, Units};

use super::changes::{self, Change};
use super::data::WIDER;
use crate::figure::{Axis, Figure, Ink, MOST_BARS, Mark, Point, Series};
use crate::markup::label_text;

/// With more wafers or transitions than this, all rows have one colour.
const MOST_COLOURS: usize = 6;

/// The name of a transition fills a line of the legend, so more than this many would leave no room for the plot.
const MOST_NAMED: usize = 3;

/// What the rows of one colour have in common.
#[derive(Clone, Copy, Default, PartialEq)]
struct Class<'a> {
    width: Option<f64>,
    transition: Option<Transition>,
    /// Only a trace or a log is told from that of another wafer.
    wafer: &'a str,
    condition: &'a str,
    temperature: Option<f64>,
    is_wider: bool,
}

struct Group<'a> {
    class: Class<'a>,
    rows: Vec<(Row, Point)>,
}

fn point(row: &Row, units: &Units) -> Point {
    match Observed::from(row.measured.observable) {
        Observed::Steady { growth } | Observed::Film { growth, .. } => {
            (units.shown(growth, RATE), row.measured.value)
        }
        Observed::Time { level, .. } => (row.measured.value, level),
        Observed::Trace { time, .. } | Observed::Logged { time, .. } => (time, row.measured.value),
        Observed::Unknown => (f64::NAN, f64::NAN),
    }
}

fn class<'a>(table: &'a Table, row: &Row) -> Class<'a> {
    let details = table.details(row.place.1);
    Class {
        width: row.measured.width,
        transition: Transition::of(&row.measured),
        wafer: if table.kind == Kind::Steady { "" } else { &details.wafer },
        condition: &details.condition,
        temperature: details.temperature,
        is_wider: details.is_wider,
    }
}

/// The rows by their classes, unless there are too many of those to tell apart.
fn groups<'a>(rows: &[(Row, Point)], class_of: &dyn Fn(&Row) -> Class<'a>) -> Option<Vec<Group<'a>>> {
    let mut groups: Vec<Group> = Vec::new();
    for &(row, point) in rows {
        let class = class_of(&row);
        match groups.iter().position(|group| group.class == class) {
            Some(index) => groups[index].rows.push((row, point)),
            None if groups.len() == MOST_COLOURS => return None,
            None => groups.push(Group { class, rows: vec![(row, point)] }),
        }
    }
    Some(groups)
}

/// What tells a group from the others. It is empty if nothing does.
fn name(class: &Class, groups: &[Group], units: &Units) -> String {
    let varies = |differs: &dyn Fn(&Class) -> bool| groups.iter().any(|group| differs(&group.class));
    let parts = [
        varies(&|other| other.wafer != class.wafer).then(|| label_text(class.wafer)),
        varies(&|other| other.condition != class.condition).then(|| label_text(class.condition)),
        class
            .temperature
            .filter(|_| varies(&|other| other.temperature != class.temperature))
            .map(celsius_text),
        match class.transition {
            Some(transition) => Some(transition.label(units)),
            None => class.width.map(|width| units.wafer(width)),
        },
        (class.is_wider && varies(&|other| !other.is_wider)).then(|| "wider share".into()),
    ];
    let parts: Vec<String> = parts.into_iter().flatten().filter(|part| !part.is_empty()).collect();
    if groups.len() > 1 { parts.join(", ") } else { String::new() }
}

/// The rows of a group once more, with the errors of their growth rates.
fn rate_errors(table: &Table, group: &Group, ink: Ink, units: &Units) -> Series {
    let mark = Mark::Measured { horizontal: true, hollow: false };
    let mut series = Series::new("with the error of G", ink, mark, Vec::new()).unlisted();
    for (row, point) in group.rows.iter().filter(|entry| !entry.0.is_left_out) {
        if let Some(error) = table.details(row.place.1).rate_error.filter(|&error| error > 0.0) {
            series.points.push(*point);
            series.errors.push(units.shown(error, RATE));
        }
    }
    series
}

/// Where G changes in a log, if that is of one wafer. The rows of several would be mixed.
fn changes_of(table: &Table) -> Vec<Change> {
    let (mut changes, wafer) =
        (Vec::new(), |index: usize| (&table.details(index).wafer, table.rows[index].width));
    for (index, row) in table.rows.iter().enumerate() {
        match Observed::from(row.observable) {
            Observed::Logged { time, growth } if wafer(index) == wafer(0) => {
                changes.push(Change { time, growth, label: String::new() })
            }
            _ => return Vec::new(),
        }
    }
    changes.sort_by(|a, b| a.time.total_cmp(&b.time));
    changes.dedup_by_key(|change| change.growth);
    changes
}

/// An axis that holds some values, even if they are all alike.
fn axis(name: &'static str, unit: &'static str, values: impl Iterator<Item = f64>) -> Axis {
    let (low, high) = span(values.filter(|value| value.is_finite()));
    let margin = if low < high { 0.0 } else { (0.1 * low.abs()).max(1e-3) };
    Axis::around(name, unit, if low <= high { [low - margin, high + margin] } else { [0.0, 1.0] })
}

/// Growth rates are in the unit of `units`.
pub fn rows(table: &Table, units: &Units) -> Figure {
    let row = |(index, &measured)| Row {
        circumstances: Default::default(),
        place: (0, index),
        measured,
        is_left_out: table.left_out.contains(&index),
    };
    let every = || table.rows.iter().enumerate().map(row).map(|row| (row, point(&row, units)));
    let all: Vec<(Row, Point)> = every().filter(|entry| entry.0.measured.is_measured()).collect();
    let by_condition = |row: &Row| Class { width: None, transition: None, wafer: "", ..class(table, row) };
    let groups = groups(&all, &|row| class(table, row))
        .or_else(|| groups(&all, &by_condition))
        .unwrap_or_else(|| vec![Group { class: Class::default(), rows: all.clone() }]);

    let (mut series, has_legend) = (Vec::new(), table.kind == Kind::Steady || groups.len() <= MOST_NAMED);
    let mut xs: Vec<f64> = every().map(|entry| entry.1.0).collect();
    for (index, group) in groups.iter().enumerate() {
        let name = name(&group.class, &groups, units);
        let [used, left_out] = Series::measured(
            if name.is_empty() { "rows" } else { &name },
            &group.rows,
            table.kind == Kind::Times,
        );
        let ink = if groups.len() > 1 { Ink::Kind(index) } else { Ink::Main };
        // Joined in the order of the file, a trace shows where its clock jumps back.
        if matches!(table.kind, Kind::Traces | Kind::Log) {
            series.push(Series::new(&used.name, ink, Mark::Hair, used.points.clone()).unlisted());
        }
        // They are not rows of the data yet, so a click must not take them for that.
        series.push(Series { ink, places: Vec::new(), in_legend: !name.is_empty() && has_legend, ..used });
        series.push(Series { places: Vec::new(), ..left_out });
        if table.kind == Kind::Steady && group.rows.len() <= MOST_BARS {
            let bars = rate_errors(table, group, ink, units);
            xs.extend(
                bars.points.iter().zip(&bars.errors).flat_map(|(&(x, _), error)| [x - error, x + error]),
            );
            series.extend((!bars.points.is_empty()).then_some(bars));
        }
    }
    let details = || all.iter().map(|entry| table.details(entry.0.place.1));
    let is_film =
        |details: &Details| details.grown.is_some() || details.anneal.is_some_and(|time| time > 0.0);
    let fraction = match details().filter(|details| details.is_wider).count() {
        0 if table.kind == Kind::Steady && !details().any(is_film) => "steady f",
        0 => "f",
        wider if wider == all.len() => WIDER,
        _ => "f or wider share",
    };
    let (xs, ys) = (xs.into_iter(), all.iter().map(|row| row.1.1));
    let (x, y) = match table.kind {
        Kind::Steady => (axis("growth rate, G", units.rate_name, xs), axis(fraction, "", ys)),
        Kind::Times => (axis("time, t", "s", xs), axis("level", "", ys)),
        Kind::Traces | Kind::Log => (axis("time, t", "s", xs), axis(fraction, "", ys)),
    };
    let (view, changes) = (x.range, changes_of(table));
    let mut figure = Figure::new(x, y, series, format!("{}, as read.", table.about()));
    if !changes.is_empty() {
        changes::mark(&mut figure, &changes, view, units);
    }
    figure
}
