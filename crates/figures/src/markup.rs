//! Subscripts and superscripts, written `κ_{+}^{A}`.

/// A piece of text at one height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    /// On the line.
    Base,
    /// Below it.
    Sub,
    /// Above it.
    Sup,
}

/// Splits `κ_{+}^{A}` into its pieces.
pub fn runs(markup: &str) -> Vec<(Level, &str)> {
    let (mut runs, mut rest) = (Vec::new(), markup);
    while let Some(at) = [rest.find("_{"), rest.find("^{")].into_iter().flatten().min() {
        let Some((inner, after)) = rest[at + 2..].split_once('}') else { break };
        runs.extend([
            (Level::Base, &rest[..at]),
            (if rest[at..].starts_with('_') { Level::Sub } else { Level::Sup }, inner),
        ]);
        rest = after;
    }
    runs.push((Level::Base, rest));
    runs.retain(|run| !run.1.is_empty());
    runs
}

/// A user's label within markup, where its braces would be taken for that. A long one loses its middle, to fit a legend.
pub fn label_text(label: &str) -> String {
    const KEPT_AT_EACH_END: usize = 15;
    let letters: Vec<char> =
        label.replace('{', "(").replace('}', ")").replace(char::is_control, " ").chars().collect();
    if letters.len() <= 2 * KEPT_AT_EACH_END + 1 {
        return letters.into_iter().collect();
    }
    letters[..KEPT_AT_EACH_END]
        .iter()
        .chain(&['…'])
        .chain(&letters[letters.len() - KEPT_AT_EACH_END..])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_splits_into_levels() {
        assert_eq!(
            runs("D/κ_{+}^{A} m"),
            [(Level::Base, "D/κ"), (Level::Sub, "+"), (Level::Sup, "A"), (Level::Base, " m")]
        );
        assert_eq!(runs("a_{"), [(Level::Base, "a_{")]);
    }
}
