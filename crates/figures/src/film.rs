//! The motion of the steps through the whole experiment, and the pace at which it is played.

use bcf_scenario::Result;
use bcf_scenario::checks::span;
use bcf_scenario::number::{exact, fixed, quantity};
use bcf_scenario::units::Units;
use bcf_solver::{Growth, Model, Moment, Segment};

use crate::adatoms::{Extent, Profile};
use crate::scene::{Bracket, Scene, around, interpolate};

/// Seconds of play: for f to cross its range, at most for all its changes, and for the passing of time itself.
const CROSSING: f64 = 11.0;
const CHANGING: f64 = 45.0;
const WAITING: f64 = 5.0;
/// Terrace pairs that may pass each second. Faster steps are hard to watch, so the view then follows them.
const PACE: f64 = 0.3;
/// Rather than that, a change of f is slowed by up to this factor.
const PATIENCE: f64 = 2.0;

/// The surface at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// In s.
    pub time: f64,
    /// The nominal G, in ML/s.
    pub growth_rate: f64,
    /// f.
    pub fraction: f64,
    /// df/dt, in 1/s.
    pub drift: f64,
    /// v_A and v_B, in m/s.
    pub velocities: [f64; 2],
    /// The pairs of terraces by which the steps have moved across the picture.
    pub travel: f64,
    /// Whether that is less than their true travel, because the view moves with them.
    pub is_followed: bool,
    /// Seconds of play, by which the adatoms move.
    pub clock: f64,
}

impl Pose {
    /// Which step gains on the other, in words.
    pub fn race(&self) -> &'static str {
        let [a, b] = self.velocities;
        match (a > 0.0, b > 0.0, a.abs() > b.abs()) {
            _ if (a - b).abs() <= 0.002 * a.abs().max(b.abs()) => "A and B keep pace",
            (true, true, true) => "A advances faster",
            (true, true, false) => "B advances faster",
            (false, false, true) => "A retreats faster",
            (false, false, false) => "B retreats faster",
            (true, false, _) => "A advances, B retreats",
            (false, true, _) => "B advances, A retreats",
        }
    }
}

/// What a film adds to a moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Still {
    /// Monolayers since t = 0. Each moves the steps by w/2 on average.
    grown: f64,
    velocities: [f64; 2],
    /// Seconds of play.
    played: f64,
    travel: f64,
    is_followed: bool,
}

/// The crystal from t = 0 to the end of the experiment.
#[derive(Clone, Debug, PartialEq)]
pub struct Film {
    moments: Vec<Moment>,
    stills: Vec<Still>,
    model: Model,
    /// What came before the last change of G that was made while it played.
    earlier: Vec<Segment>,
    /// The time of that change, in s.
    changed_at: f64,
    /// What is added to the travel and the clock, so that they did not jump then.
    shift: (f64, f64),
    /// Of the adatoms.
    pub extent: Extent,
    /// How G is shown.
    pub units: Units,
    /// w, in m.
    pub width: f64,
    /// Of the experiment, in s.
    pub duration: f64,
    /// Seconds of play.
    pub length: f64,
    /// The speed that gets an arrow of the usual length.
    pub fastest: f64,
}

