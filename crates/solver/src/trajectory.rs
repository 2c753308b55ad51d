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

const TOLERANCE: f64 = 1e-9;
/// The decay is taken as exponential once the deviation is this share of the narrower terrace.
const LINEAR: f64 = 1e-8;
const WIDEST: f64 = 3.0;
const BUDGET: usize = 20_000;

#[derive(Clone, Debug)]
pub(crate) struct Panel {
    /// u at its start.
    pub from: f64,
    pub width: f64,
    start_time: f64,
    duration: f64,
    /// dt/du.
    pub pace: Series<f64>,
    elapsed: Series<f64>,
}

impl Panel {
    /// u at a point of [−1, 1].
    pub fn depth(&self, x: f64) -> f64 {
        self.from + 0.5 * self.width * (x + 1.0)
    }

    /// The point of [−1, 1] that is reached at `time`.
    fn locate(&self, time: f64) -> f64 {
        let target = time - self.start_time;
        let (mut low, mut high) = (-1.0, 1.0);
        let mut x = (2.0 * target / self.duration - 1.0).clamp(low, high);
        for _ in 0..60 {
            let excess = self.elapsed.at(x) - target;
            if excess > 0.0 {
                high = x
            } else {
                low = x
            }
            let step = excess / (0.5 * self.width * self.pace.at(x));
            if step.abs() < 1e-8 {
                return (x - step).clamp(-1.0, 1.0);
            }
            x = if low < x - step && x - step < high { x - step } else { 0.5 * (low + high) };
        }
        x
    }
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
    /// Integrates as far as `until`.
    pub(crate) fn new(law: &dyn RateLaw, start: f64, until: f64) -> Result<Self> {
        let end = law.destination(start);
        let mut path = Self { start, end, panels: Vec::new(), tail: (0.0, 0.0), final_pace: 0.0 };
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
            width = width.min(last_depth - from + 0.1);
            match path.panel(law, width) {
                Some((panel, spare)) => {
                    path.tail = (from + width, start_time + panel.duration);
                    path.final_pace = panel.pace.at(1.0).abs();
                    path.panels.push(panel);
                    width = (width * if spare { 2.0 } else { 1.2 }).min(WIDEST);
                }
                None => width *= 0.5,
            }
        }
        Err(Error::NotConverged { fraction: path.fraction(path.tail.0) })
    }

    /// The next panel if it is accurate, and whether it has accuracy to spare.
    fn panel(&self, law: &dyn RateLaw, width: f64) -> Option<(Panel, bool)> {
        let (from, start_time) = self.tail;
        let span = self.end - self.start;
        let (mut least, mut most, mut slowest, mut fastest) =
            (f64::INFINITY, 0.0, (0.5, f64::INFINITY), (0.5, 0.0));
        let paces: [f64; POINTS] = NODES.map(|x| {
            let (f, left) = self.place(from + 0.5 * width * (x + 1.0));
            let f = off_the_walls(f);
            let rate = law.rate(f).abs().max(1e-250);
            let pace = left.abs() / rate;
            (least, most) = (least.min(pace), pace.max(most));
            if rate < slowest.1 {
                slowest = (f, rate);
            }
            if rate > fastest.1 {
                fastest = (f, rate);
            }
            pace
        });
        let pace = Series::through(&paces);
        let (f, rate) = slowest;
        let travel = (span * exp(-from) * expm1(-width)).abs();
        // Rounding of the rate, and of f as it shows in the change of pace over the panel.
        let noise = law.rounding(f) / rate + 8.0 * f64::EPSILON * f / travel;
        let error = pace.tail() / (most * (TOLERANCE + noise.min(0.1)));
        let smallest = travel <= 16.0 * f64::EPSILON * f.max(1e-3) || width <= 4.0 * f64::EPSILON * from;
        // A bounded ratio keeps the relative accuracy at the fast end too.
        let accurate = error <= 1.0 && most <= 50.0 * least;
        // Where the rate is all rounding, no halving would make it smooth.
        let smallest = smallest || (!accurate && fastest.1 < 10.0 * law.rounding(fastest.0));
        (accurate || smallest).then(|| {
            let mean = paces.iter().sum::<f64>() / POINTS as f64;
            let pace = if accurate { pace } else { Series::through(&[mean; POINTS]) };
            let elapsed = pace.integral(0.5 * width);
            (
                Panel { from, width, start_time, duration: elapsed.at(1.0), pace, elapsed },
                error < 1e-3 || smallest,
            )
        })
    }

    /// f at u, and f∞ − f. Each keeps its digits next to the end that it is measured from.
    pub(crate) fn place(&self, depth: f64) -> (f64, f64) {
        let span = self.end - self.start;
        if depth < 0.5 {
            let gone = -span * expm1(-depth);
            (self.start + gone, span - gone)
        } else {
            let left = span * exp(-depth);
            (self.end - left, left)
        }
    }

    fn fraction(&self, depth: f64) -> f64 {
        self.place(depth).0
    }

    /// The panel and the point in it that are reached at `time`, unless that is past the last.
    pub(crate) fn locate(&self, time: f64) -> Option<(usize, f64)> {
        let index = self.panels.partition_point(|panel| panel.start_time + panel.duration < time);
        self.panels.get(index).map(|panel| (index, panel.locate(time)))
    }

    /// The steady state that it tends to; 0 or 1 if a terrace closes.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// f at `time`, in seconds. Before 0 it is the start.
    pub fn at(&self, time: f64) -> f64 {
        if time <= 0.0 {
            return self.start;
        }
        match self.locate(time) {
            Some((index, x)) => self.fraction(self.panels[index].depth(x)),
            None if time == f64::INFINITY || self.final_pace == 0.0 => self.end,
            None => self.fraction(self.tail.0 + (time - self.tail.1) / self.final_pace),
        }
    }

    /// The time at which the share `level` of the initial deviation remains: 0.8 gives t₈₀.
    /// Infinite if the start is an unstable or neutral steady state.
    pub fn time_to(&self, level: f64) -> f64 {
        if level >= 1.0 {
            return 0.0;
        }
        let depth = -libm::log(level.max(f64::MIN_POSITIVE));
        match self.panels.get(self.panels.partition_point(|panel| panel.from + panel.width < depth)) {
            Some(panel) => {
                panel.start_time + panel.elapsed.at(2.0 * (depth - panel.from) / panel.width - 1.0)
            }
            None => self.tail.1 + (depth - self.tail.0) * self.final_pace,
        }
    }
}
