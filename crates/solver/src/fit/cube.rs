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

use super::Problem;
use super::bounds::{Bounds, is_within_theory};
use super::descent::{Effort, descend};
use super::layout::{Candidate, Variable};
use super::likelihood::Likelihood;
use super::predict::{KnownStates, Solution};
use super::search::distinct_indices;
use super::space::{Scale, Space};
use super::surrogate::Surrogate;
use crate::Parameter;
use crate::law::Quadratic;
use crate::numerics::size::{Allocates, add_scaled};
use crate::numerics::{Random, sort};
use crate::parameter::Values;
use crate::sampler::{Charts, MOST_CHARTS, Peak, RELEVANT, Target};

/// The local searches with which a run looks for modes, and how many of their minima it is told of.
const STARTS: usize = 24;
const MOST_PEAKS: usize = 8;
/// The first chart in which the lead replaces a variable. Chart 0 is the cube, and chart 1 only rescales the repulsion and
/// the offset.
const FIRST_LEAD_CHART: usize = 2;
/// The relative step of the forward difference that gives a chart's Jacobian.
const NUDGE: f64 = 1e-6;

/// The two ends of the prior of one variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct PriorRange {
    pub variable: Variable,
    pub low: f64,
    pub high: f64,
}

/// One side of the cube: a variable, with the coordinate at which it starts and its length.
#[derive(Clone)]
struct Side {
    variable: Variable,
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
    likelihood: Likelihood,
    sides: Vec<Side>,
    /// The axes that the lead can replace, one for each chart. Only shared variables are charted.
    replaceable: ArrayVec<usize, { MOST_CHARTS - FIRST_LEAD_CHART }>,
    repulsion: Option<usize>,
    offset: Option<usize>,
    width: f64,
    /// The same box, for a descent.
    pub bounds: Bounds,
    /// Kept for its memory.
    solution: RefCell<Solution>,
    /// What stands in for the true χ², if anything does.
    surrogate: Option<RefCell<Surrogate>>,
}

impl<'a> Cube<'a> {
    pub fn new(problem: &'a Problem, prior: &[PriorRange], likelihood: Likelihood) -> Self {
        let side = |&PriorRange { variable, low, high }: &PriorRange| {
            let scale = Scale::plain(variable.parameter);
            let start = scale.coordinate(low);
            Side {
                variable,
                scale,
                start,
                length: scale.coordinate(high) - start,
                last: Cell::new((f64::NAN, f64::NAN)),
            }
        };
        let axis = |parameter: Parameter| prior.iter().position(|range| range.variable == parameter.into());
        // The lead of the diffusion limit is linear in D W₀.
        let is_replaceable =
            |parameter: &Parameter| parameter.is_length() || *parameter == Parameter::DiffusionW0;
        let (repulsion, offset) = problem.model.theory.repulsion_and_offset();
        let mut bounds = problem.bounds.clone();
        prior.iter().for_each(|range| bounds.set(range.variable, range.low, range.high));
        Self {
            problem,
            likelihood,
            solution: RefCell::default(),
            surrogate: None,
            bounds: bounds.within_theory(&problem.model, &problem.data.layout),
            sides: prior.iter().map(side).collect(),
            replaceable: problem.free().filter(is_replaceable).filter_map(axis).collect(),
            repulsion: axis(repulsion),
            offset: axis(offset).filter(|_| axis(repulsion).is_some()),
            width: problem.data.scales(&problem.model.base).width,
        }
    }

    pub fn candidate(&self, place: &[f64]) -> Candidate {
        // A fixed variable has its value at either corner of the box.
        let mut candidate = self.bounds.low.clone();
        for (side, &share) in self.sides.iter().zip(place) {
            candidate[side.variable] = side.value(share);
        }
        candidate
    }

    fn peak(&self, start: &Candidate) -> Option<Peak> {
        let (data, count) = (&self.problem.data, self.sides.len());
        let top = descend(start, &self.bounds, data, Effort::SURVEY)?;
        let space = Space::around(&top.candidate, &data.layout, &self.bounds, false);
        // The place of the minimum, and the length of each side in the coordinates of the space.
        let (mut place, mut lengths) = (Vec::new(), Vec::new());
        for (index, side) in self.sides.iter().enumerate() {
            place.push(
                ((side.scale.coordinate(top.candidate[side.variable]) - side.start) / side.length)
                    .clamp(0.0, 1.0),
            );
            let scale = space.axes.get(index).filter(|axis| axis.variable == side.variable)?.scale;
            lengths.push(scale.coordinate(side.value(1.0)) - scale.coordinate(side.value(0.0)));
        }
        let mut curvature = DMatrix::zeros(count, count);
        for (row, prediction) in data.rows.iter().zip(space.predictions(data).ok()?) {
            let slopes = prediction.slopes * row.weight(prediction.value);
            for (column, &slope) in curvature.as_mut_slice().chunks_exact_mut(count).zip(&slopes) {
                add_scaled(column, slopes.as_slice(), slope);
            }
        }
        let precision = self.likelihood.slope(top.chi2);
        let curvature = DMatrix::from_fn(count, count, |row, column| {
            precision * lengths[row] * curvature[(row, column)] * lengths[column]
        });
        curvature.trace().is_finite().then_some(Peak {
            place,
            chi2: self.likelihood.deviance(top.chi2),
            curvature,
        })
    }

