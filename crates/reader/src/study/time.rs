//! What a time beside G and f is: that of a log, the time for which each film was grown, or only a record of when.

use std::collections::BTreeMap;

use bcf_scenario::import::{DateOrder, Outcome, Question, TIME_COLUMN};
use bcf_scenario::table::Kind;

use super::survey::leading_number;
use super::{Doubts, labels};
use crate::body::{Block, Body};
use crate::clock::{HOUR, Time};
use crate::column::Column;
use crate::headings::Found;
use crate::names::{self, CLOCK};
use crate::records::is_blank;
use crate::study_names::LOG_TIME;
use crate::{series_width, shares};

/// A table of this many rows in the order of time is longer than a series of growths.
const MANY_ROWS: usize = 20;
/// Rows that are further apart than this, by the clock, are separate growths.
const LONGEST_STEP: f64 = 6.0 * HOUR;

/// How each row differs from the last one of the same wafer.
#[derive(Default)]
struct Evidence {
    rows: usize,
    steps: usize,
    forward: usize,
    backward: usize,
    /// The steps forward of more than [`LONGEST_STEP`].
    long: usize,
    /// The steps in which G stays the same.
    same_rate: usize,
    /// The rows that have G and no f.
    unmeasured: usize,
    starts_at_zero: bool,
    is_clock: bool,
    /// Whether a column such as "Sample" counts the rows, which may then be different wafers.
    has_counter: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Log,
    LikelyLog,
    LikelySteady,
    Steady,
}

/// The heading of the column that may be the time of a log.
fn candidate(block: &Block) -> Option<Found> {
    let header = &block.header;
    let mut spare = header.spare();
    let is_stamp = |&index: &usize| names::word(header.heading(index)) == "date" && !header.is_by_hand;
    for index in
        header.unused().filter(is_stamp).filter(|&index| block.filled(index).any(|cell| cell.contains(':')))
    {
        spare.push(Found { index, name: CLOCK, unit: String::new(), text: String::new() });
    }
    spare.retain(|found| {
        let first = block.filled(found.index).next().unwrap_or_default();
        let is_temperature = found.is_bare_capital()
            && leading_number(first) != Some(0.0)
            && block.column_under(found, "t").is_none_or(|column| column.unit.is_none());
        !is_temperature && (first.contains(':') || leading_number(first).is_some())
    });
    [LOG_TIME, "t", CLOCK, "grown"]
        .iter()
        .find_map(|&name| spare.iter().find(|found| found.name == name).cloned())
}

impl Evidence {
    fn add(&mut self, block: &Block, time: usize) {
        let mut header = block.header.clone();
        header.kind = Kind::Log;
        header.columns.push(Column::new("t", time, Kind::Log));
        header.find_dates(&block.rows[0].record);
        let index_of = |name| header.column(name).map(|column| column.index);
        let wafer = labels::wafer(block, true);
        self.has_counter |= wafer != labels::wafer(block, false);
        let width = index_of("w").filter(|&index| {
            !series_width::fluctuates(&block.cells(index).filter_map(leading_number).collect::<Vec<_>>())
        });
        // An empty cell may repeat the one above it.
        let repeated = [wafer, width, index_of("miscut"), index_of("G"), header.dates.of_time];
        let mut above = [""; 5];
        let mut last: BTreeMap<[&str; 3], (Time, &str)> = BTreeMap::new();
        for row in block.rows.iter().map(|row| &row.record) {
            for (text, index) in above.iter_mut().zip(repeated) {
                *text = index.map(|index| row.cell(index)).filter(|cell| !cell.is_empty()).unwrap_or(text);
            }
            let ([wafer, width, miscut, rate, date], cell) = (above, row.cell(time));
            let moment = match cell.contains(':') {
                true => Time::parse(&format!("{date} {cell}"), "hh:mm").or(Time::parse(cell, "hh:mm")).ok(),
                false => leading_number(cell).map(Time::Seconds),
            };
            let Some(moment) = moment else { continue };
            self.starts_at_zero |= self.rows == 0 && moment.seconds() == 0.0;
            self.is_clock |= moment.is_clock();
            self.rows += 1;
            self.unmeasured +=
                usize::from(shares::measured_columns(&header).all(|f| is_blank(row.cell(f.index))));
            if let Some((earlier, earlier_rate)) = last.insert([wafer, width, miscut], (moment, rate)) {
                let steps =
                    [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| moment.since(earlier, order));
                let step = if steps[0].abs() <= steps[1].abs() { steps[0] } else { steps[1] };
                self.steps += 1;
                self.forward += usize::from(step > 0.0);
                self.backward += usize::from(step < 0.0);
                self.long += usize::from(moment.is_clock() && step.abs() > LONGEST_STEP);
                self.same_rate += usize::from(rate == earlier_rate);
            }
        }
    }

