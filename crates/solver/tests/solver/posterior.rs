//! Single runs of the sampler, against quadrature, plain Monte Carlo and the truth of synthetic data.

use crate::support::fits::{gaussian, problem, synthetic, uniform};
use bcf_solver::Parameter::{self, *};
use bcf_solver::fit::{Form, GAN, Problem, Sampler};
use bcf_solver::{Error, Model, Surface, Theory};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

/// The model at these shares of the ranges of a prior.
fn at(problem: &Problem, prior: &[(Parameter, f64, f64)], mut share: impl FnMut() -> f64) -> Model {
    prior.iter().fold(*problem.model(), |model, &(parameter, low, high)| {
        let share = share();
        let value = if parameter.is_logarithmic() {
            low * (high / low).powf(share)
        } else {
            low + share * (high - low)
        };
        model.with(parameter, value).unwrap()
    })
}

/// The GaN data with every σ so many times larger, which plain Monte Carlo can integrate.
fn blurred(theory: Theory, factor: f64) -> Problem {
    problem(
        theory,
        &GAN.map(|row| bcf_solver::fit::Measurement { sigma: factor * row.sigma, ..row }),
        Form::Both,
    )
}

#[test]
fn the_evidence_is_the_prior_mean_with_what_is_not_admitted_counting_nothing() {
    let narrow = [(Repulsion, 1e-24, 1e-21), (Offset, -1.5, 1.5)];
    let beyond = [narrow[0], narrow[1], (DiffusionW1, -1e-7, 1e-7)];
    let cases = [
        (blurred(Theory::Simplified, 12.0), &narrow[..]),
        (blurred(Theory::Simplified, 12.0).with_calm_for(1e4).unwrap().with_valid_only(), &narrow),
        (blurred(Theory::Diffusion, 12.0), &beyond),
    ];
    for (problem, ranges) in cases {
        let (sampler, mut random) = (problem.sampler(ranges).unwrap(), Xoshiro256PlusPlus::seed_from_u64(3));
        let (mut sums, draws) = ([0.0; 3], 400_000);
        for _ in 0..draws {
            let model = at(&problem, sampler.prior(), || uniform(&mut random));
            let [r0, w0, w1] = [KinkResistance, DiffusionW0, DiffusionW1].map(|each| model.value(each));
            let is_in_theory =
                model.theory() != Theory::Diffusion || (w0.abs() <= 5.73e-8 * r0 && w1.abs() <= 5.73e-8);
            let chi2 = problem
                .data()
                .chi2(&model)
                .ok()
                .filter(|&chi2| chi2 < 40.0 && is_in_theory && problem.admits(&model));
            let weight = chi2.map_or(0.0, |chi2| (-0.5 * chi2).exp());
            sums = [sums[0] + weight, sums[1] + weight * weight, sums[2] + weight * model.value(Balance)];
        }
        let (expected, error) = ((sums[0] / f64::from(draws)).ln(), sums[1].sqrt() / sums[0]);
        let runs = [0, 1, 2, 3].map(|index| sampler.run(1, index).unwrap());
        let found = runs.iter().map(|run| run.log_evidence).sum::<f64>() / 4.0;
        assert!(
            error < 0.05 && (found - expected).abs() < 0.04 + 3.0 * error,
            "{found} against {expected} ± {error}"
        );
        let mean = runs.iter().flat_map(|run| &run.samples).map(|model| model.value(Balance)).sum::<f64>()
            / 16_000.0;
        assert!(
            (mean - sums[2] / sums[0]).abs() < 0.01 + 0.6 * error,
            "{mean} against {}",
            sums[2] / sums[0]
        );
        assert!(runs[0].samples.iter().chain(&runs[0].prior).all(|model| problem.admits(model)));
    }
}

#[test]
fn the_evidence_of_two_parameters_is_their_quadrature() {
    let fixed = problem(Theory::Mixed, &GAN, Form::NoOffset).with_fixed(Balance, 0.44).unwrap();
    let problem = fixed.with_fixed(Repulsion, 3.6e-23).unwrap();
    let sampler = problem.sampler(&[(LengthBBelow, 1e-8, 3e-8), (LengthBAcross, 1e-9, 1e-7)]).unwrap();
    let cell = |index: u32| {
        let mut shares = [index / 300, index % 300].into_iter().map(|step| (f64::from(step) + 0.5) / 300.0);
        let model = at(&problem, sampler.prior(), || shares.next().unwrap());
        problem.data().chi2(&model).map_or(0.0, |chi2| (-0.5 * chi2).exp())
    };
    let expected = ((0..90_000).map(cell).sum::<f64>() / 90_000.0).ln();
    assert!((sampler.run(1, 0).unwrap().log_evidence - expected).abs() < 0.02);
}

