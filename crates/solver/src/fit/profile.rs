//! Profile likelihood: the least χ² that can be had with one parameter held at each of many values.

use alloc::vec::Vec;

use super::descent::{Effort, descend};
use super::space::Scale;
use super::{Minimum, Problem};
use crate::numerics::sort;
use crate::{Model, Parameter};

/// The profile of one parameter.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// (value, χ² above the best fit) by rising value.
    pub points: Vec<(f64, f64)>,
    /// The smallest value within the allowed rise of χ². `None` if the data set no limit on this side.
    pub lower: Option<f64>,
    /// The largest such value.
    pub upper: Option<f64>,
}

/// A kinetic length whose value means nothing, because χ² is level from there to 0 or to infinity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    /// Any length below this, in m, raises χ² by less than 1 with the other parameters held.
    Below(f64),
    /// Likewise any length above this. Lengths that have run to infinity together keep their ratios.
    Above(f64),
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

struct Profiler<'a> {
    problem: &'a Problem,
    minima: &'a [Minimum],
    parameter: Parameter,
    scale: Scale,
    allowed: f64,
}

impl Profiler<'_> {
    fn point(&self, coordinate: f64, minimum: &Minimum) -> Point {
        let rise = minimum.chi2 - self.minima[0].chi2;
        Point { coordinate, model: minimum.model, height: libm::sqrt(rise.max(0.0) / self.allowed), rise }
    }

    fn bounds(&self, coordinate: f64) -> super::problem::Bounds {
        let (mut bounds, parameter) = (self.problem.bounds, self.parameter);
        let value = self.scale.value(coordinate).clamp(bounds.low[parameter], bounds.high[parameter]);
        bounds.set(parameter, value, value);
        bounds
    }

    /// The best descent from any of `starts`, with the parameter held.
    fn best(&self, coordinate: f64, starts: &[Model]) -> Option<Point> {
        let bounds = self.bounds(coordinate);
        let found =
            starts.iter().filter_map(|start| descend(start, &bounds, &self.problem.data, Effort::SURVEY));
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

    /// Looks for another valley at this value of the parameter.
    fn elsewhere(&self, coordinate: f64) -> Option<Point> {
        let (bounds, data) = (self.bounds(coordinate), self.problem.search_data());
        let random = (0..RESTARTS).filter_map(|seed| self.problem.random_descent(&bounds, data, seed));
        let known = self
            .minima
            .iter()
            .take(4)
            .filter_map(|known| descend(&known.model, &bounds, data, Effort::SURVEY));
        self.best(coordinate, &[random.chain(known).min_by(|a, b| a.chi2.total_cmp(&b.chi2))?.model])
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

    /// Walks from a minimum towards `wall`. Returns the last crossing, or `None` if it ends below the threshold.
    fn walk(&self, mut here: Point, wall: f64, run: &mut Vec<(f64, f64)>) -> Option<f64> {
        let (mut step, mut limit) = (0.1, None);
        for _ in 0..MOST_STEPS {
            let room = wall - here.coordinate;
            if room.abs() < 1e-9 || here.rise > REACH * self.allowed {
                break;
            }
            let coordinate = here.coordinate + room.clamp(-step, step);
            let next = self.continued(coordinate, &here);
            let climb = next.map_or(f64::INFINITY, |next| next.height - here.height);
            if climb > 0.6 && step > 1e-7 {
                step *= (0.3 / climb).max(0.1);
                continue;
            }
            // χ² is undefined just past here, which is a limit as well.
            let Some(mut next) = next else { return limit.or(Some(here.coordinate)) };
            if here.height < 1.0 && next.height >= 1.0 {
                let crossing = self.crossing(here, next);
                match self.elsewhere(crossing.coordinate).filter(|other| other.height < 0.99) {
                    Some(other) => next = other,
                    None => {
                        run.push((crossing.coordinate, crossing.rise));
                        limit = Some(crossing.coordinate);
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
        limit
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
        let (mut lower, mut upper) = (f64::INFINITY, f64::NEG_INFINITY);
        let mut runs: Vec<Vec<(f64, f64)>> = Vec::new();
        for minimum in minima.iter().filter(|minimum| minimum.chi2 < best.chi2 + rise) {
            let start = profiler.point(scale.coordinate(minimum.model.values[parameter]), minimum);
            if (lower..=upper).contains(&start.coordinate) {
                continue;
            }
            let mut run = alloc::vec![(start.coordinate, start.rise)];
            let [down, up] = [scale.coordinate(bounds.low[parameter]), top.max(start.coordinate)]
                .map(|wall| profiler.walk(start, wall, &mut run));
            (lower, upper) =
                (lower.min(down.unwrap_or(f64::NEG_INFINITY)), upper.max(up.unwrap_or(f64::INFINITY)));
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
        let limit = |coordinate: f64| coordinate.is_finite().then(|| scale.value(coordinate));
        Profile { points, lower: limit(lower), upper: limit(upper) }
    }

    /// Whether a free kinetic length has run to a limit at this minimum.
    pub fn limit(&self, minimum: &Minimum, parameter: Parameter) -> Option<Limit> {
        let (model, width) = (&minimum.model, minimum.model.base.width);
        let length = model.values[parameter];
        let shortest_long = (30.0 * width).max(1e-3 * length);
        let is_long =
            |parameter: Parameter| model.values[parameter] > shortest_long && self.bounds.is_free(parameter);
        let long = is_long(parameter);
        if !parameter.is_length() || !self.bounds.is_free(parameter) || !(long || length < width / 30.0) {
            return None;
        }
        let rise = |log_factor: f64, together: bool| {
            let mut moved = *model;
            for &other in model.theory.parameters() {
                if other == parameter || (together && other.is_length() && is_long(other)) {
                    moved.values[other] *= libm::exp(log_factor);
                }
            }
            self.data.chi2(&moved).map_or(f64::INFINITY, |chi2| chi2 - minimum.chi2)
        };
        let outward = if long { 1.0 } else { -1.0 };
        let level = |together| rise(10.0 * outward, together).abs() < 0.05;
        let together = long && level(true);
        if !together && !level(false) {
            return None;
        }
        let (mut near, mut far) = (0.0, libm::log(width / length) - 3.0 * outward);
        for _ in 0..14 {
            let middle = 0.5 * (near + far);
            if rise(middle, together) < 1.0 { near = middle } else { far = middle }
        }
        let edge = length * libm::exp(near);
        Some(if long { Limit::Above(edge) } else { Limit::Below(edge) })
    }
}
