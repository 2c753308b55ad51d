//! Limits on the size of a text, which keep the time and the memory of a reading bounded.

use bcf_scenario::Error;
use bcf_scenario::import::at_line;
use bcf_scenario::table::MOST_ROWS;

/// Room beyond the rows for headings and comments.
const SPARE_LINES: usize = 20_000;
/// With empty ones: a spreadsheet may write all 1,048,576 of its rows.
pub(crate) const MOST_LINES: usize = 1_100_000;
const LONGEST_LINE: usize = 20_000;

pub(crate) fn too_long(line: usize) -> Error {
    at_line(line)(Error(format!("the table has more than {MOST_ROWS} rows, which is the limit")))
}

/// Counted before anything is parsed, so that a refusal is quick.
pub(crate) fn check_lines(text: &str) -> bcf_scenario::Result<()> {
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
