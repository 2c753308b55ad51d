//! Follows the profile of one variable outward from a minimum, to where it crosses the threshold.

use alloc::vec::Vec;

use super::bounds::Bounds;
use super::candidate::{Candidate, Variable};
use super::descent::{Effort, descend};
use super::minimum::{Found, lowest};
use super::space::Scale;
use super::{Cause, Problem};

/// A profile is followed up to this many times the allowed rise, which shows its 2σ points.
const REACH: f64 = 4.5;
const MOST_STEPS: usize = 60;
/// Random searches, and known minima, that try to get under the threshold wherever the profile seems to cross it.
const RESTARTS: u64 = 16;
const KNOWN_STARTS: usize = 4;
/// They have found another valley if they end below this height.
const UNDER_THRESHOLD: f64 = 0.99;
/// Where χ² rises by more than this share of the allowed rise, the step is also tried with the lengths within the
/// given factor of w.
const LEVEL: f64 = 0.01;
const PULLED_WITHIN: f64 = 100.0;
/// The crossing is found to this error in the height, in at most so many descents.
const CROSSING_TOLERANCE: f64 = 5e-4;
const MOST_CROSSING_STEPS: usize = 14;
/// The steps along the coordinate aim at a climb in height of `WANTED_CLIMB`, and are taken again above `STEEPEST_CLIMB`.
const WANTED_CLIMB: f64 = 0.3;
const STEEPEST_CLIMB: f64 = 0.6;
const FIRST_STEP: f64 = 0.1;
const SHORTEST_STEP: f64 = 1e-7;
const LONGEST_LOG_STEP: f64 = 2.5;
/// A descent that meets nothing allowed is slow, so that edge is found less finely.
const SHORTEST_STEP_AT_CONSTRAINT: f64 = 1e-3;
/// The least factor on a step that is taken again, and the range of the factor from one step to the next.
const LEAST_RETRY_FACTOR: f64 = 0.1;
const LEAST_STEP_FACTOR: f64 = 0.7;
const MOST_STEP_FACTOR: f64 = 2.5;
/// A bound that is nearer than this has been reached.
const REACHED: f64 = 1e-9;

#[derive(Clone)]
pub(super) struct Point {
    pub coordinate: f64,
    candidate: Candidate,
    /// √(Δχ²/allowed rise), which is linear in the parameter near a regular minimum.
    height: f64,
    /// Δχ².
    pub rise: f64,
}

/// Where a walk ends the interval.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub coordinate: f64,
    /// `None` if the walk came to its own end with χ² still low.
    pub cause: Option<Cause>,
}

/// The result of a search for another valley.
struct Elsewhere {
    point: Option<Point>,
    /// The least χ² without the constraints, if they make a difference.
    unconstrained_chi2: Option<f64>,
}

pub(super) struct Profiler<'a> {
    pub problem: &'a Problem,
    pub minima: &'a [Found],
    pub variable: Variable,
    pub scale: Scale,
    /// The rise of χ² that ends the interval.
    pub allowed: f64,
}

