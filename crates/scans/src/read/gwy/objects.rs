//! Gwyddion's serialised objects, as its user guide describes them.
//!
//! An object is a type name, a length and its components. A component is a name, a letter for its type, and a value. Since the
//! length lets a nested object be skipped unread, nothing here is recursive.

use crate::read::bytes::{self, Binary, Sample};
use crate::read::error::{Error, Result};

/// An object whose components have not been read.
#[derive(Clone, Copy)]
pub(super) struct Object<'a> {
    pub kind: &'a [u8],
    body: &'a [u8],
}

pub(super) enum Value<'a> {
    Number(f64),
    Text(&'a [u8]),
    Object(Object<'a>),
    /// The bytes of an array of 64-bit floats.
    Doubles(&'a [u8]),
    Other,
}

impl<'a> Object<'a> {
    /// The object with which `bytes` start.
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Cursor { rest: bytes }.object().ok_or_else(|| Error::truncated("its channels"))
    }

    /// Calls `visit` with the name and value of each component.
    pub fn for_each(self, mut visit: impl FnMut(&'a [u8], Value<'a>)) -> Result<()> {
        let mut cursor = Cursor { rest: self.body };
        while !cursor.rest.is_empty() {
            let component = cursor.text().and_then(|name| Some((name, cursor.value()?)));
            let (name, value) = component.ok_or_else(|| Error::damaged("one of its objects is malformed"))?;
            visit(name, value);
        }
        Ok(())
    }
}

struct Cursor<'a> {
    rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    fn take(&mut self, length: u64) -> Option<&'a [u8]> {
        self.rest.split_off(..usize::try_from(length).ok()?)
    }

    fn number(&mut self, sample: Sample) -> Option<f64> {
        Binary::little_endian(self.take(sample.bytes() as u64)?).number(0, sample).ok()
    }

    fn count(&mut self) -> Option<u64> {
        self.number(Sample::U32).map(|count| count as u64)
    }

    fn text(&mut self) -> Option<&'a [u8]> {
        let text = bytes::before_zero(self.rest);
        self.take(text.len() as u64 + 1)?;
        Some(text)
    }

    fn object(&mut self) -> Option<Object<'a>> {
        Some(Object { kind: self.text()?, body: self.array(1)? })
    }

    fn array(&mut self, bytes_each: u64) -> Option<&'a [u8]> {
        let count = self.count()?;
        self.take(count * bytes_each)
    }

    fn value(&mut self) -> Option<Value<'a>> {
        match self.take(1)?[0] {
            b'i' => return self.number(Sample::I32).map(Value::Number),
            b'd' => return self.number(Sample::F64).map(Value::Number),
            b's' => return self.text().map(Value::Text),
            b'o' => return self.object().map(Value::Object),
            b'D' => return self.array(8).map(Value::Doubles),
            b'b' | b'c' => _ = self.take(1)?,
            b'q' => _ = self.take(8)?,
            b'C' => _ = self.array(1)?,
            b'I' => _ = self.array(4)?,
            b'Q' => _ = self.array(8)?,
            b'S' => {
                for _ in 0..self.count()? {
                    self.text()?;
                }
            }
            b'O' => {
                for _ in 0..self.count()? {
                    self.object()?;
                }
            }
            _ => return None,
        }
        Some(Value::Other)
    }
}
