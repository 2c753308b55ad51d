//! The presets against the independent reference values, tightly, and against the paper as printed.

use bcf_scenario::presets::{self, PRESETS};
use bcf_scenario::{State, checks};
use bcf_solver::validity::{self, Criterion, Verdict};
use bcf_solver::{Growth, Model, Theory};

fn model(name: &str) -> Model {
    State::new(presets::named(name).unwrap()).model().unwrap()
}

fn predictions(model: &Model) -> Vec<f64> {
    State::default().data.plain().unwrap().predict(model).unwrap()
}

#[track_caller]
fn close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found:e} is not within {tolerance:e} of {expected:e}"
    );
}

#[test]
fn all_fifteen_fits_match_the_reference() {
    let values: serde_json::Value =
        serde_json::from_slice(&std::fs::read("../../tests/data/values.json").unwrap()).unwrap();
    let fits = values["published_fits"].as_object().unwrap();
    assert_eq!(fits.len(), 15);
    for (name, expected) in fits {
        println!("{name}");
        let (model, number) = (model(name), |key: &str| expected[key].as_f64().unwrap());
        let listed = ["f_ss", "times"].into_iter().flat_map(|key| expected[key].as_array().unwrap());
        predictions(&model)
            .into_iter()
            .zip(listed)
            .for_each(|(found, expected)| close(found, expected.as_f64().unwrap(), 1e-8));
        let found = model.equilibrium().unwrap();
        close(State::default().data.plain().unwrap().chi2(&model).unwrap(), number("chi2"), 1e-8);
        close(found.fraction, number("f_star"), 1e-10);
        close(found.growth_rate, number("G_star"), 1e-8);
        close(found.time, number("t_star"), 1e-8);
        close(found.scaled_offset, number("scaled_M0"), 1e-10);

        let printed = presets::named(name).unwrap().printed;
        assert_eq!(printed.chi2, Some(number("chi2_printed")));
        assert!((found.fraction - printed.fraction.unwrap()).abs() < 0.001);
        assert!((found.growth_rate - printed.growth_rate.unwrap()).abs() < 0.0001);
        close(found.time, printed.time.unwrap(), 0.005);
    }
}

#[test]
fn table_one_as_printed() {
    // Table I's stand-ins for the limits move f by up to 0.004.
    for (flux, growth, f) in [(0.0, -0.0018, 0.146), (1.43e17, 0.0109, 0.837)] {
        let flow = model("table1").flow(Growth::Flux(flux)).unwrap();
        assert!(
            (flow.steady_state() - f).abs() < 0.004
                && (flow.rates(f).unwrap().growth - growth).abs() < 0.0001
        );
    }
}

#[test]
fn table_two_as_printed() {
    for (name, values) in presets::TABLE_TWO {
        for (found, printed) in predictions(&model(name)).into_iter().zip(values) {
            assert!(
                (found - printed).abs() < if printed < 1.0 { 0.002 } else { 0.03 * printed },
                "{name}: {found} against {printed}"
            );
        }
        assert!(
            (State::default().data.plain().unwrap().chi2(&model(name)).unwrap()
                - presets::named(name).unwrap().printed.chi2.unwrap())
            .abs()
                < 0.5
        );
    }
}

#[test]
fn table_four_has_the_printed_digits() {
    let cases: Vec<_> = PRESETS.iter().filter(|preset| preset.group.contains("Table IV")).collect();
    assert_eq!(cases.len(), 5);
    for (preset, expected) in cases.into_iter().zip([4.13, 12.48, 12.47, 12.48, 1.77]) {
        let found = model(preset.name).equilibrium().unwrap().growth_rate;
        assert!(
            (1e3 * found - expected).abs() < 0.005
                && (found - preset.printed.growth_rate.unwrap()).abs() < 0.0005,
            "{found}"
        );
    }
}

#[test]
fn only_the_daggered_fits_leave_their_limit() {
    for preset in PRESETS.iter().filter(|preset| preset.printed.chi2.is_some()) {
        let found = State::default().data.plain().unwrap().checks(&model(preset.name)).unwrap();
        let expected = (preset.theory == Theory::Diffusion).then_some(Criterion::Limit);
        assert_eq!(
            checks::worst(&found, preset.theory).map(|check| check.criterion),
            expected,
            "{}",
            preset.name
        );
    }
}

#[test]
fn only_a3_is_not_monotonic() {
    for preset in PRESETS.iter().filter(|preset| preset.printed.chi2.is_some()) {
        let diagram = model(preset.name).diagram(-1e4, 1e4).unwrap();
        assert_eq!(
            diagram.branches.iter().any(|branch| !branch.stable),
            preset.name == "A3",
            "{}",
            preset.name
        );
    }
}

#[test]
fn the_quasi_steady_terms_are_negligible_for_the_published_fits() {
    for name in ["SD1", "SD2", "SD3", "SM1", "SM2", "SM3"] {
        // At G = 1 the ratios are |h₀/ρ₀|, |h₁| and |ρ₀h₂| themselves.
        for check in validity::checks(&model(name), &[1.0], (0.02, 0.98)).unwrap() {
            let most = match check.criterion {
                Criterion::QuasiSteadyConstant => 1e-5,
                // The supplement says 1e-7 for h₁ too, which its own formula does not give: see docs/validation.md.
                Criterion::QuasiSteadyLinear => 1.3e-6,
                Criterion::QuasiSteadyQuadratic => 1e-7,
                _ => continue,
            };
            assert!(check.ratio < most && check.verdict() == Verdict::Holds, "{name} {check:?}");
        }
    }
}

#[test]
fn reduced_parameters_carry_over_into_physical_ones() {
    for name in ["D1", "D3", "A1", "A3"] {
        let mut state = State::new(presets::named(name).unwrap());
        state.realise().unwrap();
        assert!(!state.has_reduced());
        predictions(&state.model().unwrap())
            .into_iter()
            .zip(predictions(&model(name)))
            .for_each(|(found, expected)| close(found, expected, 1e-9));
    }
}
