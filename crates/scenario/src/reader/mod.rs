//! Reads a data table as people save it. What it had to work out is said in notes; what is ambiguous or
//! wrong is refused with its line.

mod cells;
mod decode;
mod header;
mod records;
mod units;

use self::cells::Cells;
use self::header::Header;
use self::records::{Record, Separator};
use crate::table::{Kind, MOST_BYTES, MOST_ROWS, Table};
use crate::{Error, quoted};

/// The header has to be among this many lines that are not empty.
const HEADER_LINES: usize = 500;
/// Room beyond the rows for headings and comments.
const SPARE_LINES: usize = 20_000;
/// With empty ones: a spreadsheet may write all 1,048,576 of its rows.
const MOST_LINES: usize = 1_100_000;
const LONGEST_LINE: usize = 20_000;

/// A table and how it was understood.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// The table, without a name.
    pub table: Table,
    /// The encoding, separator, columns, units and skipped lines, in sentences.
    pub notes: Vec<String>,
    /// The unit of its growth rates, if the page can show G in that.
    pub rate_unit: Option<&'static str>,
}

/// Why a file was not read.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    /// The line and the cause.
    pub error: Error,
    /// Set if all that is missing is σ.
    pub needs_sigma: Option<Kind>,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { error, needs_sigma: None }
    }
}

fn at_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| error.at(&format!("line {line}"))
}

/// Refuses a file that is too large to be worth opening.
pub fn check_size(bytes: usize) -> crate::Result<()> {
    if bytes > MOST_BYTES {
        crate::refuse!(
            "the file has {} MB, and the limit is {} MB or {MOST_ROWS} rows",
            bytes / 1_000_000,
            MOST_BYTES / 1_000_000
        );
    }
    Ok(())
}

/// Reads a file. `sigma`, such as `0.01` or `10%`, is used for rows that have none.
pub fn read(bytes: &[u8], sigma: Option<&str>) -> Result<Reading, Refusal> {
    check_size(bytes.len())?;
    let (text, encoding) = decode::text(bytes)?;
    let too_long =
        |line| at_line(line)(Error(format!("the table has more than {MOST_ROWS} rows, which is the limit")));
    // Counted before anything is parsed, so that a refusal is quick.
    let mut filled = 0;
    for (line, number) in text.lines().zip(1..) {
        filled += usize::from(line.contains(char::is_alphanumeric));
        if filled > MOST_ROWS + SPARE_LINES || number > MOST_LINES {
            return Err(too_long(number).into());
        }
        if line.len() > LONGEST_LINE {
            return Err(at_line(number)(Error(format!("it is longer than {LONGEST_LINE} characters"))).into());
        }
    }
    let (mut header, body) = find_header(&text)?;
    let separator = Separator::of_rows(body, header.separator, header.width);
    let mut skipped = Vec::new();
    let mut rows: Vec<Record> = Vec::new();
    for record in records::split(body, separator, header.line + 1) {
        let mut record = record?;
        record.drop_remark(header.width);
        if record.cells.is_empty() {
            continue;
        }
        let is_units = rows.is_empty() && header.take_units(&record).map_err(at_line(record.line))?;
        if !is_units && (record.is_comment() || header.is_aside(&record)) {
            skipped.push(record.line);
        } else if !is_units {
            header.check_width(&record, separator).map_err(at_line(record.line))?;
            rows.push(record);
        }
    }
    if let Some(extra) = rows.get(MOST_ROWS) {
        return Err(too_long(extra.line).into());
    }
    if rows.is_empty() {
        return Err(at_line(header.line)(Error("there are no rows under this header".into())).into());
    }

    let cells = Cells::new(&header, &rows, sigma)?;
    let table = Table::new("", header.kind, rows.iter().map(|row| cells.row(row)).collect::<Result<_, _>>()?);
    let mut notes = vec![format!(
        "{encoding} text, separated by {}, with the header on line {}.",
        separator.name(),
        header.line
    )];
    notes.extend(header.notes().into_iter().chain(cells.notes()));
    if !skipped.is_empty() {
        let lines: Vec<_> = skipped.iter().take(12).map(usize::to_string).collect();
        let more =
            if skipped.len() > 12 { format!(" and {} more", skipped.len() - 12) } else { String::new() };
        notes.push(format!("Skipped as comments or headings: line {}{more}.", lines.join(", ")));
    }
    Ok(Reading { table, notes, rate_unit: None })
}

/// The last line that names the columns of a table before the numbers begin, and the text after it.
/// A title may use the same words, which is why the first will not do.
fn find_header(text: &str) -> crate::Result<(Header, &str)> {
    let (mut found, mut nearest): (Option<(Header, &str)>, Option<Error>) = (None, None);
    let (mut offset, mut first) = (0, None);
    let lines = text.split_inclusive('\n').zip(1..).map(|(line, number)| {
        offset += line.len();
        (line.trim_end_matches('\n'), number, offset)
    });
    for (line, number, end) in lines.filter(|entry| !entry.0.trim().is_empty()).take(HEADER_LINES) {
        first.get_or_insert((line, number));
        match Header::parse(line, number) {
            Some(Ok(header)) => {
                // A remark under the header does not replace it.
                let is_remark =
                    records::is_comment(line) && found.as_ref().is_some_and(|found| !found.0.commented);
                if !is_remark {
                    found = Some((header, &text[end..]));
                }
            }
            Some(Err(error)) => nearest = Some(at_line(number)(error)),
            None if found.is_some() && records::is_numeric(line) => break,
            None => {}
        }
    }
    found.ok_or_else(|| match (nearest, first) {
        (Some(error), _) => error,
        (None, Some((line, number))) => at_line(number)(Error(format!(
            "{} is not a header, and none follows. Name the columns: G, f, sigma for steady states; G_from, G_to, \
             level, t, sigma for times; G_from, G_to, t, f, sigma for traces",
            quoted(line)
        ))),
        (None, None) => at_line(1)(Error("the file is empty".into())),
    })
}
