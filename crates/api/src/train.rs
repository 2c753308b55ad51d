//! The API of step trains.

use std::f64::consts::{PI, TAU};

use bcf_scenario::train::Course;
use bcf_scenario::{Result, Value, refuse};
use bcf_solver::train::{Mode, Wave};
use wasm_bindgen::prelude::*;

use crate::{Reply, number, numbers, reply, state};

/// The error allowed in a time step of `evolveTrain`.
const TOLERANCE: f64 = 1e-8;
/// The number of phases for which `ripples` answers unless it is given some.
const PHASES: u32 = 32;

/// The velocity of the step below each terrace of a ring.
#[wasm_bindgen(js_name = stepVelocities)]
pub fn step_velocities(scenario: JsValue, widths: JsValue) -> Reply {
    reply(|| {
        let state = state(scenario)?;
        Ok(state
            .train()?
            .velocities(state.growth(), &numbers("widths", widths)?)?
            .into_iter()
            .collect::<Value>())
    })
}

/// The steady unit, the leading mode at each phase, and the fastest of all.
#[wasm_bindgen]
pub fn ripples(scenario: JsValue, q: JsValue) -> Reply {
    reply(|| {
        let state = state(scenario)?;
        let spectrum = state.train()?.spectrum(state.growth())?;
        let phases = match q.is_undefined() || q.is_null() {
            true => (1..=PHASES).map(|index| PI * f64::from(index) / f64::from(PHASES)).collect(),
            false => numbers("q", q)?,
        };
        let entry = |mode: Mode| {
            let entries = [("q", mode.phase), ("growth", mode.growth), ("frequency", mode.frequency)];
            Value::map(entries.map(|(key, value)| (key, value.into())))
        };
        let modes = phases.into_iter().map(|q| Ok(entry(spectrum.mode(q)?))).collect::<Result<Value>>()?;
        let widths = spectrum.widths().iter().copied().collect();
        Ok(Value::map([("widths", widths), ("modes", modes), ("fastest", entry(spectrum.fastest()))]))
    })
}

/// The leading wave along the steps at each wavenumber, and the fastest of that phase and of any.
#[wasm_bindgen]
pub fn meanders(scenario: JsValue, k: JsValue, q: JsValue) -> Reply {
    reply(|| {
        let state = state(scenario)?;
        let meanders = state.train()?.meanders(state.growth(), &state.capillary())?;
        let phase = if q.is_undefined() || q.is_null() { 0.0 } else { number("q", q)? };
        let wavenumbers = if k.is_undefined() || k.is_null() {
            let unit: f64 = meanders.widths().iter().sum();
            (-24..=8).map(|index| TAU / unit * 10f64.powf(f64::from(index) / 8.0)).collect()
        } else {
            numbers("k", k)?
        };
        let entry = |wave: Wave| {
            let entries = [
                ("k", wave.wavenumber),
                ("q", wave.phase),
                ("growth", wave.growth),
                ("frequency", wave.frequency),
            ];
            Value::map(entries.map(|(key, value)| (key, value.into())))
        };
        let modes = wavenumbers
            .into_iter()
            .map(|k| Ok(entry(meanders.wave(k, phase)?)))
            .collect::<Result<Value>>()?;
        Ok(Value::map([
            ("widths", meanders.widths().iter().copied().collect()),
            ("modes", modes),
            ("fastest", entry(meanders.fastest_at(phase)?)),
            ("fastestOfAnyPhase", entry(meanders.fastest()?)),
        ]))
    })
}

/// The widths of a ring at each of `times`.
#[wasm_bindgen(js_name = evolveTrain)]
pub fn evolve_train(scenario: JsValue, widths: JsValue, times: JsValue) -> Reply {
    reply(|| {
        let (state, times) = (state(scenario)?, crate::times(times)?);
        let mut run = state.train()?.run(&numbers("widths", widths)?, TOLERANCE)?;
        if times.iter().any(|time| time.is_infinite()) {
            refuse!("times: a train need not settle, so a time must be finite");
        }
        let mut order: Vec<usize> = (0..times.len()).collect();
        order.sort_unstable_by(|&a, &b| times[a].total_cmp(&times[b]));
        let (mut results, course) = (vec![Vec::new(); times.len()], Course::of(&state));
        for index in order {
            course.follow(&mut run, times[index])?;
            results[index] = run.widths();
        }
        Ok(results)
    })
}
