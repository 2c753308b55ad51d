//! Characteristic times from a measured trace (Fig. S2), with no model.

use alloc::vec::Vec;

/// When a trace passes a level.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// In s.
    pub time: f64,
    /// Its standard error, from the noise of the trace and of its two ends.
    pub sigma: f64,
}

/// Points within this much of the level are used for the local line.
const WINDOW: f64 = 0.1;

/// The time at which the share `level` of the deviation remains. `trace` holds (t, f, σ) by rising t, and
/// `start` and `end` are the steady (f, σ) before and after. `None` if the trace does not span the level.
///
/// The best monotone curve through the points says which lie near the level. A weighted straight line
/// through the logarithm of their deviation then gives the time, since the decay is locally exponential.
pub fn crossing(
    trace: &[(f64, f64, f64)],
    start: (f64, f64),
    end: (f64, f64),
    level: f64,
) -> Option<Crossing> {
    let span = start.0 - end.0;
    let points: Vec<_> = trace
        .iter()
        .map(|&(time, f, sigma)| Point { time, share: (f - end.0) / span, sigma: sigma / span.abs() })
        .collect();
    let smooth = falling(&points);
    let after = smooth.iter().position(|&value| value < level).filter(|&index| index > 0)?;
    let from = smooth.partition_point(|&value| value > level + WINDOW).min(after - 1);
    let to = smooth.partition_point(|&value| value >= (level - WINDOW).max(0.5 * level)).max(after + 1);

    // To first order in the noise, ln y = ln ŷ + (y − ŷ)/ŷ, which a stray negative y cannot break.
    let logged = (from..to).filter(|&index| smooth[index] > 0.0).map(|index| {
        let (Point { time: t, share: y, sigma }, smooth) = (points[index], smooth[index]);
        (t, libm::log(smooth) + y / smooth - 1.0, (smooth / sigma) * (smooth / sigma))
    });
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        logged.clone().map(|(t, y, weight)| weight * term(t, y)).sum::<f64>()
    };
    let weight = sum(&|_, _| 1.0);
    let (mean_time, mean_log) = (sum(&|t, _| t) / weight, sum(&|_, y| y) / weight);
    let spread = sum(&|t, _| (t - mean_time) * (t - mean_time));
    let slope = sum(&|t, y| (t - mean_time) * (y - mean_log)) / spread;
    let offset = (libm::log(level) - mean_log) / slope;
    let ends = libm::hypot(start.1, end.1 * (1.0 - level) / level) / span;
    let sigma = libm::sqrt(1.0 / weight + offset * offset / spread + ends * ends) / -slope;
    let time = mean_time + offset;
    (sigma > 0.0 && time > 0.0 && (sigma + time).is_finite()).then_some(Crossing { time, sigma })
}

/// A point of a trace, as the share of the deviation that remains.
#[derive(Clone, Copy)]
struct Point {
    time: f64,
    share: f64,
    sigma: f64,
}

/// Neighbouring points that the monotone fit gives one value.
struct Pool {
    mean: f64,
    weight: f64,
    count: usize,
}

/// The weighted least-squares non-increasing fit, by pooling adjacent violators.
fn falling(points: &[Point]) -> Vec<f64> {
    let mut pools: Vec<Pool> = Vec::new();
    for point in points {
        let mut pool = Pool { mean: point.share, weight: 1.0 / (point.sigma * point.sigma), count: 1 };
        while let Some(last) = pools.pop_if(|last| last.mean < pool.mean) {
            let weight = last.weight + pool.weight;
            let mean = (last.mean * last.weight + pool.mean * pool.weight) / weight;
            pool = Pool { mean, weight, count: last.count + pool.count };
        }
        pools.push(pool);
    }
    pools.into_iter().flat_map(|pool| core::iter::repeat_n(pool.mean, pool.count)).collect()
}
