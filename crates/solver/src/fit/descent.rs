//! Levenberg-Marquardt within a box, and within the [walls](super::walls) of what is admitted.
//!
//! The `levenberg-marquardt` crate has no bounds, and these fits end on bounds more often than not, so the
//! method is written here: Nielsen's damping rule, with the coordinates that press on a bound left out of
//! each step. The normal equations are summed row by row, so memory does not grow with the data.

use alloc::vec::Vec;

use super::predict::Solution;
use super::problem::Bounds;
use super::slopes::differentiate;
use super::space::Space;
use super::walls::{Planes, Walls, deflect, is_inside, trespass};
use super::{Data, Matrix, Minimum, Vector};
use crate::Model;

/// The longest step along a coordinate. It keeps a length from leaping to where χ² no longer feels it.
const STRIDE: f64 = 2.0;
/// The first price of a trespass, and how often it is raised for a descent that ends beyond a wall.
const PRICE: f64 = 100.0;
const MOST_RAISES: u32 = 6;

/// When to stop.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// A gain in χ², relative to 1 + χ², that does not count as progress.
    gain: f64,
    iterations: u32,
}

impl Effort {
    /// Enough to tell which minimum a start leads to.
    pub const SURVEY: Self = Self { gain: 2e-6, iterations: 250 };
    /// Enough for the digits that are reported.
    pub const POLISH: Self = Self { gain: 1e-10, iterations: 1000 };
}

/// Turns the slopes of the predictions into J, those of the residuals, and returns JᵀJ and Jᵀr.
fn linearise(data: &Data, solution: &Solution, jacobian: &mut [Vector]) -> Option<(Matrix, Vector)> {
    let (mut curvature, mut gradient) = (Matrix::zeros(), Vector::zeros());
    for (index, (row, slopes)) in data.rows.iter().zip(jacobian).enumerate() {
        *slopes *= row.weight(solution.values[index]);
        gradient += *slopes * solution.residuals[index];
        let slopes = slopes.data.0[0];
        for (column, slope) in curvature.data.0.iter_mut().zip(slopes) {
            column.iter_mut().zip(slopes).for_each(|(sum, other)| *sum += slope * other);
        }
    }
    (curvature.trace() + gradient.sum()).is_finite().then_some((curvature, gradient))
}

/// JᵀJ at the origin of `space`.
pub(super) fn curvature(space: &Space, data: &Data) -> Option<Matrix> {
    let rows = data.rows.iter().zip(space.slopes(data).ok()?);
    let slopes = rows.map(|(row, (value, slopes))| slopes * row.weight(value));
    Some(slopes.map(|slopes| slopes * slopes.transpose()).sum::<Matrix>())
        .filter(|sum| sum.trace().is_finite())
}

/// χ² and the walls around one point, to second and first order.
struct Local<'a> {
    space: &'a Space,
    curvature: Matrix,
    gradient: Vector,
    planes: Planes,
    price: f64,
}

impl Local<'_> {
    /// The damped Gauss-Newton step from `x`, kept inside the box. `push` is that of the walls in the last step,
    /// and is brought up to date.
    fn step(&self, x: &Vector, damping: f64, push: &mut Vector) -> Option<Vector> {
        let space = self.space;
        let is_stopped = |axis: usize, way: &Vector| {
            if way[axis] > 0.0 { x[axis] >= space.high[axis] } else { x[axis] <= space.low[axis] }
        };
        let downhill = -(self.gradient + *push);
        let mut blocked: [bool; 9] = core::array::from_fn(|axis| is_stopped(axis, &downhill));
        loop {
            let mut system = self.curvature;
            for (axis, &is_blocked) in blocked.iter().enumerate() {
                if is_blocked {
                    system.row_mut(axis).fill(0.0);
                    system.column_mut(axis).fill(0.0);
                }
                system[(axis, axis)] += damping;
            }
            let factor = system.cholesky()?;
            let solve = |way: &Vector| {
                factor.solve(&Vector::from_fn(|axis, _| if blocked[axis] { 0.0 } else { way[axis] }))
            };
            let mut step = solve(&-self.gradient);
            *push = deflect(&mut step, &self.planes, self.price, solve);
            // A step that the box cuts short would no longer follow the walls.
            match (0..9).find(|&axis| *push != Vector::zeros() && !blocked[axis] && is_stopped(axis, &step)) {
                Some(axis) => blocked[axis] = true,
                None => {
                    let step = step / (step.amax() / STRIDE).max(1.0);
                    let inside =
                        |axis: usize, _| (x[axis] + step[axis]).clamp(space.low[axis], space.high[axis]);
                    return Some(Vector::from_fn(inside));
                }
            }
        }
    }

    /// What the planes say of the trespass after a move.
    fn trespass(&self, moved: &Vector) -> f64 {
        trespass(self.planes.iter().map(|plane| plane.margin + plane.normal.dot(moved)))
    }
}

