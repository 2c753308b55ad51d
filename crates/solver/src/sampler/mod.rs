//! A sampler for a likelihood on a cube of any dimension. It is written here because no tempered or
//! nested sampler was found that is `no_std`.
//!
//! A run has two halves. [`tempering`] brings particles from the prior to the posterior, and on the way teaches
//! a [`mixture`] its shape. It can lose a narrow mode, so the minima of a search are explored too. [`importance`] then draws from that mixture and weighs each draw, so that the evidence
//! and the samples carry no bias from what was learnt.
//!
//! Where χ² is costly, a [surrogate](Target::surrogate) takes its place in all but those last weights.

mod importance;
mod mixture;
mod student;
mod tempering;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;

use nalgebra::{DMatrix, DefaultAllocator, Dim, U1};
use rand_xoshiro::rand_core::SeedableRng;

use crate::numerics::size::{Allocates, SMALL, Vector};
use crate::numerics::{Random, uniform};

pub const MOST_CHARTS: usize = 14;
/// A minimum matters if its χ² is within this of the least.
pub const RELEVANT: f64 = 16.0;
/// The usual [`Target::tail_power`].
pub const TAIL_POWER: f64 = 0.5;
/// The draws from the prior that a run returns.
const PRIOR_SAMPLES: usize = 400;

/// A point in the coordinates of one chart.
#[derive(Clone)]
pub struct Charted<D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    pub coordinates: Vector<D>,
    /// The factor by which the chart enlarges a volume there.
    pub stretch: f64,
}

/// One point in every chart.
pub type Charts<D> = [Charted<D>; MOST_CHARTS];

/// What is sampled. The prior is uniform on the unit cube. A place in it may be padded with zeros.
pub trait Target {
    fn dimensions(&self) -> usize;

    /// −2 ln of the likelihood. `None` unless it is below `ceiling` and the place is allowed.
    fn chi2(&self, place: &[f64], ceiling: f64) -> Option<f64>;

    /// The distinct minima of χ² that a search finds, best first.
    fn peaks(&self, _random: &mut Random) -> Vec<Peak> {
        Vec::new()
    }

    /// A power of the likelihood whose posterior covers the tails of the true one, without spreading over the whole prior.
    fn tail_power(&self) -> f64 {
        TAIL_POWER
    }

    /// A target with the same charts whose χ² is cheaper, and nearly the same around these `peaks`. It only guides the
    /// sampler, so its errors cost efficiency and cause no bias.
    fn surrogate(&self, _peaks: &[Peak]) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// How many systems of coordinates there are, in any of which a ridge may be straight. The first is the cube.
    fn charts(&self) -> usize {
        1
    }

    /// Given the same place of the cube in every entry, turns it into each chart that is `wanted`.
    fn chart<D: Dim>(&self, _charted: &mut Charts<D>, _wanted: &[bool; MOST_CHARTS])
    where
        DefaultAllocator: Allocates<D>,
    {
    }

    /// Turns coordinates in a chart into their place. That need not be finite, or in the cube.
    fn unchart(&self, _chart: usize, _coordinates: &mut [f64]) {}
}

/// A place in each chart that is `wanted`.
#[inline(always)]
pub fn charted<D: Dim>(target: &impl Target, place: &Vector<D>, wanted: &[bool; MOST_CHARTS]) -> Charts<D>
where
    DefaultAllocator: Allocates<D>,
{
    let mut charted = core::array::from_fn(|_| Charted { coordinates: place.clone(), stretch: 1.0 });
    target.chart(&mut charted, wanted);
    charted
}

#[derive(Clone, Debug)]
pub struct Particle<D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    pub place: Vector<D>,
    pub chi2: f64,
}

/// A minimum of χ².
pub struct Peak {
    pub place: Vec<f64>,
    pub chi2: f64,
    /// Half the second derivatives of χ² on the cube.
    pub curvature: DMatrix<f64>,
}

