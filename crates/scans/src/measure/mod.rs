//! Height maps into terraces.
//!
//! ```text
//! level, mask defects → descent along parallel profiles → peaks → segments → numbered steps → widths → verdict
//! ```

mod curvature;
mod defects;
mod direction;
mod edge_shape;
mod grid;
mod image;
mod input;
mod judge;
mod level;
mod mean_profile;
mod numbering;
mod peaks;
mod picture;
mod profiles;
mod refusals;
mod results;
mod search;
mod segments;
mod settings;
mod statistics;
mod trace;
mod widths;

use image::{Image, Window};
use judge::Accepted;
pub use results::{
    Cause, Edge, Estimate, Measurement, Picture, Pixel, Point, ProfilePoint, Refusal, TerraceWidth, Terraces,
};
pub use settings::{Area, Settings};
use trace::Trace;

use crate::Scan;

/// A larger scan is averaged down to this many pixels a side, which bounds the time and the memory.
const LARGEST_SIDE: usize = Picture::LARGEST_SIDE;

/// Measures the terraces of a scan, or says why that cannot be done.
pub fn measure(scan: &Scan, settings: &Settings) -> Measurement {
    if let Err(refusal) = input::check_scan(scan) {
        return Measurement { picture: None, terraces: Err(refusal) };
    }
    let whole = Image::new(scan, Window::whole(scan), &[], LARGEST_SIDE);
    let (region, excluded) = match input::windows(scan, settings) {
        Ok(windows) => windows,
        Err(refusal) => {
            return Measurement {
                picture: Some(picture::levelled(scan, &whole, &whole)),
                terraces: Err(refusal),
            };
        }
    };
    let is_whole = region == Window::whole(scan) && excluded.is_empty();
    let part = (!is_whole).then(|| Image::new(scan, region, &excluded, LARGEST_SIDE));
    let image = part.as_ref().unwrap_or(&whole);
    let mut picture = picture::levelled(scan, &whole, image);
    let terraces = trace_region(scan, image, region, &excluded, settings).map(|(trace, accepted)| {
        picture::add_trace(&mut picture, &trace, &accepted.is_wider);
        accepted.terraces
    });
    Measurement { picture: Some(picture), terraces }
}

/// Traces `image`, which shows `region`. If it was averaged down too far for its terraces, the middle of the region is traced
/// with more of its own pixels.
fn trace_region(
    scan: &Scan,
    image: &Image,
    region: Window,
    excluded: &[Window],
    settings: &Settings,
) -> Result<(Trace, Accepted), Refusal> {
    let mut outcome = search::best(&image.surface, settings);
    let mut side = region.nx.max(region.ny);
    while side > LARGEST_SIDE && outcome.as_ref().is_err_and(could_be_resolved) {
        side = (side / 2).max(LARGEST_SIDE);
        let middle = Image::new(scan, region.middle(side), excluded, LARGEST_SIDE);
        match search::best(&middle.surface, settings) {
            Ok((trace, mut accepted)) => {
                accepted.terraces.warnings.push(format!(
                    "The terraces are narrow for so large a scan, so only its middle, {side} pixels across, was measured. \
                     Choose a region to measure another part."
                ));
                return Ok((trace, accepted));
            }
            Err(refusal) if could_be_resolved(&refusal) => outcome = Err(refusal),
            Err(_) => break,
        }
    }
    outcome
}

fn could_be_resolved(refusal: &Refusal) -> bool {
    matches!(refusal.cause, Cause::NoSteps | Cause::TooNarrow | Cause::Bunched | Cause::Irregular)
}
