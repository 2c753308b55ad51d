//! Untyped data from JSON or JavaScript. Reading it by hand, and not by derived code, lets each error name
//! its key, and keeps infinite numbers, which `serde_json::Value` cannot hold.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use crate::{Result, number, quoted, refuse};

/// A map that keeps its order.
#[derive(Clone, Debug, PartialEq)]
pub struct Keyed<T>(pub Vec<(String, T)>);

impl<T> Keyed<T> {
    /// The last entry with this key.
    pub fn get(&self, key: &str) -> Option<&T> {
        self.0.iter().rfind(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    /// The same, to be changed.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut T> {
        self.0.iter_mut().rfind(|entry| entry.0 == key).map(|entry| &mut entry.1)
    }

    /// Whether it has no entries.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Puts the entries in the order of `keys`, since a JSON tool may have sorted them. Returns whether they
    /// are exactly those.
    pub fn arrange(&mut self, keys: &[&str]) -> bool {
        for (place, key) in keys.iter().enumerate() {
            let Some(found) = self.0.iter().skip(place).position(|entry| entry.0 == *key) else {
                return false;
            };
            self.0.swap(place, place + found);
        }
        self.0.len() == keys.len()
    }

    /// Adds an entry.
    pub fn push(&mut self, key: &str, value: impl Into<T>) {
        self.0.push((key.to_owned(), value.into()));
    }
}

impl<T> Default for Keyed<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'a, T> FromIterator<(&'a str, T)> for Keyed<T> {
    fn from_iter<I: IntoIterator<Item = (&'a str, T)>>(entries: I) -> Self {
        Self(entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
    }
}

/// Anything that JSON or a plain JavaScript object can hold.
#[derive(Clone, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub enum Value {
    #[default]
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    List(Vec<Value>),
    Map(Keyed<Value>),
}

impl Value {
    /// An object with these entries.
    pub fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Value)>) -> Self {
        Self::Map(entries.into_iter().collect())
    }

    /// A number, or text that spells one. Never NaN.
    pub fn number(&self) -> Result<f64> {
        match self {
            Self::Number(value) if !value.is_nan() => Ok(*value),
            Self::Text(text) => number::parse(text),
            other => refuse!("expected a number, not {}", other.describe()),
        }
    }

    /// The entries of an object whose keys are all in `known`, or any if that is empty.
    pub fn entries(&self, known: &[&str]) -> Result<&Keyed<Value>> {
        let Self::Map(entries) = self else { refuse!("expected an object, not {}", self.describe()) };
        match entries.0.iter().find(|entry| !known.is_empty() && !known.contains(&entry.0.as_str())) {
            Some((key, _)) => refuse!("unknown key {}; the keys are {}", quoted(key), known.join(", ")),
            None => Ok(entries),
        }
    }

    /// The items of a list.
    pub fn items(&self) -> Result<&[Value]> {
        match self {
            Self::List(items) => Ok(items),
            other => refuse!("expected a list, not {}", other.describe()),
        }
    }

    /// A scalar as it stands in a link.
    pub fn text(&self) -> Result<String> {
        match self {
            Self::Null => Ok("auto".into()),
            Self::Bool(on) => Ok(u8::from(*on).to_string()),
            Self::Number(value) => Ok(number::exact(*value)),
            Self::Text(text) => Ok(text.clone()),
            other => refuse!("expected a number or text, not {}", other.describe()),
        }
    }

    /// The same object without one key.
    pub fn without(mut self, key: &str) -> Self {
        if let Self::Map(entries) = &mut self {
            entries.0.retain(|entry| entry.0 != key);
        }
        self
    }

    /// The same with infinite numbers as text, since JSON has none.
    pub fn for_json(self) -> Self {
        match self {
            Self::Number(value) if value.is_infinite() => Self::Text(number::exact(value)),
            Self::List(items) => Self::List(items.into_iter().map(Self::for_json).collect()),
            Self::Map(map) => {
                Self::Map(Keyed(map.0.into_iter().map(|(key, value)| (key, value.for_json())).collect()))
            }
            other => other,
        }
    }

    fn describe(&self) -> String {
        match self {
            Self::Null => "nothing".into(),
            Self::Bool(on) => on.to_string(),
            Self::Number(value) => number::exact(*value),
            Self::Text(text) => quoted(text),
            Self::List(_) => "a list".into(),
            Self::Map(_) => "an object".into(),
        }
    }
}

impl Keyed<Value> {
    /// An entry that is there and not null.
    pub fn given(&self, key: &str) -> Option<&Value> {
        self.get(key).filter(|value| **value != Value::Null)
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<&str> for Value {
    fn from(value: &str) -> Self {
        Self::Text(value.to_owned())
    }
}

impl From<String> for Value {
    fn from(value: String) -> Self {
        Self::Text(value)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Serialize> Serialize for Keyed<T> {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Null => out.serialize_none(),
            Self::Bool(on) => out.serialize_bool(*on),
            Self::Number(value) => out.serialize_f64(*value),
            Self::Text(text) => out.serialize_str(text),
            Self::List(items) => items.serialize(out),
            Self::Map(map) => map.serialize(out),
        }
    }
}

struct KeyedVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for KeyedVisitor<T> {
    type Value = Keyed<T>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Keyed<T>, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<std::result::Result<_, _>>().map(Keyed)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Keyed<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        input.deserialize_map(KeyedVisitor(PhantomData))
    }
}

/// Reads a [`Value`] that may nest this many levels deeper. A JavaScript object can contain itself.
#[derive(Clone, Copy)]
struct Nested(u32);

impl<'de> serde::de::DeserializeSeed<'de> for Nested {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> std::result::Result<Value, D::Error> {
        let deeper = self.0.checked_sub(1).ok_or_else(|| serde::de::Error::custom("nested too deeply"))?;
        input.deserialize_any(Nested(deeper))
    }
}

impl<'de> Visitor<'de> for Nested {
    type Value = Value;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("plain data")
    }

    fn visit_unit<E>(self) -> std::result::Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> std::result::Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> std::result::Result<Value, E> {
        Ok(Value::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> std::result::Result<Value, E> {
        Ok(Value::Number(value as f64))
    }

    fn visit_f64<E>(self, value: f64) -> std::result::Result<Value, E> {
        Ok(value.into())
    }

    fn visit_str<E>(self, value: &str) -> std::result::Result<Value, E> {
        Ok(value.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<Value, A::Error> {
        let items = std::iter::from_fn(|| items.next_element_seed(self).transpose());
        items.collect::<std::result::Result<_, _>>().map(Value::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Value, A::Error> {
        let entries = std::iter::from_fn(|| map.next_entry_seed(PhantomData::<String>, self).transpose());
        entries.collect::<std::result::Result<_, _>>().map(|entries| Value::Map(Keyed(entries)))
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        input.deserialize_any(Nested(12))
    }
}
