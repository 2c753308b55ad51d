//! The boundary-value problem of Eqs. 1-5 as a network of conductances.
//!
//! The matrix of Eq. 16 mixes cosh and sinh terms of very different sizes, and fails in double precision
//! on ordinary inputs. Here each terrace is replaced by its exact two-port: a conductance between its
//! edges, and at each edge a source and a leak to the vapour. The four edges are then eliminated as in
//! the Grassmann-Taksar-Heyman algorithm, which never subtracts, so every result keeps its relative
//! accuracy whatever the ratios between the coefficients. A pivoted LU cannot promise that.
//!
//! Lengths are in units of w and conductances in units of D/w.

use nalgebra::{SVector, Vector3};

use crate::Surface;
use crate::numerics::{cube, polynomial, smaller};
use crate::parameter::Parameter::*;
use crate::parameter::Values;
use crate::surface::{Potential, VANISHING};

/// The two terraces at one f.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terraces {
    /// w²/(Dτ).
    pub leak: f64,
    /// For α and β: the conductance from edge to edge, 1/(λ sinh(wᵢ/λ)) with λ = √(Dτ).
    through: [f64; 2],
    /// For α and β: the width of the strip that feeds each edge, λ tanh(wᵢ/2λ).
    strip: [f64; 2],
}

/// The conductance and the strip of one terrace. `decay` is 1/λ.
#[inline(always)]
pub(crate) fn two_port(width: f64, decay: f64) -> (f64, f64) {
    let x = width * decay;
    if x < 0.125 {
        // The series of x/sinh x and of tanh(x/2)/x, which are exact to rounding here.
        let through =
            [1.0, -1.0 / 6.0, 7.0 / 360.0, -31.0 / 15_120.0, 127.0 / 604_800.0, -73.0 / 3_421_440.0];
        let strip =
            [0.5, -1.0 / 24.0, 1.0 / 240.0, -17.0 / 40_320.0, 31.0 / 725_760.0, -691.0 / 159_667_200.0];
        return (polynomial(x * x, through) / width, polynomial(x * x, strip) * width);
    }
    let lost = -libm::expm1(-x);
    let kept = if x < 0.5 { 1.0 - lost } else { libm::exp(-x) };
    (2.0 * decay * kept / (lost * (1.0 + kept)), lost / ((1.0 + kept) * decay))
}

impl Terraces {
    /// `decay` is the root of `leak`.
    #[inline(always)]
    pub fn new(f: f64, leak: f64, decay: f64) -> Self {
        let (alpha, beta) = (two_port(f, decay), two_port(1.0 - f, decay));
        Self { leak, through: [alpha.0, beta.0], strip: [alpha.1, beta.1] }
    }
}

/// What becomes of an adatom released at a terrace edge.
#[derive(Clone, Copy, Debug)]
struct Fate {
    /// The probability that it ends in a kink of an A step.
    a: f64,
    /// The same for B.
    b: f64,
    /// Its mean time on the surface, in units of w²/D.
    stay: f64,
}

/// The three numbers that the step velocities depend on:
/// ρ₀v_A = c_A (F − ρeqᴬ/τ) + g (ρeqᴮ − ρeqᴬ), and likewise for B.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Capture {
    /// c_A: the width of surface whose deposit ends in an A step.
    pub a: f64,
    /// c_B.
    pub b: f64,
    /// g: the conductance from the kinks of A to those of B.
    pub exchange: f64,
    /// c_A − c_B, formed without the cancellation of that difference.
    pub imbalance: f64,
    /// The size of the terms of `imbalance`.
    pub imbalance_terms: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Network {
    /// For α and β: attachment at the A edge and at the B edge.
    attach: [[f64; 2]; 2],
    /// Transmission across A and across B.
    across: [f64; 2],
    pub potential: Potential,
    pub width: f64,
}

