//! Times of day and durations.

use bcf_scenario::{Error, Result, quoted, refuse};
use chrono::{Datelike, NaiveDate};

const DAY: f64 = 86_400.0;
/// Without dates, a time of day that is earlier than the last by more than this is on the next day.
const SETBACK: f64 = 0.25 * DAY;

/// When something happened.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Time {
    Seconds(f64),
    Clock {
        /// Since midnight.
        seconds: f64,
        /// The seconds from the start of the era to that midnight, if the date is known.
        midnight: Option<f64>,
    },
}

/// Whether the unit of a column is a pattern such as `hh:mm:ss`.
pub(crate) fn is_format(text: &str) -> bool {
    text.contains(':') && text.to_lowercase().chars().all(|c| "hms:.0[]() ".contains(c))
}

impl Time {
    /// `14:02:10`, `2:02:10.5 PM` or `2024-01-02 14:02:10`. `format` says what two parts are.
    pub fn parse(cell: &str, format: &str) -> Result<Self> {
        let wrong = || Error(format!("{} is not a time of day", quoted(cell)));
        let text = cell.trim().to_uppercase().replace(['\u{a0}', '\u{202f}'], " ");
        let half = ["AM", "PM"].iter().position(|half| text.ends_with(half));
        let text = text.trim_end_matches(['A', 'P', 'M', 'Z', ' ']);
        let (date, text) = text.rsplit_once([' ', 'T']).unwrap_or(("", text));
        // The clock is read as it stands, whatever its zone.
        let text = if date.is_empty() { text } else { text.split(['+', '-']).next().unwrap_or(text) };
        let (sign, text) = text.strip_prefix(['-', '−']).map_or((1.0, text), |text| (-1.0, text));
        let part = |part: &str| {
            part.replace(',', ".")
                .parse::<f64>()
                .ok()
                .filter(|_| part.len() < 16 && part.chars().all(|c| c.is_ascii_digit() || ".,".contains(c)))
        };
        let parts = text.split(':').map(part).collect::<Option<Vec<_>>>().ok_or_else(wrong)?;
        let format = format.to_lowercase();
        let (hours, seconds) = match parts[..] {
            _ if parts[1..].iter().any(|&part| part >= 60.0) => return Err(wrong()),
            [hours, minutes, seconds] => (hours, 60.0 * minutes + seconds),
            [hours, minutes] if half.is_some() || !date.is_empty() || format.contains("h:") => {
                (hours, 60.0 * minutes)
            }
            [minutes, seconds] if format.contains("m:s") => {
                return Ok(Self::Seconds(sign * (60.0 * minutes + seconds)));
            }
            [_, _] => refuse!(
                "{} could be hours and minutes, or minutes and seconds: name its unit as hh:mm or mm:ss",
                quoted(cell)
            ),
            _ => return Err(wrong()),
        };
        let hours = half.map_or(hours, |half| hours % 12.0 + 12.0 * half as f64);
        // Only a date that starts with its year has one meaning. With any other, the order of the rows decides.
        let day = || {
            let parts: Vec<u32> = date
                .trim_matches([' ', ','])
                .split(['-', '/', '.'])
                .map(str::parse)
                .collect::<std::result::Result<_, _>>()
                .ok()?;
            let &[year @ 1900..=9999, month, day] = &parts[..] else { return None };
            Some(DAY * f64::from(NaiveDate::from_ymd_opt(year as i32, month, day)?.num_days_from_ce()))
        };
        Ok(Self::Clock { seconds: sign * (3600.0 * hours + seconds), midnight: day() })
    }

    /// As a duration.
    pub fn seconds(self) -> f64 {
        let (Self::Seconds(seconds) | Self::Clock { seconds, .. }) = self;
        seconds
    }

    pub fn is_clock(self) -> bool {
        matches!(self, Self::Clock { .. })
    }

    pub fn since(self, earlier: Self) -> f64 {
        match (self, earlier) {
            (
                Self::Clock { seconds: time, midnight: Some(day) },
                Self::Clock { seconds: then, midnight: Some(that_day) },
            ) => (day - that_day) + (time - then),
            (Self::Clock { seconds: time, .. }, Self::Clock { seconds: then, .. })
                if time.max(then) < DAY =>
            {
                (time - then + SETBACK).rem_euclid(DAY) - SETBACK
            }
            _ => self.seconds() - earlier.seconds(),
        }
    }
}
