//! The motion of the steps under one growth condition.

use alloc::vec::Vec;

use crate::error::{Error, Result, inside_unit, within_unit};
use crate::law::{Exact, Quadratic, RateLaw};
use crate::{Growth, Model, Terrace, Theory, Trajectory};

/// What moves, at one terrace fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rates {
    /// df/dt = (v_A − v_B)/w, in 1/s (Eq. 29).
    pub fraction: f64,
    /// G = (v_A + v_B)/w, in ML/s (Eq. 28).
    pub growth: f64,
    /// v_A, in m/s.
    pub velocity_a: f64,
    /// v_B, in m/s.
    pub velocity_b: f64,
}

/// A terrace fraction at which both steps move alike.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SteadyState {
    /// f.
    pub fraction: f64,
    /// Whether a small deviation decays (Eq. 31).
    pub stable: bool,
}

/// The adatom gas at one point of a terrace.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Adatoms {
    /// ρ − ρeq, in 1/m².
    pub excess_density: f64,
    /// J = −D dρ/dy, positive downhill, in 1/(m s).
    pub flux: f64,
}

#[derive(Clone, Copy, Debug)]
enum Law {
    Exact(Exact),
    Quadratic(Quadratic),
}

/// df/dt as a function of f, with all that follows from it. Made by [`Model::flow`].
#[derive(Clone, Copy, Debug)]
pub struct Flow {
    model: Model,
    growth: Growth,
    law: Law,
}

impl Flow {
    pub(crate) fn new(model: &Model, growth: Growth) -> Self {
        let width = model.base.width;
        let law = match model.theory {
            Theory::Exact => Law::Exact(model.exact(width, growth)),
            _ => Law::Quadratic(model.quadratic(width).at(growth.rate(&model.base))),
        };
        Self { model: *model, growth, law }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let fraction = 0.5;
        if self.law().rate(fraction).is_finite() { Ok(()) } else { Err(Error::Overflow { fraction }) }
    }

    pub(crate) fn law(&self) -> &dyn RateLaw {
        match &self.law {
            Law::Exact(law) => law,
            Law::Quadratic(law) => law,
        }
    }

    /// The diffusion problem behind this flow: the simplified one for all but the exact theory.
    fn diffusion(&self) -> Exact {
        match self.law {
            Law::Exact(law) => law,
            Law::Quadratic(_) => {
                let surface = self.model.surface();
                let model =
                    Model { values: crate::parameter::Values::of(&surface), base: surface, ..self.model };
                model.exact(surface.width, self.growth).simplified()
            }
        }
    }

    /// df/dt, G and the step velocities at terrace fraction `f`.
    pub fn rates(&self, f: f64) -> Result<Rates> {
        inside_unit("f", f)?;
        let rates = match self.law {
            Law::Exact(law) => law.rates(f),
            Law::Quadratic(law) => {
                let (fraction, growth, half) = (law.rate(f), law.growth, 0.5 * self.model.base.width);
                let (mut velocity_a, mut velocity_b) =
                    (half * (growth + fraction), half * (growth - fraction));
                // A step that nearly stands still would lose its digits in that difference.
                let stalled = velocity_a.abs().min(velocity_b.abs()) < 1e-3 * half * growth.abs();
                if stalled && self.model.theory == Theory::Simplified {
                    Rates { velocity_a, velocity_b, .. } = self.diffusion().rates(f);
                }
                Rates { fraction, growth, velocity_a, velocity_b }
            }
        };
        let sum = rates.fraction + rates.growth + rates.velocity_a + rates.velocity_b;
        if sum.is_finite() { Ok(rates) } else { Err(Error::Overflow { fraction: f }) }
    }

    /// The adatom density and flux (Eqs. 8-9) at each of `positions`, which run from 0 at the uphill edge
    /// of `terrace` to 1 at its downhill edge. A limiting theory uses the simplified solution for
    /// [`Model::surface`].
    pub fn adatoms(&self, f: f64, terrace: Terrace, positions: &[f64]) -> Result<Vec<Adatoms>> {
        let profile = self.diffusion().profile(inside_unit("f", f)?, terrace);
        let checked = |&position: &f64| {
            let point = profile(within_unit("position", position)?);
            let finite = (point.excess_density + point.flux).is_finite();
            if finite { Ok(point) } else { Err(Error::Overflow { fraction: f }) }
        };
        positions.iter().map(checked).collect()
    }

    /// Every steady state with 0 < f < 1, by rising f. Without repulsion there may be none.
    pub fn steady_states(&self) -> Result<Vec<SteadyState>> {
        self.law().roots().map(|roots| roots.to_vec()).ok_or(Error::Neutral)
    }

    /// The steady state that is reached from equilibrium, f*. It is 0 or 1 if a terrace closes.
    pub fn steady_state(&self) -> f64 {
        self.law().settled()
    }

    /// The steady state that is reached from `start`. It is 0 or 1 if a terrace closes.
    pub fn destination(&self, start: f64) -> Result<f64> {
        Ok(self.law().destination(within_unit("fStart", start)?))
    }

    /// f(t) from `start`, which may be 0 or 1.
    pub fn trajectory(&self, start: f64) -> Result<Trajectory> {
        Trajectory::new(self.law(), start, self.destination(start)?, f64::INFINITY)
    }
}
