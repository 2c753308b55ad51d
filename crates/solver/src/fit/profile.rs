//! Profile likelihood: the least χ² that can be had with one parameter held at each of many values.

use alloc::vec::Vec;

use super::descent::{Effort, descend};
use super::problem::Bounds;
use super::space::Scale;
use super::{Cause, End, Minimum, Problem};
use crate::numerics::sort;
use crate::{Model, Parameter};

/// The profile of one parameter.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// (value, χ² above the best fit) by rising value.
    pub points: Vec<(f64, f64)>,
    /// The smallest value within the allowed rise of χ². `None` if χ² is still lower at a bound or a cap.
    pub lower: Option<f64>,
    /// The largest such value.
    pub upper: Option<f64>,
    /// The lower and the upper end of the interval, whatever sets them. `None` for a fixed parameter.
    pub ends: Option<[End; 2]>,
}

/// A profile is followed up to this many times the allowed rise, which shows its 2σ points.
const REACH: f64 = 4.5;
const MOST_STEPS: usize = 60;
/// Random searches that try to get under the threshold wherever the profile seems to cross it.
const RESTARTS: u64 = 16;

/// `model` with every kinetic length within `factor` of w, where χ² feels it again. Long ones keep their ratios
/// as far as that allows.
pub(super) fn pulled_back(model: &Model, factor: f64) -> Model {
    let lengths = || model.theory.parameters().iter().copied().filter(|parameter| parameter.is_length());
    let (short, long) = (model.base.width / factor, model.base.width * factor);
    let shortest_long =
        lengths().map(|p| model.values[p]).filter(|&length| length > long).fold(f64::MAX, f64::min);
    let mut pulled = *model;
    for parameter in lengths() {
        let length = model.values[parameter];
        pulled.values[parameter] =
            if length > long { long * (length / shortest_long).min(30.0) } else { length.max(short) };
    }
    pulled
}

#[derive(Clone, Copy)]
struct Point {
    coordinate: f64,
    model: Model,
    /// √(Δχ²/allowed rise), which is linear in the parameter near a regular minimum.
    height: f64,
    rise: f64,
}

pub(super) struct Profiler<'a> {
    pub problem: &'a Problem,
    pub minima: &'a [Minimum],
    pub parameter: Parameter,
    pub scale: Scale,
    pub allowed: f64,
}

