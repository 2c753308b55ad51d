//! The model against the data (Fig. 9).

use bcf_scenario::number::{fixed, quantity, round_up};
use bcf_scenario::traces::{self, Transition};
use bcf_scenario::{Key, Result};
use bcf_solver::fit::{Measurement, Observable};
use bcf_solver::{Growth, Model, Trajectory};

use super::{dynamics, steady};
use crate::figure::{Axis, Figure, Ink, Mark, Series};
use crate::picture::Plot;
use crate::scene::Scene;

/// The most plots of each kind. The tables and χ² have all the data.
const MOST_PLOTS: usize = 9;

/// The times, or the trace, of one transition.
pub(crate) struct Group {
    pub id: String,
    pub transition: Transition,
    pub is_trace: bool,
    /// (t, level or f, σ).
    rows: Vec<(f64, f64, f64)>,
}

impl Group {
    pub fn all(scene: &Scene) -> Vec<Self> {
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

    pub fn axis(&self) -> Axis {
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
        let points = Series::measured("measured", self.rows.clone(), !self.is_trace);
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
pub(crate) fn widths(scene: &Scene) -> Vec<(String, f64)> {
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

/// One plot for each transition in the data.
pub fn transitions(scene: &Scene) -> Vec<Plot> {
    Group::all(scene)
        .iter()
        .map(|group| Plot::chart(&group.id, &group.transition.label(), group.figure(scene)))
        .collect()
}

/// The steady states at each measured width, then the transitions.
pub fn against_data(scene: &Scene) -> Vec<Plot> {
    let plot = |(id, width): (String, f64)| {
        let title = format!("Steady states, w = {}", quantity(width, "m", 3));
        Plot::chart(&id, &title, steady::at_width(scene, width))
    };
    widths(scene).into_iter().map(plot).chain(transitions(scene)).collect()
}
