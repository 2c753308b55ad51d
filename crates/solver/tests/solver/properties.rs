//! What holds for every surface. The cases are seeded; set PROPTEST_CASES for more.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::support::{close, step};
use bcf_solver::fit::{Data, GAN};
use bcf_solver::{
    Error, Flow, Growth, Model, Rates, Repulsion, Segment, Step, Surface, Terrace, Theory, validity,
};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

const THEORIES: [Theory; 5] =
    [Theory::Exact, Theory::Simplified, Theory::Diffusion, Theory::Attachment, Theory::Mixed];

fn decades(low: f64, high: f64) -> impl Strategy<Value = f64> + Clone {
    (low..high).prop_map(|exponent| 10f64.powf(exponent))
}

fn signed(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (prop::sample::select(vec![-1.0, 0.0, 1.0, 1.0]), decades(low, high)).prop_map(|(sign, size)| sign * size)
}

fn steps(coefficient: impl Strategy<Value = f64> + Clone) -> impl Strategy<Value = Step> {
    (coefficient.clone(), coefficient.clone(), coefficient)
        .prop_map(|(below, above, across)| step(below, above, across))
}

/// The whole range that the page accepts.
fn any_surface() -> impl Strategy<Value = Surface> {
    let kappa = || prop_oneof![6 => decades(-40.0, 40.0), 6 => decades(-3.0, 3.0), 1 => Just(0.0), 1 => Just(f64::INFINITY)];
    let sizes = (
        decades(-15.0, 6.0),
        decades(-10.0, 30.0),
        prop_oneof![9 => decades(-30.0, 30.0), 1 => Just(0.0)],
        decades(-30.0, 10.0),
    );
    let repulsion =
        (prop_oneof![9 => decades(-20.0, 6.0), 1 => Just(0.0)], 1e-6..0.999_999, signed(-20.0, 2.0));
    (
        sizes,
        prop_oneof![4 => decades(-30.0, 30.0), 1 => Just(f64::INFINITY)],
        steps(kappa()),
        steps(kappa()),
        repulsion,
    )
        .prop_map(
            |(
                (width, site_density, equilibrium_density, diffusivity),
                lifetime,
                a,
                b,
                (length, balance, offset),
            )| Surface {
                width,
                site_density,
                equilibrium_density,
                diffusivity,
                lifetime,
                a,
                b,
                repulsion: Repulsion { length, balance, offset },
            },
        )
}

/// Many decades around GaN.
fn real_surface() -> impl Strategy<Value = Surface> {
    let kappa = || decades(-5.0, 4.0);
    (
        steps(kappa()),
        steps(kappa()),
        decades(-11.0, 8.0),
        decades(-11.0, -8.0),
        0.05..0.95,
        signed(-8.0, -2.0),
    )
        .prop_map(|(a, b, lifetime, length, balance, offset)| Surface {
            a,
            b,
            lifetime,
            repulsion: Repulsion { length, balance, offset },
            ..Surface::GAN
        })
}

fn rate_at(theory: Theory, surface: Surface, rate: f64, f: f64) -> f64 {
    Model::new(theory, surface).unwrap().flow(Growth::Rate(rate)).unwrap().rates(f).unwrap().fraction
}

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

#[derive(Debug, Default)]
struct Count {
    calls: u32,
    errors: u32,
}

