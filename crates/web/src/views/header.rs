//! The links between views, and the notices under them.

use bcf_figures::scene::Scene;
use bcf_scenario::{Choice, Result, State, link};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::view::{Effect, Event, View, command, with_rewind};
use crate::{host, notices, room};

pub struct Header;

pub enum Message {
    Open(&'static str),
    /// Takes the settings of this link, and keeps the data, the theme and the size of text.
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
                let mut effects = command(state, |state| {
                    // These belong to the view that is left, and would only lengthen the links of the next.
                    state.earlier.retain(|_| view == "explore");
                    state.set("section", &"all".into())?;
                    state.set("view", &view.into())
                });
                effects.push(Effect::Arrive);
                effects
            }
            Message::Follow(link) => {
                let mut effects = command(state, |state| {
                    let old = std::mem::replace(state, link::read(&link).0);
                    state.data = old.data.clone();
                    ["theme", "text"].into_iter().try_for_each(|name| state.set(name, &old.text(name).into()))
                });
                effects.extend([Effect::Focus("main"), Effect::Arrive]);
                with_rewind(effects)
            }
            Message::SkipToPlots => vec![Effect::Focus("main")],
            Message::FullScreen => {
                let refused = |_| {
                    notices::notify(
                        "This browser would not go to full screen. Add text=large to the link for a projector.",
                    )
                };
                host::full_screen(!room::is_full_screen(), &dom::once(refused));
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
