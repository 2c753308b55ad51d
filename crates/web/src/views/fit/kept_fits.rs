//! The kept fits: which of them is on show, and their copies in the browser's storage.

use bcf_analysis::plots::Bands;
use bcf_analysis::{Kept, Report};
use bcf_scenario::{Key, State};
use js_sys::Array;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;

use crate::notices::notify;
use crate::view::{Effect, Request};
use crate::{dom, host, storage};

/// Fits without a name make way for newer ones past this number, or this many rows of data together.
const MOST_UNNAMED: usize = 20;
const MOST_UNNAMED_ROWS: usize = 300_000;

/// The posterior of more rows than this is sampled only on request.
const MOST_AUTOMATIC_ROWS: usize = 2000;

/// What has happened to a fit. A tab stores only the part that it has changed, so that it cannot undo another's.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    New,
    Name,
    /// With the findings.
    Intervals,
    Posterior,
    /// By the user.
    Removed,
    /// To make way for newer fits.
    Dropped,
}

pub struct Entry {
    /// Its name in the storage. Keys rise with time.
    pub key: String,
    pub kept: Kept,
    /// Whether it is set beside others.
    pub is_ticked: bool,
    /// With the range of G that they were made for.
    pub bands: Option<((f64, f64), Bands)>,
    /// Why its posterior is not sampled by itself.
    pub unsampled: Option<String>,
}

#[derive(Default)]
pub struct KeptFits {
    /// Oldest first.
    entries: Vec<Entry>,
    shown: String,
    is_asked_for: bool,
    /// Whether the storage has been read.
    pub is_loaded: bool,
    /// Keeps apart the keys of one millisecond.
    count: u32,
}

/// Its report, without a posterior that it would get by itself anyway.
fn without_automatic(kept: &Kept) -> Report {
    let mut report = kept.report.clone();
    if report.posterior.take_if(|posterior| posterior.automatic).is_some() {
        report.outcome = None;
    }
    report
}

impl Entry {
    fn new(key: String, kept: Kept) -> Self {
        let is_large = kept.report.points > MOST_AUTOMATIC_ROWS;
        let unsampled = is_large.then(|| "sampling so many rows takes long".into());
        Self { key, kept, is_ticked: false, bands: None, unsampled }
    }

    /// Stores the part of it that has changed.
    pub fn store(&self, change: Change) {
        let done = dom::once(move |worked| {
            if !worked.is_truthy() {
                notify(
                    "This browser would not store the fit, so a reload will lose it. Save its report, or the project file from Share.",
                );
            }
        });
        storage::store_fit(&self.key, &host::to_js(&self.kept.stored()), &host::to_js(&change), &done);
    }

    /// Takes the part that another tab has changed.
    fn take(&mut self, change: Change, other: Report) {
        let own = &mut self.kept.report;
        match change {
            Change::Name => own.name = other.name,
            Change::Intervals => {
                (own.parameters, own.warnings) = (other.parameters, other.warnings);
                (own.findings, own.finding_threshold) = (other.findings, other.finding_threshold);
            }
            Change::Posterior => {
                (own.posterior, own.outcome, self.bands) = (other.posterior, other.outcome, None)
            }
            Change::New | Change::Removed | Change::Dropped => {}
        }
    }
}

impl KeptFits {
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn get(&mut self, key: &str) -> Option<&mut Entry> {
        self.entries.iter_mut().find(|entry| entry.key == key)
    }

