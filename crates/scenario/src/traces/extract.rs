//! Characteristic times from traces.

use bcf_solver::fit::study::Circumstances;
use bcf_solver::fit::{Measurement, Observable, crossing};

use super::settling::{self, Point, mean};
use super::{Transition, time, transitions};
use crate::import::Reading;
use crate::number::{fixed, rounded};
use crate::table::{DataSet, Kind, Row, Table};
use crate::units::Units;
use crate::{Observed, Result, refuse};

/// A trace that may have this much of its change left has not surely passed the last level.
const UNSETTLED: f64 = 0.2;
/// A first point within this share of the length of its trace counts as one at the switch.
const EARLY: f64 = 0.002;
const LEVELS: [f64; 3] = [0.8, 0.5, 0.2];

/// (f, σ), and where that is from.
type Level = ((f64, f64), &'static str);

/// The steady state before a trace: from the rows that measure it, or else its first point, if that is early.
fn start(steady: Option<(f64, f64)>, trace: &[Point]) -> Result<Level> {
    let baseline = mean(trace.iter().filter(|point| point.time <= 0.0).map(|point| (point.f, point.sigma)));
    match (mean(steady.into_iter().chain(baseline)), steady) {
        (Some(level), Some(_)) => Ok((level, "the measured steady state")),
        (Some(level), None) => Ok((level, "its points up to t = 0")),
        _ if trace[0].time <= EARLY * trace[trace.len() - 1].time => {
            Ok(((trace[0].f, trace[0].sigma), "its first point"))
        }
        _ => refuse!(
            "it has no point at or before the switch, so where it started is unknown. Add the steady state at G_from"
        ),
    }
}

/// The same after it, or else its own end, if it has settled.
fn end(steady: Option<(f64, f64)>, trace: &[Point]) -> Result<Level> {
    const ADVICE: &str = "Measure for longer, add the steady state at G_to, or fit the trace itself";
    match steady.map(|level| (level, "the measured steady state")) {
        Some(level) => Ok(level),
        None => match settling::end(trace) {
            Some(end) if end.remaining < UNSETTLED => {
                Ok(((end.value, end.sigma), "the level that it has settled at"))
            }
            Some(end) => refuse!(
                "it has not settled: up to {} % of its change may be still to come. {ADVICE}",
                fixed(100.0 * end.remaining, 0)
            ),
            None => refuse!("it has too few points to tell whether it has settled. {ADVICE}"),
        },
    }
}

/// All the times of a trace share the error of an end, and a fit takes them as independent. With its variance
/// counted once for each, the fit cannot average it away.
fn shared((value, sigma): (f64, f64)) -> (f64, f64) {
    (value, sigma * (LEVELS.len() as f64).sqrt())
}

/// What the points of one trace have in common, besides their transition.
fn sample(row: &Row) -> impl PartialEq + use<> {
    (row.circumstances.wafer, row.circumstances.environment, row.circumstances.environment_before())
}

/// The times of one trace, and a note on them.
fn times_of(transition: Transition, points: &[Row], all: &[Row]) -> Result<(Vec<Measurement>, String)> {
    if points.iter().any(|row| row.circumstances.is_wider) {
        refuse!("it holds wider shares, which turn back where f passes ½. Fit the trace itself");
    }
    let how = points[0].circumstances;
    let Transition { width, from, to } = transition;
    let mut trace: Vec<Point> = points
        .iter()
        .map(|row| &row.measured)
        .filter_map(|row| Some(Point { time: time(row)?, f: row.value, sigma: row.sigma }))
        .collect();
    trace.sort_unstable_by(|a, b| a.time.total_cmp(&b.time));
    let steady = |growth, environment| {
        let is_alike =
            |own: Circumstances| !own.is_wider && own.wafer == how.wafer && own.environment == environment;
        let rows = all.iter().filter(|row| is_alike(row.circumstances)).map(|row| row.measured);
        let rows = rows.filter(|row| row.observable == Observable::Steady { growth } && row.width == width);
        mean(rows.map(|row| (row.value, row.sigma)))
    };
    let (start, start_source) = start(steady(from, how.environment_before()), &trace)?;
    trace.retain(|point| point.time >= 0.0);
    let (end, end_source) = end(steady(to, how.environment), &trace)?;
    let tail = settling::tail(&trace);
    let samples: Vec<_> = trace.iter().map(|point| (point.time, point.f, point.sigma)).collect();
    let (mut rows, mut note) = (Vec::new(), format!("it starts at {start_source} and ends at {end_source}"));
    for level in LEVELS {
        // Noise can take a last point across a level that the trace has not reached.
        let span = start.0 - end.0;
        let has_passed =
            tail.is_some_and(|Point { f, sigma, .. }| (f - end.0) / span + sigma / span.abs() < level);
        let found = crossing(&samples, shared(start), shared(end), level).filter(|_| has_passed);
        let numbers = found.map(|found| {
            [from, to, level, rounded(found.time, 4), rounded(found.sigma, 2)]
                .into_iter()
                .chain(width)
                .collect::<Vec<_>>()
        });
        match numbers.and_then(|numbers| Kind::Times.row(&numbers).ok()) {
            Some(row) => rows.push(row),
            None => note += &format!("; it does not pass the level {level} clearly"),
        }
    }
    Ok((rows, note))
}

/// t₈₀, t₅₀ and t₂₀ of each trace in `data`, with notes on how they were found, and on why any were not.
pub fn extract_times(data: &DataSet, units: &Units) -> Result<Reading> {
    let (traces, others): (Vec<Row>, Vec<Row>) =
        data.rows().filter(|row| !row.is_left_out).partition(|row| time(&row.measured).is_some());
    let (mut rows, mut notes) = (Vec::new(), Vec::new());
    for (transition, mut points) in transitions(&traces, |row| Transition::of(&row.measured)) {
        // The same change on another wafer, or under another condition, is another trace.
        while let Some(&first) = points.first() {
            let (own, rest): (Vec<Row>, Vec<Row>) =
                points.iter().partition(|row| sample(row) == sample(&first));
            let (found, note) =
                times_of(transition, &own, &others).unwrap_or_else(|error| (Vec::new(), error.0));
            notes.push(format!("{}{}: {note}.", transition.label(units), data.labels_text(&first)));
            rows.extend(found.into_iter().map(|row| (row, data.details(&first).clone())));
            points = rest;
        }
    }
    if rows.is_empty() {
        notes.truncate(3);
        refuse!(
            "no trace can be timed. {}",
            if notes.is_empty() { "There is none in use".into() } else { notes.join(" ") }
        );
    }
    notes.push("Fit the traces themselves where you can: they say more. The σ of each time counts the variance of the two ends three times, since the three times share it.".into());
    let mut sources =
        data.tables().iter().filter(|table| table.kind == Kind::Traces).map(|table| table.converted);
    let converted = sources.next().flatten().filter(|&first| sources.all(|other| other == Some(first)));
    let mut table = Table::new("Times from the traces", Kind::Times, Vec::new());
    table.converted = converted;
    rows.into_iter().try_for_each(|(row, details)| table.push(row, details))?;
    Ok(Reading { table, notes, rate_unit: None })
}

/// The warning for data that hold a trace and times of the same transition.
pub fn counted_twice(data: &DataSet, units: &Units) -> Option<String> {
    let rows = data.used();
    let of_kind = |kind| {
        rows.iter()
            .filter(move |row| Observed::from(row.observable).kind() == Some(kind))
            .filter_map(Transition::of)
    };
    let (timed, traced): (Vec<_>, _) = (of_kind(Kind::Times).collect(), of_kind(Kind::Traces));
    let mut last = None;
    let twice = traced.filter(|&each| last.replace(each) != Some(each)).find(|each| timed.contains(each))?;
    Some(format!(
        "The data hold both a trace and times for {}. If the times were read from that trace, one measurement counts \
         twice, and the errors are too small. Leave the times out.",
        twice.label(units)
    ))
}
