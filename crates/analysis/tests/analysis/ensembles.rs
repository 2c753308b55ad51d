//! How often what Explore and Train say after a fit is false, on synthetic data whose truth is known.

use bcf_analysis::{Job, Kept};
use bcf_figures::forecast::{Change, Forecast, ShareMap};
use bcf_figures::scene::Scene;
use bcf_scenario::ensemble::Decision;
use bcf_scenario::train::{Axes, Bunching, Case};
use bcf_scenario::{Key, State};
use bcf_solver::fit::Measurement;

use crate::synthetic::{ALN, ALN_CELL, ALN_WIDTHS, measured, state, steady_only, time_rows, with_rows};

/// A fit of these rows with a short posterior, and the form after it.
fn fitted(rows: &[Measurement], noise: f64, seed: u64) -> (Kept, State) {
    let rows = measured(&state(ALN).model().unwrap(), rows, noise, seed);
    let mut form = with_rows(&format!("{ALN_CELL}&starts=40&intervals=0"), &rows);
    form.frame_width().unwrap();
    let job = Job::new(&form, true).unwrap();
    let mut kept = Kept::new(job.clone(), job.run().unwrap()).unwrap();
    kept.put_into(&mut form).unwrap();

    let sampler = Job::new(&kept.state_to_sample(&form).unwrap(), true).unwrap();
    let posterior = sampler.pool(&[0, 1].map(|index| sampler.sample(index).unwrap()), 400).unwrap();
    let minima: Vec<_> =
        kept.report.rival_values().iter().map(|values| job.candidate(values).unwrap()).collect();
    kept.report.outcome =
        Some(sampler.outcome(&sampler.candidates(&posterior.samples).unwrap(), &minima).unwrap());
    kept.report.posterior = Some(Box::new(posterior));
    (kept, form)
}

/// `state` on the widest terraces, for a change of G.
fn changing(state: &State, from: f64, to: f64) -> State {
    let mut state = state.clone();
    for (key, value) in [(Key::Width, ALN_WIDTHS[0]), (Key::GrowthBefore, from), (Key::Growth, to)] {
        state.set_number(key, Some(value)).unwrap();
    }
    state
}

fn forecast(kept: &Kept, state: &State) -> Forecast {
    assert!(kept.describes(state));
    Forecast {
        change: Change::of(&kept.ensemble().unwrap(), state, None).unwrap(),
        curve: None,
        map: None,
        next: None,
    }
}

fn with_times() -> Vec<Measurement> {
    [steady_only(), time_rows(&ALN_WIDTHS[..2], &[0.33], 0.05)].concat()
}

/// What was said about some data sets.
#[derive(Debug, Default)]
struct Tally {
    verdicts: u32,
    false_verdicts: u32,
    /// Ranges of f and of t₅₀ that were given, and those whose central 68 and 95 % hold the truth.
    ranges: u32,
    in_68: u32,
    in_95: u32,
    /// Answers that say that growth narrows the α terraces, or that the steps bunch at the measured rates. Both are false.
    false_answers: u32,
}

fn tally(rows: &[Measurement], noise: f64, sets: u64) -> Tally {
    let mut tally = Tally::default();
    for seed in 0..sets {
        let (kept, form) = fitted(rows, noise, seed);
        let answer = kept.report.answer(&kept.job).map(|part| part.1).concat();
        tally.false_answers +=
            u32::from(answer.contains("Growth narrows") || answer.contains("The steps bunch at"));
        for (from, to) in [(0.0, 0.05), (0.0, 1.34), (0.67, 0.0), (0.0, -0.1)] {
            let (shown, truth) = (changing(&form, from, to), changing(&state(ALN), from, to));
            let (Forecast { change, .. }, scene) = (forecast(&kept, &shown), Scene::new(&truth).unwrap());
            let decision = change.stability.unwrap().decision;
            if decision != Decision::Open && to != 0.0 {
                let bunches = Case::of_train(&truth)
                    .bunching
                    .time
                    .is_some_and(|time| time < Bunching::doubtful_below(None));
                tally.verdicts += 1;
                tally.false_verdicts += u32::from((decision == Decision::Yes) != bunches);
            }
            let (fraction, time) = (change.end.as_fraction(), change.times[1].as_size());
            for (spread, value) in [(fraction, scene.end().1), (time, scene.forward.time_to(0.5))] {
                let Some(spread) = spread else { continue };
                tally.ranges += 1;
                tally.in_68 += u32::from((spread.inner.0..=spread.inner.1).contains(&value));
                tally.in_95 += u32::from((spread.outer.0..=spread.outer.1).contains(&value));
            }
        }
    }
    println!("{} rows, noise {noise} σ, {sets} sets: {tally:?}", rows.len());
    tally
}

