//! Units as people write them. The fields of the page and the file reader share this one parser.
//!
//! It is written by hand because no library knows the monolayer, whose height depends on the crystal, or the
//! spellings that headings use, such as `um_per_h` and `MLs-1`.

mod shown;

use serde::{Deserialize, Serialize};
pub use shown::{RATE_UNITS, Units};

use crate::{Error, Result, number, quoted};

/// What a quantity is kept in also names its dimension.
pub const RATE: &str = "ML/s";
#[allow(missing_docs)]
pub const LENGTH: &str = "m";
#[allow(missing_docs)]
pub const TIME: &str = "s";
#[allow(missing_docs)]
pub const ANGLE: &str = "°";
#[allow(missing_docs)]
pub const FRACTION: &str = "";

/// A base quantity.
#[derive(Clone, Copy)]
enum Base {
    Length,
    Time,
    Monolayers,
    Angle,
    Temperature,
    Energy,
}

/// The exponent of each [`Base`], in the order of that enum.
type Powers = [i8; 6];

const fn powers_of(base: Base) -> Powers {
    let mut powers = [0; 6];
    powers[base as usize] = 1;
    powers
}

const DEGREES: f64 = 180.0 / std::f64::consts::PI;

/// A unit that has a name. It is `factor` × 10^`power` of the unit of its base quantity.
struct Name {
    /// In lower case, and separated by spaces.
    spellings: &'static str,
    base: Base,
    power: i32,
    factor: f64,
}

impl Name {
    const fn new(spellings: &'static str, base: Base) -> Self {
        Self { spellings, base, power: 0, factor: 1.0 }
    }

    const fn times_ten_to(self, power: i32) -> Self {
        Self { power, ..self }
    }

    const fn times(self, factor: f64) -> Self {
        Self { factor, ..self }
    }
}

const NAMES: [Name; 23] = [
    Name::new("m meter meters metre metres", Base::Length),
    Name::new("cm", Base::Length).times_ten_to(-2),
    Name::new("mm", Base::Length).times_ten_to(-3),
    Name::new("um micron microns micrometer micrometers micrometre micrometres", Base::Length)
        .times_ten_to(-6),
    Name::new("nm nanometer nanometers nanometre nanometres", Base::Length).times_ten_to(-9),
    Name::new("å a ang angstrom angstroms ångström angström", Base::Length).times_ten_to(-10),
    Name::new("pm", Base::Length).times_ten_to(-12),
    Name::new("s sec secs second seconds", Base::Time),
    Name::new("us", Base::Time).times_ten_to(-6),
    Name::new("ms msec", Base::Time).times_ten_to(-3),
    Name::new("ks", Base::Time).times_ten_to(3),
    Name::new("min mins minute minutes", Base::Time).times(60.0),
    Name::new("h hr hrs hour hours", Base::Time).times(3600.0),
    Name::new("d day days", Base::Time).times(86400.0),
    Name::new("ml monolayer monolayers", Base::Monolayers),
    Name::new("mml", Base::Monolayers).times_ten_to(-3),
    Name::new("° deg degs degree degrees", Base::Angle),
    Name::new("′ arcmin", Base::Angle).times(1.0 / 60.0),
    Name::new("rad", Base::Angle).times(DEGREES),
    Name::new("mrad", Base::Angle).times_ten_to(-3).times(DEGREES),
    Name::new("k kelvin", Base::Temperature),
    Name::new("ev", Base::Energy),
    Name::new("mev", Base::Energy).times_ten_to(-3),
];

/// What else a conversion takes.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Route {
    Direct,
    /// From a thickness over time to monolayers.
    Thickness,
    /// From monolayers to atoms on an area.
    Sites,
    /// From monolayers to a thickness.
    Layers,
    Celsius,
    Fahrenheit,
}

/// A multiple of the unit that a quantity is kept in: 10^`power` × `times` / `per`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    power: i32,
    times: f64,
    per: f64,
    route: Route,
}

/// What links monolayers to metres.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    /// c, the height of two monolayers, in m.
    pub height: f64,
    /// ρ₀, in m⁻².
    pub sites: f64,
}

/// Digits to which a typed thickness or angle is recovered from what it was converted to.
const TYPED: usize = 12;

impl Cell {
    /// 1 ML/s in nm/h. Any thickness rate that is typed is a short decimal in that unit, so conversions go
    /// through it, and give the same number whichever unit or cell they started from.
    fn hourly(self) -> f64 {
        1800.0 * number::shifted(self.height, 9)
    }

    fn rate(self, hourly: f64) -> f64 {
        number::rounded(number::rounded(hourly, TYPED) / self.hourly(), TYPED + 2)
    }

    /// The rate that grows the same thickness as `rate` does on `other`.
    pub fn same_thickness(self, rate: f64, other: Self) -> f64 {
        self.rate(rate * other.hourly())
    }

