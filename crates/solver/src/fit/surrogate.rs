//! A cheap approximation of χ², for the parts of a posterior in which an error costs only efficiency.
//!
//! Transitions are followed on [a fixed grid](super::coarse_path), and the steady states of the exact model are found from
//! those of the simplified one, without a scan. No result rests on it: the weights of the samples use the true χ².

use alloc::vec::Vec;

use super::candidate::Candidate;
use super::coarse_path::CoarsePath;
use super::data::Data;
use super::family::Family;
use super::groups::Group;
use super::predict::{KnownState, KnownStates};
use super::{Measurement, Observable};
use crate::Theory;
use crate::law::{Network, Quadratic, RateLaw};
use crate::numerics::smaller;

/// The numbers of nodes that are tried in turn.
const GRIDS: [usize; 6] = [12, 16, 24, 32, 48, 64];
/// A grid is fine enough if its errors at a fit, in units of σ, have a sum of squares below this. They are nearly the same
/// all over the posterior, so most of them cancel once those at the best fit are subtracted.
const TOLERANCE: f64 = 2.0;
/// The secant method is given up after so many steps. It has converged once a step is this share of the narrower terrace,
/// which leaves an error of about the square of that.
const MOST_SECANT_STEPS: usize = 8;
const LAST_SECANT_STEP: f64 = 1e-3;

/// A row on the scale on which its residual is linear: f, or ln t.
#[derive(Clone, Copy)]
struct Row {
    value: f64,
    /// The reciprocal of its σ.
    weight: f64,
}

fn on_linear_scale(measurement: &Measurement, value: f64) -> f64 {
    if matches!(measurement.observable, Observable::Time { .. }) { libm::log(value) } else { value }
}

/// The steady state at each growth rate of a group. Those of one candidate are the first guesses for the next.
struct States {
    fractions: Vec<f64>,
    /// Whether every start is taken to lead there.
    is_only: Vec<bool>,
}

impl States {
    /// Finds those of the laws `law_at` each of the `rates`. `refined` turns the only steady state of the `guide` at one
    /// rate into that of the law, if it can.
    #[inline(always)]
    fn update<L: RateLaw>(
        &mut self,
        rates: &[f64],
        guide: &Quadratic,
        law_at: impl Fn(f64) -> L,
        refined: impl Fn(&L, &Quadratic, f64) -> Option<f64>,
    ) {
        for (fraction, &growth) in self.fractions.iter_mut().zip(rates) {
            *fraction = guide.at(growth).root_near(*fraction);
        }
        for ((fraction, is_only), &growth) in self.fractions.iter_mut().zip(&mut self.is_only).zip(rates) {
            let (law, guide) = (law_at(growth), guide.at(growth));
            let is_found = !fraction.is_nan() && guide.surely_has_one_root();
            let guess = if is_found { Some(*fraction) } else { guide.only_attractor() };
            let only = guess.and_then(|guess| refined(&law, &guide, guess));
            (*fraction, *is_only) = (only.unwrap_or_else(|| law.settled()), only.is_some());
        }
    }
}

/// Approximate values for the rows of one set of data.
struct Predictor {
    path: CoarsePath,
    /// Of each group.
    states: Vec<States>,
}

impl Predictor {
    fn new(nodes: usize, data: &Data) -> Self {
        let unknown = |group: &Group| States {
            fractions: alloc::vec![0.5; group.rates.len()],
            is_only: alloc::vec![false; group.rates.len()],
        };
        Self { path: CoarsePath::new(nodes), states: data.groups.iter().map(unknown).collect() }
    }

