//! The links between views, and the notices under them.

use bcf_figures::scene::Scene;
use bcf_scenario::{Choice, Result, State, link};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::room;
use crate::view::{Effect, Event, View, command};

pub struct Header;

pub enum Message {
    Open(&'static str),
    /// Takes the settings of this link, and keeps the data.
    Follow(String),
    SkipToPlots,
    FullScreen,
    Dismiss,
}

impl View for Header {
    type Message = Message;

    fn new() -> Self {
        Self
    }

    fn message(event: Event) -> Option<Message> {
        Some(match event {
            Event::Click("view", name) => {
                Message::Open(Choice::View.spec().1.iter().find(|view| **view == name)?)
            }
            Event::Click("open", link) => Message::Follow(link.into()),
            Event::Click("skip", _) => Message::SkipToPlots,
            Event::Click("full-screen", _) => Message::FullScreen,
            Event::Click("dismiss", _) => Message::Dismiss,
            _ => return None,
        })
    }

    fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        match message {
            Message::Open(view) => {
                dom::window().scroll_to_with_x_and_y(0.0, 0.0);
                command(state, |state| state.set("view", &view.into()))
            }
            Message::Follow(link) => {
                dom::window().scroll_to_with_x_and_y(0.0, 0.0);
                let mut effects = command(state, |state| {
                    let data = state.data.clone();
                    *state = link::read(&link).0;
                    state.data = data;
                    Ok(())
                });
                effects.push(Effect::Focus("main"));
                effects
            }
            Message::SkipToPlots => vec![Effect::Focus("main")],
            Message::FullScreen => {
                room::toggle_full_screen();
                Vec::new()
            }
            Message::Dismiss => {
                source.up("li").inspect(|notice| notice.remove());
                Vec::new()
            }
        }
    }

    fn render(&mut self, state: &State, _: &Result<Scene>) -> Vec<Effect> {
        for button in dom::root().all("[data-action=full-screen]") {
            button.show(dom::document().fullscreen_enabled());
            button.text(if room::is_full_screen() { "Leave full screen" } else { "Full screen" });
        }
        for link in dom::id("views").all("a") {
            let is_current = link.attribute("data-value") == state.choice(Choice::View);
            link.set("aria-current", if is_current { "page" } else { "false" });
        }
        Vec::new()
    }
}
