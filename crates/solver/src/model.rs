//! A surface together with a level of approximation.

use crate::error::{Error, Result, finite, finite_not_negative, positive, require};
use crate::law::{Exact, Network, Quadratic};
use crate::parameter::Parameter::{self, *};
use crate::parameter::Values;
use crate::surface::Star;
use crate::{Flow, Surface, Theory};

/// What drives the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Growth {
    /// F: atoms deposited per m² and second.
    Flux(f64),
    /// The nominal growth rate G = (F − ρeq/τ)/ρ₀ of Eq. 50, in ML/s. It is reached by setting F at the
    /// surface's τ and, where F would be negative, by F = 0 and a shorter τ.
    Rate(f64),
}

impl Growth {
    /// The nominal growth rate on this surface (Eq. 50).
    pub fn rate(self, surface: &Surface) -> f64 {
        match self {
            Self::Flux(flux) => {
                (flux - surface.equilibrium_density / surface.lifetime) / surface.site_density
            }
            Self::Rate(rate) => rate,
        }
    }

    /// The deposition flux on this surface.
    pub fn flux(self, surface: &Surface) -> f64 {
        match self {
            Self::Flux(flux) => flux,
            Self::Rate(rate) => ((rate + surface.evaporation_rate()) * surface.site_density).max(0.0),
        }
    }

    /// The adatom lifetime on this surface: its own, unless the rate needs a shorter one.
    pub fn lifetime(self, surface: &Surface) -> f64 {
        match self {
            Self::Rate(rate) if rate < -surface.evaporation_rate() => {
                surface.equilibrium_density / (-rate * surface.site_density)
            }
            _ => surface.lifetime,
        }
    }

    pub(crate) fn checked(self) -> Result<Self> {
        match self {
            Self::Flux(flux) => finite_not_negative("F", flux),
            Self::Rate(rate) => finite("G", rate),
        }
        .map(|_| self)
    }
}

/// How the surface behaves at and near zero growth rate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equilibrium {
    /// f*: the terrace fraction at G = 0 (Eq. 27).
    pub fraction: f64,
    /// G* = dGss/df at f* (Eq. 66), in ML/s. Infinite if growth does not move f.
    pub growth_rate: f64,
    /// t*: the time in which a small deviation from f* decays by e (Eq. 69), in s.
    pub time: f64,
    /// (w/ℓ)³M₀.
    pub scaled_offset: f64,
}

/// A surface under one [`Theory`]. Its parameters have been checked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Model {
    pub(crate) theory: Theory,
    /// The surface as given. Its steps and repulsion are superseded by `values`.
    pub(crate) base: Surface,
    pub(crate) values: Values,
}

impl Model {
    /// Checks the surface and reduces it to the parameters of the theory.
    pub fn new(theory: Theory, surface: Surface) -> Result<Self> {
        let surface = surface.checked()?;
        let evaporates = theory == Theory::Exact && surface.lifetime.is_finite();
        match surface.closed_terrace() {
            Some(terrace) if !evaporates && theory != Theory::Mixed => Err(Error::NoOutlet(terrace)),
            _ => Ok(Self { theory, base: surface, values: Values::of(&surface) }),
        }
    }

    /// The level of approximation.
    pub fn theory(&self) -> Theory {
        self.theory
    }

    /// The value of one of [`Theory::parameters`].
    pub fn value(&self, parameter: Parameter) -> f64 {
        self.values[parameter]
    }

    /// Replaces one of [`Theory::parameters`].
    pub fn with(mut self, parameter: Parameter, value: f64) -> Result<Self> {
        let known = self.theory.parameters().contains(&parameter);
        require(parameter.key(), value, known, "left out for this model")?;
        self.values[parameter] = parameter.check(value)?;
        Ok(self)
    }

    /// The same crystal cut at another angle.
    pub fn with_width(mut self, width: f64) -> Result<Self> {
        self.values[KinkResistance] *= self.base.width / positive("w", width)?;
        self.base.width = width;
        Ok(self)
    }

