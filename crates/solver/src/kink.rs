//! A step's three coefficients from what happens along it (Appendix A).
//!
//! An adatom first sticks to the step edge, then diffuses along it, and either reaches a kink or leaves
//! for one of the two terraces. Transparency is the second outcome.

use crate::error::{Result, finite, positive, require, within_unit};
use crate::surface::bounded;
use crate::{Step, Surface};

/// Boltzmann's constant in eV/K.
const BOLTZMANN: f64 = 8.617_333_262e-5;

/// A step described by sticking to its edge and by the fate of what sticks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sticking {
    /// k₊: from the terrace below, in m/s.
    pub from_below: f64,
    /// k₋: from the terrace above, in m/s.
    pub from_above: f64,
    /// Θ: the probability of reaching a kink before leaving.
    pub incorporation: f64,
}

impl Sticking {
    /// k± = ⟨κ²⟩/κ∓ and Θ (Eqs. A44-A46). A k is infinite where the opposite κ is 0 and κ₀ is not.
    pub fn of(step: &Step) -> Self {
        let sticking = |near: f64, far: f64| {
            let detour =
                if step.across == 0.0 { 0.0 } else { step.across * (1.0 + bounded(near) / bounded(far)) };
            if far == 0.0 && near > 0.0 && step.across > 0.0 { f64::INFINITY } else { near + detour }
        };
        Self {
            from_below: sticking(step.from_below, step.from_above),
            from_above: sticking(step.from_above, step.from_below),
            incorporation: step.incorporation_probability(),
        }
    }

    /// κ₊, κ₋ and κ₀ (Eqs. A40-A42).
    pub fn step(&self) -> Result<Step> {
        let (below, above) = (positive("k_plus", self.from_below)?, positive("k_minus", self.from_above)?);
        let theta = within_unit("Θ", self.incorporation)?;
        Ok(Step {
            from_below: theta * below,
            from_above: theta * above,
            across: (1.0 - theta) / (1.0 / below + 1.0 / above),
        })
    }
}

/// A straight step edge with evenly spaced kinks of one sign.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// D_L: diffusivity along the edge, in m²/s.
    pub diffusivity: f64,
    /// k_L₊: attachment to a kink from its downhill side, at x = −d/2, in m/s.
    pub kink_from_below: f64,
    /// k_L₋: attachment to a kink from its uphill side, at x = +d/2, in m/s.
    pub kink_from_above: f64,
    /// d: the distance between kinks, in m.
    pub spacing: f64,
    /// ρ_Leq: adatoms per m of edge at equilibrium.
    pub equilibrium_density: f64,
    /// k₊: sticking from the terrace below, in m/s.
    pub from_below: f64,
    /// k₋: sticking from the terrace above, in m/s.
    pub from_above: f64,
}

/// The competition between kinks and terraces for an adatom on an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Competition {
    /// R_incorp (Eq. A38), in 1/s.
    pub incorporation_rate: f64,
    /// R_detach (Eq. A39), in 1/s.
    pub detachment_rate: f64,
    /// k± and Θ (Eq. A37).
    pub sticking: Sticking,
    /// Q (Eq. A50): half the kink spacing over the distance diffused before leaving.
    pub reach: f64,
    /// 2D_L/(d k_L), with k_L the mean of the two kink coefficients.
    pub kink_barrier: f64,
}

impl Edge {
    /// The kinetic lengths D_L/k_L₊ and D_L/k_L₋ in units of d.
    fn lengths(&self) -> Result<(f64, f64)> {
        let speed = positive("D_L", self.diffusivity)? / positive("d", self.spacing)?;
        Ok((
            speed / positive("kL_plus", self.kink_from_below)?,
            speed / positive("kL_minus", self.kink_from_above)?,
        ))
    }

