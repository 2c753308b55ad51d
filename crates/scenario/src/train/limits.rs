//! Where the model of a train stops applying.

use std::f64::consts::PI;

use bcf_solver::Surface;
use bcf_solver::validity::Criterion;
use serde::{Deserialize, Serialize};

/// Why a condition is outside the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Limit {
    /// No steady unit was found, or its waves could not be resolved.
    NoSteadyState,
    /// A terrace is only a few lattice constants wide.
    NarrowTerrace,
    /// Islands nucleate on a terrace.
    Islands,
    /// The adatoms are not dilute.
    Coverage,
    /// They are not quasi-static.
    QuasiStatic,
    /// The fastest meander is only a few lattice constants long.
    ShortMeander,
    /// The diffusion length is too short for any model but the exact one.
    DiffusionLength,
    /// Likewise, the supersaturation is too large.
    Supersaturation,
    /// Likewise, another approximation fails.
    Approximation,
}

impl Limit {
    /// The limit that is passed where a criterion of the pair fails.
    pub(super) fn of(criterion: Criterion) -> Self {
        use Criterion::*;
        match criterion {
            Coverage => Self::Coverage,
            QuasiSteadyConstant | QuasiSteadyLinear | QuasiSteadyQuadratic => Self::QuasiStatic,
            DiffusionLength => Self::DiffusionLength,
            Potential | GrowthRate | GrowthRateChange => Self::Supersaturation,
            _ => Self::Approximation,
        }
    }

    /// Whether the exact model is free of it.
    pub fn is_lifted_by_exact(self) -> bool {
        self >= Self::DiffusionLength
    }

    /// The verdict on a condition that is beyond it.
    pub fn headline(self) -> &'static str {
        if self.is_lifted_by_exact() {
            "The exact model is needed here."
        } else {
            "The model does not apply here."
        }
    }

    /// What goes wrong, as a clause.
    pub fn reason(self) -> &'static str {
        match self {
            Self::NoSteadyState => "no steady state is found",
            Self::NarrowTerrace => "a terrace is a few atoms wide",
            Self::Islands => "islands nucleate",
            Self::Coverage => "the adatoms are not dilute",
            Self::QuasiStatic => "the adatoms lag behind the steps",
            Self::ShortMeander => "the meander is a few atoms long",
            Self::DiffusionLength => "the diffusion length is too short",
            Self::Supersaturation => "the supersaturation is too large",
            Self::Approximation => "a neglected term is large",
        }
    }
}

/// The islands that nucleate on a square of a terrace's `width` while one monolayer grows at `rate`, in order of magnitude.
///
/// `supersaturation` is S − 1, with S = ρ/ρeq. The critical island of Burton, Cabrera and Frank (Phil. Trans. R. Soc. A 243, 299)
/// costs πρ₀Γ²/ln S in units of kT, and is attempted at the rate Dρ on each site. No barrier makes nucleation faster than if every
/// two excess adatoms that met stayed together.
pub(super) fn islands(surface: &Surface, capillary: f64, width: f64, supersaturation: f64, rate: f64) -> f64 {
    if rate <= 0.0 || supersaturation <= 0.0 {
        return 0.0;
    }
    let Surface { site_density, equilibrium_density, diffusivity, .. } = *surface;
    let barrier = PI * site_density * capillary * capillary / libm::log1p(supersaturation);
    let excess = equilibrium_density * supersaturation;
    let classical = diffusivity * (equilibrium_density + excess) * site_density * libm::exp(-barrier);
    classical.min(diffusivity * excess * excess) * width * width / rate
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nucleation_is_classical_for_stiff_steps_and_irreversible_for_soft_ones() {
        let surface =
            Surface { site_density: 1e19, equilibrium_density: 1e12, diffusivity: 1e-8, ..Surface::GAN };
        let count = |capillary, rate| islands(&surface, capillary, 1e-7, 1f64.exp() - 1.0, rate);
        // ln S = 1, so the barrier is 10π kT, and Dρρ₀l² = 1e9 e per second.
        assert!((count(1e-9, 2.0) / (0.5e9 * (1.0 - 10.0 * PI).exp()) - 1.0).abs() < 1e-12);
        assert!((count(1e-11, 2.0) / (50.0 * (1f64.exp() - 1.0).powi(2)) - 1.0).abs() < 1e-12);
        assert_eq!(count(1e-11, -2.0), 0.0);
    }
}
