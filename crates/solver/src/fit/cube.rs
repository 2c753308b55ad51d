//! The prior as a unit cube, and the posterior on it as the sampler's target.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use arrayvec::ArrayVec;
use nalgebra::{DMatrix, DefaultAllocator, Dim};
use rand_xoshiro::rand_core::RngCore;

use super::bounds::{Bounds, is_within_theory};
use super::candidate::{Candidate, Variable};
use super::charts::MOST_REPLACEABLE;
use super::descent::{Effort, descend};
use super::likelihood::Likelihood;
use super::predict::{Accuracy, KnownStates, Solution};
use super::search::distinct_indices;
use super::space::{Scale, Space};
use super::surrogate::Surrogate;
use super::{Observable, Problem};
use crate::Parameter;
use crate::numerics::size::{Allocates, add_scaled};
use crate::numerics::{Random, sort};
use crate::sampler::{Charts, MOST_CHARTS, Peak, RELEVANT, Target};

/// The local searches with which a run looks for modes, and how many of their minima it is told of.
const STARTS: usize = 24;
const MOST_PEAKS: usize = 8;

/// The two ends of the prior of one variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct PriorRange {
    pub variable: Variable,
    pub low: f64,
    pub high: f64,
}

/// One side of the cube: a variable, with the coordinate at which it starts and its length.
#[derive(Clone)]
pub(super) struct Side {
    pub variable: Variable,
    /// That of a shared variable. The side of a term is in no chart, and nothing reads its entry here.
    pub parameter: Parameter,
    scale: Scale,
    pub start: f64,
    pub length: f64,
    /// The last share and its value. A draw, its density and its χ² all ask for the same.
    last: Cell<(f64, f64)>,
}

impl Side {
    pub fn value(&self, share: f64) -> f64 {
        if self.last.get().0 != share {
            self.last.set((share, self.scale.value(self.start + share * self.length)));
        }
        self.last.get().1
    }

    /// The inverse of [`Self::value`].
    pub fn share(&self, value: f64) -> f64 {
        (self.scale.coordinate(value) - self.start) / self.length
    }

    /// The same for a value that will be asked for next.
    pub fn remembered_share(&self, value: f64) -> f64 {
        self.last.set((self.share(value), value));
        self.last.get().0
    }
}

pub(super) struct Cube<'a> {
    pub problem: &'a Problem,
    likelihood: Likelihood,
    pub sides: Vec<Side>,
    /// The axes that the lead can replace, one for each chart. Only shared variables are charted.
    pub replaceable: ArrayVec<usize, MOST_REPLACEABLE>,
    /// Whether there are charts in the [legs](super::legs) too.
    pub has_leg_charts: bool,
    pub repulsion: Option<usize>,
    pub offset: Option<usize>,
    pub width: f64,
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
            let scale = Scale::plain(variable);
            let start = scale.coordinate(low);
            Side {
                variable,
                parameter: if let Variable::Shared(parameter) = variable {
                    parameter
                } else {
                    Parameter::Balance
                },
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
        let replaceable: ArrayVec<_, MOST_REPLACEABLE> =
            problem.free().filter(is_replaceable).filter_map(axis).collect();
        // Steady states alone seldom fix a single leg, so there those charts would only cost time.
        let has_transitions =
            problem.data.rows.iter().any(|row| !matches!(row.observable, Observable::Steady { .. }));
        let mut bounds = problem.bounds.clone();
        prior.iter().for_each(|range| bounds.set(range.variable, range.low, range.high));
        Self {
            problem,
            likelihood,
            solution: RefCell::new(Solution { accuracy: Accuracy::Rough, ..Solution::default() }),
            surrogate: None,
            bounds: bounds.within_theory(&problem.model),
            sides: prior.iter().map(side).collect(),
            has_leg_charts: replaceable.is_full() && has_transitions,
            replaceable,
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
        let space = Space::around(&top.candidate, &self.bounds, false);
        // The place of the minimum, and the length of each side in the coordinates of the space.
        let (mut place, mut lengths) = (Vec::new(), Vec::new());
        for (index, side) in self.sides.iter().enumerate() {
            place.push(side.share(top.candidate[side.variable]).clamp(0.0, 1.0));
            let scale = space.axes.get(index).filter(|axis| axis.variable == side.variable)?.scale;
            lengths.push(scale.coordinate(side.value(1.0)) - scale.coordinate(side.value(0.0)));
        }
        let mut curvature = DMatrix::zeros(count, count);
        for slopes in space.residual_slopes(data).ok()? {
            for (column, &slope) in curvature.as_mut_slice().chunks_exact_mut(count).zip(&slopes) {
                add_scaled(column, slopes.as_slice(), slope);
            }
        }
        let mut solution = Solution { accuracy: Accuracy::Rough, ..Solution::default() };
        data.chi2_below(&top.candidate, f64::INFINITY, Some(&mut solution))?;
        let precision = self.likelihood.slope(top.chi2);
        let curvature = DMatrix::from_fn(count, count, |row, column| {
            precision * lengths[row] * curvature[(row, column)] * lengths[column]
        });
        curvature.trace().is_finite().then_some(Peak {
            place,
            chi2: self.likelihood.deviance(top.chi2) + solution.log_determinant,
            curvature,
        })
    }
}

impl Target for Cube<'_> {
    fn dimensions(&self) -> usize {
        self.sides.len()
    }

    fn chi2(&self, place: &[f64], ceiling: f64) -> Option<f64> {
        let (candidate, data, constraints) =
            (self.candidate(place), &self.problem.data, &self.bounds.constraints);
        if !is_within_theory(&candidate.model, &candidate.model.values) {
            return None;
        }
        let chi2_ceiling = self.likelihood.chi2_ceiling(ceiling);
        let judge = |chi2: f64, log_determinant: f64, known: &dyn Fn() -> KnownStates| {
            let deviance = self.likelihood.deviance(chi2) + log_determinant;
            let is_allowed = || constraints.is_empty() || constraints.allow_given(&candidate, data, known());
            (deviance < ceiling && is_allowed()).then_some(deviance)
        };
        if let Some(surrogate) = &self.surrogate {
            let surrogate = &mut *surrogate.borrow_mut();
            return judge(surrogate.chi2_below(&candidate, data, chi2_ceiling)?, 0.0, &|| {
                surrogate.known_states(data)
            });
        }
        let solution = &mut *self.solution.borrow_mut();
        let wanted =
            (!constraints.is_empty() || data.wafers_for(&candidate).is_some()).then_some(&mut *solution);
        let chi2 = data.chi2_below(&candidate, chi2_ceiling, wanted)?;
        judge(chi2, solution.log_determinant, &|| solution.settled.clone())
    }

    fn tail_power(&self) -> f64 {
        self.likelihood.tail_power(self.sides.len())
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
        self.chart_count()
    }

    fn chart<D: Dim>(&self, charted: &mut Charts<D>, wanted: &[bool; MOST_CHARTS])
    where
        DefaultAllocator: Allocates<D>,
    {
        self.enter_charts(charted, wanted);
    }

    fn unchart(&self, chart: usize, coordinates: &mut [f64]) {
        self.leave_chart(chart, coordinates);
    }
}
