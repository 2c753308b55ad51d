//! How far apart a next measurement would put two rivals.

use bcf_figures::figure::{Axis, Figure, Mark, Series};
use bcf_figures::picture::Plot;
use bcf_figures::scene::Scene;
use bcf_scenario::number::{fixed, quantity};

use crate::next::{Survey, SurveyPoint};

/// `surveys` holds, for each rival, one at this width and one at the other.
pub fn separations(scene: &Scene, surveys: &[[Survey; 2]]) -> Vec<Plot> {
    let plot = |id, title, timed: bool| {
        let mut series = Vec::new();
        for (rival, pair) in scene.rivals.iter().zip(surveys) {
            for (survey, mark) in pair.iter().zip([Mark::Line, Mark::Dashed]) {
                let point = |point: &SurveyPoint| {
                    let found = if timed { point.timed } else { Some(point.steady) };
                    (point.growth, found.map_or(f64::NAN, |found| found.sigmas))
                };
                let points = survey.points.iter().map(point).collect();
                series.push(Series::new(
                    &format!("{}, {}", rival.name, quantity(survey.width, "m", 3)),
                    rival.ink,
                    mark,
                    points,
                ));
            }
        }
        let most = series.iter().flat_map(|series| &series.points).map(|point| point.1).fold(0.0, f64::max);
        let y = Axis::linear("separation", "σ", (0.0, (1.08 * most).max(1.0)));
        let summary = format!("The predictions are at most {} σ apart.", fixed(most, 1));
        Plot::chart(
            id,
            title,
            Ok(Figure::new(
                Axis::linear("growth rate, G", "ML/s", scene.state.growth_range()),
                y,
                series,
                summary,
            )),
        )
    };
    vec![
        plot("next-steady", "A steady state at G", false),
        plot("next-transition", "The best time of a transition between 0 and G", true),
    ]
}
