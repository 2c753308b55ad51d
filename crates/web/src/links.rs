//! Links to a state.

use bcf_scenario::{State, link};
use web_sys::HtmlElement;

use crate::dom::{self, Node};

/// The page's own address, without its fragment.
pub fn base() -> String {
    dom::window().location().href().unwrap_or_default().split('#').next().unwrap_or_default().to_owned()
}

/// Whether its address means anything elsewhere. That of a file, a blob or a `srcdoc` frame does not.
pub fn are_public() -> bool {
    base().starts_with("http")
}

/// Data that are too large for it are only named, so that whoever lacks them is told.
pub fn fragment(state: &State) -> String {
    match state.data.stored_name() {
        Some(name) => format!("{}&data={name}", link::write_settings(state)),
        None => link::write(state),
    }
}

/// The whole address of a state.
pub fn to(state: &State) -> String {
    base() + &fragment(state)
}

/// Makes an `<a data-action="open">` lead to a state, or hides it. A plain click keeps the data in hand.
pub fn point(anchor: &HtmlElement, state: Option<&State>) {
    anchor.show(state.is_some());
    if let Some(state) = state {
        anchor.set("href", &to(state));
        anchor.set("data-value", &link::write_settings(state));
    }
}
