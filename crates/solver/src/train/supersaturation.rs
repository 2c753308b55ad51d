//! The densest point of each terrace, where islands would nucleate first.

use alloc::vec::Vec;

use super::Train;
use crate::Growth;
use crate::error::Result;
use crate::numerics::sqrt;

/// A terrace narrower than this share of the diffusion length has a parabolic profile, to one part in 10⁷.
const PARABOLIC: f64 = 1e-3;

/// The greatest u over a terrace of this `width`, where u″ = `leak` u − `source` and u has the two `ends`.
fn highest(ends: (f64, f64), width: f64, source: f64, leak: f64) -> f64 {
    let (at_edge, decay) = (ends.0.max(ends.1), sqrt(leak) * width);
    if decay < PARABOLIC {
        let (mean, tilt) = (0.5 * (ends.0 + ends.1), ends.1 - ends.0);
        let bulge = 0.5 * (source - leak * mean) * width * width;
        return if bulge > tilt.abs() { mean + 0.25 * (bulge + tilt * tilt / bulge) } else { at_edge };
    }
    // u falls short of its value far from any step by one exponential from each edge.
    let (far, kept) = (source / leak, libm::exp(-decay));
    let (upper, lower, scale) = (far - ends.0, far - ends.1, -libm::expm1(-2.0 * decay));
    let (from_upper, from_lower) = ((upper - lower * kept) / scale, (lower - upper * kept) / scale);
    let has_peak = from_upper > from_lower * kept && from_lower > from_upper * kept;
    if has_peak { far - 2.0 * sqrt(from_upper * from_lower * kept) } else { at_edge }
}

impl Train {
    /// The greatest ρ/ρeq − 1 on each terrace of a ring. `widths` holds whole units, in m.
    pub fn supersaturations(&self, growth: Growth, widths: &[f64]) -> Result<Vec<f64>> {
        self.check_ring(widths)?;
        let (mut ring, drive) = (self.ring(), self.drive(growth)?);
        ring.solve(&drive, widths)?;
        let mut peaks = Vec::with_capacity(widths.len());
        let mut before = &ring.sites[widths.len() - 1];
        for site in &ring.sites {
            peaks.push(highest((before.below, site.above), site.width, drive.source, drive.leak));
            before = site;
        }
        Ok(peaks)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Growth, Model, Surface, Terrace, Theory};

    use super::*;

    #[test]
    fn the_peaks_are_those_of_the_density_profile_of_the_pair() {
        let places: Vec<f64> = (0..=2000).map(|index| f64::from(index) / 2000.0).collect();
        for theory in [Theory::Exact, Theory::Simplified] {
            for (width, rate) in
                [(5.73e-8, 1.0), (5.73e-8, -0.0018), (2e-6, 0.01), (4e-10, 1.0), (2e-6, -1e-3)]
            {
                let surface = Surface { width, ..Surface::GAN };
                let (model, growth) = (Model::new(theory, surface).unwrap(), Growth::Rate(rate));
                let widths = [0.45 * width, 0.55 * width];
                let peaks = model.train().unwrap().supersaturations(growth, &widths).unwrap();
                for (peak, terrace) in peaks.into_iter().zip([Terrace::Alpha, Terrace::Beta]) {
                    let profile = model.flow(growth).unwrap().adatoms(0.45, terrace, &places).unwrap();
                    let densest = profile.iter().map(|point| point.excess_density).fold(f64::MIN, f64::max);
                    let expected = densest / surface.equilibrium_density;
                    assert!(
                        (peak / expected - 1.0).abs() < 1e-5,
                        "{theory:?} {width} {rate}: {peak} {expected}"
                    );
                }
            }
        }
    }
}
