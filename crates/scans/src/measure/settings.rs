//! What the user can say about a measurement.

use serde::{Deserialize, Serialize};

/// A rectangle in a scan, in metres from its top left corner, with y pointing down as in Gwyddion.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Area {
    /// The distance of its left side from the scan's.
    pub x: f64,
    /// The distance of its top side from the scan's.
    pub y: f64,
    /// Its extent along x.
    pub width: f64,
    /// Its extent along y.
    pub height: f64,
}

/// The choices that a measurement depends on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    /// The part of the scan to measure. `None` is all of it.
    pub region: Option<Area>,
    /// Parts to leave out.
    pub exclude: Vec<Area>,
    /// Roughly where downhill is, in degrees anticlockwise from +x with y up. `None` finds it from the scan.
    pub downhill: Option<f64>,
    /// The expected height of one step in metres: c/2 in GaN and AlN.
    pub step_height: f64,
    /// The relative standard uncertainty of the scanner's lateral calibration, which is added to that of w.
    pub calibration: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { region: None, exclude: Vec::new(), downhill: None, step_height: 2.6e-10, calibration: 0.02 }
    }
}
