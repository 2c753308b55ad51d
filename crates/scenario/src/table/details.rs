//! The optional fields of a row, which describe a study of several wafers.

use serde::{Deserialize, Serialize};

use super::Kind;
use crate::units::{FRACTION, LENGTH, RATE, TIME};
use crate::{Key, Result, Value, link, number, quoted, refuse};

/// The longest label, in characters.
const LONGEST_LABEL: usize = 200;

/// One optional field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Field {
    Wafer,
    WidthError,
    RateErrorFrom,
    RateError,
    ConditionFrom,
    Condition,
    Temperature,
    Wider,
    Grown,
    Anneal,
}

impl Field {
    /// Every field.
    pub const ALL: [Self; 10] = {
        use Field::*;
        [
            Wafer,
            WidthError,
            RateErrorFrom,
            RateError,
            ConditionFrom,
            Condition,
            Temperature,
            Wider,
            Grown,
            Anneal,
        ]
    };

    /// Its name in links, files and the API.
    pub fn name(self) -> &'static str {
        match self {
            Self::Wafer => "wafer",
            Self::WidthError => "sigma_w",
            Self::RateErrorFrom => "sigma_G_from",
            Self::RateError => "sigma_G",
            Self::ConditionFrom => "condition_from",
            Self::Condition => "condition",
            Self::Temperature => "T",
            Self::Wider => "wider",
            Self::Grown => "grown",
            Self::Anneal => "anneal",
        }
    }

    /// The field with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|field| field.name() == name)
    }

    /// The unit that a number is kept in. A label or a switch has none.
    pub fn unit(self) -> &'static str {
        match self {
            Self::WidthError => LENGTH,
            Self::RateError | Self::RateErrorFrom => RATE,
            Self::Temperature => "K",
            Self::Grown | Self::Anneal => TIME,
            Self::Wafer | Self::Condition | Self::ConditionFrom | Self::Wider => FRACTION,
        }
    }

    /// Whether a row of this kind can have it.
    pub fn applies_to(self, kind: Kind) -> bool {
        match self {
            Self::RateErrorFrom | Self::ConditionFrom => matches!(kind, Kind::Times | Kind::Traces),
            Self::Wider => kind != Kind::Times,
            Self::Grown | Self::Anneal => kind == Kind::Steady,
            Self::Wafer | Self::WidthError | Self::RateError | Self::Condition | Self::Temperature => true,
        }
    }
}

/// The optional fields of one row. An empty label is none. docs/studies.md says what each does to a fit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Details {
    /// Rows with the same label share one true width.
    pub wafer: String,
    /// σ_w, in m.
    pub width_error: Option<f64>,
    /// σ_G of `G` or of `G_to`, in ML/s.
    pub rate_error: Option<f64>,
    /// The same of `G_from`.
    pub rate_error_from: Option<f64>,
    /// The label of its condition.
    pub condition: String,
    /// That before a change, if it was another.
    pub condition_from: String,
    /// In K.
    pub temperature: Option<f64>,
    /// Whether `f` holds max(f, 1 − f).
    pub is_wider: bool,
    /// Seconds at G, from equilibrium.
    pub grown: Option<f64>,
    /// Seconds at G = 0 after the growth.
    pub anneal: Option<f64>,
}

fn label(value: &Value) -> Result<String> {
    let text = if *value == Value::Null { String::new() } else { value.text()? };
    if text.chars().count() > LONGEST_LABEL {
        refuse!("a label may have {LONGEST_LABEL} characters at most");
    }
    Ok(text.trim().into())
}

fn size(value: &Value, most: f64) -> Result<Option<f64>> {
    if *value == Value::Null {
        return Ok(None);
    }
    match value.number()? {
        size if (0.0..=most).contains(&size) => Ok(Some(size + 0.0)),
        size => refuse!("must be from 0 to {}, not {}", number::exact(most), number::exact(size)),
    }
}

impl Details {
    /// A field, if the row has it.
    pub fn get(&self, field: Field) -> Option<Value> {
        let text = |label: &str| (!label.is_empty()).then(|| label.into());
        match field {
            Field::Wafer => text(&self.wafer),
            Field::Condition => text(&self.condition),
            Field::ConditionFrom => text(&self.condition_from),
            Field::WidthError => self.width_error.map(Value::from),
            Field::RateError => self.rate_error.map(Value::from),
            Field::RateErrorFrom => self.rate_error_from.map(Value::from),
            Field::Temperature => self.temperature.map(Value::from),
            Field::Wider => self.is_wider.then(|| true.into()),
            Field::Grown => self.grown.map(Value::from),
            Field::Anneal => self.anneal.map(Value::from),
        }
    }

    /// Checks and sets a field. `Null` takes it away. An error names the field.
    pub fn set(&mut self, field: Field, value: &Value) -> Result<()> {
        self.set_unnamed(field, value).map_err(|error| error.at(field.name()))
    }

    fn set_unnamed(&mut self, field: Field, value: &Value) -> Result<()> {
        match field {
            Field::Wafer => self.wafer = label(value)?,
            Field::Condition => self.condition = label(value)?,
            Field::ConditionFrom => self.condition_from = label(value)?,
            Field::WidthError => self.width_error = size(value, 1e6)?,
            Field::RateError => self.rate_error = size(value, 1e12)?,
            Field::RateErrorFrom => self.rate_error_from = size(value, 1e12)?,
            Field::Temperature => {
                self.temperature =
                    size(value, f64::INFINITY)?.map(|kelvin| Key::Temperature.check(kelvin)).transpose()?;
            }
            Field::Wider => {
                self.is_wider = match value {
                    Value::Null => false,
                    Value::Bool(is_on) => *is_on,
                    _ => refuse!("expected true or false"),
                }
            }
            Field::Grown => self.grown = size(value, 1e15)?,
            Field::Anneal => self.anneal = size(value, 1e15)?,
        }
        Ok(())
    }

    /// The fields that it has.
    pub fn entries(&self) -> impl Iterator<Item = (Field, Value)> {
        Field::ALL.into_iter().filter_map(|field| Some((field, self.get(field)?)))
    }

    /// As it follows the numbers of a row in a link: `!name.value` for each field.
    pub(super) fn text(&self) -> String {
        let mut text = String::new();
        for (field, value) in self.entries() {
            let value = match value {
                // A full stop at the end of a link would be taken for that of a sentence.
                Value::Text(label) => link::escape(&label).replace('.', "~2E"),
                other => other.text().unwrap_or_default(),
            };
            text += &format!("!{}.{value}", field.name());
        }
        text
    }

    /// From the `name.value` parts of that.
    pub(super) fn parse<'a>(parts: impl Iterator<Item = &'a str>) -> Result<Self> {
        let mut details = Self::default();
        for part in parts {
            let Some((field, value)) =
                part.split_once('.').and_then(|(name, value)| Some((Field::named(name)?, value)))
            else {
                refuse!("{} is not a field of a row with its value, such as wafer.W1", quoted(part));
            };
            let value = match (field, value) {
                (Field::Wider, "0" | "1") => (value == "1").into(),
                _ => link::unescape(value).into(),
            };
            details.set(field, &value)?;
        }
        Ok(details)
    }
}
