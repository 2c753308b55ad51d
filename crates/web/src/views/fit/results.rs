//! What the last fit and the last comparison of models found, for as long as it holds.

use bcf_figures::fitted::{self, Bands};
use bcf_figures::picture::Plot;
use bcf_scenario::fitting::{Interval, Job, Report};
use bcf_scenario::train::Bunching;
use bcf_scenario::{Key, Overlay, State};
use bcf_solver::Model;

use super::tables;
use crate::dom::{self, Node};
use crate::edit::{Edit, overlay};
use crate::host::{self, Download};
use crate::view::{Effect, Event, command, or_notice};

pub enum Message {
    /// Each has a minimum, written as an overlay is in a link.
    Adopt(String),
    Overlay(String),
    /// Adopts it, and opens the Train view where it bunches.
    Watch(String),
    SaveText,
    SaveJson,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Click("adopt", text) => Message::Adopt(text.into()),
        Event::Click("overlay", text) => Message::Overlay(text.into()),
        Event::Click("watch", text) => Message::Watch(text.into()),
        Event::Click("report", "text") => Message::SaveText,
        Event::Click("report", "json") => Message::SaveJson,
        _ => return None,
    })
}

/// Whether a result for `then` is still about the experiment of `now`.
fn is_current(then: &State, now: &State) -> bool {
    then.data == now.data
        && [Key::Width, Key::SiteDensity].iter().all(|&key| then.given(key) == now.given(key))
}

struct Outcome {
    state: State,
    job: Job,
    report: Report,
    bands: Bands,
    /// The model that the page had once it took the best fit.
    adopted: Option<Model>,
}

struct Comparison {
    state: State,
    /// The form and the report of each fit, by rising AIC.
    fits: Vec<(String, Report)>,
}

#[derive(Default)]
pub struct Results {
    outcome: Option<Outcome>,
    comparison: Option<Comparison>,
}

impl Results {
    /// Shows a fit that began at `then`, and moves the form to it unless the experiment has changed meanwhile.
    pub fn take(&mut self, then: State, job: Job, report: Report, bands: Bands, now: &State) -> Vec<Effect> {
        let edit =
            is_current(&then, now).then(|| Edit::new(now, "", |state| state.adopt(&job.best(&report)?)));
        let adopted = edit.as_ref().and_then(|edit| edit.as_ref().map_or(now, Edit::state).model().ok());
        self.outcome = Some(Outcome { state: then, job, report, bands, adopted });
        edit.map_or(vec![Effect::Redraw], or_notice)
    }

    pub fn add_interval(&mut self, index: usize, interval: Interval) {
        if let Some(outcome) = &mut self.outcome {
            outcome.report.add_interval(index, interval);
        }
    }

    pub fn begin_comparison(&mut self, state: &State) {
        self.comparison = Some(Comparison { state: state.clone(), fits: Vec::new() });
    }

    pub fn add_to_comparison(&mut self, form: String, report: Report) {
        if let Some(Comparison { fits, .. }) = &mut self.comparison {
            fits.insert(fits.partition_point(|fit| fit.1.aic < report.aic), (form, report));
        }
    }

    /// The bands belong to the best fit, and go when a parameter is moved.
    pub fn add_bands(&self, plots: &mut [Plot], state: &State) {
        let holds =
            |outcome: &&Outcome| is_current(&outcome.state, state) && state.model().ok() == outcome.adopted;
        if let Some(outcome) = self.outcome.as_ref().filter(holds) {
            fitted::add_bands(plots, &outcome.bands);
        }
    }

    pub fn update(&self, message: Message, state: &State) -> Vec<Effect> {
        let save = |name: &str, text| vec![Effect::Download(Download::Text(name.into(), text))];
        match (message, &self.outcome) {
            (Message::Adopt(text), _) => {
                command(state, |state| state.adopt(&Overlay::parse(&text)?.model(state)?))
            }
            (Message::Watch(text), _) => {
                dom::window().scroll_to_with_x_and_y(0.0, 0.0);
                command(state, |state| {
                    state.adopt(&Overlay::parse(&text)?.model(state)?)?;
                    *state = Bunching::over_data(&state.model()?, state.data.data()).in_train(state);
                    Ok(())
                })
            }
            (Message::Overlay(text), _) => command(state, |state| overlay(state, text)),
            (Message::SaveText, Some(Outcome { job, report, .. })) => {
                save("terrace-lab-fit.txt", report.text(job))
            }
            (Message::SaveJson, Some(Outcome { job, report, .. })) => {
                save("terrace-lab-fit.json", host::json(&Report { request: job.request(), ..report.clone() }))
            }
            (_, None) => Vec::new(),
        }
    }

    pub fn render(&self, state: &State) -> Option<Effect> {
        let comparison = self.comparison.as_ref().filter(|comparison| is_current(&comparison.state, state));
        let fits = comparison.map_or(&[][..], |comparison| &comparison.fits);
        dom::id("comparison-box").show(!fits.is_empty());
        tables::render_comparison(fits);
        dom::id("fit-results").show(self.outcome.is_some());
        let outcome = self.outcome.as_ref()?;
        dom::id("fit-stale").show(!is_current(&outcome.state, state));
        tables::render_report(&outcome.report);
        let profiles = fitted::profiles(&outcome.report);
        dom::id("profile-box").show(!profiles.is_empty());
        Some(Effect::Plots("profile-plots".into(), profiles))
    }
}
