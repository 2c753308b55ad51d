//! The numbers of a table as the text of cells, in the user's units.

use bcf_solver::fit::Measurement;

use super::{Kind, Table, check_width, heading, numbers, width_of};
use crate::units::{ANGLE, LENGTH, Units};
use crate::{Result, refuse};

/// The places of `f` and `sigma` among the columns of a log.
const LOGGED: [usize; 2] = [2, 3];

/// The numbers of a row by column. A row of a log that only changes G has no `f` and no `sigma`.
fn shown_numbers(row: &Measurement) -> Vec<Option<f64>> {
    let is_shown = |column: usize| row.is_measured() || !LOGGED.contains(&column);
    numbers(row).into_iter().enumerate().map(|(column, value)| is_shown(column).then_some(value)).collect()
}

impl Table {
    /// The names of its columns as the page shows them, each with the unit that it is kept in.
    fn shown_columns(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let shown = |&column: &&'static str| match column {
            "w" if self.has_miscut() => ("miscut", ANGLE),
            _ => (column, self.kind.unit(column)),
        };
        self.kind.columns().iter().map(shown)
    }

    /// Its headings, in the user's units. The optional fields have [their own](Self::field_heading).
    pub fn headings(&self, units: &Units) -> Vec<String> {
        self.shown_columns().map(|(column, unit)| heading(column, units.name(unit))).collect()
    }

    /// The text of each cell of a row, in those units. That of a missing number is empty.
    pub fn cells(&self, row: usize, units: &Units) -> Vec<String> {
        self.texts(shown_numbers(&self.rows[row]), units)
    }

    /// The least and the greatest value of each column, over the rows in use, as the text of cells.
    pub fn extremes(&self, units: &Units) -> [Vec<String>; 2] {
        let count = self.kind.columns().len();
        let (mut least, mut greatest) = (vec![None; count], vec![None; count]);
        for (_, row) in self.rows.iter().enumerate().filter(|row| !self.left_out.contains(&row.0)) {
            for (column, value) in shown_numbers(row).into_iter().enumerate() {
                let Some(value) = value else { continue };
                least[column] = Some(value.min(least[column].unwrap_or(value)));
                greatest[column] = Some(value.max(greatest[column].unwrap_or(value)));
            }
        }
        // The widest terraces have the smallest miscut.
        if self.has_miscut() {
            std::mem::swap(&mut least[count - 1], &mut greatest[count - 1]);
        }
        [least, greatest].map(|values| self.texts(values, units))
    }

    fn texts(&self, values: Vec<Option<f64>>, units: &Units) -> Vec<String> {
        let mut values = values.into_iter();
        let cell = |(_, unit)| match (values.next().flatten(), unit) {
            (None, _) => String::new(),
            (Some(width), ANGLE) => units.entry(units.cell.miscut(width), ANGLE),
            (Some(value), _) => units.entry(value, unit),
        };
        self.shown_columns().map(cell).collect()
    }

    /// Whether typed cells are those of a row of a log that only changes G, which is one with an empty `f`.
    fn is_typed_change(&self, row: usize, texts: &[String]) -> Result<bool> {
        if self.kind != Kind::Log {
            return Ok(false);
        }
        let [has_fraction, has_sigma] =
            LOGGED.map(|column| texts.get(column).is_some_and(|text| !text.trim().is_empty()));
        if has_fraction != has_sigma && (has_fraction || !self.rows[row].is_measured()) {
            refuse!("give both f and sigma, or leave f empty for a row that only changes G");
        }
        Ok(!has_fraction)
    }

    /// The row that typed cells give. One that still has the text of [`Self::cells`] keeps every digit.
    pub fn typed_row(&self, row: usize, texts: &[String], units: &Units) -> Result<Measurement> {
        let (shown, known, mut typed) = (self.cells(row, units), numbers(&self.rows[row]), Vec::new());
        let is_change = self.is_typed_change(row, texts)?;
        for (index, (text, (column, unit))) in texts.iter().zip(self.shown_columns()).enumerate() {
            let read = || match (unit, units.read(text, unit)?) {
                (ANGLE, miscut) => width_of(miscut, units.cell),
                (LENGTH, width) => check_width(width),
                (_, value) => Ok(value),
            };
            if is_change && LOGGED.contains(&index) {
                typed.push(Kind::UNMEASURED[index - LOGGED[0]]);
            } else if *text == shown[index] {
                typed.extend(known.get(index));
            } else if !(matches!(unit, ANGLE | LENGTH) && text.trim().is_empty()) {
                typed.push(read().map_err(|error| error.at(column))?);
            }
        }
        let typed = self.kind.row(&typed)?;
        if !is_change && !typed.is_measured() {
            refuse!("sigma must be finite. Leave f empty for a row that only changes G");
        }
        Ok(typed)
    }
}
