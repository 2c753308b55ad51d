//! Text to rows of cells.

use bcf_scenario::import::at_line;
use bcf_scenario::units::{RATE, Unit};
use bcf_scenario::{Error, Result};

use crate::names;

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Separator {
    Byte(u8),
    /// Two or more spaces, so that a heading can have several words. Only headers are split this way.
    Gap,
    Space,
}

impl Separator {
    pub const ALL: [Self; 6] =
        [Self::Byte(b'\t'), Self::Byte(b';'), Self::Byte(b','), Self::Byte(b'|'), Self::Gap, Self::Space];

    pub fn is_in(self, line: &str) -> bool {
        match self {
            Self::Byte(byte) => line.as_bytes().contains(&byte),
            Self::Gap | Self::Space => line.contains([' ', '\t']),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Byte(b'\t') => "tabs",
            Self::Byte(b';') => "semicolons",
            Self::Byte(b',') => "commas",
            Self::Byte(_) => "bars",
            Self::Gap | Self::Space => "spaces",
        }
    }

    /// The header's separator, unless the first row lacks it and has the right number of cells by another.
    /// NumPy, for one, writes the header as it was given.
    pub fn of_rows(line: &str, header: Self, width: usize) -> Self {
        let own = if header == Self::Gap { Self::Space } else { header };
        let fits = |separator: &Self| *separator != Self::Gap && cells(line, *separator).len() == width;
        if cells(line, own).len() > 1 { own } else { Self::ALL.into_iter().find(fits).unwrap_or(own) }
    }
}

/// The trimmed cells of a row, without the empty ones at its end.
pub(crate) struct Record<'a> {
    pub line: usize,
    /// As it stands in the file.
    pub text: &'a str,
    pub cells: Vec<String>,
}

impl<'a> Record<'a> {
    fn new(line: usize, text: &'a str, mut cells: Vec<String>) -> Self {
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Self { line, text, cells }
    }

    /// The same without the marks of a comment.
    pub fn unmarked(&self, separator: Separator) -> Self {
        let text = self.text.trim_start_matches([' ', '"']);
        let text = if self.is_comment() { unmarked(text) } else { self.text };
        Self::new(self.line, self.text, cells(text, separator))
    }

    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    pub fn is_comment(&self) -> bool {
        is_comment(self.cell(0))
    }

    /// Removes and returns a `# remark` that follows the last column. If that `is_label`, it may hold a `#`, as in "Run #2".
    pub fn take_remark(&mut self, width: usize, is_label: bool) -> Option<String> {
        let mut remark = if is_comment(self.cell(width)) { self.cells.split_off(width) } else { Vec::new() };
        if let Some(last) = self.cells.get_mut(width.saturating_sub(1))
            && let Some(at) = last.find(if is_label { " # " } else { " #" })
            && !(is_label && self.text.ends_with('"'))
        {
            remark.insert(0, last.split_off(last[..at].trim_end().len()));
            remark.extend(self.cells.drain(width.max(1)..));
        }
        (!remark.is_empty()).then(|| remark.join(" "))
    }
}

/// Whether a cell is an error value of a spreadsheet, in any language: `#N/A`, `#DIV/0!`, `#¡VALOR!`, `#NV`.
pub(crate) fn is_error(cell: &str) -> bool {
    let is_shouted = |name: &str| {
        name.contains(char::is_alphabetic) && name.chars().all(|c| c.is_uppercase() || "/0!?¡¿_.".contains(c))
    };
    cell.strip_prefix('#').is_some_and(|name| {
        is_shouted(name)
            && (name.ends_with(['!', '?'])
                || name.starts_with("N/")
                || matches!(name, "NV" | "NB" | "GETTING_DATA"))
    })
}

/// An error value starts with `#` too, and must not vanish as a comment.
pub(crate) fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    (text.starts_with(['#', '%', '!']) || text.starts_with("//"))
        && !is_error(text.split([' ', '\t', ',', ';', '|']).next().unwrap_or(text))
}

/// A comment without its marks, however many there are.
pub(crate) fn unmarked(line: &str) -> &str {
    line.trim_start().trim_start_matches(['#', '%', '!', '/', ' '])
}

/// Whether a cell is empty, or says that it has no value.
pub(crate) fn is_blank(cell: &str) -> bool {
    matches!(cell, "" | "-" | "--" | "–" | "—" | "?" | "n/a" | "N/A" | "NA" | "#N/A" | "nan" | "NaN" | "n.a.")
}

