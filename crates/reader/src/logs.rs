//! The times of a log. Each wafer has its own record, and times of day are counted from the first row of that.

use std::collections::BTreeMap;

use bcf_scenario::import::{DateOrder, Outcome, Question};
use bcf_scenario::number::quantity;
use bcf_scenario::table::Kind;

use crate::header::Header;
use crate::numbers::Numbers;
use crate::switch::{self, Counted, Point, Switch};

/// The places of t and G among the numbers of a row.
pub(crate) const TIME: usize = 0;
const RATE: usize = 1;
/// The most changes in one record that the solver integrates through.
const MOST_CHANGES: usize = 2000;

/// The indices of the rows of each wafer, in use and set aside.
#[derive(Default)]
struct Record {
    rows: Vec<usize>,
    set_aside: Vec<usize>,
}

/// The rows of a file with their times as they were read.
pub(crate) struct Timed<'a> {
    pub rows: &'a mut [Numbers],
    pub points: &'a [Point],
}

/// What tells the record of a row from others.
fn wafer(row: &Numbers) -> (String, Option<u64>) {
    let width = row.values.get(Kind::Log.columns().len() - 1);
    (row.details.wafer.clone(), width.map(|width| width.to_bits()))
}

fn seconds(points: &[Point], set_aside: &[Point], order: Option<DateOrder>) -> Outcome<Counted> {
    let start = points[0].time;
    let switch = Some(Switch { time: start, is_own: true }).filter(|_| start.is_clock());
    if switch.is_none() && points.iter().all(|point| !point.time.is_clock()) {
        let plain = |point: &Point| if point.time.is_clock() { f64::NAN } else { point.time.seconds() };
        let (times, set_aside) = (points.iter().map(plain).collect(), set_aside.iter().map(plain).collect());
        return Ok(Counted { times, set_aside, notes: Vec::new() });
    }
    let started =
        |points: &[Point]| points.iter().map(|&point| Point { switch, ..point }).collect::<Vec<_>>();
    let mut counted = switch::count_all(&started(points), &started(set_aside), &[], order)?;
    counted.notes.push("t is counted from the first row of the log.".into());
    Ok(counted)
}

/// Refuses a time that is earlier than the one before it.
fn check_order(points: &[Point], times: &[f64]) -> Outcome<()> {
    let Some(step) = times.windows(2).position(|pair| pair[1] < pair[0]) else { return Ok(()) };
    let cause = format!(
        "t goes back by {} from line {}, but the rows of a log have to be in the order of time. Sort them, or label \
         separate records as different wafers. If each row is a film, head the column “Growth time”",
        quantity(times[step] - times[step + 1], "s", 3),
        points[step].line
    );
    Err(Question::Rest(points[step + 1].line).at(points[step + 1].line, cause))
}

/// Gives each row its time in seconds, and returns notes. A row that is set aside and has none gets one that is not a number.
pub(crate) fn count_times(
    header: &Header,
    used: Timed,
    aside: Timed,
    order: Option<DateOrder>,
) -> Outcome<Vec<String>> {
    let mut records: BTreeMap<_, Record> = BTreeMap::new();
    for (index, row) in used.rows.iter().enumerate() {
        records.entry(wafer(row)).or_default().rows.push(index);
    }
    for (index, row) in aside.rows.iter_mut().enumerate() {
        row.values[TIME] = f64::NAN;
        if let Some(record) = records.get_mut(&wafer(row)) {
            record.set_aside.push(index);
        }
    }
    let mut notes = vec![
        "The rows are a log: it starts in the steady state of its first G, and each G holds from the time of its row on."
            .to_owned(),
    ];
    for Record { rows, set_aside } in records.into_values() {
        let points: Vec<Point> = rows.iter().map(|&index| used.points[index]).collect();
        let others: Vec<Point> = set_aside.iter().map(|&index| aside.points[index]).collect();
        let mut counted = seconds(&points, &others, order)?;
        if !header.is_written_log() {
            check_order(&points, &counted.times)?;
        }
        let stage = |index: usize| (used.rows[index].values[RATE], used.rows[index].details.temperature);
        let changes = rows.windows(2).filter(|pair| stage(pair[0]) != stage(pair[1])).count();
        if changes > MOST_CHANGES {
            counted.notes.push(format!(
                "G or T changes {changes} times, and a fit takes {MOST_CHANGES} changes at most. Give the set values, and not the readings."
            ));
        }
        for (&index, time) in rows.iter().zip(counted.times) {
            used.rows[index].values[TIME] = time;
        }
        for (&index, time) in set_aside.iter().zip(counted.set_aside) {
            aside.rows[index].values[TIME] = time;
        }
        for note in counted.notes {
            if !notes.contains(&note) && notes.len() < switch::MOST_NOTES {
                notes.push(note);
            }
        }
    }
    Ok(notes)
}
