//! What a newcomer meets beside G: the scenarios, and the fold that holds the rest of the form.

use bcf_figures::scene::Scene;
use bcf_scenario::presets::{self, SCENARIOS};
use bcf_scenario::{Choice, Result, State};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::view::{Effect, Event, View, command, with_rewind};

pub struct Scenarios {
    /// Whether the last state was a scenario as it comes, but for its growth.
    was_plain: bool,
    /// Whether the fold was open, while another view holds it open.
    was_open: Option<bool>,
}

/// Opens the scenario of this preset.
pub struct Message(String);

impl View for Scenarios {
    type Message = Message;

    fn new() -> Self {
        for scenario in &SCENARIOS {
            let button = dom::id("scenarios").add(dom::template("t-scenario"));
            button.set("data-value", scenario.preset);
            button.find("b").text(scenario.title);
            button.find("small").text(presets::named(scenario.preset).map_or("", |preset| preset.set_name));
            button.find("span").text(scenario.hint);
        }
        Self { was_plain: true, was_open: None }
    }

    fn message(event: Event) -> Option<Message> {
        let Event::Click("scenario", name) = event else { return None };
        Some(Message(name.into()))
    }

    fn update(&mut self, Message(name): Message, _: &HtmlElement, state: &State) -> Vec<Effect> {
        with_rewind(command(state, |state| presets::named(&name).map(|preset| state.open_scenario(preset))))
    }

    fn render(&mut self, state: &State, _: &Result<Scene>) -> Vec<Effect> {
        let (fold, is_plain) =
            (dom::id("all-inputs"), state.preset().scenario().is_some() && state.is_preset());
        for button in dom::id("scenarios").all("button") {
            let is_current = is_plain && button.attribute("data-value") == state.preset().name;
            button.set("aria-pressed", if is_current { "true" } else { "false" });
        }
        if state.choice(Choice::View) != "explore" || state.is_on(Choice::Embed) {
            self.was_open.get_or_insert(fold.has_attribute("open"));
            fold.flag("open", true);
        } else {
            self.was_open.take().inspect(|&was_open| fold.flag("open", was_open));
            // Values that are not a scenario's are not left out of sight.
            if std::mem::replace(&mut self.was_plain, is_plain) && !is_plain {
                fold.flag("open", true);
            }
        }
        Vec::new()
    }
}
