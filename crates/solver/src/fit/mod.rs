//! Fitting a model to measurements, and saying how well they determine it.
//!
//! A [`Problem`] joins a model, [`Data`] and the freedom of each parameter. Its search minimises
//! χ² = Σ [(y − y_model)/σ]² from many seeded starts. A fraction enters as it is, and a time as ln t with
//! the uncertainty σ/t.
//!
//! ```
//! use bcf_solver::fit::{Data, Form, GAN, Problem};
//! use bcf_solver::{Model, Parameter, Surface, Theory};
//!
//! let model = Model::new(Theory::Mixed, Surface::GAN)?;
//! let problem = Problem::new(model, Data::new(&GAN)?)?.with_form(Form::NoOffset)?;
//! let minima = problem.search(1, 20)?;
//! assert!((minima[0].chi2 - 25.07).abs() < 0.01);
//!
//! let profile = problem.profile(&minima, Parameter::Balance, 1.0);
//! assert!((profile.lower.unwrap() - 0.426).abs() < 0.001);
//! # Ok::<(), bcf_solver::Error>(())
//! ```

mod admission;
mod covariance;
mod cube;
mod data;
mod descent;
mod design;
mod ends;
mod extract;
mod family;
mod limit;
mod posterior;
mod predict;
mod problem;
mod profile;
mod search;
mod slopes;
mod space;
mod statistics;
mod step;
mod tangent;
mod walls;

pub use covariance::{Combination, Covariance};
pub use data::{Data, GAN, Measurement, Observable};
pub use design::{Precision, Separation, separation};
pub use ends::{Cause, End};
pub use extract::{Crossing, crossing};
pub use limit::Limit;
pub use posterior::{Draws, Sampler};
pub use problem::{Form, Minimum, Problem};
pub use profile::Profile;
pub use statistics::Statistics;

/// Derivatives with respect to the free parameters, padded with zeros. A fixed size keeps the inner loop
/// free of allocation.
type Vector = nalgebra::SVector<f64, 9>;
type Matrix = nalgebra::SMatrix<f64, 9, 9>;

/// The sum of `vectors` with these weights. Unlike nalgebra's product, it runs in SIMD lanes.
#[inline(always)]
fn combine<const N: usize>(vectors: &[[f64; 9]; N], weights: &[f64; N]) -> Vector {
    let mut sum = [0.0; 9];
    for (vector, weight) in vectors.iter().zip(weights) {
        sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += weight * entry);
    }
    sum.into()
}
