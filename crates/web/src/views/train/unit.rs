//! The table in which the unit of a train is edited.

use bcf_scenario::number::{exact, rounded};
use bcf_scenario::{Key, Result, STEP_PARTS, State, step_numbers, step_type};
use bcf_solver::train::{MOST_TYPES, StepType};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::edit::{Edit, choose};
use crate::entries;
use crate::view::{Effect, Event, Stage, command, typed};

/// The units that the parts of a step are kept in.
const KEPT: [&str; 5] = ["m/s", "m/s", "m/s", "", "m"];

/// The first two concern the row that their source is in.
pub enum Message {
    Cell,
    Remove,
    Add,
    UsePair,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Input("unit", Stage::Done) => Message::Cell,
        Event::Click("unit", "remove") => Message::Remove,
        Event::Click("unit", "add") => Message::Add,
        Event::Click("unit", "pair") => Message::UsePair,
        _ => return None,
    })
}

/// The unit in force: the state's own, or its A and B.
fn steps(state: &State) -> Vec<StepType> {
    if !state.unit.is_empty() {
        return state.unit.clone();
    }
    let surface = || state.model().map_or(state.surface(), |model| model.surface());
    state.train().map_or_else(|_| surface().unit().into(), |train| train.unit().into())
}

/// Changes the unit. The steps keep their mean spacing, and so the wafer its miscut.
fn change(state: &mut State, edit: impl FnOnce(&mut Vec<StepType>) -> Result<()>) -> Result<()> {
    let (before, mut unit) = (state.step_types(), steps(state));
    edit(&mut unit)?;
    // A limit says nothing of any other unit than the pair.
    if !unit.is_empty() && state.is_limit() {
        choose(state, "model", "simplified")?;
    }
    state.unit = unit;
    if state.step_types() == before {
        return Ok(());
    }
    let width = state.stored(Key::Width) * state.step_types() as f64 / before as f64;
    state.set_number(Key::Width, Some(rounded(width, 12)))
}

pub fn update(message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
    let row = source.up("tr");
    let index = row.as_ref().and_then(|row| row.attribute("data-index").parse().ok()).unwrap_or(usize::MAX);
    let edit = |unit: &mut Vec<StepType>| {
        match message {
            Message::Cell if index < unit.len() => {
                let cell = |(part, input): (usize, &HtmlElement)| {
                    let number = entries::number(input, KEPT[part], &state.units());
                    Ok(number.map_err(|error| error.at(STEP_PARTS[part].0))?.map(exact).unwrap_or_default())
                };
                let inputs = row.iter().flat_map(|row| row.all("input")).collect::<Vec<_>>();
                let cells = inputs.iter().enumerate().map(cell).collect::<Result<Vec<String>>>();
                let typed =
                    cells.and_then(|cells| step_type(&cells.iter().map(String::as_str).collect::<Vec<_>>()));
                unit[index] = typed.map_err(|error| error.at(&format!("step {}", index + 1)))?;
            }
            Message::Remove if index < unit.len() && unit.len() > 1 => drop(unit.drain(index..=index)),
            Message::Add if unit.len() < MOST_TYPES => unit.extend(unit.last().copied()),
            Message::UsePair => unit.clear(),
            // The page is a frame behind the state.
            _ => {}
        }
        Ok(())
    };
    if !matches!(message, Message::Cell) {
        return command(state, |state| change(state, edit));
    }
    typed(source, &dom::id("unit-error"), Edit::new(state, "unit", |state| change(state, edit)))
}

pub fn render(state: &State) {
    let (unit, is_pair, units) = (steps(state), state.unit.is_empty(), state.units());
    dom::id("unit-about").text(&match unit.len() {
        _ if is_pair => "steps A and B".into(),
        1 => "one type of step".into(),
        count => format!("{count} types of step"),
    });
    dom::id("unit-pair").show(!is_pair);
    dom::id("unit-add").show(unit.len() < MOST_TYPES);
    let rows = dom::id("unit").children_like(unit.len(), &|| dom::template("t-step"));
    for (index, (row, step)) in rows.iter().zip(&unit).enumerate() {
        let (number, remove) = (index + 1, row.find("button"));
        row.set("data-index", &index.to_string());
        row.find("th").text(&number.to_string());
        remove.set("aria-label", &format!("Remove step {number}"));
        remove.show(unit.len() > 1);
        for (part, (input, value)) in row.all("input").iter().zip(step_numbers(step)).enumerate() {
            entries::offer_number(input, Some(value), KEPT[part], &units);
            input.set("aria-label", &format!("{} of step {number}", STEP_PARTS[part].0));
        }
    }
}
