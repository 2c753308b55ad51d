//! A mixture of Student distributions that follows a cloud of points. Each part lies on one mode or along one
//! stretch of a ridge, in the chart where that is most nearly straight.

use alloc::vec::Vec;
use core::f64::consts::PI;

use nalgebra::{SMatrix, SVector};
use rand_distr::{ChiSquared, Distribution, StandardNormal};

use super::{Charted, MOST_CHARTS, MOST_DIMENSIONS as N, Particle, Peak, Place, Target};
use crate::numerics::{Random, larger, sqrt, uniform};

type Vector = SVector<f64, N>;
type Matrix = SMatrix<f64, N, N>;

pub const MOST_PARTS: usize = 24;
/// The degrees of freedom plus the dimensions. The density is then an eighth power, and needs no exponential.
const POWER: f64 = 16.0;
/// A part is dropped when it has fewer points than this for each dimension.
const LEAST_POINTS: f64 = 3.0;

#[derive(Clone)]
struct Part {
    chart: usize,
    share: f64,
    mean: Vector,
    /// L, where L Lᵀ is the scale matrix, and the columns of its inverse.
    root: Matrix,
    whitening: [Place; N],
    /// 1/det L.
    height: f64,
}

impl Part {
    fn new(chart: usize, mean: Vector, mut scale: Matrix, dimensions: usize) -> Option<Self> {
        for axis in 0..N {
            scale[(axis, axis)] = if axis < dimensions { scale[(axis, axis)] * (1.0 + 1e-10) } else { 1.0 };
        }
        let root = scale.cholesky()?.unpack();
        let whitening = root.solve_lower_triangular(&Matrix::identity())?.data.0;
        let height = 1.0 / root.diagonal().product();
        height.is_finite().then_some(Self { chart, share: 1.0, mean, root, whitening, height })
    }

    /// The square of Mahalanobis' distance.
    #[inline(always)]
    fn distance(&self, coordinates: &Place) -> f64 {
        let mut along = [0.0; N];
        for (axis, coordinate) in coordinates.iter().enumerate() {
            let offset = coordinate - self.mean.data.0[0][axis];
            // From an even row on, which keeps the pairs of SIMD lanes together.
            (axis & !1..N).for_each(|row| along[row] += self.whitening[axis][row] * offset);
        }
        along.iter().map(|along| along * along).sum()
    }
}

/// The sums from which a part is fitted in one chart.
#[derive(Clone, Default)]
struct Moments {
    /// The first point, from which the rest are measured so that a narrow mode keeps its digits.
    origin: Option<Vector>,
    weight: f64,
    first: Vector,
    second: Matrix,
    /// Of the logarithm of the chart's enlargement.
    stretch: f64,
}

impl Moments {
    fn add(&mut self, coordinates: &Place, stretch: f64, weight: f64) {
        let offset = Vector::from(*coordinates) - *self.origin.get_or_insert((*coordinates).into());
        self.weight += weight;
        self.first += offset * weight;
        for (column, along) in self.second.data.0.iter_mut().zip(&(offset * weight)) {
            column.iter_mut().zip(offset.data.0[0]).for_each(|(sum, other)| *sum += along * other);
        }
        self.stretch += stretch * weight;
    }

    /// The part, and how dense it is on the cube at a typical point, as a logarithm.
    fn part(&self, chart: usize, dimensions: usize) -> Option<(Part, f64)> {
        let shift = self.first / self.weight;
        let covariance = self.second / self.weight - shift * shift.transpose();
        let part = Part::new(chart, self.origin? + shift, covariance * 0.9, dimensions)?;
        let score = libm::log(part.height) + self.stretch / self.weight;
        score.is_finite().then_some((Part { share: self.weight, ..part }, score))
    }
}

/// The mixture at one place.
pub struct Reading {
    /// On the cube.
    pub density: f64,
    /// What each part adds to it.
    terms: [f64; MOST_PARTS],
    charted: [Charted; MOST_CHARTS],
}

pub struct Mixture<'a, T> {
    target: &'a T,
    parts: Vec<Part>,
    /// The charts that some part lies in.
    used: [bool; MOST_CHARTS],
    freedom: f64,
    /// The density of the standard distribution at its centre.
    peak: f64,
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

impl<'a, T: Target> Mixture<'a, T> {
    /// One part that covers the cube.
    pub fn new(target: &'a T) -> Self {
        let dimensions = target.dimensions();
        let centre = Vector::from_fn(|axis, _| if axis < dimensions { 0.5 } else { 0.0 });
        let parts = Part::new(0, centre, Matrix::identity() / 12.0, dimensions).into_iter().collect();
        let freedom = POWER - dimensions as f64;
        let peak = libm::tgamma(0.5 * POWER)
            / libm::tgamma(0.5 * freedom)
            / libm::pow(freedom * PI, 0.5 * dimensions as f64);
        Self { target, parts, used: core::array::from_fn(|chart| chart == 0), freedom, peak }
    }

    /// One part with the shape of χ² at a minimum. A flat direction gets a seventh of the cube.
    pub fn around(target: &'a T, peak: &Peak) -> Option<Self> {
        let scale = (peak.curvature + Matrix::identity() * 50.0).cholesky()?.solve(&Matrix::identity());
        let parts = alloc::vec![Part::new(0, peak.top.place.into(), scale, target.dimensions())?];
        Some(Self { parts, ..Self::new(target) })
    }

