//! Sorts steady states and films into curves, along whichever quantities were varied.

use std::collections::{BTreeMap, BTreeSet};

use bcf_scenario::Key;
use bcf_scenario::checks::span;
use bcf_scenario::table::Kind;

use super::context::{Context, Entry};
use super::curve::{Course, Curve, MOST_CURVES, Panel};
use super::fitted::Wafer;
use super::setting::{Quantity, Setting, is_near};
use crate::figure::Axis;
use crate::markup::label_text;

/// Values that differ by less than this share are the same.
const SAME: f64 = 1e-3;
/// Where values do not repeat, those within this share of each other count as one level, unless a gap of half of it
/// parts them. For temperatures, in K, it is the second.
const NEAR: f64 = 0.25;
const NEAR_TEMPERATURE: f64 = 0.008;
/// An uncertain wafer with this many rows has a curve of its own.
const ROWS_OF_OWN_CURVE: usize = 3;
/// With more curves than this through a single point each, the rows are drawn without curves.
const MOST_LONE: usize = 4;
/// What a curve over G is worth against another with as many points, and one whose rows are only near it.
const RATE_WEIGHT: f64 = 1.5;
const LOOSE_WEIGHT: f64 = 0.45;

/// What the rows of one curve have in common. Curves are listed in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Class {
    is_wider: bool,
    /// Conditions are numbered as they first appear.
    condition: usize,
    /// The level of each quantity, from the last to the first.
    levels: [usize; Quantity::ALL.len()],
    wafer: Option<Wafer>,
}

impl Class {
    fn level(&mut self, quantity: Quantity) -> &mut usize {
        &mut self.levels[Quantity::ALL.len() - 1 - quantity as usize]
    }
}

struct Sample {
    entry: Entry,
    setting: Setting,
    class: Class,
}

