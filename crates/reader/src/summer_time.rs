//! Whether the clocks were changed between two local times. A file does not say where it was written, so the rules
//! of Europe and of North America are all tried, and the steps of the trace have to decide.

use bcf_scenario::import::DateOrder;
use chrono::{Datelike, NaiveDate, Weekday};

use crate::clock::{Clock, DAY, HOUR};

pub(crate) const DOUBT: &str = "summer time may start or end here, which would shift the times by an hour. \
    Write the times with their offsets from UTC, as in 02:30:00+01:00";

/// Two steps are alike if they differ by less than this share, and by less than these seconds.
const EVEN: f64 = 0.25;
const JITTER: f64 = 600.0;
/// A shorter step is not suspected of hiding a repeated hour.
const SHORT_STEP: f64 = 900.0;
/// The most days between two rows that are searched for a change.
const LONGEST_GAP: i32 = 400;

/// What the clocks did in one step.
pub(crate) enum Change {
    None,
    Possible,
    /// They were changed, and the step is longer by these seconds than it seems.
    Certain(f64),
}

/// A night in which the clocks are changed somewhere.
#[derive(Clone, Copy)]
struct Night {
    /// The seconds by which a step across the change is longer than it seems.
    shift: f64,
    /// The hours of the day of which one is skipped or repeated.
    hours: &'static [f64],
}

fn night(day: i32) -> Option<Night> {
    let date = NaiveDate::from_num_days_from_ce_opt(day).filter(|date| date.weekday() == Weekday::Sun)?;
    match (date.month(), date.day()) {
        (3, 25..) => Some(Night { shift: -HOUR, hours: &[1.0, 2.0, 3.0] }),
        (10, 25..) => Some(Night { shift: HOUR, hours: &[1.0, 2.0, 3.0] }),
        (3, 8..=14) => Some(Night { shift: -HOUR, hours: &[2.0] }),
        (11, ..=7) => Some(Night { shift: HOUR, hours: &[1.0] }),
        _ => None,
    }
}

/// The shift of a change that could lie in the `step` that ends at `after`.
fn possible_shift(after: Clock, step: f64, order: DateOrder) -> Option<f64> {
    let last_day = after.date.filter(|date| date.has_year())?.day(order);
    let days = (((step - after.seconds) / DAY).ceil() as i32).clamp(0, LONGEST_GAP);
    for back in 0..=days {
        let Some(Night { shift, hours }) = night(last_day - back) else { continue };
        // In seconds since the midnight of that night.
        let end = after.seconds + DAY * f64::from(back);
        let start = end - step;
        let fits = |hour: &f64| match shift < 0.0 {
            true => start < hour * HOUR && end >= (hour + 1.0) * HOUR,
            false => start < (hour + 1.0) * HOUR && end >= hour * HOUR,
        };
        if hours.iter().any(fits) {
            return Some(shift);
        }
    }
    None
}

/// Whether the clocks may have been changed in the `delay` from a switch to the first row.
pub(crate) fn lies_between(switch: Clock, first: Clock, delay: f64, order: DateOrder) -> bool {
    // A first row that seems to precede the switch in the same hour may lie in the repeat of that hour.
    let may_be_repeat =
        (-HOUR..0.0).contains(&delay) && (switch.seconds / HOUR).floor() == (first.seconds / HOUR).floor();
    switch.offset.is_none()
        && (delay > HOUR || may_be_repeat)
        && possible_shift(first, delay, order).is_some()
}

/// Judges the `step` from `before` to `after` by the steps on either side. `is_sorted` says that no other step of
/// the trace goes back.
pub(crate) fn judge(
    before: Clock,
    after: Clock,
    step: f64,
    neighbours: [Option<f64>; 2],
    is_sorted: bool,
    order: DateOrder,
) -> Change {
    let neighbours = || neighbours.into_iter().flatten();
    let is_like = |step: f64, other: f64| (step - other).abs() < (EVEN * other).min(JITTER);
    let is_even = |step: f64| neighbours().count() > 0 && neighbours().all(|other| is_like(step, other));
    if step > 0.0 && neighbours().any(|other| is_like(step, other)) {
        return Change::None;
    }
    let Some(shift) = possible_shift(after, step, order) else {
        // On any other night, or with no date, a trace that runs through an hour twice is in doubt.
        let is_repeated_hour = (before.seconds / HOUR).floor() == (after.seconds / HOUR).floor()
            && (HOUR..4.0 * HOUR).contains(&after.seconds);
        let fits = neighbours().any(|other| step + HOUR <= 2.0 * other);
        return if step < 0.0 && is_repeated_hour && is_sorted && fits {
            Change::Possible
        } else {
            Change::None
        };
    };
    // Where the steps grow, as they do on a logarithmic scale, this one lies between its neighbours.
    let is_between =
        neighbours().any(|other| other <= step + shift) && neighbours().any(|other| other >= step + shift);
    // An ordinary step is lengthened only if the steps on both sides call for it.
    let is_supported = step <= 0.0 || shift < 0.0 || neighbours().count() == 2;
    if is_sorted && is_supported && (is_even(step + shift) || (step < 0.0 && is_between)) {
        Change::Certain(shift)
    } else if !(0.0..=SHORT_STEP).contains(&step) || (step == 0.0 && is_sorted) {
        Change::Possible
    } else {
        Change::None
    }
}
