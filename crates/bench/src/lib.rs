//! The kernels of the benchmark. The shipped API has no call as small as one χ², so that is timed here, in
//! wasm built as the API is. Python calls the native library.

// Exporting a name is all that is unsafe here.
#![allow(unsafe_code)]

mod bare;

use std::hint::black_box;
use std::sync::LazyLock;

use bcf_solver::fit::study::{Circumstances, Errors, Study, Term};
use bcf_solver::fit::{Data, GAN, Measurement, Observable, Problem};
use bcf_solver::{Growth, Model, Surface, Theory};

fn setting() -> (Model, Data) {
    (
        Model::new(Theory::Simplified, Surface::GAN).expect("Table I is valid"),
        Data::new(&GAN).expect("so are the data"),
    )
}

/// χ² of Table I against the GaN data, `repeats` times over.
#[unsafe(no_mangle)]
pub extern "C" fn chi2(repeats: u32) -> f64 {
    let (model, data) = setting();
    (0..repeats).fold(0.0, |_, _| black_box(data.chi2(black_box(&model)).unwrap_or(f64::NAN)))
}

/// The same by the least code that can do it.
#[unsafe(no_mangle)]
pub extern "C" fn bare(repeats: u32) -> f64 {
    (0..repeats).fold(0.0, |_, _| black_box(bare::chi2(black_box(&Surface::GAN))))
}

/// The fastest ripple of Table I over the four conditions of the GaN data, one of which bunches. The steady states
/// are known, as they are once χ² has been found.
#[unsafe(no_mangle)]
pub extern "C" fn ripples(repeats: u32) -> f64 {
    let (model, _) = setting();
    let steady = |growth| (growth, model.flow(growth).expect("G is finite").steady_state());
    let states = [-0.0018, 0.0, 0.0109, 0.0127].map(Growth::Rate).map(steady);
    let fastest =
        |(growth, f)| black_box(&model).spectrum(growth, f).map_or(f64::NAN, |found| found.fastest().growth);
    (0..repeats).fold(0.0, |_, _| black_box(black_box(states).map(fastest).into_iter().fold(0.0, f64::max)))
}

/// The share of `starts` nine-parameter searches that reach the best known minimum, 18.79.
#[unsafe(no_mangle)]
pub extern "C" fn search(starts: u32) -> f64 {
    let (model, data) = setting();
    let problem = Problem::new(model, data).expect("there are data");
    let hits =
        (0..starts).filter_map(|index| problem.start(1, index)).filter(|found| found.chi2 < 18.81).count();
    hits as f64 / f64::from(starts)
}

/// The steps, counted as evaluations of χ², of so many local searches on a synthetic study of wafers with errors in w and G, in two
/// conditions.
#[unsafe(no_mangle)]
pub extern "C" fn study_steps(wafers: u32, starts: u32) -> f64 {
    let (model, _) = setting();
    let row = |wafer: u32| {
        let (growth, width) = (
            [-0.0015, 0.0, 0.001, 0.003, 0.012][wafer as usize % 5],
            [5e-8, 4e-8, 3.2e-8][wafer as usize / 5 % 3],
        );
        let observable = Observable::Steady { growth };
        let exact = model
            .with_width(width)
            .and_then(|model| model.predict(&[observable]))
            .expect("it has a steady state")[0];
        let mut how = Circumstances::default();
        (how.wafer, how.environment.condition, how.growth_error) = (wafer, wafer % 2, 0.05 * growth.abs());
        (
            Measurement {
                observable,
                value: exact + 0.01 * f64::from(wafer).sin(),
                sigma: 0.006,
                width: Some(width),
            },
            how,
        )
    };
    let data =
        Data::of_study(&(0..wafers).map(row).collect::<Vec<_>>(), Errors { width: 0.04, calibration: 0.0 });
    let study = data
        .and_then(|data| Study::new(Problem::new(model, data)?, &[Term::Factor { condition: 1 }]))
        .expect("it is valid");
    (0..starts).filter_map(|index| study.start(1, index)).map(|found| f64::from(found.evaluations)).sum()
}

/// χ² at these nine parameters for a sampler of another kind, or infinity where the page's default fit does not
/// admit them.
#[unsafe(no_mangle)]
pub extern "C" fn admitted_chi2(values: &[f64; 9]) -> f64 {
    static PROBLEM: LazyLock<Problem> = LazyLock::new(|| {
        let (model, data) = setting();
        Problem::new(model, data)
            .and_then(|problem| problem.with_valid_only().with_calm_for(1e4))
            .expect("it is valid")
    });
    let mut parameters = Theory::Simplified.parameters().iter().zip(values);
    let model =
        parameters.try_fold(*PROBLEM.model(), |model, (&parameter, &value)| model.with(parameter, value));
    model
        .ok()
        .filter(|model| PROBLEM.admits(model))
        .and_then(|model| PROBLEM.data().chi2(&model).ok())
        .unwrap_or(f64::INFINITY)
}

#[test]
fn the_bare_loop_does_the_same_job() {
    assert!((bare(1) / chi2(1) - 1.0).abs() < 1e-6);
}
