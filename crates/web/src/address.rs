//! Keeps the address in step with the state, and the state with the address.

use std::rc::Rc;

use bcf_scenario::table::{DataSet, STORED};
use bcf_scenario::{Choice, link};
use wasm_bindgen::JsValue;

use crate::app::{self, App, notify};
use crate::dom::{self, Node};
use crate::host;

/// Milliseconds between writes. Safari throws after 100 in 10 s.
const PAUSE: f64 = 150.0;
/// Changes to one input are one step of the history until it has been left alone this long.
const GESTURE: f64 = 1000.0;
/// Larger data are kept in the browser's storage, and the address names them.
const MOST_ROWS: usize = 300;

#[derive(Default)]
pub struct Address {
    /// The fragment that the state was last read from or written to.
    fragment: Option<String>,
    last_write: f64,
    gesture: (String, f64),
    /// A write that is waiting out the pause, and whether it starts a new step.
    pending: Option<bool>,
    /// Whether the pointer is down, which holds a drag together through any pause.
    pub is_dragging: bool,
    stored: Option<(Rc<DataSet>, String)>,
    /// Stored data that the address names, and the empty set that stands in until they are read.
    awaited: Option<(Rc<DataSet>, String)>,
}

/// The page's own address, without its fragment.
pub fn base() -> String {
    dom::window().location().href().unwrap_or_default().split('#').next().unwrap_or_default().to_owned()
}

/// FNV-1a. The standard library's hasher may change between releases, and these names have to last.
fn digest(text: &str) -> u64 {
    text.bytes()
        .fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

pub fn is_too_large(data: &DataSet) -> bool {
    data.data().rows().len() > MOST_ROWS
}

impl App {
    /// Reads the address, unless it is the one that was just written.
    pub fn open_address(&mut self) {
        let fragment = dom::window().location().hash().unwrap_or_default();
        if self.address.fragment.replace(fragment.clone()).as_ref() == Some(&fragment) {
            return;
        }
        (self.address.pending, self.address.gesture) = (None, Default::default());
        dom::id("notices").text("");
        let mut record = link::split(&fragment);
        let key =
            record.get("data").and_then(|value| value.text().ok()).filter(|text| text.starts_with(STORED));
        record.0.retain(|entry| key.is_none() || entry.0 != "data");
        self.state = Default::default();
        for error in self.state.apply(&record) {
            notify(&app::sentence(&format!("Part of this link was not used: {error}")));
        }
        if let Some(key) = key {
            self.recall(key);
        }
        self.form.forget_errors();
        self.refresh();
    }

    fn recall(&mut self, key: String) {
        if let Some((data, _)) = self.address.stored.as_ref().filter(|stored| stored.1 == key) {
            self.state.data = data.clone();
            return;
        }
        let Ok(empty) = DataSet::new(Vec::new()) else { return };
        self.state.data = empty.clone();
        self.address.awaited = Some((empty.clone(), key.clone()));
        let name = key.clone();
        let done = dom::once(move |text| {
            app::with(|app| match DataSet::parse(&text.as_string().unwrap_or_else(|| key.clone())) {
                Ok(data) if Rc::ptr_eq(&app.state.data, &empty) => {
                    (app.state.data, app.address.stored) = (data.clone(), Some((data, key)));
                    app.refresh();
                }
                Ok(_) => {}
                Err(error) => notify(&format!("The data of this link are not here. {error}.")),
            });
        });
        host::recall(&name, &done);
    }

    /// Writes the state to the address, now or after the pause.
    pub fn record_address(&mut self, gesture: &str) {
        let (address, now) = (&mut self.address, dom::now());
        let (last, time) = std::mem::replace(&mut address.gesture, (gesture.into(), now));
        let continues =
            !gesture.is_empty() && last == gesture && (address.is_dragging || now - time < GESTURE);
        let is_waiting = address.pending.is_some();
        address.pending = Some(address.pending.unwrap_or(false) || !continues);
        match address.last_write + PAUSE - now {
            _ if is_waiting => {}
            wait if wait > 0.0 || continues => dom::later(PAUSE, || app::with(Self::write_when_quiet)),
            _ => self.write_address(),
        }
    }

    /// A write costs a good part of a frame, so during a drag it waits for a lull.
    fn write_when_quiet(&mut self) {
        let (address, now) = (&self.address, dom::now());
        if now - address.gesture.1 < 0.5 * PAUSE && now - address.last_write < 2.0 * GESTURE {
            dom::later(0.5 * PAUSE, || app::with(Self::write_when_quiet));
        } else {
            self.write_address();
        }
    }

    pub fn write_address(&mut self) {
        let Some(is_new_step) = self.address.pending.take() else { return };
        let fragment = match self.stored_key() {
            Some(key) => format!("{}&data={key}", link::write_settings(&self.state)),
            None => link::write(&self.state),
        };
        let Ok(history) = dom::window().history() else { return };
        let address = base() + &fragment;
        // A frame shares its history with its host, which it must leave alone.
        let written = if is_new_step && !self.state.is_on(Choice::Embed) {
            history.push_state_with_url(&JsValue::NULL, "", Some(&address))
        } else {
            history.replace_state_with_url(&JsValue::NULL, "", Some(&address))
        };
        self.address.last_write = dom::now();
        if written.is_ok() {
            self.address.fragment = Some(fragment);
        }
    }

    /// The name of the data in the browser's storage, if they are too large for the address.
    fn stored_key(&mut self) -> Option<String> {
        let data = &self.state.data;
        let known = [&self.address.stored, &self.address.awaited]
            .into_iter()
            .flatten()
            .find(|known| Rc::ptr_eq(&known.0, data));
        if known.is_some() || !is_too_large(data) {
            return known.map(|known| known.1.clone());
        }
        let text = data.text();
        let key = format!("{STORED}{:016x}", digest(&text));
        let done = dom::once(|worked| {
            if !worked.is_truthy() {
                notify(
                    "This browser would not store the data, so a reload will lose them. Save the project file from Share.",
                );
            }
        });
        host::store(&key, &text, &done);
        self.address.stored = Some((data.clone(), key.clone()));
        Some(key)
    }
}
