//! What a measurement gives.

use std::fmt;

use bcf_scenario::units::Cell;
use serde::{Deserialize, Serialize};

/// The terraces of a scan or the reason why there are none, with a picture to judge either by.
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    /// The levelled scan. It is `None` only if the scan itself is malformed.
    pub picture: Option<Picture>,
    /// The numbers.
    pub terraces: Result<Terraces, Refusal>,
}

/// A value with its standard uncertainty.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// The best value.
    pub value: f64,
    /// Half the width of the 68 % interval.
    pub sigma: f64,
}

/// The staircase in a scan. Lengths are in metres.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Terraces {
    /// The width of two neighbouring terraces. Its uncertainty includes the lateral calibration.
    pub w: Estimate,
    /// The uncertainty of `w` without the calibration, which all scans of one instrument share.
    pub w_scatter: f64,
    /// The share of `w` that the wider set of terraces takes, from ½ to 1. The two sets are the odd and the even terraces.
    pub wider: Estimate,

    /// The measured height of one step.
    pub step_height: Estimate,
    /// Whether the two sets differ by more than disorder explains.
    pub alternates: bool,
    /// The probability that terraces which do not alternate would give two sets as different as these.
    pub p_value: f64,
    /// The direction in which the steps descend, in degrees anticlockwise from +x with y up, from 0 to 360.
    pub downhill: f64,
    /// The number of whole pairs among the measured terraces.
    pub pairs: usize,
    /// The measured terraces, going downhill.
    pub widths: Vec<TerraceWidth>,
    /// The mean height across one pair, going downhill from just above the wider terrace, with the terraces level.
    pub profile: Vec<ProfilePoint>,
    /// Whole sentences on what the user should check.
    pub warnings: Vec<String>,
}

impl Terraces {
    /// The miscut angle in degrees, for a crystal with this cell. It rests on w alone, since measured heights can be a quarter off.
    pub fn miscut(&self, cell: Cell) -> Estimate {
        let value = cell.miscut(self.w.value);
        Estimate { value, sigma: (libm::tan(value.to_radians()) * self.w.sigma / self.w.value).to_degrees() }
    }
}

/// One terrace.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TerraceWidth {
    /// Its mean width along the normal to the steps.
    pub width: f64,
    /// The length along the steps over which both of its edges were traced.
    pub length: f64,
    /// Whether it belongs to the set that is wider on average.
    pub in_wider_set: bool,
}

/// A point of the mean profile.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProfilePoint {
    /// The distance downhill from the upper edge of the wider terrace. The first points are negative.
    pub distance: f64,
    /// The height above the wider terrace.
    pub height: f64,
}

/// The whole scan as it is shown, at no more than [`Picture::LARGEST_SIDE`] pixels a side.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    /// The number of pixels in a row.
    pub nx: usize,
    /// The number of rows.
    pub ny: usize,
    /// The scan's width in metres.
    pub width: f64,
    /// The scan's height in metres.
    pub height: f64,
    /// Heights in metres, row by row from the top, without line offsets, bow and the mean slope. NaN where there are none.
    pub heights: Vec<f32>,
    /// The heights at the two ends of a colour scale that shows the steps and lets particles saturate.
    pub range: [f64; 2],
    /// What each pixel was taken for.
    pub pixels: Vec<Pixel>,
    /// The traced step edges.
    pub edges: Vec<Edge>,
}

impl Picture {
    /// A larger scan is averaged down to this many pixels a side.
    pub const LARGEST_SIDE: usize = 1024;
}

/// What a pixel was taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Pixel {
    /// It is outside the region, excluded, or on a terrace that was not measured.
    Unused,
    /// It is on a terrace of the wider set.
    Wider,
    /// It is on a terrace of the narrower set.
    Narrower,
    /// It is on a particle, a pit or a scar.
    Masked,
}

/// An unbroken stretch of one step edge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    /// Its points, in order.
    pub points: Vec<Point>,
}

/// A place in a scan, in metres from its top left corner, with y pointing down.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// The distance from the left side.
    pub x: f64,
    /// The distance from the top.
    pub y: f64,
}

/// Why a scan was not measured.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    /// The kind of reason.
    pub cause: Cause,
    /// Whole sentences that name the cause and say what scan would work.
    pub message: String,
}

/// The kinds of [`Refusal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    /// The scan or the settings are malformed.
    BadInput,
    /// No staircase stands out of the noise.
    NoSteps,
    /// Too few pairs of terraces are in view.
    TooFewPairs,
    /// The terraces are only a few pixels wide.
    TooNarrow,
    /// The steps are bunched, or pairs of them are not resolved.
    Bunched,
    /// The steps curve around a spiral or a hillock.
    Curved,
    /// The steps cannot be numbered consistently across the scan.
    Irregular,
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Refusal {}
