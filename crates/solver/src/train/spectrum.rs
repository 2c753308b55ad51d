//! Small ripples on a steady unit.

use alloc::vec::Vec;
use core::f64::consts::PI;

use nalgebra::ComplexField;

use super::linear::Equations;
use super::pair::Pair;
use super::{PerType, Train, bloch};
use crate::error::{Error, Result, require};
use crate::numerics::eigen::Complex;
use crate::numerics::{larger, peak};
use crate::{Growth, Model, Theory};

/// A ripple that goes as exp(iqm + σt), where m counts units downhill.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// q: its phase from one unit to the next. Its wavelength is 2π/q units.
    pub phase: f64,
    /// The real part of σ, in 1/s. Where it is positive the steps bunch.
    pub growth: f64,
    /// The imaginary part of σ, in rad/s. Where it is positive the ripple passes uphill through the steps.
    pub frequency: f64,
}

#[derive(Clone, Debug)]
enum Response {
    Pair(Pair),
    /// The equations of each step of the unit, and what turns an uptake into a rate.
    Chain(Vec<Equations>, f64),
}

/// The ripples of one steady unit. Made by [`Train::spectrum`] or [`Model::spectrum`].
#[derive(Clone, Debug)]
pub struct Spectrum {
    widths: PerType<f64>,
    response: Response,
    /// |σ| at q = π.
    pace: f64,
}

/// Where the fastest mode is looked for, as tan(q/4): from q = 1e-4 to π.
const GRID: [f64; 16] =
    [2.5e-5, 5e-4, 4e-3, 0.015, 0.04, 0.08, 0.135, 0.2, 0.275, 0.36, 0.45, 0.55, 0.655, 0.765, 0.88, 1.0];

/// A growth cannot be told from rounding below the first share of its own terms, or the second of |σ| at q = π.
pub(super) const NOISE: (f64, f64) = (1e-13, 1e-9);

/// The tan(q/4) at which a function of it is highest, and that height.
#[inline]
pub(super) fn highest(height: impl Fn(f64) -> f64) -> peak::Sample {
    let samples = GRID.map(|t| (t, height(t)));
    // The spectrum is even about q = π, where t turns into 1/t.
    let mirrored = samples[GRID.len() - 2];
    let mut best = samples[0];
    for (index, &sample) in samples.iter().enumerate().skip(1) {
        let (before, after) = (samples[index - 1], samples.get(index + 1).copied());
        let after = after.unwrap_or((1.0 / mirrored.0, mirrored.1));
        if sample.1 > before.1 && sample.1 >= after.1 {
            let top = peak::climb(&height, [before, sample, after]);
            best = if top.1 > best.1 { top } else { best };
        }
    }
    (best.0.min(1.0 / best.0), best.1)
}

impl Mode {
    fn new(phase: f64, rate: Complex) -> Self {
        // At q = π the two directions are one ripple.
        Self { phase, growth: rate.re, frequency: if PI - phase < 1e-9 { rate.im.abs() } else { rate.im } }
    }
}

impl Model {
    /// The ripples about the terrace fraction `f`, which has to be a steady state under `growth`. All but the
    /// exact theory have a closed form, and this and its fastest mode then cost a fraction of one χ².
    pub fn spectrum(&self, growth: Growth, f: f64) -> Result<Spectrum> {
        let (model, growth) = (self.with_kinetics()?, growth.checked()?);
        if f == 0.0 || f == 1.0 {
            return Err(Error::NoSteadyUnit { closed: Some(f as usize) });
        }
        let widths = [crate::error::inside_unit("f", f)?, 1.0 - f].map(|share| share * self.base.width);
        let widths = widths.into_iter().collect();
        if self.theory == Theory::Exact {
            return self.train()?.spectrum_about(growth, widths);
        }
        Spectrum::new(widths, Response::Pair(Pair::new(&model, growth.rate(&self.base), f)))
    }
}

impl Train {
    /// The ripples about the steady unit that is reached from equilibrium.
    pub fn spectrum(&self, growth: Growth) -> Result<Spectrum> {
        match &self.pair {
            Some(model) => model.spectrum(growth, model.flow(growth)?.steady_state()),
            None => self.spectrum_about(growth, self.settle(growth)?),
        }
    }

    fn spectrum_about(&self, growth: Growth, widths: PerType<f64>) -> Result<Spectrum> {
        let (mut ring, drive) = (self.ring(), self.drive(growth)?);
        ring.solve(&drive, &widths)?;
        let equations = (0..widths.len()).map(|index| ring.linearised(index, &drive)).collect();
        Spectrum::new(widths, Response::Chain(equations, drive.exchange))
    }
}

impl Spectrum {
    fn new(widths: PerType<f64>, response: Response) -> Result<Self> {
        let spectrum = Self { widths, response, pace: 0.0 };
        let pace = spectrum.leading(1.0).0.norm1();
        if pace.is_finite() { Ok(Self { pace, ..spectrum }) } else { Err(Error::Unresolved) }
    }

    /// The widths of the terraces of the steady unit, in m.
    pub fn widths(&self) -> &[f64] {
        &self.widths
    }

