//! The predictions of a study against trajectories, their derivatives against differences, and the nuisance parameters against a grid.

use alloc::vec::Vec;

use super::*;
use crate::Parameter::*;
use crate::fit::predict::{Accuracy, Solution};
use crate::fit::space::Space;
use crate::{Growth, Model, Repulsion, Step, Surface, Theory};

const THEORIES: [Theory; 5] =
    [Theory::Exact, Theory::Simplified, Theory::Diffusion, Theory::Attachment, Theory::Mixed];

fn model(theory: Theory) -> Model {
    let step = |from_below, from_above, across| Step { from_below, from_above, across };
    let repulsion = Repulsion { offset: 2e-6, ..Surface::GAN.repulsion };
    Model::new(
        theory,
        Surface { a: step(9.0, 0.05, 0.2), b: step(0.7, 0.02, 1.5), repulsion, ..Surface::GAN },
    )
    .unwrap()
}

fn row(observable: Observable, width: f64) -> (Measurement, Circumstances) {
    (Measurement { observable, value: 0.6, sigma: 0.01, width: Some(width) }, Circumstances::default())
}

fn predict(rows: &[(Measurement, Circumstances)], candidate: &Candidate) -> Vec<f64> {
    Data::of_study(rows, Errors::default())
        .unwrap()
        .without_errors()
        .unwrap()
        .evaluate(candidate)
        .unwrap()
        .predicted
}

#[test]
fn films_and_logs_are_chains_of_trajectories() {
    for theory in THEORIES {
        let model = model(theory).with_width(4e-8).unwrap();
        let flow = |growth| model.flow(Growth::Rate(growth)).unwrap();
        let after = |start, growth, time| flow(growth).trajectory(start).unwrap().at(time);
        let (resting, growing) = (flow(0.0).steady_state(), flow(0.01).steady_state());
        let film = |grown, anneal| row(Observable::Film { growth: 0.01, grown, anneal }, 4e-8);
        let logged = |time, growth| row(Observable::Logged { time, growth }, 4e-8);
        let mut rows =
            alloc::vec![film(80.0, 0.0), film(80.0, 30.0), film(f64::INFINITY, 30.0), film(0.0, 0.0)];
        rows.extend([
            logged(100.0, 0.01),
            logged(150.0, -0.002),
            logged(170.0, -0.002),
            logged(200.0, 0.0),
            logged(290.0, 0.0),
        ]);
        rows[7].0.sigma = f64::INFINITY;
        let evaporated = after(growing, -0.002, 50.0);
        let expected = [
            after(resting, 0.01, 80.0),
            after(after(resting, 0.01, 80.0), 0.0, 30.0),
            after(growing, 0.0, 30.0),
            resting,
            growing,
            growing,
            after(growing, -0.002, 20.0),
            after(evaporated, 0.0, 90.0),
        ];
        let found = predict(&rows, &model.into());
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.into_iter().zip(expected) {
            assert!((found - expected).abs() < 1e-9, "{theory:?}: {found} against {expected}");
        }
    }
}

/// Rows of every kind on two wafers, in two conditions and at two temperatures, which `candidate` misses by about 2σ.
fn varied_rows(candidate: &Candidate) -> Vec<(Measurement, Circumstances)> {
    let mut rows = Vec::new();
    for (wafer, width) in [(0, 5e-8), (1, 3.5e-8)] {
        let mut observables =
            [-0.001, 0.0, 0.004, 0.012].map(|growth| Observable::Steady { growth }).to_vec();
        observables.extend([0.8, 0.3].map(|level| Observable::Time { from: -0.001, to: 0.012, level }));
        observables.extend([-5.0, 30.0, 1e9].map(|time| Observable::Trace { from: 0.012, to: 0.0, time }));
        observables.extend(
            [(60.0, 0.0), (60.0, 40.0), (f64::INFINITY, 40.0)].map(|(grown, anneal)| Observable::Film {
                growth: 0.012,
                grown,
                anneal,
            }),
        );
        let log = [
            (0.0, 0.0),
            (20.0, 0.012),
            (70.0, 0.012),
            (90.0, 0.004),
            (150.0, 0.012),
            (200.0, 0.0),
            (260.0, 0.0),
        ];
        observables.extend(log.map(|(time, growth)| Observable::Logged { time, growth }));
        for observable in observables {
            let (measurement, mut how) = row(observable, width);
            how.wafer = wafer;
            how.width_error = Some(0.05 * width);
            how.environment =
                Environment { condition: wafer, temperature: Some(1100.0 - 50.0 * f64::from(wafer)) };
            match observable {
                Observable::Steady { growth } => {
                    (how.growth_error, how.is_wider) = (0.05 * growth.abs(), growth <= 0.0)
                }
                Observable::Time { .. } => how.condition_before = Some(1 - wafer),
                _ => {}
            }
            rows.push((measurement, how));
        }
    }
    for (index, exact) in predict(&rows, candidate).into_iter().enumerate() {
        let row = &mut rows[index].0;
        row.sigma = if matches!(row.observable, Observable::Time { .. }) { 0.05 * exact } else { 0.01 };
        row.value = exact + 2.0 * row.sigma * libm::sin(2.0 * index as f64);
    }
    rows
}

