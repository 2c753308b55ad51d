//! What the user can choose, and what is returned to judge the result by.

use bcf_scans::Scan;
use bcf_scans::measure::{Area, Cause, Pixel, Settings, measure};
use bcf_scans::synthetic::{Staircase, example};

use crate::support::{calibrated, seeded, terraces};

/// Two staircases side by side: w = 120 nm with a share of 0.7 on the left, and 100 nm with equal terraces on the right.
fn two_halves() -> Scan {
    let (left, right) = (seeded(0).scan(), Staircase { w: 100e-9, wider: 0.5, ..seeded(0) }.scan());
    let z = left.z.chunks(256).zip(right.z.chunks(256)).flat_map(|(left, right)| [left, right].concat());
    Scan { nx: 512, width: 2e-6, z: z.collect(), ..left }
}

const RIGHT_HALF: Area = Area { x: 1e-6, y: 0.0, width: 1e-6, height: 1e-6 };

#[test]
fn a_region_is_measured_alone() {
    let measurement = measure(&two_halves(), &Settings { region: Some(RIGHT_HALF), ..calibrated() });
    let found = measurement.terraces.unwrap();
    assert!(!found.alternates && (found.w.value / 100e-9 - 1.0).abs() < 0.05, "{:?}", found.w);
    let picture = measurement.picture.unwrap();
    assert!(picture.pixels.chunks(512).all(|row| row[..256].iter().all(|&pixel| pixel == Pixel::Unused)));
    assert!(picture.edges.iter().flat_map(|edge| &edge.points).all(|point| point.x > 1e-6));
}

#[test]
fn an_excluded_area_is_left_out() {
    let found =
        measure(&two_halves(), &Settings { exclude: vec![RIGHT_HALF], ..calibrated() }).terraces.unwrap();
    assert!(found.alternates && (found.wider.value - 0.7).abs() < 0.02, "{:?}", found.wider);
}

#[test]
fn two_different_staircases_are_not_averaged() {
    assert_eq!(terraces(&two_halves()).map_err(|refusal| refusal.cause).err(), Some(Cause::Irregular));
}

#[test]
fn an_area_in_pixels_or_outside_the_scan_is_refused() {
    let in_pixels = Area { x: 0.0, y: 0.0, width: 128.0, height: 128.0 };
    for region in [in_pixels, RIGHT_HALF, Area { x: f64::NAN, ..RIGHT_HALF }] {
        let measurement = measure(&seeded(0).scan(), &Settings { region: Some(region), ..calibrated() });
        assert!(measurement.terraces.unwrap_err().message.contains("in metres from the top left"));
        assert!(measurement.picture.is_some());
    }
}

#[test]
fn a_rough_direction_is_refined_and_a_wrong_one_is_refused() {
    let scan = seeded(0).scan();
    let towards = |downhill| measure(&scan, &Settings { downhill: Some(downhill), ..calibrated() }).terraces;
    let (free, rough) = (terraces(&scan).unwrap(), towards(45.0).unwrap());
    assert!(
        (rough.w.value / free.w.value - 1.0).abs() < 0.01 && (rough.downhill - free.downhill).abs() < 1.0
    );
    assert!(rough.warnings[0].contains("not at the given 45°"));
    for wrong in [110.0, 200.0] {
        assert!(towards(wrong).unwrap_err().message.contains("They descend towards about 2"));
    }
}

#[test]
fn the_calibration_adds_to_the_error_of_w_alone() {
    let scan = seeded(0).scan();
    let exact = terraces(&scan).unwrap();
    let found = measure(&scan, &Settings { calibration: 0.05, ..calibrated() }).terraces.unwrap();
    assert!((found.w.sigma / exact.w.sigma.hypot(0.05 * exact.w.value) - 1.0).abs() < 1e-12);
    assert_eq!((found.wider, found.w_scatter), (exact.wider, exact.w.sigma));
}

#[test]
fn the_material_decides_whether_an_edge_is_a_double_step() {
    let scan = Staircase { step_height: 3.9e-10, ..seeded(0) }.scan();
    assert_eq!(terraces(&scan).unwrap_err().cause, Cause::Bunched);
    let found = measure(&scan, &Settings { step_height: 3.9e-10, ..calibrated() }).terraces.unwrap();
    assert!((found.step_height.value / 3.9e-10 - 1.0).abs() < 0.05 && found.warnings.is_empty());
}

#[test]
fn the_example_shows_its_truth_in_the_numbers_the_picture_and_the_profile() {
    let measurement = measure(&example(), &Settings::default());
    let (found, picture) = (measurement.terraces.unwrap(), measurement.picture.unwrap());
    assert!(found.alternates && found.warnings.is_empty());
    assert!((found.w.value - 120e-9).abs() < 2.0 * found.w.sigma && (found.wider.value - 0.7).abs() < 0.02);

    let area = |kind: Pixel| picture.pixels.iter().filter(|&&pixel| pixel == kind).count() as f64;
    assert!((area(Pixel::Wider) / (area(Pixel::Wider) + area(Pixel::Narrower)) - 0.7).abs() < 0.03);
    assert!((0.002..0.05).contains(&(area(Pixel::Masked) / picture.pixels.len() as f64)));

    // The middles of the four terraces of the profile lie one step apart.
    for (share, steps) in [(-0.13, 1.0), (0.35, 0.0), (0.85, -1.0), (1.3, -2.0)] {
        let point = found.profile.iter().find(|point| point.distance >= share * found.w.value).unwrap();
        assert!((point.height / 2.6e-10 - steps).abs() < 0.15, "{point:?}");
    }
}

#[test]
fn missing_lines_and_pixels_are_passed_over() {
    let mut scan = seeded(0).scan();
    scan.z[200 * 256..].fill(f64::NAN);
    scan.z.iter_mut().step_by(997).for_each(|z| *z = f64::NAN);
    let found = terraces(&scan).unwrap();
    assert!((found.wider.value - 0.7).abs() < 0.02 && (found.w.value / 120e-9 - 1.0).abs() < 0.05);
}

#[test]
fn a_large_scan_of_narrow_terraces_is_measured_in_its_middle() {
    let large = Staircase { nx: 2048, ny: 2048, width: 10e-6, height: 10e-6, w: 100e-9, ..seeded(0) };
    let measurement = measure(&large.scan(), &calibrated());
    let found = measurement.terraces.unwrap();
    assert!((found.wider.value - 0.7).abs() < 0.01 && (found.w.value / large.w - 1.0).abs() < 0.02);
    assert!(found.warnings.iter().any(|warning| warning.contains("only its middle")));
    assert_eq!(measurement.picture.unwrap().nx, 1024);
}
