//! χ² at the best values of the nuisance parameters, and its derivatives (the method of variable projection).
//!
//! For given parameters of the model, the true widths and rates of each [block](super::plan::Block) are found by a small
//! Gauss-Newton iteration of their own. To the rest of the fitter, χ² therefore depends on the model's parameters alone, and
//! one evaluation costs time in proportion to the number of wafers. The Jacobian allows for the way in which the nuisance
//! parameters follow, so JᵀJ is the Schur complement of the whole problem's.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::history::{Follower, Neighbours, Output};
use super::plan::{Block, History, Plan};
use crate::error::{Error, Result};
use crate::fit::Data;
use crate::fit::candidate::Candidate;
use crate::fit::family::Family;
use crate::fit::predict::{Accuracy, Solution};
use crate::fit::space::Space;
use crate::numerics::envelope::Envelope;
use crate::numerics::larger;
use crate::parameter::Values;

/// The most evaluations of a block. In a descent each iteration goes on from the last, so fewer do.
const MOST_EVALUATIONS: usize = 60;
const MOST_IN_SURVEY: usize = 4;
/// The iteration ends when the gain that it expects is below this share of 1 + χ², and takes that gain as made.
const FINE: f64 = 1e-7;
const SURVEY: f64 = 1e-5;
/// The same for a sampler, as a gain in χ² itself.
const ROUGH: f64 = 0.01;
/// The most by which those are relaxed where χ² is many times the number of rows.
const LARGEST_MISFIT: f64 = 1e3;
/// No step is longer than this many σ, or than the distance that the parameter has already come.
const LONGEST_STEP: f64 = 3.0;
/// The range of the factor by which a step is stretched for the curvature that the last step met.
const STRETCHES: (f64, f64) = (0.05, 4.0);

/// A row of a block, as the last evaluation left it.
struct Row<'a> {
    index: usize,
    value: f64,
    residual: f64,
    /// The derivative of the residual with respect to the value that was followed, which is not yet the wider share.
    weight: f64,
    /// Its nuisance parameters.
    nuisances: &'a [usize],
    /// Where its derivatives start in [`Output::slopes`].
    slopes: usize,
}

struct Solver<'a, F> {
    data: &'a Data,
    plan: &'a Plan,
    candidate: &'a Candidate,
    /// The parameters in each environment.
    values: Vec<Values>,
    neighbours: Vec<Neighbours>,
    /// Every nuisance parameter.
    pulls: Vec<f64>,
    rows: Vec<Row<'a>>,
    output: Output,
    /// JᵀJ of the block's nuisance parameters, or its factors.
    curvature: Envelope,
    /// Half the gradient of χ² with respect to them, the step that is due, and the last that was taken.
    gradient: Vec<f64>,
    step: Vec<f64>,
    taken: Vec<f64>,
    family: PhantomData<F>,
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

impl<'a, F: Family> Solver<'a, F> {
    fn new(data: &'a Data, plan: &'a Plan, candidate: &'a Candidate, pulls: &[f64], states: &[f64]) -> Self {
        let (mut pulls, mut output) = (pulls.to_vec(), Output::default());
        pulls.resize(plan.nuisances.len(), 0.0);
        output.states.extend_from_slice(states);
        output.states.resize(plan.histories, f64::NAN);
        Self {
            data,
            plan,
            candidate,
            values: plan.environments.iter().map(|&environment| candidate.values_in(environment)).collect(),
            neighbours: Vec::new(),
            pulls,
            rows: Vec::new(),
            output,
            curvature: Envelope::default(),
            gradient: Vec::new(),
            step: Vec::new(),
            taken: Vec::new(),
            family: PhantomData,
        }
    }

    /// Predicts the rows of a block at the present pulls, and returns its χ².
    fn evaluate(&mut self, block: &Block) -> Result<f64> {
        let (plan, axes) = (self.plan, self.neighbours.first().map_or(0, |each| each.axes.len()));
        self.rows.clear();
        self.output.values.clear();
        self.output.slopes.clear();
        for wafer in &plan.wafers[block.wafers.clone()] {
            let mut follower = Follower::<F>::new(
                plan,
                wafer,
                &self.candidate.model,
                &self.values,
                &self.neighbours,
                &self.pulls,
            );
            for history in &wafer.histories {
                let first = self.output.slopes.len();
                follower.follow(history, &mut self.output)?;
                note_rows(
                    self.data,
                    history,
                    &self.output,
                    first,
                    history.nuisances.len() + axes,
                    &mut self.rows,
                );
            }
        }
        let pulls = &self.pulls[block.nuisances.clone()];
        Ok(dot(pulls, pulls) + self.rows.iter().map(|row| row.residual * row.residual).sum::<f64>())
    }

