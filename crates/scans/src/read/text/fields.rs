//! Lines into numbers.
//!
//! The `csv` crate knows neither runs of spaces nor decimal commas, and a row of numbers needs none of its escapes.

use super::decode::Line;
use crate::read::bytes;
use crate::read::error::{Error, Result, excerpt};
use crate::read::limits::{LONGEST_SIDE, too_large};

/// What stands between the fields of a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    /// One tab, comma, semicolon or bar. An empty field is a missing pixel.
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    /// The separator of a line of numbers. In "1,5 2,5" the commas are decimal, and in "1,5, 2,5" they are not.
    pub fn of(line: &[u8]) -> Self {
        if let Some(byte) = [b';', b'|'].into_iter().find(|byte| line.contains(byte)) {
            return Self::Byte(byte);
        }
        let line = line.trim_ascii();
        let is_beside_number = |three: &[u8]| three[0].is_ascii_digit() && three[2].is_ascii_digit();
        let has_bare_comma = line.windows(3).any(|three| three[1] == b',' && !is_beside_number(three));
        let has_spaces = line.iter().any(u8::is_ascii_whitespace);
        if line.contains(&b',') && (has_bare_comma || !has_spaces) {
            Self::Byte(b',')
        } else if line.contains(&b'\t') && Self::Byte(b'\t').split(line).all(|field| !field.contains(&b' ')) {
            Self::Byte(b'\t')
        } else {
            Self::Spaces
        }
    }

    /// The fields of a line, without their quotes and padding.
    pub fn split(self, line: &[u8]) -> impl Iterator<Item = &[u8]> {
        let mut is_quoted = false;
        let fields = line.split(move |&byte| {
            is_quoted ^= byte == b'"';
            !is_quoted
                && match self {
                    Self::Byte(separator) => byte == separator,
                    Self::Spaces => byte.is_ascii_whitespace(),
                }
        });
        fields.filter(move |field| self != Self::Spaces || !field.is_empty()).map(|field| {
            let field = field.trim_ascii();
            field
                .strip_prefix(b"\"")
                .and_then(|field| field.strip_suffix(b"\""))
                .unwrap_or(field)
                .trim_ascii()
        })
    }

    /// The number of fields up to the last that is not empty.
    pub fn count(self, line: &[u8]) -> usize {
        self.split(line)
            .enumerate()
            .filter(|(_, field)| !field.is_empty())
            .last()
            .map_or(0, |(last, _)| last + 1)
    }
}

/// The value of a field, which is NaN for the usual marks of a missing pixel. `None` if it is no number.
pub(super) fn number(field: &[u8]) -> Option<f64> {
    const MISSING: [&str; 10] = ["", "-", "--", "---", "NA", "N/A", "#N/A", "null", "-nan(ind)", "BAD"];
    if field.len() > 64 {
        return None;
    }
    let text = std::str::from_utf8(field).ok()?;
    if let Ok(value) = text.parse() {
        return Some(value);
    }
    // Microsoft's C library prints 1.#QNAN, -1.#IND and 1.#INF.
    if MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(text)) || text.contains("1.#") {
        return Some(f64::NAN);
    }
    let plain = |c| match c {
        ',' => '.',
        '−' => '-',
        'D' | 'd' => 'e',
        _ => c,
    };
    text.chars().map(plain).collect::<String>().parse().ok()
}

/// Turns the lines of one table into rows of numbers.
pub(super) struct Rows {
    separator: Separator,
    has_point: bool,
    has_comma: bool,
    row: Vec<f64>,
}

impl Rows {
    pub fn new(separator: Separator) -> Self {
        Self { separator, has_point: false, has_comma: false, row: Vec::new() }
    }

    /// The numbers of a line that should have `columns` of them. `is_last` tells a truncated file from a ragged one.
    pub fn parse(&mut self, line: Line, columns: usize, is_last: bool) -> Result<&[f64]> {
        self.row.clear();
        for field in self.separator.split(line.text) {
            if self.row.len() >= columns && field.is_empty() {
                continue;
            }
            if self.row.len() > LONGEST_SIDE + 1 {
                return Err(too_large(&format!("Line {} has over {LONGEST_SIDE} numbers", line.number)));
            }
            let Some(value) = number(field) else {
                let field = excerpt(&bytes::text(bytes::head(field, 200)));
                let hint = if is_last { " The file may be truncated." } else { "" };
                return Err(Error::new(format!("Line {}: “{field}” is not a number.{hint}", line.number)));
            };
            self.has_point = self.has_point || (value.is_finite() && field.contains(&b'.'));
            self.has_comma = self.has_comma || field.contains(&b',');
            self.row.push(value);
        }
        if self.has_point && self.has_comma {
            return Err(Error::new(format!(
                "Line {}: the numbers have both points and commas, so it is not clear which is the decimal mark. \
                 Save them without thousands separators.",
                line.number
            )));
        }
        match self.row.len() {
            count if count == columns => Ok(&self.row),
            count if count < columns && is_last => Err(Error::truncated("its last row")),
            count => Err(Error::new(format!(
                "Line {} has {count} numbers where the first row has {columns}. The rows of a scan are equally long.",
                line.number
            ))),
        }
    }
}
