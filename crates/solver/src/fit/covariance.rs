//! Standard errors, correlations, confidence bands, and what the data cannot fix.

use alloc::vec::Vec;

use super::candidate::{Candidate, Variable};
use super::decomposition::{Decomposition, Singular, triangular_factor};
use super::jacobian::Prediction;
use super::minimum::Found;
use super::space::{Scale, Space};
use super::{Data, Limit, Minimum, Problem};
use crate::Parameter;
use crate::error::Result;
use crate::numerics::{sort, sqrt};

/// A variable this near a bound, in its coordinate, is on it.
const ON_BOUND: f64 = 1e-9;
/// The data do not depend on a length at a limit if a factor e in it moves the residuals by less than this.
const INSENSITIVE: f64 = 0.05;
/// At the generic point each length is between these multiples of w, and then stretched by its own multiple of the
/// jitter, so that no two are equal.
const GENERIC_LENGTHS: (f64, f64) = (0.1, 3.0);
const JITTER: f64 = 0.17;
/// A standard error of more than this many e-folds or natural units is no estimate of anything.
const USELESS: f64 = 100.0;
/// In a band, no combination is taken to be less certain than this. Positivity stops it sooner than the
/// linearisation knows.
const WIDEST: f64 = 3.0;

/// A direction in parameter space along which errors are independent of the others.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Combination {
    /// A unit vector, largest weight first. It weighs the logarithm of a logarithmic parameter, and any
    /// other in its natural unit: 0.1 for f⁰, Kdyn W₀ and Kdyn W₁; 1 for (w/ℓ)³M₀; w R₀ for D W₀; 0.1 w for D W₁.
    pub weights: Vec<(Parameter, f64)>,
    /// The weight of each term of a [`Study`](super::study::Study), by its number among the variables. An energy is in eV.
    pub terms: Vec<(usize, f64)>,
    /// Its standard error; infinite if the data do not determine it.
    pub sigma: f64,
}

/// The linearised uncertainty at a minimum, for the σ as given. Made by [`Problem::covariance`].
pub struct Covariance {
    space: Space,
    /// At the minimum, with the parameters on a bound or a limit held there.
    local: Decomposition,
    /// At a nearby point where no length is at a limit. What is degenerate there is so by the design of
    /// the experiment, whatever the values.
    generic: Decomposition,
    held: Vec<bool>,
}

impl Problem {
    /// Linearises the problem at a minimum.
    pub fn covariance(&self, minimum: &Minimum) -> Result<Covariance> {
        self.covariance_at(&self.found(minimum))
    }

    pub(super) fn covariance_at(&self, minimum: &Found) -> Result<Covariance> {
        let space = Space::around(&minimum.candidate, &self.bounds, false);
        let factor = triangular_factor(&space, &self.data)?;
        let all: Vec<usize> = (0..space.axes.len()).collect();
        let limits: Vec<_> = space.axes.iter().map(|axis| self.limit_of(minimum, axis.variable)).collect();
        let long = all.iter().copied().filter(|&axis| matches!(limits[axis], Some(Limit::Above(_))));
        // Holding the longest leaves the ratios of the others to it free, and those may matter.
        let longest = long.max_by(|&a, &b| space.axes[a].origin.total_cmp(&space.axes[b].origin));
        let (mut kept, mut held) = (Vec::new(), Vec::new());
        for (index, axis) in Space::around(&minimum.candidate, &self.bounds, true).axes.iter().enumerate() {
            let is_on_bound = (axis.origin - axis.low).min(axis.high - axis.origin) < ON_BOUND;
            let is_insensitive = limits[index].is_some() && factor.column(index).norm() < INSENSITIVE;
            let is_dropped = is_on_bound || is_insensitive || longest == Some(index);
            kept.extend((!is_dropped).then_some(index));
            held.push(is_dropped || limits[index].is_some());
        }
        let nearby = Space::around(&generic_point(&minimum.candidate, &space), &self.bounds, false);
        let generic = triangular_factor(&nearby, &self.data);
        let generic = Decomposition::new(generic.as_ref().unwrap_or(&factor), &all)?;
        Ok(Covariance { local: Decomposition::new(&factor, &kept)?, generic, held, space })
    }
}

/// A point near `candidate` at which no free length is at a limit.
fn generic_point(candidate: &Candidate, space: &Space) -> Candidate {
    let (mut nearby, width) = (candidate.clone(), candidate.model.base.width);
    for (index, axis) in space.axes.iter().enumerate().filter(|(_, axis)| axis.variable.is_length()) {
        let length = candidate[axis.variable].clamp(GENERIC_LENGTHS.0 * width, GENERIC_LENGTHS.1 * width);
        nearby[axis.variable] = length * (1.0 + JITTER * index as f64);
    }
    nearby
}

