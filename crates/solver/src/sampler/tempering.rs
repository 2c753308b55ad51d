//! Sequential Monte Carlo through the likelihood raised to a power β that rises from 0 to 1. It is waste-free:
//! every few states of each chain are particles of the next stage.

use alloc::vec::Vec;

use nalgebra::{DefaultAllocator, Dim};

use super::mixture::Mixture;
use super::{Particle, Peak, RELEVANT, Target, dimension_factor, effective, is_in_cube, padded, resample};
use crate::numerics::size::{Allocates, SMALL};
use crate::numerics::{Random, uniform};

/// For each dimension: the chains of a stage, the particles from the prior, and the points that the mixture is fitted to.
const CHAINS: usize = 40;
pub const FROM_PRIOR: usize = 400;
const TRAINING_POINTS: usize = 130;
/// The particles that a chain gives, and its steps from one to the next.
const CHAIN_PARTICLES: usize = 6;
const THINNING: usize = 4;
/// Below this β the particles have only to keep up with the target, and in up to nine dimensions fewer steps do for that.
const EARLY_BETA: f64 = 0.1;
const EARLY_THINNING: usize = 2;
const COMPONENTS: usize = 6;
/// The prior is given up after so many draws, and tempering takes so many particles.
const MOST_DRAWS: usize = 100_000;
pub const LEAST_PARTICLES: usize = 20;
/// It takes about two stages for each dimension and each decade by which the data narrow it. This bound is for up to nine
/// dimensions.
const MOST_STAGES: usize = 300;
/// The rise of β is found on so many particles, by so many bisections of its logarithm down to the given depth.
const RISE_PARTICLES: usize = 500;
const RISE_BISECTIONS: usize = 14;
const LEAST_LOG_RISE: f64 = -600.0;
/// The shares of the moves that redraw one coordinate, and that do that or draw from the mixture.
const SINGLE_MOVES: f64 = 0.1;
const GLOBAL_MOVES: f64 = 0.35;
/// The stride of the local moves is tuned until this share of them is accepted.
const WANTED_ACCEPTANCE: f64 = 0.35;
const LONGEST_STRIDE: f64 = 2.0;
/// At most so many minima are explored, each by so many chains for each dimension, in so many stages.
const MOST_EXPLORED: usize = 4;
const EXPLORING_CHAINS: usize = 8;
const EXPLORING_STAGES: usize = 6;
/// One in this many particles shows how well the mixture usually covers the likelihood.
const COVERAGE_THINNING: usize = 16;

/// `count` allowed draws, or as many as are found.
pub fn from_prior<D: Dim>(
    target: &impl Target,
    size: D,
    count: usize,
    random: &mut Random,
) -> Vec<Particle<D>>
where
    DefaultAllocator: Allocates<D>,
{
    let dimensions = target.dimensions();
    let draw = |_| {
        let place = padded(size, dimensions, |_| uniform(random));
        Some(Particle { chi2: target.chi2(place.as_slice(), f64::INFINITY)?, place })
    };
    (0..MOST_DRAWS).filter_map(draw).take(count).collect()
}

/// The weights of particles with these χ² for a rise of β.
fn weights(chi2: &[f64], rise: f64) -> impl Iterator<Item = f64> {
    let least = chi2.iter().copied().fold(f64::INFINITY, f64::min);
    chi2.iter().map(move |chi2| libm::exp(-0.5 * rise * (chi2 - least)))
}

/// The rise of β, up to `most`, that halves the effective size.
fn next_rise(chi2: &[f64], most: f64) -> f64 {
    let some: Vec<_> = chi2.iter().copied().step_by(chi2.len().div_ceil(RISE_PARTICLES)).collect();
    let is_gentle = |rise| effective(weights(&some, rise)) >= 0.5 * some.len() as f64;
    if is_gentle(most) {
        return most;
    }
    let (mut low, mut high) = (LEAST_LOG_RISE, 0.0);
    for _ in 0..RISE_BISECTIONS {
        let middle = 0.5 * (low + high);
        if is_gentle(most * libm::exp(middle)) { low = middle } else { high = middle }
    }
    most * libm::exp(low)
}

/// How the local moves of a stage have fared.
#[derive(Default)]
struct Tally {
    tried: u32,
    accepted: u32,
}

/// The moves of one stage.
struct Stage<'a, 'b, T, D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    mixture: &'b Mixture<'a, T, D>,
    beta: f64,
    stride: f64,
}

