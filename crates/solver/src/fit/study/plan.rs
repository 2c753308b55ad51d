//! The rows of a study by wafer, as the histories that lead to them, with the nuisance parameters of each.
//!
//! A nuisance parameter is the distance, in its own σ, of a true width, a true growth rate or the calibration from the
//! value that was stated.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Circumstances, Environment, Errors};
use crate::error::{Result, require};
use crate::fit::candidate::GroupKey;
use crate::fit::groups::Exposure;
use crate::fit::{Measurement, Observable};
use crate::numerics::sort;

/// Each change of G in a log costs one integration, and each uncertain rate in it is coupled to all the others.
const MOST_CHANGES: usize = 2000;
const MOST_COUPLED_RATES: usize = 50;

/// A row as it was given.
#[derive(Clone, Copy, Debug)]
pub(in crate::fit) struct Entry {
    pub measurement: Measurement,
    pub circumstances: Circumstances,
}

/// A growth rate in an environment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stage {
    /// Its place in [`Plan::environments`].
    pub environment: usize,
    pub growth: f64,
    /// The nuisance parameter of that rate, if it is uncertain.
    pub nuisance: Option<usize>,
}

/// A stretch of time in one stage.
#[derive(Clone, Debug)]
pub(super) struct Leg {
    pub stage: Stage,
    /// The time until the next leg, if there is one.
    pub duration: Option<f64>,
    /// The rows that were measured in it, in order, each with its time since the leg began or with its level.
    pub points: Vec<(usize, f64)>,
    /// Whether they are characteristic times. Such a leg is the last.
    pub has_levels: bool,
}

/// A steady state, and what was done to the surface from there.
#[derive(Clone, Debug)]
pub(super) struct History {
    /// Its place among the histories of all wafers.
    pub number: usize,
    pub start: Stage,
    /// The rows that measure the steady state.
    pub steady: Vec<usize>,
    pub legs: Vec<Leg>,
    /// The nuisance parameters that it depends on, rising.
    pub nuisances: Vec<usize>,
}

impl History {
    fn stages(&self) -> impl Iterator<Item = Stage> {
        core::iter::once(self.start).chain(self.legs.iter().map(|leg| leg.stage))
    }

    /// Its rows, in the order in which they are predicted.
    pub fn rows(&self) -> impl Iterator<Item = usize> {
        self.steady
            .iter()
            .copied()
            .chain(self.legs.iter().flat_map(|leg| leg.points.iter().map(|point| point.0)))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Wafer {
    /// w, if it is not the model's.
    pub width: Option<f64>,
    pub width_nuisance: Option<usize>,
    pub histories: Vec<History>,
}

/// What a nuisance parameter stands for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Nuisance {
    Rate {
        stated: f64,
        error: f64,
    },
    /// Without an `error` in m, that of [`Errors::width`] holds.
    Width {
        error: Option<f64>,
    },
    Calibration,
}

/// Wafers whose nuisance parameters have to be found together. Only the calibration joins one wafer to another.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub wafers: Range<usize>,
    pub nuisances: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    pub environments: Vec<Environment>,
    pub wafers: Vec<Wafer>,
    /// Their number of histories.
    pub histories: usize,
    /// Each wafer's rates and then its width, and the calibration last. In this order the matrix of their normal equations
    /// has a narrow envelope.
    pub nuisances: Vec<Nuisance>,
    /// For each of those, the first that shares a row with it.
    pub first_coupled: Vec<usize>,
    pub calibration: Option<usize>,
    pub blocks: Vec<Block>,
    pub errors: Errors,
}

/// An entry with its place among the measured rows, unless it only changes G.
#[derive(Clone, Copy)]
struct Placed<'a> {
    entry: &'a Entry,
    row: Option<usize>,
}

const WAFER_FIELDS: usize = 3;
const HISTORY_FIELDS: usize = 10;

