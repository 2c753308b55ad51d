//! The evenly spaced positions that the rounded coordinates of one axis stand for.

use std::collections::HashSet;

use crate::read::limits::LONGEST_SIDE;

/// The distinct coordinates of an axis.
#[derive(Default)]
pub(super) struct Coordinates {
    bits: HashSet<u64>,
    last: Option<f64>,
}

/// `count` positions, `pitch` apart.
pub(super) struct Lattice {
    pub count: usize,
    pub pitch: f64,
    /// The least coordinate at each position.
    starts: Vec<f64>,
}

impl Coordinates {
    /// Adds a finite coordinate. Returns false once there are more than any scan has, even with several roundings of each.
    pub fn add(&mut self, coordinate: f64) -> bool {
        if self.last.replace(coordinate) != Some(coordinate) {
            self.bits.insert(coordinate.to_bits());
        }
        self.bits.len() <= 8 * LONGEST_SIDE
    }

    /// The lattice, unless the coordinates are spaced unevenly.
    pub fn lattice(self) -> Option<Lattice> {
        let mut sorted: Vec<f64> = self.bits.into_iter().map(f64::from_bits).collect();
        sorted.sort_by(f64::total_cmp);
        let widest_gap = sorted.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
        let mut starts = sorted;
        starts.dedup_by(|next, start| *next - *start <= 0.25 * widest_gap);
        let count = starts.len();
        if count < 2 {
            return None;
        }
        // A straight line through all the positions averages their rounding away.
        let n = count as f64;
        let mean = starts.iter().sum::<f64>() / n;
        let centred = |index: usize| index as f64 - (n - 1.0) / 2.0;
        let moment: f64 =
            starts.iter().enumerate().map(|(index, start)| centred(index) * (start - mean)).sum();
        let pitch = moment / (n * (n * n - 1.0) / 12.0);
        let is_near =
            |(index, start): (usize, &f64)| (start - mean - centred(index) * pitch).abs() < 0.4 * pitch;
        starts.iter().enumerate().all(is_near).then_some(Lattice { count, pitch, starts })
    }
}

impl Lattice {
    /// The position of one of the coordinates that were added.
    pub fn index(&self, coordinate: f64) -> usize {
        self.starts.partition_point(|&start| start <= coordinate).saturating_sub(1)
    }
}
