//! The answer above the plots of a train, and what it has to be read with.

use bcf_figures::forecast::Verdict;
use bcf_scenario::number::{pretty, quantity};
use bcf_scenario::train::{Case, Limit};
use bcf_scenario::{State, checks};
use bcf_solver::Theory;
use bcf_solver::validity::Check;

use super::answer::{Answer, caveat};
use crate::dom::{self, Node};
use crate::simulation::Simulation;

/// Of the checks for one pair, the one that is met least well. A unit of its own has none.
pub fn worst_check(state: &State, case: &Case) -> Option<(Check, Theory)> {
    let fraction =
        case.spectrum.as_ref().ok().filter(|_| state.unit.is_empty())?.widths()[0] / case.bunching.width;
    let checks = checks::over(&state.model().ok()?, &[case.bunching.rate], [fraction]).ok()?;
    checks::worst(&checks, state.theory()).map(|check| (check, state.theory()))
}

/// Where the parameters are from a fit, the answer is that of its ensemble, or else is only about these values.
pub fn render(state: &State, own: &Answer, of_ensemble: Option<Verdict>, is_from_fit: bool) {
    let (mut limit, mut dependence) = (own.outside.map(|outside| outside.1), own.dependence.clone());
    let (headline, detail) = match of_ensemble {
        Some(verdict) => {
            limit = verdict.limit;
            dependence = if limit.is_some() {
                String::new()
            } else {
                dependence.replace(" that ", " that, in the best fit, ")
            };
            let remedy = verdict.remedy.map(|remedy| format!(" {remedy}")).unwrap_or_default();
            (verdict.answer.into(), format!("{}{}{remedy}", verdict.evidence, limit.map_or("", caveat)))
        }
        None if is_from_fit && own.meandering.is_ok() => {
            (format!("With these values alone, t{}", &own.headline[1..]), own.detail.clone())
        }
        None => (own.headline.clone(), own.detail.clone()),
    };
    dom::id("train-answer").text(&headline);
    dom::id("train-detail").text(&detail);
    dom::id("train-dependence").text(&dependence);
    let is_undetermined = state.is_limit() && own.case.spectrum.is_err();
    dom::id("train-exact").show(is_undetermined || limit.is_some_and(Limit::is_lifted_by_exact));
}

pub fn render_notes(state: &State, answer: &Answer, simulation: &Simulation) {
    let mut notes = Vec::new();
    if !state.preset().unit.is_empty() {
        notes.push(
            "The parameters of this preset are illustrative: they show the effect, and were not measured."
                .into(),
        );
    }
    notes.extend(simulation.shortfall());
    if let Some(record) = simulation.record() {
        notes.extend(record.narrowing().map(|(time, least)| {
            let least = if least < 1e-10 { "less than an atom".into() } else { quantity(least, "m", 2) };
            format!(
                "From t = {} some terraces are a few lattice constants wide, down to {least}. That is \
                 outside the model, so take the bunches as a sketch.",
                quantity(time, "s", 3)
            )
        }));
        let units = (record.last().widths.len() / record.types) as f64;
        notes.extend(answer.ripple().filter(|growing| growing.0 > units && growing.0 < 2000.0).map(
            |(needed, _)| {
                format!(
                    "The ring is shorter than that ripple, which takes {} steps.",
                    pretty(needed * record.types as f64, 2)
                )
            },
        ));
    }
    dom::fill_list(&dom::id("train-notes"), &notes);
}