#[test]
fn a_posterior_that_a_surrogate_guides_is_the_quadrature_of_the_true_chi2() {
    for theory in [Theory::Simplified, Theory::Exact] {
        let (truth, mut random) =
            (Model::new(theory, Surface::GAN).unwrap(), Xoshiro256PlusPlus::seed_from_u64(6));
        let rows = synthetic(&truth, &[4e-8, 5.73e-8], || gaussian(&mut random));
        let ranges = [(LengthBBelow, 0.05), (Repulsion, 0.15)].map(|(each, reach)| {
            (each, (1.0 - reach) * truth.value(each), (1.0 + reach) * truth.value(each))
        });
        let mut problem = problem(theory, &rows, Form::Both);
        for &each in theory.parameters().iter().filter(|&&each| ranges.iter().all(|range| range.0 != each)) {
            problem = problem.with_fixed(each, truth.value(each)).unwrap();
        }
        // The sums of the likelihood, and of its products with the repulsion over its true value and with the square of that.
        let (mut sums, relative) =
            ([0.0; 3], |model: &Model| model.value(Repulsion) / truth.value(Repulsion));
        for index in 0..10_000u32 {
            let mut shares =
                [index / 100, index % 100].into_iter().map(|step| (f64::from(step) + 0.5) / 100.0);
            let model = at(&problem, &ranges, || shares.next().unwrap());
            let likelihood = problem.data().chi2(&model).map_or(0.0, |chi2| (-0.5 * chi2).exp());
            sums = [0, 1, 2].map(|power| sums[power] + likelihood * relative(&model).powi(power as i32));
        }
        let (evidence, mean) = ((sums[0] / 10_000.0).ln(), sums[1] / sums[0]);
        let spread = (sums[2] / sums[0] - mean * mean).sqrt();
        let run = problem.sampler(&ranges).unwrap().run(1, 0).unwrap();
        let found = run.samples.iter().map(relative).sum::<f64>() / run.samples.len() as f64;
        assert!((run.log_evidence - evidence).abs() < 0.02, "{} against {evidence}", run.log_evidence);
        assert!((found - mean).abs() < 0.06 * spread, "{found} against {mean} ± {spread}");
    }
}

/// The share of the 68 % intervals that hold the truth, and of the medians above it, over sets whose truth is
/// drawn from the prior.
fn calibration(theory: Theory, form: Form, ranges: &[(Parameter, f64, f64)], sets: u32) -> [f64; 2] {
    let (mut random, mut ranks) = (Xoshiro256PlusPlus::seed_from_u64(4), Vec::new());
    let blank = problem(theory, &GAN, form);
    let prior = blank.sampler(ranges).unwrap().prior().to_vec();
    for set in 0..sets {
        let truth = at(&blank, &prior, || uniform(&mut random));
        let problem = problem(theory, &synthetic(&truth, &[5.73e-8], || gaussian(&mut random))[..14], form);
        let samples = problem.sampler(&prior).unwrap().run(set, 0).unwrap().samples;
        let rank = |each| samples.iter().filter(|model| model.value(each) < truth.value(each)).count() as f64;
        ranks.extend(problem.free().map(|each| rank(each) / samples.len() as f64));
    }
    let share = |range: std::ops::Range<f64>| {
        ranks.iter().filter(|rank| range.contains(rank)).count() as f64 / ranks.len() as f64
    };
    [share(0.1587..0.8413), share(0.0..0.5)]
}

/// The figures of docs/posterior.md. Run with `--nocapture` to see them. The parameters of a set count as so many
/// independent `trials`.
fn assert_calibrated(theory: Theory, form: Form, sets: u32, trials: f64) {
    let mut ranges = vec![(Repulsion, 1e-23, 1e-22), (Balance, 0.3, 0.6), (Offset, -0.1, 0.1)];
    ranges.extend(Theory::Simplified.parameters()[..6].iter().map(|&length| (length, 3e-9, 3e-7)));
    let [inside, above] = calibration(theory, form, &ranges, sets);
    println!("{theory:?}: {inside} inside, {above} above");
    // Three standard deviations.
    let tolerance = 1.5 / (f64::from(sets) * trials).sqrt();
    assert!((inside - 0.683).abs() < tolerance && (above - 0.5).abs() < tolerance);
}

#[test]
fn intervals_of_four_parameters_are_calibrated_on_a_few_sets() {
    assert_calibrated(Theory::Mixed, Form::NoOffset, 50, 2.0);
}