impl Network {
    pub fn new(surface: &Surface, values: &Values, width: f64) -> Self {
        let conductance = |length| smaller(1.0 / VANISHING, width / values[length]);
        let mobility = surface.diffusivity * surface.equilibrium_density;
        Self {
            attach: [
                [LengthAAbove, LengthBBelow].map(conductance),
                [LengthABelow, LengthBAbove].map(conductance),
            ],
            across: [LengthAAcross, LengthBAcross].map(conductance),
            potential: Potential {
                strength: values[Repulsion] / mobility / cube(width),
                balance: values[Balance],
                offset: values[Offset] / mobility,
            },
            width,
        }
    }

    /// Solves the network for N loads at once. At each edge the first three have to be its attachment to A,
    /// its attachment to B and its strip, since they are also its ways out.
    #[inline(always)]
    fn solve<const N: usize>(
        &self,
        terraces: &Terraces,
        mut loads: [SVector<f64, N>; 4],
    ) -> [SVector<f64, N>; 4] {
        // The edges form a ring: 0 (α at A), 1 (α at B), 3 (β at B), 2 (β at A). 0 and 3 do not touch, so both go at once.
        let ([alpha, beta], [across_a, across_b]) = (terraces.through, self.across);
        let exit = |load: &SVector<f64, N>| load[0] + load[1] + load[2] * terraces.leak;
        let first = 1.0 / (exit(&loads[0]) + alpha + across_a);
        let last = 1.0 / (exit(&loads[3]) + beta + across_b);
        let shares = [alpha * first, across_a * first, across_b * last, beta * last];
        let (first, last, link) =
            (loads[0] * first, loads[3] * last, shares[0] * across_a + shares[3] * across_b);
        loads[1] += first * alpha + last * across_b;
        loads[2] += first * across_a + last * beta;
        let per_total = 1.0 / (exit(&loads[1]) + link);
        let (own, passed) = (loads[1] * per_total, link * per_total);
        let two = loads[2] + own * link;
        let two = two * (1.0 / exit(&two));
        let one = own + two * passed;
        [first + one * shares[0] + two * shares[1], one, two, last + one * shares[2] + two * shares[3]]
    }

    #[inline(always)]
    fn exits(&self, terraces: &Terraces, edge: usize) -> Vector3<f64> {
        let (attach, strip) = (self.attach[edge / 2][edge % 2], terraces.strip[edge / 2]);
        if edge.is_multiple_of(2) {
            Vector3::new(attach, 0.0, strip)
        } else {
            Vector3::new(0.0, attach, strip)
        }
    }

    /// For α and β: the fates from the A edge and from the B edge.
    #[inline(always)]
    fn fates(&self, terraces: &Terraces) -> [[Fate; 2]; 2] {
        let exits = |edge| self.exits(terraces, edge);
        let solved = self.solve(terraces, [exits(0), exits(1), exits(2), exits(3)]);
        let fate = |edge: usize| Fate { a: solved[edge].x, b: solved[edge].y, stay: solved[edge].z };
        [[fate(0), fate(1)], [fate(2), fate(3)]]
    }

