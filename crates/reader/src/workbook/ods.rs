//! Fills the model of a sheet from an ods workbook (OpenDocument).

use std::borrow::Cow;

use bcf_scenario::Result;
use bcf_scenario::import::at_line;
use chrono::NaiveDate;

use super::cell::{Cell, Value};
use super::format::NumberFormat;
use super::grid::{Budget, Grid, MOST_COLUMNS, Merge, Tab, Wanted};
use super::ods_styles::{Style, Styles};
use super::package::{Package, damaged};
use super::rich_text::Run;
use super::set_aside::{FILTERED, HIDDEN};
use super::time::{self, EPOCH_1900};
use super::xml::{Element, Xml, unescaped};
use crate::records::is_error;

/// Parts of the names of programs that calculate. "office" covers LibreOffice, OpenOffice, ONLYOFFICE and Excel.
const SPREADSHEETS: [&str; 4] = ["office", "gnumeric", "calligra", "google"];

pub(super) fn read(package: &mut Package, wanted: &mut Wanted, budget: &Budget) -> Result<Vec<Tab>> {
    if package.optional("META-INF/manifest.xml")?.contains("encryption-data") {
        return Err(damaged("it has a password"));
    }
    let is_calculated = is_from_spreadsheet(&package.optional("meta.xml")?)?;
    let (mut styles, document) = (Styles::default(), Element::document());
    let text = package.optional("styles.xml")?;
    let mut xml = Xml::new(&text);
    while let Some(element) = xml.descendant(&document)? {
        styles.read(&mut xml, &element)?;
    }
    let text = package.required("content.xml")?;
    // Wasm memory would otherwise grow by one page at a time as the cells come in, which is slow once it is large.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(text.len())));
    let (mut xml, mut tabs, mut epoch) = (Xml::new(&text), Vec::new(), EPOCH_1900);
    while let Some(element) = xml.descendant(&document)? {
        match element.name() {
            "spreadsheet" => styles.resolve(),
            "null-date" => {
                epoch = element
                    .get("date-value")
                    .and_then(|date| time::parse_date(date.get(..10)?))
                    .unwrap_or(epoch)
            }
            "tracked-changes" | "dde-links" | "text" => xml.skip(&element)?,
            "table" => {
                let name = element.get("name").unwrap_or_default();
                let is_hidden =
                    styles.named_by(&element, "style-name", "table").is_some_and(|style| style.is_hidden);
                let grid = wanted.takes(tabs.len(), &name, !is_hidden)?.then(|| {
                    let table = Table::new(&styles, epoch, is_calculated, budget);
                    let grid = table.read(&mut xml, &element);
                    grid.map_err(|error| if error.0.starts_with("line ") { error } else { at_line(1)(error) })
                });
                xml.skip(&element)?;
                tabs.push(Tab { name, grid });
            }
            _ => styles.read(&mut xml, &element)?,
        }
    }
    Ok(tabs)
}

/// Whether `meta.xml` names a program that calculates formulas.
fn is_from_spreadsheet(meta: &str) -> Result<bool> {
    let mut xml = Xml::new(meta);
    while let Some(element) = xml.descendant(&Element::document())? {
        if element.name() == "generator" {
            let program = xml.text(&element)?.to_lowercase();
            return Ok(SPREADSHEETS.iter().any(|name| program.contains(name)));
        }
    }
    Ok(false)
}

/// A sheet that is being read.
struct Table<'a> {
    styles: &'a Styles,
    budget: &'a Budget,
    grid: Grid,
    /// The style of each column so far, for its cells that name none.
    column_styles: Vec<Option<&'a Style>>,
    general: NumberFormat,
    /// The next row.
    row: u32,
}

/// The attributes of a cell.
#[derive(Default)]
struct Attributes<'a> {
    kind: Cow<'a, str>,
    number: Option<Cow<'a, str>>,
    /// A date or a duration.
    time: Option<Cow<'a, str>>,
    /// A string or a boolean.
    string: Option<Cow<'a, str>>,
    style: Option<Cow<'a, str>>,
    is_formula: bool,
    is_error: bool,
    repeats: u32,
    /// The rows that it covers besides its own.
    rows_covered: u32,
    columns_covered: u32,
}

