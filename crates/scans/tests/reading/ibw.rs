//! Igor binary waves.

use crate::support::*;

struct Wave {
    is_big_endian: bool,
    has_doubles: bool,
    labels: &'static [&'static str],
    note: &'static str,
}

const ASYLUM: Wave = Wave {
    is_big_endian: false,
    has_doubles: false,
    labels: &["", "AmplitudeRetrace", "HeightRetrace", "PhaseRetrace"],
    note: "ScanRate: 1\rUserIn0Unit: V\r",
};

impl Wave {
    /// Three layers, of which the second is the surface.
    fn file(&self) -> Vec<u8> {
        let ordered = |bytes: &[u8]| -> Vec<u8> {
            if self.is_big_endian { bytes.iter().rev().copied().collect() } else { bytes.to_vec() }
        };
        let mut file = vec![0; 384];
        for factor in [2.0, 1.0, 3.0] {
            for z in bottom_first(&surface().z) {
                let z = z * factor;
                file.extend(if self.has_doubles {
                    ordered(&z.to_le_bytes())
                } else {
                    ordered(&(z as f32).to_le_bytes())
                });
            }
        }
        let lengths = [(4, file.len() - 64), (12, self.note.len()), (44, 32 * self.labels.len())];
        for (start, count) in lengths.into_iter().chain([(76, 3 * NX * NY), (132, NX), (136, NY), (140, 3)]) {
            put(&mut file, start, &ordered(&(count as u32).to_le_bytes()));
        }
        put(&mut file, 0, &ordered(&[5, 0]));
        put(&mut file, 80, &ordered(&[if self.has_doubles { 4 } else { 2 }, 0]));
        put(&mut file, 148, &ordered(&(3e-6 / NX as f64).to_le_bytes()));
        put(&mut file, 156, &ordered(&(2e-6 / NY as f64).to_le_bytes()));
        put(&mut file, 212, b"m\0\0\0m\0\0\0m");
        let pairs = file[..384].chunks(2).map(|pair| u16::from_le_bytes(ordered(pair).try_into().unwrap()));
        let checksum = pairs.fold(0, u16::wrapping_sub);
        put(&mut file, 2, &ordered(&checksum.to_le_bytes()));
        file.extend(self.note.bytes());
        for label in self.labels {
            file.extend(format!("{label:\0<32}").bytes());
        }
        file
    }
}

#[test]
fn the_height_is_found_in_either_byte_order_and_precision() {
    for is_big_endian in [false, true] {
        for has_doubles in [false, true] {
            let opened = open(Wave { is_big_endian, has_doubles, ..ASYLUM }.file());
            assert_same(&opened.scan, &surface());
            assert_eq!(opened.channels, ["AmplitudeRetrace", "HeightRetrace"]);
        }
    }
}

#[test]
fn the_first_and_the_last_label_may_be_left_out() {
    assert_surface(Wave { labels: &ASYLUM.labels[1..], ..ASYLUM }.file());
    assert_surface(Wave { labels: &ASYLUM.labels[..3], ..ASYLUM }.file());
}

#[test]
fn the_amplitude_comes_with_a_note_and_the_phase_not_at_all() {
    let opened = open_with(ASYLUM.file(), &channel("AmplitudeRetrace"));
    assert_close(opened.scan.z[0], 2.0 * surface().z[0]);
    assert!(opened.notes[0].contains("not the height"));
    assert_refused_with(ASYLUM.file(), &channel("PhaseRetrace"), "not a length");
}

#[test]
fn the_note_gives_the_units_of_the_users_inputs() {
    let labels = &["", "UserIn0Trace", "ZSensorTraceMod0", "UserIn1Trace"];
    let opened = open(Wave { labels, note: "UserIn0Unit: V\rUserIn1Unit: m\r", ..ASYLUM }.file());
    assert_eq!(opened.channels, ["ZSensorTraceMod0", "UserIn1Trace"]);
}

#[test]
fn layers_without_labels_are_numbered_with_a_note() {
    let opened = open(Wave { labels: &[], ..ASYLUM }.file());
    assert_eq!(opened.channels, ["Channel 1", "Channel 2", "Channel 3"]);
    assert!(opened.notes[0].contains("No channel is named as a height"));
}

#[test]
fn a_wave_without_units_asks_for_them() {
    let mut file = Wave { labels: &[], ..ASYLUM }.file();
    put(&mut file, 212, &[0; 12]);
    assert_needs(file, true, true);
}

#[test]
fn a_curve_against_time_is_no_image() {
    let mut file = ASYLUM.file();
    put(&mut file, 216, b"s");
    assert_refused(file, "force curve");
}

#[test]
fn damage_is_survived() {
    assert_every_truncation_is_refused(&ASYLUM.file(), 2);
    assert_survives_corruption(&ASYLUM.file());
}
