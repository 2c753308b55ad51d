//! The model against the rows of a study: wafers with uncertain widths and rates, conditions, films and logs.
//!
//! The rows are first sorted into curves, and those into panels. That does not depend on the values of the parameters, so the
//! plots keep their places during a fit. Each curve is then predicted by the code that predicts the rows.

mod agreement;
mod bars;
mod chart;
mod context;
mod curve;
mod fitted;
mod records;
mod setting;
mod sweeps;

use std::collections::{BTreeMap, BTreeSet};

use bcf_scenario::table::{DataSet, Kind};
use bcf_scenario::{Choice, Error, Keyed, State};
use bcf_solver::fit::Data;

use self::context::{Context, has_own_details};
pub use self::context::{condition_text, tells_conditions};
use self::curve::Panel;
pub use self::fitted::evaluation;
use super::data::MOST_PLOTS;
use super::steady::is_same_width;
use crate::figure::Point;
use crate::picture::Plot;
use crate::scene::Scene;

/// The name and the outline of each band, widest first, by the id of a plot or of a [`Query`].
pub type Bands = Keyed<Vec<(String, Vec<Point>)>>;

/// The points on the edge of a band. A posterior predicts each of them some hundred times.
const BAND_POINTS: u32 = 36;

/// Whether a plot for each width would show the steady states badly: there are too many, or most would have a single point.
fn has_scattered_widths(state: &State) -> bool {
    let steady = state.data.tables().iter().filter(|table| table.kind == Kind::Steady);
    let own = state.measured_width();
    let mut widths: Vec<f64> =
        steady.flat_map(|table| &table.rows).map(|row| row.width.unwrap_or(own)).collect();
    let rows = widths.len();
    widths.sort_by(f64::total_cmp);
    widths.dedup_by(|one, other| is_same_width(*one, *other));
    widths.len() > MOST_PLOTS || (widths.len() > 3 && 2 * widths.len() > rows)
}

/// Whether a plot for each width would mix rows that the user has told apart: by condition, temperature or wafer.
fn has_unlike_rows(data: &DataSet) -> bool {
    let (mut first, mut wafer_of_width) = (None, BTreeMap::new());
    data.rows().any(|row| {
        let (details, width) = (data.details(&row), row.measured.width.map(f64::to_bits));
        let environment = (&details.condition, &details.condition_from, details.temperature);
        *first.get_or_insert(environment) != environment
            || (!details.wafer.is_empty()
                && *wafer_of_width.entry(width).or_insert(&details.wafer) != &details.wafer)
    })
}

/// Whether the data call for these plots, and not for those of [`super::data`].
pub fn applies(state: &State) -> bool {
    let tables = state.data.tables();
    state.plain_data().is_none()
        || tables.iter().any(|table| table.kind == Kind::Log)
        || (tables.iter().any(has_own_details) && has_unlike_rows(&state.data))
        || has_scattered_widths(state)
}

/// At most [`MOST_PLOTS`] of each kind, and the number of rows that are then on none of them.
fn panels(context: &Context, is_together: bool) -> (Vec<Panel>, usize) {
    let (mut shown, mut hidden) = (Vec::new(), Vec::new());
    for mut panels in [
        sweeps::panels(context, is_together),
        records::transitions(context, is_together),
        records::logs(context),
    ] {
        hidden.extend(panels.split_off(panels.len().min(MOST_PLOTS)));
        shown.extend(panels);
    }
    if hidden.is_empty() {
        return (shown, 0);
    }
    let places = |panels: &[Panel]| -> BTreeSet<_> {
        panels.iter().flat_map(Panel::entries).map(|entry| entry.row.place).collect()
    };
    let missing = places(&hidden).difference(&places(&shown)).count();
    (shown, missing)
}

/// Whether the choice of all wafers on one plot changes anything.
pub fn can_join(scene: &Scene) -> bool {
    let context = Context::new(scene);
    let count = |is_together| {
        sweeps::panels(&context, is_together).len() + records::transitions(&context, is_together).len()
    };
    count(true) < count(false)
}

/// Steady states and films, then transitions, then logs. `bands` are those of the [`queries`].
pub fn against_data(scene: &Scene, bands: &Bands) -> Vec<Plot> {
    let context = Context::new(scene);
    let (panels, missing) = panels(&context, scene.state.is_on(Choice::Together));
    let mut plots: Vec<Plot> = panels.iter().map(|panel| chart::plot(&context, panel, bands)).collect();
    let mut curves = panels.iter().flat_map(|panel| &panel.curves);
    if missing > 0 || curves.any(|curve| curve.misses_its_rows(&context)) {
        let after = panels.iter().take_while(|panel| panel.curves[0].along().is_some()).count();
        plots.splice(after..after, agreement::plot(&context));
    }
    if missing > 0 {
        let text = format!(
            "there are {MOST_PLOTS} plots of each kind at most, so {missing} more {} on none of them. \
             The residuals and χ² have every row that is in use",
            if missing == 1 { "row is" } else { "rows are" }
        );
        plots.push(Plot::chart("unplotted", "Rows without a plot", Err(Error(text))));
    }
    plots
}

/// What has to be predicted for the band of one curve.
pub struct Query {
    /// The key of its [`Bands`].
    pub id: String,
    /// The x of each row of `data`, or the level of a characteristic time.
    pub grid: Vec<f64>,
    /// Rows in the environment of the curve, at its width and rates.
    pub data: Data,
}

/// One for each curve, whether or not the wafers share a plot.
pub fn queries(scene: &Scene) -> Vec<Query> {
    let (context, mut queries) = (Context::new(scene), Vec::<Query>::new());
    for panel in [false, true].into_iter().flat_map(|is_together| panels(&context, is_together).0) {
        for curve in &panel.curves {
            if queries.iter().any(|known| known.id == curve.id) {
                continue;
            }
            let grid = curve.grid(panel.reach(&context), panel.x.is_stretched(), BAND_POINTS);
            if let Ok(Some(data)) = curve.queries(&context, &grid) {
                queries.push(Query { id: curve.id.clone(), grid, data });
            }
        }
    }
    queries
}