    /// For α and β, at the A edge and the B edge: the density, and the flux into the step. `kinks` holds the
    /// densities at A and B, and `source` is the net deposition.
    ///
    /// A flux is a conductance times a difference of densities that may agree to every digit. One round of
    /// iterative refinement gives each density a second float, and so the differences their digits.
    pub fn edges(&self, terraces: &Terraces, kinks: [f64; 2], source: f64) -> [[(f64, f64); 2]; 2] {
        let fates = self.fates(terraces);
        let rough: [f64; 4] = core::array::from_fn(|edge| {
            let fate = fates[edge / 2][edge % 2];
            fate.a * kinks[0] + fate.b * kinks[1] + fate.stay * source
        });
        // The terms of what the terrace delivers to an edge, and of what the step takes from it.
        let sides = |edge: usize, fine: &[f64; 4]| {
            let (terrace, step) = (edge / 2, edge % 2);
            let above = |other: usize| (rough[edge] - rough[other]) + (fine[edge] - fine[other]);
            let gathered = (source - terraces.leak * rough[edge]) - terraces.leak * fine[edge];
            let attached = self.attach[terrace][step] * ((rough[edge] - kinks[step]) + fine[edge]);
            (
                [terraces.strip[terrace] * gathered, -terraces.through[terrace] * above(edge ^ 1)],
                [attached, self.across[step] * above(edge ^ 2)],
            )
        };
        let load = |edge| {
            let (delivered, taken) = sides(edge, &[0.0; 4]);
            self.exits(terraces, edge).push((delivered[0] + delivered[1]) - (taken[0] + taken[1]))
        };
        let fine = self.solve(terraces, core::array::from_fn(load)).map(|solved| solved.w);
        let result = |edge: usize| {
            let (terrace, step, (delivered, taken)) = (edge / 2, edge % 2, sides(edge, &fine));
            // The two are equal, so take the one with the smaller rounding error.
            let error = |terms: [f64; 2], conductance: f64| {
                terms[0].abs() + terms[1].abs() + conductance * f64::EPSILON * rough[edge].abs()
            };
            let of_terrace =
                error(delivered, terraces.through[terrace]) + (terraces.strip[terrace] * source).abs();
            let terms = if error(taken, self.attach[terrace][step] + self.across[step]) < of_terrace {
                taken
            } else {
                delivered
            };
            (rough[edge], terms[0] + terms[1])
        };
        [[result(0), result(1)], [result(2), result(3)]]
    }

    /// The six conductances, in the order of [`Self::sensitivities`].
    pub fn conductances(&self) -> [f64; 6] {
        let (attach, across) = (self.attach, self.across);
        [attach[0][0], attach[1][0], across[0], attach[0][1], attach[1][1], across[1]]
    }

    /// The capture, and how the uptake of A less that of B grows with each conductance. `gap` is the density at the
    /// kinks of A less that at B, and `net` the net deposition on a surface at each of those densities.
    ///
    /// By reciprocity, each is the fall in density across the conductance times the gain from sending one adatom that way.
    #[inline(always)]
    pub fn sensitivities(&self, terraces: &Terraces, gap: f64, net: [f64; 2]) -> (Capture, [f64; 6]) {
        let fates = self.fates(terraces);
        let step = |step: usize, sign: f64| {
            let side = |fate: Fate| {
                let strays = if step == 0 { fate.b } else { fate.a };
                (
                    fate.stay * net[step] - sign * strays * gap,
                    sign * (2.0 * strays + fate.stay * terraces.leak),
                )
            };
            let (alpha, beta) = (side(fates[0][step]), side(fates[1][step]));
            [alpha.0 * alpha.1, beta.0 * beta.1, (alpha.0 - beta.0) * (alpha.1 - beta.1)]
        };
        let (a, b) = (step(0, 1.0), step(1, -1.0));
        (self.gather(terraces, fates), [a[0], a[1], a[2], b[0], b[1], b[2]])
    }

    #[inline(always)]
    pub fn capture(&self, terraces: &Terraces) -> Capture {
        self.gather(terraces, self.fates(terraces))
    }

    #[inline(always)]
    fn gather(&self, terraces: &Terraces, fates: [[Fate; 2]; 2]) -> Capture {
        let mut capture = Capture { a: 0.0, b: 0.0, exchange: 0.0, imbalance: 0.0, imbalance_terms: 0.0 };
        for (terrace, [at_a, at_b]) in [(0, fates[0]), (1, fates[1])] {
            let strip = terraces.strip[terrace];
            let (to_a, to_b) = (at_a.a + at_b.a, at_a.b + at_b.b);
            capture.a += strip * to_a;
            capture.b += strip * to_b;
            capture.exchange += self.attach[terrace][1] * at_b.a;
            // Where each edge keeps nearly all its adatoms, the imbalance is in the few that escape.
            let escapes =
                (2.0 * at_b.a + at_b.stay * terraces.leak, 2.0 * at_a.b + at_a.stay * terraces.leak);
            let (gain, loss) = if escapes.0 + escapes.1 < to_a + to_b { escapes } else { (to_a, to_b) };
            capture.imbalance += strip * (gain - loss);
            capture.imbalance_terms += strip * (gain + loss);
        }
        capture
    }
}
