//! The columns of the temperature, and of how long a film was grown and then held.

use bcf_scenario::quoted;
use bcf_scenario::table::Kind;

use super::Doubts;
use super::survey::leading_number;
use crate::body::Block;
use crate::column::Column;
use crate::headings::Found;
use crate::records::{is_blank, starts_as_number};
use crate::shapes::is_value;
use crate::study_names::{self, TEMPERATURE};

/// The column under a heading. If nothing gives its unit, the user is asked for one of `units`, and until then it is `None`.
pub(super) fn with_unit(
    block: &Block,
    mut column: Column,
    units: &[&str],
    consequence: &str,
    doubts: &mut Doubts,
) -> Option<Column> {
    if column.unit.is_some() || block.has_units_in_cells(column.index) {
        return Some(column);
    }
    let (title, heading) = (block.header.title(column.index), block.header.heading(column.index));
    let answers: Vec<_> =
        units.iter().map(|&unit| (unit, unit)).chain([("unused", "Do not use it")]).collect();
    let answer =
        doubts.ask(&format!("unit of {title}"), format!("{title} names no unit. Which is it in?"), &answers);
    if answer.is_none() {
        let example = quoted(&format!("{heading} ({})", units[0]));
        doubts.assume(format!(
            "{title} names no unit, so {consequence}. Name the unit in its heading, as in {example}."
        ));
        doubts.pending.push((column.index, column.name));
    }
    column.set_unit(answer?).ok().map(|()| column)
}

/// The column `name` under a heading, unless its cells or its unit show that it is something else.
fn quantity(block: &Block, found: &Found, name: &'static str, doubts: &mut Doubts) -> Option<Column> {
    let title = block.header.title(found.index);
    // "Anneal" may hold yes and no, which mark conditions.
    block.filled(found.index).find(|cell| starts_as_number(cell))?;
    if name != TEMPERATURE && block.header.kind != Kind::Steady {
        doubts.note(format!("{title} is not used, since only steady states have a growth history."));
        return None;
    }
    let Some(column) = block.column_under(found, name) else {
        let (unit, meaning) = (quoted(&found.unit), study_names::title(name));
        doubts.note(format!("{title} is not used, since {unit} is no unit of {meaning}."));
        return None;
    };
    // A temperature changes no fit by itself, so a remark such as "RT" in its column need not stop the reading.
    let is_remark = |cell: &str| {
        let is_number = is_value(cell.trim_end_matches(['°', 'C', 'K', 'F', '℃']), &column);
        !is_blank(cell) && (!is_number || leading_number(cell.trim_end_matches('℃')).is_none())
    };
    let remark = block.rows.iter().map(|row| &row.record).find(|row| is_remark(row.cell(found.index)));
    if let Some(row) = remark.filter(|_| name == TEMPERATURE) {
        let (cell, line) = (quoted(row.cell(found.index)), row.line);
        doubts.note(format!("{title} is not used, since {cell} on line {line} is no temperature."));
        return None;
    }
    let units: &[&str] = match name {
        TEMPERATURE => &["°C", "K"],
        "thickness" => &["nm", "µm", "ML"],
        _ => &["s", "min", "h"],
    };
    with_unit(block, column, units, "it is not used", doubts)
}

pub(super) fn choose(block: &mut Block, doubts: &mut Doubts) {
    let mut spare = block.header.spare();
    spare.sort_by_key(|found| (block.header.set_aside.contains(&found.index), found.unit.is_empty()));
    for found in spare {
        let name = match found.name {
            "t" if found.is_bare_capital() => TEMPERATURE,
            name @ (TEMPERATURE | "grown" | "thickness" | "anneal") => name,
            _ => continue,
        };
        // A hold and a cool-down add up, but one time that is given in two units does not.
        let is_given = |column: &Column| {
            let is_same = |other: &Found| other.index == column.index && other.word() == found.word();
            column.name == name
                && (name != "anneal"
                    || block.header.set_aside.contains(&found.index)
                    || block.header.found.iter().any(is_same))
        };
        if !block.header.optional.iter().any(is_given) {
            let column = quantity(block, &found, name, doubts);
            block.header.optional.extend(column);
        }
    }
    if block.header.optional.iter().filter(|column| column.name == "anneal").count() > 1 {
        doubts.note("The times at temperature after growth are added up.".into());
    }
}
