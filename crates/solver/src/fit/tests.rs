//! Fits with more variables than a rate law has coefficients, on synthetic wafers, and the reasons why a descent stops.

use alloc::vec::Vec;

use nalgebra::Dyn;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::rand_core::SeedableRng;

use super::candidate::{Candidate, Term, Variable};
use super::descent::{Effort, descend, descend_in};
use super::minimum::Found;
use super::space::Space;
use super::study::{self, Circumstances, Errors};
use super::{Data, Form, GAN, Measurement, Observable, Problem, Termination};
use crate::Parameter::{self, *};
use crate::numerics::size::SMALL_SIZE;
use crate::numerics::{Random, uniform};
use crate::{Model, Surface, Theory};

/// What each wafer has to itself. The wafers share D/κ₊ᴮ and D/κ₀ᴮ.
const OWN: [Parameter; 2] = [Repulsion, Balance];

fn wafer(index: usize) -> Option<f64> {
    Some(4.5e-8 + 1e-9 * index as f64)
}

/// The problem with `terms`, in which each wafer is a condition of its own.
fn by_wafer(rows: &[Vec<Measurement>], terms: &[Term]) -> Problem {
    let mut all = Vec::new();
    for (rows, condition) in rows.iter().zip(0..) {
        let mut circumstances = Circumstances::default();
        circumstances.environment.condition = condition;
        all.extend(rows.iter().map(|&row| (row, circumstances)));
    }
    let start = Model::new(Theory::Mixed, Surface::GAN).unwrap();
    let problem = Problem::new(start, Data::of_study(&all, Errors::default()).unwrap()).unwrap();
    study::Study::new(problem.with_form(Form::NoOffset).unwrap(), terms).unwrap().problem
}

fn parameter(variable: Variable) -> Parameter {
    let super::candidate::Role::Parameter(parameter) = variable.role() else { panic!("{variable:?}") };
    parameter
}

/// Its number among the variables of the mixed limit.
fn problem_index(variable: Variable) -> usize {
    let shared = Theory::Mixed.parameters();
    match variable {
        Variable::Shared(parameter) => shared.iter().position(|&each| each == parameter).unwrap(),
        Variable::Term { index, .. } => shared.len() + index,
    }
}

fn mixed(values: [f64; 4]) -> Model {
    let mut model = Model::new(Theory::Mixed, Surface::GAN).unwrap().with(Offset, 0.0).unwrap();
    for (&parameter, value) in Theory::Mixed.parameters().iter().zip(values) {
        model = model.with(parameter, value).unwrap();
    }
    model
}

/// Synthetic steady states and times of one wafer, with Gaussian noise.
fn measured(model: Model, width: Option<f64>, random: &mut Random) -> Vec<Measurement> {
    let mut observables =
        [-0.002, 0.0, 0.001, 0.004, 0.012].map(|growth| Observable::Steady { growth }).to_vec();
    observables.extend([(-0.002, 0.0), (0.0, 0.012)].map(|(from, to)| Observable::Time {
        from,
        to,
        level: 0.5,
    }));
    let exact = Data::queries(&observables, width).unwrap().predict(&model).unwrap();
    let row = |(observable, exact): (Observable, f64)| {
        let noise: f64 = StandardNormal.sample(random);
        let sigma = if matches!(observable, Observable::Time { .. }) { 0.03 * exact } else { 0.005 };
        Measurement { observable, value: exact + sigma * noise, sigma, width }
    };
    observables.into_iter().zip(exact).map(row).collect()
}

/// A synthetic study with 2 + 2 × `wafers` free variables. The first wafer takes the shared values.
struct Study {
    problem: Problem,
    truth: Candidate,
    /// The rows of each wafer.
    rows: Vec<Vec<Measurement>>,
}

impl Study {
    fn new(wafers: usize) -> Self {
        let random = &mut Random::seed_from_u64(1);
        let mut truth = Candidate::from(mixed([1.9e-8, 1.1e-8, 3.3e-23, 0.44]));
        let mut rows = alloc::vec![measured(truth.model, wafer(0), random)];
        for index in 1..wafers {
            let own = [2e-23 * (1.0 + 2.0 * uniform(random)), 0.35 + 0.2 * uniform(random)];
            rows.push(measured(mixed([1.9e-8, 1.1e-8, own[0], own[1]]), wafer(index), random));
            truth.terms.extend(
                OWN.map(|parameter| Term::Value { parameter, condition: index as u32 }).into_iter().zip(own),
            );
        }
        let terms: Vec<Term> = truth.terms.iter().map(|term| term.0).collect();
        Self { problem: by_wafer(&rows, &terms), truth, rows }
    }

