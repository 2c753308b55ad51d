//! Cells to numbers, in the units that they are kept in.

use bcf_scenario::import::{Outcome, Question, Refusal};
use bcf_scenario::units::{self, Cell, FRACTION, TIME, Unit};
use bcf_scenario::{Error, Result, number, quoted, refuse};

use crate::body::Block;
use crate::clock::Time;
use crate::column::Column;
use crate::header::Header;
use crate::names;
use crate::records::{Record, starts_as_number};

const LONGEST_CELL: usize = 400;

/// A σ that is below this throughout is more likely that of a growth rate than that of f.
const TINY_SIGMA: f64 = 0.002;
/// A typed σ of this size or more, beside fractions in %, is taken to be in percentage points.
const LEAST_SIGMA_IN_POINTS: f64 = 0.2;

/// How the cells under one header are to be read.
pub(crate) struct Cells<'a> {
    pub header: &'a Header,
    /// The file's, or none for what the user typed.
    decimal: Option<char>,
    pub cell: Cell,
    /// Every level is above 1 and has no unit.
    pub bare_percent: bool,
}

/// A value and its σ, from `0.111 ± 0.013`, `(1.11 ± 0.13)e-1` or `0.111(13)`. Each keeps what follows the bracket.
pub(crate) fn split_sigma(cell: &str) -> (String, Option<String>) {
    let signed = |text: &str| {
        ["±", "+/-", "+/−", "+-"]
            .into_iter()
            .find_map(|sign| text.split_once(sign))
            .map(|(value, sigma)| (value.trim().to_owned(), sigma.trim().to_owned()))
    };
    let bracket =
        cell.split_once('(').and_then(|(before, rest)| Some((before.trim(), rest.split_once(')')?)));
    let parts = match bracket {
        Some(("", (inner, after))) => signed(inner).map(|parts| (parts, after)),
        // A bracket after an exponent, as in 1.1e-3(2), has no agreed meaning.
        Some((value, _)) if value.contains(|c: char| c.is_alphabetic() || "×^±".contains(c)) => None,
        Some((value, (digits, after)))
            if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            let decimals = value.rsplit_once(['.', ',']).map_or(0, |parts| parts.1.len());
            // The σ of the last digits, written with the same mark and as many decimals as the value.
            let digits = format!("{digits:0>width$}", width = decimals + 1);
            let (whole, part) = digits.split_at(digits.len() - decimals);
            let mark = value.matches(['.', ',']).next_back().unwrap_or_default();
            Some(((value.into(), format!("{whole}{mark}{part}")), after))
        }
        Some((value, (sigma, after))) => {
            Some(((value.into(), sigma.trim_start_matches('±').trim().into()), after))
                .filter(|parts: &((String, String), _)| starts_as_number(&parts.0.1))
        }
        None => None,
    };
    match parts.or_else(|| signed(cell).map(|parts| (parts, ""))) {
        Some(((value, sigma), after)) => {
            let after = if after.trim_start().starts_with(['e', 'E']) { after.trim_start() } else { after };
            (value + after, Some(sigma + after))
        }
        None => (cell.into(), None),
    }
}

