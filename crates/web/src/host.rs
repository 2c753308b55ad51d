//! What www/js/host.js does for the wasm, and conversions for what crosses to JavaScript.

use bcf_scenario::{Error, Result};
use js_sys::Function;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use web_sys::{FileList, HtmlCanvasElement, HtmlElement, Worker};

#[wasm_bindgen(js_namespace = terraceHost)]
extern "C" {
    /// Tells the user that the program has stopped.
    pub fn fail(message: &str);
    #[wasm_bindgen(catch)]
    pub fn spawn() -> std::result::Result<Worker, JsValue>;
    /// Keeps text in the browser, and calls back with whether that worked.
    pub fn store(key: &str, text: &str, done: &Function);
    /// Calls back with the text, or with nothing.
    pub fn recall(key: &str, done: &Function);
    /// Calls back with `[name, size, bytes]` for each file. One over `limit` has no bytes.
    #[wasm_bindgen(js_name = readFiles)]
    pub fn read_files(files: &FileList, limit: usize, done: &Function);
    #[wasm_bindgen(js_name = saveText)]
    pub fn save_text(name: &str, text: &str);
    #[wasm_bindgen(js_name = saveCanvas)]
    pub fn save_canvas(name: &str, canvas: &HtmlCanvasElement);
    /// Copies a field, or selects it where there is no clipboard, and says which in `status`.
    pub fn copy(field: &HtmlElement, status: &HtmlElement);
}

pub fn to_js(value: &impl Serialize) -> JsValue {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).unwrap_throw()
}

pub fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T> {
    serde_wasm_bindgen::from_value(value).map_err(|error| Error(error.to_string()))
}

pub fn save_json(name: &str, value: &impl Serialize) {
    let text = js_sys::JSON::stringify_with_replacer_and_space(&to_js(value), &JsValue::NULL, &1.into());
    save_text(name, &(String::from(text.unwrap_throw()) + "\n"));
}
