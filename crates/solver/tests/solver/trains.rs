//! Step trains against reference values, a closed form, and the pair.

use std::f64::consts::{PI, TAU};

use crate::support::{close, list, load, number, numbers, step};
use bcf_solver::train::{StepType, Train};
use bcf_solver::{Error, Growth, Model, Segment, Surface, Theory};
use serde_json::Value;

pub fn train(scenario: &Value) -> (Train, Growth) {
    let (theory, surface) = crate::support::surface(scenario);
    let kind = |text: &str| {
        let parts: Vec<f64> = text.split(':').map(|part| part.parse().unwrap()).collect();
        StepType { step: step(parts[0], parts[1], parts[2]), offset: parts[3], repulsion: parts[4] }
    };
    let train = match scenario["unit"].as_str() {
        Some(unit) => Train::new(theory, surface, &unit.split(',').map(kind).collect::<Vec<_>>()),
        None => Model::new(theory, surface).unwrap().train(),
    };
    (train.unwrap(), Growth::Flux(number(&scenario["F"])))
}

fn cases(kind: &str) -> Vec<Value> {
    ["trains.json", "rings.json"].iter().flat_map(|file| list(&load(file)[kind]).to_vec()).collect()
}

/// The paper's best fit, with its limits as finite coefficients.
fn sd3() -> Surface {
    crate::support::surface(&load("trains.json")["ripples"][3]["scenario"]).1
}

fn evolve(train: &Train, growth: Growth, widths: &[f64], time: f64) -> Vec<f64> {
    let mut run = train.run(widths, 1e-8).unwrap();
    run.advance(time, growth, growth).unwrap();
    run.widths()
}

/// So many units, with every width changed by up to `size` of itself.
fn rippled(unit: &[f64], units: usize, size: f64) -> Vec<f64> {
    let scatter = |index: usize| ((index * index) as f64 * 0.618_034).fract() * 2.0 - 1.0;
    unit.repeat(units)
        .iter()
        .enumerate()
        .map(|(index, width)| width * (1.0 + size * scatter(index)))
        .collect()
}

#[test]
fn velocities_match_the_references() {
    for case in cases("velocities") {
        let (train, growth) = train(&case["scenario"]);
        let found = train.velocities(growth, &numbers(&case["widths"])).unwrap();
        // The reference stands in for an infinite τ by 1e70 s, so a step at rest moves at next to nothing.
        for (found, expected) in found.into_iter().zip(numbers(&case["velocities"])) {
            assert!(
                (found - expected).abs() <= 1e-8 * expected.abs() + 1e-50,
                "{found:e} {expected:e} {case}"
            );
        }
    }
}

#[test]
fn ripples_of_pairs_match_the_reference() {
    for case in list(&load("trains.json")["ripples"]) {
        let (pair, growth) = train(&case["scenario"]);
        let (theory, surface) = crate::support::surface(&case["scenario"]);
        for train in [pair, Train::new(theory, surface, &surface.unit()).unwrap()] {
            let spectrum = train.spectrum(growth).unwrap();
            close(spectrum.widths()[0] / surface.width, number(&case["f"]), 1e-9);
            for (q, expected) in numbers(&case["q"]).into_iter().zip(numbers(&case["growth"])) {
                close(spectrum.mode(q).unwrap().growth, expected, 1e-8);
            }
        }
    }
}

#[test]
fn ripples_of_any_unit_match_the_reference() {
    for case in list(&load("rings.json")["ripples"]) {
        let (train, growth) = train(&case["scenario"]);
        let spectrum = train.spectrum(growth).unwrap();
        for (&found, expected) in spectrum.widths().iter().zip(numbers(&case["widths"])) {
            close(found, expected, 1e-7);
        }
        for expected in list(&case["modes"]) {
            let (q, frequency) = (number(&expected["q"]), number(&expected["frequency"]));
            let found = spectrum.mode(q).unwrap();
            // At rest, a step that lets nothing through leaves a mode with no growth at all.
            let growth = number(&expected["growth"]);
            assert!((found.growth - growth).abs() <= 1e-6 * growth.abs() + 1e-28, "{found:?} {case}");
            let frequency = if q == PI { frequency.abs() } else { frequency };
            assert!((found.frequency - frequency).abs() <= 1e-6 * frequency.hypot(growth) + 1e-28, "{case}");
        }
    }
}

#[test]
fn evolutions_match_the_reference() {
    for case in list(&load("trains.json")["evolutions"]) {
        let (train, growth) = train(&case["scenario"]);
        let mut run = train.run(&numbers(&case["widths"]), 1e-8).unwrap();
        for (time, expected) in numbers(&case["times"]).into_iter().zip(list(&case["result"])) {
            run.advance(time - run.time(), growth, growth).unwrap();
            run.widths()
                .into_iter()
                .zip(numbers(expected))
                .for_each(|(found, expected)| close(found, expected, 1e-6));
        }
    }
}

