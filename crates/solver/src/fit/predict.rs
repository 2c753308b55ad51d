//! The model's value for each measurement, and its derivatives by the implicit function theorem.
//!
//! With r = df/dt and θ a parameter, a steady state moves by −(∂r/∂θ)/(∂r/∂f). The time from f₁ to f is
//! t = ∫df/r, so dt = df/r(f) − df₁/r(f₁) − ∫(∂r/∂θ)/r² df. That gives the derivative of a time at a
//! fixed level and, with dt = 0, that of a trace at a fixed time.

use alloc::vec::Vec;

use arrayvec::ArrayVec;

use super::data::{Data, Series};
use super::family::{ExactFamily, Family, QuadraticFamily};
use super::{Observable, Vector};
use crate::error::{Error, Result};
use crate::law::{RateLaw, follow, off_the_walls};
use crate::numerics::chebyshev::{self, NODES};
use crate::numerics::kronrod::Panel;
use crate::parameter::Values;
use crate::{Model, Theory, Trajectory};

/// Receives a row, its prediction and, if nudges were given, the derivatives of that prediction.
pub(super) type Sink<'a> = &'a mut dyn FnMut(usize, f64, &Vector);

/// The Gauss rule's relative error at which the Kronrod rule is good to about 1e-10.
const GAUSS_ERROR: f64 = 2e-6;
/// Halvings allowed in one quadrature.
const BUDGET: u32 = 400;
/// A transition shorter than this is in the linear regime.
const LINEAR: f64 = 1e-7;

pub(super) fn predict(model: &Model, data: &Data, nudges: &[[Values; 2]], sink: Sink) -> Result<()> {
    match model.theory {
        Theory::Exact => predict_with::<ExactFamily>(model, data, nudges, sink),
        _ => predict_with::<QuadraticFamily>(model, data, nudges, sink),
    }
}

fn predict_with<F: Family>(model: &Model, data: &Data, nudges: &[[Values; 2]], sink: Sink) -> Result<()> {
    for sample in &data.samples {
        let family = F::new(model, sample.width.unwrap_or(model.base.width), nudges);
        let mut predictor =
            Predictor { family: &family, differentiate: !nudges.is_empty(), known: ArrayVec::new() };
        for condition in &sample.conditions {
            let law = family.law(condition.growth);
            let settled = predictor
                .only_attractor(&law, condition.growth)
                .unwrap_or_else(|| follow(&law, law.equilibrium()));
            let start = predictor.state(&law, settled);
            if !condition.steady.is_empty() {
                let gradient =
                    if predictor.differentiate { family.chain(start.gradient) } else { start.gradient };
                condition.steady.iter().for_each(|&row| sink(row, start.fraction, &gradient));
            }
            for series in &condition.times {
                let stalled = Error::NoRelaxation { from: condition.growth, to: series.to };
                predictor.times(&start, series, sink).ok_or(stalled)?;
            }
            for series in &condition.traces {
                predictor.trace(&start, series, sink)?;
            }
        }
    }
    Ok(())
}

/// A steady state and its derivatives.
struct State {
    fraction: f64,
    gradient: Vector,
}

struct Predictor<'a, F> {
    family: &'a F,
    differentiate: bool,
    /// (G, f) of the first few steady states. One transition usually ends where another row starts.
    known: ArrayVec<(f64, f64), 8>,
}

