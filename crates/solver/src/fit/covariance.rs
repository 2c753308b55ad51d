//! Standard errors, correlations, confidence bands, and what the data cannot fix.

use alloc::vec::Vec;

use super::space::{Scale, Space};
use super::{Data, Limit, Matrix, Minimum, Problem, Vector};
use crate::Parameter;
use crate::error::{Error, Result};
use crate::numerics::{sort, sqrt};

/// A singular value below this share of the largest is zero to the accuracy of the derivatives.
const RANK_TOLERANCE: f64 = 1e-8;
/// A parameter takes part in a degeneracy if this much of it lies in the null space.
const INVOLVED: f64 = 1e-3;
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
    /// Its standard error; infinite if the data do not feel it.
    pub sigma: f64,
}

/// The singular values of the Jacobian, falling, with their directions.
struct Spectrum(Vec<(f64, Vector)>);

impl Spectrum {
    /// The triangular factor of the Jacobian, by Givens rotations row by row. Forming JᵀJ would square the
    /// condition number and hide the smallest singular values.
    fn factor(space: &Space, data: &Data) -> Result<Matrix> {
        let mut factor = Matrix::zeros();
        for (row, (value, slopes)) in data.rows.iter().zip(space.slopes(data)?) {
            let mut row = slopes * row.weight(value);
            for pivot in 0..space.axes.len() {
                let length = libm::hypot(factor[(pivot, pivot)], row[pivot]);
                if length > 0.0 {
                    let (cos, sin) = (factor[(pivot, pivot)] / length, row[pivot] / length);
                    for axis in pivot..9 {
                        let above = factor[(pivot, axis)];
                        (factor[(pivot, axis)], row[axis]) =
                            (cos * above + sin * row[axis], cos * row[axis] - sin * above);
                    }
                }
            }
        }
        if factor.sum().is_finite() { Ok(factor) } else { Err(Error::NoFit) }
    }

    /// Of the columns for which `kept` is true.
    fn new(mut factor: Matrix, kept: &[bool]) -> Result<Self> {
        let largest = factor.amax().max(f64::MIN_POSITIVE);
        // The other columns are set apart on rows of their own, where their directions are easy to drop.
        let mut padded = nalgebra::SMatrix::<f64, 18, 9>::zeros();
        for axis in 0..9 {
            if kept.get(axis) != Some(&true) {
                factor.column_mut(axis).fill(0.0);
                padded[(9 + axis, axis)] = 100.0;
            }
        }
        padded.view_mut((0, 0), (9, 9)).copy_from(&(factor / largest));
        let svd =
            nalgebra::SVD::try_new_unordered(padded, false, true, f64::EPSILON, 1000).ok_or(Error::NoFit)?;
        let directions = svd.v_t.ok_or(Error::NoFit)?;
        let pair = |index: usize| {
            (svd.singular_values[index] * largest, Vector::from_fn(|axis, _| directions[(index, axis)]))
        };
        let mut pairs: Vec<_> = (0..9).filter(|&index| svd.singular_values[index] < 50.0).map(pair).collect();
        sort(&mut pairs, |pair| -pair.0);
        let floor = pairs.first().map_or(0.0, |pair| pair.0 * RANK_TOLERANCE);
        pairs.iter_mut().filter(|pair| pair.0 <= floor).for_each(|pair| pair.0 = 0.0);
        Ok(Self(pairs))
    }

    fn felt(&self) -> impl Iterator<Item = &(f64, Vector)> {
        self.0.iter().filter(|pair| pair.0 > 0.0)
    }

    fn is_degenerate(&self, axis: usize) -> bool {
        let null = self.0.iter().filter(|pair| pair.0 == 0.0);
        null.map(|pair| pair.1[axis] * pair.1[axis]).sum::<f64>() > INVOLVED * INVOLVED
    }

    fn covariance(&self, one: usize, other: usize) -> f64 {
        self.felt().map(|(value, direction)| direction[one] * direction[other] / (value * value)).sum()
    }
}

/// The linearised uncertainty at a minimum, for the σ as given. Made by [`Problem::covariance`].
pub struct Covariance {
    space: Space,
    /// At the minimum, with the parameters on a bound or a limit held there.
    local: Spectrum,
    /// At a nearby point where no length is at a limit. What is degenerate there is so by the design of
    /// the experiment, whatever the values.
    generic: Spectrum,
    held: Vec<bool>,
}

