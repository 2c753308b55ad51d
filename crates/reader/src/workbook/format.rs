//! What a number format adds to the meaning of a number: a unit, a percentage or a scale. Digits are never rounded
//! to those that it shows.

use bcf_scenario::number::{self, exact, rounded, shifted};
use bcf_scenario::units::is_listed;

use super::labels;
use super::time::TimeParts;
use crate::decode;
use crate::records::starts_as_number;

/// A spreadsheet shows this many digits. The rest are the rounding of its formulas.
const DIGITS: usize = 15;
/// A format has at most this many sections.
pub(super) const MOST_SECTIONS: usize = 4;
/// A unit is looked for in this many words of a literal.
const MOST_UNIT_WORDS: usize = 5;
const LONGEST_LITERAL: usize = 200;
/// Units that the reader does not know. They are kept, so that their numbers are refused and not misread.
const UNKNOWN_UNITS: &str = "arcsec ″ ‰ ppm ns sek std mil mils inch bl";

/// The first of its sections that takes a number shows it. With no sections, it is the format "General".
#[derive(Clone, Default)]
pub(super) struct NumberFormat {
    sections: Vec<Section>,
}

/// One section of a format, as a file spells it.
#[derive(Clone, Default)]
pub(super) struct Pattern {
    pub condition: Option<Condition>,
    /// The literal text before the digits.
    pub prefix: String,
    pub suffix: String,
    pub has_digits: bool,
    /// Whether the number is shown 100 times as large.
    pub is_percent: bool,
    /// The number is shown divided by ten to this power.
    pub scale: i32,
    pub time: Option<TimeParts>,
}

/// What a [`Pattern`] means.
#[derive(Clone, Default)]
pub(super) struct Section {
    condition: Option<Condition>,
    /// It may be empty.
    unit: String,
    /// The number is shown multiplied by ten to this power.
    power: i32,
    /// Whether a literal minus sign stands before the digits.
    has_minus: bool,
    pub time: Option<TimeParts>,
}

/// A comparison with a limit, such as `>=100`.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    limit: f64,
    below: bool,
    equal: bool,
    above: bool,
}

impl Condition {
    pub fn parse(text: &str) -> Option<Self> {
        let (sign, limit) = text.split_at(text.find(|c| !"<>=! ".contains(c))?);
        let limit = limit.trim().parse().ok().filter(|_| !sign.trim().is_empty())?;
        Some(match sign.trim() {
            "!=" => Self { limit, below: true, equal: false, above: true },
            _ => Self {
                limit,
                below: sign.contains('<'),
                equal: sign.contains('='),
                above: sign.contains('>'),
            },
        })
    }

    fn holds(self, value: f64) -> bool {
        (self.below && value < self.limit)
            || (self.equal && value == self.limit)
            || (self.above && value > self.limit)
    }
}

impl Pattern {
    /// Adds literal text on the side of the digits that has been reached.
    pub fn push_literal(&mut self, text: &str) {
        let side = if self.has_digits { &mut self.suffix } else { &mut self.prefix };
        if side.len() + text.len() <= LONGEST_LITERAL {
            side.push_str(text);
        }
    }

    fn meaning(&self) -> Section {
        // In `0.0,"k"` the letter undoes the scale: 1.3k is 1300.
        let is_undone = matches!((self.scale, self.suffix.trim()), (3, "k" | "K") | (6, "M"));
        let (unit, power) = if is_undone {
            (String::new(), 0)
        } else if self.is_percent {
            ("%".into(), 2 - self.scale)
        } else {
            (unit_after(&self.suffix).or_else(|| unit_before(&self.prefix)).unwrap_or_default(), -self.scale)
        };
        let has_minus = self.has_digits && matches!(self.prefix.trim(), "-" | "−");
        Section { condition: self.condition, unit, power, has_minus, time: self.time }
    }
}

/// Whether a literal is a unit, or looks so much like one that it must not be dropped.
fn is_unit(text: &str) -> bool {
    let lower = text.to_lowercase();
    let is_quotient = text.split_once('/').is_some_and(|(above, below)| {
        labels::is_unit(above) || above.eq_ignore_ascii_case("ML") || (labels::is_unit(below) && below != "a")
    });
    // A small a is a footnote mark far more often than an ångström.
    text != "a"
        && lower != "n/a"
        && (labels::is_unit(text) || is_quotient || is_listed(UNKNOWN_UNITS, &lower))
}