    /// The sum of `term(row, value)` over the rows, if it stays below `ceiling`. Values are on their linear scale.
    fn sum(
        &mut self,
        candidate: &Candidate,
        data: &Data,
        ceiling: f64,
        term: &mut impl FnMut(usize, f64) -> f64,
    ) -> Option<f64> {
        let (model, path, mut sum) = (&candidate.model, &mut self.path, 0.0);
        for (group, states) in data.groups.iter().zip(&mut self.states) {
            let width = group.key.width.unwrap_or(model.base.width);
            let quadratic = Quadratic::new(model.theory, &model.base, &model.values, width);
            sum += if model.theory == Theory::Exact {
                let network = Network::new(&model.base, &model.values, width);
                let law_at = |growth| network.law(model, growth);
                states.update(&group.rates, &quadratic, law_at, |law, guide, f| {
                    secant_root(law, f, guide.slope(f))
                });
                group_sum(group, law_at, states, path, ceiling - sum, term)?
            } else {
                let law_at = |growth| quadratic.at(growth);
                states.update(&group.rates, &quadratic, law_at, |_, _, f| Some(f));
                group_sum(group, law_at, states, path, ceiling - sum, term)?
            };
        }
        Some(sum)
    }

    /// The approximate value less the true one, for each row.
    fn errors(&mut self, candidate: &Candidate, data: &Data) -> Option<Vec<f64>> {
        let mut errors = data.solve(candidate).ok()?.values;
        self.sum(candidate, data, f64::INFINITY, &mut |row, value| {
            errors[row] = value - on_linear_scale(&data.rows[row], errors[row]);
            0.0
        })?;
        Some(errors)
    }
}

/// [`Predictor::sum`] for one group whose `states` are known. The cheap rows come first.
fn group_sum<L: RateLaw>(
    group: &Group,
    law_at: impl Fn(f64) -> L,
    states: &States,
    path: &mut CoarsePath,
    ceiling: f64,
    term: &mut impl FnMut(usize, f64) -> f64,
) -> Option<f64> {
    let index_of = |growth: f64| group.rates.partition_point(|&rate| rate < growth);
    let mut sum = 0.0;
    for condition in &group.conditions {
        let fraction = states.fractions[index_of(condition.growth)];
        condition.steady.iter().for_each(|&row| sum += term(row, fraction));
    }
    for condition in &group.conditions {
        for (index, series) in condition.times.iter().chain(&condition.traces).enumerate() {
            if sum >= ceiling {
                return None;
            }
            let (law, to) = (law_at(series.to), index_of(series.to));
            let start = states.fractions[index_of(condition.growth)];
            path.follow(
                &law,
                start,
                if states.is_only[to] { states.fractions[to] } else { law.destination(start) },
            );
            if index < condition.times.len() {
                series
                    .points
                    .iter()
                    .for_each(|&(row, level)| sum += term(row, libm::log(path.time_to(level))));
            } else {
                path.fractions(&series.points, |row, fraction| sum += term(row, fraction));
            }
        }
    }
    (sum < ceiling).then_some(sum)
}

/// The stable steady state near `f`, by the secant method from a first guess at the `slope` of the rate there.
fn secant_root(law: &impl RateLaw, mut f: f64, mut slope: f64) -> Option<f64> {
    let mut rate = law.rate(f);
    for index in 0..MOST_SECANT_STEPS {
        let room = smaller(f, 1.0 - f);
        let step = (slope < 0.0).then(|| smaller(0.5 * room, (rate / slope).abs()).copysign(rate))?;
        // The first slope is only a guess, so the first step has to be far smaller to be the last.
        let last_step = if index == 0 { 0.01 * LAST_SECANT_STEP } else { LAST_SECANT_STEP };
        f += step;
        if step.abs() < last_step * room {
            return Some(f);
        }
        let next_rate = law.rate(f);
        (rate, slope) = (next_rate, (next_rate - rate) / step);
    }
    None
}

pub(super) struct Surrogate {
    predictor: Predictor,
    /// The data, moved by the predictor's errors at the best fit. There the surrogate is therefore exact.
    rows: Vec<Row>,
}

