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
use rand_xoshiro::rand_core::RngCore;

use super::descent::{Effort, curvature, descend};
use super::predict::Solution;
use super::problem::Bounds;
use super::search::merge;
use super::space::{Scale, Space};
use super::{Matrix, Problem};
use crate::law::Quadratic;
use crate::numerics::Random;
use crate::parameter::Values;
use crate::sampler::{Charted, MOST_CHARTS, MOST_DIMENSIONS, Particle, Peak, Place, Target};
use crate::{Model, Parameter};

/// The local searches with which a run looks for modes.
const STARTS: usize = 24;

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
    sides: ArrayVec<Side, MOST_DIMENSIONS>,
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

    pub fn model(&self, place: &Place) -> Model {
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
        let (mut place, mut stretch) = (Place::default(), Matrix::zeros());
        for (axis, side) in self.sides.iter().enumerate() {
            place[axis] = ((side.scale.coordinate(model.values[side.parameter]) - side.start) / side.length)
                .clamp(0.0, 1.0);
            let (_, scale) = *space.axes.get(axis).filter(|own| own.0 == side.parameter)?;
            stretch[(axis, axis)] = scale.coordinate(side.value(1.0)) - scale.coordinate(side.value(0.0));
        }
        let curvature = stretch * curvature(&space, data)? * stretch;
        Some(Peak { top: Particle { place, chi2: data.chi2(&model).ok()? }, curvature })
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

    fn chi2(&self, place: &Place, ceiling: f64) -> Option<f64> {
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

    fn charted(&self, place: &Place, wanted: &[bool; MOST_CHARTS]) -> [Charted; MOST_CHARTS] {
        const NUDGE: f64 = 1e-6;
        let mut charted = [(*place, 1.0); MOST_CHARTS];
        if !wanted[1..].contains(&true) {
            return charted;
        }
        let values = self.model(place).values;
        let ((lead, resistance), (mut sheared, mut stretch)) = (self.balance(&values), charted[0]);
        if let Some(axis) = self.repulsion {
            sheared[axis] -= libm::log(resistance) / self.sides[axis].length;
            if let Some((offset, side)) = self.offset.map(|offset| (offset, &self.sides[offset])) {
                stretch = 1.0 / self.offset_unit(side, values[self.sides[axis].parameter]);
                sheared[offset] = values[side.parameter] / side.length * stretch;
            }
        }
        charted[1..].fill((sheared, stretch));
        for ((chart, &axis), _) in
            charted[2..].iter_mut().zip(&self.levers).zip(&wanted[2..]).filter(|entry| *entry.1)
        {
            let side = &self.sides[axis];
            let unit = if side.parameter.is_length() { values[side.parameter] } else { self.width };
            let slope = (self.lead_with(values, axis, values[side.parameter] + NUDGE * unit) - lead) / NUDGE;
            let slope = if side.parameter.is_length() { slope } else { slope / unit };
            (chart.0[axis], chart.1) = (lead, stretch * slope.abs() * side.length);
        }
        charted
    }

    fn uncharted(&self, chart: usize, coordinates: &Place) -> Place {
        let mut place = *coordinates;
        if chart == 0 {
            return place;
        }
        let mut values = self.model(&place).values;
        if let Some(&axis) = chart.checked_sub(2).and_then(|index| self.levers.get(index)) {
            let (side, lead_at) = (&self.sides[axis], |value| self.lead_with(values, axis, value));
            let (short, middle) = (lead_at(0.0), lead_at(self.width));
            let mut value = self.width * (place[axis] - short) / (middle - short);
            if side.parameter.is_length() {
                // Three values fix a ratio of linear functions.
                let long = lead_at(f64::INFINITY);
                value *= (long - middle) / (long - place[axis]);
            }
            (values[side.parameter], place[axis]) =
                (value, (side.scale.coordinate(value) - side.start) / side.length);
        }
        if let Some(axis) = self.repulsion {
            place[axis] += libm::log(self.balance(&values).1) / self.sides[axis].length;
            if let Some((offset, side)) = self.offset.map(|offset| (offset, &self.sides[offset])) {
                let unit = self.offset_unit(side, self.sides[axis].value(place[axis]));
                place[offset] = place[offset] * unit - side.start / side.length;
            }
        }
        place
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::SMatrix;

    use super::*;
    use crate::fit::{Data, GAN};
    use crate::{Surface, Theory};

    #[test]
    fn each_chart_is_undone_and_knows_how_it_enlarges_a_volume() {
        for theory in [Theory::Simplified, Theory::Mixed, Theory::Diffusion, Theory::Attachment] {
            let problem =
                Problem::new(Model::new(theory, Surface::GAN).unwrap(), Data::new(&GAN).unwrap()).unwrap();
            let cube = Cube::new(&problem, problem.sampler(&[]).unwrap().prior());
            let (count, all) = (cube.dimensions(), [true; MOST_CHARTS]);
            let place: Place =
                core::array::from_fn(|axis| if axis < count { 0.62 - 0.04 * axis as f64 } else { 0.0 });
            for (chart, (coordinates, stretch)) in
                cube.charted(&place, &all).into_iter().enumerate().take(cube.charts())
            {
                let back = cube.uncharted(chart, &coordinates);
                assert!(
                    back.iter().zip(place).all(|(back, was)| (back - was).abs() < 1e-10),
                    "{theory:?} {chart}"
                );
                let slopes = SMatrix::<f64, 9, 9>::from_fn(|row, column| {
                    let mut nudged = place;
                    nudged[column] += 1e-7;
                    (cube.charted(&nudged, &all)[chart].0[row] - coordinates[row]) / 1e-7
                });
                assert!((slopes.determinant().abs() / stretch - 1.0).abs() < 1e-4, "{theory:?} {chart}");
            }
        }
    }
}
