//! Small waves along the steps of a steady unit.

use alloc::vec::Vec;
use core::f64::consts::PI;

use nalgebra::ComplexField;

use super::bloch::{self, Wavy};
use super::linear::{Bend, Equations};
use super::ring::{Drive, Ring};
use super::spectrum::NOISE;
use super::{PerType, Train};
use crate::Growth;
use crate::error::{Error, Result, positive, require};
use crate::numerics::eigen::Complex;

/// The largest wavenumber, in 1/m. Its wavelength is far below that of an atom.
const SHORTEST: f64 = 1e13;

/// A displacement of the steps that goes as exp(ikx + iqm + σt), where x runs along them and m counts units downhill.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wave {
    /// k, in 1/m. The wavelength along the steps is 2π/k.
    pub wavenumber: f64,
    /// q: the phase from one unit to the next.
    pub phase: f64,
    /// The real part of σ, in 1/s. Where it is positive the wave grows.
    pub growth: f64,
    /// The imaginary part of σ, in rad/s. At q = 0 and π it comes with both signs, and the positive one is given.
    pub frequency: f64,
}

/// The part that one step of the unit takes in a [`Wave`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Displacement {
    /// Its amplitude, as a share of the largest in the unit.
    pub amplitude: f64,
    /// Its phase in radians, which is 0 for the step with the largest amplitude.
    pub phase: f64,
}

/// The waves along the steps of one steady unit, after Bales and Zangwill (Phys. Rev. B 41, 5500). Made by [`Train::meanders`].
///
/// ```
/// use bcf_solver::{Growth, Model, Surface, Theory};
///
/// // The barrier that keeps these steps from bunching as they grow makes them wavy.
/// let train = Model::new(Theory::Exact, Surface::GAN)?.train()?;
/// assert!(train.spectrum(Growth::Rate(1.0))?.fastest().growth <= 0.0);
/// let wave = train.meanders(Growth::Rate(1.0), &[1e-9, 1e-9])?.fastest()?;
/// assert!(wave.growth > 0.1 && wave.phase == 0.0);
/// # Ok::<(), bcf_solver::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Meanders {
    widths: PerType<f64>,
    /// Γ of each step, in units of w.
    capillary: PerType<f64>,
    /// The steady state.
    ring: Ring,
    drive: Drive,
}

impl Train {
    /// The waves about the steady unit that is reached from equilibrium. `capillary` has a Γ in m for each step of the unit: its
    /// stiffness over ρ₀kT, so that a step with the curvature C has ΓC added to its μ/kT.
    pub fn meanders(&self, growth: Growth, capillary: &[f64]) -> Result<Meanders> {
        self.meanders_about(growth, self.spectrum(growth)?.widths(), capillary)
    }

    /// The same about a unit of these `widths`, which have to be a steady state under `growth`.
    pub fn meanders_about(&self, growth: Growth, widths: &[f64], capillary: &[f64]) -> Result<Meanders> {
        for (name, count) in [("the number of widths", widths.len()), ("the number of Γ", capillary.len())] {
            require(name, count as f64, count == self.unit.len(), "that of the step types")?;
        }
        self.check_ring(widths)?;
        let (mut ring, drive) = (self.ring(), self.drive(growth)?);
        ring.solve(&drive, widths)?;
        let capillary = capillary.iter().map(|&length| Ok(positive("Γ", length)? / ring.scale));
        Ok(Meanders {
            widths: widths.iter().copied().collect(),
            capillary: capillary.collect::<Result<_>>()?,
            ring,
            drive,
        })
    }
}

/// The equations of a unit at one wavenumber, for any phase.
pub(super) struct AtWavenumber {
    equations: PerType<Equations>,
    is_straight: bool,
    exchange: f64,
}

fn turn(q: f64) -> Complex {
    let (sine, cosine) = libm::sincos(q);
    Complex::new(cosine, sine)
}

impl AtWavenumber {
    /// The leading σ in 1/s. A growth that cannot be told from rounding is 0.
    pub fn rate(&self, q: f64) -> Complex {
        let (rate, size) = match self.is_straight && q > 0.0 {
            true => bloch::leading(&self.equations, turn(q)),
            false => Wavy::new(&self.equations, turn(q)).leading(),
        };
        let is_rounding = rate.re > 0.0 && rate.re <= NOISE.0 * size;
        Complex::new(if is_rounding { 0.0 } else { rate.re }, rate.im) * self.exchange
    }
}

