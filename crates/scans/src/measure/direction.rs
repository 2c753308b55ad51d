//! A first estimate of the downhill direction, which the traced edges later refine.
//!
//! The mean slope says nothing, since levelling has removed it. What is left is a sawtooth that rises slowly along each
//! terrace and falls steeply at each step, so the third moment of the slope is largest going downhill.

use super::image::Surface;
use super::statistics::quantile;

/// The scan is divided into this many tiles each way, to see whether the direction is the same everywhere.
const TILES: usize = 4;

/// What the slopes of a surface say about its steps.
#[derive(Clone, Copy, Debug)]
pub struct Direction {
    /// In radians, anticlockwise from +x with y up.
    pub downhill: f64,
    /// How pronounced the sawtooth is within the tiles: 0 for noise or ripples, and about 1 for sharp steps.
    pub skewness: f64,
    /// 1 if all tiles have the same direction, and 0 if their directions cancel, as they do around a hillock.
    pub uniformity: f64,
}

/// The moments of the descent d = −∇z over one tile.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    /// The sum of |d|².
    square: f64,
    /// The sum of |d|² (cos 2φ, sin 2φ), where φ is the direction of d. It gives the axis across the steps.
    axis: [f64; 2],
    /// The sum of |d|² d.
    third: [f64; 2],
}

impl Direction {
    pub fn of(surface: &Surface) -> Self {
        let tiles = moments_of_tiles(surface);
        let total = |part: fn(&Moments) -> f64| tiles.iter().map(part).sum::<f64>();
        let third = [total(|tile| tile.third[0]), total(|tile| tile.third[1])];
        let axis = [total(|tile| tile.axis[0]), total(|tile| tile.axis[1])];
        let (count, square) = (total(|tile| tile.count), total(|tile| tile.square));
        let third_in_tiles = total(|tile| libm::hypot(tile.third[0], tile.third[1]));

        let mut downhill = libm::atan2(third[1], third[0]);
        // Blurred steps have hardly any third moment, but a clear axis.
        if libm::hypot(axis[0], axis[1]) > 0.5 * square {
            let across = libm::atan2(axis[1], axis[0]) / 2.0;
            downhill =
                if libm::cos(across - downhill) >= 0.0 { across } else { across + std::f64::consts::PI };
        }
        Self {
            downhill,
            skewness: third_in_tiles / count / libm::pow(square / count, 1.5),
            uniformity: libm::hypot(third[0], third[1]) / third_in_tiles,
        }
    }
}

fn moments_of_tiles(surface: &Surface) -> Vec<Moments> {
    let (dx, dy) = (surface.placement.dx, surface.placement.dy);
    let pixel = dx.min(dy);
    let heights = surface.heights.smoothed(1.2 * pixel / dx, 1.2 * pixel / dy);
    let (nx, ny) = (heights.nx, heights.ny);
    let mut descents = Vec::with_capacity(nx * ny);
    for y in 1..ny.saturating_sub(1) {
        for x in 1..nx.saturating_sub(1) {
            let right = (heights.at(x - 1, y) - heights.at(x + 1, y)) * (pixel / dx) as f32;
            let up = (heights.at(x, y + 1) - heights.at(x, y - 1)) * (pixel / dy) as f32;
            if !(right + up).is_nan() {
                descents.push((TILES * (TILES * y / ny) + TILES * x / nx, [right, up]));
            }
        }
    }
    // The flanks of the particles that were too small to mask must not outweigh the steps.
    let mut squares: Vec<f32> = descents.iter().step_by(3).map(|(_, [x, y])| x * x + y * y).collect();
    let largest = f64::from(quantile(&mut squares, 0.98));
    let mut tiles = vec![Moments::default(); TILES * TILES];
    for (tile, descent) in descents {
        let [x, y] = descent.map(f64::from);
        let shrink = if x * x + y * y > largest { (largest / (x * x + y * y)).sqrt() } else { 1.0 };
        let (x, y) = (x * shrink, y * shrink);
        let (tile, square) = (&mut tiles[tile], x * x + y * y);
        tile.count += 1.0;
        tile.square += square;
        tile.axis = [tile.axis[0] + x * x - y * y, tile.axis[1] + 2.0 * x * y];
        tile.third = [tile.third[0] + square * x, tile.third[1] + square * y];
    }
    tiles
}
