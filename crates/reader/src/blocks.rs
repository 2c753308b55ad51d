//! What each line of a file is. One that has the shape of a row, of a header or of units is never skipped: it is
//! understood, or the user is asked.

use std::collections::VecDeque;

use bcf_scenario::import::{Marked, Options, Outcome, Question, at_line};
use bcf_scenario::table::MOST_ROWS;
use bcf_scenario::{Error, quoted};

use crate::body::{Block, Body, Row, SetAsideRow};
use crate::draft::Draft;
use crate::find::{self, Start};
use crate::header::Header;
use crate::later_header::{self, Candidate};
use crate::limits::too_long;
use crate::records::{self, Record, Separator, starts_as_number};
use crate::remarks::{Mention, Remark};
use crate::set_aside::{self, Fate};
use crate::shapes::{is_blank_unit, is_value};
use crate::{summary, summary_labels};

/// A change of columns gets a note while the file has fewer notes than this.
const MOST_NOTED_HEADERS: usize = 5;
/// The lines under a header that are searched for the units of optional columns.
const MOST_LINES_BELOW: usize = 5;

/// Sorts the lines around the first header of a file into rows, later headers and remarks.
pub(crate) fn read<'a>(
    start: &Start<'a>,
    header: Header,
    set_aside: &[set_aside::Line<'a>],
    options: &Options,
) -> Outcome<Body<'a>> {
    let (separator, header_line) = (start.separator, header.line);
    let mut records = VecDeque::new();
    for record in records::split(start.after, separator, start.draft.line + 1) {
        let record = record?;
        if !record.cells.is_empty() {
            records.push_back(record);
        }
    }
    let mut parser = Parser {
        body: Body { blocks: vec![Block::new(header)], ..Body::default() },
        separator,
        is_spec: start.draft.is_spec,
        labels: Labels::of(&records),
        options,
    };
    while let Some(record) = records.pop_front() {
        parser.read_below(record, &records)?;
    }
    place_set_aside(&mut parser.body, set_aside, separator);
    parser.body.blocks.retain(|block| !block.rows.is_empty());
    if parser.body.blocks.is_empty() {
        let cause = match parser.body.dropped.iter().find(|fate| fate.line > header_line) {
            Some(fate) => {
                format!("every row under this header is set aside (line {} is {})", fate.line, fate.reason)
            }
            None => "there are no rows under this header".into(),
        };
        return Err(at_line(header_line)(Error(cause)).into());
    }
    if let Some(line) = parser.body.row_lines().nth(MOST_ROWS) {
        return Err(too_long(line).into());
    }
    for (text, number) in start.before.lines().zip(1..) {
        for record in records::split(text, separator, number).flatten() {
            parser.read_above(&record)?;
        }
    }
    for block in &mut parser.body.blocks {
        block.check_widths(separator)?;
        block.header.find_dates(&block.rows[0].record);
    }
    Ok(parser.body)
}

/// Gives each block the `lines` that were set aside under its header, and sets its summary rows aside too.
fn place_set_aside<'a>(body: &mut Body<'a>, lines: &[set_aside::Line<'a>], separator: Separator) {
    // The last line of a run that starts with another header, which the rows in that run follow.
    let mut stale_until = None;
    for &set_aside::Line { number, text, reason } in lines {
        let above = body.blocks.partition_point(|block| block.header.line < number);
        let record = records::split(text, separator, number).next().and_then(Result::ok);
        if let (Some(block), Some(record)) = (body.blocks[..above].last_mut(), record) {
            let is_header = !records::is_numeric(text) && Draft::parse(text, number, 2).is_some();
            if stale_until == Some(number - 1) || (is_header && record.cells != block.header.headings) {
                stale_until = Some(number);
            } else if !record.is_comment() {
                block.set_aside.push(SetAsideRow { record, reason });
                continue;
            }
        }
        body.dropped.push(Fate { line: number, reason, is_row: false });
    }
    for block in &mut body.blocks {
        summary::set_aside(block);
        for row in block.set_aside.iter().filter(|_| block.rows.is_empty()) {
            body.dropped.push(Fate { line: row.record.line, reason: row.reason, is_row: false });
        }
    }
}

