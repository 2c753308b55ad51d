//! Files and pasted text. What was understood is shown first, and the data change only when the user agrees.

use bcf_scenario::reader::{self, Reading, Refusal};
use bcf_scenario::table::{self, Kind};
use bcf_scenario::{Error, Result, number, project, quoted};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::JsCast;
use web_sys::{FileList, HtmlDialogElement, HtmlElement};

use crate::app::{self, App, notify, sentence};
use crate::dom::{self, Node};
use crate::host;

const PREVIEW_ROWS: usize = 5;
const PASTED: &str = "Pasted text";

pub(super) struct Import {
    name: String,
    /// Kept only while a σ is being asked for.
    asks: Option<(Vec<u8>, Kind)>,
    reading: Result<Reading>,
}

impl Import {
    fn new(name: String, bytes: Vec<u8>) -> Self {
        match reader::read(&bytes, None) {
            Ok(reading) => Self { name, asks: None, reading: Ok(reading) },
            Err(Refusal { error, needs_sigma }) => {
                Self { name, asks: needs_sigma.map(|kind| (bytes, kind)), reading: Err(error) }
            }
        }
    }

    fn render(&self, element: &HtmlElement) {
        element.find(".name").text(&self.name);
        element
            .find(".error")
            .text(&self.reading.as_ref().err().map(|error| sentence(&error.0)).unwrap_or_default());
        element.find(".ask").show(self.asks.is_some());
        let example = if matches!(self.asks, Some((_, Kind::Times))) { "10%" } else { "0.015" };
        element.find(".ask input").set("placeholder", &format!("such as {example}"));
        element.find(".understood").show(self.reading.is_ok());
        let Ok(Reading { table, notes }) = &self.reading else {
            return element.find(".about").text("not read");
        };
        element.find(".about").text(&format!("{} rows of {}", table.rows.len(), table.kind.label()));
        dom::fill_list(&element.find("ul"), notes);
        let columns = table.kind.columns();
        dom::fill_head(
            &element.find("thead tr"),
            &["Row".to_owned()]
                .into_iter()
                .chain(columns.iter().map(|column| table.kind.heading(column)))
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

/// Opens data tables, or a project.
pub fn open_files(files: &FileList) {
    let done = dom::once(|files| {
        app::with(|app| {
            dom::id("share").unchecked_into::<HtmlDialogElement>().close();
            let mut imports = Vec::new();
            for file in Array::from(&files).iter().map(|file| Array::from(&file)) {
                let (name, size) =
                    (file.get(0).as_string().unwrap_or_default(), file.get(1).as_f64().unwrap_or_default());
                let bytes = file
                    .get(2)
                    .dyn_into::<Uint8Array>()
                    .map_err(|_| Error("the browser could not read it".into()));
                match reader::check_size(size as usize).and(bytes).map(|bytes| bytes.to_vec()) {
                    Ok(bytes) if name.to_lowercase().ends_with(".json") => app.open_project(&name, &bytes),
                    Ok(bytes) => imports.push(Import::new(name, bytes)),
                    Err(error) => imports.push(Import { name, asks: None, reading: Err(error) }),
                }
            }
            if !imports.is_empty() {
                app.command(|state| state.set("view", &"fit".into()));
                app.show_imports(imports);
                app.draw(None);
                dom::id("imports").focus().ok();
            }
        });
    });
    host::read_files(files, reader::MOST_BYTES, &done);
}

impl App {
    fn open_project(&mut self, name: &str, bytes: &[u8]) {
        let text = String::from_utf8_lossy(bytes);
        let json = js_sys::JSON::parse(text.trim_start_matches('\u{FEFF}'));
        let json = json.map_err(|error| {
            Error(format!(
                "it is not JSON ({})",
                String::from(error.unchecked_into::<js_sys::Error>().message())
            ))
        });
        match json.and_then(host::from_js).and_then(|file| project::read(&file)) {
            Ok((opened, errors)) => {
                self.command(|state| {
                    *state = opened;
                    Ok(())
                });
                errors
                    .iter()
                    .for_each(|error| notify(&format!("Part of {} was not used. {error}.", quoted(name))));
            }
            Err(error) => notify(&format!("{} was not opened: {error}.", quoted(name))),
        }
    }

    fn show_imports(&mut self, imports: Vec<Import>) {
        self.fit.imports = imports;
        dom::id("import-list").text("");
        self.render_imports();
    }

    fn render_imports(&self) {
        let imports = &self.fit.imports;
        dom::id("imports").show(!imports.is_empty());
        dom::id("import-accept").show(imports.iter().any(|import| import.reading.is_ok()));
        for (index, element) in dom::id("import-list")
            .children_like(imports.len(), &|| dom::template("t-import"))
            .iter()
            .enumerate()
        {
            element.find(".ask input").set("data-index", &index.to_string());
            imports[index].render(element);
        }
    }

    pub fn read_pasted(&mut self, text: &str) {
        self.show_imports(
            (!text.trim().is_empty()).then(|| Import::new(PASTED.into(), text.into())).into_iter().collect(),
        );
    }

    pub(super) fn offer_reading(&mut self, reading: Reading) {
        self.show_imports(vec![Import {
            name: reading.table.name.clone(),
            asks: None,
            reading: Ok(reading),
        }]);
        dom::id("imports").focus().ok();
    }

    pub(super) fn give_sigma(&mut self, input: &HtmlElement) {
        let import = input
            .attribute("data-index")
            .parse()
            .ok()
            .and_then(|index: usize| self.fit.imports.get_mut(index));
        if let Some(Import { asks: Some((bytes, _)), reading, .. }) = import {
            *reading = reader::read(bytes, Some(&input.entry())).map_err(|refusal| refusal.error);
        }
        self.render_imports();
    }

    /// `how` is `replace`, `add` or `discard`. Files that were refused stay listed until they are discarded.
    pub(super) fn finish_import(&mut self, how: &str) {
        let read = |import: &Import| {
            Some(table::Table { name: import.name.clone(), ..import.reading.as_ref().ok()?.table.clone() })
        };
        let new: Vec<_> = self.fit.imports.iter().filter_map(read).collect();
        let result = match how {
            "add" => self.change_tables(|tables| tables.extend(new)),
            "replace" => self.change_tables(|tables| *tables = new),
            _ => Ok(()),
        };
        dom::id("data-error")
            .text(&result.as_ref().err().map(|error| sentence(&error.0)).unwrap_or_default());
        if result.is_ok() {
            if self.fit.imports.iter().any(|import| import.name == PASTED) {
                dom::id("paste").set_entry("");
            }
            let refused = std::mem::take(&mut self.fit.imports)
                .into_iter()
                .filter(|import| how != "discard" && import.reading.is_err());
            self.show_imports(refused.collect());
            dom::id("data").focus().ok();
        }
    }
}
