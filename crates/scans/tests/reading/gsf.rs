//! Gwyddion Simple Fields.

use bcf_scans::Scan;
use bcf_scans::read::write_gsf;

use crate::support::*;

/// A file with the given header lines, and heights in nanometres.
fn file(header: &str) -> Vec<u8> {
    let mut file = format!("Gwyddion Simple Field 1.0\n{header}").into_bytes();
    file.extend(vec![0; 4 - file.len() % 4]);
    file.extend(counts().iter().flat_map(|&count| (count as f32).to_le_bytes()));
    file
}

#[test]
fn what_is_written_is_read_back_with_every_padding() {
    for title in ["Z", "Zz", "Zzz", "Zzzz", "Höhe"] {
        let opened = open(write_gsf(&surface(), title));
        assert_same(&opened.scan, &surface());
        assert_eq!((opened.channel.as_str(), opened.notes.len()), (title, 0));
    }
}

#[test]
fn a_title_cannot_add_to_the_header() {
    assert_eq!(open(write_gsf(&surface(), "Z\nXRes = 1\0")).channel, "Z XRes = 1");
}

#[test]
fn units_may_have_prefixes() {
    assert_surface(file("XRes=12\nYRes=9\nXReal=3\nYReal=2\nXYUnits=µm\nZUnits=nm\n"));
}

#[test]
fn a_missing_size_or_unit_is_asked_for() {
    assert_needs(file("XRes = 12\nYRes = 9\n"), true, true);
    assert_needs(file("XRes = 12\nYRes = 9\nXReal = 3e-6\nYReal = 2e-6\nZUnits = nm\n"), true, false);
    assert_needs(file("XRes = 12\nYRes = 9\nXReal = 12\nYReal = 9\nXYUnits = m\nZUnits = nm\n"), true, false);
    assert_needs(file("XRes = 12\nYRes = 9\nXReal = 3e-6\nYReal = 2e-6\nXYUnits = m\n"), false, true);
    assert_same(&open_with(file("XRes = 12\nYRes = 9\n"), &size_and_unit()).scan, &surface());
}

#[test]
fn volts_are_no_heights_even_with_a_unit_in_the_options() {
    assert_refused_with(file("XRes = 12\nYRes = 9\nZUnits = V\n"), &size_and_unit(), "(in V)");
}

#[test]
fn impossible_headers_are_refused() {
    assert_refused(file("XRes = 4294967296\nYRes = 4294967296\n"), "8192 × 4096");
    assert_refused(file("XRes = 8192\nYRes = 4097\n"), "too large");
    assert_refused(file("XRes = 8192\nYRes = 4096\n"), "truncated");
    assert_refused(file("XRes = 0\nYRes = 9\n"), "not an image");
    assert_refused(file("XRes = -12\nYRes = 9\n"), "XRes");
    assert_refused(file("XRes = 11\nYRes = 9\n"), "more heights");
}

#[test]
fn a_scan_of_4096_pixels_a_side_is_read() {
    let z = (0..4096 * 4096).map(|pixel| f64::from(pixel % 1001) * 1e-12).collect();
    let scan = Scan { nx: 4096, ny: 4096, width: 1e-5, height: 1e-5, z };
    assert_same(&open(write_gsf(&scan, "Height")).scan, &scan);
}

#[test]
fn damage_is_survived() {
    let file = write_gsf(&surface(), "Height");
    assert_every_truncation_is_refused(&file, 25);
    assert_survives_corruption(&file);
}
