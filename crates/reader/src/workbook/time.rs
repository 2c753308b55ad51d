//! Dates, times of day and durations. A spreadsheet keeps all three as a number of days.

use chrono::{Datelike, Days, NaiveDate};

const SECOND: u64 = 1000;
pub(super) const MINUTE: u64 = 60 * SECOND;
pub(super) const HOUR: u64 = 60 * MINUTE;
pub(super) const DAY: u64 = 24 * HOUR;
/// A smaller number of days is a duration or a time of day, and a larger one is past the year 9999.
const DATES: std::ops::Range<f64> = 366.0..2_950_000.0;

/// The usual day 0.
pub(super) const EPOCH_1900: NaiveDate = NaiveDate::from_ymd_opt(1899, 12, 30).unwrap();
/// Day 0 in workbooks from early Macs.
pub(super) const EPOCH_1904: NaiveDate = NaiveDate::from_ymd_opt(1904, 1, 1).unwrap();

/// What a format shows of a date or a time.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct TimeParts {
    pub has_date: bool,
    pub has_hours: bool,
    pub has_minutes: bool,
    pub has_seconds: bool,
    pub has_am_pm: bool,
    /// Whether its largest part counts on without limit, as in `[h]:mm`.
    pub is_elapsed: bool,
}

impl TimeParts {
    /// For a time that has no format.
    pub const CLOCK: Self = Self {
        has_date: false,
        has_hours: true,
        has_minutes: true,
        has_seconds: true,
        has_am_pm: false,
        is_elapsed: false,
    };
}

/// A date or a time, and how it is shown.
#[derive(Clone, Copy)]
pub(super) struct Time {
    pub date: Option<NaiveDate>,
    /// Since midnight, if there is a date. Without one it may exceed a day.
    pub milliseconds: u64,
    is_negative: bool,
    pub parts: TimeParts,
}

impl Time {
    pub fn new(days: f64, parts: TimeParts, epoch: NaiveDate) -> Self {
        let milliseconds = (days.abs() * DAY as f64).round() as u64;
        let is_date = DATES.contains(&days) && !parts.is_elapsed;
        match epoch.checked_add_days(Days::new(milliseconds / DAY)).filter(|_| is_date) {
            Some(date) => {
                Self { date: Some(date), milliseconds: milliseconds % DAY, is_negative: false, parts }
            }
            None => Self { date: None, milliseconds, is_negative: days < 0.0 && milliseconds > 0, parts },
        }
    }

    /// Whether it is shown as `5:00`, which its owner may mean as minutes and seconds.
    pub fn shows_two_parts(self) -> bool {
        let parts = self.parts;
        self.date.is_none() && parts.has_hours && parts.has_minutes && !parts.has_seconds && !parts.has_am_pm
    }

    pub fn is_whole_minutes(self) -> bool {
        self.milliseconds.is_multiple_of(MINUTE)
    }

    /// Whether it is a date with no time, either shown or stored.
    pub fn is_only_date(self) -> bool {
        self.date.is_some() && self.milliseconds == 0 && !self.parts.has_hours && !self.parts.has_minutes
    }

    /// Without its seconds, or without its time if it has a date: `5:00` or `2025-03-04`.
    pub fn short_text(self) -> String {
        let sign = if self.is_negative { "-" } else { "" };
        match self.date {
            Some(date) => format!("{}-{:02}-{:02}", date.year(), date.month(), date.day()),
            None => format!("{sign}{}:{:02}", self.milliseconds / HOUR, self.milliseconds / MINUTE % 60),
        }
    }

    /// With all its parts, so that it has one meaning: `0:05:00.25` or `2025-03-04T23:10:00`.
    pub fn full_text(self) -> String {
        let mut text = self.short_text();
        if self.date.is_some() {
            text += &format!("T{:02}:{:02}", self.milliseconds / HOUR, self.milliseconds / MINUTE % 60);
        }
        text += &format!(":{:02}", self.milliseconds / SECOND % 60);
        if !self.milliseconds.is_multiple_of(SECOND) {
            text += format!(".{:03}", self.milliseconds % SECOND).trim_end_matches('0');
        }
        text
    }
}

/// An ISO 8601 date, such as `2025-03-04`.
pub(super) fn parse_date(text: &str) -> Option<NaiveDate> {
    let mut parts = text.splitn(3, '-');
    NaiveDate::from_ymd_opt(
        parts.next()?.parse().ok()?,
        parts.next()?.parse().ok()?,
        parts.next()?.parse().ok()?,
    )
}

/// The days since `epoch` of an ISO 8601 date, time or both, or the days of a duration. A time with an offset from
/// UTC gives none.
pub(super) fn parse_days(text: &str, epoch: NaiveDate) -> Option<f64> {
    if text.contains('P') {
        return parse_duration(text);
    }
    let (date, clock) =
        text.split_once('T').unwrap_or(if text.contains(':') { ("", text) } else { (text, "0") });
    let days = if date.is_empty() { 0 } else { parse_date(date)?.signed_duration_since(epoch).num_days() };
    let mut seconds = 0.0;
    for (part, size) in clock.trim_end_matches('Z').splitn(3, ':').zip([3600.0, 60.0, 1.0]) {
        seconds += size * part.parse::<f64>().ok()?;
    }
    Some(days as f64 + seconds / 86_400.0).filter(|days| days.is_finite())
}

/// The days of a duration such as `PT62H20M00S` or `-P1DT2H`, for which chrono has no parser.
fn parse_duration(text: &str) -> Option<f64> {
    let (sign, text) = text.split_once('P')?;
    let (date, clock) = text.split_once('T').unwrap_or((text, ""));
    let mut seconds = 0.0;
    for (field, is_clock) in [(date, false), (clock, true)] {
        for part in field.split_inclusive(|c: char| c.is_ascii_uppercase()) {
            let (digits, letter) = part.split_at_checked(part.len() - 1)?;
            let count: f64 = digits.replace(',', ".").parse().ok()?;
            seconds += match (letter, is_clock) {
                ("D", false) => count * 86_400.0,
                ("H", true) => count * 3600.0,
                ("M", true) => count * 60.0,
                ("S", true) => count,
                ("Y" | "M", false) if count == 0.0 => 0.0,
                _ => return None,
            };
        }
    }
    Some(if sign == "-" { -seconds } else { seconds } / 86_400.0).filter(|days| days.is_finite())
}
