//! Several scans of one wafer.

use bcf_scans::combine::{ScanResult, combine};
use bcf_scans::measure::Estimate;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

fn scan(w: f64, share: f64) -> ScanResult {
    ScanResult { w: Estimate { value: w, sigma: 2e-9 }, share: Estimate { value: share, sigma: 0.01 } }
}

#[test]
fn scans_that_agree_average_their_errors_down_but_not_the_calibration() {
    let combined = combine(&[scan(100e-9, 0.7); 4], 0.02).unwrap();
    assert!((combined.share.sigma - 0.005).abs() < 1e-12 && combined.warnings.is_empty());
    assert!((combined.w.sigma / 1e-9f64.hypot(2e-9) - 1.0).abs() < 1e-9);
    assert_eq!(combine(&[scan(100e-9, 0.7)], 0.0).unwrap().share, scan(100e-9, 0.7).share);
    assert_eq!(combine(&[], 0.02), None);
}

#[test]
fn scans_that_disagree_get_the_error_of_their_scatter() {
    let combined = combine(&[scan(100e-9, 0.6), scan(100e-9, 0.7), scan(100e-9, 0.8)], 0.0).unwrap();
    // The standard error of the three is 0.0577, and Student's factor for two degrees of freedom is 1.321.
    assert!((combined.share.value - 0.7).abs() < 1e-12 && (combined.share.sigma - 0.0762).abs() < 1e-3);
    assert!(combined.warnings.len() == 1 && combined.warnings[0].contains("terrace share"));
}

#[test]
fn the_combined_error_covers_the_mean_of_an_uneven_wafer() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut normal = || -> f64 { StandardNormal.sample(&mut random) };
    for (scans, unevenness) in [(2, 0.0), (2, 0.03), (3, 0.01), (5, 0.03)] {
        let mut covered = 0;
        for _ in 0..2000 {
            let results: Vec<_> =
                (0..scans).map(|_| scan(1e-7, 0.7 + 0.01 * normal() + unevenness * normal())).collect();
            let share = combine(&results, 0.0).unwrap().share;
            covered += usize::from((share.value - 0.7).abs() <= share.sigma);
        }
        println!("{scans} scans, unevenness {unevenness}: {covered} of 2000");
        assert!((1240..=1560).contains(&covered), "{covered} of 2000");
    }
}

/// A plain mean of nine such scans lies 2.4 of its errors above ½.
#[test]
fn many_scans_of_equal_terraces_do_not_add_up_to_alternation() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut normal = || -> f64 { StandardNormal.sample(&mut random) };
    for truth in [0.0, 0.01, 0.02] {
        let (mut covered, mut far_off) = (0, 0);
        for _ in 0..1000 {
            let results: Vec<_> = (0..9).map(|_| scan(1e-7, 0.5 + (truth + 0.01 * normal()).abs())).collect();
            let share = combine(&results, 0.0).unwrap().share;
            let errors = (share.value - 0.5 - truth).abs() / share.sigma;
            covered += usize::from(errors <= 1.0);
            far_off += usize::from(errors > 3.0);
        }
        println!("½ + {truth}: {covered} of 1000 covered, {far_off} far off");
        assert!((620..=850).contains(&covered) && far_off < 30);
    }
}