#[test]
fn one_opaque_step_type_has_its_closed_form() {
    let surface = Surface { lifetime: f64::INFINITY, ..Surface::GAN };
    let Surface { width: l, diffusivity, equilibrium_density, site_density, .. } = surface;
    for (below, above, rate) in
        [(10.0, 0.1, -0.01), (10.0, 0.1, 0.01), (0.2, f64::INFINITY, 0.03), (1.0, 1.0, 0.0)]
    {
        let (repulsion, d) = (9e-10f64, [below, above].map(|kappa| diffusivity / kappa));
        let unit = [StepType { step: step(below, above, 0.0), offset: 0.0, repulsion }];
        let spectrum =
            Train::new(Theory::Simplified, surface, &unit).unwrap().spectrum(Growth::Rate(rate)).unwrap();
        let path = l + d[0] + d[1];
        let drive = rate * (d[0] * d[0] - d[1] * d[1]) / (path * path);
        let spring =
            12.0 * diffusivity * equilibrium_density * repulsion.powi(3) / (site_density * l.powi(4) * path);
        for q in [0.1, 1.0, 2.0, PI] {
            let (c, mode) = (1.0 - q.cos(), spectrum.mode(q).unwrap());
            close(mode.growth, drive * c - spring * c * c, 1e-9);
            assert!((mode.frequency - rate * q.sin()).abs() < 1e-13);
        }
        let (fastest, c) = (spectrum.fastest().growth, (0.5 * drive / spring).min(2.0));
        if drive > 0.0 { close(fastest, drive * c - spring * c * c, 1e-8) } else { assert!(fastest <= 0.0) }
    }
}

#[test]
fn equal_pairs_follow_the_pair_even_where_a_ripple_would_grow() {
    for theory in [Theory::Exact, Theory::Simplified, Theory::Mixed] {
        let (model, growth, w) = (Model::new(theory, sd3()).unwrap(), Growth::Rate(0.0127), sd3().width);
        let (flow, train, ring) =
            (model.flow(growth).unwrap(), model.train().unwrap(), [0.3 * w, 0.7 * w].repeat(7));
        let (rates, velocities) = (flow.rates(0.3).unwrap(), train.velocities(growth, &ring).unwrap());
        close(velocities[4], rates.velocity_a, 1e-12);
        close(velocities[9], rates.velocity_b, 1e-12);
        for time in [100.0, 400.0, 1e5] {
            close(evolve(&train, growth, &ring, time)[6] / w, flow.trajectory(0.3).unwrap().at(time), 1e-7);
        }
    }
}

#[test]
fn a_ramp_follows_the_pair_and_the_steps_travel_as_far_as_the_crystal_grows() {
    let (model, w) = (Model::new(Theory::Simplified, Surface::GAN).unwrap(), Surface::GAN.width);
    let mut run = model.train().unwrap().run(&[0.3 * w, 0.7 * w], 1e-8).unwrap();
    run.advance(900.0, Growth::Rate(-0.002), Growth::Rate(0.012)).unwrap();
    let moments = model.follow(&[Segment { duration: 900.0, from: -0.002, to: 0.012 }], 0.3).unwrap();
    let f = moments.last().unwrap().fraction;
    close(run.widths()[0] / w, f, 1e-6);
    // 4.5 ML move the steps by 4.5 w/2 on average, and A has gained half the change of α on that.
    close(run.travel() / w, 0.5 * (4.5 + f - 0.3), 1e-6);
}

#[test]
fn a_faint_ripple_grows_at_its_eigenvalue() {
    let (train, growth) = (Model::new(Theory::Exact, sd3()).unwrap().train().unwrap(), Growth::Rate(0.0127));
    let (spectrum, q) = (train.spectrum(growth).unwrap(), TAU * 3.0 / 8.0);
    let mut ring = spectrum.widths().repeat(8);
    (0..8).for_each(|unit| ring[2 * unit] *= 1.0 + 1e-11 * (q * unit as f64).cos());
    // The tolerance is far above the size of the ripple.
    let mut run = train.run(&ring, 1e-6).unwrap();
    let mut wave_after = |time| {
        run.advance(time, growth, growth).unwrap();
        let widths = run.widths();
        let part =
            |turn: fn(f64) -> f64| (0..8).map(|unit| widths[2 * unit] * turn(q * unit as f64)).sum::<f64>();
        (part(f64::cos).hypot(part(f64::sin)), (-part(f64::sin)).atan2(part(f64::cos)))
    };
    let (early, late, mode) = (wave_after(1000.0), wave_after(300.0), spectrum.mode(q).unwrap());
    close((late.0 / early.0).ln() / 300.0, mode.growth, 1e-4);
    assert!((late.1 - early.1 - 300.0 * mode.frequency).sin().abs() < 1e-3);
}

