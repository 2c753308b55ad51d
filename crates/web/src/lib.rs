//! The page: it binds the state to the form, the plots and the address.

mod address;
mod app;
mod canvas;
mod cards;
mod dom;
mod edit;
mod entries;
mod field;
mod fitted;
mod host;
mod layout;
mod links;
mod listeners;
mod notices;
mod parts;
mod playhead;
mod pool;
mod room;
mod scroll;
mod simulation;
mod sorting;
mod storage;
mod view;
mod views;

use wasm_bindgen::prelude::*;

/// Starts the page.
#[wasm_bindgen]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| host::fail(&panic.to_string())));
    app::start();
}
