//! The height of a step, as the fall of the surface from the middle of one terrace to the middle of the next.
//!
//! Unlike the height that the fit of the edges gives, it does not assume that their peaks are Gaussian.

use std::collections::BTreeMap;

use super::edge_shape::{model, samples_between, terraces};
use super::image::HEIGHT_UNIT;
use super::results::Estimate;
use super::statistics::Mean;
use super::trace::Trace;
use crate::student;

/// The surface around one step, averaged over the profiles that cross it.
#[derive(Default)]
struct Fall {
    height: Mean,
    /// The number of samples over which it falls.
    length: Mean,
}

/// The mean height of the steps in metres. Its error leaves out the scanner's calibration, of which it is the check.
pub fn measure(trace: &Trace, pairs_per_line: f64) -> Estimate {
    let (falls, terrace_slope) = falls_and_terrace_slope(trace);
    if falls.len() < 2 {
        let rough = trace.shape.height * HEIGHT_UNIT;
        return Estimate { value: rough, sigma: 0.25 * rough };
    }
    let height_of = |fall: &Fall| fall.height.value() - terrace_slope * fall.length.value();
    let (mut mean, mut variance) = (Mean::default(), Mean::default());
    for fall in &falls {
        mean.add_weighted(height_of(fall), fall.height.weight);
    }
    for fall in &falls {
        variance.add_weighted((height_of(fall) - mean.value()).powi(2), fall.height.weight);
    }
    let degrees_of_freedom = falls.len() as f64 - 1.0;
    let scatter =
        student::coverage_factor(degrees_of_freedom) * (variance.value() / degrees_of_freedom).sqrt();
    // Levelling lowers all steps alike, and more so the fewer of them a scan line crosses. The share is from synthetic scans.
    let levelling = mean.value() * (0.012 + 0.07 / pairs_per_line).min(0.25);
    Estimate { value: mean.value() * HEIGHT_UNIT, sigma: libm::hypot(scatter, levelling) * HEIGHT_UNIT }
}

/// The fall at each step, and the descent on the flat parts of the terraces, which is part of each fall.
fn falls_and_terrace_slope(trace: &Trace) -> (Vec<Fall>, f64) {
    let Trace { shape, descent, .. } = trace;
    let mut terrace_slope = Mean::default();
    let mut falls = BTreeMap::<i32, Fall>::new();
    for (v, crossings) in trace.profiles.iter().enumerate() {
        let model = model(crossings, shape.blur, descent.nx);
        let residual = |u: usize| f64::from(descent.at(u, v)) - shape.height * model[u];
        for (upper, lower) in terraces(crossings) {
            let margin = (3.0 * shape.blur).min((lower.position - upper.position) / 2.0 - 1.0);
            if margin >= 1.5 * shape.blur {
                let flat = samples_between(upper.position + margin, lower.position - margin, descent.nx);
                flat.map(residual).filter(|value| !value.is_nan()).for_each(|value| terrace_slope.add(value));
            }
        }
        for three in crossings.windows(3) {
            let middle = |index: usize| (three[index].position + three[index + 1].position) / 2.0;
            let span = samples_between(middle(0), middle(1), descent.nx);
            let height = shape.height + span.clone().map(residual).sum::<f64>();
            if three[0].has_terrace_below && three[1].has_terrace_below && !height.is_nan() {
                let fall = falls.entry(three[1].step).or_default();
                fall.height.add(height);
                fall.length.add(span.len() as f64);
            }
        }
    }
    let slope = if terrace_slope.weight > 0.0 { terrace_slope.value() } else { shape.baseline };
    (falls.into_values().collect(), slope)
}
