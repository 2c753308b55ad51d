//! The error bars of the width and the growth rate of a steady state or a film.

use bcf_scenario::Result;
use bcf_scenario::table::Row;
use bcf_solver::fit::Data;
use bcf_solver::fit::study::Errors;

use super::context::{Context, Entry};
use super::curve::{Curve, sample_query};
use super::setting::{Quantity, Setting};
use crate::figure::{Ink, MOST_BARS, Mark, Series};

/// The error of a quantity that a row states, as its axis shows it.
pub fn along(context: &Context, quantity: Quantity, row: &Row) -> f64 {
    match quantity {
        Quantity::Rate => row.circumstances.growth_error,
        Quantity::Width if context.scene.units.by_miscut => {
            // σ_w/w = σ_θ/tan θ.
            let (width, error) = (context.width(row), context.width_error(row));
            (error / width * quantity.shown(context, width).to_radians().tan()).to_degrees()
        }
        Quantity::Width => context.width_error(row),
        Quantity::Grown | Quantity::Anneal | Quantity::Temperature => 0.0,
    }
}

/// Those of the rows in use that can have bars.
fn rows(curve: &Curve) -> impl Iterator<Item = &Row> {
    let has_room = curve.entries.len() <= MOST_BARS;
    curve.entries.iter().filter(move |entry| has_room && entry.used.is_some()).map(|Entry { row, .. }| row)
}

/// The rows of a curve once more, with the error of the quantity on the x axis.
pub fn horizontal(context: &Context, curve: &Curve, name: &str, ink: Ink) -> Option<Series> {
    let quantity = curve.along()?;
    let name = format!("{name}, with the error of the {}", quantity.name(context));
    let mut series = Series::new(&name, ink, Mark::Measured { horizontal: true, hollow: false }, Vec::new());
    for row in rows(curve).filter(|row| along(context, quantity, row) > 0.0) {
        series.points.push(curve.point(context, curve.place(context, row), row.measured.value));
        series.errors.push(along(context, quantity, row));
    }
    (!series.points.is_empty()).then(|| series.unlisted())
}

/// The quantities other than the one on the x axis that some rows have an error in.
pub fn others(context: &Context, curves: &[Curve]) -> Vec<Quantity> {
    let is_uncertain = |&quantity: &Quantity| {
        let mut curves = curves.iter().filter(|curve| curve.along().is_some_and(|along| along != quantity));
        curves.any(|curve| rows(curve).any(|row| along(context, quantity, row) > 0.0))
    };
    [Quantity::Width, Quantity::Rate].into_iter().filter(is_uncertain).collect()
}

/// Half of what the prediction for a row changes by, from one σ below its stated width or rate to one σ above.
fn effect(context: &Context, row: &Row, quantity: Quantity) -> Result<f64> {
    let stated = Setting::of(context, row);
    let shifted = |sign: f64| {
        let (mut at, mut growth) = (stated, stated[Quantity::Rate]);
        match quantity {
            Quantity::Width => {
                at[quantity] *= (sign * context.width_error(row) / stated[quantity]).clamp(-3.0, 3.0).exp()
            }
            _ => growth += sign * row.circumstances.growth_error,
        }
        sample_query(context, row, &at, growth)
    };
    let data = Data::of_study(&[shifted(-1.0), shifted(1.0)], Errors::default())?;
    let predicted = data.evaluate(&context.candidate.clone()?)?.predicted;
    Ok(0.5 * (predicted[1] - predicted[0]))
}

/// A thin upright bar through each row, of its σ and the effects of the errors of `others` added in quadrature.
pub fn outer(context: &Context, curve: &Curve, others: &[Quantity], name: &str, ink: Ink) -> Result<Series> {
    let mut points = Vec::new();
    for row in rows(curve) {
        let mut reach = row.measured.sigma;
        for &quantity in others.iter().filter(|&&quantity| along(context, quantity, row) > 0.0) {
            reach = reach.hypot(effect(context, row, quantity)?);
        }
        let (x, y) = curve.point(context, curve.place(context, row), row.measured.value);
        points.extend([(x, y - reach), (x, y + reach), (f64::NAN, f64::NAN)]);
    }
    Ok(Series::new(&format!("{name}, outer bar"), ink, Mark::Hair, points).unlisted())
}
