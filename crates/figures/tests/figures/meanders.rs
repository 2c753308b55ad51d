//! The plot of the growth rates of meanders, and the top view, which is read through its CSV.

use std::cell::RefCell;
use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use bcf_figures::figure::{Figure, Mark};
use bcf_figures::picture::{Medium, Picture};
use bcf_figures::plots;
use bcf_figures::raster::Raster;
use bcf_figures::scene::Scene;
use bcf_figures::theme::LIGHT;
use bcf_scenario::presets::PRESETS;
use bcf_scenario::train::Case;
use bcf_scenario::{Result, State};
use bcf_solver::train::Meanders;
use plotters::prelude::SVGBackend;

use crate::support::{ruler, state};

const GAN: &str = "preset=SM1&G=1&G_from=1";
const EVAPORATING: &str = "preset=meander&G=-0.002";
const AT_REST: &str = "preset=meander&G=0";

fn plot(state: &State, name: &str) -> Result<Picture> {
    plots::named(&[name], state, &Scene::new(state), &Default::default()).remove(0).picture
}

fn chart(fragment: &str) -> Figure {
    match plot(&state(fragment), "meanders") {
        Ok(Picture::Chart(figure)) => figure,
        other => panic!("{fragment}: {other:?}"),
    }
}

fn top_view(fragment: &str) -> Picture {
    plot(&state(fragment), "surface").unwrap()
}

fn meanders(fragment: &str) -> Meanders {
    let state = state(fragment);
    state.train().unwrap().meanders(state.growth(), &state.capillary()).unwrap()
}

/// The steps at one time of the CSV.
struct Frame {
    time: f64,
    /// The places along the steps.
    x: Vec<f64>,
    /// The downhill position of each step at each place.
    steps: Vec<Vec<f64>>,
}

