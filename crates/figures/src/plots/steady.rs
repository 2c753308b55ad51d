//! Steady states against growth rate (Figs. 9a and 11).

use bcf_scenario::checks::span;
use bcf_scenario::number::fixed;
use bcf_scenario::table::Row;
use bcf_scenario::train::Bunching;
use bcf_scenario::{Choice, Key, Observed, Result, refuse};
use bcf_solver::{Diagram, Growth, Model};

use crate::figure::{Axis, Cursor, Figure, Ink, Mark, Point, Series, Zone};
use crate::scene::Scene;

/// Widths this close are one sample.
pub(super) fn is_same_width(one: f64, other: f64) -> bool {
    (one / other - 1.0).abs() < 1e-3
}

/// The branches of one model, with G in units of `unit`.
fn branches(diagram: &Diagram, unit: f64, name: &str, ink: Ink, mark: Mark) -> Vec<Series> {
    let series = |branch: &bcf_solver::Branch| {
        let points = branch.points.iter().map(|&(rate, f)| (rate / unit, f)).collect();
        match (branch.stable, ink) {
            (true, _) => Series::new(name, ink, mark, points),
            (false, Ink::Main) => Series::new("unstable", ink, Mark::Dashed, points),
            (false, _) => Series::new(&format!("{name}, unstable"), ink, Mark::Dashed, points).unlisted(),
        }
    };
    let (stable, unstable): (Vec<_>, Vec<_>) = diagram.branches.iter().partition(|branch| branch.stable);
    stable.into_iter().chain(unstable).map(series).collect()
}

/// The stretches of the stable branches on which the steps bunch, with G in units of `unit`.
fn bunching(scene: &Scene, model: &Model, diagram: &Diagram, unit: f64) -> Series {
    /// Every so many points are tried, and those between two that differ.
    const STRIDE: usize = 8;
    let mut points = Vec::new();
    for branch in diagram.branches.iter().filter(|branch| branch.stable) {
        let grows = |&(rate, f): &Point| {
            Bunching::threatens(model, Growth::Rate(rate), f, scene.duration(), scene.state.calm_for())
        };
        let mut grew = grows(&branch.points[0]);
        for chunk in branch.points.chunks(STRIDE) {
            let (last, before) = (chunk.len() - 1, grew);
            grew = grows(&chunk[last]);
            let change = if grew == before {
                0
            } else {
                chunk[..last].partition_point(|point| grows(point) == before)
            };
            let marked = chunk.iter().enumerate().map(|(index, &(rate, f))| {
                let is_marked = if index < change { before } else { grew };
                (rate / unit, if is_marked { f } else { f64::NAN })
            });
            points.extend(marked);
        }
        points.push((f64::NAN, f64::NAN));
    }
    if points.windows(2).all(|pair| (pair[0].1 + pair[1].1).is_nan()) {
        points.clear();
    }
    Series::new("bunches", Ink::Alarm, Mark::Halo, points)
}

