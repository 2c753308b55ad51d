//! The file reader as a wasm of its own, so that a visit which reads no table does not download it.

use bcf_scenario::reader;
use wasm_bindgen::prelude::*;

/// [`reader::open`], with its options and its result as serde writes them.
#[wasm_bindgen]
pub fn sheets(bytes: &[u8], options: JsValue) -> Result<JsValue, JsValue> {
    let options = serde_wasm_bindgen::from_value(options)?;
    Ok(serde_wasm_bindgen::to_value(&reader::open(bytes, &options))?)
}
