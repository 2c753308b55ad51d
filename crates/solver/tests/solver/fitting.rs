//! Searches and their uncertainties.

use crate::support::fits::{FORMS, gaussian, problem, synthetic, with_values};
use crate::support::{close, list, load, number};
use bcf_solver::fit::{Data, Form, GAN, Limit, Observable, Problem, Statistics, crossing};
use bcf_solver::{Model, Parameter, Surface, Theory};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

fn from_reference(set: &serde_json::Value) -> Model {
    let lengths = list(&set["kinetic_lengths"]).iter().map(number);
    with_values(
        Theory::Simplified,
        lengths.chain(["D_rho_ell3", "f0", "D_rho_M0"].map(|key| number(&set[key]))),
    )
}

#[test]
fn every_seed_reaches_the_best_known_minima() {
    let best = &load("values.json")["best_known_chi2_simplified"];
    for (form, name) in FORMS.into_iter().zip(["form1", "form2", "form3"]) {
        for seed in 0..20 {
            let chi2 = problem(Theory::Simplified, &GAN, form).search(seed, 100).unwrap()[0].chi2;
            assert!((chi2 - number(&best[name])).abs() < 0.02, "{name}, seed {seed}: {chi2}");
        }
    }
}

#[test]
fn each_limit_reaches_its_refitted_minimum() {
    let refitted = &load("values.json")["refitted_chi2"];
    for (theory, letter) in [(Theory::Diffusion, 'D'), (Theory::Attachment, 'A'), (Theory::Mixed, 'M')] {
        for (form, index) in FORMS.into_iter().zip(1..) {
            let best = problem(theory, &GAN, form).search(1, 10).unwrap()[0];
            assert!(
                best.chi2 <= number(&refitted[format!("{letter}{index}")]) + 1e-6,
                "{letter}{index}: {}",
                best.chi2
            );
            let [r0, w0, w1] = [Parameter::KinkResistance, Parameter::DiffusionW0, Parameter::DiffusionW1]
                .map(|p| best.model.value(p));
            assert!(
                theory != Theory::Diffusion
                    || (w0.abs() <= Surface::GAN.width * r0 * (1.0 + 1e-12)
                        && w1.abs() <= Surface::GAN.width)
            );
        }
    }
}

#[test]
fn the_papers_minima_are_among_the_distinct_ones() {
    let problem = problem(Theory::Simplified, &GAN, Form::Both);
    let minima = problem.search(1, 100).unwrap();
    assert_eq!(
        minima.iter().map(|minimum| (100.0 * minimum.chi2).round()).collect::<Vec<_>>(),
        [1879.0, 1913.0, 2434.0]
    );
    assert!(
        matches!(problem.limit(&minima[0], Parameter::LengthAAbove), Some(Limit::Below(edge)) if edge < 2e-9)
    );
    assert!(
        matches!(problem.limit(&minima[0], Parameter::LengthBAbove), Some(Limit::Above(edge)) if edge > 1e-6)
    );
    let profile = problem.profile(&minima, Parameter::LengthAAbove, 1.0);
    // One-sided, and wide enough for the second minimum.
    assert!(
        profile.lower.is_none() && profile.upper.unwrap() > minima[1].model.value(Parameter::LengthAAbove)
    );
}

#[test]
fn m1_has_the_uncertainties_that_lmfit_gives() {
    let expected = &load("values.json")["M1_uncertainties"]["parameters"];
    let problem = problem(Theory::Mixed, &GAN, Form::NoOffset);
    let minima = problem.search(1, 10).unwrap();
    let covariance = problem.covariance(&minima[0]).unwrap();
    assert_eq!(covariance.rank(), 4);
    for parameter in problem.free() {
        let (expected, value) = (&expected[parameter.key()], minima[0].model.value(parameter));
        close(value, number(&expected["value"]), 1e-4);
        close(covariance.standard_error(parameter).unwrap(), number(&expected["stderr"]), 0.01);
        let profile = problem.profile(&minima, parameter, 1.0);
        for (found, limit) in [profile.lower, profile.upper].into_iter().zip(list(&expected["profile_68"])) {
            close(found.unwrap() - value, number(limit) - value, 0.01);
        }
        for other in problem.free().filter(|&other| other != parameter) {
            close(
                covariance.correlation(parameter, other).unwrap(),
                number(&expected["correlation"][other.key()]),
                0.01,
            );
        }
    }
    // At G = 0 the prediction is f⁰ itself.
    let band =
        covariance.band(&Data::queries(&[Observable::Steady { growth: 0.0 }], None).unwrap()).unwrap()[0];
    close(band.1, number(&expected["f0"]["stderr"]), 0.01);
}

