//! The mean height across one pair of terraces.

use std::collections::BTreeMap;

use super::image::{HEIGHT_UNIT, Surface};
use super::results::ProfilePoint;
use super::statistics::{LineFit, Mean};
use super::trace::Trace;

/// The number of points on each of the two terraces.
const POINTS: usize = 40;

/// The unsmoothed heights, averaged over the measured terraces. Each terrace is stretched to the mean width of its set, so that
/// the edges stay as sharp as they are in the scan. The profile starts and ends in the middle of a terrace.
pub fn across_a_pair(
    trace: &Trace,
    surface: &Surface,
    is_wider: &BTreeMap<i32, bool>,
    w: f64,
    wider: f64,
) -> Vec<ProfilePoint> {
    let mut sums = [[Mean::default(); POINTS]; 2];
    let share_at = |point: usize| (point as f64 + 0.5) / POINTS as f64;
    for (v, crossings) in trace.profiles.iter().enumerate().step_by(trace.profiles.len() / 200 + 1) {
        for (upper, lower) in super::edge_shape::terraces(crossings) {
            let Some(&is_wider) = is_wider.get(&upper.step) else { continue };
            let height_at = |share: f64| {
                let u = upper.position + share * (lower.position - upper.position);
                f64::from(surface.height_at(trace.frame.point(u, v as f64)))
            };
            let heights: [f64; POINTS] = std::array::from_fn(|point| height_at(share_at(point)));
            if heights.iter().all(|height| !height.is_nan()) {
                for (sum, height) in sums[usize::from(!is_wider)].iter_mut().zip(heights) {
                    sum.add(height * HEIGHT_UNIT);
                }
            }
        }
    }
    if sums.iter().any(|terrace| terrace[0].weight == 0.0) {
        return Vec::new();
    }
    // The levelled surface is a sawtooth. Tilting it until the middle of the wider terrace is flat restores the staircase.
    let mut level = LineFit::default();
    for (point, height) in
        sums[0].iter().enumerate().filter(|(point, _)| (0.3..0.7).contains(&share_at(*point)))
    {
        level.add(share_at(point) * wider * w, height.value(), 1.0);
    }
    let mut profile = Vec::new();
    let narrower = (1.0 - wider) * w;
    let parts = [
        (1, -narrower, POINTS / 2..POINTS),
        (0, 0.0, 0..POINTS),
        (1, wider * w, 0..POINTS),
        (0, w, 0..POINTS / 2),
    ];
    for (set, start, points) in parts {
        for point in points {
            let distance = start + share_at(point) * if set == 0 { wider * w } else { narrower };
            let height = sums[set][point].value() - level.intercept() - level.slope() * distance;
            profile.push(ProfilePoint { distance, height });
        }
    }
    profile
}
