//! The predictions along one history, with their derivatives.
//!
//! Each leg is differentiated by itself: with respect to the coefficients of its law, its growth rate, ln w and the f that it
//! starts from. The chain rule then carries the derivatives from one leg to the next.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use nalgebra::SVector;

use super::plan::{History, Leg, Nuisance, Plan, Stage, Wafer};
use crate::error::{Error, Result};
use crate::fit::family::Family;
use crate::fit::predict::{Stretch, characteristic_times};
use crate::fit::slopes::{Gradient, State, steady_slopes, time_slopes, trace_slopes};
use crate::law::{COEFFICIENTS, Coefficients, RateLaw, off_the_walls};
use crate::numerics::chebyshev::NODES;
use crate::parameter::Values;
use crate::trajectory::Spot;
use crate::{Model, Trajectory};

/// The places, after the nine coefficients, of the derivatives with respect to G, to ln w, and to f at the start of a leg.
const BY_GROWTH: usize = COEFFICIENTS;
const BY_WIDTH: usize = COEFFICIENTS + 1;
const BY_START: usize = COEFFICIENTS + 2;
const LOCAL: usize = COEFFICIENTS + 3;
type Local = SVector<f64, LOCAL>;

/// The relative step of the forward differences in G and in w.
const NUDGE: f64 = 1e-6;
/// After this many e-folding times, what is left of a deviation is below the accuracy of a trajectory.
const SETTLED: f64 = 21.0;

/// For one environment, the parameters a small step up and down each axis of a fit, if it changes them.
pub(super) struct Neighbours {
    pub axes: Vec<Option<[Values; 2]>>,
    /// The distance between the two.
    pub span: f64,
}

/// The rate laws of one wafer in one environment.
struct Laws<F> {
    environment: usize,
    family: F,
    /// At a slightly larger w, if w is uncertain.
    wider: Option<F>,
    /// The derivatives of the coefficients along each axis.
    chain: Vec<Coefficients>,
}

/// One stage's law, with its neighbours in G and in w.
struct StageLaw<L> {
    law: L,
    /// With the reciprocal of the step in G.
    faster: Option<(L, f64)>,
    wider: Option<L>,
}

/// Predicts the rows of one wafer.
pub(super) struct Follower<'a, F> {
    plan: &'a Plan,
    wafer: &'a Wafer,
    model: &'a Model,
    /// The parameters in each environment.
    values: &'a [Values],
    /// For each environment. Empty unless the derivatives along the axes of a fit are wanted.
    neighbours: &'a [Neighbours],
    /// The value of every nuisance parameter.
    pulls: &'a [f64],
    /// The true w, and σ_w/w.
    width: f64,
    width_error: f64,
    /// Those of the environment that was last needed.
    laws: Option<Laws<F>>,
}

/// Where the results go.
#[derive(Default)]
pub(super) struct Output {
    /// f or a time, for each row in the order of prediction.
    pub values: Vec<f64>,
    /// For each row, its derivatives with respect to the nuisance parameters of its history, and then along the axes.
    pub slopes: Vec<f64>,
    /// The steady state at the start of each history, as it was last found, or else NaN.
    pub states: Vec<f64>,
    /// The derivatives of f at the start of the present leg.
    carried: Vec<f64>,
    panels: Vec<Stretch>,
    spots: Vec<Option<Spot>>,
}

impl Plan {
    /// σ_w/w of a wafer with this stated width.
    pub(super) fn width_error(&self, nuisance: usize, width: f64) -> f64 {
        match self.nuisances[nuisance] {
            Nuisance::Width { error: Some(error) } => error / width,
            _ => self.errors.width,
        }
    }
}

/// Whether f has reached `end` by `time`, which saves the integration of most thick films. The deviation falls by e in at most the
/// largest (end − f)/r on the way, which is taken at a panel's worth of points. Only right beside a fold can r dip far
/// enough between them to matter, and there f jumps with the parameters anyway.
fn has_settled(law: &impl RateLaw, start: f64, end: f64, time: f64) -> bool {
    let is_enough = |pace: f64| pace > 0.0 && time > SETTLED * pace;
    if !(end > 0.0 && end < 1.0 && is_enough(-1.0 / law.slope(end))) {
        return false;
    }
    // The last point stops short of the end, where r is 0.
    let places = NODES.map(|node| off_the_walls(start + 0.49 * (node + 1.0) * (end - start)));
    let mut slownesses = places;
    law.slownesses(&mut slownesses);
    places.into_iter().zip(slownesses).all(|(f, slowness)| is_enough((end - f) * slowness))
}

