//! The Arrhenius plot of each activated parameter.

use bcf_figures::figure::{Axis, Figure, Ink, Mark, Point, Series, Zone};
use bcf_figures::picture::Plot;
use bcf_scenario::checks::span;
use bcf_scenario::number::quantity;
use bcf_scenario::table::celsius_text;
use bcf_scenario::variation::{TermName, Varied};
use bcf_scenario::{Key, Observed, Result, State};
use bcf_solver::Parameter;
use bcf_solver::fit::Data;
use bcf_solver::fit::study::{Candidate, Term};

use crate::estimate::Estimate;
use crate::job::{Job, theory};
use crate::report::Report;
use crate::terms::scaled_by_mobility;
use crate::wording::{label_text, listed, symbol, unit};

/// Boltzmann's constant, in eV/K.
const BOLTZMANN: f64 = 8.617_333_262e-5;
/// With more rows or temperatures than this, a refit at each temperature would hold up the page.
const MOST_ROWS: usize = 3000;
const MOST_TEMPERATURES: usize = 20;
/// A refit whose logarithm has a larger error than this is not drawn, since its error bar would be far from symmetric.
const WIDEST_ERROR: f64 = 0.5;
/// The temperatures that are labelled lie this share of the axis apart.
const LABEL_SPACING: f64 = 0.16;

/// One parameter fitted to the rows of one temperature, with all others held at the best fit.
#[derive(Clone, Copy, Debug)]
pub struct Refit {
    /// In K.
    pub temperature: f64,
    /// The logarithm of its ratio to the fitted line.
    pub shift: f64,
    /// The standard error of that, for the σ as given.
    pub error: f64,
}

/// The rows in use at one temperature. There are none if a log passes through it and another.
fn rows_at(state: &State, temperature: f64) -> Option<Data> {
    let (own, mut rows) = (state.stored(Key::Temperature), Vec::new());
    let mut logs = std::collections::BTreeMap::new();
    for row in state.data.rows_and_changes() {
        let (mut measured, mut how) = (row.measured, row.circumstances);
        let is_here = *how.environment.temperature.get_or_insert(own) == temperature;
        let is_logged = matches!(Observed::from(measured.observable), Observed::Logged { .. });
        if is_logged && *logs.entry((how.log, how.wafer)).or_insert(is_here) != is_here {
            return None;
        }
        if row.is_left_out {
            measured.sigma = f64::INFINITY;
        }
        rows.extend((is_here && (is_logged || !row.is_left_out)).then_some((measured, how)));
    }
    Data::of_study(&rows, state.errors()).ok()
}

/// By Newton's method in the logarithm. `parameter` is as in [`Term::Energy`].
fn refit(state: &State, best: &Candidate, parameter: Option<Parameter>, temperature: f64) -> Option<Refit> {
    const STEP: f64 = 0.02;
    const MOST_STEPS: usize = 12;
    let data = rows_at(state, temperature)?;
    let chi2 = |shift: f64| {
        // From half the temperature, one more energy of kT times the shift multiplies the parameter by exp(shift).
        let term = Term::Energy { parameter, reference: 0.5 * temperature };
        let candidate = best.clone().with_term(term, Some(shift * BOLTZMANN * temperature)).ok()?;
        Some(data.evaluate(&candidate).ok()?.chi2)
    };
    let mut shift = 0.0;
    for _ in 0..MOST_STEPS {
        let (below, here, above) = (chi2(shift - STEP)?, chi2(shift)?, chi2(shift + STEP)?);
        let (slope, curvature) =
            ((above - below) / (2.0 * STEP), (above - 2.0 * here + below) / (STEP * STEP));
        let step =
            if curvature > 0.0 { (-slope / curvature).clamp(-0.5, 0.5) } else { -0.5 * slope.signum() };
        let error = (2.0 / curvature).sqrt();
        shift += step;
        if step.abs() < 0.02 * error {
            return (error < WIDEST_ERROR).then_some(Refit { temperature, shift, error });
        }
    }
    None
}