    /// Of the ripples with the phase `q`, the one that grows fastest.
    pub fn mode(&self, q: f64) -> Result<Mode> {
        require("q", q, q > 0.0 && q <= PI * (1.0 + 1e-9), "above 0 and at most π")?;
        let mode = Mode::new(q, self.leading(libm::tan(0.25 * q)).0);
        if (mode.growth + mode.frequency).is_finite() { Ok(mode) } else { Err(Error::Unresolved) }
    }

    /// The ripple that grows fastest. If none grows, the longest die most slowly, and this is as a rule the
    /// longest that is tried, with q = 1e-4.
    pub fn fastest(&self) -> Mode {
        let settled = |t: f64| match self.leading(t) {
            (rate, size) if rate.re <= NOISE.0 * size + NOISE.1 * self.pace => {
                Complex::new(rate.re.min(0.0), rate.im)
            }
            (rate, _) => rate,
        };
        if matches!(&self.response, Response::Pair(pair) if pair.is_surely_stable()) {
            let rate = settled(GRID[0]);
            return Mode::new(4.0 * GRID[0], Complex::new(rate.re.min(0.0), rate.im));
        }
        let t = highest(|t| self.leading(t).0.re).0;
        Mode::new(4.0 * libm::atan(t), settled(t))
    }

    /// The greatest (Re σ − `allowed`)/(1 − cos q), in 1/s. It is positive just where a ripple grows faster than
    /// is allowed. Unlike that growth, which is 0 for every stable train, it passes smoothly through the
    /// threshold, so that a fit can follow it.
    /// It comes after the tan(q/4) at which it is found. Given a `ripple`, that is the only one tried.
    pub(crate) fn excess(&self, allowed: f64, ripple: Option<f64>) -> (f64, f64) {
        let allowed = larger(allowed, 0.5 * NOISE.1 * self.pace);
        let excess =
            |t: f64| (self.leading(t).0.re - allowed) * (1.0 + t * t) * (1.0 + t * t) / (8.0 * t * t);
        ripple.map_or_else(|| highest(excess), |t| (t, excess(t)))
    }

    /// Whether the [fastest](Self::fastest) ripple grows at no more than `allowed`, which is positive.
    pub(crate) fn is_slower_than(&self, allowed: f64) -> bool {
        let verdict = match &self.response {
            Response::Pair(pair) => pair.is_slower_than(larger(allowed, NOISE.1 * self.pace)),
            Response::Chain(..) => None,
        };
        verdict.unwrap_or_else(|| self.fastest().growth <= allowed)
    }

    /// The leading σ at tan(q/4) = `t`, and the size of the terms that make it up.
    #[inline]
    fn leading(&self, t: f64) -> (Complex, f64) {
        let share = 1.0 / (1.0 + t * t);
        let (half_sine, half_cosine) = (2.0 * t * share, (1.0 - t * t) * share);
        let (c, sine) = (2.0 * half_sine * half_sine, 2.0 * half_sine * half_cosine);
        match &self.response {
            Response::Pair(pair) => {
                let rate = pair.leading(c, sine) * pair.scale;
                (rate, rate.norm1())
            }
            Response::Chain(equations, exchange) => {
                let (rate, size) = bloch::leading(equations, Complex::new(1.0 - c, sine));
                (rate * *exchange, size * exchange)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand_distr::{Distribution, Uniform};
    use rand_xoshiro::Xoshiro256PlusPlus;
    use rand_xoshiro::rand_core::SeedableRng;

    use super::*;
    use crate::{Repulsion, Step, Surface};

    #[test]
    fn the_verdict_without_a_search_is_that_of_the_fastest_ripple() {
        let (mut random, mut verdicts) = (Xoshiro256PlusPlus::seed_from_u64(1), [0; 2]);
        let mut decades =
            |low: f64, high: f64| libm::exp10(Uniform::new(low, high).unwrap().sample(&mut random));
        for round in 0..4000 {
            let [a, b] = [(); 2].map(|()| {
                let [from_below, from_above, across] = [(); 3].map(|()| decades(-3.0, 2.0));
                Step { from_below, from_above, across }
            });
            let repulsion = Repulsion { length: decades(-10.0, -8.0), ..Surface::GAN.repulsion };
            let model = Model::new(Theory::Simplified, Surface { a, b, repulsion, ..Surface::GAN }).unwrap();
            let growth = Growth::Rate([1.0, -1.0][round % 2] * decades(-4.0, -1.0));
            let spectrum = model.spectrum(growth, model.flow(growth).unwrap().steady_state()).unwrap();
            let Response::Pair(pair) = spectrum.response else { panic!("it should be a pair") };
            let fastest = spectrum.fastest().growth;
            let limits = [1e-4, 0.98 * fastest, 1.02 * fastest];
            for allowed in limits.into_iter().filter(|&allowed| allowed > NOISE.1 * spectrum.pace) {
                assert_eq!(spectrum.is_slower_than(allowed), fastest <= allowed, "{model:?}, {growth:?}");
                pair.is_slower_than(allowed).inspect(|&verdict| verdicts[usize::from(verdict)] += 1);
            }
        }
        assert!(verdicts.iter().all(|&count| count > 1000), "{verdicts:?}");
    }
}
