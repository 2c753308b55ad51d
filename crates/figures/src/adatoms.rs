//! The adatoms on one pair of terraces: their computed density and flux, and the dots that stand for them.
//!
//! Real adatoms are nearly uniform and wander far more than they drift, so the dots show what matters. They are
//! sown more thickly where ρ is higher, and move at the flux over that thickness. As many of them then pass a
//! point as the flux says, and they end, begin and cross the steps in the computed shares. A dot depends on its
//! number and the clock alone, so a film can be scrubbed and exported.

use bcf_scenario::Result;
use bcf_scenario::checks::span;
use bcf_solver::{Adatoms, Growth, Model, Moment, Terrace};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::figure::Point;

/// Into how many parts a terrace is cut.
const PARTS: usize = 32;
/// The thickness of the dots where ρ is lowest. Where it is highest it is 1.
const THINNEST: f64 = 0.2;
/// Pairs of terraces in a second of play, at the greatest flux and a thickness of 1.
const SPEED: f64 = 0.13;
/// Seconds of play: for which a dot is followed, in which it appears or fades, and of one move.
const LIFE: f64 = 2.4;
const FADE: f64 = 0.3;
const MOVE: f64 = 0.05;
/// The most dots that arrive in one life, for each that is sown: the greatest flux at all four edges.
const ARRIVALS: f64 = 4.0 * SPEED * LIFE;

/// α and then β, each going downhill.
#[derive(Clone, Debug)]
pub struct Profile {
    /// f.
    pub fraction: f64,
    /// At evenly spaced points, ends included.
    pub terraces: [Vec<Adatoms>; 2],
    /// κ₀ of the step below each.
    across: [f64; 2],
}

/// The range of ρ − ρeq, with 0, and the greatest flux.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Extent {
    /// In 1/m².
    pub density: (f64, f64),
    /// In 1/(m s).
    pub flux: f64,
}

impl Extent {
    fn of<'a>(points: impl Iterator<Item = &'a Adatoms> + Clone) -> Self {
        let density = span(points.clone().map(|point| point.excess_density).chain([0.0]));
        Self { density, flux: points.map(|point| point.flux.abs()).fold(0.0, f64::max) }
    }

    /// Over an experiment, leaving out its very start, where a narrow terrace would dwarf the rest.
    pub(crate) fn over(model: &Model, moments: &[Moment]) -> Self {
        let moments = moments.iter().rev().step_by(moments.len().div_ceil(12)).take(11);
        let profiles =
            moments.filter_map(|moment| Profile::new(model, (moment.growth_rate, moment.fraction)).ok());
        let profiles: Vec<_> = profiles.collect();
        let mut extent = Self::of(profiles.iter().flat_map(|profile| profile.terraces.iter().flatten()));
        // At rest, what is left is rounding.
        let surface = model.surface();
        let least = 1e-12 * surface.equilibrium_density;
        if extent.density.1 - extent.density.0 < least {
            extent = Self {
                density: (-1e3 * least, 1e3 * least),
                flux: 1e3 * least * surface.diffusivity / surface.width,
            };
        }
        extent
    }
}

/// One dot at one moment.
#[derive(Clone, Copy, Debug)]
pub struct Dot {
    /// Its terrace, counted downhill from the pair's α. The odd ones are β.
    pub terrace: i32,
    /// From 0 at the uphill edge of that to 1 at the downhill one.
    pub share: f64,
    /// From 0 to 1 along the steps.
    pub depth: f64,
    /// Downhill, in pairs of terraces a second.
    pub speed: f64,
    /// 1 in its prime, and less as it comes or goes.
    pub size: f64,
    /// What it comes from or goes to, if it is doing so now.
    pub exchange: Option<Exchange>,
}

/// Where a dot that is not on a terrace is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exchange {
    /// In the step at which it stands.
    Step,
    /// In the vapour.
    Vapour,
}

/// Numbers from 0 to 1 that depend on `seed` alone.
pub(crate) fn dice(seed: u64) -> impl FnMut() -> f64 {
    let mut random = SplitMix64::seed_from_u64(seed);
    move || (random.next_u64() >> 11) as f64 / (1u64 << 53) as f64
}

/// A place at which adatoms arrive.
struct Source {
    terrace: i32,
    /// As shares of the terrace. A step has no width.
    ends: (f64, f64),
    /// By how much the flux grows there.
    gain: f64,
}

impl Profile {
    /// At this G and f.
    pub fn new(model: &Model, (rate, fraction): Point) -> Result<Self> {
        let (flow, surface) = (model.flow(Growth::Rate(rate))?, model.surface());
        let shares: Vec<f64> = (0..=PARTS).map(|index| index as f64 / PARTS as f64).collect();
        let [alpha, beta] =
            [Terrace::Alpha, Terrace::Beta].map(|terrace| flow.adatoms(fraction, terrace, &shares));
        Ok(Self { fraction, terraces: [alpha?, beta?], across: [surface.a.across, surface.b.across] })
    }

    /// Its own.
    pub fn extent(&self) -> Extent {
        Extent::of(self.terraces.iter().flatten())
    }

    /// ρ − ρeq and the flux.
    fn at(&self, terrace: i32, share: f64) -> Point {
        let (points, place) = (&self.terraces[terrace.rem_euclid(2) as usize], share * PARTS as f64);
        let index = (place as usize).min(PARTS - 1);
        let (from, to, rest) = (points[index], points[index + 1], place - index as f64);
        let between = |from: f64, to: f64| from + rest * (to - from);
        (between(from.excess_density, to.excess_density), between(from.flux, to.flux))
    }

