//! Reads a data table as people save it. What it had to work out is said in notes. What is ambiguous or wrong is
//! refused with its line, and with the question whose answer would settle it.
//!
//! ```text
//! bytes → decode, latex or workbook → text → find → header → blocks → remarks → cells → clock → table
//! ```

mod blocks;
mod cells;
mod clock;
mod decode;
mod find;
mod header;
mod latex;
mod names;
mod options;
mod records;
mod remarks;
mod rows;
mod shapes;
mod workbook;

pub use options::{Marked, Options};
use serde::{Deserialize, Serialize};

use self::blocks::Body;
use crate::Error;
use crate::table::{MOST_BYTES, MOST_ROWS, Table};

/// Room beyond the rows for headings and comments.
const SPARE_LINES: usize = 20_000;
/// With empty ones: a spreadsheet may write all 1,048,576 of its rows.
const MOST_LINES: usize = 1_100_000;
const LONGEST_LINE: usize = 20_000;

/// A table and how it was understood.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// The table, without a name.
    pub table: Table,
    /// The encoding, separator, columns, units and skipped lines, in sentences.
    pub notes: Vec<String>,
    /// The unit of its growth rates, as a link spells it, if the page can show G in that.
    pub rate_unit: Option<String>,
}

/// What the user could say to have a file read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Question {
    /// A value of each of these columns for all rows.
    Values(Vec<String>),
    /// What to do with rows that are marked as comments.
    Marked,
    /// The meaning or the unit of a column.
    Columns,
    /// Whether to skip this line.
    Skip(usize),
    /// Whether to skip the lines from this one on, or those before it.
    Rest(usize),
}

/// Why a file was not read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    /// The line and the cause.
    pub error: Error,
    /// Unless the file itself has to be mended.
    pub question: Option<Question>,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { error, question: None }
    }
}

impl Question {
    fn values(names: &[&str]) -> Self {
        Self::Values(names.iter().map(|&name| name.into()).collect())
    }

    fn at(self, line: usize, cause: impl ToString) -> Refusal {
        Refusal { error: at_line(line)(Error(cause.to_string())), question: Some(self) }
    }
}

type Outcome<T> = Result<T, Refusal>;

/// A column as it stands in the file, and what it was taken for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Glimpse {
    /// Empty if it has none.
    pub heading: String,
    /// Its first cells.
    pub cells: Vec<String>,
    /// The name of a column of a table; empty if it is not used.
    pub meaning: String,
    /// The text of the unit that it was read in, if any was named.
    pub unit: String,
}

/// A text file, or one sheet of a workbook.
#[derive(Debug, Serialize, Deserialize)]
pub struct Sheet {
    /// Its name in the workbook.
    pub name: Option<String>,
    /// Whether a line of it names the columns of a table.
    pub has_header: bool,
    /// Its columns, as far as they could be told apart.
    pub columns: Vec<Glimpse>,
    /// What came of it.
    pub reading: Outcome<Reading>,
}

fn at_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| error.at(&format!("line {line}"))
}

fn too_long(line: usize) -> Error {
    at_line(line)(Error(format!("the table has more than {MOST_ROWS} rows, which is the limit")))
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

/// Counted before anything is parsed, so that a refusal is quick.
fn check_lines(text: &str) -> crate::Result<()> {
    let mut filled = 0;
    for (line, number) in text.lines().zip(1..) {
        filled += usize::from(line.contains(char::is_alphanumeric));
        if filled > MOST_ROWS + SPARE_LINES || number > MOST_LINES {
            return Err(too_long(number));
        }
        if line.len() > LONGEST_LINE {
            return Err(at_line(number)(Error(format!("it is longer than {LONGEST_LINE} characters"))));
        }
    }
    Ok(())
}

/// The table in a file. Of a workbook it is that of the sheet in `options`, or of the first that holds one.
pub fn read(bytes: &[u8], options: &Options) -> Outcome<Reading> {
    let mut sheets = open(bytes, options)?;
    // A sheet of notes may name two columns in passing.
    let rank = |sheet: &Sheet| (!sheet.has_header, sheet.columns.is_empty());
    let Sheet { name, reading, .. } =
        sheets.swap_remove((0..sheets.len()).min_by_key(|&index| rank(&sheets[index])).unwrap_or(0));
    reading.map_err(|refusal| match name {
        Some(name) => {
            Refusal { error: Error(format!("{} (sheet {})", refusal.error, crate::quoted(&name))), ..refusal }
        }
        None => refusal,
    })
}

/// Every sheet that is not empty, or the one in `options`. There is one at least.
pub fn open(bytes: &[u8], options: &Options) -> crate::Result<Vec<Sheet>> {
    check_size(bytes.len())?;
    if workbook::is_one(bytes) {
        let sheets = workbook::sheets(bytes, options.sheet.as_deref()).map_err(at_line(1))?;
        let sheet = |(name, text): (String, crate::Result<String>)| {
            let origin = format!("Sheet {} of a workbook", crate::quoted(&name));
            Sheet { name: Some(name), ..Sheet::new(text, &origin, options) }
        };
        return Ok(sheets.into_iter().map(sheet).collect());
    }
    let (text, encoding) = decode::text(bytes)?;
    Ok(vec![match latex::to_text(&text) {
        Some(text) => Sheet::new(Ok(text), "A LaTeX table", options),
        None => Sheet::new(Ok(text), &format!("{encoding} text"), options),
    }])
}

impl Sheet {
    fn new(text: crate::Result<String>, origin: &str, options: &Options) -> Self {
        let mut sheet = Self {
            name: None,
            has_header: false,
            columns: Vec::new(),
            reading: Err(Error(String::new()).into()),
        };
        sheet.reading = text.map_err(Refusal::from).and_then(|text| sheet.interpret(text, origin, options));
        sheet
    }

    fn interpret(&mut self, text: String, origin: &str, options: &Options) -> Outcome<Reading> {
        check_lines(&text)?;
        let text = options.without_skipped(text)?;
        let start = find::start(&text, options)?;
        (self.has_header, self.columns) = (start.is_named(), start.glimpses());
        let header = start.header(options)?;
        header.describe(&mut self.columns);
        let mut body = Body::read(&start, header, options)?;
        body.apply_units()?;
        body.blocks[0].header.describe(&mut self.columns);
        let mut reading = rows::table(&body, options)?;
        let separator =
            origin.ends_with(" text").then(|| format!(", separated by {}", start.separator.name()));
        let place = Some(start.draft.line).filter(|_| !start.draft.headings.is_empty());
        let place = place.map_or("no header".into(), |line| format!("the header on line {line}"));
        let opening = format!("{origin}{}, with {place}.", separator.unwrap_or_default());
        reading.notes.splice(0..0, [opening].into_iter().chain(body.notes()));
        Ok(reading)
    }
}
