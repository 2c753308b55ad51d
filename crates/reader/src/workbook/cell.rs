//! A cell as either format stores it, and as it is displayed.

use chrono::NaiveDate;

use super::format::{self, NumberFormat};
use super::rich_text::{self, Run};
use super::time::{Time, TimeParts};
use crate::records::{is_error, starts_as_number};

/// What a cell holds.
#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Number(f64),
    /// A fraction that is shown in %, whatever its format.
    Percentage(f64),
    /// A number of days that is a date or a time, whatever its format.
    Days(f64),
    Text(&'a [Run]),
    /// A formula with no result.
    Uncalculated,
}

/// A cell as it is stored.
pub(super) struct Cell<'a> {
    pub value: Value<'a>,
    pub format: &'a NumberFormat,
    pub is_struck: bool,
    pub is_formula: bool,
}

/// A cell as it is displayed.
#[derive(Clone)]
pub(super) struct Shown {
    /// From 0.
    pub column: u32,
    pub text: String,
    pub kind: Kind,
    pub is_struck: bool,
    /// Whether a footnote mark was dropped from its text.
    pub had_footnote: bool,
    pub origin: Origin,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Words,
    /// A number, a text that starts as one, or an error value that stands for one.
    Number,
    Time(Time),
    /// It stands for a number that cannot be trusted.
    Doubtful(Doubt),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    Uncalculated,
    /// It is stored as hours, under a heading that says mm:ss.
    HoursOrMinutes,
}

/// Where the value of a cell comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Typed,
    /// A formula whose result is 0, which may be a placeholder.
    ZeroFormula,
    OtherFormula,
    /// A merged cell that covers this one.
    Merge,
}

impl Shown {
    /// Whether it stands for a number or a time.
    pub fn is_value(&self) -> bool {
        !matches!(self.kind, Kind::Words)
    }
}

impl Cell<'_> {
    /// A measure of the work that it takes to show it.
    pub fn size(&self) -> usize {
        match self.value {
            Value::Text(runs) => runs.iter().map(|run| run.text.len() + 1).sum(),
            _ => 0,
        }
    }

    /// How it is displayed, unless it is blank. Its dates count from `epoch`.
    pub fn show(&self, column: u32, epoch: NaiveDate) -> Option<Shown> {
        let origin = match self.value {
            _ if !self.is_formula => Origin::Typed,
            Value::Number(0.0) | Value::Percentage(0.0) | Value::Days(0.0) => Origin::ZeroFormula,
            _ => Origin::OtherFormula,
        };
        let mut shown = Shown {
            column,
            text: String::new(),
            kind: Kind::Number,
            is_struck: self.is_struck,
            had_footnote: false,
            origin,
        };
        match self.value {
            Value::Uncalculated => shown.kind = Kind::Doubtful(Doubt::Uncalculated),
            Value::Percentage(value) => shown.text = format::percent(value),
            Value::Number(value) | Value::Days(value) => {
                let section = self.format.section(value);
                let is_time = matches!(self.value, Value::Days(_));
                // The text of a time depends on its neighbours, so `clocks` writes it.
                match section.time.or(is_time.then_some(TimeParts::CLOCK)) {
                    Some(parts) => shown.kind = Kind::Time(Time::new(value, parts, epoch)),
                    None => shown.text = section.text(value),
                }
            }
            Value::Text(runs) => {
                let mut flat = rich_text::flatten(runs, self.is_struck);
                if flat.text.is_empty() {
                    return None;
                }
                if let Some(unit) = self.format.unit_for_text(&flat.text) {
                    flat.text += &format!(" {unit}");
                } else if !starts_as_number(flat.text.trim_start_matches('±')) && !is_error(&flat.text) {
                    shown.kind = Kind::Words;
                }
                (shown.text, shown.is_struck, shown.had_footnote) =
                    (flat.text, flat.is_struck, flat.had_footnote);
            }
        }
        Some(shown)
    }
}
