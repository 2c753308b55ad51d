//! Symbols, lists and intervals as text, with the digits that their errors justify.

use bcf_scenario::Key;
use bcf_scenario::number::quantity;

pub(crate) fn unit(key: &str) -> &'static str {
    Key::named(key).map_or("", |key| key.spec().unit)
}

/// The symbol of a key.
pub fn symbol(key: &str) -> &'static str {
    Key::named(key).map_or("", |key| key.spec().symbol)
}

/// "a, b and c".
pub(crate) fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The significant digits of a value, down to the second digit of its error.
pub(crate) fn digits(value: f64, error: f64) -> usize {
    let digits = value.abs().log10().floor() - error.log10().floor() + 2.0;
    if digits.is_finite() { digits.clamp(2.0, 10.0) as usize } else { 3 }
}

/// Those of a value in an interval. One that spans a factor of three or more has two throughout.
pub(crate) fn digits_in(value: f64, lower: f64, upper: f64) -> usize {
    if lower > 0.0 && upper > 3.0 * lower { 2 } else { digits(value, 0.5 * (upper - lower)) }
}

/// Those of a lone limit, which has to be told from the best value.
pub(crate) fn digits_apart(limit: f64, best: f64) -> usize {
    digits(limit, (limit - best).abs()).saturating_sub(1).max(2)
}

/// An interval, with the digits of its half-width and its unit once.
pub fn range_text(lower: f64, upper: f64, unit: &str) -> String {
    let [lower, upper] = [lower, upper].map(|end| quantity(end, unit, digits_in(end, lower, upper)));
    let shared = lower.split_once(' ').filter(|(_, unit)| upper.ends_with(&format!(" {unit}")));
    format!("{} to {upper}", shared.map_or(lower.as_str(), |parts| parts.0))
}