#[test]
fn intervals_of_nine_parameters_are_calibrated_on_a_few_sets() {
    assert_calibrated(Theory::Simplified, Form::Both, 12, 4.0);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn intervals_of_four_parameters_are_calibrated() {
    assert_calibrated(Theory::Mixed, Form::NoOffset, 300, 2.0);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn intervals_of_nine_parameters_are_calibrated() {
    assert_calibrated(Theory::Simplified, Form::Both, 80, 4.0);
}

#[test]
fn the_evidence_with_a_free_scale_is_a_quadrature_over_that_too() {
    let fixed = problem(Theory::Mixed, &GAN, Form::NoOffset).with_fixed(Balance, 0.44).unwrap();
    let problem = fixed.with_fixed(Repulsion, 3.6e-23).unwrap();
    let sampler = problem.sampler(&[(LengthBBelow, 1e-8, 3e-8), (LengthBAcross, 1e-9, 1e-7)]).unwrap();
    let scales: Vec<f64> = (0..400).map(|step| 100f64.powf((f64::from(step) + 0.5) / 400.0)).collect();
    let cell = |index: u32| {
        let mut shares = [index / 100, index % 100].into_iter().map(|step| (f64::from(step) + 0.5) / 100.0);
        let chi2 = problem.data().chi2(&at(&problem, sampler.prior(), || shares.next().unwrap())).unwrap();
        scales.iter().map(|s| s.powi(-10) * (-0.5 * chi2 / (s * s)).exp()).sum::<f64>() / 400.0
    };
    let expected = ((0..10_000).map(cell).sum::<f64>() / 10_000.0).ln();
    let found = sampler.with_free_scale().run(1, 0).unwrap().log_evidence;
    assert!((found - expected).abs() < 0.02, "{found} against {expected}");
}

/// The noise is 3 times the stated σ, and the truth is drawn from the prior. Run with `--nocapture` to see the share of the
/// 68 % intervals that hold it.
fn assert_a_free_scale_restores_calibration(sets: u32) {
    let mut ranges = vec![(Repulsion, 1e-23, 1e-22), (Balance, 0.3, 0.6)];
    ranges.extend([LengthBBelow, LengthBAcross].map(|length| (length, 3e-9, 3e-7)));
    let (blank, mut random) =
        (problem(Theory::Mixed, &GAN, Form::NoOffset), Xoshiro256PlusPlus::seed_from_u64(5));
    let (mut stated, mut free) = (0.0, 0.0);
    for set in 0..sets {
        let truth = at(&blank, &ranges, || uniform(&mut random));
        let mut rows = synthetic(&truth, &[5.73e-8], || gaussian(&mut random));
        rows.iter_mut().for_each(|row| row.sigma /= 3.0);
        // A fraction may lie only 3 of the stated σ outside 0 to 1.
        let rows: Vec<_> = rows.into_iter().take(14).filter(|row| row.check().is_ok()).collect();
        let problem = problem(Theory::Mixed, &rows, Form::NoOffset);
        let share_inside = |sampler: Sampler| {
            let samples = sampler.run(set, 0).unwrap().samples;
            let is_inside = |&each: &Parameter| {
                let below = samples.iter().filter(|model| model.value(each) < truth.value(each)).count();
                (0.1587..0.8413).contains(&(below as f64 / samples.len() as f64))
            };
            problem.free().filter(is_inside).count() as f64 / ranges.len() as f64
        };
        let sampler = problem.sampler(&ranges).unwrap();
        stated += share_inside(sampler.clone()) / f64::from(sets);
        free += share_inside(sampler.with_free_scale()) / f64::from(sets);
    }
    println!("{stated} inside with the σ as stated, {free} with a free scale");
    // Three standard deviations, if the four parameters of a set count as two independent trials.
    let tolerance = 1.5 / (2.0 * f64::from(sets)).sqrt();
    assert!((free - 0.683).abs() < tolerance && stated < 0.683 - tolerance);
}

#[test]
fn a_free_scale_restores_calibration_on_a_few_sets() {
    assert_a_free_scale_restores_calibration(30);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn a_free_scale_restores_calibration() {
    assert_a_free_scale_restores_calibration(300);
}

#[test]
fn a_prior_is_completed_within_the_bounds_or_refused() {
    let mixed = || problem(Theory::Mixed, &GAN, Form::NoOffset);
    let usual = [
        (LengthBBelow, 1e-10, 1e-5),
        (LengthBAcross, 1e-10, 1e-5),
        (Repulsion, 1e-25, 1e-20),
        (Balance, 0.05, 0.95),
    ];
    assert_eq!(mixed().sampler(&[]).unwrap().prior(), usual);
    let bounded = mixed().with_bounds(LengthBAcross, 0.0, 5e-9).unwrap();
    let prior = bounded.sampler(&[(LengthBBelow, 1e-4, f64::INFINITY)]).unwrap().prior().to_vec();
    assert_eq!((prior[0].1, prior[1].2), (1e-4, 5e-9));
    assert!(prior[0].2 > 1e-3 && prior[1].1 <= 1e-10);
    for range in [(Repulsion, 0.0, 1e-20), (Balance, 0.6, 0.4), (Balance, -f64::MAX, f64::MAX)] {
        assert!(mixed().sampler(&[range]).is_err(), "{range:?}");
    }
    assert_eq!(mixed().sampler(&[(Balance, 2.0, 3.0)]).unwrap().run(1, 0).err(), Some(Error::EmptyPrior));
}
