//! Line patterns that tell the regions of a map apart without their colours.

use std::f64::consts::TAU;

/// (x, y), in pixels.
type Point = (f64, f64);

/// Pixels between the repeats of a pattern.
const PITCH: f64 = 9.0;

/// A tile in pixels. It goes up its left side and down its right one.
pub(crate) type Tile = [Point; 4];

/// Lines over the tiles of a series. It holds a function, so that a page with no map does not load any of this.
#[derive(Debug)]
pub struct Pattern {
    name: &'static str,
    pub(crate) lines: fn(&[Tile]) -> Vec<Vec<Point>>,
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// Upright lines.
pub(crate) static BARS: Pattern = Pattern { name: "bars", lines: bars };
/// Wavy lines.
pub(crate) static WAVES: Pattern = Pattern { name: "waves", lines: waves };
/// The two together.
pub(crate) static BARS_AND_WAVES: Pattern =
    Pattern { name: "bars and waves", lines: |tiles| [bars(tiles), waves(tiles)].concat() };
/// Short dashes.
pub(crate) static SPECKS: Pattern = Pattern { name: "specks", lines: specks };

/// The top and the bottom of a tile at `x`.
fn extent([low, high, far_high, far_low]: &Tile, x: f64) -> (f64, f64) {
    let share = (x - low.0) / (far_low.0 - low.0);
    (high.1 + share * (far_high.1 - high.1), low.1 + share * (far_low.1 - low.1))
}

/// The multiples of `pitch` from `from` up to `to`, within the size that any picture can have. A zoomed tile reaches far beyond it.
fn multiples(from: f64, to: f64, pitch: f64) -> impl Iterator<Item = i32> {
    let [from, to] = [from, to].map(|end| (end.clamp(0.0, 4000.0) / pitch).ceil() as i32);
    from..to
}

fn bars(tiles: &[Tile]) -> Vec<Vec<Point>> {
    let mut lines = Vec::new();
    for tile in tiles {
        for x in multiples(tile[0].0, tile[3].0, PITCH).map(|index| f64::from(index) * PITCH) {
            let (top, bottom) = extent(tile, x);
            lines.push(vec![(x, top), (x, bottom)]);
        }
    }
    lines
}

fn waves(tiles: &[Tile]) -> Vec<Vec<Point>> {
    const STEP: f64 = 2.0;
    const LENGTH: f64 = 12.0;
    const AMPLITUDE: f64 = 1.6;
    // Each piece of a wave that lies in some tile, by its row and its place along the row.
    let mut pieces = Vec::new();
    for tile in tiles {
        for place in multiples(tile[0].0, tile[3].0, STEP) {
            let (top, bottom) = extent(tile, f64::from(place) * STEP);
            pieces.extend(multiples(top, bottom, PITCH).map(|row| (row, place)));
        }
    }
    pieces.sort_unstable();
    let point = |&(row, place): &(i32, i32)| {
        let x = f64::from(place) * STEP;
        (x, f64::from(row) * PITCH + AMPLITUDE * (TAU * x / LENGTH).sin())
    };
    let runs = pieces.chunk_by(|one, next| *next == (one.0, one.1 + 1));
    runs.map(|run| run.iter().map(point).collect()).collect()
}

fn specks(tiles: &[Tile]) -> Vec<Vec<Point>> {
    let mut lines = Vec::new();
    for bar in bars(tiles) {
        for y in multiples(bar[0].1, bar[1].1, PITCH).map(|row| f64::from(row) * PITCH) {
            lines.push(vec![(bar[0].0 - 1.0, y), (bar[0].0 + 1.0, y)]);
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wave_runs_on_through_neighbouring_tiles_and_stops_at_a_gap() {
        let tile = |left: f64, right: f64| [(left, 12.0), (left, 3.0), (right, 3.0), (right, 12.0)];
        let lines = waves(&[tile(0.0, 7.0), tile(7.0, 15.0), tile(30.0, 40.0)]);
        let ends: Vec<_> = lines.iter().map(|line| (line[0].0, line[line.len() - 1].0)).collect();
        assert_eq!(ends, [(0.0, 14.0), (30.0, 38.0)]);
    }
}