fn frames(fragment: &str) -> Vec<Frame> {
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = top_view(fragment).csv().lines().skip(1).map(numbers).collect();
    let frame = |rows: &[Vec<f64>]| {
        let column = |index: usize| rows.iter().map(|row| row[index]).collect();
        Frame { time: rows[0][0], x: column(1), steps: (2..rows[0].len()).map(column).collect() }
    };
    rows.chunk_by(|a, b| a[0] == b[0]).map(frame).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

impl Frame {
    /// The root-mean-square distance of the steps from their own mean lines.
    fn roughness(&self) -> f64 {
        let variance = |step: &Vec<f64>| {
            let centre = mean(step);
            mean(&step.iter().map(|y| (y - centre).powi(2)).collect::<Vec<_>>())
        };
        mean(&self.steps.iter().map(variance).collect::<Vec<_>>()).sqrt()
    }

    /// The size and the angle of the Fourier component exp(ikx + iqm) of the first step of each unit.
    fn component(&self, k: f64, q: f64, widths: &[f64]) -> (f64, f64) {
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (unit, step) in self.steps.iter().step_by(widths.len()).enumerate() {
            for (x, y) in self.x.iter().zip(step) {
                let displacement = y - unit as f64 * widths.iter().sum::<f64>();
                let (sin, cos) = (k * x + q * unit as f64).sin_cos();
                (real, imaginary) = (real + displacement * cos, imaginary - displacement * sin);
            }
        }
        (real.hypot(imaginary), imaginary.atan2(real))
    }

    fn greatest_slope(&self) -> f64 {
        let rises = self.steps.iter().flat_map(|step| step.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
        rises.fold(0.0, f64::max) / self.x[1]
    }

    /// The greatest change in the width of a terrace, as a share of its steady width.
    fn greatest_change(&self, widths: &[f64]) -> f64 {
        let mut greatest = 0.0f64;
        for index in 0..self.steps.len() {
            let (above, lap) = match index {
                0 => (&self.steps[self.steps.len() - 1], self.steps.len() as f64 * mean(widths)),
                _ => (&self.steps[index - 1], 0.0),
            };
            for (upper, lower) in above.iter().zip(&self.steps[index]) {
                greatest = greatest.max(((lower + lap - upper) / widths[index % widths.len()] - 1.0).abs());
            }
        }
        greatest
    }
}

#[test]
fn the_chart_has_the_solvers_rates_and_marks_their_peak() {
    for fragment in ["preset=meander", GAN] {
        let (figure, meanders) = (chart(fragment), meanders(fragment));
        let (fastest, curve) = (meanders.fastest().unwrap(), &figure.series[0].points);
        for &(length, growth) in curve {
            assert!((growth / meanders.wave(TAU / length, 0.0).unwrap().growth - 1.0).abs() < 1e-6);
        }
        let dot = figure.series.iter().find(|series| series.mark == Mark::Dots).unwrap().points[0];
        assert!((dot.0 * fastest.wavenumber / TAU - 1.0).abs() < 1e-6);
        let peak = curve.iter().map(|point| point.1).fold(0.0, f64::max);
        assert!((0.99..=1.0 + 1e-9).contains(&(peak / dot.1)) && dot.1 < figure.y.range.1);
    }
    assert!(chart(GAN).summary.contains("106 nm and an e-folding time of 1.8 s, with the steps in phase"));
}

#[test]
fn the_chart_does_not_take_bunching_for_meandering() {
    let figure = chart(EVAPORATING);
    assert!(
        figure.summary.starts_with("The steps do not meander.") && figure.summary.contains("bunching time")
    );
    assert!(figure.series[0].points.iter().all(|point| point.1 < 0.0));
    assert!(figure.series[1].name.contains("bunching") && figure.series[1].points.last().unwrap().1 > 0.0);
}

#[test]
fn the_chart_holds_every_curve_when_all_waves_decay() {
    let figure = chart(AT_REST);
    assert_eq!(figure.series.len(), 2);
    for point in figure.series.iter().flat_map(|series| &series.points) {
        assert!((figure.y.range.0..0.0).contains(&point.1), "{point:?}");
    }
}

#[test]
fn the_top_view_roughens_at_the_solvers_rate() {
    for fragment in ["preset=meander", GAN] {
        let (frames, meanders) = (frames(fragment), meanders(fragment));
        let (fastest, [first, .., late, last]) = (meanders.fastest().unwrap(), &frames[..]) else { panic!() };
        let size = |frame: &Frame| frame.component(fastest.wavenumber, 0.0, meanders.widths()).0;
        let growth = (size(last) / size(first)).ln() / last.time;
        assert!((growth / fastest.growth - 1.0).abs() < 1e-5, "{fragment}: {growth}");
        // The slower waves beside the fastest one are still there at the end.
        let growth = (last.roughness() / late.roughness()).ln() / (last.time - late.time);
        assert!((0.75..1.0).contains(&(growth / fastest.growth)), "{fragment}: {growth}");
    }
}

#[test]
fn a_ripple_of_straight_steps_grows_and_travels_as_in_the_bunching_spectrum() {
    let (state, frames) = (state(EVAPORATING), frames(EVAPORATING));
    let spectrum = state.train().unwrap().spectrum(state.growth()).unwrap();
    let (mode, time) = (spectrum.mode(PI / 2.0).unwrap(), frames[1].time);
    let [before, after] = [0, 1].map(|index| frames[index].component(0.0, mode.phase, spectrum.widths()));
    assert!(((after.0 / before.0).ln() / (mode.growth * time) - 1.0).abs() < 1e-4);
    assert!((mode.frequency * time).sin().abs() > 0.1, "the direction of travel would not show");
    assert!((after.1 - before.1 - mode.frequency * time).cos() > 1.0 - 1e-8);
}

#[test]
fn stable_steps_heal() {
    let (frames, description) = (frames(AT_REST), top_view(AT_REST).description());
    assert!(frames.windows(2).all(|pair| pair[1].roughness() < pair[0].roughness()));
    assert!(frames[4].roughness() < 0.05 * frames[0].roughness());
    assert!(description.ends_with("No wave grows, so the disturbance dies away."), "{description}");
}

#[test]
fn the_top_view_stops_at_the_limit_that_it_states() {
    let stops = |fragment: &str, sign: &str, event: &str, share: &dyn Fn(&Frame) -> f64| {
        let (picture, frames) = (top_view(fragment), frames(fragment));
        assert!((0.99..=1.0).contains(&share(&frames[4])), "{fragment}: {}", share(&frames[4]));
        assert!(frames[..4].iter().all(|frame| share(frame) < 0.99));
        assert!(picture.description().contains(event), "{}", picture.description());
        let svg = |share| picture.svg(picture.print_size(), ["", ""], ruler, picture.time_at(share));
        assert!(svg(1.0).contains(sign) && !svg(0.9).contains(sign));
    };
    let sign = "Linear theory ends here";
    stops(GAN, sign, "the slope of a step reaches 0.5", &|frame| frame.greatest_slope() / 0.5);
    stops(EVAPORATING, sign, "width has changed by 50 %", &|frame| frame.greatest_change(&[3e-8]) / 0.5);
    stops("preset=meander&G=0.001", "outgrow the view", "displaced by 4 terraces", &|frame| {
        let shifts = frame.steps.iter().zip(0..).flat_map(|(step, index)| {
            step.iter().map(move |position| (position / 3e-8 - f64::from(index)).abs())
        });
        shifts.fold(0.0, f64::max) / 4.0
    });
}

#[test]
fn the_levelled_height_rises_along_each_terrace_and_falls_at_each_step() {
    let (picture, rasters) = (top_view("preset=meander"), Rc::new(RefCell::new(Vec::new())));
    let kept = rasters.clone();
    let keep = move |raster: &Raster, _| kept.borrow_mut().push(raster.clone());
    let medium = Medium {
        size: picture.print_size(),
        theme: &LIGHT,
        texts: ["", ""],
        ruler,
        set_dashes: None,
        draw_raster: Some(&keep),
    };
    picture.draw(&mut SVGBackend::with_string(&mut String::new(), (1, 1)), medium, picture.time_at(1.0));
    let (image, steps) = (&rasters.borrow()[0], &frames("preset=meander")[4].steps);
    // The green of the colour scale rises with the height. The image holds all 24 terraces, and starts half of one above step 0.
    let green = |row: u32| image.rgba[4 * (row * image.width) as usize + 1];
    let row_of = |position: f64| (position / 3e-8 + 0.5).rem_euclid(24.0) / 24.0 * f64::from(image.height);
    let falls: Vec<u32> = (1..image.height).filter(|&row| green(row) < green(row - 1)).collect();
    assert_eq!(falls.len(), 24);
    for step in steps {
        assert!(falls.iter().any(|&row| (f64::from(row) - row_of(step[0])).abs() < 1.0), "{falls:?}");
    }
}

#[test]
fn the_seed_alone_decides_the_disturbance() {
    let csv = |seed: u32| top_view(&format!("preset=meander&ripple_seed={seed}")).csv();
    assert!(csv(7) == csv(7) && csv(7) != csv(8));
}

#[test]
fn every_preset_gives_both_plots_or_a_reason_and_no_steps_cross() {
    for preset in &PRESETS {
        for rate in ["-0.002", "0", "0.01", "3"] {
            let fragment = format!("preset={}&G={rate}&G_from={rate}&recipe=", preset.name);
            let state = state(&fragment);
            let steady = Case::of_train(&state).spectrum;
            for name in ["meanders", "surface"] {
                let picture = plot(&state, name);
                assert_eq!(picture.is_ok(), steady.is_ok(), "{fragment} {name}: {:?}", picture.err());
                assert!(
                    picture.is_err() || !picture.unwrap().description().contains("undefined"),
                    "{fragment}"
                );
            }
            if let Ok(steady) = steady {
                assert!(
                    frames(&fragment).iter().all(|frame| frame.greatest_change(steady.widths()) < 0.6),
                    "{fragment}"
                );
            }
        }
    }
}

#[test]
fn both_plots_state_the_capillary_lengths() {
    let (fragment, text) =
        ("G=1&capillary=2e-9&capillary_B=5e-9", "G = 1 ML/s, Γ = 2.0 nm at A and 5.0 nm at B");
    assert!(chart(fragment).series[0].name.ends_with(text));
    assert!(top_view(fragment).description().contains(text));
}

#[test]
fn a_limit_that_does_not_fix_the_steps_says_so() {
    for name in ["meanders", "surface"] {
        let error = plot(&state("preset=A1"), name).unwrap_err();
        assert!(error.0.contains("κ"), "{error}");
    }
}