fn with_terms(theory: Theory) -> Candidate {
    let terms = [
        (Term::Factor { condition: 1 }, 1.4),
        (Term::Value { parameter: Balance, condition: 1 }, 0.47),
        (Term::Energy { parameter: None, reference: 1073.0 }, 1.5),
    ];
    terms.into_iter().fold(model(theory).into(), |candidate: Candidate, (term, value)| {
        candidate.with_term(term, Some(value)).unwrap()
    })
}

#[test]
fn the_gradient_is_that_of_chi2_at_the_best_nuisance_parameters() {
    for theory in THEORIES {
        let candidate = with_terms(theory);
        for calibration in [0.0, 0.1] {
            let data = Data::of_study(&varied_rows(&candidate), Errors { width: 0.0, calibration }).unwrap();
            let space = Space::around(&candidate, &Bounds::open(&candidate), true);
            let (residuals, slopes) =
                (data.solve(&space.origin()).unwrap().residuals, space.residual_slopes(&data).unwrap());
            assert_eq!(residuals.len(), data.rows.len() + 8 + usize::from(calibration > 0.0));
            for axis in (0..space.axes.len()).filter(|&axis| space.axes[axis].origin.abs() != 1.0) {
                let at = |step: f64| {
                    let coordinate =
                        |index: usize| space.axes[index].origin + if index == axis { step } else { 0.0 };
                    data.chi2_at(&space.candidate(coordinate)).unwrap()
                };
                let found: f64 = residuals
                    .iter()
                    .zip(&slopes)
                    .map(|(residual, slopes)| 2.0 * residual * slopes[axis])
                    .sum();
                let expected = (at(1e-3) - at(-1e-3)) / 2e-3;
                assert!(
                    (found - expected).abs() < 0.01 + 2e-3 * expected.abs(),
                    "{theory:?}, axis {axis}: {found} against {expected}"
                );
            }
        }
    }
}

#[test]
fn a_film_of_any_thickness_is_on_its_trajectory() {
    for theory in THEORIES {
        let model = model(theory).with_width(4e-8).unwrap();
        let flow = |growth| model.flow(Growth::Rate(growth)).unwrap();
        for growth in [-0.002, 0.001, 0.1] {
            let path = flow(growth).trajectory(flow(0.0).steady_state()).unwrap();
            let times: Vec<f64> = (0..60).map(|step| libm::pow(1.3, f64::from(step))).collect();
            let rows: Vec<_> = times
                .iter()
                .map(|&grown| row(Observable::Film { growth, grown, anneal: 0.0 }, 4e-8))
                .collect();
            for (found, time) in predict(&rows, &model.into()).into_iter().zip(times) {
                assert!((found - path.at(time)).abs() < 1e-9, "{theory:?}, {growth}, {time}");
            }
        }
    }
}

#[test]
fn a_term_acts_on_its_own_condition_and_an_energy_by_the_arrhenius_law() {
    let candidate = with_terms(Theory::Simplified);
    let (own, hot) =
        (candidate.model, candidate.model_in(Environment { condition: 1, temperature: Some(1173.0) }));
    // 1.5 eV/k is 17,406.8 K.
    let factor = 1.4 * libm::exp(17_406.78 * (1.0 / 1073.0 - 1.0 / 1173.0));
    for parameter in [Repulsion, Offset] {
        assert!((hot.value(parameter) / own.value(parameter) / factor - 1.0).abs() < 1e-6);
    }
    assert_eq!((hot.value(Balance), hot.value(LengthABelow)), (0.47, own.value(LengthABelow)));
    assert_eq!(candidate.model_in(Environment { condition: 0, temperature: Some(1073.0) }), own);
}

