//! The headings of a study: what AFM gives in place of f, and the columns that describe a wafer and its growth.
//!
//! Each function takes a heading as one word, in lower case and without spaces or punctuation.

use bcf_scenario::table::Kind;
use bcf_scenario::units::{FRACTION, LENGTH, TIME, is_listed};

/// The width of one terrace, which is half of w.
pub(crate) const SINGLE: &str = "single width";
pub(crate) const TEMPERATURE: &str = "temperature";
/// The time of a log under the heading that this program writes.
pub(crate) const LOG_TIME: &str = "time in log";
/// `Tg` is a temperature and `tg` a time, so the unit or the case has to decide.
pub(crate) const T_GROWTH: &str = "tg";

/// What can stand in for f, in the order of preference. The first three tell α from β.
pub(crate) const SHARES: [&[&str]; 7] = [
    &["alpha", "beta"],
    &["alpha/beta"],
    &["beta/alpha"],
    &["wider"],
    &["narrower"],
    &["wide", "narrow"],
    &["ratio"],
];

/// Each quantity that may have a column of errors, with the name of that column.
const ERRORS: [(&str, &str); 20] = [
    ("G", "error G"),
    ("G_from", "error G_from"),
    ("G_to", "error G_to"),
    ("w", "error w"),
    (SINGLE, "error single width"),
    ("miscut", "error miscut"),
    ("alpha", "error alpha"),
    ("beta", "error beta"),
    ("alpha/beta", "error alpha/beta"),
    ("beta/alpha", "error beta/alpha"),
    ("wider", "error wider"),
    ("narrower", "error narrower"),
    ("wide", "error wide"),
    ("narrow", "error narrow"),
    ("ratio", "error ratio"),
    (TEMPERATURE, "error temperature"),
    (T_GROWTH, "error temperature"),
    ("grown", "error grown"),
    ("thickness", "error thickness"),
    ("anneal", "error anneal"),
];

const DETAILS: [(&str, &str); 8] = [
    (
        "condition",
        "condition conditions growthcondition growthconditions carrier carriergas gas ambient ambientgas growthambient \
         atmosphere conditionto conditionafter carrierto carrierafter carriergasto carriergasafter ambientafter",
    ),
    (
        "condition_from",
        "conditionfrom conditionbefore fromcondition initialcondition previouscondition carrierfrom carrierbefore \
         carriergasfrom carriergasbefore initialcarrier ambientfrom ambientbefore gasbefore",
    ),
    (
        TEMPERATURE,
        "temp temperature temperaturet temperatur température temperatura growtht growthtemp growthtemperature \
         growthtemperaturet growthtemperaturetg substratet substratetemp substratetemperature surfacet surfacetemp \
         surfacetemperature samplet sampletemp sampletemperature wafert wafertemp wafertemperature susceptortemp \
         susceptortemperature depositiontemp depositiontemperature tsub tsubstrate tsurf tsurface tsample tpyro tset tsetpoint reactortemp reactortemperature \
         pyrometer pyrometertemp pyrometertemperature",
    ),
    (T_GROWTH, "tg tgr tgrow tgrowth"),
    (
        "grown",
        "grown grownfor growthtime growthtimet timegrowth timeofgrowth timegrown growingtime duration growthduration \
         durationofgrowth depositiontime deptime depositionduration epitime",
    ),
    (
        "thickness",
        "thickness thick thk thicknessd filmthickness layerthickness grownthickness thicknessgrown epithickness \
         epilayerthickness nominalthickness totalthickness growththickness depositedthickness alnthickness ganthickness",
    ),
    ("is wider", "iswider fiswider"),
    (LOG_TIME, "timeinlog"),
];

/// The stems of the headings of a wafer's label, in the order of preference.
const WAFERS: [&str; 8] =
    ["wafer", "sample", "specimen", "substrate", "growthrun", "epirun", "run", "growth"];
const LABELS: &str = "id no nr num number name label code";
const ANNEALS: &str = "anneal annealing annealed cooldown cooling hold holding interruption growthinterruption \
    interrupt growthstop soak dwell";

/// How surely a heading is that of a wafer's label: 0 for `Wafer`, and more for `Sample` and `Run`.
pub(crate) fn wafer_rank(word: &str) -> Option<usize> {
    WAFERS.iter().position(|&stem| {
        word.strip_prefix(stem)
            .is_some_and(|rest| is_listed(LABELS, rest) || (rest.is_empty() && stem != "growth"))
    })
}

fn without(word: &str, parts: &str) -> String {
    parts.split(' ').fold(word.to_owned(), |word, part| word.replace(part, ""))
}

fn is_anneal(word: &str) -> bool {
    let stem = without(word, "postgrowth aftergrowth post time duration");
    is_listed(ANNEALS, &stem) || is_listed("tanneal tann thold tcool tcooldown", &stem)
}

