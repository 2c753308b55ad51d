//! The wasm of the workers that fit, sample and run trains. It is built for speed, with SIMD, and the page loads it
//! when it first has work.

use std::cell::RefCell;
use std::rc::Rc;

use bcf_scenario::{Error, State, link};
use bcf_worker::{fit, forecast, train};
use js_sys::{Array, Date, Function};
use serde::Serialize;
use serde_wasm_bindgen::{Serializer, from_value};
use wasm_bindgen::prelude::*;

thread_local! {
    static STATE: RefCell<Rc<State>> = RefCell::default();
}

fn to_js(reply: &impl Serialize) -> JsValue {
    reply.serialize(&Serializer::json_compatible()).unwrap_throw()
}

/// Answers `[link, [kind, task]]`, where the link comes with the first task of each piece of work. `post` sends the
/// parts of a reply that comes in several.
#[wasm_bindgen]
pub fn work(message: &JsValue, post: &Function) -> JsValue {
    let message = Array::from(message);
    if let Some(link) = message.get(0).as_string() {
        STATE.set(Rc::new(link::read(&link).0));
    }
    let (state, work) = (STATE.with_borrow(Rc::clone), Array::from(&message.get(1)));
    let refusal = |error: serde_wasm_bindgen::Error| Error(error.to_string());
    if work.get(0) == fit::KIND {
        to_js(&fit::answer(&state, from_value(work.get(1)).map_err(refusal)))
    } else if work.get(0) == forecast::KIND {
        to_js(&forecast::answer(&state, from_value(work.get(1)).map_err(refusal)))
    } else {
        let post = |part: &train::Reply| drop(post.call1(&JsValue::NULL, &to_js(part)));
        to_js(&train::answer(&state, from_value(work.get(1)).map_err(refusal), &post, Date::now))
    }
}

/// The worker's script calls the exported function, so there is nothing to do at the start.
fn main() {}
