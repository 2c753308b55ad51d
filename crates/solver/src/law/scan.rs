//! Finds the sign changes of a rate that is not a polynomial.
//!
//! Whatever is narrow in the exact rate sits next to f = 0 or 1, on the scale of a kinetic, diffusion or
//! repulsion length, so the rate is smooth in z = ln(f/(1−f)). The scan takes cells of equal width in z
//! and halves a cell until its samples are clearly monotone or clearly away from zero. That separates
//! the close pairs of roots near a fold down to rounding.

use core::ops::ControlFlow;

use super::off_the_walls;
use crate::SteadyState;
use crate::numerics::{larger, logistic, logit, root};

const CELL: f64 = 0.5;
/// |z| at which 1 − f reaches rounding.
const END: f64 = 36.5;
const DEPTH: u32 = 28;
/// Halvings allowed in one scan, so that no input can make it run for long.
const BUDGET: u32 = 20_000;

/// The rate at one f, divided by a positive `scale`.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub value: f64,
    pub rounding: f64,
    pub scale: f64,
    /// Negative inside the wall at f = 0, positive inside that at f = 1. No root lies deeper.
    pub wall: f64,
}

type Point = (f64, Sample);

struct Scan<'a> {
    sample: &'a dyn Fn(f64) -> Sample,
    found: &'a mut dyn FnMut(SteadyState) -> ControlFlow<()>,
    /// The last f whose rate was more than rounding, and that rate.
    last: Option<(f64, f64)>,
    budget: u32,
}

impl Scan<'_> {
    fn point(&self, z: f64) -> Point {
        let f = off_the_walls(logistic(z));
        (f, (self.sample)(f))
    }

    fn pass(&mut self, (f, sample): Point) -> ControlFlow<()> {
        if sample.value.abs() <= sample.rounding {
            return ControlFlow::Continue(());
        }
        match self.last.replace((f, sample.value)) {
            Some(last) if (last.1 > 0.0) != (sample.value > 0.0) => {
                let fraction = root::bracketed(|f| (self.sample)(f).value, last, (f, sample.value));
                (self.found)(SteadyState { fraction, stable: (last.1 > 0.0) == (last.0 < f) })
            }
            _ => ControlFlow::Continue(()),
        }
    }

    fn cell(&mut self, z: f64, width: f64, [first, middle, last]: [Point; 3], depth: u32) -> ControlFlow<()> {
        let points = [first, self.point(z + 0.25 * width), middle, self.point(z + 0.75 * width), last];
        let values = points.map(|point| point.1.value);
        let rises: [f64; 4] = core::array::from_fn(|i| values[i + 1] - values[i]);
        let bend = rises.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, larger);
        let clear = |list: &[f64]| list.iter().all(|&x| x > bend) || list.iter().all(|&x| x < -bend);
        let rounding = points.iter().map(|point| point.1.rounding).fold(0.0, larger);
        if clear(&values) || clear(&rises) || bend <= 4.0 * rounding || depth == DEPTH || self.budget == 0 {
            return points[1..].iter().try_for_each(|&point| self.pass(point));
        }
        self.budget -= 1;
        self.cell(z, 0.5 * width, [points[0], points[1], points[2]], depth + 1)?;
        self.cell(z + 0.5 * width, 0.5 * width, [points[2], points[3], points[4]], depth + 1)
    }
}

/// Steps down from `from` until `in_wall`.
pub(super) fn lower_end(in_wall: impl Fn(f64) -> bool, from: f64) -> f64 {
    let mut z = logit(off_the_walls(from)) - CELL;
    while z > -END && !in_wall(logistic(z)) {
        z -= CELL;
    }
    logistic(z)
}

/// Reports each sign change from `start` on. Returns whether any sample was more than rounding.
pub(super) fn sign_changes(
    sample: &dyn Fn(f64) -> Sample,
    start: f64,
    rising: bool,
    found: &mut dyn FnMut(SteadyState) -> ControlFlow<()>,
) -> bool {
    let mut scan = Scan { sample, found, last: None, budget: BUDGET };
    let width = if rising { CELL } else { -CELL };
    let (mut z, mut first) = (logit(start), (start, sample(start)));
    let mut state = scan.pass(first);
    while state.is_continue() && z * width < END * CELL && first.1.wall * width <= 0.0 {
        let last = scan.point(z + width);
        state = scan.cell(z, width, [first, scan.point(z + 0.5 * width), last], 0);
        (z, first) = (z + width, last);
    }
    scan.last.is_some()
}
