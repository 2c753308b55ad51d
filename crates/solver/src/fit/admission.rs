//! Which parameters hold together: the model's own assumptions, and steps that stay evenly spaced.
//!
//! Each requirement is a wall with a margin, which is negative on the side that is admitted and smooth across it.

use alloc::vec::Vec;

use arrayvec::ArrayVec;

use super::Data;
use crate::error::Result;
use crate::numerics::{larger, smaller};
use crate::train::Spectrum;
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
    /// The ripples at a width, unless that is the model's, and a growth rate: all of them, or the one with this tan(q/4).
    Calm(Option<f64>, f64, Option<f64>),
}

/// How far a model is beyond a wall.
#[derive(Clone, Copy, Debug)]
pub(super) struct Margin {
    pub value: f64,
    /// A cheaper wall with the same slopes here. To first order, the worst ripple stays the worst.
    pub nearby: Wall,
}

/// w, G and f of a few steady states.
pub(super) type Known = ArrayVec<(f64, f64, f64), 8>;

/// The steady states of one model, since the checks and the ripples ask for the same ones.
struct Settled<'a> {
    model: &'a Model,
    known: Known,
}

impl Settled<'_> {
    /// `model` is its own, at some width.
    fn fraction(&mut self, model: &Model, rate: f64) -> Result<f64> {
        let width = model.base.width;
        if let Some(known) = self.known.iter().find(|known| (known.0, known.1) == (width, rate)) {
            return Ok(known.2);
        }
        let f = model.flow(Growth::Rate(rate))?.steady_state();
        _ = self.known.try_push((width, rate, f));
        Ok(f)
    }

    fn spectrum(&mut self, width: Option<f64>, rate: f64) -> Option<Spectrum> {
        let model = width.map_or(Ok(*self.model), |width| self.model.with_width(width)).ok()?;
        model.spectrum(Growth::Rate(rate), self.fraction(&model, rate).ok()?).ok()
    }

    fn survey(&mut self, data: &Data, is_screening: bool) -> Result<Checks> {
        let (own, (low, high)) = (self.model.base.width, data.growth_span());
        let mut at = |width| {
            let model = self.model.with_width(width)?;
            let mut steady = |rate| Ok(self.fraction(&model, rate)?.clamp(1e-6, 1.0 - 1e-6));
            let (one, other): (f64, f64) = (steady(low)?, steady(high)?);
            validity::survey(&model, &[low, high], (smaller(one, other), larger(one, other)), is_screening)
        };
        let widths = || data.samples.iter().map(|sample| sample.width.unwrap_or(own));
        let [narrow, wide] = [smaller, larger].map(|pick| widths().reduce(pick).unwrap_or(own));
        let mut checks = at(narrow)?;
        if wide != narrow {
            checks
                .iter_mut()
                .zip(at(wide)?)
                .for_each(|(check, other)| check.ratio = check.ratio.max(other.ratio));
        }
        Ok(checks)
    }
}

impl Data {
    /// The [validity] checks over the span of the growth rates and their steady states, at the narrowest and the
    /// widest terraces.
    pub fn checks(&self, model: &Model) -> Result<Vec<Check>> {
        Ok(Settled { model, known: Known::new() }.survey(self, false)?.to_vec())
    }

    /// Each width and growth rate. At rest a train relaxes, so G = 0 is left out.
    fn drives(&self) -> impl Iterator<Item = (Option<f64>, f64)> {
        let all =
            self.samples.iter().flat_map(|sample| sample.rates.iter().map(|&rate| (sample.width, rate)));
        all.filter(|drive| drive.1 != 0.0)
    }
}

impl Admission {
    pub fn is_open(&self) -> bool {
        *self == Self::default()
    }

    /// Whether no ripple grows too fast at one condition.
    fn is_calm(&self, settled: &mut Settled, width: Option<f64>, rate: f64) -> bool {
        self.calm_for == 0.0
            || settled.spectrum(width, rate).is_some_and(|found| found.is_slower_than(1.0 / self.calm_for))
    }

    pub fn admits(&self, model: &Model, data: &Data) -> bool {
        self.admits_given(model, data, Known::new())
    }

    /// The same, with some steady states known.
    pub fn admits_given(&self, model: &Model, data: &Data, known: Known) -> bool {
        let holds = |check: &Check| !check.criterion.binds(model.theory) || check.verdict() == Verdict::Holds;
        let settled = &mut Settled { model, known };
        (self.calm_for == 0.0 || data.drives().all(|(width, rate)| self.is_calm(settled, width, rate)))
            && (!self.is_valid_only
                || settled.survey(data, true).is_ok_and(|checks| checks.iter().all(holds)))
    }

    pub fn walls(&self, theory: Theory, data: &Data) -> Vec<Wall> {
        let criteria = validity::CRITERIA.iter().filter(|each| self.is_valid_only && each.binds(theory));
        let drives = data.drives().take_while(|_| self.calm_for > 0.0);
        let validity = criteria.map(|&criterion| Wall::Validity(criterion as usize));
        validity.chain(drives.map(|(width, rate)| Wall::Calm(width, rate, None))).collect()
    }

    /// The margin of each of `walls`. A sizeable change of a parameter moves one by about 0.1.
    pub fn margins(&self, walls: &[Wall], model: &Model, data: &Data, known: Known) -> Option<Vec<Margin>> {
        let (mut checks, mut settled) = (None, Settled { model, known });
        let margin = |&wall: &Wall| {
            let (value, nearby) = match wall {
                Wall::Validity(index) => {
                    let checks = checks.get_or_insert_with(|| settled.survey(data, true)).as_ref().ok()?;
                    let most = self.stricter.filter(|own| own.0 == index).map_or(HOLDS_BELOW, |own| own.1);
                    (0.1 * libm::log(larger(1e-100, checks.get(index)?.ratio) / most), wall)
                }
                Wall::Calm(width, rate, ripple) => {
                    let (ripple, excess) = settled.spectrum(width, rate)?.excess(1.0 / self.calm_for, ripple);
                    (libm::asinh(excess / rate.abs()), Wall::Calm(width, rate, Some(ripple)))
                }
            };
            value.is_finite().then_some(Margin { value, nearby })
        };
        walls.iter().map(margin).collect()
    }
}
