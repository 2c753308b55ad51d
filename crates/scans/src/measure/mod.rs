//! Height maps into terraces.
//!
//! ```text
//! level, mask defects → descent along parallel profiles → peaks → segments → numbered steps → widths → verdict
//! ```

mod checks;
mod curvature;
mod defects;
mod direction;
mod edge_shape;
mod election;
mod grid;
mod image;
mod input;
mod judge;
mod level;
mod line_fit;
mod mean_profile;
mod min_cut;
mod numbering;
mod parity;
mod peaks;
mod picture;
mod profiles;
mod refusals;
mod results;
mod sawtooth;
mod search;
mod segments;
mod settings;
mod statistics;
mod step_height;
mod trace;
mod widths;

use image::{Image, LARGEST_SIDE, Window};
use judge::Accepted;
pub use results::{
    Cause, Edge, Estimate, Measurement, Picture, Pixel, Point, ProfilePoint, Refusal, TerraceWidth, Terraces,
};
pub use settings::{Area, Settings};
use trace::Trace;

use crate::Scan;

/// Measures the terraces of a scan, or says why that cannot be done.
pub fn measure(scan: &Scan, settings: &Settings) -> Measurement {
    if let Err(refusal) = input::check_scan(scan) {
        return Measurement { picture: None, terraces: Err(refusal) };
    }
    let whole = Image::new(scan, Window::whole(scan), &[], settings.step_height);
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
    let part = (!is_whole).then(|| Image::new(scan, region, &excluded, settings.step_height));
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
        let middle = Image::new(scan, region.middle(side), excluded, settings.step_height);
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