impl<F: Family> Predictor<'_, F> {
    fn only_attractor(&mut self, law: &F::Law, growth: f64) -> Option<f64> {
        let known = self.known.iter().find(|known| known.0 == growth).map(|known| known.1);
        known.or_else(|| law.only_attractor().inspect(|&f| _ = self.known.try_push((growth, f))))
    }

    fn state(&self, law: &F::Law, fraction: f64) -> State {
        let moves = self.differentiate && fraction > 0.0 && fraction < 1.0;
        let slope = if moves { law.slope(fraction) } else { 0.0 };
        let gradient =
            if slope != 0.0 { self.family.gradient(law, fraction) / -slope } else { Vector::zeros() };
        State { fraction, gradient }
    }

    fn times(&mut self, start: &State, series: &Series, sink: Sink) -> Option<()> {
        let law = self.family.law(series.to);
        let end = self.only_attractor(&law, series.to).unwrap_or_else(|| follow(&law, start.fraction));
        let end = self.state(&law, end);
        let span = start.fraction - end.fraction;
        let linear = span.abs() < LINEAR;
        let mut quadrature =
            Quadrature { predictor: self, law: &law, time: 0.0, shift: Vector::zeros(), budget: 0 };
        if self.differentiate && !linear {
            quadrature.shift = start.gradient * law.slowness(off_the_walls(start.fraction));
        }
        let mut reached = start.fraction;
        for &(row, level) in &series.points {
            let mut gradient = Vector::zeros();
            let time = if linear {
                libm::log(level) / law.slope(off_the_walls(end.fraction))
            } else {
                let f = end.fraction + level * span;
                quadrature.budget = BUDGET;
                quadrature.add(core::mem::replace(&mut reached, f), f)?;
                if self.differentiate {
                    let moved = start.gradient * level + end.gradient * (1.0 - level);
                    gradient = self.family.chain(moved * law.slowness(off_the_walls(f)) - quadrature.shift);
                }
                quadrature.time
            };
            (time > 0.0 && time.is_finite()).then(|| sink(row, time, &gradient))?;
        }
        Some(())
    }

    fn trace(&self, start: &State, series: &Series, sink: Sink) -> Result<()> {
        let law = self.family.law(series.to);
        let path = Trajectory::new(&law, start.fraction, series.points.last().map_or(0.0, |point| point.1))?;
        if !self.differentiate {
            series.points.iter().for_each(|&(row, time)| sink(row, path.at(time), &start.gradient));
            return Ok(());
        }
        let span = path.end() - start.fraction;
        let settled = self.family.chain(self.state(&law, path.end()).gradient);
        // df₁/r(f₁) + ∫(∂r/∂θ)/r² df, as a polynomial on each panel.
        let mut shift = start.gradient * law.slowness(off_the_walls(start.fraction));
        let mut shifts = Vec::with_capacity(path.panels.len());
        for panel in &path.panels {
            let integrand = NODES.map(|x| {
                let ((f, left), pace) = (path.place(panel.depth(x)), panel.pace.at(x));
                self.family.gradient(&law, off_the_walls(f)) * (pace * pace / left)
            });
            let integral = chebyshev::Series::through(&integrand).integral(0.5 * panel.width);
            shifts.push((shift, integral));
            shift += integral.at(1.0);
        }
        for &(row, time) in &series.points {
            match path.locate(time).filter(|_| span.abs() >= LINEAR) {
                Some((index, x)) => {
                    let (panel, (before, within)) = (&path.panels[index], &shifts[index]);
                    let (f, left) =
                        if time > 0.0 { path.place(panel.depth(x)) } else { (start.fraction, span) };
                    sink(row, f, &self.family.chain((before + within.at(x)) * (left / panel.pace.at(x))));
                }
                None => sink(row, path.at(time), &settled),
            }
        }
        Ok(())
    }
}

/// Accumulates t = ∫df/r, and df₁/r(f₁) + ∫(∂r/∂θ)/r² df.
struct Quadrature<'a, F: Family> {
    predictor: &'a Predictor<'a, F>,
    law: &'a F::Law,
    time: f64,
    shift: Vector,
    budget: u32,
}

impl<F: Family> Quadrature<'_, F> {
    fn add(&mut self, from: f64, to: f64) -> Option<()> {
        let law = self.law;
        let panel = Panel::new(|f| law.slowness(f), off_the_walls(from), off_the_walls(to));
        let middle = off_the_walls(0.5 * (from + to));
        let within = |tolerance: f64| panel.error <= tolerance * panel.integral.abs() + 1e-12 * self.time;
        if !(within(GAUSS_ERROR) || within(law.rounding(middle) * law.slowness(middle).abs())) {
            self.budget = self.budget.checked_sub(1).filter(|_| panel.integral.is_finite())?;
            return self.add(from, middle).and_then(|()| self.add(middle, to));
        }
        self.time += panel.integral;
        if self.predictor.differentiate {
            for (f, weight, slowness) in panel.gauss_nodes() {
                self.shift += self.predictor.family.gradient(law, f) * (weight * slowness * slowness);
            }
        }
        Some(())
    }
}

impl Data {
    /// The model's value for each row.
    pub fn predict(&self, model: &Model) -> Result<Vec<f64>> {
        let mut values = alloc::vec![0.0; self.rows.len()];
        predict(model, self, &[], &mut |row, value, _| values[row] = value)?;
        Ok(values)
    }

    /// The sum of the squared residuals. It allocates nothing unless the data hold traces.
    pub fn chi2(&self, model: &Model) -> Result<f64> {
        let mut sum = 0.0;
        predict(model, self, &[], &mut |row, value, _| {
            let residual = self.rows[row].residual(value);
            sum += residual * residual;
        })?;
        Ok(sum)
    }
}

impl Model {
    /// What would be measured on this surface.
    pub fn predict(&self, observables: &[Observable]) -> Result<Vec<f64>> {
        Data::queries(observables, None)?.predict(self)
    }
}