/// The curves and the measured points for terraces of one width, in the plot with this id.
pub(super) fn at_width(scene: &Scene, width: f64, id: &str) -> Result<Figure> {
    let ((low, high), units) = (scene.state.growth_range(), &scene.units);
    let (model, reach) = (scene.model.with_width(width)?, scene.state.reach(id, (low, high)));
    let diagram = model.diagram(reach.0, reach.1)?;
    let mut series = branches(&diagram, 1.0, scene.name(), Ink::Main, Mark::Line);
    let marked = bunching(scene, &model, &diagram, 1.0);
    let (from, to) = span(marked.points.iter().filter(|point| point.1.is_finite()).map(|point| point.0));
    series.push(marked);
    for rival in &scene.rivals {
        series.extend(branches(
            &rival.model.with_width(width)?.diagram(reach.0, reach.1)?,
            1.0,
            &rival.name,
            rival.ink,
            rival.mark,
        ));
    }
    series.push(Series::new("fold", Ink::Main, Mark::Rings, diagram.folds.clone()));

    let (own_width, is_shown) = (scene.state.stored(Key::Width), scene.state.shows_data());
    let point = |row: Row| match Observed::from(row.measured.observable) {
        Observed::Steady { growth } if is_same_width(row.measured.width.unwrap_or(own_width), width) => {
            Some((row, (growth, row.measured.value)))
        }
        Observed::Steady { .. } | Observed::Time { .. } | Observed::Trace { .. } | Observed::Unknown => None,
    };
    let name = if scene.state.data.is_of_gan() { "GaN, X-ray" } else { "measured" };
    let measured = Series::measured(
        name,
        &scene.state.data.rows().filter(|_| is_shown).filter_map(point).collect::<Vec<_>>(),
        false,
    );

    let ends = [low, high].map(|rate| model.flow(Growth::Rate(rate)).map(|flow| flow.steady_state()));
    let mut summary = format!(
        "From equilibrium, f settles at {} at the left end and {} at the right.",
        fixed(ends[0]?, 3),
        fixed(ends[1]?, 3)
    );
    for &(from, to) in &diagram.bistable {
        summary += &format!(" It is bistable from G = {} to {}.", units.bare_rate(from), units.rate(to));
    }
    if from <= to {
        summary += &format!(
            " The marked stretches, where the steps bunch, lie between G = {} and {}.",
            units.bare_rate(from),
            units.rate(to)
        );
    }
    summary += &format!(" {} measured points.", measured[0].points.len());
    series.extend(measured);
    let figure = Figure::new(
        Axis::linear("growth rate, G", "ML/s", (low, high)),
        Axis::fraction("steady fraction, f"),
        series,
        summary,
    );
    Ok(Figure {
        zones: diagram
            .bistable
            .iter()
            .map(|&range| Zone { range, ink: Ink::Main, label: "bistable".into() })
            .collect(),
        ..figure
    })
}

/// Each curve against G/G*, on which they all have the same slope at G = 0.
fn master(scene: &Scene) -> Result<Figure> {
    const REACH: f64 = 6.0;
    let curves = |model: &Model, name: &str, ink, mark| -> Result<Vec<Series>> {
        let Some(unit) = model
            .equilibrium()
            .map(|equilibrium| equilibrium.growth_rate)
            .filter(|rate| (1e-200..1e9).contains(&rate.abs()))
        else {
            refuse!("G* is 0 or infinite for {name}, so G cannot be scaled by it");
        };
        let diagram = model.diagram(-REACH * unit.abs(), REACH * unit.abs())?;
        let mut series = branches(&diagram, unit, name, ink, mark);
        series.extend((ink == Ink::Main).then(|| bunching(scene, model, &diagram, unit)));
        Ok(series)
    };
    let mut series = curves(&scene.model, scene.name(), Ink::Main, Mark::Line)?;
    for rival in &scene.rivals {
        series.extend(curves(&rival.model, &rival.name, rival.ink, rival.mark)?);
    }
    let unit = scene.model.equilibrium().map_or(0.0, |equilibrium| equilibrium.growth_rate);
    let summary = format!(
        "Master curves, each scaled by its own G*. Here G* = {}.",
        scene.units.quantity(unit, "ML/s", 3)
    );
    Ok(Figure::new(
        Axis::linear("scaled growth rate, G/G*", "", (-REACH, REACH)),
        Axis::fraction("steady fraction, f"),
        series,
        summary,
    ))
}

pub fn explore(scene: &Scene) -> Result<Figure> {
    if scene.state.is_on(Choice::Master) {
        return master(scene);
    }
    let mut figure = at_width(scene, scene.state.stored(Key::Width), "steady")?;
    if scene.has_recipe() {
        let name = if scene.state.recipe.is_empty() { "the path" } else { "the recipe" };
        let path = scene.moments.iter().map(|moment| (moment.growth_rate, moment.fraction));
        figure.series.push(Series::new(name, Ink::Text, Mark::Dotted, path.collect()));
    } else if scene.state.controls.contains(&"G")
        && !scene.state.show.is_empty()
        && !scene.state.show.contains(&"crystal")
    {
        // There is no film to mark where the slider stands.
        figure.series.push(Series::new("this G", Ink::Main, Mark::Dots, vec![scene.end()]));
    }
    Ok(Figure { cursor: Cursor::Growth, ..figure })
}
