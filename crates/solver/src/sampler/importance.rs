//! Importance sampling from the mixture, after rounds in which the weights of its own draws improve it.

use alloc::vec::Vec;

use super::mixture::{MOST_PARTS, Mixture};
use super::{Particle, Target, effective, is_in_cube, resample};
use crate::numerics::Random;

/// For each dimension: the draws of a round, and the points that teach the mixture.
const DRAWS: usize = 1200;
const TEACHERS: usize = 400;
/// Learning ends when this share of the draws is effective, or after the most rounds.
const EFFICIENT: f64 = 0.1;
const ROUNDS: (usize, usize) = (3, 8);
/// The effective size that the last draws aim at, and the most rounds that they may take.
const WANTED: f64 = 6000.0;
const MOST_FINAL_ROUNDS: f64 = 12.0;
/// Last draws that fall this far short of what was expected have met a region that the mixture hardly covers.
/// They become a lesson, and are made again, at most so many times.
const SHORTFALL: f64 = 0.2;
const MOST_REPEATS: usize = 2;
/// While learning, no draw counts for more than this share of all, or one would make a part of its own.
const HEAVIEST: f64 = 0.004;
/// The powers of the likelihood that the mixture learns in equal parts. The lower one reaches far along each ridge,
/// where a rare draw from a narrower mixture would outweigh thousands.
const TAUGHT: [f64; 2] = [1.0, 0.5];

#[derive(Default)]
pub struct Weighted {
    pub particles: Vec<Particle>,
    /// In units of exp(−χ²/2) at the `floor` that they were drawn with.
    pub weights: Vec<f64>,
    pub log_evidence: f64,
}

impl Weighted {
    /// `floor` is about the least χ². Far above it the weight is nothing, and admission need not be asked.
    fn draw<T: Target>(
        &mut self,
        target: &T,
        mixture: &Mixture<T>,
        count: usize,
        floor: f64,
        random: &mut Random,
    ) {
        for place in (0..count).map(|_| mixture.draw(random)).filter(is_in_cube) {
            let Some(chi2) = target.chi2(&place, floor + 80.0) else { continue };
            let weight = libm::exp((0.5 * (floor - chi2)).min(200.0)) / mixture.read(&place).density;
            if weight.is_finite() {
                self.particles.push(Particle { place, chi2 });
                self.weights.push(weight);
            }
        }
    }
}

/// `particles` are from the posterior. `None` if no draw was admitted.
pub fn sample<T: Target>(
    target: &T,
    mut mixture: Mixture<T>,
    particles: &[Particle],
    random: &mut Random,
) -> Option<Weighted> {
    let (count, teachers) = (DRAWS * target.dimensions(), TEACHERS * target.dimensions());
    let floor = particles.iter().map(|particle| particle.chi2).reduce(f64::min)?;
    let learn = |mixture: &mut Mixture<T>, lessons: &Weighted, random: &mut Random| {
        // The particles stay among the teachers, so that no mode which tempering found is forgotten.
        let mut cloud: Vec<_> = particles.iter().copied().step_by(3).collect();
        for beta in TAUGHT {
            let softened = |(particle, weight): (&Particle, &f64)| {
                weight * libm::exp((0.5 * (1.0 - beta) * (particle.chi2 - floor)).max(-200.0))
            };
            let mut weights: Vec<f64> =
                lessons.particles.iter().zip(&lessons.weights).map(softened).collect();
            let most = HEAVIEST * weights.iter().sum::<f64>();
            weights.iter_mut().for_each(|weight| *weight = weight.min(most));
            cloud.extend(resample(&lessons.particles, &weights, teachers / TAUGHT.len(), random));
        }
        mixture.adapt(&cloud, MOST_PARTS, random);
    };
    mixture.adapt(particles, MOST_PARTS, random);
    let (mut lessons, mut efficiency) = (Weighted::default(), 0.0);
    for round in 1..=ROUNDS.1 {
        let known = lessons.weights.len();
        lessons.draw(target, &mixture, count, floor, random);
        efficiency = effective(lessons.weights[known..].iter().copied()) / count as f64;
        learn(&mut mixture, &lessons, random);
        if round >= ROUNDS.0 && efficiency >= EFFICIENT {
            break;
        }
    }
    // The number of draws is settled before any is made. Stopping by their own weights would bias the evidence.
    let draws = (WANTED / efficiency).min(MOST_FINAL_ROUNDS * count as f64) as usize;
    let mut found = Weighted::default();
    for repeat in 0..=MOST_REPEATS {
        found.draw(target, &mixture, draws, floor, random);
        if repeat == MOST_REPEATS
            || effective(found.weights.iter().copied()) > SHORTFALL * efficiency * draws as f64
        {
            break;
        }
        lessons.particles.append(&mut found.particles);
        lessons.weights.append(&mut found.weights);
        learn(&mut mixture, &lessons, random);
    }
    found.log_evidence = libm::log(found.weights.iter().sum::<f64>() / draws as f64) - 0.5 * floor;
    found.log_evidence.is_finite().then_some(found)
}