    /// Takes in the parts of another, with this `share` beside 1 for its own.
    pub fn join(&mut self, other: Self, share: f64) {
        let added = other.parts.into_iter().map(|part| Part { share: share * part.share, ..part });
        self.replace(self.parts.iter().cloned().chain(added).take(MOST_PARTS).collect());
    }

    pub fn read(&self, place: &Place) -> Reading {
        self.read_charted(self.target.charted(place, &self.used))
    }

    fn read_charted(&self, charted: [Charted; MOST_CHARTS]) -> Reading {
        let mut terms = [0.0; MOST_PARTS];
        for (term, part) in terms.iter_mut().zip(&self.parts) {
            let (coordinates, stretch) = &charted[part.chart];
            let fall = self.freedom / (self.freedom + part.distance(coordinates));
            let fourth = (fall * fall) * (fall * fall);
            // Where a chart is undefined this is NaN, which `larger` turns into 0.
            *term = larger(0.0, self.peak * part.share * part.height * stretch * fourth * fourth);
        }
        Reading { density: terms.iter().sum(), terms, charted }
    }

    /// Follows a cloud by a few rounds of expectation and maximisation, growing towards `wanted` parts.
    pub fn adapt(&mut self, cloud: &[Particle], wanted: usize, random: &mut Random) {
        let (dimensions, charts) = (self.target.dimensions(), self.target.charts());
        let all = core::array::from_fn(|chart| chart < charts);
        let cloud: Vec<_> = cloud.iter().map(|particle| self.target.charted(&particle.place, &all)).collect();
        for _ in 0..wanted.min(MOST_PARTS).saturating_sub(self.parts.len()).min(2 * self.parts.len()) {
            self.split(random);
        }
        // Trying every chart is the larger part of the work, so only one round does.
        for may_move in [false, true, false] {
            let mut sums = alloc::vec![alloc::vec![Moments::default(); charts]; self.parts.len()];
            for charted in &cloud {
                let reading = self.read_charted(*charted);
                let stretches = charted.map(|chart| if may_move { libm::log(chart.1) } else { 0.0 });
                for ((part, sums), term) in self.parts.iter().zip(&mut sums).zip(reading.terms) {
                    let open = if may_move { 0..charts } else { part.chart..part.chart + 1 };
                    for chart in open.filter(|_| term > 0.05 * reading.density) {
                        sums[chart].add(&charted[chart].0, stretches[chart], term / reading.density);
                    }
                }
            }
            let refit = |sums: &Vec<Moments>| {
                let full =
                    sums.iter().enumerate().filter(|entry| entry.1.weight > LEAST_POINTS * dimensions as f64);
                full.filter_map(|(chart, sums)| sums.part(chart, dimensions))
                    .max_by(|a, b| a.1.total_cmp(&b.1))
            };
            self.replace(sums.iter().filter_map(refit).map(|best| best.0).collect());
        }
    }

    fn replace(&mut self, mut parts: Vec<Part>) {
        let total: f64 = parts.iter().map(|part| part.share).sum();
        parts.iter_mut().for_each(|part| part.share /= total);
        if !parts.is_empty() {
            self.used = core::array::from_fn(|chart| parts.iter().any(|part| part.chart == chart));
            self.parts = parts;
        }
    }

    fn noise(&self, random: &mut Random) -> Vector {
        let dimensions = self.target.dimensions();
        Vector::from_fn(|axis, _| if axis < dimensions { StandardNormal.sample(random) } else { 0.0 })
    }

    /// Halves the largest part, most likely across its longest side.
    fn split(&mut self, random: &mut Random) {
        let noise = self.noise(random);
        let Some(part) = self.parts.iter_mut().max_by(|a, b| a.share.total_cmp(&b.share)) else { return };
        let shift = part.root * (part.root.transpose() * (part.root * noise)).normalize() * 0.7;
        part.share *= 0.5;
        let other = Part { mean: part.mean - shift, ..part.clone() };
        part.mean += shift;
        self.parts.push(other);
    }

    /// An independent draw.
    pub fn draw(&self, random: &mut Random) -> Place {
        let part = &self.parts[pick(self.parts.iter().map(|part| part.share), random)];
        let spread = sqrt(self.freedom / chi_squared(self.freedom, random));
        self.target.uncharted(part.chart, &(part.mean + part.root * self.noise(random) * spread).into())
    }

    /// A move from the place of `reading` within a part that it belongs to. It leaves the mixture as it is: this
    /// is the preconditioned Crank-Nicolson move of a Student distribution. A `stride` of 1 forgets the place.
    pub fn stir(&self, reading: &Reading, stride: f64, random: &mut Random) -> Place {
        let part = &self.parts[pick(reading.terms.into_iter(), random)];
        let from = &reading.charted[part.chart].0;
        let spread = sqrt((self.freedom + part.distance(from)) / chi_squared(POWER, random));
        let kept = (Vector::from(*from) - part.mean) * sqrt(1.0 - stride * stride);
        let to = part.mean + kept + part.root * self.noise(random) * (stride * spread);
        self.target.uncharted(part.chart, &to.into())
    }
}
