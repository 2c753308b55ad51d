//! Counts the times of a trace from the moment at which G was switched.

use bcf_scenario::checks::span;
use bcf_scenario::import::{Outcome, Question};
use bcf_scenario::number::{quantity, rounded};
use bcf_scenario::traces::{self, Transition};

use crate::clock::Time;

/// Seconds. A trace in times of day whose switch is a plain number has to start within this time of it.
const LATEST_START: f64 = 600.0;
/// The digits that are kept of a difference of times. The rest is the noise of the subtraction.
const DIGITS: usize = 9;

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
    /// From the file.
    pub switch: Option<Switch>,
}

/// The seconds from the switch to each point. `given` has the user's switch time for all traces, or for each.
pub(crate) fn times_since(points: &[Point], given: &[Time]) -> Outcome<Vec<f64>> {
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
        let counted = count(&trace, switch)?;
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
pub(crate) fn times_set_aside(
    set_aside: &[Point],
    points: &[Point],
    times: &[f64],
    given: &[Time],
) -> Vec<f64> {
    if set_aside.is_empty() {
        return Vec::new();
    }
    // They are counted along with the others, unless that changes the others.
    let mut all = [points, set_aside].concat();
    all.sort_by_key(|point| point.line);
    if let Ok(together) = times_since(&all, given) {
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
            Some(index) => rounded(times[index] + point.time.since(points[index].time), DIGITS),
            None => times_since(&[*point], given).map_or(f64::NAN, |times| times[0]),
        }
    };
    set_aside.iter().map(by_itself).collect()
}

/// Whether the times change by being counted from this switch.
fn is_shifted(switch: Option<Switch>) -> bool {
    switch.is_some_and(|switch| switch.time.seconds() != 0.0)
}

/// The seconds since the switch at each point of one trace. Times of day are counted from row to row, so that
/// a trace can pass midnight.
fn count(trace: &[&Point], switch: Option<Switch>) -> Outcome<Vec<f64>> {
    let (mut last, mut elapsed) = (switch.map_or(Time::Seconds(0.0), |switch| switch.time), 0.0);
    let mut times = Vec::new();
    for &&Point { time, line, .. } in trace {
        if time.is_clock() != trace[0].time.is_clock() {
            return Err(
                Question::Skip(line).at(line, "t: this trace has both times of day and plain numbers")
            );
        }
        let seconds = elapsed + time.since(last);
        if time.is_clock() && last.is_clock() {
            (last, elapsed) = (time, seconds);
        }
        times.push(if is_shifted(switch) { rounded(seconds, DIGITS) } else { seconds });
    }
    Ok(times)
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
        Some("t is a time of day, and nothing says when G was switched".into())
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
