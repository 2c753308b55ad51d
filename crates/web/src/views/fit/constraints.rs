//! The table that fixes, frees or bounds each parameter of a fit.

use bcf_scenario::keys::{Spec, plain};
use bcf_scenario::{Choice, Constraint, Key, Result, State, fitting, number, options};
use bcf_solver::Parameter;
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::field::entry_text;
use crate::notices::complain;
use crate::view::{Effect, if_accepted};

/// What the form alone says about a parameter.
fn by_form(state: &State, parameter: Parameter) -> (f64, f64) {
    match (state.choice(Choice::Form), parameter) {
        ("1", Parameter::Offset | Parameter::AttachmentOffset) => (0.0, 0.0),
        ("2", Parameter::Balance) => (0.5, 0.5),
        _ => (f64::NEG_INFINITY, f64::INFINITY),
    }
}

/// A parameter's symbol with its unit.
pub fn heading(spec: &Spec) -> String {
    if spec.unit.is_empty() { spec.symbol.into() } else { format!("{} ({})", spec.symbol, spec.unit) }
}

/// The number in a cell, unless that is empty.
pub fn read(input: &HtmlElement) -> Result<Option<f64>> {
    Some(input.entry()).filter(|text| !text.trim().is_empty()).map(|text| number::parse(&text)).transpose()
}

#[derive(Default)]
pub struct Constraints {
    /// What the table was filled from. While that is unchanged it is left alone, with any refused text.
    shown: String,
}

impl Constraints {
    pub fn render(&mut self, state: &State) {
        let (body, parameters) = (dom::id("constraints"), fitting::theory(state).parameters());
        let signature = format!(
            "{} {} {}",
            options::theory_name(fitting::theory(state)),
            state.choice(Choice::Form),
            state.text("bounds")
        );
        if self.shown == signature {
            return;
        }
        self.shown = signature;
        dom::id("constraint-error").text("");
        for (row, &parameter) in
            body.children_like(parameters.len(), &|| dom::template("t-constraint")).iter().zip(parameters)
        {
            let spec = Key::of(parameter).spec();
            let given = state.constraints.iter().find(|constraint| constraint.parameter == parameter);
            let (low, high) = given.map_or(by_form(state, parameter), |given| (given.low, given.high));
            row.set("data-key", spec.name);
            row.find("th").rich(&heading(spec));
            let texts = [
                (low == high).then_some(low),
                Some(low).filter(|_| low != high),
                Some(high).filter(|_| low != high),
            ];
            for ((input, value), role) in
                row.all("input").iter().zip(texts).zip(["Fix", "Lower bound of", "Upper bound of"])
            {
                input.set_entry(&value.filter(|value| value.is_finite()).map(entry_text).unwrap_or_default());
                input.set("aria-label", &format!("{role} {}", plain(spec.symbol)));
                input.set("aria-invalid", "false");
            }
        }
    }
}

pub fn edit(input: &HtmlElement, state: &State) -> Vec<Effect> {
    let Some(row) = input.up("tr") else { return Vec::new() };
    let inputs = row.all("input");
    let result = Edit::new(state, "bounds", |state| {
        let read = |index: usize| read(&inputs[index]);
        // The cell that was just edited decides between a fixed value and bounds.
        let (low, high) = match read(0)?.filter(|_| *input == inputs[0]) {
            Some(value) => (value, value),
            None => (read(1)?.unwrap_or(f64::NEG_INFINITY), read(2)?.unwrap_or(f64::INFINITY)),
        };
        let constraint = Constraint::new(&row.attribute("data-key"), low, high)?;
        state.constraints.retain(|other| other.parameter != constraint.parameter);
        if (low, high) != by_form(state, constraint.parameter) {
            state.constraints.push(constraint);
        }
        Ok(())
    });
    complain(input, &dom::id("constraint-error"), &result);
    if_accepted(result)
}