impl Placed<'_> {
    /// What it is sorted by. The first fields name its wafer, the next its history, and the last is its place in that.
    fn key(&self) -> [f64; HISTORY_FIELDS + 1] {
        let Entry { measurement, circumstances: how } = self.entry;
        let (kind, from, to, grown, progress) = match measurement.observable {
            Observable::Steady { growth } => (0.0, growth, 0.0, 0.0, 0.0),
            Observable::Time { from, to, level } => (1.0, from, to, 0.0, -level),
            Observable::Trace { from, to, time } => (2.0, from, to, 0.0, time.max(0.0)),
            Observable::Film { growth, grown, anneal } => (3.0, growth, 0.0, grown, anneal),
            Observable::Logged { time, .. } => (4.0, f64::from(how.log), 0.0, 0.0, time),
        };
        // A log may pass through several environments.
        let is_log = matches!(measurement.observable, Observable::Logged { .. });
        let [before, after] = [how.environment_before(), how.environment]
            .map(|each| if is_log { Environment::default() } else { each });
        [
            f64::from(how.wafer),
            measurement.width.unwrap_or(0.0),
            how.width_error.unwrap_or(-1.0),
            kind,
            from,
            to,
            grown,
            f64::from(before.condition),
            f64::from(after.condition),
            after.temperature.unwrap_or(0.0),
            progress,
        ]
        // Adding 0 turns −0 into 0, so that both sort alike.
        .map(|field| field + 0.0)
    }

    /// Each growth rate that it names, with the error that it states for that.
    fn rates(&self) -> [(f64, f64); 2] {
        let how = self.entry.circumstances;
        match self.entry.measurement.observable {
            Observable::Time { from, to, .. } | Observable::Trace { from, to, .. } => {
                [(from, how.growth_error_before), (to, how.growth_error)]
            }
            Observable::Steady { growth }
            | Observable::Film { growth, .. }
            | Observable::Logged { growth, .. } => [(growth, how.growth_error); 2],
        }
    }
}

/// Runs of sorted rows that agree in so many fields of their keys.
fn runs<'a, 'b>(rows: &'a [Placed<'b>], fields: usize) -> impl Iterator<Item = &'a [Placed<'b>]> {
    rows.chunk_by(move |a, b| a.key()[..fields] == b.key()[..fields])
}

impl Plan {
    pub fn new(entries: &[Entry], errors: Errors) -> Result<Self> {
        let (mut placed, mut count) = (Vec::with_capacity(entries.len()), 0);
        for entry in entries {
            let is_measured = entry.measurement.is_measured();
            placed.push(Placed { entry, row: is_measured.then_some(count) });
            count += usize::from(is_measured);
        }
        // The sort is stable, so the least significant field goes first.
        for field in (0..=HISTORY_FIELDS).rev() {
            sort(&mut placed, |row| row.key()[field]);
        }
        let mut plan = Self { errors, ..Self::default() };
        for rows in runs(&placed, WAFER_FIELDS) {
            let (first_wafer, first_nuisance) = (plan.wafers.len(), plan.nuisances.len());
            plan.add_wafer(rows)?;
            plan.blocks.push(Block {
                wafers: first_wafer..plan.wafers.len(),
                nuisances: first_nuisance..plan.nuisances.len(),
            });
        }
        if errors.calibration > 0.0 {
            plan.calibration = Some(plan.nuisances.len());
            plan.nuisances.push(Nuisance::Calibration);
            plan.blocks =
                alloc::vec![Block { wafers: 0..plan.wafers.len(), nuisances: 0..plan.nuisances.len() }];
        }
        plan.first_coupled = (0..plan.nuisances.len()).collect();
        for history in plan.wafers.iter_mut().flat_map(|wafer| &mut wafer.histories) {
            history.nuisances.extend(plan.calibration);
            for &nuisance in &history.nuisances {
                plan.first_coupled[nuisance] = plan.first_coupled[nuisance].min(history.nuisances[0]);
            }
        }
        Ok(plan)
    }

    fn add_wafer(&mut self, rows: &[Placed]) -> Result<()> {
        let mut uncertain: Vec<(f64, f64)> =
            rows.iter().flat_map(Placed::rates).filter(|rate| rate.1 > 0.0).collect();
        sort(&mut uncertain, |rate| -rate.1);
        sort(&mut uncertain, |rate| rate.0 + 0.0);
        uncertain.dedup_by_key(|rate| rate.0);
        let first = self.nuisances.len();
        self.nuisances.extend(uncertain.iter().map(|&(stated, error)| Nuisance::Rate { stated, error }));
        let nuisance_of = |growth: f64| {
            let place = uncertain.partition_point(|rate| rate.0 < growth);
            uncertain.get(place).filter(|rate| rate.0 == growth).map(|_| first + place)
        };

        let Entry { measurement, circumstances } = rows[0].entry;
        let is_uncertain = circumstances.width_error.unwrap_or(self.errors.width) > 0.0;
        let width_nuisance = is_uncertain.then_some(self.nuisances.len());
        self.nuisances.extend(is_uncertain.then_some(Nuisance::Width { error: circumstances.width_error }));

        let mut histories = Vec::new();
        for rows in runs(rows, HISTORY_FIELDS) {
            let mut history = self.history(rows, &nuisance_of);
            let mut nuisances: Vec<usize> = history.stages().filter_map(|stage| stage.nuisance).collect();
            sort(&mut nuisances, |&index| index as f64);
            nuisances.dedup();
            let (changes, rates) = (history.legs.len(), nuisances.len());
            require(
                "the number of changes of G in a log",
                changes as f64,
                changes <= MOST_CHANGES,
                "2000 at most (give the set rates)",
            )?;
            require(
                "the number of uncertain growth rates in a log",
                rates as f64,
                rates <= MOST_COUPLED_RATES,
                "50 at most (give one error for their calibration)",
            )?;
            nuisances.extend(width_nuisance);
            history.nuisances = nuisances;
            histories.push(history);
        }
        self.wafers.push(Wafer { width: measurement.width, width_nuisance, histories });
        Ok(())
    }

