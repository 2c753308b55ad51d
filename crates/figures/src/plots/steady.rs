//! Steady states against growth rate (Figs. 9a and 11).

use bcf_scenario::checks::span;
use bcf_scenario::number::{fixed, quantity};
use bcf_scenario::table::{Kind, Row};
use bcf_scenario::train::Bunching;
use bcf_scenario::units::Units;
use bcf_scenario::{Choice, Key, Observed, Result, refuse};
use bcf_solver::{Diagram, Growth, Theory};

use crate::figure::{Axis, Cursor, Figure, Ink, Mark, Point, Series, Zone};
use crate::scene::{Rival, Scene};

/// What follows the name of a set in that of its lane.
const BUNCHES: &str = ", bunches";

/// Widths this close are one sample.
pub(super) fn is_same_width(one: f64, other: f64) -> bool {
    (one / other - 1.0).abs() < 1e-3
}

/// The steady states of one model.
struct Curve {
    set: Rival,
    diagram: Diagram,
    /// The growth rate that is 1 on the plot.
    unit: f64,
}

impl Curve {
    fn branches(&self) -> Vec<Series> {
        let Rival { name, ink, mark, .. } = &self.set;
        let series = |branch: &bcf_solver::Branch| {
            let points = branch.points.iter().map(|&(rate, f)| (rate / self.unit, f)).collect();
            match (branch.stable, *ink) {
                (true, ink) => Series::new(name, ink, *mark, points),
                (false, Ink::Main) => Series::new("unstable", Ink::Main, Mark::Dashed, points),
                (false, ink) => {
                    Series::new(&format!("{name}, unstable"), ink, Mark::Dashed, points).unlisted()
                }
            }
        };
        let (stable, unstable): (Vec<_>, Vec<_>) =
            self.diagram.branches.iter().partition(|branch| branch.stable);
        stable.into_iter().chain(unstable).map(series).collect()
    }

    /// The stretches of the stable branches at whose (G, f) a ripple `grows`, with gaps between them.
    fn stretches(&self, grows: &dyn Fn(&Point) -> bool) -> Vec<Point> {
        // Every so many points are tried, and those between two that differ. Only the exact model's ripples are too slow
        // to try them all while a slider moves.
        let stride = if self.set.model.theory() == Theory::Exact { 8 } else { 1 };
        let mut points = Vec::new();
        for branch in self.diagram.branches.iter().filter(|branch| branch.stable) {
            let mut grew = grows(&branch.points[0]);
            for chunk in branch.points.chunks(stride) {
                let (last, before) = (chunk.len() - 1, grew);
                grew = grows(&chunk[last]);
                let change = if grew == before {
                    0
                } else {
                    chunk[..last].partition_point(|point| grows(point) == before)
                };
                let marked = chunk.iter().enumerate().map(|(index, &(rate, f))| {
                    let is_marked = if index < change { before } else { grew };
                    (rate / self.unit, if is_marked { f } else { f64::NAN })
                });
                points.extend(marked);
            }
            points.push((f64::NAN, f64::NAN));
        }
        if points.windows(2).all(|pair| (pair[0].1 + pair[1].1).is_nan()) {
            points.clear();
        }
        points
    }
}

/// The current model, then its rivals.
fn sets(scene: &Scene) -> impl Iterator<Item = Rival> {
    let own = Rival { name: scene.name().into(), model: scene.model, ink: Ink::Main, mark: Mark::Line };
    [own].into_iter().chain(scene.rivals.iter().cloned())
}

/// A halo on the curve of the current model, where the steps would bunch during its experiment.
fn halo(scene: &Scene, curve: &Curve) -> Series {
    let (duration, calm_for) = (scene.duration(), scene.state.calm_for());
    let grows =
        |&(rate, f): &Point| Bunching::threatens(&curve.set.model, Growth::Rate(rate), f, duration, calm_for);
    Series::new("bunches", Ink::Alarm, Mark::Halo, curve.stretches(&grows))
}

/// A lane for each parameter set that determines its ripples, and a key to them; or nothing if no set bunches. All are
/// judged by one time, since the experiment on show lasts as long as suits the current set alone.
fn lanes(scene: &Scene, curves: &[Curve]) -> Vec<Series> {
    /// In s, where the data do not say for how long the steps stayed evenly spaced. The check for bunching doubts any
    /// shorter time, whatever the experiment.
    const TEN_HOURS: f64 = 36000.0;
    let limit = scene.state.calm_for().unwrap_or(TEN_HOURS);
    let mut lanes = Vec::new();
    for curve in curves {
        let Rival { name, model, ink, .. } = &curve.set;
        let grows = |&(rate, f): &Point| {
            model
                .spectrum(Growth::Rate(rate), f)
                .is_ok_and(|spectrum| spectrum.fastest().growth > limit.recip())
        };
        if !matches!(model.theory(), Theory::Diffusion | Theory::Attachment) {
            lanes.push(
                Series::new(&format!("{name}{BUNCHES}"), *ink, Mark::Lane, curve.stretches(&grows))
                    .unlisted(),
            );
        }
    }
    if lanes.iter().all(|lane| lane.points.is_empty()) {
        return Vec::new();
    }
    let key = format!("bars: bunching time < {}", quantity(limit, "s", 2));
    lanes.push(Series::new(&key, Ink::Muted, Mark::Halo, vec![(f64::NAN, f64::NAN)]));
    lanes
}