/// The unit that a suffix starts with, as in " nm/min (nominal)", with any power of ten before it.
fn unit_after(suffix: &str) -> Option<String> {
    let mut words: Vec<_> =
        suffix.split_whitespace().map(|word| word.trim_matches(['(', ')', '[', ']', ',', '*'])).collect();
    words.retain(|word| !word.is_empty() && *word != "in");
    words.truncate(MOST_UNIT_WORDS);
    if words.len() > 1 && matches!(words[0], "×" | "x" | "·") {
        words.remove(0);
    }
    let factor = words.first()?.trim_start_matches(['×', 'x', '·']);
    let is_power = |text: &str| number::parse(text).is_ok_and(|value| value > 0.0 && value != 1.0);
    let exponent = if factor.starts_with("10") && factor.parse::<f64>().is_err() && is_power(factor) {
        Some(format!("×{factor}"))
    } else {
        let digits = factor.strip_prefix('1').unwrap_or(factor).strip_prefix(['e', 'E']);
        digits.and_then(|digits| digits.parse::<i8>().ok()).map(|power| format!("×10^{power}"))
    };
    let words = &words[usize::from(exponent.is_some())..];
    let unit = (1..=words.len()).rev().map(|count| words[..count].join(" ")).find(|text| is_unit(text));
    match (exponent, unit) {
        (Some(exponent), Some(unit)) => Some(format!("{exponent} {unit}")),
        (exponent, unit) => exponent.or(unit),
    }
}

/// The unit that a prefix is, as in "nm/min: ". A letter that touches the digits, as in "S1", makes a label.
fn unit_before(prefix: &str) -> Option<String> {
    let text = prefix.trim_matches(|c: char| c.is_whitespace() || "()[]:+-−±~≈".contains(c));
    let is_label = prefix.len() == 1 && prefix.starts_with(char::is_alphabetic);
    (!is_label && is_unit(text)).then(|| text.into())
}

impl NumberFormat {
    pub fn new(patterns: &[Pattern]) -> Self {
        let mut sections: Vec<_> = patterns.iter().take(MOST_SECTIONS).map(Pattern::meaning).collect();
        // A unit that one section names also holds for a section that names none, as in `0.0" min";-0.0;"–"`.
        if let Some(named) = sections.iter().find(|section| !section.unit.is_empty()).cloned()
            && sections.iter().all(|section| section.unit.is_empty() || section.unit == named.unit)
        {
            for (section, pattern) in sections.iter_mut().zip(patterns) {
                if section.unit.is_empty() && (section.power == named.power || !pattern.has_digits) {
                    (section.unit, section.power) = (named.unit.clone(), named.power);
                }
            }
        }
        // A time stays one where its section is only a dash.
        let time = sections.iter().find_map(|section| section.time);
        for (section, pattern) in sections.iter_mut().zip(patterns) {
            if !pattern.has_digits {
                section.time = section.time.or(time);
            }
        }
        Self { sections }
    }

    /// The unit for a bare number that is stored as text, such as one with a footnote mark. A spreadsheet shows
    /// none there, but the numbers around it have it.
    pub fn unit_for_text(&self, text: &str) -> Option<&str> {
        if self.sections.iter().all(|section| section.unit.is_empty()) {
            return None;
        }
        let text = decode::plain(text.into());
        let is_bare = starts_as_number(&text)
            && !text.contains(|c: char| (c.is_alphabetic() && !"eEx".contains(c)) || "%°′':".contains(c));
        let section = self.section(number::parse(&text).unwrap_or(1.0));
        Some(section.unit.as_str()).filter(|unit| is_bare && section.power == 0 && !unit.is_empty())
    }

    /// The section that shows `value`.
    pub fn section(&self, value: f64) -> &Section {
        static GENERAL: Section =
            Section { condition: None, unit: String::new(), power: 0, has_minus: false, time: None };
        let takes = |section: &&Section| section.condition.is_none_or(|condition| condition.holds(value));
        self.sections.iter().find(takes).unwrap_or(&GENERAL)
    }
}

impl Section {
    /// The number with its unit, such as "5 min".
    pub fn text(&self, value: f64) -> String {
        let value = if self.has_minus { -value.abs() } else { value };
        let digits = stored(shifted(value, self.power));
        match self.unit.as_str() {
            "" => digits,
            "%" => digits + "%",
            unit => format!("{digits} {unit}"),
        }
    }
}

/// A fraction as a percentage.
pub(super) fn percent(value: f64) -> String {
    stored(shifted(value, 2)) + "%"
}

/// A number with the digits that a spreadsheet keeps.
fn stored(value: f64) -> String {
    let text = exact(value);
    if text.len() <= DIGITS { text } else { exact(rounded(value, DIGITS)) }
}
