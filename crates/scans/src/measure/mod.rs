//! Height maps into terraces.

mod results;
mod settings;

pub use results::{
    Cause, Edge, Estimate, Measurement, Picture, Pixel, Point, ProfilePoint, Refusal, TerraceWidth, Terraces,
};
pub use settings::{Area, Settings};
