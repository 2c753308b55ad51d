//! What a run leaves behind, and the measures that are taken of it.

use serde::{Deserialize, Serialize};

/// A run has this many frames after its first.
pub(super) const FRAMES: usize = 300;

/// The ring at one time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    /// In s.
    pub time: f64,
    /// The nominal G, in ML/s.
    pub growth_rate: f64,
    /// How far step 0 has moved, in m.
    pub travel: f64,
    /// Of every terrace, in m.
    pub widths: Vec<f64>,
    /// Those of one unit if all stayed alike; empty once one of them has closed.
    pub periodic: Vec<f64>,
}

/// A run, as far as it has got.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// The number of steps in a unit.
    pub types: usize,
    /// The width of a unit, in m.
    pub width: f64,
    /// A terrace narrower than this, in m, is only a few lattice constants wide.
    pub narrow: f64,
    /// Of the whole run, in s.
    pub duration: f64,
    /// The largest |G| in it, in ML/s.
    pub busiest: f64,
    /// Evenly spaced in time, but for a last one where it stopped. There is at least one.
    pub frames: Vec<Frame>,
    /// Why it stopped early, as a sentence.
    pub stop: Option<String>,
}

impl Frame {
    /// The share of the surface that each type of terrace takes.
    pub fn share(&self, kind: usize, types: usize) -> f64 {
        self.widths[kind..].iter().step_by(types).sum::<f64>() / self.widths.iter().sum::<f64>()
    }

    /// The root mean square of how far the widths lie from the mean of their type, over the mean width.
    pub fn spread(&self, types: usize) -> f64 {
        let (length, count) = (self.widths.iter().sum::<f64>(), self.widths.len() as f64);
        let means: Vec<f64> =
            (0..types).map(|kind| self.share(kind, types) * length * types as f64 / count).collect();
        let squares =
            self.widths.iter().zip(means.iter().cycle()).map(|(width, mean)| (width - mean).powi(2));
        (squares.sum::<f64>() / count).sqrt() / (length / count)
    }

    /// The mean and the largest number of steps in a bunch of a ring with these widths. Steps are in one bunch
    /// where the terrace between them has less than half the mean width.
    pub fn bunch_sizes(widths: &[f64]) -> (f64, f64) {
        let half = 0.5 * widths.iter().sum::<f64>() / widths.len() as f64;
        let gaps: Vec<usize> = (0..widths.len()).filter(|&index| widths[index] >= half).collect();
        let next = gaps.iter().skip(1).copied().chain(gaps.first().map(|first| first + widths.len()));
        let largest = gaps.iter().zip(next).map(|(gap, next)| next - gap).max().unwrap_or(0);
        (widths.len() as f64 / gaps.len() as f64, largest as f64)
    }
}

impl Record {
    /// The share of the run that is done.
    pub fn progress(&self) -> f64 {
        ((self.frames.len() - 1) as f64 / FRAMES as f64).min(1.0)
    }

    /// Whether it has ended, or stopped.
    pub fn is_over(&self) -> bool {
        self.frames.len() > FRAMES || self.stop.is_some()
    }

    /// The latest frame.
    pub fn last(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    /// The time at which a terrace is first only a few lattice constants wide, and the least width of all.
    pub fn narrowing(&self) -> Option<(f64, f64)> {
        let least = |frame: &Frame| frame.widths.iter().copied().fold(f64::INFINITY, f64::min);
        let first = self.frames.iter().position(|frame| least(frame) < self.narrow)?;
        Some((self.frames[first].time, self.frames[first..].iter().map(least).fold(f64::INFINITY, f64::min)))
    }
}
