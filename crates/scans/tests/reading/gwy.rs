//! Gwyddion's native files.

use crate::support::*;

fn component(name: &str, letter: u8, value: &[u8]) -> Vec<u8> {
    [name.as_bytes(), &[0, letter], value].concat()
}

fn text(name: &str, value: &str) -> Vec<u8> {
    component(name, b's', format!("{value}\0").as_bytes())
}

fn object(kind: &str, components: &[Vec<u8>]) -> Vec<u8> {
    let body = components.concat();
    [kind.as_bytes(), &[0], &(body.len() as u32).to_le_bytes(), &body].concat()
}

fn field(key: &str, lateral_unit: &str, unit: &str, values: &[f64]) -> Vec<u8> {
    let mut data = (values.len() as u32).to_le_bytes().to_vec();
    data.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    let components = [
        component("xres", b'i', &(NX as u32).to_le_bytes()),
        component("yres", b'i', &(NY as u32).to_le_bytes()),
        component("xreal", b'd', &3e-6_f64.to_le_bytes()),
        component("yreal", b'd', &2e-6_f64.to_le_bytes()),
        component("si_unit_xy", b'o', &object("GwySIUnit", &[text("unitstr", lateral_unit)])),
        component("si_unit_z", b'o', &object("GwySIUnit", &[text("unitstr", unit)])),
        component("data", b'D', &data),
    ];
    component(key, b'o', &object("GwyDataField", &components))
}

fn file(components: &[Vec<u8>]) -> Vec<u8> {
    [b"GWYP".to_vec(), object("GwyContainer", components)].concat()
}

fn height() -> Vec<u8> {
    field("/3/data", "m", "m", &surface().z)
}

#[test]
fn channels_are_in_the_order_of_their_numbers_and_have_distinct_names() {
    let opened = open(file(&[
        field("/10/data", "m", "m", &counts()),
        text("/10/data/title", "Height"),
        text("/3/data/title", "Height"),
        height(),
        field("/1/data", "m", "deg", &counts()),
        field("/2/data", "m", "m", &counts()),
        field("/11/data", "m^-1", "m", &counts()),
        field("/brick/0/preview", "m", "m", &counts()),
    ]));
    assert_same(&opened.scan, &surface());
    assert_eq!(opened.channels, ["Channel 2", "Height", "Height (2)"]);
}

#[test]
fn components_of_every_other_type_are_skipped() {
    let one = |bytes: &[u8]| [&[1, 0, 0, 0], bytes].concat();
    assert_surface(file(&[
        component("b", b'b', &[1]),
        component("c", b'c', &[1]),
        component("q", b'q', &[1; 8]),
        component("C", b'C', &one(&[1])),
        component("I", b'I', &one(&[1; 4])),
        component("Q", b'Q', &one(&[1; 8])),
        component("S", b'S', &one(b"text\0")),
        component("O", b'O', &one(&object("GwyGraphCurveModel", &[]))),
        height(),
    ]));
}

#[test]
fn deep_nesting_is_harmless() {
    let mut nested = Vec::new();
    for depth in (0..100_000_u32).rev() {
        nested.extend(component("a", b'o', &[b"A\0" as &[u8], &(9 * depth).to_le_bytes()].concat()));
    }
    assert_surface(file(&[nested, height()]));
}

#[test]
fn units_are_converted_or_asked_for() {
    assert_surface(file(&[field("/0/data", "m", "nm", &counts())]));
    assert_needs(file(&[field("/0/data", "", "", &counts())]), true, true);
}

#[test]
fn only_a_mask_of_unmeasured_lines_is_applied() {
    let masked = |pixels: std::ops::Range<usize>| {
        let mask: Vec<f64> = (0..NX * NY).map(|pixel| pixels.contains(&pixel).into()).collect();
        open(file(&[height(), field("/3/mask", "m", "", &mask)]))
    };
    assert_same(&masked(6 * NX + 2..NY * NX).scan, &rows_of_surface(0, 6));
    assert_same(&masked(20..50).scan, &surface());
    assert!(masked(20..50).notes[0].contains("not applied"));
    assert!(masked(0..0).notes.is_empty());
}

#[test]
fn damage_is_survived() {
    assert_refused(file(&[text("/0/data/title", "Height")]), "no image");
    assert_refused(file(&[field("/0/data", "m", "m", &[0.0; 5])]), "damaged");
    assert_refused(file(&[component("S", b'S', &[0xFF; 4])]), "damaged");
    let many: Vec<_> = (0..2000).map(|number| field(&format!("/{number}/data"), "m", "m", &[])).collect();
    assert_refused(file(&many), "1024 channels");
    assert_every_truncation_is_refused(&file(&[height()]), 4);
    assert_survives_corruption(&file(&[height()]));
}
