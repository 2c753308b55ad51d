//! Where the steps bunch, in growth rate against miscut.

use bcf_scenario::number::quantity;
use bcf_scenario::train::{Bunching, Column, Region};
use bcf_scenario::{Key, State};

use super::Map;
use crate::figure::{Axis, Cursor, Figure, Ink, Mark, Point, Series};

/// How a region is drawn and named.
struct Style {
    region: Region,
    name: &'static str,
    ink: Ink,
    strength: f64,
}

const REGIONS: [Style; 5] = [
    Style { region: Region::Even, name: "stays even", ink: Ink::Main, strength: 0.12 },
    Style { region: Region::Slow, name: "bunches slowly", ink: Ink::Alarm, strength: 0.22 },
    Style { region: Region::Hour, name: "within an hour", ink: Ink::Alarm, strength: 0.5 },
    Style { region: Region::Minute, name: "within a minute", ink: Ink::Alarm, strength: 0.82 },
    Style { region: Region::Outside, name: "outside the model", ink: Ink::Muted, strength: 0.35 },
];

/// The range of G that a region covers in one column.
struct Span {
    region: Region,
    from: f64,
    to: f64,
}

/// One move in pairing off the spans of two columns, which takes the next span of either or of both.
struct Move {
    /// That of the move and of the cheapest way on from there.
    cost: f64,
    takes_left: bool,
    takes_right: bool,
}

/// The regions of a column, from the growth rate `low` upwards.
fn spans(column: &Column, low: f64) -> impl Iterator<Item = Span> {
    column
        .iter()
        .scan(low, |from, &(region, to)| Some(Span { region, from: std::mem::replace(from, to), to }))
}

/// The tiles between two columns, from the growth rate `low` to `high`. Their borders are joined, in
/// order, and a region that one of them lacks tapers to a point there.
fn join(left: (f64, &Column), right: (f64, &Column), (low, high): (f64, f64)) -> Vec<(Region, [Point; 4])> {
    let within = |Span { region, from, to }| {
        Some(Span { region, from: from.max(low), to: to.min(high) }).filter(|span| span.from < span.to)
    };
    let [one, other]: [Vec<_>; 2] =
        [left.1, right.1].map(|column| spans(column, low).filter_map(within).collect());
    // The cheapest way to pair off the rest of the two lists, where a region left alone costs its height.
    let mut costs = vec![vec![0.0; other.len() + 1]; one.len() + 1];
    let options = |costs: &[Vec<f64>], i: usize, j: usize| {
        let (here, there) = (one.get(i), other.get(j));
        let both = here.zip(there).filter(|(a, b)| a.region == b.region);
        let both = both.map(|(a, b)| Move {
            cost: 0.5 * ((a.from - b.from).abs() + (a.to - b.to).abs()) + costs[i + 1][j + 1],
            takes_left: true,
            takes_right: true,
        });
        let alone = [
            here.map(|a| Move {
                cost: a.to - a.from + costs[i + 1][j],
                takes_left: true,
                takes_right: false,
            }),
            there.map(|b| Move {
                cost: b.to - b.from + costs[i][j + 1],
                takes_left: false,
                takes_right: true,
            }),
        ];
        both.into_iter().chain(alone.into_iter().flatten()).min_by(|a, b| a.cost.total_cmp(&b.cost))
    };
    for i in (0..=one.len()).rev() {
        for j in (0..=other.len()).rev() {
            costs[i][j] = options(&costs, i, j).map_or(0.0, |best| best.cost);
        }
    }
    let (mut tiles, mut at, mut floor) = (Vec::new(), (0, 0), (low, low));
    while let Some(Move { takes_left, takes_right, .. }) = options(&costs, at.0, at.1) {
        let top = (
            if takes_left { one[at.0].to } else { floor.0 },
            if takes_right { other[at.1].to } else { floor.1 },
        );
        let region = if takes_left { one[at.0].region } else { other[at.1].region };
        tiles.push((region, [(left.0, floor.0), (left.0, top.0), (right.0, top.1), (right.0, floor.1)]));
        (at, floor) = ((at.0 + usize::from(takes_left), at.1 + usize::from(takes_right)), top);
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
    let region = |Style { region, name, ink, strength }| {
        let points = tiles.iter().filter(|tile| tile.0 == region).flat_map(|tile| tile.1);
        Series::new(name, ink, Mark::Tiles(strength), points.collect())
    };
    let mut series: Vec<_> = REGIONS.map(region).into();
    let rest = vec![(survey.axes.miscuts.0, 0.0), (survey.axes.miscuts.1, 0.0)];
    series.push(Series::new("at rest", Ink::Muted, Mark::Hair, rest).unlisted());
    if state.unit.is_empty() && state.shows_data() {
        let conditions = Bunching::conditions(state.data.used(), state.measured_width()).into_iter();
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
        let even = spans(column, survey.axes.rates.0).filter(|span| span.region == Region::Even);
        let ranges: Vec<_> = even
            .map(|Span { from, to, .. }| {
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
