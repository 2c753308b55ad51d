//! The plots of the model against the data, and the Arrhenius plots of a fit.

use std::rc::Rc;

use bcf_analysis::plots::{self, Bands, Refit};
use bcf_figures::picture::Plot;
use bcf_figures::plots::study;
use bcf_figures::scene::Scene;
use bcf_scenario::table::DataSet;
use bcf_scenario::{Result, State};
use bcf_solver::fit::study::Errors;

use super::kept_fits::Entry;
use crate::dom::{self, Node};

/// The points of the Arrhenius plots of a saved fit.
struct Refits {
    /// The key and the χ² of that fit.
    fit: (String, f64),
    points: Vec<Vec<Refit>>,
}

#[derive(Default)]
pub struct Charts {
    can_join: bool,
    /// What that was found for: the data, their common errors and the number of terms.
    layout: Option<(Rc<DataSet>, Errors, usize)>,
    refits: Option<Refits>,
}

/// Whether the choice of all wafers on one plot changes anything.
fn can_join(scene: &Scene) -> bool {
    if study::applies(&scene.state) {
        return study::can_join(scene);
    }
    let mut widths = scene.state.data.tables().iter().flat_map(|table| &table.rows).map(|row| row.width);
    widths.next().is_some_and(|first| widths.any(|width| width != first))
}

impl Charts {
    /// `current` is the fit on show, if the form still matches it.
    pub fn render(&mut self, state: &State, scene: &Result<Scene>, current: Option<&Entry>) -> Vec<Plot> {
        let scene = match scene {
            Ok(scene) => scene,
            Err(error) => return vec![Plot::chart("steady-1", "Steady states", Err(error.clone()))],
        };
        let layout = (state.data.clone(), state.errors(), state.terms(state.theory()).len());
        if self.layout.as_ref() != Some(&layout) {
            self.can_join = can_join(scene);
            self.layout = Some(layout);
        }
        dom::id("together").show(self.can_join);
        let bands =
            current.and_then(|entry| entry.bands.as_ref()).filter(|bands| bands.0 == state.growth_range());
        let mut plots = plots::against_data(scene, bands.map_or(&Bands::default(), |bands| &bands.1));
        if let Some(Entry { key, kept, .. }) = current.filter(|entry| !entry.kept.report.energies.is_empty())
        {
            let fit = (key.clone(), kept.report.chi2);
            let known = self.refits.take().filter(|known| known.fit == fit).map(|known| known.points);
            let points = known.unwrap_or_else(|| plots::refits(&kept.job, &kept.report).unwrap_or_default());
            plots.extend(plots::arrhenius(&kept.job, &kept.report, &points));
            self.refits = Some(Refits { fit, points });
        }
        plots
    }
}
