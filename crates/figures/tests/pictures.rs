//! Every plot as SVG, against the reviewed picture in `snapshots/`.
//!
//! After a change that is meant, run these with `INSTA_UPDATE=always`, and look at each file that differs.

use bcf_figures::fitted;
use bcf_figures::picture::{Picture, Plot};
use bcf_figures::plots::{self, Computed, data};
use bcf_figures::scene::Scene;
use bcf_scenario::fitting::Job;
use bcf_scenario::fitting::next::Survey;
use bcf_scenario::plots::PLOTS;
use bcf_scenario::train::{self, Experiment, Trial};
use bcf_scenario::{State, link};

/// Near enough to a sans-serif font for the pictures to be judged, and the same on every machine.
fn ruler(text: &str) -> f64 {
    let width = |c: char| match c {
        _ if " .,:()|/*fijlrt⁰³⁻¹₀".contains(c) => 0.36,
        _ if "mwM%→".contains(c) => 0.92,
        _ if c.is_uppercase() || "=−×".contains(c) => 0.76,
        _ => 0.62,
    };
    text.chars().map(width).sum()
}

fn state(fragment: &str) -> State {
    let (state, errors) = link::read(fragment);
    assert_eq!(errors, []);
    state
}

fn assert_pictures(case: &str, plots: Vec<Plot>) {
    assert!(!plots.is_empty(), "{case}");
    for plot in plots {
        let picture = plot.picture.unwrap_or_else(|error| panic!("{case} {}: {error}", plot.id));
        let time = match &picture {
            Picture::Crystal(film) => 0.1 * film.duration,
            Picture::Train(film) => film.record.duration,
            Picture::Chart(_) | Picture::Corner(_) => 0.0,
        };
        let svg = picture.svg(picture.print_size(), ruler, time);
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_binary_snapshot!(&format!("{case}-{}.svg", plot.id), svg.into_bytes());
        });
    }
}

fn assert_named(case: &str, fragment: &str) {
    let state = state(fragment);
    let (needs_run, needs_map) = plots::needs(&state.show);
    let run = needs_run.then(|| {
        let mut experiment = Experiment::new(Trial::of(&state)?)?;
        let mut record = experiment.record();
        while !experiment.is_done() {
            experiment.advance().unwrap();
            record.frames.push(experiment.frame());
        }
        Ok(record.into())
    });
    let map = needs_map.then(|| {
        let survey = train::Survey::of(&state)?;
        let columns = (0..survey.columns()).map(|index| Some(survey.column(index))).collect();
        Ok((survey, columns))
    });
    assert_pictures(case, plots::named(&state.show, &state, &Scene::new(&state), &Computed { run, map }));
}

#[test]
fn every_plot_of_the_registry() {
    let names: Vec<_> = PLOTS.iter().map(|plot| plot.0).collect();
    assert_named("gan", &format!("steps=12&show={}", names.join(",")));
}

#[test]
fn recipes_folds_and_unstable_branches() {
    assert_named("sweep", "preset=hysteresis&recipe=2e6:0:0.02,2e6:0.02:0&data=none&show=steady,dynamics");
}

#[test]
fn overlays_and_master_curves() {
    assert_named("rivals", "preset=SM1&overlay=SD3,A1&versus=1&master=1&show=steady,dynamics");
}

#[test]
fn a_fit_with_its_bands_and_profiles() {
    let mut state = state("preset=M1&form=1&starts=1&calm_for=0");
    let job = Job::new(&state, true).unwrap();
    let report = job.run().unwrap();
    state.adopt(&job.best(&report).unwrap()).unwrap();
    let scene = Scene::new(&state).unwrap();
    let mut plots = data::against_data(&scene);
    fitted::add_bands(
        &mut plots,
        &fitted::bands(&scene, &job.covariance(&job.best(&report).unwrap()).unwrap(), 1.0),
    );
    plots.extend(fitted::profiles(&report));
    let data = state.data.data();
    plots.push(data::residuals(data.rows(), &data.predict(&scene.model).unwrap()));
    assert_pictures("fit", plots);
}

#[test]
fn a_posterior_with_its_bands_and_its_next_measurement() {
    let scene = Scene::new(&state("preset=M1&form=1&calm_for=0")).unwrap();
    let job = Job::new(&scene.state, true).unwrap();
    let posterior = job.conclude(&[0, 1, 2].map(|index| job.sample(index).unwrap())).unwrap();
    let mut plots = data::against_data(&scene);
    fitted::add_bands(&mut plots, &fitted::posterior_bands(&scene, &job.models(&posterior.samples).unwrap()));
    plots.extend(fitted::information(&posterior).into_iter().chain([fitted::corner(&posterior)]));
    assert_pictures("posterior", plots);
}

#[test]
fn a_train_that_bunches() {
    assert_named(
        "sd3",
        "preset=SD3&G=0.0127&G_from=0.0127&steps=16&duration=600&show=train,map,ripples,positions,shares,bunches,spread",
    );
}

#[test]
fn units_of_one_and_of_six_steps() {
    assert_named("barrier", "preset=schwoebel&steps=24&show=train,ripples");
    assert_named("sic", "preset=6H-whole&steps=12&show=train,map,positions,shares,bunches");
}

#[test]
fn a_trace() {
    assert_named("trace", "show=times&data=traces:synthetic,0:0.01:100:0.53:0.02,0:0.01:400:0.75:0.02");
}

#[test]
fn the_next_measurement() {
    let scene = Scene::new(&state("preset=SM1&overlay=SD3")).unwrap();
    let surveys = [Survey::pair(&scene.state, &scene.rivals[0].model).unwrap()];
    assert_pictures("rival", fitted::separations(&scene, &surveys));
}
