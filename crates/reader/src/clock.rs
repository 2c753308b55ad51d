//! Times of day and durations.

use bcf_scenario::import::DateOrder;
use bcf_scenario::units::is_listed;
use bcf_scenario::{Error, Result, quoted, refuse};

use crate::dates::Date;
use crate::zones;

pub(crate) const HOUR: f64 = 3600.0;
pub(crate) const DAY: f64 = 24.0 * HOUR;
/// Without dates, a time of day that is earlier than the last by more than this is on the next day.
pub(crate) const SETBACK: f64 = 6.0 * HOUR;

/// When something happened.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Time {
    Seconds(f64),
    Clock(Clock),
}

/// A time of day, or a duration that is written like one.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Clock {
    /// Since midnight.
    pub seconds: f64,
    pub date: Option<Date>,
    /// The minutes that it is ahead of UTC.
    pub offset: Option<i32>,
    /// Whether its hour is from 1 to 12, and neither AM nor PM follows.
    pub may_lack_half: bool,
}

/// Whether the unit of a column is a pattern such as `hh:mm:ss` or `dd/mm/yyyy hh:mm`.
pub(crate) fn is_format(text: &str) -> bool {
    let text = text.to_lowercase();
    let letters =
        if text.contains("dd") && text.contains("yyyy") { "hms:.0[]() dy/-" } else { "hms:.0[]() " };
    text.contains(':') && text.chars().all(|c| letters.contains(c))
}

/// What follows the digits of a time.
#[derive(Default)]
struct Suffix {
    is_afternoon: Option<bool>,
    offset: Option<i32>,
    /// The words that are neither, which may be part of a date.
    rest: String,
}

impl Suffix {
    fn read(text: &str) -> Self {
        let mut suffix = Self::default();
        let text = text
            .replace("UTC +", "UTC+")
            .replace("UTC -", "UTC-")
            .replace("GMT +", "GMT+")
            .replace("GMT -", "GMT-");
        for word in text.split([' ', '(', ')']).filter(|word| !word.is_empty()) {
            if is_listed("AM A.M. A.M A PM P.M. P.M P", word) && suffix.is_afternoon.is_none() {
                suffix.is_afternoon = Some(word.starts_with('P'));
            } else if let Some(offset) =
                zones::offset(word).filter(|&own| suffix.offset.is_none_or(|other| other == own))
            {
                suffix.offset = Some(offset);
            } else if !is_listed("UHR H HRS", word) {
                suffix.rest += " ";
                suffix.rest += word;
            }
        }
        suffix
    }
}

/// What stands before the digits of a time, those digits, and what follows them.
fn split(text: &str) -> Option<(&str, &str, &str)> {
    let is_part = |c: char| c.is_ascii_digit() || ":.,".contains(c);
    let colon = text.find(':')?;
    let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let end = text[colon..].find(|c| !is_part(c)).map_or(text.len(), |length| colon + length);
    let digits = text[start..end].trim_end_matches(',');
    Some((text[..start].trim(), digits, &text[end..]))
}

/// The days in the "2 days" of a duration.
fn whole_days(text: &str) -> Option<f64> {
    let text = text.trim_end_matches([',', ' ']);
    let number = ["DAYS", "DAY", "D"].into_iter().find_map(|unit| text.strip_suffix(unit))?;
    number.trim().parse::<i32>().ok().map(f64::from)
}