/// What one run gives.
pub struct Outcome<D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    pub log_evidence: f64,
    /// How many independent draws the posterior is worth.
    pub effective: f64,
    /// Draws from the part of the prior that is allowed, or from all of it if that part is tiny.
    pub prior: Vec<Particle<D>>,
    /// Of equal weight, in random order.
    pub posterior: Vec<Particle<D>>,
}

/// `size` is that of the vectors, and at least the target's dimensions. `None` if nothing was found that is allowed.
pub fn run<D: Dim>(target: &impl Target, size: D, seed: u64, samples: usize) -> Option<Outcome<D>>
where
    DefaultAllocator: Allocates<D>,
{
    let random = &mut Random::seed_from_u64(seed);
    let peaks = target.peaks(random);
    let surrogate = target.surrogate(&peaks);
    let guide = surrogate.as_ref().unwrap_or(target);
    let mut mixture = mixture::Mixture::new(guide, size);
    let starts = tempering::from_prior(guide, size, tempering::FROM_PRIOR * target.dimensions(), random);
    let (prior, mut particles) = if starts.len() >= tempering::LEAST_PARTICLES {
        let prior = match surrogate {
            Some(_) => tempering::from_prior(target, size, PRIOR_SAMPLES, random),
            None => starts.iter().take(PRIOR_SAMPLES).cloned().collect(),
        };
        (prior, tempering::temper(&mut mixture, starts, random))
    } else {
        // What is allowed is too small to hit by chance, but a search may still find it.
        let anywhere =
            |_| Particle { place: padded(size, target.dimensions(), |_| uniform(random)), chi2: 0.0 };
        ((0..PRIOR_SAMPLES).map(anywhere).collect(), Vec::new())
    };
    tempering::add_lost_modes(&mut mixture, &mut particles, &peaks, random);
    let found = importance::sample(mixture, &particles, surrogate.is_some().then_some(target), random)?;
    let mut posterior = resample(&found.particles, &found.weights, samples, random);
    for last in (1..posterior.len()).rev() {
        posterior.swap(last, (uniform(random) * (last + 1) as f64) as usize);
    }
    let effective = 1.0 / (1.0 / effective(found.weights.iter().copied()) + 1.0 / samples as f64);
    Some(Outcome { log_evidence: found.log_evidence, effective, prior, posterior })
}

/// The factor on those limits that grow with the dimensions: 1 up to nine, and in proportion beyond.
fn dimension_factor(target: &impl Target) -> f64 {
    (target.dimensions() as f64 / SMALL as f64).max(1.0)
}

/// The vector with `entry(axis)` in its first `dimensions` entries, and 0 in the rest.
#[inline(always)]
fn padded<D: Dim>(size: D, dimensions: usize, mut entry: impl FnMut(usize) -> f64) -> Vector<D>
where
    DefaultAllocator: Allocates<D>,
{
    Vector::from_fn_generic(size, U1, |axis, _| if axis < dimensions { entry(axis) } else { 0.0 })
}

#[inline(always)]
fn is_in_cube(place: &[f64]) -> bool {
    place.iter().all(|side| (0.0..=1.0).contains(side))
}

/// Kish's effective size of a weighted sample.
fn effective(weights: impl Iterator<Item = f64>) -> f64 {
    let (sum, squares) =
        weights.fold((0.0, 0.0), |(sum, squares), weight| (sum + weight, squares + weight * weight));
    if squares > 0.0 { sum * sum / squares } else { 0.0 }
}

/// Systematic resampling: `count` particles of equal weight.
fn resample<P: Clone>(particles: &[P], weights: &[f64], count: usize, random: &mut Random) -> Vec<P> {
    let spacing = weights.iter().sum::<f64>() / count as f64;
    let (mut chosen, mut due) = (Vec::with_capacity(count), uniform(random) * spacing);
    for (particle, weight) in particles.iter().zip(weights) {
        due -= weight;
        while due < 0.0 && chosen.len() < count {
            chosen.push(particle.clone());
            due += spacing;
        }
    }
    chosen
}
