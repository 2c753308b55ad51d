//! Plots of what a fit found.

mod arrhenius;
mod bands;
mod posterior;
mod profiles;
mod separations;

pub use arrhenius::{Refit, arrhenius, refits};
pub use bands::{Bands, add_bands, against_data, bands, posterior_bands};
pub use posterior::{corner, information};
pub use profiles::profiles;
pub use separations::separations;
