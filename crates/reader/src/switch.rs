//! Counts the times of a trace from the moment at which G was switched.

use bcf_scenario::checks::span;
use bcf_scenario::import::{DateOrder, Outcome, Question};
use bcf_scenario::number::{quantity, rounded};
use bcf_scenario::traces::{self, Transition};

use crate::clock::{DAY, Time};
use crate::date_order;
use crate::timeline::{self, Stamp};

/// Seconds. A trace in times of day whose switch is a plain number has to start within this time of it.
const LATEST_START: f64 = 600.0;
/// The digits that are kept of a difference of times. The rest is the noise of the subtraction.
const DIGITS: usize = 9;
pub(crate) const MOST_NOTES: usize = 12;
/// The serial dates from 1982 to 2064, and the most days that a trace in them is taken to last.
const SERIAL_DATES: std::ops::Range<f64> = 30_000.0..60_000.0;
const LONGEST_IN_DAYS: f64 = 10.0;
const NO_SWITCH: &str = "t is a time of day, and nothing says when G was switched";

/// When G was switched.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Switch {
    pub time: Time,
    /// Whether it was given for this very trace, and not for several at once.
    pub is_own: bool,
}

/// A row of a trace.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub line: usize,
    pub transition: Transition,
    pub time: Time,
    /// Whether the date of that time is from a column of its own.
    pub has_separate_date: bool,
    /// From the file.
    pub switch: Option<Switch>,
}

/// The times of a file's points since their switches.
pub(crate) struct Counted {
    pub times: Vec<f64>,
    /// The same for the points that are set aside. It is NaN where it cannot be told.
    pub set_aside: Vec<f64>,
    /// What had to be worked out, in sentences.
    pub notes: Vec<String>,
}

/// `given` has the user's switch time for all traces, or for each. The `stated` order of dates holds unless a date
/// belies it.
pub(crate) fn count_all(
    points: &[Point],
    set_aside: &[Point],
    given: &[Time],
    stated: Option<DateOrder>,
) -> Outcome<Counted> {
    let in_file = points.iter().flat_map(|point| {
        [Some(point.time), point.switch.map(|switch| switch.time)].map(|time| (point.line, time))
    });
    let typed = given.iter().map(|&time| (points[0].line, Some(time)));
    let dates = in_file.chain(typed).filter_map(|(line, time)| Some((line, time?.clock()?.date?)));
    let orders = date_order::find(dates, stated)?;
    let in_order = |order| -> Outcome<Counted> {
        let mut notes = Vec::new();
        let times = times_since(points, given, order, &mut notes)?;
        notes.dedup();
        notes.truncate(MOST_NOTES);
        Ok(Counted { set_aside: times_set_aside(set_aside, points, &times, given, order), times, notes })
    };
    match (&orders.possible[..], orders.ambiguous_line) {
        (&[one, other], Some(line)) => match (in_order(one), in_order(other)) {
            (Ok(mut one), Ok(other)) if one.times == other.times => {
                for (time, _) in
                    one.set_aside.iter_mut().zip(other.set_aside).filter(|pair| *pair.0 != pair.1)
                {
                    *time = f64::NAN;
                }
                Ok(one)
            }
            (Err(one), Err(other)) if one == other => Err(one),
            _ => {
                let cause = "its date could have the day or the month first, and the times depend on which. Say which, or write dates as in 2025-03-24";
                Err(Question::DateOrder.at(line, cause))
            }
        },
        (possible, line) => {
            let mut counted = in_order(possible[0])?;
            counted
                .notes
                .extend(line.map(|_| format!("Dates are read with {}.", date_order::name(possible[0]))));
            Ok(counted)
        }
    }
}

/// The seconds from the switch to each point.
fn times_since(
    points: &[Point],
    given: &[Time],
    order: DateOrder,
    notes: &mut Vec<String>,
) -> Outcome<Vec<f64>> {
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
        let trace: Vec<&Point> = run.iter().map(|&row| &points[row]).collect();
        let first = trace[0];
        let by_user =
            |&time: &Time| Switch { time, is_own: given.len() == runs.len() || time.seconds() == 0.0 };
        let switch = given.get(index).or(given.first()).map(by_user).or(first.switch);
        // A time of day says nothing about times that are counted in seconds.
        let switch = switch.filter(|switch| first.time.is_clock() || !switch.time.is_clock());
        let counted = count(&trace, switch, order, notes)?;
        if let Some(cause) = doubt(first.time, switch, &counted) {
            return Err(ask(first.line, cause));
        }
        for (&row, time) in run.iter().zip(counted) {
            times[row] = time;
        }
    }
    Ok(times)
}

