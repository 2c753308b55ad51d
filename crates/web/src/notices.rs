//! Messages to the user: above the plots, and beside an input.

use bcf_scenario::checks::wording;
use bcf_scenario::number::pretty;
use bcf_scenario::options::theory_name;
use bcf_scenario::train::Bunching;
use bcf_scenario::{Result, State};
use bcf_solver::Theory;
use bcf_solver::validity::{Check, Criterion, Verdict};

use crate::dom::{self, Node};
use crate::links;

/// Shows a message until it is dismissed or another link is opened.
pub fn notify(text: &str) {
    let list = dom::id("notices");
    let shown = list.all("p");
    if !shown.iter().any(|notice| notice.text_content().as_deref() == Some(text)) {
        list.add(dom::template("t-notice")).find("p").text(text);
    }
}

/// Takes back a message that no longer holds.
pub fn withdraw(text: &str) {
    let notices = dom::id("notices").all("li").into_iter();
    notices
        .filter(|notice| notice.find("p").text_content().as_deref() == Some(text))
        .for_each(|notice| notice.remove());
}

pub fn clear() {
    dom::id("notices").text("");
}

/// Where the plots on show cannot be taken at their word.
#[derive(Default)]
pub struct Caution {
    /// The check for one pair that this theory meets least well.
    pub check: Option<(Check, Theory)>,
    /// What a train of steps would do instead, and the state that shows it.
    pub train: Option<(String, Option<Box<State>>)>,
}

impl Caution {
    /// For plots of A and B. `in_train` gives the state that shows the bunching.
    pub fn of_pair(
        state: &State,
        check: Option<Check>,
        bunching: &Bunching,
        in_train: impl FnOnce() -> State,
    ) -> Self {
        let train = if !state.unit.is_empty() {
            let mut train = state.clone();
            train.set("view", &"train".into()).ok();
            let text = "This scenario has a unit of its own, which only the Train view follows. These plots are of the steps A and B.";
            Some((text.into(), train))
        } else {
            let text = || {
                format!(
                    "The steps bunch: {}. These plots assume that the pairs stay alike.",
                    bunching.finding(&state.units())
                )
            };
            bunching.clone().given_calm(state.calm_for()).is_doubtful().then(|| (text(), in_train()))
        };
        Self {
            check: check.map(|check| (check, state.theory())),
            train: train.map(|(text, state)| (text, Some(Box::new(state)))),
        }
    }

    pub fn show(&self) {
        show_check(self.check);
        let banner = dom::id("bunching");
        banner.show(self.train.is_some());
        if let Some((text, state)) = &self.train {
            banner.find("p").text(text);
            links::point(&banner.find("a"), state.as_deref());
        }
    }
}

fn show_check(worst: Option<(Check, Theory)>) {
    let banner = dom::id("caution");
    banner.show(worst.is_some());
    let Some((check, theory)) = worst else { return };
    let wording = wording(check.criterion);
    let state =
        if check.verdict() == Verdict::Fails { "is not valid here" } else { "is only roughly valid here" };
    let name = if check.criterion == Criterion::Limit { "limit" } else { "model" };
    banner.find("p").rich(&format!(
        "The {} {name} {state}. It assumes that {}, but {} = {} is not much less than 1.",
        theory_name(theory),
        wording.claim,
        wording.symbol,
        pretty(check.ratio, 2)
    ));
    banner.find("button").show(!check.criterion.binds(Theory::Exact));
}

/// The error as a sentence, or nothing.
pub fn error_text<T>(result: &Result<T>) -> String {
    result.as_ref().err().map(|error| sentence(&error.0)).unwrap_or_default()
}

/// An error as it is shown alone.
pub fn sentence(error: &str) -> String {
    let is_word = error.split([' ', ':']).next().is_some_and(|word| {
        word.len() > 1
            && bcf_scenario::Key::named(word).is_none()
            && word.chars().all(|c| c.is_ascii_lowercase())
    });
    let text = if is_word { error[..1].to_ascii_uppercase() + &error[1..] } else { error.into() };
    if text.ends_with(['.', '?']) { text } else { text + "." }
}
