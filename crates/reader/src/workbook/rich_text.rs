//! The text of a cell whose parts are raised, lowered or struck through.

use bcf_scenario::units::{LENGTH, Unit};

use super::labels;
use crate::names;
use crate::records::starts_as_number;

/// Characters that are raised by themselves, and the plain character for each.
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒ";
const PLAIN: &str = "0123456789-+()abcdefghijklmno";
/// Footnote marks that need not be raised.
const MARKS: [char; 4] = ['*', '†', '‡', '§'];
/// A longer text is prose, whose raised parts are left as they are.
const LONGEST_TEXT: usize = 400;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Script {
    #[default]
    Normal,
    Super,
    Sub,
}

/// A stretch of text in one style.
#[derive(Clone, Default)]
pub(super) struct Run {
    pub text: String,
    /// It is none where the run has the style of its cell.
    pub is_struck: Option<bool>,
    pub script: Script,
}

impl Run {
    pub fn plain(text: &str) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

/// What a reader takes from the runs of a cell.
pub(super) struct Flattened {
    pub text: String,
    pub is_struck: bool,
    pub had_footnote: bool,
}

pub(super) fn flatten(runs: &[Run], is_cell_struck: bool) -> Flattened {
    let is_struck = |run: &Run| run.is_struck.unwrap_or(is_cell_struck);
    let mut kept: Vec<_> = runs.iter().collect();
    let mut is_all_struck = false;
    let is_corrected = runs.iter().any(|run| is_struck(run) && !run.text.trim().is_empty());
    if is_corrected {
        // A struck number with only its unit or a remark left standing is a struck cell, and no correction.
        let is_number = starts_as_number(&runs.iter().map(|run| run.text.as_str()).collect::<String>());
        let replaces = |c: char| if is_number { c.is_ascii_digit() } else { c.is_alphanumeric() };
        is_all_struck = !runs
            .iter()
            .any(|run| !is_struck(run) && run.script == Script::Normal && run.text.contains(replaces));
        kept.retain(|run| is_all_struck || !is_struck(run));
    }
    let (mut text, mut had_footnote) = join(&kept);
    if is_corrected {
        text = text.trim().trim_start_matches("->").trim_start_matches(['→', '⇒']).into();
    }
    let unmarked = text.trim().trim_end_matches(MARKS);
    if unmarked.len() < text.trim().len() && (starts_as_number(unmarked) || labels::is_heading(unmarked)) {
        (text, had_footnote) = (unmarked.into(), true);
    }
    Flattened { text: one_line(text.trim()), is_struck: is_all_struck, had_footnote }
}

/// The text of the runs, and whether a footnote mark was dropped from it.
fn join(runs: &[&Run]) -> (String, bool) {
    let whole = || runs.iter().map(|run| run.text.as_str()).collect::<String>();
    let is_plain = runs.iter().all(|run| run.script == Script::Normal && run.text.is_ascii());
    let is_long = runs.iter().map(|run| run.text.len()).sum::<usize>() > LONGEST_TEXT;
    if is_plain || is_long || runs.iter().all(|run| run.script == Script::Super) {
        return (whole(), false);
    }
    let mut characters = Vec::new();
    for run in runs {
        for character in run.text.chars() {
            characters.push(match translate(character, RAISED, PLAIN) {
                Some(plain) => (plain, Script::Super),
                None => (character, run.script),
            });
        }
    }
    let (mut text, mut had_footnote, mut follows_script) = (String::new(), false, false);
    for stretch in characters.chunk_by(|one, other| one.1 == other.1) {
        let piece: String = stretch.iter().map(|entry| entry.0).collect();
        let follows_digit = text.ends_with(|c: char| c.is_ascii_digit());
        let is_digit = piece.starts_with(|c: char| c.is_ascii_digit());
        match stretch[0].1 {
            _ if piece.trim().is_empty() => text += &piece,
            Script::Super => {
                match superscript(&text, piece.trim()) {
                    Some(raised) => text += &raised,
                    None => had_footnote = true,
                }
                text += &piece[piece.trim_end().len()..];
            }
            // Digits on different levels are never one number.
            Script::Sub if follows_digit && is_digit => text += &format!("_{piece}"),
            Script::Normal if follows_digit && is_digit && follows_script => text += &format!("_{piece}"),
            Script::Sub | Script::Normal => text += &piece,
        }
        follows_script = stretch[0].1 != Script::Normal;
    }
    (text, had_footnote)
}

fn translate(character: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.chars().position(|own| own == character)?)
}

/// How `raised` is written after `before`. It is none if it is a footnote mark.
fn superscript(before: &str, raised: &str) -> Option<String> {
    let raised = raised.replace(['−', '–', '‑'], "-");
    let in_unicode = || Some(raised.chars().map(|c| translate(c, PLAIN, RAISED).unwrap_or(c)).collect());
    let base = before.trim_end();
    let number = &base[base.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.' || c == ',').len()..];
    let word = &base[base.trim_end_matches(char::is_alphabetic).len()..];
    // The mark that opens the footnote itself must not turn that line into a number.
    if base.is_empty() {
        return in_unicode();
    }
    if raised.parse::<i32>().is_ok() {
        let is_length = || Unit::parse(word, LENGTH).is_some();
        let is_squared = || match names::meaning(word) {
            Some(name) => name == names::ERROR || name.starts_with("sigma"),
            None => word.chars().count() == 1,
        };
        let is_exponent = match raised.as_str() {
            _ if number == "10" || raised.starts_with(['-', '+']) => true,
            "0" => true,
            // σ² is a variance and R² a square, but on another heading it is the second footnote.
            "2" => is_length() || is_squared(),
            "3" => is_length(),
            _ => false,
        };
        return if is_exponent { in_unicode() } else { None };
    }
    if matches!(raised.as_str(), "o" | "°") && word.is_empty() {
        return Some("°".into());
    }
    let is_mark = |mark: &str| {
        let mark = mark.trim_matches(|c| MARKS.contains(&c) || " ()[]#".contains(c));
        (mark.len() <= 3 && mark.bytes().all(|byte| byte.is_ascii_digit()))
            || (mark.len() == 1 && mark.starts_with(char::is_alphabetic))
    };
    let is_decimal_power = number == "10" && raised.starts_with(|c: char| c.is_ascii_digit());
    if raised.split(',').all(is_mark) && !is_decimal_power {
        return None;
    }
    // A raised part of a name, as in f^ss, belongs to it. On a number, the caret makes sure of a refusal.
    Some(if number.is_empty() { raised } else { format!("^{raised}") })
}

/// Without the characters that would end a cell or open a quotation.
fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for (index, piece) in text.split(char::is_control).filter(|piece| !piece.is_empty()).enumerate() {
        // With only a space between them, 250 above 260 would be one number in groups of three.
        let is_digit = |c: char| c.is_ascii_digit();
        if index > 0 {
            line += if line.ends_with(is_digit)
                && piece.starts_with(is_digit)
                && starts_as_number(text)
                && !text.contains(':')
            {
                " / "
            } else {
                " "
            };
        }
        line += piece;
    }
    if line.contains('"') { line.replace('"', "″") } else { line }
}
