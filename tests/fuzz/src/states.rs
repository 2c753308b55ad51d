//! Any state that edits can reach survives its link and its project file, and bad links are explained.

use bcf_scenario::options::MODELS;
use bcf_scenario::presets::PRESETS;
use bcf_scenario::table::{DataSet, Kind, Table};
use bcf_scenario::{Choice, Key, Overlay, State, Value, link, project};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn edit() -> impl Strategy<Value = (&'static str, Value)> {
    let near = (select(Key::ALL), -0.2..1.2, 0.9..1.1)
        .prop_map(|(key, at, jitter)| (key, key.spec().slider.value(at) * jitter));
    let anywhere = (select(Key::ALL), any::<f64>());
    let end = (select(Key::ALL), any::<bool>())
        .prop_map(|(key, low)| (key, if low { key.spec().range.0 } else { key.spec().range.1 }));
    let choice = (select(&Choice::ALL), 0..6usize)
        .prop_map(|(choice, index)| (choice.spec().0, choice.spec().1[index % choice.spec().1.len()].into()));
    prop_oneof![
        8 => prop_oneof![4 => near, 1 => anywhere, 1 => end].prop_map(|(key, value)| (key.spec().name, value.into())),
        1 => select(Key::ALL).prop_map(|key| (key.spec().name, Value::Null)),
        1 => choice,
        1 => (0..PRESETS.len()).prop_map(|index| ("preset", PRESETS[index].name.into())),
        1 => select(&MODELS).prop_map(|model| ("model", model.1.into())),
        1 => (1e-3..1e9, -1.0..1.0).prop_map(|(time, rate): (f64, f64)| ("recipe", format!("{time}:{rate},5:0:{rate}").into())),
        1 => (1e-3..1e9, -1.0..1.0).prop_map(|(time, rate): (f64, f64)| ("earlier", format!("{time}:{rate}").into())),
        1 => (1..7usize, 0.0..9.0).prop_map(|(count, value): (usize, f64)| ("unit", format!("{value}:inf:0:-{value}:1e-9,").repeat(count - 1).into())),
        1 => (0.0..1.0).prop_map(|value: f64| ("axes", format!("steady-1:x:symlog::{value},rate:y:log:{value}:2").into())),
        1 => (20.0..99.0).prop_map(|width: f64| ("print", format!("steady:{width}::7:A_~26_B:").into())),
        1 => (0.1..0.9).prop_map(|value: f64| ("bounds", format!("f0:{value},D_rho_M0::{value},R0::").into())),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn edited_states_round_trip(edits in prop::collection::vec(edit(), 0..25), name in ".*", value in 0.0..1.0) {
        let mut state = State::default();
        for (key, value) in edits {
            let before = state.clone();
            if state.set(key, &value).is_err() {
                prop_assert_eq!(&state, &before);
            }
        }
        state.overlays.extend(state.model().ok().and_then(|model| Overlay::parse(&Overlay::of(&model).text()).ok()));
        let rows = vec![Kind::Traces.row(&[0.0, value, 1.0, value, 0.1, 4e-8]).unwrap()];
        state.data = DataSet::new(vec![Table::new(&name, Kind::Traces, rows)]).unwrap();
        crate::round_trip(&state);
    }
}

#[test]
fn mangled_links_still_open() {
    let expected = link::read("#v=1&preset=SM1&F=1e17&view=fit").0;
    assert_eq!(link::write(&expected), "#v=1&preset=SM1&F=1e17&view=fit");
    for text in [
        "v=1&preset=SM1&F=1e+17&view=fit",
        "https://example.org/a/%23v%3D1%26preset%3DSM1%26F%3D1e%2B17%26view%3Dfit",
        "#view=fit&amp;F=1e%2017&amp;preset=sm1",
    ] {
        assert_eq!(link::read(text), (expected.clone(), Vec::new()), "{text}");
    }
}

#[test]
fn each_damaged_part_is_named_and_the_rest_loads() {
    let (state, errors) = link::read("#v=2&Tau=1&w=-1&kB_plus=0.9&D=abc");
    assert_eq!(state.given(Key::BBelow), Some(0.9));
    let starts = [
        "unknown key “Tau”; did you mean tau?",
        "v: this is format 2, from a newer",
        "w: must be from",
        "D: “abc” is not",
    ];
    assert!(
        errors.len() == 4 && errors.iter().zip(starts).all(|(error, start)| error.0.starts_with(start)),
        "{errors:?}"
    );
    let newer = Value::map([("format", "terrace-lab-project".into()), ("v", 2.0.into())]);
    assert!(project::read(&newer).unwrap_err().0.contains("newer"));
}