/// Numbers the levels of a quantity.
fn add_levels(context: &Context, samples: &mut [Sample], quantity: Quantity) {
    let values: Vec<f64> = samples
        .iter()
        .map(|sample| match quantity {
            Quantity::Width => quantity.shown(context, sample.setting[quantity]),
            _ => sample.setting[quantity],
        })
        .collect();
    let mut order: Vec<usize> = (0..samples.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (same, near) =
        if quantity == Quantity::Temperature { (1e-6, NEAR_TEMPERATURE) } else { (SAME, NEAR) };
    let distinct = order.chunk_by(|&a, &b| is_near(values[a], values[b], same)).count();
    let (spread, gap) =
        if distinct <= (samples.len() / 2).max(3) { (same, same) } else { (near, 0.5 * near) };
    let (mut level, mut first, mut last) = (0, f64::NAN, f64::NAN);
    for index in order {
        let value = values[index];
        if !(is_near(first, value, spread) && is_near(last, value, gap)) {
            (level, first) = (level + 1, value);
        }
        (*samples[index].class.level(quantity), last) = (level, value);
    }
}

fn samples(context: &Context) -> Vec<Sample> {
    let entries = context.entries(&[Kind::Steady]);
    let (mut conditions, mut rows_of_wafer) = (BTreeMap::new(), BTreeMap::new());
    for entry in &entries {
        *rows_of_wafer.entry(Wafer::of(&entry.row)).or_insert(0) += 1;
    }
    let mut samples = Vec::new();
    for entry in entries {
        let (row, count, wafer) = (&entry.row, conditions.len(), Wafer::of(&entry.row));
        let has_own_curve = context.width_error(row) > 0.0 && rows_of_wafer[&wafer] >= ROWS_OF_OWN_CURVE;
        let class = Class {
            is_wider: row.circumstances.is_wider,
            condition: *conditions.entry(context.conditions(row)[1]).or_insert(count),
            levels: Default::default(),
            wafer: has_own_curve.then_some(wafer),
        };
        samples.push(Sample { setting: Setting::of(context, row), class, entry });
    }
    for quantity in Quantity::ALL {
        add_levels(context, &mut samples, quantity);
    }
    samples
}

/// The samples that differ in one quantity alone.
struct Group {
    along: Quantity,
    /// Without the level of that quantity.
    class: Class,
    members: Vec<usize>,
    /// How many levels of it they have.
    points: usize,
    /// Whether their other quantities are near each other, and not the same.
    is_loose: bool,
}

fn range(samples: &[Sample], members: &[usize], quantity: Quantity) -> (f64, f64) {
    span(members.iter().map(|&member| samples[member].setting[quantity]))
}

fn groups(samples: &[Sample], along: Quantity) -> Vec<Group> {
    let mut classes: BTreeMap<Class, (Vec<usize>, BTreeSet<usize>)> = BTreeMap::new();
    for (index, sample) in samples.iter().enumerate().filter(|entry| entry.1.setting[along].is_finite()) {
        let mut class = sample.class;
        let level = std::mem::take(class.level(along));
        class.wafer = class.wafer.filter(|_| along != Quantity::Width);
        let (members, levels) = classes.entry(class).or_default();
        members.push(index);
        levels.insert(level);
    }
    let mut groups = Vec::new();
    for (class, (members, levels)) in classes {
        let is_loose = Quantity::ALL.into_iter().filter(|&other| other != along).any(|other| {
            let (low, high) = range(samples, &members, other);
            !is_near(low, high, if other == Quantity::Temperature { 1e-6 } else { SAME })
        });
        groups.push(Group { along, class, members, points: levels.len(), is_loose });
    }
    groups
}

/// The mean number of points on some curves, weighted.
fn merit(groups: &[Group]) -> f64 {
    let worth = |group: &Group| {
        let weight = if group.along == Quantity::Rate { RATE_WEIGHT } else { 1.0 };
        group.points as f64 * weight * if group.is_loose { LOOSE_WEIGHT } else { 1.0 }
    };
    groups.iter().map(worth).sum::<f64>() / groups.len().max(1) as f64
}

/// Takes the quantity that gives the longest curves, then the best for the rows that are on none of those, and so on.
/// Returns the curves, and then one over G for each set of rows that is left.
fn choose(context: &Context, samples: &[Sample]) -> (Vec<Group>, Vec<Group>) {
    let state = &context.scene.state;
    // A parameter that has a value of its own at each temperature has none between them.
    let has_steps = state.data.is_by_temperature()
        && state.terms(state.theory()).iter().any(|term| term.0.condition.is_some());
    let mut options = Vec::new();
    for along in Quantity::ALL.into_iter().filter(|&along| !(along == Quantity::Temperature && has_steps)) {
        let mut groups = groups(samples, along);
        groups.retain(|group| group.points >= if group.is_loose { 3 } else { 2 });
        options.push(groups);
    }
    let (mut chosen, mut is_drawn) = (Vec::new(), vec![false; samples.len()]);
    loop {
        let mut best = 0;
        for index in 0..options.len() {
            options[index].retain(|group| group.members.iter().any(|&member| !is_drawn[member]));
            if merit(&options[index]) > merit(&options[best]) {
                best = index;
            }
        }
        if options[best].is_empty() {
            break;
        }
        for group in std::mem::take(&mut options[best]) {
            group.members.iter().for_each(|&member| is_drawn[member] = true);
            chosen.push(group);
        }
    }
    let mut lone = groups(samples, Quantity::Rate);
    lone.retain(|group| group.members.iter().any(|&member| !is_drawn[member]));
    (chosen, lone)
}

fn curve(context: &Context, samples: &[Sample], group: &Group) -> Curve {
    let Group { along, is_loose, ref members, .. } = *group;
    let entries: Vec<Entry> = members.iter().map(|&member| samples[member].entry).collect();
    let (first, mut at) = (&entries[0].row, Setting::default());
    for quantity in Quantity::ALL {
        let (low, high) = range(samples, members, quantity);
        let sum: f64 = members.iter().map(|&member| samples[member].setting[quantity]).sum();
        at[quantity] = if low == high { low } else { sum / members.len() as f64 };
    }
    let label = |quantity: Quantity| match quantity == along {
        true => String::new(),
        false => quantity.label(context, range(samples, members, quantity)),
    };
    let has_temperature = entries.iter().any(|entry| context.details(&entry.row).temperature.is_some());
    let labels = vec![
        group.class.wafer.map(|_| label_text(&context.details(first).wafer)).unwrap_or_default(),
        label_text(context.conditions(first)[1]),
        if has_temperature { label(Quantity::Temperature) } else { String::new() },
        label(Quantity::Width),
        label(Quantity::Rate),
        label(Quantity::Grown),
        label(Quantity::Anneal),
    ];
    Curve {
        id: format!("{}-{}-{}", along.key(), first.place.0, first.place.1),
        course: Course::Sweep { along, at, is_loose },
        entries,
        labels,
    }
}

/// All the samples over one quantity without curves, in a colour for each condition or temperature.
fn scatter(context: &Context, samples: &[Sample], along: Quantity) -> Vec<Curve> {
    let mut sets: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, sample) in samples.iter().enumerate() {
        let mut class = sample.class;
        let temperature = *class.level(Quantity::Temperature) * usize::from(along != Quantity::Temperature);
        sets.entry((class.is_wider, class.condition, temperature)).or_default().push(index);
    }
    let is_named = sets.len() <= MOST_CURVES;
    let mut curves: Vec<Curve> = Vec::new();
    for members in sets.values() {
        let entries: Vec<Entry> = members.iter().map(|&member| samples[member].entry).collect();
        let first = entries[0].row;
        if let Some(last) =
            curves.last_mut().filter(|last| !is_named && last.is_wider() == first.circumstances.is_wider)
        {
            last.entries.extend(entries);
            continue;
        }
        let mut labels = vec![String::new(); 2];
        if is_named {
            labels[0] = label_text(context.conditions(&first)[1]);
            if along != Quantity::Temperature && context.details(&first).temperature.is_some() {
                labels[1] =
                    Quantity::Temperature.label(context, range(samples, members, Quantity::Temperature));
            }
        }
        curves.push(Curve { id: String::new(), course: Course::Scatter(along), entries, labels });
    }
    curves
}

