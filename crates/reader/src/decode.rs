//! Bytes to text.

use bcf_scenario::{Result, refuse};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text with `\n` for every line end, and the name of its encoding.
pub(crate) fn text(bytes: &[u8]) -> Result<(String, &'static str)> {
    let decoded = |encoding: &'static Encoding| encoding.decode_without_bom_handling(bytes).0.into_owned();
    let (text, encoding) = match bytes {
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            refuse!("line 1: this workbook is an old .xls, or has a password. Save it as .xlsx without one")
        }
        [0xFF, 0xFE, 0, 0, ..] => (utf32(bytes, u32::from_le_bytes), "UTF-32"),
        [0, 0, 0xFE, 0xFF, ..] => (utf32(bytes, u32::from_be_bytes), "UTF-32"),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => (decoded(UTF_16LE), "UTF-16"),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => (decoded(UTF_16BE), "UTF-16"),
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => (text.to_owned(), "UTF-8"),
            Err(_) => (decoded(WINDOWS_1252), "Windows-1252"),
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
    Ok((plain(text), encoding))
}

/// Drops invisible marks, and narrows the full-width forms that East Asian keyboards type. Those of the
/// separators and the quote stay, since they stand inside notes.
pub(crate) fn plain(text: String) -> String {
    let narrow = |c: char| match c {
        '\u{AD}' | '\u{61C}' | '\u{180E}' | '\u{FEFF}' => None,
        '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => None,
        '，' | '；' | '｜' | '＂' => Some(c),
        '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0),
        _ => Some(c),
    };
    if text.is_ascii() { text } else { text.chars().filter_map(narrow).collect() }
}

/// `encoding_rs` follows the web's standard, which has no UTF-32.
fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&four| char::from_u32(unit(four)).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}
