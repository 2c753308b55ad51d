//! A header below the first one, which repeats it or puts the columns in another order.

use bcf_scenario::Error;
use bcf_scenario::import::{Options, Outcome, Question, Refusal};

use crate::body::Block;
use crate::draft::Draft;
use crate::header::Header;
use crate::names;
use crate::records::{Record, Separator};

const MOST_HEADERS: usize = 5000;

/// The headings of a line, if it names two columns or repeats a heading of the `current` header.
pub(crate) fn draft(record: &Record, current: &Header) -> Option<Draft> {
    let draft = [2, 1, 0].into_iter().find_map(|least| Draft::parse(record.text, record.line, least))?;
    let is_known =
        |heading: &String| current.columns.iter().any(|column| current.heading(column.index) == heading);
    let has_names = draft.names() >= 2
        || (draft.headings.len() > 1 && draft.headings.iter().any(is_known))
        || (record.text.starts_with("#L") && draft.is_spec);
    (has_names && !draft.is_prose()).then_some(draft)
}

/// Headings that may end a block and start the next.
pub(crate) struct Candidate<'a> {
    draft: Draft,
    /// The header of the block above it.
    current: &'a Header,
    /// Whether that block has any rows.
    follows_rows: bool,
    /// The first row below it, or nothing.
    row: &'a str,
    separator: Separator,
}

impl<'a> Candidate<'a> {
    /// `None` if the headings are new, and head no rows.
    pub fn new(mut draft: Draft, above: &'a Block, row: &'a str, separator: Separator) -> Option<Self> {
        draft.align(row);
        let follows_rows = !above.rows.is_empty();
        // Directly under the header, words such as "rate" and "error" explain it.
        let is_explanation = !follows_rows && !draft.is_complete();
        let is_comment = draft.is_comment && !draft.is_spec && !draft.fits(row, separator);
        let heads_rows = !(row.is_empty() || is_explanation || is_comment);
        let candidate = Self { draft, current: &above.header, follows_rows, row, separator };
        (heads_rows || candidate.is_repeat()).then_some(candidate)
    }

    /// Whether it has the very headings of the current header.
    pub fn is_repeat(&self) -> bool {
        self.draft.headings == self.current.headings
    }

    /// The header of the next block, after `count` others. `None` if the line only adds to the current header.
    pub fn header(&self, count: usize, options: &Options) -> Outcome<Option<Header>> {
        let later = if self.is_repeat() { self.repeated() } else { self.changed(options)? };
        let line = self.draft.line;
        if later.kind != self.current.kind || count > MOST_HEADERS {
            let cause = format!(
                "a table of {} starts here, under one of {}. Read one at a time, by skipping the lines of the other",
                later.kind.label(),
                self.current.kind.label()
            );
            return Err(Question::Rest(line).at(line, cause));
        }
        if self.follows_rows || self.draft.is_spec {
            return Ok(Some(later));
        }
        let order = |header: &Header| {
            header.columns.iter().map(|column| (column.name, column.index)).collect::<Vec<_>>()
        };
        if order(&later) != order(self.current) && !later.is_by_hand {
            let cause = format!(
                "it names the columns otherwise than line {}. Skip one of the two",
                self.current.line
            );
            return Err(Question::Skip(line).at(line, cause));
        }
        // Other headings for the same columns, directly under the header, may add units to it.
        Ok(self.is_repeat().then_some(later))
    }

    /// The current header again. A row of units under it may differ from the last, so only the units that the
    /// headings themselves name are kept.
    fn repeated(&self) -> Header {
        let mut header = Header { line: self.draft.line, lines_below: Vec::new(), ..self.current.clone() };
        for column in header.columns.iter_mut().filter(|column| !column.is_by_hand) {
            let heading = self.current.heading(column.index);
            let has_unit = match names::interpret(heading) {
                Some((_, unit)) => !unit.is_empty(),
                None => !names::unit_within(heading, column.kept).is_empty(),
            };
            if !has_unit {
                column.unit = None;
            }
        }
        header
    }

    /// The header that other headings give. Meanings that the user has set follow the text of their headings.
    fn changed(&self, options: &Options) -> Outcome<Header> {
        if self.current.is_by_hand
            && let Some(carried) = self.current.carried_to(&self.draft)
        {
            return Ok(carried);
        }
        let header = self
            .draft
            .check_mark(self.row, self.separator)
            .and_then(|()| Header::new(&self.draft, &self.current.set_aside, options));
        header.map_err(|Refusal { error, .. }| Refusal {
            error: Error(format!("{error}. To read the table above by itself, skip the lines from here on")),
            question: Some(Question::Rest(self.draft.line)),
        })
    }
}
