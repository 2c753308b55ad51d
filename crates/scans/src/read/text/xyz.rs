//! A table with a row of x, y and z for each pixel, in any order. As in Gwyddion, the least y is on top.
//!
//! The table is parsed twice, for the grid and then for the heights, so that its coordinates are never held in memory.

use super::blocks::Block;
use super::columns::Column;
use super::fields::Rows;
use super::header::{Axis, Header};
use super::lattice::{Coordinates, Lattice};
use super::not_a_scan;
use crate::read::Options;
use crate::read::channels::{self, Channel};
use crate::read::error::{EXPORT, Error, Result};
use crate::read::image::{Image, Size};
use crate::read::limits::{Grid, MOST_PIXELS, too_large};
use crate::read::units::Unit;

/// Which column holds what.
pub(super) struct Layout {
    x: usize,
    y: usize,
    heads: Vec<Column>,
}

impl Layout {
    /// The layout if the heads name x and y, or if the table has three columns.
    pub fn of(block: &Block, heads: Option<Vec<Column>>) -> Option<Self> {
        let blank = || Column { name: String::new(), unit: Unit::Unstated };
        let heads = heads.or_else(|| (block.columns == 3).then(|| vec![blank(), blank(), blank()]))?;
        let place = |axis: &str| heads.iter().position(|head| head.is_axis(axis));
        // A parameter sweep lies on a grid too, so heads with other names must at least be lengths.
        let is_coordinate = |head: &Column| head.name.is_empty() || matches!(head.unit, Unit::Length(_));
        match place("x").zip(place("y")) {
            Some((x, y)) if heads.len() >= 3 => Some(Self { x, y, heads }),
            _ if heads.len() == 3 && heads[..2].iter().all(is_coordinate) => Some(Self { x: 0, y: 1, heads }),
            _ => None,
        }
    }
}

pub(super) fn read(block: &Block, header: &Header, layout: &Layout, options: &Options) -> Result<Image> {
    if block.rows > MOST_PIXELS {
        return Err(too_large(&format!("The table has {} points", block.rows)));
    }
    let [across, down] = lattices(block, layout)?;
    if across.count as u64 * down.count as u64 > 2 * block.rows as u64 {
        return Err(no_grid());
    }
    let grid = Grid::new(across.count as u64, down.count as u64)?;
    let stated = header.x.pixels.zip(header.y.pixels);
    if let Some((nx, ny)) = stated.filter(|&stated| stated != (grid.nx as u64, grid.ny as u64)) {
        return Err(if nx.saturating_mul(ny) > block.rows as u64 {
            Error::truncated(&format!("the {nx} × {ny} points that its header states"))
        } else {
            no_grid()
        });
    }

    let is_value = |&column: &usize| {
        column != layout.x
            && column != layout.y
            && (block.columns == 3 || !layout.heads[column].name.is_empty())
    };
    let columns: Vec<usize> = (0..block.columns).filter(is_value).collect();
    let list: Vec<Channel> = columns.iter().map(|&column| channel(&layout.heads[column], header)).collect();
    let channel = channels::choose(&list, options.channel.as_ref())?;

    let mut values = vec![f64::NAN; grid.pixels()];
    let mut is_listed = vec![false; grid.pixels()];
    let mut rows = Rows::new(block.separator);
    for line in block.lines() {
        let row = rows.parse(line, block.columns, false)?;
        let pixel = down.index(row[layout.y]) * grid.nx + across.index(row[layout.x]);
        if std::mem::replace(&mut is_listed[pixel], true) {
            return Err(not_a_scan(&format!(
                "Line {} repeats the x and y of an earlier line. In a scan, that means that they are rounded too much.",
                line.number
            )));
        }
        values[pixel] = row[columns[channel.index]];
    }
    let mut notes = header.notes();
    if block.rows < grid.pixels() {
        if ends_within_line(&is_listed, grid) {
            return Err(Error::truncated("its last scan line"));
        }
        notes.push(format!(
            "The table leaves out {} of the {} pixels.",
            grid.pixels() - block.rows,
            grid.pixels()
        ));
    }
    let size = size(header, layout, [&across, &down], grid, options);
    Ok(Image { format: "XYZ text", channel, grid, size, values, notes })
}

