//! Levenberg-Marquardt within a box, with a [penalty](super::penalty) for the constraints.
//!
//! The `levenberg-marquardt` crate has no bounds, and these fits end on bounds more often than not, so the
//! method is written here, with Nielsen's damping rule.

use alloc::vec::Vec;

use nalgebra::{DefaultAllocator, Dim, Dyn};

use super::bounds::Bounds;
use super::candidate::Candidate;
use super::constraints::Margin;
use super::jacobian::{Jacobian, NormalEquations};
use super::minimum::Found;
use super::penalty::{Tightened, is_feasible, violation};
use super::predict::{Accuracy, Guess, Solution};
use super::space::Space;
use super::step::Subproblem;
use super::tangent::Tangent;
use super::{Data, Termination};
use crate::numerics::size::{Allocates, SMALL, SMALL_SIZE, Vector, add_scaled, zeros};
use crate::numerics::{cube, larger};

/// A step that multiplies the merit by more than this is not worth a second-order correction.
const HOPELESS_RISE: f64 = 3.0;
/// A step needs no correction if it brings this share of the gain that was expected, and loses less than the second
/// share to violations that were not foreseen.
const ENOUGH_GAIN: f64 = 0.3;
const TOLERATED_VIOLATION: f64 = 0.05;
const MOST_CORRECTIONS: usize = 2;

/// The range of the damping, in units of the largest curvature. At the upper end no step is left to try.
const LEAST_DAMPING: f64 = 1e-15;
const MOST_DAMPING: f64 = 1e9;
/// What stands for the largest curvature where χ² is level.
const LEAST_CURVATURE: f64 = 1e-12;
/// The least factor on the damping after a good step, and the factor after one that gained next to nothing.
const FASTEST_RELEASE: f64 = 0.2;
const IDLE_RELEASE: f64 = 0.04;
/// A damping below this share of the curvature along a step would leave the step as it was.
const EFFECTIVE_DAMPING: f64 = 0.3;
/// A gain below this share of the merit is lost in rounding.
const ROUNDING: f64 = 1e-15;

/// The first penalty, the factor by which it rises after a descent that ends in violation, and how often it may.
const FIRST_PENALTY: f64 = 100.0;
const PENALTY_FACTOR: f64 = 10.0;
const MOST_PENALTIES: u32 = 6;
/// A violation is as low as it gets if the penalty for it is this many times χ², and yet this share of it remains.
const DOMINANT_PENALTY: f64 = 10.0;
const STUCK_VIOLATION: f64 = 0.9;
/// An allowed point counts as the end of the descent if its χ² is within so many tolerances of that end.
const NEAR_THE_END: f64 = 100.0;

/// How to start, and when to stop.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// A gain in χ², relative to 1 + χ², that does not count as progress.
    pub tolerance: f64,
    pub iterations: u32,
    /// The first damping, as a share of the largest curvature.
    pub damping: f64,
}

impl Effort {
    /// Enough to tell which minimum a start leads to.
    pub const SURVEY: Self = Self { tolerance: 2e-6, iterations: 250, damping: 1e-3 };
    /// The same from the minimum of a problem that differs little, where a bold step is safe.
    pub const FOLLOW: Self = Self { damping: 1e-6, ..Self::SURVEY };
    /// For a minimum that is listed, but far above the best.
    pub const TIDY: Self = Self { tolerance: 1e-8, iterations: 100, ..Self::SURVEY };
    /// Enough for the digits that are reported.
    pub const POLISH: Self = Self { tolerance: 1e-10, iterations: 1000, ..Self::SURVEY };
}

struct Point {
    candidate: Candidate,
    chi2: f64,
    margins: Vec<Margin>,
    solution: Solution,
}

impl Point {
    fn violation(&self) -> f64 {
        violation(self.margins.iter().map(|margin| margin.value))
    }
}

/// Evaluates points, and remembers the best that is allowed.
struct Objective<'a> {
    data: &'a Data,
    constraints: Tightened<'a>,
    /// What a unit of violation adds to χ².
    penalty: f64,
    evaluations: u32,
    /// The lowest point so far that meets the constraints, and its χ².
    best_feasible: Option<(Candidate, f64)>,
    /// Those of points that were left, for their memory.
    spare: Vec<Solution>,
    /// For the next point of a study.
    guess: Guess,
    accuracy: Accuracy,
}

