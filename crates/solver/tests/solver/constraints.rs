//! Fits that have to keep to the model's assumptions, or to keep the steps evenly spaced.

use crate::support::fits::{FORMS, problem, synthetic, with_values};
use crate::support::{load, number};
use bcf_solver::fit::{Cause, Data, Form, GAN, Problem};
use bcf_solver::validity::Verdict;
use bcf_solver::{Error, Growth, Model, Parameter, Surface, Theory};

fn calm(theory: Theory, form: Form, seconds: f64) -> Problem {
    problem(theory, &GAN, form).with_calm_for(seconds).unwrap()
}

/// The growth of the fastest ripple, by way of the train and not of the fit's own test.
fn growth(model: &Model, rates: &[f64]) -> f64 {
    let at = |&rate| model.train().unwrap().spectrum(Growth::Rate(rate)).unwrap().fastest().growth;
    rates.iter().map(at).fold(f64::MIN, f64::max)
}

const RATES: [f64; 4] = [-0.0018, 0.0, 0.0109, 0.0127];

#[test]
fn every_seed_reaches_the_best_calm_fits_with_or_without_validity() {
    let best = &load("calm-fits.json")["chi2"];
    for (form, name) in FORMS.into_iter().zip(["form1", "form2", "form3"]) {
        for seed in 0..10 {
            let problem = calm(Theory::Simplified, form, 1e4);
            let minima =
                if seed % 2 == 0 { problem } else { problem.with_valid_only() }.search(seed, 30).unwrap();
            assert!(
                (minima[0].chi2 - number(&best[name])).abs() < 0.01,
                "{name}, seed {seed}: {}",
                minima[0].chi2
            );
            assert!(minima.iter().all(|minimum| growth(&minimum.model, &RATES) <= 1e-4));
        }
    }
}

#[test]
fn the_time_matters_little() {
    for (seconds, expected) in load("calm-fits.json")["form3_chi2_by_calmFor"].as_object().unwrap() {
        let chi2 =
            calm(Theory::Simplified, Form::Both, seconds.parse().unwrap()).search(1, 20).unwrap()[0].chi2;
        assert!((chi2 - number(expected)).abs() < 0.01, "{seconds}: {chi2}");
    }
    let forever = calm(Theory::Simplified, Form::Both, f64::INFINITY).search(1, 20).unwrap()[0];
    assert!(forever.chi2 < 21.95 && growth(&forever.model, &RATES) <= 0.0);
}

#[test]
fn the_exact_model_finds_the_same_calm_fit() {
    let best = calm(Theory::Exact, Form::Both, 1e4).with_valid_only().search(1, 8).unwrap()[0];
    assert!((best.chi2 - 21.74).abs() < 0.01 && growth(&best.model, &RATES) <= 1e-4, "{}", best.chi2);
}

#[test]
fn refine_leaves_a_start_that_bunches() {
    let bunching = problem(Theory::Simplified, &GAN, Form::Both).search(1, 40).unwrap()[1].model;
    let problem = calm(Theory::Simplified, Form::Both, 1e4);
    assert!(!problem.admits(&bunching));
    assert!((problem.refine(&bunching).unwrap().chi2 - 21.74).abs() < 0.01);
}

#[test]
fn valid_only_leaves_no_check_in_doubt_in_any_theory() {
    for theory in [Theory::Simplified, Theory::Diffusion, Theory::Attachment, Theory::Exact] {
        let problem = problem(theory, &GAN, Form::Both).with_valid_only();
        for minimum in problem.search(1, if theory == Theory::Exact { 4 } else { 30 }).unwrap() {
            let checks = problem.data().checks(&minimum.model).unwrap();
            assert!(
                checks
                    .iter()
                    .all(|check| !check.criterion.binds(theory) || check.verdict() == Verdict::Holds)
            );
        }
    }
}

#[test]
fn a_valid_fit_does_not_sit_where_the_exact_model_disagrees() {
    // On the edge itself, the exact χ² is 37.8 and 19.9.
    for (form, closest) in [(Form::EvenRepulsion, 30.125), (Form::Both, 18.787)] {
        let problem = problem(Theory::Simplified, &GAN, form).with_valid_only();
        let best = problem.search(1, 40).unwrap()[0];
        let exact = problem.data().chi2(&Model::new(Theory::Exact, best.model.surface()).unwrap()).unwrap();
        assert!(best.chi2 < closest + 0.03 && (exact - best.chi2).abs() < 1.0, "{} {exact}", best.chi2);
    }
}

