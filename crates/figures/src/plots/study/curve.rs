//! The rows that one curve of the model passes through, and the plots that hold such curves.

use bcf_scenario::checks::span;
use bcf_scenario::table::{Kind, Row};
use bcf_scenario::{Observed, Result};
use bcf_solver::fit::study::{Circumstances, Environment, Errors};
use bcf_solver::fit::{Data, Measurement, Observable};

use super::context::{Context, Entry};
use super::fitted::Wafer;
use super::setting::{Quantity, Setting};
use crate::figure::{Axis, Point};

/// The curves that can be told apart by their colours.
pub const MOST_CURVES: usize = 6;

/// A stretch of a log, which lasts until the next.
#[derive(Clone)]
pub struct Stage {
    pub start: f64,
    pub growth: f64,
    pub environment: Environment,
    /// Its condition, if the log has several.
    pub label: String,
}

/// What a curve follows.
#[derive(Clone)]
pub enum Course {
    /// Steady states or films that differ in one quantity. The others are as in `at`, or only near that if it `is_loose`.
    Sweep { along: Quantity, at: Setting, is_loose: bool },
    /// The same for rows that have too little in common for a curve.
    Scatter(Quantity),
    /// f after a change of G.
    Trace { from: f64, to: f64 },
    /// The characteristic times of that.
    Times { from: f64, to: f64 },
    /// f through a record.
    Log(Vec<Stage>),
}

#[derive(Clone)]
pub struct Curve {
    /// It names the curve whichever plot that is on.
    pub id: String,
    pub course: Course,
    /// There is one at least, and each is measured.
    pub entries: Vec<Entry>,
    /// What may tell it from the others, in the same order for all the curves of a plot. Any may be empty.
    pub labels: Vec<String>,
}

/// `count` + 1 values from `from` to `to` in equal ratios.
fn geometric(from: f64, to: f64, count: u32) -> impl Iterator<Item = f64> {
    Axis::log("", "", (from, to)).grid(count)
}

impl Curve {
    pub fn first(&self) -> &Row {
        &self.entries[0].row
    }

    pub fn is_wider(&self) -> bool {
        self.first().circumstances.is_wider
    }

    /// The quantity on its x axis, if its rows are steady states or films.
    pub fn along(&self) -> Option<Quantity> {
        match self.course {
            Course::Sweep { along, .. } | Course::Scatter(along) => Some(along),
            Course::Trace { .. } | Course::Times { .. } | Course::Log(_) => None,
        }
    }

    /// The wafer at whose fitted width and rates it is drawn, if all its rows are of one.
    pub fn wafer(&self) -> Option<Wafer> {
        let first = Wafer::of(self.first());
        let is_one = match self.course {
            Course::Scatter(_) | Course::Sweep { along: Quantity::Width, .. } => false,
            Course::Sweep { .. } => self.entries.iter().all(|entry| Wafer::of(&entry.row) == first),
            Course::Trace { .. } | Course::Times { .. } | Course::Log(_) => true,
        };
        is_one.then_some(first)
    }

    /// Whether the prediction for some of its rows is not on it.
    pub fn misses_its_rows(&self, context: &Context) -> bool {
        let is_of_one = self.wafer().is_some();
        match self.course {
            Course::Scatter(_) | Course::Sweep { is_loose: true, .. } => true,
            Course::Sweep { along, .. } => self.entries.iter().any(|Entry { row, .. }| {
                let rate = Setting::of(context, row)[Quantity::Rate];
                let is_off_rate = context.fitted.rate(Wafer::of(row), rate).is_some();
                (is_off_rate && (along == Quantity::Rate || !is_of_one))
                    || (context.width_error(row) > 0.0 && !is_of_one)
            }),
            Course::Trace { .. } | Course::Times { .. } | Course::Log(_) => false,
        }
    }

    /// Where a row lies along it: at a value of its quantity, a time, or the level of a characteristic time.
    pub fn place(&self, context: &Context, row: &Row) -> f64 {
        match Observed::from(row.measured.observable) {
            Observed::Time { level, .. } => level,
            Observed::Trace { time, .. } | Observed::Logged { time, .. } => time,
            Observed::Steady { .. } | Observed::Film { .. } | Observed::Unknown => {
                self.along().map_or(f64::NAN, |along| Setting::of(context, row)[along])
            }
        }
    }

    /// The point of the plot for a value that is measured or predicted at such a place.
    pub fn point(&self, context: &Context, place: f64, value: f64) -> Point {
        match self.course {
            Course::Sweep { along, .. } | Course::Scatter(along) => (along.shown(context, place), value),
            Course::Times { .. } => (value, place),
            Course::Trace { .. } | Course::Log(_) => (place, value),
        }
    }

