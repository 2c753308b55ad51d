//! Height maps into terraces.

mod grid;
mod results;
mod settings;
mod statistics;

pub use results::{
    Cause, Edge, Estimate, Measurement, Picture, Pixel, Point, ProfilePoint, Refusal, TerraceWidth, Terraces,
};
pub use settings::{Area, Settings};
