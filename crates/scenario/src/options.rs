//! Settings that are one of a few words, and the names of models.

use bcf_solver::Theory;

use crate::{Result, quoted, refuse};

/// A setting with a fixed list of values. The first is its default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// The page's view.
    View,
    /// Whether the page drops its chrome.
    Embed,
    /// Light or dark.
    Theme,
    /// Whether the form shows physical or reduced parameters.
    Entry,
    /// Whether the exact and simplified curves are both drawn.
    Versus,
    /// Whether G is divided by G* in the steady-state plot.
    Master,
    /// The model to fit.
    FitModel,
    /// Which of f⁰ and M₀ a fit frees.
    Form,
    /// Whether errors are scaled by √(reduced χ²). `auto` scales those of a poor fit.
    ScaleErrors,
    /// Whether a fit computes profile intervals.
    Intervals,
    /// Whether a fit admits only parameters at which the model's own assumptions hold.
    ValidOnly,
    /// The unit in which G is shown and typed.
    RateUnit,
    /// Whether the Fit view draws all wafers on one plot.
    Together,
    /// Whether text is sized for a projector.
    Text,
    /// The section of Learn to show.
    Section,
    /// Whether the parameters come from a fit, so that other values may describe the data as well.
    Fitted,
    /// Whether the user has said that rows with different labels or temperatures may share every parameter.
    Pooled,
}

impl Choice {
    /// Every choice.
    pub const ALL: [Self; 17] = {
        use Choice::*;
        [
            View,
            Embed,
            Theme,
            Entry,
            Versus,
            Master,
            FitModel,
            Form,
            ScaleErrors,
            Intervals,
            ValidOnly,
            RateUnit,
            Together,
            Text,
            Section,
            Fitted,
            Pooled,
        ]
    };

    /// Its name and its values.
    pub fn spec(self) -> (&'static str, &'static [&'static str]) {
        const OFF: &[&str] = &["0", "1"];
        match self {
            Self::View => ("view", &["explore", "scan", "fit", "train", "kinks", "learn"]),
            Self::Embed => ("embed", OFF),
            Self::Theme => ("theme", &["auto", "light", "dark"]),
            Self::Entry => ("entry", &["physical", "reduced"]),
            Self::Versus => ("versus", OFF),
            Self::Master => ("master", OFF),
            Self::FitModel => {
                ("fit_model", &["auto", "exact", "simplified", "diffusion", "attachment", "mixed"])
            }
            Self::Form => ("form", &["3", "1", "2"]),
            Self::ScaleErrors => ("scale_errors", &["auto", "0", "1"]),
            Self::Intervals => ("intervals", &["1", "0"]),
            Self::ValidOnly => ("valid_only", &["1", "0"]),
            Self::RateUnit => ("G_unit", &crate::units::RATE_UNITS),
            Self::Fitted => ("fitted", OFF),
            Self::Pooled => ("pooled", OFF),
            Self::Together => ("together", OFF),
            Self::Text => ("text", &["normal", "large"]),
            Self::Section => (
                "section",
                &[
                    "all",
                    "staircase",
                    "model",
                    "repulsion",
                    "barrier",
                    "transparency",
                    "relaxation",
                    "hysteresis",
                    "bunching",
                    "meandering",
                    "data",
                ],
            ),
        }
    }

    /// The choice with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|choice| choice.spec().0 == name)
    }
}

/// The word among `words` that `text` spells, in any letter case.
pub(crate) fn one_of(text: &str, words: &[&'static str]) -> Result<&'static str> {
    match words.iter().find(|word| word.eq_ignore_ascii_case(text.trim())) {
        Some(word) => Ok(word),
        None => refuse!("{} is not one of {}", quoted(text), words.join(", ")),
    }
}

/// Each model with its name.
pub const MODELS: [(Theory, &str); 5] = [
    (Theory::Exact, "exact"),
    (Theory::Simplified, "simplified"),
    (Theory::Diffusion, "diffusion"),
    (Theory::Attachment, "attachment"),
    (Theory::Mixed, "mixed"),
];

/// The model with this name.
pub fn theory(name: &str) -> Result<Theory> {
    let name = one_of(name, &MODELS.map(|model| model.1))?;
    Ok(MODELS.iter().find(|model| model.1 == name).map_or(Theory::Exact, |model| model.0))
}

/// The name of a model.
pub fn theory_name(theory: Theory) -> &'static str {
    MODELS.iter().find(|model| model.0 == theory).map_or("", |model| model.1)
}
