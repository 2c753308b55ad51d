//! Kinks: a step's coefficients from the processes along it, and back.

use bcf_figures::plots;
use bcf_figures::scene::Scene;
use bcf_scenario::number::{pretty, quantity};
use bcf_scenario::{Key, Result, State};
use bcf_solver::kink::{Competition, Sticking};
use bcf_solver::{Step, Theory};

use crate::app::{App, sentence};
use crate::cells;
use crate::dom::{self, Node};

fn outcome(state: &State) -> Result<(Competition, Step)> {
    let competition = state.edge().competition(state.stored(Key::EquilibriumDensity))?;
    Ok((competition, competition.sticking.step()?))
}

fn speed(value: f64) -> String {
    quantity(value, "m/s", 3)
}

pub fn render(app: &mut App, scene: &Result<Scene>) {
    super::explore::caution(None, Theory::Exact);
    app.cards.show("kink-plots", plots::named(&["edge", "theta"], &app.state, scene));
    let entries = match outcome(&app.state) {
        Ok((found, step)) => vec![
            cells!["R_{incorp}", quantity(found.incorporation_rate, "s⁻¹", 3), "reaching a kink"],
            cells!["R_{detach}", quantity(found.detachment_rate, "s⁻¹", 3), "leaving the edge"],
            cells!["Θ", pretty(found.sticking.incorporation, 3), "0 is transparent, 1 opaque"],
            cells!["κ_{+}", speed(step.from_below), "from below"],
            cells!["κ_{−}", speed(step.from_above), "from above"],
            cells!["κ_{0}", speed(step.across), "across"],
        ],
        Err(error) => vec![cells!["No result", "", sentence(&error.0)]],
    };
    dom::fill_figures(&dom::id("kink-readouts"), &entries);
    let surface = app.state.model().map_or(app.state.surface(), |model| model.surface());
    let row = |(name, step): (&str, Step)| {
        let sticking = Sticking::of(&step);
        let speeds =
            [step.from_below, step.from_above, step.across, sticking.from_below, sticking.from_above]
                .map(|value| pretty(value, 3));
        [name.to_owned()].into_iter().chain(speeds).chain([pretty(sticking.incorporation, 3)]).collect()
    };
    dom::fill_table(&dom::id("kink-steps"), &[("A", surface.a), ("B", surface.b)].map(row));
}

/// Gives step `name` the coefficients of the edge.
pub fn send(app: &mut App, name: &str) {
    let keys = if name == "A" {
        [Key::ABelow, Key::AAbove, Key::AAcross]
    } else {
        [Key::BBelow, Key::BAbove, Key::BAcross]
    };
    app.command(|state| {
        let (_, step) = outcome(state)?;
        state.realise()?;
        keys.into_iter()
            .zip([step.from_below, step.from_above, step.across])
            .try_for_each(|(key, value)| state.set_number(key, Some(value)))?;
        dom::id("kink-sent")
            .text(&format!("Step {name} now has these coefficients. Explore shows the effect."));
        Ok(())
    });
}
