//! Rows in the order of their evaluation, so that each steady state and each trace is computed once.

use alloc::vec::Vec;

use super::candidate::GroupKey;
use super::{Measurement, Observable};
use crate::numerics::sort;

/// The kinds of row, in the order in which they are evaluated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Steady,
    Time,
    Trace,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Steady, Self::Time, Self::Trace];
}

/// What a row is sorted by, from the most significant field to the least.
#[derive(Clone, Copy)]
pub(super) struct SortKey {
    group: GroupKey,
    /// G before any change.
    from: f64,
    pub kind: Kind,
    /// G after the change, and 0 for a steady state.
    to: f64,
    /// It rises along a transition: the time, or minus the level.
    progress: f64,
    pub row: usize,
}

impl SortKey {
    fn new(row: usize, measurement: &Measurement) -> Self {
        let (kind, from, to, progress) = match measurement.observable {
            Observable::Steady { growth } => (Kind::Steady, growth, 0.0, 0.0),
            Observable::Time { from, to, level } => (Kind::Time, from, to, -level),
            Observable::Trace { from, to, time } => (Kind::Trace, from, to, time.max(0.0)),
            // These two are only ever sorted to be thinned.
            Observable::Film { growth, anneal, .. } => (Kind::Steady, growth, 0.0, anneal),
            Observable::Logged { time, .. } => (Kind::Trace, 0.0, 0.0, time),
        };
        // Adding 0 turns −0 into 0, so that both sort alike.
        let [from, to, progress] = [from, to, progress].map(|value| value + 0.0);
        Self {
            group: GroupKey { width: measurement.width, ..GroupKey::default() },
            from,
            kind,
            to,
            progress,
            row,
        }
    }
}

/// Rows of one kind that share a transition: (row, level or time) in the order in which they are reached.
#[derive(Clone, Debug)]
pub(super) struct Series {
    pub to: f64,
    pub points: Vec<(usize, f64)>,
}

/// Everything that starts from the steady state at one growth rate.
#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub growth: f64,
    pub steady: Vec<usize>,
    pub times: Vec<Series>,
    pub traces: Vec<Series>,
}

/// Rows that are predicted at one width.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub key: GroupKey,
    pub rows: Vec<usize>,
    pub conditions: Vec<Condition>,
    /// Every G that it saw, before or after a change, rising.
    pub rates: Vec<f64>,
}

/// The growth rates that one group saw, rising. The constraints of a fit are checked at those.
#[derive(Clone, Debug)]
pub(super) struct Exposure {
    pub key: GroupKey,
    pub rates: Vec<f64>,
}

pub(super) fn sorted(rows: &[Measurement]) -> Vec<SortKey> {
    let mut keys: Vec<_> = rows.iter().enumerate().map(|(index, row)| SortKey::new(index, row)).collect();
    // The sort is stable, so the least significant field goes first.
    let fields: [fn(&SortKey) -> f64; 5] = [
        |key| key.progress,
        |key| key.to,
        |key| f64::from(key.kind as u8),
        |key| key.from,
        |key| key.group.width.unwrap_or(0.0),
    ];
    for field in fields {
        sort(&mut keys, field);
    }
    keys
}

pub(super) fn group(rows: &[Measurement]) -> Vec<Group> {
    sorted(rows).chunk_by(|a, b| a.group == b.group).map(Group::new).collect()
}

impl Group {
    fn new(keys: &[SortKey]) -> Self {
        let conditions: Vec<_> = keys.chunk_by(|a, b| a.from == b.from).map(Condition::new).collect();
        let mut rates = Vec::new();
        for condition in &conditions {
            rates.push(condition.growth);
            rates.extend(condition.times.iter().chain(&condition.traces).map(|series| series.to));
        }
        sort(&mut rates, |&rate| rate);
        rates.dedup();
        Self { key: keys[0].group, rows: keys.iter().map(|key| key.row).collect(), conditions, rates }
    }
}

impl Condition {
    fn new(keys: &[SortKey]) -> Self {
        let mut condition =
            Self { growth: keys[0].from, steady: Vec::new(), times: Vec::new(), traces: Vec::new() };
        for keys in keys.chunk_by(|a, b| a.kind == b.kind && a.to == b.to) {
            let series = || Series {
                to: keys[0].to,
                points: keys.iter().map(|key| (key.row, key.progress.abs())).collect(),
            };
            match keys[0].kind {
                Kind::Steady => condition.steady.extend(keys.iter().map(|key| key.row)),
                Kind::Time => condition.times.push(series()),
                Kind::Trace => condition.traces.push(series()),
            }
        }
        condition
    }
}
