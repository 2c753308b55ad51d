//! A table whose headings run down its first column. It is turned, so that the rest of the reader sees an ordinary
//! one, and the places in messages are turned back.

use bcf_scenario::Error;
use bcf_scenario::import::{ColumnPreview, Question, Refusal};

use crate::records::{self, Separator, starts_as_number};
use crate::source::{SetAside, Source};
use crate::{names, study_names};

/// A text with more lines than this, not counting empty ones, is no transposed table.
const MOST_LINES: usize = 500;
/// The headings and the units may take up this many columns.
const HEADING_COLUMNS: usize = 3;

/// A table that has been turned. Its text has the remarks first, and then a line for each column of the file.
pub(crate) struct Turned {
    pub source: Source,
    pub places: Places,
}

/// Where the lines and the columns of the turned text stand in the file.
pub(crate) struct Places {
    pub separator: Separator,
    /// The line of each remark.
    remarks: Vec<usize>,
    /// The line of each column.
    columns: Vec<usize>,
}

struct Line {
    number: usize,
    cells: Vec<String>,
}

impl Line {
    /// The columns that it names before its first number.
    fn names(&self) -> Vec<&'static str> {
        if self.is_comment() || !self.cells.iter().any(|cell| starts_as_number(cell)) {
            return Vec::new();
        }
        let headings = self.cells.iter().take(HEADING_COLUMNS).take_while(|cell| !starts_as_number(cell));
        headings.filter_map(|cell| Some(names::interpret(cell)?.0)).collect()
    }

    fn is_comment(&self) -> bool {
        self.cells[0] != "#" && records::is_comment(&self.cells[0])
    }

    fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| starts_as_number(cell)).count()
    }

    /// Whether it is a name, a number and a unit, as in "w, 57, nm".
    fn is_setting(&self) -> bool {
        matches!(&self.cells[..], [_, value, unit] if starts_as_number(value) && names::is_unit(unit))
    }

    /// Whether it is one text, which a merged cell may repeat.
    fn is_title(&self) -> bool {
        !self.cells[0].is_empty() && self.cells.iter().all(|cell| cell.is_empty() || *cell == self.cells[0])
    }
}

/// The turned table, if the lines of `source` start with the names of columns.
pub(crate) fn turn(source: &Source) -> Option<Turned> {
    let filled = source.text.lines().zip(1..).filter(|line| line.0.contains(char::is_alphanumeric));
    let filled: Vec<(&str, usize)> = filled.take(MOST_LINES + 1).collect();
    if filled.len() > MOST_LINES {
        return None;
    }
    Separator::ALL.into_iter().filter(|&separator| separator != Separator::Gap).find_map(|separator| {
        let lines =
            filled.iter().map(|&(text, number)| Line { number, cells: records::cells(text, separator) });
        let lines: Vec<Line> = lines.filter(|line| !line.cells.is_empty()).collect();
        is_transposed(&lines).then(|| rewrite(source, &lines, separator))
    })
}

fn is_transposed(lines: &[Line]) -> bool {
    let named: Vec<_> = lines.iter().map(Line::names).filter(|names| !names.is_empty()).collect();
    let has_measurement =
        named.iter().flatten().any(|name| matches!(*name, "f" | "t") || study_names::is_share(name));
    let plain_rows = lines.iter().filter(|line| starts_as_number(&line.cells[0]) && line.numbers() > 1);
    named.len() >= 2 && has_measurement && plain_rows.count() < 2
}

