//! What sets each end of a profile's interval.

use super::bounds::{Bounds, is_limited_by_theory, widest};
use super::profiler::Profiler;

/// A profile has reached a bound if it is this near, in its coordinate.
const REACHED: f64 = 1e-6;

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
    /// A constraint of the fit, or what the theory allows.
    Constraint,
    /// Nothing: the profile is followed no further.
    Cap,
}

impl Profiler<'_> {
    /// What makes χ² cross the threshold at a coordinate. It is put down to the constraints, or else to the bounds, if
    /// the profile without them has not risen half as far there. `unconstrained_chi2` is the least χ² there without
    /// the constraints, if they make a difference.
    pub(super) fn cause_of_rise(&self, coordinate: f64, unconstrained_chi2: Option<f64>) -> Cause {
        let (problem, variable) = (self.problem, self.variable);
        let is_gentle = |chi2: f64, bounds: &Bounds| {
            chi2 < self.minima[0].chi2 + 0.5 * self.allowed
                && self.lowest_within(bounds).is_some_and(|floor| chi2 < floor.chi2 + 0.5 * self.allowed)
        };
        if unconstrained_chi2.is_some_and(|chi2| is_gentle(chi2, &problem.bounds.unconstrained())) {
            return Cause::Constraint;
        }
        let mut unbounded = problem.bounds.clone();
        for other in problem.free_variables().filter(|&other| other != variable) {
            let (least, most) = widest(&problem.model, other);
            unbounded.set(other, least, most);
        }
        let (mut held, value) = (unbounded.clone(), self.scale.value(coordinate));
        held.set(variable, value, value);
        let is_bounded = problem.variables().any(|each| unbounded.of(each) != problem.bounds.of(each));
        match is_bounded && self.lowest_within(&held).is_some_and(|found| is_gentle(found.chi2, &unbounded)) {
            true => Cause::Bound,
            false => Cause::Data,
        }
    }

    /// What stands at a coordinate that the profile reached, on the lower or the upper side, with χ² still low.
    pub(super) fn obstacle(&self, coordinate: f64, is_upper: bool) -> End {
        let (problem, variable) = (self.problem, self.variable);
        let side = |(low, high): (f64, f64)| if is_upper { high } else { low };
        let own = side(problem.bounds.of(variable));
        let coupled = side(problem.bounds.coupled(&problem.model).of(variable));
        let is_at = |value: f64| (self.scale.coordinate(value) - coordinate).abs() < REACHED;
        let (value, cause) = match is_at(own) {
            true if own != side(widest(&problem.model, variable)) => (own, Cause::Bound),
            true if is_limited_by_theory(variable) => (own, Cause::Constraint),
            false if is_at(coupled) => (coupled, Cause::Constraint),
            _ => (self.scale.value(coordinate), Cause::Cap),
        };
        End { value, cause }
    }
}
