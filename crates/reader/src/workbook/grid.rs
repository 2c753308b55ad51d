//! The cells of a sheet that are not blank, and the limits on their number.

use std::collections::BTreeMap;

use bcf_scenario::{Result, refuse};
use chrono::NaiveDate;

use super::cell::{Cell, Shown};
use super::package::MOST_UNPACKED;
use crate::decode;
use crate::limits::MOST_LINES;

const MOST_CELLS: usize = 4_000_000;
pub(super) const MOST_COLUMNS: u32 = 500;
/// What a cell costs of the [`Budget`] besides its text. It is about what the shortest cell takes in XML.
const CELL_COST: usize = 20;
/// Sheets that are not read still take memory.
const MOST_TABS: usize = 10_000;

/// A sheet of a workbook.
pub(super) struct Tab {
    pub name: String,
    /// It is none if the sheet is not wanted.
    pub grid: Option<Result<Grid>>,
}

/// Which sheets are worth reading: those that a name or a number may stand for, or else all that are visible.
pub(super) struct Wanted {
    /// In lower case.
    name: Option<String>,
    most: usize,
    count: usize,
}

impl Wanted {
    pub fn new(name: Option<&str>, most: usize) -> Self {
        Self { name: name.map(str::to_lowercase), most, count: 0 }
    }

    /// `index` counts from 0.
    pub fn takes(&mut self, index: usize, name: &str, is_visible: bool) -> Result<bool> {
        let is_wanted = match &self.name {
            Some(wanted) => *wanted == name.to_lowercase() || wanted.parse() == Ok(index + 1),
            None => is_visible,
        };
        self.count += usize::from(is_wanted);
        if self.count > self.most || index >= MOST_TABS {
            refuse!("this workbook has more than {} sheets, which is the limit", self.most);
        }
        Ok(is_wanted)
    }
}

/// The bytes that the sheets of a workbook have grown to. Repeat counts, shared strings and merged cells all let a
/// small file stand for a large one.
#[derive(Default)]
pub(super) struct Budget {
    spent: std::cell::Cell<usize>,
}

impl Budget {
    pub fn spend(&self, bytes: usize, row: u32) -> Result<()> {
        self.spent.set(self.spent.get().saturating_add(bytes));
        if self.spent.get() > MOST_UNPACKED {
            refuse!(
                "line {}: the cells of this workbook come to more than {} MB, which is the limit. Save the sheet by itself",
                u64::from(row) + 1,
                MOST_UNPACKED / 1_000_000
            );
        }
        Ok(())
    }
}

/// A rectangle of merged cells. Its ends are included.
#[derive(Clone, Copy)]
pub(super) struct Merge {
    pub top: u32,
    pub left: u32,
    pub bottom: u32,
    pub right: u32,
}

/// Rows and columns count from 0.
pub(super) struct Grid {
    /// The cells of each row that has any, from left to right.
    pub rows: BTreeMap<u32, Vec<Shown>>,
    /// The reason why each of these is not displayed.
    pub hidden_rows: BTreeMap<u32, &'static str>,
    pub hidden_columns: [bool; MOST_COLUMNS as usize],
    pub merges: Vec<Merge>,
    /// Day 0 of its dates.
    pub epoch: NaiveDate,
    /// Whether the program that wrote it calculates formulas.
    pub is_calculated: bool,
    count: usize,
}

impl Grid {
    pub fn new(epoch: NaiveDate, is_calculated: bool) -> Self {
        Self {
            rows: BTreeMap::new(),
            hidden_rows: BTreeMap::new(),
            hidden_columns: [false; MOST_COLUMNS as usize],
            merges: Vec::new(),
            epoch,
            is_calculated,
            count: 0,
        }
    }

    /// How `cell` is displayed in this sheet, unless it is blank.
    pub fn show(&self, cell: &Cell, row: u32, column: u32, budget: &Budget) -> Result<Option<Shown>> {
        let shown = cell.show(column, self.epoch);
        // What is displayed is paid for when it is put in.
        budget.spend(cell.size().saturating_sub(shown.as_ref().map_or(0, |shown| shown.text.len())), row)?;
        Ok(shown)
    }

    pub fn put(&mut self, row: u32, cell: Shown, budget: &Budget) -> Result<()> {
        if self.count >= MOST_CELLS || cell.column >= MOST_COLUMNS || row as usize >= MOST_LINES {
            refuse!(
                "line {}: a sheet may have {MOST_CELLS} cells in {MOST_COLUMNS} columns",
                u64::from(row) + 1
            );
        }
        budget.spend(CELL_COST + cell.text.len(), row)?;
        self.count += 1;
        let cells = self.rows.entry(row).or_default();
        match cells.binary_search_by_key(&cell.column, |own| own.column) {
            Ok(index) => cells[index] = cell,
            Err(index) => cells.insert(index, cell),
        }
        Ok(())
    }

    pub fn get(&self, row: u32, column: u32) -> Option<&Shown> {
        let cells = self.rows.get(&row)?;
        cells.get(cells.binary_search_by_key(&column, |cell| cell.column).ok()?)
    }

    /// The first column that has a cell. A table that starts further right would look like one with row labels.
    pub fn left(&self) -> u32 {
        self.rows.values().filter_map(|cells| Some(cells.first()?.column)).min().unwrap_or(0)
    }

    /// A line for each row, with tabs between its cells.
    pub fn text(&self, budget: &Budget) -> Result<String> {
        let (mut text, mut line, left) = (String::new(), 0, self.left());
        for (&row, cells) in &self.rows {
            text.extend((line..row).map(|_| '\n'));
            line = row;
            budget.spend(
                cells.last().map_or(0, |last| (last.column - left) as usize).saturating_sub(cells.len()),
                row,
            )?;
            let mut column = left;
            for cell in cells {
                text.extend((column..cell.column).map(|_| '\t'));
                text += &cell.text;
                column = cell.column;
            }
        }
        Ok(decode::plain(text))
    }
}
