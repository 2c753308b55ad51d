//! The model's value for each measurement.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use arrayvec::ArrayVec;

use super::Observable;
use super::candidate::{Candidate, GroupKey};
use super::data::Data;
use super::family::Family;
use super::groups::Series;
use crate::error::{Error, Result};
use crate::law::{Network, Quadratic, RateLaw, follow, off_the_walls};
use crate::numerics::kronrod::Panel;
use crate::trajectory::Spot;
use crate::{Model, Theory, Trajectory};

/// The Gauss rule's relative error at which the Kronrod rule is good to about 1e-10.
const GAUSS_ERROR: f64 = 2e-6;
/// Halvings allowed in one quadrature.
const BUDGET: u32 = 400;
/// A transition shorter than this is in the linear regime.
pub(super) const LINEAR: f64 = 1e-7;
/// The conditions whose steady states are found before their transitions, which cost more.
pub(super) const BATCH: usize = 12;

/// The steady state of one group at one growth rate.
#[derive(Clone, Copy)]
pub(super) struct KnownState {
    pub group: GroupKey,
    pub growth: f64,
    pub fraction: f64,
}

/// The first few steady states that were found.
pub(super) type KnownStates = ArrayVec<KnownState, 8>;

/// An interval of f in the quadrature for the time of one row.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub row: usize,
    pub from: f64,
    pub to: f64,
}

/// Where the flow at one growth rate ends.
struct Destination {
    growth: f64,
    /// The f that it starts from, unless every start leads to the same end.
    start: Option<f64>,
    fraction: f64,
}

/// How closely the nuisance parameters of a study are fitted.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Accuracy {
    /// For the digits that are reported.
    #[default]
    Fine,
    /// For a descent that only has to find its valley.
    Survey,
    /// For a sampler, which also gets [`Solution::log_determinant`].
    Rough,
}

/// What was found for a candidate nearby. Either list may be empty.
#[derive(Clone, Default)]
pub(super) struct Guess {
    pub pulls: Vec<f64>,
    /// The steady state at the start of each history.
    pub states: Vec<f64>,
}

/// What a prediction found on its way, in that order, so that its [derivatives](super::slopes) need not find it again.
#[derive(Clone, Default)]
pub(super) struct Solution {
    /// What is asked for, and where the search for the nuisance parameters starts, if not from 0. The rest is overwritten.
    pub accuracy: Accuracy,
    pub guess: Guess,
    /// By row: the prediction, and its residual. The residuals go on with the nuisance parameters.
    pub values: Vec<f64>,
    pub residuals: Vec<f64>,
    /// The steady state of each condition, and where each series of times ends. For a study, that of each history.
    pub states: Vec<f64>,
    /// The panels of the quadratures.
    pub panels: Vec<Stretch>,
    pub paths: Vec<Trajectory>,
    /// Where on its path each row of a trace lies.
    pub spots: Vec<Option<Spot>>,
    /// For the constraints of a fit, which ask for the same.
    pub settled: KnownStates,
    /// ln det of the curvature of χ²/2 in the nuisance parameters. Integrating over those adds it to χ², by Laplace's method.
    pub log_determinant: f64,
}

/// It breaks off with an error, or with none once χ² has reached the ceiling.
type Progress = ControlFlow<Option<Error>>;

struct Predictor<'a> {
    candidate: &'a Candidate,
    data: &'a Data,
    chi2: f64,
    ceiling: Option<f64>,
    solution: Option<&'a mut Solution>,
    /// The latest steady states. One transition usually ends where another row starts.
    known: ArrayVec<Destination, BATCH>,
}