impl Objective<'_> {
    /// What the descent lowers.
    fn merit(&self, point: &Point) -> f64 {
        point.chi2 + self.penalty * point.violation()
    }

    /// `None` where χ² is undefined, or not below `ceiling`.
    fn evaluate(&mut self, candidate: Candidate, ceiling: f64) -> Option<Point> {
        self.evaluations += 1;
        let mut solution = self.spare.pop().unwrap_or_default();
        solution.accuracy = self.accuracy;
        core::mem::swap(&mut solution.guess, &mut self.guess);
        let Some(chi2) = self.data.chi2_below(&candidate, ceiling, Some(&mut solution)) else {
            self.spare.push(solution);
            return None;
        };
        let margins = self.constraints.margins(&candidate, &solution.settled)?;
        if self.best_feasible.as_ref().is_none_or(|best| chi2 < best.1) && is_feasible(&margins) {
            self.best_feasible = Some((candidate.clone(), chi2));
        }
        Some(Point { candidate, chi2, margins, solution })
    }

    /// Puts `other` in the place of `point` if it is better, and says whether it was.
    fn improve(&mut self, point: &mut Point, mut other: Point) -> bool {
        let is_better = self.merit(&other) < self.merit(point);
        if is_better {
            core::mem::swap(point, &mut other);
        }
        self.spare.push(other.solution);
        is_better
    }
}

struct Descent<'a, D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    size: D,
    space: &'a Space,
    objective: Objective<'a>,
    /// J at the point that steps are taken from.
    jacobian: Jacobian<D>,
}

impl<D: Dim> Descent<'_, D>
where
    DefaultAllocator: Allocates<D>,
{
    /// The subproblem whose solution leads from `reached` back to the residuals and the margins that a move from `here`
    /// aimed at.
    fn correction<'b>(
        &self,
        local: &Subproblem<'b, D>,
        here: &Point,
        moved: &Vector<D>,
        reached: &Point,
    ) -> Subproblem<'b, D> {
        let (mut gradient, mut planes) = (zeros(self.size), local.planes.clone());
        let residuals = here.solution.residuals.iter().zip(&reached.solution.residuals);
        for (slopes, (was, is)) in self.jacobian.rows.iter().zip(residuals) {
            add_scaled(gradient.as_mut_slice(), slopes.as_slice(), is - was - slopes.dot(moved));
        }
        for plane in &mut planes {
            plane.margin =
                reached.margins[plane.index].value - larger(0.0, plane.margin + plane.normal.dot(moved));
        }
        Subproblem { gradient, planes, penalty: f64::MAX, ..*local }
    }

    /// Tells the next evaluation where the nuisance parameters of a study will be after a move on from `point`, to first order.
    fn foresee(&mut self, point: &Point, moved: &Vector<D>) {
        let Objective { data, guess, .. } = &mut self.objective;
        if data.wafers_for(&point.candidate).is_some() {
            let pulls = point.solution.residuals.iter().zip(&self.jacobian.rows).skip(data.rows.len());
            guess.pulls.clear();
            guess.pulls.extend(pulls.map(|(pull, slopes)| pull + slopes.dot(moved).clamp(-1.0, 1.0)));
            guess.states.clone_from(&point.solution.states);
        }
    }

    /// The point after a move. Valleys and constraints are curved, so a move along one ends off it, and then gets
    /// second-order corrections.
    fn try_move(
        &mut self,
        local: &Subproblem<D>,
        here: &Point,
        moved: &Vector<D>,
        damping: f64,
        expected: f64,
    ) -> Option<Point> {
        let (merit, mut reached) = (self.objective.merit(here), moved.clone());
        self.foresee(here, moved);
        let mut point = self.objective.evaluate(local.tangent.after(moved), HOPELESS_RISE * merit)?;
        for _ in 0..MOST_CORRECTIONS {
            let merit_reached = self.objective.merit(&point);
            let unforeseen = self.objective.penalty * (point.violation() - local.violation(moved));
            if merit_reached < merit - ENOUGH_GAIN * expected && unforeseen < TOLERATED_VIOLATION * expected {
                break;
            }
            let correction = self.correction(local, here, moved, &point);
            let Some(step) = correction.step(&reached, damping, &mut zeros(self.size)) else { break };
            let corrected = local.tangent.clamped(&reached + step);
            let is_slight =
                corrected != reached && (&corrected - &reached).norm_squared() < moved.norm_squared();
            self.foresee(&point, &(&corrected - &reached));
            let other =
                is_slight.then(|| self.objective.evaluate(local.tangent.after(&corrected), merit_reached));
            if !other.flatten().is_some_and(|other| self.objective.improve(&mut point, other)) {
                break;
            }
            reached = corrected;
        }
        Some(point)
    }

    /// Raises the `damping` until a step lowers the merit, and takes that step. Returns the gain, or `None` if no step
    /// brings any. `scale` is the largest curvature.
    fn advance(
        &mut self,
        local: &Subproblem<D>,
        here: &mut Point,
        scale: f64,
        damping: &mut f64,
        force: &mut Vector<D>,
    ) -> Option<f64> {
        let (mut rise, merit) = (2.0, self.objective.merit(here));
        while *damping <= MOST_DAMPING * scale {
            *damping = larger(*damping, LEAST_DAMPING * scale);
            if let Some(step) = local.step(&zeros(self.size), *damping, force) {
                let moved = local.tangent.clamped(local.tangent.shortened(step));
                let expected = local.expected_gain(&moved);
                if expected.abs() <= ROUNDING * merit {
                    return None;
                }
                if expected > 0.0
                    && let Some(point) = self.try_move(local, here, &moved, *damping, expected)
                    && self.objective.improve(here, point)
                {
                    let gain = merit - self.objective.merit(here);
                    *damping *= larger(FASTEST_RELEASE, 1.0 - cube(2.0 * gain / expected - 1.0));
                    return Some(gain);
                }
                *damping = larger(*damping, EFFECTIVE_DAMPING * expected / moved.norm_squared());
            }
            *damping *= rise;
            rise *= 2.0;
        }
        None
    }

    /// Goes downhill at the present penalty.
    fn minimise(&mut self, here: &mut Point, effort: Effort) -> Termination {
        let (mut damping, mut was_idle, mut force) = (None, false, zeros(self.size));
        for _ in 0..effort.iterations {
            let (candidate, data) = (here.candidate.clone(), self.objective.data);
            let Some(NormalEquations { curvature, gradient }) =
                self.jacobian.linearise(self.space, &candidate, data, &here.solution)
            else {
                return Termination::JacobianNotFinite;
            };
            let tangent = &Tangent::new(self.size, self.space, &candidate);
            let planes = self.objective.constraints.planes(tangent, &here.margins);
            let local = Subproblem {
                tangent,
                curvature: &curvature,
                gradient,
                planes,
                penalty: self.objective.penalty,
            };
            let scale =
                (0..self.size.value()).map(|axis| curvature[(axis, axis)]).fold(LEAST_CURVATURE, larger);
            let damping = damping.get_or_insert(effort.damping * scale);
            let Some(gain) = self.advance(&local, here, scale, damping, &mut force) else {
                return Termination::Converged;
            };
            let is_idle = gain < effort.tolerance * (1.0 + self.objective.merit(here));
            if is_idle && was_idle {
                return Termination::Converged;
            }
            if is_idle {
                // It may be the damping that holds it back, on a gentle slope.
                *damping *= IDLE_RELEASE;
            }
            was_idle = is_idle;
        }
        Termination::OutOfIterations
    }
}

