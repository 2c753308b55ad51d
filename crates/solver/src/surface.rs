//! The physical parameters of a vicinal surface.

use crate::error::{Result, finite, finite_not_negative, inside_unit, not_negative, positive, require};
use crate::numerics::bernstein::Bracket;
use crate::numerics::{cube, root};

/// The two kinds of terrace. α lies above an A step, β above a B step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terrace {
    /// The terrace whose share of the surface is f.
    Alpha,
    /// The terrace whose share is 1 − f.
    Beta,
}

/// The kinetic coefficients of one step type, in m/s (Eqs. 2-5). Each may be 0 or infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// κ₊: attachment from the terrace below.
    pub from_below: f64,
    /// κ₋: attachment from the terrace above.
    pub from_above: f64,
    /// κ₀: crossing without attachment.
    pub across: f64,
}

/// Stands for 0 and, inverted, for infinity wherever a ratio of coefficients is needed. It is far enough
/// out to be the limit in double precision, and near enough that products of four do not overflow.
pub(crate) const VANISHING: f64 = 1e-60;

pub(crate) fn bounded(value: f64) -> f64 {
    value.clamp(VANISHING, 1.0 / VANISHING)
}

impl Step {
    /// Probability that an adatom on this step reaches a kink: Θ = κ₊κ₋/⟨κ²⟩ (Eq. A46).
    /// 1 for an opaque step, 0 for a fully transparent one.
    pub fn incorporation_probability(&self) -> f64 {
        if self.across == 0.0 {
            return 1.0;
        }
        let across = bounded(self.across);
        1.0 / (1.0 + across / bounded(self.from_below) + across / bounded(self.from_above))
    }

    /// The equivalent star, in units of 1/`unit`.
    pub(crate) fn star(&self, unit: f64) -> Star {
        Star::from_lengths(unit / self.from_below, unit / self.from_above, unit / self.across)
    }
}

/// A step as three resistances that meet at the step edge (the Δ-Y transform of Eqs. 36-43).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Star {
    /// r₊ = κ₋/⟨κ²⟩, to the terrace below.
    pub below: f64,
    /// r₋ = κ₊/⟨κ²⟩, to the terrace above.
    pub above: f64,
    /// r₀ = κ₀/⟨κ²⟩, to the kinks.
    pub kink: f64,
}

impl Star {
    /// From the reciprocals of κ₊, κ₋ and κ₀.
    pub fn from_lengths(below: f64, above: f64, across: f64) -> Self {
        let (below, above, across) = (bounded(below), bounded(above), bounded(across));
        let share = 1.0 / (below + above + across);
        Self { below: below * across * share, above: above * across * share, kink: below * above * share }
    }

    /// The inverse of [`Step::star`].
    pub fn step(&self, unit: f64) -> Step {
        let scale = unit / (self.below * self.above + self.kink * (self.below + self.above));
        Step { from_below: self.above * scale, from_above: self.below * scale, across: self.kink * scale }
    }
}

/// What sets the chemical potential of the steps (Eqs. 22-26).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Repulsion {
    /// ℓ: the total repulsion length, in m. 0 turns repulsion off.
    pub length: f64,
    /// f⁰: the terrace fraction at which the repulsions from the two sides cancel.
    pub balance: f64,
    /// M₀: μ/kT of an isolated A step; a B step has −M₀.
    pub offset: f64,
}

/// M(f) of Eq. 24, times any positive factor.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Potential {
    /// The factor times (ℓ/w)³.
    pub strength: f64,
    pub balance: f64,
    /// The factor times M₀.
    pub offset: f64,
}

/// How far each terrace is compressed. The repulsion across it is the cube of that.
struct Compression {
    /// (1−f⁰)/(1−f).
    beta: f64,
    /// f⁰/f.
    alpha: f64,
    /// 1/(f(1−f)).
    per_both: f64,
}

impl Potential {
    #[inline(always)]
    fn compression(&self, f: f64) -> Compression {
        let per_both = 1.0 / (f * (1.0 - f));
        Compression {
            beta: (1.0 - self.balance) * f * per_both,
            alpha: self.balance * (1.0 - f) * per_both,
            per_both,
        }
    }

    /// The bracket of Eq. 24, factored so that it keeps its relative accuracy near f⁰.
    #[inline(always)]
    fn shape(&self, f: f64) -> f64 {
        let Compression { beta: x, alpha: y, per_both } = self.compression(f);
        (f - self.balance) * per_both * (x * x + x * y + y * y)
    }

    #[inline(always)]
    pub fn at(&self, f: f64) -> f64 {
        self.offset + self.strength * self.shape(f)
    }

    /// dM/df (Eq. 67).
    #[inline(always)]
    pub fn slope(&self, f: f64) -> f64 {
        let Compression { beta: x, alpha: y, per_both } = self.compression(f);
        3.0 * self.strength * (cube(x) * f + cube(y) * (1.0 - f)) * per_both
    }

    /// The derivatives of M with respect to the strength, the balance and the offset.
    #[inline(always)]
    pub fn gradient(&self, f: f64) -> [f64; 3] {
        let Compression { beta: x, alpha: y, per_both } = self.compression(f);
        [self.shape(f), -3.0 * self.strength * (x * x * f + y * y * (1.0 - f)) * per_both, 1.0]
    }