impl Predictor<'_> {
    #[inline(always)]
    fn note(&mut self, row: usize, value: f64) -> Progress {
        let residual = self.data.rows[row].residual(value);
        self.chi2 += residual * residual;
        if let Some(solution) = &mut self.solution {
            (solution.values[row], solution.residuals[row]) = (value, residual);
        }
        match self.ceiling {
            Some(ceiling) if self.chi2 >= ceiling => ControlFlow::Break(None),
            _ => ControlFlow::Continue(()),
        }
    }

    fn run<F: Family>(&mut self) -> Progress {
        let model = &self.candidate.model;
        for group in &self.data.groups {
            let width = group.key.width.unwrap_or(model.base.width);
            let family = F::new(model, &model.values, width);
            let mut equilibrium = None;
            for conditions in group.conditions.chunks(BATCH) {
                self.known.clear();
                for condition in conditions {
                    let law = family.law(model, condition.growth);
                    let (from, f) = law.only_attractor().map(|f| (None, f)).unwrap_or_else(|| {
                        let from = *equilibrium.get_or_insert_with(|| law.equilibrium());
                        (Some(from), follow(&law, from))
                    });
                    self.known.push(Destination { growth: condition.growth, start: from, fraction: f });
                    if let Some(solution) = &mut self.solution {
                        solution.states.push(f);
                        let state = KnownState { group: group.key, growth: condition.growth, fraction: f };
                        _ = solution.settled.try_push(state);
                    }
                    condition.steady.iter().try_for_each(|&row| self.note(row, f))?;
                }
                for (index, condition) in conditions.iter().enumerate() {
                    let start = self.known[index].fraction;
                    for series in &condition.times {
                        let stalled = Error::NoRelaxation { from: condition.growth, to: series.to };
                        self.times(&family.law(model, series.to), start, series, stalled)?;
                    }
                    for series in &condition.traces {
                        self.trace(&family.law(model, series.to), start, series)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn destination(&self, law: &impl RateLaw, growth: f64, start: f64) -> f64 {
        let known = self
            .known
            .iter()
            .find(|known| known.growth == growth && known.start.is_none_or(|from| from == start));
        known.map_or_else(|| law.destination(start), |known| known.fraction)
    }

    fn times(&mut self, law: &impl RateLaw, start: f64, series: &Series, stalled: Error) -> Progress {
        let end = self.destination(law, series.to, start);
        self.solution.iter_mut().for_each(|solution| solution.states.push(end));
        let mut panels = self.solution.as_mut().map(|solution| core::mem::take(&mut solution.panels));
        let progress = characteristic_times(law, start, end, &series.points, panels.as_mut(), |row, time| {
            self.note(row, time)
        });
        if let Some((solution, panels)) = self.solution.as_mut().zip(panels) {
            solution.panels = panels;
        }
        progress.unwrap_or(ControlFlow::Break(Some(stalled)))
    }

    fn trace(&mut self, law: &impl RateLaw, start: f64, series: &Series) -> Progress {
        let until = series.points.last().map_or(0.0, |point| point.1);
        let path = match Trajectory::new(law, start, self.destination(law, series.to, start), until) {
            Ok(path) => path,
            Err(error) => return ControlFlow::Break(Some(error)),
        };
        let (points, mut progress) = (&series.points, ControlFlow::Continue(()));
        path.locate(
            points.len(),
            |point| points[point].1,
            |point, spot| {
                let (row, time) = points[point];
                self.solution.iter_mut().for_each(|solution| solution.spots.push(spot));
                // χ² only rises, so the last word stands for all.
                progress = self.note(row, path.at_spot(time, spot));
            },
        );
        if let Some(solution) = &mut self.solution {
            solution.paths.push(path);
        }
        progress
    }
}

/// Hands `found` the row and the time of each of `points`, which are (row, level) on the way from `start` to `end`, and adds the
/// stretches of the quadrature to `panels`. `None` if the surface does not relax.
#[inline(always)]
pub(super) fn characteristic_times<B>(
    law: &impl RateLaw,
    start: f64,
    end: f64,
    points: &[(usize, f64)],
    panels: Option<&mut Vec<Stretch>>,
    mut found: impl FnMut(usize, f64) -> ControlFlow<B>,
) -> Option<ControlFlow<B>> {
    let (span, mut reached, mut time) = (start - end, start, 0.0);
    let mut quadrature = Quadrature { law, panels, budget: BUDGET };
    for &(row, level) in points {
        if span.abs() < LINEAR {
            time = libm::log(level) / law.slope(off_the_walls(end));
        } else {
            let f = end + level * span;
            quadrature.budget = BUDGET;
            time = quadrature.integrate(Stretch { row, from: reached, to: f }, time)?;
            reached = f;
        }
        if let ControlFlow::Break(reason) =
            found(row, Some(time).filter(|time| *time > 0.0 && time.is_finite())?)
        {
            return Some(ControlFlow::Break(reason));
        }
    }
    Some(ControlFlow::Continue(()))
}

struct Quadrature<'a, L> {
    law: &'a L,
    panels: Option<&'a mut Vec<Stretch>>,
    /// The halvings that are left.
    budget: u32,
}

impl<L: RateLaw> Quadrature<'_, L> {
    /// Adds ∫df/r to `time`.
    #[inline(always)]
    fn integrate(&mut self, stretch: Stretch, time: f64) -> Option<f64> {
        let (law, row, from, to) =
            (self.law, stretch.row, off_the_walls(stretch.from), off_the_walls(stretch.to));
        let (panel, middle) = (Panel::new(|f| law.slowness(f), from, to), 0.5 * (from + to));
        let within = |tolerance: f64| panel.error <= tolerance * panel.integral.abs() + 1e-12 * time;
        if !(within(GAUSS_ERROR) || within(law.rounding(middle) * panel.middle.abs())) {
            self.budget = self.budget.checked_sub(1).filter(|_| panel.integral.is_finite())?;
            return self.halve(Stretch { row, from, to }, time);
        }
        self.panels.iter_mut().for_each(|panels| panels.push(Stretch { row, from, to }));
        Some(time + panel.integral)
    }

    #[inline(never)]
    fn halve(&mut self, stretch: Stretch, time: f64) -> Option<f64> {
        let middle = 0.5 * (stretch.from + stretch.to);
        [Stretch { to: middle, ..stretch }, Stretch { from: middle, ..stretch }]
            .into_iter()
            .try_fold(time, |time, half| self.integrate(half, time))
    }
}

impl Data {
    /// χ², or as much of it as reaches `ceiling`. A `solution` is overwritten.
    fn sum(
        &self,
        candidate: &Candidate,
        ceiling: Option<f64>,
        mut solution: Option<&mut Solution>,
    ) -> Result<f64> {
        if let Some(Solution {
            values,
            residuals,
            states,
            panels,
            paths,
            spots,
            settled,
            log_determinant,
            ..
        }) = &mut solution
        {
            values.resize(self.rows.len(), 0.0);
            residuals.resize(self.rows.len(), 0.0);
            _ = (states.clear(), panels.clear(), paths.clear(), spots.clear(), settled.clear());
            *log_determinant = 0.0;
        }
        if let Some(wafers) = self.wafers_for(candidate) {
            return (wafers.sum)(self, wafers, candidate, ceiling, solution);
        }
        let mut predictor =
            Predictor { candidate, data: self, chi2: 0.0, ceiling, solution, known: ArrayVec::new() };
        let progress = match candidate.model.theory {
            Theory::Exact => predictor.run::<Network>(),
            _ => predictor.run::<Quadratic>(),
        };
        progress.break_value().flatten().map_or(Ok(predictor.chi2), Err)
    }

    /// χ² if it is defined and below `ceiling`. Only then is a `solution` complete.
    pub(super) fn chi2_below(
        &self,
        candidate: &Candidate,
        ceiling: f64,
        solution: Option<&mut Solution>,
    ) -> Option<f64> {
        self.sum(candidate, Some(ceiling), solution).ok().filter(|&chi2| chi2 < ceiling)
    }

    pub(super) fn solve(&self, candidate: &Candidate) -> Result<Solution> {
        let mut solution = Solution::default();
        self.sum(candidate, None, Some(&mut solution)).map(|_| solution)
    }

    /// The model's value for each row.
    pub fn predict(&self, model: &Model) -> Result<Vec<f64>> {
        Ok(self.solve(&Candidate::from(*model))?.values)
    }

    /// The sum of the squared residuals. It allocates nothing unless the data hold traces or are those of a study.
    pub fn chi2(&self, model: &Model) -> Result<f64> {
        self.chi2_at(&Candidate::from(*model))
    }

    pub(super) fn chi2_at(&self, candidate: &Candidate) -> Result<f64> {
        self.sum(candidate, None, None)
    }
}

impl Model {
    /// What would be measured on this surface.
    pub fn predict(&self, observables: &[Observable]) -> Result<Vec<f64>> {
        Data::queries(observables, None)?.predict(self)
    }
}
