//! f(t) at a constant growth rate, with no time stepping.
//!
//! The flow is monotone and ends on a known steady state f∞, so time is a quadrature over f. In the
//! variable u = ln[(f∞ − f(0))/(f∞ − f)], dt/du is smooth and tends to the final relaxation time. It is
//! interpolated on adaptive panels, integrated, and inverted on demand. Stiffness does not arise, no span
//! is too long, and f cannot pass f∞.

use alloc::vec::Vec;

use libm::{exp, expm1};

use crate::error::{Error, Result};
use crate::law::{RateLaw, off_the_walls};
use crate::numerics::chebyshev::{NODES, POINTS, Series};
use crate::numerics::{larger, small_expm1, smaller, sqrt};

const TOLERANCE: f64 = 1e-9;
/// The decay is taken as exponential once the deviation is this share of the narrower terrace.
const LINEAR: f64 = 1e-8;
const WIDEST: f64 = 3.0;
const BUDGET: usize = 20_000;

/// f along a stretch of u.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    /// u at its start.
    from: f64,
    pub width: f64,
    /// f∞ − f at its start, and what that is taken from. The first stretches are measured from the start of the
    /// trajectory and the rest from its end, so that f keeps its digits next to either.
    left: f64,
    anchor: (f64, f64),
}

impl Stretch {
    /// f and f∞ − f at a point of [−1, 1].
    #[inline(always)]
    pub fn place(&self, x: f64) -> (f64, f64) {
        // Three doublings reach the widest stretch.
        let doubled = |less_one: f64| less_one * (less_one + 2.0);
        let change = doubled(doubled(doubled(small_expm1(-self.width * (x + 1.0) / 16.0))));
        (self.anchor.0 - self.left * (self.anchor.1 + change), self.left * (1.0 + change))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub stretch: Stretch,
    start_time: f64,
    duration: f64,
    /// dt/du: at the nodes, and between them.
    pub paces: [f64; POINTS],
    pace: Series,
    elapsed: Series,
}

impl Panel {
    fn end_time(&self) -> f64 {
        self.start_time + self.duration
    }

    /// Where each of `times` is reached, if this is the panel `index`. They go side by side, in SIMD lanes.
    #[inline(always)]
    fn locate<const N: usize>(&self, index: usize, times: [f64; N]) -> [Spot; N] {
        let (half, mean) = (0.5 * self.stretch.width, self.duration / self.stretch.width);
        let (first, last) = (mean / self.paces[0] - 1.0, mean / self.paces[POINTS - 1] - 1.0);
        let (mut xs, mut lows, mut highs, mut paces) = ([0.0; N], [-1.0; N], [1.0; N], [mean; N]);
        for lane in 0..N {
            // The first guess is the cubic that has about the right slope at each end.
            let share = (times[lane] - self.start_time) / self.duration;
            let bent = share + share * (1.0 - share) * (first * (1.0 - share) - last * share);
            xs[lane] = smaller(larger(-1.0, 2.0 * bent - 1.0), 1.0);
        }
        for _ in 0..60 {
            let (elapsed, mut longest) = (self.elapsed.at_each(xs), [0.0; N]);
            paces = self.pace.at_each(xs);
            for lane in 0..N {
                let (x, excess) = (xs[lane], elapsed[lane] - (times[lane] - self.start_time));
                highs[lane] = if excess > 0.0 { x } else { highs[lane] };
                lows[lane] = if excess > 0.0 { lows[lane] } else { x };
                let step = excess / (half * paces[lane]);
                let next = smaller(larger(lows[lane], x - step), highs[lane]);
                longest[lane] = step.abs();
                // What a Newton step leaves is about its square.
                let is_sound = (longest[lane] < 1e-6) | (next == x - step);
                xs[lane] = if is_sound { next } else { 0.5 * (lows[lane] + highs[lane]) };
            }
            if longest.into_iter().fold(0.0, larger) < 1e-6 {
                break;
            }
        }
        let (mut fractions, mut rates) = (xs, xs);
        for lane in 0..N {
            let (fraction, left) = self.stretch.place(xs[lane]);
            (fractions[lane], rates[lane]) = (fraction, left / paces[lane]);
        }
        core::array::from_fn(|lane| Spot {
            panel: index,
            x: xs[lane],
            fraction: fractions[lane],
            rate: rates[lane],
        })
    }
}

/// Where a trajectory is at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub panel: usize,
    /// From −1 to 1 across that.
    pub x: f64,
    fraction: f64,
    /// df/dt, to six digits.
    pub rate: f64,
}

