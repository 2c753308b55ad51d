//! The pixels and the size of a Nanoscope image. The header states both twice: as the scan was set up, and for each image.

use super::header::Section;
use crate::read::bytes::Sample;
use crate::read::error::{Error, Result};
use crate::read::image::Size;
use crate::read::limits::Grid;

/// From version 9.2 the integers have 32 bits, whatever `Bytes/pixel` says.
const FIRST_WITH_32_BITS: u64 = 0x0920_0000;

pub(super) struct Geometry {
    pub grid: Grid,
    pub sample: Sample,
    pub size: Option<Size>,
    /// The lines that the scan was set to have, if it was captured before it had them all.
    pub planned_lines: Option<usize>,
}

impl Geometry {
    pub fn of(image: &Section, settings: &Section) -> Result<Self> {
        let own = Grid::new(image.required_count("samps/line")?, image.required_count("number of lines")?)?;
        let planned = settings.count("samps/line").zip(settings.count("lines"));
        let planned = planned.and_then(|(nx, ny)| Grid::new(nx, ny).ok());
        let (grid, sample) = storage(image, settings, own, planned)?;
        let mut geometry = Self { grid, sample, size: None, planned_lines: None };
        let Some([mut width, mut height]) = image.sides("scan size").or(settings.sides("scan size")) else {
            return Ok(geometry);
        };
        if grid.nx != own.nx {
            width *= grid.nx as f64 / own.nx as f64;
            height *= grid.ny as f64 / own.ny as f64;
        }
        let square_pixels = Size::of_square_pixels(width, grid).height;
        // The second number is usually a copy of the first, whatever the shape of the scan.
        let is_copy = is_close(width, height);
        match planned.filter(|planned| planned.nx == grid.nx && planned.ny >= grid.ny) {
            Some(planned) => {
                let frame = width / frame_ratio(image, settings, planned == grid);
                // Older versions count the lines of a square frame, and scan only the share of them that the ratio leaves.
                let is_whole =
                    planned == grid || (planned.nx == planned.ny && is_close(frame, square_pixels));
                if is_copy || is_close(height, frame) {
                    height = if is_whole { frame } else { frame * grid.ny as f64 / planned.ny as f64 };
                }
                geometry.planned_lines = (!is_whole).then_some(planned.ny);
            }
            // The image was cropped or resampled afterwards, so the settings of the scan no longer describe it.
            None if is_copy && image.aspect_ratio().is_some_and(|ratio| ratio != 1.0) => {
                height = square_pixels
            }
            None => {}
        }
        geometry.size = Some(Size { width, height });
        Ok(geometry)
    }
}

fn is_close(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() < 1e-4
}

/// The width over the height of the frame that the scan was set to cover.
fn frame_ratio(image: &Section, settings: &Section, is_complete: bool) -> f64 {
    let sides = settings.sides("scan size").zip(settings.sides("slow axis size"));
    let from_sides = sides.map(|([fast, _], [slow, _])| fast / slow).filter(|&ratio| ratio.is_normal());
    // The ratio in the section of an unfinished image is that of the lines which it has.
    let stated = settings.aspect_ratio().or(image.aspect_ratio().filter(|_| is_complete));
    from_sides.filter(|&ratio| !is_close(ratio, 1.0)).or(stated).unwrap_or(1.0)
}

/// The grid and the type that account for the length of the image's data. Some files of version 5 state the right grid only
/// in the settings.
fn storage(image: &Section, settings: &Section, own: Grid, planned: Option<Grid>) -> Result<(Grid, Sample)> {
    let version =
        settings.text("version").and_then(|text| u64::from_str_radix(text.trim_start_matches("0x"), 16).ok());
    let (usual, other) = match image.count("bytes/pixel").unwrap_or(2) {
        2 if version < Some(FIRST_WITH_32_BITS) => (Sample::I16, Sample::I32),
        2 => (Sample::I32, Sample::I16),
        4 => (Sample::I32, Sample::I32),
        _ => return Err(Error::damaged("its pixels have neither 2 nor 4 bytes")),
    };
    let length = image.required_count("data length")?;
    let needed = |(grid, sample): (Grid, Sample)| (grid.pixels() * sample.bytes()) as u64;
    let candidates = [(own, usual), (planned.unwrap_or(own), usual), (own, other)];
    let exact = candidates.into_iter().find(|&candidate| needed(candidate) == length);
    exact.or(Some((own, usual)).filter(|&padded| needed(padded) < length)).ok_or_else(|| {
        Error::damaged(&format!(
            "its header states {} × {} pixels, but only {length} bytes for them",
            own.nx, own.ny
        ))
    })
}
