//! The table that fixes, frees or bounds each parameter of a fit.

use bcf_scenario::keys::{Spec, plain};
use bcf_scenario::units::Units;
use bcf_scenario::{Choice, Constraint, Key, State};
use bcf_solver::Parameter;
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::entries;
use crate::view::{Effect, typed};

/// What the form alone says about a parameter.
fn by_form(state: &State, parameter: Parameter) -> (f64, f64) {
    match (state.choice(Choice::Form), parameter) {
        ("1", Parameter::Offset | Parameter::AttachmentOffset) => (0.0, 0.0),
        ("2", Parameter::Balance) => (0.5, 0.5),
        _ => (f64::NEG_INFINITY, f64::INFINITY),
    }
}

/// Its bounds in a fit, which are equal if it is fixed.
fn bounds(state: &State, parameter: Parameter) -> (f64, f64) {
    let given = state.constraints.iter().find(|constraint| constraint.parameter == parameter);
    given.map_or(by_form(state, parameter), |given| (given.low, given.high))
}

pub fn is_free(state: &State, parameter: Parameter) -> bool {
    let (low, high) = bounds(state, parameter);
    low != high
}

/// A parameter's symbol with its unit.
pub fn heading(spec: &Spec, units: &Units) -> String {
    if spec.unit.is_empty() {
        spec.symbol.into()
    } else {
        format!("{} ({})", spec.symbol, units.name(spec.unit))
    }
}

/// The row of the table that holds `input`, as its parameter and its inputs.
pub fn row_of(input: &HtmlElement) -> Option<(&'static Spec, Vec<HtmlElement>)> {
    let row = input.up("tr")?;
    Some((Key::named(&row.attribute("data-key"))?.spec(), row.all("input")))
}

pub fn render(state: &State) {
    let (parameters, units) = (bcf_analysis::theory(state).parameters(), state.units());
    let rows = dom::id("constraints").children_like(parameters.len(), &|| dom::template("t-constraint"));
    for (row, &parameter) in rows.iter().zip(parameters) {
        let spec = Key::of(parameter).spec();
        let (low, high) = bounds(state, parameter);
        row.set("data-key", spec.name);
        row.find("th").rich(&heading(spec, &units));
        let values = if low == high { [Some(low), None, None] } else { [None, Some(low), Some(high)] };
        for ((input, value), role) in
            row.all("input").iter().zip(values).zip(["Fix", "Lower bound of", "Upper bound of"])
        {
            entries::offer_number(input, value.filter(|value| value.is_finite()), spec.unit, &units);
            input.set("aria-label", &format!("{role} {}", plain(spec.symbol)));
        }
    }
}

pub fn edit(input: &HtmlElement, state: &State) -> Vec<Effect> {
    let (Some((spec, inputs)), units) = (row_of(input), state.units()) else { return Vec::new() };
    let edit = Edit::new(state, "bounds", |state| {
        let read = |index: usize| entries::number(&inputs[index], spec.unit, &units);
        let (fixed, low, high) = (read(0)?, read(1)?, read(2)?);
        // The cell that was just edited decides between a fixed value and bounds.
        let (low, high) = match fixed.filter(|_| *input == inputs[0] || low.or(high).is_none()) {
            Some(value) => (value, value),
            None => (low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY)),
        };
        let constraint = Constraint::new(spec.name, low, high)?;
        state.constraints.retain(|other| other.parameter != constraint.parameter);
        if (low, high) != by_form(state, constraint.parameter) {
            state.constraints.push(constraint);
        }
        Ok(())
    });
    typed(input, &dom::id("constraint-error"), edit)
}
