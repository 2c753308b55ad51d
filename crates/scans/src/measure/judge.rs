//! Turns a trace into a result with its errors and warnings, if it passes the checks.

use std::collections::BTreeMap;

use super::checks::Evidence;
use super::edge_shape::terraces;
use super::image::Surface;
use super::refusals::length;
use super::results::{Estimate, Refusal, TerraceWidth, Terraces};
use super::settings::Settings;
use super::statistics::Mean;
use super::trace::Trace;
use super::widths::{self, Comparison, Terrace};
use super::{curvature, mean_profile, step_height};

/// A result, and what the picture needs to show it.
#[derive(Clone, Debug)]
pub struct Accepted {
    pub terraces: Terraces,
    /// For each measured terrace, the number of the step above it and whether it is in the wider set.
    pub is_wider: BTreeMap<i32, bool>,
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
    let (sin, cos) = libm::sincos(downhill);
    let rough_w = 2.0 * trace.mean_width * trace.frame.spacing;
    let pairs_per_line = surface.width() * cos.abs() / rough_w;
    let step_height = step_height::measure(trace, pairs_per_line);
    let evidence = Evidence {
        trace,
        pixel: libm::hypot(pixel[0] * cos, pixel[1] * sin),
        curvature: curvature::of(trace),
        step_height,
        expected_height: settings.step_height,
        pairs,
        room_for_pairs: pairs_per_line + surface.height() * sin.abs() / rough_w,
        pairs_per_line: (sin.abs() > cos.abs()).then_some(pairs_per_line),
    };
    evidence.check()?;

    let comparison = widths::compare(&measured, edge_error(trace, surface));
    evidence.check_comparison(&comparison)?;
    let Comparison { w, wider, wider_set, p_value, .. } = comparison;
    let w_scatter = libm::hypot(w.sigma, evidence.curvature.error_in_w() * w.value);
    let sigma = libm::hypot(w_scatter, settings.calibration * w.value);
    let is_wider = measured.iter().map(|terrace| (terrace.number, terrace.set() == wider_set)).collect();
    let as_width = |terrace: &Terrace| TerraceWidth {
        width: terrace.width,
        length: terrace.length,
        in_wider_set: terrace.set() == wider_set,
    };
    let mut terraces = Terraces {
        w: Estimate { value: w.value, sigma },
        w_scatter,
        wider,
        step_height,
        alternates: comparison.alternates(),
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

/// The error in a width that all terraces of one set can share, in metres.
fn edge_error(trace: &Trace, surface: &Surface) -> f64 {
    // A sharp edge is placed to within a pixel. That averages out only as far as the edge wanders through the pixel grid.
    let mut wander = Mean::default();
    let mut edges = BTreeMap::<i32, Vec<(f64, f64)>>::new();
    for (v, crossings) in trace.profiles.iter().enumerate() {
        for (upper, _) in terraces(crossings) {
            let pixel = surface.placement.to_pixels(trace.frame.point(upper.position, v as f64));
            edges.entry(upper.step).or_default().push(pixel);
        }
    }
    for edge in edges.values() {
        let span = |coordinate: fn(&(f64, f64)) -> f64| {
            let values = edge.iter().map(coordinate);
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        };
        wander.add(span(|(x, _)| *x).min(span(|(_, y)| *y)));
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