/// A count is 1 at least. One that is too large to hold is as good as the largest that is not.
fn count(text: &str) -> u32 {
    text.trim().parse::<f64>().map_or(1, |count| count as u32).max(1)
}

impl<'a> Attributes<'a> {
    fn of(element: &'a Element) -> Self {
        let mut found = Self { repeats: 1, ..Self::default() };
        for (name, value) in element.attributes() {
            match name {
                // LibreOffice gives the type twice, and only the second tells of an error.
                "value-type" if value == "error" => found.is_error = true,
                "value-type" => found.kind = value,
                "value" => found.number = Some(value),
                "date-value" | "time-value" => found.time = Some(value),
                "string-value" | "boolean-value" => found.string = Some(value),
                "style-name" => found.style = Some(value),
                "formula" => found.is_formula = true,
                "number-columns-repeated" => found.repeats = count(&value),
                "number-rows-spanned" => found.rows_covered = count(&value) - 1,
                "number-columns-spanned" => found.columns_covered = count(&value) - 1,
                _ => {}
            }
        }
        found
    }

    /// The value of a cell that holds a number, a date or a duration.
    fn number(&self, epoch: NaiveDate) -> Option<Value<'static>> {
        let number = || self.number.as_ref()?.trim().parse().ok().filter(|value: &f64| value.is_finite());
        match &*self.kind {
            _ if self.is_error => None,
            "float" | "currency" | "" => number().map(Value::Number),
            "percentage" => number().map(Value::Percentage),
            "date" | "time" => time::parse_days(self.time.as_ref()?.trim(), epoch).map(Value::Days),
            _ => None,
        }
    }
}

impl<'a> Table<'a> {
    fn new(styles: &'a Styles, epoch: NaiveDate, is_calculated: bool, budget: &'a Budget) -> Self {
        let grid = Grid::new(epoch, is_calculated);
        Self { styles, budget, grid, column_styles: Vec::new(), general: NumberFormat::default(), row: 0 }
    }

    fn read(mut self, xml: &mut Xml, table: &Element) -> Result<Grid> {
        // The depth of the outermost group that is collapsed, while inside it.
        let mut collapsed = None;
        while let Some(element) = xml.descendant(table)? {
            collapsed = collapsed.filter(|&depth| element.depth > depth);
            match element.name() {
                "table-row-group" | "table-column-group" if element.flag("display") == Some(false) => {
                    collapsed = collapsed.or(Some(element.depth));
                }
                "table-column" => self.columns(&element, collapsed.is_some()),
                "table-row" => self.rows(xml, &element, collapsed.is_some())?,
                "shapes" => xml.skip(&element)?,
                _ => {}
            }
        }
        Ok(self.grid)
    }

