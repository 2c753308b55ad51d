//! Files and pasted text. What was understood is shown first, and the data change only when the user agrees.

mod preview;
mod queries;

use std::rc::Rc;

use bcf_scenario::import::{Options, Reading, Sheet, check_size};
use bcf_scenario::sample::CRYSTALS;
use bcf_scenario::table::{DataSet, Kind};
use bcf_scenario::units::RATE;
use bcf_scenario::variation::Variation;
use bcf_scenario::{Choice, Error, Key, Result, State, quoted, refuse, traces};
use wasm_bindgen::JsValue;
use web_sys::HtmlElement;

use self::preview::Preview;
use super::editor::report;
use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::host::{self, File};
use crate::view::{Effect, Event, Request, Stage, command};

const PASTED: &str = "Pasted text";
/// The files of the worked examples. Both are of AlN, at this temperature in K.
const EXAMPLES: [&str; 2] = ["aln-synthetic.xlsx", "aln-afm-synthetic.csv"];
const EXAMPLE_TEMPERATURE: f64 = 1373.15;

pub enum Message {
    Paste,
    ExtractTimes,
    AskForExample(&'static str),
    Example(&'static str, Option<Rc<[u8]>>),
    /// Something was said about how to read the table that the source is in.
    Options,
    /// With the lines of that table to skip.
    Skip(String),
    Tick,
    /// The reader's answer to the request with this number.
    Read {
        request: u32,
        reply: JsValue,
    },
    Finish(Decision),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Decision {
    Replace,
    Add,
    Discard,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Input("paste", Stage::Trying | Stage::Done) => Message::Paste,
        Event::Click("extract-times", _) => Message::ExtractTimes,
        Event::Click("example", name) => {
            Message::AskForExample(EXAMPLES.into_iter().find(|known| *known == name)?)
        }
        Event::Fetched(Request::File(name), bytes) => Message::Example(name, host::bytes(bytes.clone())),
        Event::Input("reading", Stage::Done) => Message::Options,
        Event::Click("skip-lines", lines) => Message::Skip(lines.into()),
        Event::Input("take", Stage::Done) => Message::Tick,
        Event::Fetched(Request::Tables { id: request, .. }, reply) => {
            Message::Read { request: *request, reply: reply.clone() }
        }
        Event::Click("import", "replace") => Message::Finish(Decision::Replace),
        Event::Click("import", "add") => Message::Finish(Decision::Add),
        Event::Click("import", "discard") => Message::Finish(Decision::Discard),
        _ => return None,
    })
}

/// A text file, a sheet, or the times of the traces.
struct Import {
    /// That of its file.
    name: String,
    /// Unless it cannot be read again.
    bytes: Option<Rc<[u8]>>,
    options: Options,
    /// The number of the request that the reader has yet to answer.
    request: Option<u32>,
    reading: Result<Reading>,
    preview: Preview,
}

impl Import {
    fn title(&self) -> String {
        self.options.sheet.iter().fold(self.name.clone(), |name, sheet| format!("{name}, {sheet}"))
    }

    fn take(&mut self, sheet: Sheet) {
        self.options.sheet.clone_from(&sheet.name);
        self.preview.ask(&sheet, &self.options);
        self.reading = sheet.reading.map_err(|refusal| refusal.error);
    }
}

/// What has been read, and waits for the user's word.
#[derive(Default)]
pub struct Imports {
    list: Vec<Import>,
    requests: u32,
    /// Whether some of them have gone into the data, which the rest must then not replace.
    is_begun: bool,
    /// One that came while the reader was at work, and has to wait for what it finds.
    decision: Option<Decision>,
}

impl Imports {
    /// Lists one, in place of any others from the same file.
    fn add(&mut self, name: &str, bytes: Option<Rc<[u8]>>, reading: Result<Reading>) -> usize {
        self.list.retain(|import| import.name != name);
        let (options, preview) = (Options::default(), Preview::new(None));
        self.list.push(Import { name: name.into(), bytes, options, request: None, reading, preview });
        self.list.len() - 1
    }

    fn read(&mut self, index: usize, state: &State) -> Option<Effect> {
        let import = &mut self.list[index];
        let bytes = import.bytes.clone()?;
        self.requests += 1;
        (import.request, import.options.cell) = (Some(self.requests), state.cell());
        Some(Effect::Fetch(Request::Tables {
            id: self.requests,
            bytes,
            options: host::to_js(&import.options),
        }))
    }

