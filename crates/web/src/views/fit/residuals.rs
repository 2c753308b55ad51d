//! χ², and the table and the plot of measured against predicted values.

use bcf_figures::picture::Plot;
use bcf_figures::plots::data;
use bcf_scenario::number::{fixed, pretty};
use bcf_scenario::units::Units;
use bcf_scenario::{Observed, State, traces};
use bcf_solver::fit::Measurement;

use super::pager::Pager;
use crate::dom::{self, Node, cells};
use crate::notices::sentence;

fn residual_row(row: &Measurement, predicted: f64, units: &Units) -> Vec<String> {
    let needs_exponent = match Observed::from(row.observable) {
        Observed::Steady { .. } | Observed::Trace { .. } => false,
        Observed::Time { .. } | Observed::Unknown => !(1e-3..1e6).contains(&row.value),
    };
    // To the second digit of σ.
    let decimals = (1.0 - row.sigma.log10().floor()).clamp(0.0, 12.0) as usize;
    let show = |value| {
        if needs_exponent { pretty(value, 3) } else { fixed(value, decimals) }
    };
    cells![
        traces::describe(row, units),
        format!("{} ± {}", show(row.value), show(row.sigma)),
        show(predicted),
        fixed(row.residual(predicted), 2)
    ]
    .into()
}

/// Returns χ² and the plot of the residuals, if there are any.
pub fn render(state: &State, pager: &mut Pager) -> Option<(f64, Plot)> {
    let data = state.data.data();
    let predicted = state.model().and_then(|model| Ok(data.predict(&model)?));
    let chi2 = |predicted: &Vec<f64>| {
        data.rows().iter().zip(predicted).map(|(row, &value)| row.residual(value).powi(2)).sum()
    };
    dom::id("chi2").text(&match &predicted {
        _ if data.rows().is_empty() => "There are no data.".into(),
        Ok(predicted) => format!("χ² = {}", fixed(chi2(predicted), 2)),
        Err(error) => sentence(&error.0),
    });
    let predicted = predicted.unwrap_or_default();
    let rows = pager.render(&dom::id("residual-pages"), predicted.len());
    dom::fill_table(
        &dom::id("residuals"),
        &rows
            .map(|index| residual_row(&data.rows()[index], predicted[index], &state.units()))
            .collect::<Vec<_>>(),
    );
    (!predicted.is_empty()).then(|| (chi2(&predicted), data::residuals(&state.data, &predicted)))
}
