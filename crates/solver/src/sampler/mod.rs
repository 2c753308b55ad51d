//! A sampler for a likelihood on a cube of up to nine dimensions. It is written here because no tempered or
//! nested sampler was found that is `no_std`.
//!
//! A run has two halves. [`tempering`] brings particles from the prior to the posterior, and on the way teaches
//! a [`mixture`] its shape. It can lose a narrow mode, so the minima of a search are explored too. [`importance`] then draws from that mixture and weighs each draw, so that the evidence
//! and the samples carry no bias from what was learnt.

mod importance;
mod mixture;
mod tempering;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;

use rand_xoshiro::rand_core::SeedableRng;

use crate::numerics::{Random, uniform};

pub const MOST_DIMENSIONS: usize = 9;
pub const MOST_CHARTS: usize = 8;

/// A point of the unit cube or of a chart, padded with zeros.
pub type Place = [f64; MOST_DIMENSIONS];

/// A point in the coordinates of one chart, and the factor by which that chart enlarges a volume there.
pub type Charted = (Place, f64);

/// What is sampled. The prior is uniform on the cube.
pub trait Target {
    fn dimensions(&self) -> usize;

    /// −2 ln of the likelihood. `None` unless it is below `ceiling` and the place is admitted.
    fn chi2(&self, place: &Place, ceiling: f64) -> Option<f64>;

    /// The distinct minima of χ² that a search finds, best first.
    fn peaks(&self, _random: &mut Random) -> Vec<Peak> {
        Vec::new()
    }

    /// How many systems of coordinates there are, in any of which a ridge may be straight. The first is the cube.
    fn charts(&self) -> usize {
        1
    }

    /// A place in each chart that is `wanted`.
    fn charted(&self, place: &Place, _wanted: &[bool; MOST_CHARTS]) -> [Charted; MOST_CHARTS] {
        [(*place, 1.0); MOST_CHARTS]
    }

    /// The place with these coordinates in a chart. It need not be finite, or in the cube.
    fn uncharted(&self, _chart: usize, coordinates: &Place) -> Place {
        *coordinates
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Particle {
    pub place: Place,
    pub chi2: f64,
}

/// A minimum of χ², with half its second derivatives on the cube.
pub struct Peak {
    pub top: Particle,
    pub curvature: nalgebra::SMatrix<f64, MOST_DIMENSIONS, MOST_DIMENSIONS>,
}

/// What one run gives.
pub struct Outcome {
    pub log_evidence: f64,
    /// How many independent draws the posterior is worth.
    pub effective: f64,
    /// Draws from the part of the prior that is admitted, or from all of it if that part is tiny.
    pub prior: Vec<Particle>,
    /// Of equal weight, in random order.
    pub posterior: Vec<Particle>,
}

/// `None` if nothing was found that is admitted.
pub fn run(target: &impl Target, seed: u64, samples: usize) -> Option<Outcome> {
    let random = &mut Random::seed_from_u64(seed);
    let mut prior = tempering::from_prior(target, random);
    let (mut mixture, mut particles) = if prior.len() >= tempering::LEAST_PARTICLES {
        tempering::temper(target, prior.clone(), random)
    } else {
        // What is admitted is too small to hit by chance, but a search may still find it.
        prior = (0..samples)
            .map(|_| Particle { place: anywhere(target.dimensions(), random), chi2: 0.0 })
            .collect();
        (mixture::Mixture::new(target), Vec::new())
    };
    tempering::add_lost_modes(target, &mut mixture, &mut particles, random);
    let found = importance::sample(target, mixture, &particles, random)?;
    let mut posterior = resample(&found.particles, &found.weights, samples, random);
    for last in (1..posterior.len()).rev() {
        posterior.swap(last, (uniform(random) * (last + 1) as f64) as usize);
    }
    let effective = 1.0 / (1.0 / effective(found.weights.iter().copied()) + 1.0 / samples as f64);
    Some(Outcome { log_evidence: found.log_evidence, effective, prior, posterior })
}

fn anywhere(dimensions: usize, random: &mut Random) -> Place {
    core::array::from_fn(|axis| if axis < dimensions { uniform(random) } else { 0.0 })
}

fn is_in_cube(place: &Place) -> bool {
    place.iter().all(|side| (0.0..=1.0).contains(side))
}

/// Kish's effective size of a weighted sample.
fn effective(weights: impl Iterator<Item = f64>) -> f64 {
    let (sum, squares) =
        weights.fold((0.0, 0.0), |(sum, squares), weight| (sum + weight, squares + weight * weight));
    if squares > 0.0 { sum * sum / squares } else { 0.0 }
}

/// Systematic resampling: `count` particles of equal weight.
fn resample(particles: &[Particle], weights: &[f64], count: usize, random: &mut Random) -> Vec<Particle> {
    let spacing = weights.iter().sum::<f64>() / count as f64;
    let (mut chosen, mut due) = (Vec::with_capacity(count), uniform(random) * spacing);
    for (particle, weight) in particles.iter().zip(weights) {
        due -= weight;
        while due < 0.0 && chosen.len() < count {
            chosen.push(*particle);
            due += spacing;
        }
    }
    chosen
}
