//! What the user can tell the reader.

use serde::{Deserialize, Serialize};

use crate::units::Cell;
use crate::{Error, Keyed, Result, State, Value, quoted, refuse};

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

/// All are optional.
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
        let given = value.entries(&[&["scenario", "sheet", "columns", "skip"], &VALUES[..]].concat())?;
        // A list, or one item.
        let texts = |key: &str| {
            let items = given
                .given(key)
                .map_or(&[][..], |value| value.items().unwrap_or(std::slice::from_ref(value)));
            let text = |item: &Value| if *item == Value::Null { Ok(String::new()) } else { item.text() };
            items.iter().map(text).collect::<Result<Vec<_>>>().map_err(|error| error.at(key))
        };
        Ok(Self {
            cell: State::from_record(given.get("scenario").unwrap_or(&Value::Null))?.cell(),
            sheet: given.given("sheet").map(Value::text).transpose().map_err(|error| error.at("sheet"))?,
            columns: texts("columns")?,
            all: VALUES.iter().map(|&key| Ok((key, texts(key)?.join(";")))).collect::<Result<_>>()?,
            skip: texts("skip")?.join(","),
            marked: None,
        })
    }

    /// The value for all rows of a column, if one was given.
    pub fn value(&self, column: &str) -> Option<&str> {
        self.all.get(column).map(|text| text.trim()).filter(|text| !text.is_empty())
    }

    /// `text` with the lines to skip made empty, so that the others keep their numbers.
    pub(super) fn without_skipped(&self, text: String) -> Result<String> {
        let range = |item: &str| {
            let (from, to) = item.split_once(['-', '–']).unwrap_or((item, item));
            let to = if to.trim().is_empty() { Ok(usize::MAX) } else { to.trim().parse() };
            match (from.trim().parse::<usize>(), to) {
                (Ok(from), Ok(to)) if from <= to => Ok(from..=to),
                _ => refuse!("{} is not a line or a range of lines, such as 20-40", quoted(item)),
            }
        };
        let ranges = crate::lists::parse(&self.skip, 200, range).map_err(|error: Error| error.at("skip"))?;
        if ranges.is_empty() {
            return Ok(text);
        }
        let kept = |(line, number)| {
            [if ranges.iter().any(|range| range.contains(&number)) { "" } else { line }, "\n"]
        };
        Ok(text.lines().zip(1..).flat_map(kept).collect())
    }
}