#[test]
fn the_best_published_fit_collapses() {
    let (train, growth) = (Model::new(Theory::Exact, sd3()).unwrap().train().unwrap(), Growth::Rate(0.0127));
    let ring = rippled(train.spectrum(growth).unwrap().widths(), 8, 0.01);
    let share = |ring: &[f64]| ring.iter().step_by(2).sum::<f64>() / ring.iter().sum::<f64>();
    assert!(share(&ring) > 0.83 && share(&evolve(&train, growth, &ring, 1000.0)) < 0.03);
}

#[test]
fn bunches_coarsen_with_their_steps_in_order() {
    let unit = [StepType { step: step(10.0, 0.1, 0.0), offset: 0.0, repulsion: 5e-10 }];
    let (train, growth) = (Train::new(Theory::Exact, Surface::GAN, &unit).unwrap(), Growth::Rate(-0.001));
    let ring = rippled(&[Surface::GAN.width], 60, 0.01);
    // The tolerance of the page.
    let (mut run, length) = (train.run(&ring, 1e-5).unwrap(), ring.iter().sum::<f64>());
    let mut bunches_after = |time| {
        run.advance(time, growth, growth).unwrap();
        close(run.widths().iter().sum(), length, 1e-13);
        assert!(run.widths().iter().all(|&width| width > 0.0));
        run.widths().into_iter().filter(|&width| width > Surface::GAN.width).count()
    };
    let (early, late) = (bunches_after(1e4), bunches_after(2e5));
    assert!(early > 15 && 2 * late < early, "{early} {late}");
    // A slower method, or a Jacobian that is wrong, fails here without a clock.
    assert!(run.attempts() < 34_000, "{}", run.attempts());
}

#[test]
fn the_longest_ring_is_its_short_period_over_again() {
    let (train, growth) = (Model::new(Theory::Exact, sd3()).unwrap().train().unwrap(), Growth::Rate(0.0127));
    let short = rippled(train.spectrum(growth).unwrap().widths(), 4, 0.1);
    let mut long = short.repeat(250);
    // Too small to matter, but the ring no longer repeats.
    long[0] *= 1.0 + 1e-14;
    let speeds = [&long, &short].map(|ring| train.velocities(growth, ring).unwrap());
    let ends = [&long, &short].map(|ring| evolve(&train, growth, ring, 100.0));
    for index in 0..2000 {
        close(speeds[0][index], speeds[1][index % 8], 1e-10);
        close(ends[0][index], ends[1][index % 8], 1e-7);
    }
    assert!(train.run(&short.repeat(251), 1e-6).is_err());
}

#[test]
fn without_repulsion_a_terrace_closes_when_it_should() {
    // Each step drains only the terrace below it, so under evaporation the gap between two widths goes as e^(2|G|t).
    let unit = [StepType { step: step(f64::INFINITY, 0.0, 0.0), offset: 0.0, repulsion: 0.0 }];
    let (train, growth) = (Train::new(Theory::Simplified, Surface::GAN, &unit).unwrap(), Growth::Rate(-0.01));
    let mut run = train.run(&[11e-9, 9e-9], 1e-8).unwrap();
    let Err(Error::Closed { terrace: 1, time }) = run.advance(1e3, growth, growth) else { panic!("{run:?}") };
    close(time, 10f64.ln() / 0.02, 1e-5);
    assert!(run.widths()[1] > 0.0);
}

#[test]
fn what_has_no_answer_is_refused() {
    let kind =
        |below, above, across| StepType { step: step(below, above, across), offset: 0.0, repulsion: 1e-9 };
    let new = |unit: &[StepType]| Train::new(Theory::Simplified, Surface::GAN, unit).err();
    assert_eq!(
        new(&[kind(0.0, 1.0, 0.0), kind(0.0, 0.0, 1.0), kind(1.0, 0.0, 0.0)]),
        Some(Error::Trapped { terrace: 1 })
    );
    assert_eq!(new(&[kind(0.0, 1.0, 0.0), kind(0.0, 0.0, 1.0), kind(1.0, 0.0, 1.0)]), None);
    assert_eq!(new(&[kind(0.0, 0.0, 1.0)]), Some(Error::Trapped { terrace: 0 }));
    assert!(
        new(&[]).is_some()
            && new(&[kind(1.0, 1.0, 1.0); 7]).is_some()
            && new(&[kind(-1.0, 1.0, 1.0)]).is_some()
    );
    let model = |theory| Model::new(theory, Surface::GAN).unwrap();
    assert_eq!(model(Theory::Diffusion).train(), Err(Error::Undetermined));
    let velocities = |widths: &[f64]| model(Theory::Exact).train()?.velocities(Growth::Rate(0.0), widths);
    assert_eq!(velocities(&[1e-8, 1e-12]), Err(Error::Crowded { terrace: 1 }));
    assert!([&[1e-8][..], &[1e-8, 0.0], &[1e-8, f64::NAN], &[]].iter().all(|ring| velocities(ring).is_err()));
}
