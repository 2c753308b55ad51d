//! How much of its change a trace has still to make when it ends, with no model of the steps.
//!
//! Two families of curves f∞ + Δ s(t) are tried on a grid. s = exp(−(t/τ)^β) with a β below 1 has the long tail of
//! a repulsion that fades. s = ln(1 + (eᵏ − 1) exp(−t/τ))/k falls at a steady pace, and then stops the more suddenly
//! the larger k is, as a terrace does that growth drives into its wall.

/// A point of a trace.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub time: f64,
    pub f: f64,
    pub sigma: f64,
}

/// One trial curve, fitted to a trace.
struct Curve {
    chi2: f64,
    /// Δ.
    change: f64,
    /// s in the last tenth of the trace.
    left: f64,
}

/// A trace with fewer points says nothing about its end.
const LEAST_POINTS: usize = 6;
/// Those of a curve: f∞, Δ, τ, and β or k.
const PARAMETERS: f64 = 4.0;
/// The Δχ² within which a curve fits about as well as the best: two standard deviations.
const PLAUSIBLE: f64 = 4.0;

/// Neighbouring points are averaged until there are no more than this.
const MOST_POINTS: usize = 200;

/// The steady f that a trace is heading for.
pub(super) struct End {
    /// The mean of its last tenth, and what the best of the curves adds to that.
    pub value: f64,
    /// From the noise of that mean, and from the most that is still to come.
    pub sigma: f64,
    /// The largest share of the change that any curve within Δχ² = 4 of the best has left in that tenth.
    pub remaining: f64,
}

/// The weighted mean of (value, σ) pairs, and its σ.
pub(super) fn mean(points: impl Iterator<Item = (f64, f64)>) -> Option<(f64, f64)> {
    let add = |(sum, weight), (value, sigma): (f64, f64)| {
        (sum + value / (sigma * sigma), weight + 1.0 / (sigma * sigma))
    };
    let (sum, weight): (f64, f64) = points.fold((0.0, 0.0), add);
    (weight > 0.0).then(|| (sum / weight, weight.sqrt().recip()))
}

/// The mean of the last tenth of a trace, as a point.
pub(super) fn tail(trace: &[Point]) -> Option<Point> {
    average(&trace[trace.len() - trace.len().div_ceil(10)..])
}

fn average(points: &[Point]) -> Option<Point> {
    let (f, sigma) = mean(points.iter().map(|point| (point.f, point.sigma)))?;
    let (time, _) = mean(points.iter().map(|point| (point.time, point.sigma)))?;
    Some(Point { time, f, sigma })
}

/// χ² and Δ of the best f∞ + Δ `curve`(x), where x is the time of a point.
fn fit(points: &[Point], curve: &dyn Fn(f64) -> f64) -> (f64, f64) {
    let [mut sum, mut x, mut y, mut xx, mut xy, mut yy] = [0.0; 6];
    for &Point { time, f, sigma } in points {
        let (shape, weight) = (curve(time), 1.0 / (sigma * sigma));
        (sum, x, y) = (sum + weight, x + weight * shape, y + weight * f);
        (xx, xy, yy) = (xx + weight * shape * shape, xy + weight * shape * f, yy + weight * f * f);
    }
    let slope = (xy - x * y / sum) / (xx - x * x / sum);
    (yy - y * y / sum - slope * (xy - x * y / sum), slope)
}

/// `trace` is by rising t from 0 on. `None` if it has too few points to tell.
pub(super) fn end(trace: &[Point]) -> Option<End> {
    let Point { time: last, f: level, sigma: noise } =
        tail(trace).filter(|tail| tail.time > 0.0 && trace.len() >= LEAST_POINTS)?;
    let points: Vec<Point> = trace.chunks(trace.len().div_ceil(MOST_POINTS)).filter_map(average).collect();
    let mut curves = Vec::new();
    // `shape` is s after so many e-foldings, which go as t^β.
    let mut try_all = |beta: f64, shape: &dyn Fn(f64) -> f64| {
        let scaled: Vec<Point> =
            points.iter().map(|&point| Point { time: libm::pow(point.time / last, beta), ..point }).collect();
        // Their number by the last tenth, from 0.05 to 1000.
        for depth in (-74..=172).map(|step| libm::exp(0.04 * f64::from(step))) {
            let (chi2, change) = fit(&scaled, &|scaled| shape(depth * scaled));
            curves.extend(chi2.is_finite().then_some(Curve { chi2, change, left: shape(depth) }));
        }
    };
    for beta in (8..=40).map(|step| 0.05 * f64::from(step)) {
        try_all(beta, &|depth| libm::exp(-depth));
    }
    for k in (0..=10).map(|step| libm::pow(1.5, f64::from(step))) {
        try_all(1.0, &|depth| libm::log1p(libm::expm1(k) * libm::exp(-depth)) / k);
    }
    let &Curve { chi2: least, change, left } = curves.iter().min_by(|a, b| a.chi2.total_cmp(&b.chi2))?;
    // Where no curve fits, the misfit counts as noise.
    let scale = (least / (points.len() as f64 - PARAMETERS)).max(1.0);
    let remaining = curves
        .iter()
        .filter(|curve| curve.chi2 <= least + PLAUSIBLE * scale)
        .map(|curve| curve.left)
        .fold(0.0, f64::max);
    Some(End { value: level - left * change, sigma: noise.hypot(0.5 * remaining * change), remaining })
}