    pub fn shown(&self) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.key == self.shown)
    }

    pub fn show(&mut self, key: &str) {
        self.shown = key.into();
    }

    /// Shows the fit whose data and parameters are in the form, if there is one. After a reload or Back, that is
    /// how a result finds its way back.
    pub fn follow(&mut self, state: &State) {
        let rank = |entry: &&Entry| (entry.kept.differences(state).is_none(), entry.key == self.shown);
        if let Some(entry) = self.entries.iter().filter(|entry| entry.kept.is_on_show(state)).max_by_key(rank)
        {
            self.shown = entry.key.clone();
        }
    }

    /// The fit whose best parameters `state` has: the one on show if that has them, and else the latest.
    pub fn source_of(&self, state: &State) -> Option<&Entry> {
        self.entries
            .iter()
            .filter(|entry| entry.kept.describes(state))
            .max_by_key(|entry| entry.key == self.shown)
    }

    /// The same for the fit of its data.
    pub fn of_data(&self, state: &State) -> Option<&Entry> {
        let own = self.entries.iter().filter(|entry| entry.kept.job.state().data == state.data);
        own.max_by_key(|entry| entry.key == self.shown)
    }

    /// Reads the storage and starts to listen to other tabs, the first time that it is needed.
    pub fn load_once(&mut self) -> Vec<Effect> {
        match std::mem::replace(&mut self.is_asked_for, true) {
            true => Vec::new(),
            false => vec![Effect::Fetch(Request::Fits), Effect::Fetch(Request::FitNews)],
        }
    }

    /// Follows a change that another tab has made.
    pub fn take_news(&mut self, news: &JsValue) {
        let key = host::property(news, "key").as_string().unwrap_or_default();
        let Ok(change) = host::from_js(host::property(news, "change")) else { return };
        let stored = || host::from_js(host::property(news, "report")).and_then(Kept::open).ok();
        match (change, self.entries.iter().position(|entry| entry.key == key)) {
            // The result on show does not vanish merely because another tab has repeated it.
            (Change::Dropped, _) if key == self.shown => {}
            (Change::Removed | Change::Dropped, _) => self.entries.retain(|entry| entry.key != key),
            (_, Some(index)) => {
                stored().into_iter().for_each(|kept| self.entries[index].take(change, kept.report))
            }
            (_, None) => stored().into_iter().for_each(|kept| self.insert(key.clone(), kept)),
        }
    }

    fn insert(&mut self, key: String, kept: Kept) {
        let place = self.entries.partition_point(|entry| entry.key < key);
        self.entries.insert(place, Entry::new(key, kept));
    }

    /// Takes in the stored fits that it does not have. One that cannot be opened stays in the storage.
    pub fn take_stored(&mut self, records: &JsValue) {
        self.is_loaded = true;
        for record in Array::from(records) {
            let key = host::property(&record, "key").as_string().unwrap_or_default();
            if self.get(&key).is_some() {
                continue;
            }
            match host::from_js(host::property(&record, "report")).and_then(Kept::open) {
                // A file may have brought it before the storage was read.
                Ok(kept) if self.duplicate(&kept).is_some() => storage::remove_fit(&key),
                Ok(kept) => self.insert(key, kept),
                Err(error) => notify(&format!("A fit in this browser's storage was not opened: {error}.")),
            }
        }
    }

    /// The place of the very same fit. A search and a refinement are two, even if they end alike.
    fn duplicate(&self, kept: &Kept) -> Option<usize> {
        let search = |kept: &Kept| [Key::Starts, Key::Seed].map(|key| kept.job.state().given(key));
        let is_same = |other: &Kept| {
            other.report.chi2 == kept.report.chi2
                && without_automatic(other) == without_automatic(kept)
                && search(other) == search(kept)
                && other.repeats(kept)
        };
        self.entries.iter().position(|entry| is_same(&entry.kept))
    }

    /// Keeps a fit, unless it has that very one, and returns its key.
    pub fn keep(&mut self, kept: Kept) -> String {
        if let Some(index) = self.duplicate(&kept) {
            return self.entries[index].key.clone();
        }
        kept.job.state().data.stored_name().inspect(|name| storage::pin(name));
        self.count += 1;
        let key = format!(
            "{:014}-{:05}-{:06}",
            dom::now() as u64,
            self.count,
            (js_sys::Math::random() * 1e6) as u32
        );
        let entry = Entry::new(key.clone(), kept);
        entry.store(Change::New);
        self.entries.push(entry);
        key
    }

    /// Keeps and shows a fit that has just been made. It replaces one without a name that it merely repeats.
    pub fn keep_new(&mut self, kept: Kept) -> String {
        let (mut count, mut rows, mut old) = (1, kept.report.points, Vec::new());
        for Entry { key, kept: other, .. } in self.entries.iter().rev() {
            let report = &other.report;
            if report.name.is_none() && !other.is_sampled_on_request() {
                (count, rows) = (count + 1, rows + report.points);
                let loses_nothing = kept.job.starts() >= other.job.starts()
                    && kept.job.pending_intervals().len() >= other.job.pending_intervals().len();
                if count > MOST_UNNAMED || rows > MOST_UNNAMED_ROWS || (loses_nothing && other.repeats(&kept))
                {
                    old.push(key.clone());
                }
            }
        }
        self.entries.retain(|entry| !old.contains(&entry.key));
        old.iter().for_each(|key| storage::drop_fit(key));
        self.shown = self.keep(kept);
        self.shown.clone()
    }

    pub fn remove(&mut self, key: &str) -> Option<Kept> {
        storage::remove_fit(key);
        Some(self.entries.remove(self.entries.iter().position(|entry| entry.key == key)?).kept)
    }
}
