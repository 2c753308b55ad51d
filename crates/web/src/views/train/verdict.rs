//! The answer above the plots of a train, and what it has to be read with.

use std::f64::consts::TAU;

use bcf_figures::forecast::Verdict;
use bcf_scenario::number::{pretty, quantity};
use bcf_scenario::train::{Case, Frame, duration_text};
use bcf_scenario::{State, checks};
use bcf_solver::Theory;
use bcf_solver::validity::Check;

use crate::dom::{self, Node};
use crate::notices::sentence;
use crate::simulation::Simulation;

/// Of the checks for one pair, the one that is met least well. A unit of its own has none.
pub fn worst_check(state: &State, case: &Case) -> Option<(Check, Theory)> {
    let fraction =
        case.spectrum.as_ref().ok().filter(|_| state.unit.is_empty())?.widths()[0] / case.bunching.width;
    let checks = checks::over(&state.model().ok()?, &[case.bunching.rate], [fraction]).ok()?;
    checks::worst(&checks, state.theory()).map(|check| (check, state.theory()))
}

/// The length of the fastest ripple in units, and its e-folding time, if one grows.
fn growing(case: &Case) -> Option<(f64, f64)> {
    case.fastest.zip(case.bunching.time).map(|(mode, time)| (TAU / mode.phase, time))
}

/// Where the parameters are from a fit, the answer is that of its ensemble, or else is only about these values.
pub fn render(state: &State, case: &Case, of_ensemble: Option<Verdict>, is_from_fit: bool) {
    let (answer, detail) = match (of_ensemble, own_answer(state, case)) {
        (Some(Verdict { answer, evidence, remedy, .. }), _) => {
            (answer.into(), remedy.into_iter().fold(evidence, |text, remedy| format!("{text} {remedy}")))
        }
        (None, (answer, detail)) if is_from_fit && case.spectrum.is_ok() => {
            (format!("With these values alone, t{}", &answer[1..]), detail)
        }
        (None, (answer, detail)) => (answer.into(), detail),
    };
    dom::id("train-answer").text(&answer);
    dom::id("train-detail").text(&detail);
    dom::id("train-exact").show(state.is_limit() && case.spectrum.is_err());
}

/// What the parameters on show say by themselves, and why.
fn own_answer(state: &State, case: &Case) -> (&'static str, String) {
    let Case { spectrum, bunching, .. } = case;
    let rate = format!("G = {}", state.units().rate(bunching.rate));
    let rate = match (state.recipe.is_empty(), bunching.time) {
        (true, _) => rate,
        (false, Some(_)) => format!("{rate}, the worst of the recipe,"),
        (false, None) => "every rate of the recipe".into(),
    };
    let place = format!("{rate} and a miscut of {}", quantity(state.miscut_at(bunching.width), "°", 2));
    match (spectrum, growing(case)) {
        (Err(_), _) => (
            "Whether the steps bunch is undetermined.",
            sentence(bunching.reason.as_deref().unwrap_or_default()),
        ),
        (_, Some((units, time))) => (
            if bunching.is_doubtful() { "The steps bunch." } else { "The steps bunch, but slowly." },
            format!(
                "At {place}, a ripple {} long grows by e in {}.",
                quantity(units * bunching.width, "m", 2),
                duration_text(time)
            ),
        ),
        (Ok(spectrum), None) => {
            let (mean, largest) = Frame::bunch_sizes(spectrum.widths());
            if state.step_types() > 2 && state.recipe.is_empty() && mean == largest && mean > 1.0 {
                (
                    "The steps gather, and stay evenly spaced.",
                    format!("At {place} they move in groups of {mean}, and no ripple grows."),
                )
            } else {
                ("The steps stay evenly spaced.", format!("At {place}, no ripple grows."))
            }
        }
    }
}

pub fn render_notes(state: &State, case: &Case, simulation: &Simulation) {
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
        notes.extend(growing(case).filter(|growing| growing.0 > units && growing.0 < 2000.0).map(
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
