//! What is exchanged with the file reader: the options that go in, and the tables and questions that come out.
//!
//! The reader itself is `bcf-reader`. These types stand here so that the page can use them without the parser.

use serde::{Deserialize, Serialize};

use crate::table::{MOST_BYTES, MOST_ROWS, Table};
use crate::units::Cell;
use crate::{Error, Keyed, Result, State, Value, refuse};

/// What a row that is marked as a comment is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Marked {
    /// A row like any other.
    Use,
    /// One to show and not to fit.
    LeaveOut,
    /// A comment after all.
    Skip,
}

/// Which comes first in a date such as 03/04/2025.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// The key of the query whether a terrace width is that of a `pair` or of a `single` terrace.
pub const TERRACE_WIDTH: &str = "terraceWidth";
/// The key of the query whether a time beside G and f is that of a `log`, the time for which a film was `grown`, or `unused`.
pub const TIME_COLUMN: &str = "timeColumn";
/// The answer that makes an unused column a condition.
pub const AS_CONDITION: &str = "condition";

/// A doubt that does not stop the reading. The page takes no table before each is answered, and the API notes what it assumed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Query {
    /// Its key in [`Options::answers`].
    pub key: String,
    /// The question, in sentences.
    pub text: String,
    /// What was assumed and how to change that, in sentences, if it has no answer.
    pub assumed: Option<String>,
    /// The possible answers.
    pub answers: Vec<Answer>,
}

/// One answer to a [`Query`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// As it stands in [`Options::answers`].
    pub value: String,
    /// As the user sees it.
    pub label: String,
}

/// What the user can tell the reader. All are optional.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Options {
    /// Converts miscuts and thicknesses.
    pub cell: Cell,
    /// The name of a sheet, or its number from 1.
    pub sheet: Option<String>,
    /// A heading for each column in place of the file's, and an empty one for a column that is not used. One
    /// with no unit keeps the file's.
    pub columns: Vec<String>,
    /// For each column that the file lacks, the text of a value for all rows. `t0` may have one for each trace,
    /// joined by `;`, and `sigma` stands in for empty cells too.
    pub all: Keyed<String>,
    /// Lines to ignore, such as `5, 20-40`.
    pub skip: String,
    /// Without this, such a row is refused.
    pub marked: Option<Marked>,
    /// Without this, dates such as 03/04/2025 are refused if their order matters and nothing shows it.
    pub date_order: Option<DateOrder>,
    /// The answer to each [`Query`], by its key.
    pub answers: Keyed<String>,
}

impl Default for Options {
    fn default() -> Self {
        let cell = crate::sample::GAN.cell();
        Self {
            cell,
            sheet: None,
            columns: Vec::new(),
            all: Keyed::default(),
            skip: String::new(),
            marked: None,
            date_order: None,
            answers: Keyed::default(),
        }
    }
}

impl Options {
    /// From those of the API's `readTable`.
    pub fn from_value(value: &Value) -> Result<Self> {
        const VALUES: [&str; 8] = ["sigma", "t0", "G", "G_from", "G_to", "level", "w", "miscut"];
        if *value == Value::Null {
            return Ok(Self::default());
        }
        let given = value.entries(
            &[
                &["scenario", "sheet", "columns", "skip", "dateOrder", TERRACE_WIDTH, TIME_COLUMN],
                &VALUES[..],
            ]
            .concat(),
        )?;
        // A list, or one item.
        let texts = |key: &str| {
            let items = given
                .given(key)
                .map_or(&[][..], |value| value.items().unwrap_or(std::slice::from_ref(value)));
            let text = |item: &Value| if *item == Value::Null { Ok(String::new()) } else { item.text() };
            items.iter().map(text).collect::<Result<Vec<_>>>().map_err(|error| error.at(key))
        };
        let answer = |key: &'static str, allowed: &[&'static str]| -> Result<_> {
            let text = texts(key)?.concat();
            if !text.is_empty() && !allowed.contains(&text.as_str()) {
                refuse!("{key}: expected {}", allowed.join(" or "));
            }
            Ok((key, text))
        };
        let answers =
            [answer(TERRACE_WIDTH, &["pair", "single"])?, answer(TIME_COLUMN, &["log", "grown", "unused"])?];
        Ok(Self {
            answers: answers.into_iter().collect(),
            cell: State::from_record(given.get("scenario").unwrap_or(&Value::Null))?.cell(),
            sheet: given.given("sheet").map(Value::text).transpose().map_err(|error| error.at("sheet"))?,
            columns: texts("columns")?,
            all: VALUES.iter().map(|&key| Ok((key, texts(key)?.join(";")))).collect::<Result<_>>()?,
            skip: texts("skip")?.join(","),
            marked: None,
            date_order: match texts("dateOrder")?.concat().as_str() {
                "" => None,
                "day-first" => Some(DateOrder::DayFirst),
                "month-first" => Some(DateOrder::MonthFirst),
                _ => refuse!("dateOrder: expected day-first or month-first"),
            },
        })
    }

    /// The answer to the query with this key, if one was given.
    pub fn answer(&self, key: &str) -> Option<&str> {
        self.answers.get(key).map(String::as_str).filter(|text| !text.is_empty())
    }

    /// The value for all rows of a column, if one was given.
    pub fn value(&self, column: &str) -> Option<&str> {
        self.all.get(column).map(|text| text.trim()).filter(|text| !text.is_empty())
    }
}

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
    /// Whether the day or the month comes first.
    DateOrder,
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
    /// Unless the file itself has to be corrected.
    pub question: Option<Question>,
}

/// The result of anything that the reader can refuse with a question.
pub type Outcome<T> = std::result::Result<T, Refusal>;

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { error, question: None }
    }
}

impl Question {
    /// Asks for a value of each of these columns.
    pub fn values(names: &[&str]) -> Self {
        Self::Values(names.iter().map(|&name| name.into()).collect())
    }

    /// The refusal of a line, with this question.
    pub fn at(self, line: usize, cause: impl ToString) -> Refusal {
        Refusal { error: at_line(line)(Error(cause.to_string())), question: Some(self) }
    }
}

/// A column as it stands in the file, and what it was taken for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ColumnPreview {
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
    pub columns: Vec<ColumnPreview>,
    /// Its doubts, the answered ones too.
    pub queries: Vec<Query>,
    /// What came of it.
    pub reading: Outcome<Reading>,
}

/// Puts the number of a line before an error.
pub fn at_line(line: usize) -> impl Fn(Error) -> Error {
    move |error| error.at(&format!("line {line}"))
}

/// Refuses a file that is too large to be worth opening.
pub fn check_size(bytes: usize) -> Result<()> {
    if bytes > MOST_BYTES {
        refuse!(
            "the file has {} MB, and the limit is {} MB or {MOST_ROWS} rows",
            bytes / 1_000_000,
            MOST_BYTES / 1_000_000
        );
    }
    Ok(())
}
