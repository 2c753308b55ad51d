//! The prior as a unit cube, and charts in which the posterior's ridges are nearly straight.
//!
//! The data fix one number far better than any other: the lead of A over B, P/Q at f = ½. It is a small difference
//! of large terms, so in the parameters the posterior is a thin, curved sheet. The steps are a network of
//! conductances, and so the lead is a ratio of linear functions of any one kinetic length. Each chart puts the lead
//! in the place of one length, and takes the repulsion relative to Q and the offset relative to the repulsion, as
//! df/dt does. On the GaN data this makes a draw worth two hundred.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use arrayvec::ArrayVec;
use nalgebra::{DMatrix, DefaultAllocator, Dim};
use rand_xoshiro::rand_core::RngCore;

use super::descent::{Effort, curvature, descend};
use super::predict::Solution;
use super::problem::Bounds;
use super::search::merge;
use super::space::{Scale, Space};
use super::{Matrix, Problem};
use crate::law::Quadratic;
use crate::numerics::Random;
use crate::numerics::size::Allocates;
use crate::parameter::Values;
use crate::sampler::{Charts, MOST_CHARTS, Peak, Target};
use crate::{Model, Parameter};

/// The local searches with which a run looks for modes.
const STARTS: usize = 24;
const FIRST_LEAD_CHART: usize = 2;
const NUDGE: f64 = 1e-6;

/// One side of the cube: a parameter, with the coordinate at which it starts and its length.
struct Side {
    parameter: Parameter,
    scale: Scale,
    start: f64,
    length: f64,
    /// The last share and its value. A draw, its density and its χ² all ask for the same.
    last: Cell<(f64, f64)>,
}

impl Side {
    fn value(&self, share: f64) -> f64 {
        if self.last.get().0 != share {
            self.last.set((share, self.scale.value(self.start + share * self.length)));
        }
        self.last.get().1
    }
}

pub(super) struct Cube<'a> {
    problem: &'a Problem,
    sides: Vec<Side>,
    /// The axes that the lead can replace. Chart 1 changes none of them, and chart 2 the first.
    levers: ArrayVec<usize, 6>,
    repulsion: Option<usize>,
    offset: Option<usize>,
    width: f64,
    /// The same box, for a descent.
    pub bounds: Bounds,
    /// Kept for its memory.
    solution: RefCell<Solution>,
}

impl<'a> Cube<'a> {
    pub fn new(problem: &'a Problem, prior: &[(Parameter, f64, f64)]) -> Self {
        let side = |&(parameter, low, high): &(Parameter, f64, f64)| {
            let scale = if parameter.is_logarithmic() { Scale::Log } else { Scale::Linear(1.0) };
            let start = scale.coordinate(low);
            Side {
                parameter,
                scale,
                start,
                length: scale.coordinate(high) - start,
                last: Cell::new((f64::NAN, f64::NAN)),
            }
        };
        let axis = |wanted| prior.iter().position(|range| range.0 == wanted);
        // The lead of the diffusion limit is linear in D W₀.
        let is_lever = |parameter: Parameter| parameter.is_length() || parameter == Parameter::DiffusionW0;
        let (repulsion, offset) = problem.model.theory.repulsion_and_offset();
        let mut bounds = problem.bounds;
        prior.iter().for_each(|&(parameter, low, high)| bounds.set(parameter, low, high));
        Self {
            problem,
            solution: RefCell::default(),
            bounds: bounds.within_theory(&problem.model),
            sides: prior.iter().map(side).collect(),
            levers: (0..prior.len()).filter(|&axis| is_lever(prior[axis].0)).collect(),
            repulsion: axis(repulsion),
            offset: axis(offset).filter(|_| axis(repulsion).is_some()),
            width: problem.data.scales(&problem.model.base).0,
        }
    }

    pub fn model(&self, place: &[f64]) -> Model {
        let mut model = self.problem.model;
        self.sides
            .iter()
            .zip(place)
            .for_each(|(side, &share)| model.values[side.parameter] = side.value(share));
        model
    }

    fn peak(&self, start: &Model) -> Option<Peak> {
        let data = &self.problem.data;
        let model = descend(start, &self.bounds, data, Effort::SURVEY)?.model;
        let space = Space::around(&model, &self.bounds, false);
        let (mut place, mut stretch) = (alloc::vec![0.0; self.sides.len()], Matrix::zeros());
        for (axis, side) in self.sides.iter().enumerate() {
            place[axis] = ((side.scale.coordinate(model.values[side.parameter]) - side.start) / side.length)
                .clamp(0.0, 1.0);
            let (_, scale) = *space.axes.get(axis).filter(|own| own.0 == side.parameter)?;
            stretch[(axis, axis)] = scale.coordinate(side.value(1.0)) - scale.coordinate(side.value(0.0));
        }
        let curvature = stretch * curvature(&space, data)? * stretch;
        let curvature = DMatrix::from_fn(place.len(), place.len(), |row, column| curvature[(row, column)]);
        Some(Peak { place, chi2: data.chi2(&model).ok()?, curvature })
    }

    /// The lead, and Q.
    fn balance(&self, values: &Values) -> (f64, f64) {
        let model = &self.problem.model;
        let law = Quadratic::new(model.theory, &model.base, values, self.width);
        (law.drive(0.5) / law.resistance(0.5), law.resistance(0.5))
    }

    fn lead_with(&self, mut values: Values, axis: usize, value: f64) -> f64 {
        values[self.sides[axis].parameter] = value;
        self.balance(&values).0
    }

    /// The offset, in lengths of its side, that goes with this repulsion.
    fn offset_unit(&self, offset: &Side, repulsion: f64) -> f64 {
        10.0 * repulsion / (crate::numerics::cube(self.width) * offset.length)
    }
}