impl<L: RateLaw> StageLaw<L> {
    fn gradient<F: Family<Law = L>>(&self, has_axes: bool) -> impl Gradient<LOCAL> {
        move |f: f64| {
            let (mut gradient, rate) = (Local::zeros(), self.law.rate(f));
            if has_axes {
                gradient.fixed_rows_mut::<COEFFICIENTS>(0).copy_from(&F::gradient(&self.law, f).0);
            }
            if let Some((faster, per_step)) = &self.faster {
                gradient[BY_GROWTH] = (faster.rate(f) - rate) * per_step;
            }
            if let Some(wider) = &self.wider {
                gradient[BY_WIDTH] = (wider.rate(f) - rate) * (1.0 / NUDGE);
            }
            (gradient, 1.0 / rate)
        }
    }
}

impl<'a, F: Family> Follower<'a, F> {
    pub fn new(
        plan: &'a Plan,
        wafer: &'a Wafer,
        model: &'a Model,
        values: &'a [Values],
        neighbours: &'a [Neighbours],
        pulls: &'a [f64],
    ) -> Self {
        let (mut width, mut width_error) = (wafer.width.unwrap_or(model.base.width), 0.0);
        if let Some(nuisance) = wafer.width_nuisance {
            width_error = plan.width_error(nuisance, width);
            width *= libm::exp(width_error * pulls[nuisance]);
        }
        Self { plan, wafer, model, values, neighbours, pulls, width, width_error, laws: None }
    }

    fn axes(&self) -> usize {
        self.neighbours.first().map_or(0, |neighbours| neighbours.axes.len())
    }

    /// The factor by which the calibration is off.
    fn calibration(&self) -> f64 {
        self.plan.calibration.map_or(1.0, |index| 1.0 + self.plan.errors.calibration * self.pulls[index])
    }

    /// The true rate of a stage before that factor, and its σ.
    fn rate(&self, stage: Stage) -> (f64, f64) {
        match stage.nuisance.map(|index| (self.plan.nuisances[index], self.pulls[index])) {
            Some((Nuisance::Rate { stated, error }, pull)) => (stated + error * pull, error),
            _ => (stage.growth, 0.0),
        }
    }

    #[inline(always)]
    fn enter(&mut self, stage: Stage) -> StageLaw<F::Law> {
        let (model, environment) = (self.model, stage.environment);
        let (rate, error) = self.rate(stage);
        let growth = self.calibration() * rate;
        let is_uncertain = error > 0.0 || (self.plan.calibration.is_some() && rate != 0.0);
        let step = NUDGE * (growth.abs() + error);

        self.laws.take_if(|laws| laws.environment != environment);
        let laws = self.laws.get_or_insert_with(|| {
            let values = &self.values[environment];
            let mut chain = Vec::new();
            if let Some(Neighbours { axes, span }) = self.neighbours.get(environment) {
                let at = |values| F::new(model, values, self.width).coefficients();
                chain.extend(axes.iter().map(|pair| {
                    pair.as_ref()
                        .map_or(Coefficients::zeros(), |[up, down]| (at(up) - at(down)) * (1.0 / span))
                }));
            }
            let wider = self.wafer.width_nuisance.map(|_| F::new(model, values, self.width * (1.0 + NUDGE)));
            Laws { environment, family: F::new(model, values, self.width), wider, chain }
        });
        StageLaw {
            law: laws.family.law(model, growth),
            faster: is_uncertain.then(|| (laws.family.law(model, growth + step), 1.0 / step)),
            wider: laws.wider.as_ref().map(|wider| wider.law(model, growth)),
        }
    }

    /// Appends to `slopes` the whole derivatives of a value in the stage last entered. `carried` are those of its start.
    #[inline(always)]
    fn chain(&self, history: &History, stage: Stage, local: &Local, carried: &[f64], slopes: &mut Vec<f64>) {
        let (rate, error) = self.rate(stage);
        let own = history.nuisances.iter().map(|&index| match Some(index) {
            index if index == stage.nuisance => local[BY_GROWTH] * self.calibration() * error,
            index if index == self.wafer.width_nuisance => local[BY_WIDTH] * self.width_error,
            index if index == self.plan.calibration => local[BY_GROWTH] * rate * self.plan.errors.calibration,
            _ => 0.0,
        });
        let by_coefficient = local.fixed_rows::<COEFFICIENTS>(0);
        let along_axes = self.laws.iter().flat_map(|laws| &laws.chain).map(|axis| axis.dot(&by_coefficient));
        let first = slopes.len();
        slopes.extend(own.chain(along_axes));
        for (slope, before) in slopes[first..].iter_mut().zip(carried) {
            *slope += local[BY_START] * before;
        }
    }

