//! From the values of a figure to the pixels of its drawing.

use super::scale::Scale;
use crate::figure::Point;

/// Where the data of a drawn figure lie, in CSS pixels.
#[derive(Clone, Debug)]
pub struct Frame {
    pub(super) x: Scale,
    pub(super) y: Scale,
    /// One corner.
    pub top_left: Point,
    /// The opposite one.
    pub bottom_right: Point,
}

impl Frame {
    /// Where a pair of values lies.
    pub fn place(&self, (x, y): Point) -> Point {
        let ((left, top), (right, bottom)) = (self.top_left, self.bottom_right);
        (left + self.x.share(x) * (right - left), bottom - self.y.share(y) * (bottom - top))
    }

    /// The pair of values at a pixel.
    pub fn values_at(&self, (x, y): Point) -> Point {
        let ((left, top), (right, bottom)) = (self.top_left, self.bottom_right);
        (self.x.value((x - left) / (right - left)), self.y.value((bottom - y) / (bottom - top)))
    }

    /// Whether a pixel is within it.
    pub fn holds(&self, (x, y): Point) -> bool {
        (self.top_left.0 - 0.5..=self.bottom_right.0 + 0.5).contains(&x)
            && (self.top_left.1 - 0.5..=self.bottom_right.1 + 0.5).contains(&y)
    }

    /// Each of `points` that lies within the frame, placed, with its index.
    pub(super) fn visible(&self, points: &[Point]) -> impl Iterator<Item = (usize, Point)> {
        points.iter().map(|&point| self.place(point)).enumerate().filter(|(_, at)| self.holds(*at))
    }

    pub(super) fn clamp(&self, (x, y): Point) -> Point {
        (x.clamp(self.top_left.0, self.bottom_right.0), y.clamp(self.top_left.1, self.bottom_right.1))
    }
}
