//! Symbols and lists as text.

use bcf_scenario::Key;
pub use bcf_scenario::intervals::range_text;
pub(crate) use bcf_scenario::intervals::{NOT_DETERMINED, digits, digits_apart, digits_in};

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
