//! Checks that odd and even mean the same throughout the scan.
//!
//! If part of a scan is numbered one off, its terraces still alternate, but against the rest, and the two cancel in the mean.
//! So the alternation that neighbouring terraces show among themselves is compared with that of the whole.

use super::statistics::Mean;
use super::trace::Trace;

/// Contrasts this many terraces apart have no terrace in common, so disorder does not correlate them.
const LAG: usize = 3;

/// Whether the terraces alternate clearly more from one to the next than they do across the scan.
pub fn is_inconsistent(trace: &Trace) -> bool {
    let (mut mean, mut square, mut product) = (Mean::default(), Mean::default(), Mean::default());
    for crossings in &trace.profiles {
        // By how much a terrace's share exceeds ½, with the sign of its set.
        let contrast = |first: usize| {
            let four = crossings.get(first..first + 4)?;
            let width = |index: usize| four[index + 1].position - four[index].position;
            let sign = if four[1].step % 2 == 0 { 1.0 } else { -1.0 };
            let excess = (width(1) - (width(0) + width(2)) / 2.0) / (4.0 * trace.mean_width);
            four[..3].iter().all(|step| step.has_terrace_below).then_some(sign * excess)
        };
        for first in 0..crossings.len() {
            let Some(here) = contrast(first) else { continue };
            mean.add(here);
            square.add(here * here);
            if let Some(further) = contrast(first + LAG) {
                product.add(here * further);
            }
        }
    }
    let (global, local) = (mean.value().abs(), product.value().max(0.0).sqrt());
    let correlation = (local * local - global * global) / (square.value() - global * global);
    correlation > 0.4 && local > 0.07 && local - global > 0.015
}
