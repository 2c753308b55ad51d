//! What a fit hands to the other views, so that its uncertainty travels with its parameters.

use bcf_scenario::ensemble::Ensemble;
use bcf_scenario::units::Units;
use bcf_scenario::{Key, Result, State, refuse};
use bcf_solver::{Step, Surface};

use crate::findings::CHI2_RISE;
use crate::job::values;
use crate::kept::{Kept, is_close};
use crate::minimum::MinimumResult;
use crate::report::Report;

/// The samples of an ensemble. With so many, a share of 95 % is known to 1.5 %.
const SAMPLES: usize = 200;

/// What a surface has from a fit.
fn kinetics(Surface { a, b, repulsion, diffusivity, equilibrium_density, .. }: Surface) -> Vec<f64> {
    let steps = [a, b].map(|Step { from_below, from_above, across }| [from_below, from_above, across]);
    [
        steps.as_flattened(),
        &[repulsion.length, repulsion.balance, repulsion.offset, diffusivity, equilibrium_density],
    ]
    .concat()
}

impl Report {
    /// The allowed minima that are not excluded at 95 %, best first.
    pub(crate) fn unexcluded(&self) -> impl Iterator<Item = &MinimumResult> {
        let ceiling = self.chi2 + CHI2_RISE * self.error_scale.max(1.0).powi(2);
        self.admitted().filter(move |minimum| minimum.chi2 < ceiling)
    }

    /// The parameters of each of those.
    pub fn rival_values(&self) -> Vec<Vec<f64>> {
        self.unexcluded().map(MinimumResult::values).collect()
    }
}

impl Kept {
    /// Whether `state` has the best fit's parameters, at whatever width and in whatever model.
    pub fn describes(&self, state: &State) -> bool {
        let has_surface = || {
            let own = kinetics(self.best().surface());
            state.model().is_ok_and(|model| {
                own.into_iter().zip(kinetics(model.surface())).all(|(a, b)| is_close(a, b))
            })
        };
        self.job.state.given(Key::SiteDensity) == state.given(Key::SiteDensity)
            && (self.has_parameters_of(state) || has_surface())
    }

    /// Samples of its posterior, with the minima that are not excluded at 95 %.
    pub fn ensemble(&self) -> Result<Ensemble> {
        let report = &self.report;
        let Some(posterior) = &report.posterior else { refuse!("it has not been sampled") };
        let samples = self.job.models(&posterior.samples[..posterior.samples.len().min(SAMPLES)])?;
        Ok(Ensemble {
            model: report.model.clone(),
            samples: samples.iter().map(values).collect(),
            minima: report
                .rival_values()
                .iter()
                .map(|all| self.job.model(all).map(|model| values(&model)))
                .collect::<Result<_>>()?,
            steady_only: self.job.steady_only(self.candidate()),
        })
    }

    /// The measurement that would narrow the fit most, in words. Steady states say little about how fast anything happens, so
    /// for data that have nothing else it is a time.
    pub fn next_measurement(&self, units: &Units) -> Option<String> {
        let is_all_steady = self.job.steady_only(self.candidate()).is_some();
        let next = &self.report.posterior.as_ref()?.next;
        let timed = next.iter().find(|each| is_all_steady && each.level.is_some());
        let [what, ..] = timed.or(next.first())?.text(units);
        Some(what)
    }
}
