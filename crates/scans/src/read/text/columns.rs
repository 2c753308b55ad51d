//! The heads of a table's columns.

use super::blocks::Block;
use super::fields::{Separator, number};
use crate::read::units::{Unit, metres};

/// A head such as `X (µm)`, `Z[nm]`, `y/nm` or `height_nm`.
pub(super) struct Column {
    pub name: String,
    pub unit: Unit,
}

/// The heads of the columns, if the line above the table has one for each. A line of units may stand between.
pub(super) fn heads(block: &Block) -> Option<Vec<Column>> {
    let mut above = block.header.iter().rev().map(|line| cells(line, block));
    let last = above.next()??;
    if last.iter().filter(|cell| metres(cell).is_some()).count() < 2 {
        return Some(last.iter().map(|cell| Column::parse(cell)).collect());
    }
    let names = above.next().flatten().unwrap_or_default();
    let mut columns = Vec::new();
    for (index, unit) in last.iter().enumerate() {
        columns.push(Column { name: names.get(index).cloned().unwrap_or_default(), unit: Unit::parse(unit) });
    }
    Some(columns)
}

/// The cells of a line, if it has as many as the table has columns.
fn cells(line: &str, block: &Block) -> Option<Vec<String>> {
    let line = line.trim_start_matches(['#', '%']).replace('（', "(").replace('）', ")");
    if line.contains([':', '=']) {
        return None;
    }
    for separator in [block.separator, Separator::Byte(b'\t'), Separator::Byte(b','), Separator::Spaces] {
        let mut cells: Vec<String> = Vec::new();
        for cell in separator.split(line.as_bytes()).take(separator.count(line.as_bytes())) {
            let cell = String::from_utf8_lossy(cell);
            let is_unit_of_last = |last: &&mut String| {
                separator == Separator::Spaces && cell.starts_with(['(', '[']) && !last.ends_with([')', ']'])
            };
            match cells.last_mut().filter(is_unit_of_last) {
                Some(last) => last.push_str(&cell),
                None => cells.push(cell.into()),
            }
        }
        if cells.len() == block.columns {
            let has_number = cells.iter().any(|cell| number(cell.as_bytes()).is_some_and(f64::is_finite));
            return (!has_number).then_some(cells);
        }
    }
    None
}

impl Column {
    fn parse(cell: &str) -> Self {
        if let Some((name, unit)) = cell.rsplit_once(['(', '[']) {
            return Self { name: name.trim().into(), unit: Unit::parse(unit.trim_end_matches([')', ']'])) };
        }
        match cell.rsplit_once(['/', '_', ' ', ',']) {
            Some((name, unit)) if metres(unit).is_some() => {
                Self { name: name.trim_end_matches([' ', ',', '/']).into(), unit: Unit::parse(unit) }
            }
            _ => Self { name: cell.into(), unit: Unit::Unstated },
        }
    }

    /// Whether this is the coordinate `axis`, as in "X", "x position" or "Pos_X".
    pub fn is_axis(&self, axis: &str) -> bool {
        let name = self.name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let rest = name.strip_prefix(axis).or(name.strip_suffix(axis));
        rest.is_some_and(|rest| {
            ["", "pos", "position", "coord", "coordinate", "axis", "data"].contains(&rest)
        })
    }
}
