//! The levels of approximation, and the combinations of physical parameters that each depends on.

use core::ops::{Index, IndexMut};

use crate::Surface;
use crate::error::{Result, finite, finite_not_negative, inside_unit, not_negative};
use crate::numerics::cube;
use crate::surface::Star;

/// Which solution of the theory to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Theory {
    /// The quasi-steady solution with no further approximation (Eqs. 1-31).
    Exact,
    /// Uniform evaporation and small M (Eqs. 49-70).
    Simplified,
    /// The simplified solution when crossing a terrace is the slow process (Eqs. B1-B4).
    Diffusion,
    /// The simplified solution when attachment is the slow process (Eqs. B7-B10).
    Attachment,
    /// The simplified solution when A takes adatoms only from below, and at once (Eqs. B16-B17).
    Mixed,
}

/// A combination of physical parameters that can be set directly or fitted (Tables III and V).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameter {
    /// D/κ₊ᴬ, in m.
    LengthABelow,
    /// D/κ₋ᴬ, in m.
    LengthAAbove,
    /// D/κ₀ᴬ, in m.
    LengthAAcross,
    /// D/κ₊ᴮ, in m.
    LengthBBelow,
    /// D/κ₋ᴮ, in m.
    LengthBAbove,
    /// D/κ₀ᴮ, in m.
    LengthBAcross,
    /// D ρeq ℓ³, in m³/s.
    Repulsion,
    /// f⁰.
    Balance,
    /// D ρeq M₀, in 1/s.
    Offset,
    /// R₀ (Eq. 60) at the width of the model's surface.
    KinkResistance,
    /// D W₀ of the diffusion limit (Eq. B2), in m.
    DiffusionW0,
    /// D W₁ of the diffusion limit (Eq. B3), in m.
    DiffusionW1,
    /// Kdyn W₀ of the attachment limit (Eq. B8).
    AttachmentW0,
    /// Kdyn W₁ of the attachment limit (Eq. B9).
    AttachmentW1,
    /// Kdyn ρeq ℓ³, in m²/s.
    AttachmentRepulsion,
    /// Kdyn ρeq M₀, in 1/(m s).
    AttachmentOffset,
}

use Parameter::*;

impl Theory {
    /// The parameters that this theory has. The last three always stand for ℓ, f⁰ and M₀.
    pub fn parameters(self) -> &'static [Parameter] {
        match self {
            Self::Exact | Self::Simplified => &[
                LengthABelow,
                LengthAAbove,
                LengthAAcross,
                LengthBBelow,
                LengthBAbove,
                LengthBAcross,
                Repulsion,
                Balance,
                Offset,
            ],
            Self::Diffusion => &[KinkResistance, DiffusionW0, DiffusionW1, Repulsion, Balance, Offset],
            Self::Attachment => &[AttachmentW0, AttachmentW1, AttachmentRepulsion, Balance, AttachmentOffset],
            Self::Mixed => &[LengthBBelow, LengthBAcross, Repulsion, Balance, Offset],
        }
    }

    /// The parameters that stand for ℓ³ and for M₀.
    pub(crate) fn repulsion_and_offset(self) -> (Parameter, Parameter) {
        if self == Self::Attachment { (AttachmentRepulsion, AttachmentOffset) } else { (Repulsion, Offset) }
    }
}

impl Parameter {
    /// The name in links, reports and error messages.
    pub fn key(self) -> &'static str {
        match self {
            LengthABelow => "D_over_kA_plus",
            LengthAAbove => "D_over_kA_minus",
            LengthAAcross => "D_over_kA_zero",
            LengthBBelow => "D_over_kB_plus",
            LengthBAbove => "D_over_kB_minus",
            LengthBAcross => "D_over_kB_zero",
            Repulsion => "D_rho_ell3",
            Balance => "f0",
            Offset => "D_rho_M0",
            KinkResistance => "R0",
            DiffusionW0 => "D_W0",
            DiffusionW1 => "D_W1",
            AttachmentW0 => "K_W0",
            AttachmentW1 => "K_W1",
            AttachmentRepulsion => "K_rho_ell3",
            AttachmentOffset => "K_rho_M0",
        }
    }

    /// Whether it is positive and varies over decades, so that a fit works with its logarithm.
    pub fn is_logarithmic(self) -> bool {
        self.is_length() || matches!(self, Repulsion | AttachmentRepulsion | KinkResistance)
    }

    pub(crate) fn is_length(self) -> bool {
        self as usize <= LengthBAcross as usize
    }

    pub(crate) fn check(self, value: f64) -> Result<f64> {
        match self {
            Balance => inside_unit(self.key(), value),
            _ if self.is_length() => not_negative(self.key(), value),
            _ if self.is_logarithmic() => finite_not_negative(self.key(), value),
            _ => finite(self.key(), value),
        }
    }
}

/// A value for every [`Parameter`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Values([f64; AttachmentOffset as usize + 1]);

impl Index<Parameter> for Values {
    type Output = f64;
    fn index(&self, parameter: Parameter) -> &f64 {
        &self.0[parameter as usize]
    }
}

impl IndexMut<Parameter> for Values {
    fn index_mut(&mut self, parameter: Parameter) -> &mut f64 {
        &mut self.0[parameter as usize]
    }
}

impl Values {
    pub fn of(surface: &Surface) -> Self {
        let Surface { width, diffusivity, equilibrium_density, a, b, repulsion, .. } = *surface;
        let mut values = Self::default();
        let coefficients = [a.from_below, a.from_above, a.across, b.from_below, b.from_above, b.across];
        for (length, coefficient) in values.0.iter_mut().zip(coefficients) {
            *length = diffusivity / coefficient.abs();
        }
        values[Repulsion] = diffusivity * equilibrium_density * cube(repulsion.length);
        values[Balance] = repulsion.balance;
        values[Offset] = diffusivity * equilibrium_density * repulsion.offset;

        let (a, b) = values.stars(width);
        values[KinkResistance] = a.kink + b.kink;
        values[DiffusionW0] = width * (b.kink - a.kink);
        values[DiffusionW1] = width * ((b.below + b.above) - (a.below + a.above));

        let (alpha, beta) = (a.above + b.below, b.above + a.below);
        let resistance = a.kink + b.kink + alpha * beta / (alpha + beta);
        let at_zero = (b.above - a.below) * alpha / (alpha + beta);
        let at_one = (b.below - a.above) * beta / (alpha + beta);
        values[AttachmentW0] = (b.kink - a.kink + 0.5 * (at_zero + at_one)) / resistance;
        values[AttachmentW1] = 0.5 * (at_zero - at_one) / resistance;
        values[AttachmentRepulsion] = values[Repulsion] / (width * resistance);
        values[AttachmentOffset] = values[Offset] / (width * resistance);
        values
    }

    /// The A and B steps in units of w/D.
    pub fn stars(&self, width: f64) -> (Star, Star) {
        let scale = 1.0 / width;
        let star = |below: Parameter, above: Parameter, across: Parameter| {
            Star::from_lengths(self[below] * scale, self[above] * scale, self[across] * scale)
        };
        (star(LengthABelow, LengthAAbove, LengthAAcross), star(LengthBBelow, LengthBAbove, LengthBAcross))
    }
}
