//! The check for bunching and the run of a state.

use bcf_scenario::train::{Bunching, Case, Experiment, Frame, Outlook, Record, Trial};
use bcf_scenario::{Key, State, link};

fn state(fragment: &str) -> State {
    let (state, errors) = link::read(fragment);
    assert_eq!(errors, []);
    state
}

fn run(fragment: &str) -> Record {
    let mut experiment = Experiment::new(Trial::of(&state(fragment)).unwrap()).unwrap();
    let mut record = experiment.record();
    while !record.is_over() {
        record.stop = experiment.advance().err();
        record.frames.push(experiment.frame());
    }
    record
}

#[test]
fn the_verdict_weighs_a_ripple_against_the_time_that_it_has() {
    let verdict = |fragment| Case::of_pair(&state(fragment), 0.0).bunching.verdict;
    assert_eq!(verdict("preset=SD3&G=0.0127"), Outlook::Fails);
    assert_eq!(verdict("preset=SD3&G=-0.0018"), Outlook::Holds);
    assert_eq!(verdict("preset=M1&G=-0.0018"), Outlook::Fails);
    assert_eq!(verdict("preset=A1"), Outlook::Undetermined);
    assert_eq!(verdict("ell=0"), Outlook::Undetermined);
    // SD3 needs 90 s at this rate, whatever G the state has besides.
    let recipes = [
        "preset=SD3&G=0&recipe=5:0.0127,1e4:0",
        "preset=SD3&G=0&recipe=50:0.0127",
        "preset=SD3&G=0&recipe=500:0:0.0127",
    ];
    assert_eq!(recipes.map(verdict), [Outlook::Holds, Outlook::Marginal, Outlook::Fails]);
}

#[test]
fn a_data_set_is_judged_at_each_of_its_widths() {
    let check = |data: &str| {
        let state = state(&format!("preset=SM1&data=steady:synthetic,{data}"));
        Bunching::over_data(&state.model().unwrap(), state.data.used())
    };
    assert_eq!(check("0.01:0.8:0.01,0:0.4:0.01").answer(&Default::default()), "yes: no ripple grows");
    let worst = check("0.01:0.8:0.01,-0.002:0.1:0.01:4e-8");
    assert_eq!((worst.verdict, worst.rate, worst.width), (Outlook::Fails, -0.002, 4e-8));
}

#[test]
fn the_link_of_a_verdict_opens_the_same_case() {
    // The last two end in different stable states at one G.
    for fragment in
        ["preset=SD3&G=0.0127", "preset=hysteresis&G=0.011", "preset=hysteresis&G=0.011&G_from=0.02"]
    {
        let (state, case) = (state(fragment), Case::of_pair(&state(fragment), 0.0));
        let opened = link::read(&link::write(&case.in_train(&state))).0;
        let [there, here] = [Case::of_train(&opened), case].map(|case| case.spectrum.unwrap().widths()[0]);
        let start = Experiment::new(Trial::of(&opened).unwrap()).unwrap().frame().periodic[0];
        assert!((there / here - 1.0).abs() < 1e-9 && (start / here - 1.0).abs() < 1e-9, "{fragment}");
    }
}

#[test]
fn a_ripple_is_seeded_and_keeps_the_mean_of_each_type() {
    let first = |fragment| Experiment::new(Trial::of(&state(fragment)).unwrap()).unwrap().frame();
    let frame = first("steps=101&ripple=0.5&f_start=0.3");
    assert_eq!((frame.widths.len(), &frame), (100, &first("steps=101&ripple=0.5&f_start=0.3")));
    assert_ne!(frame, first("steps=101&ripple=0.5&f_start=0.3&ripple_seed=2"));
    assert!((frame.share(0, 2) - 0.3).abs() < 1e-14 && (0.25..0.37).contains(&frame.spread(2)));
}

#[test]
fn a_barrier_bunches_on_evaporation_and_heals_during_growth() {
    let change = |fragment| {
        let record = run(fragment);
        record.last().spread(1) / record.frames[0].spread(1)
    };
    assert!(change("preset=schwoebel") > 5.0 && change("preset=schwoebel&G=0.002") < 0.5);
}

#[test]
fn sic_gathers_into_half_and_whole_cells_that_stay_evenly_spaced() {
    for (preset, size) in [("4H-half", 2.0), ("4H-whole", 4.0), ("6H-half", 3.0), ("6H-whole", 6.0)] {
        let fragment = format!("preset={preset}");
        let record = run(&fragment);
        let sizes = [&record.frames[0], record.last()].map(|frame| Frame::bunch_sizes(&frame.widths));
        assert_eq!((sizes, record.narrowing()), ([(1.0, 1.0), (size, size)], None), "{preset}");
        assert_eq!(Case::of_train(&state(&fragment)).bunching.time, None, "{preset}");
    }
}

#[test]
fn what_a_preset_alone_sets_goes_with_it() {
    let mut state = state("preset=6H-whole");
    state.set("preset", &"SM1".into()).unwrap();
    assert_eq!(link::write(&state), "#v=1&preset=SM1");
    state.set_number(Key::Height, Some(5e-10)).unwrap();
    state.set("preset", &"SD3".into()).unwrap();
    assert_eq!(state.stored(Key::Height), 5e-10);
}

#[test]
fn each_step_has_a_capillary_length_and_only_b_of_the_pair_has_its_own() {
    assert_eq!(state("").capillary(), [1e-9, 1e-9]);
    assert_eq!(state("capillary=2e-9&capillary_B=5e-9").capillary(), [2e-9, 5e-9]);
    assert_eq!(state("preset=4H-half&capillary=2e-9&capillary_B=5e-9").capillary(), [2e-9; 4]);
}

#[test]
fn narrow_and_closed_terraces_are_reported() {
    assert!(run("preset=SD3&G=0.0127&steps=8").narrowing().is_some_and(|(_, least)| least < 1e-9));
    let closed = run("ell=0&steps=8");
    assert!(
        closed.stop.as_ref().is_some_and(|stop| stop.contains("want of repulsion"))
            && closed.progress() < 1.0
    );
}
