//! What cannot be measured is refused with its cause.

use std::f64::consts::TAU;

use bcf_scans::Scan;
use bcf_scans::measure::{Cause, Settings, measure};
use bcf_scans::synthetic::Staircase;

use crate::support::{hillock, repeating, seeded, terraces};

#[track_caller]
fn assert_refused(scan: &Scan, cause: Cause, words: &str) {
    let refusal = terraces(scan).unwrap_err();
    assert!(refusal.cause == cause && refusal.message.contains(words), "{refusal:?}");
}

#[test]
fn a_surface_without_steps() {
    assert_refused(&Staircase { step_height: 0.0, ..seeded(0) }.scan(), Cause::NoSteps, "height channel");
    let flat = Scan { nx: 64, ny: 64, width: 1e-6, height: 1e-6, z: vec![3e-7; 64 * 64] };
    assert_refused(&flat, Cause::NoSteps, "No steps");
}

#[test]
fn too_few_pairs_with_the_size_that_would_do() {
    assert_refused(&Staircase { w: 400e-9, ..seeded(0) }.scan(), Cause::TooFewPairs, "about 4 µm");
}

#[test]
fn terraces_of_a_few_pixels() {
    let narrow = Staircase { w: 32e-9, wider: 0.5, blur: 1e-9, ..seeded(0) };
    assert_refused(&narrow.scan(), Cause::TooNarrow, "about 4 pixels apart");
}

#[test]
fn a_ripple_that_has_no_terraces() {
    let ripple = seeded(0).scan_of_surface(|x, y| 1e-10 * (TAU * (0.8 * x + 0.6 * y) / 60e-9).sin());
    assert_refused(&ripple, Cause::TooNarrow, "Vibration");
}

#[test]
fn pairs_that_are_not_resolved() {
    assert_refused(
        &Staircase { wider: 0.97, ..seeded(0) }.scan(),
        Cause::Bunched,
        "120 nm apart, which would be w",
    );
}

#[test]
fn equal_terraces_through_a_double_tip() {
    let mut scan = Staircase { wider: 0.5, w: 160e-9, noise: 2e-11, ..seeded(0) }.scan();
    for row in scan.z.chunks_mut(256) {
        for x in 0..250 {
            row[x] = 0.5 * (row[x] + row[x + 6]);
        }
    }
    assert_refused(&scan, Cause::Irregular, "double tip");
}

#[test]
fn bunches() {
    assert_refused(&repeating(&seeded(0), &[2.0, 2.0, 2.0, 130.0]), Cause::Bunched, "bunched");
    assert_refused(&repeating(&seeded(0), &[20.0, 20.0, 20.0, 180.0]), Cause::Bunched, "bunched");
    assert_refused(&repeating(&seeded(0), &[25.0, 25.0, 25.0, 25.0, 25.0, 200.0]), Cause::Bunched, "bunched");
}

#[test]
fn spirals_and_hillocks_in_view_or_beside_it() {
    for (distance, turns) in [(0.0, 0.0), (0.1e-6, 1.0), (0.45e-6, 1.0), (0.8e-6, 0.0)] {
        assert_refused(&hillock(&seeded(0), distance, turns), Cause::Curved, "spiral");
    }
}

#[test]
fn straight_steps_along_the_scan_lines() {
    let parallel = Staircase { downhill: 90.0, meander: 0.0, ..seeded(0) };
    assert_refused(&parallel.scan(), Cause::NoSteps, "scan lines");
}

#[test]
fn heights_in_the_wrong_unit() {
    for (factor, cause) in [(1e-3, Cause::NoSteps), (1e3, Cause::Bunched)] {
        let mut scan = Staircase { particles: 0, ..seeded(0) }.scan();
        scan.z.iter_mut().for_each(|z| *z *= factor);
        assert_refused(&scan, cause, "unit of the heights");
    }
}

#[test]
fn malformed_scans() {
    let good = seeded(0).scan();
    assert_refused(&Scan { nx: 255, ..good.clone() }, Cause::BadInput, "255 × 256");
    assert_refused(&Scan { width: 5.0, ..good.clone() }, Cause::BadInput, "in metres");
    assert_refused(&Scan { height: f64::NAN, ..good.clone() }, Cause::BadInput, "height");
    assert_refused(&Scan { nx: 8, ny: 8192, ..good.clone() }, Cause::BadInput, "at least 16");
    assert_refused(&Scan { z: vec![f64::NAN; good.z.len()], ..good }, Cause::BadInput, "is a number");
}

/// No shape of scan and no kind of number may cause a panic, or a NaN in a message or in the colour scale.
#[test]
fn odd_shapes_and_values_are_refused_in_plain_words() {
    let patterns: [fn(usize) -> f64; 7] = [
        |_| 0.0,
        |index| index as f64 * 1e-12,
        |index| (index % 2) as f64 * 1e-9,
        |index| if index % 3 == 0 { f64::NAN } else { (index * 7919 % 13) as f64 * 1e-10 },
        |index| if index == 40 { 1e-9 } else { f64::NAN },
        |index| [f64::MAX, f64::INFINITY, 0.9, -0.9, 1e-300][index * 31 % 5],
        |index| (index * index % 1009) as f64 * 1e-4,
    ];
    for (nx, ny, width, height) in
        [(16, 16, 1e-6, 1e-6), (1100, 16, 1e-6, 1e-6), (17, 300, 1e-9, 0.1), (90, 70, 0.1, 1e-10)]
    {
        for pattern in patterns {
            let scan = Scan { nx, ny, width, height, z: (0..nx * ny).map(pattern).collect() };
            let measurement = measure(&scan, &Settings::default());
            let message = measurement.terraces.unwrap_err().message;
            assert!(!message.contains("NaN") && !message.contains('∞'), "{message}");
            let [low, high] = measurement.picture.unwrap().range;
            assert!(low < high);
        }
    }
}
