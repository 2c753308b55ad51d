//! The plots of fits as SVG, against the reviewed pictures in `tests/snapshots`.

use bcf_analysis::next::Survey;
use bcf_analysis::{Job, plots};
use bcf_figures::plots::{data, residuals, study};
use bcf_figures::scene::Scene;

use crate::support::{assert_pictures, state};

#[test]
fn a_fit_with_its_bands_and_profiles() {
    let mut state = state("preset=M1&form=1&starts=1&calm_for=0&scale_errors=0");
    let job = Job::new(&state, true).unwrap();
    let report = job.run().unwrap();
    state.adopt(&job.best(&report).unwrap().model).unwrap();
    let scene = Scene::new(&state).unwrap();
    let mut plots = data::against_data(&scene);
    plots::add_bands(
        &mut plots,
        &plots::bands(&scene, &job.covariance(&job.best(&report).unwrap()).unwrap(), 1.0),
    );
    plots.extend(plots::profiles(&report));
    plots.push(residuals::plot(&state, &study::evaluation(&state).unwrap()));
    assert_pictures("fit", plots);
}

#[test]
fn a_posterior_with_its_bands_and_its_next_measurement() {
    let scene = Scene::new(&state("preset=M1&form=1&calm_for=0&scale_errors=0")).unwrap();
    let job = Job::new(&scene.state, true).unwrap();
    let posterior = job.conclude(&[0, 1, 2].map(|index| job.sample(index).unwrap())).unwrap();
    let mut plots = data::against_data(&scene);
    plots::add_bands(
        &mut plots,
        &plots::posterior_bands(&scene, &job.candidates(&posterior.samples).unwrap()),
    );
    plots.extend(plots::information(&posterior).into_iter().chain([plots::corner(&posterior)]));
    assert_pictures("posterior", plots);
}

#[test]
fn the_next_measurement() {
    let scene = Scene::new(&state("preset=SM1&overlay=SD3")).unwrap();
    let surveys = [Survey::pair(&scene.state, &scene.rivals[0].model).unwrap()];
    assert_pictures("rival", plots::separations(&scene, &surveys));
}
