//! Each measured fraction against its prediction, which puts any wafers on one plot.

use bcf_scenario::number::fixed;
use bcf_scenario::table::{Kind, Row};

use super::context::{Context, condition_text, tells_conditions};
use super::curve::MOST_CURVES;
use crate::figure::{Axis, Figure, Ink, Mark, Point, Series};
use crate::picture::Plot;

/// Of the steady states and the films that are in use, if there are any.
pub fn plot(context: &Context) -> Option<Plot> {
    let data = &context.scene.state.data;
    let is_by_condition =
        tells_conditions(&context.scene.state) && (2..=MOST_CURVES).contains(&data.conditions().len());
    let mut sets: Vec<(String, Vec<(Row, Point)>)> = Vec::new();
    for entry in context.entries(&[Kind::Steady]) {
        let Some(predicted) = context.predicted(&entry) else { continue };
        let name = if is_by_condition { condition_text(data, &entry.row) } else { "measured".into() };
        let point = (entry.row, (predicted, entry.row.measured.value));
        match sets.iter_mut().find(|set| set.0 == name) {
            Some(set) => set.1.push(point),
            None => sets.push((name, vec![point])),
        }
    }
    let rows = || sets.iter().flat_map(|set| &set.1);
    let worst = rows().map(|(row, point)| row.measured.residual(point.0).abs()).reduce(f64::max)?;
    let wider = rows().filter(|(row, _)| row.circumstances.is_wider).count();
    let [x, y] = match wider {
        0 => ["predicted f", "measured f"],
        _ if wider == rows().count() => ["predicted wider share", "measured wider share"],
        _ => ["predicted f or wider share", "measured f or wider share"],
    };
    let values = rows().flat_map(|&(row, (x, y))| [x, y - row.measured.sigma, y + row.measured.sigma]);
    let x = Axis::around(x, "", values);
    let (low, high) = x.range;
    let is_adjusted = context.evaluation.as_ref().is_some_and(|found| !found.adjustments.is_empty());
    let name = format!("{}{}", context.scene.name(), if is_adjusted { " at the fitted w and G" } else { "" });
    let mut series = vec![Series::new(&name, Ink::Main, Mark::Line, vec![(low, low), (high, high)])];
    for (index, (name, rows)) in sets.iter().enumerate() {
        let [used, _] = Series::measured(name, rows, false);
        series.push(Series { ink: if sets.len() > 1 { Ink::Kind(index) } else { Ink::Text }, ..used });
    }
    let summary =
        format!("{} measured points, at most {} σ from the prediction.", rows().count(), fixed(worst, 1));
    let figure = Figure::new(x, Axis::linear(y, "", (low, high)), series, summary);
    Some(Plot::chart("agreement", "Measured against predicted", Ok(figure)))
}