    /// The size of the terms of M, and of its change when f moves by one rounding, in units of ε.
    pub fn magnitude(&self, f: f64) -> f64 {
        self.offset.abs() + f * self.slope(f)
    }

    /// f*, where M = 0 (Eq. 27). Without repulsion an offset closes one terrace.
    pub fn zero(&self) -> f64 {
        if self.offset == 0.0 {
            return self.balance;
        }
        let wall = if self.offset > 0.0 { crate::law::NEAR_ZERO } else { crate::law::NEAR_ONE };
        let at_wall = self.at(wall);
        if (at_wall > 0.0) == (self.offset > 0.0) {
            return libm::round(wall);
        }
        // The push from the far side lies between 0 and 1, which gives a first guess.
        let push = libm::cbrt(self.offset.abs() / self.strength + 0.5).max(1.0);
        let (low, high, guess) = match self.offset > 0.0 {
            true => (wall, self.balance, self.balance / push),
            false => (self.balance, wall, 1.0 - (1.0 - self.balance) / push),
        };
        let bracket = Bracket { low, high, guess: guess.clamp(low, high), falling: false };
        root::newton(|f| (self.at(f), self.slope(f)), &bracket).clamp(low, high)
    }
}

/// A vicinal surface: every parameter of the theory but the deposition flux.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surface {
    /// w: the width of an α and a β terrace together, in m.
    pub width: f64,
    /// ρ₀: lattice sites per m².
    pub site_density: f64,
    /// ρeq: adatoms per m² at equilibrium.
    pub equilibrium_density: f64,
    /// D: adatom diffusivity, in m²/s.
    pub diffusivity: f64,
    /// τ: adatom lifetime before evaporation, in s. May be infinite.
    pub lifetime: f64,
    /// The step below an α terrace.
    pub a: Step,
    /// The step below a β terrace.
    pub b: Step,
    /// The interaction between steps.
    pub repulsion: Repulsion,
}

impl Surface {
    /// GaN (0001) at 1073 K, from Table I of the paper.
    pub const GAN: Self = Self {
        width: 5.73e-8,
        site_density: 1.13e19,
        equilibrium_density: 3.44e12,
        diffusivity: 1.35e-8,
        lifetime: 1.66e-4,
        a: Step { from_below: 1e3, from_above: 1e-3, across: 1e-3 },
        b: Step { from_below: 0.74, from_above: 1e-3, across: 1.5 },
        repulsion: Repulsion { length: 9.1e-10, balance: 0.441, offset: 0.0 },
    };

    /// M(f) = μ_A/kT = −μ_B/kT (Eq. 24), for 0 < f < 1.
    pub fn chemical_potential(&self, f: f64) -> f64 {
        self.potential().at(f)
    }

    pub(crate) fn potential(&self) -> Potential {
        let Repulsion { length, balance, offset } = self.repulsion;
        Potential { strength: cube(length / self.width), balance, offset }
    }

    /// D/w: the coefficient at which attachment and diffusion are equally fast.
    pub(crate) fn diffusion_speed(&self) -> f64 {
        self.diffusivity / self.width
    }

    /// ρeq/(ρ₀τ): the rate at which the surface evaporates, in ML/s.
    pub(crate) fn evaporation_rate(&self) -> f64 {
        self.equilibrium_density / self.lifetime / self.site_density
    }

    pub(crate) fn checked(self) -> Result<Self> {
        positive("w", self.width)?;
        positive("rho0", self.site_density)?;
        finite_not_negative("rho_eq", self.equilibrium_density)?;
        positive("D", self.diffusivity)?;
        require("tau", self.lifetime, self.lifetime > 0.0, "positive")?;
        not_negative("kA_plus", self.a.from_below)?;
        not_negative("kA_minus", self.a.from_above)?;
        not_negative("kA_zero", self.a.across)?;
        not_negative("kB_plus", self.b.from_below)?;
        not_negative("kB_minus", self.b.from_above)?;
        not_negative("kB_zero", self.b.across)?;
        finite_not_negative("ell", self.repulsion.length)?;
        inside_unit("f0", self.repulsion.balance)?;
        finite("M0", self.repulsion.offset)?;
        // Densities are measured in units of ρeq, so 0 is taken as a limit.
        Ok(Self { equilibrium_density: self.equilibrium_density.max(VANISHING * self.site_density), ..self })
    }

    /// A terrace from which no path leads to a kink.
    pub(crate) fn closed_terrace(&self) -> Option<Terrace> {
        let alpha = self.a.from_above > 0.0 || self.b.from_below > 0.0;
        let beta = self.a.from_below > 0.0 || self.b.from_above > 0.0;
        let joined = self.a.across > 0.0 || self.b.across > 0.0;
        match (alpha, beta) {
            (true, true) => None,
            (true, false) | (false, true) if joined => None,
            (true, false) => Some(Terrace::Beta),
            (false, _) => Some(Terrace::Alpha),
        }
    }
}
