//! The levelled image of a scan as plain data, with what is marked on it.

pub(crate) mod shading;

use std::rc::Rc;

use bcf_scans::measure::{self, Area};
use bcf_scenario::number::{exact, quantity, rounded};
use bcf_scenario::table::csv_text;

/// One of the two sets of terraces, which are the odd and the even ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Set {
    /// The set that is wider on average.
    Wider,
    /// The other one.
    Narrower,
}

impl Set {
    /// Its name in a legend. `alpha` is the set that the user has called α.
    pub fn label(self, alpha: Option<Self>) -> String {
        let size = if self == Self::Wider { "wider" } else { "narrower" };
        match alpha {
            Some(alpha) => format!("{} ({size})", if alpha == self { "α" } else { "β" }),
            None => format!("{size} set"),
        }
    }
}

/// A scan in false colour.
#[derive(Clone, Debug)]
pub struct HeightMap {
    /// Its heights, and what each pixel was taken for.
    pub scan: Rc<measure::Picture>,
    /// Whether the edges, the terraces, the masked pixels and the direction are drawn over the heights.
    pub has_overlay: bool,
    /// The direction in which the steps descend, in degrees anticlockwise from +x.
    pub downhill: Option<f64>,
    /// The set that the user has called α.
    pub alpha: Option<Set>,
    /// The part that is measured, unless that is all of it.
    pub region: Option<Area>,
    /// The parts that are left out.
    pub exclude: Vec<Area>,
    /// Whether it was computed, and not measured.
    pub is_synthetic: bool,
    /// What was found in it, in a sentence or two.
    pub summary: String,
}

/// The heights of two maps are the same only if they are in one place, since comparing them would take long.
impl PartialEq for HeightMap {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.scan, &other.scan)
            && (self.has_overlay, self.downhill, self.alpha)
                == (other.has_overlay, other.downhill, other.alpha)
            && (self.region, &self.exclude) == (other.region, &other.exclude)
            && (self.is_synthetic, &self.summary) == (other.is_synthetic, &other.summary)
    }
}

impl HeightMap {
    /// The text alternative.
    pub fn description(&self) -> String {
        let [width, height, span] =
            [self.scan.width, self.scan.height, self.scan.range[1] - self.scan.range[0]]
                .map(|length| quantity(length, "m", 3));
        let kind = if self.is_synthetic { "synthetic scan" } else { "scan" };
        format!(
            "The levelled heights of a {kind} of {width} × {height}, with colours that span {span}. {}",
            self.summary
        )
    }

    /// The heights as a matrix with its top row first. The first row holds x, and the first column holds y.
    pub fn csv(&self) -> String {
        let scan = &self.scan;
        let centre = |index: usize, count: usize, size: f64| {
            exact(rounded((index as f64 + 0.5) / count as f64 * size, 6))
        };
        let kind = if self.is_synthetic { "synthetic levelled height" } else { "levelled height" };
        let mut text = csv_text(&format!("{kind} (m) at y from the top (m) and x (m)"));
        for column in 0..scan.nx {
            text += &format!(",{}", centre(column, scan.nx, scan.width));
        }
        for (row, heights) in scan.heights.chunks(scan.nx.max(1)).enumerate() {
            text += &format!("\n{}", centre(row, scan.ny, scan.height));
            for &height in heights {
                text.push(',');
                if height.is_finite() {
                    text += &format!("{:.3e}", f64::from(height));
                }
            }
        }
        text + "\n"
    }
}
