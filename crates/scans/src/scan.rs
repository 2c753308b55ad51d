//! A height map.

/// Heights on a rectangular grid, as they were stored: nothing is levelled.
#[derive(Clone, Debug, PartialEq)]
pub struct Scan {
    /// The number of pixels in a row.
    pub nx: usize,
    /// The number of rows.
    pub ny: usize,
    /// The width of the `nx` pixels together, in metres.
    pub width: f64,
    /// The height of the `ny` rows together, in metres.
    pub height: f64,
    /// The heights in metres, row by row with row 0 on top. A pixel that the instrument did not measure is NaN.
    pub z: Vec<f64>,
}
