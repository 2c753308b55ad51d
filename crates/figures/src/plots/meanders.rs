//! How fast a wave along the steps grows, against its wavelength.

use std::f64::consts::{PI, TAU};

use bcf_scenario::number::{pretty, quantity};
use bcf_scenario::train::duration_text;
use bcf_scenario::{Result, State};

use crate::figure::{Axis, Figure, Ink, Mark, Point, Series};
use crate::instabilities::{Instabilities, condition_text};

/// The ends of the axis, in wavelengths of the fastest meander, and where there is none in mean terrace widths.
const AROUND_FASTEST: (f64, f64) = (0.3, 30.0);
const USUAL_RANGE: (f64, f64) = (1.0, 1000.0);
const INTERVALS: u32 = 120;
/// A phase that is this close to π counts as antiphase.
const SAME_PHASE: f64 = 0.01;

/// The name of the waves that have this phase from one unit to the next.
fn phase_name(phase: f64) -> String {
    match phase {
        0.0 => "in phase".into(),
        _ if phase > PI - SAME_PHASE => "in antiphase".into(),
        _ => format!("at a phase shift of {}°", pretty(phase.to_degrees(), 2)),
    }
}

fn curve(found: &Instabilities, x: &Axis, phase: f64) -> Result<Vec<Point>> {
    let point = |length: f64| Ok((length, found.meanders.wave(TAU / length, phase)?.growth));
    x.grid(INTERVALS).map(point).collect()
}

/// The axis of σ. A wave that dies fast would leave no room for one that grows slowly.
fn growth_axis(found: &Instabilities, curves: &[Series]) -> Axis {
    let rates = || curves.iter().flat_map(|curve| &curve.points).map(|point| point.1);
    let axis = |range| Axis::linear("rate of growth, σ", "s⁻¹", range);
    let highest = rates().fold(found.meander.map_or(0.0, |wave| wave.growth), f64::max);
    if highest > 0.0 && !found.is_stable() {
        return axis((-1.2 * highest, 1.2 * highest));
    }
    // Rates of decay span many decades.
    let fastest = -rates().fold(0.0, f64::min);
    let slowest = rates().map(f64::abs).fold(f64::INFINITY, f64::min).max(1e-8 * fastest);
    Axis { knee: Some(10.0 * slowest), ..axis((-1.5 * fastest, slowest)) }
}

fn summary(found: &Instabilities, in_phase: &[Point]) -> String {
    let mut text = match found.meander {
        Some(wave) => format!(
            "The fastest meander has a wavelength of {} and an e-folding time of {}, with the steps {}.",
            quantity(TAU / wave.wavenumber, "m", 3),
            duration_text(wave.growth.recip()),
            phase_name(wave.phase)
        ),
        None => {
            let (length, growth) = in_phase[in_phase.len() / 3];
            let (length, growth) = (quantity(length, "m", 2), quantity(growth, "s⁻¹", 2));
            format!("The steps do not meander. In phase, a wave of {length} has σ = {growth}.")
        }
    };
    if let Some(ripple) = found.ripple {
        text += &format!(
            " Long waves {} grow because straight steps bunch, with a bunching time of {}.",
            phase_name(ripple.phase),
            duration_text(ripple.growth.recip())
        );
    }
    text
}

pub fn spectrum(state: &State) -> Result<Figure> {
    let found = Instabilities::of(state)?;
    let widths = found.meanders.widths();
    let (length, (low, high)) = match found.meander {
        Some(wave) => (TAU / wave.wavenumber, AROUND_FASTEST),
        None => (widths.iter().sum::<f64>() / widths.len() as f64, USUAL_RANGE),
    };
    let x = Axis::log("wavelength along the steps, λ", "m", (low * length, high * length));

    let name = format!("in phase; {}", condition_text(state, found.rate));
    let mut series = vec![Series::new(&name, Ink::Main, Mark::Line, curve(&found, &x, 0.0)?)];
    let is_new = |&phase: &f64| phase > 0.0 && phase <= PI - SAME_PHASE;
    if let Some(phase) = found.meander.map(|wave| wave.phase).filter(is_new) {
        series.push(Series::new(&phase_name(phase), Ink::Rival(1), Mark::Dotted, curve(&found, &x, phase)?));
    }
    let bunching_phase = found.ripple.map(|ripple| ripple.phase);
    if let Some(phase) = bunching_phase {
        let name = format!("{} (bunching)", phase_name(phase));
        series.push(Series::new(&name, Ink::Alarm, Mark::Dashed, curve(&found, &x, phase)?));
    }
    if bunching_phase.is_none_or(|phase| phase <= PI - SAME_PHASE) {
        series.push(Series::new(&phase_name(PI), Ink::Muted, Mark::Dashed, curve(&found, &x, PI)?));
    }
    let y = growth_axis(&found, &series);
    // A curve that lies wholly under the plot is kept for the CSV and for other axes.
    for curve in &mut series[1..] {
        if curve.points.iter().all(|point| point.1 < y.range.0) {
            curve.name += " (off scale)";
        }
    }
    let summary = summary(&found, &series[0].points);
    if let Some(wave) = found.meander {
        let name = format!("fastest, {}", quantity(length, "m", 3));
        series.push(Series::new(&name, Ink::Main, Mark::Dots, vec![(length, wave.growth)]));
    }
    Ok(Figure::new(x, y, series, summary))
}
