//! Bruker, Veeco and Digital Instruments Nanoscope: a header of text, then each image as integers with the bottom row first.

mod geometry;
mod header;
mod scale;

use self::geometry::Geometry;
use self::header::{Header, Section};
use super::bytes::Binary;
use super::channels::{self, Channel};
use super::error::{Error, Result};
use super::image::{self, Image};
use super::limits::{Grid, MOST_CHANNELS};
use super::{Options, foreign, unfinished};

const FORCE_MAGIC: &[u8] = b"\\*Force file list";

pub(super) fn recognise(file: &[u8]) -> bool {
    [b"\\*File list", b"\\*EC File list" as &[u8], FORCE_MAGIC].iter().any(|magic| file.starts_with(magic))
}

pub(super) fn read(file: &[u8], options: &Options) -> Result<Image> {
    let no_image = || {
        Error::new(
            "This Nanoscope file holds force curves or profiles, and not a scan. Use the file of an image.",
        )
    };
    if file.starts_with(FORCE_MAGIC) {
        return Err(no_image());
    }
    let Header { settings, images } = Header::parse(file)?;
    let context = settings.text("start context").unwrap_or_default();
    if settings.text("operating mode") == Some("Force") || context == "FOL" || context.ends_with("VAR") {
        return Err(no_image());
    }
    if images.len() > MOST_CHANNELS {
        return Err(channels::too_many());
    }
    if images.iter().any(|image| image.text("z scale height").is_some() && image.text("z scale").is_none()) {
        return Err(foreign::instrument("an early Nanoscope III"));
    }
    let binary = Binary::little_endian(file);
    let mut list = Vec::new();
    for image in &images {
        binary.slice(
            image.required_count("data offset")?,
            image.required_count("data length")?,
            "its channels",
        )?;
        list.push(Channel { name: signal(image).into(), unit: scale::unit(image, &settings) });
    }
    add_directions(&mut list, &images);
    let channel = channels::choose(&list, options.channel.as_ref())?;

    let section = &images[channel.index];
    let Geometry { grid, sample, size, planned_lines } = Geometry::of(section, &settings)?;
    let mut values = binary.samples(section.required_count("data offset")?, grid.pixels(), sample)?;
    blank_invalid_lines(section, &mut values, grid);
    image::flip_rows(&mut values, grid);
    let notes = planned_lines.map(|planned| unfinished::stopped(grid.ny, planned)).into_iter().collect();
    Ok(Image { format: "Bruker Nanoscope", channel, grid, size, values, notes })
}

/// The signal's internal name, which is what Gwyddion shows, or else its label.
fn signal(image: &Section) -> &str {
    match image.parameter("image data") {
        Some(choice) if choice.reference.is_empty() => choice.value.trim_matches('"'),
        Some(choice) => choice.reference,
        None => image.text("image data").unwrap_or_default(),
    }
}

/// Tells apart the channels of one signal by their directions, as in "Height (Retrace)".
fn add_directions(list: &mut [Channel], images: &[Section]) {
    let names: Vec<String> = list.iter().map(|channel| channel.name.clone()).collect();
    for (channel, image) in list.iter_mut().zip(images) {
        let is_repeated = names.iter().filter(|&name| *name == channel.name).count() > 1;
        if let Some(direction) = image.text("line direction").filter(|_| is_repeated) {
            channel.name = format!("{} ({direction})", channel.name);
        }
    }
}

/// Sets the lines outside the header's range of valid data to NaN.
fn blank_invalid_lines(image: &Section, values: &mut [f64], grid: Grid) {
    let start = image.count("valid data start y").unwrap_or(0);
    let Some(count) = image.count("valid data len y").filter(|&count| count > 0) else { return };
    // A range that is not as wide as the image, or not within it, is left over from before a crop or a resampling.
    if image.count("valid data len x") != Some(grid.nx as u64) || start.saturating_add(count) > grid.ny as u64
    {
        return;
    }
    let valid = start as usize * grid.nx..(start + count) as usize * grid.nx;
    // If the range starts or ends in filler, it counts from the other edge, and the filler itself shows what to crop.
    let is_filler = |row: &[f64]| row.iter().all(|&value| value == row[0]);
    if is_filler(&values[valid.start..][..grid.nx]) || is_filler(&values[valid.end - grid.nx..valid.end]) {
        return;
    }
    values[..valid.start].fill(f64::NAN);
    values[valid.end..].fill(f64::NAN);
}
