//! Nanonis sxm: a header of `:KEY:` lines, each followed by its value, then 0x1A 0x04 and one frame of floats after another.
//!
//! Pixels are stored in the order in which they were measured, so an upward scan has its bottom row first and a backward
//! frame is mirrored. What was not measured is NaN.

use super::Options;
use super::bytes::{self, Binary, Order, Sample};
use super::channels::{self, Channel};
use super::error::{EXPORT, Error, Result};
use super::image::{self, Image, Size};
use super::limits::{Grid, LONGEST_HEADER};
use super::units::Unit;

pub(super) const MAGIC: &[u8] = b":NANONIS_VERSION:";

pub(super) fn read(file: &[u8], options: &Options) -> Result<Image> {
    let head = bytes::head(file, LONGEST_HEADER);
    let end = bytes::find(head, b":SCANIT_END:").ok_or_else(|| Error::truncated("its header"))?;
    let start =
        end + bytes::find(&head[end..], b"\x1A\x04").ok_or_else(|| Error::truncated("its header"))? + 2;
    let header = Header(bytes::text(&file[..end]));

    let order = match header.words("SCANIT_TYPE")[..] {
        [] | ["FLOAT", "MSBFIRST"] => Order::Big,
        ["FLOAT", "LSBFIRST"] => Order::Little,
        _ => return Err(Error::new(format!("This Nanonis file does not store floats. {EXPORT}"))),
    };
    let size = header.pair("SCAN_RANGE").map(|[width, height]| Size { width, height });
    let grid = header.grid(size)?;
    let frames = header.frames();
    let binary = Binary { bytes: file, order };
    let frame_bytes = 4 * grid.pixels() as u64;
    binary.slice(start as u64, frame_bytes * frames.len() as u64, "its channels")?;

    let list: Vec<Channel> = frames.iter().map(|frame| frame.channel.clone()).collect();
    let channel = channels::choose(&list, options.channel.as_ref())?;
    let mut values =
        binary.samples(start as u64 + frame_bytes * channel.index as u64, grid.pixels(), Sample::F32)?;
    if frames[channel.index].is_backward {
        image::mirror_rows(&mut values, grid);
    }
    if header.words("SCAN_DIR") == ["up"] {
        image::flip_rows(&mut values, grid);
    }
    Ok(Image { format: "Nanonis sxm", channel, grid, size, values, notes: Vec::new() })
}

struct Frame {
    channel: Channel,
    is_backward: bool,
}

struct Header(String);

impl Header {
    /// The lines of the value of `key`.
    fn lines(&self, key: &str) -> impl Iterator<Item = &str> {
        let tag = format!(":{key}:");
        let after = self.0.lines().skip_while(move |line| line.trim_end() != tag).skip(1);
        after.take_while(|line| !line.starts_with(':'))
    }

    fn words(&self, key: &str) -> Vec<&str> {
        self.lines(key).flat_map(str::split_whitespace).collect()
    }

    fn pair<T: std::str::FromStr>(&self, key: &str) -> Option<[T; 2]> {
        let [x, y] = self.words(key)[..] else { return None };
        Some([x.parse().ok()?, y.parse().ok()?])
    }

    fn grid(&self, size: Option<Size>) -> Result<Grid> {
        let [nx, ny]: [u64; 2] =
            self.pair("SCAN_PIXELS").ok_or_else(|| Error::damaged("its header has no SCAN_PIXELS"))?;
        // Gwyddion has met files of version 1 that give the lines first. Square pixels show that a file is not one of those.
        let has_square_pixels =
            size.is_some_and(|size| (size.width * ny as f64 / (size.height * nx as f64) - 1.0).abs() < 0.01);
        if self.words("NANONIS_VERSION") == ["1"] && !has_square_pixels {
            Grid::new(ny, nx)
        } else {
            Grid::new(nx, ny)
        }
    }

    /// The frames in the order of the file. The table's columns are the number, name, unit and direction of a channel.
    fn frames(&self) -> Vec<Frame> {
        // A slice of a spectroscopic grid has no scan time, and has one direction where its table says both.
        let is_slice = self.words("SCAN_TIME").first().is_some_and(|time| ["NaN", "N/A"].contains(time));
        let mut frames = Vec::new();
        for line in self.lines("DATA_INFO").filter(|line| !line.trim().is_empty()).skip(1) {
            let mut cells: Vec<&str> = line.trim().split('\t').map(str::trim).collect();
            if cells.len() < 4 {
                cells = line.split_whitespace().collect();
            }
            let [_, name, unit, direction, ..] = cells[..] else { continue };
            let directions: &[&str] = match direction {
                "both" if !is_slice => &["Forward", "Backward"],
                "backward" | "bwd" => &["Backward"],
                _ => &["Forward"],
            };
            for &direction in directions {
                let channel = Channel { name: format!("{name} ({direction})"), unit: Unit::parse(unit) };
                frames.push(Frame { channel, is_backward: direction == "Backward" });
            }
        }
        frames
    }
}
