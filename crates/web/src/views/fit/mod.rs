//! Fit: the model against the data, the search, and what it found. No other view reaches the fitter or the
//! file reader.

mod constraints;
mod editor;
mod import;
mod next;
mod pager;
mod residuals;
mod results;
mod run;
mod tables;

use bcf_figures::picture::Plot;
use bcf_figures::plots::data;
use bcf_figures::scene::Scene;
use bcf_scenario::train::Bunching;
use bcf_scenario::{Result, State, checks};
use web_sys::HtmlElement;

use self::constraints::Constraints;
use self::editor::Editor;
use self::import::Imports;
use self::pager::{Pager, Turn};
use self::results::Results;
use self::run::Runner;
use crate::notices::Caution;
use crate::pool::Order;
use crate::view::{Effect, Event, Stage, View};

#[derive(Default)]
pub struct Fit {
    runner: Runner,
    results: Results,
    constraints: Constraints,
    imports: Imports,
    editor: Editor,
    residuals: Pager,
}

pub enum Message {
    Run(run::Message),
    Results(results::Message),
    Import(import::Message),
    Editor(editor::Message),
    Constraint,
    TurnResiduals(Turn),
}

impl View for Fit {
    type Message = Message;

    fn new() -> Self {
        Self::default()
    }

    fn message(event: Event) -> Option<Message> {
        match event {
            Event::Input("constraint", Stage::Done) => Some(Message::Constraint),
            Event::Click("residual-page", turn) => Turn::named(turn).map(Message::TurnResiduals),
            _ => run::message(event)
                .map(Message::Run)
                .or_else(|| results::message(event).map(Message::Results))
                .or_else(|| import::message(event).map(Message::Import))
                .or_else(|| editor::message(event).map(Message::Editor)),
        }
    }

    fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        match message {
            Message::Run(message) => self.runner.update(message, state, &mut self.results),
            Message::Results(message) => self.results.update(message, state),
            Message::Import(message) => self.imports.update(message, source, state),
            Message::Editor(message) => self.editor.update(message, source, state),
            Message::Constraint => constraints::edit(source, state),
            Message::TurnResiduals(turn) => {
                self.residuals.turn(turn);
                vec![Effect::Redraw]
            }
        }
    }

    fn render(&mut self, state: &State, scene: &Result<Scene>) -> Vec<Effect> {
        let mut plots = match scene {
            Ok(scene) => data::against_data(scene),
            Err(error) => vec![Plot::chart("steady-1", "Steady states", Err(error.clone()))],
        };
        self.results.add_bands(&mut plots, state);
        let caution = state.model().map(|model| {
            let checks = checks::over_data(&model, state.data.data()).unwrap_or_default();
            let bunching = Bunching::over_data(&model, state.data.data());
            Caution::of_pair(state, checks::worst(&checks, state.theory()), &bunching, || {
                bunching.in_train(state)
            })
        });
        residuals::render(state, &mut self.residuals);
        self.constraints.render(state);
        self.editor.render(&state.data);
        let mut effects = vec![
            Effect::Work(Order::Warm),
            Effect::Plots("fit-plots".into(), plots),
            Effect::Caution(caution.unwrap_or_default()),
        ];
        effects.extend(self.results.render(state));
        effects.extend(next::render(scene));
        effects
    }
}
