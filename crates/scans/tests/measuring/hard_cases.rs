//! Scans at the limits of the method, which must give the truth or a refusal.

use std::f64::consts::TAU;

use bcf_scans::measure::Terraces;
use bcf_scans::synthetic::Staircase;

use crate::support::{angle_between, height_after, seeded, terraces};

/// Scans that are hard, and can still be measured.
fn difficult(base: &Staircase) -> Vec<Staircase> {
    let base = || base.clone();
    vec![
        Staircase { wider: 0.85, ..base() },
        Staircase { wider: 0.8, roughness: 0.07, ..base() },
        Staircase { w: 60e-9, ..base() },
        Staircase { noise: 1.5e-10, ..base() },
        Staircase { particles: 60, ..base() },
        Staircase { scars: 30, ..base() },
        Staircase { bow: 2e-8, flattened: false, ..base() },
        Staircase { meander: 0.35, ..base() },
        Staircase { downhill: 85.0, meander: 0.0, ..base() },
        Staircase { downhill: 80.0, nx: 512, ny: 512, ..base() },
        Staircase { step_height: 2e-10, ..base() },
        Staircase { step_height: 3.2e-10, ..base() },
        Staircase { nx: 512, ny: 128, ..base() },
        Staircase { noise: 0.0, blur: 1e-12, line_offsets: 0.0, particles: 0, scars: 0, ..base() },
    ]
}

/// Scans on the border of what can be measured, or beyond it. Most have a narrow terrace that is barely resolved, and look like
/// equal terraces of twice the width.
fn borderline(base: &Staircase) -> Vec<Staircase> {
    let base = || base.clone();
    vec![
        Staircase { wider: 0.88, ..base() },
        Staircase { wider: 0.92, step_height: 2e-10, ..base() },
        Staircase { wider: 0.85, roughness: 0.04, ..base() },
        Staircase { wider: 0.85, noise: 1.2e-10, ..base() },
        Staircase { wider: 0.8, blur: 9e-9, ..base() },
        Staircase { wider: 0.75, blur: 12e-9, ..base() },
        Staircase { w: 36e-9, blur: 2e-9, ..base() },
        Staircase { w: 48e-9, ..base() },
        Staircase { w: 60e-9, wider: 0.8, ..base() },
        Staircase { noise: 3.5e-10, ..base() },
        Staircase { particles: 130, ..base() },
        Staircase { downhill: 268.0, meander: 0.03, ..base() },
    ]
}

/// Whether a result is further from the truth than both its purpose and its own error allow.
fn is_wrong(found: &Terraces, truth: &Staircase) -> bool {
    (found.w.value - truth.w).abs() > (0.05 * truth.w).max(4.0 * found.w.sigma)
        || (found.wider.value - truth.wider).abs() > (4.0 * found.wider.sigma).max(0.02)
        || angle_between(found.downhill, truth.downhill) > 10.0
}

#[derive(Debug, Default)]
struct Tally {
    right: usize,
    refused: usize,
    wrong: Vec<Staircase>,
}

fn tally(cases: fn(&Staircase) -> Vec<Staircase>, seeds: u64) -> Tally {
    let mut tally = Tally::default();
    for truth in (0..seeds).flat_map(|seed| cases(&seeded(seed))) {
        match terraces(&truth.scan()) {
            Ok(found) if is_wrong(&found, &truth) => {
                println!("{:?} {:?} at {:.0}° for {truth:?}", found.w, found.wider, found.downhill);
                tally.wrong.push(truth);
            }
            Ok(_) => tally.right += 1,
            Err(_) => tally.refused += 1,
        }
    }
    println!("{} right, {} refused, {} wrong", tally.right, tally.refused, tally.wrong.len());
    tally
}

#[test]
fn difficult_scans_are_measured() {
    let tally = tally(difficult, 2);
    assert!(tally.wrong.is_empty() && tally.refused == 0, "{tally:?}");
}

#[test]
fn borderline_scans_give_the_truth_or_a_refusal() {
    let tally = tally(borderline, 2);
    assert!(tally.wrong.is_empty(), "{tally:?}");
}

/// With ten pairs, an honest error is exceeded four times over in 1 or 2 scans of 1,000, for each of the two values.
#[test]
#[ignore = "1,560 scans"]
fn many_hard_scans_are_seldom_wrong() {
    let (difficult, borderline) = (tally(difficult, 60), tally(borderline, 60));
    assert!(difficult.wrong.len() + borderline.wrong.len() <= 7);
    assert!(difficult.right > 9 * difficult.refused);
}

/// A screw dislocation of one cell ends a pair of steps, so the numbers cannot agree all around it. The parity still can.
#[test]
fn a_dislocation_does_not_swap_the_terraces() {
    let truth = seeded(0);
    let scan = truth.scan_of_surface(|x, y| {
        let winding = (y - 1e-7).atan2(x) / TAU;
        height_after(x / truth.w + winding) + 5.2e-10 * winding
    });
    let found = terraces(&scan).unwrap();
    assert!(found.alternates && (found.wider.value - 0.7).abs() < 0.01, "{:?}", found.wider);
    assert!((found.w.value / truth.w - 1.0).abs() < 0.05, "{:?}", found.w);
}

/// A feedback loop that lags trails every edge along the scan line.
#[test]
fn a_slow_feedback_loop_shifts_both_edges_alike() {
    for seed in 0..3 {
        let sharp = seeded(seed).scan();
        let mut slow = sharp.clone();
        for row in slow.z.chunks_mut(sharp.nx) {
            for x in 1..row.len() {
                row[x] = 0.5 * (row[x] + row[x - 1]);
            }
        }
        let (sharp, slow) = (terraces(&sharp).unwrap(), terraces(&slow).unwrap());
        assert!(
            (slow.wider.value - sharp.wider.value).abs() < 0.01,
            "{:?} and {:?}",
            slow.wider,
            sharp.wider
        );
    }
}

/// Noise that drifts along each line leaves streaks. Beside steps that run the same way they pass for edges, or make a step look
/// double, and the terraces beyond are then numbered one off.
#[test]
fn streaks_along_the_steps_give_the_truth_or_a_refusal() {
    let mut measured = 0;
    for seed in 0..12 {
        let truth = Staircase { downhill: 102.0, meander: 0.05, ..seeded(seed) };
        let white =
            Staircase { step_height: 0.0, bow: 0.0, particles: 0, scars: 0, ..seeded(seed + 100) }.scan();
        let (mut scan, mut drift) = (truth.scan(), 0.0);
        for (z, noise) in scan.z.iter_mut().zip(white.z) {
            drift = 0.95 * drift + 0.45 * noise;
            *z += drift;
        }
        if let Ok(found) = terraces(&scan) {
            assert!(found.alternates && !is_wrong(&found, &truth), "{seed}: {:?} {:?}", found.w, found.wider);
            measured += 1;
        }
    }
    assert!(measured >= 6, "{measured}");
}