#[test]
fn one_width_leaves_a_degeneracy_and_a_second_lifts_it() {
    let pair: Vec<Model> =
        list(&load("values.json")["indistinguishable_pair"]).iter().map(from_reference).collect();
    for (widths, rank) in [(&[5.73e-8][..], 8), (&[5.73e-8, 9e-8], 9)] {
        let problem = problem(Theory::Simplified, &synthetic(&pair[0], widths, || 0.0), Form::Both);
        let truth = problem.minimum_at(pair[0]).unwrap();
        let covariance = problem.covariance(&truth).unwrap();
        assert_eq!((covariance.rank(), problem.data().chi2(&pair[1]).unwrap() < 1e-12), (rank, rank == 8));
        for parameter in problem.free().filter(|_| rank == 8) {
            assert_eq!(
                covariance.standard_error(parameter).is_some(),
                parameter == Parameter::Balance,
                "{parameter:?}"
            );
            let (profile, twin) = (problem.profile(&[truth], parameter, 1.0), pair[1].value(parameter));
            assert!(
                profile.lower.is_none_or(|lower| lower < twin)
                    && profile.upper.is_none_or(|upper| upper > twin),
                "{parameter:?}"
            );
        }
    }
}

#[test]
fn fits_recover_noiseless_data_in_every_theory() {
    let truth = Surface {
        a: crate::support::step(3.0, 0.2, 0.07),
        b: crate::support::step(0.3, 0.1, 0.4),
        lifetime: 1e-6,
        ..Surface::GAN
    };
    for theory in [Theory::Exact, Theory::Simplified, Theory::Diffusion, Theory::Attachment, Theory::Mixed] {
        let rows = synthetic(&Model::new(theory, truth).unwrap(), &[4e-8, 8e-8], || 0.0);
        let blind = Model::new(theory, Surface { lifetime: truth.lifetime, ..Surface::GAN }).unwrap();
        let chi2 = Problem::new(blind, Data::new(&rows).unwrap()).unwrap().search(1, 12).unwrap()[0].chi2;
        assert!(chi2 < 1e-3, "{theory:?}: {chi2}");
    }
}

#[test]
fn fixed_and_bounded_parameters_stay_so() {
    let problem =
        problem(Theory::Mixed, &GAN, Form::Both).with_fixed(Parameter::LengthBAcross, 1e-8).unwrap();
    let problem = problem.with_bounds(Parameter::Balance, 0.55, 0.7).unwrap();
    let best = problem.search(1, 10).unwrap()[0];
    assert_eq!(best.model.value(Parameter::LengthBAcross), 1e-8);
    close(best.model.value(Parameter::Balance), 0.55, 1e-14);
    assert_eq!(problem.covariance(&best).unwrap().standard_error(Parameter::Balance), None);
    assert!(problem.with_bounds(Parameter::LengthAAbove, 1e-9, 1e-8).is_err());
}

#[test]
fn a_profile_respects_the_coupled_bound_of_the_diffusion_limit() {
    let problem =
        problem(Theory::Diffusion, &GAN, Form::Both).with_fixed(Parameter::KinkResistance, 0.01).unwrap();
    let profile = problem.profile(&problem.search(1, 10).unwrap(), Parameter::DiffusionW0, 1.0);
    assert!(
        profile.upper.is_none()
            && profile
                .points
                .iter()
                .all(|point| point.0 <= 0.0100001 * Surface::GAN.width && point.1 > -1e-3)
    );
}

