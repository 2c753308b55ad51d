//! Where a table starts, and how its headings line up with its cells.

use bcf_scenario::import::{ColumnPreview, Options, Outcome, Question, Refusal, at_line};
use bcf_scenario::{Error, quoted};

use crate::draft::Draft;
use crate::header::Header;
use crate::names;
use crate::records::{self, Separator};
use crate::two_rows;

/// The header has to be among this many lines that are not empty.
const HEADER_LINES: usize = 500;
/// The rows, the columns and the characters of a cell that the user is shown of a file.
const PREVIEW_ROWS: usize = 3;
const PREVIEW_COLUMNS: usize = 60;
const PREVIEW_CHARACTERS: usize = 40;

/// The first header of a file, with what stands around it.
pub(crate) struct Start<'a> {
    /// With no headings if there is no header.
    pub draft: Draft,
    pub before: &'a str,
    pub after: &'a str,
    /// Of the rows.
    pub separator: Separator,
    /// The first line that is not empty.
    first: Line<'a>,
}

/// A line of the file.
#[derive(Clone, Copy)]
struct Line<'a> {
    text: &'a str,
    number: usize,
    /// The offset of its start in the file.
    start: usize,
    /// The offset of the next line.
    end: usize,
}

/// How well a line would do as the header. The fields are in the order of their weight.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank {
    is_complete: bool,
    fits_first_row: bool,
    is_unmarked: bool,
}

/// The first lines that are not empty.
fn first_lines(text: &str) -> Vec<Line<'_>> {
    let mut end = 0;
    let lines = text.split_inclusive('\n').zip(1..).map(|(line, number)| {
        end += line.len();
        Line { text: line.trim_end_matches('\n'), number, start: end - line.len(), end }
    });
    lines.filter(|line| line.text.contains(char::is_alphanumeric)).take(HEADER_LINES).collect()
}

/// Whether a line has the shape of a row, even if it starts with `#`.
pub(crate) fn is_row(line: &str) -> bool {
    let words = || line.split(['\t', ';', ',', '|', ' ']).filter(|word| !word.is_empty());
    records::is_numeric(line)
        || (records::is_comment(line)
            && words().count() > 2
            && words().skip(1).all(records::starts_as_number)
            && !line.starts_with("#P"))
}

/// The separator of a row that has no header to go by.
fn separator_of(row: &str) -> Separator {
    let splits = |separator: &Separator| {
        let numbers =
            records::cells(row, *separator).into_iter().filter(|cell| records::starts_as_number(cell));
        let is_whole = |cell: &String| {
            cell.split(' ').skip(1).all(|word| !records::starts_as_number(word)) || cell.contains(['±', ':'])
        };
        matches!(separator, Separator::Byte(_))
            && numbers.filter(is_whole).count() >= 2
            && !(*separator == Separator::Byte(b',') && row.trim().contains(' ') && !row.contains(", "))
    };
    let fallback = if records::cells(row, Separator::Space).iter().all(|cell| records::starts_as_number(cell))
        || !row.contains(',')
    {
        Separator::Space
    } else {
        Separator::Byte(b',')
    };
    Separator::ALL.into_iter().find(splits).unwrap_or(fallback)
}

/// The last line that names the columns of a table before the numbers begin. A title may use the same words,
/// which is why the first will not do.
pub(crate) fn start<'a>(text: &'a str, options: &Options) -> Outcome<Start<'a>> {
    let lines = first_lines(text);
    let &first = lines.first().ok_or_else(|| at_line(1)(Error("the file is empty".into())))?;
    let mut best: Option<(Rank, Start)> = None;
    for (index, line) in lines.iter().enumerate() {
        let upper = lines[..index].last();
        let joined = upper.and_then(|upper| two_rows::join(upper.text, line.text, line.number));
        // What stands before the header is read for remarks.
        let top = match (upper, &joined) {
            (Some(upper), Some(joined)) if !joined.only_adds_units => upper.start,
            _ => line.start,
        };
        let single = || Draft::parse(line.text, line.number, 2).filter(|draft| !draft.is_prose());
        let Some(mut draft) = joined.map(|joined| joined.draft).or_else(single) else {
            if best.as_ref().is_some_and(|best| best.0.is_complete) && is_row(line.text) {
                break;
            }
            continue;
        };
        let row = first_row(lines[index + 1..].iter().map(|line| line.text));
        let separator = draft.align(row);
        let rank = Rank {
            is_complete: draft.is_complete(),
            fits_first_row: draft.fits(row, separator),
            is_unmarked: !draft.is_comment,
        };
        if best.as_ref().is_none_or(|best| rank >= best.0) {
            best = Some((
                rank,
                Start { draft, before: &text[..top], after: &text[line.end..], separator, first },
            ));
        }
    }
    match best {
        Some((rank, start)) if rank.is_complete || rank.fits_first_row => Ok(start),
        best => unnamed(text, &lines)
            .filter(|_| best.is_none() || !options.columns.is_empty())
            .or(best.map(|best| best.1))
            .ok_or_else(|| no_header(first).into()),
    }
}

