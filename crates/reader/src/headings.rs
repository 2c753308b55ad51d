//! What the headings of one line name, and the kind of table that they make.

use bcf_scenario::table::Kind;

use crate::names::{self, CLOCK};
use crate::study_names::{self, SHARES, TEMPERATURE};

/// A heading that was understood.
#[derive(Clone)]
pub(crate) struct Found {
    /// Its place in the line.
    pub index: usize,
    /// The column that it stands for.
    pub name: &'static str,
    /// The text of its unit, which may be empty.
    pub unit: String,
    /// The heading itself, from the file or from the user.
    pub text: String,
}

impl Found {
    pub fn new(index: usize, text: &str) -> Option<Self> {
        let (name, unit) = names::interpret_any(text)?;
        Some(Self { index, name, unit, text: text.into() })
    }

    /// Whether it is a capital T with no unit, which is a temperature unless a time is missing.
    pub fn is_bare_capital(&self) -> bool {
        self.name == "t"
            && self.unit.is_empty()
            && self.text.trim_matches(|c: char| !c.is_alphanumeric()) == "T"
    }

    /// Whether its unit makes it a share of another column.
    pub fn is_relative(&self) -> bool {
        self.unit == "%" || self.unit == names::RELATIVE
    }

    /// Its heading without a unit in brackets, as one word.
    pub fn word(&self) -> String {
        names::word(self.text.split(['(', '[']).next().unwrap_or_default())
    }
}

/// Those of `headings` that are understood.
pub(crate) fn find(headings: &[String]) -> Vec<Found> {
    let mut found: Vec<Found> = Vec::new();
    for (index, heading) in headings.iter().enumerate() {
        let Some(mut next) = Found::new(index, heading) else { continue };
        // Beside "Miscut", "Miscut ±" is its error.
        if (heading.contains('±') || heading.contains("+/-"))
            && found.iter().any(|other| other.name == next.name)
        {
            next.name = match next.name {
                "f" => "sigma f",
                "t" => "sigma t",
                name => study_names::error_of(name).unwrap_or(name),
            };
        }
        let has_temperature = found.iter().any(|other| other.name == TEMPERATURE)
            || (found.iter().any(Found::is_bare_capital)
                && found.iter().filter(|other| other.name == "t").count() > 1);
        let has_capital =
            heading.split(|c: char| !c.is_ascii_alphabetic()).any(|word| matches!(word, "T" | "dT"));
        if next.name == "sigma t" && has_temperature && has_capital && !names::is_unit_of_time(&next.unit) {
            next.name = "error temperature";
        }
        found.push(next);
    }
    // In a table of transitions with no other time, the clock is the time.
    if found.iter().all(|found| found.name != "t") && found.iter().any(|found| found.name.starts_with("G_")) {
        for clock in found.iter_mut().filter(|found| found.name == CLOCK) {
            clock.name = "t";
        }
    }
    found
}

/// The columns that stand in for f in a table that has these columns, if it needs any.
pub(crate) fn share(has: &dyn Fn(&str) -> bool) -> Option<&'static [&'static str]> {
    SHARES.into_iter().find(|names| names.iter().all(|name| has(name))).filter(|_| !has("f") && !has("level"))
}

/// The kind of a table that has these columns, and the columns that it lacks. Only its rows tell a log from steady states.
pub(crate) fn kind(has: &dyn Fn(&str) -> bool) -> (Kind, Vec<&'static str>) {
    let has_share = share(has).is_some();
    let has = |name: &str| has(name) || (name == "f" && has_share);
    let kind = match (has("G_from") || has("G_to"), has("level"), has("f")) {
        (_, true, false) | (true, _, false) => Kind::Times,
        (true, _, true) => Kind::Traces,
        (false, _, true) if has("t") && !has("G") => Kind::Traces,
        (false, ..) => Kind::Steady,
    };
    (kind, required(kind).iter().copied().filter(|name| !has(name)).collect())
}

/// The columns that a table cannot do without: all but σ and w.
pub(crate) fn required(kind: Kind) -> &'static [&'static str] {
    &kind.columns()[..kind.columns().len() - 2]
}
