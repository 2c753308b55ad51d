//! What is known of the uncertainty of parameters that come from a fit, and the note above the plots that says so.

use std::rc::Rc;

use bcf_figures::forecast::{Forecast, Verdict};
use bcf_figures::picture::Plot;
use bcf_scenario::{Choice, State};

use crate::dom::{self, Node};
use crate::layout;
use crate::parts::in_part;

#[derive(Clone, Default)]
pub enum Fitted {
    /// The parameters are not from a fit.
    #[default]
    No,
    /// The figure is embedded, and has the best values alone.
    Embedded,
    /// The fit is not in this browser, as when its link was shared.
    Elsewhere,
    /// The fit is here, but these are no longer its best values.
    Changed,
    /// The ensemble is on its way, and this share of it is done.
    Preparing(Option<f64>),
    /// There is no ensemble, for this reason.
    Unsampled(String),
    Ready {
        forecast: Rc<Forecast>,
        /// Whether it is still that of an earlier state.
        is_behind: bool,
        /// Sentences on how far it can be trusted, each after a space.
        remarks: String,
    },
}

/// What a forecast says about one state.
pub struct Reading {
    pub readouts: Vec<[String; 3]>,
    pub verdict: Option<Verdict>,
}

// A forecast comes from the Fit view, so that part is loaded whenever there is one.
in_part! { "fit",
    fn read(forecast: &Forecast, plots: &mut [Plot], state: &State) -> Reading {
        forecast.draw_into(plots, state);
        Reading { readouts: forecast.readouts(state), verdict: forecast.verdict(state) }
    }
}

const ONE_OF_MANY: &str = "These values are one of many sets that fit the data";

impl Fitted {
    /// What the link alone tells, before the saved fits are looked at.
    pub fn from_link(state: &State) -> Self {
        match (state.is_on(Choice::Fitted) && Self::matters_in(state), state.is_on(Choice::Embed)) {
            (false, _) => Self::No,
            (true, true) => Self::Embedded,
            (true, false) => Self::Preparing(None),
        }
    }

    /// Whether the view on show predicts from the parameters of A and B.
    pub fn matters_in(state: &State) -> bool {
        match (layout::section(state), state.choice(Choice::View)) {
            (_, "train") => state.unit.is_empty(),
            (section, view) => section == "explore" && view != "kinks",
        }
    }

    /// Whether the parameters are a fit's, so that what follows from them alone is no verdict.
    pub fn is_from_fit(&self) -> bool {
        !matches!(self, Self::No)
    }

    /// Draws the forecast into the plots and gives its words, if there is one.
    pub fn apply(&self, plots: &mut [Plot], state: &State) -> Option<Reading> {
        let Self::Ready { forecast, .. } = self else { return None };
        Some(read(forecast, plots, state))
    }

    pub fn show(&self, state: &State) {
        let note = dom::id("fitted");
        note.show(self.is_from_fit());
        let (name, text) = match self {
            Self::No => ("", String::new()),
            Self::Embedded => ("embedded", format!("{ONE_OF_MANY}. This figure does not show their uncertainty.")),
            Self::Elsewhere => (
                "elsewhere",
                format!(
                    "{ONE_OF_MANY}. A link does not carry the fit’s uncertainty, and the fit is not saved in this browser, so nothing here has a range. {} to get it.",
                    if state.data.used().is_empty() { "Open the project file" } else { "Repeat the fit" }
                ),
            ),
            Self::Changed => (
                "changed",
                "These values come from a fit, but are not its best ones, so no ranges are shown. The data may not determine \
                 what follows from them."
                    .into(),
            ),
            Self::Preparing(_) => ("preparing", format!("{ONE_OF_MANY}. The ranges over all of them are being computed.")),
            Self::Unsampled(reason) => ("unsampled", format!("{ONE_OF_MANY}. No ranges are shown, since {reason}.")),
            Self::Ready { remarks, .. } => (
                "ready",
                format!(
                    "Lines and animations show the best fit. “The fits” are samples of its posterior, and a range holds \
                     68\u{a0}% of them.{remarks}"
                ),
            ),
        };
        let reference = self.is_from_fit().then(|| state.reference_text(state.theory())).flatten();
        let reference = reference.map(|reference| format!(" The values shown are for {reference}."));
        note.set("data-state", name);
        note.find("p").text(&(text + &reference.unwrap_or_default()));
        note.all("[data-for]").iter().for_each(|part| part.show(part.attribute("data-for") == name));
        match self {
            Self::Preparing(Some(done)) => note.find("progress").set("value", &done.to_string()),
            _ => drop(note.find("progress").remove_attribute("value")),
        }
        dom::id("main").flag("data-behind", matches!(self, Self::Ready { is_behind: true, .. }));
    }
}