impl Surrogate {
    /// The cheapest that is accurate at each of some good `fits`, of which the first is the best. `None` if there is none,
    /// if the true χ² is as cheap, or for a study.
    pub fn accurate_at(fits: &[Candidate], data: &Data) -> Option<Self> {
        let mut conditions = data.groups.iter().flat_map(|group| &group.conditions);
        let has_traces = conditions.any(|condition| !condition.traces.is_empty());
        let best = fits.first()?;
        if data.wafers_for(best).is_some() || (best.model.theory != Theory::Exact && !has_traces) {
            return None;
        }
        // A slope with respect to t at t = 1 is that with respect to ln t.
        let row = |row: &Measurement| Row { value: on_linear_scale(row, row.value), weight: row.weight(1.0) };
        let mut rows: Vec<Row> = data.rows.iter().map(row).collect();
        for nodes in GRIDS {
            let mut predictor = Predictor::new(nodes, data);
            let errors: Vec<_> = fits.iter().map(|fit| predictor.errors(fit, data)).collect::<Option<_>>()?;
            let is_small = |errors: &Vec<f64>| {
                let pulls = errors.iter().zip(&rows).map(|(error, row)| error * row.weight);
                pulls.map(|pull| pull * pull).sum::<f64>() < TOLERANCE
            };
            if errors.iter().all(is_small) {
                rows.iter_mut().zip(&errors[0]).for_each(|(row, error)| row.value += error);
                return Some(Self { predictor, rows });
            }
        }
        None
    }

    /// The approximate χ² of the `data` that it was made for, if it is defined and below `ceiling`.
    pub fn chi2_below(&mut self, candidate: &Candidate, data: &Data, ceiling: f64) -> Option<f64> {
        let rows = self.rows.as_slice();
        self.predictor.sum(candidate, data, ceiling, &mut |row, value| {
            let residual = (value - rows[row].value) * rows[row].weight;
            residual * residual
        })
    }

    /// The steady states of the last candidate, as many as fit, for the constraints.
    pub fn known_states(&self, data: &Data) -> KnownStates {
        let mut known = KnownStates::new();
        for (group, states) in data.groups.iter().zip(&self.predictor.states) {
            for (&growth, &fraction) in group.rates.iter().zip(&states.fractions) {
                _ = known.try_push(KnownState { group: group.key, growth, fraction });
            }
        }
        known
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::GAN;
    use crate::{Model, Parameter, Surface};

    /// The GaN data and a trace with this σ, at two widths.
    fn data(sigma: f64) -> Data {
        let point = |index: u32| Measurement {
            observable: Observable::Trace { from: 0.0127, to: -0.001, time: 100.0 * f64::from(index) },
            value: 0.5,
            sigma,
            width: None,
        };
        let rows: Vec<_> = GAN.into_iter().chain((0..30).map(point)).collect();
        let narrower = rows.iter().map(|&row| Measurement { width: Some(4e-8), ..row });
        Data::new(&rows.iter().copied().chain(narrower).collect::<Vec<_>>()).unwrap()
    }

    fn fit(theory: Theory) -> Candidate {
        Model::new(theory, Surface::GAN).unwrap().into()
    }

    #[test]
    fn it_is_close_to_chi2_around_the_fit_that_it_was_made_for() {
        for theory in [Theory::Exact, Theory::Simplified, Theory::Mixed] {
            let mut data = data(0.005);
            let fit = fit(theory);
            let predicted = data.solve(&fit).unwrap().values;
            data.rows.iter_mut().zip(predicted).for_each(|(row, value)| row.value = value);
            let mut surrogate = Surrogate::accurate_at(core::slice::from_ref(&fit), &data).unwrap();
            for factor in [0.98, 1.001, 1.03, 3.0] {
                let mut other = fit.clone();
                other.model.values[Parameter::LengthBBelow] *= factor;
                let (found, truth) =
                    (surrogate.chi2_below(&other, &data, 1e9).unwrap(), data.chi2_at(&other).unwrap());
                let error = (libm::sqrt(found) - libm::sqrt(truth)).abs();
                assert!(error < 0.01 + 0.02 * libm::sqrt(truth), "{theory:?} {factor}: {found} {truth}");
                assert_eq!(surrogate.chi2_below(&other, &data, 0.9 * found), None);
            }
        }
    }

    #[test]
    fn there_is_none_where_it_would_be_too_coarse_or_save_nothing() {
        for data in [data(1e-9), Data::new(&GAN).unwrap()] {
            assert!(Surrogate::accurate_at(&[fit(Theory::Simplified)], &data).is_none());
        }
    }
}
