//! The page as a figure in a frame, and its messages to and from the host. See docs/embedding.md.

use bcf_figures::scene::Scene;
use bcf_scenario::{Choice, Error, Key, Result, State, Value, link};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::room::{self, FILM, ROW};
use crate::view::{Effect, Event, View};
use crate::{entries, host, links, playhead};

/// Nothing in a figure is private, and a sandboxed frame cannot know its host, so any origin may listen.
fn post(kind: &str, entries: Vec<(&str, Value)>) {
    let message = Value::map([("type", format!("terrace-lab:{kind}").into())].into_iter().chain(entries));
    if let Ok(Some(parent)) = dom::window().parent() {
        parent.post_message(&host::to_js(&message), "*").ok();
    }
}

fn results(state: &State) -> Result<Value> {
    let model = state.model()?;
    let equilibrium = model.equilibrium();
    Ok(Value::map([
        ("G", state.growth_rate().into()),
        ("f", model.flow(state.growth())?.steady_state().into()),
        ("steadyStates", state.steady_states().unwrap_or(Value::List(Vec::new()))),
        ("fStar", equilibrium.map(|found| found.fraction).into()),
        ("GStar", equilibrium.map(|found| found.growth_rate).into()),
        ("tStar", equilibrium.map(|found| found.time).into()),
        (
            "chi2",
            state
                .plain_data()
                .and_then(|data| data.chi2(&model).ok())
                .filter(|_| !state.data.tables().is_empty())
                .into(),
        ),
    ]))
}

/// The height at which nothing is cramped. It does not depend on the frame's own, so a host can follow it.
fn height(state: &State) -> f64 {
    let mut rows: Vec<(i32, f64)> = Vec::new();
    for card in dom::id(playhead::EXPLORE).all(".card") {
        rows.push((card.offset_top(), if card.has_attribute("data-film") { FILM } else { ROW }));
    }
    rows.dedup_by_key(|row| row.0);
    let others = ["panel", "credit", "notices", "caution", "bunching", "learn"]
        .map(|id| f64::from(dom::id(id).offset_height()) / room::scale(state));
    (rows.iter().map(|row| row.1).chain(others).sum::<f64>() * room::scale_for_width(state)).ceil()
}

pub struct Embed {
    /// The one that the host was last told.
    height: f64,
}

pub enum Message {
    Get,
    Resized,
    /// With its `values`, if it has them.
    Set(Option<Value>),
}

impl View for Embed {
    type Message = Message;

    fn new() -> Self {
        Self { height: 0.0 }
    }

    fn message(event: Event) -> Option<Message> {
        let Event::Host(Value::Map(message)) = event else {
            return matches!(event, Event::Resized).then_some(Message::Resized);
        };
        match message.get("type")?.text().ok()?.as_str() {
            "terrace-lab:get" => Some(Message::Get),
            "terrace-lab:set" => Some(Message::Set(message.get("values").cloned())),
            _ => None,
        }
    }

    fn update(&mut self, message: Message, _: &HtmlElement, state: &State) -> Vec<Effect> {
        if !state.is_on(Choice::Embed)
            || (matches!(message, Message::Resized) && height(state) == self.height)
        {
            return Vec::new();
        }
        let mut effects = Vec::new();
        if let Message::Set(values) = message {
            let edit = Edit::new(state, "host", |state| {
                let values = values.ok_or_else(|| Error("values is missing".into()))?;
                let values = values.entries(&[]).map_err(|error| error.at("values"))?;
                let keys: Vec<_> = values.0.iter().map(|entry| Key::named(&entry.0)).collect();
                playhead::change(playhead::EXPLORE, state, &keys, |state| state.try_apply(values))
            });
            match edit {
                Ok(edit) => {
                    entries::put_back(&dom::root());
                    effects.push(Effect::Edit(edit));
                }
                Err(error) => {
                    post("error", vec![("message", error.0.into())]);
                    return effects;
                }
            }
        }
        // The host gets its answer even while the frame is off screen and has no animation frames.
        effects.push(Effect::DrawNow);
        effects
    }

    fn render(&mut self, state: &State, _: &Result<Scene>) -> Vec<Effect> {
        // Full screen is not a size for the host to follow.
        if state.is_on(Choice::Embed) && !room::is_full_screen() {
            let mut full = state.clone();
            full.set("embed", &false.into()).ok();
            full.set("text", &"normal".into()).ok();
            (full.show, full.controls) = Default::default();
            let link = links::base() + &link::write(&full);
            dom::id("full-page").set("href", &link);
            self.height = height(state);
            let entries = vec![
                ("link", link.into()),
                ("scenario", Value::Map(state.record())),
                ("results", results(state).unwrap_or_default()),
                ("height", self.height.into()),
            ];
            post("state", entries);
        }
        Vec::new()
    }
}
