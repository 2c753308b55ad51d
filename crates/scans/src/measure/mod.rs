//! Height maps into terraces.

mod curvature;
mod defects;
mod direction;
mod edge_shape;
mod grid;
mod image;
mod judge;
mod level;
mod mean_profile;
mod numbering;
mod peaks;
mod profiles;
mod refusals;
mod results;
mod segments;
mod settings;
mod statistics;
mod trace;
mod widths;

pub use results::{
    Cause, Edge, Estimate, Measurement, Picture, Pixel, Point, ProfilePoint, Refusal, TerraceWidth, Terraces,
};
pub use settings::{Area, Settings};