#[test]
fn every_width_and_every_final_rate_counts() {
    let truth =
        with_values(Theory::Simplified, [5.3e-8, 3e-9, 1.0, 1.06e-8, 1.0, 1e-15, 2.4e-23, 0.28, -0.28]);
    let widths = [4e-8, 1.2e-7];
    let rows = synthetic(&truth, &widths, || 0.0);
    let rates = [-0.004, -0.002, -0.001, 0.001, 0.003, 0.01, 0.02];
    let worst = |model: &Model| widths.map(|width| growth(&model.with_width(width).unwrap(), &rates));
    let problem = problem(Theory::Simplified, &rows, Form::Both).with_calm_for(1e4).unwrap();
    assert!(
        worst(&truth)[0] > 1e-4 && worst(&truth)[1] < 1e-4 && !problem.admits(&truth),
        "{:?}",
        worst(&truth)
    );
    let best = problem.refine(&truth).unwrap();
    assert!(best.chi2 > 1.0 && worst(&best.model).iter().all(|&growth| growth <= 1e-4));

    // The last three rows go from rest to a rate at which no steady state is among them.
    let bunching =
        crate::support::fits::problem(Theory::Simplified, &GAN, Form::Both).search(1, 40).unwrap()[1].model;
    let times = crate::support::fits::problem(Theory::Simplified, &GAN[7..], Form::Both);
    assert!(!times.with_calm_for(1e4).unwrap().admits(&bunching));
}

#[test]
fn what_cannot_be_met_is_refused() {
    let undecided = problem(Theory::Diffusion, &GAN, Form::Both).with_calm_for(1e4);
    assert_eq!(undecided.err(), Some(Error::Undetermined));
    assert!(problem(Theory::Mixed, &GAN, Form::Both).with_calm_for(f64::NAN).is_err());
    let crowded =
        Model::new(Theory::Simplified, Surface { equilibrium_density: 5e18, ..Surface::GAN }).unwrap();
    let problem = Problem::new(crowded, Data::new(&GAN).unwrap()).unwrap().with_valid_only();
    assert_eq!(problem.search(1, 3).err(), Some(Error::NoneAdmitted));
}

#[test]
fn each_end_of_an_interval_names_its_cause() {
    use Cause::*;
    use Parameter::*;
    let ends = |problem: &Problem, parameter| {
        problem.profile(&problem.search(1, 20).unwrap(), parameter, 1.0).ends.unwrap()
    };
    let causes = |problem: &Problem, parameter| ends(problem, parameter).map(|end| end.cause);
    let mixed = || problem(Theory::Mixed, &GAN, Form::NoOffset);
    assert_eq!(causes(&mixed(), Balance), [Data, Data]);

    let [lower, upper] = ends(&mixed().with_bounds(LengthBAcross, 0.0, 5e-9).unwrap(), LengthBAcross);
    assert_eq!((lower.cause, upper.cause, upper.value), (Data, Bound, 5e-9));
    assert!((4.7e-9..4.9e-9).contains(&lower.value));
    assert_eq!(causes(&mixed().with_bounds(Balance, 0.435, 0.445).unwrap(), Balance), [Bound, Bound]);
    assert_eq!(causes(&problem(Theory::Diffusion, &GAN, Form::Both), DiffusionW1)[0], Constraint);

    let calm = calm(Theory::Simplified, Form::Both, 1e4);
    assert_eq!(causes(&calm, LengthABelow), [Data, Cap]);
    // Without the constraint the best fit has a repulsion and an offset past these ends.
    assert_eq!(causes(&calm, Offset), [Constraint, Data]);
    let [lower, upper] = ends(&calm, Repulsion);
    assert_eq!(upper.cause, Constraint);
    for end in [lower, upper] {
        let held = calm.clone().with_fixed(Repulsion, end.value).unwrap().search(5, 30).unwrap()[0];
        assert!((held.chi2 - 22.74).abs() < 0.02, "{}", held.chi2);
    }
}

#[test]
fn a_bound_on_one_parameter_is_named_where_it_limits_another() {
    // At one width the repulsion can be traded against the lengths, until those meet their bounds.
    let truth = with_values(Theory::Simplified, [2e-8, 9e-8, 2e-7, 5e-8, 7e-8, 3e-8, 3e-23, 0.45, 0.02]);
    let open = problem(Theory::Simplified, &synthetic(&truth, &[5.73e-8], || 0.0), Form::Both);
    let near = |problem: Problem, &parameter| {
        problem.with_bounds(parameter, 0.9 * truth.value(parameter), 1.1 * truth.value(parameter)).unwrap()
    };
    let bounded = Theory::Simplified.parameters()[..6].iter().fold(open, near);
    let profile = bounded.profile(&[bounded.minimum_at(truth).unwrap()], Parameter::Repulsion, 1.0);
    assert_eq!(profile.ends.unwrap().map(|end| end.cause), [Cause::Bound; 2]);
}

/// A slowdown of the search along constraints shows here, with no clock.
#[test]
fn a_calm_start_takes_few_evaluations_and_often_succeeds() {
    let problem = calm(Theory::Simplified, Form::Both, 1e4).with_valid_only();
    let found: Vec<_> = (0..100).filter_map(|index| problem.start(1, index)).collect();
    assert!(found.iter().map(|minimum| minimum.evaluations).sum::<u32>() < 100 * 40);
    assert!(found.iter().filter(|minimum| minimum.chi2 < 21.8).count() >= 38);
}