/// Whether a cell is a number and then a mark such as ¹, ᵃ, * or †.
fn has_footnote_mark(cell: &str) -> bool {
    let number = cell.trim_end_matches(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹⁾⁽ᵃᵇᶜᵈᵉ*†‡§ ".contains(c));
    number.len() < cell.len() && number.ends_with(|c: char| c.is_ascii_digit())
}

fn footnote_error(cell: &str) -> Error {
    Error(format!("{} is not a number, and may end in the mark of a footnote: remove that", quoted(cell)))
}

impl<'a> Cells<'a> {
    pub fn new(block: &'a Block, decimal: char, cell: Cell) -> Self {
        let mut cells = Self { header: &block.header, decimal: Some(decimal), cell, bare_percent: false };
        if let Some(level) = block.header.column("level").filter(|level| level.unit.is_none()) {
            cells.bare_percent = cells.all_bare(block, level, |value| value > 1.0);
        }
        cells
    }

    /// The same for text that is typed, or stands in a remark.
    pub fn typed(&self) -> Self {
        Self { decimal: None, bare_percent: false, ..*self }
    }

    /// Whether every cell of a column is a number with no unit of its own, of which `test` holds.
    fn all_bare(&self, block: &Block, column: &Column, test: impl Fn(f64) -> bool) -> bool {
        let holds = |row: &Record| {
            self.number(&split_sigma(row.cell(column.index)).0, column)
                .is_ok_and(|read| read.1.is_none() && test(read.0))
        };
        block.rows.iter().all(|row| holds(&row.record))
    }

    /// Refuses columns whose numbers contradict their headings.
    pub fn check(&self, block: &Block) -> Outcome<()> {
        let (header, ask) = (self.header, |cause: String| Err(Question::Columns.at(self.header.line, cause)));
        // A spreadsheet shows 0.46 as 46 %, and saves 0.46.
        for column in header.columns.iter().filter(|column| !column.is_by_hand) {
            let is_percent = self.unit(column) == Some(Unit::PERCENT)
                || (column.name == "sigma"
                    && column.unit.is_none()
                    && column.kept == FRACTION
                    && header.column("f").is_some_and(|f| {
                        self.unit(f) == Some(Unit::PERCENT)
                            || block.rows[0].record.cell(f.index).ends_with('%')
                    }));
            let most = if column.name == "sigma" && column.kept == FRACTION { 0.1 } else { 1.0 };
            if is_percent && self.all_bare(block, column, |value| value < most) {
                return ask(format!(
                    "{} would be read in %, but is below {most} throughout, as a fraction is. Set its unit by hand",
                    header.title(column.index)
                ));
            }
        }
        if let Some(sigma) =
            header.column("sigma").filter(|sigma| !header.is_by_hand && sigma.kept == FRACTION)
            && let Some(before) = header
                .columns
                .iter()
                .find(|column| column.index + 1 == sigma.index && column.kept == units::RATE)
            && names::meaning(header.heading(sigma.index)) == Some("sigma")
            && self.all_bare(block, sigma, |value| value < TINY_SIGMA)
        {
            return ask(format!(
                "{} follows {} and is very small, so it may be the error of that. Call it “sigma f”, or set the columns by hand",
                header.title(sigma.index),
                before.name
            ));
        }
        let varies = |index: &usize| {
            block.rows.iter().any(|row| row.record.cell(*index) != block.rows[0].record.cell(*index))
        };
        let is_numeric = |index: &usize| starts_as_number(block.rows[0].record.cell(*index));
        match header
            .tilts()
            .filter(is_numeric)
            .find(|index| varies(index) || names::suggests_miscut(header.heading(*index)))
        {
            Some(index) => ask(format!(
                "{} may be the miscut. Call it so, or set the columns by hand",
                header.title(index)
            )),
            None => Ok(()),
        }
    }

    /// A number, and the unit that follows it in its cell.
    pub fn number(&self, text: &str, column: &Column) -> Result<(f64, Option<Unit>)> {
        if text.is_empty() {
            refuse!("the cell is empty");
        }
        if text.len() > LONGEST_CELL {
            refuse!("{} is not a number", quoted(text));
        }
        let number = |text: &str| {
            self.decimal.map_or_else(|| number::parse(text), |decimal| number::parse_with(text, decimal))
        };
        let (value, unit) = units::split(text, &number, &|text| column.unit_named(text), column.kept)
            .map_err(|error| if has_footnote_mark(text) { footnote_error(text) } else { error })?;
        // The letters that mark footnotes include the units Å and day, which would overrule that of the heading.
        let letters = &text[text.trim_end_matches(char::is_alphabetic).len()..];
        let is_whole_unit = unit.is_some() && unit == column.unit_named(letters);
        let overrules = self.unit(column).is_some_and(|own| Some(own) != unit);
        if self.decimal.is_some() && is_whole_unit && overrules && matches!(letters, "a" | "d") {
            return Err(footnote_error(text));
        }
        Ok((value, unit))
    }

    /// The unit of a column's heading.
    pub fn unit(&self, column: &Column) -> Option<Unit> {
        column
            .unit
            .as_ref()
            .map(|unit| unit.0)
            .or((column.name == "level" && self.bare_percent).then_some(Unit::PERCENT))
    }

    /// The text of a cell, with any unit that a column of units gives it.
    pub fn text(&self, row: &Record, column: &Column) -> String {
        let names_unit = |index: &usize| {
            let is_beside = *index == column.index + 1
                || (column.name != "sigma" && self.header.heading(*index).to_lowercase().contains("unit"));
            is_beside
                && row.cell(*index).contains(|c: char| c.is_alphabetic() || "%°".contains(c))
                && (column.kept == units::RATE || self.header.heading(*index).to_lowercase().contains("unit"))
                && column.unit_named(row.cell(*index)).is_some()
        };
        match self.header.unused().find(names_unit).filter(|_| !column.is_by_hand && column.name != "level") {
            Some(index) => format!("{} {}", row.cell(column.index), row.cell(index)),
            None => row.cell(column.index).into(),
        }
    }

    /// A number whose error, as in `800 ± 5`, no fit can use, and its unit.
    pub fn condition(&self, text: &str, column: &Column) -> Result<(f64, Unit)> {
        let (value, sigma) = split_sigma(text);
        let (value, unit) = self.number(&value, column).map_err(|error| error.at(column.name))?;
        let shared = sigma
            .map(|sigma| self.number(&sigma, column))
            .transpose()
            .map_err(|error| error.at(column.name))?;
        let unit = unit.or(shared.and_then(|shared| shared.1)).or(self.unit(column)).unwrap_or(Unit::ONE);
        Ok((unit.convert(value, self.cell), unit))
    }

    /// A cell of `t` or `t0`. `format` says what a clock with two parts is.
    pub fn time(&self, text: &str, column: &Column, format: &str) -> Result<Time> {
        if text.contains(':') {
            return Time::parse(
                text,
                column
                    .unit
                    .as_ref()
                    .map(|unit| unit.1.as_str())
                    .filter(|unit| unit.contains(':'))
                    .unwrap_or(format),
            )
            .map_err(|error| error.at(column.name));
        }
        Ok(Time::Seconds(self.condition(text, column)?.0))
    }

    /// A length of time that is written as on a clock.
    pub fn duration(&self, text: &str, column: &Column) -> Result<f64> {
        let time = self.time(text, column, "")?;
        if time.clock().and_then(|clock| clock.date).is_some_and(|date| !date.is_epoch()) {
            refuse!("{}: {} has a date, so it is no duration", column.name, quoted(text));
        }
        Ok(time.seconds())
    }

    /// The measured value and, if the row has one, its σ.
    pub fn measured(&self, row: &Record, column: &Column) -> Result<(f64, Option<f64>)> {
        let own = self.header.column("sigma").filter(|sigma| !row.cell(sigma.index).is_empty());
        let (text, inline) = split_sigma(&self.text(row, column));
        let read = |text: &str, column: &Column| match column.kept == TIME && text.contains(':') {
            true => Ok((self.duration(text, column)?, Some(Unit::ONE))),
            false => self.number(text, column).map_err(|error| error.at(column.name)),
        };
        let (value, value_unit) = read(&text, column)?;
        let beside = Column { name: "sigma", unit: None, ..column.clone() };
        let (sigma, sigma_unit) = match (&inline, own) {
            (Some(_), Some(_)) => refuse!("sigma is given twice, beside the value and in its own column"),
            (Some(text), None) => read(text, &beside)?,
            (None, Some(sigma)) => {
                let (value, unit) =
                    read(self.text(row, sigma).trim_start_matches('±').trim_start_matches("+/-"), sigma)?;
                (value, unit.or(self.unit(sigma)))
            }
            (None, None) => {
                return Ok((
                    value_unit.or(self.unit(column)).unwrap_or(Unit::ONE).convert(value, self.cell),
                    None,
                ));
            }
        };
        let relative = column.kept == TIME && sigma_unit == Some(Unit::PERCENT);
        // In "5 ± 0.5 min" or "46 ± 2 %" the unit belongs to both.
        let shared =
            sigma_unit.filter(|_| inline.is_some() && !relative && (column.kept == TIME || value > 1.0));
        let unit = value_unit.or(shared).or(self.unit(column)).unwrap_or(Unit::ONE);
        let value = unit.convert(value, self.cell);
        if sigma_unit == Some(Unit::PERCENT)
            && !relative
            && unit != Unit::PERCENT
            && !own.is_some_and(|own| own.is_by_hand)
        {
            refuse!(
                "sigma is in % but f is not, so it could be relative or in points: give both the same way"
            );
        }
        Ok((
            value,
            Some(sigma_unit.unwrap_or(unit).convert(sigma, self.cell) * if relative { value } else { 1.0 }),
        ))
    }

    /// The user's σ for all rows: its value, and whether that is relative.
    pub fn default_sigma(&self, text: &str) -> Result<(f64, bool)> {
        let column = Column::new("sigma", 0, self.header.kind);
        let (value, unit) = self.typed().condition(text, &column)?;
        if !(value > 0.0 && value.is_finite()) {
            return Err(Error(format!("sigma: must be positive, not {}", quoted(text))));
        }
        // Beside fractions in %, it is in points as a column of σ would be. So is a number that no σ of f can be.
        let is_in_points = self.header.column("f").is_some_and(|f| self.unit(f) == Some(Unit::PERCENT));
        Ok(match unit == Unit::PERCENT {
            false if is_in_points && value >= LEAST_SIGMA_IN_POINTS => (value / 100.0, false),
            is_percent => (value, is_percent && !is_in_points),
        })
    }
}

/// The refusal of one line, which the user may skip. A unit is corrected in its column.
pub(crate) fn wrong(line: usize) -> impl Fn(Error) -> Refusal {
    move |error| {
        if error.0.contains("its unit") { Question::Columns } else { Question::Skip(line) }.at(line, error)
    }
}
