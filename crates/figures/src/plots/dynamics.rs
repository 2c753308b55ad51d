//! How f moves: over time (Fig. 8), on a logarithmic scale, and as df/dt (Fig. 6).

use std::cell::RefCell;
use std::rc::Rc;

use bcf_scenario::checks::span;
use bcf_scenario::number::{fixed, quantity};
use bcf_scenario::train::Bunching;
use bcf_scenario::units::Units;
use bcf_scenario::{Key, Result};
use bcf_solver::{Flow, Growth, Moment, Segment, Trajectory};

use crate::figure::{Axis, Cursor, Figure, Ink, Mark, Point, Series, Zone};
use crate::picture::Track;
use crate::scene::Scene;

fn curve(moments: &[Moment]) -> Vec<Point> {
    moments.iter().map(|moment| (moment.time, moment.fraction)).collect()
}

fn change(units: &Units, from: f64, to: f64) -> String {
    format!("{} → {}", units.bare_rate(from), units.bare_rate(to))
}

/// The legend entry of the curve that follows a single change of G.
fn change_label(scene: &Scene) -> String {
    scene.label(&format!(
        "G: {} {}",
        change(&scene.units, scene.rate_before, scene.rate),
        scene.units.rate_name
    ))
}

pub fn over_time(scene: &Scene) -> Result<Figure> {
    let (duration, end) =
        (scene.duration(), scene.moments.last().map_or(scene.start, |moment| moment.fraction));
    let mut summary = format!(
        "f goes from {} to {} in {}.",
        fixed(scene.start, 3),
        fixed(end, 3),
        quantity(duration, "s", 3)
    );
    let name = match (scene.has_recipe(), scene.state.given(Key::Start)) {
        (true, _) => scene.name().into(),
        (false, Some(_)) => scene.label(&format!("G = {}", scene.units.rate(scene.rate))),
        (false, None) => change_label(scene),
    };
    let mut series = vec![Series::new(&name, Ink::Main, Mark::Line, curve(&scene.moments))];
    let mut zones = Vec::new();
    if scene.has_recipe() {
        // The many brief changes of one drag share a zone.
        let is_brief =
            |segment: &Segment| segment.duration < 0.04 * duration && !scene.state.earlier.is_empty();
        let mut clock = 0.0;
        for (index, part) in scene.recipe.chunk_by(|a, b| is_brief(a) && is_brief(b)).enumerate() {
            let (from, to, start) = (part[0].from, part[part.len() - 1].to, clock);
            clock += part.iter().map(|segment| segment.duration).sum::<f64>();
            let label = if from == to {
                format!("G = {}", scene.units.bare_rate(from))
            } else {
                change(&scene.units, from, to)
            };
            zones.push(Zone {
                range: (start, clock),
                ink: if index % 2 == 0 { Ink::Paper } else { Ink::Muted },
                label,
            });
        }
    } else if scene.state.given(Key::Start).is_none() {
        let back = [Segment { duration, from: scene.rate_before, to: scene.rate_before }];
        series.push(Series::new(
            "and back",
            Ink::Muted,
            Mark::Dashed,
            curve(&scene.model.follow(&back, scene.back.at(0.0))?),
        ));
        let [there, back] = [&scene.forward, &scene.back].map(|path| quantity(path.time_to(0.5), "s", 3));
        summary += &format!(" Half the change takes {there}, and {back} on the way back.");
    }
    for rival in &scene.rivals {
        let moments = rival.model.follow(&scene.recipe, scene.start_of(&rival.model)?)?;
        series.push(Series::new(&rival.name, rival.ink, rival.mark, curve(&moments)));
    }
    let figure = Figure::new(
        Axis::linear("time, t", "s", (0.0, duration)),
        Axis::fraction("α fraction, f"),
        series,
        summary,
    );
    Ok(Figure { zones, cursor: Cursor::Time, ..figure })
}

/// The share of the deviation that remains, against time, down to `lowest`.
pub(super) fn remaining(path: &Trajectory, lowest: f64) -> Vec<Point> {
    let levels = Axis::linear("", "", (1.0, 0.1)).grid(60).chain(Axis::log("", "", (0.09, lowest)).grid(20));
    levels.map(|level| (path.time_to(level), level)).collect()
}

