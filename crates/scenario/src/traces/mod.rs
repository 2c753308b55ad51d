//! The rows of a data set by transition.

mod extract;
mod settling;

use bcf_solver::fit::Measurement;
pub use extract::{counted_twice, extract_times};

use crate::Observed;
use crate::number::{quantity, rounded};
use crate::units::Units;

/// A change of growth rate on one sample.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Transition {
    /// w, if it is not the scenario's.
    pub width: Option<f64>,
    /// G before.
    pub from: f64,
    /// G after.
    pub to: f64,
}

impl Transition {
    /// The transition of a time or a trace point.
    pub fn of(row: &Measurement) -> Option<Self> {
        match Observed::from(row.observable) {
            Observed::Time { from, to, .. } | Observed::Trace { from, to, .. } => {
                Some(Self { width: row.width, from, to })
            }
            Observed::Steady { .. } | Observed::Film { .. } | Observed::Logged { .. } | Observed::Unknown => {
                None
            }
        }
    }

    /// The change of G, in words.
    pub fn change(&self, units: &Units) -> String {
        format!("G from {} to {}", units.bare_rate(self.from), units.rate(self.to))
    }

    /// The same with its wafer.
    pub fn label(&self, units: &Units) -> String {
        self.change(units) + &self.width.map(|width| format!(", {}", units.wafer(width))).unwrap_or_default()
    }
}

/// The rows of each transition, in the order of width and growth rates.
pub fn transitions<T: Copy>(rows: &[T], of: impl Fn(&T) -> Option<Transition>) -> Vec<(Transition, Vec<T>)> {
    let mut keyed: Vec<_> =
        rows.iter().enumerate().filter_map(|(index, row)| Some((of(row)?, index))).collect();
    keyed.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    keyed
        .chunk_by(|a, b| a.0 == b.0)
        .map(|run| (run[0].0, run.iter().map(|entry| rows[entry.1]).collect()))
        .collect()
}

/// The indices of each trace in a file, from what tells the rows of one from those of another. A trace is a run of
/// rows, since a transition may be repeated, unless the rows are in no order.
pub fn runs<K: PartialOrd>(keys: &[K]) -> Vec<Vec<usize>> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    let split = |order: &[usize]| {
        order.chunk_by(|&a, &b| keys[a] == keys[b]).map(<[usize]>::to_vec).collect::<Vec<_>>()
    };
    if 3 * split(&order).len() > keys.len() {
        order.sort_by(|&a, &b| keys[a].partial_cmp(&keys[b]).unwrap_or(std::cmp::Ordering::Equal));
    }
    let mut runs = split(&order);
    runs.sort_unstable_by_key(|run| run[0]);
    runs
}

/// Whether the first of these times is so far from 0, against their spacing and their span, that they may be
/// those of another clock.
pub fn starts_late(times: &[f64]) -> bool {
    let mut times = times.to_vec();
    times.sort_unstable_by(f64::total_cmp);
    times.dedup();
    let [first, _, third, ..] = times[..] else { return false };
    first > 2.5 * (third - first) && first > 0.1 * (times[times.len() - 1] - first)
}

/// Whether any trace among these rows does.
pub(crate) fn any_starts_late(rows: &[Measurement]) -> bool {
    let times = |run: &Vec<usize>| run.iter().filter_map(|&row| time(&rows[row])).collect::<Vec<_>>();
    runs(&rows.iter().map(Transition::of).collect::<Vec<_>>()).iter().any(|run| starts_late(&times(run)))
}

/// What a row measures, in words with subscript markup.
pub fn describe(row: &Measurement, units: &Units) -> String {
    let label = Transition::of(row).map(|transition| transition.label(units)).unwrap_or_default();
    let wafer = row.width.map(|width| format!(", {}", units.wafer(width))).unwrap_or_default();
    match Observed::from(row.observable) {
        Observed::Time { level, .. } => format!("t_{{{}}} (s), {label}", rounded(100.0 * level, 4)),
        Observed::Trace { time, .. } => format!("f at {}, {label}", quantity(time, "s", 4)),
        Observed::Steady { growth } => format!("f at G = {}{wafer}", units.rate(growth)),
        Observed::Film { growth, grown, anneal } => {
            let grown = if grown.is_finite() { quantity(grown, "s", 3) } else { "growth".into() };
            let anneal = if anneal > 0.0 {
                format!(" and {} at rest", quantity(anneal, "s", 3))
            } else {
                String::new()
            };
            format!("f after {grown} at G = {}{anneal}{wafer}", units.rate(growth))
        }
        Observed::Logged { time, .. } => format!("f at {} of a log{wafer}", quantity(time, "s", 5)),
        Observed::Unknown => String::new(),
    }
}

/// The time of a point of a trace.
pub fn time(row: &Measurement) -> Option<f64> {
    match Observed::from(row.observable) {
        Observed::Trace { time, .. } => Some(time),
        Observed::Steady { .. }
        | Observed::Time { .. }
        | Observed::Film { .. }
        | Observed::Logged { .. }
        | Observed::Unknown => None,
    }
}
