//! A header of two rows, such as "Growth rate (ML/s)" over "from" and "to", as one heading for each column.

use bcf_scenario::table::Kind;
use bcf_scenario::units::{Unit, is_listed};

use crate::draft::Draft;
use crate::names::{self, ERROR};
use crate::records::{self, Separator, starts_as_number};
use crate::{clock, headings, study_names};

/// Sub-headings that stand for the quantity itself, beside its error.
const VALUES: &str =
    "value values val mean average avg median measured result estimate wert mittelwert valeur valor";

/// The one header that two lines make.
pub(crate) struct Joined {
    pub draft: Draft,
    /// Whether the lower line names every column by itself, so that the upper may be a remark too.
    pub only_adds_units: bool,
}

/// A cell of either row.
#[derive(Clone, Default)]
struct Part<'a> {
    text: &'a str,
    /// The text without a unit in brackets. It is empty if the cell is only a unit.
    stem: &'a str,
    name: Option<&'static str>,
    unit: String,
}

impl<'a> Part<'a> {
    fn new(text: &'a str) -> Self {
        let stem = text.split(['(', '[']).next().unwrap_or_default().trim();
        if let Some((name, unit)) = names::interpret_any(text) {
            return Self { text, stem, name: Some(name), unit };
        }
        let inner = text.trim_matches(['(', ')', '[', ']']);
        if inner.is_empty() || matches!(inner, "-" | "–" | "—") {
            return Self::default();
        }
        if stem.is_empty()
            || names::is_unit(text)
            || names::is_temperature_unit(text)
            || clock::is_format(text)
        {
            return Self { text, stem: "", name: None, unit: inner.into() };
        }
        let unit = text[stem.len()..].trim().trim_matches(['(', ')', '[', ']']).into();
        Self { text, stem, name: None, unit }
    }

    fn is_unit(&self) -> bool {
        self.stem.is_empty() && !self.unit.is_empty()
    }

    fn is_error(&self) -> bool {
        matches!(self.name, Some(ERROR | "sigma"))
    }

    fn is_value(&self) -> bool {
        is_listed(VALUES, self.stem.to_lowercase().trim_end_matches('.'))
    }
}

/// A heading that reads as the column `name` in `unit`, in the file's own words if those do.
fn heading(words: &str, name: &str, unit: &str) -> String {
    let words = if names::interpret_any(words) == Some((name, String::new())) { words } else { name };
    if unit.is_empty() { words.into() } else { format!("{words} ({unit})") }
}

/// The lower heading, with the unit of the upper one if it has none and that one suits it.
fn with_unit_from(upper: &Part, lower: &Part) -> String {
    let Some(name) = lower.name.filter(|_| lower.unit.is_empty() && !upper.unit.is_empty()) else {
        return lower.text.into();
    };
    // An error with no unit has that of its value anyway.
    let is_quantity = !lower.is_error() && !name.starts_with("sigma");
    let kept = study_names::kept(name, Kind::Traces);
    let suits = Unit::parse(&upper.unit, kept).is_some() || (kept == "s" && clock::is_format(&upper.unit));
    if is_quantity && suits { heading(lower.stem, name, &upper.unit) } else { lower.text.into() }
}

/// The heading of a column that has text in both rows. `is_extended` says that the upper text stands further left,
/// so that it may not be meant for this column.
fn join_parts(upper: &Part, lower: &Part, is_extended: bool) -> String {
    let words = format!("{} {}", upper.stem, lower.stem);
    let unit = if lower.unit.is_empty() { &upper.unit } else { &lower.unit };
    if lower.is_error() {
        return match upper.name {
            Some("f") => heading(&words, "sigma f", &lower.unit),
            Some("t") => heading(&words, "sigma t", &lower.unit),
            Some(name) if upper.is_error() || name.starts_with("sigma") => heading(upper.stem, name, unit),
            Some(name) => match study_names::error_of(name) {
                Some(error) => heading(&words, error, &lower.unit),
                None => format!("{} of {}", lower.stem, upper.stem),
            },
            None => lower.text.into(),
        };
    }
    if !upper.is_unit()
        && !lower.is_unit()
        && let Some(name) = names::any_meaning(&words)
    {
        return heading(&words, name, unit);
    }
    let Some(name) = upper.name else {
        let is_named = lower.name.is_some() || upper.is_unit();
        return if is_named { with_unit_from(upper, lower) } else { words.trim().into() };
    };
    if name == "G"
        && let Some(end @ ("G_from" | "G_to")) = lower.name.or(names::meaning(&format!("G {}", lower.stem)))
    {
        return heading(&words, end, unit);
    }
    if lower.name.is_some_and(|own| own != name || is_extended) {
        return with_unit_from(upper, lower);
    }
    if is_extended && !lower.is_value() {
        return lower.text.into();
    }
    // What may be a unit or a factor is passed on as one, so that it is refused if it is not understood.
    let may_scale = lower.unit.is_empty() && lower.text.contains(|c: char| c == '/' || c.is_numeric());
    if may_scale && lower.name.is_none() {
        return heading(upper.stem, name, lower.text);
    }
    if !upper.unit.is_empty() && *unit != upper.unit {
        return heading(upper.stem, name, &format!("{} or {unit}", upper.unit));
    }
    heading(upper.stem, name, unit)
}

