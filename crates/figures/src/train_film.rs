//! A train of steps in motion.

use std::rc::Rc;

use bcf_scenario::State;
use bcf_scenario::number::{exact, fixed, quantity};
use bcf_scenario::train::{Frame, Record};

use crate::scene::{Bracket, around};

/// Seconds of play.
pub const LENGTH: f64 = 20.0;
/// The terraces that a step may pass each second. Faster steps would flicker, so the view then follows them.
const PACE: f64 = 1.0;

/// A run, as far as it has been computed.
#[derive(Clone, Debug, PartialEq)]
pub struct TrainFilm {
    /// Its frames.
    pub record: Rc<Record>,
    /// Whether the view moves with the steps.
    pub is_followed: bool,
    /// Whether its parameters come from a preset that was not measured.
    pub is_illustrative: bool,
}

/// How far each step lies downhill from where evenly spaced ones would, in m, with a mean of 0; and the mean
/// distance that the steps have come.
pub(crate) fn displacements(frame: &Frame) -> (Vec<f64>, f64) {
    let count = frame.widths.len() as f64;
    let spacing = frame.widths.iter().sum::<f64>() / count;
    let ahead = |sum: &mut f64, width: &f64| {
        *sum += width - spacing;
        Some(*sum)
    };
    let steps: Vec<f64> = frame.widths.iter().scan(0.0, ahead).collect();
    let mean = steps.iter().sum::<f64>() / count;
    (steps.iter().map(|step| step - mean).collect(), frame.travel + mean - steps[0])
}

impl TrainFilm {
    /// The film of a state's run.
    pub fn new(state: &State, record: &Rc<Record>) -> Self {
        let is_followed = record.busiest * record.duration > PACE * LENGTH;
        Self { record: record.clone(), is_followed, is_illustrative: !state.preset().unit.is_empty() }
    }

    /// The ring at `time`, between two frames.
    pub fn frame(&self, time: f64) -> Frame {
        let frames = &self.record.frames;
        let Bracket { before, after, share } = around(frames, |frame| frame.time, time);
        let (from, to) = (&frames[before], &frames[after]);
        let between = |from: f64, to: f64| from + share * (to - from);
        Frame {
            time: between(from.time, to.time),
            growth_rate: between(from.growth_rate, to.growth_rate),
            travel: between(from.travel, to.travel),
            widths: from.widths.iter().zip(&to.widths).map(|(&from, &to)| between(from, to)).collect(),
            periodic: Vec::new(),
        }
    }

    /// The text alternative.
    pub fn description(&self) -> String {
        let (first, last) = (&self.record.frames[0], self.record.last());
        let [before, after] = [first, last].map(|frame| fixed(Frame::bunch_sizes(&frame.widths).1, 0));
        format!(
            "A staircase of {} steps. In {} the largest bunch goes from {before} to {after} steps.",
            first.widths.len(),
            quantity(last.time, "s", 3)
        )
    }

    /// One row for each frame, with the width of every terrace.
    pub fn csv(&self) -> String {
        let headings: String =
            (1..=self.record.last().widths.len()).map(|index| format!(",w{index} (m)")).collect();
        let mut text = format!("t (s),G (ML/s),travel of step 1 (m){headings}\n");
        for frame in &self.record.frames {
            let numbers =
                [frame.time, frame.growth_rate, frame.travel].into_iter().chain(frame.widths.iter().copied());
            text += &(numbers.map(exact).collect::<Vec<_>>().join(",") + "\n");
        }
        text
    }
}
