//! Whether the widths of the two terraces add up to the w that the miscut gives.

use bcf_scenario::import::{Outcome, Question};
use bcf_scenario::number::{fixed, quantity};
use bcf_scenario::sample::CRYSTALS;
use bcf_scenario::units::Cell;

use crate::shares::MOST_RATIO;

/// A mean ratio that is closer to 1 than this is not worth a note. GaN's cell is 4 % higher than AlN's.
const LEAST_DIFFERENCE: f64 = 0.025;
/// The cell height of a crystal explains a ratio if it leaves less than this of it.
const CRYSTAL_TOLERANCE: f64 = 0.015;

/// The sum of the two widths in a row, over its w.
pub(crate) struct Comparison {
    pub line: usize,
    pub ratio: f64,
}

/// A note on a disagreement. One as large as a factor of 2 is refused if the widths are what was measured.
pub(crate) fn judge(rows: &[Comparison], are_measured: bool, cell: Cell) -> Outcome<Option<String>> {
    let Some(first) = rows.first() else { return Ok(None) };
    let count = rows.len() as f64;
    let mean = rows.iter().map(|row| row.ratio.ln()).sum::<f64>() / count;
    let variance =
        rows.iter().map(|row| (row.ratio.ln() - mean).powi(2)).sum::<f64>() / (count - 1.0).max(1.0);
    let is_far = |ratio: f64| !(1.0 / MOST_RATIO..MOST_RATIO).contains(&ratio);
    let statement = |ratio| {
        format!("two widths add up to {} times the w that the miscut or the column w gives", fixed(ratio, 2))
    };
    if is_far(mean.exp()) && are_measured {
        let cause = format!(
            "the {}, where w = c/sin θ spans two steps. Check the crystal and the units, or leave the miscut unused",
            statement(mean.exp())
        );
        return Err(Question::Columns.at(first.line, cause));
    }
    if mean.abs() > LEAST_DIFFERENCE && mean.abs() > 3.0 * (variance / count).sqrt() {
        let explains = |height: f64| (mean - (height / cell.height).ln()).abs() < CRYSTAL_TOLERANCE;
        let advice = match CRYSTALS.iter().find(|crystal| explains(crystal.cell().height)) {
            Some(crystal) => format!(
                "They would agree for {}, with c = {}: is the right crystal chosen?",
                crystal.name,
                quantity(crystal.cell().height, "m", 4)
            ),
            None => "Check the crystal, the miscut and the calibration of the scanner.".into(),
        };
        return Ok(Some(format!("The {}, and that w is used. {advice}", statement(mean.exp()))));
    }
    let outlier = rows.iter().find(|row| is_far(row.ratio));
    Ok(outlier.map(|row| format!("On line {} the {}, and that w is used.", row.line, statement(row.ratio))))
}
