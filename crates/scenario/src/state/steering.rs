//! Changes of G that are made while the crystal grows. The state keeps what came before them, so that its link
//! gives the same curve.

use bcf_solver::Segment;

use super::State;
use crate::number::rounded;
use crate::{Key, Result};

/// Beyond so many segments, the two that differ least become one.
const MOST: usize = 24;
/// So do any two that differ by less than this many monolayers, as the moves of one drag do. df/dt is linear in G,
/// so their mean rate leaves f where it was, to first order.
const SLIGHT: f64 = 0.05;
/// Of a time or a rate, in a link.
const DIGITS: usize = 5;

fn mean_rate(segment: &Segment) -> f64 {
    0.5 * (segment.from + segment.to)
}

/// The monolayers by which two segments differ from one constant rate, at most.
fn difference(pair: &[Segment]) -> f64 {
    let (low, high) = crate::checks::span(pair.iter().flat_map(|segment| [segment.from, segment.to]));
    (high - low) * (pair[0].duration + pair[1].duration)
}

fn merge(segments: &mut Vec<Segment>, index: usize) {
    let (one, other) = (segments[index], segments.remove(index + 1));
    let duration = one.duration + other.duration;
    let rate = (mean_rate(&one) * one.duration + mean_rate(&other) * other.duration) / duration;
    segments[index] = short(Segment { duration, from: rate, to: rate });
}

fn short(Segment { duration, from, to }: Segment) -> Segment {
    let [duration, from, to] = [duration.min(1e15), from, to].map(|value| rounded(value, DIGITS));
    Segment { duration, from, to }
}

impl State {
    /// Makes a `change` to G or F that acts from `time` seconds into the experiment. It ends a recipe there.
    pub fn steer(&mut self, time: f64, change: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (growth, rate) = (self.growth(), self.growth_rate());
        change(self)?;
        if self.growth() == growth && self.recipe.is_empty() {
            return Ok(());
        }
        let held = self.recipe.is_empty().then_some(Segment { duration: time, from: rate, to: rate });
        let course = [std::mem::take(&mut self.earlier), std::mem::take(&mut self.recipe)].concat();
        let (most, mut left) = (MOST.max(course.len().min(4 * MOST)), time);
        for segment in course.into_iter().chain(held) {
            // What is left by rounding is no segment.
            if left < (1e-4 * time).max(1e-9) {
                break;
            }
            let duration = segment.duration.min(left);
            self.earlier.push(short(Segment { duration, to: segment.rate_at(duration), ..segment }));
            left -= duration;
        }
        let differences = || self.earlier.windows(2).map(difference).enumerate();
        let least = differences().min_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| self.earlier.len() > most);
        if let Some((index, _)) = differences().next_back().filter(|last| last.1 < SLIGHT).or(least) {
            merge(&mut self.earlier, index);
        }
        Ok(())
    }

    /// Takes back every such change.
    pub fn unsteer(&mut self) -> Result<()> {
        let Some(first) = std::mem::take(&mut self.earlier).first().copied() else { return Ok(()) };
        let own = Self::new(self.preset);
        self.set_number(Key::Growth, own.given(Key::Growth))?;
        if own.recipe.first().is_some_and(|segment| segment.from == first.from) {
            self.recipe = own.recipe;
        } else if rounded(self.growth_rate(), DIGITS) != first.from {
            self.set_number(Key::Growth, Some(first.from))?;
        }
        Ok(())
    }
}
