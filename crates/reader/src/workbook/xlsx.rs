//! Fills the model of a sheet from an xlsx workbook (ECMA-376).

use std::borrow::Cow;
use std::collections::BTreeMap;

use bcf_scenario::Result;
use bcf_scenario::import::at_line;
use chrono::NaiveDate;

use super::cell::{Cell, Value};
use super::grid::{Budget, Grid, MOST_COLUMNS, Merge, Tab, Wanted};
use super::package::{Package, damaged};
use super::rich_text::Run;
use super::set_aside::HIDDEN;
use super::time::{self, EPOCH_1900, EPOCH_1904};
use super::xlsx_styles::{self, Style};
use super::xml::{Element, Xml, is_true};

/// What the sheets of a workbook share.
struct Book<'a> {
    strings: Vec<Box<[Run]>>,
    styles: Vec<Style>,
    /// For a cell whose style is missing.
    general: Style,
    epoch: NaiveDate,
    is_calculated: bool,
    /// Whether it says that Excel wrote it, as XlsxWriter's files do too.
    names_excel: bool,
    budget: &'a Budget,
}

/// A link from one part of the package to another.
struct Relationship {
    /// The last word of its type, such as "worksheet".
    kind: String,
    path: String,
}

/// The relationships of the part with this folder and name, by their ids.
fn relationships(package: &mut Package, folder: &str, name: &str) -> Result<BTreeMap<String, Relationship>> {
    let text = package.optional(&format!("{folder}_rels/{name}.rels"))?;
    let (mut xml, mut found) = (Xml::new(&text), BTreeMap::new());
    while let Some(element) = xml.descendant(&Element::document())? {
        if let (Some(id), Some(kind), Some(target)) =
            (element.get("Id"), element.get("Type"), element.get("Target"))
        {
            let path = match target.strip_prefix('/').or(target.strip_prefix("../")) {
                Some(path) => path.into(),
                None if target.starts_with(folder) => target,
                None => format!("{folder}{}", target.trim_start_matches("./")),
            };
            found.insert(id, Relationship { kind: kind.rsplit('/').next().unwrap_or_default().into(), path });
        }
    }
    Ok(found)
}

fn path_of(links: &BTreeMap<String, Relationship>, kind: &str, usual: &str) -> String {
    links.values().find(|link| link.kind == kind).map_or(usual, |link| &link.path).into()
}

pub(super) fn read(package: &mut Package, wanted: &mut Wanted, budget: &Budget) -> Result<Vec<Tab>> {
    let path = path_of(&relationships(package, "", "")?, "officeDocument", "xl/workbook.xml");
    let text = package.required(&path)?;
    let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let links = relationships(package, folder, name)?;
    let mut book = Book {
        strings: xlsx_styles::shared_strings(&package.optional(&path_of(
            &links,
            "sharedStrings",
            "xl/sharedStrings.xml",
        ))?)?,
        styles: xlsx_styles::styles(&package.optional(&path_of(&links, "styles", "xl/styles.xml"))?)?,
        general: Style::default(),
        epoch: EPOCH_1900,
        is_calculated: true,
        names_excel: false,
        budget,
    };
    let (mut xml, mut tabs, mut to_read) = (Xml::new(&text), Vec::new(), Vec::new());
    while let Some(element) = xml.descendant(&Element::document())? {
        match element.name() {
            "fileVersion" => book.names_excel = element.get("appName").is_some_and(|name| name == "xl"),
            "workbookPr" if element.flag("date1904") == Some(true) => book.epoch = EPOCH_1904,
            "calcPr" => book.is_calculated = is_calculated(&element),
            "sheet" => {
                let name = element.get("name").unwrap_or_default();
                let link = element
                    .get("id")
                    .and_then(|id| links.get(&id))
                    .ok_or_else(|| damaged("a sheet has no part"))?;
                let is_visible =
                    link.kind == "worksheet" && element.get("state").is_none_or(|state| state == "visible");
                if wanted.takes(tabs.len(), &name, is_visible)? {
                    to_read.push((tabs.len(), &link.path));
                }
                tabs.push(Tab { name, grid: None });
            }
            _ => {}
        }
    }
    for (index, path) in to_read {
        let grid = package.required(path).and_then(|text| book.sheet(&text));
        tabs[index].grid =
            Some(grid.map_err(|error| if error.0.starts_with("line ") { error } else { at_line(1)(error) }));
    }
    Ok(tabs)
}

/// A writer that does not calculate asks the next program to do so, which clears that request when it saves. In
/// manual mode XlsxWriter does not ask, but it still gives the number of Excel 2007's engine.
fn is_calculated(settings: &Element) -> bool {
    let is_manual = settings.flag("calcOnSave") == Some(false) && settings.number("calcId") == Some(124_519);
    settings.flag("fullCalcOnLoad") != Some(true) && !is_manual
}

