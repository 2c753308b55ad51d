//! What has to hold for any train.

use std::f64::consts::PI;

use crate::support::step;
use bcf_solver::train::{StepType, Train};
use bcf_solver::{Growth, Model, Repulsion, Step, Surface, Theory};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const W: f64 = Surface::GAN.width;

pub fn decades(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low..high).prop_map(|power| 10f64.powf(power))
}

fn any_step() -> impl Strategy<Value = Step> {
    let coefficient = || prop_oneof![8 => decades(-4.0, 3.0), 1 => Just(f64::INFINITY)];
    (coefficient(), coefficient(), prop_oneof![3 => coefficient(), 1 => Just(0.0)])
        .prop_map(|k| step(k.0, k.1, k.2))
}

pub fn unit() -> impl Strategy<Value = Vec<StepType>> {
    let kind = (any_step(), -1e-5..1e-5, 1e-10..6e-10);
    prop::collection::vec(
        kind.prop_map(|(step, offset, repulsion)| StepType { step, offset, repulsion }),
        1..=6,
    )
}

/// A unit, and a ring of it.
fn ring() -> impl Strategy<Value = (Vec<StepType>, Vec<f64>)> {
    (unit(), 1..6usize).prop_flat_map(|(unit, units)| {
        let widths = prop::collection::vec(decades(-8.5, -7.0), unit.len() * units);
        (Just(unit), widths)
    })
}

pub fn pair() -> impl Strategy<Value = Surface> {
    (any_step(), any_step(), decades(-9.7, -8.5), 0.15..0.85, -1e-5..1e-5).prop_map(
        |(a, b, length, balance, offset)| Surface {
            a,
            b,
            repulsion: Repulsion { length, balance, offset },
            ..Surface::GAN
        },
    )
}

