//! Which parameters hold together: the model's own assumptions, and steps that stay evenly spaced.
//!
//! Each requirement is a wall with a margin, which is negative on the side that is admitted and smooth across it.

use alloc::vec::Vec;

use super::Data;
use crate::error::Result;
use crate::validity::{self, Check, Checks, HOLDS_BELOW, Verdict};
use crate::{Growth, Model, Theory};

/// What a fit requires besides its bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Admission {
    pub is_valid_only: bool,
    /// No ripple may grow by e within this many seconds. 0 allows any.
    pub calm_for: f64,
    /// A criterion whose wall stands at a lower ratio than it has to, and that ratio.
    pub stricter: Option<(usize, f64)>,
}

/// One requirement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Wall {
    /// The criterion with this number.
    Validity(usize),
    /// The ripples at a width, unless that is the model's, and a growth rate.
    Calm(Option<f64>, f64),
}

impl Data {
    /// The [validity] checks over the span of the growth rates and their steady states, at the narrowest and the
    /// widest terraces.
    pub fn checks(&self, model: &Model) -> Result<Vec<Check>> {
        Ok(self.survey(model, false)?.to_vec())
    }

    fn survey(&self, model: &Model, is_screening: bool) -> Result<Checks> {
        let (own, (low, high)) = (model.base.width, self.growth_span());
        let at = |width| {
            let model = model.with_width(width)?;
            let steady = |rate| Ok(model.flow(Growth::Rate(rate))?.steady_state().clamp(1e-6, 1.0 - 1e-6));
            let (one, other): (f64, f64) = (steady(low)?, steady(high)?);
            validity::survey(&model, &[low, high], (one.min(other), one.max(other)), is_screening)
        };
        let widths = || self.samples.iter().map(|sample| sample.width.unwrap_or(own));
        let [narrow, wide] = [f64::min, f64::max].map(|pick| widths().reduce(pick).unwrap_or(own));
        let mut checks = at(narrow)?;
        if wide != narrow {
            checks
                .iter_mut()
                .zip(at(wide)?)
                .for_each(|(check, other)| check.ratio = check.ratio.max(other.ratio));
        }
        Ok(checks)
    }

    /// Each width and growth rate. At rest a train relaxes, so G = 0 is left out.
    fn drives(&self) -> impl Iterator<Item = (Option<f64>, f64)> {
        let all =
            self.samples.iter().flat_map(|sample| sample.rates.iter().map(|&rate| (sample.width, rate)));
        all.filter(|drive| drive.1 != 0.0)
    }
}

fn spectrum(model: &Model, width: Option<f64>, rate: f64) -> Option<crate::train::Spectrum> {
    let (model, growth) =
        (width.map_or(Ok(*model), |width| model.with_width(width)).ok()?, Growth::Rate(rate));
    model.spectrum(growth, model.flow(growth).ok()?.steady_state()).ok()
}

impl Admission {
    pub fn is_open(&self) -> bool {
        *self == Self::default()
    }

    /// Whether no ripple grows too fast at one condition.
    pub fn is_calm(&self, model: &Model, width: Option<f64>, rate: f64) -> bool {
        let is_slow = |growth: f64| growth <= 1.0 / self.calm_for;
        self.calm_for == 0.0
            || spectrum(model, width, rate).is_some_and(|found| is_slow(found.fastest().growth))
    }

    pub fn admits(&self, model: &Model, data: &Data) -> bool {
        let holds = |check: &Check| !check.criterion.binds(model.theory) || check.verdict() == Verdict::Holds;
        (self.calm_for == 0.0 || data.drives().all(|(width, rate)| self.is_calm(model, width, rate)))
            && (!self.is_valid_only || data.survey(model, true).is_ok_and(|checks| checks.iter().all(holds)))
    }

    pub fn walls(&self, theory: Theory, data: &Data) -> Vec<Wall> {
        let criteria = validity::CRITERIA.iter().filter(|each| self.is_valid_only && each.binds(theory));
        let drives = data.drives().take_while(|_| self.calm_for > 0.0);
        let validity = criteria.map(|&criterion| Wall::Validity(criterion as usize));
        validity.chain(drives.map(|(width, rate)| Wall::Calm(width, rate))).collect()
    }

    /// The margin of each of `walls`. A sizeable change of a parameter moves one by about 0.1.
    pub fn margins(&self, walls: &[Wall], model: &Model, data: &Data) -> Option<Vec<f64>> {
        let mut checks = None;
        let margin = |wall: &Wall| {
            let margin = match *wall {
                Wall::Validity(index) => {
                    let checks = checks.get_or_insert_with(|| data.survey(model, true)).as_ref().ok()?;
                    let most = self.stricter.filter(|own| own.0 == index).map_or(HOLDS_BELOW, |own| own.1);
                    0.1 * libm::log(checks.get(index)?.ratio.max(1e-100) / most)
                }
                Wall::Calm(width, rate) => {
                    libm::asinh(spectrum(model, width, rate)?.excess(1.0 / self.calm_for) / rate.abs())
                }
            };
            margin.is_finite().then_some(margin)
        };
        walls.iter().map(margin).collect()
    }
}
