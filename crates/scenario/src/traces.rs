//! Groups rows by transition, and turns traces into characteristic times.

use bcf_solver::fit::{Measurement, Observable, crossing};

use crate::reader::Reading;
use crate::table::{DataSet, Kind, Table};
use crate::{Result, number, refuse};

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
        match row.observable {
            Observable::Time { from, to, .. } | Observable::Trace { from, to, .. } => {
                Some(Self { width: row.width, from, to })
            }
            _ => None,
        }
    }

    /// In words.
    pub fn label(&self) -> String {
        let width =
            self.width.map(|width| format!(", w = {}", number::quantity(width, "m", 3))).unwrap_or_default();
        let rate = |rate| number::exact(number::rounded(rate, 4)).replace('-', "−");
        format!("G from {} to {} ML/s{width}", rate(self.from), rate(self.to))
    }
}

/// The rows of each transition, in the order of width and growth rates.
pub fn transitions(rows: &[Measurement]) -> Vec<(Transition, Vec<Measurement>)> {
    let mut keyed: Vec<_> =
        rows.iter().enumerate().filter_map(|(index, row)| Some((Transition::of(row)?, index))).collect();
    keyed.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    keyed
        .chunk_by(|a, b| a.0 == b.0)
        .map(|run| (run[0].0, run.iter().map(|entry| rows[entry.1]).collect()))
        .collect()
}

/// The weighted mean of (value, σ) pairs, and its σ.
fn mean(points: impl Iterator<Item = (f64, f64)>) -> Option<(f64, f64)> {
    let add = |(sum, weight), (value, sigma): (f64, f64)| {
        (sum + value / (sigma * sigma), weight + 1.0 / (sigma * sigma))
    };
    let (sum, weight): (f64, f64) = points.fold((0.0, 0.0), add);
    (weight > 0.0).then(|| (sum / weight, weight.sqrt().recip()))
}

/// t₈₀, t₅₀ and t₂₀ of each trace in `data`, with notes on how they were found. The two ends of a
/// transition are the measured steady states where there are any, and else the ends of the trace.
pub fn extract_times(data: &DataSet) -> Result<Reading> {
    let traces = data.tables().iter().filter(|table| table.kind == Kind::Traces);
    let traces: Vec<_> = traces.flat_map(|table| table.rows.iter().copied()).collect();
    let (mut rows, mut notes) = (Vec::new(), Vec::new());
    let steady_rows: Vec<_> = data.data().rows().iter().filter(|row| Transition::of(row).is_none()).collect();
    for (transition, points) in transitions(&traces) {
        let Transition { width, from, to } = transition;
        let time =
            |row: &Measurement| if let Observable::Trace { time, .. } = row.observable { time } else { 0.0 };
        let mut trace: Vec<_> = points.iter().map(|row| (time(row), row.value, row.sigma)).collect();
        trace.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let steady = |growth| {
            let rows = steady_rows
                .iter()
                .filter(|row| row.observable == Observable::Steady { growth } && row.width == width);
            mean(rows.map(|row| (row.value, row.sigma)))
        };
        let tail = trace[trace.len() - trace.len().div_ceil(10)..].iter().map(|point| (point.1, point.2));
        let (start, end) = (steady(from), steady(to));
        let source = |found: bool, otherwise| if found { "the measured steady state" } else { otherwise };
        notes.push(format!(
            "{}: it starts at {} and ends at {}.",
            transition.label(),
            source(start.is_some(), "its first point"),
            source(end.is_some(), "the mean of its last tenth, which must have settled")
        ));
        let (start, end) =
            (start.unwrap_or((trace[0].1, trace[0].2)), end.or(mean(tail)).unwrap_or_default());
        for level in [0.8, 0.5, 0.2] {
            let found = crossing(&trace, start, end, level)
                .map(|found| [number::rounded(found.time, 4), number::rounded(found.sigma, 2)]);
            let row = found
                .map(|found| [from, to, level].into_iter().chain(found).chain(width).collect::<Vec<_>>());
            match row.and_then(|row| Kind::Times.row(&row).ok()) {
                Some(row) => rows.push(row),
                None => {
                    notes.push(format!("{}: it does not pass the level {level} clearly.", transition.label()))
                }
            }
        }
    }
    if rows.is_empty() {
        refuse!("no trace passes 80, 50 or 20 % of its change clearly enough to be timed");
    }
    Ok(Reading { table: Table { name: "Times from the traces".into(), kind: Kind::Times, rows }, notes })
}
