//! What has to hold for the waves along any steps.

use std::f64::consts::PI;

use bcf_solver::train::{Meanders, Spectrum, Train, Wave};
use bcf_solver::{Growth, Model, Repulsion, Surface, Theory};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::train_properties::{decades, pair, unit};

const W: f64 = Surface::GAN.width;

/// Up to several µm/h in growth, and up to the rate at which evaporation empties the terraces.
fn growth() -> impl Strategy<Value = Growth> {
    prop_oneof![2 => decades(-4.0, 1.0), 1 => decades(-4.0, -1.0).prop_map(|rate| -rate)]
        .prop_map(Growth::Rate)
}

fn theory() -> impl Strategy<Value = Theory> {
    prop_oneof![Just(Theory::Exact), Just(Theory::Simplified)]
}

/// The ripples and the waves of a pair or of any unit, each step with its own Γ.
fn steady_unit() -> impl Strategy<Value = (Spectrum, Meanders)> {
    let parts =
        (theory(), pair(), prop::option::of(unit()), growth(), prop::array::uniform6(decades(-10.5, -8.0)));
    parts.prop_filter_map("it has no steady unit", |(theory, surface, unit, growth, capillary)| {
        let train = match unit {
            Some(unit) => Train::new(theory, surface, &unit).ok()?,
            None => Model::new(theory, surface).ok()?.train().ok()?,
        };
        let spectrum = train.spectrum(growth).ok()?;
        let meanders =
            train.meanders_about(growth, spectrum.widths(), &capillary[..train.unit().len()]).unwrap();
        Some((spectrum, meanders))
    })
}

fn size(wave: Wave) -> f64 {
    wave.growth.hypot(wave.frequency)
}

/// The highest growth on a fine grid of wavenumbers.
fn highest_on_a_grid(meanders: &Meanders, q: f64) -> Wave {
    let waves = (0..150).map(|index| meanders.wave(1e-3 / W * 1.1f64.powi(index), q).unwrap());
    waves.max_by(|one, other| one.growth.total_cmp(&other.growth)).unwrap()
}

/// Some do, so a search in phase alone would misjudge them.
#[test]
fn waves_out_of_phase_can_be_the_fastest() {
    let (mut runner, units) = (TestRunner::deterministic(), steady_unit());
    let (mut meandering, mut out_of_phase, mut only_out_of_phase, mut without_bunching) = (0, 0, 0, 0);
    for _ in 0..2000 {
        let (spectrum, meanders) = units.new_tree(&mut runner).unwrap().current();
        let (fastest, in_phase) = (meanders.fastest().unwrap(), meanders.fastest_at(0.0).unwrap());
        meandering += usize::from(fastest.growth > 0.0);
        if fastest.phase > 0.0 {
            assert!(fastest.growth > in_phase.growth.max(0.0));
            out_of_phase += 1;
            only_out_of_phase += usize::from(in_phase.growth <= 0.0);
            without_bunching += usize::from(spectrum.fastest().growth <= 0.0);
        }
    }
    println!(
        "{meandering} meander and {out_of_phase} do so out of phase. Of those, {only_out_of_phase} are stable in phase, and \
         {without_bunching} do not bunch."
    );
    assert!(only_out_of_phase > 0 && without_bunching > 0);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// The second wavenumber takes the way of the waves, with a displacement among its unknowns.
    #[test]
    fn straight_steps_have_the_ripples((spectrum, meanders) in steady_unit(), q in 0.01..3.1) {
        let ripple = spectrum.mode(q).unwrap();
        for k in [0.0, 1e-12 / W] {
            let wave = meanders.wave(k, q).unwrap();
            let gap = (wave.growth - ripple.growth).hypot(wave.frequency - ripple.frequency);
            prop_assert!(gap <= 1e-7 * size(wave), "{wave:?} {ripple:?}");
        }
    }

    #[test]
    fn swapping_a_with_b_mirrors_f_and_keeps_the_waves(
        (theory, surface, growth) in (theory(), pair(), growth()),
        capillary in prop::array::uniform2(decades(-10.5, -8.0)),
        k in decades(5.0, 9.0),
        q in prop_oneof![Just(0.0), 0.0..PI],
    ) {
        let Repulsion { length, balance, offset } = surface.repulsion;
        let repulsion = Repulsion { length, balance: 1.0 - balance, offset: -offset };
        let swapped = Surface { a: surface.b, b: surface.a, repulsion, ..surface };
        let one = Model::new(theory, surface)?.train()?.meanders(growth, &capillary)?;
        let other = Model::new(theory, swapped)?.train()?.meanders(growth, &[capillary[1], capillary[0]])?;
        let (wave, mirrored) = (one.wave(k, q)?, other.wave(k, q)?);
        let gap = (wave.growth - mirrored.growth).hypot(wave.frequency - mirrored.frequency);
        prop_assert!(gap <= 1e-6 * size(wave), "{wave:?} {mirrored:?}");
        let (shape, mirrored) = (one.shape(k, q)?, other.shape(k, q)?);
        prop_assert!((shape[0].amplitude - mirrored[1].amplitude).abs() < 1e-4, "{shape:?} {mirrored:?}");
    }

    #[test]
    fn no_wave_outgrows_the_fastest_of_its_phase((_, meanders) in steady_unit(), q in prop_oneof![Just(0.0), 0.0..PI]) {
        let (fastest, highest) = (meanders.fastest_at(q)?, highest_on_a_grid(&meanders, q));
        prop_assert!(highest.growth <= fastest.growth.max(0.0) * (1.0 + 1e-6), "{highest:?} {fastest:?}");
    }

    /// Together, the fastest meander and the fastest ripple bound every wave, but for the tenth that is left to the ripple.
    #[test]
    fn no_wave_outgrows_the_fastest_of_all((spectrum, meanders) in steady_unit()) {
        let (meander, ripple) = (meanders.fastest()?, spectrum.fastest());
        let bound = meander.growth.max(1.101 * ripple.growth).max(0.0) * (1.0 + 1e-5);
        for q in [0.0, 0.03, 0.1, 0.3, 0.6, 1.0, 1.5, 2.0, 2.6, PI] {
            let highest = highest_on_a_grid(&meanders, q);
            let slack = 2e-9 * spectrum.mode(PI)?.growth.abs();
            prop_assert!(highest.growth <= bound + slack, "{highest:?} {meander:?} {ripple:?}");
        }
    }
}
