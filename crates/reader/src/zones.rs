//! Offsets from UTC, and the abbreviations of time zones.

use bcf_scenario::units::is_listed;

/// The minutes that each is ahead of UTC. Those with several meanings in wide use, such as CST and IST, are left out.
const ZONES: [(&str, i32); 17] = [
    ("Z UTC UT GMT WET", 0),
    ("CET MEZ WEST BST", 60),
    ("CEST MESZ EET SAST", 120),
    ("EEST MSK", 180),
    ("HKT SGT AWST", 480),
    ("JST KST", 540),
    ("ACST", 570),
    ("AEST", 600),
    ("ACDT", 630),
    ("AEDT", 660),
    ("NZST", 720),
    ("NZDT", 780),
    ("EDT", -240),
    ("EST CDT", -300),
    ("MDT", -360),
    ("MST PDT", -420),
    ("PST AKDT", -480),
];

/// The minutes that `Z`, `CET`, `+01:00`, `+0100`, `-05` or `UTC+1` is ahead of UTC. It is in upper case.
pub(crate) fn offset(word: &str) -> Option<i32> {
    let Some((base, digits)) = word.split_once(['+', '-']) else {
        return ZONES.iter().find(|zone| is_listed(zone.0, word)).map(|zone| zone.1);
    };
    if !matches!(base, "" | "UTC" | "GMT")
        || !digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b':')
    {
        return None;
    }
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() > 2 => digits.split_at(digits.len() - 2),
        None => (digits, "0"),
    };
    let (hours, minutes): (i32, i32) = (hours.parse().ok()?, minutes.parse().ok()?);
    let sign = if word.contains('-') { -1 } else { 1 };
    (hours <= 14 && matches!(minutes, 0 | 30 | 45)).then(|| sign * (60 * hours + minutes))
}
