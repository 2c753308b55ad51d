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
        .map(|group| {
            Plot::chart(&group.id, &group.transition.label(&scene.state.units()), group.figure(scene))
        })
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

/// How far each row lies from its prediction, in σ.
pub fn residuals(rows: &[Measurement], predicted: &[f64]) -> Plot {
    /// With more rows than the first, dots would hide each other. With more than the second, some are left out.
    const CROWD: (usize, usize) = (150, 3000);
    let all: Vec<f64> = rows.iter().zip(predicted).map(|(row, &value)| row.residual(value)).collect();
    let (ends, stride) = ((0.5, all.len() as f64 + 0.5), all.len().div_ceil(CROWD.1).max(1));
    let mut series = vec![Series::new(
        "± 1 σ",
        Ink::Muted,
        Mark::Band,
        vec![(ends.0, -1.0), (ends.1, -1.0), (ends.1, 1.0), (ends.0, 1.0)],
    )];
    let kind = |row: &Measurement| match row.observable {
        Observable::Time { .. } => 1,
        Observable::Trace { .. } => 2,
        _ => 0,
    };
    let kinds = [
        ("steady states", Ink::Main, Mark::Dots),
        ("times", Ink::Main, Mark::Rings),
        ("traces", Ink::Rival(0), Mark::Dots),
    ];
    for (index, (name, ink, mark)) in kinds.into_iter().enumerate() {
        let own: Vec<_> = (0..all.len())
            .filter(|&row| kind(&rows[row]) == index)
            .map(|row| (row as f64 + 1.0, all[row]))
            .collect();
        let (mark, stride) = if own.len() > CROWD.0 { (Mark::Hair, stride) } else { (mark, 1) };
        series.extend(
            (!own.is_empty())
                .then(|| Series::new(name, ink, mark, own.into_iter().step_by(stride).collect())),
        );
    }
    let (row, worst) = all
        .iter()
        .enumerate()
        .fold((0, 0.0), |worst, (row, each)| if each.abs() > worst.1 { (row, each.abs()) } else { worst });
    // Just past a round number, so that a low plot has a tick on each side.
    let decade = 10f64.powf(worst.max(1.5).log10().floor());
    let reach =
        1.15 * decade * [2.0, 5.0].into_iter().find(|digit| 1.05 * digit * decade >= worst).unwrap_or(10.0);
    let summary = format!("The largest is {} σ, in row {}.", fixed(worst, 1), row + 1);
    let figure = Figure::new(
        Axis::linear("row", "", ends),
        Axis::linear("residual", "σ", (-reach, reach)),
        series,
        summary,
    );
    Plot::chart("residuals", "Predicted less measured", Ok(figure))
}
