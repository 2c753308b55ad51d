//! A ring of steps through the state's experiment, from a seeded ripple.

use bcf_solver::train::{Run, Train};
use bcf_solver::{Error as Fault, Growth, Surface};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use super::Course;
use super::record::{FRAMES, Frame, Record};
use crate::number::{quantity, round_up};
use crate::{Key, Result, State, refuse};

/// The error allowed in a time step. It is far below what a plot shows.
const TOLERANCE: f64 = 1e-5;
/// An automatic duration grows or evaporates this many monolayers at most.
const MOST_LAYERS: f64 = 500.0;
/// A terrace of fewer lattice constants is outside the model.
const FEW: f64 = 5.0;

/// Everything that decides a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    train: Train,
    surface: Surface,
    before: Growth,
    start: Option<f64>,
    course: Course,
    duration: Option<f64>,
    units: usize,
    ripple: f64,
    seed: u64,
}

/// A run in progress.
pub struct Experiment {
    trial: Trial,
    ring: Run,
    periodic: Option<Run>,
    duration: f64,
    frames: usize,
}

/// The width, in m, below which a terrace of this state is only a few lattice constants wide.
pub fn narrow(surface: &Surface) -> f64 {
    FEW * (2.0 / (3f64.sqrt() * surface.site_density)).sqrt()
}

impl Trial {
    /// Fails where the state has no train.
    pub fn of(state: &State) -> Result<Self> {
        Ok(Self {
            train: state.train()?,
            surface: state.surface(),
            before: Growth::Rate(state.stored(Key::GrowthBefore)),
            start: state.given(Key::Start).filter(|_| state.unit.is_empty()),
            course: Course::of(state),
            duration: Course::of(state).duration().or(state.given(Key::Duration)),
            units: (state.stored(Key::Steps) as usize / state.step_types()).max(2),
            ripple: state.stored(Key::Ripple),
            seed: state.stored(Key::RippleSeed) as u64,
        })
    }

    /// One unit at t = 0: the steady one at the rate before, or equal widths where there is none.
    fn first_unit(&self) -> Result<Vec<f64>> {
        let (width, types) = (self.surface.width, self.train.unit().len());
        match self.start {
            Some(f) if f == 0.0 || f == 1.0 => {
                refuse!("a train cannot start with a closed terrace: f_start must lie between 0 and 1")
            }
            Some(f) => Ok(vec![f * width, (1.0 - f) * width]),
            None => match self.train.spectrum(self.before) {
                Err(Fault::NoSteadyUnit { .. }) => Ok(vec![width / types as f64; types]),
                steady => Ok(steady?.widths().to_vec()),
            },
        }
    }

    /// Each width changed at random, with the mean of each type kept.
    fn rippled(&self, unit: &[f64]) -> Vec<f64> {
        let mut random = SplitMix64::seed_from_u64(self.seed);
        let mut factor =
            |_| 1.0 + self.ripple * ((random.next_u64() >> 11) as f64 / (1u64 << 52) as f64 - 1.0);
        let factors: Vec<f64> = (0..unit.len() * self.units).map(&mut factor).collect();
        let mean = |kind: usize| factors[kind..].iter().step_by(unit.len()).sum::<f64>() / self.units as f64;
        let scaled: Vec<f64> = unit.iter().enumerate().map(|(kind, width)| width / mean(kind)).collect();
        factors.iter().zip(scaled.iter().cycle()).map(|(factor, width)| factor * width).collect()
    }