/// For each activated parameter of a fit, its refit at each temperature whose rows determine it. They take some twenty
/// evaluations of the data, so a caller should keep them.
pub fn refits(job: &Job, report: &Report) -> Result<Vec<Vec<Refit>>> {
    let (state, best) = (job.state(), job.best(report)?);
    let mut all = Vec::new();
    for (_, term) in &job.terms {
        let &Term::Energy { parameter, .. } = term else { continue };
        let mut temperatures = state.temperatures();
        if temperatures.len() > MOST_TEMPERATURES || state.data.used().len() > MOST_ROWS {
            temperatures.clear();
        }
        all.push(
            temperatures.into_iter().filter_map(|kelvin| refit(state, &best, parameter, kelvin)).collect(),
        );
    }
    Ok(all)
}

/// A value that is proportional to exp(−E/kT).
struct Line {
    /// The temperature at which it has `value`, in K.
    reference: f64,
    value: f64,
    energy: f64,
}

impl Line {
    /// The derivative of its logarithm at a temperature with respect to E.
    fn lever(&self, temperature: f64) -> f64 {
        (1.0 / self.reference - 1.0 / temperature) / BOLTZMANN
    }

    /// Its point at a temperature, with `shift` added to its logarithm.
    fn point(&self, temperature: f64, shift: f64) -> Point {
        let exponent = (self.energy * self.lever(temperature) + shift).clamp(-200.0, 200.0);
        (1000.0 / temperature, self.value * exponent.exp())
    }
}

/// The first-order 68 % band. `value` is the estimate at the reference temperature, unless the line is a ratio to that.
fn band(
    line: &Line,
    value: Option<&Estimate>,
    energy: (&str, &Estimate),
    temperatures: &[f64],
) -> Option<Series> {
    let energy_error = energy.1.stderr?;
    let (value_error, correlation) = match value.filter(|value| !value.fixed) {
        Some(value) => (value.stderr? / value.value, *value.correlation.get(energy.0)?),
        None => (0.0, 0.0),
    };
    let edge = |temperature: f64, sign: f64| {
        let tilt = line.lever(temperature) * energy_error;
        let variance = value_error * value_error + tilt * tilt + 2.0 * correlation * value_error * tilt;
        line.point(temperature, sign * variance.max(0.0).sqrt())
    };
    let upper = temperatures.iter().map(|&temperature| edge(temperature, 1.0));
    let lower = temperatures.iter().rev().map(|&temperature| edge(temperature, -1.0));
    Some(Series::new("68 % band", Ink::Main, Mark::Band, upper.chain(lower).collect()))
}

/// A labelled line at as many of the measured temperatures as have room, and a plain one at the others.
fn mark_temperatures(figure: &mut Figure, measured: &[f64]) {
    let ((left, right), (low, high)) = (figure.x.range, figure.y.range);
    let (mut lines, mut last) = (Vec::new(), f64::NEG_INFINITY);
    for &temperature in measured.iter().rev().step_by(measured.len().div_ceil(100)) {
        let x = 1000.0 / temperature;
        lines.extend([(x, low), (x, high), (f64::NAN, f64::NAN)]);
        if x - last >= LABEL_SPACING * (right - left) {
            // A zone is labelled at its middle, and one in the colour of the paper is not seen.
            let half = (x - left).min(right - x);
            figure.zones.push(Zone {
                range: (x - half, x + half),
                ink: Ink::Paper,
                label: celsius_text(temperature),
            });
            last = x;
        }
    }
    figure.series.insert(0, Series::new("measured temperature", Ink::Muted, Mark::Dotted, lines).unlisted());
}

