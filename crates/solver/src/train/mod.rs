//! Step trains: many steps, each free to move by itself.
//!
//! The rest of this crate makes every A-B pair alike. Here Eqs. 1-7 hold at each step of a ring that repeats a
//! unit of one to six step types, so the steps can bunch. Going downhill, terrace i lies above step i, and
//!
//! dwᵢ/dt = vᵢ − vᵢ₋₁,  μᵢ/kT = offsetᵢ + (ℓᵢ₊₁/wᵢ₊₁)³ − (ℓᵢ/wᵢ)³.
//!
//! ```
//! use bcf_solver::{Growth, Model, Surface, Theory};
//!
//! let train = Model::new(Theory::Exact, Surface::GAN)?.train()?;
//! assert!(train.spectrum(Growth::Rate(0.0127))?.fastest().growth <= 0.0);
//!
//! // Under evaporation the pairs do not stay alike.
//! let evaporating = Growth::Rate(-0.0018);
//! assert!(train.spectrum(evaporating)?.fastest().growth > 1e-3);
//! let mut run = train.run(&[8e-9, 49e-9, 9e-9, 48e-9, 8e-9, 50e-9], 1e-6)?;
//! run.advance(5000.0, evaporating, evaporating)?;
//! assert!(run.widths()[0] + run.widths()[2] + run.widths()[4] > 100e-9);
//! # Ok::<(), bcf_solver::Error>(())
//! ```

mod bloch;
mod fastest_wave;
mod linear;
mod meanders;
mod pair;
mod ring;
mod run;
mod spectrum;
mod steady;
mod stepper;
mod supersaturation;

use alloc::vec::Vec;

use arrayvec::ArrayVec;
pub use meanders::{Displacement, Meanders, Wave};
pub use run::Run;
pub use spectrum::{Mode, Spectrum};

use self::ring::{Drive, Kinetics, Ring};
use crate::error::{Error, Result, finite, finite_not_negative, not_negative, positive, require};
use crate::{Growth, Model, Step, Surface, Theory};

/// The most step types in a unit.
pub const MOST_TYPES: usize = crate::numerics::eigen::MOST;
/// The most steps in a ring.
pub const MOST_STEPS: usize = 2000;

/// One step of a unit, with the terrace above it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepType {
    /// Its kinetic coefficients.
    pub step: Step,
    /// μ/kT of such a step alone.
    pub offset: f64,
    /// ℓ of the terrace above it, in m. 0 turns off the repulsion across that terrace.
    pub repulsion: f64,
}

/// Something for each step of a unit.
type PerType<T> = ArrayVec<T, MOST_TYPES>;

/// A surface that repeats a unit of steps, in the exact or the simplified theory.
#[derive(Clone, Debug, PartialEq)]
pub struct Train {
    /// Its width is that of one unit. Its own steps and repulsion play no part.
    surface: Surface,
    is_exact: bool,
    unit: PerType<StepType>,
    /// The model whose A and B are the unit, if that is where it came from.
    pair: Option<Model>,
}

impl Surface {
    /// A and B as the unit of a train: terrace 0 is α, and step 0 is A.
    pub fn unit(&self) -> [StepType; 2] {
        let crate::Repulsion { length, balance, offset } = self.repulsion;
        [
            StepType { step: self.a, offset, repulsion: balance * length },
            StepType { step: self.b, offset: -offset, repulsion: (1.0 - balance) * length },
        ]
    }
}

impl Model {
    /// The train whose unit is this model's A and B. The mixed limit gives the steps that it stands for. The
    /// other two limits do not fix the κ, and give [`Error::Undetermined`].
    pub fn train(&self) -> Result<Train> {
        let surface = self.with_kinetics()?.surface();
        let theory = if self.theory == Theory::Exact { Theory::Exact } else { Theory::Simplified };
        Ok(Train { pair: Some(*self), ..Train::new(theory, surface, &surface.unit())? })
    }

