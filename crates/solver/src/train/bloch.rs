//! The rate of a disturbance on any unit, from the linear equations of its steps.
//!
//! Each unit has `turn` times the disturbance of the one above it. The unknowns are the widths of the terraces, which is all that
//! straight steps feel. A wave along the steps also feels where they are, so for one a displacement takes the place of one width.

use nalgebra::ComplexField;

use super::MOST_TYPES;
use super::linear::{Equations, Form, SHIFT};
use crate::numerics::band::Band;
use crate::numerics::eigen::{self, Complex, Matrix};

/// A number for each step of the unit.
type PerStep<T> = [T; MOST_TYPES];

/// The least size of a term, which keeps the ratio of two sizes finite.
const TINY: f64 = 1e-200;

/// The uptake of each step of the unit (a row) for each cause (a column).
struct Uptakes {
    values: Matrix,
    /// For each cause, the largest term in those.
    sizes: PerStep<f64>,
}

/// The rate of change of each unknown (a row) for each unknown (a column), in units of the exchange rate.
///
/// A squeezed terrace can be 1e12 times stiffer than a wide one. With the matrix graded from the stiffest down, the slow
/// eigenvalues keep their digits.
struct Graded {
    matrix: Matrix,
    count: usize,
    /// The unknown in each row and column.
    order: PerStep<usize>,
    /// The largest term for each unknown.
    sizes: PerStep<f64>,
}

impl Graded {
    fn new(count: usize, sizes: PerStep<f64>, rate: impl Fn(usize, usize) -> Complex) -> Self {
        let mut order: PerStep<usize> = core::array::from_fn(|index| index);
        for place in 0..count {
            let stiffest = (place..count).max_by(|&a, &b| sizes[order[a]].total_cmp(&sizes[order[b]]));
            order.swap(place, stiffest.unwrap_or(place));
        }
        let (largest, weights) = (sizes[order[0]], sizes.map(libm::sqrt));
        let mut matrix = Matrix::default();
        for (row, &effect) in matrix.iter_mut().zip(&order[..count]) {
            for (entry, &cause) in row.iter_mut().zip(&order[..count]) {
                *entry = rate(effect, cause) * (weights[effect] / weights[cause] / largest);
            }
        }
        Self { matrix, count, order, sizes }
    }

    /// The leading eigenvalue, and the size of the terms whose rounding it feels.
    fn leading(&self) -> (Complex, f64) {
        let rate = eigen::leading(self.matrix, self.count).unwrap_or(f64::NAN.into());
        (rate * self.sizes[self.order[0]], self.sizes[self.order[self.count - 1]])
    }

    /// The unknowns in the leading mode, up to a factor.
    fn leading_vector(&self) -> PerStep<Complex> {
        let rate = self.leading().0 / self.sizes[self.order[0]];
        // A margin that is lost in the rounding of the entries can leave the matrix exactly singular.
        let mut margin = 1e-9 * rate.norm1() + 1e-100;
        loop {
            let vector = self.inverse_iteration(rate + margin);
            margin *= 100.0;
            if vector.iter().all(|value| value.norm1().is_finite()) || !margin.is_finite() {
                return vector;
            }
        }
    }

    /// The unknowns in the mode whose scaled rate is nearest to `shift`.
    fn inverse_iteration(&self, shift: Complex) -> PerStep<Complex> {
        let mut shifted = Band::zeros(self.count, self.count);
        for (row, entries) in self.matrix[..self.count].iter().enumerate() {
            for (column, &entry) in entries[..self.count].iter().enumerate() {
                shifted.add(row, column, entry);
            }
            shifted.add(row, row, -shift);
        }
        shifted.factor();
        let mut vector: PerStep<Complex> = core::array::from_fn(|place| Complex::new(1.0, place as f64));
        for _ in 0..3 {
            shifted.solve(&mut vector[..self.count]);
            let size = vector[..self.count].iter().map(|value| value.norm1()).fold(0.0, f64::max);
            vector = vector.map(|value| value / size);
        }
        let mut unknowns = PerStep::default();
        for (&unknown, value) in self.order[..self.count].iter().zip(vector) {
            unknowns[unknown] = value / libm::sqrt(self.sizes[unknown]);
        }
        unknowns
    }
}

/// How fast `terrace` widens for a `cause`.
fn widening(uptakes: &Matrix, count: usize, turn: Complex, terrace: usize, cause: usize) -> Complex {
    match terrace {
        0 => uptakes[0][cause] - turn.conj() * uptakes[count - 1][cause],
        _ => uptakes[terrace][cause] - uptakes[terrace - 1][cause],
    }
}

/// The leading eigenvalue for straight steps, in units of the exchange rate. With it comes the size of the terms whose rounding
/// it feels.
#[inline(never)]
pub(super) fn leading(equations: &[Equations], turn: Complex) -> (Complex, f64) {
    let count = equations.len();
    let Uptakes { values, sizes } = Adatoms::new(equations, turn).uptakes(Cause::Width);
    Graded::new(count, sizes, |terrace, cause| widening(&values, count, turn, terrace, cause)).leading()
}

/// The disturbances of a unit whose steps are wavy.
pub(super) struct Wavy {
    rates: Graded,
    /// The displacement of each step (a column) that each unknown (a row) stands for.
    displacements: Matrix,
}

