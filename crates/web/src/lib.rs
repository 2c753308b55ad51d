//! The page: it binds the state to the form, the plots and the address. The same wasm runs the workers.

mod address;
mod app;
mod canvas;
mod cards;
mod dom;
mod edit;
mod entries;
mod field;
mod host;
mod layout;
mod links;
mod listeners;
mod notices;
mod playhead;
mod pool;
mod room;
mod scroll;
mod simulation;
mod view;
mod views;
mod worker;

use wasm_bindgen::prelude::*;

/// Starts the page.
#[wasm_bindgen]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| host::fail(&panic.to_string())));
    app::start();
}

/// Answers one message to a worker. `post` sends the parts of a reply that comes in several.
#[wasm_bindgen]
pub fn work(message: &JsValue, post: &js_sys::Function) -> JsValue {
    worker::answer(message, post)
}
