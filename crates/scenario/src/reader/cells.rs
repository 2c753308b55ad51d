//! Cells to numbers in SI units.

use bcf_solver::fit::Measurement;

use super::header::{Column, Header};
use super::records::Record;
use super::units::{Dimension, Unit};
use super::{Refusal, at_line};
use crate::number::{self, is_grouped};
use crate::table::Kind;
use crate::{Error, Result, quoted, refuse};

/// A width above this, in m, with no unit named, was not meant in metres.
const WIDEST: f64 = 1e-3;
const LONGEST_CELL: usize = 400;

/// How the cells of one file are to be read.
pub(super) struct Cells<'a> {
    header: &'a Header,
    decimal: char,
    /// Every level is above 1 and has no unit.
    bare_percent: bool,
    /// σ for rows without one: its value, and whether that is relative.
    default_sigma: Option<(f64, bool)>,
}

/// A value and its σ, from `0.111 ± 0.013`.
fn split_sigma(cell: &str) -> (&str, Option<&str>) {
    let parts = ["±", "+/-", "+/−", "+-"].into_iter().find_map(|sign| cell.split_once(sign));
    parts.map_or((cell, None), |(value, sigma)| (value.trim(), Some(sigma.trim())))
}

/// The decimal mark of the file. A cell such as `1,290` shows none, and is refused if no other does.
fn decimal_mark(header: &Header, rows: &[Record]) -> Result<char> {
    let (mut shown, mut doubtful): (Option<(char, usize)>, _) = (None, None);
    for (row, column) in rows.iter().flat_map(|row| header.columns.iter().map(move |column| (row, column))) {
        let (value, sigma) = split_sigma(row.cell(column.index));
        for text in
            [Some(value), sigma].into_iter().flatten().filter(|text| super::records::starts_as_number(text))
        {
            let Some(mark) = text.chars().rfind(|c| matches!(c, '.' | ',')) else { continue };
            if is_grouped(text, mark) {
                doubtful = doubtful.or((mark == ',').then_some((text, row.line)));
            } else if let (first, line) = *shown.get_or_insert((mark, row.line))
                && first != mark
            {
                refuse!(
                    "line {}: {} has the decimal mark “{mark}”, but line {line} has “{first}”",
                    row.line,
                    quoted(text)
                );
            }
        }
    }
    match (shown, doubtful) {
        (None, Some((text, line))) => {
            refuse!("line {line}: {} could have a decimal comma or a thousands mark", quoted(text))
        }
        _ => Ok(shown.map_or('.', |shown| shown.0)),
    }
}

impl<'a> Cells<'a> {
    pub fn new(header: &'a Header, rows: &[Record], sigma: Option<&str>) -> Result<Self> {
        let default_sigma = |text: &str| {
            let percent = text.trim().strip_suffix('%');
            let value = number::parse(percent.unwrap_or(text))?;
            if !(value > 0.0 && value.is_finite()) {
                refuse!("must be positive, not {}", quoted(text));
            }
            Ok(if percent.is_some() { (value / 100.0, true) } else { (value, false) })
        };
        let default_sigma = sigma.map(default_sigma).transpose().map_err(|error: Error| error.at("sigma"))?;
        let mut cells =
            Self { header, decimal: decimal_mark(header, rows)?, bare_percent: false, default_sigma };
        if let Some(level) = header.column("level").filter(|level| level.unit.is_none()) {
            let above_one = |row: &Record| {
                cells.number(row.cell(level.index), level).is_ok_and(|read| read.0 > 1.0 && read.1.is_none())
            };
            cells.bare_percent = rows.iter().all(above_one);
        }
        Ok(cells)
    }

    /// A number, and the unit that follows it in its cell.
    fn number(&self, text: &str, column: &Column) -> Result<(f64, Option<Unit>)> {
        if text.len() > LONGEST_CELL {
            refuse!("{} is not a number", quoted(text));
        }
        number::parse_with(text, self.decimal).map(|value| (value, None)).or_else(|error| {
            let with_unit = |(at, _): (usize, char)| {
                let unit = column
                    .unit_named(&text[at..])
                    .filter(|_| !text[at..].trim().starts_with(['-', '–', '1', '.', '(']))?;
                Some((number::parse_with(&text[..at], self.decimal).ok()?, Some(unit)))
            };
            let suffixes =
                text.char_indices().skip(1).take(40).filter(|(_, c)| c.is_alphabetic() || *c == '%');
            if text.is_empty() {
                Err(Error("the cell is empty".into()))
            } else {
                suffixes.filter_map(with_unit).next().ok_or(error)
            }
        })
    }

    /// Reads `0.111(13)`, whose bracket is the σ of the last digits.
    fn concise(&self, cell: &str) -> Option<(f64, f64)> {
        let (value, digits) = cell.strip_suffix(')')?.split_once('(')?;
        let decimals = value.trim().split_once(self.decimal).map_or(0, |parts| parts.1.len());
        let plain = !value.contains(|c: char| c.is_alphabetic() || c == '×');
        let sigma = number::shifted(
            f64::from(digits.parse::<u32>().ok().filter(|_| plain)?),
            -i32::try_from(decimals).ok()?,
        );
        Some((number::parse_with(value, self.decimal).ok()?, sigma))
    }

