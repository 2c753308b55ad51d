//! Each plot names its parameter sets, and marks where each of them bunches.

use bcf_figures::figure::{Figure, Mark, Series};
use bcf_figures::picture::Picture;
use bcf_figures::plots;
use bcf_figures::scene::Scene;

use crate::support::state;

fn figure(fragment: &str, plot: &str) -> Figure {
    match plots::named(&[plot], &state(fragment), &Scene::new(&state(fragment)), &Default::default())
        .remove(0)
        .picture
    {
        Ok(Picture::Chart(figure)) => figure,
        _ => panic!("{plot} is no chart"),
    }
}

fn lanes(fragment: &str) -> Vec<Series> {
    figure(fragment, "steady").series.into_iter().filter(|series| series.mark == Mark::Lane).collect()
}

fn covers(lane: &Series, rate: f64) -> bool {
    let is_marked = |pair: &[(f64, f64)]| !(pair[0].1 + pair[1].1).is_nan();
    lane.points.windows(2).any(|pair| is_marked(pair) && (pair[0].0 - rate) * (pair[1].0 - rate) <= 0.0)
}

#[test]
fn the_first_curve_has_the_name_of_its_set_until_that_is_edited() {
    let plots =
        ["dynamics", "steady", "rate", "density", "relaxation", "times", "repulsion", "offset", "potential"];
    let sets = [
        ("table1", "Table I"),
        ("loop", "illustrative"),
        ("evaporation", "no-bunching fit (inverse barrier)"),
    ];
    for plot in plots {
        for (preset, name) in sets {
            let first = |edit: &str| figure(&format!("preset={preset}&{edit}"), plot).series.remove(0).name;
            assert!(first("G=0.003").starts_with(name), "{preset} {plot}");
            for edit in ["kB_plus=0.9", "w=6e-8", "model=mixed"] {
                assert!(!first(edit).contains(name), "{preset} {plot} {edit}");
            }
        }
    }
}

#[test]
fn overlays_have_the_names_of_their_sets() {
    let scene = Scene::new(&state("overlay=rest,calm-barrier,SD3,barrier,loop")).unwrap();
    let names: Vec<_> = scene.rivals.iter().map(|rival| rival.name.as_str()).collect();
    let illustrative = ["barrier (illustrative)", "loop (illustrative)"];
    assert_eq!(
        names,
        [&["Table I", "no-bunching fit (Schwoebel barrier)", "SD3"][..], &illustrative].concat()
    );
}

#[test]
fn each_set_is_marked_where_it_bunches_whatever_the_experiment() {
    for rate in ["0", "0.0001", "0.0127"] {
        let lanes = lanes(&format!("G={rate}&overlay=SD3,calm,calm-barrier"));
        let marked = |rate| lanes.iter().map(|lane| covers(lane, rate)).collect::<Vec<_>>();
        assert_eq!(marked(-0.0018), [true, false, false, false]);
        assert_eq!(marked(-0.001), [true, false, false, true]);
        assert_eq!(marked(0.005), [false, true, true, false]);
        assert_eq!(marked(0.0109), [false, true, false, false]);
        assert_eq!(marked(0.0127), [false, true, false, false]);
    }
}

#[test]
fn there_is_no_lane_that_would_say_nothing_or_too_much() {
    assert_eq!(lanes("versus=1").len(), 0);
    assert_eq!(lanes("overlay=SM1&G_min=0&G_max=0.01").len(), 0);
    // An empty lane would claim that A1 does not bunch, which its parameters leave open.
    assert_eq!(
        lanes("overlay=A1&versus=1").iter().map(|lane| &lane.name).collect::<Vec<_>>(),
        ["Table I, bunches"]
    );
}
