//! The constraints of a fit: that the model's own assumptions hold, and that the steps do not bunch.
//!
//! Each constraint has a margin, which is negative where it is met and smooth across its boundary.

use alloc::vec::Vec;

use super::Data;
use super::candidate::{Candidate, GroupKey};
use super::groups::Exposure;
use super::predict::{KnownState, KnownStates};
use crate::error::Result;
use crate::numerics::{larger, smaller};
use crate::train::Spectrum;
use crate::validity::{self, Check, Checks, HOLDS_BELOW, Verdict};
use crate::{Growth, Model, Parameter};

/// The validity checks are made no nearer to f = 0 or 1 than this.
const LEAST_FRACTION: f64 = 1e-6;

/// What a fit requires besides its bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Constraints {
    pub is_valid_only: bool,
    /// No ripple may grow by a factor e within this many seconds. 0 allows any.
    pub least_bunching_time: f64,
    pub stricter: Option<Stricter>,
    pub order: Option<Order>,
}

/// That one kinetic length is no longer than another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Order {
    pub shorter: Parameter,
    pub longer: Parameter,
}

impl Order {
    pub fn holds(self, candidate: &Candidate) -> bool {
        candidate.model.values[self.shorter] <= candidate.model.values[self.longer]
    }

    /// A length that is fixed at 0 or ∞ still gives a finite margin.
    fn margin(self, candidate: &Candidate) -> f64 {
        let log = |length: Parameter| libm::log(candidate.model.values[length].clamp(1e-30, 1e30));
        0.1 * (log(self.shorter) - log(self.longer))
    }
}

/// A validity criterion that is held to a lower ratio than it has to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stricter {
    pub criterion: usize,
    pub ratio: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Constraint {
    /// A validity criterion holds.
    Validity {
        criterion: usize,
        /// The one group that counts, or `None` if all do.
        group: Option<GroupKey>,
    },
    /// The steps of a group do not bunch at a growth rate.
    NoBunching {
        group: GroupKey,
        growth: f64,
        /// tan(q/4) of the one ripple that counts, or `None` if all do.
        ripple: Option<f64>,
    },
    Order(Order),
}

/// By how much a candidate violates a constraint.
#[derive(Clone, Copy, Debug)]
pub(super) struct Margin {
    pub value: f64,
    /// A cheaper constraint with the same slopes here. To first order, the worst ripple or group stays the worst.
    pub nearby: Constraint,
}

/// The worst of each check over some groups, and the group that gives it.
struct Worst {
    checks: Checks,
    groups: [GroupKey; validity::CRITERIA.len()],
}

/// The steady states of one candidate, since the validity checks and the ripples ask for the same ones.
struct SteadyStates<'a> {
    candidate: &'a Candidate,
    data: &'a Data,
    known: KnownStates,
}

impl SteadyStates<'_> {
    /// `model` is that of the group.
    fn fraction(&mut self, model: &Model, group: GroupKey, growth: f64) -> Result<f64> {
        if let Some(known) = self.known.iter().find(|known| known.group == group && known.growth == growth) {
            return Ok(known.fraction);
        }
        let fraction = model.flow(Growth::Rate(growth))?.steady_state();
        _ = self.known.try_push(KnownState { group, growth, fraction });
        Ok(fraction)
    }

    fn spectrum(&mut self, group: GroupKey, growth: f64) -> Option<Spectrum> {
        let model = self.candidate.model_of(group).ok()?;
        model.spectrum(Growth::Rate(growth), self.fraction(&model, group, growth).ok()?).ok()
    }

    /// The checks of one group, over the span of all the growth rates.
    fn group_checks(&mut self, group: GroupKey, is_screening: bool) -> Result<Checks> {
        let (model, (low, high)) = (self.candidate.model_of(group)?, self.data.growth_span());
        let mut steady =
            |growth| Ok(self.fraction(&model, group, growth)?.clamp(LEAST_FRACTION, 1.0 - LEAST_FRACTION));
        let (one, other): (f64, f64) = (steady(low)?, steady(high)?);
        validity::survey(&model, &[low, high], (smaller(one, other), larger(one, other)), is_screening)
    }

    fn checks_of_one(&mut self, group: GroupKey, is_screening: bool) -> Result<Worst> {
        Ok(Worst {
            checks: self.group_checks(group, is_screening)?,
            groups: [group; validity::CRITERIA.len()],
        })
    }

    /// The worst of each check. In each environment, the narrowest and the widest terraces stand for all.
    fn checks(&mut self, is_screening: bool) -> Result<Worst> {
        let own = self.candidate.model.base.width;
        let by_width =
            |a: &&Exposure, b: &&Exposure| a.key.width.unwrap_or(own).total_cmp(&b.key.width.unwrap_or(own));
        let environments =
            self.data.exposures_for(self.candidate).chunk_by(|a, b| a.key.environment == b.key.environment);
        let mut groups = environments.flat_map(|alike| {
            let widest = alike.iter().max_by(by_width).filter(|_| alike.len() > 1);
            alike.iter().min_by(by_width).into_iter().chain(widest).map(|exposure| exposure.key)
        });
        let mut worst = self.checks_of_one(groups.next().unwrap_or_default(), is_screening)?;
        for group in groups {
            for (criterion, check) in self.group_checks(group, is_screening)?.into_iter().enumerate() {
                if check.ratio > worst.checks[criterion].ratio {
                    (worst.checks[criterion], worst.groups[criterion]) = (check, group);
                }
            }
        }
        Ok(worst)
    }
}

