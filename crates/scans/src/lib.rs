//! From the file of a scanning probe microscope to the widths of its terraces.
//!
//! [`read`] turns a file into a [`Scan`], and [`measure`] finds the terraces in one. `docs/scans.md` describes the formats,
//! the method and how it was validated.

pub mod combine;
pub mod measure;
pub mod read;
mod scan;
mod student;
pub mod synthetic;

pub use scan::Scan;
