//! A scenario against its data, as the API's `compare` returns it.

use bcf_scenario::{Result, State, Value};

/// χ², and the prediction for each row in use. Where widths or rates have errors, both are for their best values, and a row also has
/// its prediction for the stated ones.
pub fn compare(state: &State) -> Result<Value> {
    let (data, candidate) = (state.study_data()?, state.candidate(state.model()?)?);
    let evaluation = data.evaluate(&candidate)?;
    let is_adjusted = !evaluation.adjustments.is_empty();
    let stated = is_adjusted.then(|| data.without_errors()?.evaluate(&candidate)).transpose()?;
    let mut points = Vec::new();
    for (index, (row, &predicted)) in data.rows().iter().zip(&evaluation.predicted).enumerate() {
        let entries = [
            ("measured", row.value),
            ("sigma", row.sigma),
            ("predicted", predicted),
            ("residual", row.residual(predicted)),
        ];
        let as_stated = stated.as_ref().map(|stated| ("asStated", stated.predicted[index]));
        points.push(Value::map(entries.into_iter().chain(as_stated).map(|(key, value)| (key, value.into()))));
    }
    Ok(Value::map([("chi2", evaluation.chi2.into()), ("points", Value::List(points))]))
}
