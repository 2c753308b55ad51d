//! Problems and synthetic data for the tests of fitting.

use bcf_solver::fit::{Data, Form, Measurement, Observable, Problem};
use bcf_solver::{Model, Surface, Theory};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::RngCore;

pub const FORMS: [Form; 3] = [Form::NoOffset, Form::EvenRepulsion, Form::Both];

pub fn problem(theory: Theory, rows: &[Measurement], form: Form) -> Problem {
    Problem::new(Model::new(theory, Surface::GAN).unwrap(), Data::new(rows).unwrap())
        .unwrap()
        .with_form(form)
        .unwrap()
}

pub fn with_values(theory: Theory, values: impl IntoIterator<Item = f64>) -> Model {
    let pairs = theory.parameters().iter().zip(values);
    pairs.fold(Model::new(theory, Surface::GAN).unwrap(), |model, (&parameter, value)| {
        model.with(parameter, value).unwrap()
    })
}

pub fn uniform(random: &mut Xoshiro256PlusPlus) -> f64 {
    ((random.next_u64() >> 11) as f64 + 0.5) / (1u64 << 53) as f64
}

pub fn gaussian(random: &mut Xoshiro256PlusPlus) -> f64 {
    (-2.0 * uniform(random).ln()).sqrt() * (std::f64::consts::TAU * uniform(random)).cos()
}

/// Synthetic steady states, times and a trace, with `noise` giving each error in units of its σ.
pub fn synthetic(model: &Model, widths: &[f64], mut noise: impl FnMut() -> f64) -> Vec<Measurement> {
    let steady =
        [-0.004, -0.002, -0.001, 0.0, 0.001, 0.003, 0.01, 0.02].map(|growth| Observable::Steady { growth });
    let times = [(-0.002, 0.0), (0.0, 0.01)]
        .into_iter()
        .flat_map(|(from, to)| [0.8, 0.5, 0.2].map(|level| Observable::Time { from, to, level }));
    let trace =
        (0..8).map(|index| Observable::Trace { from: 0.01, to: -0.002, time: 30.0 * 2f64.powi(index) });
    let observables: Vec<_> = steady.into_iter().chain(times).chain(trace).collect();
    let mut rows = Vec::new();
    for &width in widths {
        for (&observable, value) in
            observables.iter().zip(model.with_width(width).unwrap().predict(&observables).unwrap())
        {
            let timed = matches!(observable, Observable::Time { .. });
            let value = if timed { value * (0.05 * noise()).exp() } else { value + 0.005 * noise() };
            rows.push(Measurement {
                observable,
                value,
                sigma: if timed { 0.05 * value } else { 0.005 },
                width: Some(width),
            });
        }
    }
    rows
}
