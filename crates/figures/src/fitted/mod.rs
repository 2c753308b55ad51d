//! Plots of what a fit found. They alone reach the fitter, so a page that shows none needs none of it.

mod bands;
mod posterior;
mod profiles;
mod separations;

pub use bands::{Bands, add_bands, bands, posterior_bands};
pub use posterior::{corner, information};
pub use profiles::profiles;
pub use separations::separations;