    /// The lead, and Q.
    fn balance(&self, values: &Values) -> (f64, f64) {
        let model = &self.problem.model;
        let law = Quadratic::new(model.theory, &model.base, values, self.width);
        (law.drive(0.5) / law.resistance(0.5), law.resistance(0.5))
    }

    fn lead_with(&self, mut values: Values, axis: usize, value: f64) -> f64 {
        values[self.sides[axis].variable.parameter] = value;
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
        let (candidate, data, constraints) =
            (self.candidate(place), &self.problem.data, &self.bounds.constraints);
        if !data
            .groups
            .iter()
            .all(|group| is_within_theory(&candidate.model, &data.layout.values(&candidate, group.key)))
        {
            return None;
        }
        let chi2_ceiling = self.likelihood.chi2_ceiling(ceiling);
        let judge = |chi2: f64, known: &dyn Fn() -> KnownStates| {
            let deviance = self.likelihood.deviance(chi2);
            let is_allowed = || constraints.is_empty() || constraints.allow_given(&candidate, data, known());
            (deviance < ceiling && is_allowed()).then_some(deviance)
        };
        if let Some(surrogate) = &self.surrogate {
            let surrogate = &mut *surrogate.borrow_mut();
            return judge(surrogate.chi2_below(&candidate, data, chi2_ceiling)?, &|| {
                surrogate.known_states(data)
            });
        }
        let solution = &mut *self.solution.borrow_mut();
        let wanted = (!constraints.is_empty()).then_some(&mut *solution);
        judge(data.chi2_below(&candidate, chi2_ceiling, wanted)?, &|| solution.settled.clone())
    }

    fn surrogate(&self, peaks: &[Peak]) -> Option<Self> {
        let least = peaks.iter().fold(f64::INFINITY, |least, peak| least.min(peak.chi2));
        let relevant = peaks.iter().filter(|peak| peak.chi2 < least + RELEVANT);
        let mut relevant: Vec<&Peak> = relevant.collect();
        sort(&mut relevant, |peak| peak.chi2);
        let fits: Vec<Candidate> = relevant.iter().map(|peak| self.candidate(&peak.place)).collect();
        Some(Self {
            surrogate: Some(RefCell::new(Surrogate::accurate_at(&fits, &self.problem.data)?)),
            solution: RefCell::default(),
            sides: self.sides.clone(),
            replaceable: self.replaceable.clone(),
            bounds: self.bounds.clone(),
            ..*self
        })
    }

    fn peaks(&self, random: &mut Random) -> Vec<Peak> {
        let (problem, data) = (self.problem, self.problem.search_data());
        let start = |_| Some(problem.random_descent(&self.bounds, data, random.next_u64())?.candidate);
        let found: Vec<Candidate> = (0..STARTS).filter_map(start).collect();
        distinct_indices(found.iter(), data, MOST_PEAKS)
            .into_iter()
            .filter_map(|index| self.peak(&found[index]))
            .collect()
    }

    fn charts(&self) -> usize {
        FIRST_LEAD_CHART + self.replaceable.len()
    }

    fn chart<D: Dim>(&self, charted: &mut Charts<D>, wanted: &[bool; MOST_CHARTS])
    where
        DefaultAllocator: Allocates<D>,
    {
        if !wanted[1..].contains(&true) {
            return;
        }
        let [cube, others @ ..] = charted;
        let values = self.candidate(cube.coordinates.as_slice()).model.values;
        let (lead, resistance) = self.balance(&values);
        if let Some(axis) = self.repulsion {
            let shift = libm::log(resistance) / self.sides[axis].length;
            others.iter_mut().for_each(|chart| chart.coordinates[axis] -= shift);
            if let Some((offset, side)) = self.offset.map(|offset| (offset, &self.sides[offset])) {
                let stretch = 1.0 / self.offset_unit(side, values[self.sides[axis].variable.parameter]);
                for chart in others.iter_mut() {
                    chart.coordinates[offset] = values[side.variable.parameter] / side.length * stretch;
                    chart.stretch = stretch;
                }
            }
        }
        for (index, &axis) in (FIRST_LEAD_CHART..).zip(&self.replaceable).filter(|&(index, _)| wanted[index])
        {
            let (side, chart) = (&self.sides[axis], &mut charted[index]);
            let (value, is_length) = (values[side.variable.parameter], side.variable.parameter.is_length());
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
        let mut values = self.candidate(place).model.values;
        if let Some(&axis) = chart.checked_sub(FIRST_LEAD_CHART).and_then(|index| self.replaceable.get(index))
        {
            let (side, lead_at) = (&self.sides[axis], |value| self.lead_with(values, axis, value));
            let (short, middle) = (lead_at(0.0), lead_at(self.width));
            let mut value = self.width * (place[axis] - short) / (middle - short);
            if side.variable.parameter.is_length() {
                // Three values fix a ratio of linear functions.
                let long = lead_at(f64::INFINITY);
                value *= (long - middle) / (long - place[axis]);
            }
            values[side.variable.parameter] = value;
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
            let cube = Cube::new(&problem, &problem.sampler(&[]).unwrap().ranges, Likelihood::Stated);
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
