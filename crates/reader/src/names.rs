//! What a heading means.

use bcf_scenario::units::{ANGLE, FRACTION, LENGTH, RATE, TIME, Unit, is_listed};

pub(crate) const CLOCK: &str = "clock";
pub(crate) const TILT: &str = "tilt";
/// A σ that does not say whose it is.
pub(crate) const ERROR: &str = "error";

/// Each column's spellings, in lower case and without spaces or punctuation.
const SPELLINGS: [(&str, &str); 12] = [
    ("G", "g gr gnet rate growth growthrate growthrateg netgrowthrate netgrowthrateg"),
    (
        "G_from",
        "gfrom from fromg g1 gi ginitial initialg gstart startg gbefore before gold ratefrom ratebefore growthratefrom growthratebefore initialgrowthrate",
    ),
    (
        "G_to",
        "gto to tog g2 gf gfinal finalg gend endg gafter after gnew rateto rateafter growthrateto growthrateafter finalgrowthrate",
    ),
    ("level", "level remaining deviation remainingdeviation"),
    ("t", "t time timet elapsed elapsedtime characteristictime"),
    (
        "f",
        "f fa falpha fss falphass fssalpha frac fraction fractionf alphafraction terracefraction terracefractionf terracefractionfalpha alphaterracefraction",
    ),
    ("w", "w width widthw period terracewidth terracewidthw terraceperiod"),
    (
        "miscut",
        "θ miscut miscutangle miscutθ miscuttheta wafermiscut substratemiscut offcut offcutangle offangle offaxis offaxisangle misorientation misorientationangle vicinalangle vicinality",
    ),
    (
        "t0",
        "t0 t₀ tswitch switch switchtime switchedat switchat timeofswitch tchange changetime timeofchange",
    ),
    ("left out", "leftout leaveout omit omitted exclude excluded"),
    // These two count only where no other column is the time, or the miscut.
    (CLOCK, "clock clocktime timeofday timestamp datetime"),
    (TILT, "theta angle tilt tiltangle cut"),
];
const SIGMAS: &str = "sigma errs sig err error errors errorbar unc uncertainty sd std stdev stddev stderr se standarderror standarddeviation 1sigma pm";

/// The column that a name stands for. A σ that says what it belongs to is `sigma f` or `sigma t`.
pub(crate) fn meaning(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase().replace('α', "alpha").replace('σ', "sigma").replace('δ', "delta");
    // These mark a footnote. A ² may be a square, as in σ².
    let word: String = name
        .trim_end_matches(['¹', 'ᵃ', 'ᵇ', 'ᶜ', 'ᵈ'])
        .replace("+/-", "pm")
        .replace("+-", "pm")
        .replace("+/−", "pm")
        .replace('±', "pm")
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect();
    let plain = |word: &str| SPELLINGS.iter().find(|entry| is_listed(entry.1, word)).map(|entry| entry.0);
    let of = |rest: &str| match plain(rest.strip_prefix("of").or(rest.strip_prefix("in")).unwrap_or(rest))? {
        "f" => Some("sigma f"),
        "t" => Some("sigma t"),
        _ => None,
    };
    let qualified = || {
        SIGMAS.split(' ').find_map(|sigma| word.strip_prefix(sigma).or(word.strip_suffix(sigma)).and_then(of))
    };
    let difference =
        || ["delta", "d", "u"].into_iter().find_map(|prefix| word.strip_prefix(prefix).and_then(of));
    let bare = is_listed(SIGMAS, &word).then_some(if word == "sigma" { "sigma" } else { ERROR });
    // In "± error" the sign adds nothing.
    let signed = || word.strip_prefix("pm").filter(|rest| is_listed(SIGMAS, rest)).map(|_| ERROR);
    plain(&word).or(bare).or_else(signed).or_else(qualified).or_else(difference)
}

/// The column that a heading stands for, and the text of its unit.
pub(crate) fn interpret(heading: &str) -> Option<(&'static str, String)> {
    // Each bracket doubles the readings to try.
    if heading.len() > 100 || heading.matches(['(', '[', '±', '/']).count() > 4 {
        return None;
    }
    let whole = || meaning(heading).map(|column| (column, String::new()));
    if let Some((name, unit)) = heading.split_once(['(', '[']) {
        let (unit, after) = unit.split_once([')', ']']).unwrap_or((unit, ""));
        // In "f(t)" or "σ(f)" the brackets hold no unit, and in "Growth rate (G)" they hold the symbol.
        if meaning(unit).is_some() && !is_unit(unit) {
            return interpret(&format!("{name} {unit}{after}"))
                .or_else(|| interpret(&format!("{name}{after}")));
        }
        return Some((interpret(name.trim())?.0, unit.trim().to_owned()));
    }
    if let Some((name, rest)) = heading.split_once('±').or(heading.split_once("+/-"))
        && (rest.trim().is_empty() || meaning(rest).is_some())
        && let Some(found) = interpret(name.trim())
    {
        return Some(found);
    }
    if let Some(name) = heading.strip_suffix('%') {
        return Some((meaning(name)?, "%".into()));
    }
    if let Some(name) = heading.strip_suffix('°').and_then(meaning) {
        return Some((name, "°".into()));
    }
    // "t/s", "w_nm", "time in min".
    let split = |(at, mark): (usize, &str)| {
        let (column, unit) = (meaning(&heading[..at])?, heading[at + 1..].trim());
        let unit = unit.strip_prefix("in ").unwrap_or(unit);
        (is_unit(unit) || mark == "/").then(|| (column, unit.to_owned()))
    };
    let cuts = || heading.match_indices(['/', '_', ' ', ',']);
    // "G_nm_min" has lost its slash.
    let slashed = |(at, _): (usize, &str)| {
        let unit = heading[at + 1..].replace('_', "/");
        Unit::parse(&unit, RATE).and(meaning(&heading[..at])).map(|column| (column, unit))
    };
    whole().or_else(|| cuts().find_map(split)).or_else(|| cuts().find_map(slashed))
}

pub(crate) fn is_unit(text: &str) -> bool {
    !text.chars().all(|c| c.is_ascii_digit())
        && [RATE, FRACTION, TIME, LENGTH, ANGLE].iter().any(|kept| Unit::parse(text, kept).is_some())
}

/// Whether a heading that is not understood may still be a miscut, such as `Miscut to m-plane`.
pub(crate) fn suggests_miscut(heading: &str) -> bool {
    let word: String = heading.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
    ["miscut", "offcut", "offangle", "misorient", "vicinal"].iter().any(|part| word.contains(part))
}

/// The text of the unit in a heading that is not understood, for a column that is kept in `kept`.
pub(crate) fn unit_within<'a>(heading: &'a str, kept: &str) -> &'a str {
    let bracketed = heading.split_once(['(', '[']).map(|parts| parts.1.trim_end_matches([')', ']']));
    let mut ends = heading.match_indices(['/', '_', ' ', ',']).map(|(at, _)| &heading[at + 1..]);
    let is_own =
        |text: &&str| text.contains(|c: char| !c.is_ascii_digit()) && Unit::parse(text, kept).is_some();
    bracketed.or_else(|| ends.find(is_own)).unwrap_or_default()
}
