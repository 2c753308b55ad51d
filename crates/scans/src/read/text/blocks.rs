//! The division of a text into headers and tables of numbers. Gwyddion can write all its channels into one file.

use super::decode::{Line, Lines};
use super::fields::{Separator, number};
use crate::read::error::{Error, Result};
use crate::read::limits::{LONGEST_SIDE, MOST_CHANNELS};
use crate::read::{bytes, channels};

/// The most lines of text before a table.
const MOST_HEADER_LINES: usize = 5000;

/// A header and the table below it.
pub(super) struct Block<'a> {
    pub header: Vec<String>,
    pub separator: Separator,
    pub columns: usize,
    pub rows: usize,
    /// The rows of empty cells in the whole text.
    pub empty_rows: usize,
    pub first: Line<'a>,
    after_first: Lines<'a>,
}

impl<'a> Block<'a> {
    /// The lines of the table.
    pub fn lines(&self) -> impl Iterator<Item = Line<'a>> {
        std::iter::once(self.first).chain(self.after_first.clone()).take(self.rows)
    }
}

/// The blocks of a text. Text after the last table is left out.
pub(super) fn split(text: &[u8]) -> Result<Vec<Block<'_>>> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut header = Vec::new();
    let mut lines = Lines::new(text);
    while let Some(line) = lines.next() {
        if let Some(block) = blocks.last_mut().filter(|_| header.is_empty())
            && (starts_with_number(line.text) || is_numbers(line.text))
        {
            block.rows += 1;
        } else if line.text.iter().all(|byte| b"-= \t,;".contains(byte)) {
            // A rule under the heads, or a row of units that are all dashes.
            continue;
        } else if starts_table(line, lines.clone().next()) {
            if blocks.len() == MOST_CHANNELS {
                return Err(channels::too_many());
            }
            let separator = Separator::of(line.text);
            let after_first = lines.clone();
            // Empty fields at the end of the first row are missing pixels if other rows have numbers there.
            let sample = after_first.clone().take(8).take_while(|line| starts_with_number(line.text));
            let widest = sample.map(|line| separator.count(line.text)).max().unwrap_or(0);
            let columns = separator.count(line.text).max(widest.min(separator.split(line.text).count()));
            let header = std::mem::take(&mut header);
            blocks.push(Block {
                header,
                separator,
                columns,
                rows: 1,
                empty_rows: 0,
                first: line,
                after_first,
            });
        } else if header.len() < MOST_HEADER_LINES / (blocks.len() + 1) + 20 {
            header.push(bytes::text(bytes::head(line.text, 4096)));
        } else if blocks.is_empty() {
            break;
        } else {
            return Err(Error::new(format!(
                "Line {}: there is too much text after the heights.",
                line.number
            )));
        }
    }
    for block in &mut blocks {
        block.empty_rows = lines.empty_rows;
    }
    Ok(blocks)
}

fn starts_table(line: Line, next: Option<Line>) -> bool {
    if is_numbers(line.text) {
        !is_preamble(line, next)
    } else {
        next.is_some_and(|next| is_damaged_row(line, next))
    }
}

/// Whether a line with some bad fields is shaped like the row below it. It is then refused, and not taken for a header.
fn is_damaged_row(line: Line, next: Line) -> bool {
    let separator = Separator::of(next.text);
    let columns = separator.count(next.text);
    let numbers = separator.split(line.text).filter(|field| starts_with_number(field)).count();
    // A line of a header, such as "Pixels 256 256", can have the shape of a short row.
    let has_key = line.text.first().is_some_and(|byte| byte.is_ascii_alphabetic() || b"#%".contains(byte));
    (columns > 4 || !has_key)
        && columns > 2
        && separator.count(line.text) == columns
        && 3 * numbers >= columns
        && is_numbers(next.text)
}

fn starts_with_number(line: &[u8]) -> bool {
    line.iter().find(|byte| !b" \t\",;+-.".contains(byte)).is_some_and(u8::is_ascii_digit)
}

/// Whether a line is a row of a table. A long row with a few bad fields is one too, so that it is refused and not skipped.
fn is_numbers(line: &[u8]) -> bool {
    if line.trim_ascii_start().starts_with(b"# ") {
        return false;
    }
    let line = bytes::head(line, 64 * LONGEST_SIDE);
    let mut good = 0;
    let mut bad = 0;
    for field in Separator::of(line).split(line).filter(|field| !field.is_empty()).take(64) {
        if number(field).is_some() { good += 1 } else { bad += 1 }
    }
    (bad == 0 && good > 0) || (good >= 7 && good >= 4 * bad)
}

/// Whether a few numbers, such as "256 256", stand above the table and are no row of it.
fn is_preamble(line: Line, next: Option<Line>) -> bool {
    let separator = Separator::of(line.text);
    let starts_afresh = |next: Line| {
        let continues = starts_with_number(next.text) || is_numbers(next.text);
        !continues || Separator::of(next.text).count(next.text) > separator.split(line.text).count()
    };
    match separator.count(line.text) {
        0 | 1 => true,
        2..=4 => next.is_none_or(starts_afresh),
        _ => false,
    }
}
