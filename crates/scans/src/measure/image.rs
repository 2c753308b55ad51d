//! The part of a scan that is worked on, levelled and with its defects masked.

use super::direction::Direction;
use super::grid::Grid;
use super::results::{Picture, Point};
use super::settings::Area;
use super::{defects, level};
use crate::Scan;

/// The unit of the heights in an [`Image`], in metres. Single precision holds nanometres and their cubes well.
pub const HEIGHT_UNIT: f64 = 1e-9;

/// A larger scan is averaged down to this many pixels a side, which bounds the time and the memory.
pub const LARGEST_SIDE: usize = Picture::LARGEST_SIDE;

/// A rectangle of a scan's pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub left: usize,
    pub top: usize,
    pub nx: usize,
    pub ny: usize,
}

impl Window {
    pub fn whole(scan: &Scan) -> Self {
        Self { left: 0, top: 0, nx: scan.nx, ny: scan.ny }
    }

    /// The pixels whose centres lie in `area`.
    pub fn of(scan: &Scan, area: &Area) -> Self {
        let column = |x: f64| ((x / scan.width * scan.nx as f64).round() as usize).min(scan.nx);
        let row = |y: f64| ((y / scan.height * scan.ny as f64).round() as usize).min(scan.ny);
        let (left, top) = (column(area.x), row(area.y));
        Self { left, top, nx: column(area.x + area.width) - left, ny: row(area.y + area.height) - top }
    }

    /// The middle of it, at most `side` pixels each way.
    pub fn middle(&self, side: usize) -> Self {
        let (nx, ny) = (self.nx.min(side), self.ny.min(side));
        Self { left: self.left + (self.nx - nx) / 2, top: self.top + (self.ny - ny) / 2, nx, ny }
    }

    fn contains(&self, x: usize, y: usize) -> bool {
        (self.left..self.left + self.nx).contains(&x) && (self.top..self.top + self.ny).contains(&y)
    }
}

/// Where the pixels of a grid lie in the scan.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// The top left corner of the first pixel.
    pub corner: Point,
    /// The width of a pixel in metres.
    pub dx: f64,
    /// The height of a pixel in metres.
    pub dy: f64,
}

impl Placement {
    /// The position of `point` in pixels, with the centre of the first at (0, 0).
    pub fn to_pixels(self, point: Point) -> (f64, f64) {
        ((point.x - self.corner.x) / self.dx - 0.5, (point.y - self.corner.y) / self.dy - 0.5)
    }
}

/// Heights without defects, and where they lie in the scan.
#[derive(Clone, Debug)]
pub struct Surface {
    /// In [`HEIGHT_UNIT`]. Particles and excluded areas are gaps, and scars are filled from the lines beside them.
    pub heights: Grid,
    pub placement: Placement,
}

impl Surface {
    pub fn width(&self) -> f64 {
        self.heights.nx as f64 * self.placement.dx
    }

    pub fn height(&self) -> f64 {
        self.heights.ny as f64 * self.placement.dy
    }

    pub fn height_at(&self, point: Point) -> f32 {
        let (x, y) = self.placement.to_pixels(point);
        self.heights.interpolate(x, y)
    }

    /// The same surface with pixels about `size` metres wide, where they are now smaller.
    pub fn coarsened(&self, size: f64) -> Self {
        let Placement { corner, dx, dy } = self.placement;
        let block = [dx, dy].map(|pixel| ((size / pixel).round() as usize).max(1));
        let (nx, ny) = (self.heights.nx / block[0], self.heights.ny / block[1]);
        Self {
            heights: Grid::of_blocks(nx, ny, block, |x, y| self.heights.at(x, y)),
            placement: Placement { corner, dx: dx * block[0] as f64, dy: dy * block[1] as f64 },
        }
    }
}

/// A window of a scan, levelled.
#[derive(Clone, Debug)]
pub struct Image {
    /// The levelled heights with their defects, for the picture.
    pub levelled: Grid,
    /// Whether each pixel is on a particle, a pit or a scar.
    pub is_defect: Vec<bool>,
    /// What is measured.
    pub surface: Surface,
}

impl Image {
    /// Levels `window` without the `excluded` parts, after averaging it down to at most [`LARGEST_SIDE`] pixels each way.
    /// `step_height` is the expected one, in metres.
    pub fn new(scan: &Scan, window: Window, excluded: &[Window], step_height: f64) -> Self {
        let block = [window.nx.div_ceil(LARGEST_SIDE), window.ny.div_ceil(LARGEST_SIDE)];
        let offset = typical_height(scan);
        let heights = Grid::of_blocks(window.nx / block[0], window.ny / block[1], block, |x, y| {
            let (x, y) = (window.left + x, window.top + y);
            let height = (scan.z[y * scan.nx + x] - offset) / HEIGHT_UNIT;
            // A height of a metre is an instrument's mark for a missing one.
            let is_used = height.abs() < 1e9 && !excluded.iter().any(|part| part.contains(x, y));
            if is_used { height as f32 } else { f32::NAN }
        });
        let (dx, dy) = (scan.width / scan.nx as f64, scan.height / scan.ny as f64);
        let corner = Point { x: window.left as f64 * dx, y: window.top as f64 * dy };
        let placement = Placement { corner, dx: dx * block[0] as f64, dy: dy * block[1] as f64 };
        // The second round knows the defects and the direction of the steps from the first.
        let first =
            Self::levelled(heights.clone(), placement, &vec![false; heights.values.len()], None, step_height);
        Self::levelled(heights, placement, &first.is_defect, rise_across_lines(&first.surface), step_height)
    }

    fn levelled(
        mut levelled: Grid,
        placement: Placement,
        is_ignored: &[bool],
        rise: Option<f32>,
        step_height: f64,
    ) -> Self {
        match rise {
            Some(rise) => level::align_lines_along_steps(&mut levelled, is_ignored, rise),
            None => level::align_lines(&mut levelled, is_ignored, None),
        }
        level::remove_background(&mut levelled, is_ignored);
        let defects::Filled { mut heights, is_scar: mut is_defect } = defects::fill_scars(&levelled);
        let is_particle = defects::find_particles(&heights, (step_height / HEIGHT_UNIT) as f32);
        for index in (0..is_particle.len()).filter(|&index| is_particle[index]) {
            heights.values[index] = f32::NAN;
            is_defect[index] = true;
        }
        Self { levelled, is_defect, surface: Surface { heights, placement } }
    }
}

/// For steps within 20° of the scan lines, 1 if they go up from one line to the next and −1 if they go down.
fn rise_across_lines(surface: &Surface) -> Option<f32> {
    let direction = Direction::of(&surface.coarsened(surface.width().max(surface.height()) / 256.0));
    let sin = libm::sin(direction.downhill);
    (direction.skewness > 0.15 && direction.uniformity > 0.7 && sin.abs() > 0.94)
        .then_some(sin.signum() as f32)
}

/// The median of a sample of the heights. A scanner's offset of micrometres would otherwise use up single precision.
fn typical_height(scan: &Scan) -> f64 {
    let stride = (scan.z.len() / 1000) | 1;
    let mut heights: Vec<f64> = scan.z.iter().step_by(stride).copied().filter(|z| z.is_finite()).collect();
    heights.sort_by(f64::total_cmp);
    heights.get(heights.len() / 2).copied().unwrap_or(0.0)
}