impl Wavy {
    /// The width of the softest terrace is replaced by the displacement of the step below it, which keeps the grading.
    pub fn new(equations: &[Equations], turn: Complex) -> Self {
        let (count, adatoms) = (equations.len(), Adatoms::new(equations, turn));
        let (by_width, by_shift) = (adatoms.uptakes(Cause::Width), adatoms.uptakes(Cause::Shift));
        let soft = (0..count).min_by(|&a, &b| by_width.sizes[a].total_cmp(&by_width.sizes[b])).unwrap_or(0);
        // 1 − conj(turn), which keeps its digits at a small phase.
        let lag = Complex::new(
            if turn.re > 0.0 { turn.im * turn.im / (1.0 + turn.re) } else { 1.0 - turn.re },
            turn.im,
        );

        let (mut uptakes, mut displacements) = (Matrix::default(), Matrix::default());
        let mut sizes = [TINY; MOST_TYPES];
        for (cause, moves) in displacements[..count].iter_mut().enumerate() {
            // The steps move together from the one below terrace `cause` down to the soft terrace, which makes up the difference.
            let (mut step, mut shift) = (cause, Complex::from(1.0));
            loop {
                moves[step] = shift;
                step = (step + 1) % count;
                shift = if step == 0 { shift * turn.conj() } else { shift };
                if step == soft {
                    break;
                }
            }
            let widths = if cause == soft {
                [(soft, lag), (soft, 0.0.into())]
            } else {
                [(cause, 1.0.into()), (soft, -shift)]
            };
            let from_widths = widths.into_iter().map(|(terrace, amount)| (&by_width, terrace, amount));
            let from_shifts =
                moves[..count].iter().enumerate().map(|(step, &amount)| (&by_shift, step, amount));
            for (source, index, amount) in from_widths.chain(from_shifts) {
                sizes[cause] = sizes[cause].max(source.sizes[index] * amount.norm1());
                for (row, values) in uptakes[..count].iter_mut().zip(&source.values) {
                    row[cause] += values[index] * amount;
                }
            }
        }
        let rate = |effect: usize, cause: usize| {
            if effect == soft { uptakes[soft][cause] } else { widening(&uptakes, count, turn, effect, cause) }
        };
        Self { rates: Graded::new(count, sizes, rate), displacements }
    }

    /// As [`leading`].
    pub fn leading(&self) -> (Complex, f64) {
        self.rates.leading()
    }

    /// The displacement of each step in the leading mode, up to a factor.
    pub fn shape(&self) -> PerStep<Complex> {
        let unknowns = self.rates.leading_vector();
        core::array::from_fn(|step| {
            self.displacements.iter().zip(unknowns).map(|(moves, amount)| moves[step] * amount).sum()
        })
    }
}

/// What is changed by one unit of length.
#[derive(Clone, Copy, PartialEq)]
enum Cause {
    /// The width of a terrace.
    Width,
    /// The position of a step, in its [`SHIFT`] terms alone.
    Shift,
}

/// The boundary conditions of the unit, ready to be solved for the adatoms.
struct Adatoms<'a> {
    equations: &'a [Equations],
    turn: Complex,
    factors: Band<Complex>,
}

/// The part of a [`Form`] that concerns one of the two terraces beside its step.
struct Side {
    terrace: usize,
    mean: Complex,
    through: Complex,
    width: Complex,
}

/// The terraces above and below step `index` of `count`.
fn sides(index: usize, count: usize, turn: Complex, form: &Form) -> [Side; 2] {
    let (below, turn) = if index + 1 == count { (0, turn) } else { (index + 1, 1.0.into()) };
    [
        Side { terrace: index, mean: form[1].into(), through: form[2].into(), width: (-form[0]).into() },
        Side { terrace: below, mean: turn * form[4], through: turn * form[5], width: turn * form[6] },
    ]
}

impl<'a> Adatoms<'a> {
    fn new(equations: &'a [Equations], turn: Complex) -> Self {
        let count = equations.len();
        let mut factors = Band::zeros(2 * count, 2 * count);
        for (row, form) in equations.iter().flat_map(|step| &step.conditions).enumerate() {
            for side in sides(row / 2, count, turn, form) {
                factors.add(row, 2 * side.terrace, side.mean);
                factors.add(row, 2 * side.terrace + 1, side.through);
            }
        }
        factors.factor();
        Self { equations, turn, factors }
    }

    /// The terms of a form of step `index` that a kind of cause has at fixed adatoms, each with the number of its cause.
    fn direct_terms(&self, kind: Cause, index: usize, form: &Form) -> [(usize, Complex); 2] {
        match kind {
            Cause::Width => {
                sides(index, self.equations.len(), self.turn, form).map(|side| (side.terrace, side.width))
            }
            Cause::Shift => [(index, form[SHIFT].into()), (index, 0.0.into())],
        }
    }

    fn uptakes(&self, kind: Cause) -> Uptakes {
        let count = self.equations.len();
        let mut answers = [[Complex::default(); 2 * MOST_TYPES]; MOST_TYPES];
        for (row, form) in self.equations.iter().flat_map(|step| &step.conditions).enumerate() {
            for (cause, term) in self.direct_terms(kind, row / 2, form) {
                answers[cause][row] -= term;
            }
        }
        answers[..count].iter_mut().for_each(|answer| self.factors.solve(&mut answer[..2 * count]));
        let (mut values, mut sizes) = (Matrix::default(), [TINY; MOST_TYPES]);
        for (index, (row, step)) in values.iter_mut().zip(self.equations).enumerate() {
            let mut add = |cause: usize, term: Complex| {
                row[cause] += term;
                sizes[cause] = sizes[cause].max(term.norm1());
            };
            let direct = self.direct_terms(kind, index, &step.uptake);
            for (side, (direct_cause, term)) in
                sides(index, count, self.turn, &step.uptake).into_iter().zip(direct)
            {
                for (cause, answer) in answers[..count].iter().enumerate() {
                    add(cause, side.mean * answer[2 * side.terrace]);
                    add(cause, side.through * answer[2 * side.terrace + 1]);
                }
                add(direct_cause, term);
            }
        }
        Uptakes { values, sizes }
    }
}
