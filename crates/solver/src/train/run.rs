//! A ring in time, under error control.

use alloc::vec::Vec;

use super::ring::Drive;
use super::stepper::Stepper;
use super::{MOST_TYPES, Train};
use crate::Growth;
use crate::error::{Error, Result, finite_not_negative, require};
use crate::numerics::larger;

/// A terrace that shrinks below this share of the mean width has closed.
const CLOSED: f64 = 1e-7;
/// The most time steps of a run, and the most that times the number of terraces. Either takes about a minute.
const BUDGET: (usize, usize) = (1_000_000, 40_000_000);

/// A ring on its way. Made by [`Train::run`].
#[derive(Clone, Debug)]
pub struct Run {
    train: Train,
    /// One period of the ring. Rounding must not seed a ripple on a ring that has none.
    pub(super) period: Vec<f64>,
    count: usize,
    time: f64,
    travel: f64,
    tolerance: f64,
    /// The length of the next time step, once there has been one.
    next: Option<f64>,
    attempts: usize,
    pub(super) stepper: Stepper,
}

impl Train {
    /// Starts a ring of whole units at t = 0. `widths` are in m.
    ///
    /// `tolerance`, from 1e-12 to 0.01, is the error allowed in one time step: in each width as a share of
    /// itself, and in the ripple as a share of its size, so that a faint one grows at its true rate.
    pub fn run(&self, widths: &[f64], tolerance: f64) -> Result<Run> {
        self.check_ring(widths)?;
        require("tolerance", tolerance, (1e-12..=0.01).contains(&tolerance), "from 1e-12 to 0.01")?;
        let (types, count) = (self.unit.len(), widths.len());
        let repeats = |&length: &usize| count % length == 0 && widths[length..] == widths[..count - length];
        let length = (types..count).step_by(types).find(repeats).unwrap_or(count);
        Ok(Run {
            train: self.clone(),
            period: widths[..length].to_vec(),
            count,
            time: 0.0,
            travel: 0.0,
            tolerance,
            next: None,
            attempts: 0,
            stepper: Stepper::new(self.ring(), length),
        })
    }
}

impl Run {
    /// Seconds since the start.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The width of each terrace, in m. They are all positive, and keep their sum.
    pub fn widths(&self) -> Vec<f64> {
        self.period.repeat(self.count / self.period.len())
    }

    /// How far step 0 has moved downhill, in m.
    pub fn travel(&self) -> f64 {
        self.travel
    }

    /// The time steps tried so far, as a measure of the work.
    pub fn attempts(&self) -> usize {
        self.attempts
    }

    /// Goes on for `duration` seconds, during which G goes linearly from one condition to the other. After
    /// an error, such as [`Error::Closed`], the run holds the last state that it reached.
    pub fn advance(&mut self, duration: f64, from: Growth, to: Growth) -> Result<()> {
        finite_not_negative("duration", duration)?;
        let (surface, is_exact, steady) = (self.train.surface, self.train.is_exact, self.train.drive(from)?);
        let (first, last) = (from.rate(&surface), to.checked()?.rate(&surface));
        let drive_at = |time: f64| match from == to {
            true => steady,
            false => Drive::new(&surface, Growth::Rate(first + (last - first) * (time / duration)), is_exact),
        };
        let (start, mut done) = (self.time, 0.0);
        while done < duration {
            let soon = 1e-6 * duration;
            let later = (from != to).then(|| (drive_at(done + soon), soon));
            self.stepper.prepare(&self.period, &drive_at(done), later)?;
            let length = self.step(duration - done, &|time| drive_at(done + time))?;
            done = if length == duration - done { duration } else { done + length };
            self.time = start + done;
        }
        Ok(())
    }

    /// Takes one step of at most `longest` seconds, for which the stepper is prepared, and returns its length.
    pub(super) fn step(&mut self, longest: f64, drive_at: &dyn Fn(f64) -> Drive) -> Result<f64> {
        let narrowest = self.period.iter().copied().fold(f64::INFINITY, f64::min);
        let mut wanted = self.next.unwrap_or(1e-3 * narrowest / self.stepper.speeds().1);
        let mut most_growth = 5.0;
        loop {
            self.attempts += 1;
            let length = wanted.min(longest);
            if self.attempts > BUDGET.0.min(BUDGET.1 / self.period.len()) || length < 1e-300 {
                return Err(Error::TooLong { time: self.time });
            }
            let error = match self.stepper.attempt(&self.period, length, drive_at) {
                true => self.error(length),
                false => f64::INFINITY,
            };
            let factor = (0.9 * libm::pow(error, -0.2)).clamp(0.2, most_growth);
            if error <= 1.0 {
                // A step that was cut short says little about how long the next may be.
                self.next = Some(if length < wanted && factor > 1.0 {
                    wanted.max(length * factor)
                } else {
                    length * factor
                });
                return self.accept().map(|()| length);
            }
            (wanted, most_growth) = (length * factor, 1.0);
        }
    }

    fn accept(&mut self) -> Result<()> {
        let least = CLOSED * self.period.iter().sum::<f64>() / self.period.len() as f64;
        let mut changes = self.period.iter().zip(&self.stepper.widths);
        if let Some(terrace) = changes.position(|(&before, &after)| after < least.min(before)) {
            return Err(Error::Closed { terrace, time: self.time });
        }
        self.period.copy_from_slice(&self.stepper.widths);
        self.travel += self.stepper.travel;
        Ok(())
    }

    /// The error of the last attempt, as a share of what is allowed.
    fn error(&self, length: f64) -> f64 {
        let (Stepper { widths, errors, .. }, types) = (&self.stepper, self.train.unit.len());
        let mut means = [(0.0, 0.0); MOST_TYPES];
        for (index, (width, error)) in widths.iter().zip(errors).enumerate() {
            let (mean, share) = (&mut means[index % types], types as f64 / widths.len() as f64);
            *mean = (mean.0 + share * width, mean.1 + share * error);
        }
        // An L-stable method damps what it does not resolve, so a ripple below the tolerance would die away
        // even where it should grow. Its error is therefore held against its own size, down to rounding.
        let (mut whole, mut ripple, mut of_ripple, mut widest) = (0.0f64, 0.0f64, 0.0f64, 0.0f64);
        for ((&width, &error), mean) in widths.iter().zip(errors).zip(means[..types].iter().cycle()) {
            whole = larger(whole, error.abs() / width);
            ripple = larger(ripple, (width - mean.0).abs());
            of_ripple = larger(of_ripple, (error - mean.1).abs());
            widest = larger(widest, width);
        }
        let rounding = 4.0 * f64::EPSILON * (widest + length * self.stepper.speeds().0.abs());
        // Half, so that the errors of a whole collapse add up to a few times the tolerance.
        let allowed = 0.5 * self.tolerance;
        (whole / allowed).max(of_ripple / (allowed * ripple + rounding))
    }
}