    /// About `count` places from `low` to `high`, rising. They are closer near 0 and after a change, and more so on an axis
    /// that `is_stretched` there.
    pub fn grid(&self, (low, high): (f64, f64), is_stretched: bool, count: u32) -> Vec<f64> {
        let even = |from, to, count| Axis::linear("", "", (from, to)).grid(count);
        let mut grid = Vec::new();
        match &self.course {
            Course::Scatter(_) => {}
            Course::Times { .. } => grid.extend(even(0.005, 0.999, count)),
            Course::Sweep { .. } | Course::Trace { .. } if low > 0.0 => {
                grid.extend(geometric(low, high, count))
            }
            Course::Sweep { .. } | Course::Trace { .. } => {
                let most = high.max(-low);
                let (least, near) =
                    if is_stretched { (1e-5 * most, count) } else { (3e-3 * most, count / 3) };
                grid.extend(even(low, high, if is_stretched { count / 4 } else { count }));
                let near_zero = geometric(least, most, near).flat_map(|size| [-size, size]).chain([0.0]);
                grid.extend(near_zero.filter(|place| (low..=high).contains(place)));
            }
            Course::Log(stages) => {
                // A log starts in its steady state, and has no curve before that.
                let low = low.max(stages[0].start).min(high);
                let starts =
                    stages.iter().map(|stage| stage.start).filter(|&start| low < start && start < high);
                let ends: Vec<f64> = [low].into_iter().chain(starts).chain([high]).collect();
                let steps = (4 * count).div_ceil(ends.len() as u32 - 1).min(count);
                for pair in ends.windows(2) {
                    grid.extend(
                        even(0.0, 1.0, steps).map(|share| pair[0] + share * share * (pair[1] - pair[0])),
                    );
                }
            }
        }
        grid.sort_by(f64::total_cmp);
        grid.dedup();
        grid
    }

    /// A row for the model to predict at each of some places, unless it has no curve.
    pub fn queries(&self, context: &Context, places: &[f64]) -> Result<Option<Data>> {
        let (first, wafer, fitted) = (self.first(), self.wafer(), &context.fitted);
        let calibration = fitted.calibration.unwrap_or(1.0);
        let rate =
            |stated| calibration * wafer.and_then(|wafer| fitted.rate(wafer, stated)).unwrap_or(stated);
        let fitted_width = wafer.and_then(|wafer| fitted.width(wafer));
        let width = fitted_width.unwrap_or(context.width(first));
        let how = exactly(first);
        let mut rows = Vec::new();
        match &self.course {
            Course::Scatter(_) => return Ok(None),
            &Course::Sweep { along, mut at, .. } => {
                at[Quantity::Width] = fitted_width.unwrap_or(at[Quantity::Width]);
                for &place in places {
                    at[along] = place;
                    let growth =
                        if along == Quantity::Rate { calibration * place } else { rate(at[Quantity::Rate]) };
                    rows.push(sample_query(context, first, &at, growth));
                }
            }
            &Course::Trace { from, to } => {
                let trace = |&time| Observable::Trace { from: rate(from), to: rate(to), time };
                rows.extend(places.iter().map(|place| (query(trace(place), width), how)));
            }
            &Course::Times { from, to } => {
                let time = |&level| Observable::Time { from: rate(from), to: rate(to), level };
                rows.extend(places.iter().map(|place| (query(time(place), width), how)));
            }
            Course::Log(stages) => {
                let logged = |stage: &Stage, time| {
                    let mut how = how;
                    how.environment = stage.environment;
                    (query(Observable::Logged { time, growth: rate(stage.growth) }, width), how)
                };
                let [value, sigma] = Kind::UNMEASURED;
                for (change, how) in stages.iter().map(|stage| logged(stage, stage.start)) {
                    rows.push((Measurement { value, sigma, ..change }, how));
                }
                for &time in places {
                    let after = stages.partition_point(|stage| stage.start <= time);
                    rows.push(logged(&stages[after.saturating_sub(1)], time));
                }
            }
        }
        Ok(Some(Data::of_study(&rows, Errors::default())?))
    }
}

/// Its value and its σ are placeholders.
fn query(observable: Observable, width: f64) -> Measurement {
    Measurement { observable, value: 0.5, sigma: 1.0, width: Some(width) }
}

/// The circumstances of a row, without any error in its width or its rates.
fn exactly(row: &Row) -> Circumstances {
    let (mut how, own) = (Circumstances::default(), row.circumstances);
    (how.environment, how.condition_before, how.is_wider) =
        (own.environment, own.condition_before, own.is_wider);
    how
}

/// A steady state or a film that is made and measured like `row`, but `at` another setting and with this true rate.
pub fn sample_query(context: &Context, row: &Row, at: &Setting, growth: f64) -> (Measurement, Circumstances) {
    let mut how = exactly(row);
    how.environment.temperature = Some(at[Quantity::Temperature]);
    (query(at.observable(context.amount, growth), at[Quantity::Width]), how)
}

/// One plot.
pub struct Panel {
    pub id: String,
    /// The start of its title. The labels that its curves share follow.
    pub subject: String,
    pub x: Axis,
    /// There is one at least. All follow the same kind of course, and either all are wider shares or none.
    pub curves: Vec<Curve>,
}

impl Panel {
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.curves.iter().flat_map(|curve| &curve.entries)
    }

    /// The range of places over which its curves are computed: its own, and out to any end that was chosen.
    pub fn reach(&self, context: &Context) -> (f64, f64) {
        let (low, high) = context.scene.state.reach(&self.id, self.x.range);
        match self.curves[0].along() {
            Some(along) => span([low, high].map(|end| along.stored(context, end))),
            None => (low, high),
        }
    }
}
