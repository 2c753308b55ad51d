//! How a ring answers small displacements of its steps.
//!
//! Adatoms cross steps, so each velocity depends on every width and the Jacobian is dense. Keeping the adatoms
//! as unknowns makes the equations local. A terrace whose edges each have the strip h is described by a mean
//! density m and a through flux q: its upper and lower edges have the densities m ± hq, and deliver
//! h(source − leak·m) ∓ q to their steps. This stays regular as a terrace closes, or outgrows the diffusion
//! length, and with the steps as stars it does so for κ = 0 and ∞.
//!
//! A displacement may be a wave along the steps. m and q are then those at the displaced edges, so that the wave only adds terms
//! in k², and a long one loses no digits. docs/meandering.md derives them.

use nalgebra::SVector;

use super::ring::{Drive, Ring, Site};
use crate::numerics::sqrt;

/// A linear function of the unknowns around step i. With y the displacement of a step, the first seven are
/// yᵢ₋₁, mᵢ, qᵢ, yᵢ, mᵢ₊₁, qᵢ₊₁, yᵢ₊₁: those from 3i − 1 on, in a list that has m, q and y for each site. In these, y enters
/// only through the widths. The last is [`SHIFT`].
pub(super) type Form = SVector<f64, 8>;

/// The place in a [`Form`] of yᵢ at fixed widths. Straight steps can all be shifted without effect, so only a wave has this term.
pub(super) const SHIFT: usize = 7;

/// A wave along the steps, as one step feels it, in the ring's units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bend {
    /// k².
    pub wavenumber_squared: f64,
    /// Γ.
    pub capillary: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Equations {
    /// The two boundary conditions. Each is zero.
    pub conditions: [Form; 2],
    /// The change in the flux into the kinks.
    pub uptake: Form,
}

/// By how much a wave narrows the strip of a terrace: from tanh(a)/a to tanh(b)/b of half its width, where a and b are half the
/// width over the decay length without and with the wave. The difference is formed without a subtraction of the two.
fn strip_lost(site: &Site, leak: f64, wavenumber_squared: f64) -> f64 {
    let half = 0.5 * site.width;
    let (a2, gap) = (leak * half * half, wavenumber_squared * half * half);
    let b2 = a2 + gap;
    if b2 < 1e-3 {
        // The series of tanh(x)/x in x², with each difference of powers divided by b² − a².
        let (second, third) = (a2 + b2, a2 * a2 + a2 * b2 + b2 * b2);
        let fourth = second * (a2 * a2 + b2 * b2);
        let series = 1.0 / 3.0 - second * (2.0 / 15.0) + third * (17.0 / 315.0) - fourth * (62.0 / 2835.0);
        return half * gap * series;
    }
    let (a, b) = (sqrt(a2), sqrt(b2));
    let rise = gap / (a + b);
    let tanh_rise = libm::tanh(rise) * (1.0 - libm::tanh(a) * libm::tanh(b));
    (rise * site.strip - half * tanh_rise) / b
}

/// At one edge of a terrace, the changes of the density, of what it delivers, and of the terrace's pressure.
#[inline(always)]
fn edge<const IS_WAVY: bool>(
    site: &Site,
    ends: (f64, f64),
    is_lower: bool,
    drive: &Drive,
    wavenumber_squared: f64,
) -> [Form; 3] {
    let (first, sign) = if is_lower { (0, 1.0) } else { (3, -1.0) };
    let [top, mean, through, bottom] = [0, 1, 2, 3].map(|index| Form::ith(first + index, 1.0));
    let (strip, widening, leak) = (site.strip, bottom - top, drive.leak);
    let (density, flux) = (0.5 * (ends.0 + ends.1), 0.5 * (ends.0 - ends.1) / strip);
    let (spread, net) = (widening * (0.5 * (1.0 - leak * strip * strip)), drive.source - leak * density);
    let mut changes = [
        mean - (through * strip + spread * flux) * sign,
        spread * net - mean * (strip * leak) + through * sign,
        widening * (-3.0 * site.pressure / site.width),
    ];
    if IS_WAVY {
        // The wave narrows the strip that feeds each edge, and adatoms that move along the steps act as a further leak.
        let lost = strip_lost(site, leak, wavenumber_squared);
        let sideways = (strip - lost) * wavenumber_squared - leak * lost;
        let middle = Form::ith(SHIFT, 1.0) - widening * (0.5 * sign);
        changes[0] += (through - widening * (0.5 * flux * leak * strip) - middle * net) * (lost * sign);
        changes[1] -= (mean + widening * (0.5 * net * strip) + middle * flux) * sideways;
    }
    changes
}

impl Ring {
    /// The equations of step `index`, about the state that was last solved.
    pub fn linearised(&self, index: usize, drive: &Drive) -> Equations {
        self.equations::<false>(index, drive, Bend { wavenumber_squared: 0.0, capillary: 0.0 })
    }

    /// The same for a wave along the steps.
    pub fn linearised_with_wave(&self, index: usize, drive: &Drive, bend: Bend) -> Equations {
        self.equations::<true>(index, drive, bend)
    }

    /// It is compiled twice, so that a program with straight steps alone carries no code for the wave.
    fn equations<const IS_WAVY: bool>(&self, index: usize, drive: &Drive, bend: Bend) -> Equations {
        let count = self.sites.len();
        let [before, site, next] =
            [index + count - 1, index, index + 1].map(|index| &self.sites[index % count]);
        let [upper, from_above, push_above] =
            edge::<IS_WAVY>(site, (before.below, site.above), true, drive, bend.wavenumber_squared);
        let [lower, from_below, push_below] =
            edge::<IS_WAVY>(next, (site.below, next.above), false, drive, bend.wavenumber_squared);
        // A step that bulges forward gains Γk²y in μ/kT.
        let bulge = Form::ith(SHIFT, bend.capillary * bend.wavenumber_squared);
        let kink = (push_below - push_above + bulge) * if drive.is_exact { site.whole() } else { 1.0 };
        let (kinetics, total) = (self.kinetics(index), from_above + from_below);
        let star = kinetics.star;
        // The centre of the star has one density, seen from either side and from the kinks.
        let (via_above, via_below) = (upper - from_above * star.above, lower - from_below * star.below);
        let (centre, least) =
            if star.above < star.below { (via_above, star.above) } else { (via_below, star.below) };
        let conditions = [
            (via_above - via_below) / (1.0 + star.above.max(star.below)),
            (centre - kink - total * star.kink) / (1.0 + least + star.kink),
        ];
        // A slow step takes up a small difference of the two fluxes, so that is found from the densities.
        let is_slow = kinetics.above + kinetics.below < 1.0;
        let uptake =
            if is_slow { (upper - kink) * kinetics.above + (lower - kink) * kinetics.below } else { total };
        Equations { conditions, uptake }
    }
}
