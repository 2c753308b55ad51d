//! The rate of a ripple on any unit, from the linear equations of its steps.

use nalgebra::ComplexField;

use super::MOST_TYPES;
use super::linear::{Equations, Form};
use crate::numerics::band::Band;
use crate::numerics::eigen::{self, Complex, Matrix};

/// The leading eigenvalue, in units of the exchange rate, when each unit has `turn` times the ripple of the one
/// above it. With it comes the size of the terms whose rounding it feels.
#[inline(never)]
pub(super) fn leading(equations: &[Equations], turn: Complex) -> (Complex, f64) {
    let (count, (uptakes, sizes)) = (equations.len(), uptakes(equations, turn));
    let widening = |terrace: usize, cause: usize| match terrace {
        0 => uptakes[0][cause] - turn.conj() * uptakes[count - 1][cause],
        _ => uptakes[terrace][cause] - uptakes[terrace - 1][cause],
    };
    // A squeezed terrace can be 1e12 times stiffer than a wide one. With the matrix graded from the stiffest
    // down, the slow eigenvalues keep their digits.
    let mut order: [usize; MOST_TYPES] = core::array::from_fn(|index| index);
    for place in 0..count {
        let stiffest = (place..count).max_by(|&a, &b| sizes[order[a]].total_cmp(&sizes[order[b]]));
        order.swap(place, stiffest.unwrap_or(place));
    }
    let (largest, weights) = (sizes[order[0]], sizes.map(libm::sqrt));
    let mut matrix = Matrix::default();
    for (row, &terrace) in matrix.iter_mut().zip(&order[..count]) {
        for (entry, &cause) in row.iter_mut().zip(&order[..count]) {
            *entry = widening(terrace, cause) * (weights[terrace] / weights[cause] / largest);
        }
    }
    (eigen::leading(matrix, count).unwrap_or(f64::NAN.into()) * largest, sizes[order[count - 1]])
}

/// The uptake of each step of the unit as each terrace widens, and for each terrace the largest term in those.
fn uptakes(equations: &[Equations], turn: Complex) -> (Matrix, [f64; MOST_TYPES]) {
    let count = equations.len();
    // For the terraces above and below step `index`: which it is, and the weights of its m, its q and its width.
    let sides = |index: usize, form: &Form| {
        let (below, turn) = if index + 1 == count { (0, turn) } else { (index + 1, 1.0.into()) };
        [
            (index, [form[1], form[2], -form[0]].map(Complex::from)),
            (below, [form[4], form[5], form[6]].map(|weight| turn * weight)),
        ]
    };
    let mut adatoms = Band::zeros(2 * count, 2 * count);
    let mut answers = [[Complex::default(); 2 * MOST_TYPES]; MOST_TYPES];
    for (row, form) in equations.iter().flat_map(|step| &step.conditions).enumerate() {
        for (terrace, [mean, through, width]) in sides(row / 2, form) {
            adatoms.add(row, 2 * terrace, mean);
            adatoms.add(row, 2 * terrace + 1, through);
            answers[terrace][row] -= width;
        }
    }
    adatoms.factor();
    answers[..count].iter_mut().for_each(|answer| adatoms.solve(&mut answer[..2 * count]));
    let (mut uptakes, mut sizes) = (Matrix::default(), [1e-200f64; MOST_TYPES]);
    for (index, (row, step)) in uptakes.iter_mut().zip(equations).enumerate() {
        for (terrace, [mean, through, width]) in sides(index, &step.uptake) {
            for (cause, answer) in answers[..count].iter().enumerate() {
                let direct = if cause == terrace { width } else { Complex::default() };
                for term in [mean * answer[2 * terrace], through * answer[2 * terrace + 1], direct] {
                    (row[cause], sizes[cause]) = (row[cause] + term, sizes[cause].max(term.norm1()));
                }
            }
        }
    }
    (uptakes, sizes)
}