    /// Long enough for one unit to settle, and for the ripple to collapse into bunches or to heal.
    fn usual_duration(&self, unit: &[f64]) -> f64 {
        let condition = self.course.at(0.0);
        let rate = condition.rate(&self.surface).abs();
        let (longest, otherwise) = (MOST_LAYERS / rate, if rate > 0.0 { 30.0 / rate } else { 1000.0 });
        let Ok(spectrum) = self.train.spectrum(condition) else {
            return round_up(otherwise.clamp(1e-30, 1e15));
        };
        let growth = spectrum.fastest().growth;
        let ripple = match growth {
            growth if growth > 0.0 => (18.0 - self.ripple.max(1e-12).ln()) / growth,
            _ => spectrum.mode(1.0).map_or(otherwise, |mode| 3.0 / mode.growth.abs()),
        };
        let distance = |widths: &[f64]| {
            widths.iter().zip(spectrum.widths()).map(|(now, end)| (now - end).abs()).fold(0.0, f64::max)
        };
        let (enough, mut settling) = (
            (0.02 * distance(unit)).max(1e-3 * self.surface.width),
            (1e-3 * ripple.min(otherwise)).max(1e-30),
        );
        if let Ok(mut run) = self.train.run(unit, 1e-3) {
            // This runs before the page can draw, so its work is bounded.
            while settling < longest.min(1e15)
                && run.attempts() < 1500
                && self.course.follow(&mut run, settling).is_ok()
                && distance(&run.widths()) > enough
            {
                settling *= 1.3;
            }
        }
        // Slow healing must not squeeze a large change of the unit into the first few frames.
        let is_change_the_story = growth <= 0.0 && distance(unit) > 0.1 * self.surface.width;
        let ripple = if is_change_the_story { ripple.min(2.0 * settling) } else { ripple };
        let duration = ripple.max(1.3 * settling).min(longest);
        round_up(if duration.is_finite() { duration } else { otherwise }.clamp(1e-30, 1e15))
    }
}

impl Experiment {
    /// At t = 0.
    pub fn new(trial: Trial) -> Result<Self> {
        let unit = trial.first_unit()?;
        Ok(Self {
            ring: trial.train.run(&trial.rippled(&unit), TOLERANCE)?,
            periodic: Some(trial.train.run(&unit, TOLERANCE)?),
            duration: trial.duration.unwrap_or_else(|| trial.usual_duration(&unit)),
            frames: 0,
            trial,
        })
    }

    /// A record that holds the present frame alone.
    pub fn record(&self) -> Record {
        let Trial { surface, course, train, .. } = &self.trial;
        let rate = |index: usize| course.at(self.duration * index as f64 / FRAMES as f64).rate(surface).abs();
        Record {
            types: train.unit().len(),
            width: surface.width,
            narrow: narrow(surface),
            duration: self.duration,
            busiest: (0..=FRAMES).map(rate).fold(0.0, f64::max),
            frames: vec![self.frame()],
            stop: None,
        }
    }

    /// The ring as it stands.
    pub fn frame(&self) -> Frame {
        let time = self.ring.time();
        Frame {
            time,
            growth_rate: self.trial.course.at(time).rate(&self.trial.surface),
            travel: self.ring.travel(),
            widths: self.ring.widths(),
            periodic: self.periodic.as_ref().map(Run::widths).unwrap_or_default(),
        }
    }

    /// Whether the last frame has been reached.
    pub fn is_done(&self) -> bool {
        self.frames == FRAMES
    }

    /// Goes on to the next frame. The error is a sentence that says why the run has to stop where it is.
    pub fn advance(&mut self) -> std::result::Result<(), String> {
        self.frames += 1;
        let end = self.duration * (self.frames as f64 / FRAMES as f64);
        let (course, periodic) = (&self.trial.course, self.periodic.take());
        let outcome = course.follow(&mut self.ring, end);
        self.periodic =
            periodic.and_then(|mut run| course.follow(&mut run, self.ring.time()).ok().map(|()| run));
        let time = quantity(self.ring.time(), "s", 3);
        outcome.map_err(|fault| match fault {
                Fault::Closed { .. } => format!(
                    "At t = {time} a terrace closes, for want of repulsion. The model does not say what steps do once they meet, so the run stops there."
                ),
                Fault::TooLong { .. } => {
                    format!("The run used up its time steps at t = {time}. Fewer steps, or a shorter run, will finish.")
                }
                fault => format!("The run stopped at t = {time}: {fault}."),
            })
    }
}
