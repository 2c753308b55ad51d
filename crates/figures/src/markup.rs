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
