//! The search for the wave that grows fastest.

use alloc::vec::Vec;
use core::f64::consts::PI;

use super::meanders::{Meanders, Wave, check_phase};
use super::spectrum::highest;
use crate::error::Result;
use crate::numerics::peak::{self, Sample};

/// The ratio of neighbouring wavenumbers in the first search.
const RATIO: f64 = 1.8;
/// The phases of the first search for a wave that is out of phase.
const PHASES: [f64; 5] = [0.0, 0.015 * PI, 0.2 * PI, 0.55 * PI, PI];
/// A wave is a meander if it grows this many times as fast as straight steps bunch at the same phase. Anything less is the bunching
/// itself, which a slight waviness hardly changes.
const BEYOND_BUNCHING: f64 = 1.1;
/// The most turns of looking for a better k and then a better q.
const MOST_TURNS: usize = 30;

impl Meanders {
    /// The wave of phase `q` that grows fastest, over all k > 0. If the longest waves grow fastest or die most slowly, it is one so
    /// long that it stands for them all.
    pub fn fastest_at(&self, q: f64) -> Result<Wave> {
        check_phase(q)?;
        let growth = |k: f64| self.at(k).rate(q).re;
        let mut samples: Vec<Sample> = self.wavenumbers().map(|k| (k, growth(k))).collect();
        // Near the threshold, the only waves that grow are longer than the first that is tried.
        let longest = 1e-3 * samples[0].0;
        samples.splice(..0, [longest, 30.0 * longest].map(|k| (k, growth(k))));
        // Two kinds of step can give two peaks close together, so the stretch that grows best is searched more finely.
        let top = samples.iter().map(|sample| sample.1).fold(0.0, f64::max);
        for index in (3..samples.len()).rev() {
            let (low, high) = (samples[index - 1], samples[index]);
            if top > 0.0 && low.1.max(high.1) > 0.3 * top {
                let ratio = libm::cbrt(high.0 / low.0);
                samples.splice(index..index, [low.0 * ratio, high.0 / ratio].map(|k| (k, growth(k))));
            }
        }
        let mut best = samples[0];
        for three in samples.windows(3) {
            if three[1].1 > three[0].1 && three[1].1 >= three[2].1 {
                let top = peak::climb(growth, [three[0], three[1], three[2]]);
                best = if top.1 > best.1 { top } else { best };
            }
        }
        let shortest = samples[samples.len() - 1];
        self.wave(if shortest.1 > best.1 { shortest.0 } else { best.0 }, q)
    }

    /// The meander that grows fastest, of any phase. Its growth is not positive if the steps stay straight.
    ///
    /// A wave that grows only because straight steps would bunch does not count, so a train is stable if neither this nor its
    /// [fastest ripple](super::Spectrum::fastest) grows.
    pub fn fastest(&self) -> Result<Wave> {
        let mut best = self.fastest_at(0.0)?;
        let mut starts = self.peaks_out_of_phase();
        if best.growth > 0.0 {
            starts.push((best.wavenumber, 0.0));
        }
        for (k, q) in starts {
            // The margin keeps rounding from turning a wave in phase into one at a tiny q.
            if let Some(wave) = self.climb_from(k, q)?
                && wave.growth > best.growth.max(0.0) * (1.0 + 1e-6)
            {
                best = wave;
            }
        }
        Ok(best)
    }

    /// The wavenumbers of the first search.
    fn wavenumbers(&self) -> impl Iterator<Item = f64> {
        let (low, high) = self.range();
        core::iter::successors(Some(low), move |&k| (k < high).then_some((k * RATIO).min(high)))
    }

    /// Each k and q > 0 of a coarse grid at which a wave grows, and faster than its neighbours in k and in q.
    fn peaks_out_of_phase(&self) -> Vec<(f64, f64)> {
        // Out of phase, a wave that is much longer than a unit is wide differs too little from straight steps to be a peak.
        let least = 3.0 * self.range().0;
        let wavenumbers: Vec<f64> =
            core::iter::once(0.0).chain(self.wavenumbers().filter(|&k| k > least)).collect();
        let row = |&k: &f64| {
            let waves = self.at(k);
            PHASES.map(|q| if q > 0.0 { waves.rate(q).re } else { f64::NEG_INFINITY })
        };
        let growths: Vec<_> = wavenumbers.iter().map(row).collect();
        let mut peaks = Vec::new();
        for (rows, &k) in growths.windows(3).zip(&wavenumbers[1..]) {
            for (index, &q) in PHASES.iter().enumerate().skip(1) {
                let here = rows[1][index];
                let is_peak_in_k = here > rows[0][index] && here >= rows[2][index];
                let is_peak_in_q =
                    here >= rows[1][index - 1] && rows[1].get(index + 1).is_none_or(|&next| here >= next);
                if here > 0.0 && is_peak_in_k && is_peak_in_q {
                    peaks.push((k, q));
                }
            }
        }
        peaks
    }

    /// The peak that is reached by improving q and k in turn. `None` if that leads to the bunching of straight steps.
    fn climb_from(&self, mut k: f64, mut q: f64) -> Result<Option<Wave>> {
        let mut growth = f64::NEG_INFINITY;
        for _ in 0..MOST_TURNS {
            let waves = self.at(k);
            let (t, top) = highest(|t| waves.rate(4.0 * libm::atan(t)).re);
            if top > waves.rate(q).re.max(waves.rate(0.0).re) * (1.0 + 1e-7) {
                q = (4.0 * libm::atan(t)).min(PI);
            } else if q == 0.0 || waves.rate(0.0).re >= waves.rate(q).re {
                // The search in phase has found this one.
                return Ok(None);
            }
            let wave = self.fastest_at(q)?;
            if wave.growth <= BEYOND_BUNCHING * self.at(0.0).rate(q).re {
                return Ok(None);
            }
            let has_settled = wave.growth <= growth * (1.0 + 1e-7);
            (k, growth) = (wave.wavenumber, wave.growth);
            if has_settled {
                break;
            }
        }
        self.wave(k, q).map(Some)
    }
}