impl Time {
    /// `14:02:10`, `2:02:10.5 PM`, `24/03/2025 14:02` or `2025-03-24T14:02:10+01:00`. `format` says what two parts are.
    pub fn parse(cell: &str, format: &str) -> Result<Self> {
        let wrong = || Error(format!("{} is not a time of day", quoted(cell)));
        let mut text = cell.trim().to_uppercase();
        if !text.is_ascii() {
            text = text.replace(['\u{a0}', '\u{202f}'], " ").replace('−', "-");
        }
        // Cameras write their dates as 2025:03:24.
        if text.find(':') == Some(4) && text.find(' ') == Some(10) && text.matches(':').count() > 3 {
            text = text.replacen(':', "-", 2);
        }
        let (before, digits, after) = split(&text).ok_or_else(wrong)?;
        let suffix = if after.is_empty() { Suffix::default() } else { Suffix::read(after) };
        let (sign, days) = (if before == "-" { -1.0 } else { 1.0 }, whole_days(before));
        let before = if days.is_some() || matches!(before, "-" | "+" | "T") { "" } else { before };
        let date = match (before, suffix.rest.as_str()) {
            ("", "") => None,
            (date, "") => Some(Date::parse(date).ok_or_else(|| {
                Error(format!("the date in {} is not understood: write it as in 2025-03-24", quoted(cell)))
            })?),
            (date, rest) => Some(Date::parse(&format!("{date} {rest}")).filter(|date| date.has_year()).ok_or_else(|| {
                Error(format!(
                    "{} is not a time of day, or its zone is not known for certain: write a zone as in +01:00",
                    quoted(cell)
                ))
            })?),
        };
        let part = |part: &str| part.replace(',', ".").parse::<f64>().ok().filter(|_| part.len() < 16);
        let parts = digits.split(':').map(part).collect::<Option<Vec<_>>>().ok_or_else(wrong)?;
        let is_time_of_day = suffix.is_afternoon.is_some() || suffix.offset.is_some() || date.is_some();
        let (hours, seconds) = match parts[..] {
            _ if parts[1..].iter().any(|&part| part >= 60.0) => return Err(wrong()),
            [hours, minutes, seconds] => (hours, 60.0 * minutes + seconds),
            [hours, minutes] if is_time_of_day || days.is_some() || format.to_lowercase().contains("h:") => {
                (hours, 60.0 * minutes)
            }
            [minutes, seconds] if format.to_lowercase().contains("m:s") => {
                return Ok(Self::Seconds(sign * (60.0 * minutes + seconds)));
            }
            [_, _] => refuse!(
                "{} could be hours and minutes, or minutes and seconds: name its unit as hh:mm or mm:ss",
                quoted(cell)
            ),
            _ => return Err(wrong()),
        };
        let may_lack_half =
            suffix.is_afternoon.is_none() && (1.0..=12.0).contains(&hours) && sign > 0.0 && days.is_none();
        let hours = match suffix.is_afternoon {
            Some(is_afternoon) => hours % 12.0 + if is_afternoon { 12.0 } else { 0.0 },
            None => hours,
        };
        let seconds = days.unwrap_or(0.0) * DAY + sign * (HOUR * hours + seconds);
        Ok(Self::Clock(Clock { seconds, date, offset: suffix.offset, may_lack_half }))
    }

    /// As a duration.
    pub fn seconds(self) -> f64 {
        let (Self::Seconds(seconds) | Self::Clock(Clock { seconds, .. })) = self;
        seconds
    }

    pub fn clock(self) -> Option<Clock> {
        match self {
            Self::Clock(clock) => Some(clock),
            Self::Seconds(_) => None,
        }
    }

    pub fn is_clock(self) -> bool {
        self.clock().is_some()
    }

    pub fn since(self, earlier: Self, order: DateOrder) -> f64 {
        match (self, earlier) {
            (Self::Clock(clock), Self::Clock(earlier)) => clock.since(earlier, order),
            _ => self.seconds() - earlier.seconds(),
        }
    }
}

impl Clock {
    /// The seconds from `earlier` to it. Where only one of the two has an offset, the other is taken to have it too.
    pub fn since(self, earlier: Self, order: DateOrder) -> f64 {
        let shift = self.offset.zip(earlier.offset).map_or(0.0, |(own, other)| 60.0 * f64::from(own - other));
        let seconds = self.seconds - earlier.seconds - shift;
        match self.date.zip(earlier.date) {
            Some((date, other)) => DAY * f64::from(date.since(other, order)) + seconds,
            None if self.seconds.max(earlier.seconds) < DAY => (seconds + SETBACK).rem_euclid(DAY) - SETBACK,
            None => seconds,
        }
    }
}
