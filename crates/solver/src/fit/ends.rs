//! What sets each end of a profile's interval.

use super::problem::{Bounds, LIMITED_BY_THEORY, widest};
use super::profile::Profiler;

/// Where an interval ends, and why.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct End {
    /// The value of the parameter.
    pub value: f64,
    /// What stops it there.
    pub cause: Cause,
}

/// What ends an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// χ² rises.
    Data,
    /// A bound that was given, on this parameter or on one that has to move with it.
    Bound,
    /// What is admitted, or what the theory allows.
    Constraint,
    /// Nothing: the profile is followed no further.
    Cap,
}

impl Profiler<'_> {
    /// What makes χ² cross the threshold at a coordinate. It is put down to the walls, or else to the bounds, if the
    /// profile without them has not risen half as far there. `unwalled` is the least χ² there without the walls,
    /// if they make a difference.
    pub(super) fn cause_of_rise(&self, coordinate: f64, unwalled: Option<f64>) -> Cause {
        let (problem, parameter) = (self.problem, self.parameter);
        let is_gentle = |chi2: f64, bounds: &Bounds| {
            chi2 < self.minima[0].chi2 + 0.5 * self.allowed
                && self.lowest(bounds).is_some_and(|floor| chi2 < floor.chi2 + 0.5 * self.allowed)
        };
        if unwalled.is_some_and(|chi2| is_gentle(chi2, &problem.bounds.unwalled())) {
            return Cause::Constraint;
        }
        let mut unbounded = problem.bounds;
        for other in problem.free().filter(|&other| other != parameter) {
            let (least, most) = widest(&problem.model, other);
            unbounded.set(other, least, most);
        }
        let (mut held, value) = (unbounded, self.scale.value(coordinate));
        held.set(parameter, value, value);
        let is_bounded = (unbounded.low, unbounded.high) != (problem.bounds.low, problem.bounds.high);
        match is_bounded && self.lowest(&held).is_some_and(|found| is_gentle(found.chi2, &unbounded)) {
            true => Cause::Bound,
            false => Cause::Data,
        }
    }

    /// What stands at a coordinate that the profile reached, on the lower or the upper side, with χ² still low.
    pub(super) fn obstacle(&self, coordinate: f64, is_upper: bool) -> End {
        let (problem, parameter) = (self.problem, self.parameter);
        let side = |bounds: &Bounds| if is_upper { bounds.high[parameter] } else { bounds.low[parameter] };
        let (own, coupled, widest) = (
            side(&problem.bounds),
            side(&problem.bounds.coupled(&problem.model)),
            widest(&problem.model, parameter),
        );
        let is_at = |value: f64| (self.scale.coordinate(value) - coordinate).abs() < 1e-6;
        let (value, cause) = match is_at(own) {
            true if own != if is_upper { widest.1 } else { widest.0 } => (own, Cause::Bound),
            true if LIMITED_BY_THEORY.contains(&parameter) => (own, Cause::Constraint),
            false if is_at(coupled) => (coupled, Cause::Constraint),
            _ => (self.scale.value(coordinate), Cause::Cap),
        };
        End { value, cause }
    }
}
