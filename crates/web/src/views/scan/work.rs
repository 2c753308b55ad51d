//! Gives the scans to a worker, one at a time, and takes its answers. Each measurement reads its file anew in a fresh
//! worker, so the memory in use is that of one scan however many there are.

use std::collections::VecDeque;

use bcf_scans::measure::Settings;
use bcf_scans::read::LARGEST_FILE;
use bcf_scenario::{Error, Result, State, quoted};
use bcf_worker::scan::{EXAMPLE, Finding, Reply, Task};
use wasm_bindgen::JsValue;

use super::list::{Entry, List};
use super::record::{Inputs, Outcome, Record};
use crate::host;
use crate::notices::sentence;
use crate::view::{Effect, Request};

const EXAMPLE_NAME: &str = "Synthetic example";
const EXAMPLE_RATE: &str = "0.005 ML/s";

/// A file that is not in the list yet.
struct Arrival {
    name: String,
    /// `undefined` for the example.
    file: JsValue,
}

#[derive(Clone, PartialEq)]
struct Job {
    /// The id of a scan in the list, or nothing for the first arrival.
    scan: Option<String>,
    inputs: Inputs,
}

#[derive(Default)]
pub struct Work {
    arrivals: VecDeque<Arrival>,
    /// Whether the next arrival that is taken is put on show, as the first of each drop is.
    shows_next: bool,
    running: Option<Job>,
    /// The number of the last request.
    requests: u32,
    /// Whether the user has stopped the work, and given no file since.
    pub was_stopped: bool,
    /// Sentences on the files that did not join the list.
    pub remarks: Vec<String>,
}

impl Work {
    fn begin_drop(&mut self) {
        (self.shows_next, self.was_stopped) = (true, false);
        if self.arrivals.is_empty() {
            self.remarks.clear();
        }
    }

    /// `files` are the browser's handles.
    pub fn take_files(&mut self, files: impl Iterator<Item = JsValue>) {
        self.begin_drop();
        for file in files {
            let name = host::property(&file, "name").as_string().filter(|name| !name.trim().is_empty());
            let (name, size) =
                (name.unwrap_or("scan".into()), host::property(&file, "size").as_f64().unwrap_or(0.0));
            if size > LARGEST_FILE as f64 {
                let [size, limit] = [size, LARGEST_FILE as f64].map(|bytes| (bytes / 1024.0 / 1024.0).ceil());
                self.refuse(
                    &name,
                    &format!(
                        "It has {size} MiB, and the limit is {limit} MiB. Crop or resample it in Gwyddion."
                    ),
                );
            } else {
                self.arrivals.push_back(Arrival { name, file });
            }
        }
    }

    pub fn take_example(&mut self) {
        self.begin_drop();
        self.arrivals.push_back(Arrival { name: EXAMPLE_NAME.into(), file: JsValue::UNDEFINED });
    }

    fn refuse(&mut self, name: &str, reason: &str) {
        self.remarks.push(format!("{} was not opened. {reason}", quoted(name)));
    }

    /// Drops the files that wait, and goes back to the choices that have been measured.
    pub fn stop(&mut self, list: &mut List) {
        self.arrivals.clear();
        self.was_stopped = true;
        for entry in &mut list.entries {
            entry.wanted = entry.record.inputs.clone();
        }
        if list.shown().is_some_and(|entry| list.picture(&entry.record.id).is_none())
            && let Some(entry) = list.shown_mut()
        {
            entry.has_picture = false;
        }
    }

    /// The scan on show comes first, then new files, and then the other scans whose choices have changed.
    fn due(&self, list: &List, state: &State) -> Option<Job> {
        let again = |entry: &Entry| Job { scan: Some(entry.record.id.clone()), inputs: entry.wanted.clone() };
        let lacks_picture = |entry: &Entry| {
            entry.file.is_some() && entry.has_picture && list.picture(&entry.record.id).is_none()
        };
        if let Some(shown) = list.shown().filter(|entry| entry.is_behind() || lacks_picture(entry)) {
            return Some(again(shown));
        }
        if !self.arrivals.is_empty() {
            let (step_height, calibration) = (0.5 * state.cell().height, list.calibration());
            let settings = Settings { step_height, calibration, ..Settings::default() };
            return Some(Job { scan: None, inputs: Inputs { settings, ..Inputs::default() } });
        }
        list.entries.iter().find(|entry| entry.is_behind()).map(again)
    }

    /// Starts the job that is due, in place of any other.
    pub fn follow(&mut self, list: &mut List, state: &State) -> Option<Effect> {
        let due = self.due(list, state);
        if due == self.running {
            return None;
        }
        host::stop_scan();
        self.requests += 1;
        self.running.clone_from(&due);
        let Job { scan, inputs: Inputs { options, settings } } = due?;
        let (file, known) = match scan {
            Some(id) => (list.get(&id)?.file.clone()?, Vec::new()),
            None => (
                self.arrivals.front()?.file.clone(),
                list.records().iter().map(|record| record.id.clone()).collect(),
            ),
        };
        let task = host::to_js(&Task { is_example: file.is_undefined(), options, settings, known });
        Some(Effect::Fetch(Request::Terraces { id: self.requests, file, task }))
    }

