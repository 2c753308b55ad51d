//! The sheets of an xlsx or ods workbook as their owner sees them, in tab-separated text with a line for each row.
//!
//! ```text
//! package → xlsx or ods → cell (format, time, rich_text) → grid → merges, clocks, doubts, set_aside → Source
//! ```
//!
//! `xlsx` and `ods` only translate their XML into one model, [`cell::Cell`] in a [`grid::Grid`]. Every rule about
//! what a sheet means is written once, against that model.
//!
//! The XML is read with quick-xml and not with calamine, which gives no hidden rows and no rich-text runs, and of an
//! ods file neither styles nor merged cells. To use both would parse each sheet twice.

mod cell;
mod clocks;
mod doubts;
mod format;
mod format_code;
mod grid;
mod labels;
mod merges;
mod ods;
mod ods_styles;
mod package;
mod rich_text;
mod set_aside;
mod time;
mod xlsx;
mod xlsx_styles;
mod xml;

use bcf_scenario::{Result, quoted, refuse};

use self::grid::{Budget, Grid, Tab, Wanted};
use self::package::Package;
use crate::source::Source;

const MOST_SHEETS: usize = 100;
/// A note on footnote marks names so many lines.
const MOST_LISTED_LINES: usize = 10;

pub(crate) fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The name and the text of the sheet that is `wanted`, or of each that is visible and not empty.
pub(crate) fn sheets(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<(String, Result<Source>)>> {
    let mut package = Package::open(bytes)?;
    let budget = Budget::default();
    let mut selection = Wanted::new(wanted, MOST_SHEETS);
    let mut tabs = if package.has("content.xml") {
        ods::read(&mut package, &mut selection, &budget)?
    } else {
        xlsx::read(&mut package, &mut selection, &budget)?
    };
    if let Some(wanted) = wanted {
        tabs = vec![choose(tabs, wanted)?];
    }
    let mut sheets = Vec::new();
    for Tab { name, grid } in tabs {
        match grid {
            None => {}
            Some(Ok(grid)) if grid.rows.is_empty() => {}
            Some(grid) => sheets.push((name, grid.and_then(|grid| source(grid, &budget)))),
        }
    }
    if sheets.is_empty() {
        refuse!(
            "this workbook has nothing in {}",
            if wanted.is_some() { "that sheet" } else { "its sheets" }
        );
    }
    Ok(sheets)
}

/// The sheet with this name, or else with this number.
fn choose(mut tabs: Vec<Tab>, wanted: &str) -> Result<Tab> {
    let named = tabs.iter().position(|tab| tab.name.to_lowercase() == wanted.to_lowercase());
    let numbered = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    let Some(index) = named.or(numbered).filter(|&index| index < tabs.len()) else {
        let all: Vec<_> = tabs.iter().take(20).map(|tab| quoted(&tab.name)).collect();
        refuse!("this workbook has no sheet {}, only {}", quoted(wanted), all.join(", "));
    };
    Ok(tabs.swap_remove(index))
}

/// Applies the rules that concern more than one cell.
fn source(mut grid: Grid, budget: &Budget) -> Result<Source> {
    doubts::find_placeholders(&mut grid);
    let is_transposed = labels::is_transposed(&grid);
    merges::apply(&mut grid, is_transposed, budget)?;
    set_aside::drop_struck_remarks(&mut grid);
    clocks::settle(&mut grid, is_transposed);
    let mut notes = Vec::from_iter(doubts::check(&mut grid)?);
    notes.extend(footnote_note(&grid));
    Ok(Source {
        rows_set_aside: set_aside::rows(&grid, is_transposed),
        columns_set_aside: set_aside::columns(&grid, is_transposed),
        text: grid.text(budget)?,
        notes,
    })
}

fn footnote_note(grid: &Grid) -> Option<String> {
    let marked = grid.rows.iter().filter(|(_, row)| row.iter().any(|cell| cell.had_footnote));
    let mut lines: Vec<_> =
        marked.take(MOST_LISTED_LINES + 1).map(|(row, _)| (row + 1).to_string()).collect();
    if let Some(extra) = lines.get_mut(MOST_LISTED_LINES) {
        *extra = "…".into();
    }
    match lines.len() {
        0 => None,
        1 => Some(format!("A footnote mark on line {} was dropped.", lines[0])),
        _ => Some(format!("Footnote marks on lines {} were dropped.", lines.join(", "))),
    }
}
