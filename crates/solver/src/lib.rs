//! Step flow on a crystal whose steps alternate between two types.
//!
//! Terraces α and β are separated by steps A and B, and one pair has the fixed width w. Adatoms land,
//! diffuse, evaporate, and attach to or cross the steps. If the steps differ they move at different
//! speeds, so the fraction f of the surface that is α changes until repulsion between the steps balances
//! the difference. This crate computes df/dt, its steady states and f(t), and [fits](fit) them to
//! measurements. A [`train`] lets the pairs differ, and so tells whether they stay alike.
//! Units are SI, and growth rates are in monolayers per second.
//!
//! The theory, and every equation number here, is that of G. Ju et al., "Burton-Cabrera-Frank theory for
//! surfaces with alternating step types", arXiv:2010.09575v2.
//!
//! ```
//! use bcf_solver::{Growth, Model, Surface, Theory};
//!
//! let model = Model::new(Theory::Exact, Surface::GAN)?;
//! let growing = model.flow(Growth::Flux(1.43e17))?;
//! assert!((growing.steady_state() - 0.8402).abs() < 1e-4);
//!
//! let path = growing.trajectory(0.146)?;
//! assert!((path.at(300.0) - 0.5333).abs() < 1e-4);
//! # Ok::<(), bcf_solver::Error>(())
//! ```

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod branches;
mod error;
pub mod fit;
mod flow;
pub mod kink;
mod law;
mod model;
mod numerics;
mod parameter;
mod recipe;
mod sampler;
mod surface;
pub mod train;
mod trajectory;
pub mod validity;

pub use branches::{Branch, Diagram};
pub use error::{Error, Result};
pub use flow::{Adatoms, Flow, Rates, SteadyState};
pub use model::{Equilibrium, Growth, Model};
pub use parameter::{Parameter, Theory};
pub use recipe::{Moment, Segment};
pub use surface::{Repulsion, Step, Surface, Terrace};
pub use trajectory::Trajectory;