impl Film {
    /// Adds the speed and the travel of the steps to the moments of a scene. Most of the play goes to where f changes.
    pub fn new(scene: &Scene) -> Result<Self> {
        let (moments, width, duration) =
            (scene.moments.clone(), scene.model.surface().width, scene.duration());
        let (low, high) = span(moments.iter().map(|moment| moment.fraction));
        let changes: f64 = moments.windows(2).map(|pair| (pair[1].fraction - pair[0].fraction).abs()).sum();
        let per_change = (CROSSING / (high - low).max(0.01)).min(CHANGING / changes);
        let (mut stills, mut still, mut last) = (Vec::new(), Still::default(), None);
        for moment in &moments {
            let flow = scene.model.flow(Growth::Rate(moment.growth_rate))?;
            let rates = flow.rates(moment.fraction.clamp(1e-9, 1.0 - 1e-9));
            // Inside a repulsion wall the rates overflow, for a time too short to see.
            let (growth, pair) = rates.map_or((moment.growth_rate, [0.0; 2]), |rates| {
                (rates.growth, [rates.velocity_a, rates.velocity_b])
            });
            if let Some((before, growth_before)) = last.replace((moment, growth)) {
                let (time, active) =
                    (moment.time - before.time, per_change * (moment.fraction - before.fraction).abs());
                let grown = Some(0.5 * (growth_before + growth) * time)
                    .filter(|grown| grown.is_finite())
                    .unwrap_or(0.0);
                let seconds = (active + WAITING * time / duration)
                    .max((0.5 * grown.abs() / PACE).min(PATIENCE * active));
                still.grown += grown;
                still.played += seconds;
                still.travel += (0.5 * grown).clamp(-PACE * seconds, PACE * seconds);
                still.is_followed = 0.5 * grown.abs() > 1.01 * PACE * seconds;
            }
            // Two steps that have met move as one.
            let is_open = moment.fraction > 1e-9 && moment.fraction < 1.0 - 1e-9;
            stills
                .push(Still { velocities: if is_open { pair } else { [0.5 * growth * width; 2] }, ..still });
        }
        let busiest = moments.iter().map(|moment| moment.growth_rate.abs()).fold(0.0, f64::max);
        let speeds = stills[stills.partition_point(|early| early.played < 0.2 * still.played)].velocities;
        Ok(Self {
            fastest: speeds.iter().fold(0.5 * busiest * width, |most, speed| most.max(speed.abs())),
            moments,
            stills,
            model: scene.model,
            earlier: scene.state.earlier.clone(),
            changed_at: scene.changed_at(),
            shift: (0.0, 0.0),
            extent: scene.extent(),
            units: scene.units,
            width,
            duration,
            length: still.played,
        })
    }

    /// Whether G was changed while it played.
    pub fn is_steered(&self) -> bool {
        !self.earlier.is_empty()
    }

    /// Takes the place of a film that was `share` of the way through its play, and returns its own share. After a
    /// change of G that is the moment of the change, and nothing on the screen jumps.
    pub fn succeed(&mut self, old: &Self, share: f64) -> f64 {
        if !self.is_steered() {
            return if old.is_steered() { 0.0 } else { share };
        }
        let before = old.pose(old.time_at(share));
        let changed_at = self.changed_at;
        let after =
            self.pose(if self.earlier == old.earlier && (before.time / changed_at - 1.0).abs() > 1e-3 {
                before.time
            } else {
                changed_at
            });
        self.shift = (before.travel - after.travel, before.clock - after.clock);
        self.share_at(after.time)
    }

    /// The time that is on show at this share of the play. A change of G is never missed by a rounding.
    pub fn time_at(&self, share: f64) -> f64 {
        let Bracket { before, after, share: rest } =
            around(&self.stills, |still| still.played, share * self.length * (1.0 + 1e-14));
        self.moments[before].time + rest * (self.moments[after].time - self.moments[before].time)
    }

    /// The inverse of [`Self::time_at`].
    pub fn share_at(&self, time: f64) -> f64 {
        interpolate(&self.moments, time, |index| self.stills[index].played) / self.length
    }

    /// The surface at `time`.
    pub fn pose(&self, time: f64) -> Pose {
        let Bracket { before, after, share } = around(&self.moments, |moment| moment.time, time);
        let at = |value: &dyn Fn(usize) -> f64| value(before) + share * (value(after) - value(before));
        let velocities = [0, 1].map(|step| at(&|index| self.stills[index].velocities[step]));
        Pose {
            time,
            growth_rate: at(&|index| self.moments[index].growth_rate),
            fraction: at(&|index| self.moments[index].fraction),
            drift: (velocities[0] - velocities[1]) / self.width,
            velocities,
            travel: at(&|index| self.stills[index].travel) + self.shift.0,
            is_followed: self.stills[after].is_followed,
            clock: at(&|index| self.stills[index].played) + self.shift.1,
        }
    }

    /// The adatoms at that moment, unless a terrace has closed.
    pub fn adatoms(&self, pose: &Pose) -> Option<Profile> {
        Profile::new(&self.model, (pose.growth_rate, pose.fraction)).ok()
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
        for (moment, &Still { grown, velocities: [a, b], .. }) in self.moments.iter().zip(&self.stills) {
            text += &([moment.time, moment.growth_rate, moment.fraction, grown, a, b].map(exact).join(",")
                + "\n");
        }
        text
    }
}