    /// Why a row or a column is not displayed, if it is not.
    fn hidden(&self, element: &Element, family: &str, is_collapsed: bool) -> Option<&'static str> {
        let has_no_size =
            self.styles.named_by(element, "style-name", family).is_some_and(|style| style.is_hidden);
        match element.get("visibility").as_deref() {
            Some("filter") => Some(FILTERED),
            Some("collapse") => Some(HIDDEN),
            _ => (is_collapsed || has_no_size).then_some(HIDDEN),
        }
    }

    fn columns(&mut self, element: &Element, is_collapsed: bool) {
        let style = self.styles.named_by(element, "default-cell-style-name", "table-cell");
        let is_hidden = self.hidden(element, "table-column", is_collapsed).is_some();
        let repeats = element.get("number-columns-repeated").map_or(1, |text| count(&text));
        for _ in 0..repeats.min(MOST_COLUMNS - self.column_styles.len() as u32) {
            self.grid.hidden_columns[self.column_styles.len()] = is_hidden;
            self.column_styles.push(style);
        }
    }

    /// Reads a row, which may stand for many that are alike.
    fn rows(&mut self, xml: &mut Xml, element: &Element, is_collapsed: bool) -> Result<()> {
        let row_style = self.styles.named_by(element, "default-cell-style-name", "table-cell");
        let mut column = 0u32;
        while let Some(child) = xml.child(element)? {
            if !matches!(child.name(), "table-cell" | "covered-table-cell") {
                continue;
            }
            let attributes = Attributes::of(&child);
            if child.name() == "table-cell" {
                self.cells(xml, &child, &attributes, column, row_style)?;
            }
            column = column.saturating_add(attributes.repeats);
        }
        let first = self.row;
        self.row = first.saturating_add(element.get("number-rows-repeated").map_or(1, |text| count(&text)));
        let hidden = self.hidden(element, "table-row", is_collapsed);
        let Some(cells) = self.grid.rows.get_mut(&first) else { return Ok(()) };
        let style = self.styles.named_by(element, "style-name", "table-row");
        if style.is_some_and(|style| style.is_struck == Some(true)) {
            cells.iter_mut().for_each(|cell| cell.is_struck = true);
        }
        let repeated = if self.row - first > 1 { cells.clone() } else { Vec::new() };
        for row in first..self.row {
            for cell in repeated.iter().filter(|_| row > first) {
                self.grid.put(row, cell.clone(), self.budget)?;
            }
            self.grid.hidden_rows.extend(hidden.map(|reason| (row, reason)));
        }
        Ok(())
    }

    /// Reads a cell, which may stand for many that are alike.
    fn cells(
        &mut self,
        xml: &mut Xml,
        element: &Element,
        attributes: &Attributes,
        first: u32,
        row_style: Option<&Style>,
    ) -> Result<()> {
        if attributes.rows_covered > 0 || attributes.columns_covered > 0 {
            let (bottom, right) = (
                self.row.saturating_add(attributes.rows_covered),
                first.saturating_add(attributes.columns_covered),
            );
            self.grid.merges.push(Merge { top: self.row, left: first, bottom, right });
        }
        let mut runs = Vec::new();
        let Some(value) = self.value(xml, element, attributes, &mut runs)? else { return Ok(()) };
        let own_style =
            attributes.style.as_ref().and_then(|name| self.styles.get("table-cell", &unescaped(name)));
        for offset in 0..attributes.repeats {
            let column = first.saturating_add(offset);
            let column_style = self.column_styles.get(column as usize).copied().flatten();
            let style =
                own_style.or(row_style).or(column_style).or_else(|| self.styles.get("table-cell", "Default"));
            let cell = Cell {
                value,
                format: style.and_then(|style| style.format.as_deref()).unwrap_or(&self.general),
                is_struck: style.is_some_and(|style| style.is_struck == Some(true)),
                is_formula: attributes.is_formula,
            };
            let Some(shown) = self.grid.show(&cell, self.row, column, self.budget)? else { break };
            self.grid.put(self.row, shown, self.budget)?;
        }
        Ok(())
    }

    /// What a cell holds, unless it is empty. Its text is put into `runs`.
    fn value<'r>(
        &self,
        xml: &mut Xml,
        element: &Element,
        attributes: &Attributes,
        runs: &'r mut Vec<Run>,
    ) -> Result<Option<Value<'r>>> {
        let number = attributes.number(self.grid.epoch);
        if number.is_some() && !attributes.is_formula {
            return Ok(number);
        }
        let mut paragraphs = 0;
        while let Some(child) = xml.child(element)? {
            if matches!(child.name(), "p" | "h") {
                runs.extend((paragraphs > 0).then(|| Run::plain("\n")));
                self.styles.paragraph(xml, &child, runs)?;
                paragraphs += 1;
            }
        }
        // OpenOffice stores 0 for a formula that shows an error.
        let shows_error = runs.first().is_some_and(|run| is_error(&run.text) || run.text.starts_with("Err:"));
        if number.is_some() && !shows_error {
            return Ok(number);
        }
        // A date that cannot be counted in days, such as one with an offset from UTC, is passed on as it is stored.
        if let Some(stored) = attributes.time.as_ref().or(attributes.string.as_ref())
            && !stored.is_empty()
            && !shows_error
            && (runs.is_empty() || attributes.kind != "string")
        {
            *runs = vec![Run::plain(&unescaped(stored))];
        }
        // A formula may have an empty text as its result.
        let has_result = self.grid.is_calculated && (paragraphs > 0 || attributes.string.is_some());
        let lacks_number =
            matches!(&*attributes.kind, "float" | "percentage") && !shows_error && !attributes.is_error;
        Ok(if attributes.is_formula && (lacks_number || (runs.is_empty() && !has_result)) {
            Some(Value::Uncalculated)
        } else {
            (!runs.is_empty()).then_some(Value::Text(runs))
        })
    }
}
