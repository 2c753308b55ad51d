//! Train: many steps, each free to move by itself, and whether they stay evenly spaced.

mod unit;
mod verdict;

use bcf_figures::figure::Point;
use bcf_figures::scene::Scene;
use bcf_scenario::number::rounded;
use bcf_scenario::train::Case;
use bcf_scenario::{Key, Result, State};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::fitted::Fitted;
use crate::notices::Caution;
use crate::pool::Answer;
use crate::simulation::Simulation;
use crate::view::{Effect, Event, View, command};

const PLOTS: [&str; 9] =
    ["train", "map", "ripples", "meanders", "surface", "positions", "shares", "bunches", "spread"];

#[derive(Default)]
pub struct Train {
    simulation: Simulation,
    fitted: Fitted,
}

pub enum Message {
    Worker(Answer),
    Fitted(Fitted),
    Cancel,
    Restart,
    /// To this miscut and growth rate.
    Move(Point),
    Unit(unit::Message),
}

impl View for Train {
    type Message = Message;

    fn new() -> Self {
        Self::default()
    }

    fn message(event: Event) -> Option<Message> {
        Some(match event {
            Event::Worker(answer) => Message::Worker(answer.clone()),
            Event::Click("cancel-train", _) => Message::Cancel,
            Event::Click("restart-train", _) => Message::Restart,
            Event::Fitted(fitted) => Message::Fitted(fitted.clone()),
            Event::Picked(point) => Message::Move(point),
            _ => Message::Unit(unit::message(event)?),
        })
    }

    fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        match message {
            Message::Worker(answer) => self.simulation.handle(answer),
            Message::Fitted(fitted) => {
                self.fitted = fitted;
                Vec::new()
            }
            Message::Cancel => {
                let mut effects = self.simulation.stop("Cancelled. The plots show what was computed.");
                effects.extend([Effect::DrawNow, Effect::Focus("train-restart")]);
                effects
            }
            Message::Restart => {
                let mut effects = self.simulation.start(state, true, 0.0);
                effects.extend([Effect::DrawNow, Effect::Focus("train-cancel")]);
                effects
            }
            Message::Move((miscut, rate)) => command(state, |state| {
                // A recipe would stand in for G, and a run that was steady from the start stays so.
                state.recipe.clear();
                let was_steady = state.stored(Key::GrowthBefore) == state.growth_rate();
                let (rate, width) = (Some(rounded(rate, 2)), state.stored(Key::Width));
                state.set_number(Key::Width, Some(rounded(state.width_at(miscut), 3)))?;
                state.leave_sample(width)?;
                state.set_number(Key::Growth, rate)?;
                if was_steady { state.set_number(Key::GrowthBefore, rate) } else { Ok(()) }
            }),
            Message::Unit(message) => unit::update(message, source, state),
        }
    }

    fn render(&mut self, state: &State, scene: &Result<Scene>) -> Vec<Effect> {
        let names: Vec<_> =
            PLOTS.into_iter().filter(|&name| name != "shares" || state.step_types() > 1).collect();
        // With no train there is nothing to plot, and the verdict says why.
        let names = if state.train().is_ok() { &names[..] } else { &[] };
        let (mut plots, mut effects) = self.simulation.plots(names, state, scene);
        let case = Case::of_train(state);
        let of_ensemble = self.fitted.apply(&mut plots, state).and_then(|reading| reading.verdict);
        verdict::render(state, &case, of_ensemble, self.fitted.is_from_fit());
        verdict::render_notes(state, &case, &self.simulation);
        unit::render(state);
        let progress = dom::id("train-progress");
        progress.set("value", &self.simulation.progress().to_string());
        dom::id("train").flag("data-running", self.simulation.is_busy());
        dom::id("train-busy").show(self.simulation.is_busy());
        dom::id("train-restart").show(self.simulation.is_interrupted());
        let caution = Caution { check: verdict::worst_check(state, &case), train: None };
        effects.extend([Effect::Plots("train-plots".into(), plots), Effect::Caution(caution)]);
        effects
    }
}
