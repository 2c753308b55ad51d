//! Nanonis files.

use bcf_scans::read::{ChannelChoice, Options};

use crate::support::*;

/// A current and a height in both directions, with `rows` in the order in which they were measured.
fn file(direction: &str, rows: &[f64]) -> Vec<u8> {
    let mut file = format!(
        ":NANONIS_VERSION:\n2\n:SCANIT_TYPE:\n  FLOAT  MSBFIRST\n:SCAN_PIXELS:\n  12  9\n:SCAN_TIME:\n  1.0E-1  1.0E-1\n\
         :SCAN_RANGE:\n  3.000000E-6  2.000000E-6\n:SCAN_DIR:\n{direction}\n:COMMENT:\nSynthetic\n:DATA_INFO:\n\
         \tChannel\tName\tUnit\tDirection\tCalibration\tOffset\n\t0\tCurrent\tA\tboth\t1.0E-8\t0.0E+0\n\
         \t14\tZ\tm\tboth\t3.0E-8\t0.0E+0\n\n:SCANIT_END:\n\n\n\x1A\x04"
    )
    .into_bytes();
    let backward: Vec<f64> = rows.chunks(NX).flat_map(|row| row.iter().rev().copied()).collect();
    for frame in [&[1.0; NX * NY], &[2.0; NX * NY], rows, &backward] {
        file.extend(frame.iter().flat_map(|&value| (value as f32).to_be_bytes()));
    }
    file
}

#[test]
fn all_directions_give_the_same_picture() {
    for file in [file("down", &surface().z), file("up", &bottom_first(&surface().z))] {
        let opened = open(&file);
        assert_same(&opened.scan, &surface());
        assert_eq!(opened.channel, "Z (Forward)");
        assert_eq!(opened.channels, ["Z (Forward)", "Z (Backward)"]);
        assert_same(&open_with(&file, &channel("Z (Backward)")).scan, &surface());
    }
}

#[test]
fn a_channel_is_chosen_among_those_on_offer() {
    let file = file("down", &surface().z);
    let place = |place| Options { channel: Some(ChannelChoice::Index(place)), ..Options::default() };
    assert_eq!(open_with(&file, &place(1)).channel, "Z (Backward)");
    assert_eq!(open_with(&file, &channel("z (backward)")).channel, "Z (Backward)");
    assert_refused_with(&file, &place(2), "Choose among: Z (Forward), Z (Backward).");
    assert_refused_with(&file, &channel("Bias"), "no channel “Bias”");
    assert_refused_with(&file, &channel("Current (Forward)"), "(in A) is not a length");
}

#[test]
fn an_upward_scan_that_stopped_keeps_its_bottom() {
    let mut rows = bottom_first(&surface().z);
    rows[4 * NX + 3..].fill(f64::NAN);
    assert_same(&open(file("up", &rows)).scan, &rows_of_surface(5, NY));
}

#[test]
fn a_channel_may_have_one_direction() {
    let mut file = replaced(&file("down", &surface().z), "A\tboth", "A\tforward");
    let end = file.len() - 3 * 4 * NX * NY;
    file.drain(end - 4 * NX * NY..end);
    assert_surface(file);
}

#[test]
fn version_1_may_give_the_lines_first() {
    let file = replaced(&file("down", &surface().z), "VERSION:\n2", "VERSION:\n1");
    assert_surface(replaced(&file, "12  9", "9  12"));
    assert_eq!(open(replaced(&file, "2.000000E-6", "2.250000E-6")).scan.nx, NX);
}

#[test]
fn damage_is_survived() {
    let file = file("down", &surface().z);
    assert_refused(replaced(&file, "12  9", "99999  99999"), "too large");
    assert_refused(replaced(&file, "Z\tm", "Z\tV"), "no height channel");
    assert_every_truncation_is_refused(&file, 17);
    assert_survives_corruption(&file);
}
