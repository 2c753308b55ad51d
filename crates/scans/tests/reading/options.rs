//! The options, which mean the same for every format.

use bcf_scans::read::{ChannelChoice, LARGEST_FILE, Options, write_gsf};

use crate::matrix::table;
use crate::support::*;

fn bare() -> String {
    table(" ", "\n")
}

#[test]
fn pixels_are_square_unless_both_sides_are_given() {
    assert_close(open_with(bare(), &Options { height: None, ..size_and_unit() }).scan.height, 2.25e-6);
    assert_close(
        open_with(bare(), &Options { width: None, ..size_and_unit() }).scan.width,
        2e-6 * 12.0 / 9.0,
    );
}

#[test]
fn units_have_their_usual_spellings() {
    for (unit, metres) in [
        ("m", 1.0),
        ("µm", 1e-6),
        ("μm", 1e-6),
        ("um", 1e-6),
        ("nm", 1e-9),
        ("Å", 1e-10),
        ("A", 1e-10),
        ("pm", 1e-12),
    ] {
        let opened = open_with(bare(), &Options { unit: Some(unit.into()), ..size_and_unit() });
        assert_close(opened.scan.z[0], counts()[0] * metres);
    }
    assert_refused_with(bare(), &Options { unit: Some("V".into()), ..size_and_unit() }, "not a length");
}

#[test]
fn a_size_that_cannot_be_in_metres_is_refused() {
    for side in [5.0, 0.5, 0.0, -5e-6, 1e-30, f64::NAN, f64::INFINITY] {
        assert_refused_with(bare(), &Options { width: Some(side), ..size_and_unit() }, "5 µm is 5e-6");
        assert_refused_with(
            bare(),
            &Options { height: Some(side), ..size_and_unit() },
            "height is in metres",
        );
    }
}

#[test]
fn a_unit_that_makes_the_relief_absurd_gets_a_note() {
    let opened = open_with(bare(), &Options { unit: Some("m".into()), ..size_and_unit() });
    assert!(opened.notes[0].contains("not credible"));
}

#[test]
fn a_given_size_replaces_the_files_and_a_given_unit_does_not() {
    let file = write_gsf(&surface(), "Height");
    let opened =
        open_with(&file, &Options { width: Some(6e-6), unit: Some("nm".into()), ..Options::default() });
    assert_same(&opened.scan, &bcf_scans::Scan { width: 6e-6, height: 4e-6, ..surface() });
    assert!(opened.notes[0].contains("3 × 2 µm") && opened.notes[1].contains("not used"));
    assert!(open_with(&file, &Options { unit: Some("m".into()), ..size_and_unit() }).notes.is_empty());
}

#[test]
fn options_come_from_json_with_a_channel_by_name_or_number() {
    let parse = |json: &str| serde_json::from_str::<Options>(json);
    assert_eq!(parse("{}").unwrap(), Options::default());
    assert_eq!(parse(r#"{"channel": "Z"}"#).unwrap(), channel("Z"));
    assert_eq!(parse(r#"{"channel": 1}"#).unwrap().channel, Some(ChannelChoice::Index(1)));
    assert!(parse(r#"{"channel": -1}"#).unwrap_err().to_string().contains("number from 0"));
}

#[test]
fn empty_and_oversized_files_are_refused() {
    assert_refused([], "empty");
    // Zeroed memory that is never touched costs nothing.
    assert_refused(vec![0; LARGEST_FILE + 1], "1 GiB");
}