/// The header that `upper` and `lower` make together, if they are two rows of one. `line` is that of the lower.
pub(crate) fn join(upper: &str, lower: &str, line: usize) -> Option<Joined> {
    if records::is_comment(upper) || records::is_comment(lower) {
        return None;
    }
    let separators = Separator::ALL.into_iter().filter(|separator| matches!(separator, Separator::Byte(_)));
    separators.filter(|separator| separator.is_in(lower)).find_map(|separator| {
        let draft = |headings| Draft::with_headings(line, separator, headings);
        let lower = records::cells(lower, separator);
        if lower
            .iter()
            .any(|cell| starts_as_number(cell) && !Part::new(cell).is_unit() && !Part::new(cell).is_error())
        {
            return None;
        }
        join_rows(&draft(records::cells(upper, separator)), &draft(lower))
    })
}

/// Gives the unit of one growth rate to the other, since the heading over both may stand above either.
fn share_rate_unit(texts: &mut [String]) {
    let found = headings::find(texts);
    let rates = || found.iter().filter(|found| found.name.starts_with("G_"));
    if let Some(named) = rates().find(|rate| !rate.unit.is_empty()) {
        for rate in rates().filter(|rate| rate.unit.is_empty()) {
            texts[rate.index] = heading(&texts[rate.index], rate.name, &named.unit);
        }
    }
}

fn join_rows(upper: &Draft, lower: &Draft) -> Option<Joined> {
    let only_adds_units = lower.is_complete();
    let (mut headings, mut has_sub_heading) = (Vec::new(), false);
    // The heading that reaches over the empty cells to its right.
    let mut above = Part::default();
    for index in 0..upper.headings.len().max(lower.headings.len()) {
        let [own, below] =
            [upper, lower].map(|row| Part::new(row.headings.get(index).map_or("", String::as_str)));
        let is_extended = own.text.is_empty();
        let is_shared = is_extended || (index > 0 && upper.headings[index - 1] == own.text);
        has_sub_heading |= is_shared && (below.name.is_some() || below.is_value());
        if below.text.is_empty() {
            headings.push(if only_adds_units { String::new() } else { own.text.into() });
            above = Part::default();
            continue;
        }
        if !is_extended {
            above = own;
        }
        headings.push(if above.text.is_empty() {
            below.text.into()
        } else if only_adds_units {
            with_unit_from(&above, &below)
        } else {
            join_parts(&above, &below, is_extended)
        });
    }
    let is_changed = !headings.starts_with(&lower.headings);
    share_rate_unit(&mut headings);
    let draft = Draft::with_headings(lower.line, lower.separator, headings);
    let filled: Vec<_> = upper.headings.iter().filter(|heading| !heading.is_empty()).collect();
    let is_header = if only_adds_units {
        // A single cell above a whole header is a title, unless it is a unit.
        let is_title = filled.iter().all(|heading| *heading == filled[0] && !Part::new(heading).is_unit());
        !is_title && !upper.is_complete() && is_changed
    } else if upper.is_complete() {
        (has_sub_heading || draft.names() > upper.names()) && draft.is_complete()
    } else {
        // A table that lacks a growth rate is still worth the question that follows.
        draft.is_complete() || (has_sub_heading && upper.names() > 0 && draft.names() > lower.names().max(2))
    };
    is_header.then_some(Joined { draft, only_adds_units })
}
