//! The present values of the terms: factors, values under other conditions, and activation energies.

use bcf_scenario::keys::plain;
use bcf_scenario::units::FRACTION;
use bcf_scenario::variation::{TermName, Varied};
use bcf_scenario::{Key, State, quoted};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::entries;
use crate::view::{Effect, typed};

/// No fit has more terms than this.
const MOST_SHOWN: usize = 40;

fn unit(name: &TermName) -> &'static str {
    match (name.varied, &name.condition) {
        (_, None) => "eV",
        (Varied::Mobility, _) => FRACTION,
        (Varied::Parameter(parameter), _) => Key::of(parameter).spec().unit,
    }
}

/// With subscript markup, and so without the label of its condition.
fn quantity(name: &TermName) -> String {
    let symbol = name.varied.symbol();
    match (name.varied, &name.condition) {
        (_, None) => format!("Activation energy of {symbol}"),
        (Varied::Mobility, _) => format!("Factor on {symbol}"),
        (Varied::Parameter(_), _) => symbol.into(),
    }
}

pub fn render(state: &State) {
    let (mut terms, units, body) = (state.terms(state.theory()), state.units(), dom::id("terms"));
    if terms.len() > MOST_SHOWN {
        terms.clear();
    }
    let is_shown = !terms.is_empty();
    dom::id("terms-box").show(is_shown);
    // Text that was refused for one term must not pass to another.
    let keys: String = terms.iter().map(|term| term.0.key()).collect();
    if body.attribute("data-terms") != keys {
        body.set("data-terms", &keys);
        body.text("");
        dom::id("term-error").text("");
    }
    let rows = body.children_like(terms.len(), &|| dom::template("t-term"));
    // A link may hold a value that no model takes. It is then shown as given, to be mended.
    let candidate = is_shown.then(|| state.model().and_then(|model| state.candidate(model)).ok()).flatten();
    for (place, (row, (name, _))) in rows.iter().zip(&terms).enumerate() {
        let given = state.variation.values.iter().rfind(|given| given.0 == *name).map(|given| given.1);
        let value = candidate.as_ref().map(|candidate| candidate.terms()[place].1).or(given);
        let mut rest =
            name.condition.as_ref().map(|label| format!("for {}", quoted(label))).unwrap_or_default();
        if !unit(name).is_empty() {
            rest = format!("{rest} ({})", units.name(unit(name))).trim_start().into();
        }
        row.set("data-term", &name.key());
        row.find("span").rich(&quantity(name));
        row.find("span + span").text(&rest);
        let input = row.find("input");
        input.set("aria-label", &format!("{} {rest}", plain(&quantity(name))));
        entries::offer_number(&input, value, unit(name), &units);
    }
}

/// An empty input gives the value at which its term changes nothing.
pub fn edit(input: &HtmlElement, state: &State) -> Vec<Effect> {
    let Some(name) = input.up("tr").and_then(|row| TermName::from_key(&row.attribute("data-term"))) else {
        return Vec::new();
    };
    let edit = Edit::new(state, "terms", |next| {
        let value = entries::number(input, unit(&name), &state.units())?;
        let values = &mut next.variation.values;
        match (values.iter_mut().rfind(|given| given.0 == name), value) {
            (Some(given), Some(value)) => given.1 = value,
            (None, Some(value)) => values.push((name.clone(), value)),
            (_, None) => values.retain(|given| given.0 != name),
        }
        // Only this value is judged, so that several wrong ones can be mended one at a time.
        let mut alone = next.clone();
        alone.variation.values.retain(|given| given.0 == name);
        alone.candidate(alone.model()?).map(drop)
    });
    typed(input, &dom::id("term-error"), edit)
}
