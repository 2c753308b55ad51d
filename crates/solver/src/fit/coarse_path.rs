//! A transition on a fixed grid of f: about ten times cheaper than a [`Trajectory`](crate::Trajectory), and with no control
//! of its error. The [surrogate](super::surrogate) chooses a grid that is fine enough for its data.
//!
//! Let q be the share of the transition that remains, and u = −ln q. The pace dt/du is a smooth function of q, right up to
//! the steady state. It is integrated by cubics through four neighbouring nodes, and q(t) is then a cubic Hermite spline.
//! The error falls as the fourth power of the number of nodes.

use alloc::vec::Vec;

use super::predict::LINEAR;
use crate::law::{NEAR_ONE, NEAR_ZERO, RateLaw, off_the_walls};
use crate::numerics::kronrod::gauss_nodes;
use crate::numerics::{cube, larger, polynomial, smaller};

/// The nodes whose paces give the duration of one interval.
const STENCIL: usize = 4;
/// A cubic stays monotone if its slope at each end is at most this many times its mean slope (Fritsch and Carlson).
const STEEPEST: f64 = 3.0;

/// The quadrature rule for the time between two neighbouring nodes.
struct Interval {
    /// The first node of its stencil, and the weight of the pace at each.
    first: usize,
    weights: [f64; STENCIL],
    /// Its length in u.
    width: f64,
}

impl Interval {
    fn new(remaining: &[f64], index: usize) -> Self {
        let first = index.saturating_sub(1).min(remaining.len() - STENCIL);
        let (from, to) = (-libm::log(remaining[index]), -libm::log(remaining[index + 1]));
        let nodes = &remaining[first..first + STENCIL];
        let mut weights = [0.0; STENCIL];
        for (depth, gauss_weight) in gauss_nodes(from, to) {
            let share = libm::exp(-depth);
            for (weight, &own) in weights.iter_mut().zip(nodes) {
                let others = nodes.iter().filter(|&&other| other != own);
                let lagrange: f64 = others.map(|other| (share - other) / (own - other)).product();
                *weight += gauss_weight * lagrange;
            }
        }
        Self { first, weights, width: to - from }
    }
}

/// A grid, and the transition that was last [followed](Self::follow) on it.
pub(super) struct CoarsePath {
    /// q at each node, falling from 1.
    remaining: Vec<f64>,
    intervals: Vec<Interval>,
    /// dt/du and t at each node.
    paces: Vec<f64>,
    times: Vec<f64>,
    /// How far q has fallen in each interval, against the time spent in it.
    cubics: Vec<Cubic>,
    /// The steady state, and the start less that.
    end: f64,
    span: f64,
}

impl CoarsePath {
    pub fn new(nodes: usize) -> Self {
        // The nodes crowd at the start, where a narrow terrace may open quickly, and spread out in u as q becomes small.
        let node = |index: usize| {
            let x = index as f64 / nodes as f64;
            cube(1.0 - x) * (1.0 - x) * (1.0 + x * (3.7 + 3.0 * x))
        };
        let remaining: Vec<f64> = (0..nodes).map(node).collect();
        let intervals = (0..nodes - 1).map(|index| Interval::new(&remaining, index)).collect();
        let (paces, times) = (alloc::vec![0.0; nodes], alloc::vec![0.0; nodes]);
        Self {
            remaining,
            intervals,
            paces,
            times,
            cubics: alloc::vec![Cubic::default(); nodes - 1],
            end: 0.0,
            span: 0.0,
        }
    }

