//! The velocities of all the steps of a ring, in time proportional to their number.
//!
//! As for the pair (`law::Network`), each terrace and each step is a two-port of conductances. Joining two
//! takes no subtraction. One pass downhill and one uphill give, for every step, the rest of the ring as a
//! single two-port, so each velocity keeps its relative accuracy whatever the ratios between the coefficients.
//!
//! Lengths are in units of w, conductances of D/w, and densities are (ρ − ρeq)/ρeq.

use alloc::vec::Vec;

use super::{PerType, StepType};
use crate::error::{Error, Result};
use crate::law::two_port;
use crate::numerics::{cube, small_expm1, sqrt};
use crate::surface::{Star, VANISHING};
use crate::{Growth, Surface};

/// A step type in the ring's units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kinetics {
    pub below: f64,
    pub above: f64,
    across: f64,
    pub star: Star,
    offset: f64,
    /// That of the offset alone.
    level: Level,
    repulsion: f64,
}

impl Kinetics {
    pub fn new(&StepType { step, offset, repulsion }: &StepType, surface: &Surface, is_exact: bool) -> Self {
        let speed = surface.diffusion_speed();
        let [below, above, across] = [step.from_below, step.from_above, step.across]
            .map(|value| (value.abs() / speed).min(1.0 / VANISHING));
        let star = Star::from_lengths(1.0 / below, 1.0 / above, 1.0 / across);
        Self {
            below,
            above,
            across,
            star,
            offset,
            level: Level::new(offset, is_exact),
            repulsion: repulsion / surface.width,
        }
    }
}

/// A growth condition in the ring's units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Drive {
    /// D ρeq/(w² ρ₀): what turns a flux into a velocity, in units of w each second.
    pub exchange: f64,
    /// Deposition less the evaporation at ρeq.
    pub source: f64,
    /// Deposition alone.
    supply: f64,
    /// w²/(Dτ).
    pub leak: f64,
    pub is_exact: bool,
}

impl Drive {
    pub fn new(surface: &Surface, growth: Growth, is_exact: bool) -> Self {
        let passage = surface.width / surface.diffusion_speed();
        let exchange = surface.equilibrium_density / (passage * surface.site_density);
        Self {
            exchange,
            source: growth.rate(surface) / exchange,
            supply: growth.flux(surface) / surface.site_density / exchange,
            leak: if is_exact { passage / growth.lifetime(surface) } else { 0.0 },
            is_exact,
        }
    }
}

/// ρ/ρeq at the kinks of a step, as the sum of two floats. Velocities depend on differences between such
/// levels, which can be far smaller than their offsets, or than 1.
#[derive(Clone, Copy, Debug, Default)]
struct Level(f64, f64);

impl Level {
    const EQUILIBRIUM: Self = Self(1.0, 0.0);

    fn new(potential: f64, is_exact: bool) -> Self {
        let excess = if is_exact { libm::expm1(potential) } else { potential };
        if is_exact && excess < -0.5 {
            return Self(libm::exp(potential), 0.0);
        }
        Self(1.0 + excess, excess - ((1.0 + excess) - 1.0))
    }

    #[inline(always)]
    fn above(self, other: Self) -> f64 {
        (self.0 - other.0) + (self.1 - other.1)
    }
}

/// What one end of a two-port is tied to: a strip of surface, and kinks.
#[derive(Clone, Copy, Debug, Default)]
struct Load {
    strip: f64,
    conductance: f64,
    /// That of the kinks which conduct best, and the flux from all of them when the end is at that level.
    level: Level,
    flux: f64,
}

impl Load {
    #[inline(always)]
    fn flux_at(&self, level: Level) -> f64 {
        self.flux + self.conductance * self.level.above(level)
    }

    /// Its conductance to the kinks and to the vapour.
    #[inline(always)]
    fn sink(&self, leak: f64) -> f64 {
        self.strip * leak + self.conductance
    }