/// The row and the column of a reference such as `B7`, from 0.
fn place(reference: &str) -> Option<(u32, u32)> {
    let (letters, digits) = reference.split_at(reference.find(|c: char| !c.is_ascii_alphabetic())?);
    let mut column = 0u32;
    for letter in letters.bytes() {
        column = column.checked_mul(26)?.checked_add(u32::from(letter.to_ascii_uppercase() - b'A') + 1)?;
    }
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

/// Where the reading of a sheet has got to. A row or a cell that names no place follows the last one.
#[derive(Default)]
struct Cursor {
    row: u32,
    column: u32,
    /// The number of the style of the whole row, if it has one.
    row_style: Option<usize>,
    column_styles: Vec<Option<usize>>,
}

impl Book<'_> {
    fn style(&self, index: Option<usize>) -> &Style {
        self.styles.get(index.unwrap_or(0)).unwrap_or(&self.general)
    }

    fn sheet(&self, text: &str) -> Result<Grid> {
        let (mut xml, mut grid) = (Xml::new(text), Grid::new(self.epoch, self.is_calculated));
        let mut cursor = Cursor { column_styles: vec![None; MOST_COLUMNS as usize], ..Cursor::default() };
        while let Some(element) = xml.descendant(&Element::document())? {
            match element.name() {
                "col" => self.columns(&element, &mut grid, &mut cursor),
                "row" => self.row(&mut xml, &element, &mut grid, &mut cursor)?,
                "mergeCell" => {
                    let reference = element.get("ref").unwrap_or_default().replace('$', "");
                    if let Some((start, end)) = reference.split_once(':')
                        && let (Some((top, left)), Some((bottom, right))) = (place(start), place(end))
                    {
                        grid.merges.push(Merge { top, left, bottom, right });
                    }
                }
                "extLst" | "AlternateContent" => xml.skip(&element)?,
                _ => {}
            }
        }
        Ok(grid)
    }

    fn columns(&self, element: &Element, grid: &mut Grid, cursor: &mut Cursor) {
        let is_hidden = element.flag("hidden") == Some(true) || element.number("width") == Some(0.0);
        let style = element.number("style");
        let first = element.number::<usize>("min").unwrap_or(1).max(1);
        for number in first..=element.number("max").unwrap_or(first).min(MOST_COLUMNS as usize) {
            grid.hidden_columns[number - 1] = is_hidden;
            cursor.column_styles[number - 1] = style;
        }
    }

    fn row(&self, xml: &mut Xml, element: &Element, grid: &mut Grid, cursor: &mut Cursor) -> Result<()> {
        let mut is_hidden = false;
        (cursor.column, cursor.row_style) = (0, None);
        for (name, value) in element.attributes() {
            match name {
                "r" => cursor.row = value.parse::<u32>().map_err(damaged)?.saturating_sub(1),
                "hidden" => is_hidden |= is_true(&value),
                "ht" => is_hidden |= value.parse() == Ok(0.0),
                "s" => cursor.row_style = value.parse().ok().filter(|&index| index > 0),
                _ => {}
            }
        }
        while let Some(child) = xml.child(element)? {
            if child.name() == "c" {
                self.cell(xml, &child, grid, cursor)?;
                cursor.column = cursor.column.saturating_add(1);
            }
        }
        if is_hidden && grid.rows.contains_key(&cursor.row) {
            grid.hidden_rows.insert(cursor.row, HIDDEN);
        }
        cursor.row = cursor.row.saturating_add(1);
        Ok(())
    }

    fn cell(&self, xml: &mut Xml, element: &Element, grid: &mut Grid, cursor: &mut Cursor) -> Result<()> {
        let (mut kind, mut style_index) = (Cow::Borrowed("n"), None);
        for (name, value) in element.attributes() {
            match name {
                "r" => {
                    (cursor.row, cursor.column) =
                        place(&value).ok_or_else(|| damaged("a cell has no place"))?
                }
                "s" => style_index = value.parse().ok(),
                "t" => kind = value,
                _ => {}
            }
        }
        let (mut stored, mut runs, mut is_formula) = (None, Vec::new(), false);
        while let Some(child) = xml.child(element)? {
            match child.name() {
                "v" => stored = Some(xml.text(&child)?),
                "is" => runs = xlsx_styles::runs(xml, &child)?,
                "f" => is_formula = true,
                _ => {}
            }
        }
        let text = stored.as_deref().unwrap_or_default().trim();
        let value = match &*kind {
            _ if !runs.is_empty() => Value::Text(&runs),
            // A formula may have an empty text as its result.
            "str" if text.is_empty() && stored.is_some() && self.is_calculated => return Ok(()),
            _ if text.is_empty() && is_formula => Value::Uncalculated,
            _ if text.is_empty() => return Ok(()),
            "s" => {
                let string = text.parse().ok().and_then(|index: usize| self.strings.get(index));
                Value::Text(string.ok_or_else(|| damaged("a cell names a text that is missing"))?)
            }
            _ => match self.number(&kind, text) {
                Some(value) => value,
                None => {
                    let text =
                        if kind == "b" { is_true(text).to_string() } else { xlsx_styles::unescape(text) };
                    runs.push(Run::plain(&text));
                    Value::Text(&runs)
                }
            },
        };
        // A script may style a row or a column without touching its cells, and LibreOffice shows them in that style.
        // Excel gives each cell its style when it saves, so there a cell with none is plain.
        if style_index.is_none() && !(self.names_excel && self.is_calculated) {
            style_index =
                cursor.row_style.or(cursor.column_styles.get(cursor.column as usize).copied().flatten());
        }
        let style = self.style(style_index);
        let cell = Cell { value, format: &style.format, is_struck: style.is_struck, is_formula };
        match grid.show(&cell, cursor.row, cursor.column, self.budget)? {
            Some(shown) => grid.put(cursor.row, shown, self.budget),
            None => Ok(()),
        }
    }

    /// The value of a cell whose type is a number or a date.
    fn number(&self, kind: &str, text: &str) -> Option<Value<'static>> {
        match kind {
            "n" => text.parse().ok().filter(|value: &f64| value.is_finite()).map(Value::Number),
            "d" => time::parse_days(text, self.epoch).map(Value::Days),
            _ => None,
        }
    }
}
