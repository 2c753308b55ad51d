//! Waves along the steps against reference values, a closed form, and the ripples of straight steps.

use std::f64::consts::PI;

use bcf_solver::train::{Meanders, StepType, Train};
use bcf_solver::{Growth, Model, Surface, Theory};
use serde_json::Value;

use crate::support::{close, list, load, number, step};
use crate::trains::train;

fn meanders(scenario: &Value) -> Meanders {
    let (train, growth) = train(scenario);
    let mut capillary = vec![number(&scenario["capillary"]); train.unit().len()];
    if !scenario["capillary_B"].is_null() {
        capillary[1] = number(&scenario["capillary_B"]);
    }
    train.meanders(growth, &capillary).unwrap()
}

fn check_modes(case: &Value) {
    let meanders = meanders(&case["scenario"]);
    for mode in list(&case["modes"]) {
        let wave = meanders.wave(number(&mode["k"]), number(&mode["q"])).unwrap();
        let (growth, frequency) = (number(&mode["growth"]), number(&mode["frequency"]));
        assert!((wave.growth - growth).abs() <= 1e-6 * growth.abs(), "{wave:?} in {case}");
        // The reference gives the size of the frequency, without its sign.
        assert!(
            (wave.frequency.abs() - frequency).abs() <= 1e-6 * growth.hypot(frequency),
            "{wave:?} in {case}"
        );
    }
}

#[test]
fn waves_of_the_pair_match_the_reference() {
    for case in list(&load("meanders.json")["cases"]) {
        check_modes(case);
        let fastest = meanders(&case["scenario"]).fastest_at(0.0).unwrap();
        if case["fastest"].is_null() {
            assert!(fastest.growth <= 0.0, "{fastest:?} in {case}");
        } else {
            // The reference has six digits, and a peak fixes its position to the root of its height's accuracy.
            close(fastest.growth, number(&case["fastest"]["growth"]), 5e-6);
            close(fastest.wavenumber, number(&case["fastest"]["k"]), 1e-3);
        }
    }
}

#[test]
fn waves_of_any_unit_match_the_dense_solution() {
    list(&load("waves.json")["cases"]).iter().for_each(check_modes);
}

/// One opaque step type that takes adatoms from below alone, with no evaporation or repulsion.
#[test]
fn a_full_barrier_gives_the_closed_form() {
    let surface = Surface { lifetime: f64::INFINITY, ..Surface::GAN };
    let kind = StepType { step: step(f64::INFINITY, 0.0, 0.0), offset: 0.0, repulsion: 0.0 };
    let (spacing, capillary, rate) = (surface.width, 2e-9, 0.3);
    let exchange = surface.diffusivity * surface.equilibrium_density / surface.site_density;
    for theory in [Theory::Exact, Theory::Simplified] {
        for count in 1..=6 {
            let unit = Surface { width: spacing * count as f64, ..surface };
            let train = Train::new(theory, unit, &vec![kind; count]).unwrap();
            let meanders = train.meanders(Growth::Rate(rate), &vec![capillary; count]).unwrap();
            for x in [1e-5, 1e-3, 0.05, 0.07, 0.5, 2.0_f64] {
                let k = x / spacing;
                let gain = (x * x.sinh() - 2.0 * (0.5 * x).sinh().powi(2)) / x.cosh();
                let expected = rate * gain - exchange * capillary * k.powi(3) * x.tanh();
                close(meanders.wave(k, 0.0).unwrap().growth, expected, 1e-9);
                for displacement in meanders.shape(k, 0.0).unwrap() {
                    assert!((displacement.amplitude - 1.0).abs() < 1e-6 && displacement.phase.abs() < 1e-6);
                }
            }
        }
    }
}

#[test]
fn nothing_grows_at_rest() {
    for theory in [Theory::Exact, Theory::Simplified, Theory::Mixed] {
        let train = Model::new(theory, Surface::GAN).unwrap().train().unwrap();
        let meanders = train.meanders(Growth::Rate(0.0), &[1e-9, 3e-9]).unwrap();
        assert!(meanders.fastest().unwrap().growth <= 0.0);
        assert_eq!(meanders.wave(0.0, 0.0).unwrap().growth, 0.0);
    }
}

#[test]
fn bad_arguments_are_named() {
    let train = Model::new(Theory::Exact, Surface::GAN).unwrap().train().unwrap();
    let message = |capillary: &[f64], k: f64, q: f64| {
        train
            .meanders(Growth::Rate(1.0), capillary)
            .and_then(|meanders| meanders.wave(k, q))
            .unwrap_err()
            .to_string()
    };
    assert!(message(&[1e-9], 1e7, 0.0).contains("number of Γ"));
    assert!(message(&[1e-9, 0.0], 1e7, 0.0).starts_with('Γ'));
    for k in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(message(&[1e-9; 2], k, 0.0).starts_with('k'));
    }
    assert!(message(&[1e-9; 2], 1e7, 1.1 * PI).starts_with('q'));
}