/// The first that is a row, preferring one that is not marked.
pub(crate) fn first_row<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> &'a str {
    let is_plain = |line: &&str| records::is_numeric(line) && !line.contains(['[', '/']);
    let mut lines = lines.take(HEADER_LINES);
    lines
        .clone()
        .take_while(|line| !line.starts_with("#L"))
        .find(is_plain)
        .or_else(|| lines.find(|line| is_row(line)))
        .unwrap_or_default()
}

/// The start of the longest run of rows, with the line above it as headings if it has as many cells.
fn unnamed<'a>(text: &'a str, lines: &[Line<'a>]) -> Option<Start<'a>> {
    let shape = |line: &Line| {
        records::is_numeric(line.text).then(|| records::cells(line.text, separator_of(line.text)).len())
    };
    let shapes: Vec<_> = lines.iter().map(shape).zip(0..).collect();
    let runs = shapes.chunk_by(|a, b| a.0 == b.0).filter(|run| run[0].0.is_some());
    let (width, index): (_, usize) = runs.min_by_key(|run| std::cmp::Reverse(run.len()))?[0];
    let (row, separator) = (lines[index], separator_of(lines[index].text));
    let above = lines[..index].last().filter(|above| !records::is_numeric(above.text));
    let titled = above.and_then(|above| {
        let fits = |draft: &Draft| {
            Some(draft.headings.len()) == width && draft.separator.is_in(row.text) && !draft.is_prose()
        };
        Some((Draft::all(above.text, above.number).find(fits)?, above.start..above.end))
    });
    let (draft, header) = titled.unwrap_or((Draft::blank(row.number - 1, separator), row.start..row.start));
    Some(Start {
        draft,
        before: &text[..header.start],
        after: &text[header.end..],
        separator,
        first: lines[0],
    })
}

fn no_header(line: Line) -> Error {
    at_line(line.number)(Error(format!(
        "{} is not a header, and none follows. Name the columns: G, f, sigma for steady states; G_from, G_to, \
         level, t, sigma for times; G_from, G_to, t, f, sigma for traces; t, G, f, sigma for a log",
        quoted(line.text)
    )))
}

impl Start<'_> {
    pub fn is_named(&self) -> bool {
        self.draft.names() >= 2 && is_row(self.row())
    }

    /// Whether the headings are those of an ordinary table, and no line of a transposed one.
    pub fn is_ordinary(&self) -> bool {
        let has_numbers = self.draft.headings.iter().any(|heading| records::starts_as_number(heading));
        self.draft.is_complete() || (self.is_named() && !has_numbers)
    }

    fn row(&self) -> &str {
        first_row(self.after.lines())
    }

    /// The columns of its first rows, with the meaning of each heading by itself.
    pub fn previews(&self) -> Vec<ColumnPreview> {
        let rows = self.after.lines().take(HEADER_LINES).filter(|line| is_row(line)).take(PREVIEW_ROWS);
        let rows: Vec<_> = rows.map(|line| records::cells(line, self.separator)).collect();
        let cell = |cells: &[String], index: usize| {
            cells.get(index).map(|cell| cell.chars().take(PREVIEW_CHARACTERS).collect()).unwrap_or_default()
        };
        let preview = |index| {
            let heading: String = cell(&self.draft.headings, index);
            let (meaning, unit) = names::interpret_any(&heading).unwrap_or_default();
            let meaning = if meaning.starts_with("sigma") { "sigma" } else { meaning };
            let meaning =
                if [names::ERROR, names::CLOCK, names::TILT].contains(&meaning) { "" } else { meaning };
            ColumnPreview {
                heading,
                cells: rows.iter().map(|row| cell(row, index)).collect(),
                meaning: meaning.into(),
                unit,
            }
        };
        (0..rows.iter().map(Vec::len).max().unwrap_or(0).min(PREVIEW_COLUMNS)).map(preview).collect()
    }

    /// `set_aside` has the indices of the columns that yield to any other of the same meaning.
    pub fn header(&self, set_aside: &[usize], options: &Options) -> Outcome<Header> {
        if !options.columns.is_empty() {
            return Header::by_hand(&self.draft, records::cells(self.row(), self.separator).len(), options);
        }
        if self.draft.names() < 2 {
            return Err(Refusal { error: no_header(self.first), question: Some(Question::Columns) });
        }
        self.draft.check_mark(self.row(), self.separator)?;
        Header::new(&self.draft, set_aside, options)
    }
}
