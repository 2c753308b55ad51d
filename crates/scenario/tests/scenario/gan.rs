//! What the page says of GaN: which parameter sets bunch, and what the two no-bunching fits have in common.

use bcf_scenario::presets::{ILLUSTRATIVE, PRESETS, SCENARIOS};
use bcf_scenario::train::{Case, Outlook};
use bcf_scenario::{State, checks, presets};
use bcf_solver::{Growth, Model, Theory};

const MEASURED_RATES: [f64; 4] = [-0.0018, 0.0, 0.0109, 0.0127];

fn state(name: &str) -> State {
    State::new(presets::named(name).unwrap())
}

fn model(name: &str) -> Model {
    state(name).model().unwrap()
}

fn chi2(model: &Model) -> f64 {
    State::default().data.plain().unwrap().chi2(model).unwrap()
}

/// The e-folding time of the fastest ripple; infinite if none grows.
fn bunching_time(name: &str, rate: f64) -> f64 {
    let (model, growth) = (model(name), Growth::Rate(rate));
    let fastest = model.spectrum(growth, model.flow(growth).unwrap().steady_state()).unwrap().fastest();
    if fastest.growth > 0.0 { fastest.growth.recip() } else { f64::INFINITY }
}

#[test]
fn both_no_bunching_fits_are_valid_and_do_not_bunch_at_the_measured_rates() {
    for (name, expected) in [("calm", 21.74), ("calm-barrier", 28.63)] {
        let (state, model) = (state(name), model(name));
        assert_eq!(model.theory(), Theory::Simplified);
        assert!((chi2(&model) - expected).abs() < 0.005, "{name}: {}", chi2(&model));
        assert!((chi2(&state.model_as(Theory::Exact).unwrap()) - expected).abs() < 0.01, "{name}");
        assert_eq!(
            checks::worst(&state.data.plain().unwrap().checks(&model).unwrap(), model.theory()),
            None,
            "{name}"
        );
        for rate in MEASURED_RATES {
            assert!(bunching_time(name, rate) > 1e4, "{name} at {rate}: {}", bunching_time(name, rate));
        }
    }
}

#[test]
fn the_no_bunching_fits_have_opposite_barriers_at_a_and_a_transparent_b() {
    let [inverse, ordinary] = ["calm", "calm-barrier"].map(|name| model(name).surface());
    assert!(inverse.a.from_above > 10.0 * inverse.a.from_below);
    assert!(ordinary.a.from_below > 10.0 * ordinary.a.from_above);
    assert!([inverse, ordinary].iter().all(|surface| surface.b.incorporation_probability() < 0.01));
}

#[test]
fn the_no_bunching_fits_bunch_between_the_measured_rates_as_their_labels_say() {
    assert!(bunching_time("calm", 0.005) < 3000.0);
    assert!((9000.0..1e4).contains(&bunching_time("calm-barrier", -0.001)));
    assert_eq!(bunching_time("calm-barrier", 0.005), f64::INFINITY);
}

#[test]
fn calm_barrier_opens_with_no_ripple_before_or_after_the_change() {
    let state = state("calm-barrier");
    let before = Case::before(&state, &state.model().unwrap()).unwrap();
    for case in [before, Case::of_pair(&state, 0.0), Case::of_train(&state)] {
        assert_eq!((case.bunching.verdict, case.bunching.time), (Outlook::Holds, None));
    }
}

#[test]
fn the_best_published_fits_bunch_within_ten_minutes_at_a_measured_rate() {
    for name in ["table1", "SD3", "SM1", "SM2", "SM3"] {
        assert!(MEASURED_RATES.iter().any(|&rate| bunching_time(name, rate) < 600.0), "{name}");
    }
}

#[test]
fn the_scenarios_of_gan_share_one_set_and_the_others_are_called_illustrative() {
    for scenario in &SCENARIOS {
        let preset = presets::named(scenario.preset).unwrap();
        assert_eq!(preset.set_name, if preset.is_of_gan { "Table I" } else { ILLUSTRATIVE });
        let bunches = Case::of_pair(&State::new(preset), 0.0).bunching.is_doubtful();
        assert_eq!(bunches, scenario.hint.contains("bunches"), "{}", preset.name);
    }
}

#[test]
fn presets_share_the_name_of_a_set_only_if_they_share_its_values() {
    for preset in PRESETS.iter().filter(|preset| preset.set_name != ILLUSTRATIVE) {
        for other in PRESETS.iter().filter(|other| other.set_name == preset.set_name) {
            assert_eq!(model(preset.name), model(other.name), "{} and {}", preset.name, other.name);
        }
    }
}