    /// Starts to read files.
    pub fn take(&mut self, files: &[&File], state: &State) -> Vec<Effect> {
        let mut effects = Vec::new();
        for file in files {
            // A file replaces itself, and a refused one that it may correct. Any other of its name is from another folder.
            let mut name = file.name.clone();
            for number in 2.. {
                let mut namesakes = self.list.iter().filter(|import| import.name == name).peekable();
                let is_corrected = |other: &Import| {
                    other.request.is_none() && other.preview.is_ticked() && other.reading.is_err()
                };
                if namesakes.peek().is_none()
                    || namesakes.any(|other| other.bytes == file.bytes || is_corrected(other))
                {
                    break;
                }
                name = format!("{} ({number})", file.name);
            }
            let unread = check_size(file.size).and(Err(Error("the browser could not read it".into())));
            let index = self.add(&name, file.bytes.clone(), unread);
            effects.extend(self.read(index, state));
        }
        effects.extend(
            (!files.is_empty()).then_some([Effect::DrawNow, Effect::Focus("imports")]).into_iter().flatten(),
        );
        effects
    }

    /// A workbook becomes one import for each sheet. Those that name no columns are not ticked.
    fn handle(&mut self, index: usize, sheets: Result<Vec<Sheet>>) {
        let import = &mut self.list[index];
        import.request = None;
        let sheets = match sheets {
            Ok(sheets) => sheets,
            Err(error) => return import.reading = Err(error),
        };
        let (is_choice, name, bytes) = (sheets.len() > 1, import.name.clone(), import.bytes.clone());
        let (options, has_table) = (import.options.clone(), sheets.iter().any(|sheet| sheet.has_header));
        for (sheet, place) in sheets.into_iter().zip(index..) {
            if place > index {
                let (name, bytes, options) = (name.clone(), bytes.clone(), options.clone());
                let (reading, preview) =
                    (Err(Error(String::new())), Preview::new(Some(&self.list[place - 1].preview)));
                self.list.insert(place, Import { name, bytes, options, request: None, reading, preview });
            }
            if is_choice {
                self.list[place].preview.tick(sheet.has_header || (!has_table && place == index));
            }
            self.list[place].take(sheet);
        }
    }

    pub fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        let (own, mut effects) =
            (self.list.iter().position(|import| import.preview.holds(source)), vec![Effect::Redraw]);
        match (message, own) {
            (Message::Paste, _) => {
                let text = source.entry();
                let is_same = |import: &Import| import.bytes.as_deref() == Some(text.as_bytes());
                if text.trim().is_empty() {
                    self.list.retain(|import| import.name != PASTED);
                } else if !self.list.iter().any(is_same) {
                    let index = self.add(PASTED, Some(text.as_bytes().into()), Err(Error(String::new())));
                    effects.extend(self.read(index, state));
                }
            }
            (Message::ExtractTimes, _) => {
                let reading = traces::extract_times(&state.data, &state.units());
                report(&reading);
                if let Ok(mut reading) = reading {
                    reading
                        .notes
                        .push("If you add them to the data, they are left out beside their traces.".into());
                    self.add(&reading.table.name.clone(), None, Ok(reading));
                    effects.extend([Effect::DrawNow, Effect::Focus("imports")]);
                }
            }
            (Message::AskForExample(name), _) => effects.push(Effect::Fetch(Request::File(name))),
            (Message::Example(_, None), _) => {
                report::<()>(&Err(Error("the example could not be loaded. Check the connection".into())))
            }
            (Message::Example(name, bytes), _) => {
                effects = command(state, |state| {
                    state.set_crystal(&CRYSTALS[1])?;
                    state.set_number(Key::Temperature, Some(EXAMPLE_TEMPERATURE))
                });
                effects.extend(self.take(&[&File { name: name.into(), size: 0, bytes }], state));
            }
            (message @ (Message::Options | Message::Skip(_)), Some(index)) => {
                let Import { preview, options, .. } = &mut self.list[index];
                if let Message::Skip(lines) = message {
                    preview.skip(&lines);
                }
                preview.gather(source, options);
                effects.extend(self.read(index, state));
            }
            (Message::Read { request, reply }, _) => {
                if let Some(index) = self.list.iter().position(|import| import.request == Some(request)) {
                    let outdated = |_| Error("this page is older than its reader: reload it".into());
                    self.handle(index, host::from_js(reply).map_err(outdated).and_then(|sheets| sheets));
                }
            }
            (Message::Finish(decision), _) => self.decision = Some(decision),
            (Message::Tick | Message::Options | Message::Skip(_), _) => {}
        }
        if let Some(decision) =
            self.decision.filter(|&decision| decision == Decision::Discard || !self.is_busy())
        {
            self.decision = None;
            effects.extend(self.finish(decision, state));
        }
        effects
    }

    fn is_busy(&self) -> bool {
        self.list.iter().any(|import| import.request.is_some())
    }

    fn ticked(&self) -> impl Iterator<Item = &Import> {
        self.list.iter().filter(|import| import.preview.is_ticked())
    }