#[test]
fn steady_states_alone_give_no_time_and_no_false_calm() {
    let (kept, form) = fitted(&steady_only(), 1.0, 1);
    let anneal = changing(&form, 0.67, 0.0);
    let readouts = forecast(&kept, &anneal).readouts(&anneal);
    assert_eq!(readouts[1], ["t_{80}, t_{50}, t_{20}", "not determined", "time this change of G"]);

    // The truth bunches there within about a minute.
    let evaporating = changing(&form, 0.0, -0.1);
    let verdict = forecast(&kept, &evaporating).verdict(&evaporating).unwrap();
    assert_ne!(verdict.decision, Decision::No, "{}", verdict.evidence);
    assert_eq!(
        verdict.remedy.is_some_and(|remedy| remedy.contains("AFM scan")),
        verdict.decision == Decision::Open
    );
}

#[test]
fn with_times_the_ranges_hold_the_truth_and_the_map_agrees_with_the_verdict() {
    let (kept, form) = fitted(&with_times(), 1.0, 1);
    let truth = Scene::new(&changing(&state(ALN), 0.67, 0.0)).unwrap().forward.time_to(0.5);
    let spread = forecast(&kept, &changing(&form, 0.67, 0.0)).change.times[1].as_size().unwrap();
    assert!((spread.outer.0..spread.outer.1).contains(&truth), "{spread:?}, {truth}");

    // The exact model of the same surface has the same ensemble, and an edited surface has none.
    let mut growing = changing(&form, 0.0, 1.0);
    let share = forecast(&kept, &growing).change.stability.unwrap().share;
    let miscut = growing.miscut_at(ALN_WIDTHS[0]);
    let axes = Axes { rates: (0.99, 1.01), knee: None, miscuts: (miscut, 1.01 * miscut) };
    let column = ShareMap::column(&kept.ensemble().unwrap(), &growing, axes, 0, None).unwrap();
    assert!(column.iter().all(|cell| (cell.bunching - share).abs() < 0.15), "{column:?}, {share}");
    growing.set("model", &"exact".into()).unwrap();
    assert!((forecast(&kept, &growing).change.stability.unwrap().share - share).abs() < 0.05);
    growing.set("f0", &0.123.into()).unwrap();
    assert!(!kept.describes(&growing));
}

#[test]
#[ignore = "a long study: cargo xtask test --full"]
fn verdicts_are_seldom_false_and_ranges_cover_the_truth() {
    const SETS: u32 = 40;
    for (rows, noise) in [(steady_only(), 1.0), (with_times(), 1.0), (with_times(), 3.0)] {
        let found = tally(&rows, noise, SETS.into());
        // Each set is asked three times whether it bunches.
        assert!(20 * found.false_verdicts <= 3 * SETS && 20 * found.false_answers <= SETS, "{found:?}");
        let [in_68, in_95] =
            [found.in_68, found.in_95].map(|count| f64::from(count) / f64::from(found.ranges));
        assert!((0.55..0.85).contains(&in_68) && in_95 > 0.88, "{found:?}");
    }
}
