//! A growth rate, a width or a miscut with its error, which may stand in its cell, in a column of its own, or in its heading.

use bcf_scenario::units::Unit;
use bcf_scenario::{Result, quoted, refuse};

use crate::cells::{Cells, split_sigma};
use crate::column::Column;
use crate::records::{Record, is_blank, starts_as_number};
use crate::study_names;

/// In the unit that its column is kept in.
#[derive(Clone, Copy)]
pub(crate) struct Quantity {
    pub value: f64,
    pub error: Option<f64>,
    /// The unit that it was given in.
    pub unit: Unit,
}

impl Quantity {
    /// One that was worked out from others.
    pub fn derived(value: f64, error: Option<f64>) -> Self {
        Self { value, error, unit: Unit::ONE }
    }
}

/// The column that the error in a cell of `column` is read as.
fn error_beside(column: &Column) -> Column {
    Column { name: study_names::error_of(column.name).unwrap_or(column.name), unit: None, ..column.clone() }
}

impl Cells<'_> {
    /// The error that `text` gives for a quantity. With no unit of its own or of its `column`, it has that of the quantity.
    fn error(&self, text: &str, column: &Column, quantity: Quantity) -> Result<f64> {
        let text = text.trim_start_matches('±').trim_start_matches("+/-").trim_start();
        let at = |error: bcf_scenario::Error| error.at(&study_names::title(column.name));
        let (size, own) = self.number(text, column).map_err(at)?;
        if !(size >= 0.0 && size.is_finite()) {
            refuse!("{} must be 0 or more, not {}", study_names::title(column.name), quoted(text));
        }
        let is_relative = own.map_or(column.is_relative(), |unit| unit == Unit::PERCENT);
        let size = own.or(self.unit(column)).unwrap_or(quantity.unit).convert(size, self.cell);
        Ok(if is_relative { size * quantity.value.abs() } else { size })
    }

    /// From text such as `0.5 ± 0.05°`, `0.50(5)` or `0.3 µm/h ± 5 %`.
    pub fn quantity(&self, text: &str, column: &Column) -> Result<Quantity> {
        let (value, error) = split_sigma(text);
        let (value, own) = self.number(&value, column).map_err(|error| error.at(column.name))?;
        let error = error.map(|text| (text, error_beside(column)));
        let after_error = error.as_ref().and_then(|(text, beside)| self.number(text, beside).ok()?.1);
        let unit = own
            .or(after_error.filter(|&unit| unit != Unit::PERCENT))
            .or(self.unit(column))
            .unwrap_or(Unit::ONE);
        let quantity = Quantity { value: unit.convert(value, self.cell), error: None, unit };
        let error = error.map(|(text, beside)| self.error(&text, &beside, quantity)).transpose()?;
        Ok(Quantity { error, ..quantity })
    }

    /// The same with the error that the column of errors of `name` gives in this row.
    pub fn with_error(&self, row: &Record, name: &str, quantity: Quantity) -> Result<Quantity> {
        let column = self.header.optional.iter().find(|column| study_names::owner(column.name) == Some(name));
        let Some(column) = column.filter(|column| !is_blank(row.cell(column.index))) else {
            return Ok(quantity);
        };
        let error = self.error(row.cell(column.index), column, quantity)?;
        if quantity.error.is_some_and(|own| own != error) {
            refuse!("the error of {name} is given twice, beside the value and in its own column");
        }
        Ok(Quantity { error: Some(error), ..quantity })
    }

    /// From a cell of a row, with its error from wherever that is given.
    pub fn quantity_in(&self, row: &Record, column: &Column) -> Result<Quantity> {
        let mut quantity =
            self.with_error(row, column.name, self.quantity(&self.text(row, column), column)?)?;
        let in_heading = self.header.heading(column.index).split_once('±').map(|parts| parts.1.trim());
        if let Some(text) = in_heading.filter(|text| quantity.error.is_none() && starts_as_number(text)) {
            quantity.error = Some(self.typed().error(text, &error_beside(column), quantity)?);
        }
        Ok(quantity)
    }
}
