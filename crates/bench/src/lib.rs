//! The kernels of the benchmark. The shipped API has no call as small as one χ², so that is timed here, in
//! wasm built by the same compiler and profile.

// Exporting a name from wasm is all that is unsafe here.
#![allow(unsafe_code)]

mod bare;

use std::hint::black_box;

use bcf_solver::fit::{Data, GAN, Problem};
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

/// The fastest ripple of Table I over the four conditions of the GaN data, with their steady states.
#[unsafe(no_mangle)]
pub extern "C" fn ripples(repeats: u32) -> f64 {
    let fastest = |model: &Model, rate| {
        let f = model.flow(Growth::Rate(rate))?.steady_state();
        model.spectrum(Growth::Rate(rate), f).map(|spectrum| spectrum.fastest().growth)
    };
    let (model, _) = setting();
    (0..repeats).fold(0.0, |_, _| {
        let growths =
            [-0.0018, 0.0, 0.0109, 0.0127].map(|rate| fastest(black_box(&model), rate).unwrap_or(f64::NAN));
        black_box(growths.into_iter().fold(f64::NEG_INFINITY, f64::max))
    })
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

#[test]
fn the_bare_loop_does_the_same_job() {
    assert!((bare(1) / chi2(1) - 1.0).abs() < 1e-6);
}
