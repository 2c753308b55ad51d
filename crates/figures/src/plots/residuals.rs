//! How far each row lies from its prediction, in σ.

use bcf_scenario::number::fixed;
use bcf_scenario::table::{Kind, Row};
use bcf_scenario::{Observed, State};
use bcf_solver::fit::study::{Adjusted, Evaluation};

use super::study::{condition_text, tells_conditions};
use crate::figure::{Axis, Figure, Ink, Mark, Point, Series};
use crate::picture::Plot;

/// With more rows than this, dots would hide each other, so a line is drawn.
const MOST_DOTS: usize = 150;
/// With more than this, some are left out of that line.
const MOST_POINTS: usize = 3000;
/// With more conditions than this, the rows are told apart by their kind.
const MOST_COLOURS: usize = 6;

/// A row in use, at its number and its residual.
struct Residual {
    row: Row,
    point: Point,
}

/// Those of the residuals whose rows are `wanted`, if there are any.
fn series(
    all: &[Residual],
    wanted: &dyn Fn(&Row) -> bool,
    name: &str,
    ink: Ink,
    mark: Mark,
) -> Option<Series> {
    let own: Vec<&Residual> = all.iter().filter(|each| wanted(&each.row)).collect();
    let (mark, stride) =
        if own.len() > MOST_DOTS { (Mark::Hair, all.len().div_ceil(MOST_POINTS)) } else { (mark, 1) };
    let (places, points) = own.iter().step_by(stride).map(|each| (each.row.place, each.point)).unzip();
    (!own.is_empty()).then(|| Series { places, ..Series::new(name, ink, mark, points) })
}

fn by_kind(all: &[Residual]) -> Vec<Series> {
    let observed = |row: &Row| Observed::from(row.measured.observable);
    let has_films = all.iter().any(|each| matches!(observed(&each.row), Observed::Film { .. }));
    let of_kind = |kind| {
        let (name, ink, mark) = match kind {
            Kind::Steady => (if has_films { "films" } else { "steady states" }, Ink::Main, Mark::Dots),
            Kind::Times => ("times", Ink::Main, Mark::Rings),
            Kind::Log => ("logs", Ink::Kind(2), Mark::Dots),
            Kind::Traces => ("traces", Ink::Rival(0), Mark::Dots),
        };
        series(all, &|row| observed(row).kind() == Some(kind), name, ink, mark)
    };
    Kind::ALL.into_iter().filter_map(of_kind).collect()
}

fn by_condition(state: &State, all: &[Residual]) -> Vec<Series> {
    let of_condition = |number: usize| {
        let wanted = |row: &Row| row.circumstances.environment.condition as usize == number;
        let name = condition_text(&state.data, &all.iter().find(|each| wanted(&each.row))?.row);
        series(all, &wanted, &name, Ink::Kind(number), [Mark::Dots, Mark::Rings][number % 2])
    };
    (0..state.data.conditions().len()).filter_map(of_condition).collect()
}

/// How far each fitted width and rate lies from the stated one, in its own σ, at one of the rows that it concerns.
fn pulls(all: &[Residual], evaluation: &Evaluation) -> [Series; 2] {
    [
        (Adjusted::Width, "fitted less stated w", Ink::Text),
        (Adjusted::Rate, "fitted less stated G", Ink::Alarm),
    ]
    .map(|(quantity, name, ink)| {
        let own = evaluation.adjustments.iter().filter(|each| each.quantity == quantity);
        // Beside the row, so that the marks of the two kinds differ by more than their colour.
        let offset = if quantity == Adjusted::Width { -0.22 } else { 0.22 };
        let points: Vec<Point> =
            own.filter_map(|each| Some((all[each.row?].point.0 + offset, each.pull))).collect();
        let stride = points.len().div_ceil(MOST_POINTS).max(1);
        Series::new(name, ink, Mark::Crosses, points.into_iter().step_by(stride).collect())
    })
}

/// The plot for an evaluation of the state's data.
pub fn plot(state: &State, evaluation: &Evaluation) -> Plot {
    // A row that is left out, or that only changes G, keeps its place as a gap.
    let numbered = state.data.rows_and_changes().zip(1..);
    let used = numbered.filter(|(row, _)| !row.is_left_out && row.measured.is_measured());
    let all: Vec<Residual> = used
        .zip(&evaluation.predicted)
        .map(|((row, number), &value)| Residual {
            row,
            point: (f64::from(number), row.measured.residual(value)),
        })
        .collect();
    let ends = (0.5, state.data.tables().iter().map(|table| table.rows.len()).sum::<usize>() as f64 + 0.5);
    let mut series = vec![Series::new(
        "± 1 σ",
        Ink::Muted,
        Mark::Band,
        vec![(ends.0, -1.0), (ends.1, -1.0), (ends.1, 1.0), (ends.0, 1.0)],
    )];
    let is_by_condition =
        tells_conditions(state) && (2..=MOST_COLOURS).contains(&state.data.conditions().len());
    series.extend(if is_by_condition { by_condition(state, &all) } else { by_kind(&all) });

    let larger = |worst: Point, &Residual { point: (row, each), .. }: &Residual| {
        if each.abs() > worst.1 { (row, each.abs()) } else { worst }
    };
    let (row, mut worst) = all.iter().fold((1.0, 0.0), larger);
    let mut summary = format!("The largest is {} σ, in row {row}.", fixed(worst, 1));
    let mut title = String::from("Predicted less measured");
    if let Some(pull) = evaluation.adjustments.iter().map(|each| each.pull.abs()).reduce(f64::max) {
        series.extend(pulls(&all, evaluation));
        summary +=
            &format!(" The fitted widths and rates lie at most {} σ from the stated ones.", fixed(pull, 1));
        title += ", at the fitted w and G";
        worst = worst.max(pull);
    }
    // Just past a round number, so that a low plot has a tick on each side.
    let decade = 10f64.powf(worst.max(1.5).log10().floor());
    let reach =
        1.15 * decade * [2.0, 5.0].into_iter().find(|digit| 1.05 * digit * decade >= worst).unwrap_or(10.0);
    let figure = Figure::new(
        Axis::linear("row", "", ends),
        Axis::linear("residual", "σ", (-reach, reach)),
        series,
        summary,
    );
    Plot::chart("residuals", &title, Ok(figure))
}
