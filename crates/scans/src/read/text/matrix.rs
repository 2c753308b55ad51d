//! A table with one number for each pixel, and the top row first.

use super::blocks::Block;
use super::fields::{Rows, number};
use super::header::Header;
use super::not_a_scan;
use crate::read::Options;
use crate::read::channels::Chosen;
use crate::read::error::{Error, Result};
use crate::read::image::Image;
use crate::read::limits::Grid;

/// A table with fewer rows or columns is taken for a scan only if its header or the user gives it a size.
const SMALLEST_BARE: usize = 8;

pub(super) fn read(block: &Block, header: &Header, channel: Chosen, options: &Options) -> Result<Image> {
    let margins = Margins::of(block);
    let grid = Grid::new((block.columns - margins.left) as u64, (block.rows - margins.top) as u64);
    let is_small = block.columns.min(block.rows) < SMALLEST_BARE;
    let has_size = grid.as_ref().is_ok_and(|&grid| header.size(grid).is_some());
    if is_small && !has_size && options.width.or(options.height).is_none() {
        return Err(not_a_scan(&format!(
            "Its table has only {} × {} numbers. If these are heights, give the options width, height and unit.",
            block.columns, block.rows
        )));
    }
    let grid = grid?;
    // The heights grow row by row, since only the first row is known to be that long.
    let mut values: Vec<f64> = Vec::new();
    let mut rows = Rows::new(block.separator);
    for (index, line) in block.lines().enumerate().skip(margins.top) {
        let row = rows.parse(line, block.columns, index + 1 == block.rows)?;
        if values.len() == values.capacity() {
            values.reserve_exact(values.len().max(grid.nx).min(grid.pixels() - values.len()));
        }
        values.extend(&row[margins.left..]);
    }
    check_against(header, grid)?;
    let mut notes = header.notes();
    if block.empty_rows > 0 {
        notes.push(format!(
            "Rows whose cells are all empty are left out ({} of them). The height of the scan is taken to be that of the others.",
            block.empty_rows
        ));
    }
    match (margins.top, margins.left) {
        (0, 0) => {}
        (_, 0) => notes.push("The first row numbers the columns, and is not taken for heights.".into()),
        (0, _) => notes.push("The first column numbers the rows, and is not taken for heights.".into()),
        _ => notes.push(
            "The first row and the first column are coordinates, and are not taken for heights.".into(),
        ),
    }
    Ok(Image { format: "Text matrix", channel, grid, size: header.size(grid), values, notes })
}

fn check_against(header: &Header, grid: Grid) -> Result<()> {
    let nx = header.x.pixels.unwrap_or(grid.nx as u64);
    let ny = header.y.pixels.unwrap_or(grid.ny as u64);
    if nx == grid.nx as u64 && ny > grid.ny as u64 {
        return Err(Error::truncated(&format!("the {ny} rows that its header states")));
    }
    if nx != grid.nx as u64 || ny != grid.ny as u64 {
        return Err(Error::damaged(&format!(
            "its header states {nx} × {ny} pixels, but its table has {} × {}",
            grid.nx, grid.ny
        )));
    }
    Ok(())
}

/// The rows and columns of coordinates that spreadsheets and pandas put around a matrix: none or one of each.
struct Margins {
    top: usize,
    left: usize,
}

impl Margins {
    /// Coordinates rise evenly. So do the heights of a synthetic plane, but there the next row or column does too.
    fn of(block: &Block) -> Self {
        const SAMPLE: usize = 33;
        let mut corner: Vec<Vec<f64>> = Vec::new();
        for line in block.lines().take(SAMPLE) {
            let fields = block.separator.split(line.text).take(SAMPLE.min(block.columns));
            corner.push(fields.map(|field| number(field).unwrap_or(f64::NAN)).collect());
        }
        let at = |row: usize, column: usize| corner[row].get(column).copied().unwrap_or(f64::NAN);
        let row = |row: usize| (1..corner[0].len()).map(|column| at(row, column)).collect::<Vec<_>>();
        let column = |column: usize| (1..corner.len()).map(|row| at(row, column)).collect::<Vec<_>>();
        if block.columns.min(block.rows) < SMALLEST_BARE {
            return Self { top: 0, left: 0 };
        }
        let has_blank_corner = at(0, 0).is_nan();
        let is_margin = |outer: &[f64], inner: &[f64]| {
            // A corner without a number is good evidence, so the coordinates may then be rounded coarsely.
            if has_blank_corner { is_even(outer, 0.6) } else { is_even(outer, 0.02) && !is_even(inner, 0.5) }
        };
        Self { top: is_margin(&row(0), &row(1)).into(), left: is_margin(&column(0), &column(1)).into() }
    }
}

/// Whether all steps between the values are the same, to a fraction `tolerance` of the mean step, which is not 0.
fn is_even(values: &[f64], tolerance: f64) -> bool {
    let [first, .., last] = values else { return false };
    let step = (last - first) / (values.len() - 1) as f64;
    values.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < tolerance * step.abs())
}
