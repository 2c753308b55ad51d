//! Finds the amount of smoothing at which a surface's steps are traced best.
//!
//! Too little leaves the edges broken by noise, and too much merges the two edges of a narrow terrace. So the smoothing is
//! raised in turn, and the least that traces about as well as any is used.

use std::f64::consts::PI;

use super::direction::Direction;
use super::image::Surface;
use super::judge::{self, Accepted};
use super::profiles::Frame;
use super::refusals;
use super::results::{Cause, Refusal};
use super::settings::Settings;
use super::trace::Trace;

/// The smoothing of the first tries, in pixels. Each later pair of tries halves the number of pixels each way.
const FIRST_SMOOTHINGS: [f64; 3] = [0.7, 1.0, 1.4];
/// A try with more smoothing replaces one with less only if its quality is higher by this much.
const MARGIN: f64 = 0.04;
/// No surface is coarsened to fewer samples than this along its longer side.
const FEWEST_SAMPLES: f64 = 60.0;
/// The most samples along the longer side of a surface. It matters for very oblong pixels.
const MOST_SAMPLES: f64 = 1024.0;

/// A trace, and what it was judged to show.
pub struct Attempt {
    pub trace: Trace,
    pub verdict: Result<Accepted, Refusal>,
    direction: Direction,
    quality: f64,
}

/// The trace that is accepted, or the reason why none is.
pub fn best(surface: &Surface, settings: &Settings) -> Result<(Trace, Accepted), Refusal> {
    let pixel = [surface.placement.dx, surface.placement.dy];
    let side = surface.width().max(surface.height());
    let mut spacing = surface.placement.dx.min(surface.placement.dy).max(side / MOST_SAMPLES);
    let mut smoothings = &FIRST_SMOOTHINGS[..];
    let mut best: Option<Attempt> = None;
    let mut directions = Vec::new();
    'scales: loop {
        let coarse = surface.coarsened(spacing);
        if coarse.heights.nx.min(coarse.heights.ny) < 8 {
            break;
        }
        let direction = Direction::of(&coarse);
        directions.push(direction);
        let angle = settings.downhill.map_or(direction.downhill, f64::to_radians);
        for &smoothing in smoothings {
            let Some(trace) = aligned_trace(&coarse, angle, spacing, smoothing) else { continue };
            let verdict = judge::judge(&trace, &coarse, pixel, settings);
            let attempt = Attempt { quality: judge::quality(&trace), trace, verdict, direction };
            if best.as_ref().is_none_or(|best| attempt.is_better_than(best)) {
                best = Some(attempt);
            } else if best.as_ref().is_some_and(Attempt::is_clear) {
                break 'scales;
            }
        }
        spacing *= 2.0;
        smoothings = &FIRST_SMOOTHINGS[1..];
        if side / spacing < FEWEST_SAMPLES {
            break;
        }
    }
    let clearest = directions.into_iter().max_by(|one, other| one.skewness.total_cmp(&other.skewness));
    match best {
        Some(Attempt { trace, verdict: Ok(accepted), direction, .. }) => {
            refusal_by_direction(direction, settings).map_or(Ok((trace, accepted)), Err)
        }
        Some(Attempt { verdict: Err(refusal), .. }) if refusal.cause == Cause::TooFewPairs => Err(refusal),
        other => Err(clearest
            .and_then(|direction| refusal_by_direction(direction, settings))
            .or(other.and_then(|attempt| attempt.verdict.err()))
            .unwrap_or_else(refusals::no_steps)),
    }
}

impl Attempt {
    fn is_better_than(&self, finer: &Self) -> bool {
        match (self.verdict.is_ok(), finer.verdict.is_ok()) {
            (true, false) => self.quality > finer.quality - MARGIN,
            (false, true) => false,
            _ => self.quality > finer.quality + MARGIN,
        }
    }

    /// Whether the edges were traced so well that more smoothing has nothing to add.
    fn is_clear(&self) -> bool {
        self.quality > 0.6 && self.trace.agreement > 0.97 && self.trace.shape.contrast() > 6.0
    }
}

/// Traces along `angle`, and again along the normal of the edges if that turns out to differ.
fn aligned_trace(surface: &Surface, angle: f64, spacing: f64, smoothing: f64) -> Option<Trace> {
    let along = |angle| Trace::new(surface, Frame::new(surface, angle, spacing), smoothing);
    let trace = along(angle)?;
    let misalignment = trace.misalignment();
    if misalignment.abs() > 5f64.to_radians() && trace.coverage > 0.2 {
        return along(angle + misalignment).or(Some(trace));
    }
    Some(trace)
}

/// The refusal that the slopes alone call for, if they show a clear sawtooth.
fn refusal_by_direction(direction: Direction, settings: &Settings) -> Option<Refusal> {
    if direction.skewness < 0.4 {
        return None;
    }
    if direction.uniformity < 0.7 {
        return Some(refusals::curved());
    }
    let given = settings.downhill?;
    let is_across_or_uphill = libm::cos(given.to_radians() - direction.downhill) < libm::cos(PI / 3.0);
    is_across_or_uphill.then(|| refusals::uphill(given, direction.downhill.to_degrees().rem_euclid(360.0)))
}
