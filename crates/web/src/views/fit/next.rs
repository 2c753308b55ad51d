//! The measurement that would tell rivals apart: where the current parameters and the overlays disagree most.

use bcf_analysis::next::{Survey, precision};
use bcf_analysis::plots;
use bcf_figures::scene::Scene;
use bcf_scenario::Result;
use bcf_scenario::number::{fixed, pretty};

use crate::dom::{self, Node};
use crate::notices::sentence;
use crate::view::Effect;

pub fn render(scene: &Result<Scene>) -> Option<Effect> {
    let scene = scene.as_ref().ok().filter(|scene| !scene.state.overlays.is_empty());
    dom::id("next-box").show(scene.is_some());
    let scene = scene?;
    let (state, precision) = (&scene.state, precision(scene.state.data.used()));
    let surveys = scene.rivals[..state.overlays.len()]
        .iter()
        .map(|rival| Survey::pair(state, &rival.model))
        .collect::<Result<Vec<_>>>();
    let (mut rows, mut most) = (Vec::new(), (f64::NEG_INFINITY, String::new()));
    for (rival, pair) in scene.rivals.iter().zip(surveys.iter().flatten()) {
        for (survey, found) in pair.iter().flat_map(|survey| survey.best().map(move |found| (survey, found)))
        {
            let [what, predictions, distance] = survey.describe(&found, &scene.units);
            if found.sigmas > most.0 {
                most = (
                    found.sigmas,
                    format!(
                        "Most telling: {what}. It would put {} and {} {distance} apart.",
                        scene.name(),
                        rival.name
                    ),
                );
            }
            rows.push(vec![rival.name.clone(), what, predictions, distance]);
        }
    }
    dom::id("next-best").text(&surveys.as_ref().map_or_else(|error| sentence(&error.0), |_| most.1));
    dom::id("next-precision").text(&format!(
        "σ is {} for a fraction and {} % for a time",
        pretty(precision.fraction, 2),
        fixed(100.0 * precision.time, 0)
    ));
    dom::fill_table(&dom::id("next"), &rows);
    Some(Effect::Plots("next-plots".into(), plots::separations(scene, &surveys.unwrap_or_default())))
}
