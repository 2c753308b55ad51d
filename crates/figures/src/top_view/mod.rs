//! The steps from above, as a random disturbance of them grows or dies away in the linear theory.

mod disturbance;
mod limit;

use std::f64::consts::TAU;

use bcf_scenario::number::{exact, quantity, rounded};
use bcf_scenario::presets::ILLUSTRATIVE;
use bcf_scenario::train::duration_text;
use bcf_scenario::{Error, Key, Result, State};

use self::disturbance::{Disturbance, WAVES};
pub(crate) use self::disturbance::{POINTS, STEPS};
use self::limit::{Limit, Nearest};
use crate::instabilities::{Instabilities, condition_text};

/// The wavelength that sets the field of view where the steps do not meander, in mean terrace widths.
const USUAL_WAVELENGTH: f64 = 6.0;
/// The share of the nearest limit at which a disturbance starts, if it grows and if it dies away.
const GROWING_START: f64 = 0.3;
const DECAYING_START: f64 = 0.8;
/// A disturbance that dies away is followed for so many e-folding times of the longest wave in the field.
const DECAY_TIMES: f64 = 3.0;
/// Its time goes as this power of the share of the play, since a wave's rate of decay goes as up to this power of k.
const DECAY_POWER: f64 = 4.0;
/// The limit is looked for in strides of this many e-folding times of the fastest mode, and then by bisection.
const STRIDE: f64 = 0.5;
const MOST_STRIDES: u32 = 60;
const BISECTIONS: u32 = 8;
/// The number of intervals between the times of the CSV.
const CSV_INTERVALS: u32 = 4;

/// How the animation ends.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Ending {
    /// The disturbance has grown to this limit.
    Reaches(Limit),
    /// It has died away, and the steps are stable.
    Heals,
    /// It has died away, but a wave that is longer across the steps than the field would have grown.
    HealsInField,
}

/// An animation of a patch of the surface, in the frame that moves with the steps.
#[derive(Clone, Debug)]
pub struct TopView {
    disturbance: Disturbance,
    /// The steady widths of the terraces of one unit, in m.
    widths: Vec<f64>,
    /// The length of the field along the steps, in m.
    pub(crate) length: f64,
    /// The height of a step, in m.
    pub(crate) step_height: f64,
    /// The levelled heights stay within this many step heights of 0.
    pub(crate) relief: f64,
    /// The time at which it ends, in s.
    duration: f64,
    ending: Ending,
    /// G and Γ, as text.
    condition: String,
    is_illustrative: bool,
}

impl TopView {
    /// Fails where the state has no steady steps to disturb, or does not decide their motion.
    pub(crate) fn new(state: &State) -> Result<Self> {
        let found = Instabilities::of(state)?;
        let widths = found.meanders.widths().to_vec();
        let usual = USUAL_WAVELENGTH * widths.iter().sum::<f64>() / widths.len() as f64;
        let wavelength = found.meander.map_or(usual, |wave| TAU / wave.wavenumber);
        let length = WAVES as f64 * wavelength;
        let mut view = Self {
            disturbance: Disturbance::new(&found.meanders, length, state.stored(Key::RippleSeed) as u64)?,
            widths,
            length,
            step_height: 0.5 * state.stored(Key::Height),
            relief: 0.0,
            duration: 0.0,
            ending: if found.is_stable() { Ending::Heals } else { Ending::HealsInField },
            condition: condition_text(state, found.rate),
            is_illustrative: state.preset().set_name == ILLUSTRATIVE,
        };
        // The solver alone can tell a slow growth from rounding.
        let growth =
            Some(view.disturbance.fastest_growth()).filter(|&growth| growth > 0.0 && !found.is_stable());
        let start = if growth.is_some() { GROWING_START } else { DECAYING_START };
        view.disturbance.size = start / view.nearest(0.0).share;
        match growth {
            Some(growth) => view.end_at_limit(STRIDE / growth),
            None => view.duration = DECAY_TIMES / found.meanders.wave(TAU / length, 0.0)?.growth.abs(),
        }
        view.relief = view.relief_at(0.0).max(view.relief_at(view.duration));
        if !view.duration.is_normal() || !view.disturbance.size.is_normal() {
            return Err(Error(
                "a disturbance of these steps changes too slowly or too fast to be followed".into(),
            ));
        }
        Ok(view)
    }

    fn nearest(&self, time: f64) -> Nearest {
        limit::nearest(&self.disturbance.at(time), &self.widths, self.length)
    }

