//! One table as it was understood, with the questions about it and the inputs that answer them.

use std::sync::atomic::{AtomicU32, Ordering};

use bcf_figures::picture::Plot;
use bcf_figures::plots::overview;
use bcf_scenario::import::{AS_CONDITION, DateOrder, Marked, Options, Question, Reading, Sheet};
use bcf_scenario::table::{CellFormat, Kind, Table};
use bcf_scenario::units::{RATE, RATE_UNITS, Units};
use bcf_scenario::{Choice, Result, State, number};
use web_sys::HtmlElement;

use super::queries;
use crate::dom::{self, Node};
use crate::notices::error_text;
use crate::view::Effect;

const ROWS: usize = 4;

/// Its markup goes when it does.
pub struct Preview {
    root: HtmlElement,
    /// The units that its table and its plot were made with, until there is a new reading.
    drawn: Option<Units>,
}

impl Drop for Preview {
    fn drop(&mut self) {
        self.root.remove();
    }
}

impl Preview {
    /// After another, or else last.
    pub fn new(after: Option<&Self>) -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let root = dom::id("import-list").add(dom::template("t-import"));
        after.inspect(|other| drop(other.root.after_with_node_1(&root)));
        root.find(".overview").set_id(&format!("rows-{}", COUNT.fetch_add(1, Ordering::Relaxed)));
        Self { root, drawn: None }
    }

    pub fn holds(&self, element: &HtmlElement) -> bool {
        self.root.contains(Some(element))
    }

    pub fn is_ticked(&self) -> bool {
        self.root.find("[data-input=take]").is_checked()
    }

    pub fn tick(&self, on: bool) {
        self.root.find("[data-input=take]").check(on);
    }

    fn option(&self, name: &str) -> HtmlElement {
        self.root.find(&format!("[data-option='{name}']"))
    }

    /// Adds to the lines to skip.
    pub fn skip(&self, lines: &str) {
        let input = self.option("skip");
        input.set_entry(format!("{}, {lines}", input.entry()).trim_start_matches([',', ' ']));
    }

    /// Reads the inputs, of which `source` has changed. The columns go by the file until one of them is set.
    pub fn gather(&self, source: &HtmlElement, options: &mut Options) {
        let rows = self.root.all(".by-hand tbody tr");
        if source.up(".by-hand").is_some() {
            let heading = |row: &HtmlElement| match (row.find("select").entry(), row.find("input").entry()) {
                (name, unit) if name.is_empty() || unit.trim().is_empty() => name,
                (name, unit) => format!("{name} ({unit})"),
            };
            options.columns = rows.iter().map(heading).collect();
            // The menus now say which columns are conditions.
            options.answers.0.retain(|answer| answer.1 != AS_CONDITION);
        }
        queries::gather(source, options);
        self.offer_errors();
        // A bare σ of a time is in the unit of the file's times, and the input then says so.
        let column = |name: &str| rows.iter().find(|row| row.find("select").entry() == name);
        let is_of_times =
            ["f", "G", "wider", "narrower", "wide", "ratio", "alpha", "alpha/beta", "beta/alpha"]
                .iter()
                .all(|name| column(name).is_none());
        if let Some(unit) = column("t").filter(|_| is_of_times).map(|row| row.find("input"))
            && number::parse(&self.option("sigma").entry()).is_ok()
        {
            let unit =
                Some(unit.entry()).filter(|typed| !typed.is_empty()).unwrap_or(unit.attribute("placeholder"));
            self.option("sigma").set_entry(&format!("{} {unit}", self.option("sigma").entry()));
        }
        let values = self.root.all("input[data-option]:not([data-option=skip])");
        options.all.0 = values.iter().map(|input| (input.attribute("data-option"), input.entry())).collect();
        options.skip = self.option("skip").entry();
        options.date_order = match self.option("dates").entry().as_str() {
            "day" => Some(DateOrder::DayFirst),
            "month" => Some(DateOrder::MonthFirst),
            _ => None,
        };
        let answers = [("use", Marked::Use), ("leave", Marked::LeaveOut), ("skip", Marked::Skip)];
        options.marked = answers
            .into_iter()
            .find(|answer| answer.0 == self.option("marked").entry())
            .map(|answer| answer.1);
    }

    /// The menus offer the error of a quantity only while some column is that quantity.
    fn offer_errors(&self) {
        let meanings: Vec<String> = self.root.all(".by-hand select").iter().map(Node::entry).collect();
        for option in self.root.all(".by-hand option[data-of]") {
            let (owners, own) = (option.attribute("data-of"), option.attribute("value"));
            option.show(
                meanings
                    .iter()
                    .any(|meaning| *meaning == own || owners.split(',').any(|owner| owner == meaning)),
            );
        }
    }

    /// Takes the user to a query that has no answer, and returns whether there is one.
    pub fn remind_of_queries(&self) -> bool {
        queries::remind(&self.root)
    }

    /// Shows the columns of a sheet, and asks its question. An input that was asked for stays in sight.
    pub fn ask(&mut self, sheet: &Sheet, options: &Options) {
        self.drawn = None;
        queries::show(&self.root, &self.root.find(".overview").id(), &sheet.queries, options);
        let bring = |name: &str| {
            let (label, place) = (self.option(name).up("label"), self.root.find(".asked"));
            if let Some(label) = label.filter(|label| !place.contains(Some(label))) {
                place.add(label).show(true);
            }
        };
        let mut skips = Vec::new();
        match sheet.reading.as_ref().err().and_then(|refusal| refusal.question.as_ref()) {
            Some(Question::Values(names)) => names.iter().for_each(|name| bring(name)),
            Some(Question::Marked) => bring("marked"),
            Some(Question::DateOrder) => bring("dates"),
            Some(Question::Columns) => self.root.find(".manual").flag("open", true),
            Some(Question::Skip(line)) => skips.push((line.to_string(), format!("Skip line {line}"))),
            Some(Question::Rest(line)) => skips.extend([
                (format!("{line}-"), format!("Skip from line {line} on")),
                (format!("1-{}", line - 1), "Skip the lines before it".into()),
            ]),
            None => {}
        }
        for (button, (lines, label)) in self
            .root
            .find(".skips")
            .children_like(skips.len(), &|| dom::template("t-skip"))
            .iter()
            .zip(&skips)
        {
            button.set("data-value", lines);
            button.text(label);
        }
        let rows = self
            .root
            .find(".by-hand tbody")
            .children_like(sheet.columns.len(), &|| dom::template("t-column"));
        for (index, (row, column)) in rows.iter().zip(&sheet.columns).enumerate() {
            let title = if column.heading.is_empty() {
                format!("Column {}", index + 1)
            } else {
                column.heading.clone()
            };
            let (meaning, unit) = (row.find("select"), row.find("input"));
            row.find("th").text(&title);
            row.find("td").text(&column.cells.join("    "));
            meaning.set("aria-label", &format!("Meaning of {title}"));
            unit.set("aria-label", &format!("Unit of {title}"));
            // An answer to a query may have changed what a column that was set by hand is.
            let was_condition =
                meaning.entry() == AS_CONDITION && options.columns.get(index).is_some_and(String::is_empty);
            if options.columns.is_empty() || was_condition || column.meaning == AS_CONDITION {
                meaning.set_entry(&column.meaning);
            }
            let kind = sheet.reading.as_ref().map_or(Kind::Steady, |reading| reading.table.kind);
            unit.set(
                "placeholder",
                if column.unit.is_empty() { kind.unit(&meaning.entry()) } else { &column.unit },
            );
        }
        self.offer_errors();
    }

    /// There is no `reading` while the reader is at work.
    pub fn render(
        &mut self,
        title: &str,
        reading: Option<&Result<Reading>>,
        is_file: bool,
        state: &State,
    ) -> Option<Effect> {
        let root = &self.root;
        root.find(".name").text(title);
        root.find(".body").show(self.is_ticked());
        root.find(".about").text(&match reading {
            None => "reading…".into(),
            Some(Ok(reading)) => reading.table.about(),
            Some(Err(_)) => if self.is_ticked() { "not read" } else { "no table was read" }.into(),
        });
        let reading = reading?;
        root.find(".error").text(&error_text(reading));
        root.find(".manual").show(is_file);
        root.find(".understood").show(reading.is_ok());
        let Reading { table, notes, rate_unit } = reading.as_ref().ok()?;
        dom::fill_list(&root.find("ul"), notes);
        // In the file's own unit of G, so that it can be checked against the file.
        let unit = RATE_UNITS.into_iter().find(|unit| Some(*unit) == rate_unit.as_deref());
        let units = Units::new(
            state.cell(),
            unit.unwrap_or(if is_file { RATE } else { state.choice(Choice::RateUnit) }),
        );
        let units = Units { by_miscut: table.has_miscut(), ..units };
        // A table can have 200,000 rows, so it is gone through once.
        if self.drawn.replace(units) == Some(units) {
            return None;
        }
        fill_table(root, table, &units, state.measured_width());
        let id = root.find(".overview").id();
        let plot = Plot::chart(&id, "All rows, as read", Ok(overview::rows(table, &units)));
        Some(Effect::Plots(id, vec![plot]))
    }
}

