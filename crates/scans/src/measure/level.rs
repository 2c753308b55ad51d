//! Removes what the instrument adds to the heights, and leaves the steps.
//!
//! Flattening each line by itself would remove a step that runs along it. Each line is fitted to the one before it instead,
//! by a fit that ignores the few pixels in which a step or a particle lies between the two.

use nalgebra::{SMatrix, SVector};

use super::grid::Grid;
use super::line_fit::{Differences, Line};
use super::statistics::LineFit;

/// Gives each scan line the offset and the tilt that match the line before it.
///
/// `rise` is given for steps that run nearly along the lines: 1 if they go up from one line to the next, and −1 if down.
pub fn align_lines(heights: &mut Grid, is_ignored: &[bool], rise: Option<f32>) {
    let nx = heights.nx;
    // The lines that have been aligned so far. A line that is all gaps is skipped.
    let mut aligned: Vec<usize> = Vec::new();
    let mut usual_scatter = f32::INFINITY;
    for y in 0..heights.ny {
        let against = |&reference: &usize| {
            let difference = |x: usize| {
                let is_usable = !is_ignored[y * nx + x] && !is_ignored[reference * nx + x];
                if is_usable { heights.at(x, y) - heights.at(x, reference) } else { f32::NAN }
            };
            let differences = Differences::new(&(0..nx).map(difference).collect::<Vec<_>>())?;
            Some(rise.map_or_else(|| differences.through_most(), |sign| differences.along_the_edge(sign)))
        };
        let mut best: Option<Line> = None;
        // A long scar spoils the line before, and the error would pass to all later ones. An earlier line then fits better.
        for line in aligned.iter().rev().take(3).filter_map(against) {
            if best.is_none_or(|best| line.scatter < 0.7 * best.scatter) {
                best = Some(line);
            }
            if line.scatter <= 1.5 * usual_scatter {
                break;
            }
        }
        if let Some(line) = best {
            usual_scatter = line.scatter.min(1.05 * usual_scatter);
            for (x, height) in heights.row_mut(y).iter_mut().enumerate() {
                *height -= line.at(x as f32);
            }
        }
        if (0..nx).any(|x| !is_ignored[y * nx + x] && !heights.at(x, y).is_nan()) {
            aligned.push(y);
        }
    }
}

/// Aligns lines along which the steps nearly run. `rise` is as for [`align_lines`].
///
/// In a finely sampled scan a step is spread over many lines, and is lost in the noise between any two. So the lines are then
/// aligned in groups, whose size follows from the distance between the steps.
pub fn align_lines_along_steps(heights: &mut Grid, is_ignored: &[bool], rise: f32) {
    let mut plain = heights.clone();
    align_lines(&mut plain, is_ignored, None);
    remove_background(&mut plain, is_ignored);
    let usable = Grid::from_fn(plain.nx, plain.ny, |x, y| {
        if is_ignored[y * plain.nx + x] { f32::NAN } else { plain.at(x, y) }
    });
    let group = correlation_length(&usable) / 5;
    let (nx, ny) = (plain.nx / group.max(1), plain.ny / group.max(1));
    if group < 2 || nx.min(ny) < 32 {
        return align_lines(heights, is_ignored, Some(rise));
    }
    let before = Grid::of_blocks(nx, ny, [group; 2], |x, y| usable.at(x, y));
    let mut after = before.clone();
    align_lines(&mut after, &vec![false; nx * ny], Some(rise));
    let middle = |block: usize| ((block * group) as f64) + (group - 1) as f64 / 2.0;
    let corrections: Vec<LineFit> = (0..ny)
        .map(|y| {
            let mut fit = LineFit::default();
            for x in (0..nx).filter(|&x| !before.at(x, y).is_nan()) {
                fit.add(middle(x), (after.at(x, y) - before.at(x, y)).into(), 1.0);
            }
            fit
        })
        .collect();
    for y in 0..plain.ny {
        let place = ((y as f64 - middle(0)) / group as f64).clamp(0.0, (ny - 1) as f64);
        let (above, below) = (corrections[place as usize], corrections[place.ceil() as usize]);
        let between =
            |part: fn(&LineFit) -> f64| part(&above) + place.fract() * (part(&below) - part(&above));
        let (offset, tilt) = (between(LineFit::intercept), between(LineFit::slope));
        // A group that is all gaps has no correction.
        if !offset.is_nan() {
            for (x, height) in plain.row_mut(y).iter_mut().enumerate() {
                *height += (offset + tilt * x as f64) as f32;
            }
        }
    }
    *heights = plain;
}

/// The number of lines after which the heights are no longer correlated, which is about a third of a terrace.
fn correlation_length(heights: &Grid) -> usize {
    let is_uncorrelated = |lag: &usize| {
        let products =
            heights.values.iter().zip(&heights.values[lag * heights.nx..]).map(|(one, other)| one * other);
        products.step_by(7).filter(|product| !product.is_nan()).sum::<f32>() <= 0.0
    };
    (1..heights.ny / 8).find(is_uncorrelated).unwrap_or(0)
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