    /// Appends the rows of a history to `out`.
    pub fn follow(&mut self, history: &History, out: &mut Output) -> Result<()> {
        let (has_axes, start) = (self.axes() > 0, self.enter(history.start));
        let has_slopes = has_axes || !history.nuisances.is_empty();
        let mut fraction = start.law.settled_near(out.states[history.number]);
        out.states[history.number] = fraction;
        out.carried.clear();
        if has_slopes {
            let local = steady_slopes(&start.law, &start.gradient::<F>(has_axes), fraction).gradient;
            self.chain(history, history.start, &local, &[], &mut out.carried);
        }
        for _ in &history.steady {
            out.values.push(fraction);
            out.slopes.extend_from_slice(&out.carried);
        }
        let mut before = history.start.growth;
        for leg in &history.legs {
            let laws = self.enter(leg.stage);
            let start = State { fraction, gradient: Local::ith(BY_START, 1.0) };
            let gradient = has_slopes.then(|| laws.gradient::<F>(has_axes));
            if leg.has_levels {
                let stalled = Error::NoRelaxation { from: before, to: leg.stage.growth };
                self.time(history, leg, &laws.law, gradient.as_ref(), &start, out).ok_or(stalled)?;
            } else {
                fraction = self.trace(history, leg, &laws.law, gradient.as_ref(), &start, out)?;
            }
            before = leg.stage.growth;
        }
        Ok(())
    }

    /// A leg of characteristic times. `None` if the surface does not relax.
    fn time(
        &self,
        history: &History,
        leg: &Leg,
        law: &F::Law,
        gradient: Option<&impl Gradient<LOCAL>>,
        start: &State<LOCAL>,
        out: &mut Output,
    ) -> Option<()> {
        let Output { values, slopes, carried, panels, .. } = out;
        let end = law.destination(start.fraction);
        panels.clear();
        let note = |_, time| {
            values.push(time);
            ControlFlow::<()>::Continue(())
        };
        _ = characteristic_times(law, start.fraction, end, &leg.points, Some(panels), note)?;
        if let Some(gradient) = gradient {
            let end = steady_slopes(law, gradient, end);
            time_slopes(
                law,
                gradient,
                start,
                &end,
                &leg.points,
                &mut panels.iter().peekable(),
                |_, local| {
                    self.chain(history, leg.stage, &local, carried, slopes);
                },
            );
        }
        Some(())
    }

    /// A leg of fractions. Returns f at its end, and leaves the derivatives of that in `out.carried`.
    fn trace(
        &self,
        history: &History,
        leg: &Leg,
        law: &F::Law,
        gradient: Option<&impl Gradient<LOCAL>>,
        start: &State<LOCAL>,
        out: &mut Output,
    ) -> Result<f64> {
        let Output { values, slopes, carried, spots, .. } = out;
        // The end of the leg is one more point, which is no row.
        let (rows, count) = (leg.points.len(), leg.points.len() + usize::from(leg.duration.is_some()));
        let time = |point: usize| leg.points.get(point).map(|point| point.1).or(leg.duration).unwrap_or(0.0);
        let destination = law.destination(start.fraction);
        if count > 0 && has_settled(law, start.fraction, destination, time(0)) {
            let local = gradient.map(|gradient| steady_slopes(law, gradient, destination).gradient);
            carried.clear();
            local.inspect(|local| self.chain(history, leg.stage, local, &[], carried));
            for _ in 0..rows {
                values.push(destination);
                slopes.extend_from_slice(carried);
            }
            return Ok(destination);
        }
        let path = Trajectory::new(law, start.fraction, destination, time(count.saturating_sub(1)))?;
        let mut end = start.fraction;
        spots.clear();
        path.locate(count, time, |point, spot| {
            spots.push(spot);
            end = path.at_spot(time(point), spot);
            values.extend((point < rows).then_some(end));
        });
        if let Some(gradient) = gradient {
            let first = slopes.len();
            let points = spots.iter().enumerate().map(|(point, spot)| (time(point), spot));
            trace_slopes(law, gradient, start, &path, points, |_, local| {
                self.chain(history, leg.stage, &local, carried, slopes);
            });
            if count > rows {
                let rows_end = first + rows * carried.len();
                carried.copy_from_slice(&slopes[rows_end..]);
                slopes.truncate(rows_end);
            }
        }
        Ok(end)
    }
}