    /// Finds the time at each node on the way from `start` to its destination `end`.
    pub fn follow(&mut self, law: &(impl RateLaw + ?Sized), start: f64, end: f64) {
        let span = start - end;
        (self.end, self.span) = (end, span);
        if span.abs() < LINEAR {
            self.paces.fill(1.0 / law.slope(off_the_walls(end)).abs());
        } else {
            for (pace, &share) in self.paces.iter_mut().zip(&self.remaining) {
                let f = smaller(larger(end + share * span, NEAR_ZERO), NEAR_ONE);
                *pace = (share * span * law.slowness(f)).abs();
            }
        }
        let (mut time, mut speed) = (0.0, 1.0 / self.paces[0]);
        for (index, interval) in self.intervals.iter().enumerate() {
            let (paces, weights) = (&self.paces[interval.first..][..STENCIL], &interval.weights);
            let duration = (paces[0] * weights[0] + paces[1] * weights[1])
                + (paces[2] * weights[2] + paces[3] * weights[3]);
            // A cubic through very unequal paces can dip below 0, but time has to advance.
            let least = 0.5 * interval.width * smaller(self.paces[index], self.paces[index + 1]);
            let (duration, after) = (larger(duration, least), self.remaining[index + 1]);
            let next_speed = after / self.paces[index + 1];
            self.cubics[index] = Cubic::new(duration, self.remaining[index] - after, [speed, next_speed]);
            (time, speed) = (time + duration, next_speed);
            self.times[index + 1] = time;
        }
    }

    /// Hands `found` the row and the f of each of some (row, time), whose times rise from 0 or more.
    #[inline(always)]
    pub fn fractions(&self, points: &[(usize, f64)], mut found: impl FnMut(usize, f64)) {
        let (last, mut node) = (self.times.len() - 1, 0);
        for &(row, time) in points {
            while node < last && self.times[node + 1] <= time {
                node += 1;
            }
            let elapsed = time - self.times[node];
            let share = match self.cubics.get(node) {
                Some(cubic) => self.remaining[node] - cubic.at(elapsed),
                None => {
                    // Next to nothing remains after the last node, so a rough exponential will do.
                    let depth = elapsed / self.paces[last];
                    self.remaining[last] / (1.0 + depth * (1.0 + 0.5 * depth))
                }
            };
            found(row, self.end + share * self.span);
        }
    }

    /// The time at which the share `level` remains.
    pub fn time_to(&self, level: f64) -> f64 {
        let node = self.remaining.partition_point(|&share| share >= level).saturating_sub(1);
        let depth = libm::log(self.remaining[node] / level);
        let Some(Interval { width, .. }) = self.intervals.get(node) else {
            return self.times[node] + depth * self.paces[node];
        };
        let (duration, slopes) =
            (self.times[node + 1] - self.times[node], [self.paces[node], self.paces[node + 1]]);
        self.times[node] + Cubic::new(*width, duration, slopes).at(depth)
    }
}

/// A monotone cubic that starts at the origin.
#[derive(Clone, Copy, Default)]
struct Cubic {
    per_length: f64,
    /// The coefficients of x, x² and x³, where x is the share of the length.
    terms: [f64; 3],
}

impl Cubic {
    /// It gains `rise` over `length`, and has these slopes at its ends as far as it can.
    #[inline(always)]
    fn new(length: f64, rise: f64, slopes: [f64; 2]) -> Self {
        let [first, last] = slopes.map(|slope| smaller(STEEPEST * rise, slope * length));
        Self {
            per_length: 1.0 / length,
            terms: [first, 3.0 * rise - 2.0 * first - last, first + last - 2.0 * rise],
        }
    }

    #[inline(always)]
    fn at(&self, distance: f64) -> f64 {
        let x = distance * self.per_length;
        x * polynomial(x, self.terms)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Growth, Model, Surface, Theory};

    #[test]
    fn it_converges_on_the_trajectory() {
        for (theory, start, growth) in [(Theory::Simplified, 0.1, 0.0127), (Theory::Exact, 0.9, -0.002)] {
            let flow = Model::new(theory, Surface::GAN).unwrap().flow(Growth::Rate(growth)).unwrap();
            let truth = flow.trajectory(start).unwrap();
            let points: Vec<_> = (0..200).map(|row| (row, 0.02 * row as f64 * truth.time_to(0.1))).collect();
            for (nodes, tolerance) in [(16, 2e-3), (64, 1e-5)] {
                let mut path = CoarsePath::new(nodes);
                path.follow(flow.law(), start, truth.end());
                path.fractions(&points, |row, f| {
                    assert!((f - truth.at(points[row].1)).abs() < tolerance, "{theory:?} {nodes} {row}");
                });
                for level in [0.8, 0.5, 0.2, 0.01] {
                    assert!((path.time_to(level) / truth.time_to(level) - 1.0).abs() < 3.0 * tolerance);
                }
            }
        }
    }
}
