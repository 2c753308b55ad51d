//! Times of day, and the time since the switch.

use bcf_scenario::number::{quantity, rounded};
use bcf_scenario::traces::{self, Transition};
use bcf_scenario::{Result, quoted, refuse};
use chrono::{Datelike, NaiveDate};

use super::{Outcome, Question};

const DAY: f64 = 86_400.0;
/// Without dates, a time of day that is earlier than the last by more than this is on the next day.
const SETBACK: f64 = 0.25 * DAY;

/// When something happened.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Time {
    Seconds(f64),
    /// The seconds since midnight, and those to that midnight if the date is known.
    Clock(f64, Option<f64>),
}

/// Whether the unit of a column is a pattern such as `hh:mm:ss`.
pub(super) fn is_format(text: &str) -> bool {
    text.contains(':') && text.to_lowercase().chars().all(|c| "hms:.0[]() ".contains(c))
}

impl Time {
    /// `14:02:10`, `2:02:10.5 PM` or `2024-01-02 14:02:10`. `format` says what two parts are.
    pub fn parse(cell: &str, format: &str) -> Result<Self> {
        let wrong = || bcf_scenario::Error(format!("{} is not a time of day", quoted(cell)));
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
        Ok(Self::Clock(sign * (3600.0 * hours + seconds), day()))
    }

    /// As a duration.
    pub fn seconds(self) -> f64 {
        let (Self::Seconds(seconds) | Self::Clock(seconds, _)) = self;
        seconds
    }

    fn is_clock(self) -> bool {
        matches!(self, Self::Clock(..))
    }

    fn since(self, earlier: Self) -> f64 {
        match (self, earlier) {
            (Self::Clock(time, Some(day)), Self::Clock(then, Some(that_day))) => {
                (day - that_day) + (time - then)
            }
            (Self::Clock(time, _), Self::Clock(then, _)) if time.max(then) < DAY => {
                (time - then + SETBACK).rem_euclid(DAY) - SETBACK
            }
            _ => self.seconds() - earlier.seconds(),
        }
    }
}

/// A row of a trace.
pub(super) struct Point {
    pub line: usize,
    pub transition: Transition,
    pub time: Time,
    /// From the file, with whether it stood in the row itself.
    pub switch: Option<(Time, bool)>,
}

/// The seconds from the switch to each point. `given` has the user's switch time for all traces, or for each.
pub(super) fn since_switch(points: &[Point], given: &[Time]) -> Outcome<Vec<f64>> {
    let runs = traces::runs(&points.iter().map(|point| (point.transition, point.switch)).collect::<Vec<_>>());
    let ask = |line, cause: String| {
        let each = if runs.len() > 1 {
            format!(" of each of the {} traces, joined by “;”", runs.len())
        } else {
            String::new()
        };
        Question::values(&["t0"])
            .at(line, format!("{cause}. Add a column t0, or give the time of the switch{each}"))
    };
    if given.len() > 1 && given.len() != runs.len() {
        return Err(ask(points[0].line, format!("{} switch times were given", given.len())));
    }
    let mut times = vec![0.0; points.len()];
    for (index, run) in runs.iter().enumerate() {
        let first = &points[run[0]];
        let given = given
            .get(index)
            .or(given.first())
            .map(|&time| (time, given.len() == runs.len() || time.seconds() == 0.0));
        // A time of day says nothing about times that are counted in seconds.
        let switch = given.or(first.switch).filter(|switch| first.time.is_clock() || !switch.0.is_clock());
        let (mut last, mut elapsed) = (switch.map_or(Time::Seconds(0.0), |switch| switch.0), 0.0);
        for &row in run {
            let Point { time, line, .. } = points[row];
            if time.is_clock() != first.time.is_clock() {
                return Err(
                    Question::Skip(line).at(line, "t: this trace has both times of day and plain numbers")
                );
            }
            times[row] = elapsed + time.since(last);
            if time.is_clock() && last.is_clock() {
                (last, elapsed) = (time, times[row]);
            }
            // Subtraction leaves noise in the last digits.
            times[row] = if switch.is_some_and(|switch| switch.0.seconds() != 0.0) {
                rounded(times[row], 9)
            } else {
                times[row]
            };
        }
        let own: Vec<f64> = run.iter().map(|&row| times[row]).collect();
        let (start, end) = bcf_scenario::checks::span(own.iter().copied());
        let is_sure = switch.is_some_and(|(time, is_own)| is_own && time.is_clock() == first.time.is_clock());
        if first.time.is_clock()
            && !switch.is_some_and(|switch| switch.0.is_clock())
            && (start > 0.0 && switch.is_none() || start > 600.0)
        {
            return Err(ask(first.line, "t is a time of day, and nothing says when G was switched".into()));
        }
        if !is_sure && traces::starts_late(&own) {
            let cause = format!(
                "this trace starts late, at t = {}, so t may not count from the switch (0 says that it does)",
                quantity(start, "s", 4)
            );
            return Err(ask(first.line, cause));
        }
        if end < 0.0 && switch.is_some_and(|switch| switch.0.seconds() != 0.0) {
            return Err(ask(first.line, "every row of this trace lies before its switch time".into()));
        }
    }
    Ok(times)
}