impl Profiler<'_> {
    pub fn point(&self, coordinate: f64, found: Found) -> Point {
        let rise = found.chi2 - self.minima[0].chi2;
        Point {
            coordinate,
            candidate: found.candidate,
            height: libm::sqrt(rise.max(0.0) / self.allowed),
            rise,
        }
    }

    /// The bounds with the variable held at a coordinate.
    fn held_at(&self, coordinate: f64) -> Bounds {
        let mut bounds = self.problem.bounds.clone();
        let value = bounds.clamp(self.variable, self.scale.value(coordinate));
        bounds.set(self.variable, value, value);
        bounds
    }

    /// The best descent from any of `starts`, with the variable held.
    fn best(&self, coordinate: f64, starts: &[&Candidate]) -> Option<Point> {
        let bounds = self.held_at(coordinate);
        let found =
            starts.iter().filter_map(|start| descend(start, &bounds, &self.problem.data, Effort::FOLLOW));
        lowest(found).map(|found| self.point(coordinate, found))
    }

    /// Continues from a neighbour. A length that ran to a limit there may be needed again here.
    fn continued(&self, coordinate: f64, from: &Point) -> Option<Point> {
        let pulled = self.problem.pulled_back(&from.candidate, PULLED_WITHIN);
        let direct = self.best(coordinate, &[&from.candidate]);
        if pulled == from.candidate
            || direct.as_ref().is_some_and(|point| point.rise < from.rise + LEVEL * self.allowed)
        {
            return direct;
        }
        direct.into_iter().chain(self.best(coordinate, &[&pulled])).min_by(|a, b| a.rise.total_cmp(&b.rise))
    }

    /// The least χ² within `bounds`: from random starts, and from the minima that are known.
    pub fn lowest_within(&self, bounds: &Bounds) -> Option<Found> {
        let data = self.problem.search_data();
        let random = (0..RESTARTS).filter_map(|seed| self.problem.random_descent(bounds, data, seed));
        let known = self
            .minima
            .iter()
            .take(KNOWN_STARTS)
            .filter_map(|known| descend(&known.candidate, bounds, data, Effort::SURVEY));
        descend(&lowest(random.chain(known))?.candidate, bounds, &self.problem.data, Effort::SURVEY)
    }

    /// Looks for another valley at this value of the variable. The search without constraints goes first, since it is
    /// cheaper and often enough.
    fn elsewhere(&self, coordinate: f64) -> Elsewhere {
        let bounds = self.held_at(coordinate);
        let (found, unconstrained_chi2) = match self.lowest_within(&bounds.unconstrained()) {
            Some(found) if !self.problem.allows(&found.candidate) => {
                (self.lowest_within(&bounds), Some(found.chi2))
            }
            found => (found, None),
        };
        Elsewhere { point: found.map(|found| self.point(coordinate, found)), unconstrained_chi2 }
    }

    /// Where the height is 1 between a point below and a point above that, by the Illinois rule.
    fn crossing(&self, mut inside: Point, mut outside: Point) -> Point {
        let (mut under, mut over) = (1.0 - inside.height, outside.height - 1.0);
        let mut last_inside = None;
        for _ in 0..MOST_CROSSING_STEPS {
            let coordinate =
                inside.coordinate + (outside.coordinate - inside.coordinate) * under / (under + over);
            let Some(point) = self.best(coordinate, &[&inside.candidate, &outside.candidate]) else { break };
            let excess = point.height - 1.0;
            if excess.abs() < CROSSING_TOLERANCE {
                return point;
            }
            let is_inside = excess < 0.0;
            let relax = if last_inside.replace(is_inside) == Some(is_inside) { 0.5 } else { 1.0 };
            if is_inside {
                (inside, under, over) = (point, -excess, over * relax);
            } else {
                (outside, over, under) = (point, excess, under * relax);
            }
        }
        outside
    }

    /// Walks from a minimum towards the coordinate `bound`, and adds each (coordinate, Δχ²) on the way to `run`.
    pub fn walk(&self, mut here: Point, bound: f64, run: &mut Vec<(f64, f64)>) -> Stop {
        let is_constrained = !self.problem.bounds.constraints.is_empty();
        // The last crossing, unless the profile has come back under the threshold, with the unconstrained χ² there.
        let (mut step, mut crossed) = (FIRST_STEP, None);
        for _ in 0..MOST_STEPS {
            let room = bound - here.coordinate;
            if room.abs() < REACHED || here.rise > REACH * self.allowed {
                break;
            }
            let coordinate = here.coordinate + room.clamp(-step, step);
            let next = self.continued(coordinate, &here);
            let climb = next.as_ref().map_or(f64::INFINITY, |next| next.height - here.height);
            let shortest =
                if next.is_none() && is_constrained { SHORTEST_STEP_AT_CONSTRAINT } else { SHORTEST_STEP };
            if climb > STEEPEST_CLIMB && step > shortest {
                step *= (WANTED_CLIMB / climb).max(LEAST_RETRY_FACTOR);
                continue;
            }
            // Just past here χ² is undefined or nothing is allowed, which ends the interval as well.
            let Some(mut next) =
                next.or_else(|| is_constrained.then(|| self.elsewhere(coordinate).point).flatten())
            else {
                if crossed.is_some() {
                    break;
                }
                let cause = if is_constrained { Cause::Constraint } else { Cause::Data };
                return Stop { coordinate: here.coordinate, cause: Some(cause) };
            };
            if here.height < 1.0 && next.height >= 1.0 {
                let crossing = self.crossing(here, next.clone());
                let other = self.elsewhere(crossing.coordinate);
                match other.point.filter(|point| point.height < UNDER_THRESHOLD) {
                    Some(point) => next = point,
                    None => {
                        run.push((crossing.coordinate, crossing.rise));
                        crossed = Some((crossing.coordinate, other.unconstrained_chi2));
                    }
                }
            }
            if next.height < 1.0 {
                crossed = None;
            }
            run.push((next.coordinate, next.rise));
            here = next;
            step *= (WANTED_CLIMB / climb.abs()).clamp(LEAST_STEP_FACTOR, MOST_STEP_FACTOR);
            if matches!(self.scale, Scale::Log) {
                step = step.min(LONGEST_LOG_STEP);
            }
        }
        match crossed {
            Some((coordinate, unconstrained_chi2)) => {
                Stop { coordinate, cause: Some(self.cause_of_rise(coordinate, unconstrained_chi2)) }
            }
            None => Stop { coordinate: here.coordinate, cause: None },
        }
    }
}
