//! What runs in workers. A message is `[link, [kind, task]]`, with the link in the first one of each piece of work.

pub mod fit;
pub mod train;

use std::cell::RefCell;
use std::rc::Rc;

use bcf_scenario::{State, link};
use js_sys::{Array, Function};
use wasm_bindgen::JsValue;

use crate::host;

thread_local! {
    static STATE: RefCell<Rc<State>> = RefCell::default();
}

/// Returns the reply. `post` sends the parts of one that comes in several.
pub fn answer(message: &JsValue, post: &Function) -> JsValue {
    let message = Array::from(message);
    if let Some(link) = message.get(0).as_string() {
        STATE.set(Rc::new(link::read(&link).0));
    }
    let (state, work) = (STATE.with_borrow(Rc::clone), Array::from(&message.get(1)));
    if work.get(0) == fit::KIND {
        host::to_js(&fit::answer(&state, host::from_js(work.get(1))))
    } else {
        let post = |part: &train::Reply| drop(post.call1(&JsValue::NULL, &host::to_js(part)));
        host::to_js(&train::answer(&state, host::from_js(work.get(1)), &post))
    }
}
