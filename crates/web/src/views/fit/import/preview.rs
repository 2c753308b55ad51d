//! One table as it was understood, with the questions about it and the inputs that answer them.

use bcf_scenario::import::{DateOrder, Marked, Options, Question, Reading, Sheet};
use bcf_scenario::table::Kind;
use bcf_scenario::units::{RATE, RATE_UNITS, Units};
use bcf_scenario::{Choice, Result, State, number};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::notices::error_text;

const ROWS: usize = 4;

/// Its markup goes when it does.
pub struct Preview(HtmlElement);

impl Drop for Preview {
    fn drop(&mut self) {
        self.0.remove();
    }
}

impl Preview {
    /// After another, or else last.
    pub fn new(after: Option<&Self>) -> Self {
        let root = dom::id("import-list").add(dom::template("t-import"));
        after.inspect(|other| drop(other.0.after_with_node_1(&root)));
        Self(root)
    }

    pub fn holds(&self, element: &HtmlElement) -> bool {
        self.0.contains(Some(element))
    }

    pub fn is_ticked(&self) -> bool {
        self.0.find("[data-input=take]").is_checked()
    }

    pub fn tick(&self, on: bool) {
        self.0.find("[data-input=take]").check(on);
    }

    fn option(&self, name: &str) -> HtmlElement {
        self.0.find(&format!("[data-option='{name}']"))
    }

    /// Adds to the lines to skip.
    pub fn skip(&self, lines: &str) {
        let input = self.option("skip");
        input.set_entry(format!("{}, {lines}", input.entry()).trim_start_matches([',', ' ']));
    }

    /// Reads the inputs, of which `source` has changed. The columns go by the file until one of them is set.
    pub fn gather(&self, source: &HtmlElement, options: &mut Options) {
        let rows = self.0.all(".by-hand tbody tr");
        if source.up(".by-hand").is_some() {
            let heading = |row: &HtmlElement| match (row.find("select").entry(), row.find("input").entry()) {
                (name, unit) if name.is_empty() || unit.trim().is_empty() => name,
                (name, unit) => format!("{name} ({unit})"),
            };
            options.columns = rows.iter().map(heading).collect();
        }
        // A bare σ of a time is in the unit of the file's times, and the input then says so.
        let column = |name: &str| rows.iter().find(|row| row.find("select").entry() == name);
        if let Some(unit) = column("t").filter(|_| column("f").is_none()).map(|row| row.find("input"))
            && number::parse(&self.option("sigma").entry()).is_ok()
        {
            let unit =
                Some(unit.entry()).filter(|typed| !typed.is_empty()).unwrap_or(unit.attribute("placeholder"));
            self.option("sigma").set_entry(&format!("{} {unit}", self.option("sigma").entry()));
        }
        let values = self.0.all("input[data-option]:not([data-option=skip])");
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

    /// Shows the columns of a sheet, and asks its question. An input that was asked for stays in sight.
    pub fn ask(&self, sheet: &Sheet, options: &Options) {
        let bring = |name: &str| {
            let (label, place) = (self.option(name).up("label"), self.0.find(".asked"));
            if let Some(label) = label.filter(|label| !place.contains(Some(label))) {
                place.add(label).show(true);
            }
        };
        let mut skips = Vec::new();
        match sheet.reading.as_ref().err().and_then(|refusal| refusal.question.as_ref()) {
            Some(Question::Values(names)) => names.iter().for_each(|name| bring(name)),
            Some(Question::Marked) => bring("marked"),
            Some(Question::DateOrder) => bring("dates"),
            Some(Question::Columns) => self.0.find(".manual").flag("open", true),
            Some(Question::Skip(line)) => skips.push((line.to_string(), format!("Skip line {line}"))),
            Some(Question::Rest(line)) => skips.extend([
                (format!("{line}-"), format!("Skip from line {line} on")),
                (format!("1-{}", line - 1), "Skip the lines before it".into()),
            ]),
            None => {}
        }
        for (button, (lines, label)) in
            self.0.find(".skips").children_like(skips.len(), &|| dom::template("t-skip")).iter().zip(&skips)
        {
            button.set("data-value", lines);
            button.text(label);
        }
        let rows =
            self.0.find(".by-hand tbody").children_like(sheet.columns.len(), &|| dom::template("t-column"));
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
            if options.columns.is_empty() {
                meaning.set_entry(&column.meaning);
            }
            let kind = sheet.reading.as_ref().map_or(Kind::Steady, |reading| reading.table.kind);
            unit.set(
                "placeholder",
                if column.unit.is_empty() { kind.unit(&meaning.entry()) } else { &column.unit },
            );
        }
    }

    /// There is no `reading` while the reader is at work.
    pub fn render(&self, title: &str, reading: Option<&Result<Reading>>, is_file: bool, state: &State) {
        let root = &self.0;
        root.find(".name").text(title);
        root.find(".body").show(self.is_ticked());
        root.find(".about").text(&match reading {
            None => "reading…".into(),
            Some(Ok(reading)) => reading.table.about(),
            Some(Err(_)) => if self.is_ticked() { "not read" } else { "no table was read" }.into(),
        });
        let Some(reading) = reading else { return };
        root.find(".error").text(&error_text(reading));
        root.find(".manual").show(is_file);
        root.find(".understood").show(reading.is_ok());
        let Ok(Reading { table, notes, rate_unit }) = reading else { return };
        dom::fill_list(&root.find("ul"), notes);
        // In the file's own unit of G, so that it can be checked against the file.
        let unit = RATE_UNITS.into_iter().find(|unit| Some(*unit) == rate_unit.as_deref());
        let units = Units::new(
            state.cell(),
            unit.unwrap_or(if is_file { RATE } else { state.choice(Choice::RateUnit) }),
        );
        dom::fill_head(
            &root.find(".understood thead tr"),
            &[vec!["Row".into()], table.headings(&units)].concat(),
        );
        let row = |row: usize| {
            let cells = table
                .cells(row, &units)
                .into_iter()
                .map(|cell| if cell.is_empty() { "the sample’s".into() } else { cell });
            [(row + 1).to_string()].into_iter().chain(cells).collect()
        };
        dom::fill_table(
            &root.find(".understood tbody"),
            &(0..table.rows.len().min(ROWS)).map(row).collect::<Vec<_>>(),
        );
    }
}
