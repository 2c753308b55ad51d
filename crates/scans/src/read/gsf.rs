//! Gwyddion Simple Field: lines of `key = value`, one to four zero bytes, and 32-bit floats with the top row first.

use super::Options;
use super::bytes::{self, Binary, Sample};
use super::channels::{self, Channel};
use super::error::{Error, Result};
use super::image::{Image, Size};
use super::limits::{Grid, LONGEST_HEADER};
use super::units::{self, Unit};
use crate::Scan;

pub(super) const MAGIC: &str = "Gwyddion Simple Field 1.0";

pub(super) fn read(file: &[u8], options: &Options) -> Result<Image> {
    let header = bytes::before_zero(bytes::head(file, LONGEST_HEADER));
    if file.get(header.len()) != Some(&0) {
        return Err(Error::truncated("its header"));
    }
    let start = header.len() / 4 * 4 + 4;
    let header = bytes::text(header);
    let field = |key: &str| {
        let mut fields = header.lines().filter_map(|line| line.split_once('='));
        fields.find(|(name, _)| name.trim() == key).map(|(_, value)| value.trim())
    };
    let count = |key: &str| {
        let count = field(key).and_then(|value| value.parse().ok());
        count.ok_or_else(|| Error::damaged(&format!("its header has no number of pixels {key}")))
    };
    let grid = Grid::new(count("XRes")?, count("YRes")?)?;
    let side = |key: &str| Some(field(key)?.parse::<f64>().ok()? * units::metres(field("XYUnits")?)?);
    let channel = Channel {
        name: field("Title").unwrap_or("Height").into(),
        unit: Unit::parse(field("ZUnits").unwrap_or_default()),
    };
    let values = Binary::little_endian(file).samples(start as u64, grid.pixels(), Sample::F32)?;
    // A header that understates the pixels would shear the image. A few bytes may be a final line end.
    if file.len() - start - 4 * grid.pixels() >= 4 {
        return Err(Error::damaged("it holds more heights than its header states"));
    }
    Ok(Image {
        format: "Gwyddion Simple Field",
        channel: channels::choose(&[channel], options.channel.as_ref())?,
        grid,
        size: side("XReal").zip(side("YReal")).map(|(width, height)| Size { width, height }),
        values,
        notes: Vec::new(),
    })
}

/// The scan as a Gwyddion Simple Field, whose one channel is called `title`. The heights are rounded to 32 bits.
pub fn write_gsf(scan: &Scan, title: &str) -> Vec<u8> {
    let Scan { nx, ny, width, height, z } = scan;
    let title = title.replace(char::is_control, " ");
    let mut file = format!(
        "{MAGIC}\nXRes = {nx}\nYRes = {ny}\nXReal = {width:e}\nYReal = {height:e}\nXYUnits = m\nZUnits = m\nTitle = {title}\n"
    )
    .into_bytes();
    file.resize(file.len() / 4 * 4 + 4, 0);
    file.reserve_exact(4 * z.len());
    for &height in z {
        file.extend((height as f32).to_le_bytes());
    }
    file
}
