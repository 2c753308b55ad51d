//! What a heading means.

use bcf_scenario::units::{ANGLE, FRACTION, LENGTH, RATE, TIME, Unit, is_listed};

use crate::study_names::{self, SINGLE, T_GROWTH, TEMPERATURE};

pub(crate) const CLOCK: &str = "clock";
pub(crate) const TILT: &str = "tilt";
/// A σ that does not say whose it is.
pub(crate) const ERROR: &str = "error";
/// The unit of an error that is a fraction of its value.
pub(crate) const RELATIVE: &str = "relative";

/// Each column's spellings, in lower case and without spaces or punctuation.
const SPELLINGS: [(&str, &str); 13] = [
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
        "f fa falpha fss falphass fssalpha frac fraction fractionf alphafraction terracefraction terracefractionf terracefractionfalpha alphaterracefraction alphashare",
    ),
    (
        "w",
        "w width widthw period periodw terracewidth terracewidthw terraceperiod pairwidth pairwidthw widthpair terracepair terracepairwidth terracepairwidthw terracewidthpair doubleterracewidth",
    ),
    (
        SINGLE,
        "singlewidth singleterrace singleterracewidth terracewidthsingle widthsingle meanterracewidth averageterracewidth avgterracewidth terracewidthmean stepspacing meanstepspacing averagestepspacing stepdistance stepseparation interstepdistance",
    ),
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
    (CLOCK, "clock clocktime timeofday timestamp datetime runtime processtime timesincestart"),
    (TILT, "theta angle tilt tiltangle cut"),
];
const SIGMAS: &str = "sigma errs sig err error errors errorbar unc uncertainty sd std stdev stddev stderr se standarderror standarddeviation 1sigma pm uncert";
const LOOSE_ERRORS: &str = "sem tol tolerance accuracy";

/// A name in lower case, without spaces or punctuation.
pub(crate) fn word(name: &str) -> String {
    let name = name.to_lowercase().replace('α', "alpha").replace('β', "beta");
    let name = name.replace('σ', "sigma").replace(['δ', '∆'], "delta");
    // These mark a footnote. A ² may be a square, as in σ².
    name.trim_end_matches(['¹', 'ᵃ', 'ᵇ', 'ᶜ', 'ᵈ'])
        .replace("+/-", "pm")
        .replace("+-", "pm")
        .replace("+/−", "pm")
        .replace('±', "pm")
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect()
}

/// The column that a name stands for, unless that is an optional one of a study.
pub(crate) fn meaning(name: &str) -> Option<&'static str> {
    any_meaning(name).filter(|name| !study_names::is_optional(name))
}

/// The column that a name stands for. A σ of what is measured is `sigma f` or `sigma t`, and that of anything else
/// is such as `error G`.
pub(crate) fn any_meaning(name: &str) -> Option<&'static str> {
    let word = word(name);
    let plain = |word: &str| {
        let known = SPELLINGS.iter().find(|entry| is_listed(entry.1, word)).map(|entry| entry.0);
        known.or_else(|| study_names::meaning(word))
    };
    let of = |rest: &str| match plain(if rest == "share" { "wider" } else { rest })
        .or_else(|| plain(rest.strip_prefix("of").or(rest.strip_prefix("in"))?))?
    {
        "f" => Some("sigma f"),
        "t" => Some("sigma t"),
        TILT => study_names::error_of("miscut"),
        other => study_names::error_of(other),
    };
    let qualified = || {
        SIGMAS.split(' ').find_map(|sigma| word.strip_prefix(sigma).or(word.strip_suffix(sigma)).and_then(of))
    };
    // By themselves these words are no errors, and beside f they may be a second one.
    let loose = || {
        let owner = LOOSE_ERRORS.split(' ').find_map(|end| word.strip_suffix(end))?;
        of(owner).filter(|name| study_names::owner(name).is_some())
    };
    let difference =
        || ["delta", "d", "u"].into_iter().find_map(|prefix| word.strip_prefix(prefix).and_then(of));
    let bare = is_listed(SIGMAS, &word).then_some(if word == "sigma" { "sigma" } else { ERROR });
    // In "± error" the sign adds nothing.
    let signed = || word.strip_prefix("pm").filter(|rest| is_listed(SIGMAS, rest)).map(|_| ERROR);
    let is_quotient =
        name.contains(['/', ':']) || ["ratio", "to", "over"].iter().any(|part| word.contains(part));
    match plain(&word).or(bare).or_else(signed).or_else(qualified).or_else(loose).or_else(difference)? {
        // The word has lost the sign between two widths.
        "ratio" | "alpha/beta" | "beta/alpha" if !is_quotient => name.contains('+').then_some("w"),
        meaning => Some(meaning),
    }
}

