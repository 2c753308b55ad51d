//! The times of day of one trace, as seconds since its switch.
//!
//! A clock may jump although time does not: from 12:50 to 01:00 if it has twelve hours, and by an hour where summer
//! time starts or ends. Such a jump is undone if the steps around it leave one reading, and is refused otherwise.

use bcf_scenario::import::{DateOrder, Outcome, Question, Refusal};

use crate::clock::{Clock, DAY, HOUR, SETBACK};
use crate::dates::Detail;
use crate::summer_time::{self, Change};

const HALF_DAY: f64 = 12.0 * HOUR;
/// A step fits a trace if it is at most this many times the longest other one.
const MOST_GROWTH: f64 = 3.0;
/// Days. Dates without a whole year that lie further apart have been misread.
const LONGEST_WITHOUT_YEAR: i32 = 180;
/// A switch time whose zone is in doubt has to lie this close to the first row.
const CLOSE_TO_START: f64 = 0.5 * HOUR;

/// The time of a row.
#[derive(Clone, Copy)]
pub(crate) struct Stamp {
    pub line: usize,
    pub clock: Clock,
    /// Whether its date is from another column or row, where it may not have been kept up.
    pub has_separate_date: bool,
}

/// The rows of a trace from the earliest on, as far as they have an order.
struct Timeline<'a> {
    stamps: Vec<Stamp>,
    /// The seconds from each row to the next.
    steps: Vec<f64>,
    order: DateOrder,
    notes: &'a mut Vec<String>,
}

/// An hour by which the clocks were changed, and the step in which they were.
struct Correction {
    step: usize,
    /// The seconds that were added to that step.
    shift: f64,
}

fn refusal(line: usize, cause: &str) -> Refusal {
    Question::Rest(line).at(line, format!("t: {cause}"))
}

fn ask_for_switch(line: usize, cause: &str) -> Refusal {
    Question::values(&["t0"]).at(line, cause)
}

/// The difference of least size that a 12-hour clock cannot tell from `seconds`.
fn within_half_day(seconds: f64) -> f64 {
    (seconds + SETBACK).rem_euclid(HALF_DAY) - SETBACK
}

/// The seconds from `switch` to each of `stamps`. What had to be worked out is added to `notes`.
pub(crate) fn count(
    stamps: &[Stamp],
    switch: Clock,
    order: DateOrder,
    notes: &mut Vec<String>,
) -> Outcome<Vec<f64>> {
    let stamps = &with_dates_carried(stamps)?;
    check_alike(stamps, switch, order)?;
    let steps =
        |stamps: &[Stamp]| stamps.windows(2).map(|pair| pair[1].clock.since(pair[0].clock, order)).collect();
    let mut timeline = Timeline { stamps: stamps.to_vec(), steps: steps(stamps), order, notes };
    let falls = timeline.steps.iter().filter(|&&step| step < 0.0).count();
    let is_falling = falls > timeline.steps.iter().filter(|&&step| step > 0.0).count();
    if is_falling {
        timeline.stamps.reverse();
        timeline.steps = steps(&timeline.stamps);
    }
    timeline.unfold_twelve_hours()?;
    timeline.pass_midnight()?;
    let correction = timeline.undo_summer_time()?;
    let mut times = vec![0.0];
    for step in &timeline.steps {
        times.push(times[times.len() - 1] + step);
    }
    let origin = timeline.place_switch(switch, &times, correction)?;
    if is_falling {
        times.reverse();
    }
    // Sums of steps leave noise, which must not move a row at the switch to before it.
    Ok(times.into_iter().map(|time| ((time - origin) * 1e6).round() / 1e6).collect())
}

/// Gives each row with no date that of the row above, since a log may write it once a day.
fn with_dates_carried(stamps: &[Stamp]) -> Outcome<Vec<Stamp>> {
    let mut stamps = stamps.to_vec();
    for index in 1..stamps.len() {
        match (stamps[index - 1].clock.date, stamps[index].clock.date) {
            (Some(date), None) => {
                (stamps[index].clock.date, stamps[index].has_separate_date) = (Some(date), true)
            }
            (None, Some(_)) => {
                return Err(refusal(stamps[index].line, "it has a date, but the rows above it have none"));
            }
            _ => {}
        }
    }
    Ok(stamps)
}

/// Refuses times that cannot be compared with each other.
fn check_alike(stamps: &[Stamp], switch: Clock, order: DateOrder) -> Outcome<()> {
    let first = stamps[0];
    if let Some(other) =
        stamps.iter().find(|other| other.clock.offset.is_some() != first.clock.offset.is_some())
    {
        return Err(refusal(other.line, "this trace has times both with and without a zone"));
    }
    let all = stamps.iter().map(|stamp| (stamp.line, stamp.clock.date)).chain([(first.line, switch.date)]);
    let mut dates = all.filter_map(|(line, date)| Some((line, date?)));
    let Some((_, start)) = dates.next() else { return Ok(()) };
    for (line, date) in dates {
        let is_alike = date.detail == start.detail || (date.has_year() && start.has_year());
        let is_whole = date.detail == Detail::Full && start.detail == Detail::Full;
        let is_far = date.since(start, order).abs() > LONGEST_WITHOUT_YEAR;
        if !is_alike || (is_far && !is_whole) || date.spans_leap_day(start, order) {
            return Err(refusal(
                line,
                "the days since the first row depend on the year. Write each date as in 2025-03-24",
            ));
        }
    }
    Ok(())
}