impl Covariance {
    /// The number of independent combinations of the free parameters that these measurements depend on.
    pub fn rank(&self) -> usize {
        self.generic.determined().count()
    }

    /// Whether the parameter can be changed, along with others, without changing any prediction.
    pub fn is_degenerate(&self, parameter: Parameter) -> bool {
        self.axis(parameter.into()).is_some_and(|axis| self.generic.is_degenerate(axis))
    }

    fn axis(&self, variable: Variable) -> Option<usize> {
        self.space.axes.iter().position(|axis| axis.variable == variable)
    }

    /// The axis of a variable and its standard error along that axis, if it has one.
    fn spread(&self, variable: Variable) -> Option<(usize, f64)> {
        let axis = self.axis(variable)?;
        let sigma = sqrt(self.local.covariance(axis, axis));
        let void = self.held[axis] || self.generic.is_degenerate(axis) || self.local.is_degenerate(axis);
        (!void && sigma < USELESS).then_some((axis, sigma))
    }

    /// `None` for a parameter that is fixed, on a bound, at a limit or degenerate.
    pub fn standard_error(&self, parameter: Parameter) -> Option<f64> {
        self.standard_error_of(parameter.into())
    }

    fn standard_error_of(&self, variable: Variable) -> Option<f64> {
        let (axis, sigma) = self.spread(variable)?;
        Some(match self.space.axes[axis].scale {
            Scale::Log => sigma * libm::exp(self.space.axes[axis].origin),
            scale => scale.value(sigma),
        })
    }

    /// `None` unless both have a standard error.
    pub fn correlation(&self, one: Parameter, other: Parameter) -> Option<f64> {
        self.correlation_of(one.into(), other.into())
    }

    fn correlation_of(&self, one: Variable, other: Variable) -> Option<f64> {
        let (one, other) = (self.spread(one)?, self.spread(other)?);
        Some((self.local.covariance(one.0, other.0) / (one.1 * other.1)).clamp(-1.0, 1.0))
    }

    fn numbered(&self, index: usize) -> Option<Variable> {
        self.space.bounds.low.variables().nth(index)
    }

    /// [`Self::is_degenerate`] for a numbered variable of a [`Study`](super::study::Study).
    pub fn is_degenerate_at(&self, index: usize) -> bool {
        self.numbered(index)
            .and_then(|variable| self.axis(variable))
            .is_some_and(|axis| self.generic.is_degenerate(axis))
    }

    /// The same for [`Self::standard_error`].
    pub fn standard_error_at(&self, index: usize) -> Option<f64> {
        self.standard_error_of(self.numbered(index)?)
    }

    /// The same for [`Self::correlation`].
    pub fn correlation_at(&self, one: usize, other: usize) -> Option<f64> {
        self.correlation_of(self.numbered(one)?, self.numbered(other)?)
    }

    /// The independent combinations of the parameters that are not held, best determined first.
    pub fn combinations(&self) -> Vec<Combination> {
        let first_term = self.space.bounds.low.model.theory.parameters().len();
        let combination = |Singular { value, direction }: &Singular| {
            let sign = libm::copysign(1.0, direction[direction.iamax()]);
            let (mut weights, mut terms) = (Vec::new(), Vec::new());
            for (axis, weight) in self.space.axes.iter().zip(direction) {
                match axis.variable {
                    Variable::Shared(parameter) => weights.push((parameter, sign * weight)),
                    Variable::Term { index, .. } => terms.push((first_term + index, sign * weight)),
                }
            }
            sort(&mut weights, |weight| -weight.1.abs());
            Combination { weights, terms, sigma: 1.0 / value }
        };
        self.local.singular.iter().map(combination).collect()
    }

    /// The prediction for each row of `data`, whose measured values play no part, with its first-order
    /// standard error. A prediction can be sharp where the parameters are not.
    pub fn band(&self, data: &Data) -> Result<Vec<(f64, f64)>> {
        let point = |Prediction { value, slopes }| {
            let part = |each: &Singular| slopes.dot(&each.direction) / each.value.max(1.0 / WIDEST);
            (value, sqrt(self.local.singular.iter().map(part).map(|part| part * part).sum()))
        };
        Ok(self.space.predictions(&data.without_errors()?)?.into_iter().map(point).collect())
    }
}
