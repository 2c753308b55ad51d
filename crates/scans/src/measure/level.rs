//! Removes what the instrument adds to the heights, and leaves the steps.
//!
//! Flattening each line by itself would remove a step that runs along it. Each line is fitted to the one before it instead,
//! by a fit that ignores the few pixels in which a step or a particle lies between the two.

use nalgebra::{SMatrix, SVector};

use super::grid::Grid;
use super::statistics::{LineFit, median, robust_deviation};

/// The differences between two lines are averaged over this many pixels, so that a step stands out of their noise.
const RUN: usize = 4;

/// Gives each scan line the offset and the tilt that match the line before it.
pub fn align_lines(heights: &mut Grid, is_ignored: &[bool]) {
    let nx = heights.nx;
    // The last usable height in each column, which is in the line before unless that has a gap there.
    let mut reference = vec![f32::NAN; nx];
    let mut reference_row = vec![0; nx];
    for y in 0..heights.ny {
        let is_ignored = &is_ignored[y * nx..(y + 1) * nx];
        let differences = |only_adjacent: bool| -> Vec<f32> {
            let is_usable = |x: usize| !is_ignored[x] && (!only_adjacent || reference_row[x] + 1 == y);
            (0..nx).map(|x| if is_usable(x) { heights.at(x, y) - reference[x] } else { f32::NAN }).collect()
        };
        let line = fit_line(&differences(true)).or_else(|| fit_line(&differences(false)));
        for (x, height) in heights.row_mut(y).iter_mut().enumerate() {
            if let Some(line) = line {
                *height -= line.at(x as f32);
            }
            if !height.is_nan() && !is_ignored[x] {
                reference[x] = *height;
                reference_row[x] = y;
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Line {
    offset: f32,
    tilt: f32,
}

impl Line {
    fn at(self, x: f32) -> f32 {
        self.offset + self.tilt * x
    }
}

/// A straight line through most of the values, by Tukey's biweight. `None` if there are too few.
fn fit_line(differences: &[f32]) -> Option<Line> {
    let (mut positions, mut values) = (Vec::new(), Vec::new());
    for (index, run) in differences.chunks_exact(RUN).enumerate() {
        let mean = run.iter().sum::<f32>() / RUN as f32;
        if !mean.is_nan() {
            positions.push((index * RUN) as f32 + (RUN - 1) as f32 / 2.0);
            values.push(mean);
        }
    }
    if values.len() < 3 {
        return None;
    }
    // A tilt that is fitted to a short stretch would be far off at the other end of the line.
    let can_tilt = positions[positions.len() - 1] - positions[0] > differences.len() as f32 / 3.0;
    let mut line = Line { offset: median(&mut values.clone()), tilt: 0.0 };
    for _ in 0..6 {
        let residuals: Vec<f32> =
            positions.iter().zip(&values).map(|(&x, value)| value - line.at(x)).collect();
        let limit = 4.0 * robust_deviation(&residuals, 0.0);
        if limit <= 0.0 {
            break;
        }
        let mut fit = LineFit::default();
        for ((&x, &value), residual) in positions.iter().zip(&values).zip(residuals) {
            let weight = (1.0 - (residual / limit).powi(2)).max(0.0).powi(2);
            fit.add(if can_tilt { x.into() } else { 0.0 }, value.into(), weight.into());
        }
        line = Line { offset: fit.intercept() as f32, tilt: fit.slope() as f32 };
    }
    Some(line)
}

/// The number of coefficients of the background along a line: it is a cubic.
const TERMS: usize = 4;
type Terms = SVector<f64, TERMS>;
/// The same, and their rates of change from line to line.
type LocalTerms = SVector<f64, { 2 * TERMS }>;

/// The sums that a least-squares fit needs from one line.
struct LineSums {
    products: SMatrix<f64, TERMS, TERMS>,
    moments: Terms,
}

/// Subtracts the mean slope, the scanner's bow and slow drift. The background is a cubic along each line, whose coefficients
/// are fitted to the lines within about an eighth of the scan, so it cannot follow single terraces.
pub fn remove_background(heights: &mut Grid, is_ignored: &[bool]) {
    let (nx, ny) = (heights.nx, heights.ny);
    let powers: Vec<Terms> = (0..nx)
        .map(|x| Terms::from_fn(|power, _| (2.0 * (x as f64 + 0.5) / nx as f64 - 1.0).powi(power as i32)))
        .collect();
    let mut sums = Vec::with_capacity(ny);
    for y in 0..ny {
        let mut line = LineSums { products: SMatrix::zeros(), moments: Terms::zeros() };
        for (x, &height) in heights.row(y).iter().enumerate() {
            if !height.is_nan() && !is_ignored[y * nx + x] {
                line.products += powers[x] * powers[x].transpose();
                line.moments += powers[x] * f64::from(height);
            }
        }
        sums.push(line);
    }
    for y in 0..ny {
        let coefficients = local_cubic(&sums, y);
        for (height, powers) in heights.row_mut(y).iter_mut().zip(&powers) {
            *height -= coefficients.dot(powers) as f32;
        }
    }
}

/// The background of line `y`, by local linear regression over the lines.
fn local_cubic(sums: &[LineSums], y: usize) -> Terms {
    let reach = 0.375 * sums.len() as f64;
    let mut products = SMatrix::<f64, { 2 * TERMS }, { 2 * TERMS }>::zeros();
    let mut moments = LocalTerms::zeros();
    for (other, line) in sums.iter().enumerate() {
        let distance = (other as f64 - y as f64) / reach;
        if distance.abs() >= 1.0 {
            continue;
        }
        let weight = (1.0 - distance * distance).powi(3);
        let factors = [weight, weight * distance, weight * distance * distance];
        for row in 0..2 {
            let mut part = moments.fixed_rows_mut::<TERMS>(row * TERMS);
            part += line.moments * factors[row];
            for column in 0..2 {
                let mut part = products.fixed_view_mut::<TERMS, TERMS>(row * TERMS, column * TERMS);
                part += line.products * factors[row + column];
            }
        }
    }
    // A trace of damping keeps the fit defined where excluded areas leave only a narrow strip.
    products += SMatrix::identity() * (1e-9 * products[(0, 0)]);
    match products.cholesky() {
        Some(factors) => factors.solve(&moments).fixed_rows::<TERMS>(0).into(),
        None => Terms::zeros(),
    }
}
