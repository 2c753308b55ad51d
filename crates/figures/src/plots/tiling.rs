//! Fills the strip between two columns of a map with tiles.

use bcf_scenario::train::Region;

use crate::figure::Point;

/// The range of heights on the map that a region covers in one column.
#[derive(Clone, Copy)]
pub struct Span {
    pub region: Region,
    pub from: f64,
    pub to: f64,
}

/// One move in pairing off the spans of two columns, which takes the next span of either or of both.
struct Move {
    /// That of the move and of the cheapest way on from there.
    cost: f64,
    takes_left: bool,
    takes_right: bool,
}

/// The tiles between two columns, from the height `low` to `high`. Their borders are joined, in
/// order, and a region that one of them lacks tapers to a point there.
pub fn join(
    left: (f64, &[Span]),
    right: (f64, &[Span]),
    (low, high): (f64, f64),
) -> Vec<(Region, [Point; 4])> {
    let within = |&Span { region, from, to }| {
        Some(Span { region, from: from.max(low), to: to.min(high) }).filter(|span| span.from < span.to)
    };
    let [one, other]: [Vec<_>; 2] =
        [left.1, right.1].map(|column| column.iter().filter_map(within).collect());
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
