//! Which of the values that the remarks give holds for a row.

use bcf_scenario::import::{Options, Outcome, Question};
use bcf_scenario::quoted;

use crate::body::Body;
use crate::remarks::Setting;

/// What the remarks give for any of these columns, by line. They give nothing if the table has one of the columns.
pub(crate) fn settings<'a>(body: &'a Body, names: &[&str]) -> Vec<&'a Setting> {
    if names.iter().any(|name| body.blocks[0].header.column(name).is_some()) {
        return Vec::new();
    }
    let mut settings: Vec<_> = body.settings.iter().filter(|setting| names.contains(&setting.name)).collect();
    settings.sort_by_key(|setting| (setting.line, setting.name == "w"));
    settings
}

/// Refuses several values above the first row. They describe a study, and not the rows that follow.
pub(crate) fn check_agreement(settings: &[&Setting], first_row: usize, options: &Options) -> Outcome<()> {
    let above = &settings[..settings.partition_point(|setting| setting.line < first_row)];
    for (one, other) in above.iter().zip(above.iter().skip(1)) {
        if one.name == other.name && one.text != other.text && options.value(one.name).is_none() {
            let cause = format!(
                "it gives {} as {}, and line {} as {}. Make it a column",
                other.name,
                quoted(&other.text),
                one.line,
                quoted(&one.text)
            );
            return Err(Question::values(&[other.name]).at(other.line, cause));
        }
    }
    Ok(())
}

/// The one that is in force at a line: the last above it, or the only one, under the table.
pub(crate) fn in_force<'a>(
    settings: &[&'a Setting],
    line: usize,
    last_row: usize,
) -> Outcome<Option<&'a Setting>> {
    match (settings[..settings.partition_point(|setting| setting.line <= line)].last(), settings) {
        (Some(setting), _) => Ok(Some(setting)),
        (None, []) => Ok(None),
        (None, [only]) if only.line > last_row => Ok(Some(only)),
        (None, [first, ..]) => {
            let cause = format!(
                "it gives {} for some rows, but nothing does for line {line}. Make it a column, or skip the line",
                first.name
            );
            Err(Question::Skip(first.line).at(first.line, cause))
        }
    }
}
