//! Keeps the address in step with the state, and the state with the address.

use std::rc::Rc;

use bcf_scenario::table::{DataSet, STORED};
use bcf_scenario::{Choice, State, link};

use crate::links::{self, base};
use crate::notices::{self, notify, sentence};
use crate::{dom, scroll, storage};

/// Milliseconds between writes. Safari throws after 100 in 10 s.
const PAUSE: f64 = 150.0;
/// Changes to one input are one step of the history until it has been left alone this long.
const GESTURE: f64 = 1000.0;

/// What an address waits for.
pub enum Wake {
    /// The pause before a write has passed.
    Pause,
    /// Storage has given its text, if it has one, for the data that this empty set stands in for.
    Recalled { empty: Rc<DataSet>, text: Option<String> },
}

pub struct Address {
    /// Has to lead to [`Self::resume`].
    wake: fn(Wake),
    /// The fragment that the state was last read from or written to.
    fragment: Option<String>,
    last_write: f64,
    gesture: (&'static str, f64),
    /// A write that is waiting out the pause, and whether it starts a new step.
    pending: Option<bool>,
    /// Whether the pointer is down, which holds a drag together through any pause.
    pub is_dragging: bool,
    /// The data that last went into the browser's storage, or came from it.
    stored: Option<Rc<DataSet>>,
}

impl Address {
    pub fn new(wake: fn(Wake)) -> Self {
        Self {
            wake,
            fragment: None,
            last_write: 0.0,
            gesture: ("", 0.0),
            pending: None,
            is_dragging: false,
            stored: None,
        }
    }

    /// The state in the address, unless that is the one that was just written.
    pub fn open(&mut self) -> Option<State> {
        let fragment = dom::window().location().hash().unwrap_or_default();
        if self.fragment.replace(fragment.clone()).as_ref() == Some(&fragment) {
            return None;
        }
        (self.pending, self.gesture) = (None, Default::default());
        notices::clear();
        let mut record = link::split(&fragment);
        let key =
            record.get("data").and_then(|value| value.text().ok()).filter(|text| text.starts_with(STORED));
        record.0.retain(|entry| key.is_none() || entry.0 != "data");
        let mut state = State::default();
        for error in state.apply(&record) {
            notify(&sentence(&format!("Part of this link was not used: {error}")));
        }
        if let Some(key) = key {
            state.data = self.recall(key, !state.is_on(Choice::Embed));
        }
        Some(state)
    }

    /// The data of this name, or an empty set while they are read.
    fn recall(&mut self, key: String, may_write: bool) -> Rc<DataSet> {
        if let Some(data) = self.stored.as_ref().filter(|stored| stored.stored_name() == Some(&key)) {
            return data.clone();
        }
        let (empty, wake) = (DataSet::missing(Some(key.clone())), self.wake);
        let stand_in = empty.clone();
        storage::recall(
            &key,
            may_write,
            &dom::once(move |text| wake(Wake::Recalled { empty, text: text.as_string() })),
        );
        stand_in
    }

    /// Goes on after a wait. Returns the data that `state` has been waiting for, if they have come.
    pub fn resume(&mut self, wake: Wake, state: &State) -> Option<Rc<DataSet>> {
        match wake {
            Wake::Pause => self.write_when_quiet(state),
            Wake::Recalled { empty, .. } if !Rc::ptr_eq(&state.data, &empty) => {}
            Wake::Recalled { text: None, .. } => notify(
                "The data of this link are missing, so its curves stand alone. They were too large for the link, and are not in \
                 this browser’s storage. Either the link was made in another browser, or this one has cleared them. Open the \
                 project file, or load the tables again.",
            ),
            Wake::Recalled { text: Some(text), .. } => match DataSet::parse(&text) {
                Ok(data) => return Some(self.stored.insert(data).clone()),
                Err(error) => notify(&format!(
                    "The stored data of this link are damaged, so its curves stand alone: {error}."
                )),
            },
        }
        None
    }

    fn pause(&self, delay: f64) {
        let wake = self.wake;
        dom::later(delay, move || wake(Wake::Pause));
    }

    /// Notes how far the page is scrolled, unless the history has yet to get the entry that this belongs to.
    pub fn keep_place(&self) {
        if self.pending.is_none() {
            scroll::keep();
        }
    }

    /// Writes the state to the address, now or after the pause.
    pub fn record(&mut self, state: &State, gesture: &'static str) {
        self.keep_place();
        let now = dom::now();
        let (last, time) = std::mem::replace(&mut self.gesture, (gesture, now));
        let continues = !gesture.is_empty() && last == gesture && (self.is_dragging || now - time < GESTURE);
        let is_waiting = self.pending.is_some();
        self.pending = Some(self.pending.unwrap_or(false) || !continues);
        match self.last_write + PAUSE - now {
            _ if is_waiting => {}
            wait if wait > 0.0 || continues => self.pause(PAUSE),
            _ => self.write(state),
        }
    }

    /// A write costs a good part of a frame, so during a drag it waits for a lull.
    fn write_when_quiet(&mut self, state: &State) {
        let now = dom::now();
        if now - self.gesture.1 < 0.5 * PAUSE && now - self.last_write < 2.0 * GESTURE {
            self.pause(0.5 * PAUSE);
        } else {
            self.write(state);
        }
    }

    pub fn write(&mut self, state: &State) {
        let Some(is_new_step) = self.pending.take() else { return };
        if !state.is_on(Choice::Embed) {
            self.store(&state.data);
        }
        let fragment = links::fragment(state);
        let Ok(history) = dom::window().history() else { return };
        let address = base() + &fragment;
        // A frame shares its history with its host, which it must leave alone.
        let written = if is_new_step && !state.is_on(Choice::Embed) {
            history.push_state_with_url(&scroll::position(), "", Some(&address))
        } else {
            history.replace_state_with_url(&scroll::position(), "", Some(&address))
        };
        self.last_write = dom::now();
        if written.is_ok() {
            self.fragment = Some(fragment);
        }
    }

    /// Puts data that are too large for the address into the browser's storage.
    fn store(&mut self, data: &Rc<DataSet>) {
        let is_new =
            !data.tables().is_empty() && self.stored.as_ref().is_none_or(|stored| !Rc::ptr_eq(stored, data));
        let Some(key) = data.stored_name().filter(|_| is_new) else { return };
        let done = dom::once(|worked| {
            if !worked.is_truthy() {
                notify(
                    "This browser would not store the data, so a reload will lose them. Save the project file from Share.",
                );
            }
        });
        storage::store(key, &data.text(), &done);
        self.stored = Some(data.clone());
    }
}
