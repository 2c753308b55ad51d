//! Against values that were computed independently; see tests/data/README.md.

use crate::support::{close, flow, list, load, number};
use bcf_solver::Terrace;

#[test]
fn rates_hold_eight_digits() {
    for case in list(&load("values.json")["exact_rates"]).iter().chain(list(&load("wide.json"))) {
        println!("{case}");
        let rates = flow(&case["scenario"]).rates(number(&case["f"])).unwrap();
        for (found, key) in [
            (rates.fraction, "dfdt"),
            (rates.growth, "G"),
            (rates.velocity_a, "vA"),
            (rates.velocity_b, "vB"),
        ] {
            close(found, number(&case[key]), 1e-8);
        }
    }
}

#[test]
fn adatom_profiles_hold_eight_digits() {
    for case in list(&load("wide.json")) {
        let points =
            flow(&case["scenario"]).adatoms(number(&case["f"]), Terrace::Alpha, &[0.0, 0.5, 1.0]).unwrap();
        for (key, found) in [
            ("density", points.iter().map(|p| p.excess_density).collect::<Vec<_>>()),
            ("flux", points.iter().map(|p| p.flux).collect()),
        ] {
            // Either may pass through zero, so the error is relative to the largest on the terrace.
            let expected: Vec<f64> = list(&case[key]).iter().map(number).collect();
            let scale = expected.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
            assert!(
                found.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= 1e-8 * scale),
                "{key} {found:?} in {case}"
            );
        }
    }
}

#[test]
fn steady_states_of_table_one() {
    for case in list(&load("values.json")["exact_steady_states"]) {
        let states = flow(&case["scenario"]).steady_states().unwrap();
        assert!(states.len() == 1 && states[0].stable);
        close(states[0].fraction, number(&case["f"]), 1e-11);
    }
}

#[test]
fn trajectories() {
    for case in list(&load("values.json")["exact_trajectories"]) {
        let path = flow(&case["scenario"]).trajectory(number(&case["f_start"])).unwrap();
        for (time, f) in list(&case["times"]).iter().zip(list(&case["f"])) {
            close(path.at(number(time)), number(f), 1e-8);
        }
    }
}

#[test]
fn three_states_of_a_bistable_surface() {
    let case = &load("values.json")["bistable"];
    let states = flow(&case["scenario"]).steady_states().unwrap();
    assert_eq!(states.len(), 3);
    for (found, expected) in states.iter().zip(list(&case["states"])) {
        close(found.fraction, number(&expected["f"]), 1e-11);
        assert_eq!(found.stable, expected["stable"]);
    }
}