/// One that holds the rows of some curves, with their error bars.
fn axis(context: &Context, along: Quantity, curves: &[Curve]) -> Axis {
    let rows = || curves.iter().flat_map(|curve| &curve.entries).map(|entry| &entry.row);
    let values: Vec<f64> = rows().map(|row| along.shown(context, Setting::of(context, row)[along])).collect();
    let mut axis = along.axis(context, &values);
    for (row, value) in rows().zip(values) {
        let error = 1.1 * super::bars::along(context, along, row);
        let low = if axis.log || along == Quantity::Width {
            (value - error).max(0.5 * value)
        } else {
            value - error
        };
        axis.range = (axis.range.0.min(low), axis.range.1.max(value + error));
    }
    if along == Quantity::Rate {
        let [low, high] = [Key::GrowthLow, Key::GrowthHigh].map(|key| context.scene.state.given(key));
        let given = (low.unwrap_or(axis.range.0), high.unwrap_or(axis.range.1));
        if given.0 < given.1 {
            (axis.range, axis.log) = (given, axis.log && given.0 > 0.0);
        }
    }
    axis
}

/// Cuts curves into sets that colours can tell apart: by condition or temperature if that does it, and else evenly.
fn in_sets(curves: &[Curve]) -> Vec<Vec<Curve>> {
    if curves.len() <= MOST_CURVES {
        return vec![curves.to_vec()];
    }
    let by_condition: Vec<&[Curve]> = curves.chunk_by(|a, b| a.labels[1..3] == b.labels[1..3]).collect();
    let runs = if 2 * by_condition.len() <= curves.len() { by_condition } else { vec![curves] };
    let evenly = |run: &'_ [Curve]| -> Vec<Vec<Curve>> {
        run.chunks(run.len().div_ceil(run.len().div_ceil(MOST_CURVES))).map(<[Curve]>::to_vec).collect()
    };
    runs.into_iter().flat_map(evenly).collect()
}

/// Adds the plots of some curves over one quantity. Wider shares have an axis of their own, and so a plot.
fn add_panels(context: &Context, curves: &[Curve], is_together: bool, panels: &mut Vec<Panel>) {
    /// Beyond this many, colours and markers repeat together.
    const MOST_TOGETHER: usize = 30;
    for curves in curves.chunk_by(|a, b| a.is_wider() == b.is_wider()) {
        let Some(along) = curves[0].along() else { continue };
        let x = axis(context, along, curves);
        let sets = match is_together {
            true => curves.chunks(MOST_TOGETHER).map(<[Curve]>::to_vec).collect(),
            false => in_sets(curves),
        };
        for curves in sets {
            let is_film = |entry: &Entry| {
                let setting = Setting::of(context, &entry.row);
                setting[Quantity::Grown].is_finite() || setting[Quantity::Anneal] > 0.0
            };
            let has_films = curves.iter().flat_map(|curve| &curve.entries).any(is_film);
            let number = 1 + panels.iter().filter(|panel| panel.curves[0].along() == Some(along)).count();
            panels.push(Panel {
                id: format!("by-{}-{number}", along.key()),
                subject: format!(
                    "{} against {}",
                    if has_films { "Films" } else { "Steady states" },
                    along.name(context)
                ),
                x: x.clone(),
                curves,
            });
        }
    }
}

/// The plots of the steady states and films. Each row is on one at least.
pub fn panels(context: &Context, is_together: bool) -> Vec<Panel> {
    let (samples, mut panels) = (samples(context), Vec::new());
    let (mut groups, lone) = choose(context, &samples);
    let is_scattered = lone.len() > MOST_LONE;
    if is_scattered {
        groups.retain(|group| !group.is_loose && group.points > 2);
    } else {
        groups.extend(lone);
    }
    groups.sort_by_key(|group| (group.along, group.class));
    for groups in groups.chunk_by(|a, b| a.along == b.along) {
        let curves: Vec<Curve> = groups.iter().map(|group| curve(context, &samples, group)).collect();
        add_panels(context, &curves, is_together, &mut panels);
    }
    // Plots of all the rows follow those that have curves, which say more.
    let with_curves = panels.len();
    for along in Quantity::ALL.into_iter().filter(|_| is_scattered) {
        let (low, high) = span(samples.iter().map(|sample| sample.setting[along]));
        let is_varied = high.is_finite() && !is_near(low, high, SAME);
        let is_last_resort = along == Quantity::Temperature && panels.len() == with_curves;
        if is_varied || is_last_resort {
            let along = if is_varied { along } else { Quantity::Rate };
            add_panels(context, &scatter(context, &samples, along), true, &mut panels);
        }
    }
    panels
}