/// Which first cells that start with `#` label a row, and do not mark it as a comment.
#[derive(Clone, Copy)]
enum Labels {
    /// None does. Other rows are numbered plainly, so "#2" is one that was taken out.
    None,
    /// Those with a number after the mark.
    Numbered,
    /// All do, since the file has no row without the mark.
    All,
}

impl Labels {
    fn of(records: &VecDeque<Record>) -> Self {
        let plain =
            || records.iter().filter(|record| !record.is_comment() && records::is_numeric(record.text));
        if plain().any(|record| starts_as_number(record.cell(0))) {
            Self::None
        } else if plain().next().is_some() {
            Self::Numbered
        } else {
            Self::All
        }
    }

    fn include(self, first_cell: &str) -> bool {
        first_cell.strip_prefix('#').is_some_and(|rest| match self {
            Self::None => false,
            Self::Numbered => rest.trim().parse::<u32>().is_ok(),
            Self::All => true,
        })
    }
}

/// Whether a cell stands for a number, which it also does as an error value of a spreadsheet.
fn is_number(cell: &str) -> bool {
    starts_as_number(cell) || records::is_error(cell)
}

/// A line below a header that is not obviously one more row.
struct Line<'a> {
    record: Record<'a>,
    /// The same without the marks of a comment.
    bare: Record<'a>,
    /// Whether it starts as a comment does.
    is_marked: bool,
    /// Whether that mark belongs to the label of a row.
    is_labelled: bool,
    /// Whether it holds settings of a SPEC file.
    is_spec_setting: bool,
    /// Whether no row has come since the header.
    is_first: bool,
}

/// What a [`Line`] looks like under its header.
enum Shape {
    /// The text of a unit for each column.
    Units(Vec<String>),
    Row,
    /// A row behind the mark of a comment.
    MarkedRow,
    /// A later header, a remark or a damaged row.
    Other,
}

impl Line<'_> {
    fn shape(&self, header: &Header, separator: Separator) -> Shape {
        if self.is_first
            && let Some(units) =
                header.units_in(&self.bare, separator, !self.is_marked && !self.is_statement())
        {
            Shape::Units(units)
        } else if self.is_spec_setting {
            Shape::Other
        } else if self.is_row(header, separator) {
            Shape::Row
        } else if self.is_marked && header.has_values(&self.bare) && !self.is_statement() {
            Shape::MarkedRow
        } else {
            Shape::Other
        }
    }

    /// Whether it plainly states a unit, or a value for the rows.
    fn is_statement(&self) -> bool {
        Remark::read(self.record.line, self.record.text).is_plain()
    }

    fn is_row(&self, header: &Header, separator: Separator) -> bool {
        let (record, first) = (&self.record, self.record.cell(0));
        let numbers = header.used(record).filter(|(cell, _)| is_number(cell)).count();
        let has_numbers = !self.is_marked && (numbers >= 2 || (numbers == 1 && !self.is_statement()));
        // A column that is too narrow for its numbers is copied as ####.
        let is_overflow = record.cells.len() > 1
            && first.len() > 2
            && first.bytes().all(|byte| byte == b'#')
            && separator != Separator::Space;
        let has_label_column = header.unused().next() == Some(0);
        has_numbers || is_overflow || (self.is_labelled && has_label_column && header.has_values(record))
    }
}

/// Builds a body line by line.
struct Parser<'a, 'o> {
    body: Body<'a>,
    separator: Separator,
    /// Whether the file is one of SPEC.
    is_spec: bool,
    labels: Labels,
    options: &'o Options,
}

