//! A column that is in use, and its unit.

use bcf_scenario::table::Kind;
use bcf_scenario::units::{self, FRACTION, TIME, Unit};
use bcf_scenario::{Result, quoted, refuse};

use crate::names::RELATIVE;
use crate::{clock, study_names};

#[derive(Clone)]
pub(crate) struct Column {
    /// One of [`Kind::columns`], `miscut`, `t0`, `left out`, or a name from [`study_names`].
    pub name: &'static str,
    pub index: usize,
    /// The unit that it is kept in.
    pub kept: &'static str,
    /// The unit that the file names, with its text.
    pub unit: Option<(Unit, String)>,
    /// Whether the user named that unit, so that nothing in the file can change it.
    pub is_by_hand: bool,
}

impl Column {
    pub fn new(name: &'static str, index: usize, kind: Kind) -> Self {
        Self { name, index, kept: study_names::kept(name, kind), unit: None, is_by_hand: false }
    }

    /// The unit that `text` names for this column. The σ of a time, and any other error, may be a percentage of it.
    pub fn unit_named(&self, text: &str) -> Option<Unit> {
        let is_error = study_names::owner(self.name).is_some();
        if is_error && text == RELATIVE {
            return Some(Unit::ONE);
        }
        let relative = || {
            Unit::parse(text, FRACTION)
                .filter(|&unit| (is_error || self.name == "sigma") && unit == Unit::PERCENT)
        };
        let clock = || (self.kept == TIME && clock::is_format(text)).then_some(Unit::ONE);
        let layers = || Unit::parse_layers(text).filter(|_| self.name == "thickness");
        Unit::parse(text, self.kept).or_else(layers).or_else(relative).or_else(clock)
    }

    /// Whether it holds labels or switches, and no numbers.
    pub fn is_text(&self) -> bool {
        matches!(self.name, "wafer" | "condition" | "condition_from" | "is wider")
    }

    /// Whether it holds errors as shares of their values.
    pub fn is_relative(&self) -> bool {
        self.unit.as_ref().is_some_and(|(unit, text)| *unit == Unit::PERCENT || text == RELATIVE)
    }

    pub fn set_unit(&mut self, text: &str) -> Result<()> {
        if self.is_by_hand
            || self.name == "left out"
            || matches!(text.trim_matches(['[', ']', '(', ')', ' ']), "" | "-" | "–" | "—")
        {
            return Ok(());
        }
        let Some(unit) = self.unit_named(text) else {
            refuse!(
                "{} is not a unit of {} that is known here; use {}",
                quoted(text),
                self.name,
                units::examples(self.kept)
            );
        };
        if let Some((_, earlier)) = self.unit.as_ref().filter(|earlier| earlier.0 != unit) {
            refuse!("{} is given in both {} and {}", self.name, quoted(earlier), quoted(text));
        }
        self.unit = Some((unit, text.trim_matches(['[', ']', '(', ')']).to_owned()));
        Ok(())
    }
}
