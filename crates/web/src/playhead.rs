//! Where the film of a crystal stands. Its player writes that into the markup, where a view can read it.

use bcf_scenario::{Key, Result, State};
use web_sys::HtmlElement;

use crate::dom::{self, Node};

/// The id of the element that holds the plots of Explore and of an embedded figure.
pub const EXPLORE: &str = "explore-plots";

/// What a film does once it is back at its start.
#[derive(Clone, Copy)]
pub enum Then {
    Play,
    Wait,
    /// It plays, unless the user prefers reduced motion.
    AsWanted,
}

pub fn write(player: &HtmlElement, time: f64) {
    player.set("data-time", &time.to_string());
}

/// Makes a change to `keys`. If they are the growth condition, it acts on the crystal in the element `group` as that
/// stands, and takes over from a recipe.
pub fn change(
    group: &str,
    state: &mut State,
    keys: &[Option<Key>],
    change: impl FnOnce(&mut State) -> Result<()>,
) -> Result<()> {
    if keys.is_empty() || !keys.iter().all(|key| matches!(key, Some(Key::Growth | Key::Flux))) {
        return change(state);
    }
    let players = dom::id(group).all("[data-plot=crystal] .player");
    let player = players.first().filter(|player| player.up("section[hidden]").is_none());
    state.steer(player.and_then(|player| player.attribute("data-time").parse().ok()).unwrap_or(0.0), change)
}
