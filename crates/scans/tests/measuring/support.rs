//! What the tests of the measurement share.

use std::f64::consts::{SQRT_2, TAU};

use bcf_scans::Scan;
use bcf_scans::measure::{Refusal, Settings, Terraces, measure};
use bcf_scans::synthetic::Staircase;

/// Synthetic scans have no error of calibration.
pub fn calibrated() -> Settings {
    Settings { calibration: 0.0, ..Settings::default() }
}

pub fn terraces(scan: &Scan) -> Result<Terraces, Refusal> {
    measure(scan, &calibrated()).terraces
}

/// The default staircase, with directions that spread evenly over the circle as the seed counts up.
pub fn seeded(seed: u64) -> Staircase {
    Staircase { seed, downhill: (20.0 + 137.5 * seed as f64) % 360.0, ..Staircase::default() }
}

/// The angle between two directions, in degrees.
pub fn angle_between(one: f64, other: f64) -> f64 {
    ((one - other + 180.0).rem_euclid(360.0) - 180.0).abs()
}

/// The height of a staircase with a wider share of 0.7, this many pairs downhill.
pub fn height_after(pairs: f64) -> f64 {
    let mut steps = 2.0 * (pairs.floor() - 1.0);
    for edge in [-1.0, -0.3, 0.0, 0.7, 1.0, 1.7] {
        steps += 0.5 * libm::erfc((pairs.floor() + edge - pairs) / (0.025 * SQRT_2));
    }
    -2.6e-10 * steps
}

/// A hillock, or a double spiral if `turns` is 1, whose centre lies `distance` metres left of the middle of the scan.
pub fn hillock(instrument: &Staircase, distance: f64, turns: f64) -> Scan {
    instrument.scan_of_surface(|x, y| {
        let winding = turns * y.atan2(x + distance) / TAU;
        // The lattice around a screw dislocation rises by one cell in a turn.
        height_after((x + distance).hypot(y) / instrument.w + winding) + 5.2e-10 * winding
    })
}

/// Terraces whose widths in nanometres repeat `pattern`.
pub fn repeating(instrument: &Staircase, pattern: &[f64]) -> Scan {
    let mut positions = vec![-1e-6];
    for width in pattern.iter().cycle().take(200) {
        positions.push(positions[positions.len() - 1] + width * 1e-9);
    }
    instrument.scan_of_steps(&positions)
}
