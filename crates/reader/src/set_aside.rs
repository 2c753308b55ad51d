//! Rows that are not meant to count, such as hidden ones. They are kept apart from the others, so that they have
//! no say in how the table is read.

use std::collections::BTreeMap;

use bcf_scenario::import::{Outcome, Question};
use bcf_scenario::quoted;

use crate::draft::Draft;
use crate::records;
use crate::remarks::Remark;
use crate::source::SetAside;

/// The ranges of lines that a note lists.
const LISTED_RANGES: usize = 12;

/// A line that was taken out of the text.
pub(crate) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
    pub reason: &'static str,
}

/// A text whose set-aside lines are empty, so that the others keep their numbers, and those lines.
pub(crate) struct Parted<'a> {
    pub text: std::borrow::Cow<'a, str>,
    pub set_aside: Vec<Line<'a>>,
}

/// Takes `rows` out of `text`, except for the line with the number `kept`.
pub(crate) fn part<'a>(text: &'a str, rows: &[SetAside], kept: Option<usize>) -> Parted<'a> {
    if rows.is_empty() {
        return Parted { text: text.into(), set_aside: Vec::new() };
    }
    let reasons: BTreeMap<_, _> = rows.iter().map(|row| (row.number, row.reason)).collect();
    let (mut rest, mut set_aside) = (String::new(), Vec::new());
    for (line, number) in text.lines().zip(1..) {
        match reasons.get(&number) {
            Some(&reason) if kept != Some(number) && !line.trim().is_empty() => {
                set_aside.push(Line { number, text: line, reason });
            }
            _ => rest += line,
        }
        rest.push('\n');
    }
    Parted { text: rest.into(), set_aside }
}

/// Refuses a hidden remark that would change the numbers, such as a miscut for the rows below. A filter hides such a
/// line along with the rows, so hiding does not show that it is void.
pub(crate) fn check_remarks(lines: &[Line]) -> Outcome<()> {
    for &Line { number, text, reason } in lines {
        if records::is_numeric(text) || Draft::parse(text, number, 2).is_some() {
            continue;
        }
        let Remark { mentions, settings } = Remark::read(number, text);
        if !settings.is_empty()
            || mentions.iter().any(|mention| mention.is_plain && mention.subject.is_some())
        {
            let remark = quoted(text.trim());
            let cause = format!(
                "{remark} is {reason}, but would change the numbers. Show the row to use it, or skip it"
            );
            return Err(Question::Skip(number).at(number, cause));
        }
    }
    Ok(())
}

/// What became of a line that was set aside.
#[derive(Clone, Copy)]
pub(crate) struct Fate {
    pub line: usize,
    pub reason: &'static str,
    /// Whether it is in the table, unticked. Otherwise it was skipped.
    pub is_row: bool,
}

/// A sentence for each reason, which says what became of its lines.
pub(crate) fn notes(fates: &[Fate]) -> Vec<String> {
    let mut groups: BTreeMap<(bool, &str), Vec<usize>> = BTreeMap::new();
    for fate in fates {
        groups.entry((!fate.is_row, fate.reason)).or_default().push(fate.line);
    }
    let mut notes = Vec::new();
    for ((is_skipped, reason), mut lines) in groups {
        lines.sort_unstable();
        let place = listed(&lines);
        notes.push(match is_skipped {
            true => format!("Skipped as {reason}, and not readable as a row: {place}."),
            false => format!("Left unticked as {reason}: {place}."),
        });
    }
    notes
}

/// Such as "lines 3, 7 to 9".
fn listed(lines: &[usize]) -> String {
    let (mut ranges, mut count) = (Vec::new(), 0);
    for run in lines.chunk_by(|a, b| a + 1 == *b).take(LISTED_RANGES) {
        count += run.len();
        ranges.push(match run {
            [first, .., last] => format!("{first} to {last}"),
            _ => run[0].to_string(),
        });
    }
    let word = if lines.len() == 1 { "line" } else { "lines" };
    let more = if count < lines.len() { format!(" and {} more", lines.len() - count) } else { String::new() };
    format!("{word} {}{more}", ranges.join(", "))
}
