//! Isolates the roots of a polynomial in (0, 1).
//!
//! In the Bernstein basis the number of sign changes of the coefficients bounds the number of roots and
//! has the same parity (Descartes' rule). Subdividing by de Casteljau's algorithm until each piece has
//! none or one therefore finds every root.

use arrayvec::ArrayVec;

use super::{larger, smaller};

pub type Octic = [f64; 9];

/// An interval with one root.
#[derive(Clone, Copy)]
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

/// How often the terms change sign, and the two between which they last do.
#[inline(always)]
fn crossings(terms: &Octic) -> (u32, (usize, usize)) {
    // Bit k stands for term k.
    let bits =
        |test: fn(f64) -> bool| (0..9).fold(0, |bits, index| bits | u32::from(test(terms[index])) << index);
    if bits(|term| term == 0.0) == 0 {
        let positive = bits(|term| term > 0.0);
        let changes = (positive ^ positive >> 1) & 0xff;
        let last = (changes | 1).ilog2() as usize;
        return (changes.count_ones(), (last, last + 1));
    }
    let (mut changes, mut last, mut crossing) = (0, 0, (0, 0));
    for (index, &term) in terms.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
        if terms[last] != 0.0 && (term > 0.0) != (terms[last] > 0.0) {
            (changes, crossing) = (changes + 1, (last, index));
        }
        last = index;
    }
    (changes, crossing)
}

/// The same polynomial either side of `at`, by de Casteljau's algorithm.
#[inline(always)]
fn split<const N: usize>(terms: &[f64; N], at: f64) -> [[f64; N]; 2] {
    let (mut left, mut right) = (*terms, *terms);
    for (level, first) in left.iter_mut().enumerate().skip(1) {
        (0..N - level).for_each(|index| right[index] = (1.0 - at) * right[index] + at * right[index + 1]);
        *first = right[0];
    }
    [left, right]
}

fn search(terms: &Octic, low: f64, high: f64, depth: u32, brackets: &mut ArrayVec<Bracket, 8>) {
    let ((changes, crossing), middle) = (crossings(terms), low + SPLIT * (high - low));
    if changes > 1 && depth < DEPTH && low < middle && middle < high {
        let [mut left, mut right] = split(terms, SPLIT);
        if right[0] == 0.0 {
            (left[8], right[0]) = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
        }
        search(&left, low, middle, depth + 1, brackets);
        search(&right, middle, high, depth + 1, brackets);
    } else if changes % 2 == 1 && !brackets.is_full() {
        brackets.push(bracket(terms, crossing, low, high));
    }
}

/// For a root that the control polygon crosses between these two of its points.
#[inline(always)]
fn bracket(terms: &Octic, crossing: (usize, usize), low: f64, high: f64) -> Bracket {
    let (before, after) = (terms[crossing.0], terms[crossing.1]);
    let index = crossing.0 as f64 + (crossing.1 - crossing.0) as f64 * before / (before - after);
    Bracket { low, high, guess: low + (high - low) * index / 8.0, falling: before > 0.0 }
}

/// The bracket of the only sign change, if there is just one and it is a fall.
#[inline(always)]
pub fn only_fall(terms: &Octic) -> Option<Bracket> {
    if let (1, crossing) = crossings(terms) {
        return Some(bracket(terms, crossing, 0.0, 1.0)).filter(|bracket| bracket.falling);
    }
    match isolate(terms).as_slice() {
        [bracket] if bracket.falling => Some(*bracket),
        _ => None,
    }
}

/// Whether a polynomial is positive from 0 to 1, if so many `halvings` settle that with room to spare for rounding.
pub fn is_positive<const N: usize>(terms: [f64; N], halvings: u32) -> Option<bool> {
    if terms.iter().all(|&term| term > 0.0) {
        return Some(true);
    }
    if smaller(terms[0], terms[N - 1]) < -1e-6 * terms.into_iter().fold(0.0, larger) {
        return Some(false);
    }
    let (halvings, [left, right]) = (halvings.checked_sub(1)?, split(&terms, 0.5));
    if is_positive(left, halvings)? { is_positive(right, halvings) } else { Some(false) }
}