    /// w = c / sin θ, from a miscut in degrees.
    pub fn width(self, miscut: f64) -> f64 {
        self.height / libm::sin(miscut.to_radians())
    }

    /// The inverse of [`Self::width`].
    pub fn miscut(self, width: f64) -> f64 {
        number::rounded(libm::asin((self.height / width).min(1.0)).to_degrees(), TYPED)
    }
}

/// Whether `word` is one of those in `list`, which are separated by spaces.
pub fn is_listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|spelling| spelling == word)
}

/// In lower case, with one spelling for each sign.
fn normalise(text: &str) -> String {
    let plain = |c: char| match c {
        'µ' | 'μ' => 'u',
        '−' | '–' | '⁻' => '-',
        '¹' => '1',
        '²' => '2',
        '³' => '3',
        'º' | '˚' => '°',
        '\'' => '′',
        '∕' | '⁄' => '/',
        '·' | '⋅' | '.' | '_' => ' ',
        c if c.is_whitespace() => ' ',
        c => c,
    };
    let text = text.replace("**", "^").replace('*', " ").replace('℃', "°C").to_lowercase();
    text.chars().filter(|c| !"^{}()[]".contains(*c)).map(plain).collect::<String>().trim().to_owned()
}

/// Each word with its exponent. Everything after a `/` divides.
fn factors(text: &str) -> Option<Vec<(&str, i8)>> {
    let (mut rest, mut sign, mut factors) = (text.strip_prefix('1').unwrap_or(text), 1, Vec::new());
    while !rest.is_empty() && factors.len() < 4 {
        let end = rest.find(|c: char| c.is_ascii_digit() || " /-".contains(c)).unwrap_or(rest.len());
        let (word, after) = rest.split_at(end);
        let (power, after) =
            after.split_at(after.find(|c: char| !c.is_ascii_digit() && c != '-').unwrap_or(after.len()));
        let power: i8 =
            if power.is_empty() { 1 } else { power.parse().ok().filter(|power| (-3..=3).contains(power))? };
        match word {
            "" if power != 1 || rest.starts_with('1') => return None,
            "" => {}
            "per" => sign = -1,
            _ => factors.push((word, sign * power)),
        }
        sign = if after.starts_with('/') { -1 } else { sign };
        rest = after.strip_prefix([' ', '/']).unwrap_or(after);
    }
    (rest.is_empty() && !factors.is_empty()).then_some(factors)
}

/// Every way to read a product of factors. A word may be two names run together, as in `ms-1` for m/s.
fn readings(factors: &[(&str, i8)]) -> Vec<(Unit, Powers)> {
    let Some((&(word, exponent), rest)) = factors.split_last() else { return vec![(Unit::ONE, [0; 6])] };
    let times = |(unit, mut powers): (Unit, Powers), word: &str, exponent: i8| {
        let &Name { base, power, factor, .. } = NAMES.iter().find(|name| is_listed(name.spellings, word))?;
        let factor = factor.powi(exponent.abs().into());
        let (times, per) = if exponent > 0 { (factor, 1.0) } else { (1.0, factor) };
        powers[base as usize] += exponent;
        let power = unit.power + power * i32::from(exponent);
        Some((Unit { power, times: unit.times * times, per: unit.per * per, ..unit }, powers))
    };
    let mut found = Vec::new();
    for known in readings(rest) {
        found.extend(times(known, word, exponent));
        for (one, other) in word.char_indices().skip(1).map(|(at, _)| word.split_at(at)) {
            let (other, exponent) = other.strip_prefix("per").map_or((other, exponent), |other| (other, -1));
            found.extend(times(known, one, 1).and_then(|known| times(known, other, exponent)));
        }
    }
    found
}

impl Unit {
    /// The unit that the quantity is kept in.
    pub const ONE: Self = Self { power: 0, times: 1.0, per: 1.0, route: Route::Direct };
    /// A hundredth.
    pub const PERCENT: Self = Self { power: -2, ..Self::ONE };

    /// A value in this unit, in the one that it is kept in.
    pub fn convert(self, value: f64, cell: Cell) -> f64 {
        let scaled = |power| number::shifted(value, self.power + power) * self.times / self.per;
        match self.route {
            Route::Direct => scaled(0),
            Route::Thickness => cell.rate(3600.0 * scaled(9)),
            Route::Sites => scaled(0) * cell.sites,
            Route::Layers => scaled(0) * 0.5 * cell.height,
            Route::Celsius => number::rounded(value + 273.15, TYPED),
            Route::Fahrenheit => number::rounded((value + 459.67) / 1.8, TYPED),
        }
    }

    /// Whether it is a thickness over time.
    pub fn is_thickness(self) -> bool {
        self.route == Route::Thickness
    }

