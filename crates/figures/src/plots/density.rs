//! The adatom density across two pairs of terraces (Fig. 7).

use std::rc::Rc;

use bcf_scenario::number::{fixed, quantity};
use bcf_scenario::refuse;

use crate::adatoms::Profile;
use crate::figure::{Axis, Figure, Ink, Mark, Series, Zone};
use crate::picture::Track;
use crate::scene::Scene;

pub fn profile(scene: &Scene) -> Track {
    let (model, end, whole) = (scene.model, scene.end(), scene.extent());
    let (width, is_example) = (model.surface().width, scene.state.has_reduced());
    let last = if scene.state.recipe.is_empty() { "In the steady state" } else { "At the end of the recipe" };
    let remark = if is_example { " (for example)" } else { "" };
    let (on_beta, on_alpha) = (scene.label(&format!("on β{remark}")), format!("on α{remark}"));
    Rc::new(move |pose| {
        let (rate, f) = pose.map_or(end, |pose| (pose.growth_rate, pose.fraction));
        if !(1e-12..=1.0 - 1e-12).contains(&f) {
            refuse!("One terrace closes at this growth rate: the steps pair up, and nothing repels them.");
        }
        let profile = Profile::new(&model, (rate, f))?;
        let (mut series, mut zones, mut start) = (Vec::new(), Vec::new(), 0.0);
        // Downhill from an A step: β, a B step, α.
        let [alpha, beta] = &profile.terraces;
        let terraces =
            [(beta, 1.0 - f, "β", Ink::Beta, "A", Ink::StepA), (alpha, f, "α", Ink::Alpha, "B", Ink::StepB)];
        for (adatoms, fraction, name, ink, step, step_ink) in terraces.repeat(2) {
            let places =
                Axis::linear("", "", (start, start + fraction * width)).grid(adatoms.len() as u32 - 1);
            let points = places.zip(adatoms).map(|(place, adatoms)| (place, adatoms.excess_density));
            let label = if ink == Ink::Beta { &on_beta } else { &on_alpha };
            series.push(Series::new(label, ink, Mark::Line, points.collect()));
            zones.push(Zone { range: (start, start + fraction * width), ink, label: name.into() });
            zones.push(Zone { range: (start, start), ink: step_ink, label: step.into() });
            start += fraction * width;
        }
        let (low, high) =
            bcf_scenario::checks::span(series.iter().flat_map(|series| &series.points).map(|point| point.1));
        let summary = format!(
            "{} f = {}, and the excess runs from {} to {}.",
            pose.map_or(last.into(), |pose| format!("At t = {},", quantity(pose.time, "s", 3))),
            fixed(f, 3),
            quantity(low, "m⁻²", 3),
            quantity(high, "m⁻²", 3)
        );
        // Beside a film the axis stands still, so that it is the curves that move.
        let kept = pose.map_or([0.0; 2], |_| whole.density.into());
        let y = Axis::around("excess, ρ − ρ_{eq}", "m⁻²", [low, high].into_iter().chain(kept));
        Ok(Figure {
            zones,
            ..Figure::new(Axis::linear("distance downhill, y", "m", (0.0, 2.0 * width)), y, series, summary)
        })
    })
}
