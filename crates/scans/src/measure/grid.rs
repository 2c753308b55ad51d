//! A rectangular array of numbers with gaps, and the filters that the measurement needs.
//!
//! The filters are written here because those of image libraries know no gaps: a masked pixel must not count as a height.

use super::statistics::quantile;

/// Values row by row. NaN marks a pixel that has none.
#[derive(Clone, Debug)]
pub struct Grid {
    pub nx: usize,
    pub ny: usize,
    pub values: Vec<f32>,
}

impl Grid {
    pub fn from_fn(nx: usize, ny: usize, mut value: impl FnMut(usize, usize) -> f32) -> Self {
        let mut values = Vec::with_capacity(nx * ny);
        for y in 0..ny {
            for x in 0..nx {
                values.push(value(x, y));
            }
        }
        Self { nx, ny, values }
    }

    /// The means of blocks of `block` pixels along x and y, of which there are `nx` by `ny`. A block that is more than half
    /// empty has no value.
    pub fn of_blocks(nx: usize, ny: usize, block: [usize; 2], value: impl Fn(usize, usize) -> f32) -> Self {
        Self::from_fn(nx, ny, |x, y| {
            let (mut sum, mut count) = (0.0, 0);
            for row in y * block[1]..(y + 1) * block[1] {
                for column in x * block[0]..(x + 1) * block[0] {
                    let value = value(column, row);
                    if !value.is_nan() {
                        sum += value;
                        count += 1;
                    }
                }
            }
            if 2 * count >= block[0] * block[1] { sum / count as f32 } else { f32::NAN }
        })
    }

    pub fn at(&self, x: usize, y: usize) -> f32 {
        self.values[y * self.nx + x]
    }

    pub fn row(&self, y: usize) -> &[f32] {
        &self.values[y * self.nx..(y + 1) * self.nx]
    }

    pub fn row_mut(&mut self, y: usize) -> &mut [f32] {
        &mut self.values[y * self.nx..(y + 1) * self.nx]
    }

    /// The values that exist, thinned evenly to about as many as a quantile needs.
    pub fn sample_of_values(&self) -> Vec<f32> {
        // An odd stride does not keep to a few columns of a scan whose side is a power of two.
        let stride = (self.values.len() / 40_000) | 1;
        self.values.iter().step_by(stride).copied().filter(|value| !value.is_nan()).collect()
    }

    /// Bilinear interpolation, with the centre of the first pixel at (0, 0). NaN outside the grid and beside a gap.
    pub fn interpolate(&self, x: f64, y: f64) -> f32 {
        if !(x >= 0.0 && y >= 0.0 && x < (self.nx - 1) as f64 && y < (self.ny - 1) as f64) {
            return f32::NAN;
        }
        let (column, row) = (x as usize, y as usize);
        let (right, down) = ((x - column as f64) as f32, (y - row as f64) as f32);
        let along = |row| self.at(column, row) * (1.0 - right) + self.at(column + 1, row) * right;
        along(row) * (1.0 - down) + along(row + 1) * down
    }

    /// A Gaussian mean of the pixels that have values, with standard deviations in pixels. Gaps stay gaps.
    pub fn smoothed(&self, sigma_x: f64, sigma_y: f64) -> Self {
        let blur = |map: fn(f32) -> f32| {
            let grid = Self { values: self.values.iter().map(|&value| map(value)).collect(), ..*self };
            grid.convolved_along_x(&gaussian(sigma_x)).convolved_along_y(&gaussian(sigma_y))
        };
        let mut sums = blur(|value| if value.is_nan() { 0.0 } else { value });
        let weights = blur(|value| if value.is_nan() { 0.0 } else { 1.0 });
        for ((sum, weight), value) in sums.values.iter_mut().zip(&weights.values).zip(&self.values) {
            *sum = if value.is_nan() { f32::NAN } else { *sum / weight };
        }
        sums
    }

    fn convolved_along_x(&self, kernel: &[f32]) -> Self {
        let reach = kernel.len() / 2;
        let mut result = Self { values: vec![0.0; self.values.len()], ..*self };
        let mut padded = vec![0.0; self.nx + 2 * reach];
        for y in 0..self.ny {
            padded[reach..reach + self.nx].copy_from_slice(self.row(y));
            for (shift, &weight) in kernel.iter().enumerate() {
                add_scaled(result.row_mut(y), &padded[shift..], weight);
            }
        }
        result
    }

    fn convolved_along_y(&self, kernel: &[f32]) -> Self {
        let reach = kernel.len() / 2;
        let mut result = Self { values: vec![0.0; self.values.len()], ..*self };
        for y in 0..self.ny {
            for source in y.saturating_sub(reach)..(y + reach + 1).min(self.ny) {
                add_scaled(result.row_mut(y), self.row(source), kernel[source + reach - y]);
            }
        }
        result
    }

    /// Subtracts a slowly varying level: the quantile `share` of tiles about `side` pixels wide, interpolated between them.
    pub fn subtract_local_quantile(&mut self, side: usize, share: f64) {
        let (across, down) = ((self.nx / side).max(2), (self.ny / side).max(2));
        let mut values = Vec::new();
        let mut tiles = Self::from_fn(across, down, |column, row| {
            values.clear();
            for y in row * self.ny / down..(row + 1) * self.ny / down {
                let part = &self.row(y)[column * self.nx / across..(column + 1) * self.nx / across];
                values.extend(part.iter().filter(|value| !value.is_nan()));
            }
            let is_well_filled = 3 * values.len() * across * down >= self.values.len();
            if is_well_filled { quantile(&mut values, share) } else { f32::NAN }
        });
        let overall = quantile(&mut self.sample_of_values(), share);
        for tile in tiles.values.iter_mut().filter(|tile| tile.is_nan()) {
            *tile = overall;
        }
        let among_tiles = |pixel: usize, pixels: usize, tiles: usize| {
            ((pixel as f64 + 0.5) * tiles as f64 / pixels as f64 - 0.5).clamp(0.0, tiles as f64 - 1.0001)
        };
        let columns: Vec<f64> = (0..self.nx).map(|x| among_tiles(x, self.nx, across)).collect();
        for y in 0..self.ny {
            let row = among_tiles(y, self.ny, down);
            for (value, &column) in self.row_mut(y).iter_mut().zip(&columns) {
                *value -= tiles.interpolate(column, row);
            }
        }
    }
}

fn add_scaled(target: &mut [f32], source: &[f32], weight: f32) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += weight * source;
    }
}

/// The weights of a Gaussian out to three standard deviations, not normalised.
fn gaussian(sigma: f64) -> Vec<f32> {
    if sigma <= 0.0 {
        return vec![1.0];
    }
    let reach = (3.0 * sigma).ceil() as i32;
    (-reach..=reach).map(|offset| libm::exp(-0.5 * (f64::from(offset) / sigma).powi(2)) as f32).collect()
}