fn plot(job: &Job, report: &Report, name: &TermName, refits: &[Refit]) -> Option<Plot> {
    let (state, energy_key) = (job.state(), name.key());
    let key = match name.varied {
        Varied::Mobility => scaled_by_mobility(theory(state))[0].key(),
        Varied::Parameter(parameter) => parameter.key(),
    };
    let (energy, reference) = (report.estimate(&energy_key)?, state.stored(Key::Temperature));
    // A value that the data leave open, or that has no logarithm, is shown as a ratio.
    let value = report
        .estimate(key)
        .filter(|value| value.value > 0.0 && value.value.is_finite() && report.is_determined(key));
    let line = Line { reference, value: value.map_or(1.0, |value| value.value), energy: energy.value };

    let measured = state.temperatures();
    let (left, right) = span(measured.iter().map(|temperature| 1000.0 / temperature));
    let margin = (0.18 * (right - left)).min(0.5 * left);
    let x = Axis::linear("1000/T", "K⁻¹", (left - margin, right + margin));
    let temperatures: Vec<f64> = x.grid(40).map(|x| 1000.0 / x).collect();

    let [energy_value, energy_error, interval, _] = report.estimate_text(&energy_key);
    let is_determined = report.is_determined(&energy_key);
    let energy_text = match (is_determined, interval.is_empty()) {
        (true, true) => format!("E = {energy_value} {energy_error}").trim_end().into(),
        (true, false) => format!("E = {energy_value} (68 %: {interval})"),
        (false, true) => String::from("E is not determined"),
        (false, false) => format!("E is not determined (68 %: {interval})"),
    };
    let points = temperatures.iter().map(|&temperature| line.point(temperature, 0.0)).collect();
    let mut series = vec![Series::new(
        &energy_text,
        Ink::Main,
        if is_determined { Mark::Line } else { Mark::Dashed },
        points,
    )];
    series.extend(band(&line, value, (&energy_key, energy), &temperatures));
    let mark = Mark::Measured { horizontal: false, hollow: false };
    let mut own = Series::new("each T alone, other parameters held", Ink::Text, mark, Vec::new());
    let mut values: Vec<f64> = series.iter().flat_map(|series| &series.points).map(|point| point.1).collect();
    for refit in refits {
        let (point, error) = (line.point(refit.temperature, refit.shift), report.error_scale * refit.error);
        own.points.push(point);
        own.errors.push(point.1 * error);
        values.extend([point.1 * (1.0 - error).max(0.1), point.1 * (1.0 + error)]);
    }
    series.push(own);

    let (low, high) = span(values);
    let room = (high / low).powf(0.06).max(1.05);
    let y = match value {
        Some(_) => Axis { name: symbol(key).into(), ..Axis::log("", unit(key), (low / room, high * room)) },
        None => Axis {
            name: format!("{} over its value at {}", name.varied.symbol(), celsius_text(reference)).into(),
            ..Axis::log("", "", (low / room, high * room))
        },
    };
    let mut summary = format!("{energy_text}.");
    if value.is_some() {
        summary +=
            &format!(" At {} the value is {}.", celsius_text(reference), quantity(line.value, unit(key), 3));
    }
    let named: Vec<String> = measured.iter().map(|&temperature| celsius_text(temperature)).collect();
    summary += &match named.len() {
        ..=MOST_TEMPERATURES => format!(" The rows are at {}.", listed(&named)),
        count => format!(" The rows are at {count} temperatures, from {} to {}.", named[0], named[count - 1]),
    };
    if refits.len() < measured.len() {
        summary += &format!(" {} of these have no point of their own.", measured.len() - refits.len());
    }
    let mut figure = Figure::new(x, y, series, summary);
    mark_temperatures(&mut figure, &measured);
    let condition = report.conditions.0.first().map(|first| format!(", under {}", label_text(&first.0)));
    let title = format!("Arrhenius plot of {}{}", name.varied.symbol(), condition.unwrap_or_default());
    Some(Plot::chart(&format!("arrhenius-{}", name.varied.key()), &title, Ok(figure)))
}

/// A plot for each activated parameter of a fit, with its [`refits`].
pub fn arrhenius(job: &Job, report: &Report, refits: &[Vec<Refit>]) -> Vec<Plot> {
    let activated = job.terms.iter().filter(|term| matches!(term.1, Term::Energy { .. }));
    activated.zip(refits).filter_map(|((name, _), refits)| plot(job, report, name, refits)).collect()
}