    fn stage(&mut self, environment: Environment, growth: f64, nuisance: Option<usize>) -> Stage {
        let known = self.environments.iter().rposition(|&known| known == environment);
        self.environments.extend(known.is_none().then_some(environment));
        Stage { environment: known.unwrap_or(self.environments.len() - 1), growth, nuisance }
    }

    /// From its rows, in order.
    fn history(&mut self, rows: &[Placed], nuisance_of: &dyn Fn(f64) -> Option<usize>) -> History {
        let Entry { measurement, circumstances: how } = rows[0].entry;
        let points = || -> Vec<(usize, f64)> {
            rows.iter().filter_map(|placed| Some((placed.row?, placed.key()[HISTORY_FIELDS].abs()))).collect()
        };
        let mut stage = |environment, growth| self.stage(environment, growth, nuisance_of(growth));
        let last_leg = |stage| Leg { stage, duration: None, points: points(), has_levels: false };
        let (mut steady, mut legs) = (Vec::new(), Vec::new());
        let start = match measurement.observable {
            Observable::Steady { growth } => {
                steady.extend(rows.iter().filter_map(|placed| placed.row));
                stage(how.environment, growth)
            }
            Observable::Time { from, to, .. } | Observable::Trace { from, to, .. } => {
                let has_levels = matches!(measurement.observable, Observable::Time { .. });
                legs.push(Leg { has_levels, ..last_leg(stage(how.environment, to)) });
                stage(how.environment_before(), from)
            }
            Observable::Film { growth, grown, .. } => {
                let growing = stage(how.environment, growth);
                let resting = Stage { growth: 0.0, nuisance: None, ..growing };
                let (mut at_once, later): (Vec<_>, Vec<_>) =
                    points().into_iter().partition(|point| point.1 == 0.0);
                let is_steady = grown == f64::INFINITY;
                if is_steady {
                    steady.extend(at_once.iter().map(|point| point.0));
                } else {
                    at_once.iter_mut().for_each(|point| point.1 = grown);
                    let duration = (!later.is_empty()).then_some(grown);
                    legs.push(Leg { stage: growing, duration, points: at_once, has_levels: false });
                }
                if !later.is_empty() {
                    legs.push(Leg { stage: resting, duration: None, points: later, has_levels: false });
                }
                if is_steady { growing } else { resting }
            }
            Observable::Logged { time: first_time, growth } => {
                let (start, mut began) = (stage(how.environment, growth), first_time);
                for placed in rows {
                    let Observable::Logged { time, growth } = placed.entry.measurement.observable else {
                        continue;
                    };
                    let next = stage(placed.entry.circumstances.environment, growth);
                    if next != legs.last().map_or(start, |leg| leg.stage) {
                        if let Some(last) = legs.last_mut() {
                            last.duration = Some(time - began);
                        }
                        legs.push(Leg { stage: next, duration: None, points: Vec::new(), has_levels: false });
                        began = time;
                    }
                    match legs.last_mut() {
                        Some(leg) => leg.points.extend(placed.row.map(|row| (row, time - began))),
                        None => steady.extend(placed.row),
                    }
                }
                start
            }
        };
        self.histories += 1;
        History { number: self.histories - 1, start, steady, legs, nuisances: Vec::new() }
    }

    /// Each stated width, in each environment if `by_environment`, with the stated growth rates that it saw.
    pub fn exposures(&self, by_environment: bool) -> Vec<Exposure> {
        let mut seen = Vec::new();
        for wafer in &self.wafers {
            for stage in wafer.histories.iter().flat_map(History::stages) {
                seen.push((
                    wafer.width,
                    if by_environment { Some(stage.environment) } else { None },
                    stage.growth + 0.0,
                ));
            }
        }
        sort(&mut seen, |each| each.2);
        sort(&mut seen, |each| each.0.unwrap_or(0.0));
        sort(&mut seen, |each| each.1.unwrap_or(0) as f64);
        seen.dedup();
        let mut exposures = Vec::new();
        for run in seen.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (width, environment, _) = run[0];
            let environment = environment.map(|index| self.environments[index]).unwrap_or_default();
            exposures.push(Exposure {
                key: GroupKey { width, environment },
                rates: run.iter().map(|each| each.2).collect(),
            });
        }
        exposures
    }
}
