//! Importance sampling from the mixture, after rounds in which the weights of its own draws improve it.

use alloc::vec::Vec;

use nalgebra::{DefaultAllocator, Dim};

use super::mixture::{MOST_COMPONENTS, Mixture};
use super::{Particle, Target, dimension_factor, effective, is_in_cube, resample};
use crate::numerics::size::{Allocates, Vector};
use crate::numerics::{Random, uniform};

/// For each dimension: the draws of a round, and the points that the mixture is fitted to.
const DRAWS: usize = 1200;
const TRAINING_POINTS: usize = 400;
/// One in this many particles from tempering stays among those points, so that no mode which it found is forgotten.
const PARTICLE_THINNING: usize = 3;
/// Adaptation ends when this share of the draws is effective, or after the most rounds.
const EFFICIENT: f64 = 0.1;
const LEAST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 8;
/// The effective size that the last draws aim at, and the most rounds that they may take.
const WANTED: f64 = 6000.0;
const MOST_FINAL_ROUNDS: f64 = 12.0;
/// Draws that a surrogate weighs are cheap, and their screening costs some of their effective size, so there are more.
const LEAST_ROUNDS_WITH_SURROGATE: usize = 5;
const WANTED_WITH_SURROGATE: f64 = 15_000.0;
/// Last draws that fall this far short of what was expected have met a region that the mixture hardly covers.
/// The mixture is adapted to them, and they are made again, at most so many times.
const SHORTFALL: f64 = 0.2;
const MOST_REPEATS: usize = 2;
/// During adaptation no draw counts for more than this share of all, or one would make a component of its own. It is for up to nine dimensions, as is the rise below.
const HEAVIEST: f64 = 0.004;
/// This far above the least χ² a draw has no weight, and its constraints need not be checked.
const NEGLIGIBLE_RISE: f64 = 80.0;
/// The largest exponent of a weight, which keeps sums of their squares finite.
const LARGEST_EXPONENT: f64 = 200.0;

/// Of the last draws that a surrogate has weighed, about so many are weighed again with the true χ².
const CHECKED: f64 = 18_000.0;
/// Each has at least this chance of that, whatever the surrogate makes of it. A shortfall may be the surrogate's fault, so
/// each repeat trusts it less.
const LEAST_CHANCES: [f64; MOST_REPEATS + 1] = [0.03, 0.2, 1.0];

/// The best particle from tempering, which sets the scale of the weights.
#[derive(Clone, Copy)]
struct Reference {
    chi2: f64,
    /// That of the first mixture there.
    log_density: f64,
}

impl Reference {
    /// The weight of a draw from `mixture` for `target`, and then its χ². `None` if it has no weight.
    fn weigh<T: Target, D: Dim>(
        self,
        place: &Vector<D>,
        target: &T,
        mixture: &Mixture<T, D>,
    ) -> Option<(f64, f64)>
    where
        DefaultAllocator: Allocates<D>,
    {
        let chi2 = target.chi2(place.as_slice(), self.chi2 + NEGLIGIBLE_RISE * dimension_factor(target))?;
        let log_likelihood = (0.5 * (self.chi2 - chi2)).min(LARGEST_EXPONENT);
        let weight = libm::exp(log_likelihood + self.log_density - mixture.log_density(place));
        weight.is_finite().then_some((weight, chi2))
    }
}

pub struct Weighted<D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    pub particles: Vec<Particle<D>>,
    /// In units of the weight of the [`Reference`] that they were drawn with.
    pub weights: Vec<f64>,
    pub log_evidence: f64,
}

