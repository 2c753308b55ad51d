//! The derivatives of each prediction, by the implicit function theorem.
//!
//! With r = df/dt and θ a coefficient of its law, a steady state moves by −(∂r/∂θ)/(∂r/∂f). The time from f₁ to f
//! is t = ∫df/r, so dt = df/r(f) − df₁/r(f₁) − ∫(∂r/∂θ)/r² df. That gives the derivative of a time at a fixed level
//! and, with dt = 0, that of a trace at a fixed time. The [Jacobian](super::jacobian) takes them on from the nine
//! coefficients to the coordinates of a fit.

use core::iter::Peekable;
use core::slice::Iter;

use arrayvec::ArrayVec;
use nalgebra::SVector;

use super::candidate::Candidate;
use super::data::Data;
use super::family::Family;
use super::groups::Series;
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

/// At a given f, the derivatives of df/dt with respect to `N` numbers, and dt/df.
pub(super) trait Gradient<const N: usize>: Fn(f64) -> (SVector<f64, N>, f64) {}

impl<const N: usize, G: Fn(f64) -> (SVector<f64, N>, f64)> Gradient<N> for G {}

/// The sum of the `terms` at the nodes of a panel, with these weights.
#[inline(always)]
fn combine<const N: usize>(terms: &[[f64; N]; POINTS], weights: &[f64; POINTS]) -> SVector<f64, N> {
    let mut sum = [0.0; N];
    for (term, &weight) in terms.iter().zip(weights) {
        add_scaled(&mut sum, term, weight);
    }
    sum.into()
}

/// A terrace fraction and its derivatives.
#[derive(Clone, Copy)]
pub(super) struct State<const N: usize> {
    pub fraction: f64,
    pub gradient: SVector<f64, N>,
}

/// Of a steady state.
pub(super) fn steady_slopes<const N: usize>(
    law: &impl RateLaw,
    gradient: &impl Gradient<N>,
    fraction: f64,
) -> State<N> {
    let slope = if fraction > 0.0 && fraction < 1.0 { law.slope(fraction) } else { 0.0 };
    let gradient = if slope != 0.0 { gradient(fraction).0 * (-1.0 / slope) } else { SVector::zeros() };
    State { fraction, gradient }
}

/// Hands `found` the row and the derivatives of each time of a transition. `points` and `panels` are those of its prediction.
pub(super) fn time_slopes<const N: usize>(
    law: &impl RateLaw,
    gradient: &impl Gradient<N>,
    start: &State<N>,
    end: &State<N>,
    points: &[(usize, f64)],
    panels: &mut Peekable<Iter<Stretch>>,
    mut found: impl FnMut(usize, SVector<f64, N>),
) {
    let span = start.fraction - end.fraction;
    if span.abs() < LINEAR {
        return points.iter().for_each(|&(row, _)| found(row, SVector::zeros()));
    }
    // df₁/r(f₁) + ∫(∂r/∂θ)/r² df.
    let mut shift = start.gradient * law.slowness(off_the_walls(start.fraction));
    for &(row, level) in points {
        while let Some(&Stretch { from, to, .. }) = panels.next_if(|panel| panel.row == row) {
            for (f, weight) in gauss_nodes(from, to) {
                let (gradient, slowness) = gradient(f);
                shift += gradient * (weight * slowness * slowness);
            }
        }
        let moved = start.gradient * level + end.gradient * (1.0 - level);
        found(row, moved * law.slowness(off_the_walls(end.fraction + level * span)) - shift);
    }
}

/// Hands `found` the number and the derivatives of each of `points`, which are times with their spots on `path`.
pub(super) fn trace_slopes<'a, const N: usize>(
    law: &impl RateLaw,
    gradient: &impl Gradient<N>,
    start: &State<N>,
    path: &Trajectory,
    points: impl Iterator<Item = (f64, &'a Option<Spot>)>,
    mut found: impl FnMut(usize, SVector<f64, N>),
) {
    let (is_linear, mut settled) = ((path.end() - start.fraction).abs() < LINEAR, None);
    // The same shift, up to the start of a panel. `terms` is its integrand at the nodes of that panel.
    let mut shift = start.gradient * law.slowness(off_the_walls(start.fraction));
    let (mut passed, mut terms, whole) = (0, [[0.0; N]; POINTS], chebyshev::weights(1.0));
    for (point, (time, spot)) in points.enumerate() {
        let Some(spot) = spot.filter(|_| !is_linear) else {
            let end = *settled.get_or_insert_with(|| steady_slopes(law, gradient, path.end()).gradient);
            // Next to its end, a shift of the start decays exponentially.
            let left = if is_linear {
                libm::exp((law.slope(off_the_walls(path.end())) * time).min(0.0))
            } else {
                0.0
            };
            found(point, end + (start.gradient - end) * left);
            continue;
        };
        for panel in &path.panels[passed..=spot.panel] {
            shift += combine(&terms, &whole);
            let (mut places, mut weights) = (NODES, panel.paces);
            for (f, weight) in places.iter_mut().zip(&mut weights) {
                let (place, left) = panel.stretch.place(*f);
                (*f, *weight) = (off_the_walls(place), 0.5 * panel.stretch.width * *weight * *weight / left);
            }
            for ((term, f), weight) in terms.iter_mut().zip(places).zip(weights) {
                *term = (gradient(f).0 * weight).into();
            }
        }
        passed = spot.panel + 1;
        found(point, (shift + combine(&terms, &chebyshev::weights(spot.x))) * spot.rate);
    }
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
    fn next_state<F: Family>(&mut self, law: &F::Law) -> State<COEFFICIENTS> {
        steady_slopes(law, &|f| F::gradient(law, f), self.states.next().copied().unwrap_or(f64::NAN))
    }

    fn run<F: Family>(&mut self, candidate: &Candidate, data: &Data) {
        let model = &candidate.model;
        for group in &data.groups {
            let width = group.key.width.unwrap_or(model.base.width);
            let family = F::new(model, &model.values, width);
            for conditions in group.conditions.chunks(BATCH) {
                let mut starts = ArrayVec::<State<COEFFICIENTS>, BATCH>::new();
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

    fn times<F: Family>(&mut self, law: &F::Law, start: &State<COEFFICIENTS>, series: &Series) {
        let (end, gradient) = (self.next_state::<F>(law), |f| F::gradient(law, f));
        time_slopes(law, &gradient, start, &end, &series.points, &mut self.panels, |row, slopes| {
            self.out[row] = slopes
        });
    }

    fn trace<F: Family>(&mut self, law: &F::Law, start: &State<COEFFICIENTS>, series: &Series) {
        let Some(path) = self.paths.next() else { return };
        let points = series.points.iter().map(|point| point.1).zip(&mut self.spots);
        trace_slopes(law, &|f| F::gradient(law, f), start, path, points, |point, slopes| {
            self.out[series.points[point].0] = slopes;
        });
    }
}
