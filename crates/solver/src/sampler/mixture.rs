//! A mixture of Student distributions that follows a cloud of points. Each component lies on one mode or along one
//! stretch of a ridge, in the chart where that is most nearly straight.

use alloc::vec::Vec;
use core::f64::consts::PI;

use nalgebra::{DefaultAllocator, Dim};
use rand_distr::{ChiSquared, Distribution, StandardNormal};

use super::student::{Component, Moments};
use super::{Charts, MOST_CHARTS, Particle, Peak, Target, charted, padded};
use crate::numerics::size::{Allocates, Matrix, SMALL, Vector};
use crate::numerics::{Random, larger, sqrt, uniform};

pub const MOST_COMPONENTS: usize = 24;
/// In few dimensions, their number plus the degrees of freedom. The density is then an eighth power, and needs no
/// exponential. In more, there are as many degrees of freedom as dimensions, which keeps the tails about as heavy.
const SMALL_POWER: f64 = 16.0;
/// A component is dropped when it has fewer points than this for each dimension.
const LEAST_POINTS: f64 = 3.0;
/// A point counts towards a component that makes up more than this share of the density there.
const LEAST_RESPONSIBILITY: f64 = 0.05;
/// The variance of a uniform distribution from 0 to 1.
const UNIFORM_VARIANCE: f64 = 1.0 / 12.0;
/// The curvature that is added at a minimum, so that a flat direction gets a seventh of the cube.
const FLAT_CURVATURE: f64 = 50.0;
/// The two halves of a component move apart by this many standard deviations each.
const SPLIT_DISTANCE: f64 = 0.7;

/// The mixture at one place.
pub struct Reading<D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    /// On the cube, in the mixture's own unit.
    pub density: f64,
    /// What each component adds to it.
    terms: [f64; MOST_COMPONENTS],
    charted: Charts<D>,
}

pub struct Mixture<'a, T, D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    pub target: &'a T,
    pub size: D,
    components: Vec<Component<D>>,
    /// The charts that some component lies in.
    used: [bool; MOST_CHARTS],
    /// The degrees of freedom, and those plus the dimensions.
    freedom: f64,
    power: f64,
    /// The share of each component times its density at its centre, in the mixture's unit.
    heights: [f64; MOST_COMPONENTS],
    /// The logarithm of that unit, which keeps densities within the range of a float in any dimension.
    log_unit: f64,
}

/// An index, with a chance in proportion to its weight.
fn pick(weights: impl Iterator<Item = f64> + Clone, random: &mut Random) -> usize {
    let (mut left, mut last) = (uniform(random) * weights.clone().sum::<f64>(), 0);
    for (index, weight) in weights.enumerate().filter(|entry| entry.1 > 0.0) {
        (left, last) = (left - weight, index);
        if left < 0.0 {
            break;
        }
    }
    last
}

fn chi_squared(freedom: f64, random: &mut Random) -> f64 {
    ChiSquared::new(freedom).map_or(freedom, |distribution| distribution.sample(random))
}