    /// The two rates and Θ, next to terraces that hold `terrace_density` adatoms per m² at equilibrium.
    pub fn competition(&self, terrace_density: f64) -> Result<Competition> {
        let (below, above) = self.lengths()?;
        let crossing = self.diffusivity / (self.spacing * self.spacing);
        let incorporation_rate =
            crossing / (1.0 / 12.0 + (below * above + 0.25 * (below + above)) / (1.0 + below + above));
        let sticking = positive("k_plus", self.from_below)? + positive("k_minus", self.from_above)?;
        let detachment_rate =
            sticking * positive("rho_eq", terrace_density)? / positive("rho_Leq", self.equilibrium_density)?;
        let incorporation = incorporation_rate / (incorporation_rate + detachment_rate);
        Ok(Competition {
            incorporation_rate,
            detachment_rate,
            sticking: Sticking { from_below: self.from_below, from_above: self.from_above, incorporation },
            reach: 0.5 * libm::sqrt(detachment_rate / crossing),
            kink_barrier: 4.0 / (1.0 / below + 1.0 / above),
        })
    }

    /// ρ_L − ρ_Leq, per m, at `x` from the middle between two kinks, when the step takes in
    /// `influx` = ρ₀v atoms per m and second (Eqs. A26-A31).
    ///
    /// The paper's constant term lacks ρ₀v d²/(8 D_L), without which the boundary conditions fail.
    pub fn excess_density(&self, influx: f64, x: f64) -> Result<f64> {
        let (below, above) = self.lengths()?;
        let s = finite("x", x)? / self.spacing;
        let ends =
            (0.5 * (above - below) * s + below * above + 0.25 * (below + above)) / (1.0 + below + above);
        Ok(finite("v", influx)? * self.spacing * self.spacing / self.diffusivity
            * (0.125 - 0.5 * s * s + ends))
    }
}

/// Θ against Q for equal kink coefficients (Eq. A51). `kink_barrier` is 2D_L/(d k_L).
pub fn incorporation(reach: f64, kink_barrier: f64) -> f64 {
    1.0 / (1.0 + (1.0 / 3.0 + kink_barrier) * reach * reach)
}

/// The earlier formula for Θ, by Filimonov and Hervieu (Eq. A49).
pub fn earlier_incorporation(reach: f64, kink_barrier: f64) -> f64 {
    let tanh = libm::tanh(reach);
    if reach == 0.0 { 1.0 } else { tanh / (reach * (1.0 + kink_barrier * reach * tanh)) }
}

/// The kink spacing of a step that runs at `angle` radians to the close-packed rows (Eq. A16).
pub fn spacing(lattice_parameter: f64, angle: f64) -> Result<f64> {
    require(
        "phi",
        angle,
        angle > 0.0 && angle <= core::f64::consts::FRAC_PI_3 + 1e-12,
        "above 0° and at most 60°",
    )?;
    Ok(0.5 * positive("a", lattice_parameter)? * (libm::sqrt(3.0) / libm::tan(angle) + 1.0))
}

/// The inverse of [`spacing`], in radians.
pub fn angle(lattice_parameter: f64, spacing: f64) -> f64 {
    libm::atan2(libm::sqrt(3.0), 2.0 * spacing / lattice_parameter - 1.0)
}

/// The energies E_step + E_kink that bind a terrace adatom to a kink, in eV.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Binding {
    /// The mean over A and B.
    pub mean: f64,
    /// B's less A's.
    pub difference: f64,
}

impl Binding {
    /// From ρeq = ρ₀ exp(−mean/kT) and M₀ = difference/2kT, at `temperature` in K.
    pub fn of(surface: &Surface, temperature: f64) -> Self {
        let thermal = BOLTZMANN * temperature;
        Self {
            mean: thermal * libm::log(surface.site_density / surface.equilibrium_density),
            difference: 2.0 * thermal * surface.repulsion.offset,
        }
    }

    /// `surface` with the ρeq and M₀ that these energies give at `temperature`.
    pub fn apply(&self, mut surface: Surface, temperature: f64) -> Surface {
        let thermal = BOLTZMANN * temperature;
        surface.equilibrium_density = surface.site_density * libm::exp(-self.mean / thermal);
        surface.repulsion.offset = self.difference / (2.0 * thermal);
        surface
    }
}
