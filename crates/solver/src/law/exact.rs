//! The exact quasi-steady solution (Eqs. 1-31), from the response of the [`Network`].

use core::ops::ControlFlow;

use libm::{exp, expm1};

use super::network::{Capture, Network, Terraces};
use super::scan::{self, Sample};
use super::{Coefficients, RateLaw, Roots};
use crate::numerics::{small_hyperbolic, smaller, sqrt};
use crate::{Adatoms, Growth, Rates, Surface, Terrace};

/// Beyond this |M| a terrace reopens in no time that matters, so the rate law stops growing and stays finite.
const WALL: f64 = 200.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Exact {
    pub network: Network,
    /// F/ρ₀.
    supply: f64,
    /// ρeq/(ρ₀τ).
    evaporation: f64,
    /// Their difference, the nominal G.
    growth: f64,
    /// D ρeq/(w² ρ₀).
    exchange: f64,
    /// w²/(Dτ), and its root.
    leak: f64,
    decay: f64,
    equilibrium_density: f64,
    site_density: f64,
    /// Replace exp(M) by 1 + M.
    linear: bool,
}

/// ρ/ρeq at the kinks of A and of B.
#[inline(always)]
fn levels(potential: f64) -> [f64; 2] {
    if potential.abs() < 0.5 {
        let (sinh, cosh_less_one) = small_hyperbolic(potential);
        return [1.0 + (cosh_less_one + sinh), 1.0 + (cosh_less_one - sinh)];
    }
    let ratio = exp(potential);
    [ratio, 1.0 / ratio]
}

impl Exact {
    pub fn new(network: Network, surface: &Surface, growth: Growth) -> Self {
        let Surface { diffusivity, equilibrium_density, site_density, .. } = *surface;
        let evaporation = equilibrium_density / growth.lifetime(surface) / site_density;
        let exchange = diffusivity * equilibrium_density / (network.width * network.width * site_density);
        Self {
            network,
            supply: growth.flux(surface) / site_density,
            evaporation,
            growth: growth.rate(surface),
            exchange,
            leak: evaporation / exchange,
            decay: sqrt(evaporation / exchange),
            equilibrium_density,
            site_density,
            linear: false,
        }
    }

    /// The same problem under the approximations of Eqs. 49-50.
    pub fn simplified(self) -> Self {
        Self { supply: self.growth, evaporation: 0.0, leak: 0.0, decay: 0.0, linear: true, ..self }
    }

    #[inline(always)]
    fn terraces(&self, f: f64) -> Terraces {
        Terraces::new(f, self.leak, self.decay)
    }

    /// sinh M and cosh M − 1.
    #[inline(always)]
    fn hyperbolic(&self, potential: f64) -> (f64, f64) {
        if self.linear {
            return (potential, 0.0);
        }
        if potential.abs() < 0.5 {
            return small_hyperbolic(potential);
        }
        let rise = expm1(potential.abs());
        let fall = rise / (1.0 + rise);
        (libm::copysign(0.5 * (rise + fall), potential), 0.5 * rise * fall)
    }

    /// The rates, with velocities in units of w.
    #[inline(always)]
    fn balance(&self, capture: &Capture, potential: f64) -> Rates {
        let (sinh, cosh_less_one) = self.hyperbolic(potential);
        let transfer = 2.0 * self.exchange * capture.exchange * sinh;
        let (gain_a, gain_b, difference, growth);
        if potential.abs() < 0.5 || self.linear {
            let (mean, split) = (self.growth - self.evaporation * cosh_less_one, self.evaporation * sinh);
            (gain_a, gain_b) = (capture.a * (mean - split), capture.b * (mean + split));
            difference = capture.imbalance * mean - (capture.a + capture.b) * split;
            growth = (capture.a + capture.b) * mean - capture.imbalance * split;
        } else {
            let ratio = exp(potential);
            gain_a = capture.a * (self.supply - self.evaporation * ratio);
            gain_b = capture.b * (self.supply - self.evaporation / ratio);
            let evaporated = self.evaporation * (capture.a * ratio - capture.b / ratio);
            (difference, growth) = (capture.imbalance * self.supply - evaporated, gain_a + gain_b);
        }
        Rates {
            fraction: difference - 2.0 * transfer,
            growth,
            velocity_a: gain_a - transfer,
            velocity_b: gain_b + transfer,
        }
    }

    pub fn rates(&self, f: f64) -> Rates {
        let rates = self.balance(&self.network.capture(&self.terraces(f)), self.network.potential.at(f));
        let width = self.network.width;
        Rates { velocity_a: rates.velocity_a * width, velocity_b: rates.velocity_b * width, ..rates }
    }

    /// −∂(df/dt)/∂M, at these [`levels`].
    #[inline(always)]
    fn stiffness(&self, capture: &Capture, [a, b]: [f64; 2]) -> f64 {
        self.evaporation * (capture.a * a + capture.b * b) + 2.0 * self.exchange * capture.exchange * (a + b)
    }