impl<'a, T: Target, D: Dim> Mixture<'a, T, D>
where
    DefaultAllocator: Allocates<D>,
{
    /// One component that covers the cube.
    pub fn new(target: &'a T, size: D) -> Self {
        let dimensions = target.dimensions();
        let scale = Matrix::from_diagonal_element_generic(size, size, UNIFORM_VARIANCE);
        let power = if size.value() <= SMALL { SMALL_POWER } else { 2.0 * dimensions as f64 };
        let mut mixture = Self {
            target,
            size,
            components: Vec::new(),
            used: [false; MOST_CHARTS],
            freedom: power - dimensions as f64,
            power,
            heights: [0.0; MOST_COMPONENTS],
            log_unit: 0.0,
        };
        mixture.replace(
            Component::new(0, padded(size, dimensions, |_| 0.5), scale, dimensions).into_iter().collect(),
        );
        mixture
    }

    /// One component with the shape of χ² at a minimum.
    pub fn around(target: &'a T, size: D, peak: &Peak) -> Option<Self> {
        let (dimensions, identity) = (target.dimensions(), Matrix::identity_generic(size, size));
        let curvature = identity.map_with_location(|row, column, unit: f64| {
            peak.curvature.get((row, column)).unwrap_or(&0.0) + unit * FLAT_CURVATURE
        });
        let (mean, scale) =
            (padded(size, dimensions, |axis| peak.place[axis]), curvature.cholesky()?.solve(&identity));
        let mut mixture = Self::new(target, size);
        mixture.replace(alloc::vec![Component::new(0, mean, scale, dimensions)?]);
        Some(mixture)
    }

    /// Takes in the components of another, with this `share` beside 1 for its own.
    pub fn join(&mut self, other: Self, share: f64) {
        let added = other.components.into_iter().map(|each| Component { share: share * each.share, ..each });
        self.replace(self.components.iter().cloned().chain(added).take(MOST_COMPONENTS).collect());
    }

    pub fn read(&self, place: &Vector<D>) -> Reading<D> {
        let charted = charted(self.target, place, &self.used);
        let terms = self.terms(&charted);
        Reading { density: terms.iter().sum(), terms, charted }
    }

    /// The logarithm of the density on the cube.
    pub fn log_density(&self, place: &Vector<D>) -> f64 {
        libm::log(self.read(place).density) + self.log_unit
    }

    fn terms(&self, charted: &Charts<D>) -> [f64; MOST_COMPONENTS] {
        let mut terms = [0.0; MOST_COMPONENTS];
        for ((term, component), height) in terms.iter_mut().zip(&self.components).zip(self.heights) {
            let point = &charted[component.chart];
            let fall = self.freedom / (self.freedom + component.distance(&point.coordinates));
            let root = if self.size.value() <= SMALL {
                (fall * fall) * (fall * fall)
            } else {
                libm::pow(fall, 0.25 * self.power)
            };
            // Where a chart is undefined this is NaN, which `larger` turns into 0.
            *term = larger(0.0, height * point.stretch * root * root);
        }
        terms
    }

    /// Follows a cloud by a few rounds of expectation and maximisation, growing towards `wanted` components.
    pub fn adapt(&mut self, cloud: &[Particle<D>], wanted: usize, random: &mut Random) {
        let all = core::array::from_fn(|chart| chart < self.target.charts());
        let cloud: Vec<_> =
            cloud.iter().map(|particle| charted(self.target, &particle.place, &all)).collect();
        let count = self.components.len();
        for _ in 0..wanted.min(MOST_COMPONENTS).saturating_sub(count).min(2 * count) {
            self.split(random);
        }
        // Trying every chart is the larger part of the work, so only one round does.
        for may_change_chart in [false, true, false] {
            self.refit(&cloud, may_change_chart);
        }
    }

    /// One round of expectation and maximisation.
    fn refit(&mut self, cloud: &[Charts<D>], may_change_chart: bool) {
        let (dimensions, charts) = (self.target.dimensions(), self.target.charts());
        let mut sums = alloc::vec![alloc::vec![Moments::new(self.size); charts]; self.components.len()];
        for charted in cloud {
            let terms = self.terms(charted);
            let density: f64 = terms.iter().sum();
            let mut log_stretches = [0.0; MOST_CHARTS];
            for chart in (1..charts).filter(|_| may_change_chart) {
                log_stretches[chart] = libm::log(charted[chart].stretch);
            }
            for ((component, sums), term) in self.components.iter().zip(&mut sums).zip(terms) {
                if term > LEAST_RESPONSIBILITY * density {
                    let open =
                        if may_change_chart { 0..charts } else { component.chart..component.chart + 1 };
                    for chart in open {
                        sums[chart].add(&charted[chart].coordinates, log_stretches[chart], term / density);
                    }
                }
            }
        }
        let in_best_chart = |sums: &Vec<Moments<D>>| {
            let full =
                sums.iter().enumerate().filter(|entry| entry.1.weight > LEAST_POINTS * dimensions as f64);
            full.filter_map(|(chart, sums)| sums.component(chart, dimensions))
                .max_by(|a, b| a.1.total_cmp(&b.1))
        };
        self.replace(sums.iter().filter_map(in_best_chart).map(|best| best.0).collect());
    }

    fn replace(&mut self, mut components: Vec<Component<D>>) {
        let total: f64 = components.iter().map(|each| each.share).sum();
        components.iter_mut().for_each(|each| each.share /= total);
        if !components.is_empty() {
            self.used = core::array::from_fn(|chart| components.iter().any(|each| each.chart == chart));
            self.components = components;
            self.update_heights();
        }
    }

    fn update_heights(&mut self) {
        let (half_power, half_freedom) = (0.5 * self.power, 0.5 * self.freedom);
        let (half_dimensions, pairs) =
            (half_power - half_freedom, self.heights.iter_mut().zip(&self.components));
        if self.size.value() <= SMALL {
            // No density can overflow, so the unit stays 1. A run amplifies rounding: another order of these products
            // would change the samples that a published seed gives.
            let peak = libm::tgamma(half_power)
                / libm::tgamma(half_freedom)
                / libm::pow(self.freedom * PI, half_dimensions);
            for (height, component) in pairs {
                *height = peak * component.share * (1.0 / component.root.diagonal().product());
            }
            return;
        }
        // The unit is the density at the centre of the narrowest component.
        let highest = self.components.iter().map(|each| each.log_height).fold(f64::NEG_INFINITY, larger);
        for (height, component) in pairs {
            *height = component.share * libm::exp(component.log_height - highest);
        }
        let log_peak = libm::lgamma(half_power)
            - libm::lgamma(half_freedom)
            - half_dimensions * libm::log(self.freedom * PI);
        self.log_unit = log_peak + highest;
    }

    fn noise(&self, random: &mut Random) -> Vector<D> {
        padded(self.size, self.target.dimensions(), |_| StandardNormal.sample(random))
    }

    /// Halves the largest component, most likely across its longest side.
    fn split(&mut self, random: &mut Random) {
        let noise = self.noise(random);
        let Some(largest) = self.components.iter_mut().max_by(|a, b| a.share.total_cmp(&b.share)) else {
            return;
        };
        let root = &largest.root;
        let shift = root * (root.transpose() * (root * noise)).normalize() * SPLIT_DISTANCE;
        largest.share *= 0.5;
        let other = Component { mean: &largest.mean - &shift, ..largest.clone() };
        largest.mean += shift;
        self.components.push(other);
        self.update_heights();
    }

    /// An independent draw.
    pub fn draw(&self, random: &mut Random) -> Vector<D> {
        let component = &self.components[pick(self.components.iter().map(|each| each.share), random)];
        let spread = sqrt(self.freedom / chi_squared(self.freedom, random));
        let mut place = &component.root * self.noise(random) * spread + &component.mean;
        self.target.unchart(component.chart, place.as_mut_slice());
        place
    }

    /// The preconditioned Crank-Nicolson move from the place of `reading`, within a component that it belongs to. It
    /// leaves the mixture as it is. A `stride` of 1 forgets the place.
    pub fn crank_nicolson(&self, reading: &Reading<D>, stride: f64, random: &mut Random) -> Vector<D> {
        let component = &self.components[pick(reading.terms.into_iter(), random)];
        let from = &reading.charted[component.chart].coordinates;
        let spread = sqrt((self.freedom + component.distance(from)) / chi_squared(self.power, random));
        let kept = (from - &component.mean) * sqrt(1.0 - stride * stride);
        let mut place = kept + &component.mean + &component.root * self.noise(random) * (stride * spread);
        self.target.unchart(component.chart, place.as_mut_slice());
        place
    }
}
