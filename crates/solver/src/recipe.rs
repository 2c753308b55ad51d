//! f(t) under a growth rate that changes with time.

use alloc::vec::Vec;

use crate::error::{Error, Result, positive, within_unit};
use crate::law::off_the_walls;
use crate::numerics::{between, sdirk, sort};
use crate::{Flow, Growth, Model};

/// A part of a growth recipe, during which G goes linearly from one value to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// In s.
    pub duration: f64,
    /// G at its start, in ML/s.
    pub from: f64,
    /// G at its end.
    pub to: f64,
}

/// The surface at one time of a recipe.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// Seconds since the start.
    pub time: f64,
    /// The nominal G, in ML/s.
    pub growth_rate: f64,
    /// f.
    pub fraction: f64,
}

/// The error allowed in f for each step of a ramp.
const TOLERANCE: f64 = 1e-7;
/// The longest step in time, as a share of a segment, and in f, so that straight lines can join the moments.
const RESOLUTION: usize = 64;
const BUDGET: usize = 20_000;

impl Model {
    /// Follows a recipe from the terrace fraction `start`. Each segment gives moments at both its ends,
    /// and enough between them to draw it.
    pub fn follow(&self, recipe: &[Segment], start: f64) -> Result<Vec<Moment>> {
        let mut moments = Vec::new();
        let (mut clock, mut f) = (0.0, within_unit("fStart", start)?);
        for segment in recipe {
            let duration = positive("duration", segment.duration)?;
            let flow = self.flow(Growth::Rate(segment.from))?;
            self.flow(Growth::Rate(segment.to))?;
            let mut record = |time: f64, fraction: f64| {
                moments.push(Moment { time: clock + time, growth_rate: segment.rate_at(time), fraction });
            };
            f = if segment.from == segment.to {
                hold(&flow, duration, f, &mut record)?
            } else {
                self.ramp(segment, f, &mut record)?
            };
            clock += duration;
        }
        Ok(moments)
    }

    fn ramp(&self, segment: &Segment, mut f: f64, record: &mut dyn FnMut(f64, f64)) -> Result<f64> {
        let rate_at = |time: f64| {
            let flow = Flow::new(self, Growth::Rate(segment.rate_at(time)));
            move |f: f64| flow.law().rate(f)
        };
        let longest = segment.duration / RESOLUTION as f64;
        // A jump faster than this is taken in one implicit step, as the clock could not resolve it.
        let shortest = 1e-11 * segment.duration;
        let (mut time, mut step) = (0.0, longest);
        record(time, f);
        for _ in 0..BUDGET {
            let last = step >= segment.duration - time;
            step = step.min(segment.duration - time);
            let (next, error) = sdirk::step(rate_at, time, f, step);
            // Damps the estimate of a stiff component, as Hairer and Wanner advise.
            let slope =
                Flow::new(self, Growth::Rate(segment.rate_at(time + step))).law().slope(off_the_walls(next));
            let error = error / (1.0 - 0.25 * step * slope).max(1.0) / TOLERANCE;
            let travel = (next - f).abs() * RESOLUTION as f64;
            if (error <= 1.0 && travel <= 1.0) || step <= shortest {
                (time, f) = (if last { segment.duration } else { time + step }, next);
                record(time, f);
                if last {
                    return Ok(f);
                }
            }
            let factor = (0.9 / libm::sqrt(libm::sqrt(error))).min(0.9 / travel).clamp(0.1, 4.0);
            step = (step * factor).clamp(shortest, longest);
        }
        Err(Error::NotConverged { fraction: f })
    }
}

impl Segment {
    /// G at `time` seconds into it.
    pub fn rate_at(&self, time: f64) -> f64 {
        self.from + (self.to - self.from) * (time / self.duration)
    }
}

/// Samples a constant segment evenly in time, in f, and in the logarithm of the deviation.
fn hold(flow: &Flow, duration: f64, start: f64, record: &mut dyn FnMut(f64, f64)) -> Result<f64> {
    let path = flow.trajectory(start)?;
    let even = (0..=RESOLUTION).map(|index| between(0.0, duration, index, RESOLUTION));
    let levels = (1..RESOLUTION).map(|index| between(1.0, 0.0, index, RESOLUTION));
    let late = (1..12).map(|index| libm::exp2(-0.5 * f64::from(index)) / RESOLUTION as f64);
    let by_level =
        levels.chain(late).map(|level| path.time_to(level)).filter(|&time| 0.0 < time && time < duration);
    let mut times: Vec<f64> = even.chain(by_level).collect();
    sort(&mut times, |&time| time);
    times.iter().for_each(|&time| record(time, path.at(time)));
    Ok(path.at(duration))
}