    /// This and a `share` of another.
    #[inline(always)]
    fn plus(&self, other: &Self, share: f64) -> Self {
        let level = if self.conductance >= share * other.conductance { self.level } else { other.level };
        Self {
            strip: self.strip + share * other.strip,
            conductance: self.conductance + share * other.conductance,
            level,
            flux: self.flux_at(level) + share * other.flux_at(level),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct TwoPort {
    link: f64,
    uphill: Load,
    downhill: Load,
}

impl TwoPort {
    /// This one, and `next` below it.
    #[inline(always)]
    fn join(&self, next: &Self, leak: f64) -> Self {
        let middle = self.downhill.plus(&next.uphill, 1.0);
        let share = 1.0 / (self.link + next.link + middle.sink(leak));
        let (up, down) = (self.link * share, next.link * share);
        // A link dies away along the ring, and subnormal numbers are slow.
        let link = Some(up * next.link).filter(|&link| link > 1e-200).unwrap_or(0.0);
        Self { link, uphill: self.uphill.plus(&middle, up), downhill: next.downhill.plus(&middle, down) }
    }
}

/// A step and the terrace above it, solved.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Site {
    /// Its place in the unit.
    kind: usize,
    /// Of the terrace: its width, the strip that feeds each edge, and (ℓ/width)³.
    pub width: f64,
    pub strip: f64,
    through: f64,
    pub pressure: f64,
    level: Level,
    /// The densities at the two sides of the step.
    pub above: f64,
    pub below: f64,
    /// In units of w each second.
    pub velocity: f64,
}

impl Site {
    /// ρ/ρeq in equilibrium with the step.
    pub fn whole(&self) -> f64 {
        self.level.0 + self.level.1
    }
}

#[derive(Clone, Debug)]
pub(super) struct Ring {
    pub unit: PerType<Kinetics>,
    /// w, in m.
    pub scale: f64,
    pub sites: Vec<Site>,
    /// For each step, all that lies above it as far as the top of terrace 0.
    uphill: Vec<TwoPort>,
}

impl Ring {
    pub fn new(unit: PerType<Kinetics>, scale: f64) -> Self {
        Self { unit, scale, sites: Vec::new(), uphill: Vec::new() }
    }

    pub fn kinetics(&self, index: usize) -> &Kinetics {
        &self.unit[self.sites[index].kind]
    }

    /// Terrace `index` and its step, as two two-ports.
    #[inline(always)]
    fn parts(&self, index: usize) -> (TwoPort, TwoPort) {
        let (site, kinetics) = (&self.sites[index], self.kinetics(index));
        let strip = Load { strip: site.strip, ..Load::default() };
        let kink = |conductance| Load { conductance, level: site.level, ..Load::default() };
        (
            TwoPort { link: site.through, uphill: strip, downhill: strip },
            TwoPort { link: kinetics.across, uphill: kink(kinetics.above), downhill: kink(kinetics.below) },
        )
    }

    /// Fills `sites` for terraces of these widths, in m.
    pub fn solve(&mut self, drive: &Drive, widths: &[f64]) -> Result<()> {
        self.lay_out(drive, widths);
        self.uphill.clear();
        let mut above: Option<TwoPort> = None;
        for index in 0..widths.len() {
            let (terrace, step) = self.parts(index);
            let reach = above.map_or(terrace, |above| above.join(&terrace, drive.leak));
            self.uphill.push(reach);
            above = Some(reach.join(&step, drive.leak));
        }
        let mut below: Option<TwoPort> = None;
        for index in (0..widths.len()).rev() {
            let ((terrace, step), uphill) = (self.parts(index), self.uphill[index]);
            self.close(index, &below.map_or(uphill, |below| below.join(&uphill, drive.leak)), drive);
            below =
                Some(terrace.join(&below.map_or(step, |below| step.join(&below, drive.leak)), drive.leak));
        }
        if self.sites.iter().all(|site| site.velocity.is_finite()) {
            return Ok(());
        }
        let pressures = self.sites.iter().map(|site| site.pressure).enumerate();
        Err(Error::Crowded { terrace: pressures.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |most| most.0) })
    }

    fn lay_out(&mut self, drive: &Drive, widths: &[f64]) {
        let decay = sqrt(drive.leak);
        self.sites.clear();
        for (&width, (kind, kinetics)) in widths.iter().zip(self.unit.iter().enumerate().cycle()) {
            let width = width / self.scale;
            let (through, strip) = two_port(width, decay);
            self.sites.push(Site {
                kind,
                width,
                strip,
                through,
                pressure: cube(kinetics.repulsion / width),
                ..Site::default()
            });
        }
        let mut next = self.sites[0].pressure;
        for (site, kinetics) in self.sites.iter_mut().rev().zip(self.unit.iter().rev().cycle()) {
            let (push, alone) =
                (core::mem::replace(&mut next, site.pressure) - site.pressure, kinetics.level);
            site.level = match drive.is_exact {
                false => Level(alone.0, alone.1 + push),
                true if push.abs() < 0.5 => Level(alone.0, alone.1 + (alone.0 + alone.1) * small_expm1(push)),
                true => Level::new(kinetics.offset + push, true),
            };
        }
    }

    /// Solves step `index` with the `rest` of the ring, which runs from its lower side round to its upper one.
    #[inline(always)]
    fn close(&mut self, index: usize, rest: &TwoPort, drive: &Drive) {
        let (&Kinetics { below, above, across, .. }, site) = (self.kinetics(index), self.sites[index]);
        // What would flow to a side that was at the density of the kinks. Where evaporation has emptied the
        // step, the digits are in ρ and not in ρ − ρeq.
        let (whole, excess) = (site.whole(), site.level.above(Level::EQUILIBRIUM));
        let net = if whole < 0.5 && drive.is_exact {
            drive.supply - drive.leak * whole
        } else {
            drive.source - drive.leak * excess
        };
        let [to_lower, to_upper] =
            [rest.uphill, rest.downhill].map(|load| load.strip * net + load.flux_at(site.level));
        let (lower, upper) = (below + rest.uphill.sink(drive.leak), above + rest.downhill.sink(drive.leak));
        let link = rest.link + across;
        let inverse = 1.0 / (lower * upper + link * (lower + upper));
        let shared = link * inverse * (to_lower + to_upper);
        let (at_lower, at_upper) = (upper * inverse * to_lower + shared, lower * inverse * to_upper + shared);
        self.sites[index] = Site {
            below: excess + at_lower,
            above: excess + at_upper,
            velocity: drive.exchange * (below * at_lower + above * at_upper),
            ..site
        };
    }
}
