//! The sizes beyond which a file is refused.

use super::error::{Error, Result};

/// The size of the largest file that is read, in bytes: 1 GiB. That holds 4096 × 4096 pixels as XYZ text, or in 15 channels
/// of 32 bits, and leaves room for the heights in the 4 GiB that wasm can address.
pub const LARGEST_FILE: usize = 1 << 30;

/// The most pixels in a scan. Their heights take 256 MiB.
pub(super) const MOST_PIXELS: usize = 8192 * 4096;

/// The most pixels along one side.
pub(super) const LONGEST_SIDE: usize = 32768;

/// The most channels that are listed.
pub(super) const MOST_CHANNELS: usize = 1024;

/// The longest header of text, in bytes. Instruments write up to about 100 kB.
pub(super) const LONGEST_HEADER: usize = 4 << 20;

/// Refuses a file of more than [`LARGEST_FILE`] bytes, for a caller that has not loaded it yet.
pub fn check_size(bytes: usize) -> Result<()> {
    if bytes > LARGEST_FILE {
        return Err(too_large(&format!("The file has {} MiB", bytes.div_ceil(1 << 20))));
    }
    Ok(())
}

/// Refuses numbers of pixels that no file may have.
pub fn check_pixels(nx: usize, ny: usize) -> Result<()> {
    Grid::new(nx as u64, ny as u64).map(|_| ())
}

/// The refusal of something too large. `excess` is a sentence without its full stop.
pub(super) fn too_large(excess: &str) -> Error {
    Error::new(format!(
        "{excess}, which is too large. The limits are 1 GiB for a file, {MOST_PIXELS} pixels (8192 × 4096) for a scan, \
         and {LONGEST_SIDE} pixels for a side. Crop or resample the scan in Gwyddion."
    ))
}

/// The numbers of pixels of a scan. They are within the limits, so their product with a few bytes fits in 32 bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Grid {
    pub nx: usize,
    pub ny: usize,
}

impl Grid {
    pub fn new(nx: u64, ny: u64) -> Result<Self> {
        if nx.max(ny) > LONGEST_SIDE as u64 || nx * ny > MOST_PIXELS as u64 {
            return Err(too_large(&format!("The scan has {nx} × {ny} pixels")));
        }
        if nx.min(ny) < 2 {
            return Err(Error::new(format!(
                "The file holds {nx} × {ny} pixels, which is not an image. A scan has at least 2 × 2."
            )));
        }
        Ok(Self { nx: nx as usize, ny: ny as usize })
    }

    pub fn pixels(self) -> usize {
        self.nx * self.ny
    }
}
