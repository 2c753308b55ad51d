//! Bytes to text. `encoding_rs` would add its CJK tables to the download, for files whose only characters
//! outside ASCII are a few symbols, so this uses the standard library.

use crate::{Result, refuse};

/// The text with `\n` for every line end, and the name of its encoding.
pub(super) fn text(bytes: &[u8]) -> Result<(String, &'static str)> {
    let (text, encoding) = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            refuse!(
                "line 1: this is a workbook, not text. Save the sheet as CSV, or copy its cells and paste them"
            )
        }
        [0xFF, 0xFE, 0, 0, ..] => (utf32(bytes, u32::from_le_bytes), "UTF-32"),
        [0, 0, 0xFE, 0xFF, ..] => (utf32(bytes, u32::from_be_bytes), "UTF-32"),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => (utf16(bytes, u16::from_le_bytes), "UTF-16"),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => (utf16(bytes, u16::from_be_bytes), "UTF-16"),
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => (text.to_owned(), "UTF-8"),
            Err(_) => (bytes.iter().map(|&byte| western(byte)).collect(), "Windows-1252"),
        },
    };
    // DOS ends a file with 0x1A, and some loggers pad with zeros.
    let text = text
        .trim_end_matches(['\0', '\u{1A}'])
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    if let Some(at) = text.find('\0') {
        refuse!("line {}: this is not a text file", text[..at].matches('\n').count() + 1);
    }
    Ok((if text.is_ascii() { text } else { text.chars().filter_map(plain).collect() }, encoding))
}

/// Drops invisible marks, and narrows the full-width forms that East Asian keyboards type. Those of the
/// separators and the quote stay, since they stand inside notes.
fn plain(c: char) -> Option<char> {
    match c {
        '\u{FEFF}' | '\u{200B}' | '\u{200E}' | '\u{200F}' => None,
        '，' | '；' | '｜' | '＂' => Some(c),
        '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0),
        _ => Some(c),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&four| char::from_u32(unit(four)).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// Windows-1252 is Latin-1 but for a block of punctuation, of which only these can be part of a number.
fn western(byte: u8) -> char {
    match byte {
        0x92 => '’',
        0x96 => '–',
        0x80..=0x9F => char::REPLACEMENT_CHARACTER,
        _ => byte.into(),
    }
}