fn no_grid() -> Error {
    not_a_scan(&format!(
        "Its x and y do not form an evenly spaced grid. It may be a cloud of points. {EXPORT}"
    ))
}

fn lattices(block: &Block, layout: &Layout) -> Result<[Lattice; 2]> {
    let mut across = Coordinates::default();
    let mut down = Coordinates::default();
    let mut rows = Rows::new(block.separator);
    for (index, line) in block.lines().enumerate() {
        let row = rows.parse(line, block.columns, index + 1 == block.rows)?;
        if !(row[layout.x].is_finite() && row[layout.y].is_finite()) {
            return Err(not_a_scan(&format!("Line {} has no x or no y.", line.number)));
        }
        if !(across.add(row[layout.x]) && down.add(row[layout.y])) {
            return Err(no_grid());
        }
    }
    Ok([across.lattice().ok_or_else(no_grid)?, down.lattice().ok_or_else(no_grid)?])
}

fn channel(head: &Column, header: &Header) -> Channel {
    let is_plain = head.name.is_empty() || head.is_axis("z");
    let name = match &header.channel {
        Some(name) if is_plain => name,
        _ if head.name.is_empty() => "Z",
        _ => &head.name,
    };
    let unit = match (&head.unit, &header.unit) {
        (Unit::Unstated, Unit::Unstated) => header.common_unit.map_or(Unit::Unstated, Unit::Length),
        (Unit::Unstated, unit) | (unit, _) => unit.clone(),
    };
    Channel { name: name.into(), unit }
}

/// Whether the only points that are left out are a run at one end of an outermost row or column.
fn ends_within_line(is_listed: &[bool], grid: Grid) -> bool {
    let missing = is_listed.iter().filter(|&&is_listed| !is_listed).count();
    let Grid { nx, ny } = grid;
    for [x, y] in [[0, 0], [nx - 1, 0], [0, ny - 1], [nx - 1, ny - 1]] {
        let along_row = (0..nx).take_while(|&step| !is_listed[y * nx + x.abs_diff(step)]).count();
        let along_column = (0..ny).take_while(|&step| !is_listed[y.abs_diff(step) * nx + x]).count();
        if along_row == missing || along_column == missing {
            return true;
        }
    }
    false
}

fn size(
    header: &Header,
    layout: &Layout,
    lattices: [&Lattice; 2],
    grid: Grid,
    options: &Options,
) -> Option<Size> {
    let unit = |column: usize, axis: &Axis| match layout.heads[column].unit {
        Unit::Length(unit) => Some(unit),
        Unit::Unstated => axis.unit.or(header.common_unit),
        Unit::Other(_) => None,
    };
    let [width, height] = lattices.map(|lattice| lattice.pitch * lattice.count as f64);
    let stated = header.size(grid);
    let Some((x_unit, y_unit)) = unit(layout.x, &header.x).zip(unit(layout.y, &header.y)) else {
        // Coordinates without a unit still give the shape of the frame.
        return stated.or(match (options.width, options.height) {
            (Some(given), None) => Some(Size { width: given, height: given * height / width }),
            (None, Some(given)) => Some(Size { width: given * width / height, height: given }),
            _ => None,
        });
    };
    let found = Size { width: width * x_unit, height: height * y_unit };
    // The header's size is free of rounding, and is preferred if it is within half a pixel of the coordinates'.
    let agrees = |stated: &Size| {
        (stated.width / found.width - 1.0).abs() * (grid.nx as f64) < 0.5
            && (stated.height / found.height - 1.0).abs() * (grid.ny as f64) < 0.5
    };
    Some(stated.filter(agrees).unwrap_or(found))
}