    /// The same with the six kinetic lengths that its theory implies.
    fn with_kinetics(mut self) -> Result<Self> {
        use crate::Parameter::*;
        match self.theory {
            Theory::Exact | Theory::Simplified => {}
            Theory::Mixed => {
                self.values[LengthABelow] = 0.0;
                for blocked in [LengthAAbove, LengthAAcross, LengthBAbove] {
                    self.values[blocked] = f64::INFINITY;
                }
            }
            Theory::Diffusion | Theory::Attachment => return Err(Error::Undetermined),
        }
        Ok(self)
    }
}

impl Train {
    /// `unit` goes downhill, and takes the place of the steps and the repulsion of `surface`, whose width
    /// becomes that of one unit.
    pub fn new(theory: Theory, surface: Surface, unit: &[StepType]) -> Result<Self> {
        if !matches!(theory, Theory::Exact | Theory::Simplified) {
            return Err(Error::Undetermined);
        }
        let count = unit.len();
        require("the number of step types", count as f64, (1..=MOST_TYPES).contains(&count), "from 1 to 6")?;
        for StepType { step, offset, repulsion } in unit {
            not_negative("κ₊", step.from_below)?;
            not_negative("κ₋", step.from_above)?;
            not_negative("κ₀", step.across)?;
            finite("offset", *offset)?;
            finite_not_negative("ℓ", *repulsion)?;
        }
        let (surface, is_exact) = (surface.checked()?, theory == Theory::Exact);
        let train = Self { surface, is_exact, unit: unit.iter().copied().collect(), pair: None };
        match train.closed_terrace() {
            Some(terrace) if !(is_exact && surface.lifetime.is_finite()) => Err(Error::Trapped { terrace }),
            _ => Ok(train),
        }
    }

    /// A terrace of the unit from which no path leads to a kink.
    fn closed_terrace(&self) -> Option<usize> {
        let count = self.unit.len();
        let step = |index: usize| self.unit[index % count].step;
        // Whether an adatom that meets these steps from above, one after another, can reach a kink.
        let drains = |steps: &mut dyn Iterator<Item = Step>| {
            for Step { from_above, across, from_below } in steps {
                let only_passes = from_above == 0.0 && across > 0.0 && from_below == 0.0;
                if !only_passes {
                    return from_above > 0.0 || across > 0.0;
                }
            }
            false
        };
        let mirrored = |step: Step| Step { from_above: step.from_below, from_below: step.from_above, ..step };
        (0..count).find(|&terrace| {
            let downhill = (terrace..terrace + count).map(step);
            !drains(&mut downhill.clone()) && !drains(&mut downhill.rev().map(mirrored))
        })
    }

    /// Its step types, going downhill.
    pub fn unit(&self) -> &[StepType] {
        &self.unit
    }

    /// The same crystal cut at another angle, so that one unit has this width.
    pub fn with_width(&self, width: f64) -> Result<Self> {
        let pair = self.pair.map(|model| model.with_width(width)).transpose()?;
        Ok(Self { surface: Surface { width: positive("w", width)?, ..self.surface }, pair, ..self.clone() })
    }

    /// The velocity in m/s of the step below each terrace of a ring. `widths` holds whole units, in m.
    pub fn velocities(&self, growth: Growth, widths: &[f64]) -> Result<Vec<f64>> {
        self.check_ring(widths)?;
        let mut ring = self.ring();
        ring.solve(&self.drive(growth)?, widths)?;
        Ok(ring.sites.iter().map(|site| site.velocity * self.surface.width).collect())
    }

    fn check_ring(&self, widths: &[f64]) -> Result<()> {
        let (name, count) = ("the number of widths", widths.len());
        require(name, count as f64, (1..=MOST_STEPS).contains(&count), "from 1 to 2000")?;
        require(name, count as f64, count % self.unit.len() == 0, "a multiple of the number of step types")?;
        widths.iter().try_for_each(|&width| positive("each of the widths", width).map(drop))
    }

    fn ring(&self) -> Ring {
        Ring::new(
            self.unit.iter().map(|kind| Kinetics::new(kind, &self.surface, self.is_exact)).collect(),
            self.surface.width,
        )
    }

    fn drive(&self, growth: Growth) -> Result<Drive> {
        Ok(Drive::new(&self.surface, growth.checked()?, self.is_exact))
    }
}
