//! Units of length, as instruments spell them.

use super::error::excerpt;

/// What a file says of the unit of a channel's values.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Unit {
    /// A length of so many metres.
    Length(f64),
    /// The unit of another quantity, such as V. It is empty if all that is known is that the values are no heights.
    Other(String),
    #[default]
    Unstated,
}

impl Unit {
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        match metres(text) {
            Some(length) => Self::Length(length),
            // A µ that was lost in a change of encoding leaves something like "?m", which is no unit at all.
            None if text.is_empty() || is_garbled_length(text) => Self::Unstated,
            None => Self::Other(excerpt(text)),
        }
    }
}

fn is_garbled_length(text: &str) -> bool {
    text.strip_suffix('m').is_some_and(|prefix| prefix.chars().all(|c| c == '?' || !c.is_ascii()))
}

/// The length of a unit in metres. A bare "A" is the ampere, and so is no length.
pub(super) fn metres(unit: &str) -> Option<f64> {
    let unit = unit.trim().trim_matches(['[', ']', '(', ')', '"']).trim().to_lowercase();
    let word = unit.replace("metre", "meter").replace([' ', '-'], "");
    Some(match word.strip_suffix('s').filter(|singular| singular.len() > 4).unwrap_or(&word) {
        "m" | "meter" => 1.0,
        "cm" | "centimeter" => 1e-2,
        "mm" | "millimeter" => 1e-3,
        // Nanoscope writes a tilde for µ. The last form is UTF-8 that was once taken for Latin-1.
        "µm" | "μm" | "um" | "~m" | "micron" | "micrometer" | "âµm" => 1e-6,
        "nm" | "nanometer" => 1e-9,
        "å" | "a\u{30A}" | "aa" | "ang" | "angstrom" | "ångström" | "angstroem" => 1e-10,
        "pm" | "picometer" => 1e-12,
        "fm" => 1e-15,
        _ => return None,
    })
}
