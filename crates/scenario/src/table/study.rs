//! From the labels and fields of the rows to the wafers and conditions that the solver numbers.

use std::collections::BTreeMap;

use bcf_solver::fit::study::Circumstances;
use bcf_solver::fit::{Measurement, Observable};

use super::{Details, Table};
use crate::number::{exact, quantity, rounded};
use crate::{Observed, quoted};

/// Two widths of one wafer contradict each other if one is further than this many of its σ from their mean.
const MOST_PULL: f64 = 3.0;

/// A temperature in K as a grower writes it.
pub fn celsius_text(kelvin: f64) -> String {
    format!("{} °C", exact(rounded(kelvin - 273.15, 5)).replace('-', "−"))
}

/// Labels, numbered in the order in which they were first met.
#[derive(Debug, Default)]
struct Labels {
    names: Vec<String>,
    numbers: BTreeMap<String, u32>,
}

impl Labels {
    fn number(&mut self, name: &str) -> u32 {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        self.numbers.insert(name.into(), self.names.len() as u32);
        self.names.push(name.into());
        self.names.len() as u32 - 1
    }
}

/// A width with its error, if one was given.
#[derive(Clone, Copy, PartialEq)]
struct Width {
    value: Option<f64>,
    error: Option<f64>,
}

/// The one width of a wafer, from what its rows state. Exact widths that differ have none, and each row then keeps its own.
fn common_width(stated: &[Width]) -> Result<Option<Width>, String> {
    let widths: Vec<f64> = stated.iter().filter_map(|width| width.value).collect();
    let error = stated.iter().filter_map(|width| width.error).filter(|&error| error > 0.0).reduce(f64::min);
    if widths.iter().all(|&width| width == widths[0]) {
        return Ok(Some(Width {
            value: widths.first().copied(),
            error: error.or(stated.iter().find_map(|width| width.error)),
        }));
    }
    let Some(least_error) = error else { return Ok(None) };
    // The errors may have a common cause, such as a scanner's calibration, so the mean keeps the least of them.
    let measured = || {
        stated.iter().filter_map(|width| {
            Some((width.value?, width.error.filter(|&error| error > 0.0).unwrap_or(least_error)))
        })
    };
    let weight = |(value, error): (f64, f64)| (value / error).powi(2);
    let mean = libm::exp(
        measured().map(|each| weight(each) * libm::log(each.0)).sum::<f64>()
            / measured().map(weight).sum::<f64>(),
    );
    if measured().any(|(value, error)| libm::log(value / mean).abs() * value / error > MOST_PULL) {
        let (narrow, wide) = crate::checks::span(widths);
        return Err(format!(
            "widths from {} to {}, which their errors do not allow",
            quantity(narrow, "m", 3),
            quantity(wide, "m", 3)
        ));
    }
    Ok(Some(Width { value: Some(mean), error: Some(least_error) }))
}

/// What the details of some tables amount to.
#[derive(Debug, Default)]
pub(super) struct Study {
    /// For each table, its rows as the solver takes them. Empty for a table that has no details.
    pub rows: Vec<Vec<(Measurement, Circumstances)>>,
    /// The label of each wafer by its number. Number 0 is that of rows without one.
    pub wafers: Vec<String>,
    /// The same for the conditions of the rows in use.
    pub conditions: Vec<String>,
    /// Whether those are temperatures, because no labels tell the rows apart.
    pub is_by_temperature: bool,
    /// Why it cannot be fitted.
    pub conflict: Option<String>,
}

/// The rows in use, with their details.
fn used(tables: &[Table]) -> impl Iterator<Item = (&Measurement, &Details)> {
    tables.iter().flat_map(|table| {
        let rows = table.rows.iter().enumerate().filter(|(index, _)| !table.left_out.contains(index));
        rows.map(|(index, row)| (row, table.details(index)))
    })
}