    fn verdict(&self) -> Verdict {
        let Self { rows, steps, forward, backward, same_rate, .. } = *self;
        let is_in_order = backward == 0 && 2 * forward >= steps;
        // A record with a slip in its times, or with its newest row first, is a log to be refused.
        let is_nearly_in_order = 3 * forward.max(backward) >= 2 * steps;
        let (is_long, is_held) = (steps >= MANY_ROWS, steps >= 4 && 3 * same_rate >= 2 * steps);
        if steps == 0 || 2 * self.long > steps || !(is_in_order || is_nearly_in_order) {
            return if self.is_clock { Verdict::Steady } else { Verdict::LikelySteady };
        }
        if self.unmeasured > 0 && (is_in_order || self.starts_at_zero) {
            return Verdict::Log;
        }
        let is_like_log = match is_in_order {
            true => is_long || is_held || (self.starts_at_zero && same_rate > 0),
            false => {
                (is_held && same_rate < steps)
                    || (self.starts_at_zero && same_rate > 0)
                    || (is_long && 10 * forward.min(backward) <= steps)
            }
        };
        let may_be_wafers = (self.has_counter || 2 * steps < rows) && !is_long && !self.starts_at_zero;
        match is_like_log && !may_be_wafers {
            true if same_rate < steps && (is_long || self.starts_at_zero) => Verdict::Log,
            true => Verdict::LikelyLog,
            false if self.is_clock && !is_in_order => Verdict::Steady,
            false => Verdict::LikelySteady,
        }
    }
}

/// What the column under this heading is: `log`, `grown` or `unused`.
fn meaning<'a>(block: &Block, found: &Found, evidence: &Evidence, doubts: &mut Doubts<'a>) -> &'a str {
    let is_grown = found.name == "grown";
    let verdict = match evidence.verdict() {
        _ if found.name == LOG_TIME => Verdict::Log,
        // An in-situ record may call its clock the growth time.
        Verdict::Log if is_grown && evidence.backward == 0 && !block.header.is_by_hand => {
            if evidence.steps >= MANY_ROWS || evidence.unmeasured > 0 {
                Verdict::LikelyLog
            } else {
                Verdict::Steady
            }
        }
        _ if is_grown => Verdict::Steady,
        Verdict::Steady | Verdict::LikelySteady if block.header.is_by_hand => Verdict::LikelySteady,
        // The refusal of its order comes with the question.
        Verdict::Log if evidence.backward > 0 => Verdict::LikelyLog,
        verdict => verdict,
    };
    let assumed = match verdict {
        Verdict::Log | Verdict::LikelyLog => "log",
        _ if is_grown => "grown",
        _ => "unused",
    };
    if matches!(verdict, Verdict::Log | Verdict::Steady) {
        return doubts.options.answer(TIME_COLUMN).unwrap_or(assumed);
    }
    let title = block.header.title(found.index);
    let answers = [
        ("log", "The clock of one continuous log"),
        ("grown", "How long each film was grown"),
        ("unused", "Neither: the rows are steady states"),
    ];
    let answer = doubts.ask(TIME_COLUMN, format!("What is {title}?"), &answers);
    if answer.is_none() {
        doubts.assume(match assumed {
            "log" => format!(
                "{title} is taken as the clock of one continuous log. If each row is a separate growth, give readTable \
                 the option timeColumn: \"grown\" or \"unused\"."
            ),
            _ => format!(
                "{title} is not used, and the rows are taken as steady states. Head it “Growth time” if it is that, or \
                 “Time in log” if the rows are one continuous record."
            ),
        });
    }
    doubts.pending.push((found.index, "t"));
    answer.unwrap_or(assumed)
}

/// Makes a table of steady states a log, or its time a growth time, if that is what they are.
pub(crate) fn choose(body: &mut Body, doubts: &mut Doubts) -> Outcome<()> {
    let first = &body.blocks[0].header;
    if first.kind != Kind::Steady
        || (first.column("G").is_none() && doubts.options.answer(TIME_COLUMN).is_none())
    {
        return Ok(());
    }
    let Some(times) = body.blocks.iter().map(candidate).collect::<Option<Vec<_>>>() else { return Ok(()) };
    let mut evidence = Evidence::default();
    for (block, time) in body.blocks.iter().zip(&times) {
        evidence.add(block, time.index);
    }
    let meaning = meaning(&body.blocks[0], &times[0], &evidence, doubts);
    for (block, time) in body.blocks.iter_mut().zip(times) {
        if meaning == "log" {
            block.header.kind = Kind::Log;
            let mut column = Column::new("t", time.index, Kind::Log);
            column.set_unit(&time.unit).map_err(|error| Question::Columns.at(block.header.line, error))?;
            let column = block.column_under(&time, "t").unwrap_or(column);
            block.header.columns.insert(0, column);
            block.header.find_dates(&block.rows[0].record);
        } else if let Some(found) = block.header.found.iter_mut().find(|found| found.index == time.index) {
            found.name = if meaning == "grown" { "grown" } else { CLOCK };
        }
    }
    Ok(())
}
