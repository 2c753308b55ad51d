//! The model against the data (Fig. 9), profiles, and the next measurement.

use bcf_scenario::checks::span;
use bcf_scenario::fitting::Report;
use bcf_scenario::fitting::next::Survey;
use bcf_scenario::number::{fixed, quantity, round_up};
use bcf_scenario::traces::{self, Transition};
use bcf_scenario::{Key, Keyed, Result};
use bcf_solver::fit::{Covariance, Data, Measurement, Observable};
use bcf_solver::{Growth, Model, Trajectory};

use super::{Plot, Scene, dynamics, steady};
use crate::figure::{Axis, Figure, Ink, Mark, Point, Series};

/// The outline of the confidence band of each plot, by the plot's id.
pub type Bands = Keyed<Vec<Point>>;

/// The most plots of each kind, and the most points in one. The tables and χ² have them all.
const MOST_PLOTS: usize = 9;
const MOST_POINTS: usize = 1500;

/// (x, y, σ) as squares with error bars.
pub(super) fn measured(name: &str, rows: Vec<(f64, f64, f64)>, horizontal: bool) -> Series {
    let stride = rows.len().div_ceil(MOST_POINTS).max(1);
    let name = if stride > 1 { format!("{name} (1 in {stride})") } else { name.into() };
    let (points, errors) = rows.into_iter().step_by(stride).map(|(x, y, sigma)| ((x, y), sigma)).unzip();
    Series { errors, ..Series::new(&name, Ink::Text, Mark::Measured { horizontal }, points) }
}

/// The times, or the trace, of one transition.
struct Group {
    id: String,
    transition: Transition,
    is_trace: bool,
    /// (t, level or f, σ).
    rows: Vec<(f64, f64, f64)>,
}

impl Group {
    fn all(scene: &Scene) -> Vec<Self> {
        let mut groups = Vec::new();
        for (transition, rows) in
            traces::transitions(scene.state.data.data().rows()).into_iter().take(MOST_PLOTS)
        {
            for is_trace in [false, true] {
                let point = |row: &Measurement| match row.observable {
                    Observable::Time { level, .. } if !is_trace => Some((row.value, level, row.sigma)),
                    Observable::Trace { time, .. } if is_trace => Some((time, row.value, row.sigma)),
                    _ => None,
                };
                let rows: Vec<_> = rows.iter().filter_map(point).collect();
                if !rows.is_empty() {
                    groups.push(Self {
                        id: format!("transition-{}", groups.len() + 1),
                        transition,
                        is_trace,
                        rows,
                    });
                }
            }
        }
        groups
    }

    fn axis(&self) -> Axis {
        let latest = self.rows.iter().map(|row| row.0).fold(1e-200, f64::max);
        Axis::linear(
            "time, t",
            "s",
            (0.0, if self.is_trace { 1.04 * latest } else { round_up(1.5 * latest) }),
        )
    }

    fn path(&self, model: &Model) -> Result<Trajectory> {
        let model = self.transition.width.map_or(Ok(*model), |width| model.with_width(width))?;
        Ok(model
            .flow(Growth::Rate(self.transition.to))?
            .trajectory(model.flow(Growth::Rate(self.transition.from))?.steady_state())?)
    }

    fn figure(&self, scene: &Scene) -> Result<Figure> {
        let x = self.axis();
        let curve = |path: &Trajectory| {
            if self.is_trace {
                x.grid(150).map(|time| (time, path.at(time))).collect()
            } else {
                dynamics::remaining(path, 0.002)
            }
        };
        let path = self.path(&scene.model)?;
        let mut series = vec![Series::new(scene.name(), Ink::Main, Mark::Line, curve(&path))];
        for rival in &scene.rivals {
            series.push(Series::new(&rival.name, rival.ink, rival.mark, curve(&self.path(&rival.model)?)));
        }
        let points = measured("measured", self.rows.clone(), !self.is_trace);
        series.insert(if self.rows.len() > 80 { 0 } else { series.len() }, points);
        let y = match self.is_trace {
            true => Axis::around(
                "α fraction, f",
                "",
                series.iter().flat_map(|series| &series.points).map(|point| point.1),
            ),
            false => Axis::fraction("remaining, Δf/Δf(0)"),
        };
        let summary = format!(
            "The model goes from f = {} to {}, half way in {}. {} measured points.",
            fixed(path.at(0.0), 3),
            fixed(path.end(), 3),
            quantity(path.time_to(0.5), "s", 3),
            self.rows.len()
        );
        Ok(Figure::new(x, y, series, summary))
    }
}

/// The terrace widths at which steady states were measured, with the ids of their plots.
fn widths(scene: &Scene) -> Vec<(String, f64)> {
    let own = scene.state.stored(Key::Width);
    let mut widths: Vec<f64> = Vec::new();
    for row in scene.state.data.data().rows().iter().filter(|row| Transition::of(row).is_none()) {
        let width = row.width.unwrap_or(own);
        if widths.len() < MOST_PLOTS && !widths.iter().any(|&known| steady::is_same_width(known, width)) {
            widths.push(width);
        }
    }
    widths.extend(widths.is_empty().then_some(own));
    widths.into_iter().zip(1..).map(|(width, index): (f64, u32)| (format!("steady-{index}"), width)).collect()
}

fn banded(id: &str, title: &str, figure: Result<Figure>, bands: &Bands) -> Plot {
    let add = |mut figure: Figure| {
        if let Some(outline) = bands.get(id) {
            let after =
                figure.series.iter().position(|series| series.ink == Ink::Main).map_or(0, |index| index + 1);
            figure.series.insert(after, Series::new("68 % band", Ink::Main, Mark::Band, outline.clone()));
        }
        figure
    };
    Plot::chart(id, title, figure.map(add))
}

