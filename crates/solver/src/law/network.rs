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
use crate::numerics::cube;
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
#[inline]
pub(crate) fn two_port(width: f64, decay: f64) -> (f64, f64) {
    let x = width * decay;
    if x < 1e-8 {
        return (1.0 / width, 0.5 * width);
    }
    let lost = -libm::expm1(-x);
    let kept = if x < 0.5 { 1.0 - lost } else { libm::exp(-x) };
    (2.0 * decay * kept / (lost * (1.0 + kept)), lost / ((1.0 + kept) * decay))
}

impl Terraces {
    pub fn new(f: f64, leak: f64) -> Self {
        let decay = libm::sqrt(leak);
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
        let conductance = |length| (width / values[length]).min(1.0 / VANISHING);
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
        // The edges form a ring: 0 (α at A), 1 (α at B), 3 (β at B), 2 (β at A).
        let mut link = [[0.0; 4]; 4];
        (link[0][1], link[2][3]) = (terraces.through[0], terraces.through[1]);
        (link[0][2], link[1][3]) = (self.across[0], self.across[1]);
        let mut per_total = [0.0; 4];
        for edge in 0..4 {
            let own = loads[edge];
            per_total[edge] =
                1.0 / (own[0] + own[1] + own[2] * terraces.leak + link[edge].iter().sum::<f64>());
            for next in edge + 1..4 {
                let share = link[edge][next] * per_total[edge];
                loads[next] += own * share;
                for (other, conductance) in link[edge].into_iter().enumerate().skip(next + 1) {
                    link[next][other] += share * conductance;
                }
            }
        }
        for edge in (0..4).rev() {
            for next in edge + 1..4 {
                loads[edge] += loads[next] * link[edge][next];
            }
            loads[edge] *= per_total[edge];
        }
        loads
    }

    fn exits(&self, terraces: &Terraces, edge: usize) -> Vector3<f64> {
        let (attach, strip) = (self.attach[edge / 2][edge % 2], terraces.strip[edge / 2]);
        if edge.is_multiple_of(2) {
            Vector3::new(attach, 0.0, strip)
        } else {
            Vector3::new(0.0, attach, strip)
        }
    }

    /// For α and β: the fates from the A edge and from the B edge.
    fn fates(&self, terraces: &Terraces) -> [[Fate; 2]; 2] {
        let solved = self.solve(terraces, core::array::from_fn(|edge| self.exits(terraces, edge)));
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

    pub fn capture(&self, terraces: &Terraces) -> Capture {
        let mut capture = Capture { a: 0.0, b: 0.0, exchange: 0.0, imbalance: 0.0, imbalance_terms: 0.0 };
        for (terrace, [at_a, at_b]) in self.fates(terraces).into_iter().enumerate() {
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
