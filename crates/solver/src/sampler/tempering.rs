//! Sequential Monte Carlo through the likelihood raised to a power β that rises from 0 to 1. It is waste-free:
//! every few states of each chain are particles of the next stage.

use alloc::vec::Vec;

use super::mixture::Mixture;
use super::{Particle, Target, anywhere, effective, is_in_cube, resample};
use crate::numerics::{Random, uniform};

/// For each dimension: the chains of a stage, the particles from the prior, and the points that teach the mixture.
const CHAINS: usize = 40;
const FROM_PRIOR: usize = 400;
const TEACHERS: usize = 130;
/// The steps of a chain, and from one particle to the next.
const STEPS: usize = 24;
const THINNING: usize = 4;
const PARTS: usize = 6;
/// The prior is given up after so many draws, and tempering takes so many particles.
const MOST_DRAWS: usize = 100_000;
pub const LEAST_PARTICLES: usize = 20;
/// It takes about two stages for each dimension and each decade by which the data narrow it.
const MOST_STAGES: usize = 300;
/// A minimum is explored if its χ² is within this of the particles' least. So many are, each by so many chains for
/// each dimension, in so many stages.
const RELEVANT: f64 = 16.0;
const EXPLORED: (usize, usize, usize) = (4, 8, 6);

pub fn from_prior(target: &impl Target, random: &mut Random) -> Vec<Particle> {
    let dimensions = target.dimensions();
    let draw = |_| {
        let place = anywhere(dimensions, random);
        Some(Particle { place, chi2: target.chi2(&place, f64::INFINITY)? })
    };
    (0..MOST_DRAWS).filter_map(draw).take(FROM_PRIOR * dimensions).collect()
}

/// The weights for a rise of β.
fn weights(particles: &[Particle], rise: f64) -> impl Iterator<Item = f64> {
    let least = particles.iter().fold(f64::INFINITY, |least, particle| least.min(particle.chi2));
    particles.iter().map(move |particle| libm::exp(-0.5 * rise * (particle.chi2 - least)))
}

/// The rise of β, up to `most`, that halves the effective size.
fn next_rise(particles: &[Particle], most: f64) -> f64 {
    let some: Vec<_> = particles.iter().copied().step_by(particles.len().div_ceil(500)).collect();
    let is_gentle = |rise| effective(weights(&some, rise)) >= 0.5 * some.len() as f64;
    if is_gentle(most) {
        return most;
    }
    let (mut low, mut high) = (-600.0, 0.0);
    for _ in 0..14 {
        let middle = 0.5 * (low + high);
        if is_gentle(most * libm::exp(middle)) { low = middle } else { high = middle }
    }
    most * libm::exp(low)
}

/// The moves of one stage.
struct Stage<'a, 'b, T> {
    target: &'a T,
    mixture: &'b Mixture<'a, T>,
    beta: f64,
    stride: f64,
}

impl<T: Target> Stage<'_, '_, T> {
    /// Runs a chain from each start. Returns their particles, and the stride for the next stage.
    fn run(&self, starts: Vec<Particle>, random: &mut Random) -> (Vec<Particle>, f64) {
        // How many stirs were tried, and how many taken.
        let (mut particles, mut stirs) = (Vec::new(), (0, 0));
        starts.into_iter().for_each(|start| self.chain(start, &mut particles, &mut stirs, random));
        let taken = f64::from(stirs.1) / f64::from(stirs.0.max(1));
        (particles, (self.stride * libm::exp(2.0 * (taken - 0.35))).min(2.0))
    }

