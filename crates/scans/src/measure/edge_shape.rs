//! Fits the descent of each profile with one Gaussian peak for each step.
//!
//! The two peaks at the sides of a narrow terrace overlap, which draws their centres together and would exaggerate the
//! alternation. The fit takes the overlap into account, and also gives the height and the blur of the steps.

use std::ops::Range;

use super::grid::Grid;
use super::numbering::Crossing;

use super::statistics::LineFit;

/// A peak is taken to end at this many standard deviations.
const REACH: f64 = 3.5;

/// What a step looks like in the descent.
#[derive(Clone, Copy, Debug)]
pub struct EdgeShape {
    /// The standard deviation of its peak in samples, from the tip, the pixels and the smoothing together.
    pub blur: f64,
    /// The area of its peak, which is the height of the step.
    pub height: f64,
    /// The descent on a terrace.
    pub baseline: f64,
    /// The root mean square of what the fit leaves.
    pub noise: f64,
}

impl EdgeShape {
    /// The descent at the top of a peak, above the baseline.
    pub fn peak(&self) -> f64 {
        self.height * bell(0.0, self.blur)
    }

    /// The height of a peak over the noise.
    pub fn contrast(&self) -> f64 {
        self.peak() / self.noise
    }
}

/// A Gaussian of unit area. It is approximated by a polynomial that ends at [`REACH`], which is much quicker than `exp`.
fn bell(distance: f64, blur: f64) -> f64 {
    // (1 − x²/13)⁵ has unit variance, and its integral is 2.6638.
    (1.0 - (distance / blur).powi(2) / 13.0).max(0.0).powi(5) / (2.6638 * blur)
}

/// The samples from one position up to another, in a profile of `length` samples.
pub fn samples_between(from: f64, to: f64, length: usize) -> Range<usize> {
    let end = (to.ceil() as usize).min(length);
    (from.ceil() as usize).min(end)..end
}

/// The samples that a peak at `position` reaches.
fn reached(position: f64, blur: f64, length: usize) -> Range<usize> {
    samples_between(position - REACH * blur, position + REACH * blur, length)
}

/// The descent of a profile whose steps have unit height.
pub fn model(crossings: &[Crossing], blur: f64, length: usize) -> Vec<f64> {
    let mut model = vec![0.0; length];
    for crossing in crossings {
        for u in reached(crossing.position, blur, length) {
            model[u] += bell(u as f64 - crossing.position, blur);
        }
    }
    model
}

/// The measured terraces of a profile, each as the crossings above and below it.
pub fn terraces(crossings: &[Crossing]) -> impl Iterator<Item = (&Crossing, &Crossing)> {
    crossings.iter().zip(crossings.iter().skip(1)).filter(|(upper, _)| upper.has_terrace_below)
}

/// Fits the shape, and moves the crossings to where it fits best. `smoothing` is the least blur that there can be.
pub fn fit(profiles: &mut [Vec<Crossing>], descent: &Grid, smoothing: f64) -> EdgeShape {
    let mut shape = best_shape(profiles, descent, smoothing);
    for _ in 0..2 {
        for (v, crossings) in profiles.iter_mut().enumerate() {
            for _ in 0..2 {
                move_crossings(crossings, descent.row(v), &shape);
            }
        }
        shape = best_shape(profiles, descent, smoothing);
    }
    shape
}

/// The shape that leaves the least noise, by golden-section search on the logarithm of the blur.
fn best_shape(profiles: &[Vec<Crossing>], descent: &Grid, smoothing: f64) -> EdgeShape {
    let with = |log_ratio: f64| shape_with_blur(profiles, descent, smoothing * libm::exp(log_ratio));
    let (mut near, mut far) = (-0.1, 2.2);
    let mut inner = near + 0.382 * (far - near);
    let mut best = with(inner);
    for _ in 0..10 {
        let trial = inner + 0.382 * (far - inner);
        let shape = with(trial);
        if shape.noise < best.noise {
            (near, inner, best) = (inner, trial, shape);
        } else {
            (near, far) = (trial, near);
        }
    }
    best
}

fn shape_with_blur(profiles: &[Vec<Crossing>], descent: &Grid, blur: f64) -> EdgeShape {
    let mut fit = LineFit::default();
    // Three numbers need no more than some sixty profiles.
    for (v, crossings) in profiles.iter().enumerate().step_by(profiles.len() / 60 + 1) {
        let model = model(crossings, blur, descent.nx);
        for (upper, lower) in terraces(crossings) {
            let span = samples_between(upper.position, lower.position, descent.nx);
            for (&model, &measured) in model[span.clone()].iter().zip(&descent.row(v)[span]) {
                if !measured.is_nan() {
                    fit.add(model, measured.into(), 1.0);
                }
            }
        }
    }
    EdgeShape { blur, height: fit.slope(), baseline: fit.intercept(), noise: fit.scatter() }
}

/// One Gauss-Newton step for the position of each crossing.
fn move_crossings(crossings: &mut [Crossing], descent: &[f32], shape: &EdgeShape) {
    let model = model(crossings, shape.blur, descent.len());
    for crossing in crossings.iter_mut() {
        let (mut pull, mut stiffness) = (0.0, 0.0);
        for u in reached(crossing.position, shape.blur, descent.len()) {
            let distance = u as f64 - crossing.position;
            let slope = shape.height * bell(distance, shape.blur) * distance / shape.blur.powi(2);
            let residual = f64::from(descent[u]) - shape.baseline - shape.height * model[u];
            if !residual.is_nan() {
                pull += slope * residual;
                stiffness += slope * slope;
            }
        }
        // Merged crossings answer the same residual, so each takes only half its step.
        let share = if crossing.is_merged { 0.5 } else { 1.0 };
        if stiffness > 0.0 {
            crossing.position += (share * pull / stiffness).clamp(-0.3 * shape.blur, 0.3 * shape.blur);
        }
    }
    for index in 1..crossings.len() {
        crossings[index].position = crossings[index].position.max(crossings[index - 1].position);
    }
}