/// The branches of `curves`, which are those of [`sets`], and the marks of where they bunch. Sets that fit the same data
/// lie on top of each other, so with an overlay the marks go above the plot.
fn series_of(scene: &Scene, curves: &[Curve]) -> Vec<Series> {
    let marks = match scene.overlays().len() {
        0 => vec![halo(scene, &curves[0])],
        overlays => lanes(scene, &curves[..=overlays]),
    };
    curves.iter().flat_map(Curve::branches).chain(marks).collect()
}

/// What a series says of bunching, if it marks that, as a sentence after others.
fn bunching_text(series: &Series, units: &Units) -> Option<String> {
    let (from, to) = span(series.points.iter().filter(|point| point.1.is_finite()).map(|point| point.0));
    let range =
        (from <= to).then(|| format!("between G = {} and {}", units.bare_rate(from), units.rate(to)))?;
    match series.mark {
        Mark::Halo => Some(format!(" The marked stretches, where the steps bunch, lie {range}.")),
        Mark::Lane => Some(format!(
            " The stretches where {} bunches lie {range}.",
            series.name.trim_end_matches(BUNCHES)
        )),
        _ => None,
    }
}

/// The curves and the measured points for terraces of one width, in the plot with this id.
pub(super) fn at_width(scene: &Scene, width: f64, id: &str) -> Result<Figure> {
    let ((low, high), units) = (scene.state.growth_range(), &scene.units);
    let reach = scene.state.reach(id, (low, high));
    let curve = |set: Rival| {
        let model = set.model.with_width(width)?;
        Ok(Curve { set: Rival { model, ..set }, diagram: model.diagram(reach.0, reach.1)?, unit: 1.0 })
    };
    let curves = sets(scene).map(curve).collect::<Result<Vec<_>>>()?;
    let (model, diagram, mut series) = (&curves[0].set.model, &curves[0].diagram, series_of(scene, &curves));
    series.push(Series::new("fold", Ink::Main, Mark::Rings, diagram.folds.clone()));

    let (own_width, is_shown) = (scene.state.measured_width(), scene.state.shows_data());
    let point = |row: Row| match Observed::from(row.measured.observable) {
        Observed::Steady { growth } if is_same_width(row.measured.width.unwrap_or(own_width), width) => {
            Some((row, (growth, row.measured.value)))
        }
        Observed::Steady { .. }
        | Observed::Time { .. }
        | Observed::Trace { .. }
        | Observed::Film { .. }
        | Observed::Logged { .. }
        | Observed::Unknown => None,
    };
    let (is_of_model, mut rows, mut others) = (super::data::of_model(&scene.state), Vec::new(), 0);
    for row in scene.state.data.rows().filter(|_| is_shown) {
        match Observed::from(row.measured.observable) {
            Observed::Steady { .. } if is_of_model(&row) => rows.extend(point(row)),
            other => others += usize::from(other.kind() == Some(Kind::Steady)),
        }
    }
    let name = if scene.state.data.is_of_gan() { "GaN, X-ray" } else { "measured" };
    let measured = Series::measured(name, &rows, false);

    let ends = [low, high].map(|rate| model.flow(Growth::Rate(rate)).map(|flow| flow.steady_state()));
    let mut summary = format!(
        "From equilibrium, f settles at {} at the left end and {} at the right.",
        fixed(ends[0]?, 3),
        fixed(ends[1]?, 3)
    );
    for &(from, to) in &diagram.bistable {
        summary += &format!(" It is bistable from G = {} to {}.", units.bare_rate(from), units.rate(to));
    }
    summary.extend(series.iter().filter_map(|series| bunching_text(series, units)));
    summary += &format!(" {} measured points.", measured[0].points.len());
    series.extend(measured);
    if others > 0 {
        summary += " Films, wider shares and rows of other conditions are not on this curve. The Fit view shows them.";
        series.push(Series::new("more rows: see Fit", Ink::Paper, Mark::Hair, vec![(f64::NAN, f64::NAN)]));
    }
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
    let curve = |set: Rival| {
        let own = set.model.equilibrium().map(|equilibrium| equilibrium.growth_rate);
        let Some(unit) = own.filter(|rate| (1e-200..1e9).contains(&rate.abs())) else {
            refuse!("G* is 0 or infinite for {}, so G cannot be scaled by it", set.name);
        };
        Ok(Curve { diagram: set.model.diagram(-REACH * unit.abs(), REACH * unit.abs())?, set, unit })
    };
    let series = series_of(scene, &sets(scene).map(curve).collect::<Result<Vec<_>>>()?);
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
