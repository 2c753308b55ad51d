//! Confidence bands around the model's curves.

use bcf_scenario::Keyed;
use bcf_scenario::traces::Transition;
use bcf_solver::fit::{Covariance, Data, Observable};

use crate::figure::{Axis, Ink, Mark, Point, Series};
use crate::picture::{Picture, Plot};
use crate::plots::data::{Group, widths};
use crate::scene::Scene;

/// The outline of the confidence band of each plot, by the plot's id.
pub type Bands = Keyed<Vec<Point>>;

/// Gives each plot its band, if it has one.
pub fn add_bands(plots: &mut [Plot], bands: &Bands) {
    for plot in plots {
        if let (Ok(Picture::Chart(figure)), Some(outline)) = (&mut plot.picture, bands.get(&plot.id)) {
            let after =
                figure.series.iter().position(|series| series.ink == Ink::Main).map_or(0, |index| index + 1);
            figure.series.insert(after, Series::new("68 % band", Ink::Main, Mark::Band, outline.clone()));
        }
    }
}

/// The bands of the plots against the data, with errors multiplied by `scale`. A plot whose band fails has none.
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
