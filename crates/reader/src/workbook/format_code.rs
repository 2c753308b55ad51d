//! The format codes of xlsx, such as `0.0 "nm/min";[Red]-0.0 "nm/min"`.
//!
//! They are parsed by hand. The crate ssfmt 0.1 loses the place of `General` after a literal, and reads a unit that
//! a script left unquoted, as in `0.0 nm/min`, as months.

use super::format::{Condition, MOST_SECTIONS, NumberFormat, Pattern};
use super::time::TimeParts;

/// Excel allows 255 characters.
const LONGEST_CODE: usize = 1000;

enum Token<'a> {
    /// Text that is quoted or escaped, or a currency symbol.
    Literal(&'a str),
    /// What stands in square brackets: a colour, a condition or an elapsed time.
    Bracket(&'a str),
    General,
    AmPm,
    Symbol(char),
}

/// A code with the meaning of a built-in format. The plain numbers and currencies need none.
pub(super) fn built_in(id: u32) -> &'static str {
    match id {
        9 | 10 | 67 | 68 => "0%",
        14..=17 | 27..=31 | 36 | 50..=54 | 57 | 58 | 71..=74 | 81 => "yyyy-mm-dd",
        18 => "h:mm AM/PM",
        20 | 32 | 75 => "h:mm",
        19 => "h:mm:ss AM/PM",
        21 | 33..=35 | 55 | 56 | 76 => "h:mm:ss",
        22 | 77 => "yyyy-mm-dd h:mm",
        45 | 47 | 78 | 80 => "mm:ss",
        46 | 79 => "[h]:mm:ss",
        _ => "General",
    }
}

pub(super) fn parse(code: &str) -> NumberFormat {
    let tokens = tokens(if code.len() > LONGEST_CODE { "" } else { code });
    let sections = tokens.split(|token| matches!(token, Token::Symbol(';'))).take(MOST_SECTIONS - 1);
    // A section with @ is for text, and so is a fourth one.
    let for_numbers =
        sections.filter(|section| !section.iter().any(|token| matches!(token, Token::Symbol('@'))));
    let mut patterns: Vec<_> = for_numbers.map(pattern).collect();
    // With no conditions, the sections are for positive numbers, negative ones and zero.
    let implied: &[&str] = match patterns.len() {
        2 => &[">=0"],
        3 => &[">0", "<0"],
        _ => &[],
    };
    for (pattern, condition) in patterns.iter_mut().zip(implied) {
        pattern.condition = pattern.condition.or(Condition::parse(condition));
    }
    NumberFormat::new(&patterns)
}

fn tokens(code: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest) = (Vec::new(), code);
    while let Some(first) = rest.chars().next() {
        let starts_with =
            |word: &str| rest.get(..word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word));
        if let Some(word) = ["General", "AM/PM", "A/P"].into_iter().find(|word| starts_with(word)) {
            tokens.push(if word == "General" { Token::General } else { Token::AmPm });
            rest = &rest[word.len()..];
            continue;
        }
        rest = &rest[first.len_utf8()..];
        let inner;
        match first {
            '"' => {
                (inner, rest) = rest.split_once('"').unwrap_or((rest, ""));
                tokens.push(Token::Literal(inner));
            }
            '[' => {
                (inner, rest) = rest.split_once(']').unwrap_or((rest, ""));
                tokens.push(match inner.strip_prefix('$') {
                    Some(currency) => Token::Literal(currency.split('-').next().unwrap_or_default()),
                    None => Token::Bracket(inner),
                });
            }
            // The character after _ or * only pads the cell.
            '\\' | '_' | '*' => {
                (inner, rest) = rest.split_at(rest.chars().next().map_or(0, char::len_utf8));
                tokens.push(Token::Literal(if first == '\\' { inner } else { " " }));
            }
            _ => tokens.push(Token::Symbol(first)),
        }
    }
    tokens
}

fn pattern(tokens: &[Token]) -> Pattern {
    let mut pattern = Pattern { time: time_parts(tokens), ..Pattern::default() };
    let is_digit = |token: &Token| matches!(token, Token::General | Token::Symbol('0' | '#' | '?'));
    let last_digit = tokens.iter().rposition(is_digit).unwrap_or(0);
    // Commas scale where digits stand before them and none after: `#,##0,` and `0,.0`.
    let mut commas = 0;
    let mut follows_digit = false;
    for (index, token) in tokens.iter().enumerate() {
        match *token {
            Token::Bracket(inner) => pattern.condition = pattern.condition.or(Condition::parse(inner)),
            _ if pattern.time.is_some() => {}
            _ if is_digit(token) => (pattern.has_digits, commas) = (true, 0),
            Token::Symbol(',') if follows_digit => {
                commas += 1;
                continue;
            }
            Token::Symbol('%') => pattern.is_percent = true,
            Token::Symbol('.') if follows_digit || index < last_digit => {
                pattern.scale += 3 * std::mem::take(&mut commas);
                continue;
            }
            // What stands among the digits, such as the E+ of an exponent, is no unit.
            _ if pattern.has_digits && index < last_digit && !matches!(token, Token::Literal(_)) => {}
            Token::Literal(text) => pattern.push_literal(text),
            Token::Symbol(symbol) => pattern.push_literal(symbol.encode_utf8(&mut [0; 4])),
            Token::General | Token::AmPm => {}
        }
        follows_digit = is_digit(token);
    }
    pattern.scale += 3 * commas;
    pattern
}

/// The parts that a section shows, if it is one for dates or times.
fn time_parts(tokens: &[Token]) -> Option<TimeParts> {
    let (mut parts, mut has_m) = (TimeParts::default(), false);
    for token in tokens {
        let letter = match *token {
            Token::Symbol(symbol) => symbol.to_ascii_lowercase(),
            Token::Bracket(inner) if !inner.is_empty() && inner.chars().all(|c| "hmsHMS".contains(c)) => {
                parts.is_elapsed = true;
                char::from(inner.as_bytes()[0].to_ascii_lowercase())
            }
            Token::AmPm => {
                parts.has_am_pm = true;
                continue;
            }
            Token::General => return None,
            _ => continue,
        };
        match letter {
            'y' | 'd' => parts.has_date = true,
            'h' => parts.has_hours = true,
            'm' => has_m = true,
            's' => parts.has_seconds = true,
            // Zeros after the seconds are their decimals.
            '0' if parts.has_seconds => {}
            '0' | '#' | '?' => return None,
            _ => {}
        }
    }
    // An m is the month unless the format has some other part of a time.
    parts.has_minutes = has_m && (parts.has_hours || parts.has_seconds || parts.is_elapsed);
    parts.has_date |= has_m && !parts.has_minutes;
    (parts != TimeParts::default()).then_some(parts)
}
