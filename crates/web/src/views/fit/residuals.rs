//! χ², and the table and the plot of measured against predicted values.

use bcf_figures::picture::Plot;
use bcf_figures::plots::{residuals, study};
use bcf_scenario::number::{fixed, pretty};
use bcf_scenario::units::Units;
use bcf_scenario::{Observed, State, traces};
use bcf_solver::fit::Measurement;

use super::pager::Pager;
use crate::dom::{self, Node, cells};
use crate::notices::sentence;

fn residual_row(row: &Measurement, labels: &str, predicted: f64, units: &Units) -> Vec<String> {
    let needs_exponent = match Observed::from(row.observable) {
        Observed::Steady { .. }
        | Observed::Trace { .. }
        | Observed::Film { .. }
        | Observed::Logged { .. } => false,
        Observed::Time { .. } | Observed::Unknown => !(1e-3..1e6).contains(&row.value),
    };
    // To the second digit of σ.
    let decimals = (1.0 - row.sigma.log10().floor()).clamp(0.0, 12.0) as usize;
    let show = |value| {
        if needs_exponent { pretty(value, 3) } else { fixed(value, decimals) }
    };
    cells![
        traces::describe(row, units) + labels,
        format!("{} ± {}", show(row.value), show(row.sigma)),
        show(predicted),
        fixed(row.residual(predicted), 2)
    ]
    .into()
}

/// Returns χ² and the plot of the residuals, if there are any.
pub fn render(state: &State, pager: &mut Pager) -> Option<(f64, Plot)> {
    let evaluation = study::evaluation(state);
    dom::id("chi2").text(&match &evaluation {
        _ if state.data.used().is_empty() => "There are no data.".into(),
        Ok(evaluation) => format!("χ² = {}", fixed(evaluation.chi2, 2)),
        Err(error) => sentence(&error.0),
    });
    let predicted = evaluation.as_ref().map_or(&[][..], |found| &found.predicted);
    let shown = pager.render(&dom::id("residual-pages"), predicted.len());
    let used =
        state.data.rows().filter(|row| !row.is_left_out).zip(predicted).skip(shown.start).take(shown.len());
    let rows = used.map(|(row, &value)| {
        residual_row(&row.measured, &state.data.labels_text(&row), value, &state.units())
    });
    dom::fill_table(&dom::id("residuals"), &rows.collect::<Vec<_>>());
    let evaluation = evaluation.ok().filter(|found| !found.predicted.is_empty())?;
    Some((evaluation.chi2, residuals::plot(state, &evaluation)))
}
