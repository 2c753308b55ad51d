//! Finds particles, pits and scars in a levelled image.

use super::grid::Grid;
use super::statistics::{median, robust_deviation};

/// An image whose scars are filled in.
pub struct Filled {
    pub heights: Grid,
    pub is_scar: Vec<bool>,
}

/// Replaces each scar by the median of the five lines around it. A scar is a stretch of one or two lines that lies above or
/// below the lines on both sides. A step does not, since the surface stays lower behind it.
pub fn fill_scars(heights: &Grid) -> Filled {
    let (nx, ny) = (heights.nx, heights.ny);
    let medians = Grid::from_fn(nx, ny, |x, y| {
        let first = y.saturating_sub(2).min(ny - 5);
        let column: [f32; 5] = std::array::from_fn(|row| heights.at(x, first + row));
        if column.iter().any(|height| height.is_nan()) { heights.at(x, y) } else { median_of_five(column) }
    });
    let excess = Grid::from_fn(nx, ny, |x, y| heights.at(x, y) - medians.at(x, y)).smoothed(4.0, 0.0);
    // Without noise the first term is 0, and the corners of the terraces would count as scars.
    let limit = (6.0 * robust_deviation(&excess.sample_of_values(), 0.0))
        .max(robust_deviation(&heights.sample_of_values(), 0.0));
    let is_scar: Vec<bool> = excess.values.iter().map(|excess| excess.abs() > limit).collect();
    let heights =
        Grid::from_fn(nx, ny, |x, y| if is_scar[y * nx + x] { medians.at(x, y) } else { heights.at(x, y) });
    Filled { heights, is_scar }
}

/// The median by comparisons alone, since it is taken at every pixel.
fn median_of_five([a, b, c, d, e]: [f32; 5]) -> f32 {
    // The smallest and the largest of four values cannot be the median of five.
    let (one, other) = (a.min(b).max(c.min(d)), a.max(b).min(c.max(d)));
    e.max(one.min(other)).min(one.max(other))
}

/// Marks what stands far out of the sawtooth of the terraces, with its flanks. Nothing lower than `step_height` is a
/// particle: in a scan with few steps, those would stand out themselves.
pub fn find_particles(heights: &Grid, step_height: f32) -> Vec<bool> {
    let (nx, ny) = (heights.nx, heights.ny);
    let mut relief = heights.smoothed(1.0, 1.0);
    relief.subtract_local_quantile((nx.max(ny) / 6).max(16), 0.5);
    let mut sample = relief.sample_of_values();
    let centre = median(&mut sample);
    let deviation = robust_deviation(&sample, centre).max(step_height / 4.5);
    let exceeds = |index: usize, limit: f32| (relief.values[index] - centre).abs() > limit * deviation;

    let mut is_particle: Vec<bool> = (0..nx * ny).map(|index| exceeds(index, 4.5)).collect();
    let mut frontier: Vec<usize> = (0..nx * ny).filter(|&index| is_particle[index]).collect();
    let mut members = frontier.clone();
    while let Some(index) = frontier.pop() {
        for neighbour in neighbours(index, nx, ny) {
            if !is_particle[neighbour] && exceeds(neighbour, 2.5) {
                is_particle[neighbour] = true;
                frontier.push(neighbour);
                members.push(neighbour);
            }
        }
    }
    // The foot of a particle is lower than the sawtooth, but still as steep as a step.
    for _ in 0..(nx.max(ny) / 128).clamp(2, 6) {
        for index in std::mem::take(&mut members) {
            for neighbour in neighbours(index, nx, ny) {
                if !is_particle[neighbour] {
                    is_particle[neighbour] = true;
                    members.push(neighbour);
                }
            }
        }
    }
    is_particle
}

/// The pixels that share a side with this one.
fn neighbours(index: usize, nx: usize, ny: usize) -> impl Iterator<Item = usize> {
    let (x, y) = (index % nx, index / nx);
    let sides = [
        (x > 0).then(|| index - 1),
        (x + 1 < nx).then(|| index + 1),
        (y > 0).then(|| index - nx),
        (y + 1 < ny).then(|| index + nx),
    ];
    sides.into_iter().flatten()
}
