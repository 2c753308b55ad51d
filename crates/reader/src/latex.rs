//! A pasted LaTeX table as tab-separated text, line for line.

/// Commands that stand for a sign.
const SIGNS: [(&str, &str); 24] = [
    ("pm", "±"),
    ("times", "×"),
    ("cdot", "×"),
    ("alpha", "α"),
    ("sigma", "σ"),
    ("delta", "δ"),
    ("Delta", "Δ"),
    ("theta", "θ"),
    ("mu", "µ"),
    ("upmu", "µ"),
    ("textmu", "µ"),
    ("micro", "µ"),
    ("nano", "n"),
    ("AA", "Å"),
    ("angstrom", "Å"),
    ("circ", "°"),
    ("degree", "°"),
    ("textdegree", "°"),
    ("percent", "%"),
    ("per", "/"),
    ("textminus", "-"),
    ("textpm", "±"),
    ("quad", " "),
    ("tabularnewline", "\n"),
];

/// Commands that set nothing of their own, by the number of arguments that go with them.
const SILENT: [&str; 3] = [
    "hline toprule midrule bottomrule colrule botrule addlinespace centering small footnotesize rm bf it left right \
     text textbf textit textrm emph mathrm mathbf mathit boldsymbol bm mbox ensuremath num si unit tablenum caption makecell",
    "cline cmidrule label phantom hphantom vspace hspace cite ref tnote footnote rowcolor cellcolor noalign end",
    "multirow",
];

/// The rest after `count` groups in braces, and after any options in brackets among them.
fn after_groups(mut text: &str, mut count: usize) -> &str {
    loop {
        let (open, close) = match text.chars().next() {
            Some('{') if count > 0 => ('{', '}'),
            Some('[') => ('[', ']'),
            Some('(') if count > 0 => ('(', ')'),
            _ => return text,
        };
        let mut depth = 0;
        let end = text.find(|c| {
            depth += i32::from(c == open) - i32::from(c == close);
            depth == 0
        });
        let Some(end) = end else { return text };
        (text, count) = (&text[end + 1..], count - usize::from(open == '{'));
    }
}

/// `None` if `text` is no LaTeX table.
pub(crate) fn to_text(text: &str) -> Option<String> {
    let is_row =
        |line: &str| line.contains('&') && (line.contains("\\\\") || line.contains("\\tabularnewline"));
    text.lines().take(500).any(is_row).then(|| text.lines().map(|text| line(text) + "\n").collect())
}

fn line(text: &str) -> String {
    // A whole line that is a comment stays one, and may still hold a row.
    let (mut rest, mut out) =
        text.trim().strip_prefix('%').map_or((text.trim(), String::new()), |rest| (rest, "%".into()));
    // The cells that the present one spans beyond itself.
    let mut spanned = 0;
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '&' => out += &"\t".repeat(1 + std::mem::take(&mut spanned)),
            '%' => return format!("{} # {}", out.trim_end(), rest.replace(['&', '\t'], " ")),
            '$' | '{' | '}' => {}
            '~' | '\t' => out.push(' '),
            '\\' => {
                let length = rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
                let (name, after) = rest.split_at(if length > 0 {
                    length
                } else {
                    rest.chars().next().map_or(0, char::len_utf8)
                });
                rest = after;
                match (name, SILENT.iter().position(|list| bcf_scenario::units::is_listed(list, name))) {
                    ("\\", _) => (rest, out) = (after_groups(rest, 0), out + "\n"),
                    ("," | ";" | ":" | " ", _) => out.push(' '),
                    ("!" | "(" | ")" | "SI" | "qty" | "ang", _) => {}
                    ("begin", _) => rest = after_groups(rest, 3),
                    ("multicolumn", _) => {
                        let count = rest
                            .trim_start_matches('{')
                            .split('}')
                            .next()
                            .and_then(|count| count.parse().ok());
                        (spanned, rest) = (count.unwrap_or(1usize).clamp(1, 50) - 1, after_groups(rest, 2));
                    }
                    // In an old-style group, as in {\rm G} [ML/s], a bracket is text.
                    (_, Some(0)) if !name.ends_with("rule") && name != "addlinespace" => {}
                    (_, Some(count)) => rest = after_groups(rest, count),
                    _ => {
                        let sign = SIGNS.iter().find(|sign| sign.0 == name).map(|sign| sign.1);
                        rest = if sign == Some("µ") { rest.trim_start() } else { rest };
                        out += sign.unwrap_or(name);
                    }
                }
            }
            c => out.push(c),
        }
    }
    // Only a second row on one line takes a line of its own.
    let rows: Vec<_> =
        out.split('\n').map(|row| row.trim_matches(' ')).filter(|row| !row.is_empty()).collect();
    rows.join("\n").replace("^°", "°").replace("--", "-")
}
