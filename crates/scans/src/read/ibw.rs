//! Igor binary waves of version 5, as Asylum Research's microscopes write them (WaveMetrics Technical Note 003).
//!
//! After 384 bytes of headers come the numbers, with x varying fastest, then y from the bottom up, then the channel. The
//! note, the longer units and the channels' labels follow them.

use super::Options;
use super::bytes::{self, Binary, Order, Sample};
use super::channels::{self, Channel};
use super::error::{Error, Result};
use super::image::{self, Image, Size};
use super::limits::{Grid, LONGEST_HEADER, MOST_CHANNELS};
use super::units::{self, Unit};

// Where the fields of the headers start. Those about dimensions have an entry for each of four.
const WAVE_LENGTH: u64 = 4;
const SECTION_LENGTHS: u64 = 8;
const POINTS: u64 = 76;
const TYPE: u64 = 80;
const NAME: u64 = 92;
const DIMENSIONS: u64 = 132;
const PITCHES: u64 = 148;
/// The unit of the values, and then that of each dimension.
const UNITS: u64 = 212;
const DATA: u64 = 384;

// The places of the sections that follow the numbers.
const NOTE: usize = 1;
const LONG_UNITS: usize = 2;
const LAYER_LABELS: usize = 9;
const SECTIONS: u64 = 11;

const LABEL_BYTES: usize = 32;

/// The format has no signature beyond its version, so the rest of the header has to make sense too.
pub(super) fn recognise(file: &[u8]) -> Option<Binary<'_>> {
    let order = match file {
        [5, 0, ..] => Order::Little,
        [0, 5, ..] => Order::Big,
        _ => return None,
    };
    let binary = Binary { bytes: file, order };
    if (file.len() as u64) < DATA {
        return Some(binary);
    }
    let checksum = (0..DATA).step_by(2).filter_map(|start| binary.u16(start).ok()).sum::<u64>() % (1 << 16);
    let points =
        dimensions(binary).ok()?.iter().fold(1, |points: u64, &count| points.saturating_mul(count.max(1)));
    (checksum == 0 || binary.u32(POINTS) == Ok(points)).then_some(binary)
}

fn dimensions(wave: Binary) -> Result<[u64; 4]> {
    let count = |dimension: u64| wave.u32(DIMENSIONS + 4 * dimension);
    Ok([count(0)?, count(1)?, count(2)?, count(3)?])
}

pub(super) fn read(wave: Binary, options: &Options) -> Result<Image> {
    wave.slice(0, DATA, "its header")?;
    let [nx, ny, layers, chunks] = dimensions(wave)?;
    let layers = layers.max(1);
    let no_image = || {
        Error::new(
            "This Igor wave is not an image. It may be a force curve or a spectrum. Use the file of a scan.",
        )
    };
    if ny == 0 || chunks > 1 || layers > MOST_CHANNELS as u64 || wave.bytes.ends_with(b"Force") {
        return Err(no_image());
    }
    let grid = Grid::new(nx, ny)?;
    let sample = sample(wave)?;
    let layer_bytes = (grid.pixels() * sample.bytes()) as u64;
    wave.slice(DATA, layers * layer_bytes, "its channels")?;
    // The wave's own length counts its header of 320 bytes, but not the file's header of 64.
    let end = 64 + wave.u32(WAVE_LENGTH)?;
    if end < DATA + layers * layer_bytes {
        return Err(Error::damaged("its header states more pixels than its wave holds"));
    }
    let sections = sections(wave, end)?;

    // A unit of more than three bytes is kept in a section.
    let unit = |place: usize| -> Result<String> {
        let long = bytes::head(sections[LONG_UNITS + place], 100);
        let short = wave.slice(UNITS + 4 * place as u64, 4, "its header")?;
        Ok(bytes::text(bytes::before_zero(if long.is_empty() { short } else { long })))
    };
    if matches!(Unit::parse(&unit(1)?), Unit::Other(_)) {
        return Err(no_image());
    }
    let side = |axis: usize, pixels: usize| {
        let pitch = wave.number(PITCHES + 8 * axis as u64, Sample::F64).ok()?.abs();
        Some(pitch * pixels as f64 * units::metres(&unit(1 + axis).ok()?)?)
    };
    let size = side(0, grid.nx).zip(side(1, grid.ny)).map(|(width, height)| Size { width, height });

    let mut names = labels(sections[LAYER_LABELS], layers as usize);
    if layers == 1 && names[0].is_empty() {
        names[0] = bytes::text(bytes::before_zero(wave.slice(NAME, LABEL_BYTES as u64, "its header")?));
    }
    let note = bytes::text(bytes::head(sections[NOTE], LONGEST_HEADER));
    let stated: Vec<_> =
        note.split(['\r', '\n']).filter_map(|line| line.split_once("Unit:")).take(1000).collect();
    let wave_unit = Unit::parse(&unit(0)?);
    let mut list = Vec::new();
    for name in names {
        list.push(Channel { unit: layer_unit(&name, layers, &wave_unit, &stated), name });
    }
    let channel = channels::choose(&list, options.channel.as_ref())?;
    let mut values = wave.samples(DATA + channel.index as u64 * layer_bytes, grid.pixels(), sample)?;
    image::flip_rows(&mut values, grid);
    Ok(Image { format: "Asylum Igor binary wave", channel, grid, size, values, notes: Vec::new() })
}