impl Profiler<'_> {
    fn point(&self, coordinate: f64, minimum: &Minimum) -> Point {
        let rise = minimum.chi2 - self.minima[0].chi2;
        Point { coordinate, model: minimum.model, height: libm::sqrt(rise.max(0.0) / self.allowed), rise }
    }

    fn bounds(&self, coordinate: f64) -> Bounds {
        let (mut bounds, parameter) = (self.problem.bounds, self.parameter);
        let value = self.scale.value(coordinate).clamp(bounds.low[parameter], bounds.high[parameter]);
        bounds.set(parameter, value, value);
        bounds
    }

    /// The best descent from any of `starts`, with the parameter held.
    fn best(&self, coordinate: f64, starts: &[Model]) -> Option<Point> {
        let bounds = self.bounds(coordinate);
        let found =
            starts.iter().filter_map(|start| descend(start, &bounds, &self.problem.data, Effort::FOLLOW));
        found.min_by(|a, b| a.chi2.total_cmp(&b.chi2)).map(|minimum| self.point(coordinate, &minimum))
    }

    /// Continues from a neighbour. A length that ran to a limit there may be needed again here.
    fn continued(&self, coordinate: f64, from: &Point) -> Option<Point> {
        let pulled = pulled_back(&from.model, 100.0);
        let direct = self.best(coordinate, &[from.model]);
        if pulled == from.model || direct.is_some_and(|point| point.rise < from.rise + 0.01 * self.allowed) {
            return direct;
        }
        direct.into_iter().chain(self.best(coordinate, &[pulled])).min_by(|a, b| a.rise.total_cmp(&b.rise))
    }

    /// The least χ² within `bounds`: from random starts, and from the minima that are known.
    pub(super) fn lowest(&self, bounds: &Bounds) -> Option<Minimum> {
        let data = self.problem.search_data();
        let random = (0..RESTARTS).filter_map(|seed| self.problem.random_descent(bounds, data, seed));
        let known = self
            .minima
            .iter()
            .take(4)
            .filter_map(|known| descend(&known.model, bounds, data, Effort::SURVEY));
        let best = random.chain(known).min_by(|a, b| a.chi2.total_cmp(&b.chi2))?;
        descend(&best.model, bounds, &self.problem.data, Effort::SURVEY)
    }

    /// Looks for another valley at this value of the parameter. The search without walls goes first, since it is
    /// cheaper and often enough. Where it is not, its χ² is returned too.
    fn elsewhere(&self, coordinate: f64) -> (Option<Point>, Option<f64>) {
        let bounds = self.bounds(coordinate);
        let (found, unwalled) = match self.lowest(&bounds.unwalled()) {
            Some(found) if !self.problem.admits(&found.model) => (self.lowest(&bounds), Some(found.chi2)),
            found => (found, None),
        };
        (found.map(|found| self.point(coordinate, &found)), unwalled)
    }

    /// Where the height is 1 between a point below and a point above that, by the Illinois rule.
    fn crossing(&self, mut inside: Point, mut outside: Point) -> Point {
        let (mut under, mut over) = (1.0 - inside.height, outside.height - 1.0);
        let mut last_inside = None;
        for _ in 0..14 {
            let coordinate =
                inside.coordinate + (outside.coordinate - inside.coordinate) * under / (under + over);
            let Some(point) = self.best(coordinate, &[inside.model, outside.model]) else { break };
            if (point.height - 1.0).abs() < 5e-4 {
                return point;
            }
            let is_inside = point.height < 1.0;
            let relax = if last_inside.replace(is_inside) == Some(is_inside) { 0.5 } else { 1.0 };
            if is_inside {
                (inside, under, over) = (point, 1.0 - point.height, over * relax);
            } else {
                (outside, over, under) = (point, point.height - 1.0, under * relax);
            }
        }
        outside
    }

    /// Walks from a minimum towards `wall`. Returns where the interval ends, and the cause unless that is the
    /// end of the walk.
    fn walk(&self, mut here: Point, wall: f64, run: &mut Vec<(f64, f64)>) -> (f64, Option<Cause>) {
        let (mut step, mut limit) = (0.1, None);
        let is_walled = !self.problem.bounds.admission.is_open();
        // A descent that meets nothing admitted is slow, so that edge is found less finely.
        let shortest = if is_walled { 1e-3 } else { 1e-7 };
        for _ in 0..MOST_STEPS {
            let room = wall - here.coordinate;
            if room.abs() < 1e-9 || here.rise > REACH * self.allowed {
                break;
            }
            let coordinate = here.coordinate + room.clamp(-step, step);
            let next = self.continued(coordinate, &here);
            let climb = next.map_or(f64::INFINITY, |next| next.height - here.height);
            if climb > 0.6 && step > if next.is_some() { 1e-7 } else { shortest } {
                step *= (0.3 / climb).max(0.1);
                continue;
            }
            // Just past here χ² is undefined or nothing is admitted, which is a limit as well.
            let Some(mut next) = next.or_else(|| is_walled.then(|| self.elsewhere(coordinate).0).flatten())
            else {
                if limit.is_some() {
                    break;
                }
                return (here.coordinate, Some(if is_walled { Cause::Constraint } else { Cause::Data }));
            };
            if here.height < 1.0 && next.height >= 1.0 {
                let crossing = self.crossing(here, next);
                let (other, unwalled) = self.elsewhere(crossing.coordinate);
                match other.filter(|other| other.height < 0.99) {
                    Some(other) => next = other,
                    None => {
                        run.push((crossing.coordinate, crossing.rise));
                        limit = Some((crossing.coordinate, unwalled));
                    }
                }
            }
            if next.height < 1.0 {
                limit = None;
            }
            run.push((next.coordinate, next.rise));
            here = next;
            step *= (0.3 / climb.abs()).clamp(0.7, 2.5);
            if matches!(self.scale, Scale::Log) {
                step = step.min(2.5);
            }
        }
        limit.map_or((here.coordinate, None), |(at, unwalled)| (at, Some(self.cause_of_rise(at, unwalled))))
    }
}

