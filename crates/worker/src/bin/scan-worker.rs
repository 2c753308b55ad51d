//! The wasm that reads and measures a scan. It is built for speed, with SIMD, and the page loads it with the first scan.

use bcf_worker::scan;
use wasm_bindgen::prelude::*;

/// [`scan::answer`], with its task and its reply as serde writes them.
#[wasm_bindgen]
pub fn read_file(bytes: Vec<u8>, task: JsValue) -> Result<JsValue, JsValue> {
    let task = serde_wasm_bindgen::from_value(task)?;
    Ok(serde_wasm_bindgen::to_value(&Ok::<_, String>(scan::answer(bytes, &task)))?)
}

/// The worker's script calls the exported function, so there is nothing to do at the start.
fn main() {}
