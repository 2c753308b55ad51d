//! The film of the crystal: changes of G while it plays, its pace, and its adatoms.

use bcf_figures::adatoms::{Dot, Exchange, Profile};
use bcf_figures::film::Film;
use bcf_figures::scene::Scene;
use bcf_scenario::{Key, State, link};
use bcf_solver::Growth;

fn scene(fragment: &str) -> Scene {
    let (state, errors) = link::read(fragment);
    assert_eq!(errors, []);
    Scene::new(&state).unwrap()
}

fn film(state: &State) -> Film {
    Film::new(&Scene::new(state).unwrap()).unwrap()
}

fn steer(state: &mut State, time: f64, rate: f64) {
    state.steer(time, |state| state.set_number(Key::Growth, Some(rate))).unwrap();
}

#[test]
fn a_change_of_g_acts_on_the_crystal_as_it_stands() {
    for fragment in ["", "preset=loop", "preset=SM1&recipe=500:0.01,900:0.01:-0.002", "f_start=0.9&G=0"] {
        for share in [0.05, 0.4, 0.8, 1.0] {
            let mut state = link::read(fragment).0;
            let old = film(&state);
            let before = old.pose(old.time_at(share));
            steer(&mut state, before.time, -0.003);
            let mut new = film(&state);
            let share = new.succeed(&old, share);
            let after = new.pose(new.time_at(share));
            assert!(
                (after.time / before.time - 1.0).abs() < 1e-4 && after.growth_rate == -0.003,
                "{fragment}: {after:?}"
            );
            assert!((after.fraction - before.fraction).abs() < 2e-3, "{fragment}: {before:?} {after:?}");
            assert!((after.travel - before.travel).abs() + (after.clock - before.clock).abs() < 1e-9);
            let onward = state
                .model()
                .unwrap()
                .flow(Growth::Rate(-0.003))
                .unwrap()
                .trajectory(after.fraction)
                .unwrap();
            assert!((new.pose(new.duration).fraction - onward.at(new.duration - after.time)).abs() < 1e-9);
            assert!(state.recipe.is_empty() && link::read(&link::write(&state)) == (state, vec![]));
        }
    }
}

#[test]
fn a_long_drag_never_jolts_f_and_leaves_a_short_link() {
    let (mut state, mut share) = (State::default(), 0.1);
    let mut old = film(&state);
    for frame in 0..600 {
        share += 1.0 / 60.0 / old.length;
        let before = old.pose(old.time_at(share));
        steer(&mut state, before.time, 0.012 * (f64::from(frame) / 40.0).cos());
        let mut new = film(&state);
        share = new.succeed(&old, share);
        let jolt = new.pose(new.time_at(share)).fraction - before.fraction;
        assert!(jolt.abs() < 0.005, "{jolt} at frame {frame}");
        old = new;
    }
    assert!(state.earlier.len() <= 24 && link::write(&state).len() < 600);
}

#[test]
fn at_the_start_a_change_of_g_is_another_experiment_and_reset_takes_the_rest_back() {
    let mut state = link::read("preset=loop").0;
    steer(&mut state, 0.0, 0.004);
    assert_eq!(link::write(&state), "#v=1&preset=loop&G=0.004&recipe=");
    for fragment in ["", "G=0.002", "preset=loop", "preset=barrier"] {
        let mut state = link::read(fragment).0;
        steer(&mut state, 300.0, -0.001);
        steer(&mut state, 700.0, 0.02);
        state.unsteer().unwrap();
        assert_eq!(state, link::read(fragment).0, "{fragment}");
    }
}

#[test]
fn most_of_the_play_goes_to_where_f_changes() {
    for fragment in ["", "G=0.05", "G=0&G_from=0.0127", "recipe=1e5:-0.0018,1e5:0.0127", "preset=transparent"]
    {
        let film = Film::new(&scene(fragment)).unwrap();
        let fractions: Vec<f64> =
            (0..=100).map(|index| film.pose(film.time_at(f64::from(index) / 100.0)).fraction).collect();
        let changes = fractions
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).abs() / (fractions[100] - fractions[0]).abs());
        assert!(changes.clone().filter(|&change| change > 0.003).count() > 65, "{fragment}");
        assert!(changes.fold(0.0, f64::max) < 0.04 && (10.0..40.0).contains(&film.length), "{fragment}");
    }
}