/// The local minimum below `start` among the points that are allowed. `None` if χ² is undefined at the start,
/// or no such point was met.
pub(super) fn descend(start: &Candidate, bounds: &Bounds, data: &Data, effort: Effort) -> Option<Found> {
    let space = Space::around(start, bounds, true);
    match space.axes.len() {
        ..=SMALL => descend_in(SMALL_SIZE, &space, data, effort),
        count => descend_in(Dyn(count), &space, data, effort),
    }
}

/// The same from the origin of `space`, with vectors of a `size` that holds its axes.
pub(super) fn descend_in<D: Dim>(size: D, space: &Space, data: &Data, effort: Effort) -> Option<Found>
where
    DefaultAllocator: Allocates<D>,
{
    let (start, constraints) = (space.origin(), space.bounds.constraints);
    let mut objective = Objective {
        data,
        constraints: Tightened::new(constraints, &start, data),
        penalty: FIRST_PENALTY,
        evaluations: 0,
        best_feasible: None,
        spare: Vec::new(),
        guess: Guess::default(),
        accuracy: if effort.tolerance < Effort::SURVEY.tolerance { Accuracy::Fine } else { Accuracy::Survey },
    };
    let mut here = objective.evaluate(start, f64::INFINITY)?;
    let mut descent = Descent { size, space, objective, jacobian: Jacobian::new(size, data) };
    let mut termination = Termination::OutsideConstraints;
    for _ in 0..MOST_PENALTIES {
        let before = here.violation();
        let reason = descent.minimise(&mut here, effort);
        let Objective { penalty, best_feasible, .. } = &mut descent.objective;
        let is_dominant = *penalty * before > DOMINANT_PENALTY * here.chi2 && *penalty > FIRST_PENALTY;
        let is_stuck = is_dominant && here.violation() > STUCK_VIOLATION * before;
        let good_enough = here.chi2 + NEAR_THE_END * effort.tolerance * (1.0 + here.chi2);
        let is_done = best_feasible.as_ref().is_some_and(|best| best.1 <= good_enough);
        if is_done {
            termination = reason;
        }
        if is_done || is_stuck {
            break;
        }
        *penalty = (PENALTY_FACTOR * *penalty).max(here.chi2);
    }
    let Objective { best_feasible, evaluations, .. } = descent.objective;
    let (candidate, chi2) = best_feasible.filter(|best| constraints.allow(&best.0, data))?;
    // Found from a guess, the nuisance parameters may lie in another valley than they do from 0, which is what defines χ².
    let chi2 = if data.residual_count() > data.rows.len() { data.chi2_at(&candidate).ok()? } else { chi2 };
    Some(Found { candidate, chi2, evaluations, termination: Some(termination) })
}