pub fn relaxation(scene: &Scene) -> Result<Figure> {
    // In units of its own half time, every exponential is the same line.
    let scaled = |path: &Trajectory| {
        remaining(path, 0.009).into_iter().map(|(time, level)| (time / path.time_to(0.5), level)).collect()
    };
    let x = Axis::linear("time, t/t_{50}", "", (0.0, 8.0));
    let series = vec![
        Series::new(&change_label(scene), Ink::Main, Mark::Line, scaled(&scene.forward)),
        Series::new("and back", Ink::Muted, Mark::Dashed, scaled(&scene.back)),
        Series::new("an exponential", Ink::Text, Mark::Dotted, vec![(0.0, 1.0), (7.0, 0.5f64.powi(7))]),
    ];
    let times = [0.8, 0.5, 0.2].map(|level| quantity(scene.forward.time_to(level), "s", 3));
    let summary = format!(
        "80, 50 and 20 % remain after {}. An exponential would be a straight line.",
        times.join(", ")
    );
    Ok(Figure::new(x, Axis::log("remaining, Δf/Δf(0)", "", (0.01, 1.0)), series, summary))
}

pub fn rate(scene: &Scene) -> Track {
    let (scene, last) = (scene.clone(), RefCell::new(None::<(f64, Result<Figure>)>));
    Rc::new(move |pose| {
        let rate = pose.filter(|_| scene.has_recipe()).map_or(scene.rate, |pose| pose.growth_rate);
        let known = last.take().filter(|known| known.0 == rate);
        last.borrow_mut().insert(known.unwrap_or_else(|| (rate, rate_at(&scene, rate)))).1.clone()
    })
}

fn rate_at(scene: &Scene, rate: f64) -> Result<Figure> {
    let flow = scene.model.flow(Growth::Rate(rate))?;
    // Closer together near the walls, where the curve turns.
    let grid: Vec<f64> = Axis::linear("", "", (0.02, 0.98))
        .grid(140)
        .map(|share| 0.5 - 0.5 * (std::f64::consts::PI * share).cos())
        .collect();
    let curve = |flow: &Flow| {
        grid.iter().map(|&f| (f, flow.rates(f).map_or(f64::NAN, |rates| rates.fraction))).collect::<Vec<_>>()
    };
    let mut series = vec![
        Series::new(
            &scene.label(&format!("G = {}", scene.units.bare_rate(rate))),
            Ink::Main,
            Mark::Line,
            curve(&flow),
        ),
        Series::new(
            &format!("G = {}", scene.units.rate(scene.rate_before)),
            Ink::Muted,
            Mark::Dashed,
            curve(&scene.flow_before),
        ),
    ];
    let states = [&flow, &scene.flow_before].map(|flow| flow.steady_states().unwrap_or_default());
    // The walls are infinite, so the scale comes from between the steady states.
    let (low, high) = span(states.iter().flatten().map(|state| state.fraction).chain([0.3, 0.7]));
    let between =
        series.iter().flat_map(|series| &series.points).filter(|point| (low..=high).contains(&point.0));
    let (down, up) = span(between.map(|point| point.1).filter(|rate| rate.is_finite()).chain([0.0]));
    let y = Axis::linear("df/dt", "s⁻¹", (down - 0.2 * (up - down), up + 0.2 * (up - down)));

    for rival in &scene.rivals {
        series.push(Series::new(
            &rival.name,
            rival.ink,
            rival.mark,
            curve(&rival.model.flow(Growth::Rate(rate))?),
        ));
    }
    let bunches = |f: f64| {
        Bunching::threatens(&scene.model, Growth::Rate(rate), f, scene.duration(), scene.state.calm_for())
    };
    let bunching: Vec<bool> = states[0].iter().map(|state| state.stable && bunches(state.fraction)).collect();
    let stable_name = if bunching.contains(&true) { "stable as a pair" } else { "stable" };
    for (states, ink) in states.iter().zip([Ink::Main, Ink::Muted]).rev() {
        for (stable, name, mark) in [(true, stable_name, Mark::Dots), (false, "unstable", Mark::Rings)] {
            let points =
                states.iter().filter(|state| state.stable == stable).map(|state| (state.fraction, 0.0));
            series.push(Series {
                in_legend: ink == Ink::Main,
                ..Series::new(name, ink, mark, points.collect())
            });
        }
    }
    let listed: Vec<_> = states[0]
        .iter()
        .zip(bunching)
        .map(|(state, bunches)| {
            let word = if bunches { "stable as a pair, but the steps bunch" } else { "stable" };
            format!("{} ({})", fixed(state.fraction, 3), if state.stable { word } else { "unstable" })
        })
        .collect();
    let summary = if listed.is_empty() {
        "There is no isolated steady state.".into()
    } else {
        format!("It is zero at f = {}.", listed.join(", "))
    };
    Ok(Figure { cursor: Cursor::Drift, ..Figure::new(Axis::fraction("α fraction, f"), y, series, summary) })
}