/// Whether the name of a width, such as "Terrace width", leaves open if it is that of one terrace or of the pair.
pub(crate) fn is_open_width(name: &str) -> bool {
    let names_pair =
        ["(w)", "[w]", "pair", "period", "double"].iter().any(|part| name.to_lowercase().contains(part));
    word(name).contains("width") && !word(name).contains("widthw") && !names_pair
}

/// Whether a column holds errors, whoever's they are.
pub(crate) fn is_error(name: &str) -> bool {
    name.starts_with(ERROR) || name.starts_with("sigma")
}

pub(crate) fn is_unit_of_time(text: &str) -> bool {
    Unit::parse(text, TIME).is_some()
}

pub(crate) fn is_temperature_unit(text: &str) -> bool {
    Unit::parse(text, "K").is_some()
}

/// The column that a heading stands for and the text of its unit, unless that is an optional one of a study.
pub(crate) fn interpret(heading: &str) -> Option<(&'static str, String)> {
    interpret_any(heading).filter(|(name, unit)| !study_names::is_optional(name) && unit != RELATIVE)
}

/// The column that a heading stands for, and the text of its unit.
pub(crate) fn interpret_any(heading: &str) -> Option<(&'static str, String)> {
    let Some((name, unit)) = split_unit(heading).filter(|found| !is_relative(&found.1)) else {
        return relative_error(heading);
    };
    let (name, unit) = match (study_names::owner(name), unit.strip_prefix('±').map(str::trim)) {
        // "δG/G".
        (Some(owner), _) if meaning(&unit) == Some(owner) => (name, RELATIVE.into()),
        // "Miscut error (± deg)".
        (_, Some(rest)) if is_unit(rest) && is_error(name) => (name, rest.into()),
        _ => (name, unit),
    };
    let is_in = |kept| Unit::parse(&unit, kept).is_some();
    let name = match name {
        "t" | T_GROWTH if is_temperature_unit(&unit) => TEMPERATURE,
        "G" | "wafer" if is_temperature_unit(&unit) && unit.len() > 1 => TEMPERATURE,
        "sigma t" if is_temperature_unit(&unit) => "error temperature",
        "grown" if !is_in(TIME) && (is_in(LENGTH) || is_in("ML")) && unit != "m" => "thickness",
        "t" if is_in(LENGTH) && unit != "m" && !is_in(TIME) => "thickness",
        T_GROWTH if is_in(TIME) || heading.starts_with('t') => "grown",
        T_GROWTH => TEMPERATURE,
        "wider" if is_in(LENGTH) => "wide",
        "narrower" if is_in(LENGTH) => "narrow",
        "wide" if unit == "%" => "wider",
        "narrow" if unit == "%" => "narrower",
        "ratio" if !is_in(FRACTION) => return None,
        "alpha" | "beta" if is_in(ANGLE) => return None,
        // These are sizes and densities, as in "Wafer (mm)" and "Carrier (cm⁻³)".
        "wafer" if is_in(LENGTH) || is_in(TIME) || is_in(ANGLE) => return None,
        "condition" if unit.contains("cm") && !unit.contains("ccm") => return None,
        name => name,
    };
    // The sign may stand anywhere, as in "% error".
    let is_percent = is_error(name) && unit.is_empty() && heading.contains('%');
    Some((name, if is_percent { "%".into() } else { unit }))
}

fn is_relative(word: &str) -> bool {
    is_listed("rel relative fractional", word.to_lowercase().trim_end_matches('.'))
}

