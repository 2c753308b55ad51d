//! Runs a fit, a comparison of models or a posterior in the workers, and shows its progress.

use bcf_scenario::State;
use bcf_worker::fit::Reply;

use super::work::{Kind, Run};
use super::{Results, calm};
use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::host;
use crate::notices::sentence;
use crate::pool::{Answer, Order};
use crate::view::{Effect, Event, or_notice};

pub enum Message {
    Start(Kind),
    Cancel,
    Worker(Answer),
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Click("fit", _) => Message::Start(Kind::Search),
        Event::Click("fit-calm", _) => Message::Start(Kind::SearchCalm),
        Event::Click("refine", _) => Message::Start(Kind::Refine),
        Event::Click("compare", _) => Message::Start(Kind::Compare),
        Event::Click("sample", _) => Message::Start(Kind::Sample),
        Event::Click("cancel", _) => Message::Cancel,
        Event::Worker(answer) => Message::Worker(answer.clone()),
        _ => return None,
    })
}

/// The run in hand, if there is one.
#[derive(Default)]
pub struct Runner(Option<Run>);

impl Runner {
    pub fn is_idle(&self) -> bool {
        self.0.is_none()
    }

    pub fn update(&mut self, message: Message, state: &State, results: &mut Results) -> Vec<Effect> {
        const DIED: &str = "a worker stopped unexpectedly. Your data and link are unchanged";
        let reply = match message {
            Message::Start(kind) => {
                let shown = results.kept_fits.shown().map(|entry| entry.key.clone()).unwrap_or_default();
                return self.start(kind, &shown, state, results);
            }
            Message::Cancel => return self.give_up("Cancelled.", "the sampling was stopped", results),
            Message::Worker(Answer::Unable(cause)) => Reply::Failed(cause),
            Message::Worker(Answer::Died) => Reply::Failed(DIED.into()),
            Message::Worker(Answer::Reply(reply)) => {
                host::from_js(reply).unwrap_or_else(|_| Reply::Failed(DIED.into()))
            }
        };
        let Some(run) = &mut self.0 else { return Vec::new() };
        // Bands that fail are not asked for again.
        let reply = if run.kind == Kind::Bands && matches!(reply, Reply::Failed(_)) {
            Reply::Bands(Default::default())
        } else {
            reply
        };
        let what = if run.kind.is_sampling() { "sampling" } else { "fit" };
        match run.handle(reply, state, results) {
            Err(cause) => {
                let reason = format!("the {what} failed: {cause}");
                self.give_up(&sentence(&reason), &reason, results)
            }
            Ok(mut effects) if run.done == run.total => {
                effects.extend(self.stop("Done.", results));
                effects
            }
            Ok(effects) => {
                self.show_progress();
                effects
            }
        }
    }

    /// `key` is that of the saved fit which is to be sampled or given bands.
    pub fn start(&mut self, kind: Kind, key: &str, state: &State, results: &mut Results) -> Vec<Effect> {
        // What is being sampled in the background need not start again when the user asks for it.
        if let Some(run) =
            self.0.as_mut().filter(|run| kind == Kind::Sample && run.kind == Kind::SampleAutomatically)
            && run.key == key
            && run.state.prior == state.prior
            && run.is_sampling_still()
        {
            run.kind = kind;
            self.show_progress();
            return vec![Effect::Redraw];
        }
        let (mut effects, mut state) =
            (if self.is_idle() { Vec::new() } else { self.stop("", results) }, state.clone());
        if kind == Kind::SearchCalm {
            let edit = Edit::new(&state, "", |state| calm::set(state, Some(calm::suggestion(state))));
            state = edit.as_ref().map_or(&state, Edit::state).clone();
            effects.extend(or_notice(edit).into_iter().chain([Effect::Focus("answer")]));
        }
        match Run::new(kind, key, state, results) {
            Ok((run, order)) => {
                self.0 = Some(run);
                self.show_progress();
                effects.extend([order, Effect::Redraw]);
            }
            Err(_) if kind == Kind::Bands => {}
            Err(error) if kind.is_quiet() => {
                if let Some(entry) = results.kept_fits.get(key) {
                    entry.unsampled = Some(format!("the sampling cannot start: {error}"));
                }
            }
            Err(error) => dom::id("fit-status").text(&sentence(&format!("It cannot start: {error}"))),
        }
        effects
    }

    /// Stops, and keeps the fit that it worked on from being sampled again by itself, for this `reason`.
    fn give_up(&mut self, message: &str, reason: &str, results: &mut Results) -> Vec<Effect> {
        let run = self.0.as_ref().filter(|run| run.has_result());
        if let Some(entry) = run.and_then(|run| results.kept_fits.get(&run.key)) {
            entry.unsampled = Some(reason.into());
        }
        self.stop(message, results)
    }

    /// Whatever it has found by now is stored.
    pub fn stop(&mut self, message: &str, results: &mut Results) -> Vec<Effect> {
        if let Some(run) = self.0.take() {
            if let Some((entry, change)) = results.kept_fits.get(&run.key).zip(run.change()) {
                entry.store(change);
            }
            results.posterior.provisional = None;
            self.show_progress();
            if !run.kind.is_quiet() {
                dom::id("fit-status").text(message);
            }
        }
        vec![Effect::Work(Order::Cancel), Effect::Redraw]
    }

    /// The run that samples a posterior, if one does.
    pub fn sampling(&self) -> Option<&Run> {
        self.0.as_ref().filter(|run| run.kind.is_sampling())
    }

    fn show_progress(&self) {
        let (bar, cancel) = (dom::id("fit-progress"), dom::id("fit-cancel"));
        let run = self.0.as_ref().filter(|run| !run.kind.is_quiet());
        if cancel.has_focus() && run.is_none() {
            dom::id("fit-start").focus().ok();
        }
        dom::id("fit").flag("data-running", run.is_some());
        [&bar, &cancel].iter().for_each(|element| element.show(run.is_some()));
        if let Some(run) = run {
            bar.set("max", &run.total.to_string());
            bar.set("value", &run.done.to_string());
            dom::id("fit-status").text(&format!("{}…", run.stage));
        }
    }
}
