//! A random disturbance of straight steps, as a sum of the solver's linear modes.
//!
//! The field is periodic both along the steps and across them. A mode with the wavenumber k and the phase q moves step s
//! of unit m by Re[c aₛ exp(iqm + σt)] cos kx, where aₛ is its shape, and by the same with another c and sin kx.
//! Those with k = 0 are the ripples that make steps bunch.

use std::f64::consts::{PI, TAU};

use bcf_scenario::Result;
use bcf_solver::train::{Displacement, Meanders, Wave};

use crate::adatoms::dice;

/// The number of evenly spaced points at which each step is placed.
pub const POINTS: usize = 120;
/// The number of waves of the chosen wavelength in the field.
pub const WAVES: usize = 5;
/// The most waves that a mode has in the field. Each still has eight points.
const MOST_WAVES: usize = 3 * WAVES;
/// The least number of steps in the field. Units of 1, 2, 3, 4 and 6 steps all divide it.
pub const STEPS: usize = 24;
/// The amplitude of a mode falls off above this q, so that neighbouring steps start with similar shapes.
const SMOOTH_PHASE: f64 = 0.5;

/// One linear mode, with its part in the disturbance.
#[derive(Clone, Debug)]
struct Mode {
    /// The number of its waves in the length of the field.
    waves: usize,
    growth: f64,
    frequency: f64,
    /// For each step of the field, its complex amplitude at t = 0 as [real, imaginary], for cos kx and for sin kx.
    amplitudes: Vec<[[f64; 2]; 2]>,
}

/// The downhill displacement of each step at each of its points, in m.
pub type Displacements = Vec<[f64; POINTS]>;

/// The displacements of a field of steps as a function of time.
#[derive(Clone, Debug)]
pub struct Disturbance {
    modes: Vec<Mode>,
    steps: usize,
    /// [cos, sin] of 2π j/[`POINTS`].
    circle: Vec<[f64; 2]>,
    /// Multiplies every amplitude.
    pub size: f64,
}

impl Mode {
    fn new(waves: usize, wave: Wave, shape: &[Displacement], units: usize, angles: [f64; 2]) -> Self {
        // The sizes are fixed and only the angles are random, so that no seed leaves out the fastest wave.
        let size = (waves as f64 / WAVES as f64).hypot(1.0).powi(-2) / (wave.phase / SMOOTH_PHASE).hypot(1.0);
        let is_real = wave.phase == 0.0 || wave.phase == PI;
        let mut amplitudes = Vec::with_capacity(units * shape.len());
        for unit in 0..units {
            for step in shape {
                let complex = |size: f64, angle: f64| {
                    let (sin, cos) = (angle + wave.phase * unit as f64 + step.phase).sin_cos();
                    [size * step.amplitude * cos, size * step.amplitude * sin]
                };
                // At q = 0 and π, an angle across the steps would change the size and not the place.
                amplitudes.push(match (is_real, waves) {
                    (true, 0) => [complex(size, 0.0), [0.0; 2]],
                    (true, _) => [angles[0].cos(), angles[0].sin()].map(|share| complex(share * size, 0.0)),
                    (false, _) => angles.map(|angle| complex(size, angle)),
                });
            }
        }
        Self { waves, growth: wave.growth, frequency: wave.frequency, amplitudes }
    }
}

impl Disturbance {
    /// That of a field whose steps are `length` long. It depends on `seed`, and has an arbitrary size.
    pub fn new(meanders: &Meanders, length: f64, seed: u64) -> Result<Self> {
        let types = meanders.widths().len();
        // An even number of units holds the wave in which neighbouring units are opposite.
        let units = STEPS.div_ceil(types).next_multiple_of(2);
        let (mut random, mut modes) = (dice(seed), Vec::new());
        for waves in 0..=MOST_WAVES {
            // The mode with k = q = 0 only shifts the whole surface.
            for across in usize::from(waves == 0)..=units / 2 {
                let (k, q) = (TAU * waves as f64 / length, PI * (across as f64 / (units / 2) as f64));
                let (wave, shape) = (meanders.wave(k, q)?, meanders.shape(k, q)?);
                modes.push(Mode::new(waves, wave, &shape, units, [TAU * random(), TAU * random()]));
            }
        }
        let angles = (0..POINTS).map(|point| TAU * point as f64 / POINTS as f64);
        let circle = angles.map(|angle| [angle.cos(), angle.sin()]).collect();
        Ok(Self { modes, steps: units * types, circle, size: 1.0 })
    }

    /// The greatest growth rate of its modes, in 1/s.
    pub fn fastest_growth(&self) -> f64 {
        self.modes.iter().map(|mode| mode.growth).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The displacements after `time` seconds.
    pub fn at(&self, time: f64) -> Displacements {
        // For each step and each number of waves, the coefficients of cos kx and sin kx.
        let mut series = vec![[[0.0; 2]; MOST_WAVES + 1]; self.steps];
        for mode in &self.modes {
            let size = self.size * (mode.growth * time).exp();
            let (sin, cos) = (mode.frequency * time).sin_cos();
            for (step, amplitudes) in series.iter_mut().zip(&mode.amplitudes) {
                for (sum, [real, imaginary]) in step[mode.waves].iter_mut().zip(amplitudes) {
                    *sum += size * (real * cos - imaginary * sin);
                }
            }
        }
        let mut steps = vec![[0.0; POINTS]; self.steps];
        for (step, series) in steps.iter_mut().zip(&series) {
            for (waves, [of_cos, of_sin]) in series.iter().enumerate() {
                for (point, sum) in step.iter_mut().enumerate() {
                    let [cos, sin] = self.circle[waves * point % POINTS];
                    *sum += of_cos * cos + of_sin * sin;
                }
            }
        }
        steps
    }
}
