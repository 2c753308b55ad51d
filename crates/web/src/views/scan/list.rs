//! The scans in hand, which of them is on show, and their records in the browser's storage.

use std::rc::Rc;

use bcf_figures::height_map::Set;
use bcf_scans::measure::{Picture, Settings};
use bcf_scenario::Error;
use js_sys::Array;
use wasm_bindgen::{JsCast, JsValue};

use super::record::{Inputs, Record};
use crate::notices::notify;
use crate::{dom, host, storage};

/// So many pictures are kept, of up to 6 MB each. Any other is made again from its file when it is to be shown.
const MOST_PICTURES: usize = 6;
const MOST_UNDO_STEPS: usize = 100;

/// All that Undo takes back.
#[derive(Clone, PartialEq)]
pub struct Choices {
    pub inputs: Inputs,
    pub alpha: Option<Set>,
}

pub struct Entry {
    pub record: Record,
    /// The browser's handle, which holds no memory. The example has `undefined`, and a scan from an earlier visit nothing.
    pub file: Option<JsValue>,
    /// What the user has asked for. The record catches up when the worker answers.
    pub wanted: Inputs,
    /// Whether its last measurement gave a picture, or may be expected to.
    pub has_picture: bool,
    history: Vec<Choices>,
}

impl Entry {
    pub fn new(record: Record) -> Self {
        let file = record.is_example().then_some(JsValue::UNDEFINED);
        Self { wanted: record.inputs.clone(), record, file, has_picture: true, history: Vec::new() }
    }

    /// Whether it has yet to be measured as it is wanted.
    pub fn is_behind(&self) -> bool {
        self.file.is_some() && self.wanted != self.record.inputs
    }

    pub fn can_undo(&self) -> bool {
        !self.history.is_empty()
    }

    /// Makes a change that can be undone.
    pub fn choose(&mut self, change: impl FnOnce(&mut Choices)) {
        let before = Choices { inputs: self.wanted.clone(), alpha: self.record.alpha };
        let mut after = before.clone();
        change(&mut after);
        if after != before {
            self.history.push(before);
            self.history.drain(..self.history.len().saturating_sub(MOST_UNDO_STEPS));
            self.adopt(after);
        }
    }

    pub fn undo(&mut self) {
        if let Some(choices) = self.history.pop() {
            self.adopt(choices);
        }
    }

    /// The crystal and the calibration are those of all scans, and stay.
    fn adopt(&mut self, Choices { inputs, alpha }: Choices) {
        let Settings { step_height, calibration, .. } = self.wanted.settings;
        if self.file.is_some() {
            self.wanted =
                Inputs { settings: Settings { step_height, calibration, ..inputs.settings }, ..inputs };
        }
        self.record.alpha = alpha;
        self.store();
    }

    pub fn store(&self) {
        let done = dom::once(|worked| {
            if !worked.is_truthy() {
                notify(
                    "This browser would not store the results of the scans, so a reload will lose them. Save the project file from Share.",
                );
            }
        });
        storage::store_scan(&self.record.id, &host::to_js(&self.record), &done);
    }
}

#[derive(Default)]
pub struct List {
    pub entries: Vec<Entry>,
    /// The id of the one on show.
    pub shown: String,
    /// With the id of each. The oldest comes first.
    pictures: Vec<(String, Rc<Picture>)>,
    /// What each removal took away, until that is undone.
    pub removals: Vec<Vec<Entry>>,
}

/// The records in a list, and what is wrong with each item that is none.
pub fn read_records(list: &JsValue) -> (Vec<Record>, Vec<Error>) {
    let Some(list) = list.dyn_ref::<Array>() else {
        return (Vec::new(), vec![Error("scans: expected a list of results".into())]);
    };
    let (mut records, mut errors) = (Vec::new(), Vec::new());
    for (index, item) in list.iter().enumerate() {
        match host::from_js(item).and_then(Record::checked) {
            Ok(record) => records.push(record),
            Err(error) => errors.push(error.at(&format!("scan {}", index + 1))),
        }
    }
    records.sort_by(|one, other| one.order.total_cmp(&other.order));
    (records, errors)
}

impl List {
    pub fn records(&self) -> Vec<&Record> {
        self.entries.iter().map(|entry| &entry.record).collect()
    }

