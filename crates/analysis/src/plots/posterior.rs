//! The corner plot of a posterior, and what each next measurement would teach.

use bcf_figures::corner::{Column, Corner};
use bcf_figures::figure::{Axis, Figure, Ink, Mark, Series};
use bcf_figures::picture::{Picture, Plot};
use bcf_scenario::checks::span;
use bcf_scenario::number::{fixed, quantity};

use crate::posterior::{Marginal, Posterior};
use crate::wording::{symbol, unit};

/// Every pair of the free parameters.
pub fn corner(posterior: &Posterior) -> Plot {
    let column = |(name, marginal): &(String, Marginal)| {
        let prior = marginal.prior?;
        let values: Vec<f64> =
            posterior.samples.iter().filter_map(|sample| sample.get(name).copied()).collect();
        let mut sorted = values.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        // All but the outermost samples, with some room, and no further than the prior.
        let (low, high) = (*sorted.get(sorted.len() / 400)?, sorted[sorted.len() - 1 - sorted.len() / 400]);
        let ends = match prior.log {
            true => (low * (low / high).powf(0.08), high * (high / low).powf(0.08)),
            false => (low - 0.08 * (high - low), high + 0.08 * (high - low)),
        };
        let range = (ends.0.max(prior.min), ends.1.min(prior.max));
        let axis = Axis {
            log: prior.log && range.1 > 10.0 * range.0,
            name: symbol(name).into(),
            ..Axis::linear("", unit(name), range)
        };
        Some(Column { axis, values, interval: marginal.measured.then_some((marginal.lower, marginal.upper)) })
    };
    let corner = Corner { columns: posterior.parameters.0.iter().filter_map(column).collect() };
    Plot {
        track: None,
        id: "corner".into(),
        title: "The parameters in pairs: 68 and 95 %".into(),
        picture: Ok(Picture::Corner(corner)),
    }
}

/// The bits of a steady state, and of a transition time, against G at each width.
pub fn information(posterior: &Posterior) -> Vec<Plot> {
    let sorted = |mut values: Vec<f64>| {
        values.sort_unstable_by(f64::total_cmp);
        values.dedup();
        values
    };
    let rates = sorted(posterior.next.iter().map(|each| each.rate()).collect());
    let widths = sorted(posterior.next.iter().map(|each| each.w).collect());
    let most = posterior.next.iter().map(|each| each.bits).fold(0.0, f64::max);
    let plot = |id, title, is_steady: bool| {
        let curve = |(&width, (ink, mark)): (&f64, (Ink, Mark))| {
            let own: Vec<_> = posterior
                .next
                .iter()
                .filter(|each| each.w == width && each.growth.is_some() == is_steady)
                .collect();
            let point = |&rate: &f64| {
                (rate, own.iter().find(|each| each.rate() == rate).map_or(f64::NAN, |each| each.bits))
            };
            Series::new(
                &format!("w = {}", quantity(width, "m", 3)),
                ink,
                mark,
                rates.iter().map(point).collect(),
            )
        };
        let series: Vec<_> =
            widths.iter().zip([(Ink::Main, Mark::Line), (Ink::Rival(0), Mark::Dashed)]).map(curve).collect();
        let best = series.iter().flat_map(|series| &series.points).map(|point| point.1).fold(0.0, f64::max);
        let x = Axis::linear("growth rate, G", "ML/s", span(rates.iter().copied()));
        let y = Axis::linear("information", "bits", (0.0, (1.08 * most).max(1.0)));
        Plot::chart(
            id,
            title,
            Ok(Figure::new(x, y, series, format!("The best would teach {} bits.", fixed(best, 1)))),
        )
    };
    vec![
        plot("gain-steady", "A steady state at G", true),
        plot("gain-transition", "The best time of a transition between 0 and G", false),
    ]
}
