//! Cells that stand for a number which cannot be trusted, above all formulas that were never calculated.

use bcf_scenario::{Result, quoted, refuse};

use super::cell::{Doubt, Kind, Origin, Shown};
use super::grid::{Grid, MOST_COLUMNS};
use super::labels::{self, Above};
use crate::summary_labels;

/// The words beside a doubtful cell are looked at in this many rows.
const MOST_ROWS: usize = 200;

/// A program that does not calculate writes 0 as the result of a formula, unless its user supplied one. So such a 0
/// is believed only if at least half of the formulas in its column have another result.
pub(super) fn find_placeholders(grid: &mut Grid) {
    if grid.is_calculated {
        return;
    }
    let mut excess_zeros = vec![0; MOST_COLUMNS as usize];
    for cell in grid.rows.values().flatten() {
        match cell.origin {
            Origin::ZeroFormula => excess_zeros[cell.column as usize] += 1,
            Origin::OtherFormula if doubt(cell).is_none() => excess_zeros[cell.column as usize] -= 1,
            _ => {}
        }
    }
    for cell in grid.rows.values_mut().flatten() {
        if cell.origin == Origin::ZeroFormula && excess_zeros[cell.column as usize] > 0 {
            cell.kind = Kind::Doubtful(Doubt::Uncalculated);
        }
    }
}

fn doubt(cell: &Shown) -> Option<Doubt> {
    match cell.kind {
        Kind::Doubtful(doubt) => Some(doubt),
        _ => None,
    }
}

/// Refuses the first doubtful cell that has a known heading above or beside it. The others become error values, so
/// that they are still refused if their column is used after all, and the note that is returned tells of them.
pub(super) fn check(grid: &mut Grid) -> Result<Option<String>> {
    if grid.rows.values().flatten().all(|cell| doubt(cell).is_none()) {
        return Ok(None);
    }
    let is_known = |text: &str| labels::meaning(text).is_some();
    let headings = Above::find(grid, &is_known);
    let mut first_unused = None;
    let doubtful_rows =
        grid.rows.iter_mut().filter(|(_, cells)| cells.iter().any(|cell| doubt(cell).is_some()));
    for (index, (&row, cells)) in doubtful_rows.enumerate() {
        if is_empty_summary(cells) && headings.covers(row, cells[cells.len() - 1].column) {
            first_unused.get_or_insert(row);
            cells.clear();
        }
        let is_named = index < MOST_ROWS && cells.iter().any(|cell| !cell.is_value() && is_known(&cell.text));
        for cell in cells {
            let Some(doubt) = doubt(cell) else { continue };
            if is_named || headings.covers(row, cell.column) {
                refuse!("line {}: {}", row + 1, cause(doubt, row, cell));
            }
            cell.text = match doubt {
                Doubt::Uncalculated => {
                    first_unused.get_or_insert(row);
                    "#NOT_CALCULATED!".into()
                }
                Doubt::HoursOrMinutes => "#HOURS_OR_MINUTES?".into(),
            };
        }
    }
    Ok(first_unused.map(|row| {
        format!("Formulas that were never calculated, the first of them on line {}, are not used.", row + 1)
    }))
}

/// Whether a row is a label such as "Mean" with nothing but uncalculated formulas beside it.
fn is_empty_summary(cells: &[Shown]) -> bool {
    let label = &cells[0].text;
    summary_labels::may_be_one(label)
        && summary_labels::read(label).is_some()
        && cells[1..].iter().all(|cell| doubt(cell) == Some(Doubt::Uncalculated))
}

fn cause(doubt: Doubt, row: u32, cell: &Shown) -> String {
    let letter = |index: u32| char::from(b'A' + (index % 26) as u8);
    let mut place = String::from_iter((cell.column / 26).checked_sub(1).map(letter));
    place += &format!("{}{}", letter(cell.column), row + 1);
    match doubt {
        Doubt::Uncalculated => format!(
            "the formula in {place} was never calculated. Open the file in a spreadsheet program and save it. \
             In LibreOffice, press Ctrl+Shift+F9 first"
        ),
        Doubt::HoursOrMinutes => format!(
            "{place} holds {} as hours, minutes and seconds, but its heading says mm:ss. If the times were typed as \
             minutes and seconds, give them the format [h]:mm. If not, change the heading to hh:mm:ss",
            quoted(&cell.text)
        ),
    }
}