impl Problem {
    /// Linearises the problem at a minimum.
    pub fn covariance(&self, minimum: &Minimum) -> Result<Covariance> {
        let space = Space::around(&minimum.model, &self.bounds, false);
        let factor = Spectrum::factor(&space, &self.data)?;
        let limits: Vec<_> = space.axes.iter().map(|axis| self.limit(minimum, axis.0)).collect();
        let long = (0..limits.len()).filter(|&axis| matches!(limits[axis], Some(Limit::Above(_))));
        // Holding the longest leaves the ratios of the others to it free, and those may matter.
        let longest = long.max_by(|&a, &b| space.origin[a].total_cmp(&space.origin[b]));
        let boxed = Space::around(&minimum.model, &self.bounds, true);
        let on_bound = |axis: usize| {
            (boxed.origin[axis] - boxed.low[axis]).min(boxed.high[axis] - boxed.origin[axis]) < 1e-9
        };
        let unfelt = |axis: usize| limits[axis].is_some() && factor.column(axis).norm() < 0.05;
        let kept: Vec<bool> = (0..limits.len())
            .map(|axis| !(on_bound(axis) || unfelt(axis) || longest == Some(axis)))
            .collect();
        let held = (0..limits.len()).map(|axis| !kept[axis] || limits[axis].is_some()).collect();

        let mut nearby = minimum.model;
        for (index, &(parameter, _)) in space.axes.iter().enumerate().filter(|(_, axis)| axis.0.is_length()) {
            let (width, jitter) = (nearby.base.width, 1.0 + 0.17 * index as f64);
            nearby.values[parameter] = nearby.values[parameter].clamp(0.1 * width, 3.0 * width) * jitter;
        }
        let generic =
            Spectrum::factor(&Space::around(&nearby, &self.bounds, false), &self.data).unwrap_or(factor);
        let generic = Spectrum::new(generic, &[true; 9][..kept.len()])?;
        Ok(Covariance { local: Spectrum::new(factor, &kept)?, generic, held, space })
    }
}

impl Covariance {
    /// The number of independent combinations of the free parameters that these measurements depend on.
    pub fn rank(&self) -> usize {
        self.generic.felt().count()
    }

    /// Whether the parameter can be changed, along with others, without changing any prediction.
    pub fn is_degenerate(&self, parameter: Parameter) -> bool {
        self.axis(parameter).is_some_and(|axis| self.generic.is_degenerate(axis))
    }

    fn axis(&self, parameter: Parameter) -> Option<usize> {
        self.space.axes.iter().position(|axis| axis.0 == parameter)
    }

    /// The axis of a parameter and its standard error along that axis, if it has one.
    fn spread(&self, parameter: Parameter) -> Option<(usize, f64)> {
        let axis = self.axis(parameter)?;
        let sigma = sqrt(self.local.covariance(axis, axis));
        let void = self.held[axis] || self.generic.is_degenerate(axis) || self.local.is_degenerate(axis);
        (!void && sigma < USELESS).then_some((axis, sigma))
    }

    /// `None` for a parameter that is fixed, on a bound, at a limit or degenerate.
    pub fn standard_error(&self, parameter: Parameter) -> Option<f64> {
        let (axis, sigma) = self.spread(parameter)?;
        Some(match self.space.axes[axis].1 {
            Scale::Log => sigma * libm::exp(self.space.origin[axis]),
            scale => scale.value(sigma),
        })
    }

    /// `None` unless both have a standard error.
    pub fn correlation(&self, one: Parameter, other: Parameter) -> Option<f64> {
        let (one, other) = (self.spread(one)?, self.spread(other)?);
        Some((self.local.covariance(one.0, other.0) / (one.1 * other.1)).clamp(-1.0, 1.0))
    }

    /// The independent combinations of the parameters that are not held, best determined first.
    pub fn combinations(&self) -> Vec<Combination> {
        let combination = |&(value, direction): &(f64, Vector)| {
            let sign = libm::copysign(1.0, direction[direction.iamax()]);
            let mut weights: Vec<_> = self
                .space
                .axes
                .iter()
                .zip(&direction)
                .map(|(axis, weight)| (axis.0, sign * weight))
                .collect();
            sort(&mut weights, |weight| -weight.1.abs());
            Combination { weights, sigma: 1.0 / value }
        };
        self.local.0.iter().map(combination).collect()
    }

    /// The prediction for each row of `data`, whose measured values play no part, with its first-order
    /// standard error. A prediction can be sharp where the parameters are not.
    pub fn band(&self, data: &Data) -> Result<Vec<(f64, f64)>> {
        let point = |(value, slopes): (f64, Vector)| {
            let part =
                |(singular, direction): &(f64, Vector)| slopes.dot(direction) / singular.max(1.0 / WIDEST);
            (value, sqrt(self.local.0.iter().map(part).map(|part| part * part).sum()))
        };
        Ok(self.space.slopes(data)?.into_iter().map(point).collect())
    }
}