/// The same for points that are set aside, given the `times` of the `points` in use. It is NaN where it cannot be told.
fn times_set_aside(
    set_aside: &[Point],
    points: &[Point],
    times: &[f64],
    given: &[Time],
    order: DateOrder,
) -> Vec<f64> {
    if set_aside.is_empty() {
        return Vec::new();
    }
    // They are counted along with the others, unless that changes the others.
    let mut all = [points, set_aside].concat();
    all.sort_by_key(|point| point.line);
    if let Ok(together) = times_since(&all, given, order, &mut Vec::new()) {
        let time_of = |point: &Point| together[all.partition_point(|other| other.line < point.line)];
        if points.iter().map(time_of).eq(times.iter().copied()) {
            return set_aside.iter().map(time_of).collect();
        }
    }
    let by_itself = |point: &Point| {
        let next = points.partition_point(|other| other.line < point.line);
        let is_same_trace = |other: &Point| {
            (other.transition, other.switch, other.time.is_clock())
                == (point.transition, point.switch, point.time.is_clock())
        };
        match [next.wrapping_sub(1), next]
            .into_iter()
            .find(|&index| points.get(index).is_some_and(is_same_trace))
        {
            Some(index) => rounded(times[index] + point.time.since(points[index].time, order), DIGITS),
            None => times_since(&[*point], given, order, &mut Vec::new()).map_or(f64::NAN, |times| times[0]),
        }
    };
    set_aside.iter().map(by_itself).collect()
}

/// Whether the times change by being counted from this switch.
fn is_shifted(switch: Option<Switch>) -> bool {
    switch.is_some_and(|switch| switch.time.seconds() != 0.0)
}

/// The seconds since the switch at each point of one trace.
fn count(
    trace: &[&Point],
    switch: Option<Switch>,
    order: DateOrder,
    notes: &mut Vec<String>,
) -> Outcome<Vec<f64>> {
    if let Some(&&Point { line, .. }) =
        trace.iter().find(|point| point.time.is_clock() != trace[0].time.is_clock())
    {
        return Err(Question::Skip(line).at(line, "t: this trace has both times of day and plain numbers"));
    }
    let stamp = |&&Point { line, time, has_separate_date, .. }: &&Point| {
        Some(Stamp { line, clock: time.clock()?, has_separate_date })
    };
    let stamps: Vec<Stamp> = trace.iter().filter_map(stamp).collect();
    let are_durations = stamps
        .iter()
        .any(|stamp| stamp.clock.seconds > DAY && (stamp.has_separate_date || stamp.clock.date.is_none()));
    let origin = switch.map_or(Time::Seconds(0.0), |switch| switch.time);
    let times = match origin {
        Time::Clock(clock) if !are_durations => timeline::count(&stamps, clock, order, notes)?,
        _ if !are_durations && are_times_of_day(&stamps) => {
            let cause = format!("{NO_SWITCH}. Add a column t0, or give the time of the switch");
            return Err(Question::values(&["t0"]).at(trace[0].line, cause));
        }
        _ => trace.iter().map(|point| point.time.seconds() - origin.seconds()).collect(),
    };
    Ok(times
        .into_iter()
        .map(|time| if is_shifted(switch) { rounded(time, DIGITS) } else { time + 0.0 })
        .collect())
}

/// Whether plain numbers look like the days since 1900 that a spreadsheet stores for a date, as in 45956.08.
pub(crate) fn are_serial_dates(points: &[Point]) -> bool {
    let is_serial = |point: &Point| match (point.time, point.switch.map(|switch| switch.time)) {
        (Time::Seconds(time), Some(Time::Seconds(switch))) => {
            SERIAL_DATES.contains(&switch) && (time - switch).abs() < LONGEST_IN_DAYS
        }
        _ => false,
    };
    points.iter().all(is_serial) && points.iter().any(|point| point.time.seconds().fract() != 0.0)
}

/// The same for the times of a log, which has no switch time.
pub(crate) fn are_serial_times(points: &[Point]) -> bool {
    let start = points[0].time.seconds();
    let is_serial =
        |point: &Point| !point.time.is_clock() && (point.time.seconds() - start).abs() < LONGEST_IN_DAYS;
    SERIAL_DATES.contains(&start)
        && points.iter().all(is_serial)
        && points.iter().any(|point| point.time.seconds().fract() != 0.0)
}

/// Whether times pass midnight or change their zone, and so cannot be durations.
fn are_times_of_day(stamps: &[Stamp]) -> bool {
    stamps.windows(2).any(|pair| {
        let (before, after) = (pair[0].clock, pair[1].clock);
        let is_next_day = before.date != after.date && !pair[1].has_separate_date;
        is_next_day || before.offset != after.offset || after.seconds < before.seconds - 0.75 * DAY
    })
}

/// Why the `counted` times of a trace may not be those since its switch. `first` is its first time as it was read.
fn doubt(first: Time, switch: Option<Switch>, counted: &[f64]) -> Option<String> {
    let (start, end) = span(counted.iter().copied());
    let lacks_clock_switch = match switch {
        Some(switch) => !switch.time.is_clock() && start > LATEST_START,
        None => start > 0.0,
    };
    let is_sure = switch.is_some_and(|switch| switch.is_own && switch.time.is_clock() == first.is_clock());
    if first.is_clock() && lacks_clock_switch {
        Some(NO_SWITCH.into())
    } else if !is_sure && traces::starts_late(counted) {
        Some(format!(
            "this trace starts late, at t = {}, so t may not count from the switch (0 says that it does)",
            quantity(start, "s", 4)
        ))
    } else if end < 0.0 && is_shifted(switch) {
        Some("every row of this trace lies before its switch time".into())
    } else {
        None
    }
}