    fn unit(&self, column: &Column) -> Option<Unit> {
        column
            .unit
            .as_ref()
            .map(|unit| unit.0)
            .or((column.name == "level" && self.bare_percent).then_some(Unit::PERCENT))
    }

    /// The measured value and, if the row has one, its σ.
    fn measured(&self, row: &Record, column: &Column) -> Result<(f64, Option<f64>)> {
        let cell = row.cell(column.index);
        let own = self.header.column("sigma").filter(|sigma| !row.cell(sigma.index).is_empty());
        if let Some((value, sigma)) = self.concise(cell).filter(|_| own.is_none()) {
            let unit = self.unit(column).unwrap_or(Unit::ONE);
            return Ok((unit.convert(value), Some(unit.convert(sigma))));
        }
        let (value, inline) = split_sigma(cell);
        let (value, value_unit) = self.number(value, column).map_err(|error| error.at(column.name))?;
        let beside = Column { name: "sigma", index: column.index, dimension: column.dimension, unit: None };
        let (text, source) = match (inline, own) {
            (Some(_), Some(_)) => refuse!("sigma is given twice, after ± and in its own column"),
            (Some(text), None) => (text, &beside),
            (None, Some(sigma)) => {
                (row.cell(sigma.index).trim_start_matches('±').trim_start_matches("+/-"), sigma)
            }
            (None, None) => {
                return Ok((value_unit.or(self.unit(column)).unwrap_or(Unit::ONE).convert(value), None));
            }
        };
        let (sigma, sigma_unit) = self.number(text, source).map_err(|error| error.at("sigma"))?;
        let sigma_unit = sigma_unit.or(self.unit(source));
        let relative = column.dimension == Dimension::Time && sigma_unit == Some(Unit::PERCENT);
        // In "5 ± 0.5 min" or "46 ± 2 %" the unit belongs to both.
        let shared = sigma_unit.filter(|_| {
            inline.is_some() && !relative && (column.dimension == Dimension::Time || value > 1.0)
        });
        let unit = value_unit.or(shared).or(self.unit(column)).unwrap_or(Unit::ONE);
        let value = unit.convert(value);
        if sigma_unit == Some(Unit::PERCENT) && !relative && unit != Unit::PERCENT {
            refuse!(
                "sigma is in % but f is not, so it could be relative or in points: give both the same way"
            );
        }
        Ok((value, Some(sigma_unit.unwrap_or(unit).convert(sigma) * if relative { value } else { 1.0 })))
    }

    fn condition(&self, row: &Record, column: &Column) -> Result<f64> {
        let (value, unit) =
            self.number(row.cell(column.index), column).map_err(|error| error.at(column.name))?;
        let unit = unit.or(self.unit(column));
        if column.name == "w" && unit.is_none() && value > WIDEST {
            refuse!("w would be {} m: name its unit in the header, as in “w (nm)”", number::exact(value));
        }
        Ok(unit.unwrap_or(Unit::ONE).convert(value))
    }

    pub fn row(&self, row: &Record) -> std::result::Result<Measurement, Refusal> {
        let (kind, at) = (self.header.kind, at_line(row.line));
        let (conditions, rest) = self.header.columns.split_at(kind.columns().len() - 3);
        let mut numbers = conditions
            .iter()
            .map(|column| self.condition(row, column))
            .collect::<Result<Vec<_>>>()
            .map_err(&at)?;
        let (value, sigma) = self.measured(row, &rest[0]).map_err(&at)?;
        let default =
            self.default_sigma.map(|(sigma, relative)| if relative { sigma * value.abs() } else { sigma });
        let Some(sigma) = sigma.or(default) else {
            let message =
                "there is no uncertainty: add a sigma column, write value ± σ, or give one σ for all rows";
            return Err(Refusal { error: at(Error(message.into())), needs_sigma: Some(kind) });
        };
        numbers.extend([value, sigma]);
        if let Some(width) = self.header.column("w").filter(|width| !row.cell(width.index).is_empty()) {
            numbers.push(self.condition(row, width).map_err(&at)?);
        }
        let hint = if kind != Kind::Times && value > 1.0 {
            "; for percentages, write “f (%)” in the header"
        } else {
            ""
        };
        Ok(kind.row(&numbers).map_err(|error| at(Error(format!("{error}{hint}"))))?)
    }

    pub fn notes(&self) -> Vec<String> {
        let measured = &self.header.columns[self.header.kind.columns().len() - 3];
        let inherits = self.header.column("sigma").is_some_and(|sigma| sigma.unit.is_none())
            && self.unit(measured).is_some_and(|unit| unit != Unit::ONE);
        let notes = [
            (self.decimal == ',', "The decimal mark is a comma."),
            (self.bare_percent, "Every level is above 1, so they are read as percentages."),
            (inherits, "sigma names no unit, so it has that of the value beside it."),
            (self.default_sigma.is_some(), "Rows without an uncertainty have the σ that was given for all."),
        ];
        notes.into_iter().filter(|note| note.0).map(|note| note.1.into()).collect()
    }
}