#[test]
fn the_words_say_which_step_gains() {
    let race = |fragment, share| {
        Film::new(&scene(fragment)).map(|film| film.pose(film.time_at(share)).race()).unwrap()
    };
    assert_eq!(race("", 0.3), "A advances faster");
    assert_eq!(race("", 1.0), "A and B keep pace");
    assert_eq!(race("G=-0.002&G_from=0", 0.3), "A retreats faster");
    assert_eq!(race("preset=barrier", 0.3), "B advances faster");
    assert_eq!(race("preset=rest", 0.3), "B advances, A retreats");
}

/// The dots of many pairs, at equal widths and this G.
fn dots(fragment: &str) -> (Profile, Vec<Dot>) {
    let scene = scene(fragment);
    let profile = Profile::new(&scene.model, (scene.rate, 0.5)).unwrap();
    let dots =
        (0..600).flat_map(|pair| profile.dots(&profile.extent(), pair, 100, 0.37 * pair as f64)).collect();
    (profile, dots)
}

#[test]
fn dots_gather_where_the_density_is_high_and_carry_the_computed_flux() {
    for fragment in ["preset=barrier", "preset=transparent", "G=0.01", "G=-0.0018"] {
        let (profile, dots) = dots(fragment);
        let (whole, mut bins) = (profile.extent(), Vec::new());
        for (terrace, quarter) in (0..2).flat_map(|terrace| (0..4).map(move |quarter| (terrace, quarter))) {
            let inside = |dot: &&Dot| {
                dot.exchange.is_none()
                    && dot.terrace.rem_euclid(2) == terrace
                    && (4.0 * dot.share) as usize == quarter
            };
            let (count, flux) =
                dots.iter().filter(inside).fold((0.0, 0.0), |sum, dot| (sum.0 + 1.0, sum.1 + dot.speed));
            let computed = profile.terraces[terrace as usize][8 * quarter + 4];
            bins.push([computed.excess_density, count, computed.flux / whole.flux, flux]);
        }
        let correlation = |x: usize, y: usize| {
            let centred = |index: usize| {
                bins.iter()
                    .map(|bin| bin[index] - bins.iter().map(|bin| bin[index]).sum::<f64>() / 8.0)
                    .collect::<Vec<_>>()
            };
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            let (x, y) = (centred(x), centred(y));
            dot(&x, &y) / (dot(&x, &x) * dot(&y, &y)).sqrt()
        };
        assert!(correlation(0, 1) > 0.97 && correlation(2, 3) > 0.97, "{fragment}: {bins:?}");
        assert!(bins.iter().all(|bin| bin[2].abs() < 0.1 || bin[2] * bin[3] > 0.0), "{fragment}: {bins:?}");
    }
}

#[test]
fn dots_cross_a_transparent_step_and_stop_at_an_opaque_one() {
    // A dot is sown on terrace 0 or 1, so one on any other has crossed a B step.
    let crossed = |fragment| dots(fragment).1.iter().filter(|dot| !(0..=1).contains(&dot.terrace)).count();
    assert_eq!(crossed("preset=transparent&kB_zero=0"), 0);
    assert!(crossed("preset=transparent") > 300);
    let dots = dots("preset=barrier").1;
    let joined = |terrace, share| {
        dots.iter()
            .filter(|dot| {
                dot.exchange == Some(Exchange::Step) && (dot.terrace, dot.share) == (terrace, share)
            })
            .count()
    };
    assert!(joined(0, 0.0) > 10 * joined(0, 1.0) && joined(1, 1.0) > 3 * joined(0, 1.0));
}

#[test]
fn at_rest_the_dots_are_even_and_still() {
    let scene = scene("G=0&G_from=0");
    let dots = Profile::new(&scene.model, scene.end()).unwrap().dots(&scene.extent(), 0, 200, 1.0);
    assert!(dots.len() > 80 && dots.iter().all(|dot| dot.speed.abs() < 1e-3));
}
