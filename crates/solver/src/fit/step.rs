//! One step of a descent, from χ² to second order and the walls to first.

use super::tangent::Tangent;
use super::walls::{Planes, deflect, trespass};
use super::{Matrix, Vector, combine};
use crate::numerics::symmetric::Factors;

/// χ² and the walls around one point.
pub(super) struct Local<'a> {
    pub tangent: &'a Tangent<'a>,
    /// JᵀJ and Jᵀr.
    pub curvature: &'a Matrix,
    pub gradient: Vector,
    pub planes: Planes,
    pub price: f64,
}

impl Local<'_> {
    /// The damped Gauss-Newton step on from the move `from`. The coordinates that press on a bound are left out of it.
    /// `push` is that of the walls in the last step, and is brought up to date.
    pub fn step(&self, from: &Vector, damping: f64, push: &mut Vector) -> Option<Vector> {
        let is_stopped = |axis: usize, way: &Vector| {
            let [down, up] = self.tangent.bounds[axis];
            if way[axis] > 0.0 { from[axis] >= up } else { from[axis] <= down }
        };
        let downhill = -(self.gradient + *push);
        let mut blocked: [bool; 9] = core::array::from_fn(|axis| is_stopped(axis, &downhill));
        // The part of the step that is settled, and the gradient once that is taken.
        let (mut settled, mut gradient) = (Vector::zeros(), self.gradient);
        loop {
            let mut system = self.curvature.data.0;
            for (axis, &is_blocked) in blocked.iter().enumerate() {
                if is_blocked {
                    system[axis] = [0.0; 9];
                    system.iter_mut().for_each(|column| column[axis] = 0.0);
                }
                system[axis][axis] += damping;
            }
            let factors = Factors::new(system)?;
            let solve = |way: &Vector| {
                Vector::from(
                    factors.solve(core::array::from_fn(|axis| if blocked[axis] { 0.0 } else { way[axis] })),
                )
            };
            let mut step = settled - solve(&gradient);
            *push = deflect(&mut step, &self.planes, self.price, solve);
            // A step that the box cuts short would no longer follow the walls.
            let is_pushed = *push != Vector::zeros();
            let stopped = (0..9).find(|&axis| is_pushed && !blocked[axis] && is_stopped(axis, &step));
            let held =
                stopped.map(|axis| (axis, 0.0)).or_else(|| self.tangent.runaway(from, &step, &blocked));
            let Some((axis, length)) = held else { return Some(step) };
            (blocked[axis], settled[axis]) = (true, length);
            gradient += Vector::from(self.curvature.data.0[axis]) * length;
        }
    }

    /// What the planes say of the trespass after a move.
    pub fn trespass(&self, moved: &Vector) -> f64 {
        trespass(self.planes.iter().map(|plane| plane.margin + plane.normal.dot(moved)))
    }

    /// The fall in χ² and the price of the trespass that a move should bring.
    pub fn expected(&self, moved: &Vector) -> f64 {
        let slope = self.gradient * 2.0 + combine(&self.curvature.data.0, &moved.data.0[0]);
        self.price * (self.trespass(&Vector::zeros()) - self.trespass(moved)) - moved.dot(&slope)
    }
}