    /// The derivatives of the rate with respect to the network's conductances and its potential's three numbers,
    /// and dt/df.
    pub fn gradient(&self, f: f64) -> (Coefficients, f64) {
        let unbounded = self.network.potential.at(f);
        let potential = unbounded.clamp(-WALL, WALL);
        let (levels, (sinh, cosh_less_one)) = (levels(potential), self.hyperbolic(potential));
        let net = match potential.abs() < 0.5 {
            true => [cosh_less_one + sinh, cosh_less_one - sinh]
                .map(|excess| self.growth - self.evaporation * excess),
            false => levels.map(|level| self.supply - self.evaporation * level),
        };
        let (capture, s) = self.network.sensitivities(&self.terraces(f), 2.0 * self.exchange * sinh, net);
        let pull = if potential == unbounded { -self.stiffness(&capture, levels) } else { 0.0 };
        let m = self.network.potential.gradient(f);
        let gradient = [s[0], s[1], s[2], s[3], s[4], s[5], pull * m[0], pull * m[1], pull * m[2]];
        (gradient.into(), 1.0 / self.balance(&capture, potential).fraction)
    }

    /// The rate and its rounding error, both divided by `scale` to flatten the walls.
    fn sample(&self, f: f64) -> Sample {
        let capture = self.network.capture(&self.terraces(f));
        let unbounded = self.network.potential.at(f);
        let potential = unbounded.clamp(-WALL, WALL);
        let at_wall = potential != unbounded;
        let levels = levels(potential);
        let (scale, stiffness) = (0.5 * (levels[0] + levels[1]), self.stiffness(&capture, levels));
        let spread = if at_wall { 1.0 } else { smaller(1e12, self.network.potential.magnitude(f)) };
        let terms = self.growth.abs() * capture.imbalance_terms + stiffness * spread;
        Sample {
            value: self.balance(&capture, potential).fraction / scale,
            rounding: 16.0 * f64::EPSILON * terms / scale,
            scale,
            wall: if at_wall { potential } else { 0.0 },
        }
    }

    /// The adatoms along a terrace, from 0 at its uphill edge to 1 at its downhill edge.
    pub fn profile(&self, f: f64, terrace: Terrace) -> impl Fn(f64) -> Adatoms + use<> {
        let terraces = self.terraces(f);
        let potential = self.network.potential.at(f);
        // Densities are (ρ − ρeq)/ρeq and fluxes are in units of D ρeq/w.
        let kinks = [potential, -potential].map(|m| if self.linear { m } else { expm1(m) });
        let source = self.growth / self.exchange;
        let (this, width) = if terrace == Terrace::Alpha { (0, f) } else { (1, 1.0 - f) };
        let mut edges = self.network.edges(&terraces, kinks, source)[this];
        if edges.iter().all(|edge| edge.0 < -0.5) && !self.linear {
            // On a terrace that evaporation has emptied, the digits of the flux are in ρ and not in ρ − ρeq.
            let whole =
                self.network.edges(&terraces, [exp(potential), exp(-potential)], self.supply / self.exchange)
                    [this];
            (edges[0].1, edges[1].1) = (whole[0].1, whole[1].1);
        }
        let (uphill, downhill) = (edges[1 - this], edges[this]);
        let (density, flux) = ([uphill.0, downhill.0], [-uphill.1, downhill.1]);
        let x = width * self.decay;
        let (density_unit, flux_unit) =
            (self.equilibrium_density, self.exchange * self.network.width * self.site_density);

        move |position| {
            let mean_decay = |x: f64| if x == 0.0 { 1.0 } else { -expm1(-x) / x };
            // sinh(xs)/sinh(x), which neither overflows nor needs x > 0.
            let reach = |s: f64| exp(-x * (1.0 - s)) * s * mean_decay(2.0 * x * s) / mean_decay(2.0 * x);
            let rest = 1.0 - position;
            let bulge = position * rest * mean_decay(x * position) * mean_decay(x * rest) / (1.0 + exp(-x));
            let between = |ends: [f64; 2]| ends[0] * reach(rest) + ends[1] * reach(position);
            Adatoms {
                excess_density: density_unit * (between(density) + source * width * width * bulge),
                flux: flux_unit * between(flux),
            }
        }
    }
}

impl RateLaw for Exact {
    fn rate(&self, f: f64) -> f64 {
        let potential = self.network.potential.at(f).clamp(-WALL, WALL);
        self.balance(&self.network.capture(&self.terraces(f)), potential).fraction
    }

    fn rounding(&self, f: f64) -> f64 {
        let sample = self.sample(f);
        sample.rounding * sample.scale
    }

    fn equilibrium(&self) -> f64 {
        self.network.potential.zero()
    }

    fn roots(&self) -> Option<Roots> {
        let mut roots = Roots::new();
        let start = scan::lower_end(|f| self.network.potential.at(f) <= -WALL, self.equilibrium());
        let moves = scan::sign_changes(&|f| self.sample(f), start, true, &mut |root| {
            if roots.try_push(root).is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        moves.then_some(roots)
    }

    fn only_attractor(&self) -> Option<f64> {
        // At rest every term of the rate has the sign of −M, which is monotone.
        let is_restored = || self.network.potential.strength > 0.0 && self.rounding(0.5) > 0.0;
        (self.growth == 0.0 && is_restored()).then(|| self.equilibrium())
    }

    fn next_root(&self, start: f64, rising: bool) -> f64 {
        let mut end = if rising { 1.0 } else { 0.0 };
        scan::sign_changes(&|f| self.sample(f), start, rising, &mut |root| {
            end = root.fraction;
            ControlFlow::Break(())
        });
        end
    }
}
