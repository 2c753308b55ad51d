//! The derivatives of each prediction, by the implicit function theorem.
//!
//! With r = df/dt and θ a coefficient of its law, a steady state moves by −(∂r/∂θ)/(∂r/∂f). The time from f₁ to f
//! is t = ∫df/r, so dt = df/r(f) − df₁/r(f₁) − ∫(∂r/∂θ)/r² df. That gives the derivative of a time at a fixed level
//! and, with dt = 0, that of a trace at a fixed time. Only the short map from a fit's coordinates to the nine
//! coefficients is differenced, once for all rows.

use alloc::vec::Vec;
use core::iter::Peekable;
use core::slice::Iter;

use arrayvec::ArrayVec;

use super::data::{Data, Series};
use super::family::Family;
use super::predict::{BATCH, LINEAR, Solution};
use super::space::Space;
use super::{Matrix, Vector, combine};
use crate::law::{Network, Quadratic, RateLaw, off_the_walls};
use crate::numerics::chebyshev::{self, NODES, POINTS};
use crate::numerics::kronrod::gauss_nodes;
use crate::trajectory::Spot;
use crate::{Model, Result, Theory, Trajectory};

/// Half the distance between the two parameter sets of a central difference, in a fit's coordinates.
const NUDGE: f64 = 1e-5;

/// Writes the derivatives of each row's prediction along the axes of `space`.
pub(super) fn differentiate(
    space: &Space,
    model: &Model,
    data: &Data,
    solution: &Solution,
    out: &mut [Vector],
) {
    let mut replay = Replay {
        chain: Matrix::zeros(),
        states: solution.states.iter(),
        panels: solution.panels.iter().peekable(),
        paths: solution.paths.iter(),
        spots: solution.spots.iter(),
        out,
    };
    match model.theory {
        Theory::Exact => replay.run::<Network>(space, model, data),
        _ => replay.run::<Quadratic>(space, model, data),
    }
}

/// A steady state and its derivatives.
#[derive(Clone, Copy)]
struct State {
    fraction: f64,
    gradient: Vector,
}

fn state<F: Family>(law: &F::Law, fraction: f64) -> State {
    let slope = if fraction > 0.0 && fraction < 1.0 { law.slope(fraction) } else { 0.0 };
    let gradient = if slope != 0.0 { F::gradient(law, fraction).0 * (-1.0 / slope) } else { Vector::zeros() };
    State { fraction, gradient }
}

/// Goes through the data in the order of a prediction.
struct Replay<'a> {
    /// From the coefficients to the coordinates.
    chain: Matrix,
    states: Iter<'a, f64>,
    panels: Peekable<Iter<'a, (usize, f64, f64)>>,
    paths: Iter<'a, Trajectory>,
    spots: Iter<'a, Option<Spot>>,
    out: &'a mut [Vector],
}

impl Replay<'_> {
    fn write(&mut self, row: usize, gradient: &Vector) {
        self.out[row] = combine(&self.chain.data.0, &gradient.data.0[0]);
    }

    fn next_state<F: Family>(&mut self, law: &F::Law) -> State {
        state::<F>(law, self.states.next().copied().unwrap_or(f64::NAN))
    }

    fn run<F: Family>(&mut self, space: &Space, model: &Model, data: &Data) {
        for sample in &data.samples {
            let width = sample.width.unwrap_or(model.base.width);
            for axis in 0..space.axes.len() {
                let at = |step| F::new(model, &space.nudged(&model.values, axis, step), width).coefficients();
                let slopes = (at(NUDGE) - at(-NUDGE)) * (0.5 / NUDGE);
                self.chain
                    .data
                    .0
                    .iter_mut()
                    .zip(&slopes.data.0[0])
                    .for_each(|(column, &slope)| column[axis] = slope);
            }
            let family = F::new(model, &model.values, width);
            for conditions in sample.conditions.chunks(BATCH) {
                let mut starts = ArrayVec::<State, BATCH>::new();
                for condition in conditions {
                    let start = self.next_state::<F>(&family.law(model, condition.growth));
                    condition.steady.iter().for_each(|&row| self.write(row, &start.gradient));
                    starts.push(start);
                }
                for (condition, start) in conditions.iter().zip(&starts) {
                    for series in &condition.times {
                        self.times::<F>(&family.law(model, series.to), start, series);
                    }
                    for series in &condition.traces {
                        self.trace::<F>(&family.law(model, series.to), start, series);
                    }
                }
            }
        }
    }

    fn times<F: Family>(&mut self, law: &F::Law, start: &State, series: &Series) {
        let end = self.next_state::<F>(law);
        let span = start.fraction - end.fraction;
        if span.abs() < LINEAR {
            return series.points.iter().for_each(|&(row, _)| self.out[row] = Vector::zeros());
        }
        // df₁/r(f₁) + ∫(∂r/∂θ)/r² df.
        let mut shift = start.gradient * law.slowness(off_the_walls(start.fraction));
        for &(row, level) in &series.points {
            while let Some(&(_, from, to)) = self.panels.next_if(|panel| panel.0 == row) {
                for (f, weight) in gauss_nodes(from, to) {
                    let (gradient, slowness) = F::gradient(law, f);
                    shift += gradient * (weight * slowness * slowness);
                }
            }
            let moved = start.gradient * level + end.gradient * (1.0 - level);
            self.write(row, &(moved * law.slowness(off_the_walls(end.fraction + level * span)) - shift));
        }
    }

    fn trace<F: Family>(&mut self, law: &F::Law, start: &State, series: &Series) {
        let Some(path) = self.paths.next() else { return };
        let (span, mut settled) = (path.end() - start.fraction, None);
        // The same shift, up to the start of a panel. `terms` is its integrand at the nodes of that panel.
        let mut shift = start.gradient * law.slowness(off_the_walls(start.fraction));
        let (mut passed, mut terms, whole) = (0, [[0.0; 9]; POINTS], chebyshev::weights(1.0));
        for &(row, _) in &series.points {
            let Some(spot) = self.spots.next().and_then(Option::as_ref).filter(|_| span.abs() >= LINEAR)
            else {
                self.write(row, settled.get_or_insert_with(|| state::<F>(law, path.end()).gradient));
                continue;
            };
            for panel in &path.panels[passed..=spot.panel] {
                shift += combine(&terms, &whole);
                let (mut places, mut weights) = (NODES, panel.paces);
                for (f, weight) in places.iter_mut().zip(&mut weights) {
                    let (place, left) = panel.stretch.place(*f);
                    (*f, *weight) =
                        (off_the_walls(place), 0.5 * panel.stretch.width * *weight * *weight / left);
                }
                for ((term, f), weight) in terms.iter_mut().zip(places).zip(weights) {
                    *term = (F::gradient(law, f).0 * weight).into();
                }
            }
            passed = spot.panel + 1;
            self.write(row, &((shift + combine(&terms, &chebyshev::weights(spot.x))) * spot.rate));
        }
    }
}