impl Timeline<'_> {
    /// The later of the two lines of a step.
    fn line(&self, step: usize) -> usize {
        self.stamps[step].line.max(self.stamps[step + 1].line)
    }

    fn ends(&self, step: usize) -> (Clock, Clock) {
        (self.stamps[step].clock, self.stamps[step + 1].clock)
    }

    /// The longest step but for `jumps`, which are sorted, if no other step goes back.
    fn longest_besides(&self, jumps: &[usize]) -> Option<f64> {
        let mut longest: f64 = 0.0;
        for (index, &step) in self.steps.iter().enumerate() {
            if jumps.binary_search(&index).is_err() {
                if step < 0.0 {
                    return None;
                }
                longest = longest.max(step);
            }
        }
        Some(longest)
    }

    fn may_have_twelve_hours(&self) -> bool {
        self.stamps.iter().all(|stamp| stamp.clock.may_lack_half && stamp.clock.offset.is_none())
    }

    /// Mends the steps such as 12:50 to 01:00 of a clock without AM and PM.
    fn unfold_twelve_hours(&mut self) -> Outcome<()> {
        if !self.may_have_twelve_hours() {
            return Ok(());
        }
        let (mut jumps, mut is_folded) = (Vec::new(), false);
        for step in 0..self.steps.len() {
            let (before, after) = self.ends(step);
            let is_same_day = before.date == after.date || before.date.is_none() || after.date.is_none();
            let falls_back = after.seconds < before.seconds - SETBACK;
            // At midnight such a clock goes from 11:50 on one day to 12:00 on the next.
            let passes_twelve = before.seconds < HALF_DAY && (falls_back || after.seconds >= HALF_DAY);
            if is_same_day && falls_back {
                is_folded = true;
                jumps.push(step);
            } else if !is_same_day && passes_twelve && (HALF_DAY..DAY + SETBACK).contains(&self.steps[step]) {
                jumps.push(step);
            }
        }
        let longest = self.longest_besides(&jumps);
        for &step in &jumps {
            let (short, line) = (within_half_day(self.steps[step]), self.line(step));
            let fits = short > 0.0 && longest.is_some_and(|longest| short <= MOST_GROWTH * longest);
            if fits && is_folded {
                self.steps[step] = short;
            } else if fits || (is_folded && (longest.is_some() || self.may_be_unsorted_half_day())) {
                let cause = "the clock jumps here, and may be one of 12 hours. Add AM and PM, or write 24-hour times with dates";
                return Err(refusal(line, cause));
            }
        }
        if let (Some(&step), Some(_), true) = (jumps.first(), longest, is_folded) {
            let line = self.line(step);
            self.notes.push(format!(
                "The times are read as those of a 12-hour clock, which starts again on line {line}."
            ));
        }
        Ok(())
    }

    /// Whether rows in no order could lie on both sides of 1 o'clock, or have no dates that would sort them.
    fn may_be_unsorted_half_day(&self) -> bool {
        self.stamps.iter().any(|stamp| stamp.clock.date.is_none() || stamp.clock.seconds >= HALF_DAY)
    }

    /// Moves on to the next day where the times do, although the column of dates does not.
    fn pass_midnight(&mut self) -> Outcome<()> {
        let falls_back = |&step: &usize| {
            let (before, after) = self.ends(step);
            self.stamps[step + 1].has_separate_date
                && before.date == after.date
                && self.steps[step] < -HALF_DAY
        };
        let jumps: Vec<usize> = (0..self.steps.len()).filter(falls_back).collect();
        let Some(longest) = self.longest_besides(&jumps) else { return Ok(()) };
        for &step in &jumps {
            let (line, date) = (self.line(step), self.stamps[step].clock.date);
            let is_last_date = self.stamps[self.stamps.len() - 1].clock.date == date;
            if !is_last_date || self.steps[step] + DAY > MOST_GROWTH * longest {
                return Err(refusal(
                    line,
                    "the time falls back here, but the date stays the same. Give this row its date",
                ));
            }
            self.steps[step] += DAY;
        }
        if let Some(&step) = jumps.first() {
            let line = self.line(step);
            self.notes
                .push(format!("The times pass midnight on line {line}, although the date stays the same."));
        }
        Ok(())
    }

    /// Mends the step in which local time is put forward or back.
    fn undo_summer_time(&mut self) -> Outcome<Option<Correction>> {
        if self.stamps[0].clock.offset.is_some() {
            return Ok(None);
        }
        let backward_steps = self.steps.iter().filter(|&&step| step < 0.0).count();
        let (mut correction, mut doubt) = (None, None);
        for step in 0..self.steps.len() {
            let (before, after) = self.ends(step);
            let neighbours = [step.wrapping_sub(1), step + 1].map(|index| self.steps.get(index).copied());
            let is_sorted = backward_steps == usize::from(self.steps[step] < 0.0);
            match summer_time::judge(before, after, self.steps[step], neighbours, is_sorted, self.order) {
                Change::None => {}
                Change::Certain(shift) if correction.is_none() => {
                    correction = Some(Correction { step, shift })
                }
                Change::Possible if self.steps[step] > 0.0 => doubt = doubt.or(Some(step)),
                _ => return Err(refusal(self.line(step), summer_time::DOUBT)),
            }
        }
        match (&correction, doubt) {
            (Some(Correction { step, shift }), _) => {
                self.steps[*step] += shift;
                let (event, line) = (if *shift > 0.0 { "ends" } else { "starts" }, self.line(*step));
                self.notes.push(format!(
                    "Summer time {event} on line {line}, so the clock's jump of an hour is not counted."
                ));
            }
            (None, Some(step)) => return Err(refusal(self.line(step), summer_time::DOUBT)),
            (None, None) => {}
        }
        Ok(correction)
    }

    /// The time of the switch, on the scale on which the rows have these `times`.
    fn place_switch(&mut self, switch: Clock, times: &[f64], correction: Option<Correction>) -> Outcome<f64> {
        let earliest = (0..times.len()).min_by(|&a, &b| times[a].total_cmp(&times[b])).unwrap_or(0);
        let (Stamp { line, clock: start, .. }, end) =
            (self.stamps[earliest], times.iter().copied().fold(0.0, f64::max));
        let span = end - times[earliest];
        // The seconds from the switch to the earliest row.
        let mut delay = start.since(switch, self.order);
        if delay.abs() > SETBACK
            && switch.offset.is_none()
            && (self.may_have_twelve_hours() || switch.may_lack_half)
        {
            let short = within_half_day(delay);
            let is_same_day = switch.date.is_none() || switch.date == start.date;
            let is_near = short.abs() <= HOUR || (-span..0.0).contains(&short);
            let falls_back = start.seconds < switch.seconds;
            let are_both_bare = self.may_have_twelve_hours() && switch.may_lack_half;
            if is_same_day && are_both_bare && is_near && (falls_back || start.seconds >= 11.0 * HOUR) {
                self.notes.push("The switch time is read as that of a 12-hour clock.".into());
                delay = short;
            } else if is_same_day && (short.abs() <= HOUR || (are_both_bare && falls_back)) {
                return Err(ask_for_switch(
                    line,
                    "t or t0 may be from a 12-hour clock. Add AM and PM to both",
                ));
            }
        }
        if switch.date.is_none() && start.date.is_some() {
            self.check_day_of_switch(line, delay, span, times[earliest], times)?;
        }
        if switch.offset.is_some() != start.offset.is_some() {
            let may_differ = start.offset.is_none_or(|offset| offset == 0);
            let is_one_zone = self.stamps.iter().all(|stamp| stamp.clock.offset == start.offset);
            if (may_differ || !is_one_zone) && delay.abs() >= CLOSE_TO_START {
                return Err(ask_for_switch(
                    line,
                    "only one of t and t0 names its zone, so they may be in different ones",
                ));
            }
        }
        let origin = times[earliest] - delay;
        if start.offset.is_none()
            && (delay > 0.0 || correction.is_none())
            && summer_time::lies_between(switch, start, delay, self.order)
        {
            return Err(refusal(line, summer_time::DOUBT));
        }
        let Some(Correction { step, shift }) = correction.filter(|_| delay < 0.0) else { return Ok(origin) };
        // The switch is on the clock as it was before the change, as it was after it, or could be on either.
        match (origin < times[step + 1], origin + shift > times[step]) {
            (true, false) => Ok(origin),
            (false, true) => Ok(origin + shift),
            _ => Err(ask_for_switch(
                self.line(step),
                "t0 lies in the hour in which the clocks were changed. Write the times with their offsets, as in 02:30+01:00",
            )),
        }
    }

    /// Refuses a switch time with no date that could be on another day of a dated trace.
    fn check_day_of_switch(
        &self,
        line: usize,
        delay: f64,
        span: f64,
        start: f64,
        times: &[f64],
    ) -> Outcome<()> {
        let cause = "t0 has no date, and the rows leave open on which day it is. Give it one";
        if delay > SETBACK && DAY - delay <= span {
            return Err(ask_for_switch(line, cause));
        }
        // A run of rows that starts at the same time on a later day may be another trace.
        for (step, pair) in self.steps.windows(2).enumerate() {
            let since_switch = (times[step + 1] - start + delay + SETBACK).rem_euclid(DAY) - SETBACK;
            if pair[0] > SETBACK && pair[0] > 10.0 * pair[1] && (since_switch - delay).abs() < pair[1] {
                return Err(ask_for_switch(self.line(step), cause));
            }
        }
        Ok(())
    }
}
