//! Repeats a merged cell in those that it covers, wherever it applies to each of them.

use bcf_scenario::Result;
use bcf_scenario::table;
use bcf_scenario::units::{FRACTION, TIME, Unit};

use super::cell::{Origin, Shown};
use super::grid::{Budget, Grid, MOST_COLUMNS, Merge};
use super::labels;
use crate::{clock, names, study_names};

/// What it costs of the budget to work out whether a merged text is a heading.
const WORDS_COST: usize = 200;
/// What it costs to look at each column that a merge covers.
const COLUMN_COST: usize = 20;
/// In a transposed table, a column's own values are looked for this many rows up and down.
const NEAR_ROWS: u32 = 8;

pub(super) fn apply(grid: &mut Grid, is_transposed: bool, budget: &Budget) -> Result<()> {
    let mut merges = std::mem::take(&mut grid.merges);
    merges.retain(|merge| merge.top <= merge.bottom && merge.left <= merge.right);
    merges.sort_by_key(|merge| (merge.top, merge.left));
    merges.dedup_by_key(|merge| (merge.top, merge.left));
    for merge in &merges {
        clear_covered(grid, *merge, budget)?;
    }
    // All are judged by the cells that were typed, so that their order does not matter.
    let mut targets = Vec::new();
    for &merge in &merges {
        let Some(anchor) = grid.get(merge.top, merge.left) else { continue };
        let width = (merge.right - merge.left).min(MOST_COLUMNS) as usize;
        budget.spend(COLUMN_COST * width + if anchor.is_value() { 0 } else { WORDS_COST }, merge.top)?;
        let columns = columns_across(grid, merge, anchor, is_transposed);
        let rows = rows_down(grid, merge, anchor, is_transposed);
        budget.spend(columns.len() + rows.len(), merge.top)?;
        targets.push((merge, rows, columns));
    }
    for (merge, rows, columns) in targets {
        let Some(anchor) = grid.get(merge.top, merge.left).cloned() else { continue };
        for &row in &rows {
            for &column in columns.iter().filter(|&&column| (row, column) != (merge.top, merge.left)) {
                grid.put(
                    row,
                    Shown { column, origin: Origin::Merge, had_footnote: false, ..anchor.clone() },
                    budget,
                )?;
            }
        }
    }
    grid.rows.retain(|_, cells| !cells.is_empty());
    Ok(())
}

/// A covered cell may still hold what was typed before the merge, but does not show it.
fn clear_covered(grid: &mut Grid, merge: Merge, budget: &Budget) -> Result<()> {
    for (&row, cells) in grid.rows.range_mut(merge.top..=merge.bottom) {
        budget.spend(1 + cells.len(), row)?;
        let first = if row == merge.top { merge.left.saturating_add(1) } else { merge.left };
        cells.retain(|cell| !(first..=merge.right).contains(&cell.column));
    }
    Ok(())
}

/// The rows that a merged cell counts for, starting with its own.
fn rows_down(grid: &Grid, merge: Merge, anchor: &Shown, is_transposed: bool) -> Vec<u32> {
    let mut rows = vec![merge.top];
    // In a transposed table the next row is another quantity, with which only a unit can be shared.
    let applies = || {
        if is_transposed {
            labels::is_unit(&anchor.text)
        } else {
            anchor.is_value() || !labels::is_heading(&anchor.text)
        }
    };
    if merge.bottom > merge.top && applies() {
        // A row with no value of its own is a second row of headings, or only makes the first one taller.
        let below = grid.rows.range(merge.top + 1..=merge.bottom);
        rows.extend(below.filter(|(_, cells)| cells.iter().any(Shown::is_value)).map(|(&row, _)| row));
    }
    rows
}

/// The columns that a merged cell counts for, starting with its own.
fn columns_across(grid: &Grid, merge: Merge, anchor: &Shown, is_transposed: bool) -> Vec<u32> {
    let mut columns = vec![merge.left];
    if merge.right == merge.left {
        return columns;
    }
    let covered = merge.left + 1..=merge.right.min(MOST_COLUMNS - 1);
    let (own_row, below) = (&grid.rows[&merge.top], merge.bottom.saturating_add(1));
    if is_transposed {
        // Each column is a measurement. A column with no value of its own only makes its neighbour wider.
        let near = || {
            grid.rows.range(merge.top.saturating_sub(NEAR_ROWS)..=merge.top + NEAR_ROWS).map(|(&row, _)| row)
        };
        if own_row[0].column < merge.left {
            columns.extend(
                covered
                    .filter(|&column| near().any(|row| grid.get(row, column).is_some_and(Shown::is_value))),
            );
        }
    } else if labels::is_unit(&anchor.text) || clock::is_format(&anchor.text) {
        let suits = |row: Option<u32>, column| {
            let heading = row.and_then(|row| grid.get(row, column)).filter(|cell| !cell.is_value());
            heading
                .and_then(|heading| labels::meaning(&heading.text))
                .is_none_or(|name| suits(&anchor.text, name))
        };
        let is_used = |column: &u32| grid.get(below, *column).is_some();
        columns.extend(
            covered
                .filter(is_used)
                .filter(|&column| suits(merge.top.checked_sub(1), column) && suits(Some(below), column)),
        );
    } else if !anchor.is_value() && is_group_heading(grid, merge, anchor) {
        columns.extend(covered.filter(|&column| grid.get(below, column).is_some()));
    }
    columns
}

/// Whether the column with this name can be in this unit.
fn suits(unit: &str, name: &str) -> bool {
    let fits = |kept| Unit::parse(unit, kept).is_some() || (kept == TIME && clock::is_format(unit));
    match name {
        names::CLOCK | "t0" => fits(TIME),
        _ if name == names::ERROR || name.starts_with("sigma") => fits(TIME) || fits(FRACTION),
        _ => fits(study_names::kept(name, table::Kind::Traces)),
    }
}

/// Whether merged words head some of the headings under them, and are not a title or a remark.
fn is_group_heading(grid: &Grid, merge: Merge, anchor: &Shown) -> bool {
    let Some(below) = grid.rows.get(&merge.bottom.saturating_add(1)) else { return false };
    let is_covered = |cell: &&Shown| (merge.left..=merge.right).contains(&cell.column);
    if below.iter().filter(is_covered).any(|cell| cell.is_value() && !labels::is_unit(&cell.text)) {
        return false;
    }
    let is_alone = grid.rows[&merge.top].len() == 1;
    if is_alone && below.iter().all(|cell| is_covered(&cell)) {
        return false;
    }
    let unit = anchor.text.split_once(['(', '[']).map(|parts| parts.1);
    let is_remark = anchor.text.contains(|c: char| c.is_ascii_digit() || c == '=' || c == ':');
    labels::is_heading(&anchor.text) || unit.is_some_and(labels::is_unit) || !(is_alone || is_remark)
}
