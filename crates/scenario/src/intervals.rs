//! Intervals as text, with the digits that their widths justify.

use crate::number::quantity;

/// What stands in place of a value that the data leave open.
pub const NOT_DETERMINED: &str = "not determined";

/// A value is not determined if one end of its 68 % interval is this many times the other.
const WIDEST_RATIO: f64 = 10.0;

/// Whether an interval is too wide for any value in it to be quoted.
pub fn spans_decades(lower: f64, upper: f64) -> bool {
    let (one, other) = (lower.abs(), upper.abs());
    (lower < 0.0) == (upper < 0.0) && one.max(other) > WIDEST_RATIO * one.min(other)
}

/// The significant digits of a value, down to the second digit of its error.
pub fn digits(value: f64, error: f64) -> usize {
    let digits = value.abs().log10().floor() - error.log10().floor() + 2.0;
    if digits.is_finite() { digits.clamp(2.0, 10.0) as usize } else { 3 }
}

/// Those of a value in an interval. One that spans a factor of three or more has two throughout.
pub fn digits_in(value: f64, lower: f64, upper: f64) -> usize {
    if lower > 0.0 && upper > 3.0 * lower { 2 } else { digits(value, 0.5 * (upper - lower)) }
}

/// Those of a lone limit, which has to be told from the best value.
pub fn digits_apart(limit: f64, best: f64) -> usize {
    digits(limit, (limit - best).abs()).saturating_sub(1).max(2)
}

/// An interval, with the digits of its half-width and its unit once.
pub fn range_text(lower: f64, upper: f64, unit: &str) -> String {
    let [lower, upper] = [lower, upper].map(|end| quantity(end, unit, digits_in(end, lower, upper)));
    let shared = lower.split_once(' ').filter(|(_, unit)| upper.ends_with(&format!(" {unit}")));
    format!("{} to {upper}", shared.map_or(lower.as_str(), |parts| parts.0))
}
