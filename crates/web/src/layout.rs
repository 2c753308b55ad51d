//! What a state puts on the page: which section, which plots and which inputs.

use bcf_scenario::{Choice, Key, State};
use bcf_solver::Theory;

use crate::parts::Part;

/// The id of the section on show. An embedded figure is the grid of Explore, with the plots of its own view.
pub fn section(state: &State) -> &'static str {
    let view = state.choice(Choice::View);
    if state.is_on(Choice::Embed) && view != "learn" { "explore" } else { view }
}

/// The part of the wasm that this section needs.
pub fn part(state: &State) -> Option<Part> {
    match section(state) {
        "explore" if plots(state).into_iter().all(bcf_figures::plots::is_of_pair) => None,
        "fit" => Some(Part::Fit),
        "scan" => Some(Part::Scan),
        _ => Some(Part::More),
    }
}

/// The names of the plots on show.
pub fn plots(state: &State) -> Vec<&'static str> {
    let own = state.preset().scenario().map_or(&[][..], |scenario| scenario.plots);
    match (state.is_on(Choice::Embed), state.choice(Choice::View)) {
        _ if !state.show.is_empty() => state.show.clone(),
        (_, "explore") if !own.is_empty() => own.to_vec(),
        (false, _) => vec!["crystal", "dynamics", "steady", "rate", "density"],
        (true, "train") => {
            vec!["train", "ripples", if state.step_types() == 1 { "spread" } else { "shares" }]
        }
        (true, "fit") => vec!["steady", "times"],
        (true, "kinks") => vec!["edge", "theta"],
        (true, _) => vec!["crystal", "dynamics", "steady"],
    }
}

/// Whether a plot is offered in this view: those of a train in Train, and the others elsewhere.
pub fn suits_view(state: &State, plot: &str) -> bool {
    bcf_figures::plots::is_of_train(plot) == (state.choice(Choice::View) == "train")
}

/// Whether the form is that of a train with a unit of its own, in which A and B play no part.
pub fn has_own_unit(state: &State) -> bool {
    state.choice(Choice::View) == "train" && !state.unit.is_empty()
}

/// Whether the form shows reduced parameters in place of physical ones.
pub fn is_reduced(state: &State) -> bool {
    state.choice(Choice::Entry) == "reduced" || state.has_reduced()
}

/// The inputs that the form has for this model in this view.
pub fn is_offered(state: &State, key: Key) -> bool {
    let (theory, view) = (state.theory(), state.choice(Choice::View));
    let of_kinks = matches!(key, Key::BindingEnergy | Key::BindingDifference)
        || (Key::LineDiffusivity..=Key::StepAngle).contains(&key);
    let is_own = theory.parameters().iter().any(|&parameter| Key::of(parameter) == key);
    match key {
        Key::Temperature | Key::Lattice => true,
        _ if view == "kinks" => of_kinks || matches!(key, Key::EquilibriumDensity | Key::Offset),
        Key::Steps | Key::Ripple | Key::RippleSeed | Key::Capillary => view == "train",
        Key::CapillaryB => view == "train" && state.unit.is_empty(),
        Key::Duration => view == "train" && state.recipe.is_empty(),
        Key::Start | Key::Balance if has_own_unit(state) => false,
        Key::Growth | Key::GrowthBefore | Key::Start => view != "fit",
        Key::Flux => view != "fit" && (theory == Theory::Exact || !is_reduced(state)),
        Key::Width
        | Key::SiteDensity
        | Key::Miscut
        | Key::Height
        | Key::Balance
        | Key::GrowthLow
        | Key::GrowthHigh => true,
        Key::Starts | Key::Seed | Key::NextWidth => true,
        _ if has_own_unit(state) => key < Key::RepulsionLength,
        Key::Diffusivity | Key::EquilibriumDensity | Key::Lifetime => {
            theory == Theory::Exact || !is_reduced(state)
        }
        _ if is_reduced(state) => is_own,
        Key::ABelow | Key::AAbove | Key::AAcross | Key::BAbove => theory != Theory::Mixed,
        _ => key.is_physical(),
    }
}

/// The inputs that an embedded figure keeps.
pub fn embedded_controls(state: &State) -> Vec<&'static str> {
    match state.choice(Choice::View) {
        _ if !state.controls.is_empty() => state.controls.clone(),
        "explore" | "scan" | "train" => vec!["G"],
        "kinks" => vec!["d"],
        _ => Vec::new(),
    }
}
