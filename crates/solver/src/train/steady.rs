//! The steady unit: every unit alike, and all its steps moving together.

use super::{PerType, Train};
use crate::Growth;
use crate::error::{Error, Result};
use crate::numerics::{cube, root};

/// The path to the steady unit only has to end at the right one. Its last steps are those of Newton's method.
const TOLERANCE: f64 = 1e-2;
const MOST_ATTEMPTS: usize = 2000;

impl Train {
    /// The widths at which all steps have one chemical potential. If a terrace has no repulsion there are no
    /// such widths, and equal ones stand in.
    fn equilibrium(&self) -> PerType<f64> {
        let (width, count) = (self.surface.width, self.unit.len() as f64);
        let lengths: PerType<f64> = self.unit.iter().map(|kind| kind.repulsion / width).collect();
        if lengths.iter().any(|&length| length < 1e-30) {
            return lengths.iter().map(|_| width / count).collect();
        }
        // From one terrace to the next, the pressure rises by what the step between them lacks of the mean offset.
        let mean = self.unit.iter().map(|kind| kind.offset).sum::<f64>() / count;
        let rise = |sum: &mut f64, kind: &super::StepType| {
            Some(core::mem::replace(sum, *sum + (mean - kind.offset)))
        };
        let rises: PerType<f64> = self.unit.iter().scan(0.0, rise).collect();
        let loosest = (0..rises.len()).min_by(|&a, &b| rises[a].total_cmp(&rises[b])).unwrap_or(0);
        // The shares of w, when that of the terrace with the least pressure is `share`.
        let shares = |share: f64| -> PerType<f64> {
            let slack = share / lengths[loosest];
            let squeezed = |rise: f64| slack / libm::cbrt(1.0 + (rise - rises[loosest]) * cube(slack));
            lengths.iter().zip(&rises).map(|(length, &rise)| length * squeezed(rise)).collect()
        };
        let excess = |share: f64| shares(share).iter().sum::<f64>() - 1.0;
        shares(root::bracketed(excess, (0.0, -1.0), (1.0, excess(1.0))))
            .iter()
            .map(|share| share * width)
            .collect()
    }

    /// Follows one unit from equilibrium until it stops changing.
    pub(super) fn settle(&self, growth: Growth) -> Result<PerType<f64>> {
        let (drive, mut run) = (self.drive(growth)?, self.run(&self.equilibrium(), TOLERANCE)?);
        let (mut last_change, mut calm_steps) = (0.0, 0);
        while run.attempts() < MOST_ATTEMPTS {
            let before: PerType<f64> = run.period.iter().copied().collect();
            run.stepper.prepare(&before, &drive, None)?;
            let (mean, spread) = run.stepper.speeds();
            if spread <= 16.0 * f64::EPSILON * mean.abs() || calm_steps == 3 {
                return Ok(before);
            }
            match run.step(1e200, &|_| drive) {
                Err(Error::Closed { terrace, .. }) => {
                    return Err(Error::NoSteadyUnit { closed: Some(terrace) });
                }
                Err(_) => break,
                Ok(_) => {}
            }
            let change =
                before.iter().zip(&run.period).map(|(old, new)| (new / old - 1.0).abs()).fold(0.0, f64::max);
            // The steps are getting longer, so a slow drift would show as a change that keeps growing.
            calm_steps += usize::from(change < 1e-10 && change <= last_change);
            last_change = change;
        }
        Err(Error::NoSteadyUnit { closed: None })
    }
}
