//! Kinks: a step's coefficients from the processes along it, and back.

use bcf_figures::plots::{self, Computed};
use bcf_figures::scene::Scene;
use bcf_scenario::number::{pretty, quantity};
use bcf_scenario::{Key, Result, State};
use bcf_solver::Step;
use bcf_solver::kink::{Competition, Sticking};
use web_sys::HtmlElement;

use crate::dom::{self, Node, cells};
use crate::edit::Edit;
use crate::notices::{Caution, sentence};
use crate::view::{Effect, Event, View, or_notice};

pub struct Kinks;

pub enum Message {
    /// Gives the coefficients of the edge to the step of this name, which has these keys.
    Send { name: char, keys: [Key; 3] },
}

impl View for Kinks {
    type Message = Message;

    fn new() -> Self {
        Self
    }

    fn message(event: Event) -> Option<Message> {
        Some(match event {
            Event::Click("send", "A") => {
                Message::Send { name: 'A', keys: [Key::ABelow, Key::AAbove, Key::AAcross] }
            }
            Event::Click("send", "B") => {
                Message::Send { name: 'B', keys: [Key::BBelow, Key::BAbove, Key::BAcross] }
            }
            _ => return None,
        })
    }

    fn update(
        &mut self,
        Message::Send { name, keys }: Message,
        _: &HtmlElement,
        state: &State,
    ) -> Vec<Effect> {
        let edit = Edit::new(state, "", |state| {
            let (_, step) = outcome(state)?;
            state.realise()?;
            keys.into_iter()
                .zip([step.from_below, step.from_above, step.across])
                .try_for_each(|(key, value)| state.set_number(key, Some(value)))
        });
        if edit.is_ok() {
            dom::id("kink-sent")
                .text(&format!("Step {name} now has these coefficients. Explore shows the effect."));
        }
        or_notice(edit)
    }

    fn render(&mut self, state: &State, scene: &Result<Scene>) -> Vec<Effect> {
        fill_tables(state);
        vec![
            Effect::Caution(Caution::default()),
            Effect::Plots(
                "kink-plots".into(),
                plots::named(&["edge", "theta"], state, scene, &Computed::default()),
            ),
        ]
    }
}

fn outcome(state: &State) -> Result<(Competition, Step)> {
    let competition = state.edge().competition(state.stored(Key::EquilibriumDensity))?;
    Ok((competition, competition.sticking.step()?))
}

fn speed(value: f64) -> String {
    quantity(value, "m/s", 3)
}

fn fill_tables(state: &State) {
    let entries = match outcome(state) {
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
    let surface = state.model().map_or(state.surface(), |model| model.surface());
    let row = |(name, step): (&str, Step)| {
        let sticking = Sticking::of(&step);
        let speeds =
            [step.from_below, step.from_above, step.across, sticking.from_below, sticking.from_above]
                .map(|value| pretty(value, 3));
        [name.to_owned()].into_iter().chain(speeds).chain([pretty(sticking.incorporation, 3)]).collect()
    };
    dom::fill_table(&dom::id("kink-steps"), &[("A", surface.a), ("B", surface.b)].map(row));
}
