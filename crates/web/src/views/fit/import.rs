//! Files and pasted text. What was understood is shown first, and the data change only when the user agrees.

use std::rc::Rc;

use bcf_scenario::reader::{self, Reading, Refusal};
use bcf_scenario::table::{self, Kind, Table};
use bcf_scenario::{Error, Result, State, number, traces};
use web_sys::HtmlElement;

use super::editor::{change_tables, report};
use crate::dom::{self, Node};
use crate::host::File;
use crate::notices::complaint;
use crate::view::{Effect, Event, Stage, command};

const PREVIEW_ROWS: usize = 5;
const PASTED: &str = "Pasted text";

pub enum Message {
    /// Any tables among these are read.
    Files(Rc<[File]>),
    Paste,
    ExtractTimes,
    /// A σ was given for the rows that have none.
    Sigma,
    Finish(Decision),
}

#[derive(PartialEq)]
pub enum Decision {
    Replace,
    Add,
    Discard,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Input("paste", Stage::Typing) => Message::Paste,
        Event::Click("extract-times", _) => Message::ExtractTimes,
        Event::Input("sigma", Stage::Done) => Message::Sigma,
        Event::Click("import", "replace") => Message::Finish(Decision::Replace),
        Event::Click("import", "add") => Message::Finish(Decision::Add),
        Event::Click("import", "discard") => Message::Finish(Decision::Discard),
        _ => return None,
    })
}

struct Import {
    name: String,
    /// Kept only while a σ is being asked for.
    asks: Option<(Vec<u8>, Kind)>,
    reading: Result<Reading>,
}

impl Import {
    fn new(name: String, bytes: &[u8]) -> Self {
        match reader::read(bytes, &Default::default()) {
            Ok(reading) => Self { name, asks: None, reading: Ok(reading) },
            Err(Refusal { error, question }) => {
                let needs_sigma = (question == Some(reader::Question::Values(vec!["sigma".into()])))
                    .then_some(Kind::Steady);
                Self { name, asks: needs_sigma.map(|kind| (bytes.to_vec(), kind)), reading: Err(error) }
            }
        }
    }

    fn of_file(file: &File) -> Self {
        let bytes = file.bytes.as_ref().ok_or_else(|| Error("the browser could not read it".into()));
        match reader::check_size(file.size).and(bytes) {
            Ok(bytes) => Self::new(file.name.clone(), bytes),
            Err(error) => Self { name: file.name.clone(), asks: None, reading: Err(error) },
        }
    }

    fn render(&self, element: &HtmlElement) {
        element.find(".name").text(&self.name);
        element.find(".error").text(&complaint(&self.reading));
        element.find(".ask").show(self.asks.is_some());
        let example = if matches!(self.asks, Some((_, Kind::Times))) { "10%" } else { "0.015" };
        element.find(".ask input").set("placeholder", &format!("such as {example}"));
        element.find(".understood").show(self.reading.is_ok());
        let Ok(Reading { table, notes, .. }) = &self.reading else {
            return element.find(".about").text("not read");
        };
        element.find(".about").text(&format!("{} rows of {}", table.rows.len(), table.kind.label()));
        dom::fill_list(&element.find("ul"), notes);
        let columns = table.kind.columns();
        dom::fill_head(
            &element.find("thead tr"),
            &["Row".to_owned()]
                .into_iter()
                .chain(columns.iter().map(|column| format!("{column} {}", table.kind.unit(column))))
                .collect::<Vec<_>>(),
        );
        let row = |(row, index): (_, usize)| {
            let mut cells: Vec<String> = [index.to_string()]
                .into_iter()
                .chain(table::numbers(row).into_iter().map(number::exact))
                .collect();
            cells.resize(1 + columns.len(), "scenario's".into());
            cells
        };
        dom::fill_table(
            &element.find("tbody"),
            &table.rows.iter().take(PREVIEW_ROWS).zip(1..).map(row).collect::<Vec<_>>(),
        );
    }
}

/// What has been read, and waits for the user's word.
#[derive(Default)]
pub struct Imports(Vec<Import>);

impl Imports {
    pub fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        match message {
            Message::Files(files) => {
                let tables: Vec<_> =
                    files.iter().filter(|file| file.project().is_none()).map(Import::of_file).collect();
                if tables.is_empty() {
                    return Vec::new();
                }
                self.show(tables);
                let mut effects = command(state, |state| state.set("view", &"fit".into()));
                effects.extend([Effect::DrawNow, Effect::Focus("imports")]);
                return effects;
            }
            Message::Paste => {
                let text = Some(source.entry()).filter(|text| !text.trim().is_empty());
                self.show(text.iter().map(|text| Import::new(PASTED.into(), text.as_bytes())).collect());
            }
            Message::ExtractTimes => {
                let reading = traces::extract_times(&state.data, &state.units());
                report(&reading);
                if let Ok(reading) = reading {
                    self.show(vec![Import {
                        name: reading.table.name.clone(),
                        asks: None,
                        reading: Ok(reading),
                    }]);
                    return vec![Effect::Focus("imports")];
                }
            }
            Message::Sigma => {
                let import = source
                    .attribute("data-index")
                    .parse()
                    .ok()
                    .and_then(|index: usize| self.0.get_mut(index));
                if let Some(Import { asks: Some((bytes, _)), reading, .. }) = import {
                    *reading = reader::read(
                        bytes,
                        &reader::Options {
                            all: [("sigma", source.entry())].into_iter().collect(),
                            ..Default::default()
                        },
                    )
                    .map_err(|refusal| refusal.error);
                }
                self.render();
            }
            Message::Finish(decision) => return self.finish(decision, state),
        }
        Vec::new()
    }

    fn show(&mut self, imports: Vec<Import>) {
        self.0 = imports;
        dom::id("import-list").text("");
        self.render();
    }

    fn render(&self) {
        dom::id("imports").show(!self.0.is_empty());
        dom::id("import-accept").show(self.0.iter().any(|import| import.reading.is_ok()));
        let elements = dom::id("import-list").children_like(self.0.len(), &|| dom::template("t-import"));
        for (index, (element, import)) in elements.iter().zip(&self.0).enumerate() {
            element.find(".ask input").set("data-index", &index.to_string());
            import.render(element);
        }
    }

    /// Files that were refused stay listed until they are discarded.
    fn finish(&mut self, decision: Decision, state: &State) -> Vec<Effect> {
        let read = |import: &Import| {
            Some(Table { name: import.name.clone(), ..import.reading.as_ref().ok()?.table.clone() })
        };
        let new: Vec<_> = self.0.iter().filter_map(read).collect();
        let edit = match decision {
            Decision::Add => change_tables(state, |tables| tables.extend(new)).map(Some),
            Decision::Replace => change_tables(state, |tables| *tables = new).map(Some),
            Decision::Discard => Ok(None),
        };
        report(&edit);
        let Ok(edit) = edit else { return Vec::new() };
        if self.0.iter().any(|import| import.name == PASTED) {
            dom::id("paste").set_entry("");
        }
        let mut refused = std::mem::take(&mut self.0);
        refused.retain(|import| decision != Decision::Discard && import.reading.is_err());
        self.show(refused);
        edit.map(Effect::Edit).into_iter().chain([Effect::Focus("data")]).collect()
    }
}