struct Point {
    x: Vector,
    model: Model,
    chi2: f64,
    margins: Vec<f64>,
    solution: Solution,
}

impl Point {
    fn trespass(&self) -> f64 {
        trespass(self.margins.iter().copied())
    }
}

struct Descent<'a> {
    space: Space,
    data: &'a Data,
    walls: Walls<'a>,
    /// Of a unit of trespass, in χ².
    price: f64,
    evaluations: u32,
    /// The lowest point so far that is admitted, and its χ².
    admitted: Option<(Model, f64)>,
}

impl Descent<'_> {
    fn merit(&self, point: &Point) -> f64 {
        point.chi2 + self.price * point.trespass()
    }

    /// `None` where χ² is undefined, or not below `ceiling`.
    fn evaluate(&mut self, x: Vector, ceiling: f64) -> Option<Point> {
        let model = self.space.model(&x);
        self.evaluations += 1;
        let mut solution = Solution::default();
        let chi2 = self.data.chi2_below(&model, ceiling, Some(&mut solution))?;
        let margins = self.walls.margins(&model)?;
        if self.admitted.is_none_or(|best| chi2 < best.1) && is_inside(&margins) {
            self.admitted = Some((model, chi2));
        }
        Some(Point { x, model, chi2, margins, solution })
    }

    /// The point at `next`. Walls are curved, so a step along one ends beyond it, and is then brought back.
    fn land(
        &mut self,
        local: &Local,
        here: &Point,
        next: Vector,
        damping: f64,
        expected: f64,
    ) -> Option<Point> {
        let mut point = self.evaluate(next, self.merit(here))?;
        let moved = next - here.x;
        for _ in 0..3 {
            let missed = self.price * (point.trespass() - local.trespass(&moved));
            if local.planes.is_empty() || missed < 0.05 * expected {
                break;
            }
            let mut back =
                Local { gradient: Vector::zeros(), planes: local.planes.clone(), price: f64::MAX, ..*local };
            for plane in &mut back.planes {
                plane.margin =
                    point.margins[plane.index] - (plane.margin + plane.normal.dot(&moved)).max(0.0);
            }
            let corrected = back.step(&point.x, damping, &mut Vector::zeros()).filter(|x| *x != point.x);
            match corrected.and_then(|x| self.evaluate(x, self.merit(here))) {
                Some(better) if self.merit(&better) < self.merit(&point) => point = better,
                _ => break,
            }
        }
        Some(point)
    }

    /// Goes downhill at the present price.
    fn settle(&mut self, mut here: Point, effort: Effort) -> Point {
        let (mut damping, mut idle, mut push) = (None, 0, Vector::zeros());
        let (space, mut jacobian) = (&self.space.clone(), alloc::vec![Vector::zeros(); self.data.rows.len()]);
        for _ in 0..effort.iterations {
            differentiate(space, (&here.x, &here.model), self.data, &here.solution, &mut jacobian);
            let Some((curvature, gradient)) = linearise(self.data, &here.solution, &mut jacobian) else {
                break;
            };
            let planes = self.walls.planes(space, &here.x, &here.margins);
            let local = Local { space, curvature, gradient, planes, price: self.price };
            let scale = curvature.diagonal().max().max(1e-12);
            let damping: &mut f64 = damping.get_or_insert(1e-3 * scale);
            let (mut rise, merit) = (2.0, self.merit(&here));
            let gain = loop {
                if *damping > 1e9 * scale {
                    return here;
                }
                *damping = damping.max(1e-15 * scale);
                if let Some(next) = local.step(&here.x, *damping, &mut push) {
                    let moved = next - here.x;
                    let expected = self.price * (local.trespass(&Vector::zeros()) - local.trespass(&moved))
                        - moved.dot(&(gradient * 2.0 + curvature * moved));
                    if expected.abs() <= 1e-15 * merit {
                        return here;
                    }
                    if expected > 0.0
                        && let Some(point) = self.land(&local, &here, next, *damping, expected)
                        && self.merit(&point) < merit
                    {
                        let gain = merit - self.merit(&point);
                        *damping *= (1.0 - crate::numerics::cube(2.0 * gain / expected - 1.0)).max(0.2);
                        here = point;
                        break gain;
                    }
                }
                *damping *= rise;
                rise *= 2.0;
            };
            idle = if gain < effort.gain * (1.0 + self.merit(&here)) { idle + 1 } else { 0 };
            if idle == 4 {
                break;
            }
        }
        here
    }
}

/// The local minimum below `start` among the points that are admitted. `None` if χ² is undefined at the start,
/// or no such point was met.
pub(super) fn descend(start: &Model, bounds: &Bounds, data: &Data, effort: Effort) -> Option<Minimum> {
    let (space, walls) = (Space::around(start, bounds, true), Walls::new(bounds.admission, start, data));
    let mut descent = Descent { space, data, walls, price: PRICE, evaluations: 0, admitted: None };
    let mut here = descent.evaluate(descent.space.origin, f64::INFINITY)?;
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
