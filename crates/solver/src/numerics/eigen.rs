//! The eigenvalues of a small complex matrix, by the shifted QR algorithm.
//!
//! nalgebra's Schur form has no exceptional shifts, without which the iteration can stall on a cyclic matrix.
//! A unit of equal steps gives just that.

use super::sqrt;
use nalgebra::ComplexField;

pub type Complex = nalgebra::Complex<f64>;

/// The largest size.
pub const MOST: usize = 6;
pub type Matrix = [[Complex; MOST]; MOST];

/// The root whose real part is not negative.
#[inline]
pub fn square_root(z: Complex) -> Complex {
    let larger = sqrt(0.5 * (sqrt(z.norm_sqr()) + z.re.abs()));
    let smaller = if larger > 0.0 { 0.5 * z.im / larger } else { 0.0 };
    if z.re >= 0.0 {
        Complex::new(larger, smaller)
    } else {
        Complex::new(smaller.abs(), libm::copysign(larger, z.im))
    }
}

/// A plane rotation of two neighbouring rows or columns.
#[derive(Clone, Copy, Default)]
struct Rotation(Complex, Complex);

impl Rotation {
    /// The one that turns `lower` to zero.
    fn clearing(upper: Complex, lower: Complex) -> Self {
        match sqrt(upper.norm_sqr() + lower.norm_sqr()) {
            ..1e-150 => Self(1.0.into(), 0.0.into()),
            length => Self(upper / length, lower / length),
        }
    }

    fn rows(self, matrix: &mut Matrix, first: usize, size: usize) {
        let (above, below) = matrix.split_at_mut(first + 1);
        for (x, y) in above[first][..size].iter_mut().zip(&mut below[0]) {
            (*x, *y) = (self.0.conj() * *x + self.1.conj() * *y, self.0 * *y - self.1 * *x);
        }
    }

    fn columns(self, matrix: &mut Matrix, first: usize, size: usize) {
        for row in &mut matrix[..size] {
            let (x, y) = (row[first], row[first + 1]);
            (row[first], row[first + 1]) = (x * self.0 + y * self.1, y * self.0.conj() - x * self.1.conj());
        }
    }
}

/// The eigenvalue with the largest real part of the leading `size` rows and columns, whose entries are about 1
/// at most. `None` if the iteration fails.
pub fn leading(mut matrix: Matrix, size: usize) -> Option<Complex> {
    for column in 0..size.saturating_sub(2) {
        for row in (column + 1..size - 1).rev() {
            let rotation = Rotation::clearing(matrix[row][column], matrix[row + 1][column]);
            rotation.rows(&mut matrix, row, size);
            rotation.columns(&mut matrix, row, size);
        }
    }
    for last in (1..size).rev() {
        (1..200).find(|&round| {
            // A small eigenvalue of a graded matrix is asked for to its own size, as long as that gets anywhere.
            let floor = if round < 30 { f64::EPSILON } else { 1.0 };
            let is_split =
                matrix[last][last - 1].norm1() <= f64::EPSILON * (matrix[last][last].norm1() + floor);
            if !is_split {
                sweep(&mut matrix, last, round % 10 == 0);
            }
            is_split
        })?;
    }
    (0..size).map(|at| matrix[at][at]).max_by(|a, b| a.re.total_cmp(&b.re))
}

/// One QR step on the rows up to `last`, with Wilkinson's shift unless an exceptional one is asked for.
fn sweep(matrix: &mut Matrix, last: usize, is_exceptional: bool) {
    let (corner, product) = (matrix[last][last], matrix[last][last - 1] * matrix[last - 1][last]);
    let half = (matrix[last - 1][last - 1] - corner) * 0.5;
    let root = square_root(half * half + product);
    let divisor = if (half.conj() * root).re >= 0.0 { half + root } else { half - root };
    let shift = if is_exceptional || divisor.norm1() < 1e-150 {
        corner + Complex::new(0.6, 0.45) * matrix[last][last - 1].norm1()
    } else {
        corner - product / divisor
    };
    let mut rotations = [Rotation::default(); MOST];
    (0..=last).for_each(|at| matrix[at][at] -= shift);
    for (at, rotation) in rotations[..last].iter_mut().enumerate() {
        *rotation = Rotation::clearing(matrix[at][at], matrix[at + 1][at]);
        rotation.rows(matrix, at, last + 1);
    }
    for (at, rotation) in rotations[..last].iter().enumerate() {
        rotation.columns(matrix, at, last + 1);
    }
    (0..=last).for_each(|at| matrix[at][at] += shift);
}

#[test]
fn a_cyclic_shift_has_the_roots_of_unity() {
    for size in 1..=MOST {
        let mut matrix = Matrix::default();
        (0..size).for_each(|row| matrix[row][(row + 1) % size] = 1.0.into());
        assert!((leading(matrix, size).unwrap() - 1.0).norm1() < 1e-14, "{size}");
    }
}
