//! What www/js/storage.js does for the wasm: it keeps large tables, saved fits and the results of scans in the browser.

use js_sys::Function;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = terraceStorage)]
extern "C" {
    /// Keeps text in the browser, and calls back with whether that worked.
    pub fn store(key: &str, text: &str, done: &Function);
    /// Keeps it for good. Of the rest, a page drops all but the last few that it stored itself.
    pub fn pin(key: &str);
    /// Calls back with the text, or with nothing. If it `may_write`, it tells other pages not to drop it.
    pub fn recall(key: &str, may_write: bool, done: &Function);
    /// Writes one `part` of a report over the stored one, and calls back with whether that worked. The rest stays as it
    /// is, since another tab may have changed that.
    #[wasm_bindgen(js_name = storeFit)]
    pub fn store_fit(key: &str, report: &JsValue, part: &JsValue, done: &Function);
    #[wasm_bindgen(js_name = removeFit)]
    pub fn remove_fit(key: &str);
    /// Removes it, unless another tab has given it a name or asked for its posterior.
    #[wasm_bindgen(js_name = dropFit)]
    pub fn drop_fit(key: &str);
    /// Calls back with `{ key, report }` for each.
    #[wasm_bindgen(js_name = recallFits)]
    pub fn recall_fits(done: &Function);
    /// Stores the record of a scan, or removes it if `record` is undefined, and calls back with whether that worked.
    #[wasm_bindgen(js_name = storeScan)]
    pub fn store_scan(id: &str, record: &JsValue, done: &Function);
    /// Calls back with the list of those that were stored when it was first asked, as this tab has changed them since.
    #[wasm_bindgen(js_name = recallScans)]
    pub fn recall_scans(done: &Function);
    /// Calls back with `{ key, change, report }` when another tab has changed a fit. The report is the one that is stored by then.
    #[wasm_bindgen(js_name = nextNews)]
    pub fn next_news(done: &Function);
}
