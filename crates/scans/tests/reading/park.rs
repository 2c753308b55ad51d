//! Park TIFF files.

use crate::support::*;

/// Where [`tiff`] puts the value of its first long tag.
const HEADER: usize = 8 + 2 + 3 * 12 + 4;

/// A TIFF with three tags of bytes.
fn tiff(tags: [(u16, &[u8]); 3]) -> Vec<u8> {
    let mut file = b"II*\0\x08\0\0\0\x03\0".to_vec();
    let mut values: Vec<u8> = Vec::new();
    for (tag, value) in tags {
        file.extend(tag.to_le_bytes());
        file.extend([1, 0]);
        file.extend((value.len() as u32).to_le_bytes());
        if value.len() == 4 {
            file.extend(value);
        } else {
            file.extend(((HEADER + values.len()) as u32).to_le_bytes());
            values.extend(value);
        }
    }
    [file, vec![0; 4], values].concat()
}

/// The surface as gain × (scale × stored + offset), in `unit`.
fn file(version: u8, data_type: u8, unit: &str) -> Vec<u8> {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let mut header = vec![0; if version == 1 { 284 } else { 580 }];
    put(&mut header, 4, &utf16("Z Height"));
    put(&mut header, 100, &[NX as u8, 0, 0, 0, NY as u8]);
    for (start, value) in [(140, 3.0), (148, 2.0), (220, -1e-3), (228, 0.5), (236, 7.0)] {
        put(&mut header, start, &f64::to_le_bytes(value));
    }
    put(&mut header, 244, &utf16(unit));
    if version == 2 {
        header[348] = data_type;
    }
    let mut data = Vec::new();
    for count in bottom_first(&counts()) {
        let stored = (-count - 7.0) * 2.0;
        match data_type {
            0 => data.extend((stored as i16).to_le_bytes()),
            1 => data.extend((stored as i32).to_le_bytes()),
            _ => data.extend((stored as f32).to_le_bytes()),
        }
    }
    tiff([(50433, &[version, 0, 0, 1]), (50435, &header), (50434, &data)])
}

#[test]
fn every_version_and_type_is_read() {
    for (version, data_type) in [(1, 0), (2, 0), (2, 1), (2, 2)] {
        let opened = open(file(version, data_type, "um"));
        assert_same(&opened.scan, &surface());
        assert_eq!(opened.channel, "Z Height");
    }
}

#[test]
fn a_scale_of_zero_means_one() {
    let mut file = file(2, 2, "µm");
    put(&mut file, HEADER + 228, &[0; 16]);
    assert_close(open(file).scan.z[0], (counts()[0] + 7.0) * 2e-9);
}

#[test]
fn a_unit_is_never_assumed() {
    assert_needs(file(2, 2, ""), false, true);
    assert_refused(file(2, 2, "deg"), "(in deg)");
}

#[test]
fn other_tiffs_are_named() {
    assert_refused(tiff([(256, &[1; 4]), (257, &[1; 4]), (258, &[1; 4])]), "TIFF picture");
    assert_refused(tiff([(256, &[1; 4]), (257, &[1; 4]), (0x8040, &[1; 8])]), "JPK");
}

#[test]
fn damage_is_survived() {
    let mut file = file(2, 0, "um");
    assert_every_truncation_is_refused(&file, 4);
    assert_survives_corruption(&file);
    file[HEADER + 100] = 13;
    assert_refused(&file, "13 × 9 pixels");
    file[HEADER] = 1;
    assert_refused(&file, "line profile");
}
