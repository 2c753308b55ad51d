//! Nanoscope files.

use crate::support::*;

/// A phase and then a height, whose integers are nanometres: 2 V for 65536 steps at 32768 nm/V. The frame is 3 × 2 µm.
const HEADER: &str = r#"\*File list
\Version: 0x05310001
\Start context: OL2
\*Scanner list
\@Sens. Zscan: V 32768.00 nm/V
\*Ciao scan list
\Operating mode: Image
\Scan size: 3000 nm
\Samps/line: 12
\Lines: 9
\Aspect ratio: 1.5:1
\@Sens. Phase: V 1.000000
\*Fast Scan list
\Lines: 77
\*Ciao image list
\Data offset: 2048
\Data length: LENGTH
\Bytes/pixel: 2
\Samps/line: 12
\Number of lines: 9
\Scan size: 3 3 ~m
\Line direction: Trace
\@2:Image Data: S [Phase] "Phase"
\@2:Z scale: V [Sens. Phase] (0.0027 deg/LSB) 66.2 deg
\*Ciao image list
\Data offset: 2560
\Data length: LENGTH
\Bytes/pixel: 2
\Samps/line: 12
\Number of lines: 9
\Aspect ratio: 1.5:1
\Scan size: 3 3 ~m
\Line direction: Retrace
\Valid data start Y: 0
\Valid data len X: 12
\Valid data len Y: 9
\@2:Image Data: S [Height] "Height"
\@2:Z scale: V [Sens. Zscan] (0.006713765 V/LSB) 2.000000 V
\*File list end
"#;

/// The file with each pair of `edits` made throughout its header, and with `rows` as integers of `bytes` bytes.
fn file_of(edits: &[(&str, &str)], bytes: usize, rows: &[f64]) -> Vec<u8> {
    let mut header = HEADER.replace("LENGTH", &(bytes * rows.len()).to_string());
    for (old, new) in edits {
        assert!(header.contains(old), "{old}");
        header = header.replace(old, new);
    }
    let mut file = (header.replace('\n', "\r\n") + "\x1A").into_bytes();
    file.resize(2560, 0);
    for count in bottom_first(rows) {
        file.extend(&(count as i32).to_le_bytes()[..bytes]);
    }
    file
}

fn file(edits: &[(&str, &str)]) -> Vec<u8> {
    file_of(edits, 2, &counts())
}

#[test]
fn the_height_is_found_and_scaled_by_its_range() {
    let opened = open(file(&[]));
    assert_same(&opened.scan, &surface());
    assert_eq!((opened.channels, opened.notes), (vec!["Height".to_owned()], vec![]));
    assert_refused_with(file(&[]), &channel("Phase"), "(in deg)");
}

#[test]
fn the_scale_may_be_in_millivolts_or_be_a_length_itself() {
    assert_surface(file(&[("2.000000 V", "2000 mV")]));
    assert_surface(file(&[("32768.00 nm/V", "32.768 ~m/V"), ("@2:", "@4:")]));
    assert_surface(file(&[("[Sens. Zscan] (0.006713765 V/LSB) 2.000000 V", "(1 nm/LSB) 65536 nm")]));
    assert_surface(file(&[
        ("0x05310001", "0x04220000"),
        ("Ciao image list", "AFM image list"),
        (r#"@2:Image Data: S [Height] "Height""#, "Image data: Height"),
        ("@2:Z scale: V [Sens. Zscan] (0.006713765 V/LSB) 2.000000 V", "Z scale: 65536 nm (1234)"),
    ]));
}

#[test]
fn a_height_without_its_sensitivity_is_not_given_in_metres() {
    assert_refused(file(&[("@Sens. Zscan", "@Sens. Other")]), "“Height” (in V)");
}

#[test]
fn newer_versions_store_32_bits_whatever_the_header_says() {
    let version = ("0x05310001", "0x09400202");
    assert_surface(file_of(&[version, ("Scan size", "Scan Size")], 4, &counts()));
    assert_surface(file_of(&[version, ("pixel: 2", "pixel: 4"), ("2.000000 V", "131072 V")], 4, &counts()));
    assert_surface(file_of(&[version], 2, &counts()));
}

#[test]
fn an_oblong_frame_may_be_stated_in_three_ways() {
    assert_surface(file(&[("3 3 ~m", "3 2 ~m")]));
    assert_surface(file(&[("1.5:1", "1:1"), ("3000 nm", "3000 nm\n\\Slow Axis Size: 2000 nm")]));
    assert_close(open(file(&[("1.5:1", "1:1")])).scan.height, 3e-6);
}

#[test]
fn an_oblong_scan_may_count_the_lines_of_a_square_one() {
    let opened = open(file(&[("1.5:1", "1.33333:1"), ("\\Lines: 9", "\\Lines: 12")]));
    assert!((opened.scan.height / 2.25e-6 - 1.0).abs() < 1e-5 && opened.notes.is_empty());
}

#[test]
fn a_cropped_image_has_its_own_size() {
    let settings = ("Samps/line: 12\n\\Lines: 9", "Samps/line: 512\n\\Lines: 512");
    assert_surface(file(&[settings, ("3 3 ~m", "3 2 ~m")]));
    assert_close(open(file(&[settings])).scan.height, 2.25e-6);
}

#[test]
fn an_early_capture_has_the_height_of_its_lines() {
    let edits = [("Number of lines: 9", "Number of lines: 5"), ("1.5:1\n\\Scan size", "2.4\n\\Scan size")];
    let opened = open(file_of(&edits, 2, &counts()[..5 * NX]));
    assert_same(&opened.scan, &rows_of_surface(0, 5));
    assert!(opened.notes[0].contains("5 of its 9 lines"));
}

#[test]
fn lines_outside_the_valid_range_are_cropped() {
    let edits = [("len Y: 9", "len Y: 6")];
    assert_same(&open(file(&edits)).scan, &rows_of_surface(3, NY));
    let mut rows = counts();
    rows[6 * NX..].fill(-32768.0);
    assert_same(&open(file_of(&edits, 2, &rows)).scan, &rows_of_surface(0, 6));
}

#[test]
fn the_settings_give_the_grid_if_the_images_own_does_not_fit() {
    assert_surface(file(&[("Number of lines: 9", "Number of lines: 512")]));
}

#[test]
fn two_directions_of_one_signal_are_told_apart() {
    let opened = open(file(&[
        ("[Phase]", "[Height]"),
        ("[Sens. Phase] (0.0027 deg/LSB) 66.2 deg", "[Sens. Zscan] 2 V"),
    ]));
    assert_eq!(opened.channels, ["Height (Trace)", "Height (Retrace)"]);
}

#[test]
fn force_curves_are_refused() {
    assert_refused(file(&[("\\*File list\n", "\\*Force file list\n")]), "force curves");
    assert_refused(file(&[("mode: Image", "mode: Force")]), "force curves");
}

#[test]
fn damage_is_survived() {
    assert_refused(file(&[("offset: 2560", "offset: 18446744073709551615")]), "truncated");
    assert_refused(file(&[("line: 12", "line: 4294967297")]), "too large");
    assert_refused(file(&[("line: 12", "line: 4096")]), "only 216 bytes");
    assert_every_truncation_is_refused(&file(&[]), 11);
    assert_survives_corruption(&file(&[]));
}
