//! What an [ensemble](bcf_scenario::ensemble) of fits predicts: bands on the curves, ranges on the numbers, and the shares
//! that bunch and meander. The three parts are computed in workers, each when what it depends on changes.

mod bands;
mod change;
mod curve;
mod meandering;
mod shares;
mod spread;
mod stability;
mod text;

pub use change::Change;
pub use curve::Curve;
pub use meandering::MeanderOutlook;
pub use shares::{ShareColumn, ShareMap, Shares};
pub use spread::{Number, Spread};
pub use stability::Stability;
pub use text::Verdict;

/// The parts that are known, for the parameters on show.
#[derive(Clone, Debug)]
pub struct Forecast {
    /// Of the present experiment.
    pub change: Change,
    /// The steady states, unless they are on their way or not on show.
    pub curve: Option<Curve>,
    /// The map, likewise.
    pub map: Option<ShareMap>,
    /// The measurement that would narrow the fit most, in words.
    pub next: Option<String>,
}
