//! Numbers as people type them, and as the page and links write them.

use crate::{Result, quoted, refuse};

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Reads `1.43e17`, `1,43E+17`, `1.43×10^17`, `1.43·10¹⁷`, `−0.0018`, `1 290` and `inf`.
/// `1,290` is refused, since the comma could be either mark.
pub fn parse(text: &str) -> Result<f64> {
    if is_grouped(text.trim(), ',') && text.matches(',').count() == 1 && !text.contains('.') {
        refuse!("{} could have a decimal comma or a thousands mark: use a point, or no mark", quoted(text));
    }
    parse_with(text, if text.contains('.') { '.' } else { ',' })
}

/// Whether the whole part is digits in groups of three, as in `12,345`.
pub fn is_grouped(text: &str, mark: char) -> bool {
    let digits = text.trim_start_matches(['-', '+', '−']);
    let end = digits.find(|c: char| !c.is_ascii_digit() && c != mark).unwrap_or(digits.len());
    let mut groups = digits[..end].split(mark);
    let first = groups.next().unwrap_or("");
    let has_exponent = digits[end..].contains(['e', 'E', '^', '×']);
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && end > first.len()
        && !has_exponent
        && groups.all(|group| group.len() == 3)
}

/// Reads a number whose decimal mark is known. The other mark may group thousands.
pub fn parse_with(text: &str, decimal: char) -> Result<f64> {
    let trimmed = text.trim();
    let plain =
        if decimal == '.' { trimmed.parse::<f64>().ok().filter(|value| value.is_normal()) } else { None };
    if let Some(value) = plain {
        return Ok(value);
    }
    let is_listed = normalise(trimmed, decimal);
    match (is_listed.trim_start_matches(['+', '-']), is_listed.parse::<f64>()) {
        ("", _) if trimmed.is_empty() => refuse!("a number is needed"),
        ("inf" | "infinity", Ok(value)) => Ok(value),
        (_, Ok(value)) if value.is_infinite() => refuse!("{} is too large", quoted(trimmed)),
        (digits, Ok(value)) if !value.is_nan() => {
            let nonzero =
                digits.split('e').next().is_some_and(|digits| digits.contains(|c| ('1'..='9').contains(&c)));
            if nonzero && value == 0.0 {
                refuse!("{} is too small", quoted(trimmed));
            }
            Ok(value + 0.0)
        }
        _ => refuse!("{} is not a number", quoted(trimmed)),
    }
}

/// Respells a number as Rust reads it.
fn normalise(text: &str, decimal: char) -> String {
    let mut is_listed = String::new();
    let mut raised = false;
    for c in text.chars() {
        let digit = SUPERSCRIPTS.iter().position(|&s| s == c).map(|digit| char::from(b'0' + digit as u8));
        let superscript = digit.or(match c {
            '⁻' => Some('-'),
            '⁺' => Some('+'),
            _ => None,
        });
        if superscript.is_some() && !std::mem::replace(&mut raised, true) {
            is_listed.push('^');
        }
        match superscript.unwrap_or(c) {
            '−' | '–' | '﹣' | '‐' | '‑' | '‒' => is_listed.push('-'),
            '×' | '·' | '⋅' | '*' | 'X' => is_listed.push('x'),
            '’' | '\'' => is_listed.push(' '),
            '∞' => is_listed.push_str("inf"),
            'd' | 'D' => is_listed.push('e'),
            c if c.is_whitespace() => is_listed.push(' '),
            c => is_listed.push(c.to_ascii_lowercase()),
        }
    }
    // Mathematica writes 1.8*^-3, and may add a precision, as in 0.5`15.
    if let Some((mantissa, rest)) = is_listed.split_once('`') {
        is_listed = mantissa.to_owned() + rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    }
    is_listed = is_listed.replace("x^", "e");
    if let Some((mantissa, exponent)) = is_listed.replace("xx", "^").rsplit_once("10^") {
        let exponent = exponent.trim_matches(['(', ')', '{', '}', ' ']);
        match mantissa.trim_end().strip_suffix('x') {
            Some(mantissa) => is_listed = format!("{}e{exponent}", mantissa.trim_end()),
            None if matches!(mantissa, "" | "-" | "+") => is_listed = format!("{mantissa}1e{exponent}"),
            None => {}
        }
    }
    let other = if decimal == '.' { ',' } else { '.' };
    if let Some(mark) = [' ', other].into_iter().find(|&mark| is_grouped(&is_listed, mark)) {
        let whole = is_listed.find(decimal).unwrap_or(is_listed.len());
        is_listed = is_listed[..whole].replace(mark, "") + &is_listed[whole..];
    }
    is_listed.replace(other, "?").replace(decimal, ".")
}

