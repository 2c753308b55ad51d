//! Meandering, the limits of the model, and the map of both instabilities.

use std::f64::consts::TAU;

use bcf_scenario::train::{Assessor, Case, Implied, Limit, Pace, Region, Survey};
use bcf_scenario::{Key, State, link};

fn state(fragment: &str) -> State {
    let (state, errors) = link::read(fragment);
    assert_eq!(errors, []);
    state
}

fn region(fragment: &str) -> Region {
    Region::along(&state(fragment)).unwrap()[0].1
}

fn wavelength(fragment: &str) -> f64 {
    TAU / state(fragment).meanders().unwrap().fastest.wavenumber
}

#[test]
fn the_gan_fits_meander_as_an_independent_calculation_finds() {
    for (preset, rate, length, time) in [
        ("SM1", 0.0127, 1030e-9, 6300.0),
        ("SM1", 1.0, 106e-9, 1.8),
        ("calm-barrier", 0.0127, 1350e-9, 18_000.0),
        ("calm-barrier", 1.0, 129e-9, 3.2),
        ("calm", 1.0, 910e-9, 4200.0),
    ] {
        let wave = state(&format!("preset={preset}&model=exact&G={rate}")).meanders().unwrap().fastest;
        // The expected wavelengths have three digits, and the times two.
        assert!((TAU / wave.wavenumber / length - 1.0).abs() < 0.01, "{preset} {rate}: {wave:?}");
        assert!((wave.growth * time - 1.0).abs() < 0.03, "{preset} {rate}: {wave:?}");
    }
    assert_eq!(region("preset=calm&model=exact&G=0.0127"), Region::STABLE);
}

#[test]
fn one_barrier_bunches_on_evaporation_and_meanders_in_growth() {
    let inside = |bunching, meandering| Region::Inside { bunching, meandering };
    assert_eq!(region("preset=schwoebel"), inside(Pace::Hour, Pace::Never));
    assert_eq!(region("preset=schwoebel&G=0"), Region::STABLE);
    assert_eq!(region("preset=schwoebel&G=1"), inside(Pace::Never, Pace::Minute));
}

#[test]
fn a_recipe_is_judged_where_a_meander_grows_most() {
    let rate = |recipe: &str| state(&format!("preset=SM1&recipe={recipe}")).meanders().unwrap().rate;
    assert_eq!(rate("1e4:-0.0018,100:0.1,100:0.02"), 0.1);
    assert_eq!(rate("1e4:-0.0018,1:0.1,1e4:0.02"), 0.02);
}

#[test]
fn each_limit_of_the_model_is_found() {
    use Limit::*;
    for (fragment, limit) in [
        ("G=0&miscut=10", NarrowTerrace),
        ("G=10&miscut=0.1", Islands),
        ("preset=schwoebel&G=10&w=3e-7", Islands),
        ("ell=0", NoSteadyState),
        ("rho_eq=8e18&G=0.01&tau=inf", Coverage),
        ("preset=schwoebel&rho_eq=8e18&G=0.01&tau=inf", Coverage),
        ("unit=inf:0:0:0:4.5e-10&w=3e-8&G=0.01&capillary=1e-15", ShortMeander),
        ("preset=SM1&G=0&w=2e-6", DiffusionLength),
        ("preset=schwoebel&model=simplified&G=0&w=2e-6", DiffusionLength),
        ("preset=SM1&G=4&miscut=0.25", Supersaturation),
    ] {
        assert_eq!(region(fragment), Region::Outside(limit), "{fragment}");
        let exact = region(&format!("{}&model=exact", fragment.replace("&model=simplified", "")));
        assert_eq!(matches!(exact, Region::Inside { .. }), limit.is_lifted_by_exact(), "{fragment}");
    }
}

#[test]
fn a_measured_wavelength_gives_back_the_capillary_length() {
    for (start, truth) in [
        ("preset=SM1&model=exact&G=1", "capillary=3.7e-9"),
        ("preset=4H-half&G=1", "capillary=3.7e-9"),
        ("preset=calm-barrier&G=0.05&capillary_B=2e-9", "capillary=3.7e-9&capillary_B=7.4e-9"),
    ] {
        let measured = wavelength(&format!("{}&{truth}", start.replace("&capillary_B=2e-9", "")));
        let implied = state(start).meanders().unwrap().implied(measured).unwrap();
        let is_truth = |lengths: &[f64]| lengths.len() == 1 && (lengths[0] / 3.7e-9 - 1.0).abs() < 1e-3;
        assert!(matches!(&implied, Implied::Lengths(lengths) if is_truth(lengths)), "{start}: {implied:?}");
    }
}

#[test]
fn a_wavelength_that_no_capillary_length_gives_is_refused() {
    let implied = |fragment, length| state(fragment).meanders().unwrap().implied(length).unwrap();
    assert_eq!(implied("preset=schwoebel", 3e-7), Implied::AlwaysStraight);
    let found = implied("preset=SM1&G=0.0127", 2e-9);
    assert!(
        matches!(found, Implied::OutOfReach(low, high) if 2e-9 < low && low < 1e-7 && high > 1e-6),
        "{found:?}"
    );
}

#[test]
fn the_map_agrees_with_the_verdict_inside_each_region() {
    for preset in ["SD3", "table1", "SM1"] {
        let mut state = state(&format!("preset={preset}"));
        let survey = Survey::of(&state).unwrap();
        for index in [0, 21, 38] {
            state.set_number(Key::Miscut, Some(survey.miscut(index))).unwrap();
            let mut from = 0.0;
            for (region, end) in survey.column(index) {
                let to = survey.axes.height(end);
                let rate = if from == to { end } else { survey.axes.rate(0.5 * (from + to)) };
                from = to;
                for key in [Key::Growth, Key::GrowthBefore] {
                    state.set_number(key, Some(rate)).unwrap();
                }
                assert_eq!(Region::along(&state).unwrap(), [(rate, region)], "{preset} {index}");
                if let Region::Inside { bunching, meandering } = region {
                    let ripple = Case::of_train(&state).fastest.unwrap().growth;
                    let paces = [ripple, state.meanders().unwrap().fastest.growth].map(Pace::of);
                    assert_eq!([bunching, meandering], paces, "{preset} {index} {rate}");
                }
                assert_eq!(Survey::of(&state).unwrap(), survey, "moving within the map must not redo it");
            }
        }
    }
}

#[test]
fn the_map_reaches_real_growth_rates_unless_its_ends_are_given() {
    let axes = |fragment| Survey::of(&state(fragment)).unwrap().axes;
    assert_eq!((axes("").rates, axes("").knee), ((-0.02, 10.0), Some(1e-3)));
    assert_eq!(axes("G=30&G_from=-0.3").rates, (-0.3, 30.0));
    let given = axes("G_min=-0.004&G_max=0.016");
    assert_eq!((given.rates, given.knee), ((-0.004, 0.016), None));
}

#[test]
fn another_width_is_judged_as_a_state_with_that_width_is() {
    let moved = Assessor::of(&state("preset=M1")).unwrap().with_width(2e-7).unwrap();
    for rate in [-0.002, 0.003, 0.5] {
        assert_eq!(moved.region(rate), region(&format!("preset=M1&w=2e-7&G={rate}")), "{rate}");
    }
}
