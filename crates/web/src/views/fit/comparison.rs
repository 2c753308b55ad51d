//! The comparison of models, for as long as it is about the data and the requirements in the form.

use bcf_analysis::{Job, Report};
use bcf_scenario::number::{fixed, pretty};
use bcf_scenario::train::Outlook;
use bcf_scenario::{Choice, Key, State};

use super::tables::offer;
use crate::dom::{self, Node, cells};
use crate::notices::sentence;

#[derive(Default)]
pub struct Comparison {
    state: State,
    /// The name and the report of each fit, best first.
    fits: Vec<(String, Report)>,
    /// Why each of the others has none.
    failures: Vec<String>,
}

impl Comparison {
    pub fn new(job: &Job) -> Self {
        dom::id("comparison-premises").rich(&job.premises());
        Self { state: job.state().clone(), ..Self::default() }
    }

    /// Whether it cannot be shown to keep the steps evenly spaced, though that is required.
    fn is_unproven(&self, report: &Report) -> bool {
        self.state.calm_for().is_some() && report.minima[0].bunching.verdict == Outlook::Undetermined
    }

    pub fn add(&mut self, model: &str, form: &str, report: Result<Box<Report>, String>) {
        let name = format!("{model}, form {form}");
        match report {
            Ok(report) => {
                let rank = |report: &Report| (self.is_unproven(report), report.aic);
                let place = self.fits.partition_point(|fit| (rank(&fit.1), &fit.0) < (rank(&report), &name));
                self.fits.insert(place, (name, *report));
            }
            Err(cause) => {
                let text = sentence(&format!("{name}: {cause}"));
                self.failures.insert(self.failures.partition_point(|known| *known < text), text);
            }
        }
    }

    pub fn render(&self, state: &State) {
        let keys = [Key::Width, Key::SiteDensity, Key::Diffusivity, Key::EquilibriumDensity, Key::Lifetime];
        let settings = |state: &State| {
            let study = (state.errors(), state.variation.differ.clone(), state.variation.activated.clone());
            (keys.map(|key| state.given(key)), state.calm_for(), state.is_on(Choice::ValidOnly), study)
        };
        let is_current = self.state.data == state.data && settings(&self.state) == settings(state);
        dom::id("comparison-box").show(is_current && self.fits.len() + self.failures.len() > 0);
        dom::fill_list(&dom::id("comparison-failures"), &self.failures);
        let row = |(name, report): &(String, Report)| {
            let best = &report.minima[0];
            let validity = best
                .worst_check()
                .map_or("hold", |check| if check.verdict == "fails" { "fail" } else { "marginal" });
            let closest = report.minima.iter().find(|minimum| !minimum.admitted);
            cells![
                name,
                fixed(report.chi2, 2),
                report.rank.to_string(),
                report.dof.to_string(),
                report.p_value.map_or("none".into(), |p| pretty(p, 2)),
                fixed(report.aic, 1),
                fixed(report.bic, 1),
                validity,
                best.bunching.brief(),
                closest
                    .map(|closest| format!("{}: {}", fixed(closest.chi2, 2), closest.failure_word()))
                    .unwrap_or_default(),
                ""
            ]
            .into()
        };
        let rows = dom::fill_table(&dom::id("comparison"), &self.fits.iter().map(row).collect::<Vec<_>>());
        for (element, (name, report)) in rows.iter().zip(&self.fits) {
            element.flag("data-unproven", self.is_unproven(report));
            offer(&element.find("td:last-child"), report, 0, &name.replace(',', ""));
        }
    }
}
