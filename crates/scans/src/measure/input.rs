//! Checks a scan and the settings before any work is done on them.

use super::image::Window;
use super::refusals::{bad_input, length};
use super::results::Refusal;
use super::settings::{Area, Settings};
use crate::Scan;

/// The fewest pixels along either side of what is measured.
const SMALLEST_SIDE: usize = 16;

pub fn check_scan(scan: &Scan) -> Result<(), Refusal> {
    let Scan { nx, ny, width, height, z } = scan;
    if nx.checked_mul(*ny) != Some(z.len()) {
        return Err(bad_input(format!(
            "The scan has {} heights in z, which is not nx × ny = {nx} × {ny}.",
            z.len()
        )));
    }
    if *nx.min(ny) < SMALLEST_SIDE {
        return Err(bad_input(format!(
            "The scan has only {nx} × {ny} pixels, and at least {SMALLEST_SIDE} are needed each way. Use 256 × 256 or more."
        )));
    }
    for (name, size) in [("width", width), ("height", height)] {
        if !(1e-10..=0.1).contains(size) {
            return Err(bad_input(format!(
                "The scan's {name} is {size}. It must be in metres, from 1e-10 to 0.1."
            )));
        }
    }
    if !z.iter().any(|z| z.is_finite()) {
        return Err(bad_input("None of the scan's heights is a number."));
    }
    Ok(())
}

/// The pixels to measure, and those to leave out.
pub fn windows(scan: &Scan, settings: &Settings) -> Result<(Window, Vec<Window>), Refusal> {
    if !(1e-11..=1e-8).contains(&settings.step_height) {
        return Err(bad_input("The expected step height must be between 0.01 and 10 nm."));
    }
    if !(0.0..=0.5).contains(&settings.calibration) {
        return Err(bad_input("The calibration error must be between 0 and 0.5, which is 50 %."));
    }
    if settings.downhill.is_some_and(|angle| !angle.is_finite()) {
        return Err(bad_input("The downhill direction must be a number of degrees."));
    }
    let region = match &settings.region {
        Some(area) => window(scan, area, "The region")?,
        None => Window::whole(scan),
    };
    if region.nx.min(region.ny) < SMALLEST_SIDE {
        return Err(bad_input(format!(
            "The region has only {} × {} pixels, and at least {SMALLEST_SIDE} are needed each way. Choose a larger one.",
            region.nx, region.ny
        )));
    }
    let excluded = settings.exclude.iter().map(|area| window(scan, area, "An excluded area"));
    Ok((region, excluded.collect::<Result<_, _>>()?))
}

/// The part of `area` that lies in the scan.
fn window(scan: &Scan, area: &Area, name: &str) -> Result<Window, Refusal> {
    let overlaps = |start: f64, extent: f64, side: f64| extent > 0.0 && start < side && start + extent > 0.0;
    // An area far larger than the scan was given in pixels or micrometres, and must not pass for the whole scan.
    let is_to_scale = area.width <= 10.0 * scan.width && area.height <= 10.0 * scan.height;
    if is_to_scale && overlaps(area.x, area.width, scan.width) && overlaps(area.y, area.height, scan.height) {
        return Ok(Window::of(scan, area));
    }
    Err(bad_input(format!(
        "{name} does not lie in the scan, which is {} by {}. Its x, y, width and height are in metres from the top left corner.",
        length(scan.width),
        length(scan.height)
    )))
}
