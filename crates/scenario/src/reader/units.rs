//! The units that a heading, a unit row or a cell may name.

use crate::number;

/// What a column measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Dimension {
    Rate,
    Fraction,
    Time,
    Length,
}

/// A multiple of the SI unit: 10^`power` × `times` / `per`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    power: i32,
    times: f64,
    per: f64,
}

impl Unit {
    pub const ONE: Self = Self::tens(0);
    pub const PERCENT: Self = Self::tens(-2);

    const fn tens(power: i32) -> Self {
        Self { power, times: 1.0, per: 1.0 }
    }

    pub fn convert(self, value: f64) -> f64 {
        number::shifted(value, self.power) * self.times / self.per
    }

    /// The unit that `text` names, which may start with a factor such as 10⁻³.
    pub fn parse(text: &str, dimension: Dimension) -> Option<Self> {
        let text = text.trim().trim_matches(['(', ')', '[', ']']).trim();
        let scaled = || {
            let (factor, rest) = text.trim_start_matches(['×', 'x', '*', ' ']).split_once(' ')?;
            let factor = number::parse(factor).ok()?;
            // "10³ s" can mean either that the numbers are in ks or that they were multiplied by 1000.
            let power = (-12..0).find(|&power| number::shifted(1.0, power) == factor)?;
            Self::named(rest, dimension).map(|unit| Self { power: unit.power + power, ..unit })
        };
        Self::named(text, dimension).or_else(scaled)
    }

    fn named(text: &str, dimension: Dimension) -> Option<Self> {
        let text = text
            .to_lowercase()
            .replace(['−', '⁻'], "-")
            .replace('¹', "1")
            .replace(['µ', 'μ'], "u")
            .replace("per", "/");
        let text = text.replace([' ', '^', '{', '}', '·', '*', '.', '_'], "");
        let seconds = |text: &str| match text {
            "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
            "min" | "mins" | "minute" | "minutes" => Some(60.0),
            "h" | "hr" | "hrs" | "hour" | "hours" => Some(3600.0),
            _ => None,
        };
        match (dimension, text.as_str()) {
            (
                Dimension::Fraction,
                "" | "-" | "–" | "1" | "none" | "fraction" | "dimensionless" | "unitless",
            ) => Some(Self::ONE),
            // "percent" has lost its "per" above.
            (Dimension::Fraction, "%" | "/cent" | "pct") => Some(Self::PERCENT),
            (Dimension::Time, "ms") => Some(Self::tens(-3)),
            (Dimension::Time, "ks") => Some(Self::tens(3)),
            (Dimension::Time, time) => Some(Self { times: seconds(time)?, ..Self::ONE }),
            (Dimension::Length, "m") => Some(Self::ONE),
            (Dimension::Length, "mm") => Some(Self::tens(-3)),
            (Dimension::Length, "um" | "micron" | "microns") => Some(Self::tens(-6)),
            (Dimension::Length, "nm") => Some(Self::tens(-9)),
            (Dimension::Length, "å" | "a" | "angstrom" | "ångström") => Some(Self::tens(-10)),
            (Dimension::Rate, rate) => {
                let layers = ["monolayers", "monolayer", "mml", "ml", "1", ""]
                    .into_iter()
                    .find(|layers| rate.starts_with(layers))?;
                let time = rate[layers.len()..].trim_start_matches('/').trim_end_matches("-1");
                Some(Self { power: if layers == "mml" { -3 } else { 0 }, times: 1.0, per: seconds(time)? })
            }
            _ => None,
        }
    }
}

impl Dimension {
    pub fn known_units(self) -> &'static str {
        match self {
            Self::Rate => "ML/s, ML/min, ML/h or 10^-3 ML/s",
            Self::Fraction => "none or %",
            Self::Time => "s, ms, min or h",
            Self::Length => "m, mm, µm, nm or Å",
        }
    }
}
