//! The optional fields of a table as the text of cells, in the user's units.

use bcf_solver::fit::Measurement;

use super::{Conversion, Field, Kind, Table, heading};
use crate::number::{self, rounded};
use crate::units::{ANGLE, Cell, FRACTION, LENGTH, RATE, TIME, Units};
use crate::{Error, Observed, Result, State, Value, quoted, refuse};

/// 0 °C, in K.
const FREEZING: f64 = 273.15;

/// An error of a width, as it was typed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Uncertainty {
    /// σ_w/w.
    Relative(f64),
    /// σ_w, in m.
    Width(f64),
    /// σ_θ, in degrees.
    Miscut(f64),
}

/// σ_θ in degrees over σ_w, from σ_w/w = σ_θ/tan θ.
fn degrees_per_metre(width: f64, cell: Cell) -> f64 {
    (libm::tan(cell.miscut(width).to_radians()) / width).to_degrees()
}

fn size(text: &str, kept: &str, units: &Units) -> Result<f64> {
    match units.read(text, kept)? {
        size if size >= 0.0 && size.is_finite() => Ok(size),
        _ => refuse!("it must be finite and not negative, so it cannot be {}", quoted(text)),
    }
}

impl Uncertainty {
    /// Reads "4 %", "2 nm" or "0.02°". A bare number is of the quantity that is kept in `bare`.
    pub fn parse(text: &str, bare: &str, units: &Units) -> Result<Self> {
        let text = text.trim().trim_start_matches('±');
        let kept = match number::parse(text.trim()) {
            Ok(_) => Some(bare),
            Err(_) => [FRACTION, ANGLE, LENGTH].into_iter().find(|kept| units.read(text, kept).is_ok()),
        };
        match kept {
            Some(ANGLE) => size(text, ANGLE, units).map(Self::Miscut),
            Some(LENGTH) => size(text, LENGTH, units).map(Self::Width),
            Some(_) => size(text, FRACTION, units).map(Self::Relative),
            None => refuse!("{} is not an error such as 4 %, 0.02° or 2 nm", quoted(text)),
        }
    }

    /// σ_w for a wafer of this width.
    pub fn of_width(self, width: f64, cell: Cell) -> f64 {
        match self {
            Self::Relative(share) => rounded(share * width, 12),
            Self::Width(error) => error,
            Self::Miscut(error) => rounded(error / degrees_per_metre(width, cell), 12),
        }
    }
}

/// What the text of the fields of one table depends on, besides the table.
pub struct CellFormat {
    units: Units,
    /// For each row, the width that it has without a w of its own: its wafer's, or else the sample's.
    widths: Vec<f64>,
}

impl CellFormat {
    /// For the table of a state that has this index.
    pub fn new(state: &State, table: usize) -> Self {
        let (own, sample) = (&state.data.tables()[table].rows, state.measured_width());
        let mut widths = Vec::new();
        for row in state.data.rows_and_changes().filter(|row| row.place.0 == table) {
            widths.push(row.measured.width.filter(|_| own[row.place.1].width.is_none()).unwrap_or(sample));
        }
        Self { units: state.units(), widths }
    }

    /// For the first `rows` of a table that is not in the data, beside a sample of this `width`.
    pub fn of_first_rows(rows: usize, units: Units, width: f64) -> Self {
        Self { units, widths: vec![width; rows] }
    }

    fn width(&self, index: usize, row: &Measurement) -> f64 {
        row.width.unwrap_or(self.widths[index])
    }
}

/// The text of a cell, once it is read. All but the first give each row another value.
enum Typed {
    Value(Value),
    WidthError(Uncertainty),
    /// σ_G/|G|.
    RelativeRateError(f64),
    /// Of a film, in m.
    Thickness(f64),
}