fn rewrite(source: &Source, lines: &[Line], separator: Separator) -> Turned {
    let named: Vec<&Line> = lines.iter().filter(|line| !line.names().is_empty()).collect();
    let width = named.iter().map(|line| line.cells.len()).max().unwrap_or(0);
    let has_several_rows = named.iter().filter(|line| line.numbers() > 1).count() > 1;
    let starts = named
        .iter()
        .filter(|line| line.numbers() > 1)
        .map(|line| line.cells.iter().position(|cell| starts_as_number(cell)));
    let first_value = starts.flatten().min().unwrap_or(1);
    let mut places = Places { separator, remarks: Vec::new(), columns: Vec::new() };
    let (mut text, mut table) = (String::new(), Vec::new());
    for line in lines {
        // A line such as "miscut, 0.3°" gives one value for all rows.
        let is_column = match line.names().is_empty() {
            false => {
                line.numbers() > 1
                    || (line.cells.len() > first_value + 1 && !line.is_setting())
                    || !has_several_rows
            }
            true if names::meaning(&line.cells[0]) == Some("left out") => true,
            true if separator == Separator::Space => line.cells.len() == width && line.numbers() + 2 >= width,
            true => {
                line.cells.len() >= width
                    || (line.cells.len() > 2 && (line.numbers() > 1 || line.cells[0].is_empty()))
            }
        };
        if is_column && !line.is_comment() && !line.is_title() {
            places.columns.push(line.number);
            table.push(&line.cells);
        } else {
            let mut words = line.cells.clone();
            words.dedup();
            places.remarks.push(line.number);
            text += &format!("# {}\n", words.join(" ").replace('\t', " "));
        }
    }
    for index in 0..table.iter().map(|cells| cells.len()).max().unwrap_or(0) {
        let cell = |cells: &&Vec<String>| cells.get(index).map(|cell| cell.replace(['\t', '"'], " "));
        text += &table.iter().map(|cells| cell(cells).unwrap_or_default()).collect::<Vec<_>>().join("\t");
        text.push('\n');
    }
    let mut turned = Source::from(text);
    for &SetAside { number, reason } in &source.columns_set_aside {
        turned.rows_set_aside.push(SetAside { number: places.remarks.len() + number, reason });
    }
    for &SetAside { number, reason } in &source.rows_set_aside {
        if let Ok(index) = places.columns.binary_search(&number) {
            turned.columns_set_aside.push(SetAside { number: index + 1, reason });
        } else if let Ok(index) = places.remarks.binary_search(&number) {
            turned.rows_set_aside.push(SetAside { number: index + 1, reason });
        }
    }
    Turned { source: turned, places }
}

/// The number at the start of `text`, and the rest.
fn leading_number(text: &str) -> Option<(usize, &str)> {
    let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    Some((digits.parse().ok()?, rest))
}

impl Places {
    /// The line of the file that a line of the turned text is, if it is a remark.
    fn remark(&self, line: usize) -> Option<usize> {
        self.remarks.get(line.checked_sub(1)?).copied()
    }

    /// A sentence about the turned text, with "line 4" or "lines 4, 6 to 8" replaced by the places in the file.
    /// Columns are counted from the first one that is not empty.
    pub fn restate(&self, sentence: &str) -> String {
        let (mut restated, mut rest) = (String::new(), sentence);
        while let Some(at) = rest.find("ine") {
            let (before, after) = (&rest[..at], &rest[at + "ine".len()..]);
            let gap = if after.starts_with("s ") { "s " } else { " " };
            let first =
                after.strip_prefix(gap).and_then(leading_number).filter(|_| before.ends_with(['l', 'L']));
            let Some((line, after)) = first else {
                restated += &rest[..at + "ine".len()];
                rest = after;
                continue;
            };
            let word = match (self.remark(line).is_some(), before.ends_with('L')) {
                (true, true) => "Line",
                (true, false) => "line",
                (false, true) => "Column",
                (false, false) => "column",
            };
            restated += &format!("{}{word}{gap}{}", &before[..at - 1], self.number(line));
            rest = after;
            while let Some((joint, (line, after))) = [", ", " to "]
                .into_iter()
                .find_map(|joint| Some((joint, leading_number(rest.strip_prefix(joint)?)?)))
            {
                restated += &format!("{joint}{}", self.number(line));
                rest = after;
            }
        }
        restated + rest
    }

    fn number(&self, line: usize) -> usize {
        self.remark(line).unwrap_or(line.saturating_sub(self.remarks.len()))
    }

    /// A refusal of the turned text, with the line and the column in the file. `columns` says what the lines of
    /// the file were taken for.
    pub fn refusal(&self, refusal: Refusal, columns: &[ColumnPreview]) -> Refusal {
        let mut message = self.restate(&refusal.error.0);
        if message.starts_with("column") {
            // A cause starts with the name of the quantity that it is about, if it is about one.
            let subject = message.split_once(": ").and_then(|parts| parts.1.split([':', ' ']).next());
            let index = columns.iter().position(|column| Some(column.meaning.as_str()) == subject);
            if let Some(line) = self.columns.get(index.unwrap_or(0)) {
                let extent = if index.is_some() { "" } else { " and below" };
                message = format!("line {line}{extent}, {message}");
            }
        }
        // Only lines can be skipped, and a row of this table is a column of the file.
        let question = match refusal.question {
            Some(Question::Skip(line)) => self.remark(line).map(Question::Skip),
            Some(Question::Rest(_)) => None,
            other => other,
        };
        Refusal { error: Error(message), question }
    }
}
