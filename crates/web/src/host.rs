//! What www/js/host.js does for the wasm, and conversions for what crosses to JavaScript.

use std::rc::Rc;

use bcf_scenario::table::MOST_BYTES;
use bcf_scenario::{Error, Result};
use js_sys::{Array, Function, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use web_sys::{FileList, HtmlCanvasElement, HtmlElement, Worker};

use crate::dom::{self, Node};

#[wasm_bindgen(js_namespace = terraceHost)]
extern "C" {
    /// Tells the user that the program has stopped.
    pub fn fail(message: &str);
    /// Calls back with why a part of the wasm could not be loaded, or with nothing.
    #[wasm_bindgen(js_name = loadPart)]
    pub fn load_part(name: &str, done: &Function);
    /// The same for the wasm of the workers, which `spawn` needs.
    #[wasm_bindgen(js_name = loadComputeWorker)]
    pub fn load_compute_worker(done: &Function);
    #[wasm_bindgen(catch)]
    pub fn spawn() -> std::result::Result<Worker, JsValue>;
    /// Whether a worker failed only for want of its file, which the next one will do without.
    #[wasm_bindgen(js_name = isUnstarted)]
    pub fn is_unstarted(worker: &Worker) -> bool;
    /// Calls back with two lists. The second has each scan as a `File`, and the first has `[name, size, bytes]` for each
    /// other file. One over `limit` has no bytes.
    #[wasm_bindgen(js_name = readFiles)]
    fn read_files(files: &FileList, limit: usize, done: &Function);
    #[wasm_bindgen(js_name = saveText)]
    fn save_text(name: &str, text: &str);
    #[wasm_bindgen(js_name = saveBytes)]
    fn save_bytes(name: &str, bytes: &[u8]);
    /// Calls back with the bytes, or with nothing.
    #[wasm_bindgen(js_name = encodePng)]
    fn encode_png(canvas: &HtmlCanvasElement, done: &Function);
    /// Has a worker open a file, and calls back with the result of that.
    #[wasm_bindgen(js_name = readTable)]
    pub fn read_table(bytes: &Uint8Array, options: &JsValue, done: &Function);
    /// The same for a scan, which the worker measures too. The synthetic example has no file.
    #[wasm_bindgen(js_name = readScan)]
    pub fn read_scan(file: &JsValue, task: &JsValue, done: &Function);
    /// Ends the work on the scan that was last given.
    #[wasm_bindgen(js_name = stopScan)]
    pub fn stop_scan();
    /// Calls back with the bytes of a file of the site, or with nothing.
    pub fn load(name: &str, done: &Function);
    /// Enters or leaves full screen, and calls back if that is refused.
    #[wasm_bindgen(js_name = fullScreen)]
    pub fn full_screen(is_on: bool, refused: &Function);
    /// Copies a field, or selects it where there is no clipboard, and says which in `status`.
    pub fn copy(field: &HtmlElement, status: &HtmlElement);
}

pub fn to_js(value: &impl Serialize) -> JsValue {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).unwrap_throw()
}

pub fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T> {
    serde_wasm_bindgen::from_value(value).map_err(|error| Error(error.to_string()))
}

/// The text of a JSON file.
pub fn json(value: &JsValue) -> String {
    let text = js_sys::JSON::stringify_with_replacer_and_space(value, &JsValue::NULL, &1.into());
    String::from(text.unwrap_throw()) + "\n"
}

/// A property of an object; `undefined` if it has none, or is no object.
pub fn property(object: &JsValue, name: &str) -> JsValue {
    js_sys::Reflect::get(object, &name.into()).unwrap_or_default()
}

/// A file for the user to keep, with its name.
pub enum Download {
    Text {
        name: String,
        text: String,
    },
    /// `annotate` puts the link into the encoded file.
    Png {
        name: String,
        canvas: HtmlCanvasElement,
        link: String,
        annotate: fn(&[u8], &str) -> Vec<u8>,
    },
}

impl Download {
    pub fn start(self) {
        match self {
            Self::Text { name, text } => save_text(&name, &text),
            Self::Png { name, canvas, link, annotate } => {
                let save = move |png| match bytes(png) {
                    Some(png) => save_bytes(&name, &annotate(&png, &link)),
                    None => {
                        dom::id("figure-error").text("This browser cannot make so large a PNG. Save the SVG.")
                    }
                };
                encode_png(&canvas, &dom::once(save));
            }
        }
    }
}

/// A file that the user gave.
pub struct File {
    pub name: String,
    pub size: usize,
    /// Unless it is too large, or the browser could not read it.
    pub bytes: Option<Rc<[u8]>>,
}

/// The contents of a `Uint8Array`, if that is what it is.
pub fn bytes(array: JsValue) -> Option<Rc<[u8]>> {
    array.dyn_into::<Uint8Array>().ok().map(|array| array.to_vec().into())
}

/// Calls back with the files that are no scans, and with the handles of those that are.
pub fn read(files: &FileList, done: impl FnOnce(Vec<File>, Array) + 'static) {
    let file = |entry: JsValue| {
        let entry = Array::from(&entry);
        File {
            name: entry.get(0).as_string().unwrap_or_default(),
            size: entry.get(1).as_f64().unwrap_or_default() as usize,
            bytes: bytes(entry.get(2)),
        }
    };
    let sorted = move |lists| {
        let [read, scans] = [0, 1].map(|index| Array::from(&Array::from(&lists).get(index)));
        done(read.iter().map(file).collect(), scans);
    };
    read_files(files, MOST_BYTES, &dom::once(sorted));
}