impl<D: Dim> Weighted<D>
where
    DefaultAllocator: Allocates<D>,
{
    fn new() -> Self {
        Self { particles: Vec::new(), weights: Vec::new(), log_evidence: 0.0 }
    }

    fn draw<T: Target>(
        &mut self,
        mixture: &Mixture<T, D>,
        count: usize,
        reference: Reference,
        random: &mut Random,
    ) {
        for place in (0..count).map(|_| mixture.draw(random)).filter(|place| is_in_cube(place.as_slice())) {
            if let Some((weight, chi2)) = reference.weigh(&place, mixture.target, mixture) {
                self.particles.push(Particle { place, chi2 });
                self.weights.push(weight);
            }
        }
    }

    /// The same for the `truth`, where the mixture's own target is a surrogate. This is Russian roulette: a draw is kept with
    /// a chance that follows its weight under the surrogate, and its true weight is divided by that chance. No chance is 0,
    /// so every sum of weights keeps its expectation however wrong the surrogate is.
    fn draw_screened<T: Target>(
        &mut self,
        mixture: &Mixture<T, D>,
        truth: &T,
        least_chance: f64,
        count: usize,
        reference: Reference,
        random: &mut Random,
    ) {
        let places: Vec<_> =
            (0..count).map(|_| mixture.draw(random)).filter(|place| is_in_cube(place.as_slice())).collect();
        let guess = |place| reference.weigh(place, mixture.target, mixture).map_or(0.0, |(weight, _)| weight);
        let guesses: Vec<f64> = places.iter().map(guess).collect();
        let sure_weight = guesses.iter().sum::<f64>() / CHECKED;
        // The choice is systematic, which adds less noise than a toss for each draw.
        let mut due = uniform(random);
        for (place, guess) in places.into_iter().zip(guesses) {
            let chance = if guess < sure_weight { (guess / sure_weight).max(least_chance) } else { 1.0 };
            due -= chance;
            if due >= 0.0 {
                continue;
            }
            due += 1.0;
            if let Some((weight, chi2)) = reference.weigh(&place, truth, mixture) {
                self.particles.push(Particle { place, chi2 });
                self.weights.push(weight / chance);
            }
        }
    }

    /// Adapts the mixture to these draws and to the `particles` from tempering.
    fn train<T: Target>(
        &self,
        mixture: &mut Mixture<T, D>,
        particles: &[Particle<D>],
        reference: Reference,
        random: &mut Random,
    ) {
        // The mixture is fitted to these powers of the likelihood in equal parts. The lower one reaches far along each ridge,
        // where a rare draw from a narrower mixture would outweigh thousands.
        let powers = [1.0, mixture.target.tail_power()];
        let count = TRAINING_POINTS * mixture.target.dimensions() / powers.len();
        let mut cloud: Vec<_> = particles.iter().step_by(PARTICLE_THINNING).cloned().collect();
        for beta in powers {
            let softened = |(particle, weight): (&Particle<D>, &f64)| {
                weight
                    * libm::exp(
                        (0.5 * (1.0 - beta) * (particle.chi2 - reference.chi2)).max(-LARGEST_EXPONENT),
                    )
            };
            let mut weights: Vec<f64> = self.particles.iter().zip(&self.weights).map(softened).collect();
            let most = HEAVIEST / dimension_factor(mixture.target) * weights.iter().sum::<f64>();
            weights.iter_mut().for_each(|weight| *weight = weight.min(most));
            cloud.extend(resample(&self.particles, &weights, count, random));
        }
        mixture.adapt(&cloud, MOST_COMPONENTS, random);
    }
}

/// `particles` are from the posterior. `truth` is given if the target of the mixture is only its surrogate.
/// `None` if no draw was allowed.
pub fn sample<T: Target, D: Dim>(
    mut mixture: Mixture<T, D>,
    particles: &[Particle<D>],
    truth: Option<&T>,
    random: &mut Random,
) -> Option<Weighted<D>>
where
    DefaultAllocator: Allocates<D>,
{
    let count = DRAWS * mixture.target.dimensions();
    let best = particles.iter().min_by(|a, b| a.chi2.total_cmp(&b.chi2))?;
    mixture.adapt(particles, MOST_COMPONENTS, random);
    let reference = Reference { chi2: best.chi2, log_density: mixture.log_density(&best.place) };
    let (least_rounds, wanted) = match truth {
        Some(_) => (LEAST_ROUNDS_WITH_SURROGATE, WANTED_WITH_SURROGATE),
        None => (LEAST_ROUNDS, WANTED),
    };
    let (mut training, mut efficiency) = (Weighted::new(), 0.0);
    for round in 1..=MOST_ROUNDS {
        let known = training.weights.len();
        training.draw(&mixture, count, reference, random);
        efficiency = effective(training.weights[known..].iter().copied()) / count as f64;
        training.train(&mut mixture, particles, reference, random);
        if round >= least_rounds && efficiency >= EFFICIENT {
            break;
        }
    }
    // The number of draws is settled before any is made. Stopping by their own weights would bias the evidence.
    let draws = (wanted / efficiency).min(MOST_FINAL_ROUNDS * count as f64) as usize;
    let mut found = Weighted::new();
    for (repeat, least_chance) in LEAST_CHANCES.into_iter().enumerate() {
        match truth {
            Some(truth) => found.draw_screened(&mixture, truth, least_chance, draws, reference, random),
            None => found.draw(&mixture, draws, reference, random),
        }
        if repeat == MOST_REPEATS
            || effective(found.weights.iter().copied()) > SHORTFALL * efficiency * draws as f64
        {
            break;
        }
        training.particles.append(&mut found.particles);
        training.weights.append(&mut found.weights);
        training.train(&mut mixture, particles, reference, random);
    }
    found.log_evidence = libm::log(found.weights.iter().sum::<f64>() / draws as f64)
        - 0.5 * reference.chi2
        - reference.log_density;
    found.log_evidence.is_finite().then_some(found)
}
