//! From a panel to its figure.

use bcf_scenario::checks::span;
use bcf_scenario::number::fixed;
use bcf_scenario::table::Row;
use bcf_scenario::{Observed, Result};
use bcf_solver::fit::study::Candidate;

use super::context::Context;
use super::curve::{Course, Curve, Panel, Stage};
use super::setting::Quantity;
use super::{Bands, bars};
use crate::figure::{Axis, Figure, Ink, MOST_BARS, Mark, Point, Series};
use crate::picture::Plot;
use crate::plots::changes::{self, Change};
use crate::plots::data::WIDER;

/// The points of a curve, besides those at its rows.
const CURVE_POINTS: u32 = 90;
/// A curve is computed at each row too, if its plot has no more than this many.
const MOST_EXACT: usize = 300;

/// The labels that all curves share, and what is left to name each.
fn names(curves: &[Curve]) -> (Vec<&str>, Vec<String>) {
    let first = &curves[0].labels;
    let is_shared = |index: usize| curves.iter().all(|curve| curve.labels[index] == first[index]);
    let shared = (0..first.len()).filter(|&index| is_shared(index) && !first[index].is_empty());
    let mut names: Vec<String> = Vec::new();
    for curve in curves {
        let own =
            curve.labels.iter().enumerate().filter(|(index, label)| !is_shared(*index) && !label.is_empty());
        let mut name = own.map(|(_, label)| label.as_str()).collect::<Vec<_>>().join(", ");
        if name.is_empty() {
            let is_steady =
                matches!(Observed::from(curve.first().measured.observable), Observed::Steady { .. });
            let are_films = curves.iter().any(|other| {
                matches!(Observed::from(other.first().measured.observable), Observed::Film { .. })
            });
            name =
                if is_steady && are_films && curves.len() > 1 { "steady state" } else { "measured" }.into();
        }
        // The legend has one entry for each name.
        if names.contains(&name) {
            name = format!("{name} ({})", names.len() + 1);
        }
        names.push(name);
    }
    (shared.map(|index| first[index].as_str()).collect(), names)
}

/// An entry of the legend that stands for series of several colours.
fn key(name: &str, ink: Ink, mark: Mark) -> Series {
    Series::new(name, ink, mark, vec![(f64::NAN, f64::NAN)])
}

/// Builds the series of one panel.
struct Chart<'a> {
    context: &'a Context<'a>,
    panel: &'a Panel,
    /// Of each curve.
    names: Vec<String>,
    /// The part of the x axis that is on show.
    view: (f64, f64),
}