    /// The physical parameters. Where the reduced parameters of the diffusion or attachment limit were
    /// set directly, many surfaces have them, and this is the one with the least kinetic detail.
    pub fn surface(&self) -> Surface {
        let (values, original) = (&self.values, Values::of(&self.base));
        let mut surface = self.base;
        let (diffusivity, speed) = (surface.diffusivity, surface.diffusion_speed());
        let changed = |parameters: &[Parameter]| parameters.iter().any(|&p| values[p] != original[p]);
        let mut mobility = diffusivity * surface.equilibrium_density;
        match self.theory {
            Theory::Diffusion if changed(&[KinkResistance, DiffusionW0, DiffusionW1]) => {
                let star = |sign: f64| {
                    let side = 0.5 * (sign * values[DiffusionW1] / surface.width).max(0.0) + 1e-9;
                    let kink = values[KinkResistance] + sign * values[DiffusionW0] / surface.width;
                    Star { below: side, above: side, kink: 0.5 * kink.max(0.0) }.step(speed)
                };
                (surface.a, surface.b) = (star(-1.0), star(1.0));
            }
            Theory::Attachment if changed(Theory::Attachment.parameters()) => {
                // Opaque steps, slow enough for the limit to hold to half a percent.
                const RESISTANCE: f64 = 100.0;
                let side = |bias: f64| RESISTANCE * (1.0 + bias).clamp(1e-9, 2.0);
                let (w0, w1) = (values[AttachmentW0], values[AttachmentW1]);
                surface.a = Star { below: side(-w0 - w1), above: side(w1 - w0), kink: 0.0 }.step(speed);
                surface.b = Star { below: side(w0 - w1), above: side(w0 + w1), kink: 0.0 }.step(speed);
                mobility /= surface.width * RESISTANCE;
                surface.repulsion.length = libm::cbrt(values[AttachmentRepulsion] / mobility);
                surface.repulsion.offset = values[AttachmentOffset] / mobility;
            }
            _ => {}
        }
        for (parameter, field) in [
            (LengthABelow, &mut surface.a.from_below),
            (LengthAAbove, &mut surface.a.from_above),
            (LengthAAcross, &mut surface.a.across),
            (LengthBBelow, &mut surface.b.from_below),
            (LengthBAbove, &mut surface.b.from_above),
            (LengthBAcross, &mut surface.b.across),
        ] {
            if changed(&[parameter]) {
                *field = diffusivity / values[parameter].abs();
            }
        }
        if changed(&[Repulsion]) {
            surface.repulsion.length = libm::cbrt(values[Repulsion] / mobility);
        }
        if changed(&[Offset]) {
            surface.repulsion.offset = values[Offset] / mobility;
        }
        surface.repulsion.balance = values[Balance];
        surface
    }

    /// The motion of the steps under one growth condition.
    pub fn flow(&self, growth: Growth) -> Result<Flow> {
        let flow = Flow::new(self, growth.checked()?);
        flow.check().map(|()| flow)
    }

    /// Kss (Eq. 63), in m/s. It has poles where growth favours neither step.
    pub fn steady_coefficient(&self, f: f64) -> f64 {
        self.coefficient_unit() / self.quadratic(self.base.width).drive(f)
    }

    /// Kdyn (Eq. 64), in m/s.
    pub fn dynamic_coefficient(&self, f: f64) -> f64 {
        self.coefficient_unit() / self.quadratic(self.base.width).resistance(f)
    }

    /// Gss (Eq. 65): the growth rate at which `f` is steady in the simplified solution or its limit.
    pub fn steady_growth_rate(&self, f: f64) -> f64 {
        let law = self.quadratic(self.base.width);
        law.restoring.at(f) / law.drive(f)
    }

    /// f*, G* and t*, by the paper's definitions; for the exact theory they are those of the simplified
    /// one. `None` without repulsion, where there is no equilibrium to return to.
    pub fn equilibrium(&self) -> Option<Equilibrium> {
        let law = self.quadratic(self.base.width);
        let fraction = law.restoring.zero();
        let stiffness = law.restoring.slope(fraction);
        (stiffness > 0.0 && stiffness.is_finite()).then(|| Equilibrium {
            fraction,
            growth_rate: stiffness / law.drive(fraction),
            time: law.resistance(fraction) / stiffness,
            scaled_offset: law.restoring.offset / law.restoring.strength,
        })
    }

    /// The speed in whose inverse the quadratics are measured: D/w, or Kdyn in the attachment limit.
    fn coefficient_unit(&self) -> f64 {
        let surface = self.surface();
        if self.theory != Theory::Attachment {
            return surface.diffusion_speed();
        }
        let (a, b) = (surface.a.star(1.0), surface.b.star(1.0));
        1.0 / (a.kink + b.kink + 1.0 / (1.0 / (a.above + b.below) + 1.0 / (b.above + a.below)))
    }

    pub(crate) fn quadratic(&self, width: f64) -> Quadratic {
        Quadratic::new(self.theory, &self.base, &self.values, width)
    }

    pub(crate) fn exact(&self, width: f64, growth: Growth) -> Exact {
        Exact::new(Network::new(&self.base, &self.values, width), &self.base, growth)
    }
}
