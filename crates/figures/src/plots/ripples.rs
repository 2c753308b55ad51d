//! How fast a ripple of each wavelength grows.

use std::f64::consts::{PI, TAU};

use bcf_scenario::number::quantity;
use bcf_scenario::train::{Case, duration_text};
use bcf_scenario::{Result, State};

use crate::figure::{Axis, Figure, Ink, Mark, Series};

/// The longest wavelength that is drawn, in units, unless the fastest ripple needs more room.
const LONGEST: f64 = 50.0;

pub fn spectrum(state: &State) -> Result<Figure> {
    let Case { spectrum, fastest, bunching } = Case::of_train(state);
    let (spectrum, width) = (spectrum?, bunching.width);
    let growing = fastest.filter(|mode| mode.growth > 0.0);
    let longest = growing.map_or(LONGEST, |mode| (3.0 * TAU / mode.phase).clamp(LONGEST, 2000.0));
    let x = Axis::log("wavelength, λ", "m", (2.0 * width, longest * width));
    let growth =
        |length: f64| spectrum.mode((TAU * width / length).min(PI)).map_or(f64::NAN, |mode| mode.growth);
    let points: Vec<_> = x.grid(90).map(|length| (length, growth(length))).collect();
    let mut series = vec![Series::new(
        &format!("G = {}", state.units().rate(bunching.rate)),
        Ink::Main,
        Mark::Line,
        points.clone(),
    )];
    // A ripple that dies fast would leave no room for one that grows slowly.
    let floor = growing.map_or(f64::NEG_INFINITY, |mode| -2.0 * mode.growth);
    let y =
        Axis::around("rate of growth, σ", "s⁻¹", points.iter().map(|point| point.1.max(floor)).chain([0.0]));
    let mut summary = "No ripple grows, whatever its wavelength.".to_owned();
    if let Some(mode) = growing {
        let (length, time) = (TAU * width / mode.phase, duration_text(mode.growth.recip()));
        let grows =
            points.iter().map(|&(length, growth)| (length, if growth > 0.0 { growth } else { f64::NAN }));
        series.push(Series::new("bunches", Ink::Alarm, Mark::Halo, grows.collect()));
        series.push(Series::new(
            "fastest",
            Ink::Main,
            Mark::Dots,
            vec![(length.min(x.range.1), mode.growth)],
        ));
        summary =
            format!("The fastest ripple is {} long, and grows by e in {time}.", quantity(length, "m", 2));
    } else {
        summary += &format!(" The shortest changes at {}.", quantity(points[0].1, "s⁻¹", 2));
    }
    Ok(Figure::new(x, y, series, summary))
}
