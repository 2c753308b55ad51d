//! A file once its lines have been told apart: rows under their headers, and what the other lines say.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use bcf_scenario::import::{Outcome, Question};

use crate::header::Header;
use crate::records::{Record, Separator, starts_as_number};
use crate::remarks::{Mention, Setting};
use crate::set_aside::Fate;
use crate::summary_labels::Label;

/// The skipped lines that the notes list by number.
const LISTED_LINES: usize = 12;

/// A line that holds a measurement.
pub(crate) struct Row<'a> {
    pub record: Record<'a>,
    /// Whether it was marked as a comment, and the user chose to leave such rows out.
    pub is_left_out: bool,
}

/// A line that may hold a measurement, but is not meant to count.
pub(crate) struct SetAsideRow<'a> {
    pub record: Record<'a>,
    pub reason: &'static str,
}

/// The rows under one header.
pub(crate) struct Block<'a> {
    pub header: Header,
    pub rows: Vec<Row<'a>>,
    /// In the order of their lines. Nothing about the table is concluded from them.
    pub set_aside: Vec<SetAsideRow<'a>>,
    /// The labels such as "Mean" that have a line to themselves, by that line.
    pub captions: BTreeMap<usize, Label>,
}

/// A whole file. Once it has been read, each of its blocks has rows, and there is one at least.
#[derive(Default)]
pub(crate) struct Body<'a> {
    pub blocks: Vec<Block<'a>>,
    /// What the other lines say about units, and about values for all rows.
    pub mentions: Vec<Mention>,
    pub settings: Vec<Setting>,
    /// Notes for the user on later headers, and on units that were taken from remarks.
    pub findings: Vec<String>,
    /// The numbers of the lines below the first header that were not used.
    pub skipped: Vec<usize>,
    /// The lines that were set aside, and belong to no block.
    pub dropped: Vec<Fate>,
}

impl Block<'_> {
    pub fn new(header: Header) -> Self {
        Self { header, rows: Vec::new(), set_aside: Vec::new(), captions: BTreeMap::new() }
    }

    /// Refuses a row whose cells cannot be matched to the headings.
    pub fn check_widths(&self, separator: Separator) -> Outcome<()> {
        let (header, rows) = (&self.header, || self.rows.iter().map(|row| &row.record));
        let (width, used) =
            (header.width, header.columns.iter().map(|column| column.index + 1).max().unwrap_or(0));
        // With spaces, a gap or a heading of two words shifts every cell after it. Only notes may be missing.
        let numbers = rows()
            .filter_map(|row| row.cells.iter().take(width).rposition(|cell| starts_as_number(cell)))
            .max()
            .unwrap_or(0)
            + 1;
        let is_sure =
            rows().any(|row| row.cells.len() >= width) || header.unused().all(|index| index >= used);
        for row in rows() {
            let found = row.cells.len();
            let fits = match separator {
                Separator::Space if found > width => used < width && !starts_as_number(row.cell(width - 1)),
                Separator::Space if found < width => is_sure && found >= numbers.max(used),
                _ => found <= width,
            };
            if !fits {
                let hint = match separator {
                    Separator::Byte(b',') => {
                        ". If its commas are decimal commas, separate the cells with semicolons or tabs"
                    }
                    _ => "",
                };
                let is_alone = rows().any(|other| other.cells.len() == width);
                let question = if is_alone { Question::Skip(row.line) } else { Question::Columns };
                return Err(
                    question.at(row.line, format!("it has {found} cells under {width} headings{hint}"))
                );
            }
        }
        Ok(())
    }
}

impl Body<'_> {
    /// The line of each row.
    pub fn row_lines(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.blocks.iter().flat_map(|block| &block.rows).map(|row| row.record.line)
    }

    /// From the line of the first row to that of the last.
    pub fn row_span(&self) -> RangeInclusive<usize> {
        self.row_lines().next().unwrap_or(0)..=self.row_lines().next_back().unwrap_or(0)
    }

    pub fn notes(&self) -> Vec<String> {
        let mut notes = [self.blocks[0].header.notes(), self.findings.clone()].concat();
        if !self.skipped.is_empty() {
            let lines: Vec<_> = self.skipped.iter().take(LISTED_LINES).map(usize::to_string).collect();
            let more = match self.skipped.len() - lines.len() {
                0 => String::new(),
                count => format!(" and {count} more"),
            };
            notes.push(format!("Skipped as comments or headings: line {}{more}.", lines.join(", ")));
        }
        notes
    }
}