impl<'a> Parser<'a, '_> {
    /// The index of the block that is being read.
    fn current(&self) -> usize {
        self.body.blocks.len() - 1
    }

    fn block(&mut self) -> &mut Block<'a> {
        self.body.blocks.last_mut().expect("a body starts with a block")
    }

    fn is_spec_setting(&self, record: &Record) -> bool {
        let mut letters = record.text.chars();
        self.is_spec
            && letters.next() == Some('#')
            && letters.next().is_some_and(|c| c.is_ascii_uppercase() && c != 'L')
    }

    /// Reads a line above the first header.
    fn read_above(&mut self, record: &Record) -> Outcome<()> {
        let Block { header, rows, .. } = &self.body.blocks[0];
        let bare = record.unmarked(self.separator);
        let pattern = |record: &Record| {
            (0..=header.width)
                .map(|index| (record.cell(index).is_empty(), starts_as_number(record.cell(index))))
                .collect::<Vec<_>>()
        };
        let is_like_row = header.used(&bare).all(|(cell, column)| is_value(cell, column))
            && pattern(&bare) == pattern(&rows[0].record);
        if is_like_row && !self.is_spec_setting(record) {
            let cause = "it looks like a row, but stands above the header. Move it, or skip it";
            return Err(Question::Skip(record.line).at(record.line, cause));
        }
        self.read_annotation(record, 0);
        Ok(())
    }

    /// Reads a line below the first header. `following` holds the rest of the file.
    fn read_below(&mut self, mut record: Record<'a>, following: &VecDeque<Record>) -> Outcome<()> {
        let Block { header, rows, .. } = &self.body.blocks[self.current()];
        let (is_marked, is_first) = (record.is_comment(), rows.is_empty());
        let is_labelled = self.labels.include(record.cell(0));
        let is_spec_setting = self.is_spec_setting(&record) && !records::is_error(record.cell(0));
        let ends_with_label = header.found.iter().any(|found| {
            found.index + 1 == header.width && matches!(found.name, "wafer" | "condition" | "condition_from")
        });
        let remark = if is_marked { None } else { record.take_remark(header.width, ends_with_label) };
        // Nearly every line is one more row, which is told without splitting it a second time.
        if !is_marked && !is_first && header.used(&record).all(|(cell, _)| is_number(cell)) {
            self.add_row(record, remark);
            return Ok(());
        }
        let mut bare = record.unmarked(self.separator);
        bare.take_remark(header.width, ends_with_label);
        let line = Line { record, bare, is_marked, is_labelled, is_spec_setting, is_first };
        let shape = line.shape(header, self.separator);
        if is_first && matches!(shape, Shape::Units(_) | Shape::Other) {
            self.keep_line_below(&line.bare);
        }
        match shape {
            Shape::Units(units) => self.set_units(line.record.line, &units)?,
            Shape::Row => self.add_row(line.record, remark),
            Shape::MarkedRow => self.read_marked_row(line)?,
            Shape::Other => {
                if is_spec_setting || !self.start_block(&line.record, following)? {
                    self.read_other(line);
                }
            }
        }
        Ok(())
    }

    /// Keeps a line above the first row, if it lines up with the headings. It may give the units of optional columns.
    fn keep_line_below(&mut self, record: &Record) {
        let is_spaced = self.separator == Separator::Space;
        let header = &mut self.block().header;
        let shift = usize::from(record.cells.len() == header.width + 1);
        if (!is_spaced || record.cells.len() == header.width + shift)
            && header.lines_below.len() < MOST_LINES_BELOW
        {
            header.lines_below.push(record.cells[shift..].to_vec());
        }
    }

    /// `remark` is the comment that followed its last cell.
    fn add_row(&mut self, record: Record<'a>, remark: Option<String>) {
        if let Some(text) = remark {
            self.read_remark(record.line, &text);
        }
        self.block().rows.push(Row { record, is_left_out: false });
    }

    fn set_units(&mut self, line: usize, units: &[String]) -> Outcome<()> {
        let columns = &mut self.block().header.columns;
        for (column, text) in columns.iter_mut().zip(units) {
            column.set_unit(text).map_err(|error| Question::Columns.at(line, error))?;
        }
        // A unit that was merged across both growth rates is saved under the first alone.
        if let [from, to, ..] = &mut columns[..]
            && (from.name, to.name) == ("G_from", "G_to")
            && to.index == from.index + 1
            && to.unit.is_none()
            && units[1].is_empty()
        {
            to.set_unit(&units[0]).map_err(|error| Question::Columns.at(line, error))?;
        }
        Ok(())
    }

    /// Does with it what the user chose, or asks.
    fn read_marked_row(&mut self, Line { record, bare, .. }: Line<'a>) -> Outcome<()> {
        match self.options.marked {
            Some(Marked::Use) => self.block().rows.push(Row { record: bare, is_left_out: false }),
            Some(Marked::LeaveOut) => self.block().rows.push(Row { record: bare, is_left_out: true }),
            Some(Marked::Skip) => self.body.skipped.push(record.line),
            None => {
                let cause = format!(
                    "{} looks like a row, but is marked as a comment. Remove the mark, or skip the line",
                    quoted(record.text)
                );
                return Err(Question::Marked.at(record.line, cause));
            }
        }
        Ok(())
    }

    /// Starts a new block if `record` is a header, and returns whether it did.
    fn start_block(&mut self, record: &Record, following: &VecDeque<Record>) -> Outcome<bool> {
        let block = &self.body.blocks[self.current()];
        let Some(draft) = later_header::draft(record, &block.header) else { return Ok(false) };
        let row = find::first_row(following.iter().map(|record| record.text));
        let Some(candidate) = Candidate::new(draft, block, row, self.separator) else { return Ok(false) };
        let Some(header) = candidate.header(self.body.blocks.len(), self.options)? else { return Ok(false) };
        if !candidate.is_repeat() && self.body.findings.len() < MOST_NOTED_HEADERS {
            self.body
                .findings
                .push(format!("From line {} on, the columns follow the header there.", record.line));
        }
        self.body.blocks.push(Block::new(header));
        Ok(true)
    }

    /// Skips an annotation. Anything else is kept as a row, so that it is refused with its cause.
    fn read_other(&mut self, line: Line<'a>) {
        let header = &self.body.blocks[self.current()].header;
        // Before the first row, a line of words continues the headings.
        let is_annotation = line.is_marked
            || line.is_first
            || header.units_in(&line.bare, self.separator, false).is_some()
            || header.is_rule_or_prose(&line.record, self.separator)
            || line.is_statement();
        if is_annotation {
            let caption = line.bare.cells.concat();
            if summary_labels::may_be_one(&caption) {
                self.block()
                    .captions
                    .extend(summary_labels::read(&caption).map(|label| (line.record.line, label)));
            }
            self.body.skipped.push(line.record.line);
            self.read_annotation(&line.record, self.current());
        } else {
            self.add_row(line.record, None);
        }
    }

    /// Collects what a line that is neither a row nor a header says about the block with this index.
    fn read_annotation(&mut self, record: &Record, block: usize) {
        let header = &self.body.blocks[block].header;
        let Some(units) = header.units_in(&record.unmarked(self.separator), self.separator, false) else {
            return self.read_remark(record.line, record.text);
        };
        for (column, text) in header.columns.iter().zip(units) {
            if !is_blank_unit(&text) && column.unit_named(&text).is_some() {
                self.body.mentions.push(Mention::plain(record.line, column, text));
            }
        }
    }

    fn read_remark(&mut self, line: usize, text: &str) {
        let Remark { mentions, settings } = Remark::read(line, text);
        self.body.mentions.extend(mentions);
        self.body.settings.extend(settings);
    }
}
