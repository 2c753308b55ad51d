//! From the traced steps to the widths of the terraces, and from those to w and the wider share.

use std::collections::BTreeMap;

use super::edge_shape::terraces;
use super::results::Estimate;
use super::statistics::Mean;
use super::trace::Trace;
use crate::student;

/// Terraces alternate if equal ones would differ so much less often than this, which is 3σ of a normal variable.
const SIGNIFICANCE: f64 = 0.0027;

/// One terrace. Lengths are in metres.
#[derive(Clone, Copy, Debug)]
pub struct Terrace {
    /// The number of the step above it.
    pub number: i32,
    /// Its mean width along the mean normal of the steps.
    pub width: f64,
    /// The length over which it was measured.
    pub length: f64,
    /// Its weight in the means, from 0 to 1.
    pub weight: f64,
}

impl Terrace {
    /// 0 or 1: the set that it belongs to.
    pub fn set(&self) -> usize {
        self.number.rem_euclid(2) as usize
    }
}

/// The terraces that were followed far enough to count, going downhill.
pub fn measure(trace: &Trace, misalignment: f64) -> Vec<Terrace> {
    let mut widths = BTreeMap::<i32, Mean>::new();
    for (upper, lower) in trace.profiles.iter().flat_map(|crossings| terraces(crossings)) {
        widths.entry(upper.step).or_default().add(lower.position - upper.position);
    }
    let longest = widths.values().map(|width| width.weight).fold(0.0, f64::max);
    let (spacing, cos) = (trace.frame.spacing, libm::cos(misalignment));
    let mut measured = Vec::new();
    for (number, width) in widths.into_iter().filter(|(_, width)| width.weight >= 0.1 * longest) {
        measured.push(Terrace {
            number,
            width: width.value() * spacing * cos,
            length: width.weight * spacing / cos,
            // A terrace is one sample of the disorder however long it is. Only a short piece of one counts for less.
            weight: (width.weight / (0.4 * longest)).min(1.0),
        });
    }
    measured
}

/// The terraces that have a measured neighbour below them, each with that neighbour.
fn neighbours(terraces: &[Terrace]) -> impl Iterator<Item = (&Terrace, &Terrace)> {
    terraces.iter().zip(terraces.iter().skip(1)).filter(|(upper, lower)| lower.number == upper.number + 1)
}

/// The number of pairs of neighbours that share no terrace.
pub fn whole_pairs(terraces: &[Terrace]) -> usize {
    terraces.chunk_by(|upper, lower| lower.number == upper.number + 1).map(|run| run.len() / 2).sum()
}

/// The comparison of the odd terraces with the even ones.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    /// The sum of the two sets' mean widths, in metres.
    pub w: Estimate,
    pub wider: Estimate,
    /// 0 or 1.
    pub wider_set: usize,
    /// The probability of so large a difference between two sets of the same mean width.
    pub p_value: f64,
    /// The standard deviation of the width of a pair, over its mean.
    pub pair_scatter: f64,
}

impl Comparison {
    pub fn alternates(&self) -> bool {
        self.p_value < SIGNIFICANCE
    }
}

/// Compares the sets. `edge_error` is an uncertainty in metres that all terraces of a set may share, so that their scatter does
/// not show it. There must be at least two whole pairs.
pub fn compare(terraces: &[Terrace], edge_error: f64) -> Comparison {
    let mut sets = [Mean::default(); 2];
    for terrace in terraces {
        sets[terrace.set()].add_weighted(terrace.width, terrace.weight);
    }
    let means = sets.map(|set| set.value());
    let w = means[0] + means[1];
    let wider_set = usize::from(means[1] > means[0]);
    let wider = means[wider_set] / w;

    // Neighbours share an edge, so their widths are correlated, and the scatter is taken between pairs. Each terrace is paired
    // with both its neighbours, so that the result does not depend on where the pairing starts.
    let (mut sum_variance, mut share_variance) = (Mean::default(), Mean::default());
    for (upper, lower) in neighbours(terraces) {
        let (wide, narrow) = if upper.set() == wider_set { (upper, lower) } else { (lower, upper) };
        let (sum, weight) = (wide.width + narrow.width, (wide.weight * narrow.weight).sqrt());
        sum_variance.add_weighted((sum - w).powi(2), weight);
        share_variance.add_weighted(((wide.width - wider * sum) / w).powi(2), weight);
    }
    let total: f64 = terraces.iter().map(|terrace| terrace.weight).sum();
    let squares: f64 = terraces.iter().map(|terrace| terrace.weight.powi(2)).sum();
    let degrees_of_freedom = (total * total / squares / 2.0 - 1.0).max(1.0);
    let w_error = (sum_variance.value() / degrees_of_freedom).sqrt();
    let share_error = (share_variance.value() / degrees_of_freedom).sqrt();
    let factor = student::coverage_factor(degrees_of_freedom);
    Comparison {
        w: Estimate {
            value: w,
            sigma: libm::hypot(factor * w_error, edge_error / (degrees_of_freedom + 1.0)),
        },
        wider: Estimate { value: wider, sigma: libm::hypot(factor * share_error, edge_error / w) },
        wider_set,
        p_value: student::p_value(
            (wider - 0.5) / libm::hypot(share_error, edge_error / w),
            degrees_of_freedom,
        ),
        pair_scatter: sum_variance.value().sqrt() / w,
    }
}