    fn search(&self) -> Vec<Found> {
        let problem = &self.problem;
        let start =
            |seed| Some(problem.random_descent(&problem.bounds, problem.search_data(), seed)?.candidate);
        problem.distinct_among((0..4).filter_map(start).collect()).unwrap()
    }
}

#[test]
fn a_search_in_fifty_dimensions_finds_the_truth_within_its_errors() {
    let study = Study::new(24);
    let (problem, best) = (&study.problem, &study.search()[0]);
    assert_eq!((problem.free_variables().count(), best.termination), (50, Some(Termination::Converged)));
    // At the truth, χ² is above its minimum by a χ² variable with 50 degrees of freedom: 50 ± 10.
    let excess = problem.data.chi2_at(&study.truth).unwrap() - best.chi2;
    assert!((20.0..80.0).contains(&excess), "{excess}");

    let covariance = problem.covariance_at(best).unwrap();
    assert_eq!(covariance.rank(), 50);
    let mut squares = 0.0;
    for variable in problem.free_variables() {
        let pull = (best.candidate[variable] - study.truth[variable])
            / covariance.standard_error_at(problem_index(variable)).unwrap();
        assert!(pull.abs() < 4.0, "{variable:?}: {pull}");
        squares += pull * pull;
    }
    assert!((20.0..100.0).contains(&squares), "{squares}");
}

#[test]
fn wafers_that_share_nothing_are_fitted_as_they_are_one_by_one() {
    let mut study = Study::new(25);
    let hold = |problem: Problem| problem.with_fixed(LengthBBelow, 1.9e-8)?.with_fixed(LengthBAcross, 1.1e-8);
    study.problem = hold(study.problem).unwrap();
    let (joint, minima) = (&study.problem, study.search());
    let (covariance, variables) =
        (joint.covariance_at(&minima[0]).unwrap(), joint.free_variables().collect::<Vec<_>>());
    let mut sum = 0.0;
    for (index, (rows, own)) in study.rows.iter().zip(variables.chunks(OWN.len())).enumerate() {
        let alone = hold(
            Problem::new(joint.model, Data::new(rows).unwrap()).unwrap().with_form(Form::NoOffset).unwrap(),
        )
        .unwrap();
        let best = alone.search(1, 4).unwrap()[0];
        sum += best.chi2;
        for &variable in own {
            let error = alone.covariance(&best).unwrap().standard_error(parameter(variable)).unwrap();
            assert!(
                (minima[0].candidate[variable] - best.model.value(parameter(variable))).abs() < 1e-3 * error
            );
            assert!(
                (covariance.standard_error_at(problem_index(variable)).unwrap() / error - 1.0).abs() < 1e-4
            );
            if index == 17 {
                let (found, expected) = (
                    joint.profile_of(&minima, variable, 1.0),
                    alone.profile(&[best], parameter(variable), 1.0),
                );
                assert!((found.lower.unwrap() - expected.lower.unwrap()).abs() < 2e-3 * error);
                assert!((found.upper.unwrap() - expected.upper.unwrap()).abs() < 2e-3 * error);
            }
        }
    }
    assert!((minima[0].chi2 - sum).abs() < 1e-6, "{} against {sum}", minima[0].chi2);
}

#[test]
fn a_constraint_binds_the_wafer_whose_own_value_violates_it() {
    let study = Study::new(6);
    // The third wafer, which is neither the narrowest nor the widest, gets a B step of its own.
    let own = Term::Value { parameter: LengthBBelow, condition: 2 };
    let terms: Vec<Term> = study.truth.terms.iter().map(|term| term.0).chain([own]).collect();
    let problem = by_wafer(&study.rows, &terms).with_valid_only();
    let with_length = |length: f64| study.truth.clone().with_term(own, Some(length)).unwrap();
    // A step that hardly takes adatoms in breaks the model's assumptions.
    let (truth, broken) = (with_length(1.9e-8), with_length(1.0));
    assert!(problem.allows(&truth) && !problem.allows(&broken));
    let found = problem.refine_from(&broken).unwrap();
    assert!(problem.allows(&found.candidate) && found.chi2 < study.search()[0].chi2 + 1e-6, "{}", found.chi2);
}

