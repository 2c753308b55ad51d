//! How often a finding is false, on synthetic data whose truth is known.

use bcf_analysis::Step::{A, B};
use bcf_analysis::Trait::{EasierFromAbove, EasierFromBelow, Opaque, Transparent};
use bcf_analysis::{Finding, Job, Report};
use bcf_solver::fit::{GAN, Measurement};

use crate::synthetic::{
    ALN, ALN_CELL, ALN_WIDTHS, GAN_BARRIER, measured, state, steady_only, steady_rows, time_rows, with_rows,
};

/// The page's settings for the GaN data, and the API's.
const PAGE: &str = "calm_for=1e4&intervals=0&starts=40";
const API: &str = "valid_only=0&intervals=0&starts=40";

/// A surface on which A is opaque with a Schwoebel barrier, and B is transparent with an inverse one.
const CLEAR: &str = "model=simplified&D_over_kA_plus=3e-9&D_over_kA_minus=2e-8&D_over_kA_zero=2e-7\
    &D_over_kB_plus=1e-7&D_over_kB_minus=2e-8&D_over_kB_zero=4e-9&D_rho_ell3=3e-23&f0=0.44&D_rho_M0=0";

fn fit(settings: &str, rows: &[Measurement]) -> Report {
    Job::new(&with_rows(settings, rows), false).unwrap().run().unwrap()
}

/// Of so many data sets, the number with a false finding and the number with a true one.
fn count(truth: &str, rows: &[Measurement], settings: &str, noise: f64, sets: u64) -> (u64, u64) {
    let truth = state(truth).model().unwrap();
    let (mut wrong, mut right) = (0, 0);
    for seed in 0..sets {
        let findings = fit(settings, &measured(&truth, rows, noise, seed)).findings.unwrap();
        wrong += u64::from(findings.iter().any(|finding| !finding.holds(&truth)));
        right += u64::from(findings.iter().any(|finding| finding.holds(&truth)));
    }
    println!(
        "{settings}, {} rows, noise {noise} σ: of {sets} sets {wrong} have a false finding and {right} a true one",
        rows.len()
    );
    (wrong, right)
}

fn few_are_false_on_gan(sets: u64) {
    for settings in [PAGE, API] {
        for noise in [1.0, 3.0] {
            let (wrong, _) = count(GAN_BARRIER, &GAN, settings, noise, sets);
            assert!(20 * wrong <= sets, "{wrong} of {sets} with {settings} at {noise} σ");
        }
    }
}

#[test]
fn at_most_five_percent_are_false_on_simulated_gan_data() {
    few_are_false_on_gan(20);
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn at_most_five_percent_are_false_on_many_simulated_gan_sets() {
    few_are_false_on_gan(300);
}

/// Three wafers, each with four steady states and twelve times.
fn thorough_study(sigma: f64, share: f64) -> Vec<Measurement> {
    let widths = [2.5e-8, 5.73e-8, 1.2e-7];
    [steady_rows(&widths, &[-0.002, 0.0, 0.003, 0.012], sigma), time_rows(&widths, &[-0.002, 0.012], share)]
        .concat()
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn at_most_five_percent_are_false_where_the_truth_lies_on_the_boundary() {
    // With two equal lengths at each step, every statement about their order is false, and is as likely as can be.
    let level = format!("{CLEAR}&D_over_kA_minus=3e-9&D_over_kB_zero=2e-8");
    for noise in [1.0, 3.0] {
        let (wrong, _) = count(&level, &thorough_study(0.003, 0.02), API, noise, 200);
        // Three statements can be false, and the test lets each through in 2.5 % of the sets.
        assert!(wrong <= 15, "{wrong} of 200 at {noise} σ");
    }
    for noise in [1.0, 3.0] {
        assert!(count(ALN, &steady_only(), &format!("{ALN_CELL}&intervals=0&starts=40"), noise, 100).0 <= 5);
    }
}

#[test]
fn good_data_give_the_true_findings() {
    let truth = state(CLEAR).model().unwrap();
    let expected = [(A, EasierFromBelow), (A, Opaque), (B, EasierFromAbove), (B, Transparent)];
    for (noise, seed) in [(1.0, 1), (1.0, 2), (3.0, 3)] {
        let report = fit(API, &measured(&truth, &thorough_study(2e-4, 0.001), noise, seed));
        assert_eq!(report.findings.unwrap(), expected.map(|(step, is)| Finding { step, is }), "{noise} σ");
    }
}

#[test]
fn the_validity_checks_are_no_evidence() {
    // With GaN's D and ρeq this truth is only roughly valid, so the page's best fit is another surface, with B reversed.
    let truth = state(ALN).model().unwrap();
    let rows = [steady_only(), time_rows(&ALN_WIDTHS[..2], &[0.33], 0.05)].concat();
    for seed in 1..=3 {
        let findings = fit(&format!("{ALN_CELL}&intervals=0&starts=40"), &measured(&truth, &rows, 1.0, seed))
            .findings
            .unwrap();
        assert!(findings.iter().all(|finding| finding.holds(&truth)), "{findings:?}");
    }
}

#[test]
fn times_alone_do_not_tell_the_steps_apart() {
    // The mirror image fits as well, and the two steps of this surface have nothing in common.
    let rows = time_rows(&[2.5e-8, 5.73e-8, 1.2e-7], &[-0.002, 0.012], 0.005);
    let report = fit(
        &format!("{CLEAR}&valid_only=0&intervals=0&starts=1"),
        &measured(&state(CLEAR).model().unwrap(), &rows, 1.0, 1),
    );
    assert_eq!(report.findings, Some(Vec::new()));
}

#[test]
fn what_is_assumed_is_no_finding() {
    let rows = measured(&state(CLEAR).model().unwrap(), &thorough_study(0.001, 0.005), 1.0, 1);
    let held =
        fit(&format!("{API}&bounds=D_over_kA_plus:3e-9,D_over_kA_minus:2e-8"), &rows).findings.unwrap();
    assert!(!held.contains(&Finding { step: A, is: EasierFromBelow }), "{held:?}");
    assert!(held.contains(&Finding { step: B, is: EasierFromAbove }), "{held:?}");
    assert_eq!(fit(&format!("{API}&fit_model=mixed"), &rows).findings, Some(Vec::new()));
}