/// What a width has to be multiplied by for this error, which goes as about its eighth power, to become a safe one.
fn scaling(error: f64) -> f64 {
    larger(0.25, smaller(2.0, 0.85 / sqrt(sqrt(sqrt(error)))))
}

/// The terrace fraction as a function of time. Made by [`Flow::trajectory`](crate::Flow::trajectory).
#[derive(Clone, Debug)]
pub struct Trajectory {
    start: f64,
    end: f64,
    pub(crate) panels: Vec<Panel>,
    /// u and t after the last panel.
    tail: (f64, f64),
    /// dt/du from there on.
    final_pace: f64,
}

impl Trajectory {
    /// Integrates as far as `until`. `end` is the destination of `start`.
    pub(crate) fn new(law: &dyn RateLaw, start: f64, end: f64, until: f64) -> Result<Self> {
        let mut path = Self { start, end, panels: Vec::with_capacity(8), tail: (0.0, 0.0), final_pace: 0.0 };
        let span = (end - start).abs();
        let closes = end == 0.0 || end == 1.0;
        let close_enough =
            if closes { 1e-13 } else { (LINEAR * end.min(1.0 - end)).max(64.0 * f64::EPSILON * end) };
        let last_depth = libm::log(span / close_enough);
        let mut width: f64 = 0.5;
        for _ in 0..BUDGET {
            let (from, start_time) = path.tail;
            if from >= last_depth || start_time > until {
                if path.panels.is_empty() && !closes {
                    let slope = law.slope(off_the_walls(end));
                    path.final_pace = if slope < 0.0 { -1.0 / slope } else { f64::INFINITY };
                }
                return Ok(path);
            }
            width = smaller(width, last_depth - from + 0.1);
            let (panel, factor) = path.panel(law, width);
            if let Some(panel) = panel {
                path.tail = (from + width, start_time + panel.duration);
                path.final_pace = panel.pace.at_end().abs();
                path.panels.push(panel);
            }
            width = smaller(width * factor, WIDEST);
        }
        Err(Error::NotConverged { fraction: path.stretch(path.tail.0, 0.0).place(0.0).0 })
    }

    fn stretch(&self, from: f64, width: f64) -> Stretch {
        let span = self.end - self.start;
        if from < 0.5 {
            let gone = -span * small_expm1(-from);
            Stretch { from, width, left: span - gone, anchor: (self.start + gone, 0.0) }
        } else {
            Stretch { from, width, left: span * exp(-from), anchor: (self.end, 1.0) }
        }
    }

