//! Whether the numbers of a file have a decimal point or a decimal comma.

use bcf_scenario::number::is_grouped;
use bcf_scenario::{Result, quoted, refuse};

use crate::body::Block;
use crate::records::starts_as_number;

/// The decimal mark of the file. A cell such as `1,290` shows none, and is refused if no other does.
pub(crate) fn mark(blocks: &[Block]) -> Result<char> {
    let (mut shown, mut doubtful): (Option<(char, usize)>, _) = (None, None);
    for Block { header, rows, .. } in blocks {
        for (row, column) in rows.iter().flat_map(|row| {
            header.all_columns().filter(|column| !column.is_text()).map(move |column| (&row.record, column))
        }) {
            let parts = row.cell(column.index).split(['±', '(', '/']);
            for text in parts.map(str::trim).filter(|text| starts_as_number(text) && !text.contains(':')) {
                let text = text.trim_end_matches(|c: char| c.is_alphabetic() || c == ')');
                let digits = text.split(|c: char| c.is_alphabetic() || c == '`').next().unwrap_or(text);
                let Some(mark) = digits.chars().rfind(|c| matches!(c, '.' | ',')) else { continue };
                if is_grouped(text, mark) {
                    doubtful = doubtful.or((mark == ',').then_some((text, row.line)));
                } else if let (first, line) = *shown.get_or_insert((mark, row.line))
                    && first != mark
                {
                    refuse!(
                        "line {}: {} has the decimal mark “{mark}”, but line {line} has “{first}”",
                        row.line,
                        quoted(text)
                    );
                }
            }
        }
    }
    match (shown, doubtful) {
        (None, Some((text, line))) => {
            refuse!("line {line}: {} could have a decimal comma or a thousands mark", quoted(text))
        }
        _ => Ok(shown.map_or('.', |shown| shown.0)),
    }
}
