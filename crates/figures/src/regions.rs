//! How the regions of a stability map are drawn: colour and pattern say what the steps do, and the strength of the colour how surely
//! or how fast.

use bcf_scenario::train::Limit;

use crate::figure::{Ink, Mark, Point, Series};
use crate::pattern::{BARS, BARS_AND_WAVES, Pattern, SPECKS, WAVES};

/// The strength of the colour in the legend.
const SAMPLE_STRENGTH: f64 = 0.5;

/// What the legend tells apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Stable,
    Bunching,
    Meandering,
    Both,
    Islands,
    NeedsExact,
    Outside,
}

struct Style {
    name: &'static str,
    ink: Ink,
    /// Unless it varies.
    strength: Option<f64>,
    pattern: Option<&'static Pattern>,
}

impl Kind {
    pub fn inside(bunches: bool, meanders: bool) -> Self {
        match (bunches, meanders) {
            (false, false) => Self::Stable,
            (true, false) => Self::Bunching,
            (false, true) => Self::Meandering,
            (true, true) => Self::Both,
        }
    }

    pub fn outside(limit: Limit) -> Self {
        match limit {
            Limit::Islands => Self::Islands,
            limit if limit.is_lifted_by_exact() => Self::NeedsExact,
            _ => Self::Outside,
        }
    }

    fn style(self) -> Style {
        let (name, ink, strength, pattern) = match self {
            Self::Stable => ("straight and even", Ink::Kind(2), Some(0.16), None),
            Self::Bunching => ("bunch", Ink::Alarm, None, Some(&BARS)),
            Self::Meandering => ("meander", Ink::Kind(0), None, Some(&WAVES)),
            Self::Both => ("both", Ink::Kind(3), None, Some(&BARS_AND_WAVES)),
            Self::Islands => ("islands", Ink::Muted, Some(0.3), Some(&SPECKS)),
            Self::NeedsExact => ("needs the exact model", Ink::Muted, Some(0.3), None),
            Self::Outside => ("outside the model", Ink::Muted, Some(0.6), None),
        };
        Style { name, ink, strength, pattern }
    }

    /// Tiles of this kind, which the pointer reads as `name`. `strength` counts only where the steps are unstable.
    pub fn tiles(self, name: &str, strength: f64, points: Vec<Point>) -> Series {
        let Style { ink, strength: fixed, pattern, .. } = self.style();
        Series {
            pattern,
            ..Series::new(name, ink, Mark::Tiles(fixed.unwrap_or(strength)), points).unlisted()
        }
    }
}

/// The tiles that are beyond a limit of the model.
pub(crate) fn outside(limit: Limit, points: Vec<Point>) -> Series {
    let start = if limit.is_lifted_by_exact() { "needs the exact model" } else { "outside the model" };
    Kind::outside(limit).tiles(&format!("{start}:\n{}", limit.reason()), 0.0, points)
}

/// Series with nothing to draw, which put these kinds into the legend. `scale` says what a stronger colour means.
pub(crate) fn legend(mut kinds: Vec<Kind>, scale: &str) -> Vec<Series> {
    kinds.sort();
    kinds.dedup();
    let nowhere = || vec![(f64::NAN, f64::NAN)];
    let entry =
        |kind: &Kind| Series { in_legend: true, ..kind.tiles(kind.style().name, SAMPLE_STRENGTH, nowhere()) };
    let mut entries: Vec<Series> = kinds.iter().map(entry).collect();
    if let Some(last) = kinds.iter().rposition(|kind| kind.style().strength.is_none()) {
        entries.insert(last + 1, Series::new(scale, Ink::Paper, Mark::Tiles(0.0), nowhere()));
    }
    entries
}