impl Data {
    /// The [validity] checks over the span of the growth rates and their steady states, at the narrowest and the
    /// widest terraces.
    pub fn checks(&self, model: &Model) -> Result<Vec<Check>> {
        Ok(self.checks_at(&Candidate::from(*model))?.to_vec())
    }

    pub(super) fn checks_at(&self, candidate: &Candidate) -> Result<Checks> {
        SteadyStates { candidate, data: self, known: KnownStates::new() }
            .checks(false)
            .map(|worst| worst.checks)
    }

    /// Each group with each of its growth rates. At rest a train relaxes, so G = 0 is left out.
    fn growth_conditions<'a>(
        &'a self,
        candidate: &Candidate,
    ) -> impl Iterator<Item = (GroupKey, f64)> + use<'a> {
        let all = self
            .exposures_for(candidate)
            .iter()
            .flat_map(|group| group.rates.iter().map(|&rate| (group.key, rate)));
        all.filter(|&(_, rate)| rate != 0.0)
    }
}

impl Constraints {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn allow(&self, candidate: &Candidate, data: &Data) -> bool {
        self.allow_given(candidate, data, KnownStates::new())
    }

    /// The same, with some steady states known.
    pub fn allow_given(&self, candidate: &Candidate, data: &Data, known: KnownStates) -> bool {
        if self.order.is_some_and(|order| !order.holds(candidate)) {
            return false;
        }
        let mut states = SteadyStates { candidate, data, known };
        if self.least_bunching_time > 0.0 {
            for (group, growth) in data.growth_conditions(candidate) {
                let spectrum = states.spectrum(group, growth);
                if !spectrum.is_some_and(|found| found.is_slower_than(1.0 / self.least_bunching_time)) {
                    return false;
                }
            }
        }
        let theory = candidate.model.theory;
        let holds = |check: &Check| !check.criterion.binds(theory) || check.verdict() == Verdict::Holds;
        !self.is_valid_only || states.checks(true).is_ok_and(|worst| worst.checks.iter().all(holds))
    }

    /// Each constraint by itself.
    pub fn list(&self, candidate: &Candidate, data: &Data) -> Vec<Constraint> {
        let (theory, mut list) = (candidate.model.theory, Vec::new());
        if self.is_valid_only {
            let binding = validity::CRITERIA.iter().filter(|criterion| criterion.binds(theory));
            list.extend(
                binding.map(|&criterion| Constraint::Validity { criterion: criterion as usize, group: None }),
            );
        }
        if self.least_bunching_time > 0.0 {
            let conditions = data.growth_conditions(candidate);
            list.extend(conditions.map(|(group, growth)| Constraint::NoBunching {
                group,
                growth,
                ripple: None,
            }));
        }
        list.extend(self.order.map(Constraint::Order));
        list
    }

    /// The margin of each constraint in `list`. A sizeable change of a parameter moves one by about 0.1.
    pub fn margins(
        &self,
        list: &[Constraint],
        candidate: &Candidate,
        data: &Data,
        known: KnownStates,
    ) -> Option<Vec<Margin>> {
        let mut states = SteadyStates { candidate, data, known };
        // The checks that were last made, with the group that they were asked for.
        let mut last: Option<(Option<GroupKey>, Worst)> = None;
        let margin = |&constraint: &Constraint| {
            let (value, nearby) = match constraint {
                Constraint::Validity { criterion, group } => {
                    if last.as_ref().is_none_or(|last| last.0 != group) {
                        let worst = match group {
                            Some(group) => states.checks_of_one(group, true),
                            None => states.checks(true),
                        };
                        last = Some((group, worst.ok()?));
                    }
                    let (_, Worst { checks, groups }) = last.as_ref()?;
                    let stricter = self.stricter.filter(|stricter| stricter.criterion == criterion);
                    let most = stricter.map_or(HOLDS_BELOW, |stricter| stricter.ratio);
                    let margin = 0.1 * libm::log(larger(1e-100, checks.get(criterion)?.ratio) / most);
                    (margin, Constraint::Validity { criterion, group: Some(groups[criterion]) })
                }
                Constraint::NoBunching { group, growth, ripple } => {
                    let (worst, excess) =
                        states.spectrum(group, growth)?.excess(1.0 / self.least_bunching_time, ripple);
                    (
                        libm::asinh(excess / growth.abs()),
                        Constraint::NoBunching { group, growth, ripple: Some(worst) },
                    )
                }
                Constraint::Order(order) => (order.margin(candidate), constraint),
            };
            value.is_finite().then_some(Margin { value, nearby })
        };
        list.iter().map(margin).collect()
    }
}
