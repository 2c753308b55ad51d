//! Instrument files into height maps.
//!
//! [`read`] recognises a format by its content. The module of that format lists the channels, has one chosen, and decodes
//! that one alone. The steps after that are common to all: the options fill in what the file leaves out, and the lines that
//! were never measured are cropped. No published crate reads these formats. `docs/scan-formats.md` is the manual.

mod bytes;
mod channels;
mod error;
mod foreign;
mod gsf;
mod gwy;
mod ibw;
mod image;
mod limits;
mod nanoscope;
mod park;
mod sxm;
mod text;
mod unfinished;
mod units;

use serde::{Deserialize, Serialize};

pub use error::{Error, Needs};
pub use gsf::write_gsf;
pub use limits::{LARGEST_FILE, check_pixels, check_size};

use crate::Scan;

/// What the user says about a file. Everything is optional.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The channel to read in place of the first height channel.
    pub channel: Option<ChannelChoice>,
    /// The width of the scan in metres. It replaces a width that the file states, with a note.
    pub width: Option<f64>,
    /// The height of the whole frame in metres. By default the pixels are square, or keep the shape that the file states.
    pub height: Option<f64>,
    /// The unit of the stored heights, such as `nm`. It is used only if the file states none.
    pub unit: Option<String>,
}

/// One of [`Opened::channels`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a channel is given by its name, or by its number from 0")]
pub enum ChannelChoice {
    /// Its name.
    Name(String),
    /// Its place in the list, from 0.
    Index(usize),
}

/// A file that was read.
#[derive(Clone, Debug, PartialEq)]
pub struct Opened {
    /// The heights of the chosen channel.
    pub scan: Scan,
    /// The name of the file's format.
    pub format: String,
    /// The name of the chosen channel.
    pub channel: String,
    /// The names of the channels that can be chosen, which are those that hold a length. No two are the same.
    pub channels: Vec<String>,
    /// What the user should know about the reading, in whole sentences.
    pub notes: Vec<String>,
}

/// Reads one channel of the file of a scanning probe microscope.
pub fn read(bytes: &[u8], options: &Options) -> Result<Opened, Error> {
    if bytes.is_empty() {
        return Err(Error::new("The file is empty."));
    }
    check_size(bytes.len())?;
    image::check(options)?;
    let image = if bytes.starts_with(gsf::MAGIC.as_bytes()) {
        gsf::read(bytes, options)
    } else if bytes.starts_with(gwy::MAGIC) {
        gwy::read(bytes, options)
    } else if bytes.starts_with(sxm::MAGIC) {
        sxm::read(bytes, options)
    } else if nanoscope::recognise(bytes) {
        nanoscope::read(bytes, options)
    } else if let Some(wave) = ibw::recognise(bytes) {
        ibw::read(wave, options)
    } else if let Some(tiff) = park::recognise(bytes) {
        park::read(tiff, options)
    } else if let Some(refusal) = foreign::recognise(bytes) {
        Err(refusal)
    } else {
        text::read(bytes, options)
    };
    image?.complete(options)
}
