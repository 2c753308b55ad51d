//! Levenberg-Marquardt within a box, and within the [walls](super::walls) of what is admitted.
//!
//! The `levenberg-marquardt` crate has no bounds, and these fits end on bounds more often than not, so the
//! method is written here, with Nielsen's damping rule.

use alloc::vec::Vec;

use super::predict::Solution;
use super::problem::Bounds;
use super::slopes::differentiate;
use super::space::Space;
use super::step::Local;
use super::tangent::Tangent;
use super::walls::{Margin, Walls, is_inside, trespass};
use super::{Data, Matrix, Minimum, Vector};
use crate::Model;
use crate::numerics::{cube, larger};

/// A step that ends higher than this many times its start is not worth mending. One that gains less than this share
/// of what it should is, so many times.
const HOPELESS: f64 = 3.0;
const MENDING: (f64, usize) = (0.3, 2);
/// The first price of a trespass, and how often it is raised for a descent that ends beyond a wall.
const PRICE: f64 = 100.0;
const MOST_RAISES: u32 = 6;

/// How to start, and when to stop.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// A gain in χ², relative to 1 + χ², that does not count as progress.
    gain: f64,
    iterations: u32,
    /// The first damping, as a share of the largest curvature.
    damping: f64,
}

impl Effort {
    /// Enough to tell which minimum a start leads to.
    pub const SURVEY: Self = Self { gain: 2e-6, iterations: 250, damping: 1e-3 };
    /// The same from the minimum of a problem that differs little, where a bold step is safe.
    pub const FOLLOW: Self = Self { damping: 1e-6, ..Self::SURVEY };
    /// For a minimum that is listed, but far above the best.
    pub const TIDY: Self = Self { gain: 1e-8, iterations: 100, ..Self::SURVEY };
    /// Enough for the digits that are reported.
    pub const POLISH: Self = Self { gain: 1e-10, iterations: 1000, ..Self::SURVEY };
}

/// Turns the slopes of the predictions into J, those of the residuals, and returns JᵀJ and Jᵀr.
fn linearise(data: &Data, solution: &Solution, jacobian: &mut [Vector]) -> Option<(Matrix, Vector)> {
    let (mut curvature, mut gradient) = (Matrix::zeros(), Vector::zeros());
    for (index, (row, slopes)) in data.rows.iter().zip(jacobian).enumerate() {
        *slopes *= row.weight(solution.values[index]);
        gradient += *slopes * solution.residuals[index];
        let slopes = slopes.data.0[0];
        for (axis, column) in curvature.data.0.iter_mut().enumerate() {
            // The lower half, from an even row on, which keeps the pairs of SIMD lanes together.
            (axis & !1..9).for_each(|other| column[other] += slopes[axis] * slopes[other]);
        }
    }
    curvature.fill_upper_triangle_with_lower_triangle();
    (curvature.trace() + gradient.sum()).is_finite().then_some((curvature, gradient))
}

/// JᵀJ at the origin of `space`.
pub(super) fn curvature(space: &Space, data: &Data) -> Option<Matrix> {
    let rows = data.rows.iter().zip(space.slopes(data).ok()?);
    let slopes = rows.map(|(row, (value, slopes))| slopes * row.weight(value));
    Some(slopes.map(|slopes| slopes * slopes.transpose()).sum::<Matrix>())
        .filter(|sum| sum.trace().is_finite())
}

struct Point {
    model: Model,
    chi2: f64,
    margins: Vec<Margin>,
    solution: Solution,
}

impl Point {
    fn trespass(&self) -> f64 {
        trespass(self.margins.iter().map(|margin| margin.value))
    }
}

struct Descent<'a> {
    space: &'a Space,
    data: &'a Data,
    walls: Walls<'a>,
    /// Of a unit of trespass, in χ².
    price: f64,
    evaluations: u32,
    /// The lowest point so far that is admitted, and its χ².
    admitted: Option<(Model, f64)>,
    /// J at the point that steps are taken from.
    jacobian: Vec<Vector>,
    /// Those of points that were left, for their memory.
    spare: Vec<Solution>,
}