impl Study {
    pub fn new(tables: &[Table]) -> Self {
        if !tables.iter().any(Table::has_details) {
            return Self { rows: vec![Vec::new(); tables.len()], ..Self::default() };
        }
        let (mut wafers, mut labels, mut temperatures) =
            (Labels::default(), Labels::default(), Labels::default());
        let temperature = |details: &Details| details.temperature.map(celsius_text).unwrap_or_default();
        let mut stated: Vec<Vec<Width>> = Vec::new();
        wafers.number("");
        for (row, details) in used(tables) {
            labels.number(&details.condition);
            if !details.condition_from.is_empty() {
                labels.number(&details.condition_from);
            }
            temperatures.number(&temperature(details));
            let (wafer, width) = (
                wafers.number(&details.wafer) as usize,
                Width { value: row.width, error: details.width_error },
            );
            stated.resize(wafers.names.len(), Vec::new());
            if wafer > 0 && !stated[wafer].iter().rev().take(100).any(|known| *known == width) {
                stated[wafer].push(width);
            }
        }
        let named = |labels: &Labels| labels.names.iter().filter(|name| !name.is_empty()).count();
        let mut study =
            Self { is_by_temperature: named(&labels) < 2 && named(&temperatures) > 1, ..Self::default() };
        let mut conditions = if study.is_by_temperature { temperatures } else { labels };
        study.conditions = conditions.names.clone();

        let mut widths = vec![None];
        for (stated, name) in stated.iter().zip(&wafers.names).skip(1) {
            widths.push(common_width(stated).unwrap_or_else(|cause| {
                study.conflict = Some(format!(
                    "the wafer {} has {cause}. Give different wafers different labels",
                    quoted(name)
                ));
                None
            }));
        }
        for (table, log) in tables.iter().zip(0..) {
            let mut rows = Vec::new();
            for (index, &row) in
                table.rows.iter().enumerate().filter(|_| table.has_details() || study.conditions.len() > 1)
            {
                let (details, mut how) = (table.details(index), Circumstances::default());
                (how.wafer, how.log, how.is_wider) = (wafers.number(&details.wafer), log, details.is_wider);
                let own = Width { value: row.width, error: details.width_error };
                let width = widths.get(how.wafer as usize).copied().flatten().unwrap_or(own);
                how.width_error = width.error;
                how.environment.temperature = details.temperature;
                if study.is_by_temperature {
                    how.environment.condition = conditions.number(&temperature(details));
                } else {
                    how.environment.condition = conditions.number(&details.condition);
                    how.condition_before = Some(&details.condition_from)
                        .filter(|name| !name.is_empty())
                        .map(|name| conditions.number(name));
                }
                (how.growth_error_before, how.growth_error) = rate_errors(&row, details);
                rows.push((
                    Measurement { observable: observable(&row, details), width: width.value, ..row },
                    how,
                ));
            }
            study.rows.push(rows);
        }
        study.wafers = wafers.names;
        study
    }
}

/// The errors of the rates before and after a change. Where growth is stopped, a lone `sigma_G` can only be that of the rate before.
fn rate_errors(row: &Measurement, details: &Details) -> (f64, f64) {
    let error = details.rate_error.unwrap_or(0.0);
    match Observed::from(row.observable) {
        Observed::Time { to: 0.0, .. } | Observed::Trace { to: 0.0, .. }
            if details.rate_error_from.is_none() =>
        {
            (error, 0.0)
        }
        _ => (details.rate_error_from.unwrap_or(0.0), error),
    }
}

/// A steady state with a growth history is a film.
fn observable(row: &Measurement, details: &Details) -> Observable {
    let anneal = details.anneal.unwrap_or(0.0);
    match row.observable {
        Observable::Steady { growth } if details.grown.is_some() || anneal > 0.0 => {
            Observable::Film { growth, grown: details.grown.unwrap_or(f64::INFINITY), anneal }
        }
        other => other,
    }
}
