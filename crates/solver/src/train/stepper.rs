//! One time step of a ring, by a Rosenbrock method.
//!
//! The unknowns are the displacements of the steps, so the ring keeps its length. Each stage solves the local
//! equations of `linear` together with the motion. Numbering the sites from both ends at once turns the ring
//! into a band, and a step costs time in proportion to the number of sites.

use alloc::vec::Vec;

use super::linear::{Equations, Form};
use super::ring::{Drive, Ring};
use crate::error::Result;
use crate::numerics::band::Band;
use crate::numerics::larger;
use crate::numerics::rosenbrock::{AHEAD, COUPLING, DRIFT, GAMMA, STAGES, TIMES};

/// The site, counted from the one before its step, and the place among m, q and y of each entry of a [`Form`].
const PLACES: [(usize, usize); 7] = [(0, 2), (1, 0), (1, 1), (1, 2), (2, 0), (2, 1), (2, 2)];

#[derive(Clone, Debug)]
pub(super) struct Stepper {
    ring: Ring,
    matrix: Band<f64>,
    /// Where the step starts: the equations, the velocities less their mean, and their change with time.
    equations: Vec<Equations>,
    velocities: Vec<f64>,
    accelerations: Vec<f64>,
    /// That mean, in units of w each second. The step is taken in a frame that moves with it.
    mean: f64,
    stages: [Vec<f64>; STAGES],
    unknowns: Vec<f64>,
    /// Where it ends: the widths and the estimates of their errors, and how far step 0 has moved, all in m.
    pub widths: Vec<f64>,
    pub errors: Vec<f64>,
    pub travel: f64,
}

/// The first of the three unknowns of a site.
fn slot(site: usize, count: usize) -> usize {
    3 * if 2 * site < count { 2 * site } else { 2 * (count - site) - 1 }
}

/// Adds `weight` times the change of each width when the steps move by `displacements`.
fn displace(widths: &mut [f64], displacements: &[f64], weight: f64) {
    let mut above = displacements[displacements.len() - 1];
    for (width, &below) in widths.iter_mut().zip(displacements) {
        *width += weight * (below - core::mem::replace(&mut above, below));
    }
}

impl Stepper {
    pub fn new(ring: Ring, count: usize) -> Self {
        let zeros = || alloc::vec![0.0; count];
        Self {
            ring,
            matrix: Band::zeros(3 * count, 8),
            equations: Vec::new(),
            velocities: zeros(),
            accelerations: zeros(),
            mean: 0.0,
            stages: core::array::from_fn(|_| zeros()),
            unknowns: alloc::vec![0.0; 3 * count],
            widths: zeros(),
            errors: zeros(),
            travel: 0.0,
        }
    }

    /// Makes ready for steps from `widths`. On a ramp, `later` is the drive a short time on, with that time.
    pub fn prepare(&mut self, widths: &[f64], drive: &Drive, later: Option<(Drive, f64)>) -> Result<()> {
        self.ring.solve(drive, widths)?;
        self.equations.clear();
        self.equations.extend((0..widths.len()).map(|index| self.ring.linearised(index, drive)));
        self.mean = self.ring.sites.iter().map(|site| site.velocity).sum::<f64>() / widths.len() as f64;
        for (velocity, site) in self.velocities.iter_mut().zip(&self.ring.sites) {
            *velocity = site.velocity - self.mean;
        }
        self.accelerations.fill(0.0);
        if let Some((drive, time)) = later {
            self.ring.solve(&drive, widths)?;
            for ((change, site), before) in
                self.accelerations.iter_mut().zip(&self.ring.sites).zip(&self.velocities)
            {
                *change = (site.velocity - self.mean - before) / time;
            }
        }
        Ok(())
    }

    /// At the start, in m/s: the mean velocity, and the furthest that one lies from it.
    pub fn speeds(&self) -> (f64, f64) {
        let spread = self.velocities.iter().fold(0.0, |most: f64, velocity| larger(most, velocity.abs()));
        (self.mean * self.ring.scale, spread * self.ring.scale)
    }

    fn factor(&mut self, diagonal: f64) {
        let count = self.equations.len();
        self.matrix.clear();
        for (index, &Equations { conditions: [one, other], uptake }) in self.equations.iter().enumerate() {
            let sites = [index + count - 1, index, index + 1].map(|site| slot(site % count, count));
            for (form, row) in [one, other, Form::ith(3, diagonal) - uptake].iter().zip(sites[1]..) {
                for (&(ahead, place), &weight) in PLACES.iter().zip(form) {
                    self.matrix.add(row, sites[ahead] + place, weight);
                }
            }
        }
        self.matrix.factor();
    }

    /// Tries a step of `length` seconds from the prepared `start`. `drive_at` takes the time into the step.
    /// Returns false if steps would cross or a rate overflows on the way.
    pub fn attempt(&mut self, start: &[f64], length: f64, drive_at: &dyn Fn(f64) -> Drive) -> bool {
        let (count, scale, exchange) = (start.len(), self.ring.scale, drive_at(0.0).exchange);
        let is_open = |widths: &[f64]| widths.iter().all(|&width| width > 0.0 && width.is_finite());
        self.factor(1.0 / (GAMMA * length * exchange));
        for stage in 0..STAGES {
            let (earlier, current) = self.stages.split_at_mut(stage);
            let current = &mut current[0];
            if stage == 0 {
                current.copy_from_slice(&self.velocities);
            } else {
                self.widths.copy_from_slice(start);
                for (moves, weight) in earlier.iter().zip(AHEAD[stage]) {
                    displace(&mut self.widths, moves, weight * scale);
                }
                if !is_open(&self.widths)
                    || self.ring.solve(&drive_at(TIMES[stage] * length), &self.widths).is_err()
                {
                    return false;
                }
                current
                    .iter_mut()
                    .zip(&self.ring.sites)
                    .for_each(|(rate, site)| *rate = site.velocity - self.mean);
            }
            let coupled = earlier.iter().zip(COUPLING[stage]).map(|(moves, weight)| (moves, weight / length));
            for (terms, weight) in coupled.chain([(&self.accelerations, DRIFT[stage] * length)]) {
                current.iter_mut().zip(terms).for_each(|(rate, term)| *rate += weight * term);
            }
            self.unknowns.fill(0.0);
            (0..count).for_each(|site| self.unknowns[slot(site, count) + 2] = current[site] / exchange);
            self.matrix.solve(&mut self.unknowns);
            (0..count).for_each(|site| current[site] = self.unknowns[slot(site, count) + 2]);
        }
        let last = &self.stages[STAGES - 1];
        displace(&mut self.widths, last, scale);
        self.errors.fill(0.0);
        displace(&mut self.errors, last, scale);
        let weights = AHEAD[STAGES - 1].iter().chain(&[1.0]);
        let moved: f64 = self.stages.iter().zip(weights).map(|(moves, weight)| weight * moves[0]).sum();
        self.travel = scale * (moved + self.mean * length);
        is_open(&self.widths)
    }
}
