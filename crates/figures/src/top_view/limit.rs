//! How far a disturbance may grow before the linear theory, or the picture, no longer holds it.

use super::disturbance::{Displacements, POINTS};

/// The greatest slope of a step against its mean direction. The true curvature is then 28 % below the linear one.
const SLOPE: f64 = 0.5;
/// The share of its steady width that a terrace may gain or lose.
const WIDTH_CHANGE: f64 = 0.5;
/// The greatest displacement of a step, in mean terrace widths.
pub const SHIFT: f64 = 4.0;

/// What ends the growth of a disturbance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Slope,
    Width,
    Shift,
}

/// The limit that a disturbance is closest to.
#[derive(Clone, Copy, Debug)]
pub struct Nearest {
    pub limit: Limit,
    /// The share of it that has been reached, which is in proportion to the size of the disturbance.
    pub share: f64,
}

impl Limit {
    /// A clause that follows "when".
    pub fn event(self) -> String {
        match self {
            Self::Slope => format!("the slope of a step reaches {SLOPE}"),
            Self::Width => format!("a terrace’s width has changed by {} %", 100.0 * WIDTH_CHANGE),
            Self::Shift => format!("a step is displaced by {SHIFT} terraces"),
        }
    }

    /// Whether the theory ends there. Long waves outgrow the picture while they are still linear.
    pub fn ends_theory(self) -> bool {
        self != Self::Shift
    }
}

/// For steps that are `length` long, in a unit with these steady `widths`. Terrace i lies above step i.
pub fn nearest(steps: &Displacements, widths: &[f64], length: f64) -> Nearest {
    let (mut rise, mut change, mut shift) = (0.0f64, 0.0f64, 0.0f64);
    for (index, step) in steps.iter().enumerate() {
        let (above, width) = (&steps[(index + steps.len() - 1) % steps.len()], widths[index % widths.len()]);
        for point in 0..POINTS {
            rise = rise.max((step[(point + 1) % POINTS] - step[point]).abs());
            change = change.max((step[point] - above[point]).abs() / width);
            shift = shift.max(step[point].abs());
        }
    }
    let spacing = widths.iter().sum::<f64>() / widths.len() as f64;
    let mut nearest = Nearest { limit: Limit::Slope, share: rise / (length / POINTS as f64) / SLOPE };
    for (limit, share) in [(Limit::Width, change / WIDTH_CHANGE), (Limit::Shift, shift / spacing / SHIFT)] {
        if share > nearest.share {
            nearest = Nearest { limit, share };
        }
    }
    nearest
}
