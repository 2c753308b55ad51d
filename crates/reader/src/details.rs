//! The labels, the temperature and the growth history of a row.

use bcf_scenario::number::{exact, rounded};
use bcf_scenario::table::{Details, Field};
use bcf_scenario::units::{Unit, is_listed};
use bcf_scenario::{Result, quoted, refuse};

use crate::cells::Cells;
use crate::column::Column;
use crate::quantities::Quantity;
use crate::records::{Record, is_blank};
use crate::shares::{self, DIGITS, MOST_RATIO};
use crate::study_names::{self, TEMPERATURE};

/// What had to be worked out for the growth times of a table.
#[derive(Clone, Default)]
pub(crate) struct GrowthTimes {
    /// Whether any depends on the cell height, and whether any does not.
    follows_cell: bool,
    is_fixed: bool,
    has_thickness: bool,
    /// The first line with a thickness at G = 0, with one at G < 0, and with one that its growth time contradicts.
    at_rest: Option<usize>,
    evaporating: Option<usize>,
    contradicted: Option<usize>,
}

impl GrowthTimes {
    /// Whether they have to be converted anew when the cell height changes.
    pub fn follow_cell(&self) -> bool {
        self.follows_cell && !self.is_fixed
    }

    pub fn notes(&self) -> Vec<String> {
        let notes = [
            self.has_thickness.then(|| "The growth time of a film is its thickness divided by G.".into()),
            self.at_rest.map(|line| format!("A thickness at G = 0, as on line {line}, gives no growth time: the row is at equilibrium.")),
            self.evaporating.map(|line| format!("A thickness at a negative G, as on line {line}, is taken as the thickness removed.")),
            self.contradicted.map(|line| format!("On line {line} the thickness is far from G times the growth time. The time is used: check the units.")),
        ];
        notes.into_iter().flatten().collect()
    }

    /// The seconds that a row's thickness takes at its `rate`, and whether they depend on the cell height.
    fn of_thickness(&mut self, cells: &Cells, row: &Record, rate: Quantity) -> Result<Option<(f64, bool)>> {
        let Some(column) = filled(cells, row, "thickness").next() else { return Ok(None) };
        let thickness = cells.quantity(&cells.text(row, column), column)?;
        if thickness.value < 0.0 && rate.value > 0.0 {
            refuse!(
                "thickness: it must be 0 or more while G is positive, not {}",
                quoted(row.cell(column.index))
            );
        }
        if rate.value == 0.0 {
            self.at_rest = self.at_rest.or((thickness.value != 0.0).then_some(row.line));
            return Ok(None);
        }
        let layers = thickness.value / (0.5 * cells.cell.height);
        let follows_cell = thickness.unit.is_layers() == rate.unit.is_thickness();
        Ok(Some((rounded((layers / rate.value).abs(), DIGITS - 2), follows_cell)))
    }

    /// The growth time of a row, from its own column or else from its thickness.
    fn read(&mut self, cells: &Cells, row: &Record, rate: Quantity) -> Result<Option<f64>> {
        let stated =
            filled(cells, row, "grown").next().map(|column| duration(cells, row, column)).transpose()?;
        match (stated, self.of_thickness(cells, row, rate)?) {
            (Some(time), other) => {
                let is_far = |(other, _): (f64, bool)| time > MOST_RATIO * other || other > MOST_RATIO * time;
                self.contradicted = self.contradicted.or(other.is_some_and(is_far).then_some(row.line));
                self.is_fixed = true;
                Ok(Some(time))
            }
            (None, Some((time, follows_cell))) => {
                self.evaporating = self.evaporating.or((rate.value < 0.0).then_some(row.line));
                self.follows_cell |= follows_cell;
                self.is_fixed |= !follows_cell;
                self.has_thickness = true;
                Ok(Some(time))
            }
            (None, None) => Ok(None),
        }
    }
}

/// The optional columns of this name that have something in a row.
fn filled<'a>(cells: &'a Cells, row: &'a Record, name: &'a str) -> impl Iterator<Item = &'a Column> {
    cells.header.optional.iter().filter(move |column| {
        let cell = row.cell(column.index);
        column.name == name
            && !is_blank(cell)
            && (column.is_text() || !is_listed("no none", &cell.to_lowercase()))
    })
}

fn duration(cells: &Cells, row: &Record, column: &Column) -> Result<f64> {
    let text = cells.text(row, column);
    let seconds = if text.contains(':') {
        cells.duration(&text, column)?
    } else {
        cells.quantity(&text, column)?.value
    };
    if seconds < 0.0 {
        refuse!("{} must be 0 or more, not {} s", study_names::title(column.name), exact(seconds));
    }
    Ok(seconds)
}

/// The cells of the columns of this name, joined.
fn label(cells: &Cells, row: &Record, name: &str) -> String {
    let plain = |column: &Column| {
        let text = row.cell(column.index).replace(char::is_control, " ");
        text.trim_matches(|c: char| c.is_whitespace() || "\"'".contains(c)).to_owned()
    };
    filled(cells, row, name).map(plain).filter(|text| !is_blank(text)).collect::<Vec<_>>().join(", ")
}

/// A cell of a column of yes and no.
pub(crate) fn is_yes(row: &Record, column: &Column) -> Result<bool> {
    match row.cell(column.index).to_lowercase().as_str() {
        word if word.is_empty() || is_listed("no n 0 false -", word) => Ok(false),
        word if is_listed("yes y 1 true x", word) => Ok(true),
        _ => refuse!("{}: {} is neither yes nor no", column.name, quoted(row.cell(column.index))),
    }
}

/// The details of a row that was grown at this `rate`, but for its errors.
pub(crate) fn read(cells: &Cells, row: &Record, rate: Quantity, times: &mut GrowthTimes) -> Result<Details> {
    let mut details = Details { is_wider: shares::is_wider(cells.header), ..Details::default() };
    if cells.header.optional.is_empty() {
        return Ok(details);
    }
    for field in [Field::Wafer, Field::Condition, Field::ConditionFrom] {
        details.set(field, &label(cells, row, field.name()).into())?;
    }
    if let Some(column) = filled(cells, row, "is wider").next() {
        details.is_wider |= is_yes(row, column)?;
    }
    if let Some(column) = filled(cells, row, TEMPERATURE).next() {
        let (kelvin, unit) = cells.condition(&cells.text(row, column), column)?;
        if unit == Unit::ONE
            && column.unit.is_none()
            && !row.cell(column.index).ends_with(char::is_alphabetic)
        {
            refuse!("T: {} needs its unit, °C or K", quoted(row.cell(column.index)));
        }
        details.set(Field::Temperature, &kelvin.into())?;
    }
    if let Some(time) = times.read(cells, row, rate)? {
        details.set(Field::Grown, &time.into())?;
    }
    for column in filled(cells, row, "anneal") {
        let sum = details.anneal.unwrap_or(0.0) + duration(cells, row, column)?;
        details.set(Field::Anneal, &sum.into())?;
    }
    Ok(details)
}
