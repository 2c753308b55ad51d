//! What the headings of one line name, and the kind of table that they make.

use bcf_scenario::table::Kind;

use crate::names::{self, CLOCK};

/// A heading that was understood.
#[derive(Clone)]
pub(crate) struct Found {
    /// Its place in the line.
    pub index: usize,
    /// The column that it stands for.
    pub name: &'static str,
    /// The text of its unit, which may be empty.
    pub unit: String,
}

/// Those of `headings` that are understood.
pub(crate) fn find(headings: &[String]) -> Vec<Found> {
    let mut found = Vec::new();
    for (index, heading) in headings.iter().enumerate() {
        if let Some((name, unit)) = names::interpret(heading) {
            found.push(Found { index, name, unit });
        }
    }
    // In a table of transitions with no other time, the clock is the time.
    if found.iter().all(|found| found.name != "t") && found.iter().any(|found| found.name.starts_with("G_")) {
        for clock in found.iter_mut().filter(|found| found.name == CLOCK) {
            clock.name = "t";
        }
    }
    found
}

/// The kind of a table that has these columns, and the columns that it lacks.
pub(crate) fn kind(has: &dyn Fn(&str) -> bool) -> (Kind, Vec<&'static str>) {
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
