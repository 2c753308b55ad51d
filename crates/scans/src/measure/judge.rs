//! Decides whether a trace can be trusted, and turns one that can into a result.

use super::edge_shape::{step_heights, terraces};
use super::image::{HEIGHT_UNIT, Surface};
use super::refusals::{self, FEWEST_PAIRS, length};
use super::results::{Estimate, Refusal, TerraceWidth, Terraces};
use super::settings::Settings;
use super::statistics::Mean;
use super::trace::Trace;
use super::widths::{self, Comparison, Terrace};
use super::{curvature, mean_profile};
use crate::student;

/// Terraces alternate if equal ones would differ so much less often than this, which is 3σ of a normal variable.
const SIGNIFICANCE: f64 = 0.0027;
/// The least height of a step's peak over the noise.
const LEAST_CONTRAST: f64 = 4.0;
/// The least mean width of a terrace, in pixels across the steps.
const FEWEST_PIXELS: f64 = 5.5;
/// The least mean width of a terrace, in standard deviations of the blur. A sine wave has about 3.
const FEWEST_BLURS: f64 = 4.0;
const LEAST_AGREEMENT: f64 = 0.9;
const LEAST_COVERAGE: f64 = 0.35;
/// The largest share of the steps that may be unresolved.
const MOST_MERGED: f64 = 0.25;
/// Steps from this multiple of the expected height on are double steps. Instruments are off by up to a quarter.
const DOUBLE_STEP: f64 = 1.7;
const LOWEST_STEP: f64 = 0.4;
/// The largest relative scatter of the pairs' widths that is disorder and not bunching.
const MOST_SCATTER: f64 = 0.33;
/// The largest error in w from curved steps.
const MOST_INFLATION: f64 = 0.025;

/// A result, and what the picture needs to show it.
#[derive(Clone, Debug)]
pub struct Accepted {
    pub terraces: Terraces,
    /// For each measured terrace, the number of the step above it and whether it is in the wider set.
    pub is_wider: std::collections::BTreeMap<i32, bool>,
}

/// How completely a trace explains its scan, from 0 to 1. Traces with different smoothing are ranked by it.
pub fn quality(trace: &Trace) -> f64 {
    let clarity = (trace.shape.contrast() / (1.5 * LEAST_CONTRAST)).min(1.0);
    trace.coverage * trace.agreement.powi(2) * clarity
}

/// `pixel` is the width and height of the scan's own pixels.
pub fn judge(
    trace: &Trace,
    surface: &Surface,
    pixel: [f64; 2],
    settings: &Settings,
) -> Result<Accepted, Refusal> {
    let misalignment = trace.misalignment();
    let downhill = trace.frame.angle + misalignment;
    let measured = widths::measure(trace, misalignment);
    let pairs = widths::whole_pairs(&measured);
    let step_height = step_height(trace);
    let pixel_across = libm::hypot(pixel[0] * libm::cos(downhill), pixel[1] * libm::sin(downhill));
    check_edges(trace, pixel_across, step_height.value, settings.step_height)?;
    check_staircase(trace, surface, downhill, pairs)?;

    let comparison = widths::compare(&measured, edge_error(trace, surface));
    if comparison.pair_scatter > MOST_SCATTER {
        return Err(refusals::bunched(comparison.pair_scatter));
    }
    let Comparison { w, wider, wider_set, p_value, .. } = comparison;
    let sigma = libm::hypot(w.sigma, settings.calibration * w.value);
    let slope = 2.0 * settings.step_height / w.value;
    let is_wider = measured.iter().map(|terrace| (terrace.number, terrace.set() == wider_set)).collect();
    let as_width = |terrace: &Terrace| TerraceWidth {
        width: terrace.width,
        length: terrace.length,
        in_wider_set: terrace.set() == wider_set,
    };
    let mut terraces = Terraces {
        w: Estimate { value: w.value, sigma },
        w_scatter: w.sigma,
        wider,
        miscut: Estimate {
            value: libm::atan(slope).to_degrees(),
            sigma: (slope / (1.0 + slope * slope) * sigma / w.value).to_degrees(),
        },
        step_height,
        alternates: p_value < SIGNIFICANCE,
        p_value,
        downhill: downhill.to_degrees().rem_euclid(360.0),
        pairs,
        widths: measured.iter().map(as_width).collect(),
        profile: mean_profile::across_a_pair(trace, surface, &is_wider, w.value, wider.value),
        warnings: Vec::new(),
    };
    terraces.warnings = warnings(&terraces, trace, settings);
    Ok(Accepted { terraces, is_wider })
}

/// Whether the edges are single steps that are resolved.
fn check_edges(trace: &Trace, pixel: f64, height: f64, expected: f64) -> Result<(), Refusal> {
    let width = trace.mean_width * trace.frame.spacing;
    if trace.shape.contrast() < LEAST_CONTRAST || trace.coverage < 0.1 {
        return Err(if height > 0.5 * expected && trace.coverage > 0.3 {
            refusals::irregular()
        } else {
            refusals::no_steps()
        });
    }
    if width < FEWEST_PIXELS * pixel {
        return Err(refusals::too_narrow(width, pixel));
    }
    if trace.mean_width < FEWEST_BLURS * trace.shape.blur {
        return Err(if width < 8.0 * pixel {
            refusals::too_narrow(width, pixel)
        } else {
            refusals::too_blurred()
        });
    }
    if height < LOWEST_STEP * expected {
        return Err(refusals::too_low(height, expected));
    }
    if height > DOUBLE_STEP * expected {
        return Err(refusals::too_high(height, expected, width));
    }
    if trace.merged_share > MOST_MERGED {
        return Err(refusals::partly_unresolved());
    }
    Ok(())
}

