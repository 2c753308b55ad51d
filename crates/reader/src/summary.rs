//! Rows that summarise the others, such as a mean. They are told by their label and, where that could be the name
//! of a wafer, by their place and their numbers.

use std::collections::BTreeMap;

use bcf_scenario::number;
use bcf_scenario::table::Field;

use crate::body::{Block, SetAsideRow};
use crate::header::Header;
use crate::headings;
use crate::records::{Record, starts_as_number};
use crate::summary_labels::{self, Certainty, Label, Statistic};

pub(crate) const REASON: &str = "a summary of other rows";

/// The relative differences that rounding may explain.
const CENTRE_TOLERANCE: f64 = 0.005;
const SPREAD_TOLERANCE: f64 = 0.04;

/// A label, and the index of its cell.
#[derive(Clone, Copy)]
struct Placed {
    index: usize,
    label: Label,
}

/// The running statistics of one column.
#[derive(Clone, Copy, Default)]
struct Tally {
    count: f64,
    sum: f64,
    squares: f64,
    least: f64,
    greatest: f64,
}

impl Tally {
    fn add(&mut self, value: f64) {
        if self.count == 0.0 {
            (self.least, self.greatest) = (value, value);
        }
        self.count += 1.0;
        self.sum += value;
        self.squares += value * value;
        self.least = self.least.min(value);
        self.greatest = self.greatest.max(value);
    }

    fn has(&self, statistic: Statistic, value: f64) -> bool {
        let is_near = |expected: f64, tolerance: f64| (value - expected).abs() <= tolerance * expected.abs();
        let count = self.count;
        match statistic {
            Statistic::Centre => is_near(self.sum / count, CENTRE_TOLERANCE),
            Statistic::Sum => is_near(self.sum, CENTRE_TOLERANCE),
            Statistic::Least => is_near(self.least, 1e-9),
            Statistic::Greatest => is_near(self.greatest, 1e-9),
            Statistic::Count => value == count,
            Statistic::Spread => {
                let scatter = (self.squares - self.sum * self.sum / count).max(0.0);
                let variance = scatter / (count - 1.0);
                let spreads =
                    [variance.sqrt(), (scatter / count).sqrt(), (variance / count).sqrt(), variance];
                spreads.into_iter().any(|spread| is_near(spread, SPREAD_TOLERANCE))
            }
        }
    }
}

/// Some rows that a summary may be of.
#[derive(Clone)]
struct Group {
    /// A tally for each column that the table cannot do without, by its index.
    columns: Vec<(usize, Tally)>,
}

fn value(record: &Record, index: usize) -> Option<f64> {
    let cell = record.cell(index).trim_end_matches(|c: char| c.is_alphabetic() || "%/ ".contains(c));
    number::parse_with(cell, if cell.contains('.') { '.' } else { ',' }).ok()
}

impl Group {
    fn new(header: &Header) -> Self {
        let needed = headings::required(header.kind).iter().filter_map(|name| header.column(name));
        Self { columns: needed.map(|column| (column.index, Tally::default())).collect() }
    }

    fn add(&mut self, record: &Record) {
        for (index, tally) in &mut self.columns {
            if let Some(value) = value(record, *index) {
                tally.add(value);
            }
        }
    }

    /// Whether `record` holds this statistic of each column that varies.
    fn is_summarised_by(&self, record: &Record, statistic: Statistic) -> bool {
        let mut is_shown = false;
        for (index, tally) in self.columns.iter().filter(|column| column.1.least < column.1.greatest) {
            match value(record, *index) {
                Some(value) if tally.has(statistic, value) => is_shown = true,
                Some(_) => return false,
                None => {}
            }
        }
        is_shown
    }
}

/// Whether a cell is the "min" of a column of units.
fn is_minutes(header: &Header, record: &Record, index: usize) -> bool {
    let follows_time = header.column("t").is_some_and(|time| time.index + 1 == index);
    header.heading(index).to_lowercase().contains("unit") || (follows_time && record.cell(index) == "min")
}

/// Every label in each row.
fn all_labels(block: &Block) -> Vec<Vec<Placed>> {
    // The name of a sample comes back in row after row.
    let mut known: BTreeMap<&str, Option<Label>> = BTreeMap::new();
    let flag = block.header.column("left out").map(|column| column.index);
    // Where this program has written the labels, any of them is that of a wafer or a condition.
    let is_written = |index: usize| {
        Field::named(block.header.heading(index)).is_some()
            && block.header.column("sigma").is_some_and(|sigma| sigma.index < index)
    };
    let mut all = Vec::new();
    for row in &block.rows {
        let mut labels = Vec::new();
        for (index, cell) in row.record.cells.iter().enumerate() {
            if !starts_as_number(cell)
                && summary_labels::may_be_one(cell)
                && flag != Some(index)
                && !is_written(index)
                && let Some(label) = *known.entry(cell).or_insert_with(|| summary_labels::read(cell))
                && !is_minutes(&block.header, &row.record, index)
            {
                labels.push(Placed { index, label });
            }
        }
        // A label on the line above counts only if the numbers bear it out.
        if let Some(&label) = block.captions.get(&(row.record.line - 1)) {
            let label = Label { certainty: Certainty::Possible, ..label };
            labels.push(Placed { index: row.record.cells.len().max(block.header.width), label });
        }
        all.push(labels);
    }
    all
}

