//! Bytes into lines.
//!
//! A text file of hundreds of megabytes is read in place: numbers are ASCII in every 8-bit encoding, and only the lines of its
//! header are decoded. The standard library has UTF-16, so the tables of `encoding_rs` are not needed.

use std::borrow::Cow;

use crate::read::bytes::head;

/// The text in UTF-8 or an 8-bit encoding, without a byte order mark. `None` if the file is not text.
pub(super) fn narrow(file: &[u8]) -> Option<Cow<'_, [u8]>> {
    let text = match file {
        [0xFF, 0xFE, rest @ ..] => Cow::Owned(utf16(rest, u16::from_le_bytes)),
        [0xFE, 0xFF, rest @ ..] => Cow::Owned(utf16(rest, u16::from_be_bytes)),
        [1..=127, 0, 1..=127, 0, ..] => Cow::Owned(utf16(file, u16::from_le_bytes)),
        [0, 1..=127, 0, 1..=127, ..] => Cow::Owned(utf16(file, u16::from_be_bytes)),
        [0xEF, 0xBB, 0xBF, rest @ ..] => Cow::Borrowed(rest),
        _ => Cow::Borrowed(file),
    };
    let is_binary = head(unpadded(&text), 1 << 16).iter().any(|byte| matches!(byte, 0..=8 | 14..=25));
    (!is_binary).then_some(text)
}

fn utf16(file: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let mut text = String::with_capacity(file.len() / 2 + 1024);
    for c in char::decode_utf16(file.as_chunks().0.iter().map(|&pair| unit(pair))) {
        // Only a header has other than ASCII. Were there more, the text would outgrow the file.
        let fits = |c: &char| c.is_ascii() || text.len() < 1 << 20;
        text.push(c.ok().filter(fits).unwrap_or('?'));
    }
    text.into_bytes()
}

/// DOS ends a file with 0x1A, and some programs pad it with zeros.
pub(super) fn unpadded(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|byte| !matches!(byte, 0 | 0x1A)).map_or(0, |last| last + 1)]
}

/// A line that is not blank.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a [u8],
    /// Its number in the file, from 1.
    pub number: usize,
}

/// The lines of a text that hold more than spaces and separators. They may end in LF, CR LF or CR.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: &'a [u8],
    number: usize,
    /// How many of the lines that were passed over had a long row of empty cells, which may be a line of the scan.
    pub empty_rows: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, number: 0, empty_rows: 0 }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        while !self.rest.is_empty() {
            let end = self.rest.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let (text, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
            self.rest = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
            self.number += 1;
            if !text.iter().all(|byte| b" \t\x0C,;\"".contains(byte)) {
                return Some(Line { text, number: self.number });
            }
            self.empty_rows += usize::from(text.iter().filter(|byte| b"\t,;".contains(byte)).count() >= 7);
        }
        None
    }
}
