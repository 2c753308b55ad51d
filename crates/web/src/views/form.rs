//! The inputs that are keys of the state, wherever on the page they stand.

use bcf_figures::scene::Scene;
use bcf_scenario::{Choice, Key, Result, State};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::edit::{Edit, choose};
use crate::field::Field;
use crate::layout::{embedded_controls, has_own_unit, is_offered, is_reduced};
use crate::view::{Effect, Event, Stage, View, command, if_accepted, with_rewind};
use crate::{entries, playhead};

/// The label and the help of a key.
struct Wording {
    key: Key,
    label: &'static str,
    help: &'static str,
}

/// Replaces the wording of the keys that speak of a pair, for a train with a unit of its own.
const OF_UNIT: [Wording; 2] = [
    Wording { key: Key::Width, label: "Width of the unit", help: "Of all its terraces together." },
    Wording { key: Key::Miscut, label: "Miscut angle", help: "Sets w = (n c/2) / sin θ, for n steps." },
];

pub struct Form {
    fields: Vec<Field>,
    /// Selects and checkboxes.
    settings: Vec<HtmlElement>,
}

pub enum Message {
    /// With whether the user stands by a value that was queried.
    Field(bool),
    Setting,
    UseExact,
    PutBack,
}

impl View for Form {
    type Message = Message;

    fn new() -> Self {
        let mut fields = Vec::new();
        for group in dom::root().all("[data-keys]") {
            for key in group.attribute("data-keys").split(' ').filter_map(Key::named) {
                let field = Field::new(key, "in", &group);
                field.input.set("name", key.spec().name);
                fields.push(field);
            }
        }
        Self { fields, settings: dom::root().all("[data-input=setting]") }
    }

    fn message(event: Event) -> Option<Message> {
        Some(match event {
            Event::Input("field", Stage::Trying | Stage::Done) => Message::Field(false),
            Event::Click("confirm", _) => Message::Field(true),
            Event::Input("setting", Stage::Done) => Message::Setting,
            Event::Click("exact", _) => Message::UseExact,
            Event::Click("put-back", _) => Message::PutBack,
            _ => return None,
        })
    }

    fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        match message {
            Message::Field(is_sure) => {
                let Some(field) = self.fields.iter_mut().find(|field| field.holds(source)) else {
                    return Vec::new();
                };
                if_accepted(field.submit(source, &state.units(), is_sure, |key, value| {
                    Edit::new(state, key.spec().name, |state| {
                        if state.is_superseded(key) {
                            state.realise()?;
                        }
                        playhead::change(playhead::EXPLORE, state, &[Some(key)], |state| {
                            state.enter(key, value)
                        })
                    })
                }))
            }
            Message::Setting => {
                let is_switch = source.attribute("type") == "checkbox";
                let value =
                    if is_switch { u8::from(source.is_checked()).to_string() } else { source.entry() };
                let effects = command(state, |state| choose(state, &source.attribute("name"), &value));
                if source.attribute("name") == "preset" { with_rewind(effects) } else { effects }
            }
            Message::UseExact => command(state, |state| choose(state, "model", "exact")),
            Message::PutBack => {
                entries::put_back(source);
                vec![Effect::Redraw]
            }
        }
    }

    fn render(&mut self, state: &State, _: &Result<Scene>) -> Vec<Effect> {
        let kept = state.is_on(Choice::Embed).then(|| embedded_controls(state));
        dom::root().set("data-controls", &kept.as_ref().map_or(0, Vec::len).to_string());
        for field in &mut self.fields {
            let is_shown = kept
                .as_ref()
                .map_or_else(|| is_offered(state, field.key), |kept| kept.contains(&field.key.spec().name));
            field.root.show(is_shown);
            if is_shown {
                field.render(state);
            }
            if let Some(&Wording { label, help, .. }) =
                OF_UNIT.iter().find(|wording| wording.key == field.key)
            {
                let own = field.key.spec();
                let (label, help) = if has_own_unit(state) { (label, help) } else { (own.label, own.help) };
                field.root.find(".name").text(label);
                field.root.find(".help").text(help);
            }
        }
        for setting in &self.settings {
            let name = setting.attribute("name");
            let value = match name.as_str() {
                "entry" if is_reduced(state) => "reduced".into(),
                _ => state.text(&name),
            };
            if setting.attribute("type") == "checkbox" {
                setting.check(value == "1")
            } else {
                setting.set_entry(&value)
            }
            if let Some(row) = setting.up(".choice") {
                let is_idle = name == "entry" && has_own_unit(state);
                row.show(!is_idle && kept.as_ref().is_none_or(|kept| kept.contains(&name.as_str())));
            }
        }
        Vec::new()
    }
}
