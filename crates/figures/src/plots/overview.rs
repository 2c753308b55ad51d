//! All the rows of one table, with no model, so that a misreading shows before the table is used.

use bcf_scenario::Observed;
use bcf_scenario::checks::span;
use bcf_scenario::table::{Kind, Row, Table};
use bcf_scenario::traces::Transition;
use bcf_scenario::units::{RATE, Units};

use crate::figure::{Axis, Figure, Ink, Mark, Point, Series};

/// With more wafers or transitions than this, all rows have one colour.
const MOST_COLOURS: usize = 6;

/// The name of a transition fills a line of the legend, so more than this many would leave no room for the plot.
const MOST_NAMED: usize = 3;

/// The rows of one wafer or one transition.
struct Group {
    width: Option<f64>,
    transition: Option<Transition>,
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

/// The rows by their conditions, unless there are too many of those to tell apart.
fn groups(rows: &[(Row, Point)]) -> Option<Vec<Group>> {
    let mut groups: Vec<Group> = Vec::new();
    for &(row, point) in rows {
        let (width, transition) = (row.measured.width, Transition::of(&row.measured));
        match groups.iter().position(|group| (group.width, group.transition) == (width, transition)) {
            Some(index) => groups[index].rows.push((row, point)),
            None if groups.len() == MOST_COLOURS => return None,
            None => groups.push(Group { width, transition, rows: vec![(row, point)] }),
        }
    }
    Some(groups)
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
    let all: Vec<(Row, Point)> =
        table.rows.iter().enumerate().map(row).map(|row| (row, point(&row, units))).collect();
    let whole = || vec![Group { width: None, transition: None, rows: all.clone() }];
    let groups = groups(&all).filter(|groups| groups.len() > 1).unwrap_or_else(whole);

    let (mut series, has_legend) = (Vec::new(), table.kind == Kind::Steady || groups.len() <= MOST_NAMED);
    for (index, group) in groups.iter().enumerate() {
        let name = match (group.transition, group.width) {
            (Some(transition), _) => Some(transition.label(units)),
            (None, width) => width.map(|width| units.wafer(width)),
        };
        let [used, left_out] =
            Series::measured(name.as_deref().unwrap_or("rows"), &group.rows, table.kind == Kind::Times);
        let ink = if groups.len() > 1 { Ink::Kind(index) } else { Ink::Main };
        // Joined in the order of the file, a trace shows where its clock jumps back.
        if table.kind == Kind::Traces {
            series.push(Series::new(&used.name, ink, Mark::Hair, used.points.clone()).unlisted());
        }
        // They are not rows of the data yet, so a click must not take them for that.
        series.push(Series { ink, places: Vec::new(), in_legend: name.is_some() && has_legend, ..used });
        series.push(Series { places: Vec::new(), ..left_out });
    }
    let (xs, ys) = (all.iter().map(|row| row.1.0), all.iter().map(|row| row.1.1));
    let (x, y) = match table.kind {
        Kind::Steady => (axis("growth rate, G", units.rate_name, xs), axis("steady f", "", ys)),
        Kind::Times => (axis("time, t", "s", xs), axis("level", "", ys)),
        Kind::Traces | Kind::Log => (axis("time, t", "s", xs), axis("f", "", ys)),
    };
    Figure::new(x, y, series, format!("{}, as read.", table.about()))
}
