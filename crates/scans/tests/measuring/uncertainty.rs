//! How often the stated errors cover the truth, and how often the verdict on alternation is false.

use std::ops::RangeInclusive;

use bcf_scans::measure::{Estimate, Terraces};
use bcf_scans::synthetic::Staircase;
use bcf_scenario::sample::GAN;

use crate::support::{seeded, terraces};

/// The results of the scans that are measured, of which there must be nine in ten.
fn study(scans: u64, staircase: impl Fn(Staircase) -> Staircase) -> Vec<Terraces> {
    let results: Vec<_> =
        (0..scans).filter_map(|seed| terraces(&staircase(seeded(seed)).scan()).ok()).collect();
    assert!(results.len() as u64 * 10 >= scans * 9, "only {} of {scans} were measured", results.len());
    results
}

fn share(results: &[Terraces], holds: impl Fn(&Terraces) -> bool) -> f64 {
    results.iter().filter(|found| holds(found)).count() as f64 / results.len() as f64
}

fn check_coverage(scans: u64, disorder: f64, noise: f64, allowed: RangeInclusive<f64>) {
    let truth = Staircase::default();
    let results = study(scans, |base| Staircase { disorder, noise, ..base });
    let covers = |estimate: Estimate, truth: f64| (estimate.value - truth).abs() <= estimate.sigma;
    let miscut = (2.0 * truth.step_height / truth.w).asin().to_degrees();
    let coverages = [
        ("w", share(&results, |found| covers(found.w, truth.w))),
        ("wider", share(&results, |found| covers(found.wider, truth.wider))),
        ("miscut", share(&results, |found| covers(found.miscut(GAN.cell()), miscut))),
    ];
    let height = share(&results, |found| covers(found.step_height, truth.step_height));
    println!(
        "disorder {disorder}, noise {noise:e}, {} scans: {coverages:.2?}, height {height:.2}",
        results.len()
    );
    for (name, coverage) in coverages {
        assert!(allowed.contains(&coverage), "the error of {name} covers {coverage}");
    }
}

/// Forty scans fix a coverage to ±0.075, and the range is 2.5 times that.
#[test]
fn errors_cover_the_truth() {
    check_coverage(40, 0.08, 4e-11, 0.49..=0.87);
}

#[test]
#[ignore = "1,200 scans"]
fn errors_cover_the_truth_in_many_scans() {
    for (disorder, noise) in [(0.08, 4e-11), (0.2, 4e-11), (0.03, 1e-10)] {
        check_coverage(400, disorder, noise, 0.61..=0.76);
    }
}

/// The number of scans that are measured, and of those that are said to alternate.
fn alternating(scans: u64, wider: f64, disorder: f64) -> (usize, usize) {
    let results = study(scans, |base| Staircase { wider, disorder, ..base });
    let count = results.iter().filter(|found| found.alternates).count();
    println!("wider {wider}, disorder {disorder}: {count} of {} alternate", results.len());
    (results.len(), count)
}

#[test]
fn equal_terraces_do_not_alternate() {
    for disorder in [0.0, 0.08, 0.25] {
        assert_eq!(alternating(10, 0.5, disorder).1, 0);
    }
}

#[test]
#[ignore = "1,300 scans"]
fn the_verdict_on_alternation_is_seldom_false() {
    for disorder in [0.0, 0.08, 0.25] {
        assert!(alternating(300, 0.5, disorder).1 <= 3);
    }
    for (wider, least_share) in [(0.55, 0.5), (0.6, 0.95)] {
        let (measured, found) = alternating(200, wider, 0.08);
        assert!(found as f64 >= least_share * measured as f64);
    }
}

/// Steps 10.5 pixels apart fall on the pixels as terraces of 10 and 11, in perfect order.
#[test]
fn the_pixel_grid_does_not_make_terraces_alternate() {
    let regular =
        Staircase { wider: 0.5, disorder: 0.0, meander: 0.0, roughness: 0.0, blur: 1e-12, ..seeded(1) };
    let found = terraces(&Staircase { w: 21e-6 / 256.0, downhill: 0.0, ..regular }.scan()).unwrap();
    assert!(found.wider.value > 0.52 && !found.alternates, "{:?}", found.wider);
}

#[test]
fn a_scan_that_cannot_tell_says_what_it_leaves_open() {
    let found = terraces(&Staircase { wider: 0.55, disorder: 0.25, ..seeded(0) }.scan()).unwrap();
    assert!(!found.alternates);
    assert!(found.warnings.iter().any(|warning| warning.contains("does not rule out alternation")));
}