    pub fn get(&mut self, id: &str) -> Option<&mut Entry> {
        self.entries.iter_mut().find(|entry| entry.record.id == id)
    }

    fn shown_index(&self) -> usize {
        self.entries.iter().position(|entry| entry.record.id == self.shown).unwrap_or(0)
    }

    pub fn shown(&self) -> Option<&Entry> {
        self.entries.get(self.shown_index())
    }

    pub fn shown_mut(&mut self) -> Option<&mut Entry> {
        let index = self.shown_index();
        self.entries.get_mut(index)
    }

    /// Adds a scan at the end. Files from two folders may have one name, so a later one gets a number.
    pub fn push(&mut self, mut record: Record) -> &mut Entry {
        let name = record.name.clone();
        for number in 2.. {
            if self.entries.iter().all(|entry| entry.record.name != record.name) {
                break;
            }
            record.name = format!("{name} ({number})");
        }
        record.order = self.entries.iter().map(|entry| entry.record.order + 1.0).fold(dom::now(), f64::max);
        let index = self.entries.len();
        self.entries.push(Entry::new(record));
        &mut self.entries[index]
    }

    /// Takes the scans of a project in place of their namesakes. Any others stay, unticked, so that they are neither
    /// lost nor mixed into the project's data. Returns the number of those.
    pub fn open(&mut self, records: Vec<Record>) -> usize {
        let (own, others) = std::mem::take(&mut self.entries)
            .into_iter()
            .partition::<Vec<_>, _>(|entry| records.iter().any(|record| record.id == entry.record.id));
        self.pictures.clear();
        self.shown = records.first().map(|record| record.id.clone()).unwrap_or_default();
        let count = others.len();
        for mut entry in others {
            (entry.record.left_out, entry.record.added_as) = (true, None);
            entry.store();
            self.entries.push(entry);
        }
        for record in records {
            if self.get(&record.id).is_none() {
                let file = own
                    .iter()
                    .find(|entry| entry.record.id == record.id)
                    .and_then(|entry| entry.file.clone());
                let entry = self.push(record);
                entry.file = entry.file.take().or(file);
                entry.store();
            }
        }
        count
    }

    pub fn remove(&mut self, is_removed: impl Fn(&Record) -> bool) {
        let removed: Vec<_> = self.entries.extract_if(.., |entry| is_removed(&entry.record)).collect();
        for entry in &removed {
            storage::store_scan(&entry.record.id, &JsValue::UNDEFINED, &dom::once(drop));
            self.pictures.retain(|picture| picture.0 != entry.record.id);
        }
        self.removals.extend(Some(removed).filter(|removed| !removed.is_empty()));
    }

    /// Undoes the last removal.
    pub fn put_back(&mut self) {
        for entry in self.removals.pop().unwrap_or_default() {
            if self.get(&entry.record.id).is_none() {
                entry.store();
                let place = self.entries.partition_point(|other| other.record.order < entry.record.order);
                self.entries.insert(place, entry);
            }
        }
    }

    /// That of the last scan, which a new one takes too.
    pub fn calibration(&self) -> f64 {
        self.entries.last().map_or(Settings::default().calibration, |entry| entry.wanted.settings.calibration)
    }

    pub fn set_calibration(&mut self, calibration: f64) {
        for entry in &mut self.entries {
            entry.wanted.settings.calibration = calibration;
            entry.record.set_calibration(calibration);
            entry.store();
        }
    }

    pub fn picture(&self, id: &str) -> Option<&Rc<Picture>> {
        self.pictures.iter().find(|picture| picture.0 == id).map(|picture| &picture.1)
    }

    /// Takes the latest picture of a scan, and drops the oldest that is not on show if there are too many.
    pub fn set_picture(&mut self, id: &str, picture: Option<Picture>) {
        self.pictures.retain(|picture| picture.0 != id);
        self.pictures.extend(picture.map(|picture| (id.into(), Rc::new(picture))));
        if self.pictures.len() > MOST_PICTURES {
            let is_oldest_shown = self.shown().is_some_and(|entry| entry.record.id == self.pictures[0].0);
            self.pictures.remove(usize::from(is_oldest_shown));
        }
    }
}
