//! Checks that odd and even mean the same throughout the scan.
//!
//! If part of a scan is numbered one off, its terraces still alternate, but against the rest, and the two cancel in the mean.
//! So the alternation that neighbouring terraces show among themselves is compared with that of the whole.

use std::collections::BTreeMap;

use super::numbering::Crossing;
use super::statistics::{Mean, median, robust_deviation};
use super::trace::Trace;

/// Contrasts this many terraces apart have no terrace in common, so disorder does not correlate them.
const LAG: usize = 3;

/// Whether part of the scan alternates against the rest.
pub fn is_inconsistent(trace: &Trace) -> bool {
    has_opposed_parts(trace) || has_opposed_terrace(trace)
}

/// By how much the share of the terrace below crossing `first + 1` exceeds ½, judged by its two neighbours. The sign is reversed
/// for the odd terraces, so that it is the same everywhere if they alternate.
fn contrast(trace: &Trace, crossings: &[Crossing], first: usize) -> Option<f64> {
    let four = crossings.get(first..first + 4)?;
    let width = |index: usize| four[index + 1].position - four[index].position;
    let sign = if four[1].step % 2 == 0 { 1.0 } else { -1.0 };
    let excess = (width(1) - (width(0) + width(2)) / 2.0) / (4.0 * trace.mean_width);
    four[..3].iter().all(|step| step.has_terrace_below).then_some(sign * excess)
}

/// Finds a large part that is one off: contrasts then agree with those nearby far better than with their mean.
fn has_opposed_parts(trace: &Trace) -> bool {
    let (mut mean, mut square, mut product) = (Mean::default(), Mean::default(), Mean::default());
    for crossings in &trace.profiles {
        for first in 0..crossings.len() {
            let Some(here) = contrast(trace, crossings, first) else { continue };
            mean.add(here);
            square.add(here * here);
            if let Some(further) = contrast(trace, crossings, first + LAG) {
                product.add(here * further);
            }
        }
    }
    let (global, local) = (mean.value().abs(), product.value().max(0.0).sqrt());
    let correlation = (local * local - global * global) / (square.value() - global * global);
    correlation > 0.4 && local > 0.07 && local - global > 0.015
}

/// Finds a small part that is one off: most of the scan then alternates plainly, and some terrace does the opposite.
fn has_opposed_terrace(trace: &Trace) -> bool {
    let mut all = Vec::new();
    let mut by_terrace = BTreeMap::<i32, Mean>::new();
    for crossings in &trace.profiles {
        for first in 0..crossings.len() {
            if let Some(contrast) = contrast(trace, crossings, first) {
                all.push(contrast as f32);
                by_terrace.entry(crossings[first + 1].step).or_default().add(contrast);
            }
        }
    }
    let usual = median(&mut all);
    let is_plain = usual.abs() > 0.07 && usual.abs() > 2.0 * robust_deviation(&all, usual);
    let longest = by_terrace.values().map(|terrace| terrace.weight).fold(0.0, f64::max);
    let is_opposed =
        |terrace: &Mean| terrace.weight > 0.05 * longest && terrace.value() / f64::from(usual) < -0.2;
    is_plain && by_terrace.values().any(is_opposed)
}
