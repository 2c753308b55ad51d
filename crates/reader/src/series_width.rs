//! One width for each wafer of a time series. Widths that were measured anew in each row would make each row a wafer.

use std::collections::BTreeMap;

use bcf_scenario::checks::span;
use bcf_scenario::import::{Outcome, Question};
use bcf_scenario::number::{quantity, rounded};
use bcf_scenario::table::Kind;

use crate::body::Block;
use crate::cells::Cells;
use crate::quantities::Quantity;
use crate::records::Record;
use crate::shares::{self, DIGITS};

/// The sums of the two widths of one wafer lie within this factor of their mean.
const MOST_SCATTER: f64 = 1.3;

/// Whether some widths are many readings of one.
pub(crate) fn fluctuates(widths: &[f64]) -> bool {
    let (narrowest, widest) = span(widths.iter().copied());
    let mut distinct = widths.to_vec();
    distinct.sort_unstable_by(f64::total_cmp);
    distinct.dedup();
    let changes = widths.windows(2).filter(|pair| pair[0] != pair[1]).count();
    widths.len() >= 20
        && distinct.len() > 4
        && 2 * changes > widths.len()
        && widest < MOST_SCATTER * narrowest
}

/// The mean width of each wafer, with the least of its errors.
#[derive(Default)]
pub(crate) struct MeanWidths(BTreeMap<Vec<String>, Quantity>);

/// The cells that tell the series of a row from others.
fn series(cells: &Cells, row: &Record) -> Vec<String> {
    let columns = ["wafer", "G_from", "G_to"].into_iter().filter_map(|name| cells.header.any_column(name));
    columns.map(|column| row.cell(column.index).into()).collect()
}

impl MeanWidths {
    pub fn new(all: &[Cells], blocks: &[Block]) -> Outcome<Self> {
        let mut readings: BTreeMap<Vec<String>, Vec<(usize, Quantity)>> = BTreeMap::new();
        for (cells, block) in all.iter().zip(blocks) {
            let (header, own) = (cells.header, cells.header.column("w"));
            let is_series = header.kind == Kind::Log || (header.kind == Kind::Traces && own.is_none());
            if !is_series || header.column("miscut").is_some() || header.is_written_log() {
                continue;
            }
            for row in block.rows.iter().map(|row| &row.record) {
                let width = match own {
                    Some(column) => cells.quantity_in(row, column).ok(),
                    None => shares::pair_width(cells, row).ok().flatten(),
                };
                if let Some(width) = width {
                    readings.entry(series(cells, row)).or_default().push((row.line, width));
                }
            }
        }
        let mut means = BTreeMap::new();
        for (series, readings) in readings {
            let widths: Vec<f64> = readings.iter().map(|reading| reading.1.value).collect();
            if all[0].header.column("w").is_some() && !fluctuates(&widths) {
                continue;
            }
            let mean = rounded(widths.iter().sum::<f64>() / widths.len() as f64, DIGITS);
            let is_far = |width: f64| !(1.0 / MOST_SCATTER..MOST_SCATTER).contains(&(width / mean));
            if let Some((line, width)) = readings.iter().find(|reading| is_far(reading.1.value)) {
                let [width, mean] = [width.value, mean].map(|width| quantity(width, "m", 3));
                let cause = format!(
                    "its two widths add up to {width}, and those of its series to {mean} on average. Label the wafers, or give the miscut"
                );
                return Err(Question::Skip(*line).at(*line, cause));
            }
            let error = readings.iter().filter_map(|reading| reading.1.error).reduce(f64::min);
            means.insert(series, Quantity::derived(mean, error));
        }
        Ok(Self(means))
    }

    pub fn of(&self, cells: &Cells, row: &Record) -> Option<Quantity> {
        if self.0.is_empty() { None } else { self.0.get(&series(cells, row)).copied() }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
