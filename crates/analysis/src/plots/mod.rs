//! Plots of what a fit found.

mod bands;
mod posterior;
mod profiles;
mod separations;

pub use bands::{Bands, add_bands, bands, posterior_bands};
pub use posterior::{corner, information};
pub use profiles::profiles;
pub use separations::separations;