    /// Whether it counts a thickness in monolayers.
    pub fn is_layers(self) -> bool {
        self.route == Route::Layers
    }

    /// The unit that `text` names, if it is such a one.
    pub fn parse_layers(text: &str) -> Option<Self> {
        Self::parse(text, "ML").map(|unit| Self { route: Route::Layers, ..unit })
    }

    /// The unit that `text` names for a quantity that is kept in `kept`. It may start with a factor such as 10⁻³.
    pub fn parse(text: &str, kept: &str) -> Option<Self> {
        let text = text.trim().trim_matches(['(', ')', '[', ']']).trim();
        let scaled = || {
            let text = text.trim_start_matches(['×', 'x', '*', ' ']);
            let (factor, rest) = text.split_once(' ').unwrap_or((text, ""));
            let factor = number::parse(factor).ok()?;
            // "10³ s" can mean either that the numbers are in ks or that they were multiplied by 1000.
            let power = (-12..0).find(|&power| number::shifted(1.0, power) == factor)?;
            let unit = Self::named(rest, kept).filter(|_| !rest.is_empty())?;
            Some(Self { power: unit.power + power, ..unit })
        };
        if text.len() > 60 { None } else { Self::named(text, kept).or_else(scaled) }
    }

    fn named(text: &str, kept: &str) -> Option<Self> {
        let text = normalise(text);
        match (kept, text.replace(' ', "").as_str()) {
            (FRACTION, "" | "-" | "1" | "none" | "fraction" | "dimensionless" | "unitless") => {
                Some(Self::ONE)
            }
            (FRACTION, "%" | "percent" | "pct") => Some(Self::PERCENT),
            (FRACTION, _) => None,
            ("K", "°c" | "c" | "degc" | "celsius" | "oc" | "degreesc") => {
                Some(Self { route: Route::Celsius, ..Self::ONE })
            }
            ("K", "°f" | "f" | "degf" | "fahrenheit") => {
                Some(Self { route: Route::Fahrenheit, ..Self::ONE })
            }
            ("K", "°k") => Some(Self::ONE),
            _ => {
                let wanted = readings(&factors(&normalise(kept))?).first()?.1;
                readings(&factors(&text)?).into_iter().find_map(|(unit, powers)| {
                    let route = match (wanted, powers) {
                        _ if wanted == powers => Route::Direct,
                        ([0, -1, 1, 0, 0, 0], [0, -1, 0, 0, 0, 0]) => Route::Direct,
                        ([0, -1, 1, 0, 0, 0], [1, -1, 0, 0, 0, 0]) => Route::Thickness,
                        ([-2, -1, 0, 0, 0, 0], [0, -1, 1, 0, 0, 0]) => Route::Sites,
                        ([-2, 0, 0, 0, 0, 0], layers) if layers == powers_of(Base::Monolayers) => {
                            Route::Sites
                        }
                        _ => return None,
                    };
                    Some(Self { route, ..unit })
                })
            }
        }
    }
}

/// Some units for a quantity that is kept in `kept`, for a message.
pub fn examples(kept: &str) -> &str {
    match kept {
        RATE => "ML/s, ML/min, µm/h, nm/min or Å/s",
        FRACTION => "none or %",
        TIME => "s, ms, min or h",
        LENGTH => "nm, Å, µm or m",
        ANGLE => "°, arcmin or mrad",
        "K" => "K or °C",
        "m²/s" => "m²/s or cm²/s",
        "m⁻²" => "m⁻² or cm⁻²",
        other => other,
    }
}

/// A number, and the unit that follows it if one does. `number` and `unit` read the two parts.
pub fn split(
    text: &str,
    number: &dyn Fn(&str) -> Result<f64>,
    unit: &dyn Fn(&str) -> Option<Unit>,
    kept: &str,
) -> Result<(f64, Option<Unit>)> {
    number(text).map(|value| (value, None)).or_else(|error| {
        let starts_unit = |c: char| c.is_alphabetic() || "%°˚℃′'/".contains(c);
        let cuts = || text.char_indices().skip(1).take(40).filter(|(_, c)| starts_unit(*c)).map(|cut| cut.0);
        // The 1 of "0.5 1/s" belongs to the unit.
        let head = |at: usize| {
            text[..at].strip_suffix(" 1").filter(|_| text[at..].starts_with('/')).unwrap_or(&text[..at])
        };
        if let Some(found) = cuts().find_map(|at| Some((number(head(at)).ok()?, Some(unit(&text[at..])?)))) {
            return Ok(found);
        }
        let is_worded = |at: usize| number(&text[..at]).is_ok() && !text[at..].contains(char::is_numeric);
        Err(match cuts().any(is_worded) && kept != FRACTION {
            true => Error(format!(
                "{} is not a number with a unit that fits: use {}",
                quoted(text),
                examples(kept)
            )),
            false => error,
        })
    })
}