    /// Whether a table has been given, and is neither in the data nor discarded.
    pub fn are_waiting(&self) -> bool {
        self.ticked().next().is_some()
    }

    /// Takes the user to them.
    pub fn remind(&self) -> Vec<Effect> {
        dom::id("import-reminder").show(true);
        vec![Effect::Focus("import-reminder")]
    }

    /// What was read with another crystal is read again.
    pub fn render(&mut self, state: &State) -> Vec<Effect> {
        let is_stale = |import: &Import| import.request.is_none() && import.options.cell != state.cell();
        let stale: Vec<_> = (0..self.list.len()).filter(|&index| is_stale(&self.list[index])).collect();
        let mut effects: Vec<_> = stale.into_iter().filter_map(|index| self.read(index, state)).collect();
        let panel = dom::id("imports");
        self.is_begun &= !self.list.is_empty();
        panel.show(!self.list.is_empty());
        panel.set("aria-busy", if self.is_busy() { "true" } else { "false" });
        if !self.are_waiting() {
            dom::id("import-reminder").show(false);
        }
        dom::id("import-accept").show(self.ticked().any(|import| import.reading.is_ok()));
        let is_converted = self
            .ticked()
            .any(|import| import.reading.as_ref().is_ok_and(|reading| reading.table.converted.is_some()));
        dom::id("import-sample").show(is_converted);
        dom::id("import-sample")
            .text(&format!("Converted for {}. The data follow a change of crystal.", state.crystal_name()));
        dom::id("import-replace").show(!self.is_begun);
        for import in &mut self.list {
            let title = import.title();
            let reading = import.request.is_none().then_some(&import.reading);
            effects.extend(import.preview.render(&title, reading, import.bytes.is_some(), state));
        }
        effects
    }

    /// Ticked files that were refused stay listed until they are discarded.
    fn finish(&mut self, decision: Decision, state: &State) -> Vec<Effect> {
        let read: Vec<_> =
            self.ticked().filter_map(|import| Some((import, import.reading.as_ref().ok()?))).collect();
        if read.is_empty() && decision != Decision::Discard {
            return Vec::new();
        }
        if decision != Decision::Discard && read.iter().any(|(import, _)| import.preview.remind_of_queries())
        {
            return Vec::new();
        }
        let old = if decision == Decision::Add { state.data.tables() } else { &[] };
        let table = |&(import, reading): &(&Import, &Reading)| {
            let mut table = reading.table.on(state.cell())?;
            table.name = import.title();
            // If the traces stay in the data, their extracted times are left out, so that nothing counts twice.
            if import.bytes.is_none() && decision == Decision::Add && table.kind == Kind::Times {
                table.left_out = (0..table.rows.len()).collect();
            }
            if let Some(duplicate) = old.iter().find(|other| other.rows == table.rows) {
                refuse!(
                    "{} is in the data already, as {}, and would count twice",
                    quoted(&table.name),
                    quoted(&duplicate.name)
                );
            }
            Ok(table)
        };
        let change = |next: &mut State| {
            next.data = DataSet::new(
                old.iter().cloned().map(Ok).chain(read.iter().map(table)).collect::<Result<_>>()?,
            )?;
            let unit = read.iter().find_map(|(_, reading)| reading.rate_unit.as_deref());
            if old.is_empty() {
                adapt_to_data(next, unit)?;
            }
            next.frame_temperature()
        };
        let edit = (decision != Decision::Discard).then(|| Edit::new(state, "", change)).transpose();
        report(&edit);
        let Ok(edit) = edit else { return Vec::new() };
        self.list.retain(|import| edit.is_some() && import.preview.is_ticked() && import.reading.is_err());
        self.is_begun = true;
        if self.list.iter().all(|import| import.name != PASTED) {
            dom::id("paste").set_entry("");
        }
        edit.map(Effect::Edit).into_iter().chain([Effect::Focus("data")]).collect()
    }
}

/// Adapts the page to new data, whose growth rates came in `unit`, wherever the user has chosen nothing else.
fn adapt_to_data(state: &mut State, unit: Option<&str>) -> Result<()> {
    state.axes.clear();
    // What was said about the conditions of the old data does not hold for these.
    state.variation = Variation::default();
    state.set(Choice::Pooled.spec().0, &false.into())?;
    if let Some(unit) = unit.filter(|_| state.choice(Choice::RateUnit) == RATE) {
        state.set(Choice::RateUnit.spec().0, &unit.into())?;
    }
    // A row with no width of its own goes by the form's, which must then stay.
    let widths: Option<Vec<f64>> = state.data.rows().map(|row| row.measured.width).collect();
    match widths.and_then(|widths| widths.first().copied()).filter(|_| state.is_borrowed(Key::Width)) {
        Some(width) => state.set_number(Key::Width, Some(width)),
        None => Ok(()),
    }
}
