//! Levenberg-Marquardt within a box.
//!
//! The `levenberg-marquardt` crate has no bounds, and these fits end on bounds more often than not, so the
//! method is written here: Nielsen's damping rule, with the coordinates that press on a bound left out of
//! each step. The normal equations are summed row by row, so memory does not grow with the data.

use super::predict::predict;
use super::problem::Bounds;
use super::space::Space;
use super::{Data, Matrix, Minimum, Vector};
use crate::Model;

/// The longest step along a coordinate. It keeps a length from leaping to where χ² no longer feels it.
const STRIDE: f64 = 2.0;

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

/// JᵀJ and Jᵀr.
fn linearise(space: &Space, x: &Vector, model: &Model, data: &Data) -> Option<(Matrix, Vector)> {
    let (mut curvature, mut gradient) = (Matrix::zeros(), Vector::zeros());
    predict(model, data, &space.nudges(x, model), &mut |row, value, slopes| {
        let row = &data.rows[row];
        let slopes = slopes * row.weight(value);
        gradient += slopes * row.residual(value);
        for (column, &slope) in curvature.data.0.iter_mut().zip(&slopes) {
            column.iter_mut().zip(&slopes).for_each(|(sum, other)| *sum += slope * other);
        }
    })
    .ok()?;
    (curvature.trace() + gradient.sum()).is_finite().then_some((curvature, gradient))
}

/// The damped Gauss-Newton step from `x`, kept inside the box.
fn step(space: &Space, x: &Vector, curvature: &Matrix, gradient: &Vector, damping: f64) -> Option<Vector> {
    let (mut system, mut descent) = (*curvature, -gradient);
    for axis in 0..9 {
        let blocked =
            if descent[axis] > 0.0 { x[axis] >= space.high[axis] } else { x[axis] <= space.low[axis] };
        if blocked {
            system.row_mut(axis).fill(0.0);
            system.column_mut(axis).fill(0.0);
            descent[axis] = 0.0;
        }
        system[(axis, axis)] += damping;
    }
    let step = system.cholesky()?.solve(&descent);
    let step = step / (step.amax() / STRIDE).max(1.0);
    Some(Vector::from_fn(|axis, _| (x[axis] + step[axis]).clamp(space.low[axis], space.high[axis])))
}

/// The local minimum below `start`, or `None` if χ² is undefined at the start.
pub(super) fn descend(start: &Model, bounds: &Bounds, data: &Data, effort: Effort) -> Option<Minimum> {
    let space = Space::around(start, bounds, true);
    let evaluate = |x: &Vector| {
        let model = space.model(x);
        data.chi2(&model).ok().filter(|chi2| chi2.is_finite()).map(|chi2| (model, chi2))
    };
    let mut x = space.origin;
    let (model, chi2) = evaluate(&x)?;
    let mut best = Minimum { model, chi2, evaluations: 1 };
    let (mut damping, mut idle) = (None, 0);
    for _ in 0..effort.iterations {
        let Some((curvature, gradient)) = linearise(&space, &x, &best.model, data) else { break };
        let scale = curvature.diagonal().max().max(1e-12);
        let damping: &mut f64 = damping.get_or_insert(1e-3 * scale);
        let mut rise = 2.0;
        let gain = loop {
            if *damping > 1e9 * scale {
                return Some(best);
            }
            *damping = damping.max(1e-15 * scale);
            if let Some(next) = step(&space, &x, &curvature, &gradient, *damping) {
                let moved = next - x;
                let expected = -moved.dot(&(gradient * 2.0 + curvature * moved));
                if expected.abs() <= 1e-15 * best.chi2 {
                    return Some(best);
                }
                best.evaluations += u32::from(expected > 0.0);
                if expected > 0.0
                    && let Some((model, chi2)) = evaluate(&next).filter(|trial| trial.1 < best.chi2)
                {
                    let gain = best.chi2 - chi2;
                    *damping *= (1.0 - crate::numerics::cube(2.0 * gain / expected - 1.0)).max(0.2);
                    (x, best.model, best.chi2) = (next, model, chi2);
                    break gain;
                }
            }
            *damping *= rise;
            rise *= 2.0;
        };
        idle = if gain < effort.gain * (1.0 + best.chi2) { idle + 1 } else { 0 };
        if idle == 4 {
            break;
        }
    }
    Some(best)
}
