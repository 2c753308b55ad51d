//! The terrace fraction of a row, from f itself or from what AFM gives: two widths, their ratio, or the share of one.

use bcf_scenario::number::{exact, rounded};
use bcf_scenario::table::check_width;
use bcf_scenario::units::Unit;
use bcf_scenario::{Result, refuse};

use crate::cells::Cells;
use crate::column::Column;
use crate::header::Header;
use crate::quantities::Quantity;
use crate::records::{Record, is_blank};
use crate::study_names::{self, SHARES};

/// The factor by which two widths of one pair of terraces may differ, if different columns give them.
pub(crate) const MOST_RATIO: f64 = 1.4;
/// The digits that are kept of a sum or a quotient. The rest is the noise of the arithmetic.
pub(crate) const DIGITS: usize = 12;

pub(crate) fn is_ratio(name: &str) -> bool {
    matches!(name, "ratio" | "alpha/beta" | "beta/alpha")
}

/// The columns that the measured value comes from.
pub(crate) fn measured_columns(header: &Header) -> impl Iterator<Item = &Column> {
    header
        .columns
        .iter()
        .filter(|column| column.name == header.kind.measured() || study_names::is_share(column.name))
}

/// Whether the measured value is max(f, 1 − f).
pub(crate) fn is_wider(header: &Header) -> bool {
    header.share.is_some_and(|names| matches!(names[0], "wider" | "narrower" | "wide" | "ratio"))
}

/// The columns of the widths of the two terraces.
pub(crate) fn pair(header: &Header) -> Option<[&Column; 2]> {
    let both = |one, other| Some([header.any_column(one)?, header.any_column(other)?]);
    both("alpha", "beta").or_else(|| both("wide", "narrow"))
}

/// Two widths. An error that only one of them has is that of both.
fn widths(cells: &Cells, row: &Record, columns: [&Column; 2]) -> Result<[Quantity; 2]> {
    let (one, other) = (cells.quantity_in(row, columns[0])?, cells.quantity_in(row, columns[1])?);
    if !(one.value >= 0.0 && other.value >= 0.0 && (one.value + other.value).is_normal()) {
        refuse!("the widths of the two terraces must be 0 or more, and not both 0");
    }
    let one_with = cells.with_error(row, columns[1].name, Quantity { error: None, ..one })?;
    let other_with = cells.with_error(row, columns[0].name, Quantity { error: None, ..other })?;
    Ok([
        Quantity { error: one.error.or(one_with.error).or(other.error), ..one },
        Quantity { error: other.error.or(other_with.error).or(one.error), ..other },
    ])
}

/// The sum of the two widths, if a row has them as lengths.
pub(crate) fn pair_width(cells: &Cells, row: &Record) -> Result<Option<Quantity>> {
    let is_filled = |columns: &[&Column; 2]| columns.iter().all(|column| !is_blank(row.cell(column.index)));
    let Some(columns) = pair(cells.header).filter(is_filled) else { return Ok(None) };
    let [one, other] = widths(cells, row, columns)?;
    let sum = rounded(one.value + other.value, DIGITS);
    if columns[0].unit.is_none() && one.unit == Unit::ONE && check_width(sum).is_err() {
        return Ok(None);
    }
    let error = one.error.zip(other.error).map(|(one, other)| rounded(one.hypot(other), DIGITS));
    Ok(Some(Quantity::derived(check_width(sum)?, error)))
}

/// A ratio, which may be written as `4:1`.
fn ratio(cells: &Cells, row: &Record, column: &Column) -> Result<Quantity> {
    let ratio = match row.cell(column.index).split_once(':') {
        Some((one, other)) => {
            let (one, other) = (cells.quantity(one.trim(), column)?, cells.quantity(other.trim(), column)?);
            let ratio =
                Quantity::derived(one.value / other.value, one.error.map(|error| error / other.value));
            cells.with_error(row, column.name, ratio)?
        }
        None => cells.quantity_in(row, column)?,
    };
    if !(ratio.value >= 0.0 && ratio.value.is_finite()) {
        refuse!("the ratio of two widths must be finite and 0 or more, not {}", exact(ratio.value));
    }
    Ok(ratio)
}

/// The share of the first terrace that some columns give, with the σ that follows from their errors.
fn share(cells: &Cells, row: &Record, columns: &[&Column]) -> Result<Quantity> {
    Ok(match *columns {
        [first, second] => {
            let [one, other] = widths(cells, row, [first, second])?;
            let sum = one.value + other.value;
            let error =
                |(own, others): (f64, f64)| (other.value / sum * own).hypot(one.value / sum * others) / sum;
            Quantity::derived(one.value / sum, one.error.zip(other.error).map(error))
        }
        [column] if is_ratio(column.name) => {
            let Quantity { value, error, .. } = ratio(cells, row, column)?;
            Quantity::derived(value / (1.0 + value), error.map(|error| error / (1.0 + value).powi(2)))
        }
        _ => cells.quantity_in(row, columns[0])?,
    })
}

/// The σ in the column `sigma` of a table that has no column f.
fn stated_sigma(cells: &Cells, row: &Record) -> Result<Option<f64>> {
    let Some(column) = cells.header.column("sigma").filter(|column| !row.cell(column.index).is_empty())
    else {
        return Ok(None);
    };
    let (sigma, unit) = cells.condition(row.cell(column.index).trim_start_matches('±'), column)?;
    if unit == Unit::PERCENT && !column.is_by_hand {
        refuse!(
            "sigma is in %, so it could be relative or in points: give it as a fraction, or set its unit by hand"
        );
    }
    Ok(Some(sigma))
}

/// The measured value and, if the row gives one in any way, its σ.
pub(crate) fn measured(cells: &Cells, row: &Record) -> Result<(f64, Option<f64>)> {
    let header = cells.header;
    let (value, mut sigma) = match header.column(header.kind.measured()) {
        Some(column) => cells.measured(row, column)?,
        None => {
            let columns: Vec<&Column> = measured_columns(header).collect();
            (share(cells, row, &columns)?.value, stated_sigma(cells, row)?)
        }
    };
    for names in SHARES {
        if sigma.is_some() {
            break;
        }
        let column = |name: &&str| header.any_column(name).filter(|column| !is_blank(row.cell(column.index)));
        if let Some(columns) = names.iter().map(column).collect::<Option<Vec<_>>>() {
            sigma = share(cells, row, &columns)?.error.map(|error| rounded(error, DIGITS));
        }
    }
    let value = match header.share.map(|names| names[0]) {
        None | Some("wider") => value,
        Some("narrower" | "beta/alpha") => rounded(1.0 - value, DIGITS),
        Some("wide" | "ratio") => rounded(value.max(1.0 - value), DIGITS),
        Some(_) => rounded(value, DIGITS),
    };
    Ok((value, sigma))
}