/// The widths of two terraces, their ratio, or the share of one.
fn share(word: &str) -> Option<&'static str> {
    let parts = "wid broad larg major long narrow short small minor alpha beta ratio max min";
    if !parts.split(' ').any(|part| word.contains(part)) {
        return None;
    }
    let mut stem =
        without(&word.replace("share", "frac"), "terraces terrace widths width average mean avg the");
    for (spelling, plain) in [
        ("widest", "wide"),
        ("wider", "wide"),
        ("broad", "wide"),
        ("longer", "wide"),
        ("long", "wide"),
        ("larger", "wide"),
        ("large", "wide"),
        ("majority", "wide"),
        ("major", "wide"),
        ("narrowest", "narrow"),
        ("narrower", "narrow"),
        ("shorter", "narrow"),
        ("short", "narrow"),
        ("smaller", "narrow"),
        ("small", "narrow"),
        ("minority", "narrow"),
        ("minor", "narrow"),
    ] {
        // "ratio" is set apart first, since "wide ratio" run together holds "wider".
        stem = stem.replace("ratio", "÷").replace(spelling, plain);
    }
    let is_ratio = stem.contains('÷');
    let is_share = ["frac", "coverage"].iter().any(|part| stem.contains(part));
    if is_listed("widetotal widesum wideperiod widepair widew widewidenarrow", &stem.replace('÷', "")) {
        return Some("wider");
    }
    let stem = without(&stem, "÷ fraction frac coverage area of to over");
    // A width may have a symbol before its subscript, as in w_α.
    let without_symbol = |symbol: &str| {
        let subscripts = ["wide", "narrow", "alpha", "beta"];
        subscripts.iter().fold(stem.clone(), |stem, name| stem.replace(&format!("{symbol}{name}"), name))
    };
    let spellings = [stem.clone(), without_symbol("w"), without_symbol("l")];
    let is_one_of = |list: &str| spellings.iter().any(|spelling| is_listed(list, spelling));
    Some(match () {
        () if is_one_of("widenarrow narrowwide wmaxwmin wminwmax")
            || (is_ratio && matches!(stem.as_str(), "" | "wn" | "nw")) =>
        {
            "ratio"
        }
        () if is_one_of("alphabeta") => "alpha/beta",
        () if is_one_of("betaalpha") => "beta/alpha",
        () if is_one_of("alphaalphabeta") => "f",
        () if is_ratio => return None,
        () if word == "wider"
            || is_listed("fwide widef fmax maxf1f", &stem)
            || (is_share && stem == "wide") =>
        {
            "wider"
        }
        () if word == "narrower" || stem == "fnarrow" || (is_share && stem == "narrow") => "narrower",
        () if is_share => return None,
        () if is_one_of("wide wmax") => "wide",
        () if is_one_of("narrow wmin") => "narrow",
        () if is_one_of("alpha") => "alpha",
        () if is_one_of("beta") => "beta",
        () => return None,
    })
}

/// The column that a heading stands for.
pub(crate) fn meaning(word: &str) -> Option<&'static str> {
    if let Some(entry) = DETAILS.iter().find(|entry| is_listed(entry.1, word)) {
        return Some(entry.0);
    }
    if wafer_rank(word).is_some() {
        return Some("wafer");
    }
    if is_anneal(word) { Some("anneal") } else { share(word) }
}

/// The name of the column of errors of a quantity.
pub(crate) fn error_of(name: &str) -> Option<&'static str> {
    ERRORS.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

/// The quantity that a column of errors belongs to.
pub(crate) fn owner(error: &str) -> Option<&str> {
    error.strip_prefix("error ")
}

pub(crate) fn is_share(name: &str) -> bool {
    SHARES.iter().any(|names| names.contains(&name))
}

/// Whether a column only adds to a table. Such columns play no part in finding the header and the rows.
pub(crate) fn is_optional(name: &str) -> bool {
    owner(name).is_some() || matches!(name, "wafer" | "anneal") || DETAILS.iter().any(|entry| entry.0 == name)
}

/// The unit that a column is kept in.
pub(crate) fn kept(name: &str, kind: Kind) -> &'static str {
    match owner(name).unwrap_or(name) {
        SINGLE | "wide" | "narrow" | "alpha" | "beta" | "thickness" => LENGTH,
        "grown" | "anneal" | LOG_TIME => TIME,
        TEMPERATURE => "K",
        name if is_share(name) => FRACTION,
        name => kind.unit(name),
    }
}

/// What a column is, for the notes.
pub(crate) fn title(name: &str) -> String {
    if let Some(owner) = owner(name) {
        return format!("the error of {}", title(owner));
    }
    match name {
        SINGLE => "the width of one terrace, w/2",
        "wider" => "the share of the wider terrace",
        "narrower" => "the share of the narrower terrace",
        "wide" => "the width of the wide terrace",
        "narrow" => "the width of the narrow terrace",
        "alpha" => "the width of the α terrace",
        "beta" => "the width of the β terrace",
        "ratio" => "the ratio of the widths",
        "alpha/beta" => "the ratio α/β",
        "beta/alpha" => "the ratio β/α",
        "is wider" => "whether f is the wider share",
        "wafer" => "the wafer",
        "condition" => "the condition",
        "condition_from" => "the condition before the switch",
        TEMPERATURE => "the temperature",
        "grown" => "the growth time",
        "thickness" => "the thickness grown",
        "anneal" => "a time at temperature after growth",
        other => other,
    }
    .into()
}
