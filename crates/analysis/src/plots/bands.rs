//! Confidence bands around the model's curves.

use bcf_figures::figure::{Axis, Ink, Mark, Point, Series};
use bcf_figures::picture::{Picture, Plot};
use bcf_figures::plots::data::{Group, widths};
pub use bcf_figures::plots::study::Bands;
use bcf_figures::plots::{data, study, wafers};
use bcf_figures::scene::Scene;
use bcf_scenario::Observed;
use bcf_scenario::traces::Transition;
use bcf_solver::fit::study::Candidate;
use bcf_solver::fit::{Covariance, Data, Measurement, Observable};

use crate::posterior::spread;

/// The samples whose predictions make a posterior's bands.
const MODELS: usize = 400;

/// For each band its name, and its lower and upper edge at each row.
type Edges = Vec<(&'static str, Vec<[f64; 2]>)>;

/// The plots of the model against the data, with any bands that it has.
pub fn against_data(scene: &Scene, bands: &Bands) -> Vec<Plot> {
    if study::applies(&scene.state) {
        return study::against_data(scene, bands);
    }
    let mut plots = data::against_data(scene);
    add_bands(&mut plots, bands);
    wafers::together(plots, scene)
}

/// Gives each plot of plain data its bands, if it has any.
pub fn add_bands(plots: &mut [Plot], bands: &Bands) {
    for plot in plots {
        if let (Ok(Picture::Chart(figure)), Some(outlines)) = (&mut plot.picture, bands.get(&plot.id)) {
            let after =
                figure.series.iter().position(|series| series.ink == Ink::Main).map_or(0, |index| index + 1);
            let band = |(index, (name, outline)): (usize, &(String, Vec<Point>))| Series {
                in_legend: index == 0,
                ..Series::new(name, Ink::Main, Mark::Band, outline.clone())
            };
            figure.series.splice(after..after, outlines.iter().enumerate().map(band));
        }
    }
}

/// First-order bands for the plots against the data, with errors multiplied by `scale`.
pub fn bands(scene: &Scene, covariance: &Covariance, scale: f64) -> Bands {
    outlines(scene, &|data| {
        let edges = |((value, sigma), row): ((f64, f64), &Measurement)| {
            [-scale * sigma, scale * sigma].map(|shift| match Observed::from(row.observable) {
                Observed::Time { .. } => value * (shift / value).exp(),
                Observed::Steady { .. }
                | Observed::Trace { .. }
                | Observed::Film { .. }
                | Observed::Logged { .. } => (value + shift).clamp(0.0, 1.0),
                Observed::Unknown => f64::NAN,
            })
        };
        Some(vec![(
            "68 % band",
            covariance.band(data).ok()?.into_iter().zip(data.rows()).map(edges).collect(),
        )])
    })
}

/// The central 95 and 68 % of what samples of a posterior predict. `scene` has the best fit, whose widths and rates they are at.
pub fn posterior_bands(scene: &Scene, samples: &[Candidate]) -> Bands {
    outlines(scene, &|data| {
        let rows =
            spread(&samples[..samples.len().min(MODELS)], data, [0.025, 0.1587, 0.8413, 0.975]).ok()?;
        let edges = |from: usize, to: usize| rows.iter().map(|row| [row[from], row[to]]).collect();
        Some(vec![("posterior, 68 and 95 %", edges(0, 3)), ("posterior, 68 %", edges(1, 2))])
    })
}

/// Around the edges at the rows of `data`, which lie along `grid`.
fn outline(data: &Data, grid: &[f64], edges: &[[f64; 2]]) -> Vec<Point> {
    let point = |(index, side): (usize, usize)| {
        let edge = edges[index][side];
        match Observed::from(data.rows()[index].observable) {
            Observed::Time { level, .. } => (edge, level),
            Observed::Steady { .. }
            | Observed::Trace { .. }
            | Observed::Film { .. }
            | Observed::Logged { .. } => {
                (grid[index], if data.circumstances(index).is_wider { edge.max(0.5) } else { edge })
            }
            Observed::Unknown => (f64::NAN, f64::NAN),
        }
    };
    let around =
        (0..edges.len()).map(|index| (index, 1)).chain((0..edges.len()).rev().map(|index| (index, 0)));
    around.map(point).collect()
}

/// A curve for which `edges` gives nothing has no band.
fn outlines(scene: &Scene, edges: &dyn Fn(&Data) -> Option<Edges>) -> Bands {
    let mut bands = Bands::default();
    let mut add_rows = |id: &str, grid: &[f64], data: &Data| {
        if let Some(found) = edges(data) {
            let named = |(name, rows): (&str, Vec<[f64; 2]>)| (name.to_owned(), outline(data, grid, &rows));
            bands.push(id, found.into_iter().map(named).collect::<Vec<_>>());
        }
    };
    if study::applies(&scene.state) {
        for query in study::queries(scene) {
            add_rows(&query.id, &query.grid, &query.data);
        }
        return bands;
    }
    let mut add = |id: &str, width, grid: Vec<f64>, observable: &dyn Fn(f64) -> Observable| {
        let observables: Vec<_> = grid.iter().map(|&x| observable(x)).collect();
        if let Ok(data) = Data::queries(&observables, width) {
            add_rows(id, &grid, &data);
        }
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