    /// Metropolis-Hastings, with three kinds of move. One coordinate is drawn anew from the prior, which crosses
    /// a flat direction at once; or a draw from the mixture, which hops between modes; or a stir.
    fn chain(
        &self,
        mut here: Particle,
        out: &mut Vec<Particle>,
        stirs: &mut (u32, u32),
        random: &mut Random,
    ) {
        let mut reading = self.mixture.read(&here.place);
        for step in 1..=STEPS {
            let kind = uniform(random);
            let (is_single, is_stir) = (kind < 0.1, kind >= 0.35);
            let mut place = here.place;
            if is_single {
                place[(uniform(random) * self.target.dimensions() as f64) as usize] = uniform(random);
            } else if is_stir {
                let stride = (self.stride * libm::exp(3.0 * uniform(random) - 2.0)).min(1.0);
                place = self.mixture.stir(&reading, stride, random);
            } else {
                place = self.mixture.draw(random);
            }
            stirs.0 += u32::from(is_stir);
            if is_in_cube(&place) {
                let there = self.mixture.read(&place);
                let odds = if is_single { 1.0 } else { reading.density / there.density };
                let ceiling = here.chi2 + 2.0 * libm::log(odds / uniform(random)) / self.beta;
                if let Some(chi2) = (ceiling > 0.0).then(|| self.target.chi2(&place, ceiling)).flatten() {
                    (here, reading) = (Particle { place, chi2 }, there);
                    stirs.1 += u32::from(is_stir);
                }
            }
            if step % THINNING == 0 {
                out.push(here);
            }
        }
    }
}

/// Takes particles from the prior to the posterior. Returns the mixture that moved them last, and them.
pub fn temper<'a, T: Target>(
    target: &'a T,
    mut particles: Vec<Particle>,
    random: &mut Random,
) -> (Mixture<'a, T>, Vec<Particle>) {
    let (mut mixture, dimensions) = (Mixture::new(target), target.dimensions());
    let (mut beta, mut stride) = (0.0, 1.0);
    for _ in 0..MOST_STAGES {
        // The last stage has no rise. It lets the particles spread with a mixture that knows the posterior.
        let is_last = beta == 1.0;
        let rise = next_rise(&particles, 1.0 - beta);
        beta = if rise == 1.0 - beta { 1.0 } else { beta + rise };
        let weights: Vec<f64> = weights(&particles, rise).collect();
        mixture.adapt(&resample(&particles, &weights, TEACHERS * dimensions, random), PARTS, random);
        let starts = resample(&particles, &weights, CHAINS * dimensions, random);
        (particles, stride) = Stage { target, mixture: &mixture, beta, stride }.run(starts, random);
        if is_last {
            break;
        }
    }
    (mixture, particles)
}

/// Gives the mixture a part, and the particles a cloud, at each minimum that they do not cover. A mode that is narrow
/// and high has next to no weight while β is small, so tempering may have dropped it.
pub fn add_lost_modes<'a, T: Target>(
    target: &'a T,
    mixture: &mut Mixture<'a, T>,
    particles: &mut Vec<Particle>,
    random: &mut Random,
) {
    let (most, chains, stages) = EXPLORED;
    let excess =
        |mixture: &Mixture<T>, at: &Particle| -0.5 * at.chi2 - libm::log(mixture.read(&at.place).density);
    let usual = particles
        .iter()
        .step_by(16)
        .map(|particle| excess(mixture, particle))
        .fold(f64::NEG_INFINITY, f64::max);
    let floor = particles.iter().fold(f64::INFINITY, |least, particle| least.min(particle.chi2));
    for peak in target.peaks(random).iter().filter(|peak| peak.top.chi2 < floor + RELEVANT).take(most) {
        let Some(mut local) = Mixture::around(target, peak).filter(|_| excess(mixture, &peak.top) > usual)
        else {
            continue;
        };
        let (mut cloud, mut stride) =
            (alloc::vec![peak.top; chains * target.dimensions() * STEPS / THINNING], 0.5);
        for _ in 0..stages {
            let ends = cloud.iter().copied().rev().step_by(STEPS / THINNING).collect();
            (cloud, stride) = Stage { target, mixture: &local, beta: 1.0, stride }.run(ends, random);
            local.adapt(&cloud, 1, random);
        }
        mixture.join(local, chains as f64 / CHAINS as f64);
        particles.extend(cloud);
    }
}