/// Whether the steps form one staircase that is long enough.
fn check_staircase(trace: &Trace, surface: &Surface, downhill: f64, pairs: usize) -> Result<(), Refusal> {
    let w = 2.0 * trace.mean_width * trace.frame.spacing;
    let (sin, cos) = libm::sincos(downhill);
    if surface.width() * cos.abs() < 0.25 * w && sin.abs() > 0.9 {
        return Err(refusals::along_the_lines());
    }
    let room_for_pairs = (surface.width() * cos.abs() + surface.height() * sin.abs()) / w;
    if pairs < FEWEST_PAIRS && room_for_pairs < 2.0 * FEWEST_PAIRS as f64 {
        return Err(refusals::too_few_pairs(pairs, Some(w)));
    }
    if curvature::inflation(trace) > MOST_INFLATION {
        return Err(refusals::curved());
    }
    if pairs < FEWEST_PAIRS || trace.agreement < LEAST_AGREEMENT || trace.coverage < LEAST_COVERAGE {
        return Err(refusals::irregular());
    }
    Ok(())
}

fn step_height(trace: &Trace) -> Estimate {
    let heights = step_heights(&trace.profiles, &trace.descent, &trace.shape);
    let (mut mean, mut variance) = (Mean::default(), Mean::default());
    for height in &heights {
        mean.add_weighted(height.value(), height.weight);
    }
    if heights.len() < 2 {
        return Estimate { value: trace.shape.height * HEIGHT_UNIT, sigma: trace.shape.height * HEIGHT_UNIT };
    }
    for height in &heights {
        variance.add_weighted((height.value() - mean.value()).powi(2), height.weight);
    }
    let degrees_of_freedom = heights.len() as f64 - 1.0;
    let scatter =
        student::coverage_factor(degrees_of_freedom) * (variance.value() / degrees_of_freedom).sqrt();
    // All steps share the slope that is taken for level. How much that matters shows in the other estimate of the height.
    let levelling = mean.value() - trace.shape.height;
    Estimate { value: mean.value() * HEIGHT_UNIT, sigma: libm::hypot(scatter, levelling) * HEIGHT_UNIT }
}

/// The error in a width that all terraces of one set can share, in metres.
fn edge_error(trace: &Trace, surface: &Surface) -> f64 {
    // A sharp edge is placed to within a pixel. That averages out only as far as the edge wanders through the pixel grid.
    let mut spans = std::collections::BTreeMap::<i32, [[f64; 2]; 2]>::new();
    for (v, crossings) in trace.profiles.iter().enumerate() {
        for (upper, _) in terraces(crossings) {
            let (x, y) = surface.placement.to_pixels(trace.frame.point(upper.position, v as f64));
            let span = spans.entry(upper.step).or_insert([[x, x], [y, y]]);
            *span = [[span[0][0].min(x), span[0][1].max(x)], [span[1][0].min(y), span[1][1].max(y)]];
        }
    }
    let mut wander = Mean::default();
    for [[left, right], [top, bottom]] in spans.into_values() {
        wander.add((right - left).min(bottom - top));
    }
    let from_pixels = if wander.value() < 3.0 { 0.3 } else { 0.03 };
    // A terrace between merged steps is narrower than twice the blur, and the fit places it only roughly within that.
    let from_merged = trace.merged_share * trace.shape.blur;
    libm::hypot(from_pixels, from_merged) * trace.frame.spacing
}

fn warnings(terraces: &Terraces, trace: &Trace, settings: &Settings) -> Vec<String> {
    let mut warnings = Vec::new();
    let ratio = terraces.step_height.value / settings.step_height;
    if !(0.7..1.3).contains(&ratio) {
        let doubt =
            if ratio > 1.0 { " If each edge is two steps, the true w is half of this one." } else { "" };
        warnings.push(format!(
            "The steps measure {} and should be {}. Check the material, on which the miscut depends, and the calibration of \
             the heights.{doubt}",
            length(terraces.step_height.value),
            length(settings.step_height)
        ));
    }
    let Estimate { value, sigma } = terraces.wider;
    if !terraces.alternates && value + 2.0 * sigma > 0.56 {
        warnings.push(format!(
            "This scan does not rule out alternation with a wider share of up to {:.2}. A scan with more pairs would tell.",
            (value + 2.0 * sigma).min(1.0)
        ));
    }
    if trace.merged_share > 0.05 {
        warnings.push(format!(
            "Along {:.0} % of their length the steps are too close together to be resolved. The error of the wider share \
             allows for that.",
            100.0 * trace.merged_share
        ));
    }
    if let Some(given) = settings.downhill
        && libm::cos((given - terraces.downhill).to_radians()) < libm::cos(5f64.to_radians())
    {
        warnings.push(format!(
            "The widths are measured along the mean normal of the traced edges, at {:.0}°, and not at the given {given:.0}°.",
            terraces.downhill
        ));
    }
    warnings
}