/// Whether a cell starts as a number does.
pub(crate) fn starts_as_number(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '−', '–', '.', ',', '"', '(', ' '])
        .starts_with(|c: char| c.is_ascii_digit())
}

/// Whether a line has at least two cells that look like numbers.
pub(crate) fn is_numeric(line: &str) -> bool {
    !is_comment(line)
        && line.split(['\t', ';', ',', '|', ' ']).filter(|cell| starts_as_number(cell)).nth(1).is_some()
}

/// The cells of one line.
pub(crate) fn cells(line: &str, separator: Separator) -> Vec<String> {
    split(line, separator, 1).next().and_then(Result::ok).map(|record| record.cells).unwrap_or_default()
}

/// The rows of `text`, whose first line has the number `first`.
pub(crate) fn split(
    text: &str,
    separator: Separator,
    first: usize,
) -> Box<dyn Iterator<Item = Result<Record<'_>>> + '_> {
    let Separator::Byte(delimiter) = separator else {
        let record =
            move |(line, number)| Ok(Record::new(number, line, words(line, separator == Separator::Gap)));
        return Box::new(text.lines().zip(first..).map(record));
    };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut fields, mut line, mut counted) = (csv::ByteRecord::new(), first, 0);
    Box::new(std::iter::from_fn(move || {
        let start = reader.position().byte() as usize;
        reader.read_byte_record(&mut fields).ok().filter(|&more| more)?;
        let raw = text.get(start..reader.position().byte() as usize)?;
        // The reader's own line count does not see the empty lines before a record.
        let start = start + raw.len() - raw.trim_start_matches('\n').len();
        line += text[std::mem::replace(&mut counted, start)..start].matches('\n').count();
        let inner = raw.trim_matches('\n');
        let swallowed = |later: &str| {
            is_numeric(later) && later.bytes().filter(|&byte| byte == delimiter).count() + 1 >= fields.len()
        };
        if inner.contains('\n')
            && (inner.matches('"').count() % 2 == 1 || inner.lines().skip(1).any(swallowed))
        {
            return Some(Err(at_line(line)(Error("a quotation mark is opened and not closed".into()))));
        }
        Some(Ok(Record::new(
            line,
            inner,
            fields.iter().map(|field| unwrap(&String::from_utf8_lossy(field))).collect(),
        )))
    }))
}

/// A cell without its padding, and without the wrappers that keep a spreadsheet from converting it.
fn unwrap(cell: &str) -> String {
    let cell = cell.trim();
    let cell = if cell.starts_with("=\"") { &cell[1..] } else { cell };
    cell.trim_matches(['"', '\'']).trim().to_owned()
}

/// Splits at spaces. Quotes and brackets hold words together, and a unit, `%` or `± σ` stays with its number.
fn words(line: &str, gaps_only: bool) -> Vec<String> {
    if gaps_only {
        return line.replace('\t', "  ").split("  ").map(unwrap).filter(|cell| !cell.is_empty()).collect();
    }
    let mut cells: Vec<String> = Vec::new();
    let (mut open, mut quote, mut joins) = (0, false, false);
    for word in line.split([' ', '\t']).filter(|word| !word.is_empty()) {
        let sign = ["±", "+/-", "+-"];
        let follows_number = cells.last().is_some_and(|last| starts_as_number(last));
        // In a row of units each bracket is a cell, and in a row of numbers one may open `(0.3 ± 0.1)e3`.
        let is_unit = word.starts_with(['(', '['])
            && !cells.last().is_some_and(|last| last.starts_with(['(', '[']) || last == "-")
            && !(follows_number && starts_as_number(word) && !word.ends_with(')'));
        let is_suffix = follows_number
            && (matches!(word, "%" | "AM" | "PM" | "°")
                || (word.starts_with(char::is_alphabetic) && Unit::parse(word, RATE).is_some()));
        let is_suffix =
            is_suffix || (word == "%" && cells.last().is_some_and(|last| names::meaning(last).is_some()));
        let attaches = is_unit || is_suffix || sign.iter().any(|sign| word.starts_with(sign));
        match cells.last_mut() {
            Some(last) if open > 0 || quote || joins || attaches => *last += &format!(" {word}"),
            _ => cells.push(word.to_owned()),
        }
        open += word.matches(['(', '[']).count() as i64 - word.matches([')', ']']).count() as i64;
        quote ^= word.matches('"').count() % 2 == 1;
        joins = sign.iter().any(|sign| word.ends_with(sign));
    }
    cells.iter().map(|cell| unwrap(cell)).collect()
}