impl<T: Target, D: Dim> Stage<'_, '_, T, D>
where
    DefaultAllocator: Allocates<D>,
{
    /// Runs a chain from each start. Returns their particles, and the stride for the next stage.
    fn run(&self, starts: Vec<Particle<D>>, random: &mut Random) -> (Vec<Particle<D>>, f64) {
        let (mut particles, mut tally) = (Vec::new(), Tally::default());
        for start in starts {
            self.chain(start, &mut particles, &mut tally, random);
        }
        let acceptance = f64::from(tally.accepted) / f64::from(tally.tried.max(1));
        (particles, (self.stride * libm::exp(2.0 * (acceptance - WANTED_ACCEPTANCE))).min(LONGEST_STRIDE))
    }

    /// Metropolis-Hastings, with three kinds of move. One coordinate is drawn anew from the prior, which crosses
    /// a flat direction at once; or a draw from the mixture, which hops between modes; or a local Crank-Nicolson move.
    fn chain(
        &self,
        mut here: Particle<D>,
        out: &mut Vec<Particle<D>>,
        tally: &mut Tally,
        random: &mut Random,
    ) {
        let (target, mut reading) = (self.mixture.target, self.mixture.read(&here.place));
        let is_early = self.beta < EARLY_BETA && target.dimensions() <= SMALL;
        let thinning = if is_early { EARLY_THINNING } else { THINNING };
        for step in 1..=CHAIN_PARTICLES * thinning {
            let choice = uniform(random);
            let (is_single, is_local) = (choice < SINGLE_MOVES, choice >= GLOBAL_MOVES);
            let place = if is_single {
                let (mut place, value) = (here.place.clone(), uniform(random));
                place[(uniform(random) * target.dimensions() as f64) as usize] = value;
                place
            } else if is_local {
                // From e⁻² to e times the tuned stride.
                let stride = (self.stride * libm::exp(3.0 * uniform(random) - 2.0)).min(1.0);
                self.mixture.crank_nicolson(&reading, stride, random)
            } else {
                self.mixture.draw(random)
            };
            tally.tried += u32::from(is_local);
            if is_in_cube(place.as_slice()) {
                let there = self.mixture.read(&place);
                let odds = if is_single { 1.0 } else { reading.density / there.density };
                let ceiling = here.chi2 + 2.0 * libm::log(odds / uniform(random)) / self.beta;
                if let Some(chi2) = (ceiling > 0.0).then(|| target.chi2(place.as_slice(), ceiling)).flatten()
                {
                    (here, reading) = (Particle { place, chi2 }, there);
                    tally.accepted += u32::from(is_local);
                }
            }
            if step % thinning == 0 {
                out.push(here.clone());
            }
        }
    }
}

/// Takes particles from the prior to the posterior, and adapts the mixture to them on the way.
pub fn temper<T: Target, D: Dim>(
    mixture: &mut Mixture<T, D>,
    mut particles: Vec<Particle<D>>,
    random: &mut Random,
) -> Vec<Particle<D>>
where
    DefaultAllocator: Allocates<D>,
{
    let dimensions = mixture.target.dimensions();
    let (mut beta, mut stride) = (0.0, 1.0);
    for _ in 0..(MOST_STAGES as f64 * dimension_factor(mixture.target)) as usize {
        // The last stage has no rise. It lets the particles spread with a mixture that knows the posterior.
        let is_last = beta == 1.0;
        let chi2: Vec<f64> = particles.iter().map(|particle| particle.chi2).collect();
        let rise = next_rise(&chi2, 1.0 - beta);
        beta = if rise == 1.0 - beta { 1.0 } else { beta + rise };
        let weights: Vec<f64> = weights(&chi2, rise).collect();
        mixture.adapt(
            &resample(&particles, &weights, TRAINING_POINTS * dimensions, random),
            COMPONENTS,
            random,
        );
        let starts = resample(&particles, &weights, CHAINS * dimensions, random);
        (particles, stride) = Stage { mixture, beta, stride }.run(starts, random);
        if is_last {
            break;
        }
    }
    particles
}

/// Gives the mixture a component, and the particles a cloud, at each minimum that they do not cover. A mode that is narrow
/// and high has next to no weight while β is small, so tempering may have dropped it.
pub fn add_lost_modes<T: Target, D: Dim>(
    mixture: &mut Mixture<T, D>,
    particles: &mut Vec<Particle<D>>,
    peaks: &[Peak],
    random: &mut Random,
) where
    DefaultAllocator: Allocates<D>,
{
    let (target, size) = (mixture.target, mixture.size);
    let log_weight =
        |mixture: &Mixture<T, D>, at: &Particle<D>| -0.5 * at.chi2 - mixture.log_density(&at.place);
    let some = particles.iter().step_by(COVERAGE_THINNING);
    let usual = some.map(|particle| log_weight(mixture, particle)).fold(f64::NEG_INFINITY, f64::max);
    let floor = particles.iter().fold(f64::INFINITY, |least, particle| least.min(particle.chi2));
    for peak in peaks.iter().filter(|peak| peak.chi2 < floor + RELEVANT).take(MOST_EXPLORED) {
        let top =
            Particle { place: padded(size, target.dimensions(), |axis| peak.place[axis]), chi2: peak.chi2 };
        let Some(mut local) =
            Mixture::around(target, size, peak).filter(|_| log_weight(mixture, &top) > usual)
        else {
            continue;
        };
        let (mut cloud, mut stride) =
            (alloc::vec![top; EXPLORING_CHAINS * target.dimensions() * CHAIN_PARTICLES], 0.5);
        for _ in 0..EXPLORING_STAGES {
            let ends = cloud.iter().rev().step_by(CHAIN_PARTICLES).cloned().collect();
            (cloud, stride) = Stage { mixture: &local, beta: 1.0, stride }.run(ends, random);
            local.adapt(&cloud, 1, random);
        }
        mixture.join(local, EXPLORING_CHAINS as f64 / CHAINS as f64);
        particles.extend(cloud);
    }
}
