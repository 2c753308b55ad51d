//! Shared by the solver's tests.

pub mod fits;

use bcf_solver::{Flow, Growth, Model, Repulsion, Step, Surface, Theory};
use serde_json::Value;

pub fn load(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(format!("../../tests/data/{name}")).unwrap()).unwrap()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

pub fn numbers(value: &Value) -> Vec<f64> {
    list(value).iter().map(number).collect()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

pub fn step(from_below: f64, from_above: f64, across: f64) -> Step {
    Step { from_below, from_above, across }
}

/// The theory and the surface of a scenario in the reference files. One with a unit need not have an A and a B.
pub fn surface(scenario: &Value) -> (Theory, Surface) {
    let get = |key: &str| match &scenario[key] {
        Value::Null if scenario["unit"].is_string() => 0.5,
        Value::String(text) => text.parse().unwrap(),
        value => number(value),
    };
    let surface = Surface {
        width: get("w"),
        site_density: get("rho0"),
        equilibrium_density: get("rho_eq"),
        diffusivity: get("D"),
        lifetime: get("tau"),
        a: step(get("kA_plus"), get("kA_minus"), get("kA_zero")),
        b: step(get("kB_plus"), get("kB_minus"), get("kB_zero")),
        repulsion: Repulsion { length: get("ell"), balance: get("f0"), offset: get("M0") },
    };
    let theory = if scenario["model"] == "simplified" { Theory::Simplified } else { Theory::Exact };
    (theory, surface)
}

/// The flow of such a scenario.
pub fn flow(scenario: &Value) -> Flow {
    let (theory, surface) = surface(scenario);
    Model::new(theory, surface).unwrap().flow(Growth::Flux(number(&scenario["F"]))).unwrap()
}

/// Equal to a relative tolerance.
#[track_caller]
pub fn close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found:e} is not within {tolerance:e} of {expected:e}"
    );
}