    /// The next panel if it is accurate, and how much wider the one after it should be.
    fn panel(&self, law: &dyn RateLaw, width: f64) -> (Option<Panel>, f64) {
        let (from, start_time) = self.tail;
        let stretch = self.stretch(from, width);
        let (mut places, mut paces) = (NODES, NODES);
        for (f, pace) in places.iter_mut().zip(&mut paces) {
            let (place, left) = stretch.place(*f);
            (*f, *pace) = (off_the_walls(place), left.abs());
        }
        let mut slownesses = places;
        law.slownesses(&mut slownesses);
        for (pace, slowness) in paces.iter_mut().zip(&mut slownesses) {
            *slowness = smaller(1e250, slowness.abs());
            *pace *= *slowness;
        }
        let (least, most) =
            (paces.into_iter().fold(f64::INFINITY, smaller), paces.into_iter().fold(0.0, larger));
        let mut pace = Series::through(&paces);
        let mut error = pace.tail() / (most * TOLERANCE);
        // A bounded ratio keeps the relative accuracy at the fast end too.
        let is_even = most <= 50.0 * least;
        let mut is_smallest = false;
        if !(error <= 1.0 && is_even) {
            let extreme = |pick: fn(f64, f64) -> f64| {
                let wanted = slownesses.into_iter().fold(slownesses[0], pick);
                (places[slownesses.iter().position(|&each| each == wanted).unwrap_or(0)], wanted)
            };
            let ((f, slowest), fastest) = (extreme(larger), extreme(smaller));
            let travel = (stretch.left * expm1(-width)).abs();
            // Rounding of the rate, and of f as it shows in the change of pace over the panel.
            let noise = law.rounding(f) * slowest + 8.0 * f64::EPSILON * f / travel;
            error *= TOLERANCE / (TOLERANCE + smaller(0.1, noise));
            is_smallest =
                travel <= 16.0 * f64::EPSILON * larger(f, 1e-3) || width <= 4.0 * f64::EPSILON * from;
            if !(error <= 1.0 && is_even) {
                // Where the rate is all rounding, no halving would make it smooth.
                is_smallest = is_smallest || 10.0 * law.rounding(fastest.0) * fastest.1 > 1.0;
                if !is_smallest {
                    return (None, if is_even { scaling(error) } else { 0.5 });
                }
                paces = [paces.iter().sum::<f64>() / POINTS as f64; POINTS];
                pace = Series::through(&paces);
            }
        }
        let elapsed = pace.integral(0.5 * width);
        let panel = Panel { stretch, start_time, duration: elapsed.at_end(), paces, pace, elapsed };
        (Some(panel), if is_smallest { 2.0 } else { 1.25 * scaling(error) })
    }

    /// Hands `found` the spot of each of `count` rising times, or `None` for one that is past the last panel.
    pub(crate) fn locate(
        &self,
        count: usize,
        time: impl Fn(usize) -> f64,
        mut found: impl FnMut(usize, Option<Spot>),
    ) {
        const LANES: usize = 4;
        let mut next = 0;
        for (index, panel) in self.panels.iter().enumerate() {
            let end = (next..count).find(|&point| time(point) > panel.end_time()).unwrap_or(count);
            for first in (next..end).step_by(LANES) {
                let times: [f64; LANES] = core::array::from_fn(|lane| time((first + lane).min(end - 1)));
                (first..end)
                    .zip(panel.locate(index, times))
                    .for_each(|(point, spot)| found(point, Some(spot)));
            }
            next = end;
        }
        (next..count).for_each(|point| found(point, None));
    }

    /// f at `time`, which [`Self::locate`] has put at `spot`.
    #[inline]
    pub(crate) fn at_spot(&self, time: f64, spot: Option<Spot>) -> f64 {
        match spot {
            _ if time <= 0.0 => self.start,
            Some(spot) => spot.fraction,
            None if time == f64::INFINITY || self.final_pace == 0.0 => self.end,
            None => self.stretch(self.tail.0 + (time - self.tail.1) / self.final_pace, 0.0).place(0.0).0,
        }
    }

    /// The steady state that it tends to; 0 or 1 if a terrace closes.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// f at `time`, in seconds. Before 0 it is the start.
    pub fn at(&self, time: f64) -> f64 {
        let index = self.panels.partition_point(|panel| panel.end_time() < time);
        self.at_spot(
            time,
            self.panels.get(index).filter(|_| time > 0.0).map(|panel| panel.locate(index, [time])[0]),
        )
    }

    /// The time at which the share `level` of the initial deviation remains: 0.8 gives t₈₀.
    /// Infinite if the start is an unstable or neutral steady state.
    pub fn time_to(&self, level: f64) -> f64 {
        if level >= 1.0 {
            return 0.0;
        }
        let depth = -libm::log(level.max(f64::MIN_POSITIVE));
        match self
            .panels
            .get(self.panels.partition_point(|panel| panel.stretch.from + panel.stretch.width < depth))
        {
            Some(panel) => {
                panel.start_time
                    + panel.elapsed.at(2.0 * (depth - panel.stretch.from) / panel.stretch.width - 1.0)
            }
            None => self.tail.1 + (depth - self.tail.0) * self.final_pace,
        }
    }
}