pub fn transitions(scene: &Scene, bands: &Bands) -> Vec<Plot> {
    Group::all(scene)
        .iter()
        .map(|group| banded(&group.id, &group.transition.label(), group.figure(scene), bands))
        .collect()
}

pub fn against_data(scene: &Scene, bands: &Bands) -> Vec<Plot> {
    let plot = |(id, width): (String, f64)| {
        banded(
            &id,
            &format!("Steady states, w = {}", quantity(width, "m", 3)),
            steady::at_width(scene, width),
            bands,
        )
    };
    widths(scene).into_iter().map(plot).chain(transitions(scene, bands)).collect()
}

/// The bands of [`against_data`], with errors multiplied by `scale`. A plot whose band fails has none.
pub fn bands(scene: &Scene, covariance: &Covariance, scale: f64) -> Bands {
    let mut bands = Bands::default();
    let mut add = |id: &str, width, grid: Vec<f64>, observable: &dyn Fn(f64) -> Observable| {
        let observables: Vec<_> = grid.iter().map(|&x| observable(x)).collect();
        let Ok(band) = Data::queries(&observables, width).and_then(|data| covariance.band(&data)) else {
            return;
        };
        let edge = |(index, sign): (usize, f64)| {
            let (value, sigma) = (band[index].0, sign * scale * band[index].1);
            match observables[index] {
                Observable::Time { level, .. } => (value * (sigma / value).exp(), level),
                _ => (grid[index], (value + sigma).clamp(0.0, 1.0)),
            }
        };
        let around =
            (0..grid.len()).map(|index| (index, 1.0)).chain((0..grid.len()).rev().map(|index| (index, -1.0)));
        bands.push(id, around.map(edge).collect::<Vec<_>>());
    };
    for (id, width) in widths(scene) {
        add(
            &id,
            Some(width),
            Axis::linear("", "", scene.state.growth_range()).grid(240).collect(),
            &|growth| Observable::Steady { growth },
        );
    }
    for group in Group::all(scene) {
        let Transition { width, from, to } = group.transition;
        match group.is_trace {
            true => add(&group.id, width, group.axis().grid(100).collect(), &|time| Observable::Trace {
                from,
                to,
                time,
            }),
            false => {
                add(&group.id, width, Axis::linear("", "", (0.999, 0.005)).grid(80).collect(), &|level| {
                    Observable::Time { from, to, level }
                })
            }
        }
    }
    bands
}

pub fn profiles(report: &Report) -> Vec<Plot> {
    let allowed = report.error_scale * report.error_scale;
    let mut plots = Vec::new();
    for (name, estimate) in report.parameters.0.iter().filter(|entry| entry.1.profile.len() > 1) {
        let Some(spec) = Key::named(name).map(Key::spec) else { continue };
        let range = span(estimate.profile.iter().map(|point| point.0));
        let x = Axis {
            log: range.0 > 0.0 && range.1 > 30.0 * range.0,
            ..Axis::linear(spec.symbol, spec.unit, range)
        };
        let limits = estimate.lower.into_iter().chain(estimate.upper).map(|limit| (limit, allowed));
        let series = vec![
            Series::new("68 % level", Ink::Muted, Mark::Dashed, vec![(range.0, allowed), (range.1, allowed)])
                .unlisted(),
            Series::new("profile", Ink::Main, Mark::Line, estimate.profile.clone()).unlisted(),
            Series::new("limit", Ink::Main, Mark::Rings, limits.collect()).unlisted(),
            Series::new("best fit", Ink::Main, Mark::Dots, vec![(estimate.value, 0.0)]).unlisted(),
        ];
        let [.., interval] = report.estimate_text(name);
        let figure = Figure::new(
            x,
            Axis::linear("Δχ²", "", (-0.15 * allowed, 4.4 * allowed)),
            series,
            format!("The 68 % interval: {interval}."),
        );
        plots.push(Plot::chart(
            &format!("profile-{name}"),
            &format!("{}: {interval}", spec.symbol),
            Ok(figure),
        ));
    }
    plots
}

/// `surveys` holds, for each rival, one at this width and one at the other.
pub fn separations(scene: &Scene, surveys: &[[Survey; 2]]) -> Vec<Plot> {
    let plot = |id, title, timed: bool| {
        let mut series = Vec::new();
        for (rival, pair) in scene.rivals.iter().zip(surveys) {
            for (survey, mark) in pair.iter().zip([Mark::Line, Mark::Dashed]) {
                let points = survey
                    .points
                    .iter()
                    .map(|&(rate, steady, time)| (rate, if timed { time } else { Some(steady) }));
                let points = points
                    .map(|(rate, found)| (rate, found.map_or(f64::NAN, |found| found.sigmas)))
                    .collect();
                series.push(Series::new(
                    &format!("{}, {}", rival.name, quantity(survey.width, "m", 3)),
                    rival.ink,
                    mark,
                    points,
                ));
            }
        }
        let most = series.iter().flat_map(|series| &series.points).map(|point| point.1).fold(0.0, f64::max);
        let y = Axis::linear("separation", "σ", (0.0, (1.08 * most).max(1.0)));
        let summary = format!("The predictions are at most {} σ apart.", fixed(most, 1));
        Plot::chart(
            id,
            title,
            Ok(Figure::new(
                Axis::linear("growth rate, G", "ML/s", scene.state.growth_range()),
                y,
                series,
                summary,
            )),
        )
    };
    vec![
        plot("next-steady", "A steady state at G", false),
        plot("next-transition", "The best time of a transition between 0 and G", true),
    ]
}
