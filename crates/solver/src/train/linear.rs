//! How a ring answers small displacements of its steps.
//!
//! Adatoms cross steps, so each velocity depends on every width and the Jacobian is dense. Keeping the adatoms
//! as unknowns makes the equations local. A terrace whose edges each have the strip h is described by a mean
//! density m and a through flux q: its upper and lower edges have the densities m ± hq, and deliver
//! h(source − leak·m) ∓ q to their steps. This stays regular as a terrace closes, or outgrows the diffusion
//! length, and with the steps as stars it does so for κ = 0 and ∞.

use nalgebra::SVector;

use super::ring::{Drive, Ring, Site};

/// A linear function of the unknowns around step i. With y the displacement of a step, they are
/// yᵢ₋₁, mᵢ, qᵢ, yᵢ, mᵢ₊₁, qᵢ₊₁, yᵢ₊₁: those from 3i − 1 on, in a list that has m, q and y for each site.
pub(super) type Form = SVector<f64, 7>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Equations {
    /// The two boundary conditions. Each is zero.
    pub conditions: [Form; 2],
    /// The change in the flux into the kinks.
    pub uptake: Form,
}

/// At one edge of a terrace, the changes of the density, of what it delivers, and of the terrace's pressure.
fn edge(site: &Site, ends: (f64, f64), is_lower: bool, leak: f64, source: f64) -> [Form; 3] {
    let (first, sign) = if is_lower { (0, 1.0) } else { (3, -1.0) };
    let [top, mean, through, bottom] = [0, 1, 2, 3].map(|index| Form::ith(first + index, 1.0));
    let (strip, widening) = (site.strip, bottom - top);
    let spread = widening * (0.5 * (1.0 - leak * strip * strip));
    let (density, flux) = (0.5 * (ends.0 + ends.1), 0.5 * (ends.0 - ends.1) / strip);
    [
        mean - (through * strip + spread * flux) * sign,
        spread * (source - leak * density) - mean * (strip * leak) + through * sign,
        widening * (-3.0 * site.pressure / site.width),
    ]
}

impl Ring {
    /// The equations of step `index`, about the state that was last solved.
    pub fn linearised(&self, index: usize, drive: &Drive) -> Equations {
        let count = self.sites.len();
        let [before, site, next] =
            [index + count - 1, index, index + 1].map(|index| &self.sites[index % count]);
        let [upper, from_above, push_above] =
            edge(site, (before.below, site.above), true, drive.leak, drive.source);
        let [lower, from_below, push_below] =
            edge(next, (site.below, next.above), false, drive.leak, drive.source);
        let kink = (push_below - push_above) * if drive.is_exact { site.whole() } else { 1.0 };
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
