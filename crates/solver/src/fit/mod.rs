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

mod bounds;
mod candidate;
mod charts;
mod coarse_path;
mod constraints;
mod covariance;
mod cube;
mod data;
mod decomposition;
mod descent;
mod design;
mod ends;
mod extract;
mod family;
mod groups;
mod jacobian;
mod legs;
mod likelihood;
mod limit;
mod minimum;
mod mirror;
mod order;
mod penalty;
mod posterior;
mod predict;
mod problem;
mod profile;
mod profiler;
mod search;
mod slopes;
mod space;
mod starts;
mod statistics;
mod step;
pub mod study;
mod surrogate;
mod tangent;
#[cfg(test)]
mod tests;

pub use covariance::{Combination, Covariance};
pub use data::{Data, GAN, Measurement, Observable};
pub use design::{Precision, Separation, separation};
pub use ends::{Cause, End};
pub use extract::{Crossing, crossing};
pub use limit::Limit;
pub use minimum::{Minimum, Termination};
pub use posterior::{Draws, Sampler};
pub use problem::{Form, Problem};
pub use profile::Profile;
pub use statistics::Statistics;
