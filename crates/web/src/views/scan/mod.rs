//! Scan: from the files of a microscope to the widths of their terraces, and on to rows for Fit.

mod adding;
mod answer;
mod drag;
mod fields;
mod figures;
mod list;
mod marks;
mod merge;
mod record;
mod rows;
mod table;
mod wording;
mod work;

use bcf_figures::scene::Scene;
use bcf_scenario::{Choice, Result, State};
use js_sys::Array;
use wasm_bindgen::JsValue;
use web_sys::HtmlElement;

use self::adding::Adding;
use self::figures::Figures;
use self::list::{Entry, List};
use self::work::Work;
use crate::dom::{self, Node};
use crate::notices::Caution;
use crate::view::{Effect, Event, Request, Stage, View, command};

/// How far the reading of the browser's storage has got. Nothing is measured before it is done, since a file may have its
/// settings there.
#[derive(Default, PartialEq)]
enum Storage {
    #[default]
    Unread,
    Asked,
    Read,
}

#[derive(Default)]
pub struct Scan {
    list: List,
    work: Work,
    figures: Figures,
    adding: Adding,
    storage: Storage,
    /// The scans of the projects that were opened before the storage was read.
    projects: Vec<JsValue>,
    /// The id of the scan that the fields were last filled for.
    rendered: String,
    /// The height of a step in the crystal, as last seen.
    step_height: f64,
}

pub enum Message {
    Files(JsValue),
    Example,
    Stop,
    DismissRemarks,
    Choose,
    Stored(JsValue),
    Project(JsValue),
    /// The worker's answer to the request with this number.
    Measured(u32, JsValue),
    Answer(answer::Message),
    Figures(figures::Message),
    Table(table::Message),
    Adding(adding::Message),
}

impl Scan {
    /// Takes the scans of the projects that wait, and returns what has to be said of them.
    fn open_projects(&mut self) -> Vec<Effect> {
        let mut notices = Vec::new();
        for project in std::mem::take(&mut self.projects) {
            let (records, errors) = list::read_records(&project);
            notices.extend(errors.iter().map(|error| format!("Part of the project was not used: {error}.")));
            if records.is_empty() {
                continue;
            }
            let count = wording::counted(records.len(), "scan");
            let others = match self.list.open(records) {
                0 => "",
                _ => " The other scans in that view are now unticked.",
            };
            notices.push(format!(
                "The project has the results and settings of {count}, but not the scans themselves. Drop their files on the \
                 Scan view to see the images again.{others}"
            ));
        }
        notices.into_iter().map(Effect::Notice).chain([Effect::Redraw]).collect()
    }

    /// Has each scan whose file is in hand measured for the crystal, when either has changed.
    fn follow_crystal(&mut self, state: &State) {
        let step_height = 0.5 * state.cell().height;
        let has_changed = std::mem::replace(&mut self.step_height, step_height) != step_height;
        for entry in self.list.entries.iter_mut().filter(|entry| entry.file.is_some()) {
            // The user may have stopped that, and it must then not start again by itself.
            if has_changed || !self.work.was_stopped {
                entry.wanted.settings.step_height = step_height;
            }
        }
    }
}

impl View for Scan {
    type Message = Message;

    fn new() -> Self {
        Self::default()
    }

    fn message(event: Event) -> Option<Message> {
        match event {
            Event::ScanFiles(files) => Some(Message::Files(files.clone())),
            Event::SavedScans(scans) => Some(Message::Project(scans.clone())),
            Event::Click("scan-example", _) => Some(Message::Example),
            Event::Click("scan-stop", _) => Some(Message::Stop),
            Event::Click("scan-dismiss", _) => Some(Message::DismissRemarks),
            Event::Input("scan-choice", Stage::Done) => Some(Message::Choose),
            Event::Fetched(Request::Scans, scans) => Some(Message::Stored(scans.clone())),
            Event::Fetched(Request::Terraces { id, .. }, reply) => {
                Some(Message::Measured(*id, reply.clone()))
            }
            _ => answer::message(event)
                .map(Message::Answer)
                .or_else(|| figures::message(event).map(Message::Figures))
                .or_else(|| table::message(event).map(Message::Table))
                .or_else(|| adding::message(event).map(Message::Adding)),
        }
    }

    fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        match message {
            Message::Files(files) => {
                self.work.take_files(Array::from(&files).into_iter());
                let mut effects = command(state, |state| state.set("view", &"scan".into()));
                effects.push(Effect::Arrive);
                return effects;
            }
            Message::Example => self.work.take_example(),
            Message::Stop => self.work.stop(&mut self.list),
            Message::DismissRemarks => {
                self.work.remarks.clear();
                return vec![Effect::Focus("main"), Effect::Redraw];
            }
            Message::Choose => self.list.shown = source.entry(),
            Message::Stored(scans) => {
                // A record that a later release has stored is left where it is.
                self.list.entries = list::read_records(&scans).0.into_iter().map(Entry::new).collect();
                self.storage = Storage::Read;
                return self.open_projects();
            }
            Message::Project(scans) => {
                self.projects.push(scans);
                if self.storage == Storage::Read {
                    return self.open_projects();
                }
            }
            Message::Measured(request, reply) => {
                self.work.answer(request, reply, &mut self.list);
                // A tab that is out of sight renders nothing, and should still work through its files.
                return self.follow(state).into_iter().chain([Effect::Redraw]).collect();
            }
            Message::Answer(message) => {
                if let Some(entry) = self.list.shown_mut() {
                    answer::update(message, source, entry);
                }
            }
            Message::Figures(message) => {
                return self
                    .list
                    .shown_mut()
                    .map_or(Vec::new(), |entry| self.figures.update(message, source, entry, state));
            }
            Message::Table(message) => {
                dom::id("scan-add-error").text("");
                return table::update(message, source, &mut self.list, state);
            }
            Message::Adding(message) => {
                dom::id("scan-add-error").text("");
                let is_pending = self.work.is_pending(&self.list);
                return self.adding.update(message, &mut self.list, is_pending, state);
            }
        }
        vec![Effect::Redraw]
    }

    fn follow(&mut self, state: &State) -> Vec<Effect> {
        if self.storage != Storage::Read {
            let is_first = std::mem::replace(&mut self.storage, Storage::Asked) == Storage::Unread;
            return is_first.then_some(Effect::Fetch(Request::Scans)).into_iter().collect();
        }
        if state.choice(Choice::View) == "scan" {
            self.follow_crystal(state);
        }
        self.work.follow(&mut self.list, state).into_iter().collect()
    }

    fn render(&mut self, state: &State, _: &Result<Scene>) -> Vec<Effect> {
        let (status, shown) = (self.work.status(&self.list), self.list.shown());
        let is_busy = status.is_some() || self.storage != Storage::Read;
        dom::id("scan").flag("data-busy", is_busy);
        dom::id("scan-status").text(status.as_deref().unwrap_or_default());
        dom::id("scan-stop").show(status.is_some());
        dom::fill_list(&dom::id("scan-remarks"), &self.work.remarks);
        dom::id("scan-dismiss").show(!self.work.remarks.is_empty());
        dom::id("scan-introduction").show(shown.is_none());
        dom::id("scan-shown").show(shown.is_some());

        let id = shown.map(|entry| entry.record.id.clone()).unwrap_or_default();
        if std::mem::replace(&mut self.rendered, id) != self.rendered {
            fields::drop_refused(&dom::id("scan-shown"));
            self.figures.tool = None;
        }
        if let Some(entry) = shown {
            answer::render(&self.list, entry, state);
        }
        table::render(&self.list, state);
        self.adding.render(&self.list, state);
        let mut effects = self.figures.render(&self.list, state);
        effects.push(Effect::Caution(Caution::default()));
        effects
    }
}