/// `value` × 10^`power`, rounded once, so that 57.3 nm is exactly 5.73e-8 m.
pub fn shifted(value: f64, power: i32) -> f64 {
    if power == 0 || !value.is_finite() {
        return value;
    }
    let (mantissa, exponent) = scientific(format!("{value:e}"));
    format!("{mantissa}e{}", exponent + power).parse().unwrap_or(value)
}

fn scientific(mut text: String) -> (String, i32) {
    let at = text.find('e').unwrap_or(text.len());
    let exponent = text.get(at + 1..).and_then(|digits| digits.parse().ok()).unwrap_or(0);
    text.truncate(at);
    (text, exponent)
}

/// The shortest text that reads back as exactly `value`.
pub fn exact(value: f64) -> String {
    if value == 0.0 {
        "0".into()
    } else if (1e-3..1e6).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// `value` to so many significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.max(1) - 1).parse().unwrap_or(value)
}

/// The next round number, so that an axis does not creep while a slider moves.
pub fn round_up(value: f64) -> f64 {
    let exponent = value.log10().floor() as i32;
    [1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0]
        .map(|digit| shifted(digit, exponent))
        .into_iter()
        .find(|&round| round >= value)
        .unwrap_or(value)
}

/// A power of ten, such as 10⁻³.
pub fn power_of_ten(exponent: i32) -> String {
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| SUPERSCRIPTS[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raise)).collect()
}

/// For reading: so many significant digits, a real minus sign, and ×10ⁿ where that is shorter.
pub fn pretty(value: f64, digits: usize) -> String {
    let text = if value.is_nan() {
        "undefined".into()
    } else if value.is_infinite() {
        if value > 0.0 { "∞" } else { "-∞" }.into()
    } else if value == 0.0 {
        "0".into()
    } else {
        let (mantissa, exponent) = scientific(format!("{value:.*e}", digits.max(1) - 1));
        if (-3..5).contains(&exponent) {
            format!("{:.*}", (digits as i32 - 1 - exponent).max(0) as usize, rounded(value, digits))
        } else {
            format!("{mantissa}×{}", power_of_ten(exponent))
        }
    };
    text.replace('-', "−")
}

/// A growth rate for a label.
pub fn rate_text(rate: f64) -> String {
    let text = pretty(rate, 3);
    if text.contains('.') && !text.contains('×') {
        text.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        text
    }
}

/// A number with so many decimals and a real minus sign.
pub fn fixed(value: f64, decimals: usize) -> String {
    if value.abs() >= 1e6 || value.is_nan() {
        return pretty(value, 4);
    }
    let digits = format!("{:.decimals$}", value.abs());
    if value < 0.0 && digits.contains(|c| ('1'..='9').contains(&c)) { format!("−{digits}") } else { digits }
}

/// The power of ten and the name of the unit that suits a length in metres.
pub fn length_unit(metres: f64) -> (i32, &'static str) {
    match metres.abs() {
        0.9995e-3..0.9995 => (-3, "mm"),
        0.9995e-6..0.9995e-3 => (-6, "µm"),
        1e-12..0.9995e-6 => (-9, "nm"),
        _ => (0, "m"),
    }
}

/// A value with its unit. Lengths get a prefix.
pub fn quantity(value: f64, unit: &str, digits: usize) -> String {
    let (power, unit) = if unit == "m" { length_unit(value) } else { (0, unit) };
    let space = if unit.is_empty() || unit == "°" { "" } else { " " };
    format!("{}{space}{unit}", pretty(shifted(value, -power), digits))
}