/// The first rows with their optional fields, and under them the range of each column of numbers.
fn fill_table(root: &HtmlElement, table: &Table, units: &Units, sample_width: f64) {
    let (fields, format) = (table.fields(), CellFormat::of_first_rows(ROWS, *units, sample_width));
    let line = |name: String, mut cells: Vec<String>| -> Vec<String> {
        if let Some(width) = cells.last_mut().filter(|width| width.is_empty()) {
            *width = "the sample’s".into();
        }
        [name].into_iter().chain(cells).collect()
    };
    let field_headings = fields.iter().map(|&field| table.field_heading(field, units)).collect();
    dom::fill_head(
        &root.find(".understood thead tr"),
        &[vec!["Row".into()], table.headings(units), field_headings].concat(),
    );
    let first = |row: usize| {
        let mark = if table.left_out.contains(&row) { ", left out" } else { "" };
        let mut cells = line(format!("{}{mark}", row + 1), table.cells(row, units));
        cells.resize(cells.len() + fields.len(), String::new());
        cells
    };
    let rows: Vec<_> = (0..table.rows.len().min(ROWS)).map(first).collect();
    for (index, row) in dom::fill_table(&root.find(".understood tbody"), &rows).iter().enumerate() {
        row.flag("data-left-out", table.left_out.contains(&index));
        // A label is the user's text, and no markup.
        for (cell, &field) in row.all("td").iter().skip(table.kind.columns().len()).zip(&fields) {
            cell.text(&table.field_cell(index, field, &format));
        }
    }
    let [least, greatest] = table.extremes(units);
    let ranges = [line("Least".into(), least), line("Greatest".into(), greatest)];
    let is_any_used = table.left_out.len() < table.rows.len();
    dom::fill_table(&root.find(".understood tfoot"), if is_any_used { &ranges } else { &[] });
}
