//! The least χ² against each parameter.

use bcf_figures::figure::{Axis, Figure, Ink, Mark, Series};
use bcf_figures::picture::Plot;
use bcf_scenario::checks::span;

use crate::report::Report;
use crate::wording::{symbol, unit};

/// A plot for each parameter whose profile has been computed.
pub fn profiles(report: &Report) -> Vec<Plot> {
    let allowed = report.error_scale * report.error_scale;
    let mut plots = Vec::new();
    for (name, estimate) in report.estimates().iter().filter(|entry| entry.1.profile.len() > 1) {
        let range = span(estimate.profile.iter().map(|point| point.0));
        let x = Axis {
            log: range.0 > 0.0 && range.1 > 30.0 * range.0,
            name: symbol(name).into(),
            ..Axis::linear("", unit(name), range)
        };
        let limits = estimate.lower.into_iter().chain(estimate.upper).map(|limit| (limit, allowed));
        let series = vec![
            Series::new("68 % level", Ink::Muted, Mark::Dashed, vec![(range.0, allowed), (range.1, allowed)])
                .unlisted(),
            Series::new("profile", Ink::Main, Mark::Line, estimate.profile.clone()).unlisted(),
            Series::new("limit", Ink::Main, Mark::Rings, limits.collect()).unlisted(),
            Series::new("best fit", Ink::Main, Mark::Dots, vec![(estimate.value, 0.0)]).unlisted(),
        ];
        let [_, _, interval, _] = report.estimate_text(name);
        let figure = Figure::new(
            x,
            Axis::linear("Δχ²", "", (-0.15 * allowed, 4.4 * allowed)),
            series,
            format!("The 68 % interval: {interval}."),
        );
        plots.push(Plot::chart(
            // The id stands in links, where a label could not.
            &if report.parameters.get(name).is_some() {
                format!("profile-{name}")
            } else {
                format!("profile-term-{}", plots.len() + 1)
            },
            &format!("{}: {interval}", symbol(name)),
            Ok(figure),
        ));
    }
    plots
}