impl Chart<'_> {
    fn is_single(&self) -> bool {
        self.panel.curves.len() == 1
    }

    /// That of a curve, or `alone` if there is no other.
    fn ink(&self, index: usize, alone: Ink) -> Ink {
        if self.is_single() { alone } else { Ink::Kind(index) }
    }

    /// The name of a series that belongs to a curve.
    fn name(&self, index: usize, what: &str) -> String {
        if self.is_single() { what.into() } else { format!("{what}, {}", self.names[index]) }
    }

    /// The places at which the curves are computed.
    fn grid(&self) -> Vec<f64> {
        let (context, panel) = (self.context, self.panel);
        let is_chosen = context.scene.state.axis(&panel.id, 0).spacing.is_some();
        let first = &panel.curves[0];
        let mut grid = first.grid(panel.reach(context), panel.x.is_stretched() || is_chosen, CURVE_POINTS);
        if first.along().is_none() && self.view != panel.x.range {
            grid.extend(first.grid(self.view, false, CURVE_POINTS));
        }
        if panel.entries().count() <= MOST_EXACT {
            grid.extend(panel.entries().map(|entry| first.place(context, &entry.row)));
        }
        grid.sort_by(f64::total_cmp);
        grid.dedup();
        grid
    }

    /// What the curves are drawn at, unless it is the stated values.
    fn fitted_text(&self) -> &'static str {
        let is_loose = |curve: &Curve| matches!(curve.course, Course::Sweep { is_loose: true, .. });
        if self.panel.curves.iter().any(is_loose) {
            return " at the mean of each set";
        }
        let fitted = &self.context.fitted;
        let (mut has_width, mut has_rate) = (false, fitted.calibration.is_some());
        for curve in &self.panel.curves {
            let Some(wafer) = curve.wafer() else { continue };
            has_width |= fitted.width(wafer).is_some();
            has_rate |= held_rates(curve).into_iter().any(|rate| fitted.rate(wafer, rate).is_some());
        }
        match (has_width, has_rate) {
            (true, true) => " at the fitted w and G",
            (true, false) => " at the fitted w",
            (false, true) => " at the fitted G",
            (false, false) => "",
        }
    }

    /// The curves of the model and of its rivals, and the bands.
    fn models(&self, bands: &Bands) -> Result<Vec<Series>> {
        let (context, scene, grid) = (self.context, self.context.scene, self.grid());
        let model_name = format!("{}{}", scene.name(), self.fitted_text());
        let (mut lines, mut washes, mut rivals) = (Vec::<Series>::new(), Vec::new(), Vec::<Series>::new());
        let mut band_name = None;
        for (index, curve) in self.panel.curves.iter().enumerate() {
            let Some(data) = curve.queries(context, &grid)? else { continue };
            let points = |candidate: &Candidate| -> Result<Vec<Point>> {
                let values = data.evaluate(candidate)?.predicted;
                Ok(grid
                    .iter()
                    .zip(values)
                    .map(|(&place, value)| curve.point(context, place, value))
                    .collect())
            };
            for (number, rival) in scene.rivals.iter().enumerate() {
                // An overlay has one set of parameters for all conditions.
                let is_overlay = number < scene.overlays().len();
                let candidate =
                    if is_overlay { rival.model.into() } else { scene.state.candidate(rival.model)? };
                let points = points(&candidate)?;
                if !rivals.iter().any(|known| known.ink == rival.ink && known.points == points) {
                    rivals.push(
                        Series::new(&self.name(index, &rival.name), rival.ink, rival.mark, points).unlisted(),
                    );
                }
            }
            let (points, ink) = (points(&context.candidate.clone()?)?, self.ink(index, Ink::Main));
            // Conditions that the model does not tell apart share one curve, which is striped in their colours.
            let same = lines.iter().filter(|known| known.points == points).count();
            let mark = [Mark::Line, Mark::Dashed, Mark::Dotted][same.min(2)];
            lines.push(Series::new(&self.name(index, &model_name), ink, mark, points).unlisted());
            for (name, outline) in bands.get(&curve.id).filter(|_| same == 0).into_iter().flatten() {
                let shown = |&(x, y): &Point| (curve.along().map_or(x, |along| along.shown(context, x)), y);
                let outline = outline.iter().map(shown).collect();
                washes.push(Series::new(&self.name(index, name), ink, Mark::Band, outline).unlisted());
                band_name.get_or_insert(name);
            }
        }
        if lines.is_empty() {
            return Ok(lines);
        }
        let ink = if self.is_single() { Ink::Main } else { Ink::Muted };
        let is_striped = lines.iter().any(|line| line.mark != Mark::Line);
        let name = if is_striped { format!("{model_name} (striped where shared)") } else { model_name };
        let mut series = vec![key(&name, ink, Mark::Line)];
        series.extend(band_name.map(|name| key(name, ink, Mark::Band)));
        series.extend(scene.rivals.iter().map(|rival| key(&rival.name, rival.ink, rival.mark)));
        series.extend(washes.into_iter().chain(lines).chain(rivals));
        Ok(series)
    }

    /// The rows of each curve with their error bars, then those that are left out.
    fn measured(&self) -> Result<Vec<Series>> {
        let (context, curves) = (self.context, &self.panel.curves);
        let others = bars::others(context, curves);
        let (mut series, mut left_out) = (Vec::new(), Vec::new());
        for (index, curve) in curves.iter().enumerate() {
            let (name, ink) = (&self.names[index], self.ink(index, Ink::Text));
            let point = |row: &Row| curve.point(context, curve.place(context, row), row.measured.value);
            let mut rows: Vec<(Row, Point)> =
                curve.entries.iter().map(|entry| (entry.row, point(&entry.row))).collect();
            if rows.len() > MOST_EXACT {
                // A long record is thinned, so zooming in shows more of it.
                rows.retain(|(_, (x, _))| (self.view.0..=self.view.1).contains(x));
            }
            let [used, unused] = Series::measured(name, &rows, matches!(curve.course, Course::Times { .. }));
            series.push(Series { ink, ..used });
            series.extend(bars::horizontal(context, curve, name, ink));
            if !others.is_empty() {
                series.push(bars::outer(context, curve, &others, name, ink)?);
            }
            left_out.push(Series { ink, ..unused });
        }
        if !others.is_empty() {
            let symbol = |&quantity: &Quantity| if quantity == Quantity::Width { "w" } else { "G" };
            let symbols = others.iter().map(symbol).collect::<Vec<_>>().join(" and ");
            series.push(key(&format!("outer bars: with the error of {symbols}"), Ink::Muted, Mark::Hair));
        }
        series.extend(left_out);
        Ok(series)
    }

    /// A cross at the prediction for each row, if some of those are not on their curves.
    fn predictions(&self) -> Vec<Series> {
        let (context, curves) = (self.context, &self.panel.curves);
        let Some(evaluation) = &context.evaluation else { return Vec::new() };
        if !curves.iter().any(|curve| curve.misses_its_rows(context)) {
            return Vec::new();
        }
        let name = if evaluation.adjustments.is_empty() {
            "predicted for each row"
        } else {
            "predicted at its fitted w and G"
        };
        let mut series =
            vec![key(name, if self.is_single() { Ink::Main } else { Ink::Muted }, Mark::Crosses)];
        for (index, curve) in curves.iter().enumerate() {
            let mut points = Vec::new();
            for entry in curve.entries.iter().step_by(curve.entries.len().div_ceil(MOST_EXACT)) {
                let place = curve.place(context, &entry.row);
                points.extend(context.predicted(entry).map(|value| curve.point(context, place, value)));
            }
            let ink = self.ink(index, Ink::Main);
            series.push(Series::new(&self.name(index, name), ink, Mark::Crosses, points).unlisted());
        }
        series
    }

    fn y_axis(&self, series: &[Series]) -> Axis {
        let first = &self.panel.curves[0];
        if matches!(first.course, Course::Times { .. }) {
            return Axis::fraction("remaining, Δf/Δf(0)");
        }
        let mut values = Vec::new();
        for series in series.iter().filter(|series| series.mark != Mark::Band) {
            let is_upright = matches!(series.mark, Mark::Measured { horizontal: false, .. });
            for (index, &(_, y)) in series.points.iter().enumerate() {
                let error = if is_upright { series.errors[index] } else { 0.0 };
                values.extend([y - error, y + error].map(|y| y.clamp(-0.1, 1.1)));
            }
        }
        Axis::around(if first.is_wider() { WIDER } else { "α fraction, f" }, "", values)
    }

    fn summary(&self) -> String {
        let (context, units) = (self.context, &self.context.scene.units);
        let mut text = String::new();
        for (curve, name) in self.panel.curves.iter().zip(&self.names) {
            let used = || curve.entries.iter().filter(|entry| entry.used.is_some());
            let count = used().count();
            if !self.is_single() {
                text += &format!("For {name}: ");
            }
            text += &format!("{count} measured point{}", if count == 1 { "" } else { "s" });
            let residuals =
                used().filter_map(|entry| Some(entry.row.measured.residual(context.predicted(entry)?).abs()));
            let worst = span(residuals).1;
            if worst >= 0.0 {
                text += &format!(", at most {} σ from the prediction", fixed(worst, 1));
            }
            if let Some(width) = curve.wafer().and_then(|wafer| context.fitted.width(wafer)) {
                text += &format!(", which is for the fitted {}", units.wafer(width));
            }
            text += ". ";
        }
        let left_out = self.panel.entries().filter(|entry| entry.used.is_none()).count();
        if left_out > 0 {
            text += &format!("{left_out} more {} left out. ", if left_out == 1 { "is" } else { "are" });
        }
        if let Some(factor) = context.fitted.calibration {
            text += &format!("The model takes every rate to be {} times the stated one. ", fixed(factor, 3));
        }
        text.trim_end().into()
    }

    fn figure(&self, bands: &Bands) -> Result<Figure> {
        let (models, measured) = (self.models(bands)?, self.measured()?);
        let is_dense = self.panel.curves.iter().any(|curve| curve.entries.len() > MOST_BARS);
        let layers = if is_dense { [measured, models] } else { [models, measured] };
        let series: Vec<Series> = layers.into_iter().flatten().chain(self.predictions()).collect();
        let mut figure = Figure::new(self.panel.x.clone(), self.y_axis(&series), series, self.summary());
        if let Course::Log(stages) = &self.panel.curves[0].course {
            let change = |stage: &Stage| Change {
                time: stage.start,
                growth: stage.growth,
                label: stage.label.clone(),
            };
            let changes: Vec<Change> = stages.iter().map(change).collect();
            changes::mark(&mut figure, &changes, self.view, &self.context.scene.units);
        }
        Ok(figure)
    }
}

/// The stated rates that stay the same along a curve, or that it passes through in time.
fn held_rates(curve: &Curve) -> Vec<f64> {
    match &curve.course {
        Course::Scatter(_) | Course::Sweep { along: Quantity::Rate, .. } => Vec::new(),
        Course::Sweep { at, .. } => vec![at[Quantity::Rate]],
        &Course::Trace { from, to } | &Course::Times { from, to } => vec![from, to],
        Course::Log(stages) => stages.iter().map(|stage| stage.growth).collect(),
    }
}

pub fn plot(context: &Context, panel: &Panel, bands: &Bands) -> Plot {
    let (shared, names) = names(&panel.curves);
    let title = [panel.subject.as_str()].into_iter().chain(shared).collect::<Vec<_>>().join(", ");
    let [from, to] = context.scene.state.axis(&panel.id, 0).ends;
    let view = span([from.unwrap_or(panel.x.range.0), to.unwrap_or(panel.x.range.1)]);
    Plot::chart(&panel.id, &title, Chart { context, panel, names, view }.figure(bands))
}
