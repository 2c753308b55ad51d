//! Where the steps bunch, in growth rate against miscut.

use bcf_scenario::number::quantity;
use bcf_scenario::train::{Bunching, Column, Region};
use bcf_scenario::{Key, State};

use super::Map;
use crate::figure::{Axis, Cursor, Figure, Ink, Mark, Point, Series};

const REGIONS: [(Region, &str, Ink, f64); 5] = [
    (Region::Even, "stays even", Ink::Main, 0.12),
    (Region::Slow, "bunches slowly", Ink::Alarm, 0.22),
    (Region::Hour, "within an hour", Ink::Alarm, 0.5),
    (Region::Minute, "within a minute", Ink::Alarm, 0.82),
    (Region::Outside, "outside the model", Ink::Muted, 0.35),
];

/// The regions of a column, each with the range of G that it covers.
fn spans(column: &Column, low: f64) -> impl Iterator<Item = (Region, f64, f64)> {
    column.iter().scan(low, |from, &(region, to)| Some((region, std::mem::replace(from, to), to)))
}

/// The tiles between two columns, from the growth rate `low` to `high`. Their borders are joined, in
/// order, and a region that one of them lacks tapers to a point there.
fn join(left: (f64, &Column), right: (f64, &Column), (low, high): (f64, f64)) -> Vec<(Region, [Point; 4])> {
    let within = |(region, from, to): (Region, f64, f64)| {
        Some((region, from.max(low), to.min(high))).filter(|span| span.1 < span.2)
    };
    let [one, other]: [Vec<_>; 2] =
        [left.1, right.1].map(|column| spans(column, low).filter_map(within).collect());
    // The cheapest way to pair off the rest of the two lists, where a region left alone costs its height.
    let mut costs = vec![vec![0.0; other.len() + 1]; one.len() + 1];
    let options = |costs: &[Vec<f64>], i: usize, j: usize| {
        let (here, there) = (one.get(i), other.get(j));
        let both = here.zip(there).filter(|(a, b)| a.0 == b.0);
        let both =
            both.map(|(a, b)| (0.5 * ((a.1 - b.1).abs() + (a.2 - b.2).abs()) + costs[i + 1][j + 1], 1, 1));
        let alone = [
            here.map(|a| (a.2 - a.1 + costs[i + 1][j], 1, 0)),
            there.map(|b| (b.2 - b.1 + costs[i][j + 1], 0, 1)),
        ];
        both.into_iter().chain(alone.into_iter().flatten()).min_by(|a, b| a.0.total_cmp(&b.0))
    };
    for i in (0..=one.len()).rev() {
        for j in (0..=other.len()).rev() {
            costs[i][j] = options(&costs, i, j).map_or(0.0, |best| best.0);
        }
    }
    let (mut tiles, mut at, mut floor) = (Vec::new(), (0, 0), (low, low));
    while let Some((_, up_left, up_right)) = options(&costs, at.0, at.1) {
        let top = (
            if up_left == 1 { one[at.0].2 } else { floor.0 },
            if up_right == 1 { other[at.1].2 } else { floor.1 },
        );
        let region = if up_left == 1 { one[at.0].0 } else { other[at.1].0 };
        tiles.push((region, [(left.0, floor.0), (left.0, top.0), (right.0, top.1), (right.0, floor.1)]));
        (at, floor) = ((at.0 + up_left, at.1 + up_right), top);
    }
    tiles
}

pub fn regions(state: &State, (survey, columns): &Map) -> Figure {
    let (width, miscut) = (state.stored(Key::Width), state.miscut_at(state.stored(Key::Width)));
    let mut done: Vec<_> = (0..columns.len())
        .filter_map(|index| Some((survey.miscut(index), columns[index].as_ref()?)))
        .collect();
    let missing = columns.len() - done.len();
    // The present miscut gets a column of its own, so that no interpolation can contradict the verdict there.
    let own = (missing == 0).then(|| survey.column_at(width));
    if let Some(own) = &own {
        done.insert(done.partition_point(|column| column.0 < miscut), (miscut, own));
    }
    // No region tapers across G = 0.
    let (low, high) = survey.axes.rates;
    let halves = [(low, high.min(0.0)), (low.max(0.0), high)];
    let tiles: Vec<_> =
        done.windows(2).flat_map(|pair| halves.map(|half| join(pair[0], pair[1], half))).flatten().collect();
    let region = |(region, name, ink, strength): (Region, &str, Ink, f64)| {
        let points = tiles.iter().filter(|tile| tile.0 == region).flat_map(|tile| tile.1);
        Series::new(name, ink, Mark::Tiles(strength), points.collect())
    };
    let mut series: Vec<_> = REGIONS.map(region).into();
    let rest = vec![(survey.axes.miscuts.0, 0.0), (survey.axes.miscuts.1, 0.0)];
    series.push(Series::new("at rest", Ink::Muted, Mark::Hair, rest).unlisted());
    if state.unit.is_empty() && state.shows_data() {
        let conditions = Bunching::conditions(state.data.data(), width).into_iter();
        let points = conditions.map(|(width, rate)| (state.miscut_at(width), rate)).collect();
        let name = if state.data.is_gan() { "GaN data" } else { "data" };
        series.push(Series::new(
            name,
            Ink::Text,
            Mark::Measured { horizontal: false, hollow: false },
            points,
        ));
    }
    if state.recipe.is_empty() {
        series.push(Series::new("now", Ink::Main, Mark::Rings, vec![(miscut, state.growth_rate())]));
    } else {
        let rates = state.recipe.iter().flat_map(|segment| [segment.from, segment.to]);
        series.push(Series::new(
            "the recipe",
            Ink::Main,
            Mark::Rings,
            rates.map(|rate| (miscut, rate)).collect(),
        ));
    }

    let progress = format!("{} of {} miscuts are done.", columns.len() - missing, columns.len());
    let summary = own.as_ref().map_or(progress, |column| {
        let even = spans(column, survey.axes.rates.0).filter(|span| span.0 == Region::Even);
        let ranges: Vec<_> = even
            .map(|(_, from, to)| {
                format!("from G = {} to {}", state.units().bare_rate(from), state.units().rate(to))
            })
            .collect();
        let ranges = if ranges.is_empty() { "at no G of this range".into() } else { ranges.join(" and ") };
        format!("At a miscut of {} the steps stay evenly spaced {ranges}.", quantity(miscut, "°", 2))
    });
    let (x, y) = (
        Axis::log("miscut, θ", "°", survey.axes.miscuts),
        Axis::linear("growth rate, G", "ML/s", survey.axes.rates),
    );
    Figure { cursor: Cursor::Pick, ..Figure::new(x, y, series, summary) }
}
