//! What every format yields, and its completion with the options into a scan in metres.

use super::channels::{Chosen, is_height, is_other_signal};
use super::error::{Error, Needs, Result, excerpt};
use super::limits::Grid;
use super::units::{self, Unit};
use super::{Opened, Options, unfinished};
use crate::Scan;

/// The sides of a scan in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Size {
    pub width: f64,
    pub height: f64,
}

impl Size {
    pub fn of_square_pixels(width: f64, grid: Grid) -> Self {
        Self { width, height: width * (grid.ny as f64 / grid.nx as f64) }
    }

    /// Programs write 0, 1 m or the number of pixels where they do not know the size.
    fn is_credible(&self) -> bool {
        [self.width, self.height].iter().all(|side| (1e-12..1.0).contains(side))
    }
}

/// One decoded channel.
pub(super) struct Image {
    pub format: &'static str,
    pub channel: Chosen,
    pub grid: Grid,
    pub size: Option<Size>,
    /// In the channel's unit, with row 0 on top.
    pub values: Vec<f64>,
    pub notes: Vec<String>,
}

/// Refuses options that cannot be meant, whatever the file.
pub(super) fn check(options: &Options) -> Result<()> {
    for (name, side) in [("width", options.width), ("height", options.height)] {
        if let Some(side) = side.filter(|side| !(1e-10..=1e-2).contains(side)) {
            let side = if side.abs() < 1e-3 && side != 0.0 { format!("{side:e}") } else { side.to_string() };
            return Err(Error::new(format!(
                "The {name} of the scan is given as {side} m, but it must be between 0.1 nm and 10 mm. \
                 The option {name} is in metres: 5 µm is 5e-6."
            )));
        }
    }
    given_unit(options).map(|_| ())
}

/// The length of the option `unit` in metres.
fn given_unit(options: &Options) -> Result<Option<f64>> {
    let Some(unit) = &options.unit else { return Ok(None) };
    // Here a bare A can only be the ångström.
    match units::metres(if unit.trim() == "A" { "Å" } else { unit }) {
        Some(length) => Ok(Some(length)),
        None => Err(Error::new(format!(
            "The unit “{}” is not a length. The unit of the heights can be m, mm, µm, nm, Å or pm.",
            excerpt(unit)
        ))),
    }
}

impl Image {
    pub fn complete(mut self, options: &Options) -> Result<Opened> {
        let size = self.size_with(options);
        let unit = self.unit_with(given_unit(options)?);
        let (Some(size), Some(unit)) = (size, unit) else {
            let Grid { nx, ny } = self.grid;
            return Err(ask(Needs { nx, ny, size: size.is_none(), unit: unit.is_none() }));
        };
        let Self { format, channel, grid, mut values, mut notes, .. } = self;
        for value in &mut values {
            let height = *value * unit;
            // Some programs mark a missing pixel with the largest number that they can store.
            *value = if height.abs() < 1e12 { height } else { f64::NAN };
        }
        let mut scan = Scan { nx: grid.nx, ny: grid.ny, width: size.width, height: size.height, z: values };
        notes.extend(unfinished::crop(&mut scan)?);
        notes.extend(doubt_about_unit(&scan));
        if is_other_signal(&channel.name) {
            notes.push(format!(
                "By its name, the channel “{}” is not the height of the surface.",
                channel.name
            ));
        }
        if options.channel.is_none() && channel.offered.len() > 1 && !is_height(&channel.name) {
            notes.push(format!(
                "No channel is named as a height, so “{}” is used. Check that it is the topography.",
                channel.name
            ));
        }
        Ok(Opened { scan, format: format.into(), channel: channel.name, channels: channel.offered, notes })
    }

    /// A side in the options replaces that of the file. If only one is given, the pixels keep their shape.
    fn size_with(&mut self, options: &Options) -> Option<Size> {
        let stated = self.size.filter(Size::is_credible);
        let shape = stated.unwrap_or(Size::of_square_pixels(1.0, self.grid));
        let size = match (options.width, options.height) {
            (None, None) => return stated,
            (Some(width), Some(height)) => Size { width, height },
            (Some(width), None) => Size { width, height: width * (shape.height / shape.width) },
            (None, Some(height)) => Size { width: height * (shape.width / shape.height), height },
        };
        let differs = |given: f64, stated: f64| (given / stated - 1.0).abs() > 1e-6;
        if stated.is_some() && (differs(size.width, shape.width) || differs(size.height, shape.height)) {
            self.notes.push(format!(
                "The size that was given replaces the file's own, which is {} × {} µm.",
                (shape.width * 1e6) as f32,
                (shape.height * 1e6) as f32
            ));
        }
        Some(size)
    }

    /// The file's unit holds if it has one, since the numbers that an instrument stores are not on show.
    fn unit_with(&mut self, given: Option<f64>) -> Option<f64> {
        let Unit::Length(stated) = self.channel.unit else { return given };
        if given.is_some_and(|given| given != stated) {
            self.notes.push(
                "The file states the unit of its heights, so the unit that was given is not used.".into(),
            );
        }
        Some(stated)
    }
}

fn ask(needs: Needs) -> Error {
    let (missing, options) = match (needs.size, needs.unit) {
        (true, true) => {
            ("the size of the scan or the unit of the heights", "width and height in metres, and unit")
        }
        (true, false) => ("the size of the scan in a unit of length", "width and height in metres"),
        _ => ("the unit of the heights", "unit, such as nm (width and height are known)"),
    };
    let Needs { nx, ny, .. } = needs;
    let message = format!(
        "The file holds {nx} × {ny} heights, but does not state {missing}. In the API's options, give {options}."
    );
    Error { message, needs: Some(needs) }
}

/// A remark if the relief is one that no probe could have measured.
fn doubt_about_unit(scan: &Scan) -> Option<String> {
    let highest = scan.z.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let lowest = scan.z.iter().copied().fold(f64::INFINITY, f64::min);
    let relief = highest - lowest;
    let is_credible = relief == 0.0 || (1e-13..10.0 * scan.width.max(scan.height)).contains(&relief);
    (!is_credible)
        .then(|| format!("The heights span {relief:.1e} m, which is not credible. Check their unit."))
}

/// Puts rows that are stored from the bottom up into the order from the top down.
pub(super) fn flip_rows(values: &mut [f64], grid: Grid) {
    values.reverse();
    mirror_rows(values, grid);
}

/// Swaps left and right.
pub(super) fn mirror_rows(values: &mut [f64], grid: Grid) {
    for row in values.chunks_exact_mut(grid.nx) {
        row.reverse();
    }
}
