//! The fit on show: its answer first, and its evidence folded.

use bcf_analysis::{Kept, plots};
use bcf_scenario::number::{fixed, rate_text};
use bcf_scenario::train::Bunching;
use bcf_scenario::{Overlay, Result, State, variation};

use super::files::{self, Format};
use super::kept_fits::KeptFits;
use super::{calm, tables};
use crate::dom::{self, Node};
use crate::edit::overlay;
use crate::view::{Effect, Event, command};

/// Of the rows that are left out.
const MOST_LISTED: usize = 25;

pub enum Message {
    /// Each has a minimum, written as an overlay is in a link. The values of any terms follow a `|`.
    Adopt(String),
    Overlay(String),
    /// Adopts it, and opens the Train view where it bunches.
    Watch(String),
    Save(Format),
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Click("adopt", text) => Message::Adopt(text.into()),
        Event::Click("overlay", text) => Message::Overlay(text.into()),
        Event::Click("watch", text) => Message::Watch(text.into()),
        Event::Click("report", "text") => Message::Save(Format::Text),
        Event::Click("report", "json") => Message::Save(Format::Json),
        Event::Click("report", "csv") => Message::Save(Format::Csv),
        Event::Click("report", "methods") => Message::Save(Format::Methods),
        Event::Click("report", "latex") => Message::Save(Format::Latex),
        _ => return None,
    })
}

/// The overlay and the terms of a minimum.
fn parts(text: &str) -> (&str, &str) {
    text.split_once('|').unwrap_or((text, ""))
}

fn adopt(text: &str, state: &mut State) -> Result<()> {
    let (overlay, terms) = parts(text);
    state.adopt_fit(&Overlay::parse(overlay)?.model(state)?, variation::parse_values(terms)?)
}

pub fn update(message: Message, state: &State, kept_fits: &KeptFits) -> Vec<Effect> {
    match message {
        Message::Adopt(text) => command(state, |state| adopt(&text, state)),
        Message::Watch(text) => {
            dom::window().scroll_to_with_x_and_y(0.0, 0.0);
            command(state, |state| {
                adopt(&text, state)?;
                *state = Bunching::over_study(&state.candidate(state.model()?)?, &*state.study_data()?)
                    .in_train(state);
                Ok(())
            })
        }
        Message::Overlay(text) => command(state, |state| overlay(state, parts(&text).0.into())),
        Message::Save(format) => {
            kept_fits.shown().map(|entry| files::save_report(&entry.kept, format)).into_iter().collect()
        }
    }
}

/// `differences` is what the form has changed since, and `chi2` what it gives now.
pub fn render(kept: Option<&Kept>, differences: Option<&str>, chi2: Option<f64>) -> Option<Effect> {
    dom::id("fit").all("[data-result]").iter().for_each(|part| part.show(kept.is_some()));
    let Kept { job, report, .. } = kept?;
    dom::id("fit-stale").show(differences.is_some());
    if let Some(differences) = differences {
        let own = chi2.filter(|chi2| (chi2 - report.chi2).abs() >= 0.005);
        let own = own
            .map(|chi2| format!(" The plots show the form, with χ² = {}.", fixed(chi2, 2)))
            .unwrap_or_default();
        dom::id("fit-stale")
            .find("p")
            .rich(&format!("This result no longer matches the form, which differs in {differences}.{own}"));
    }
    let mark = if report.broken.is_some() { ", which breaks a constraint" } else { "" };
    dom::id("fit-subject").text(&(kept?.subject() + mark));
    let name = dom::id("fit-name");
    // While the user types, the input keeps its text. Otherwise it follows the fit, which another tab may rename.
    if !name.has_attribute("data-typed") {
        name.set_entry(report.name.as_deref().unwrap_or_default());
    }
    let parts = report.answer(job).map(|(heading, text)| [heading.into(), text, String::new()]);
    dom::fill_figures(&dom::id("fit-summary"), &parts);
    dom::fill_list(&dom::id("fit-warnings"), &report.alarms(job));
    dom::id("left-out").show(!report.left_out.is_empty());
    dom::id("left-out-count").text(&report.left_out.len().to_string());
    dom::fill_list(&dom::id("left-out-rows"), &report.left_out[..report.left_out.len().min(MOST_LISTED)]);
    dom::id("left-out-more").show(report.left_out.len() > MOST_LISTED);

    let (offer, time) = (dom::id("fit-calm"), calm::suggestion(job.state()));
    let is_wanting = bcf_analysis::calm_for(job.state()).is_none_or(|required| required < time);
    offer.show(
        differences.is_none()
            && is_wanting
            && report.broken.is_none()
            && report.minima[0].bunching.is_doubtful(),
    );
    offer.find("button").text(&format!("Mine stayed evenly spaced for {} s: fit again", rate_text(time)));
    dom::id("fit-premises").rich(&job.premises());
    let methods = report.methods(job);
    dom::id("methods")
        .children_like(2, &|| dom::create("p"))
        .iter()
        .zip(methods.split("\n\n"))
        .for_each(|(part, text)| part.rich(text));
    tables::render_estimates(report);
    tables::render_minima(report, &job.state().units());
    tables::render_combinations(report);
    let profiles = plots::profiles(report);
    dom::id("profile-box").show(!profiles.is_empty());
    Some(Effect::Plots("profile-plots".into(), profiles))
}