    /// The net flux that passes straight over the step below a terrace.
    fn crossing(&self, terrace: i32) -> f64 {
        let (above, below) = (self.at(terrace, 1.0), self.at(terrace + 1, 0.0));
        let over = self.across[terrace.rem_euclid(2) as usize] * (above.0 - below.0);
        if above.1 * below.1 > 0.0 { over.abs().min(above.1.abs()).min(below.1.abs()) } else { 0.0 }
    }

    /// The dots of the pair with this number, out of `count` that are sown, at `clock` seconds of play. `whole` is
    /// the extent of the experiment, so that they slow down as the fluxes die away.
    pub fn dots(&self, whole: &Extent, pair: i64, count: u64, clock: f64) -> Vec<Dot> {
        const FLOOR: f64 = 0.3;
        let (own, tiny) = (self.extent(), f64::MIN_POSITIVE);
        let range =
            (own.density.1 - own.density.0).max(FLOOR * (whole.density.1 - whole.density.0)).max(tiny);
        let (middle, flux) =
            (0.5 * (own.density.0 + own.density.1), own.flux.max(FLOOR * whole.flux).max(tiny));
        let thickness = |density: f64| THINNEST + (1.0 - THINNEST) * (0.5 + (density - middle) / range);
        let speed = |(density, here): Point| SPEED * here / flux / thickness(density);
        let sources = self.sources();
        // Over each LIFE the picture is made of those that were there at its start, and those that came since.
        let dot = |number: u64| {
            let age = clock / LIFE + number as f64 * 0.618_033_988_75;
            let mut die = dice(
                (pair as u64).wrapping_mul(0x1234_5679_9abc_def1)
                    ^ (number << 32)
                    ^ (age.floor() as i64 as u64),
            );
            let (place, level, depth, luck) = (die(), die(), die(), die());
            let mut time = age.rem_euclid(1.0) * LIFE;
            let mut dot = Dot {
                terrace: 0,
                share: place / self.fraction,
                depth,
                speed: 0.0,
                size: (time.min(LIFE - time) / FADE).min(1.0),
                exchange: None,
            };
            if number < count {
                if place >= self.fraction {
                    (dot.terrace, dot.share) = (1, (place - self.fraction) / (1.0 - self.fraction));
                }
                dot.size = dot.size.min(20.0 * (thickness(self.at(dot.terrace, dot.share).0) - level));
            } else {
                let mut rest = place * ARRIVALS * flux / (SPEED * LIFE);
                let &Source { terrace, ends: (from, to), gain } = sources.iter().find(|source| {
                    rest -= source.gain;
                    rest < 0.0
                })?;
                (dot.terrace, dot.share, time) =
                    (terrace, to + rest / gain * (to - from), time - level * LIFE);
                if time < 0.0 {
                    dot.exchange = Some(if from == to { Exchange::Step } else { Exchange::Vapour });
                    return Some(Dot { size: dot.size.min(1.0 + time / FADE), ..dot });
                }
            }
            (dot.size > 0.0).then(|| self.carry(dot, time, luck, &speed))
        };
        (0..count + (ARRIVALS * count as f64) as u64).filter_map(dot).filter(|dot| dot.size > 0.0).collect()
    }

    /// Each place at which the flux grows.
    fn sources(&self) -> Vec<Source> {
        let mut sources = Vec::new();
        for (terrace, points) in (0..).zip(&self.terraces) {
            sources.push(Source {
                terrace,
                ends: (0.0, 0.0),
                gain: points[0].flux - self.crossing(terrace - 1),
            });
            for (index, pair) in points.windows(2).enumerate() {
                let ends = [index, index + 1].map(|end| end as f64 / PARTS as f64);
                sources.push(Source { terrace, ends: ends.into(), gain: pair[1].flux - pair[0].flux });
            }
            sources.push(Source {
                terrace,
                ends: (1.0, 1.0),
                gain: -points[PARTS].flux - self.crossing(terrace),
            });
        }
        sources.retain(|source| source.gain > 0.0);
        sources
    }

    /// Moves a dot for `left` seconds. Where the flux falls along its way, it leaves with that share of the others.
    fn carry(&self, mut dot: Dot, mut left: f64, luck: f64, speed: &dyn Fn(Point) -> f64) -> Dot {
        let (mut here, mut staying) = (self.at(dot.terrace, dot.share), 1.0);
        while left > 0.0 && dot.exchange.is_none() {
            let width = if dot.terrace % 2 == 0 { self.fraction } else { 1.0 - self.fraction };
            let share = dot.share + left.min(MOVE) * speed(here) / width;
            dot.share = share.clamp(0.0, 1.0);
            let flux = std::mem::replace(&mut here, self.at(dot.terrace, dot.share)).1;
            staying *= (here.1 / flux).min(1.0);
            left -= MOVE;
            if staying < luck {
                dot.exchange = Some(Exchange::Vapour);
            } else if share != dot.share {
                let is_down = share > 1.0;
                staying *= (self.crossing(dot.terrace - i32::from(!is_down)) / here.1.abs()).min(1.0);
                if staying < luck {
                    dot.exchange = Some(Exchange::Step);
                } else {
                    (dot.terrace, dot.share) = (dot.terrace + if is_down { 1 } else { -1 }, 1.0 - dot.share);
                    here = self.at(dot.terrace, dot.share);
                }
            }
        }
        match dot.exchange {
            None => Dot { speed: speed(here), ..dot },
            Some(_) => Dot { size: dot.size.min(1.0 - left / FADE), ..dot },
        }
    }
}