    /// Ends the animation just before a limit is reached. It is left without a duration if none is.
    fn end_at_limit(&mut self, stride: f64) {
        let mut times = (1..=MOST_STRIDES).map(|index| stride * f64::from(index));
        let Some(mut late) = times.find(|&time| self.nearest(time).share >= 1.0) else { return };
        let mut early = late - stride;
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (early + late);
            if self.nearest(middle).share >= 1.0 { late = middle } else { early = middle }
        }
        (self.duration, self.ending) = (early, Ending::Reaches(self.nearest(late).limit));
    }

    fn time_power(&self) -> f64 {
        if matches!(self.ending, Ending::Reaches(_)) { 1.0 } else { DECAY_POWER }
    }

    /// The time that it shows at this share of its play.
    pub(crate) fn time_at(&self, share: f64) -> f64 {
        self.duration * share.powf(self.time_power())
    }

    /// The inverse of [`Self::time_at`].
    pub(crate) fn share_at(&self, time: f64) -> f64 {
        (time / self.duration).powf(self.time_power().recip())
    }

    /// The mean width of a terrace, in m.
    pub(crate) fn spacing(&self) -> f64 {
        self.widths.iter().sum::<f64>() / self.widths.len() as f64
    }

    /// How far downhill each point of each step lies at `time`, in mean terrace widths. Step i lies at i on average
    /// over a unit.
    pub(crate) fn positions(&self, time: f64) -> Vec<[f64; POINTS]> {
        let (spacing, types) = (self.spacing(), self.widths.len());
        let (mut offsets, mut offset) = (Vec::new(), 0.0);
        for width in &self.widths {
            offset += width / spacing - 1.0;
            offsets.push(offset);
        }
        let mean = offsets.iter().sum::<f64>() / types as f64;
        let mut steps = self.disturbance.at(time);
        for (index, step) in steps.iter_mut().enumerate() {
            let straight = index as f64 + offsets[index % types] - mean;
            *step = step.map(|displacement| straight + displacement / spacing);
        }
        steps
    }

    /// The greatest levelled height at `time`, in step heights. It is at the edge of a step.
    fn relief_at(&self, time: f64) -> f64 {
        let mut farthest = 0.0f64;
        for (index, step) in self.positions(time).iter().enumerate() {
            farthest = step.iter().fold(farthest, |most, position| most.max((position - index as f64).abs()));
        }
        0.5 + farthest
    }

    /// What stands over the image once the disturbance has reached a limit.
    pub(crate) fn stop_sign(&self, time: f64) -> Option<&'static str> {
        let Ending::Reaches(limit) = self.ending else { return None };
        let sign = if limit.ends_theory() { "Linear theory ends here" } else { "The waves outgrow the view" };
        (time >= 0.999 * self.duration).then_some(sign)
    }

    /// The sentences under the image, which say where the animation ends and why.
    pub(crate) fn caption(&self) -> String {
        let ending = match self.ending {
            Ending::Reaches(limit) => {
                let what = if limit.ends_theory() { "Linear theory" } else { "The animation" };
                format!("{what} ends after {}, when {}.", duration_text(self.duration), limit.event())
            }
            Ending::Heals => "No wave grows, so the disturbance dies away.".into(),
            Ending::HealsInField => {
                "The steps are unstable, but only to waves that span more steps than this view.".into()
            }
        };
        format!("{}{}. {ending}", if self.is_illustrative { "Illustrative, at " } else { "" }, self.condition)
    }

    /// The text alternative.
    pub(crate) fn description(&self) -> String {
        let [before, after] = [0.0, self.duration].map(|time| {
            let steps = self.disturbance.at(time);
            let squares: f64 = steps.iter().flatten().map(|displacement| displacement.powi(2)).sum();
            quantity((squares / (steps.len() * POINTS) as f64).sqrt(), "m", 2)
        });
        format!(
            "The levelled heights of a surface from above, {} along the steps. In {} the root-mean-square displacement \
             of the steps goes from {before} to {after}. {}",
            quantity(self.length, "m", 2),
            duration_text(self.duration),
            self.caption()
        )
    }

    /// The downhill position of every step, with a row for each point along the steps at each of five times.
    pub(crate) fn csv(&self) -> String {
        let mut text = "t (s),x (m)".to_owned();
        for step in 1..=self.positions(0.0).len() {
            text += &format!(",y{step} (m)");
        }
        for interval in 0..=CSV_INTERVALS {
            let time = self.time_at(f64::from(interval) / f64::from(CSV_INTERVALS));
            let steps = self.positions(time);
            for point in 0..POINTS {
                text += &format!("\n{},{}", exact(time), exact(self.length * point as f64 / POINTS as f64));
                for step in &steps {
                    text += &format!(",{}", exact(rounded(step[point] * self.spacing(), 9)));
                }
            }
        }
        text + "\n"
    }
}
