//! Profile likelihood: the least χ² that can be had with one parameter held at each of many values.

use alloc::vec::Vec;

use super::candidate::Variable;
use super::minimum::Found;
use super::profiler::{Profiler, Stop};
use super::space::Scale;
use super::{End, Minimum, Problem};
use crate::Parameter;
use crate::numerics::sort;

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

/// A length is followed up to this many times w. Nearer its bound, it would be stopped by another length that has no room
/// to keep their ratio.
const LONGEST: f64 = 1e5;

/// For the same reason, a rise of χ² below this many times w is no limit.
const SHORTEST: f64 = 1e-6;

/// The coordinates that the walks so far have found within the allowed rise.
struct Span {
    lower: Stop,
    upper: Stop,
}

impl Span {
    /// Its two ends. One that nothing stopped lies at infinity.
    fn reach(&self) -> (f64, f64) {
        let end = |stop: Stop, open: f64| if stop.cause.is_some() { stop.coordinate } else { open };
        (end(self.lower, f64::NEG_INFINITY), end(self.upper, f64::INFINITY))
    }

    fn contains(&self, coordinate: f64) -> bool {
        let (low, high) = self.reach();
        (low..=high).contains(&coordinate)
    }

    fn join(self, other: Self) -> Self {
        let (own, new) = (self.reach(), other.reach());
        Self {
            lower: if new.0 < own.0 { other.lower } else { self.lower },
            upper: if new.1 > own.1 { other.upper } else { self.upper },
        }
    }
}

/// The points of all `runs` that no other run passes below.
fn lower_envelope(runs: &[Vec<(f64, f64)>]) -> impl Iterator<Item = (f64, f64)> {
    let passes_below = |run: &[(f64, f64)], (x, y): (f64, f64)| {
        run.windows(2).any(|pair| {
            let [(x0, y0), (x1, y1)] = [pair[0], pair[1]];
            x0 < x && x < x1 && y0 + (y1 - y0) * (x - x0) / (x1 - x0) < y
        })
    };
    runs.iter().flatten().copied().filter(move |&point| !runs.iter().any(|run| passes_below(run, point)))
}

impl Problem {
    /// The profile of a free parameter, with the values at which χ² is `rise` above the first of `minima`:
    /// 1 gives the 68 % interval. The interval spans every minimum within that rise, even across a gap.
    pub fn profile(&self, minima: &[Minimum], parameter: Parameter, rise: f64) -> Profile {
        let minima: Vec<Found> = minima.iter().map(|minimum| self.found(minimum)).collect();
        self.profile_of(&minima, parameter.into(), rise)
    }

    pub(super) fn profile_of(&self, minima: &[Found], variable: Variable, rise: f64) -> Profile {
        let Some(best) = minima.first().filter(|_| self.bounds.is_free(variable) && rise > 0.0) else {
            return Profile::default();
        };
        let (model, scale) = (&best.candidate.model, Scale::of(&best.candidate, variable));
        let profiler = Profiler { problem: self, minima, variable, scale, allowed: rise };
        let longest = if variable.is_length() { LONGEST * model.base.width } else { f64::INFINITY };
        let (low, high) = self.bounds.coupled(model).of(variable);
        let (bottom, top) = (scale.coordinate(low), scale.coordinate(high.min(longest)));
        let (mut span, mut runs): (Option<Span>, _) = (None, Vec::new());
        for minimum in minima.iter().filter(|minimum| minimum.chi2 < best.chi2 + rise) {
            let start = profiler.point(scale.coordinate(minimum.candidate[variable]), minimum.clone());
            if span.as_ref().is_some_and(|span| span.contains(start.coordinate)) {
                continue;
            }
            let mut run = alloc::vec![(start.coordinate, start.rise)];
            let [lower, upper] = [bottom, top.max(start.coordinate)]
                .map(|bound| profiler.walk(start.clone(), bound, &mut run));
            span = span.into_iter().chain([Span { lower, upper }]).reduce(Span::join);
            sort(&mut run, |point| point.0);
            runs.push(run);
        }
        let Some(Span { mut lower, upper }) = span else { return Profile::default() };
        if variable.is_length() && scale.value(lower.coordinate) < SHORTEST * model.base.width {
            lower.cause = None;
        }
        let mut points: Vec<_> =
            lower_envelope(&runs).map(|(coordinate, rise)| (scale.value(coordinate), rise)).collect();
        sort(&mut points, |point| point.0);
        let end = |stop: Stop, is_upper: bool| match stop.cause {
            Some(cause) => End { value: scale.value(stop.coordinate), cause },
            None => profiler.obstacle(stop.coordinate, is_upper),
        };
        let value = |stop: Stop| stop.cause.map(|_| scale.value(stop.coordinate));
        Profile {
            points,
            lower: value(lower),
            upper: value(upper),
            ends: Some([end(lower, false), end(upper, true)]),
        }
    }
}