/// One AFM row with errors of 10 % in w and G, against sums over a grid of the true w and G.
#[test]
fn the_nuisance_parameters_are_minimised_and_integrated_out_as_on_a_grid() {
    let model = model(Theory::Simplified);
    let fraction =
        |width, growth| model.with_width(width).unwrap().flow(Growth::Rate(growth)).unwrap().steady_state();
    for (growth, offset) in [(0.002, 0.0), (0.002, 0.05), (0.002, -0.05), (0.012, 0.03), (0.012, -0.06)] {
        let (mut measured, mut how) = row(Observable::Steady { growth }, 4e-8);
        (measured.value, measured.sigma) = (fraction(4e-8, growth) + offset, 0.015);
        (how.width_error, how.growth_error) = (Some(4e-9), 0.1 * growth);
        let (mut least, mut integral) = (f64::INFINITY, 0.0);
        let grid = || (-150..=150).map(|step| 0.04 * f64::from(step));
        for (u, v) in grid().flat_map(|u| grid().map(move |v| (u, v))) {
            let residual = measured.residual(fraction(4e-8 * libm::exp(0.1 * u), growth * (1.0 + 0.1 * v)));
            let chi2 = residual * residual + u * u + v * v;
            least = least.min(chi2);
            integral += libm::exp(-0.5 * chi2) * 0.04 * 0.04 / core::f64::consts::TAU;
        }
        let data = Data::of_study(&[(measured, how)], Errors::default()).unwrap();
        let found = data.chi2(&model).unwrap();
        assert!(found <= least + 1e-6 && found > least - 0.003, "{found} against {least}");

        let mut solution = Solution { accuracy: Accuracy::Rough, ..Solution::default() };
        let deviance =
            data.chi2_below(&model.into(), 1e9, Some(&mut solution)).unwrap() + solution.log_determinant;
        let expected = -2.0 * libm::log(integral);
        // Laplace's method is stated to be good to 5 % of the likelihood here.
        assert!((deviance - expected).abs() < 0.1, "{growth} {offset}: {deviance} against {expected}");
    }
}

#[test]
fn a_mirror_image_has_the_same_wider_shares_and_times() {
    for theory in [Theory::Exact, Theory::Simplified, Theory::Diffusion, Theory::Attachment] {
        let candidate = with_terms(theory);
        let mut rows = varied_rows(&candidate);
        rows.iter_mut()
            .for_each(|(row, how)| how.is_wider = !matches!(row.observable, Observable::Time { .. }));
        for (one, other) in predict(&rows, &candidate).into_iter().zip(predict(&rows, &candidate.mirrored()))
        {
            assert!((one / other - 1.0).abs() < 1e-7, "{theory:?}: {one} against {other}");
        }
        let problem =
            Problem::new(candidate.model, Data::of_study(&rows, Errors::default()).unwrap()).unwrap();
        let anchor = |problem: Problem, terms: &[Term]| Study::new(problem, terms).unwrap().anchor();
        assert!(anchor(problem.clone(), &[Term::Factor { condition: 1 }]).is_some());
        assert_eq!(anchor(problem.with_fixed(Balance, 0.44).unwrap(), &[]), None);
    }
}

#[test]
fn a_selection_of_a_long_log_keeps_its_changes() {
    let logged = |step: u32| Observable::Logged {
        time: f64::from(step),
        growth: if step % 70 < 3 { 0.02 } else { 0.0 },
    };
    let rows: Vec<_> = (0..1000).map(|step| row(logged(step), 5e-8)).collect();
    let (data, model) = (Data::of_study(&rows, Errors::default()).unwrap(), model(Theory::Mixed));
    let (all, some) = (data.predict(&model).unwrap(), data.thinned(100).unwrap().predict(&model).unwrap());
    assert_eq!(some.len(), 100);
    assert!(all.iter().step_by(10).zip(some).all(|(one, other)| (one - other).abs() < 1e-12));
}
