//! Units that a column gets from outside its own header: from an earlier header, or from a remark.

use bcf_scenario::import::{Outcome, Question};
use bcf_scenario::quoted;
use bcf_scenario::units::{FRACTION, Unit};

use crate::body::{Block, Body};
use crate::column::Column;
use crate::records::starts_as_number;
use crate::remarks::Mention;

/// Gives the columns the units that the file states elsewhere, and refuses where one is in doubt.
pub(crate) fn apply(body: &mut Body) -> Outcome<()> {
    carry(&mut body.blocks)?;
    let among_rows = body.row_span();
    body.mentions.sort_by_key(|mention| (!mention.is_plain, among_rows.contains(&mention.line)));
    body.mentions.dedup_by(|a, b| a.subject == b.subject && a.text == b.text && a.is_plain == b.is_plain);
    for (index, Block { header, rows, .. }) in body.blocks.iter_mut().enumerate() {
        let first = &rows[0].record;
        let has_other_numbers = header.unused().any(|index| starts_as_number(first.cell(index)));
        for column in &mut header.columns {
            if column.is_by_hand || names_own_unit(first.cell(column.index)) {
                continue;
            }
            for mention in &body.mentions {
                let is_sure = mention.is_plain
                    && !among_rows.contains(&mention.line)
                    && (mention.subject.is_some() || !(has_other_numbers || mention.kept == FRACTION));
                if mention.concerns(column) && adopt(column, mention, is_sure)? && index == 0 {
                    body.findings.push(format!("Line {} gives the unit of {}.", mention.line, column.name));
                }
            }
        }
    }
    Ok(())
}

/// Whether a cell has a unit after its number, or is a time of day.
fn names_own_unit(cell: &str) -> bool {
    cell.ends_with(|c: char| c.is_alphabetic() || "%°".contains(c)) || cell.contains(':')
}

/// Gives a column with no unit that of a mention which `is_sure`, and returns whether it did. Any other mention
/// that would change the numbers is refused.
fn adopt(column: &mut Column, mention: &Mention, is_sure: bool) -> Outcome<bool> {
    let (mentioned, own) = (column.unit_named(&mention.text), column.unit.as_ref().map(|unit| unit.0));
    let names_the_column = mention.is_plain && mention.subject.is_some();
    if own.is_some() && mentioned.is_some() && !names_the_column {
        return Ok(false);
    }
    if is_sure && own.is_none() && column.set_unit(&mention.text).is_ok() {
        return Ok(true);
    }
    if mentioned == Some(own.unwrap_or(Unit::ONE)) {
        return Ok(false);
    }
    let default = if column.kept == FRACTION { "no unit" } else { column.kept };
    let cause = format!(
        "it speaks of {}, but {} would be read in {}. Name the unit in the heading, or set it by hand",
        quoted(&mention.text),
        column.name,
        column.unit.as_ref().map_or(default, |unit| &unit.1)
    );
    Err(Question::Columns.at(mention.line, cause))
}

/// Gives a column with no unit the one that it had under the same headings, and refuses where others differ.
fn carry(blocks: &mut [Block]) -> Outcome<()> {
    for index in 1..blocks.len() {
        let [earlier, later] =
            blocks.get_disjoint_mut([index - 1, index]).expect("two blocks").map(|block| &mut block.header);
        let is_repeat = earlier.headings == later.headings;
        for column in &mut later.columns {
            let Some(before) = earlier.column(column.name) else { continue };
            match (&before.unit, &column.unit) {
                (Some(unit), None) if is_repeat => column.unit = Some(unit.clone()),
                (Some((unit, text)), None) | (None, Some((unit, text))) if *unit != Unit::ONE => {
                    let cause = format!(
                        "{} is in {} under one header, and has no unit under the other. Name it under both, or set it by hand",
                        column.name,
                        quoted(text)
                    );
                    return Err(Question::Columns.at(later.line, cause));
                }
                _ => {}
            }
        }
    }
    Ok(())
}
