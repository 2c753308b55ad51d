//! The motion of the steps through the whole experiment.

use bcf_scenario::Result;
use bcf_scenario::number::{exact, fixed, quantity};
use bcf_solver::{Growth, Moment};

use crate::scene::{Scene, interpolate};

/// The shortest and the longest time that the experiment takes to play, in seconds.
const PLAYING: (f64, f64) = (14.0, 60.0);
/// Terrace pairs that may pass each second. Faster steps would flicker, so the view then follows them.
const PACE: f64 = 0.6;

/// The surface at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// In s.
    pub time: f64,
    /// The nominal G, in ML/s.
    pub growth_rate: f64,
    /// f.
    pub fraction: f64,
    /// Monolayers since t = 0. Each moves the steps by w/2 on average.
    pub grown: f64,
    /// v_A and v_B, in m/s.
    pub velocities: [f64; 2],
}

/// The crystal from t = 0 to the end of the experiment.
#[derive(Clone, Debug, PartialEq)]
pub struct Film {
    moments: Vec<Moment>,
    grown: Vec<f64>,
    velocities: Vec<[f64; 2]>,
    /// w, in m.
    pub width: f64,
    /// Of the experiment, in s.
    pub duration: f64,
    /// Seconds of play.
    pub length: f64,
    /// Whether the view moves with the steps.
    pub is_followed: bool,
    /// The speed that gets an arrow of the usual length.
    pub fastest: f64,
}

impl Film {
    /// Adds the speed and the travel of the steps to the moments of a scene.
    pub fn new(scene: &Scene) -> Result<Self> {
        let (moments, width) = (scene.moments.clone(), scene.model.surface().width);
        let (mut grown, mut velocities) = (Vec::new(), Vec::<[f64; 2]>::new());
        let (mut total, mut last, mut busiest) = (0.0, None, 0.0f64);
        for moment in &moments {
            let flow = scene.model.flow(Growth::Rate(moment.growth_rate))?;
            let rates = flow.rates(moment.fraction.clamp(1e-9, 1.0 - 1e-9));
            // Inside a repulsion wall the rates overflow, for a time too short to see.
            let (growth, pair) = rates.map_or((moment.growth_rate, [0.0; 2]), |rates| {
                (rates.growth, [rates.velocity_a, rates.velocity_b])
            });
            if let Some((time, before)) = last.replace((moment.time, growth)) {
                total += 0.5 * (before + growth) * (moment.time - time);
            }
            busiest = busiest.max(moment.growth_rate.abs());
            grown.push(total);
            // Two steps that have met move as one.
            velocities.push(if moment.fraction > 1e-9 && moment.fraction < 1.0 - 1e-9 {
                pair
            } else {
                [0.5 * growth * width; 2]
            });
        }
        let duration = scene.duration();
        let needed = 0.5 * busiest * duration / PACE;
        let is_followed = needed > 2.0 * PLAYING.1 || !total.is_finite();
        let typical = velocities[velocities.len() / 4]
            .iter()
            .fold(0.5 * busiest * width, |most, speed| most.max(speed.abs()));
        let length = if is_followed { PLAYING.0 } else { needed.clamp(PLAYING.0, PLAYING.1) };
        Ok(Self { moments, grown, velocities, width, duration, length, is_followed, fastest: typical })
    }

    /// The surface at `time`.
    pub fn pose(&self, time: f64) -> Pose {
        let at = |value: &dyn Fn(usize) -> f64| interpolate(&self.moments, time, value);
        Pose {
            time,
            growth_rate: at(&|index| self.moments[index].growth_rate),
            fraction: at(&|index| self.moments[index].fraction),
            grown: at(&|index| self.grown[index]),
            velocities: [0, 1].map(|step| at(&|index| self.velocities[index][step])),
        }
    }

    /// The text alternative.
    pub fn description(&self) -> String {
        let (first, last) = (self.pose(0.0), self.pose(self.duration));
        format!(
            "A staircase of α and β terraces between A and B steps. In {} the α terraces go from {} % to {} % of the surface.",
            quantity(self.duration, "s", 3),
            fixed(100.0 * first.fraction, 0),
            fixed(100.0 * last.fraction, 0)
        )
    }

    /// One row for each moment.
    pub fn csv(&self) -> String {
        let mut text = String::from("t (s),G (ML/s),f,grown (ML),vA (m/s),vB (m/s)\n");
        for ((moment, &grown), &[a, b]) in self.moments.iter().zip(&self.grown).zip(&self.velocities) {
            text += &([moment.time, moment.growth_rate, moment.fraction, grown, a, b].map(exact).join(",")
                + "\n");
        }
        text
    }
}
