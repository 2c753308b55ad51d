//! Links to a state.

use bcf_scenario::table::DataSet;
use bcf_scenario::{State, link};
use web_sys::HtmlElement;

use crate::dom::{self, Node};

/// Larger data are kept in the browser's storage, and the address names them.
const MOST_ROWS: usize = 300;

/// The page's own address, without its fragment.
pub fn base() -> String {
    dom::window().location().href().unwrap_or_default().split('#').next().unwrap_or_default().to_owned()
}

pub fn is_too_large(data: &DataSet) -> bool {
    data.data().rows().len() > MOST_ROWS
}

/// The whole address of a state, without its data if they are too large.
pub fn to(state: &State) -> String {
    base() + &if is_too_large(&state.data) { link::write_settings(state) } else { link::write(state) }
}

/// Makes an `<a data-action="open">` lead to a state, or hides it. A plain click keeps the data in hand.
pub fn point(anchor: &HtmlElement, state: Option<&State>) {
    anchor.show(state.is_some());
    if let Some(state) = state {
        anchor.set("href", &to(state));
        anchor.set("data-value", &link::write_settings(state));
    }
}
