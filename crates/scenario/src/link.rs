//! The state as the fragment of a link: `#v=1&preset=SM1&view=fit&kB_plus=0.9`.

use percent_encoding::percent_decode_str;

use crate::table::STORED;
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
    let text = text.replace("&amp;", "&").replace("&gt;", ">").replace("&quot;", "\"");
    let fragment =
        text.split_once('#').map_or(if text.contains("://") { "" } else { &text }, |parts| parts.1);
    // A tracker joins its keys on with `?`, as if there were no fragment. Its `c` or `w` is not ours.
    let pairs = fragment.split(['#', '?']).next().unwrap_or_default().split('&');
    let mut pairs: Vec<_> = pairs.map(|pair| pair.split_once('=').unwrap_or((pair, ""))).collect();
    pairs.retain(|pair| !pair.0.trim_matches(is_punctuation).is_empty() && !is_tracker(pair.0));
    if let Some((name, value)) = pairs.last_mut() {
        *value = without_tail(name, value);
    }
    // A form decoder on the way turns the + of 1e+17 into a space.
    let restored = |value: &str| value.replace("e ", "e+").replace("E ", "E+").into();
    pairs.into_iter().map(|(name, value)| (name.trim(), restored(value))).collect()
}

fn is_tracker(name: &str) -> bool {
    ["utm_", "mc_", "_hs", "mtm_"].iter().any(|start| name.starts_with(start))
        || ["clid", "shid", "mkt_tok"].iter().any(|end| name.ends_with(end))
}

/// What may follow a link in a sentence, or close the quotes, brackets or emphasis around it.
fn is_punctuation(c: char) -> bool {
    c.is_whitespace() || ".,;:!)]}>\"'`*_|/\\”“’»。、，）」\u{200b}".contains(c)
}

/// The last value of a link, without the punctuation that has stuck to it.
fn without_tail<'a>(name: &str, mut value: &'a str) -> &'a str {
    // An ellipsis means that the link was cut, and what is left of a number would be another number.
    while let Some(last) = value.chars().last().filter(|&c| is_punctuation(c) && !value.ends_with("...")) {
        let rest = &value[..value.len() - last.len_utf8()];
        let is_open = |opening| rest.matches(opening).count() > rest.matches(last).count();
        let is_own = match last {
            ')' => is_open('('),
            '}' => is_open('{'),
            // Empty parts, as many as the list has.
            ':' => {
                let most = match name {
                    "bounds" | "prior" => 2,
                    "axes" => 4,
                    "print" => 5,
                    _ => usize::from(name == "data" && rest != "none"),
                };
                rest.rsplit([',', ';']).next().unwrap_or_default().matches(':').count() < most
            }
            // A caption may end in a full stop, and so may the name of a table that has no rows.
            '.' | '_' => {
                let table = rest.rsplit(';').next().filter(|_| name == "data" && !rest.starts_with(STORED));
                let is_text =
                    name == "print" || table.is_some_and(|table| table.contains(':') && !table.contains(','));
                is_text && rest.ends_with(|c: char| c.is_ascii_alphanumeric() || ".:_-".contains(c))
            }
            _ => false,
        };
        if is_own {
            break;
        }
        value = rest;
    }
    value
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
