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

    /// The ends of both axes that show the box between two pixels, each the roundest value within half a pixel.
    /// An axis along which the box is too thin to be meant has none.
    pub fn zoom(&self, one: Point, other: Point) -> [Option<[f64; 2]>; 2] {
        const THINNEST: f64 = 8.0;
        let (one, other) = (self.clamp(one), self.clamp(other));
        let ends = |scale: &Scale, pixels: [f64; 2], start: f64, end: f64| {
            let shares = pixels.map(|pixel| (pixel - start) / (end - start));
            let round = |share: f64| {
                let tries = (1..=15).map(|digits| scale.rounded(scale.value(share), digits));
                tries.into_iter().find(|&value| ((scale.share(value) - share) * (end - start)).abs() <= 0.5)
            };
            let ends = [round(shares[0].min(shares[1]))?, round(shares[0].max(shares[1]))?];
            let is_resolved = ends[1] - ends[0] > 1e-8 * ends[1].abs();
            Some(ends).filter(|_| is_resolved && (pixels[0] - pixels[1]).abs() >= THINNEST)
        };
        let ((left, top), (right, bottom)) = (self.top_left, self.bottom_right);
        [ends(&self.x, [one.0, other.0], left, right), ends(&self.y, [one.1, other.1], bottom, top)]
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

    /// The nearest pixel within it.
    pub fn clamp(&self, (x, y): Point) -> Point {
        (x.clamp(self.top_left.0, self.bottom_right.0), y.clamp(self.top_left.1, self.bottom_right.1))
    }
}
