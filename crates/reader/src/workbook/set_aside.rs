//! The rows and columns that the owner of a sheet has hidden or struck through.

use std::collections::{BTreeMap, BTreeSet};

use super::cell::{Origin, Shown};
use super::grid::Grid;
use super::labels;
use crate::source::SetAside;
use crate::{clock, names};

pub(super) const HIDDEN: &str = "hidden";
pub(super) const FILTERED: &str = "filtered out";
const STRUCK: &str = "struck through";

/// The values of a row or a column.
#[derive(Default)]
struct Tally {
    struck: usize,
    standing: usize,
    /// Whether a value of a quantity that the reader knows is struck through.
    has_struck_quantity: bool,
}

impl Tally {
    fn add(&mut self, cell: &Shown, is_quantity: bool) {
        if cell.is_value() && cell.is_struck {
            self.struck += 1;
            self.has_struck_quantity |= is_quantity;
        } else if cell.is_value() && cell.origin != Origin::Merge {
            self.standing += 1;
        }
    }

    fn is_struck(&self) -> bool {
        self.has_struck_quantity || (self.struck > 0 && self.standing == 0)
    }
}

/// Removes each row of words that is struck through, so that an old header, unit or miscut does not rule the rows
/// below. If nothing else is left to head the table, they stay.
pub(super) fn drop_struck_remarks(grid: &mut Grid) {
    let is_words = |cells: &[Shown]| !cells.iter().any(Shown::is_value);
    if grid.rows.values().any(|cells| is_words(cells) && cells.iter().any(|cell| !cell.is_struck)) {
        grid.rows.retain(|_, cells| !(is_words(cells) && cells.iter().all(|cell| cell.is_struck)));
    }
}

/// Whether a row gives units. A filter hides such a row too, but the numbers in the others still depend on it.
fn gives_units(cells: &[Shown]) -> bool {
    let is_unit =
        |cell: &Shown| labels::is_unit(&cell.text) || (!cell.is_value() && clock::is_format(&cell.text));
    let names_unit = |cell: &Shown| names::interpret(&cell.text).is_some_and(|(_, unit)| !unit.is_empty());
    cells.iter().all(|cell| !cell.is_value() || is_unit(cell))
        && cells.iter().any(|cell| is_unit(cell) || (cells.len() > 1 && names_unit(cell)))
}

/// The columns whose values count: those with a known heading, unless they are set aside and another column has
/// taken over their meaning.
fn quantities(grid: &Grid) -> BTreeSet<u32> {
    let (meanings, left) = (labels::column_meanings(grid), grid.left());
    let aside: BTreeSet<u32> =
        columns(grid, false).iter().map(|aside| left + aside.number as u32 - 1).collect();
    let is_replaced = |column: u32, name: &str| {
        aside.contains(&column) && meanings.iter().any(|(other, own)| *own == name && !aside.contains(other))
    };
    meanings.iter().filter(|(column, name)| !is_replaced(**column, name)).map(|(&column, _)| column).collect()
}

/// One struck value sets its row aside if its column counts. An old value in a spare column does not.
pub(super) fn rows(grid: &Grid, is_transposed: bool) -> Vec<SetAside> {
    let has_struck = grid.rows.values().flatten().any(|cell| cell.is_struck);
    let quantities = if has_struck && !is_transposed { quantities(grid) } else { BTreeSet::new() };
    let mut found = Vec::new();
    for (&row, cells) in &grid.rows {
        let mut tally = Tally::default();
        for cell in cells {
            tally.add(cell, quantities.contains(&cell.column));
        }
        let hidden = grid.hidden_rows.get(&row).copied().filter(|_| !gives_units(cells));
        if let Some(reason) = hidden.or(tally.is_struck().then_some(STRUCK)) {
            found.push(SetAside { number: row as usize + 1, reason });
        }
    }
    found
}

/// The same for columns, which are the measurements of a transposed table.
pub(super) fn columns(grid: &Grid, is_transposed: bool) -> Vec<SetAside> {
    let mut tallies = BTreeMap::<u32, Tally>::new();
    for cells in grid.rows.values() {
        let is_quantity =
            is_transposed && cells.iter().any(|cell| cell.is_struck) && labels::is_series(cells);
        for cell in cells {
            tallies.entry(cell.column).or_default().add(cell, is_quantity);
        }
    }
    let (mut found, left) = (Vec::new(), grid.left());
    for (column, tally) in tallies {
        let hidden = grid.hidden_columns[column as usize].then_some(HIDDEN);
        if let Some(reason) = hidden.or(tally.is_struck().then_some(STRUCK)) {
            found.push(SetAside { number: (column - left) as usize + 1, reason });
        }
    }
    found
}