impl Descent<'_> {
    fn merit(&self, point: &Point) -> f64 {
        point.chi2 + self.price * point.trespass()
    }

    /// `None` where χ² is undefined, or not below `ceiling`.
    fn evaluate(&mut self, model: Model, ceiling: f64) -> Option<Point> {
        self.evaluations += 1;
        let mut solution = self.spare.pop().unwrap_or_default();
        let Some(chi2) = self.data.chi2_below(&model, ceiling, Some(&mut solution)) else {
            self.spare.push(solution);
            return None;
        };
        let margins = self.walls.margins(&model, &solution.settled)?;
        if self.admitted.is_none_or(|best| chi2 < best.1) && is_inside(&margins) {
            self.admitted = Some((model, chi2));
        }
        Some(Point { model, chi2, margins, solution })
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

    /// The point after a move. Valleys and walls are curved, so a move along one ends off it, and is then brought
    /// back to the residuals and the margins that it aimed at.
    fn land(
        &mut self,
        local: &Local,
        here: &Point,
        moved: Vector,
        damping: f64,
        expected: f64,
    ) -> Option<Point> {
        let (merit, mut reached) = (self.merit(here), moved);
        let mut point = self.evaluate(local.tangent.model(&moved), HOPELESS * merit)?;
        for _ in 0..MENDING.1 {
            let missed = self.price * (point.trespass() - local.trespass(&moved));
            if self.merit(&point) < merit - MENDING.0 * expected && missed < 0.05 * expected {
                break;
            }
            let mut back =
                Local { gradient: Vector::zeros(), planes: local.planes.clone(), price: f64::MAX, ..*local };
            let residuals = here.solution.residuals.iter().zip(&point.solution.residuals);
            for (slopes, (was, is)) in self.jacobian.iter().zip(residuals) {
                back.gradient += slopes * (is - was - slopes.dot(&moved));
            }
            for plane in &mut back.planes {
                plane.margin =
                    point.margins[plane.index].value - larger(0.0, plane.margin + plane.normal.dot(&moved));
            }
            let Some(step) = back.step(&reached, damping, &mut Vector::zeros()) else { break };
            let mended = local.tangent.clamped(reached + step);
            let is_slight = mended != reached && (mended - reached).norm_squared() < moved.norm_squared();
            let other = is_slight.then(|| self.evaluate(local.tangent.model(&mended), self.merit(&point)));
            if !other.flatten().is_some_and(|other| self.improve(&mut point, other)) {
                break;
            }
            reached = mended;
        }
        Some(point)
    }

    /// Goes downhill at the present price.
    fn settle(&mut self, mut here: Point, effort: Effort) -> Point {
        let (mut damping, mut was_idle, mut push) = (None, false, Vector::zeros());
        for _ in 0..effort.iterations {
            let model = here.model;
            differentiate(self.space, &model, self.data, &here.solution, &mut self.jacobian);
            let Some((curvature, gradient)) = linearise(self.data, &here.solution, &mut self.jacobian) else {
                break;
            };
            let tangent = &Tangent::new(self.space, &model);
            let planes = self.walls.planes(self.space, tangent, &model, &here.margins);
            let local = Local { tangent, curvature: &curvature, gradient, planes, price: self.price };
            let scale = (0..9).map(|axis| curvature[(axis, axis)]).fold(1e-12, larger);
            let damping: &mut f64 = damping.get_or_insert(effort.damping * scale);
            let (mut rise, merit) = (2.0, self.merit(&here));
            let gain = loop {
                if *damping > 1e9 * scale {
                    return here;
                }
                *damping = larger(*damping, 1e-15 * scale);
                if let Some(step) = local.step(&Vector::zeros(), *damping, &mut push) {
                    let moved = tangent.clamped(tangent.shortened(&step));
                    let expected = local.expected(&moved);
                    if expected.abs() <= 1e-15 * merit {
                        return here;
                    }
                    if expected > 0.0
                        && let Some(point) = self.land(&local, &here, moved, *damping, expected)
                        && self.improve(&mut here, point)
                    {
                        let gain = merit - self.merit(&here);
                        *damping *= larger(0.2, 1.0 - cube(2.0 * gain / expected - 1.0));
                        break gain;
                    }
                    // Any less would leave the step as it was.
                    *damping = larger(*damping, 0.3 * expected / moved.norm_squared());
                }
                *damping *= rise;
                rise *= 2.0;
            };
            let is_idle = gain < effort.gain * (1.0 + self.merit(&here));
            if core::mem::replace(&mut was_idle, is_idle) && is_idle {
                break;
            }
            // It may be the damping that holds it back, on a gentle slope.
            *damping *= if is_idle { 0.04 } else { 1.0 };
        }
        here
    }
}

/// The local minimum below `start` among the points that are admitted. `None` if χ² is undefined at the start,
/// or no such point was met.
pub(super) fn descend(start: &Model, bounds: &Bounds, data: &Data, effort: Effort) -> Option<Minimum> {
    let (space, walls) = (&Space::around(start, bounds, true), Walls::new(bounds.admission, start, data));
    let (jacobian, spare) = (alloc::vec![Vector::zeros(); data.rows.len()], Vec::new());
    let mut descent =
        Descent { space, data, walls, price: PRICE, evaluations: 0, admitted: None, jacobian, spare };
    let mut here = descent.evaluate(space.model(&space.origin), f64::INFINITY)?;
    for _ in 0..MOST_RAISES {
        let before = here.trespass();
        here = descent.settle(here, effort);
        // At a price that dwarfs χ², a trespass that hardly falls is as low as it gets from here.
        if descent.price * before > 10.0 * here.chi2
            && descent.price > PRICE
            && here.trespass() > 0.9 * before
        {
            break;
        }
        if descent.admitted.is_some_and(|best| best.1 <= here.chi2 + 100.0 * effort.gain * (1.0 + here.chi2))
        {
            break;
        }
        descent.price = (10.0 * descent.price).max(here.chi2);
    }
    let (model, chi2) = descent.admitted.filter(|best| bounds.admission.admits(&best.0, data))?;
    Some(Minimum { model, chi2, evaluations: descent.evaluations })
}
