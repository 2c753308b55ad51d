//! Several wafers on one plot.

use bcf_scenario::checks::span;
use bcf_scenario::traces::Transition;
use bcf_scenario::{Choice, Error};

use super::data::{self, ALL_STEADY, Group};
use super::steady::is_same_width;
use crate::figure::{Axis, Figure, Ink, Mark, Series};
use crate::picture::{Picture, Plot};
use crate::scene::Scene;

/// The plot of one wafer.
struct Member {
    id: String,
    width: f64,
    /// The id and the title of the plot that it joins.
    shared_id: String,
    title: String,
}

/// A series of one wafer, in its colour. Its measured points name it in the legend.
fn in_wafer_colour(series: Series, wafer: usize, name: &str) -> Series {
    match (series.mark, series.ink) {
        (Mark::Measured { hollow: false, .. }, _) => {
            Series { ink: Ink::Kind(wafer), name: name.into(), ..series }
        }
        (Mark::Line, Ink::Main) => {
            Series { ink: Ink::Kind(wafer), name: format!("{}, {name}", series.name), ..series }.unlisted()
        }
        (_, Ink::Main) | (Mark::Measured { .. }, _) => Series { ink: Ink::Kind(wafer), ..series },
        _ => series,
    }
}

fn joined(one: Figure, other: Figure) -> Figure {
    let hull = |one: Axis, other: Axis| Axis {
        range: span([one.range.0, one.range.1, other.range.0, other.range.1]),
        ..one
    };
    Figure::new(
        hull(one.x, other.x),
        hull(one.y, other.y),
        [one.series, other.series].concat(),
        format!("{} {}", one.summary, other.summary),
    )
}

/// The plots against the data, with those that differ only in their wafer joined, if the state asks for that.
pub fn together(plots: Vec<Plot>, scene: &Scene) -> Vec<Plot> {
    if !scene.state.is_on(Choice::Together) {
        return plots;
    }
    let mut members = Vec::new();
    for (id, width) in data::widths(scene) {
        members.push(Member { id, width, shared_id: ALL_STEADY.into(), title: "Steady states".into() });
    }
    for group in Group::all(scene) {
        members.push(Member {
            width: group.transition.width.unwrap_or(scene.state.measured_width()),
            shared_id: group.shared_id(scene),
            title: group.transition.change(&scene.units),
            id: group.id,
        });
    }
    let mut widths: Vec<f64> = members.iter().map(|member| member.width).collect();
    widths.sort_by(|a, b| b.total_cmp(a));
    widths.dedup_by(|a, b| is_same_width(*a, *b));

    let mut shared: Vec<Plot> = Vec::new();
    for plot in plots {
        let (Some(Member { width, shared_id: id, title, .. }), Ok(Picture::Chart(figure))) =
            (members.iter().find(|member| member.id == plot.id), &plot.picture)
        else {
            shared.push(plot);
            continue;
        };
        let (wafer, name) = (
            widths.iter().position(|&known| is_same_width(known, *width)).unwrap_or(0),
            scene.units.wafer(*width),
        );
        let series =
            figure.series.iter().map(|series| in_wafer_colour(series.clone(), wafer, &name)).collect();
        let figure =
            Figure::new(figure.x.clone(), figure.y.clone(), series, format!("At {name}: {}", figure.summary));
        match shared.iter_mut().find(|known| known.id == *id).map(|known| &mut known.picture) {
            Some(Ok(Picture::Chart(known))) => *known = joined(known.clone(), figure),
            _ => shared.push(Plot::chart(id, title, Ok(figure))),
        }
    }
    for plot in &mut shared {
        if let Ok(Picture::Chart(figure)) = &mut plot.picture {
            // The curves and the bands lie under every wafer's points.
            let rank = |series: &Series| match (series.mark, series.ink) {
                (Mark::Measured { hollow, .. }, Ink::Kind(wafer)) => (1 + usize::from(hollow), wafer),
                _ => (0, 0),
            };
            figure.series.sort_by_key(rank);
        }
    }
    shared
}

/// The plot of the registry: each transition against the data.
pub fn transitions(scene: &Scene) -> Vec<Plot> {
    let (mut plots, is_of_model) = (together(data::transitions(scene), scene), data::of_model(&scene.state));
    if scene.state.data.rows().any(|row| Transition::of(&row.measured).is_some() && !is_of_model(&row)) {
        let text = "wider shares and rows of other conditions are shown in the Fit view";
        plots.push(Plot::chart("unplotted", "Other transitions", Err(Error(text.into()))));
    }
    plots
}