/// The label of each row that may be a summary. A label that nearly all rows have describes the data. So does
/// that of the first row, if most rows have it or every row has some label in that column.
fn unusual(labels: &[Vec<Placed>]) -> Vec<Option<Placed>> {
    let mut in_column: BTreeMap<usize, usize> = BTreeMap::new();
    let mut alike: BTreeMap<(usize, Statistic), usize> = BTreeMap::new();
    for placed in labels.iter().flatten() {
        *in_column.entry(placed.index).or_default() += 1;
        *alike.entry((placed.index, placed.label.statistic)).or_default() += 1;
    }
    let is_usual = |placed: &Placed| {
        let count = alike[&(placed.index, placed.label.statistic)];
        let starts_table = has_label(&labels[0], placed.index, placed.label.statistic);
        let fills_column = in_column[&placed.index] == labels.len();
        4 * count >= 3 * labels.len() || (starts_table && (fills_column || 2 * count > labels.len()))
    };
    labels.iter().map(|row| row.iter().copied().find(|placed| !is_usual(placed))).collect()
}

fn has_label(row: &[Placed], index: usize, statistic: Statistic) -> bool {
    row.iter().any(|placed| placed.index == index && placed.label.statistic == statistic)
}

/// Whether each row is a summary.
fn judge(block: &Block, labels: &[Vec<Placed>]) -> Vec<bool> {
    let (header, candidates) = (&block.header, unusual(labels));
    let empty = Group::new(header);
    let mut ordinary = empty.clone();
    for (row, _) in block.rows.iter().zip(&candidates).filter(|pair| pair.1.is_none()) {
        ordinary.add(&row.record);
    }
    // The formulas of a spreadsheet count its hidden rows too.
    let mut with_hidden = ordinary.clone();
    for row in &block.set_aside {
        with_hidden.add(&row.record);
    }
    let last_ordinary = candidates.iter().rposition(Option::is_none).unwrap_or(0);
    let first_column = header.columns.iter().map(|column| column.index).min().unwrap_or(0);
    let (mut since_summary, mut verdicts) = (empty.clone(), Vec::new());
    for (at, row) in block.rows.iter().enumerate() {
        let (record, follows_summary) = (&row.record, verdicts.last() == Some(&true));
        let is_summary = candidates[at].is_some_and(|Placed { index, label }| {
            let is_repeated = [at.wrapping_sub(1), at + 1].into_iter().any(|other| {
                block.rows.get(other).is_some_and(|other| other.record.cell(index) == record.cell(index))
            });
            let follows_mean = at > 0 && has_label(&labels[at - 1], index, Statistic::Centre);
            let continues_summary =
                follows_summary && candidates[at - 1].is_some_and(|above| above.index == index);
            let is_no_row =
                index == first_column || empty.columns.iter().any(|column| record.cell(column.0).is_empty());
            // A headed column to the right may hold notes on the method, such as "SEM".
            let is_note = index > first_column && !header.heading(index).is_empty();
            let closes_table = label.certainty == Certainty::Likely && at > last_ordinary && !is_note;
            label.certainty == Certainty::Certain
                || is_no_row
                || (follows_mean && !is_note && label.statistic == Statistic::Spread)
                || (!is_repeated && (continues_summary || closes_table))
                || [&since_summary, &ordinary, &with_hidden]
                    .iter()
                    .any(|group| group.is_summarised_by(record, label.statistic))
        });
        if !is_summary {
            if follows_summary {
                since_summary = empty.clone();
            }
            since_summary.add(record);
        }
        verdicts.push(is_summary);
    }
    verdicts
}

/// Moves the summary rows of a block to those that are set aside.
pub(crate) fn set_aside(block: &mut Block) {
    let labels = all_labels(block);
    if labels.iter().all(Vec::is_empty) {
        return;
    }
    let verdicts = judge(block, &labels);
    for ((mut row, is_summary), labels) in
        std::mem::take(&mut block.rows).into_iter().zip(verdicts).zip(labels)
    {
        if !is_summary {
            block.rows.push(row);
            continue;
        }
        // A label to the right of the last heading is no cell of the table.
        if labels.iter().any(|placed| placed.index >= block.header.width) {
            row.record.cells.truncate(block.header.width);
        }
        block.set_aside.push(SetAsideRow { record: row.record, reason: REASON });
    }
    block.set_aside.sort_by_key(|row| row.record.line);
}
