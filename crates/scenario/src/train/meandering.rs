//! Whether the steps of a state stay straight, and the capillary length that a measured wavelength implies.

use std::f64::consts::TAU;

use bcf_solver::Growth;
use bcf_solver::train::{Meanders, Train, Wave};

use super::Case;
use crate::checks::span;
use crate::{Result, State};

/// The Γ that is tried for a measured wavelength runs between these powers of ten, in m, in so many steps.
const DECADES: (f64, f64) = (-13.0, -5.0);
const STEPS: u32 = 32;
const HALVINGS: u32 = 20;
/// A wavelength is matched if it is met to this share. One that is jumped over is not.
const MATCH: f64 = 2e-3;

/// The waves along the steps at one growth condition.
#[derive(Clone, Debug)]
pub struct Meandering {
    /// Those about its steady unit.
    pub waves: Meanders,
    /// The fastest meander. Its growth is not positive if the steps stay straight.
    pub fastest: Wave,
    /// The growth rate, in ML/s.
    pub rate: f64,
    /// The seconds for which the condition is taken to be held.
    pub held: f64,
    train: Train,
    capillary: Vec<f64>,
}

/// What a measured wavelength says of Γ.
#[derive(Clone, Debug, PartialEq)]
pub enum Implied {
    /// Each Γ that gives it, in m. There is at least one.
    Lengths(Vec<f64>),
    /// The steps stay straight whatever Γ is.
    AlwaysStraight,
    /// No Γ gives it. The wavelengths that occur lie between these, in m.
    OutOfReach(f64, f64),
}

impl State {
    /// The meanders about the steady state of [`Case::of_train`]. With a recipe, they are those of the rate at which a
    /// meander grows most.
    pub fn meanders(&self) -> Result<Meandering> {
        let (train, capillary) = (self.train()?, self.capillary());
        let mut found = Vec::new();
        for Case { spectrum, bunching, .. } in Case::each_of_train(self) {
            let waves = train.meanders_about(Growth::Rate(bunching.rate), spectrum?.widths(), &capillary)?;
            found.push((waves.fastest()?, waves, bunching));
        }
        let gain = |index: usize| found[index].0.growth.max(0.0) * found[index].2.held;
        let worst =
            (1..found.len()).fold(0, |worst, index| if gain(index) > gain(worst) { index } else { worst });
        let (fastest, waves, bunching) = found.swap_remove(worst);
        Ok(Meandering { waves, fastest, rate: bunching.rate, held: bunching.held, train, capillary })
    }
}

impl Meandering {
    /// The greatest Γ that [`Self::implied`] tries, in m.
    pub fn stiffest() -> f64 {
        10f64.powf(DECADES.1)
    }

    /// The fastest meander, if it grows, with the Γ of every step multiplied by `factor`.
    pub fn with_stiffness(&self, factor: f64) -> Result<Option<Wave>> {
        let capillary: Vec<f64> = self.capillary.iter().map(|length| factor * length).collect();
        let waves = self.train.meanders_about(Growth::Rate(self.rate), self.waves.widths(), &capillary)?;
        Ok(Some(waves.fastest()?).filter(|wave| wave.growth > 0.0))
    }

    /// The Γ of the first step at which the fastest meander has this `wavelength`, in m. The other steps keep their ratio to it.
    pub fn implied(&self, wavelength: f64) -> Result<Implied> {
        // Straight steps count as an endless wavelength, so that the search closes in on the threshold too.
        let length_at = |power: f64| -> Result<f64> {
            let wave = self.with_stiffness(10f64.powf(power) / self.capillary[0])?;
            Ok(wave.map_or(f64::INFINITY, |wave| TAU / wave.wavenumber))
        };
        let (mut roots, mut seen) = (Vec::new(), Vec::new());
        let mut before = (DECADES.0, length_at(DECADES.0)?);
        seen.push(before.1);
        for step in 1..=STEPS {
            let power = DECADES.0 + (DECADES.1 - DECADES.0) * f64::from(step) / f64::from(STEPS);
            let next = (power, length_at(power)?);
            let (mut low, mut high) = (std::mem::replace(&mut before, next), next);
            seen.push(next.1);
            if (low.1 < wavelength) == (high.1 < wavelength) {
                continue;
            }
            for _ in 0..HALVINGS {
                let power = 0.5 * (low.0 + high.0);
                let middle = (power, length_at(power)?);
                *(if (middle.1 < wavelength) == (low.1 < wavelength) { &mut low } else { &mut high }) =
                    middle;
            }
            seen.extend([low.1, high.1]);
            let root = [low, high].into_iter().find(|end| (end.1 / wavelength - 1.0).abs() < MATCH);
            roots.extend(root.map(|root| 10f64.powf(root.0)));
        }
        let (shortest, longest) = span(seen.into_iter().filter(|length| length.is_finite()));
        Ok(if !roots.is_empty() {
            Implied::Lengths(roots)
        } else if shortest > longest {
            Implied::AlwaysStraight
        } else {
            Implied::OutOfReach(shortest, longest)
        })
    }
}