    /// Works out the gradient, the factors of the curvature and the Gauss-Newton step from the last evaluation.
    fn linearise(&mut self, block: &Block) -> Option<()> {
        let first = block.nuisances.start;
        self.curvature
            .reset(self.plan.first_coupled[block.nuisances.clone()].iter().map(|column| column - first));
        self.gradient.clear();
        self.gradient.extend_from_slice(&self.pulls[block.nuisances.clone()]);
        for row in &self.rows {
            let slopes = &self.output.slopes[row.slopes..];
            for (place, &one) in row.nuisances.iter().enumerate() {
                let slope = row.weight * slopes[place];
                self.gradient[one - first] += slope * row.residual;
                for (&other, other_slope) in row.nuisances[..=place].iter().zip(slopes) {
                    self.curvature.add(one - first, other - first, slope * row.weight * other_slope);
                }
            }
        }
        self.curvature.factorise()?;
        self.step.clear();
        self.step.extend(self.gradient.iter().map(|slope| -slope));
        self.curvature.solve(&mut self.step);
        Some(())
    }

    fn shift(&mut self, block: &Block, share: f64) {
        for (pull, along) in self.pulls[block.nuisances.clone()].iter_mut().zip(&self.taken) {
            *pull += share * along;
        }
    }

    /// Takes the last step by its first-order effect, without evaluating again. Returns χ².
    fn finish(&mut self, block: &Block) -> f64 {
        core::mem::swap(&mut self.taken, &mut self.step);
        self.shift(block, 1.0);
        let pulls = &self.pulls[block.nuisances.clone()];
        let mut chi2 = dot(pulls, pulls);
        for row in &mut self.rows {
            let terms = row.nuisances.iter().zip(&self.output.slopes[row.slopes..]);
            let change: f64 =
                terms.map(|(index, slope)| slope * self.taken[index - block.nuisances.start]).sum();
            row.residual += row.weight * change;
            row.value += row.weight.signum() * change;
            chi2 += row.residual * row.residual;
        }
        chi2
    }

    /// Moves the pulls of a block to their best values, and returns its χ² there.
    fn minimise(&mut self, block: &Block, accuracy: Accuracy) -> Result<f64> {
        let mut chi2 = self.evaluate(block)?;
        if block.nuisances.is_empty() {
            self.curvature.reset(core::iter::empty());
            return Ok(chi2);
        }
        // Half the slope of χ² along the last step at its start, and the factor on the Gauss-Newton step that it was.
        let mut last: Option<(f64, f64)> = None;
        let mut evaluations = 1;
        let most = if accuracy == Accuracy::Survey { MOST_IN_SURVEY } else { MOST_EVALUATIONS };
        loop {
            self.linearise(block)
                .ok_or(Error::Overflow { fraction: self.rows.first().map_or(0.5, |row| row.value) })?;
            let gain = -dot(&self.gradient, &self.step);
            // Far from a fit the iteration is slow, and few digits of χ² matter.
            let misfit = (chi2 / (self.rows.len() + 1) as f64).clamp(1.0, LARGEST_MISFIT);
            let enough = match accuracy {
                Accuracy::Fine => FINE * (1.0 + chi2) * misfit,
                Accuracy::Survey => SURVEY * (1.0 + chi2) * misfit.min(FINE * LARGEST_MISFIT / SURVEY),
                Accuracy::Rough => ROUGH + FINE * chi2 * misfit,
            };
            if gain < enough {
                return Ok(self.finish(block));
            }
            if evaluations >= most {
                return Ok(chi2);
            }
            // Large residuals bend χ² more or less than JᵀJ says. The change of the slope along the last step tells by how much.
            let mut stretch = last.map_or(1.0, |(slope, stretch)| {
                let bend = dot(&self.gradient, &self.taken) - slope;
                if bend > 0.0 {
                    (-slope * stretch / bend).clamp(STRETCHES.0, STRETCHES.1)
                } else {
                    STRETCHES.1
                }
            });
            let pulls = &self.pulls[block.nuisances.clone()];
            let excess = self
                .step
                .iter()
                .zip(pulls)
                .map(|(along, pull)| along.abs() / larger(LONGEST_STEP, pull.abs()));
            stretch = stretch.min(1.0 / excess.fold(0.0, larger));
            loop {
                self.taken.clear();
                self.taken.extend(self.step.iter().map(|along| stretch * along));
                self.shift(block, 1.0);
                evaluations += 1;
                let reached = self.evaluate(block).unwrap_or(f64::INFINITY);
                if reached < chi2 {
                    (chi2, last) = (reached, Some((-stretch * gain, stretch)));
                    break;
                }
                self.shift(block, -1.0);
                // The lowest point of the parabola through both values, with the slope at the start.
                let expected = stretch * gain;
                stretch *= (expected / (reached - chi2 + 2.0 * expected)).max(0.1);
                if stretch * gain < enough || evaluations >= most {
                    // It has met a corner of χ², such as the wider share has at f = ½.
                    self.evaluate(block)?;
                    self.linearise(block);
                    return Ok(chi2);
                }
            }
        }
    }
}

