//! The steps of a surface, traced with one amount of smoothing.

use super::edge_shape::{self, EdgeShape};
use super::grid::Grid;
use super::image::Surface;
use super::numbering::{self, Crossing, Numbered};
use super::profiles::{self, Frame, SMOOTHING_ALONG_STEPS};
use super::statistics::Mean;
use super::{peaks, segments};

/// Numbered steps along parallel profiles.
#[derive(Clone, Debug)]
pub struct Trace {
    pub frame: Frame,
    pub descent: Grid,
    /// The crossings of each profile, going downhill.
    pub profiles: Vec<Vec<Crossing>>,
    pub shape: EdgeShape,
    /// See [`Numbered::agreement`].
    pub agreement: f64,
    /// See [`Numbered::cliff_share`].
    pub cliff_share: f64,
    /// The share of the unmasked area that lies on measured terraces.
    pub coverage: f64,
    /// The mean width of the measured terraces along the profiles, in samples.
    pub mean_width: f64,
    /// The share of the crossings that are not resolved from their neighbours.
    pub merged_share: f64,
}

/// How one step moves from profile `v` to the next.
pub struct Shift {
    pub v: usize,
    pub from: Crossing,
    pub to: Crossing,
}

impl Trace {
    /// `smoothing` is in samples of `frame`. `None` if not a single terrace is found.
    pub fn new(surface: &Surface, frame: Frame, smoothing: f64) -> Option<Self> {
        let descent = profiles::descent(surface, &frame, smoothing);
        let shortest = (5.0 * SMOOTHING_ALONG_STEPS * smoothing) as usize;
        let segments = segments::join(&peaks::find(&descent)?, shortest);
        let Numbered { mut profiles, agreement, cliff_share } = numbering::number(&segments, &descent);
        let shape = edge_shape::fit(&mut profiles, &descent, smoothing);

        let (mut width, mut merged) = (Mean::default(), Mean::default());
        for (upper, lower) in profiles.iter().flat_map(|crossings| edge_shape::terraces(crossings)) {
            width.add(lower.position - upper.position);
            merged.add(f64::from(upper.is_merged));
        }
        let area = descent.values.iter().filter(|value| !value.is_nan()).count();
        let coverage = width.value() * width.weight / area as f64;
        let (mean_width, merged_share) = (width.value(), merged.value());
        (coverage > 0.0 && shape.height > 0.0).then_some(Self {
            frame,
            descent,
            profiles,
            shape,
            agreement,
            cliff_share,
            coverage,
            mean_width,
            merged_share,
        })
    }

    /// Every place where a step is crossed by two neighbouring profiles.
    pub fn shifts(&self) -> Vec<Shift> {
        let mut shifts = Vec::new();
        for (v, pair) in self.profiles.windows(2).enumerate() {
            for &from in &pair[0] {
                let reach = 2.0 + self.shape.blur;
                let first = pair[1].partition_point(|to| to.position < from.position - reach);
                let mut near = pair[1][first..].iter().take_while(|to| to.position <= from.position + reach);
                if let Some(&to) = near.find(|to| to.step == from.step) {
                    shifts.push(Shift { v, from, to });
                }
            }
        }
        shifts
    }

    /// The angle from the profiles to the mean normal of the steps, in radians and anticlockwise.
    pub fn misalignment(&self) -> f64 {
        let mut slope = Mean::default();
        for shift in self.shifts() {
            slope.add(shift.to.position - shift.from.position);
        }
        if slope.weight > 0.0 { libm::atan(slope.value()) } else { 0.0 }
    }
}
