//! Reads saved numbers. JSON has no infinity, so an infinite value is saved as `null`.

use bcf_scenario::Keyed;
use serde::{Deserialize, Deserializer};

pub(crate) fn number_or_infinity<'de, D: Deserializer<'de>>(input: D) -> std::result::Result<f64, D::Error> {
    Ok(Option::deserialize(input)?.unwrap_or(f64::INFINITY))
}

pub(crate) fn numbers_or_infinity<'de, D: Deserializer<'de>>(
    input: D,
) -> std::result::Result<Keyed<f64>, D::Error> {
    let entries = Keyed::<Option<f64>>::deserialize(input)?.0.into_iter();
    Ok(Keyed(entries.map(|(key, value)| (key, value.unwrap_or(f64::INFINITY))).collect()))
}