impl Problem {
    /// The profile of a free parameter, with the values at which χ² is `rise` above the first of `minima`:
    /// 1 gives the 68 % interval. The interval spans every minimum within that rise, even across a gap.
    pub fn profile(&self, minima: &[Minimum], parameter: Parameter, rise: f64) -> Profile {
        let Some(best) = minima.first().filter(|_| self.bounds.is_free(parameter) && rise > 0.0) else {
            return Profile::default();
        };
        let scale = Scale::of(&best.model, parameter);
        let profiler = Profiler { problem: self, minima, parameter, scale, allowed: rise };
        // Nearer its bound, a length would be stopped by another that has no room to keep their ratio.
        let longest = if parameter.is_length() { 1e5 * best.model.base.width } else { f64::INFINITY };
        let bounds = self.bounds.coupled(&best.model);
        let top = scale.coordinate(bounds.high[parameter].min(longest));
        let (mut lower, mut upper) = ((f64::INFINITY, None), (f64::NEG_INFINITY, None));
        let reach = |end: (f64, Option<Cause>), beyond: f64| {
            if end.1.is_none() && end.0.is_finite() { beyond } else { end.0 }
        };
        let mut runs: Vec<Vec<(f64, f64)>> = Vec::new();
        for minimum in minima.iter().filter(|minimum| minimum.chi2 < best.chi2 + rise) {
            let start = profiler.point(scale.coordinate(minimum.model.values[parameter]), minimum);
            if (reach(lower, f64::NEG_INFINITY)..=reach(upper, f64::INFINITY)).contains(&start.coordinate) {
                continue;
            }
            let mut run = alloc::vec![(start.coordinate, start.rise)];
            let [down, up] = [scale.coordinate(bounds.low[parameter]), top.max(start.coordinate)]
                .map(|wall| profiler.walk(start, wall, &mut run));
            if reach(down, f64::NEG_INFINITY) < reach(lower, f64::NEG_INFINITY) {
                lower = down;
            }
            if reach(up, f64::INFINITY) > reach(upper, f64::INFINITY) {
                upper = up;
            }
            sort(&mut run, |point| point.0);
            runs.push(run);
        }
        let under = |run: &[(f64, f64)], (x, y): (f64, f64)| {
            run.windows(2).any(|pair| {
                let [(x0, y0), (x1, y1)] = [pair[0], pair[1]];
                x0 < x && x < x1 && y0 + (y1 - y0) * (x - x0) / (x1 - x0) < y
            })
        };
        let lowest = runs.iter().flatten().filter(|&&point| !runs.iter().any(|run| under(run, point)));
        let mut points: Vec<_> = lowest.map(|&(coordinate, rise)| (scale.value(coordinate), rise)).collect();
        sort(&mut points, |point| point.0);
        let end = |((coordinate, cause), is_upper): ((f64, Option<Cause>), bool)| {
            cause.map_or_else(
                || profiler.obstacle(coordinate, is_upper),
                |cause| End { value: scale.value(coordinate), cause },
            )
        };
        let [low, high] = [lower, upper].map(|(coordinate, cause)| cause.map(|_| scale.value(coordinate)));
        Profile { points, lower: low, upper: high, ends: Some([(lower, false), (upper, true)].map(end)) }
    }
}
