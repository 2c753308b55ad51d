//! The state as the fragment of a link: `#v=1&preset=SM1&view=fit&kB_plus=0.9`.

use percent_encoding::percent_decode_str;

use crate::{Error, FORMAT, Keyed, State, Value};

/// The fragment without the data. No value needs percent-encoding.
pub fn write_settings(state: &State) -> String {
    let mut link = format!("#v={FORMAT}");
    for (name, value) in state.changes().0 {
        link += &format!("&{name}={}", value.text().unwrap_or_default());
    }
    link
}

/// The fragment that restores `state` exactly.
pub fn write(state: &State) -> String {
    let settings = write_settings(state);
    if state.data.is_gan() { settings } else { format!("{settings}&data={}", state.data.text()) }
}

/// The keys and values of a fragment, with or without `#`, or of a whole address.
pub fn split(link: &str) -> Keyed<Value> {
    // Mail programs and link checkers encode a link whole, sometimes twice. No value holds `%`, `&` or `=`,
    // so decoding before splitting loses nothing.
    let mut text = link.trim().to_owned();
    for _ in 0..2 {
        text = percent_decode_str(&text).decode_utf8_lossy().into_owned();
    }
    let text = text.replace("&amp;", "&");
    let fragment =
        text.split_once('#').map_or(if text.contains("://") { "" } else { &text }, |parts| parts.1);
    let pairs = fragment
        .split('&')
        .filter(|pair| !pair.is_empty())
        .map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    // A form decoder on the way turns the + of 1e+17 into a space.
    pairs.map(|(name, value)| (name.trim(), value.replace("e ", "e+").replace("E ", "E+").into())).collect()
}

/// The state that a link describes, as far as it can be read, and what could not.
pub fn read(link: &str) -> (State, Vec<Error>) {
    let mut state = State::default();
    let errors = state.apply(&split(link));
    (state, errors)
}

/// A user's text as a part of a value: `_` is a space, and `~` starts a byte in hexadecimal.
pub(crate) fn escape(text: &str) -> String {
    let escaped = |byte: u8| match byte {
        b' ' => "_".into(),
        b'.' | b'-' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => char::from(byte).to_string(),
        _ => format!("~{byte:02X}"),
    };
    text.bytes().map(escaped).collect()
}

pub(crate) fn unescape(text: &str) -> String {
    percent_decode_str(&text.replace('_', " ").replace('~', "%")).decode_utf8_lossy().into_owned()
}
