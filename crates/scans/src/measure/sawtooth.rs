//! Checks that the descent has the form of a staircase: flat terraces between edges that all face the same way.

use super::edge_shape::terraces;
use super::statistics::Mean;
use super::trace::Trace;

/// The descent is averaged at this many places across a terrace.
const PLACES: usize = 15;

/// How far the mean descent rises in the middle of the terraces, as a share of a step's peak. It is about 0 if they are flat.
///
/// A bump means an edge that was missed on every terrace. It also shows when a blurred pair of steps is read the wrong way round:
/// the wide terrace then passes for a step, and the narrow one is the bump.
pub fn bump_on_terraces(trace: &Trace) -> f64 {
    let mut means = [Mean::default(); PLACES];
    for (v, crossings) in trace.profiles.iter().enumerate() {
        for (upper, lower) in terraces(crossings) {
            let width = lower.position - upper.position;
            if width < 0.8 * trace.mean_width {
                continue;
            }
            for (place, mean) in means.iter_mut().enumerate() {
                let u = upper.position + width * (place as f64 + 0.5) / PLACES as f64;
                let descent = trace.descent.interpolate(u, v as f64);
                if !descent.is_nan() {
                    mean.add(descent.into());
                }
            }
        }
    }
    let means = means.map(|mean| mean.value());
    let lowest = |part: &[f64]| part.iter().copied().fold(f64::INFINITY, f64::min);
    // A feedback loop that overshoots leaves a dip on one side only, which is no bump.
    let bump_at = |place: usize| means[place] - lowest(&means[..place]).max(lowest(&means[place + 1..]));
    (1..PLACES - 1).map(bump_at).fold(0.0, f64::max) / trace.shape.peak()
}

/// The area of the edges that face uphill, over that of the edges that face downhill.
pub fn reversed_edges(trace: &Trace) -> f64 {
    let half_peak = trace.shape.peak() / 2.0;
    let count = |sign: f64| {
        let is_on_edge = |descent: &&f32| sign * (f64::from(**descent) - trace.shape.baseline) > half_peak;
        trace.descent.values.iter().filter(is_on_edge).count() as f64
    };
    count(-1.0) / count(1.0).max(1.0)
}
