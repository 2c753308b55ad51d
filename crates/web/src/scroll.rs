//! Where the page is scrolled to. Each entry of the history keeps its own place, since the browser would restore
//! that before the entry's view is back on the page.

use bcf_scenario::{Choice, State};
use wasm_bindgen::JsValue;
use web_sys::ScrollRestoration;

use crate::dom;

/// Where to go once the page is drawn.
#[derive(Clone, Copy)]
pub enum Place {
    /// The top of the view, or the section of Learn that the state names.
    Start,
    At(f64),
}

/// As the state of an entry.
pub fn position() -> JsValue {
    dom::window().scroll_y().unwrap_or_default().into()
}

/// That of the present entry.
pub fn kept() -> Place {
    let Ok(history) = dom::window().history() else { return Place::Start };
    history.set_scroll_restoration(ScrollRestoration::Manual).ok();
    history.state().ok().and_then(|state| state.as_f64()).map_or(Place::Start, Place::At)
}

/// Writes it into the present entry.
pub fn keep() {
    let Ok(history) = dom::window().history() else { return };
    if position() != history.state().ok().and_then(|state| state.as_f64()).unwrap_or(0.0) {
        history.replace_state(&position(), "").ok();
    }
}

pub fn go(place: Place, state: &State) {
    let section = dom::document().get_element_by_id(&format!("learn-{}", state.choice(Choice::Section)));
    // `scrollIntoView` would scroll the host of a frame as well.
    let top = match place {
        Place::At(top) => top,
        Place::Start => section.map_or(0.0, |section| dom::html(section).offset_top().into()),
    };
    dom::window().scroll_to_with_x_and_y(0.0, top);
}
