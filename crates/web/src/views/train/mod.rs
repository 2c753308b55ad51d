//! Train: many steps, each free to move by itself, and whether they bunch or meander.

mod answer;
mod capillary;
mod unit;
mod verdict;

use bcf_figures::figure::Point;
use bcf_figures::scene::Scene;
use bcf_scenario::number::rounded;
use bcf_scenario::{Key, Result, State, link};
use web_sys::HtmlElement;

use self::capillary::Calibration;
use crate::dom::{self, Node};
use crate::fitted::Fitted;
use crate::notices::Caution;
use crate::pool::Answer;
use crate::simulation::Simulation;
use crate::view::{Effect, Event, View, command};

const PLOTS: [&str; 9] =
    ["map", "surface", "ripples", "meanders", "train", "positions", "shares", "bunches", "spread"];

#[derive(Default)]
pub struct Train {
    simulation: Simulation,
    fitted: Fitted,
    /// With the link of the state that it is for.
    answer: Option<(String, answer::Answer)>,
    calibration: Calibration,
}

pub enum Message {
    Worker(Answer),
    Fitted(Fitted),
    Cancel,
    Restart,
    /// To this miscut and growth rate.
    Move(Point),
    Unit(unit::Message),
    Calibration(capillary::Message),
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
            _ => capillary::message(event)
                .map(Message::Calibration)
                .or_else(|| unit::message(event).map(Message::Unit))?,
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
            Message::Calibration(message) => self.calibration.update(message, source, state),
        }
    }

    fn render(&mut self, state: &State, scene: &Result<Scene>) -> Vec<Effect> {
        let names: Vec<_> =
            PLOTS.into_iter().filter(|&name| name != "shares" || state.step_types() > 1).collect();
        // With no train there is nothing to plot, and the verdict says why.
        let names = if state.train().is_ok() { &names[..] } else { &[] };
        let (mut plots, mut effects) = self.simulation.plots(names, state, scene);
        let link = link::write_settings(state);
        self.answer.take_if(|known| known.0 != link).inspect(|_| self.calibration.forget());
        let answer = &self.answer.get_or_insert_with(|| (link, answer::Answer::of(state))).1;
        let of_ensemble = self.fitted.apply(&mut plots, state).and_then(|reading| reading.verdict);
        verdict::render(state, answer, of_ensemble, self.fitted.is_from_fit());
        verdict::render_notes(state, answer, &self.simulation);
        self.calibration.render(state, answer);
        unit::render(state);
        let progress = dom::id("train-progress");
        progress.set("value", &self.simulation.progress().to_string());
        dom::id("train").flag("data-running", self.simulation.is_busy());
        dom::id("train-busy").show(self.simulation.is_busy());
        dom::id("train-restart").show(self.simulation.is_interrupted());
        // Outside the model the verdict says so itself.
        let check = verdict::worst_check(state, &answer.case).filter(|_| answer.outside.is_none());
        let caution = Caution { check, train: None };
        effects.extend([Effect::Plots("train-plots".into(), plots), Effect::Caution(caution)]);
        effects
    }
}