/// How often each function has returned an error. A property says nothing of such a call, so a solver that refused
/// everything would pass it unless they were counted.
#[derive(Default)]
struct Errors(RefCell<BTreeMap<&'static str, Count>>);

impl Errors {
    fn count<T>(&self, function: &'static str, result: Result<T, Error>) -> Option<T> {
        let mut counts = self.0.borrow_mut();
        let count = counts.entry(function).or_default();
        count.calls += 1;
        count.errors += u32::from(result.is_err());
        result.ok()
    }

    fn rates(&self, theory: Theory, flow: &Flow, f: f64) -> Option<Rates> {
        self.count(if theory == Theory::Exact { "exact rates" } else { "other rates" }, flow.rates(f))
    }

    /// `expected` gives the largest share of errors for every function that was counted.
    fn assert_at_most(self, expected: &[(&str, f64)]) {
        let counts = self.0.into_inner();
        assert_eq!(counts.len(), expected.len(), "{counts:?}");
        for (function, share) in expected {
            let Count { calls, errors } = counts[function];
            assert!(
                f64::from(errors) <= share * f64::from(calls),
                "{function} failed in {errors} of {calls} calls"
            );
        }
    }
}

#[test]
fn results_are_finite_or_a_typed_error() {
    let (errors, cases) = (Errors::default(), (any_surface(), signed(-20.0, 12.0), 0.0..=1.0));
    let outcome = TestRunner::new(config()).run(&cases, |(surface, rate, start)| {
        for theory in THEORIES {
            let Some(model) = errors.count("Model::new", Model::new(theory, surface)) else { continue };
            let Some(flow) = errors.count("flow", model.flow(Growth::Rate(rate))) else { continue };
            prop_assert!(errors.rates(theory, &flow, start).is_none_or(|rates| rates.fraction.is_finite()));
            let states = errors.count("steady_states", flow.steady_states()).unwrap_or_default();
            prop_assert!(states.iter().all(|state| state.fraction > 0.0 && state.fraction < 1.0));
            let path = flow.trajectory(start).unwrap();
            prop_assert!(
                [1e-30, 1.0, 1e30].iter().all(|&time| (0.0..=1.0).contains(&path.at(time))),
                "{theory:?}"
            );
            prop_assert!(path.time_to(0.5) >= 0.0, "{theory:?}");
            prop_assert!(
                errors.count("chi2", Data::new(&GAN).unwrap().chi2(&model)).is_none_or(|chi2| chi2 >= 0.0)
            );
            let diagram = errors.count("diagram", model.diagram(-rate.abs() - 1e-3, rate.abs() + 1e-3));
            let mut points =
                diagram.unwrap_or_default().branches.into_iter().flat_map(|branch| branch.points);
            prop_assert!(points.all(|point| (point.0 + point.1).is_finite()));
            prop_assert!(
                validity::checks(&model, &[rate], (0.2, 0.8)).unwrap().iter().all(|check| check.ratio >= 0.0)
            );
            let followed = model.follow(&[Segment { duration: 100.0, from: 0.0, to: rate }], start);
            if let Err(error) = &followed {
                prop_assert!(matches!(error, Error::NotConverged { .. } | Error::Overflow { .. }), "{error}");
            }
            let moments = errors.count("follow", followed).unwrap_or_default();
            prop_assert!(moments.iter().all(|moment| (0.0..=1.0).contains(&moment.fraction)));
        }
        Ok(())
    });
    outcome.unwrap();
    // This range has chemical potentials whose exponential overflows in the exact model, and surfaces that never relax, so
    // that the times of the GaN data do not exist.
    errors.assert_at_most(&[
        ("Model::new", 0.005),
        ("flow", 0.005),
        ("exact rates", 0.4),
        ("other rates", 0.005),
        ("steady_states", 0.005),
        ("chi2", 0.13),
        ("diagram", 0.005),
        ("follow", 0.015),
    ]);
}

#[test]
fn states_alternate_and_a_dense_scan_finds_no_more() {
    let (errors, cases) = (Errors::default(), (real_surface(), signed(-5.0, 0.0)));
    let outcome = TestRunner::new(config()).run(&cases, |(surface, rate)| {
        for theory in THEORIES {
            let flow = Model::new(theory, surface).unwrap().flow(Growth::Rate(rate)).unwrap();
            let states = flow.steady_states().unwrap();
            let alternate = states.iter().enumerate().all(|(index, state)| state.stable == (index % 2 == 0));
            prop_assert!(states.len() % 2 == 1 && alternate, "{theory:?} {states:?}");
            for f in (1..1000).map(|index| (f64::from(index) + 0.3) / 1001.0) {
                let rises = states.iter().filter(|state| state.fraction < f).count() % 2 == 0;
                let rates = errors.rates(theory, &flow, f);
                prop_assert!(
                    rates.is_none_or(|rates| (rates.fraction > 0.0) == rises),
                    "{theory:?} {f} {states:?}"
                );
            }
        }
        Ok(())
    });
    outcome.unwrap();
    // The exact rates overflow only where the strongest repulsion meets the narrowest terraces.
    errors.assert_at_most(&[("exact rates", 0.003), ("other rates", 0.0)]);
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn swapping_the_steps_mirrors_f(surface in real_surface(), rate in signed(-5.0, 0.0), f in 0.05..0.95) {
        let Repulsion { length, balance, offset } = surface.repulsion;
        let mirror = Surface { a: surface.b, b: surface.a, repulsion: Repulsion { length, balance: 1.0 - balance, offset: -offset }, ..surface };
        for theory in &THEORIES[..4] {
            close(-rate_at(*theory, mirror, rate, 1.0 - f), rate_at(*theory, surface, rate, f), 1e-8);
        }
    }

    #[test]
    fn steps_take_in_what_lands_and_does_not_evaporate(surface in real_surface(), flux in decades(15.0, 19.0), f in 0.1..0.9) {
        // Long enough for Simpson's rule to resolve the layer next to a step.
        let surface = Surface { lifetime: surface.lifetime.max(1e-8), ..surface };
        let flow = Model::new(Theory::Exact, surface).unwrap().flow(Growth::Flux(flux)).unwrap();
        let grid: Vec<f64> = (0..=400).map(|index| f64::from(index) / 400.0).collect();
        let mean = |terrace| {
            let weighted = |(index, point): (usize, &bcf_solver::Adatoms)| point.excess_density * if index % 400 == 0 { 1.0 } else { [2.0, 4.0][index % 2] };
            flow.adatoms(f, terrace, &grid).unwrap().iter().enumerate().map(weighted).sum::<f64>() / 1200.0
        };
        let evaporated = (surface.equilibrium_density + f * mean(Terrace::Alpha) + (1.0 - f) * mean(Terrace::Beta)) / surface.lifetime;
        prop_assert!((flow.rates(f).unwrap().growth * surface.site_density - (flux - evaporated)).abs() < 1e-8 * (flux + evaporated));
    }

    #[test]
    fn profiles_meet_equations_2_to_7(surface in real_surface(), rate in signed(-5.0, 0.0), f in 0.1..0.9) {
        let flow = Model::new(Theory::Exact, surface).unwrap().flow(Growth::Rate(rate)).unwrap();
        let [alpha, beta] = [Terrace::Alpha, Terrace::Beta].map(|terrace| flow.adatoms(f, terrace, &[0.0, 1.0]).unwrap());
        let (potential, rates) = (surface.chemical_potential(f), flow.rates(f).unwrap());
        for (step, above, below, potential, speed) in [(surface.a, alpha[1], beta[0], potential, rates.velocity_a), (surface.b, beta[1], alpha[0], -potential, rates.velocity_b)] {
            let kinks = surface.equilibrium_density * potential.exp_m1();
            let (upper, lower) = (above.excess_density, below.excess_density);
            let size = 1e-9 * (step.from_above + step.from_below + step.across) * (upper.abs() + lower.abs() + kinks.abs());
            prop_assert!((above.flux - step.from_above * (upper - kinks) - step.across * (upper - lower)).abs() <= size);
            prop_assert!((below.flux + step.from_below * (lower - kinks) + step.across * (lower - upper)).abs() <= size);
            prop_assert!((above.flux - below.flux - speed * surface.site_density).abs() <= size);
        }
    }

    #[test]
    fn exact_tends_to_simplified_and_that_to_each_limit(surface in real_surface(), rate in decades(-4.0, 0.0), f in 0.1..0.9) {
        let repulsion = Repulsion { length: surface.repulsion.length.min(5e-10), offset: 1e-3 * surface.repulsion.offset, ..surface.repulsion };
        let surface = Surface { lifetime: 1e20, repulsion, ..surface };
        let mixed = Surface { a: step(1e16, 1e-18, 1e-18), b: Step { from_above: 1e-18, ..surface.b }, ..surface };
        let [fast, slow] = [1e10, 1e-24].map(|diffusivity| Surface { diffusivity, ..surface });
        for (theory, surface) in [(Theory::Exact, surface), (Theory::Attachment, fast), (Theory::Diffusion, slow), (Theory::Mixed, mixed)] {
            close(rate_at(theory, surface, rate, f), rate_at(Theory::Simplified, surface, rate, f), 1e-5);
        }
    }
}

#[test]
fn trajectories_are_monotone_obey_the_rate_and_end_on_a_stable_state() {
    let (errors, cases) = (Errors::default(), (real_surface(), signed(-5.0, 0.0), 0.01..0.99));
    let outcome = TestRunner::new(config()).run(&cases, |(surface, rate, start)| {
        for theory in THEORIES {
            let flow = Model::new(theory, surface).unwrap().flow(Growth::Rate(rate)).unwrap();
            let path = flow.trajectory(start).unwrap();
            let left_at = |index: i32| {
                (path.end() - path.at(10f64.powf(f64::from(index) / 4.0))) * (path.end() - start).signum()
            };
            let left: Vec<f64> = (-80..120).map(left_at).collect();
            prop_assert!(
                left.windows(2).all(|pair| pair[1] <= pair[0] + 1e-15) && left[199] == 0.0,
                "{theory:?}"
            );
            let states = flow.steady_states().unwrap();
            prop_assert!(
                states.iter().any(|state| state.stable && (state.fraction - path.end()).abs() < 1e-10)
            );
            for level in [0.9, 0.5, 0.1] {
                let (before, after) = (path.time_to(level + 1e-6), path.time_to(level - 1e-6));
                if let Some(rates) = errors.rates(theory, &flow, path.at(path.time_to(level)))
                    && after - before > 1e-8 * after
                    && rates.fraction.abs() < 1e50
                {
                    close(2e-6 * (path.end() - start) / (after - before), rates.fraction, 1e-5);
                }
            }
        }
        Ok(())
    });
    outcome.unwrap();
    errors.assert_at_most(&[("exact rates", 0.003), ("other rates", 0.0)]);
}
