//! The file reader as a wasm of its own, so that a visit which reads no table does not download it.

use wasm_bindgen::prelude::*;

/// [`bcf_reader::open`], with its options and its result as serde writes them.
#[wasm_bindgen]
pub fn read_file(bytes: &[u8], options: JsValue) -> Result<JsValue, JsValue> {
    let options = serde_wasm_bindgen::from_value(options)?;
    Ok(serde_wasm_bindgen::to_value(&bcf_reader::open(bytes, &options))?)
}

/// The worker's script calls the exported function, so there is nothing to do at the start.
fn main() {}
