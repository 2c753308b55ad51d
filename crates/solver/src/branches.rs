//! The steady states as curves in the plane of G and f.
//!
//! Each f is steady at one G at most (Eq. 65), so a curve is traced along f. It lies within a range of G
//! exactly where the rates at the two ends of that range have opposite signs. The steady states at those
//! ends therefore delimit the pieces to draw, and a pole of Gss is never approached. The exact theory is
//! linear in F too, and is taken to have one such G also where it has to shorten τ.

use alloc::vec::Vec;

use crate::error::{Result, require};
use crate::numerics::{between, root, sort};
use crate::{Flow, Growth, Model};

/// A connected run of steady states of one stability.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Branch {
    /// (G, f) pairs, close enough to be joined by straight lines.
    pub points: Vec<(f64, f64)>,
    /// Whether they are stable.
    pub stable: bool,
}

/// All steady states over a range of growth rates. Made by [`Model::diagram`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Diagram {
    /// The curves.
    pub branches: Vec<Branch>,
    /// (G, f) where a stable and an unstable branch meet.
    pub folds: Vec<(f64, f64)>,
    /// The intervals of G with an unstable state between two attractors.
    pub bistable: Vec<(f64, f64)>,
}

const STEPS: usize = 48;
/// A piece narrower than this is a state that does not depend on G.
const FLAT: f64 = 1e-9;

struct Tracer<'a> {
    model: &'a Model,
    range: (f64, f64),
    ends: (Flow, Flow),
}

impl Tracer<'_> {
    fn flow(&self, growth: f64) -> Flow {
        Flow::new(self.model, Growth::Rate(growth))
    }

    fn end_rates(&self, f: f64) -> (f64, f64) {
        (self.ends.0.law().rate(f), self.ends.1.law().rate(f))
    }

    /// The G at which `f` is steady, or the nearer end of the range.
    fn growth(&self, f: f64) -> f64 {
        let ((low, high), (at_low, at_high)) = (self.range, self.end_rates(f));
        if (at_low > 0.0) == (at_high > 0.0) {
            return if at_low.abs() < at_high.abs() { low } else { high };
        }
        let small = 1e-12 * (at_high - at_low).abs();
        let rate = |growth: f64| Some(self.flow(growth).law().rate(f)).filter(|rate| rate.abs() > small);
        root::bracketed(|growth| rate(growth).unwrap_or(0.0), (low, at_low), (high, at_high))
    }

    /// Adds points up to `to`, halving until G moves by no more than a step.
    fn extend(&self, points: &mut Vec<(f64, f64)>, from: (f64, f64), to: (f64, f64), depth: u32) {
        if depth > 0 && (to.0 - from.0).abs() * STEPS as f64 > self.range.1 - self.range.0 {
            let f = 0.5 * (from.1 + to.1);
            let middle = (self.growth(f), f);
            self.extend(points, from, middle, depth - 1);
            self.extend(points, middle, to, depth - 1);
        } else {
            points.push(to);
        }
    }

    /// Splits a curve where its stability changes. A `flat` one runs along G.
    fn divide(&self, points: &[(f64, f64)], flat: bool, diagram: &mut Diagram) {
        let slope = |(growth, f): (f64, f64)| self.flow(growth).law().slope(f);
        let mut last = (points[0], slope(points[0]));
        let mut branch = Branch { points: alloc::vec![last.0], stable: last.1 < 0.0 };
        for &point in &points[1..] {
            let here = (point, slope(point));
            if (here.1 < 0.0) != branch.stable {
                let place = |x: f64| if flat { (x, point.1) } else { (self.growth(x), x) };
                let along = |(point, slope): ((f64, f64), f64)| (if flat { point.0 } else { point.1 }, slope);
                let fold = place(root::bracketed(|x| slope(place(x)), along(last), along(here)));
                branch.points.push(fold);
                diagram.folds.push(fold);
                let next = Branch { points: alloc::vec![fold], stable: !branch.stable };
                diagram.branches.push(core::mem::replace(&mut branch, next));
            }
            branch.points.push(point);
            last = here;
        }
        diagram.branches.push(branch);
    }
}

impl Model {
    /// Every branch of steady states with `low` ≤ G ≤ `high`.
    pub fn diagram(&self, low: f64, high: f64) -> Result<Diagram> {
        require("G_max", high, high > low, "above G_min")?;
        let ends = (self.flow(Growth::Rate(low))?, self.flow(Growth::Rate(high))?);
        let tracer = Tracer { model: self, range: (low, high), ends };
        let roots =
            |flow: &Flow| flow.law().roots().unwrap_or_default().into_iter().map(|root| root.fraction);
        let mut limits: Vec<f64> = roots(&ends.0).chain(roots(&ends.1)).chain([0.0, 1.0]).collect();
        sort(&mut limits, |&f| f);

        let mut diagram = Diagram::default();
        for pair in limits.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            let flat = to - from < FLAT && from > 0.0 && to < 1.0;
            let mut points = Vec::new();
            if flat {
                points.extend((0..=STEPS).map(|index| (between(low, high, index, STEPS), from)));
            } else if let (at_low, at_high) = tracer.end_rates(0.5 * (from + to))
                && to - from >= FLAT
                && (at_low > 0.0) != (at_high > 0.0)
            {
                // Just inside the ends, which may belong to a flat piece as well.
                let inset = 1e-6 * (to - from);
                for index in 0..=STEPS {
                    let f = between(from + inset, to - inset, index, STEPS);
                    let point = (tracer.growth(f), f);
                    let last = points.last().copied().unwrap_or(point);
                    tracer.extend(&mut points, last, point, 20);
                }
            }
            if !points.is_empty() {
                tracer.divide(&points, flat, &mut diagram);
            }
        }
        diagram.bistable = unstable_ranges(&diagram.branches, 1e-4 * (high - low));
        Ok(diagram)
    }
}

/// The union of the unstable branches' ranges of G, without those narrower than `least`.
fn unstable_ranges(branches: &[Branch], least: f64) -> Vec<(f64, f64)> {
    let widen = |(low, high): (f64, f64), point: &(f64, f64)| (low.min(point.0), high.max(point.0));
    let range = |branch: &Branch| branch.points.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen);
    let mut ranges: Vec<_> = branches.iter().filter(|branch| !branch.stable).map(range).collect();
    sort(&mut ranges, |range| range.0);
    ranges.dedup_by(|next, kept| {
        let overlaps = next.0 <= kept.1;
        if overlaps {
            kept.1 = kept.1.max(next.1);
        }
        overlaps
    });
    ranges.retain(|range| range.1 - range.0 > least);
    ranges
}