/// A heading such as "Rate rel. error", unless it is the error of what is measured.
fn relative_error(heading: &str) -> Option<(&'static str, String)> {
    let words: Vec<&str> = heading.split([' ', '_', '(', ')', '[', ']', '%']).collect();
    let others: Vec<&str> = words.iter().copied().filter(|word| !is_relative(word)).collect();
    if others.len() == words.len() {
        return None;
    }
    let name = any_meaning(&others.join(" ")).filter(|name| name.starts_with(ERROR))?;
    Some((name, if heading.contains('%') && name != ERROR { "%" } else { RELATIVE }.into()))
        .filter(|_| name != ERROR || !heading.contains('%'))
}

/// The name in a heading, and the text of its unit.
fn split_unit(heading: &str) -> Option<(&'static str, String)> {
    // Each bracket doubles the readings to try.
    if heading.len() > 100 || heading.matches(['(', '[', '±', '/']).count() > 4 {
        return None;
    }
    let whole = || any_meaning(heading).map(|column| (column, String::new()));
    let suits = |name: &str, unit: &str| match name {
        "t" | T_GROWTH | TEMPERATURE => is_temperature_unit(unit),
        "thickness" => Unit::parse(unit, "ML").is_some(),
        _ => false,
    };
    if let Some((name, unit)) = heading.split_once(['(', '[']) {
        let (unit, after) = unit.split_once([')', ']']).unwrap_or((unit, ""));
        let is_of_substrate = name.trim() == "Ts" && is_temperature_unit(unit);
        let outer = split_unit(name.trim()).map(|found| found.0).or(is_of_substrate.then_some(TEMPERATURE));
        // In "f(t)" or "σ(f)" the brackets hold no unit, and in "Growth rate (G)" they hold the symbol.
        let is_part_of_name = any_meaning(unit).is_some()
            || (unit.contains(char::is_alphabetic) && any_meaning(&format!("{name} {unit}")).is_some());
        if is_part_of_name && !is_unit(unit) && !outer.is_some_and(|outer| suits(outer, unit)) {
            return split_unit(&format!("{name} {unit}{after}"))
                .or_else(|| split_unit(&format!("{name}{after}")));
        }
        // "Miscut (deg) error".
        if !after.contains('±')
            && after.contains(char::is_alphabetic)
            && let Some((error, own)) =
                split_unit(&format!("{name}{after}")).filter(|found| is_error(found.0))
        {
            return Some((error, if own.is_empty() { unit.trim().into() } else { own }));
        }
        return Some((outer?, unit.trim().to_owned()));
    }
    if let Some((name, rest)) = heading.split_once('±').or(heading.split_once("+/-"))
        && (rest.trim().is_empty() || any_meaning(rest).is_some())
        && let Some(found) = split_unit(name.trim())
    {
        return Some(found);
    }
    if let Some(name) = heading.strip_suffix('%') {
        return Some((any_meaning(name)?, "%".into()));
    }
    if let Some(name) = heading.strip_suffix('°').and_then(any_meaning) {
        return Some((name, "°".into()));
    }
    // "T°C".
    if let Some(at) = heading.find(['°', 'º', '℃'])
        && let Some(name) = any_meaning(&heading[..at]).filter(|name| suits(name, &heading[at..]))
    {
        return Some((name, heading[at..].into()));
    }
    // "t/s", "w_nm", "time in min".
    let split = |(at, mark): (usize, &str)| {
        let (column, unit) = (any_meaning(&heading[..at])?, heading[at + 1..].trim());
        let unit = unit.strip_prefix("in ").unwrap_or(unit);
        // In "time / min" the slash only sets the unit apart.
        let unit = unit
            .strip_prefix("/ ")
            .filter(|rest| !column.contains('G') || rest.contains('/'))
            .unwrap_or(unit);
        (is_unit(unit) || suits(column, unit) || mark == "/").then(|| (column, unit.to_owned()))
    };
    let cuts = || heading.match_indices(['/', '_', ' ', ',']);
    // "G_nm_min" has lost its slash.
    let slashed = |(at, _): (usize, &str)| {
        let unit = heading[at + 1..].replace('_', "/");
        Unit::parse(&unit, RATE).and(any_meaning(&heading[..at])).map(|column| (column, unit))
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
