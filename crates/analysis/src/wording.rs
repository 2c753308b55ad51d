//! Symbols and lists as text.

pub use bcf_scenario::intervals::range_text;
pub(crate) use bcf_scenario::intervals::{NOT_DETERMINED, digits, digits_apart, digits_in};
use bcf_scenario::variation::{TermName, Varied};
use bcf_scenario::{Constraint, Key};

/// The key of the parameter that an estimate is a value of. A factor or an energy is none.
pub(crate) fn parameter_key(key: &str) -> Option<&str> {
    match TermName::from_key(key) {
        Some(TermName { varied: Varied::Parameter(parameter), condition: Some(_) }) => Some(parameter.key()),
        Some(_) => None,
        None => Some(key),
    }
}

pub(crate) fn is_energy(key: &str) -> bool {
    TermName::from_key(key).is_some_and(|name| name.condition.is_none())
}

/// Whether the parameter or the term with this key varies over decades.
pub(crate) fn is_logarithmic(key: &str) -> bool {
    match parameter_key(key) {
        Some(key) => Constraint::new(key, 0.0, 1.0).is_ok_and(|found| found.parameter.is_logarithmic()),
        None => !is_energy(key),
    }
}

pub(crate) fn unit(key: &str) -> &'static str {
    if is_energy(key) {
        "eV"
    } else {
        parameter_key(key).and_then(Key::named).map_or("", |key| key.spec().unit)
    }
}

/// A user's label within text that has subscript markup, where its braces would be taken for that.
pub(crate) fn label_text(label: &str) -> String {
    label.replace('{', "(").replace('}', ")").replace(char::is_control, " ")
}

/// The symbol of a key or of a term.
pub fn symbol(key: &str) -> String {
    match TermName::from_key(key) {
        Some(TermName { varied: Varied::Mobility, condition: Some(label) }) => {
            format!("factor on {} ({})", Varied::Mobility.symbol(), label_text(&label))
        }
        Some(TermName { varied, condition: Some(label) }) => {
            format!("{} ({})", varied.symbol(), label_text(&label))
        }
        Some(TermName { varied, condition: None }) => format!("E of {}", varied.symbol()),
        None => Key::named(key).map_or("", |key| key.spec().symbol).into(),
    }
}

/// "a, b and c".
pub(crate) fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