fn rate() -> impl Strategy<Value = f64> {
    (decades(-4.5, -0.5), any::<bool>()).prop_map(|(size, grows)| if grows { size } else { -size })
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn without_evaporation_the_steps_take_in_all_that_lands((unit, widths) in ring(), rate in 0.0..0.1) {
        for theory in [Theory::Exact, Theory::Simplified] {
            let train = Train::new(theory, Surface { lifetime: f64::INFINITY, ..Surface::GAN }, &unit).unwrap();
            let velocities = train.velocities(Growth::Rate(rate), &widths).unwrap();
            let (taken, landed) = (velocities.iter().sum::<f64>(), rate * widths.iter().sum::<f64>());
            prop_assert!((taken - landed).abs() <= 1e-10 * largest(&velocities));
        }
    }

    #[test]
    fn perfect_sinks_take_in_what_does_not_evaporate(widths in prop::collection::vec(decades(-9.0, -5.0), 1..40)) {
        let unit = [StepType { step: step(f64::INFINITY, f64::INFINITY, 0.0), offset: 0.0, repulsion: 0.0 }];
        let train = Train::new(Theory::Exact, Surface::GAN, &unit).unwrap();
        let reach = (Surface::GAN.diffusivity * Surface::GAN.lifetime).sqrt();
        let strip = |index: usize| reach * (widths[index % widths.len()] / (2.0 * reach)).tanh();
        for (index, velocity) in train.velocities(Growth::Rate(0.01), &widths).unwrap().into_iter().enumerate() {
            crate::support::close(velocity, 0.01 * (strip(index) + strip(index + 1)), 1e-12);
        }
    }

    /// Seen from the other side κ₊ and κ₋ change places. The pushes change sign, so each is given as an offset.
    #[test]
    fn a_mirrored_ring_has_mirrored_velocities((unit, widths) in ring(), rate in rate()) {
        let count = widths.len();
        let unit: Vec<_> = unit.iter().map(|&kind| StepType { repulsion: 0.0, ..kind }).collect();
        let turn = |kind: &StepType| StepType { step: step(kind.step.from_above, kind.step.from_below, kind.step.across), ..*kind };
        let mirrored: Vec<_> = unit.iter().rev().map(turn).collect();
        let other: Vec<_> = (0..count).map(|index| widths[(count - index) % count]).collect();
        let velocities = |unit, widths| Train::new(Theory::Exact, Surface::GAN, unit)?.velocities(Growth::Rate(rate), widths);
        let (one, other) = (velocities(&unit, &widths).unwrap(), velocities(&mirrored, &other).unwrap());
        prop_assert!(one.iter().zip(other.iter().rev()).all(|(a, b)| (a - b).abs() <= 1e-10 * largest(&one)));
    }

    #[test]
    fn swapping_a_with_b_mirrors_f_and_keeps_the_ripples(surface in pair(), rate in rate(), q in 0.2..PI) {
        let Repulsion { length, balance, offset } = surface.repulsion;
        let repulsion = Repulsion { length, balance: 1.0 - balance, offset: -offset };
        let [one, other] = [surface, Surface { a: surface.b, b: surface.a, repulsion, ..surface }]
            .map(|surface| Model::new(Theory::Exact, surface)?.train()?.spectrum(Growth::Rate(rate)))
            .map(Result::unwrap);
        prop_assert!((one.widths()[0] - other.widths()[1]).abs() < 1e-9 * W);
        let (one, other) = (one.mode(q).unwrap(), other.mode(q).unwrap());
        prop_assert!((one.growth - other.growth).abs() <= 1e-7 * one.growth.hypot(one.frequency), "{one:?} {other:?}");
    }

    #[test]
    fn the_closed_form_of_the_pair_is_that_of_any_unit(surface in pair(), rate in rate(), q in 0.2..3.1) {
        let [pair, unit] = [Model::new(Theory::Simplified, surface)?.train(), Train::new(Theory::Simplified, surface, &surface.unit())]
            .map(|train| train.unwrap().spectrum(Growth::Rate(rate)).unwrap());
        prop_assert!((pair.widths()[0] - unit.widths()[0]).abs() < 1e-9 * W, "{:?} {:?}", pair.widths(), unit.widths());
        let (pair, unit) = (pair.mode(q).unwrap(), unit.mode(q).unwrap());
        let gap = (pair.growth - unit.growth).hypot(pair.frequency - unit.frequency);
        prop_assert!(gap <= 1e-7 * pair.growth.hypot(pair.frequency), "{pair:?} {unit:?}");
    }

    #[test]
    fn no_ripple_outgrows_the_fastest(surface in pair(), unit in unit(), rate in rate()) {
        let trains = [Model::new(Theory::Simplified, surface)?.train()?, Train::new(Theory::Exact, surface, &unit)?];
        for spectrum in trains.iter().flat_map(|train| train.spectrum(Growth::Rate(rate))) {
            // A growth that is a billion times slower than the shortest ripple counts as none.
            let (fastest, shortest) = (spectrum.fastest(), spectrum.mode(PI).unwrap());
            let slack = 2e-9 * shortest.growth.hypot(shortest.frequency);
            for q in (1..=200).flat_map(|index| [PI * f64::from(index) / 200.0, 0.02 * 0.98f64.powi(index)]) {
                let mode = spectrum.mode(q).unwrap();
                prop_assert!(mode.growth <= fastest.growth.max(0.0) * (1.0 + 1e-6) + slack, "{mode:?} {fastest:?}");
            }
        }
    }

    #[test]
    fn at_rest_no_unit_bunches(unit in unit(), surface in pair()) {
        for train in [Train::new(Theory::Simplified, surface, &unit)?, Model::new(Theory::Simplified, surface)?.train()?] {
            let spectrum = train.spectrum(Growth::Rate(0.0))?;
            prop_assert!(spectrum.fastest().growth <= 0.0, "{:?} {:?}", spectrum.fastest(), spectrum.mode(PI));
        }
    }

    #[test]
    fn a_run_keeps_its_steps_in_order_and_its_length((unit, widths) in ring(), from in rate(), to in rate()) {
        let mut run = Train::new(Theory::Exact, Surface::GAN, &unit)?.run(&widths, 1e-5)?;
        run.advance(10.0 / from.abs().max(to.abs()), Growth::Rate(from), Growth::Rate(to))?;
        prop_assert!(run.widths().iter().all(|&width| width > 0.0));
        crate::support::close(run.widths().iter().sum(), widths.iter().sum(), 1e-12);
    }
}
