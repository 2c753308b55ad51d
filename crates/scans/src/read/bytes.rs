//! Numbers and text from the bytes of a file. Every access is checked against the file's length.

use super::error::{Error, Result};

/// The order of the bytes in a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Order {
    Little,
    Big,
}

/// The type in which a file stores each pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sample {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
    F64,
}

impl Sample {
    pub fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }
}

/// The bytes of a file, or of a part of one. Offsets have 64 bits, so that those from a header cannot wrap in wasm.
#[derive(Clone, Copy)]
pub(super) struct Binary<'a> {
    pub bytes: &'a [u8],
    pub order: Order,
}

impl<'a> Binary<'a> {
    pub fn little_endian(bytes: &'a [u8]) -> Self {
        Self { bytes, order: Order::Little }
    }

    /// The `length` bytes from `start`. `part` names them if the file is too short.
    pub fn slice(self, start: u64, length: u64, part: &str) -> Result<&'a [u8]> {
        match start.checked_add(length) {
            Some(end) if end <= self.bytes.len() as u64 => Ok(&self.bytes[start as usize..end as usize]),
            _ => Err(Error::truncated(part)),
        }
    }

    /// One number of a header.
    pub fn number(self, start: u64, sample: Sample) -> Result<f64> {
        Ok(self.decode(self.slice(start, sample.bytes() as u64, "its header")?, sample)[0])
    }

    pub fn u16(self, start: u64) -> Result<u64> {
        Ok(self.number(start, Sample::U16)? as u64)
    }

    pub fn u32(self, start: u64) -> Result<u64> {
        Ok(self.number(start, Sample::U32)? as u64)
    }

    /// `count` pixels from `start`. Nothing is allocated unless the file holds them all.
    pub fn samples(self, start: u64, count: usize, sample: Sample) -> Result<Vec<f64>> {
        Ok(self.decode(self.slice(start, count as u64 * sample.bytes() as u64, "its heights")?, sample))
    }

    fn decode(self, data: &[u8], sample: Sample) -> Vec<f64> {
        match sample {
            Sample::I8 => self.convert(data, |bytes| i8::from_le_bytes(bytes).into()),
            Sample::U8 => self.convert(data, |bytes| u8::from_le_bytes(bytes).into()),
            Sample::I16 => self.convert(data, |bytes| i16::from_le_bytes(bytes).into()),
            Sample::U16 => self.convert(data, |bytes| u16::from_le_bytes(bytes).into()),
            Sample::I32 => self.convert(data, |bytes| i32::from_le_bytes(bytes).into()),
            Sample::U32 => self.convert(data, |bytes| u32::from_le_bytes(bytes).into()),
            Sample::F32 => self.convert(data, |bytes| f32::from_le_bytes(bytes).into()),
            Sample::F64 => self.convert(data, f64::from_le_bytes),
        }
    }

    fn convert<const N: usize>(self, data: &[u8], from_little_endian: impl Fn([u8; N]) -> f64) -> Vec<f64> {
        let mut values = Vec::with_capacity(data.len() / N);
        for mut bytes in data.as_chunks::<N>().0.iter().copied() {
            if self.order == Order::Big {
                bytes.reverse();
            }
            values.push(from_little_endian(bytes));
        }
        values
    }
}

/// A header's text: UTF-8 if it is valid, and else Latin-1, in which Windows programs write µ, Å and °.
pub(super) fn text(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}

/// The bytes before the first zero, or all if there is none.
pub(super) fn before_zero(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len())]
}

/// Where `pattern` first occurs.
pub(super) fn find(bytes: &[u8], pattern: &[u8]) -> Option<usize> {
    bytes.windows(pattern.len()).position(|window| window == pattern)
}

/// The first `length` bytes, or all if there are fewer.
pub(super) fn head(bytes: &[u8], length: usize) -> &[u8] {
    &bytes[..length.min(bytes.len())]
}
