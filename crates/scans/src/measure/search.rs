//! Finds the amount of smoothing at which a surface's steps are traced best.
//!
//! Too little leaves the edges broken by noise, and too much merges the two edges of a narrow terrace. So the smoothing is
//! raised in turn, and the least that traces about as well as any is used.

use std::f64::consts::PI;

use super::direction::Direction;
use super::image::Surface;
use super::judge::{self, Accepted};
use super::profiles::Frame;
use super::results::{Cause, Refusal};
use super::settings::Settings;
use super::trace::Trace;
use super::{checks, refusals};

/// The smoothing of the first tries, in pixels. Each later pair of tries halves the number of pixels each way.
const FIRST_SMOOTHINGS: [f64; 3] = [0.7, 1.0, 1.4];
/// A try with more smoothing replaces one with less only if its quality is higher by this much.
const MARGIN: f64 = 0.04;
/// No surface is coarsened to fewer samples than this along its longer side.
const FEWEST_SAMPLES: f64 = 60.0;
/// The most samples along the longer side of a surface. It matters for very oblong pixels.
const MOST_SAMPLES: f64 = 1024.0;
/// Below this skewness the slopes do not tell downhill from uphill, and both are tried.
const CLEAR_SKEWNESS: f64 = 0.35;
/// The limit of [`Direction::uniformity`].
const LEAST_UNIFORMITY: f64 = 0.7;

/// A trace, and what it was judged to show.
struct Attempt {
    trace: Trace,
    verdict: Result<Accepted, Refusal>,
    direction: Direction,
    quality: f64,
}

/// The trace that is accepted, or the reason why none is.
pub fn best(surface: &Surface, settings: &Settings) -> Result<(Trace, Accepted), Refusal> {
    let pixel = [surface.placement.dx, surface.placement.dy];
    let side = surface.width().max(surface.height());
    let mut spacing = pixel[0].min(pixel[1]).max(side / MOST_SAMPLES);
    let mut smoothings = &FIRST_SMOOTHINGS[..];
    let mut best: Option<Attempt> = None;
    // A wrong direction from the user explains a failure better than the failed traces do.
    let mut misdirection = None;
    'scales: loop {
        let coarse = surface.coarsened(spacing);
        if coarse.heights.nx.min(coarse.heights.ny) < 8 {
            break;
        }
        let direction = Direction::of(&coarse);
        misdirection = misdirection.or(contradiction(direction, settings));
        for &smoothing in smoothings {
            let Some(trace) = trace_downhill(&coarse, direction, settings, spacing, smoothing) else {
                continue;
            };
            let verdict = judge::judge(&trace, &coarse, pixel, settings);
            // A tidy trace of the noise says less than a poor one of real steps.
            let relevance = if checks::shows_steps(&trace, settings.step_height) { 1.0 } else { 0.1 };
            let attempt = Attempt { quality: relevance * checks::quality(&trace), trace, verdict, direction };
            if best.as_ref().is_none_or(|best| attempt.is_better_than(best, settings)) {
                best = Some(attempt);
            } else if best.as_ref().is_some_and(|best| best.is_clear()) {
                break 'scales;
            }
            if best.as_ref().is_some_and(|best| best.is_clear() && best.verdict.is_ok() && best.quality > 0.8)
            {
                break 'scales;
            }
        }
        spacing *= 2.0;
        smoothings = &FIRST_SMOOTHINGS[1..];
        if side / spacing < FEWEST_SAMPLES {
            break;
        }
    }
    let Some(Attempt { trace, verdict, direction, .. }) = best else {
        return Err(misdirection.unwrap_or_else(refusals::no_steps));
    };
    let is_along_the_lines = libm::cos(trace.frame.angle).abs() < 0.2
        && direction.uniformity > 0.5
        && checks::quality(&trace) < 0.7;
    let with_hint =
        |refusal| if is_along_the_lines { refusals::perhaps_along_the_lines(refusal) } else { refusal };
    let has_many_directions = direction.skewness > CLEAR_SKEWNESS && direction.uniformity < LEAST_UNIFORMITY;
    let has_few_steps = verdict.as_ref().is_err_and(|refusal| refusal.cause == Cause::TooFewPairs);
    if has_many_directions && !has_few_steps && checks::shows_steps(&trace, settings.step_height) {
        return Err(with_hint(refusals::curved()));
    }
    match verdict {
        Ok(accepted) => contradiction(direction, settings).map_or(Ok((trace, accepted)), Err),
        Err(refusal) => Err(misdirection.unwrap_or_else(|| with_hint(refusal))),
    }
}

impl Attempt {
    fn is_better_than(&self, finer: &Self, settings: &Settings) -> bool {
        // Smoothing that merges real steps in pairs gives a tidier trace, and a wrong one.
        let width = |attempt: &Self| attempt.trace.mean_width * attempt.trace.frame.spacing;
        let has_real_steps = finer.quality > 0.3 && checks::shows_steps(&finer.trace, settings.step_height);
        if self.verdict.is_ok() && has_real_steps && width(self) > 1.3 * width(finer) {
            return false;
        }
        match (self.verdict.is_ok(), finer.verdict.is_ok()) {
            (true, false) => self.quality > finer.quality - MARGIN,
            (false, true) => false,
            _ => self.quality > finer.quality + MARGIN,
        }
    }

    /// Whether the edges were traced so well that more smoothing has little to add.
    fn is_clear(&self) -> bool {
        self.quality > 0.6 && self.trace.agreement > 0.97 && self.trace.shape.contrast() > 6.0
    }
}

/// Traces in the direction that the user gave or the slopes show. If those leave its sense open, the better fit decides.
fn trace_downhill(
    surface: &Surface,
    direction: Direction,
    settings: &Settings,
    spacing: f64,
    smoothing: f64,
) -> Option<Trace> {
    let along = |angle| aligned_trace(surface, angle, spacing, smoothing);
    if let Some(given) = settings.downhill {
        return along(given.to_radians());
    }
    let forward = along(direction.downhill);
    if direction.skewness >= CLEAR_SKEWNESS {
        return forward;
    }
    let merit = |trace: &Trace| trace.coverage * trace.agreement.powi(2) / trace.shape.noise;
    forward
        .into_iter()
        .chain(along(direction.downhill + PI))
        .max_by(|one, other| merit(one).total_cmp(&merit(other)))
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

/// The refusal of a given direction that the slopes clearly contradict.
fn contradiction(direction: Direction, settings: &Settings) -> Option<Refusal> {
    let given = settings.downhill?;
    let is_clear = direction.skewness > CLEAR_SKEWNESS && direction.uniformity > 0.9;
    let is_across_or_uphill = libm::cos(given.to_radians() - direction.downhill) < libm::cos(PI / 3.0);
    (is_clear && is_across_or_uphill)
        .then(|| refusals::uphill(given, direction.downhill.to_degrees().rem_euclid(360.0)))
}
