//! The columns that label wafers and conditions.

use std::collections::{BTreeMap, BTreeSet};

use bcf_scenario::table::Kind;

use super::Doubts;
use crate::body::Block;
use crate::column::Column;
use crate::headings::Found;
use crate::study_names::{self, TEMPERATURE};

/// The cells that give the width in each row, as text.
fn width_cells<'a>(block: &'a Block, row: usize) -> [&'a str; 2] {
    ["w", "miscut"]
        .map(|name| block.header.column(name).map_or("", |column| block.rows[row].record.cell(column.index)))
}

/// Whether some label stands beside two widths, as "sapphire" does under "Substrate".
fn spans_widths(block: &Block, index: usize) -> bool {
    let mut widths = BTreeMap::new();
    block.cells(index).enumerate().filter(|cell| !cell.1.is_empty()).any(|(row, label)| {
        let own = width_cells(block, row);
        own != ["", ""] && *widths.entry(label).or_insert(own) != own
    })
}

/// The column that labels the wafers. In a time series, `Sample` or `Run` may only count the rows.
pub(super) fn wafer(block: &Block, is_series: bool) -> Option<usize> {
    let rank = |found: &Found| study_names::wafer_rank(&found.word()).unwrap_or(1);
    let mut candidates = block.header.spare();
    candidates.retain(|found| found.name == "wafer" && block.filled(found.index).next().is_some());
    candidates.sort_by_key(|found| (block.header.set_aside.contains(&found.index), rank(found)));
    let is_label = |found: &&Found| {
        let is_counter = is_series && block.counts_rows(found.index);
        let is_material = rank(found) > 2 && spans_widths(block, found.index);
        rank(found) == 0 || !(is_counter || is_material)
    };
    candidates.iter().find(is_label).map(|found| found.index)
}

/// Whether a column "Condition" only gives each row a number. Those that this program writes, or the user picks, are labels.
fn numbers_rows(block: &Block, found: &Found) -> bool {
    let is_each_once = block.cells(found.index).collect::<BTreeSet<_>>().len() == block.rows.len();
    found.text != "condition" && block.rows.len() > 3 && is_each_once && block.counts_rows(found.index)
}

pub(super) fn choose(block: &mut Block, doubts: &mut Doubts) {
    let kind = block.header.kind;
    let wafer = wafer(block, matches!(kind, Kind::Traces | Kind::Log));
    block.header.optional.extend(wafer.map(|index| Column::new("wafer", index, kind)));
    let has_switch = matches!(kind, Kind::Times | Kind::Traces);
    for found in block.header.spare() {
        match found.name {
            "condition_from" if !has_switch => doubts.note(format!(
                "{} is not used, since only a transition has a condition before it.",
                block.header.title(found.index)
            )),
            "condition" if numbers_rows(block, &found) => {}
            "condition" | "condition_from" => {
                block.header.optional.push(Column::new(found.name, found.index, kind))
            }
            _ => {}
        }
    }
}

/// Whether a column is written only where it changes.
fn is_written_once(block: &Block, index: usize) -> bool {
    let cells = || block.cells(index);
    !cells().zip(cells().skip(1)).any(|(above, cell)| !cell.is_empty() && above == cell)
}

/// Fills the empty cells that plainly stand for the one above them.
pub(super) fn fill_down(block: &mut Block, doubts: &mut Doubts) {
    let is_log = block.header.kind == Kind::Log;
    let is_series = is_log || block.header.kind == Kind::Traces;
    let wafer = block.header.any_column("wafer").map(|column| column.index);
    let mut columns: Vec<Column> = block.header.all_columns().cloned().collect();
    // The wafers go first, since what is true of one wafer is not carried to the next.
    columns.sort_by_key(|column| column.name != "wafer");
    for Column { name, index, .. } in columns {
        let is_of_wafer = match name {
            "wafer" | "condition" | TEMPERATURE => false,
            "G" if is_log => true,
            "error w" | "error miscut" if is_series => true,
            _ => continue,
        };
        if !(is_log || is_written_once(block, index)) || block.rows[0].record.cell(index).is_empty() {
            continue;
        }
        let mut is_filled = false;
        for row in 1..block.rows.len() {
            let (above, own) = (&block.rows[row - 1].record, &block.rows[row].record);
            let is_other_wafer = wafer.is_some_and(|at| at != index && above.cell(at) != own.cell(at))
                || ![width_cells(block, row - 1), ["", ""]].contains(&width_cells(block, row));
            let may_repeat = !is_other_wafer || !(is_of_wafer || name == "wafer");
            if own.cell(index).is_empty() && !above.cell(index).is_empty() && may_repeat {
                let text = above.cell(index).to_owned();
                let cells = &mut block.rows[row].record.cells;
                cells.resize(cells.len().max(index + 1), String::new());
                (cells[index], is_filled) = (text, true);
            }
        }
        if is_filled {
            doubts.note(format!("An empty cell of {} repeats the one above it.", block.header.title(index)));
        }
    }
}
