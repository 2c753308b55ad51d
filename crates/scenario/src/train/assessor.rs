//! What becomes of steady steps at one growth rate. The map and the verdict both ask here, so they agree.

use std::f64::consts::TAU;

use bcf_solver::train::{Spectrum, Train, Wave};
use bcf_solver::validity::Verdict;
use bcf_solver::{Growth, Model, Surface, Theory};
use serde::{Deserialize, Serialize};

use super::limits::{Limit, islands};
use super::{Case, narrow};
use crate::{Result, State, checks};

/// A ratio that should be small fails from here on, as in the checks of the pair.
const FAILS: f64 = 0.5;

/// How soon a disturbance grows by e.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Pace {
    /// It does not grow.
    Never,
    /// In over an hour.
    Slow,
    /// Within an hour.
    Hour,
    /// Within a minute.
    Minute,
}

impl Pace {
    /// For a rate of growth in 1/s.
    pub fn of(growth: f64) -> Self {
        match growth {
            growth if growth * 60.0 > 1.0 => Self::Minute,
            growth if growth * 3600.0 > 1.0 => Self::Hour,
            growth if growth > 0.0 => Self::Slow,
            _ => Self::Never,
        }
    }
}

/// What becomes of straight, evenly spaced steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum Region {
    /// The model applies.
    Inside { bunching: Pace, meandering: Pace },
    /// It does not.
    Outside(Limit),
}

impl Region {
    /// The steps stay straight and evenly spaced.
    pub const STABLE: Self = Self::Inside { bunching: Pace::Never, meandering: Pace::Never };

    /// Each growth rate of the state's experiment with its region, about the steady state that the experiment heads for.
    pub fn along(state: &State) -> Result<Vec<(f64, Self)>> {
        let assessor = Assessor::of(state)?;
        let region = |Case { spectrum, bunching, .. }| {
            (bunching.rate, assessor.region_about(bunching.rate, spectrum.ok()))
        };
        Ok(Case::each_of_train(state).into_iter().map(region).collect())
    }
}

/// A train with all else that decides its [`Region`] at a growth rate.
#[derive(Clone, Debug, PartialEq)]
pub struct Assessor {
    train: Train,
    /// The model of A and B, if they are the unit.
    pair: Option<Model>,
    surface: Surface,
    theory: Theory,
    capillary: Vec<f64>,
}

impl Assessor {
    /// Fails where the state has no train.
    pub fn of(state: &State) -> Result<Self> {
        Ok(Self {
            train: state.train()?,
            pair: state.unit.is_empty().then(|| state.model()).transpose()?,
            surface: state.surface(),
            theory: state.theory(),
            capillary: state.capillary(),
        })
    }

    /// The same at another miscut, where a unit has this width.
    pub fn with_width(&self, width: f64) -> Result<Self> {
        Ok(Self {
            train: self.train.with_width(width)?,
            pair: self.pair.map(|model| model.with_width(width)).transpose()?,
            surface: Surface { width, ..self.surface },
            theory: self.theory,
            capillary: self.capillary.clone(),
        })
    }

    /// The ripples about the steady unit that is reached from equilibrium, if there is one.
    pub fn spectrum(&self, rate: f64) -> Option<Spectrum> {
        self.train.spectrum(Growth::Rate(rate)).ok()
    }

    /// The region of that unit.
    pub fn region(&self, rate: f64) -> Region {
        self.region_about(rate, self.spectrum(rate))
    }

    fn region_about(&self, rate: f64, spectrum: Option<Spectrum>) -> Region {
        let Some(spectrum) = spectrum else { return Region::Outside(Limit::NoSteadyState) };
        match self.meander(rate, spectrum.widths()) {
            Ok(wave) => Region::Inside {
                bunching: Pace::of(spectrum.fastest().growth),
                meandering: Pace::of(wave.growth),
            },
            Err(limit) => Region::Outside(limit),
        }
    }

    /// The fastest meander about a steady unit of these `widths`, or the limit of the model that the unit is beyond.
    pub fn meander(&self, rate: f64, widths: &[f64]) -> std::result::Result<Wave, Limit> {
        if let Some(limit) = self.limit(rate, widths) {
            return Err(limit);
        }
        let waves = self.train.meanders_about(Growth::Rate(rate), widths, &self.capillary);
        let wave = waves.and_then(|waves| waves.fastest()).map_err(|_| Limit::NoSteadyState)?;
        let is_short = wave.growth > 0.0 && TAU / wave.wavenumber < narrow(&self.surface);
        if is_short { Err(Limit::ShortMeander) } else { Ok(wave) }
    }

    /// The first limit that straight steps are beyond. Those that no model lifts come first.
    fn limit(&self, rate: f64, widths: &[f64]) -> Option<Limit> {
        let (surface, least) = (&self.surface, narrow(&self.surface));
        if widths.iter().any(|&width| width < least) {
            return Some(Limit::NarrowTerrace);
        }
        let Ok(peaks) = self.train.supersaturations(Growth::Rate(rate), widths) else {
            return Some(Limit::NoSteadyState);
        };
        let softest = checks::span(self.capillary.iter().copied()).0;
        if widths.iter().zip(&peaks).any(|(&width, &peak)| islands(surface, softest, width, peak, rate) > 1.0)
        {
            return Some(Limit::Islands);
        }
        let Some(model) = &self.pair else { return self.limit_of_unit(rate, widths, &peaks) };
        let Ok(checks) = checks::over(model, &[rate], [widths[0] / surface.width]) else {
            return Some(Limit::NoSteadyState);
        };
        let failed = checks
            .iter()
            .filter(|check| check.criterion.binds(self.theory) && check.verdict() == Verdict::Fails);
        failed.map(|check| Limit::of(check.criterion)).min()
    }

    /// The paper's criteria are for A and B. Any other unit gets those that need no more than its widths and its `peaks`
    /// of supersaturation.
    fn limit_of_unit(&self, rate: f64, widths: &[f64], peaks: &[f64]) -> Option<Limit> {
        let surface = &self.surface;
        let [widest, peak] = [widths, peaks].map(|values| checks::span(values.iter().copied()).1);
        let velocity = rate.abs() * surface.width / widths.len() as f64;
        let diffusion_length = (surface.diffusivity * Growth::Rate(rate).lifetime(surface)).sqrt();
        let is_simplified = self.theory != Theory::Exact;
        if surface.equilibrium_density * (1.0 + peak) >= FAILS * surface.site_density {
            Some(Limit::Coverage)
        } else if velocity * widest.min(diffusion_length) >= FAILS * surface.diffusivity {
            Some(Limit::QuasiStatic)
        } else if is_simplified && surface.width >= FAILS * diffusion_length {
            Some(Limit::DiffusionLength)
        } else if is_simplified && peak.abs() >= FAILS {
            Some(Limit::Supersaturation)
        } else {
            None
        }
    }
}