/// The posterior of wafers that share nothing is the product of theirs, so ln Z is the sum.
fn assert_posterior_is_the_product(wafers: usize, tolerance: f64) {
    let study = Study::new(wafers);
    let hold = |problem: Problem| problem.with_fixed(LengthBBelow, 1.9e-8)?.with_fixed(LengthBAcross, 1.1e-8);
    let (joint, prior) = (hold(study.problem).unwrap(), [(Repulsion, 1e-23, 1e-22), (Balance, 0.3, 0.6)]);
    let run = joint.sampler(&prior).unwrap().run_with_terms(0, 1).unwrap();
    let (mut sum, variables) = (0.0, joint.free_variables().collect::<Vec<_>>());
    let moments = |values: Vec<f64>| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        (
            mean,
            libm::sqrt(
                values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / values.len() as f64,
            ),
        )
    };
    for (rows, own) in study.rows.iter().zip(variables.chunks(OWN.len())) {
        let alone = hold(
            Problem::new(joint.model, Data::new(rows).unwrap()).unwrap().with_form(Form::NoOffset).unwrap(),
        )
        .unwrap();
        let draws = alone.sampler(&prior).unwrap().run(1, 0).unwrap();
        sum += draws.log_evidence;
        for &variable in own {
            let (mean, spread) = moments(run.samples.iter().map(|sample| sample[variable]).collect());
            let expected =
                moments(draws.samples.iter().map(|sample| sample.value(parameter(variable))).collect());
            assert!(
                (mean - expected.0).abs() < 0.12 * spread && (spread / expected.1 - 1.0).abs() < 0.1,
                "{variable:?}"
            );
        }
    }
    assert!((run.log_evidence - sum).abs() < tolerance, "{} against {sum}", run.log_evidence);
    assert!(run.effective_samples > 1000.0, "{}", run.effective_samples);
}

#[test]
fn a_posterior_in_twelve_dimensions_is_the_product_of_its_wafers() {
    assert_posterior_is_the_product(6, 0.1);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn a_posterior_in_fifty_dimensions_is_the_product_of_its_wafers() {
    assert_posterior_is_the_product(25, 0.2);
}

fn gan() -> Problem {
    Problem::new(Model::new(Theory::Mixed, Surface::GAN).unwrap(), Data::new(&GAN).unwrap()).unwrap()
}

#[test]
fn fixed_and_dynamic_vectors_reach_the_same_minimum() {
    for problem in [gan(), gan().with_valid_only(), gan().with_bounds(Balance, 0.1, 0.3).unwrap()] {
        let Problem { model, data, bounds, .. } = &problem;
        let space = Space::around(&Candidate::from(*model), bounds, true);
        let fixed = descend_in(SMALL_SIZE, &space, data, Effort::POLISH).unwrap();
        let dynamic = descend_in(Dyn(space.axes.len()), &space, data, Effort::POLISH).unwrap();
        assert!((fixed.chi2 - dynamic.chi2).abs() < 1e-6, "{} against {}", fixed.chi2, dynamic.chi2);
    }
}

#[test]
fn a_descent_says_why_it_stopped() {
    let Problem { data, bounds, .. } = &gan();
    let start = Candidate::from(mixed([1e-7, 1e-7, 1e-22, 0.3]));
    let [short, whole] = [2, 1000]
        .map(|iterations| descend(&start, bounds, data, Effort { iterations, ..Effort::POLISH }).unwrap());
    assert_eq!(
        [short.termination, whole.termination],
        [Termination::OutOfIterations, Termination::Converged].map(Some)
    );
    assert!(short.chi2 > whole.chi2 + 1.0);

    // A residual of 0 keeps χ² finite, while its σ makes JᵀJ overflow.
    let mut data = data.clone();
    (data.rows[0].value, data.rows[0].sigma) =
        (data.predict(&Space::around(&start, bounds, true).origin().model).unwrap()[0], 1e-200);
    let stuck = descend(&start, bounds, &data, Effort::POLISH).unwrap();
    assert_eq!((stuck.termination, stuck.evaluations), (Some(Termination::JacobianNotFinite), 1));
}
