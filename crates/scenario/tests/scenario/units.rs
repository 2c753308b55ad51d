//! Units in fields, and the sample that they depend on.

use bcf_scenario::sample::CRYSTALS;
use bcf_scenario::{Key, State, link, presets};

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-12 * expected.abs(), "{found:e} is not {expected:e}");
}

#[test]
fn a_field_takes_any_unit_of_its_dimension() {
    let units = State::default().units();
    let cases: [(&str, f64, &[&str]); 13] = [
        (
            "m",
            5.7e-8,
            &[
                "57",
                "57 nm",
                "57nm",
                "570 Å",
                "570 Å",
                "570 A",
                "0.057 µm",
                "0,057 um",
                "5.7e-8",
                "5.7e-8 m",
                "5.7×10⁻⁶ cm",
            ],
        ),
        (
            "K",
            1073.15,
            &["1073.15", "1073.15 K", "800 °C", "800°C", "800 C", "800 ℃", "800 deg C", "1472 °F"],
        ),
        (
            "ML/s",
            0.3 / 0.936,
            &["0.3 um/h", "0.3 μm h-1", "300 nm/hr", "5 nm per min", "5nm·min⁻¹", "50 Å/min"],
        ),
        (
            "ML/s",
            0.01,
            &[
                "0.01",
                "0.6 ML/min",
                "36 ML h^-1",
                "0.01 MLs-1",
                "10 mML/s",
                "0.01 1/s",
                "0.01/s",
                "1e-2 monolayers per second",
            ],
        ),
        ("s", 600.0, &["600", "10 min", "6e5 ms", "0.6 ks"]),
        ("°", 1.0, &["1", "1°", "1 deg", "60 arcmin", "60′"]),
        ("m²/s", 1.4e-8, &["1.4e-8", "1.4e-4 cm²/s", "1.4e-4 cm^2 s^-1", "1.4e4 um2/s"]),
        ("m/s", 0.5, &["0.5 m/s", "0.5 ms⁻¹", "50 cm/s", "30 m/min"]),
        ("m⁻²", 1.13e19, &["1.13e15 cm-2", "1.13e15 /cm²", "11.3 nm⁻²", "1 ML"]),
        ("m⁻² s⁻¹", 1.13e17, &["1.13e13 cm⁻² s⁻¹", "1.13e13 /(cm2 s)", "0.01 ML/s"]),
        ("m³/s", 4e-23, &["4e4 nm³/s"]),
        ("eV", 0.25, &["0.25 eV", "250 meV"]),
        ("", 0.44, &["0.44", "44 %"]),
    ];
    for (kept, value, texts) in cases {
        texts.iter().for_each(|text| {
            assert_close(units.read(text, kept).unwrap_or_else(|error| panic!("{error}")), value)
        });
    }
    for (kept, text) in [
        ("m", "57 s"),
        ("m", "57 nm/s"),
        ("m", "nm"),
        ("s", "10 m"),
        ("ML/s", "3 ML"),
        ("ML/s", "3 min"),
        ("K", "1932 °R"),
        ("", "4 nm"),
        ("m", "1 2 nm"),
        ("m", "1,290 nm"),
    ] {
        assert!(units.read(text, kept).is_err(), "{text}");
    }
}

#[test]
fn what_a_field_shows_reads_back() {
    for unit in bcf_scenario::units::RATE_UNITS {
        let state = link::read(&format!("preset=SM1&c=4.982e-10&G_unit={unit}")).0;
        for (key, value) in Key::ALL.iter().filter_map(|&key| Some((key, state.number(key)?))) {
            let (units, kept) = (state.units(), key.spec().unit);
            let again = units.read(&units.entry(value, kept), kept).unwrap();
            assert!(
                again == value || (again / value - 1.0).abs() < 1e-3,
                "{key:?}: {value:e} became {again:e}"
            );
            assert!(kept.is_empty() || units.read(&format!("1 {kept}"), kept) == Ok(1.0), "{kept}");
        }
    }
    let units = link::read("G_unit=um/h").0.units();
    assert_eq!((units.entry(5.73e-8, "m"), units.entry(1e-15, "m")), ("57.3".into(), "1e-15 m".into()));
    assert_eq!(units.rate(units.read("0.3", "ML/s").unwrap()), "0.3 µm/h");
}

#[test]
fn an_absurd_value_is_queried_and_no_preset_has_one() {
    let units = State::default().units();
    for (key, value) in [
        (Key::Width, 57.0),
        (Key::Height, 4.982e-9),
        (Key::SiteDensity, 1.13e15),
        (Key::Temperature, 25.0),
        (Key::Growth, -1e4),
    ] {
        assert!(key.query(value, &units).is_some(), "{key:?}");
    }
    for state in presets::PRESETS.iter().map(State::new) {
        assert!(
            Key::ALL
                .iter()
                .all(|&key| state.number(key).and_then(|value| key.query(value, &units)).is_none())
        );
    }
}

#[test]
fn the_sample_sets_the_lattice_and_survives_a_preset() {
    let mut state = State::default();
    assert!(state.crystal() == Some(&CRYSTALS[0]) && !state.is_borrowed(Key::Diffusivity));
    // The miscut comes first, and still holds for the new crystal.
    state.enter(Key::Miscut, Some(0.35)).unwrap();
    state.set_crystal(&CRYSTALS[1]).unwrap();
    state.set("preset", &"SM1".into()).unwrap();
    assert_eq!(state.crystal().map(|crystal| crystal.name), Some("AlN"));
    assert_close(state.stored(Key::Width), 4.982e-10 / 0.35f64.to_radians().sin());
    assert!((state.stored(Key::SiteDensity) * 3f64.sqrt() * 3.112e-10f64.powi(2) / 2.0 - 1.0).abs() < 5e-4);
    assert!(!state.is_edited() && state.is_borrowed(Key::Diffusivity) && !state.is_borrowed(Key::Width));
    assert!(state.monolayer_text().contains("0.2491\u{a0}nm high, so 1 ML/s is 0.897 µm/h"));
    assert_eq!(link::read(&link::write(&state)).0, state);

    // A width that was typed stays, and in a link a stands for itself alone.
    state.enter(Key::Width, Some(8.16e-8)).unwrap();
    state.enter(Key::Height, Some(5.7e-10)).unwrap();
    state.enter(Key::Lattice, Some(3.54e-10)).unwrap();
    assert_eq!(
        (state.stored(Key::Width), state.stored(Key::SiteDensity), state.crystal()),
        (8.16e-8, 9.214e18, None)
    );
    assert_eq!(link::read("a=3.54e-10").0.stored(Key::SiteDensity), 1.13e19);
}