impl Target for Cube<'_> {
    fn dimensions(&self) -> usize {
        self.sides.len()
    }

    fn chi2(&self, place: &[f64], ceiling: f64) -> Option<f64> {
        let model = Some(self.model(place)).filter(super::problem::is_within_theory)?;
        let Problem { data, bounds: Bounds { admission, .. }, .. } = self.problem;
        if admission.is_open() {
            return data.chi2_below(&model, ceiling, None);
        }
        let solution = &mut *self.solution.borrow_mut();
        data.chi2_below(&model, ceiling, Some(solution))
            .filter(|_| admission.admits_given(&model, data, solution.settled.clone()))
    }

    fn peaks(&self, random: &mut Random) -> Vec<Peak> {
        let (problem, data) = (self.problem, self.problem.search_data());
        let start = |_| Some(problem.random_descent(&self.bounds, data, random.next_u64())?.model);
        let found: Vec<Model> = (0..STARTS).filter_map(start).collect();
        merge(&found, data, STARTS).iter().take(8).filter_map(|model| self.peak(model)).collect()
    }

    fn charts(&self) -> usize {
        2 + self.levers.len()
    }

    fn chart<D: Dim>(&self, charted: &mut Charts<D>, wanted: &[bool; MOST_CHARTS])
    where
        DefaultAllocator: Allocates<D>,
    {
        if !wanted[1..].contains(&true) {
            return;
        }
        let [cube, others @ ..] = charted;
        let values = self.model(cube.coordinates.as_slice()).values;
        let (lead, resistance) = self.balance(&values);
        if let Some(axis) = self.repulsion {
            let shift = libm::log(resistance) / self.sides[axis].length;
            others.iter_mut().for_each(|chart| chart.coordinates[axis] -= shift);
            if let Some((offset, side)) = self.offset.map(|offset| (offset, &self.sides[offset])) {
                let stretch = 1.0 / self.offset_unit(side, values[self.sides[axis].parameter]);
                for chart in others.iter_mut() {
                    chart.coordinates[offset] = values[side.parameter] / side.length * stretch;
                    chart.stretch = stretch;
                }
            }
        }
        for (index, &axis) in (FIRST_LEAD_CHART..).zip(&self.levers).filter(|&(index, _)| wanted[index]) {
            let (side, chart) = (&self.sides[axis], &mut charted[index]);
            let (value, is_length) = (values[side.parameter], side.parameter.is_length());
            let unit = if is_length { value } else { self.width };
            let slope = (self.lead_with(values, axis, value + NUDGE * unit) - lead) / NUDGE;
            let slope = if is_length { slope } else { slope / unit };
            chart.coordinates[axis] = lead;
            chart.stretch = chart.stretch * slope.abs() * side.length;
        }
    }

    fn unchart(&self, chart: usize, place: &mut [f64]) {
        if chart == 0 {
            return;
        }
        let mut values = self.model(place).values;
        if let Some(&axis) = chart.checked_sub(FIRST_LEAD_CHART).and_then(|index| self.levers.get(index)) {
            let (side, lead_at) = (&self.sides[axis], |value| self.lead_with(values, axis, value));
            let (short, middle) = (lead_at(0.0), lead_at(self.width));
            let mut value = self.width * (place[axis] - short) / (middle - short);
            if side.parameter.is_length() {
                // Three values fix a ratio of linear functions.
                let long = lead_at(f64::INFINITY);
                value *= (long - middle) / (long - place[axis]);
            }
            values[side.parameter] = value;
            place[axis] = (side.scale.coordinate(value) - side.start) / side.length;
        }
        if let Some(axis) = self.repulsion {
            place[axis] += libm::log(self.balance(&values).1) / self.sides[axis].length;
            if let Some((offset, side)) = self.offset.map(|offset| (offset, &self.sides[offset])) {
                let unit = self.offset_unit(side, self.sides[axis].value(place[axis]));
                place[offset] = place[offset] * unit - side.start / side.length;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DVector;

    use super::*;
    use crate::fit::{Data, GAN};
    use crate::sampler::{Charted, charted};
    use crate::{Model, Surface, Theory};

    #[test]
    fn each_chart_is_undone_and_knows_how_it_enlarges_a_volume() {
        for theory in [Theory::Simplified, Theory::Mixed, Theory::Diffusion, Theory::Attachment] {
            let problem =
                Problem::new(Model::new(theory, Surface::GAN).unwrap(), Data::new(&GAN).unwrap()).unwrap();
            let cube = Cube::new(&problem, problem.sampler(&[]).unwrap().prior());
            let count = cube.dimensions();
            let charted = |place: &DVector<f64>| charted(&cube, place, &[true; MOST_CHARTS]);
            let place = DVector::from_fn(count, |axis, _| 0.62 - 0.04 * axis as f64);
            for (chart, Charted { coordinates, stretch }) in
                charted(&place).into_iter().enumerate().take(cube.charts())
            {
                let mut back = coordinates.clone();
                cube.unchart(chart, back.as_mut_slice());
                assert!(
                    back.iter().zip(&place).all(|(back, was)| (back - was).abs() < 1e-10),
                    "{theory:?} {chart}"
                );
                let slopes = DMatrix::from_fn(count, count, |row, column| {
                    let mut nudged = place.clone();
                    nudged[column] += 1e-7;
                    (charted(&nudged)[chart].coordinates[row] - coordinates[row]) / 1e-7
                });
                assert!((slopes.determinant().abs() / stretch - 1.0).abs() < 1e-4, "{theory:?} {chart}");
            }
        }
    }
}