    /// What is being done, if anything.
    pub fn status(&self, list: &List) -> Option<String> {
        let name = match &self.running.as_ref()?.scan {
            Some(id) => &list.records().into_iter().find(|record| record.id == *id)?.name,
            None => &self.arrivals.front()?.name,
        };
        let left = self.arrivals.len() + list.entries.iter().filter(|entry| entry.is_behind()).count();
        let rest = if left > 1 { format!(", and then {} more", left - 1) } else { String::new() };
        Some(format!("Measuring {}{rest}…", quoted(name)))
    }

    /// Whether the results in the list are about to change.
    pub fn is_pending(&self, list: &List) -> bool {
        !self.arrivals.is_empty() || list.entries.iter().any(Entry::is_behind)
    }

    /// Takes the answer to the request with this number.
    pub fn answer(&mut self, request: u32, reply: JsValue, list: &mut List) {
        let Some(Job { scan, inputs }) = self.running.take_if(|_| request == self.requests) else { return };
        let outdated = |_| Error("this page is older than its worker: reload it".into());
        let reply: Result<Reply> = host::from_js(reply).map_err(outdated).and_then(|reply| reply);
        match (scan, reply) {
            (Some(id), Ok(reply)) if reply.id == id => record(list, &id, inputs, reply.finding),
            (Some(id), other) => {
                let Some(entry) = list.get(&id) else { return };
                let reason =
                    other.map_or_else(|error| sentence(&error.0), |_| "Its file has changed.".into());
                let name = quoted(&entry.record.name);
                self.remarks.push(format!(
                    "{name} was not measured again. {reason} Its last results stay: open it again to go on."
                ));
                (entry.file, entry.wanted) = (None, entry.record.inputs.clone());
            }
            (None, reply) => {
                let Some(arrival) = self.arrivals.pop_front() else { return };
                match reply {
                    Ok(reply) => self.admit(arrival, inputs, reply, list),
                    Err(error) => self.refuse(&arrival.name, &sentence(&error.0)),
                }
            }
        }
    }

    fn admit(
        &mut self,
        Arrival { name, file }: Arrival,
        inputs: Inputs,
        Reply { id, finding }: Reply,
        list: &mut List,
    ) {
        match (finding, list.get(&id)) {
            (_, Some(entry)) => {
                if entry.file.replace(file).is_some() && id != EXAMPLE {
                    let known = if name == entry.record.name {
                        String::new()
                    } else {
                        format!(", as {}", quoted(&entry.record.name))
                    };
                    self.remarks.push(format!(
                        "{} is in the list already{known}, and is not counted twice.",
                        quoted(&name)
                    ));
                }
                entry.has_picture = true;
            }
            // Its scan was removed while it was read.
            (Finding::Known, None) => return self.arrivals.push_front(Arrival { name, file }),
            (Finding::Unread(error), None) if error.needs.is_none() => {
                let is_table = name.to_ascii_lowercase().ends_with(".csv");
                let advice = if is_table { " If it is a table of measurements, open it in Fit." } else { "" };
                return self.refuse(&name, &(error.message + advice));
            }
            (finding, None) => {
                let rate = if id == EXAMPLE { EXAMPLE_RATE.into() } else { String::new() };
                list.push(Record { rate, inputs: inputs.clone(), ..Record::new(&id, &name) }).file =
                    Some(file);
                record(list, &id, inputs, finding);
            }
        }
        if std::mem::take(&mut self.shows_next) {
            list.shown = id;
        }
    }
}

/// Writes what these inputs gave into the record of a scan.
fn record(list: &mut List, id: &str, inputs: Inputs, finding: Finding) {
    let Some(entry) = list.get(id) else { return };
    let (record, mut picture) = (&mut entry.record, None);
    match finding {
        Finding::Known => {}
        Finding::Unread(error) => {
            // Once one of the two is given, the reader asks only for the other. The fields for both stay.
            record.needs = match (record.needs, error.needs) {
                (Some(mut needs), Some(more)) => {
                    (needs.size, needs.unit) = (needs.size || more.size, needs.unit || more.unit);
                    Some(needs)
                }
                (before, now) => before.or(now),
            };
            record.outcome = error.needs.map_or(Outcome::Unread(error.message), Outcome::Incomplete);
        }
        Finding::Read(measured) => {
            record.about = Some(measured.about);
            record.outcome = match measured.terraces {
                Ok(terraces) => Outcome::Terraces(Box::new(terraces)),
                Err(refusal) => Outcome::Refused(refusal.message),
            };
            picture = measured.picture.map(|picture| picture.unpack());
        }
    }
    record.inputs = inputs;
    entry.has_picture = picture.is_some();
    entry.store();
    list.set_picture(id, picture);
}
