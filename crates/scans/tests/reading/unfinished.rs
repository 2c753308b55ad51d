//! Scans that stopped before their last line.

use std::ops::Range;

use bcf_scans::Scan;
use bcf_scans::read::write_gsf;

use crate::support::*;

fn filled(pixels: Range<usize>, filler: f64) -> Vec<u8> {
    let mut scan = surface();
    scan.z[pixels].fill(filler);
    write_gsf(&scan, "Height")
}

#[test]
fn filler_at_either_edge_is_cropped_with_the_line_in_which_it_starts() {
    for filler in [f64::NAN, 0.0, -32768e-9, f32::MAX.into(), f64::NEG_INFINITY] {
        let opened = open(filled(5 * NX..NY * NX, filler));
        assert_same(&opened.scan, &rows_of_surface(0, 5));
        assert_eq!(opened.notes, ["The scan stopped after 5 of its 9 lines, and only those are used."]);
        assert_same(&open(filled(5 * NX + 7..NY * NX, filler)).scan, &rows_of_surface(0, 5));
        assert_same(&open(filled(0..3 * NX + 5, filler)).scan, &rows_of_surface(4, NY));
    }
}

#[test]
fn missing_pixels_inside_a_scan_stay_missing() {
    let opened = open(filled(3 * NX..4 * NX + 2, f64::NAN));
    assert_eq!((opened.scan.ny, opened.scan.z.iter().filter(|z| z.is_nan()).count()), (NY, NX + 2));
}

#[test]
fn a_staircase_without_noise_keeps_its_flat_rows() {
    for tilt in [0, 1] {
        let step = |pixel: usize| ((pixel / NX * 8 + pixel % NX * tilt) / 40) as f64 * 1e-9;
        let scan = Scan { z: (0..NX * NY).map(step).collect(), ..surface() };
        assert_same(&open(write_gsf(&scan, "Height")).scan, &scan);
    }
}

#[test]
fn a_scan_without_two_lines_is_refused() {
    assert_refused(filled(0..NX * NY, f64::NAN), "two complete lines");
    assert_refused(filled(NX..NX * NY, 0.0), "two complete lines");
}
