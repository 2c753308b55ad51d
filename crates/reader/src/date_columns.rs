//! Dates that stand in a column of their own, beside the times of day of a trace.

use bcf_scenario::units::is_listed;
use bcf_scenario::{Result, quoted, refuse};

use crate::clock::Time;
use crate::dates::Date;
use crate::records::Record;
use crate::zones;

const HEADINGS: &str = "date dates day datum tag jour fecha día dia data giorno дата 日付 日期 날짜";
/// Words in the heading of the date of the switch.
const OF_SWITCH: &str = "t0 t₀ date0 switch switched change start";
const OF_ZONE: &str = "zone timezone tz utc";

/// The indices of the columns that hold the dates of `t` and of `t0`.
#[derive(Clone, Copy, Default)]
pub(crate) struct DateColumns {
    pub of_time: Option<usize>,
    pub of_switch: Option<usize>,
    /// The column after `t`, if it holds AM and PM or the zone.
    pub suffix: Option<usize>,
    /// Whether the times beside the dates have to be hours and minutes if they have two parts.
    pub implies_hours: bool,
}

/// What is needed of a table to find them.
pub(crate) struct Layout<'a> {
    pub headings: &'a [String],
    /// The indices of the columns that have no other use, the visible ones first.
    pub unused: Vec<usize>,
    pub time: usize,
    pub switch: Option<usize>,
}

/// The date in a cell. A spreadsheet may add the midnight that starts it.
fn date_in(cell: &str) -> Option<Date> {
    match cell.contains(':') {
        true => Time::parse(cell, "").ok()?.clock().filter(|clock| clock.seconds == 0.0)?.date,
        false => Date::parse(cell),
    }
}

/// The date in a cell of `row`, unless the cell is empty.
pub(crate) fn read(row: &Record, index: usize) -> Result<Option<Date>> {
    match (row.cell(index), date_in(row.cell(index))) {
        (cell, None) if !cell.is_empty() => {
            refuse!("{} is not a date: write it as in 2025-03-24", quoted(cell))
        }
        (_, date) => Ok(date),
    }
}

/// Whether a cell is a time of day with no date.
fn lacks_date(cell: &str) -> bool {
    Time::parse(cell, "hh:mm").ok().and_then(Time::clock).is_some_and(|clock| clock.date.is_none())
}

/// Finds them by their headings, or by a date in the `first` row next to a time.
pub(crate) fn find(layout: &Layout, first: &Record) -> DateColumns {
    let mut found = DateColumns::default();
    let heading =
        |index: usize| layout.headings.get(index).map(|text| text.to_lowercase()).unwrap_or_default();
    let has_word = |index: usize, list: &str| {
        heading(index).split(|c: char| !c.is_alphanumeric()).any(|word| is_listed(list, word))
    };
    let is_plain = |index: usize| {
        is_listed(HEADINGS, heading(index).split(['(', '[']).next().unwrap_or_default().trim())
    };
    let holds_date = |index: usize| date_in(first.cell(index)).is_some_and(Date::has_year);
    let (mut of_time, mut of_switch) = (Vec::new(), Vec::new());
    for &index in &layout.unused {
        let is_beside =
            index.abs_diff(layout.time) == 1 || layout.switch.is_some_and(|at| index.abs_diff(at) == 1);
        // A number that is headed "Tag" or "Data" is no date in English.
        let is_named = is_plain(index) && (holds_date(index) || !has_word(index, "tag data"));
        if holds_date(index) && layout.switch.is_some() && has_word(index, OF_SWITCH) {
            of_switch.push(index);
        } else if is_named || (holds_date(index) && (is_beside || has_word(index, HEADINGS))) {
            of_time.push(index);
        }
    }
    // Of two that are headed alike, each belongs to the time that it stands next to, on the same side.
    if let (&[one, other], Some(switch), true) = (&of_time[..], layout.switch, of_switch.is_empty())
        && one.abs_diff(other) == switch.abs_diff(layout.time)
        && one.abs_diff(switch.min(layout.time)) == 1
    {
        of_switch.push(of_time.remove(usize::from(switch > layout.time)));
    }
    of_time.sort_by_key(|&index| (!is_plain(index), !holds_date(index), index.abs_diff(layout.time) > 1));
    let time = first.cell(layout.time);
    found.of_time = of_time.first().copied().filter(|_| lacks_date(time));
    found.of_switch =
        of_switch.first().copied().filter(|_| layout.switch.is_some_and(|at| lacks_date(first.cell(at))));
    let next = layout.time + 1;
    let suffix = first.cell(next).to_uppercase();
    let is_zone = zones::offset(&suffix).is_some()
        && ((suffix.len() > 2 && !suffix.starts_with(['+', '-'])) || has_word(next, OF_ZONE));
    found.suffix = Some(next).filter(|next| {
        layout.unused.contains(next) && time.contains(':') && (is_zone || is_listed("AM PM", &suffix))
    });
    // "Date" and "Time" are one time stamp, unless the times start from zero as those of a stopwatch do.
    found.implies_hours = found.of_time.is_some_and(|index| index + 1 == layout.time && holds_date(index))
        && !has_word(layout.time, "t elapsed")
        && Time::parse(time, "hh:mm").is_ok_and(|time| (3600.0..86_400.0).contains(&time.seconds()));
    found
}