impl Space {
    /// Each row's prediction at the origin, with its derivatives.
    pub(super) fn slopes(&self, data: &Data) -> Result<Vec<(f64, Vector)>> {
        let model = self.model(&self.origin);
        let (solution, mut slopes) = (data.solve(&model)?, alloc::vec![Vector::zeros(); data.rows.len()]);
        differentiate(self, &model, data, &solution, &mut slopes);
        Ok(solution.values.into_iter().zip(slopes).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::{Observable, Problem};
    use crate::{Repulsion, Step, Surface};

    #[test]
    fn they_are_those_of_the_predictions() {
        let step = |from_below, from_above, across| Step { from_below, from_above, across };
        let repulsion = Repulsion { offset: 2e-6, ..Surface::GAN.repulsion };
        let gentle = Surface { a: step(9.0, 0.05, 0.2), b: step(0.7, 0.02, 1.5), repulsion, ..Surface::GAN };
        // Evaporation within a terrace, and a potential far from linear.
        let repulsion = Repulsion { length: 4e-8, offset: 0.9, balance: 0.4 };
        let harsh = Surface { lifetime: 1e-7, equilibrium_density: 1e9, repulsion, ..gentle };
        let theories =
            [Theory::Exact, Theory::Simplified, Theory::Diffusion, Theory::Attachment, Theory::Mixed];
        for (theory, surface) in
            theories.map(|theory| (theory, gentle)).into_iter().chain([(Theory::Exact, harsh)])
        {
            // More conditions than one batch holds.
            let mut rows: Vec<_> =
                (-3..12).map(|step| Observable::Steady { growth: 5e-4 * f64::from(step) }).collect();
            for (from, to) in [(-0.001, 0.0), (0.0, 0.0127), (0.0127, -0.0005)] {
                rows.extend([0.8, 0.5, 0.2].map(|level| Observable::Time { from, to, level }));
                rows.extend([-5.0, 3.0, 40.0, 41.0, 900.0, 1e9].map(|time| Observable::Trace {
                    from,
                    to,
                    time,
                }));
            }
            let (model, data) =
                (Model::new(theory, surface).unwrap(), Data::queries(&rows, Some(5e-8)).unwrap());
            let space = Space::around(&model, &Problem::new(model, data.clone()).unwrap().bounds, true);
            let found = space.slopes(&data).unwrap();
            for axis in (0..space.axes.len()).filter(|&axis| space.origin[axis].abs() != 1.0) {
                let at =
                    |step| data.predict(&space.model(&(space.origin + Vector::ith(axis, step)))).unwrap();
                for (row, (above, below)) in at(1e-4).into_iter().zip(at(-1e-4)).enumerate() {
                    let ((value, slopes), expected) = (found[row], (above - below) / 2e-4);
                    // A slope is integrated by the 7-point rule, where its value has 15.
                    assert!(
                        (slopes[axis] - expected).abs() < 1e-4 * (expected.abs() + 0.1 * value),
                        "{theory:?}, {:?}, {:?}: {} against {expected}",
                        space.axes[axis].0,
                        rows[row],
                        slopes[axis]
                    );
                }
            }
        }
    }
}
