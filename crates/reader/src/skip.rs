//! The lines that the user has asked to skip.

use bcf_scenario::{Error, Result, lists, quoted, refuse};

/// `text` with the lines to skip made empty, so that the others keep their numbers.
pub(crate) fn without_skipped(text: String, skip: &str) -> Result<String> {
    let range = |item: &str| {
        let (from, to) = item.split_once(['-', '–']).unwrap_or((item, item));
        let to = if to.trim().is_empty() { Ok(usize::MAX) } else { to.trim().parse() };
        match (from.trim().parse::<usize>(), to) {
            (Ok(from), Ok(to)) if from <= to => Ok(from..=to),
            _ => refuse!("{} is not a line or a range of lines, such as 20-40", quoted(item)),
        }
    };
    let ranges = lists::parse(skip, 200, range).map_err(|error: Error| error.at("skip"))?;
    if ranges.is_empty() {
        return Ok(text);
    }
    let kept =
        |(line, number)| [if ranges.iter().any(|range| range.contains(&number)) { "" } else { line }, "\n"];
    Ok(text.lines().zip(1..).flat_map(kept).collect())
}