pub(super) fn check_phase(q: f64) -> Result<f64> {
    require("q", q, (0.0..=PI * (1.0 + 1e-9)).contains(&q), "from 0 to π")
}

fn check_wavenumber(k: f64) -> Result<f64> {
    require("k", k, (0.0..=SHORTEST).contains(&k), "from 0 to 1e13 per metre")
}

impl Meanders {
    /// The widths of the terraces of the steady unit, in m.
    pub fn widths(&self) -> &[f64] {
        &self.widths
    }

    /// Of the waves with the wavenumber `k` and the phase `q`, the one that grows fastest. At k = 0 it is the
    /// [ripple](super::Spectrum::mode) of straight steps.
    pub fn wave(&self, k: f64, q: f64) -> Result<Wave> {
        let rate = self.at(check_wavenumber(k)?).rate(check_phase(q)?);
        let frequency = if q == 0.0 || PI - q < 1e-9 { rate.im.abs() } else { rate.im };
        if !(rate.re + frequency).is_finite() {
            return Err(Error::Unresolved);
        }
        Ok(Wave { wavenumber: k, phase: q, growth: rate.re, frequency })
    }

    /// How far downhill each step of one unit is displaced in that [wave](Self::wave).
    pub fn shape(&self, k: f64, q: f64) -> Result<Vec<Displacement>> {
        let wavy = Wavy::new(&self.at(check_wavenumber(k)?).equations, turn(check_phase(q)?));
        // Where σ comes with both signs of its frequency, the shapes are each other's conjugates.
        let is_conjugate = (q == 0.0 || PI - q < 1e-9) && wavy.leading().0.im < 0.0;
        let shape = wavy.shape().map(|step| if is_conjugate { step.conj() } else { step });
        let steps = &shape[..self.widths.len()];
        let largest =
            steps.iter().copied().max_by(|a, b| a.modulus().total_cmp(&b.modulus())).unwrap_or_default();
        let displacement = |&step: &Complex| {
            let share = step / largest.modulus() * (largest.conj() / largest.modulus());
            let displacement =
                Displacement { amplitude: share.modulus(), phase: libm::atan2(share.im, share.re) };
            if displacement.amplitude.is_finite() { Ok(displacement) } else { Err(Error::Unresolved) }
        };
        steps.iter().map(displacement).collect()
    }

    pub(super) fn at(&self, k: f64) -> AtWavenumber {
        let wavenumber_squared = (k * self.ring.scale) * (k * self.ring.scale);
        let equations = |(index, &capillary): (usize, &f64)| {
            self.ring.linearised_with_wave(index, &self.drive, Bend { wavenumber_squared, capillary })
        };
        AtWavenumber {
            equations: self.capillary.iter().enumerate().map(equations).collect(),
            is_straight: k == 0.0,
            exchange: self.drive.exchange,
        }
    }

    /// The wavenumbers in 1/m between which the fastest wave is first looked for. Beyond the second, the line tension of every step
    /// outweighs the slope and the curvature of the adatom density, which are all that can drive a wave.
    pub(super) fn range(&self) -> (f64, f64) {
        let Self { ring, drive, .. } = self;
        let (mut driving, mut tension) = (0.0_f64, f64::INFINITY);
        let mut before = &ring.sites[ring.sites.len() - 1];
        for (site, capillary) in ring.sites.iter().zip(&self.capillary) {
            let flux = 0.5 * (before.below - site.above) / site.strip;
            let net = drive.source - drive.leak * 0.5 * (before.below + site.above);
            driving = driving.max(flux.abs() + net.abs());
            tension = tension.min(capillary * if drive.is_exact { site.whole() } else { 1.0 });
            before = site;
        }
        let balance = libm::sqrt(10.0 * driving / tension).max(0.03);
        (2e-3 * balance.min(1.0) / ring.scale, (balance / ring.scale).min(SHORTEST))
    }
}