/// The growth rate of a row that a field is about.
fn rate(row: &Measurement, field: Field) -> f64 {
    match Observed::from(row.observable) {
        Observed::Time { from, .. } | Observed::Trace { from, .. } if field == Field::RateErrorFrom => from,
        Observed::Time { to, .. } | Observed::Trace { to, .. } => to,
        Observed::Steady { growth } | Observed::Film { growth, .. } | Observed::Logged { growth, .. } => {
            growth
        }
        Observed::Unknown => 0.0,
    }
}

impl Typed {
    fn value(&self, field: Field, row: &Measurement, width: f64, cell: Cell) -> Result<Value> {
        let rate = rate(row, field);
        Ok(match *self {
            Self::Value(ref value) => value.clone(),
            Self::WidthError(error) => error.of_width(width, cell).into(),
            Self::RelativeRateError(share) => rounded(share * rate.abs(), 12).into(),
            // Without growth the surface stays in equilibrium, however long that takes.
            Self::Thickness(_) if rate == 0.0 => Value::Null,
            Self::Thickness(_) if rate < 0.0 => {
                refuse!("a surface that evaporates has no film thickness, so give its time")
            }
            Self::Thickness(thickness) => rounded(thickness / (0.5 * cell.height * rate), 12).into(),
        })
    }
}

/// In K. A bare number is in °C.
fn temperature(text: &str, units: &Units) -> Result<f64> {
    let kelvin = match number::parse(text) {
        Ok(celsius) => rounded(celsius + FREEZING, 12),
        Err(_) => units.read(text, "K")?,
    };
    if !(1.0..=1e5).contains(&kelvin) {
        refuse!("no crystal grows at {}", quoted(text));
    }
    Ok(kelvin)
}

