//! The units that the page shows: lengths in nm, and growth rates as the user chose.

use super::{ANGLE, Cell, LENGTH, RATE, Unit};
use crate::Result;
use crate::number::{self, exact, quantity, rate_text, rounded, shifted};

/// The units that G can be shown in, as a link spells them.
pub const RATE_UNITS: [&str; 8] = [RATE, "ML/min", "ML/h", "um/h", "nm/h", "nm/min", "nm/s", "A/s"];

thread_local! {
    /// Every field and plot asks for one in every frame.
    static PARSED: [Option<Unit>; 8] = RATE_UNITS.map(|unit| Unit::parse(unit, RATE));
}

/// No length is this few nm, so a bare number below it is in metres.
const LEAST_NM: f64 = 1e-4;

/// Short enough to read. The state keeps every digit.
fn entry_text(value: f64) -> String {
    let text = exact(value);
    if text.len() <= 10 { text } else { exact(rounded(value, 4)) }
}

/// How the quantities of one state are shown and typed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units {
    /// The crystal's.
    pub cell: Cell,
    /// The name of the unit of G.
    pub rate_name: &'static str,
    /// That unit, in ML/s.
    pub rate_size: f64,
    /// Whether wafers are known by their miscut.
    pub by_miscut: bool,
}

impl Default for Units {
    fn default() -> Self {
        Self::new(crate::sample::GAN.cell(), RATE)
    }
}

impl Units {
    /// `rate` is one of [`RATE_UNITS`].
    pub fn new(cell: Cell, rate: &'static str) -> Self {
        let rate_name = match rate {
            "um/h" => "µm/h",
            "A/s" => "Å/s",
            other => other,
        };
        let unit = PARSED
            .with(|all| RATE_UNITS.iter().zip(all).find(|entry| *entry.0 == rate).and_then(|entry| *entry.1));
        let rate_size = unit.map_or(1.0, |unit| unit.convert(1.0, cell));
        Self { cell, rate_name, rate_size, by_miscut: false }
    }

    /// The unit shown for a quantity that is kept in `kept`.
    pub fn name<'a>(&self, kept: &'a str) -> &'a str {
        match kept {
            LENGTH => "nm",
            RATE => self.rate_name,
            other => other,
        }
    }

    /// A value in that unit.
    pub fn shown(&self, value: f64, kept: &str) -> f64 {
        match kept {
            LENGTH => shifted(value, 9),
            RATE if self.rate_size != 1.0 => rounded(value / self.rate_size, super::TYPED),
            _ => value,
        }
    }

    /// The nearest value that has three digits in that unit.
    pub fn rounded(&self, value: f64, kept: &str) -> f64 {
        match kept == RATE && self.rate_size != 1.0 {
            true => self.read(&exact(rounded(self.shown(value, kept), 3)), kept).unwrap_or(value),
            false => rounded(value, 3),
        }
    }

    /// The text of a field. A length that is far from nm names a unit of its own.
    pub fn entry(&self, value: f64, kept: &str) -> String {
        let shown = self.shown(value, kept);
        match kept == LENGTH && shown.is_normal() && !(10.0 * LEAST_NM..1e6).contains(&shown.abs()) {
            true => format!("{} m", entry_text(value)),
            false => entry_text(shown),
        }
    }

    /// What was typed into a field. A bare number is in the unit shown.
    pub fn read(&self, text: &str, kept: &str) -> Result<f64> {
        let (value, unit) = super::split(text.trim(), &number::parse, &|text| Unit::parse(text, kept), kept)?;
        let bare =
            || Unit::parse(self.name(kept), kept).filter(|_| kept != LENGTH || value.abs() >= LEAST_NM);
        Ok(unit.or_else(bare).map_or(value, |unit| unit.convert(value, self.cell)))
    }

    /// A growth rate for a label, without its unit.
    pub fn bare_rate(&self, rate: f64) -> String {
        rate_text(self.shown(rate, RATE))
    }

    /// The same with it.
    pub fn rate(&self, rate: f64) -> String {
        format!("{} {}", self.bare_rate(rate), self.rate_name)
    }

    /// Any value with its unit, to so many digits.
    pub fn quantity(&self, value: f64, kept: &str, digits: usize) -> String {
        match kept {
            RATE => quantity(self.shown(value, RATE), self.rate_name, digits),
            _ => quantity(value, kept, digits),
        }
    }

    /// What tells one wafer from another.
    pub fn wafer(&self, width: f64) -> String {
        match self.by_miscut {
            true => format!("miscut {}{ANGLE}", rate_text(self.cell.miscut(width))),
            false => format!("w = {}", quantity(width, LENGTH, 3)),
        }
    }
}