fn sample(wave: Binary) -> Result<Sample> {
    Ok(match wave.u16(TYPE)? {
        0x02 => Sample::F32,
        0x04 => Sample::F64,
        0x08 => Sample::I8,
        0x10 => Sample::I16,
        0x20 => Sample::I32,
        0x48 => Sample::U8,
        0x50 => Sample::U16,
        0x60 => Sample::U32,
        _ => {
            return Err(Error::new(
                "This Igor wave holds text, complex numbers or another type that is no height.",
            ));
        }
    })
}

fn sections(wave: Binary<'_>, mut start: u64) -> Result<Vec<&[u8]>> {
    let mut sections = Vec::new();
    for place in 0..SECTIONS {
        let length = wave.u32(SECTION_LENGTHS + 4 * place)?;
        sections.push(wave.slice(start, length, "the names of its channels")?);
        start += length;
    }
    Ok(sections)
}

/// A label for each layer. Igor first writes one for the dimension as a whole, usually empty, which other programs leave out.
fn labels(section: &[u8], layers: usize) -> Vec<String> {
    let entries = section.chunks(LABEL_BYTES).take(layers + 1);
    let mut labels: Vec<String> = entries.map(|entry| bytes::text(bytes::before_zero(entry))).collect();
    if labels.len() > layers || labels.first().is_some_and(String::is_empty) {
        labels.remove(0);
    }
    labels.resize(layers, String::new());
    labels
}

/// A wave has one unit for all its layers, so that of a layer follows from its label, or from a line of the note such as
/// `UserIn0Unit: V`. Such lines are `stated` as pairs of a signal and its unit.
fn layer_unit(label: &str, layers: u64, wave_unit: &Unit, stated: &[(&str, &str)]) -> Unit {
    let asylum_signal = label.split_once("Retrace").or(label.split_once("Trace")).map(|(signal, _)| signal);
    if label.is_empty() || (layers == 1 && asylum_signal.is_none()) {
        return wave_unit.clone();
    }
    let signal = asylum_signal.unwrap_or(label);
    if let Some((_, unit)) = stated.iter().find(|(name, unit)| *name == signal && !unit.trim().is_empty()) {
        return Unit::parse(unit);
    }
    let signal = signal.trim_start_matches("Nap");
    let is_length = channels::is_height(signal)
        || ["Amplitude", "Deflection"].iter().any(|name| signal.starts_with(name));
    match wave_unit {
        _ if !is_length => Unit::Other(String::new()),
        Unit::Length(_) => wave_unit.clone(),
        // Asylum's software keeps all lengths in metres.
        _ if asylum_signal.is_some() => Unit::Length(1.0),
        _ => Unit::Unstated,
    }
}
