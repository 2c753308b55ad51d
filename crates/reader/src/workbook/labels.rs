//! What the words in a sheet say about the cells near them. The header is found only later, from the text, so these
//! are cautious guesses from the names that the reader knows.

use std::collections::BTreeMap;

use bcf_scenario::units::{ANGLE, LENGTH, RATE, TIME, Unit, is_listed};

use super::cell::Shown;
use super::grid::{Grid, MOST_COLUMNS};
use crate::{names, study_names};

/// Headings are looked for among this many cells with words at the top of each column.
const MOST_WORDS: usize = 30;
/// A transposed table is looked for in this many rows.
const MOST_ROWS: usize = 200;

/// Whether `text` is a unit of any column.
pub(super) fn is_unit(text: &str) -> bool {
    let bare = text.trim_matches(['(', ')', '[', ']', ' ']);
    is_listed("% °C ℃ °F ML", bare)
        || [RATE, TIME, LENGTH, ANGLE].iter().any(|kept| Unit::parse(bare, kept).is_some())
}

/// The column that `text` names, as a heading or at the start of a remark such as "miscut = 0.3°".
pub(super) fn meaning(text: &str) -> Option<&'static str> {
    let name = text.split_once('=').map_or(text, |parts| parts.0);
    names::interpret(name.trim()).map(|found| found.0)
}

pub(super) fn is_heading(text: &str) -> bool {
    names::interpret(text).is_some()
}

/// Whether a row is a heading followed by its values.
pub(super) fn is_series(cells: &[Shown]) -> bool {
    cells.iter().any(Shown::is_value) && !cells[0].is_value() && is_heading(&cells[0].text)
}

/// Whether the quantities run along the rows. Two rows of that kind could be remarks, unless they are long.
pub(super) fn is_transposed(grid: &Grid) -> bool {
    let long = grid
        .rows
        .values()
        .take(MOST_ROWS)
        .filter(|cells| cells.iter().filter(|cell| cell.is_value()).count() >= 2);
    let (mut series, mut others) = (Vec::new(), 0);
    for cells in long {
        match meaning(&cells[0].text).filter(|_| is_series(cells)) {
            Some(name) if !series.contains(&name) => series.push(name),
            _ => others += 1,
        }
    }
    series.len() >= 2
        && series.len() >= others
        && series.iter().any(|name| matches!(*name, "f" | "t") || study_names::is_share(name))
}

/// What the first known heading of each column stands for.
pub(super) fn column_meanings(grid: &Grid) -> BTreeMap<u32, &'static str> {
    let mut meanings = BTreeMap::new();
    for (column, row) in (0..).zip(Above::find(grid, &is_heading).first_rows) {
        let heading = row.and_then(|row| grid.get(row, column));
        meanings.extend(heading.and_then(|heading| meaning(&heading.text)).map(|name| (column, name)));
    }
    meanings
}

/// The first row in each column whose words pass a test.
pub(super) struct Above {
    first_rows: Vec<Option<u32>>,
}

impl Above {
    pub fn find(grid: &Grid, test: &dyn Fn(&str) -> bool) -> Self {
        let mut first_rows = vec![None; MOST_COLUMNS as usize];
        let mut tried = vec![0; MOST_COLUMNS as usize];
        for (&row, cells) in &grid.rows {
            for cell in cells.iter().filter(|cell| !cell.is_value()) {
                let column = cell.column as usize;
                tried[column] += 1;
                if first_rows[column].is_none() && tried[column] <= MOST_WORDS && test(&cell.text) {
                    first_rows[column] = Some(row);
                }
            }
        }
        Self { first_rows }
    }

    /// Whether such words stand above this cell.
    pub fn covers(&self, row: u32, column: u32) -> bool {
        self.first_rows[column as usize].is_some_and(|first| first < row)
    }

    pub fn is_anywhere(&self) -> bool {
        self.first_rows.iter().any(Option::is_some)
    }
}
