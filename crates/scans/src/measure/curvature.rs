//! Tells steps that curve around a centre from steps that meander.
//!
//! Steps that meander together are copies of each other, shifted downhill, so their distance along the mean normal is the same
//! everywhere and gives the miscut. Concentric steps keep their distance along the local normal instead. Along the mean normal
//! it grows as 1/cos of the angle between the two, and would give too large a w.

use std::collections::BTreeMap;

use super::edge_shape::terraces;
use super::statistics::{LineFit, Mean};
use super::trace::Trace;

/// The profiles are grouped into this many bands.
const BANDS: usize = 12;

/// How far the steps are from straight.
#[derive(Clone, Copy, Debug)]
pub struct Curvature {
    /// The mean of 1/cos − 1 of the angle between the local normal and the mean one.
    bend: f64,
    /// The share by which concentric steps inflate the widths along the mean normal. It is about 0 for a meander.
    pub inflation: f64,
}

impl Curvature {
    /// The relative uncertainty that it adds to w. A scan holds only part of a long meander, so its mean normal is not quite the
    /// wafer's.
    pub fn error_in_w(self) -> f64 {
        libm::hypot(self.inflation, 0.4 * self.bend)
    }
}

pub fn of(trace: &Trace) -> Curvature {
    let band_of = |v: usize| v * BANDS / trace.profiles.len();
    let mut slopes = [Mean::default(); BANDS];
    for shift in trace.shifts() {
        slopes[band_of(shift.v)].add(shift.to.position - shift.from.position);
    }
    let mut overall = BTreeMap::<i32, Mean>::new();
    for (upper, lower) in trace.profiles.iter().flat_map(|crossings| terraces(crossings)) {
        overall.entry(upper.step).or_default().add(lower.position - upper.position);
    }
    // Each width is compared with its own terrace's mean, since the bands do not all cross the same terraces.
    let mut stretches = [Mean::default(); BANDS];
    for (v, crossings) in trace.profiles.iter().enumerate() {
        for (upper, lower) in terraces(crossings) {
            let usual = overall[&upper.step].value();
            if usual > 0.0 {
                stretches[band_of(v)].add_weighted((lower.position - upper.position) / usual, usual);
            }
        }
    }
    let (mut fit, mut excess) = (LineFit::default(), Mean::default());
    for (slope, stretch) in slopes.iter().zip(&stretches) {
        if slope.weight > 0.0 && stretch.weight > 0.0 {
            let secant = libm::hypot(1.0, slope.value());
            fit.add(secant, stretch.value(), stretch.weight);
            excess.add_weighted(secant - 1.0, stretch.weight);
        }
    }
    let bend = if excess.weight > 0.0 { excess.value() } else { 0.0 };
    Curvature { bend, inflation: fit.slope().clamp(0.0, 1.0) * bend }
}