impl Table {
    /// What the page calls a field of this table.
    pub fn field_name(&self, field: Field) -> &'static str {
        match field {
            Field::Wafer => "wafer",
            Field::WidthError if self.has_miscut() => "miscut error",
            Field::WidthError => "w error",
            Field::RateErrorFrom => "G_from error",
            Field::RateError if matches!(self.kind, Kind::Times | Kind::Traces) => "G_to error",
            Field::RateError => "G error",
            Field::ConditionFrom => "condition before",
            Field::Condition => "condition",
            Field::Temperature => "T",
            Field::Wider => "wider share",
            Field::Grown => "growth time",
            Field::Anneal => "anneal",
        }
    }

    /// The same with the unit of its cells.
    pub fn field_heading(&self, field: Field, units: &Units) -> String {
        let unit = match field {
            Field::WidthError if self.has_miscut() => ANGLE,
            Field::Temperature => "°C",
            _ => units.name(field.unit()),
        };
        heading(self.field_name(field), unit)
    }

    /// σ_θ of a row in degrees, if the table shows that in place of σ_w.
    fn miscut_error(&self, row: usize, format: &CellFormat) -> Option<f64> {
        let error = self.details(row).width_error.filter(|_| self.has_miscut())?;
        Some(rounded(error * degrees_per_metre(format.width(row, &self.rows[row]), format.units.cell), 10))
    }

    /// The text of a field of a row. It is empty if the row lacks the field, but `wider` is "yes" or "no".
    pub fn field_cell(&self, row: usize, field: Field, format: &CellFormat) -> String {
        let (details, units) = (self.details(row), &format.units);
        if field == Field::Wider {
            return if details.is_wider { "yes" } else { "no" }.into();
        }
        let value = match details.get(field) {
            None => return String::new(),
            Some(Value::Text(label)) => return label,
            Some(value) => value.number().unwrap_or_default(),
        };
        match (field, self.miscut_error(row, format)) {
            (Field::WidthError, Some(error)) => units.entry(error, ANGLE),
            (Field::Temperature, _) => units.entry(((value - FREEZING) * 1e3).round() / 1e3 + 0.0, FRACTION),
            _ => units.entry(value, field.unit()),
        }
    }

    fn read_field(&self, field: Field, text: &str, units: &Units) -> Result<Typed> {
        let text = text.trim();
        let read = || -> Result<Typed> {
            Ok(match field {
                _ if text.is_empty() => Typed::Value(Value::Null),
                Field::Wafer | Field::Condition | Field::ConditionFrom => Typed::Value(text.into()),
                Field::Wider => Typed::Value((crate::options::one_of(text, &["yes", "no"])? == "yes").into()),
                Field::Temperature => Typed::Value(temperature(text, units)?.into()),
                Field::WidthError => {
                    let bare = if self.has_miscut() { ANGLE } else { LENGTH };
                    Typed::WidthError(Uncertainty::parse(text, bare, units)?)
                }
                Field::RateError | Field::RateErrorFrom if text.ends_with('%') => {
                    Typed::RelativeRateError(size(text, FRACTION, units)?)
                }
                Field::RateError | Field::RateErrorFrom => Typed::Value(size(text, RATE, units)?.into()),
                Field::Grown if units.read(text, TIME).is_err() => {
                    let neither = |_| Error(format!("{} is neither a time nor a thickness", quoted(text)));
                    units.read(text, LENGTH).map_err(neither)?;
                    Typed::Thickness(size(text, LENGTH, units)?)
                }
                Field::Grown | Field::Anneal => Typed::Value(size(text, TIME, units)?.into()),
            })
        };
        read().map_err(|error| error.at(self.field_name(field)))
    }

    /// Changes a row to what was typed into its cells: those of [`Self::cells`], and then one for each of `fields`. A cell that
    /// still has its text keeps every digit. After an error the table is not to be used.
    pub fn edit_row(
        &mut self,
        index: usize,
        texts: &[String],
        fields: &[Field],
        format: &CellFormat,
    ) -> Result<()> {
        let units = &format.units;
        let (numbers, field_texts) = texts.split_at(self.kind.columns().len().min(texts.len()));
        let row = self.typed_row(index, numbers, units)?;
        let (mut details, width) = (self.details(index).clone(), format.width(index, &row));
        // The error of a miscut stays the same angle when the miscut is changed.
        if let Some(error) = self.miscut_error(index, format).filter(|_| row.width != self.rows[index].width)
        {
            details.width_error = Some(Uncertainty::Miscut(error).of_width(width, units.cell));
        }
        for (&field, text) in fields.iter().zip(field_texts) {
            if *text != self.field_cell(index, field, format) {
                details.set(
                    field,
                    &self.read_field(field, text, units)?.value(field, &row, width, units.cell)?,
                )?;
            }
        }
        self.rows[index] = row;
        self.set_details(index, details)?;
        self.rename_if_unlabelled();
        Ok(())
    }

    /// Gives every row the same text in a field. An empty one takes the field away. After an error the table is not to be used.
    pub fn fill_field(&mut self, field: Field, text: &str, format: &CellFormat) -> Result<()> {
        let typed = self.read_field(field, text, &format.units)?;
        for index in 0..self.rows.len() {
            let (row, mut details) = (self.rows[index], self.details(index).clone());
            typed
                .value(field, &row, format.width(index, &row), format.units.cell)
                .and_then(|value| details.set(field, &value))
                .and_then(|()| self.set_details(index, details))
                .map_err(|error| error.at(&format!("row {}", index + 1)))?;
        }
        if field == Field::Grown {
            self.note_growth_times(matches!(typed, Typed::Thickness(_)), format.units.cell);
        }
        self.rename_if_unlabelled();
        Ok(())
    }

    /// Growth times that come from thicknesses follow a change of the cell height, unless the rates are thicknesses too.
    fn note_growth_times(&mut self, are_thicknesses: bool, cell: Cell) {
        let none = Conversion { height: cell.height, rates: false, widths: false, grown: false };
        let mut converted = self.converted.unwrap_or(none);
        converted.grown = are_thicknesses && !converted.rates;
        self.converted = (converted.rates || converted.widths || converted.grown).then_some(converted);
    }

    /// Under its own name, a table of the paper would get its conditions back whenever it is read from a link.
    fn rename_if_unlabelled(&mut self) {
        if !self.has_details() && self.published().is_some() {
            self.name += ", without conditions";
        }
    }
}
