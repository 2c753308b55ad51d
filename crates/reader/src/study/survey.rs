//! A first look at the cells of a column, before the decimal mark is known. No number of the table comes from it.

use bcf_scenario::number;

use crate::body::Block;
use crate::column::Column;
use crate::headings::Found;
use crate::records::is_blank;
use crate::shapes::is_blank_unit;

/// The number that a cell starts with.
pub(super) fn leading_number(cell: &str) -> Option<f64> {
    let parse = |text: &str| number::parse_with(text, if text.contains('.') { '.' } else { ',' }).ok();
    let ends = |c: char| "±(%°/".contains(c) || (c.is_alphabetic() && !"eEx".contains(c));
    let digits = &cell[..cell.find(ends).unwrap_or(cell.len())];
    parse(digits.trim_end_matches(['+', '-', ' '])).or_else(|| parse(digits.split(' ').next()?))
}

impl Block<'_> {
    /// The cells of a column, from the first row on.
    pub(super) fn cells(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.record.cell(index))
    }

    /// The same without the blank ones.
    pub(super) fn filled(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        self.cells(index).filter(|cell| !is_blank(cell))
    }

    /// Whether a column counts its rows: nearly every cell is the whole number after the one above it.
    pub(super) fn counts_rows(&self, index: usize) -> bool {
        let whole = |cell: &str| cell.trim_start_matches(['#', ' ']).parse::<u64>().ok();
        let Some(numbers) = self.cells(index).map(whole).collect::<Option<Vec<_>>>() else { return false };
        let steps = numbers.windows(2).filter(|pair| pair[0].checked_add(1) == Some(pair[1])).count();
        steps > 0 && 4 * steps >= 3 * (numbers.len() - 1)
    }

    /// The column `name` under a heading, in the unit of that heading or of a line under it. It is `None` if the
    /// heading names a unit that does not suit it.
    pub(super) fn column_under(&self, found: &Found, name: &'static str) -> Option<Column> {
        let mut column = Column::new(name, found.index, self.header.kind);
        column.set_unit(&found.unit).ok()?;
        let below = self.header.lines_below.iter().filter_map(|cells| cells.get(found.index));
        for text in below.filter(|text| !is_blank_unit(text)) {
            if column.unit.is_none() && column.unit_named(text).is_some() {
                column.set_unit(text).ok()?;
            }
        }
        Some(column)
    }

    /// Whether every cell of a column names its own unit, or is written as on a clock.
    pub(super) fn has_units_in_cells(&self, index: usize) -> bool {
        let has_unit =
            |cell: &str| cell.ends_with(|c: char| c.is_alphabetic() || c == '℃') || cell.contains(':');
        self.filled(index).all(|cell| has_unit(cell) || leading_number(cell) == Some(0.0))
    }
}
