//! Clipping and dashing. plotters moves a point that is out of range to the border, which draws false slopes.

use crate::figure::Point;

/// The pieces of a line that lie within the rectangle from `low` to `high`, by the method of Liang and
/// Barsky. A point that is not finite breaks the line.
pub fn clip(points: &[Point], low: Point, high: Point) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    let mut joined = false;
    for pair in points.windows(2) {
        let (from, step) = (pair[0], (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1));
        let (mut enter, mut leave) = (0.0f64, if (step.0 + step.1).is_finite() { 1.0f64 } else { -1.0 });
        for (start, step, low, high) in [(from.0, step.0, low.0, high.0), (from.1, step.1, low.1, high.1)] {
            if step != 0.0 {
                let (one, other) = ((low - start) / step, (high - start) / step);
                (enter, leave) = (enter.max(one.min(other)), leave.min(one.max(other)));
            } else if start < low || start > high {
                leave = -1.0;
            }
        }
        // Far-off ends lose digits, so the result is held to the rectangle.
        let at = |share: f64| {
            ((from.0 + share * step.0).clamp(low.0, high.0), (from.1 + share * step.1).clamp(low.1, high.1))
        };
        if enter <= leave {
            match pieces.last_mut() {
                Some(piece) if joined && enter == 0.0 => piece.push(at(leave)),
                _ => pieces.push(vec![at(enter), at(leave)]),
            }
        }
        joined = enter <= leave && leave == 1.0;
    }
    pieces
}

/// The part of a polygon that lies within the rectangle, by the method of Sutherland and Hodgman.
pub fn clip_outline(points: &[Point], low: Point, high: Point) -> Vec<Point> {
    let mut outline: Vec<Point> =
        points.iter().copied().filter(|point| (point.0 + point.1).is_finite()).collect();
    for side in 0..4 {
        let depth = |(x, y): Point| [x - low.0, high.0 - x, y - low.1, high.1 - y][side];
        let mut kept = Vec::new();
        for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
            kept.extend((depth(from) >= 0.0).then_some(from));
            if (depth(from) >= 0.0) != (depth(to) >= 0.0) {
                let share = depth(from) / (depth(from) - depth(to));
                kept.push((from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)));
            }
        }
        outline = kept;
    }
    outline
}

/// A regular polygon with a corner at the top, turned by a share of a whole turn.
pub fn polygon((x, y): Point, radius: f64, corners: u32, turn: f64) -> Vec<Point> {
    let angles =
        (0..corners).map(|corner| std::f64::consts::TAU * (f64::from(corner) / f64::from(corners) + turn));
    angles.map(|angle| (x + radius * angle.sin(), y - radius * angle.cos())).collect()
}

/// Dashes of length `on` with gaps of `off`, after a first gap of `lead`.
pub fn dashes(points: &[Point], on: f64, off: f64, lead: f64) -> Vec<Vec<Point>> {
    let mut dashes: Vec<Vec<Point>> = Vec::new();
    let (mut drawing, mut left) = (false, lead);
    for pair in points.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let length = (to.0 - from.0).hypot(to.1 - from.1);
        let mut done = 0.0;
        while length - done > left {
            done += left;
            let point = (from.0 + (to.0 - from.0) * done / length, from.1 + (to.1 - from.1) * done / length);
            match dashes.last_mut() {
                Some(dash) if drawing => dash.push(point),
                _ => dashes.push(vec![point]),
            }
            drawing = !drawing;
            left = if drawing { on } else { off };
        }
        left -= length - done;
        if let Some(dash) = dashes.last_mut().filter(|_| drawing) {
            dash.push(to);
        }
    }
    dashes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_leaves_keeps_its_slope_and_breaks_at_nan() {
        let points = [(0.0, 0.0), (1.0, 4.0), (2.0, 0.0), (3.0, f64::NAN), (4.0, 1.0), (5.0, 1.0)];
        let pieces = clip(&points, (0.0, 0.0), (9.0, 2.0));
        assert_eq!(pieces, [[(0.0, 0.0), (0.5, 2.0)], [(1.5, 2.0), (2.0, 0.0)], [(4.0, 1.0), (5.0, 1.0)]]);
    }

    #[test]
    fn an_outline_is_cut_at_the_border() {
        let outline = clip_outline(&[(0.0, 0.0), (4.0, 2.0), (0.0, 4.0)], (0.0, 0.0), (2.0, 9.0));
        assert_eq!(outline, [(0.0, 0.0), (2.0, 1.0), (2.0, 3.0), (0.0, 4.0)]);
    }

    #[test]
    fn dashes_turn_corners() {
        let dashes = dashes(&[(0.0, 0.0), (4.0, 0.0), (4.0, 4.0)], 2.0, 1.0, 0.0);
        assert_eq!(dashes[1], [(3.0, 0.0), (4.0, 0.0), (4.0, 1.0)]);
    }
}
