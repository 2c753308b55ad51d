//! The surface, resampled along parallel profiles that run downhill.

use super::grid::Grid;
use super::image::Surface;
use super::results::Point;

/// The smoothing along the steps, as a multiple of that across them. More would blur a jagged edge.
pub const SMOOTHING_ALONG_STEPS: f64 = 1.7;

/// Coordinates in which u runs downhill along a profile and v numbers the profiles. Both count samples.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// The direction of u in radians, anticlockwise from +x with y up.
    pub angle: f64,
    /// The distance between samples, in metres.
    pub spacing: f64,
    cos: f64,
    sin: f64,
    origin: Point,
    /// The number of samples along a profile.
    length: usize,
    /// The number of profiles.
    count: usize,
}

impl Frame {
    /// The smallest frame that covers the surface.
    pub fn new(surface: &Surface, angle: f64, spacing: f64) -> Self {
        let (sin, cos) = libm::sincos(angle);
        let (width, height) = (surface.width(), surface.height());
        let length = ((width * cos.abs() + height * sin.abs()) / spacing).ceil() as usize;
        let count = ((width * sin.abs() + height * cos.abs()) / spacing).ceil() as usize;
        let corner = surface.placement.corner;
        let centre = Point { x: corner.x + width / 2.0, y: corner.y + height / 2.0 };
        let centred = Self { angle, spacing, cos, sin, origin: centre, length, count };
        Self { origin: centred.point(-((length - 1) as f64) / 2.0, -((count - 1) as f64) / 2.0), ..centred }
    }

    /// The place in the scan at (u, v). Seen from above, v points 90° clockwise of u.
    pub fn point(&self, u: f64, v: f64) -> Point {
        Point {
            x: self.origin.x + self.spacing * (u * self.cos + v * self.sin),
            y: self.origin.y + self.spacing * (v * self.cos - u * self.sin),
        }
    }

    /// The coordinates (u, v) of a place in the scan.
    pub fn coordinates(&self, point: Point) -> (f64, f64) {
        let (x, y) = ((point.x - self.origin.x) / self.spacing, (point.y - self.origin.y) / self.spacing);
        (x * self.cos - y * self.sin, x * self.sin + y * self.cos)
    }
}

/// How far the surface falls from one sample to the next, with one row for each profile. It is about 0 on a terrace, and has a
/// peak at each step whose area is the step's height. `smoothing` is a standard deviation in samples.
pub fn descent(surface: &Surface, frame: &Frame, smoothing: f64) -> Grid {
    let heights = Grid::from_fn(frame.length + 1, frame.count, |u, v| {
        surface.height_at(frame.point(u as f64 - 0.5, v as f64))
    });
    let falls = Grid::from_fn(frame.length, frame.count, |u, v| heights.at(u, v) - heights.at(u + 1, v));
    let mut descent = falls.smoothed(smoothing, SMOOTHING_ALONG_STEPS * smoothing);
    // Terraces take up most of any tile, so a low quantile is their slope.
    descent.subtract_local_quantile(48, 0.3);
    descent
}