/// The figures of docs/fitting.md. Run with `--nocapture` to see them.
fn assert_intervals_cover(sets: u32, tolerance: f64) {
    let truth = with_values(Theory::Mixed, [1.82e-8, 9.09e-9, 3.58e-23, 0.443, 0.0]);
    let (mut random, mut profiles, mut errors) = (Xoshiro256PlusPlus::seed_from_u64(1), 0, 0);
    for _ in 0..sets {
        let states_and_times = &synthetic(&truth, &[5.73e-8], || gaussian(&mut random))[..14];
        let problem = problem(Theory::Mixed, states_and_times, Form::NoOffset);
        let minima = problem.search(1, 4).unwrap();
        let covariance = problem.covariance(&minima[0]).unwrap();
        for parameter in problem.free() {
            let (profile, value) = (problem.profile(&minima, parameter, 1.0), truth.value(parameter));
            profiles += u32::from((profile.lower.unwrap()..profile.upper.unwrap()).contains(&value));
            errors += u32::from(
                (minima[0].model.value(parameter) - value).abs()
                    < covariance.standard_error(parameter).unwrap(),
            );
        }
    }
    let [profiles, errors] = [profiles, errors].map(|count| f64::from(count) / f64::from(4 * sets));
    println!("profile intervals cover {profiles}, standard errors {errors}");
    assert!((profiles - 0.683).abs() < tolerance && (errors - 0.683).abs() < tolerance);
}

// Each tolerance is three standard deviations, if the four parameters of a set count as two independent trials.

#[test]
fn intervals_cover_68_percent_of_a_few_sets() {
    assert_intervals_cover(125, 0.088);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn intervals_cover_68_percent() {
    assert_intervals_cover(500, 0.044);
}

/// A slowdown of the search shows here, with no clock.
#[test]
fn a_start_takes_few_evaluations_and_often_succeeds() {
    let problem = problem(Theory::Simplified, &GAN, Form::Both);
    let found: Vec<_> = (0..200).filter_map(|index| problem.start(1, index)).collect();
    let evaluations: u32 = found.iter().map(|minimum| minimum.evaluations).sum();
    assert!(evaluations < 200 * 50, "{evaluations}");
    assert!(found.iter().filter(|minimum| minimum.chi2 < 18.81).count() >= 35);
}

#[test]
fn statistics_follow_their_definitions() {
    let found = Statistics::new(25.0, 10, 4);
    assert_eq!((found.freedom, found.aic), (6, 33.0));
    close(found.bic, 25.0 + 4.0 * 10f64.ln(), 1e-15);
    close(found.p_value.unwrap(), (-12.5f64).exp() * (1.0 + 12.5 + 12.5 * 12.5 / 2.0), 1e-13);
    assert_eq!(Statistics::new(1.0, 4, 4).p_value, None);
}

#[test]
fn times_from_a_noisy_trace_scatter_as_their_errors_say() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut pulls = Vec::new();
    for _ in 0..200 {
        let point = |index| {
            (
                5.0 * f64::from(index),
                0.8 - 0.4 * (-f64::from(index) / 60.0).exp() + 0.01 * gaussian(&mut random),
                0.01,
            )
        };
        let trace: Vec<_> = (0..300).map(point).collect();
        for level in [0.8, 0.5, 0.2] {
            let found = crossing(&trace, (0.4, 0.0), (0.8, 0.0), level).unwrap();
            pulls.push((found.time + 300.0 * f64::ln(level)) / found.sigma);
        }
    }
    let moment = |power| pulls.iter().map(|pull: &f64| pull.powi(power)).sum::<f64>() / pulls.len() as f64;
    assert!(moment(1).abs() < 0.2 && (0.8..1.3).contains(&moment(2)), "{} {}", moment(1), moment(2));
    assert_eq!(crossing(&[(0.0, 0.4, 0.01), (1.0, 0.41, 0.01)], (0.4, 0.0), (0.8, 0.0), 0.5), None);
}
