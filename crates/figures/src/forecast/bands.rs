//! Draws a forecast into the plots of the best fit.

use std::rc::Rc;

use bcf_scenario::checks::span;
use bcf_scenario::ensemble::Decision;
use bcf_scenario::{Choice, State};

use super::change::{Change, Path};
use super::curve::Curve;
use super::shares::{ShareMap, Shares};
use super::spread::{Band, Spread};
use super::{Forecast, Stability};
use crate::figure::{Axis, Figure, Ink, Mark, Series};
use crate::picture::{Picture, Plot};

/// Ends the title of a plot that has no bands.
const BEST_ONLY: &str = ", best fit only";
const BAND_NOTE: &str = " That is the best fit. The bands hold the central 68 and 95 % of the fits.";

fn outline(band: &Band, name: &str, ink: Ink, ends: fn(&Spread) -> (f64, f64)) -> Series {
    let upper = band.0.iter().map(|(x, spread)| (*x, ends(spread).1));
    let lower = band.0.iter().rev().map(|(x, spread)| (*x, ends(spread).0));
    Series::new(name, ink, Mark::Band, upper.chain(lower).collect())
}

/// Puts both bands right after the best fit's curve, and says so in the description.
fn add(figure: &mut Figure, band: &Band) {
    let outer = outline(band, "68 and 95 % of the fits", Ink::Main, |spread| spread.outer);
    let inner = outline(band, "68 % of the fits", Ink::Main, |spread| spread.inner).unlisted();
    let place = figure.series.len().min(1);
    figure.series.splice(place..place, [outer, inner]);
    figure.summary += BAND_NOTE;
}

/// Widens the vertical axis to hold these values.
fn make_room(figure: &mut Figure, values: impl Iterator<Item = f64>) {
    let (low, high) = span(values.filter(|value| value.is_finite()));
    let margin = 0.08 * (high - low);
    if low <= high {
        figure.y.range = (figure.y.range.0.min(low - margin), figure.y.range.1.max(high + margin));
    }
}

fn over_time(figure: &mut Figure, change: &Change) {
    let (range, log) = change.axis;
    let is_new_axis = (range, log) != (figure.x.range, figure.x.log);
    figure.x = Axis { range, log, ..figure.x.clone() };
    let mut redraw = |ink: Ink, path: &Path| {
        if let Some(series) = figure.series.iter_mut().find(|series| series.ink == ink && is_new_axis) {
            series.points = path.best.clone();
        }
    };
    redraw(Ink::Main, &change.forward);
    if let Some(back) = &change.back {
        redraw(Ink::Muted, back);
        figure.series.push(
            outline(&back.band, "and back, 68 % of the fits", Ink::Muted, |spread| spread.inner).unlisted(),
        );
    }
    add(figure, &change.forward.band);
}

fn drift(figure: &mut Figure, band: &Band) {
    // The walls near f = 0 and 1 are infinite, so the scale comes from the middle.
    let middle = band.0.iter().filter(|point| (0.3..=0.7).contains(&point.0));
    make_room(figure, middle.flat_map(|point| [point.1.inner.0, point.1.inner.1]));
    add(figure, band);
}

/// The mark along the best fit where that bunches makes way for marks along the median.
fn steady(figure: &mut Figure, curve: Option<&Curve>) {
    figure.series.retain(|series| !(series.mark == Mark::Halo && series.ink == Ink::Alarm));
    let Some(Curve { band, bunching }) = curve else { return };
    add(figure, band);
    for (decision, name, mark) in
        [(Decision::Open, "may bunch", Mark::Dotted), (Decision::Yes, "bunches", Mark::Halo)]
    {
        let mut points = Vec::new();
        for (&(rate, spread), &own) in band.0.iter().zip(bunching) {
            points.push((rate, if own == decision { spread.median } else { f64::NAN }));
        }
        if points.windows(2).any(|pair| (pair[0].1 + pair[1].1).is_finite()) {
            figure.series.push(Series::new(name, Ink::Alarm, mark, points));
        }
    }
}

fn ripples(figure: &mut Figure, Stability { ripples, .. }: &Stability) {
    // Ripples that die fast would leave no room for those that grow.
    let fastest = ripples.0.iter().map(|point| point.1.inner.1).fold(0.0, f64::max);
    let floor = if fastest > 0.0 { -2.0 * fastest } else { f64::NEG_INFINITY };
    make_room(
        figure,
        ripples.0.iter().flat_map(|point| [point.1.inner.0.max(floor), point.1.inner.1.max(floor)]),
    );
    add(figure, ripples);
}

/// A cell is judged at its centre, so the one that holds the present point could contradict the verdict.
fn with_verdict(map: ShareMap, stability: &Stability, state: &State) -> ShareMap {
    let Some(meandering) = stability.meandering.as_ref().filter(|_| state.recipe.is_empty()) else {
        return map;
    };
    let shares = Shares { bunching: stability.share, meandering: meandering.share, limit: meandering.limit };
    map.with_cell((state.miscut_at(state.surface().width), state.growth_rate()), shares)
}

fn map(figure: &mut Figure, shares: Option<&ShareMap>) {
    figure.series.retain(|series| !matches!(series.mark, Mark::Tiles(_)));
    figure.series.splice(0..0, shares.map(ShareMap::series).unwrap_or_default());
    figure.summary = match shares {
        Some(shares) if shares.is_complete() => {
            "Each cell is shaded by the share of the fits in which the steps bunch or meander."
        }
        _ => "The share of the fits in which the steps bunch or meander is being computed.",
    }
    .into();
}

impl Forecast {
    /// Gives each of the plots of `state` its bands or its shading, if it has any.
    pub fn draw_into(&self, plots: &mut [Plot], state: &State) {
        let has_recipe = !(state.recipe.is_empty() && state.earlier.is_empty());
        for plot in plots {
            let Ok(Picture::Chart(figure)) = &mut plot.picture else {
                plot.title += BEST_ONLY;
                continue;
            };
            match (plot.id.as_str(), &self.change.stability) {
                ("dynamics", _) => over_time(figure, &self.change),
                ("steady", _) if !state.is_on(Choice::Master) => steady(figure, self.curve.as_ref()),
                // During a recipe this plot follows the film through other growth rates.
                ("rate", _) if !has_recipe => {
                    drift(figure, &self.change.drift);
                    let still = figure.clone();
                    plot.track = Some(Rc::new(move |_| Ok(still.clone())));
                }
                ("ripples", Some(stability)) => ripples(figure, stability),
                ("map", Some(stability)) => map(
                    figure,
                    self.map.clone().map(|shares| with_verdict(shares, stability, state)).as_ref(),
                ),
                _ => plot.title += BEST_ONLY,
            }
        }
    }
}
