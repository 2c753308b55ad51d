//! Park Systems TIFF. The picture is only a thumbnail: a header and the heights, bottom row first, are in private tags.
//!
//! The directory is read here and not with the `tiff` crate, which copies a tag's value and so would hold the heights twice,
//! and whose picture decoders are of no use for it.

use super::Options;
use super::bytes::{Binary, Order, Sample};
use super::channels::{self, Channel};
use super::error::{EXPORT, Error, Result};
use super::foreign;
use super::image::{self, Image, Size};
use super::limits::Grid;
use super::units::Unit;

const VERSION_TAG: u64 = 50433;
const DATA_TAG: u64 = 50434;
const HEADER_TAG: u64 = 50435;
/// The position of the scan in the files of JPK's microscopes, which are TIFFs too.
const JPK_TAG: u64 = 0x8040;

/// This version has only 16-bit data, and its header ends before the field for the type.
const FIRST_VERSION: u64 = 0x0100_0001;

// Where the fields of Park's header start.
const IMAGE_TYPE: u64 = 0;
const SOURCE_NAME: u64 = 4;
const PIXELS: u64 = 100;
const SIZE_IN_MICROMETRES: u64 = 140;
const GAIN: u64 = 220;
const SCALE: u64 = 228;
const OFFSET: u64 = 236;
const UNIT: u64 = 244;
const DATA_TYPE: u64 = 348;

const LINE_PROFILE: u64 = 1;

/// Any TIFF. Whether it is Park's shows in its tags.
pub(super) fn recognise(file: &[u8]) -> Option<Binary<'_>> {
    match file {
        [b'I', b'I', 42, 0, ..] => Some(Binary { bytes: file, order: Order::Little }),
        [b'M', b'M', 0, 42, ..] => Some(Binary { bytes: file, order: Order::Big }),
        _ => None,
    }
}

pub(super) fn read(tiff: Binary, options: &Options) -> Result<Image> {
    let Some(header) = tag(tiff, HEADER_TAG)? else {
        return Err(match tag(tiff, JPK_TAG)? {
            Some(_) => foreign::instrument("a JPK"),
            None => foreign::picture("TIFF"),
        });
    };
    let header = Binary::little_endian(header);
    let data = tag(tiff, DATA_TAG)?.filter(|_| header.u32(IMAGE_TYPE) != Ok(LINE_PROFILE));
    let Some(data) = data else {
        return Err(Error::new(
            "This Park file holds a line profile or spectra, and no image. Use the file of a scan.",
        ));
    };
    let grid = Grid::new(header.u32(PIXELS)?, header.u32(PIXELS + 4)?)?;
    let version = tag(tiff, VERSION_TAG)?.and_then(|bytes| Binary { bytes, ..tiff }.u32(0).ok());
    let sample = match if version == Some(FIRST_VERSION) { 0 } else { header.u32(DATA_TYPE)? } {
        0 => Sample::I16,
        1 => Sample::I32,
        2 => Sample::F32,
        _ => {
            return Err(Error::new(format!(
                "This Park file stores its heights in an unknown type. {EXPORT}"
            )));
        }
    };
    if data.len() != grid.pixels() * sample.bytes() {
        return Err(Error::damaged(&format!(
            "its header states {} × {} pixels of {} bytes, but its heights take {} bytes",
            grid.nx,
            grid.ny,
            sample.bytes(),
            data.len()
        )));
    }
    let only = Channel { name: utf16(header, SOURCE_NAME, 32)?, unit: Unit::parse(&utf16(header, UNIT, 8)?) };
    let channel = channels::choose(&[only], options.channel.as_ref())?;

    let real = |start: u64| header.number(start, Sample::F64);
    let size =
        Size { width: real(SIZE_IN_MICROMETRES)? * 1e-6, height: real(SIZE_IN_MICROMETRES + 8)? * 1e-6 };
    let gain = real(GAIN)?;
    let offset = real(OFFSET)?;
    // Older programs leave the scale at 0 where they mean 1.
    let scale = Some(real(SCALE)?).filter(|&scale| scale != 0.0).unwrap_or(1.0);
    if !gain.is_normal() || !scale.is_finite() || !offset.is_finite() {
        return Err(Error::damaged("its header has no usable scale for the heights"));
    }
    let mut values = Binary::little_endian(data).samples(0, grid.pixels(), sample)?;
    for value in &mut values {
        *value = gain * (scale * *value + offset);
    }
    image::flip_rows(&mut values, grid);
    Ok(Image { format: "Park TIFF", channel, grid, size: Some(size), values, notes: Vec::new() })
}

/// The bytes of a tag's value in the first directory. An entry has 12 bytes: the tag, a type, a count, and the value itself
/// if it fits in four bytes or else its offset.
fn tag(tiff: Binary<'_>, wanted: u64) -> Result<Option<&[u8]>> {
    let directory = tiff.u32(4)?;
    for index in 0..tiff.u16(directory)? {
        let entry = directory + 2 + 12 * index;
        if tiff.u16(entry)? != wanted {
            continue;
        }
        let bytes_each = match tiff.u16(entry + 2)? {
            3 | 8 => 2,
            4 | 9 | 11 => 4,
            5 | 10 | 12 => 8,
            _ => 1,
        };
        let length = bytes_each * tiff.u32(entry + 4)?;
        let start = if length <= 4 { entry + 8 } else { tiff.u32(entry + 8)? };
        return tiff.slice(start, length, "its heights and their header").map(Some);
    }
    Ok(None)
}

/// A field of `length` UTF-16 units that is padded with zeros.
fn utf16(header: Binary, start: u64, length: u64) -> Result<String> {
    let pairs = header.slice(start, 2 * length, "its header")?.as_chunks().0;
    let units: Vec<u16> =
        pairs.iter().map(|&pair| u16::from_le_bytes(pair)).take_while(|&unit| unit != 0).collect();
    Ok(String::from_utf16_lossy(&units))
}