/// Adds the rows of a history whose values are the last in `output`, and whose derivatives start at `first`, so many for each.
fn note_rows<'a>(
    data: &Data,
    history: &'a History,
    output: &Output,
    first: usize,
    each: usize,
    rows: &mut Vec<Row<'a>>,
) {
    for (place, index) in history.rows().enumerate() {
        let (followed, measurement) = (output.values[rows.len()], &data.rows[index]);
        let is_folded = followed < 0.5 && data.circumstances[index].is_wider;
        let (value, sign) = if is_folded { (1.0 - followed, -1.0) } else { (followed, 1.0) };
        rows.push(Row {
            index,
            value,
            residual: measurement.residual(value),
            weight: sign * measurement.weight(value),
            nuisances: &history.nuisances,
            slopes: first + place * each,
        });
    }
}

/// χ², or as much of it as reaches `ceiling`. The residuals of a `solution` go on with the nuisance parameters.
pub(super) fn sum<F: Family>(
    data: &Data,
    plan: &Plan,
    candidate: &Candidate,
    ceiling: Option<f64>,
    mut solution: Option<&mut Solution>,
) -> Result<f64> {
    let accuracy = solution.as_ref().map_or(Accuracy::Fine, |solution| solution.accuracy);
    let (pulls, states) = solution
        .as_ref()
        .map_or((&[][..], &[][..]), |solution| (&solution.guess.pulls, &solution.guess.states));
    let (mut solver, mut chi2) = (Solver::<F>::new(data, plan, candidate, pulls, states), 0.0);
    for block in &plan.blocks {
        chi2 += solver.minimise(block, accuracy)?;
        if ceiling.is_some_and(|ceiling| chi2 >= ceiling) {
            return Ok(chi2);
        }
        if let Some(solution) = &mut solution {
            for row in &solver.rows {
                (solution.values[row.index], solution.residuals[row.index]) = (row.value, row.residual);
            }
            if accuracy == Accuracy::Rough {
                solution.log_determinant += solver.curvature.log_determinant();
            }
        }
    }
    if let Some(solution) = solution {
        solution.residuals.extend(solver.pulls);
        solution.states = solver.output.states;
    }
    Ok(chi2)
}

/// Hands `write` the index of each residual, and the derivatives along the axes of `space`: of the prediction for a row, and
/// of the pull for a nuisance parameter. `solution` is that of `candidate`, and `nudge` the step of a central difference.
pub(super) fn differentiate<F: Family>(
    data: &Data,
    plan: &Plan,
    space: &Space,
    candidate: &Candidate,
    solution: &Solution,
    nudge: f64,
    write: &mut dyn FnMut(usize, &[f64]),
) -> Option<()> {
    let (pulls, axes) = (&solution.residuals[data.rows.len()..], space.axes.len());
    let mut solver = Solver::<F>::new(data, plan, candidate, pulls, &solution.states);
    solver.neighbours = plan
        .environments
        .iter()
        .map(|_| Neighbours { axes: Vec::with_capacity(axes), span: 2.0 * nudge })
        .collect();
    for axis in 0..axes {
        let [up, down] = [nudge, -nudge].map(|step| space.nudged(candidate, axis, step));
        for (neighbours, &environment) in solver.neighbours.iter_mut().zip(&plan.environments) {
            neighbours.axes.push(
                Some([up.values_in(environment), down.values_in(environment)])
                    .filter(|[up, down]| up != down),
            );
        }
    }
    // For each axis in turn, how the nuisance parameters of a block follow a move along it.
    let (mut responses, mut slopes) = (Vec::new(), alloc::vec![0.0; axes]);
    for block in &plan.blocks {
        let (first, count) = (block.nuisances.start, block.nuisances.len());
        solver.evaluate(block).ok()?;
        solver.linearise(block)?;
        responses.clear();
        responses.resize(axes * count, 0.0);
        for row in &solver.rows {
            let (by_nuisance, by_axis) = solver.output.slopes[row.slopes..].split_at(row.nuisances.len());
            for (&index, slope) in row.nuisances.iter().zip(by_nuisance) {
                for (axis, along) in by_axis[..axes].iter().enumerate() {
                    responses[axis * count + index - first] -= row.weight * row.weight * slope * along;
                }
            }
        }
        responses.chunks_exact_mut(count.max(1)).for_each(|response| solver.curvature.solve(response));
        for row in &solver.rows {
            let (by_nuisance, by_axis) = solver.output.slopes[row.slopes..].split_at(row.nuisances.len());
            for (axis, slope) in slopes.iter_mut().enumerate() {
                let following = row
                    .nuisances
                    .iter()
                    .zip(by_nuisance)
                    .map(|(index, slope)| slope * responses[axis * count + index - first]);
                *slope = row.weight.signum() * (by_axis[axis] + following.sum::<f64>());
            }
            write(row.index, &slopes);
        }
        for place in 0..count {
            slopes.iter_mut().enumerate().for_each(|(axis, slope)| *slope = responses[axis * count + place]);
            write(data.rows.len() + first + place, &slopes);
        }
    }
    Some(())
}
