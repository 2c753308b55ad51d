//! Isolates the roots of a polynomial in (0, 1).
//!
//! In the Bernstein basis the number of sign changes of the coefficients bounds the number of roots and
//! has the same parity (Descartes' rule). Subdividing by de Casteljau's algorithm until each piece has
//! none or one therefore finds every root.

use arrayvec::ArrayVec;

pub type Octic = [f64; 9];

/// An interval with one root.
pub struct Bracket {
    pub low: f64,
    pub high: f64,
    /// Where the control polygon crosses zero.
    pub guess: f64,
    /// Whether the polynomial goes from positive to negative.
    pub falling: bool,
}

/// Off centre, because symmetric surfaces have a root at exactly ½.
const SPLIT: f64 = 0.4871;
const DEPTH: u32 = 100;

/// A bracket for each sign change, by rising position.
#[inline]
pub fn isolate(polynomial: &Octic) -> ArrayVec<Bracket, 8> {
    let mut brackets = ArrayVec::new();
    search(polynomial, 0.0, 1.0, 0, &mut brackets);
    brackets
}

fn search(terms: &Octic, low: f64, high: f64, depth: u32, brackets: &mut ArrayVec<Bracket, 8>) {
    let (mut changes, mut last, mut crossing) = (0, 0, (0, 0));
    for (index, &term) in terms.iter().enumerate() {
        if term != 0.0 {
            if terms[last] != 0.0 && (term > 0.0) != (terms[last] > 0.0) {
                changes += 1;
                crossing = (last, index);
            }
            last = index;
        }
    }
    let middle = low + SPLIT * (high - low);
    if changes > 1 && depth < DEPTH && low < middle && middle < high {
        let (mut left, mut right, mut row) = (*terms, *terms, *terms);
        for level in 1..9 {
            // Always eight terms, though fewer are needed at each level: a fixed loop is unrolled.
            row = core::array::from_fn(|index| (1.0 - SPLIT) * row[index] + SPLIT * row[(index + 1).min(8)]);
            (left[level], right[8 - level]) = (row[0], row[8 - level]);
        }
        if right[0] == 0.0 {
            (left[8], right[0]) = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
        }
        search(&left, low, middle, depth + 1, brackets);
        search(&right, middle, high, depth + 1, brackets);
    } else if changes % 2 == 1 && !brackets.is_full() {
        let (before, after) = (terms[crossing.0], terms[crossing.1]);
        let index = crossing.0 as f64 + (crossing.1 - crossing.0) as f64 * before / (before - after);
        brackets.push(Bracket { low, high, guess: low + (high - low) * index / 8.0, falling: before > 0.0 });
    }
}
