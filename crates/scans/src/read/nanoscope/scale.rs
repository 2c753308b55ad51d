//! What the integers of a Nanoscope image stand for.

use super::header::{Parameter, Section};
use crate::read::error::excerpt;
use crate::read::units::{Unit, metres};

/// The unit of an image's integers.
///
/// `Z scale` is the value of their whole range, which is 256 to the power of `Bytes/pixel` even where more bytes are stored.
/// The volts per bit in its round brackets are those of the converter, and no longer hold once a capture has been rescaled.
/// Up to version 4.2 the value is a length. Later it is a voltage, and names the sensitivity that turns it into one.
pub(super) fn unit(image: &Section, settings: &Section) -> Unit {
    let scale = image.parameter("z scale").or(image.text("z scale").map(Parameter::parse));
    let Some((reference, (range, range_unit))) =
        scale.and_then(|scale| Some((scale.reference, scale.quantity()?)))
    else {
        return Unit::Other(String::new());
    };
    let sensitivity = settings.text(&format!("@{}", reference.to_lowercase())).map(Parameter::parse);
    let (sensitivity, sensitivity_unit) = sensitivity.and_then(|found| found.quantity()).unwrap_or((1.0, ""));
    let (result_unit, length) = match sensitivity_unit.split_once('/') {
        Some((result, per)) => {
            (result, metres(result).zip(ratio(range_unit, per)).map(|(length, ratio)| length * ratio))
        }
        None if sensitivity_unit.is_empty() => (range_unit, metres(range_unit)),
        None => (sensitivity_unit, None),
    };
    let steps = 256_f64.powi(image.count("bytes/pixel").unwrap_or(2).min(8) as i32);
    match length.map(|length| length * sensitivity * range / steps) {
        Some(step) if step.is_normal() => Unit::Length(step),
        _ if metres(result_unit).is_some() => Unit::Other(String::new()),
        _ => Unit::Other(excerpt(result_unit)),
    }
}

/// How many of the unit `per` make one `unit`.
fn ratio(unit: &str, per: &str) -> Option<f64> {
    let volts = |unit: &str| match unit {
        "V" | "" => Some(1.0),
        "mV" => Some(1e-3),
        "~V" | "uV" | "µV" => Some(1e-6),
        _ => None,
    };
    if unit == per { Some(1.0) } else { Some(volts(unit)? / volts(per)?) }
}
