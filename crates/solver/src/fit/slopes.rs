//! The derivatives of each prediction, by the implicit function theorem.
//!
//! With r = df/dt and θ a coefficient of its law, a steady state moves by −(∂r/∂θ)/(∂r/∂f). The time from f₁ to f
//! is t = ∫df/r, so dt = df/r(f) − df₁/r(f₁) − ∫(∂r/∂θ)/r² df. That gives the derivative of a time at a fixed level
//! and, with dt = 0, that of a trace at a fixed time. The [Jacobian](super::jacobian) takes them on from the nine
//! coefficients to the coordinates of a fit.

use core::iter::Peekable;
use core::slice::Iter;

use arrayvec::ArrayVec;

use super::data::Data;
use super::family::Family;
use super::groups::Series;
use super::layout::Candidate;
use super::predict::{BATCH, LINEAR, Solution, Stretch};
use crate::law::{COEFFICIENTS, Coefficients, Network, Quadratic, RateLaw, off_the_walls};
use crate::numerics::chebyshev::{self, NODES, POINTS};
use crate::numerics::kronrod::gauss_nodes;
use crate::numerics::size::add_scaled;
use crate::trajectory::Spot;
use crate::{Theory, Trajectory};

/// Writes the derivatives of each row's prediction with respect to the coefficients of its group's law.
pub(super) fn differentiate(
    candidate: &Candidate,
    data: &Data,
    solution: &Solution,
    out: &mut [Coefficients],
) {
    let mut replay = Replay {
        states: solution.states.iter(),
        panels: solution.panels.iter().peekable(),
        paths: solution.paths.iter(),
        spots: solution.spots.iter(),
        out,
    };
    match candidate.model.theory {
        Theory::Exact => replay.run::<Network>(candidate, data),
        _ => replay.run::<Quadratic>(candidate, data),
    }
}

/// The sum of the `terms` at the nodes of a panel, with these weights.
#[inline(always)]
fn combine(terms: &[[f64; COEFFICIENTS]; POINTS], weights: &[f64; POINTS]) -> Coefficients {
    let mut sum = [0.0; COEFFICIENTS];
    for (term, &weight) in terms.iter().zip(weights) {
        add_scaled(&mut sum, term, weight);
    }
    sum.into()
}

/// A steady state and its derivatives.
#[derive(Clone, Copy)]
struct State {
    fraction: f64,
    gradient: Coefficients,
}

fn state<F: Family>(law: &F::Law, fraction: f64) -> State {
    let slope = if fraction > 0.0 && fraction < 1.0 { law.slope(fraction) } else { 0.0 };
    let gradient =
        if slope != 0.0 { F::gradient(law, fraction).0 * (-1.0 / slope) } else { Coefficients::zeros() };
    State { fraction, gradient }
}

/// Goes through the data in the order of a prediction.
struct Replay<'a> {
    states: Iter<'a, f64>,
    panels: Peekable<Iter<'a, Stretch>>,
    paths: Iter<'a, Trajectory>,
    spots: Iter<'a, Option<Spot>>,
    out: &'a mut [Coefficients],
}

impl Replay<'_> {
    fn next_state<F: Family>(&mut self, law: &F::Law) -> State {
        state::<F>(law, self.states.next().copied().unwrap_or(f64::NAN))
    }

    fn run<F: Family>(&mut self, candidate: &Candidate, data: &Data) {
        let model = &candidate.model;
        for group in &data.groups {
            let width = group.key.width.unwrap_or(model.base.width);
            let family = F::new(model, &data.layout.values(candidate, group.key), width);
            for conditions in group.conditions.chunks(BATCH) {
                let mut starts = ArrayVec::<State, BATCH>::new();
                for condition in conditions {
                    let start = self.next_state::<F>(&family.law(model, condition.growth));
                    condition.steady.iter().for_each(|&row| self.out[row] = start.gradient);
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
            return series.points.iter().for_each(|&(row, _)| self.out[row] = Coefficients::zeros());
        }
        // df₁/r(f₁) + ∫(∂r/∂θ)/r² df.
        let mut shift = start.gradient * law.slowness(off_the_walls(start.fraction));
        for &(row, level) in &series.points {
            while let Some(&Stretch { from, to, .. }) = self.panels.next_if(|panel| panel.row == row) {
                for (f, weight) in gauss_nodes(from, to) {
                    let (gradient, slowness) = F::gradient(law, f);
                    shift += gradient * (weight * slowness * slowness);
                }
            }
            let moved = start.gradient * level + end.gradient * (1.0 - level);
            self.out[row] = moved * law.slowness(off_the_walls(end.fraction + level * span)) - shift;
        }
    }

    fn trace<F: Family>(&mut self, law: &F::Law, start: &State, series: &Series) {
        let Some(path) = self.paths.next() else { return };
        let (span, mut settled) = (path.end() - start.fraction, None);
        // The same shift, up to the start of a panel. `terms` is its integrand at the nodes of that panel.
        let mut shift = start.gradient * law.slowness(off_the_walls(start.fraction));
        let (mut passed, mut terms, whole) = (0, [[0.0; COEFFICIENTS]; POINTS], chebyshev::weights(1.0));
        for &(row, _) in &series.points {
            let Some(spot) = self.spots.next().and_then(Option::as_ref).filter(|_| span.abs() >= LINEAR)
            else {
                self.out[row] = *settled.get_or_insert_with(|| state::<F>(law, path.end()).gradient);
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
            self.out[row] = (shift + combine(&terms, &chebyshev::weights(spot.x))) * spot.rate;
        }
    }
}
