//! Whether a line has the shape of a row, or of a row of units, under a header.

use bcf_scenario::units::RATE;

use crate::column::Column;
use crate::header::Header;
use crate::records::{self, Record, Separator, starts_as_number};

/// Whether a cell is a number and no more, but for a σ or a unit that suits its column.
pub(crate) fn is_value(cell: &str, column: &Column) -> bool {
    let words = cell.find(|c: char| c.is_alphabetic() && !"eEdDxT".contains(c));
    records::is_error(cell)
        || (starts_as_number(cell)
            && words.is_none_or(|at| column.unit_named(&cell[at..]).is_some() || cell.contains(':')))
}

/// Whether a cell in a row of units says that its column has none.
pub(crate) fn is_blank_unit(cell: &str) -> bool {
    matches!(cell.trim_matches(['[', ']', '(', ')']), "" | "-" | "–" | "1")
}

impl Header {
    pub(crate) fn used<'a>(&'a self, record: &'a Record) -> impl Iterator<Item = (&'a str, &'a Column)> {
        self.columns
            .iter()
            .filter(|column| column.name != "left out")
            .map(|column| (record.cell(column.index), column))
    }

    /// Whether `record` has a value in each column that is needed, or in all but one.
    pub(crate) fn has_values(&self, record: &Record) -> bool {
        let needed = || {
            self.used(record).filter(|(cell, column)| {
                !cell.is_empty() || !matches!(column.name, "w" | "sigma" | "t0" | "miscut")
            })
        };
        let values = needed().filter(|(cell, column)| is_value(cell, column)).count();
        values >= 2 && values + 1 >= needed().count()
    }

    /// The text of a unit for each column, if `record` is a row of them. `is_expected` says that it stands where
    /// one would, so that it is one even if a unit in it is unknown.
    pub(crate) fn units_in(
        &self,
        record: &Record,
        separator: Separator,
        is_expected: bool,
    ) -> Option<Vec<String>> {
        // A label, or the mark of a comment, may stand before the first column.
        let shift = usize::from(record.cells.len() == self.width + 1 && !starts_as_number(record.cell(0)));
        let is_aligned = separator != Separator::Space || record.cells.len() == self.width + shift;
        let cells = || self.columns.iter().map(|column| (record.cell(column.index + shift), column));
        let is_unit =
            |(cell, column): (&str, &Column)| !is_blank_unit(cell) && column.unit_named(cell).is_some();
        let looks_so = |(cell, column): (&str, &Column)| {
            cell.starts_with(['(', '['])
                || (column.kept == RATE && cell.contains('/') && !cell.eq_ignore_ascii_case("n/a"))
        };
        let is_number = |(cell, column): (&str, &Column)| {
            !is_blank_unit(cell) && !is_unit((cell, column)) && is_value(cell, column)
        };
        let is_known = cells().any(is_unit) && cells().all(|cell| is_blank_unit(cell.0) || is_unit(cell));
        let is_meant =
            is_expected && (cells().any(is_unit) || cells().any(looks_so)) && !cells().any(is_number);
        (is_aligned && record.cells.len() <= self.width + shift && (is_known || is_meant))
            .then(|| cells().map(|cell| cell.0.into()).collect())
    }

    /// Whether a line with no number where one should be is a rule or a line of prose, and no damaged row.
    pub(crate) fn is_rule_or_prose(&self, record: &Record, separator: Separator) -> bool {
        let is_rule = record.cells.iter().all(|cell| cell.chars().all(|c| "-=_:+|*".contains(c)));
        let is_sentence = separator == Separator::Space && record.cells.len() != self.width;
        is_rule || is_sentence || self.used(record).filter(|cell| !cell.0.is_empty()).count() < 2
    }
}
