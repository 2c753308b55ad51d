//! Writes the text of each date and time.
//!
//! A spreadsheet stores a typed `5:00` as five hours, even where its owner means five minutes. Such a cell keeps its
//! two parts, so that its heading decides. Any other time gets all three, and so has one meaning.

use std::collections::BTreeMap;

use super::cell::{Doubt, Kind, Shown};
use super::grid::Grid;
use super::labels::{self, Above};
use super::time::{DAY, HOUR, Time};
use crate::names;

/// What the times of one quantity have in common.
#[derive(Clone, Copy, Default)]
struct Series {
    /// Some are shown as `5:00`.
    has_two_parts: bool,
    /// Some of those have seconds that are not shown.
    has_hidden_seconds: bool,
    /// Some show both hours and seconds other than 0, so they were not typed with two parts.
    has_three_parts: bool,
    /// Some have both a date and a time.
    has_moments: bool,
}

impl Series {
    fn add(&mut self, time: Time) {
        if time.date.is_some() {
            self.has_moments |= !time.is_only_date();
        } else if time.shows_two_parts() {
            self.has_two_parts = true;
            self.has_hidden_seconds |= !time.is_whole_minutes();
        } else {
            self.has_three_parts |= time.parts.has_hours && !time.is_whole_minutes();
        }
    }

    /// The text of a time under a heading that says mm:ss. It is none if it could be in hours or in minutes.
    fn text_in_minutes(self, time: Time) -> Option<String> {
        if time.shows_two_parts() {
            time.is_whole_minutes().then(|| time.short_text())
        } else if time.date.is_some() || !time.parts.has_hours || self.has_three_parts {
            Some(time.full_text())
        } else if self.has_two_parts && time.milliseconds >= DAY {
            // Excel shows a typed 62:20 as 62:20:00, beside 5:00.
            Some(time.short_text())
        } else {
            // LibreOffice shows a typed 5:00 as 05:00:00.
            (time.milliseconds < HOUR && !time.parts.has_am_pm).then(|| time.full_text())
        }
    }

    /// The text of any other time. `is_clock` says that it is known to be a time of day.
    fn text(self, time: Time, is_clock: bool) -> String {
        let is_short = match time.date {
            Some(_) => !self.has_moments,
            None => time.shows_two_parts() && !self.has_hidden_seconds && !is_clock,
        };
        if is_short { time.short_text() } else { time.full_text() }
    }
}

fn says_minutes(text: &str) -> bool {
    let text = text.to_lowercase();
    (text.contains("m:s") || text.contains("min:s") || text.contains("m]:s"))
        && !text.contains("h:m")
        && !text.contains("h]:m")
}

/// Whether `text` is a heading such as "t0", or a remark such as "Switched at 14:00".
fn names_switch(text: &str) -> bool {
    let name = text.trim_end_matches(|c: char| c.is_ascii_digit() || ":.APM".contains(c));
    [text, name].into_iter().any(|text| labels::meaning(text) == Some("t0"))
}

pub(super) fn settle(grid: &mut Grid, is_transposed: bool) {
    let key = |row: u32, cell: &Shown| if is_transposed { row } else { cell.column };
    let mut series = BTreeMap::<u32, Series>::new();
    for (&row, cells) in &grid.rows {
        for cell in cells {
            if let Kind::Time(time) = cell.kind {
                series.entry(key(row, cell)).or_default().add(time);
            }
        }
    }
    if series.is_empty() {
        return;
    }
    let minutes = Above::find(grid, &says_minutes);
    let minutes_anywhere = minutes.is_anywhere();
    let time_headings = Above::find(grid, &|text| labels::meaning(text) == Some("t"));
    // A column that is called a clock holds times of day. So does a sheet with a switch time and no word of mm:ss.
    let clocks = Above::find(grid, &|text| labels::meaning(text) == Some(names::CLOCK));
    let has_switch = !minutes_anywhere && Above::find(grid, &names_switch).is_anywhere();
    let hours = Above::find(grid, &|text| text.to_lowercase().contains("h:m"));
    for (&row, cells) in &mut grid.rows {
        let row_says_minutes = is_transposed && cells.iter().any(|cell| says_minutes(&cell.text));
        for cell in cells {
            let Kind::Time(time) = cell.kind else { continue };
            let series = series[&key(row, cell)];
            let is_clock = has_switch || clocks.covers(row, cell.column);
            // A title such as "Times in mm:ss" may stand in any column.
            let is_titled =
                minutes_anywhere && time_headings.covers(row, cell.column) && !hours.covers(row, cell.column);
            let is_in_minutes =
                row_says_minutes || (!is_transposed && (is_titled || minutes.covers(row, cell.column)));
            match if is_in_minutes { series.text_in_minutes(time) } else { Some(series.text(time, is_clock)) }
            {
                Some(text) => cell.text = text,
                None => (cell.text, cell.kind) = (time.full_text(), Kind::Doubtful(Doubt::HoursOrMinutes)),
            }
        }
    }
}
