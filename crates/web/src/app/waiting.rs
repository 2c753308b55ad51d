//! What the app does while a part of the wasm is on its way. The page stays as it was, and the clicks and files that
//! need the part are held back.

use std::rc::Rc;

use bcf_scenario::Choice;
use wasm_bindgen::JsValue;
use web_sys::HtmlElement;

use super::{App, VIEWS, with};
use crate::cards::Cards;
use crate::dom::{self, Node};
use crate::host::File;
use crate::notices::{notify, sentence, withdraw};
use crate::parts::Part;
use crate::view::Event;

enum Held {
    Click { action: String, value: String },
    Files(Rc<[File]>),
    ScanFiles(JsValue),
    SavedScans(JsValue),
}

/// An event that waits for a part, with the element that it happened on.
struct Deferred {
    part: Part,
    held: Held,
    source: HtmlElement,
}

#[derive(Default)]
pub struct Waiting {
    asked: Vec<Part>,
    /// They are asked for again after the next click or link, and not at every frame.
    pub failed: Vec<Part>,
    /// What was last said of a failure.
    notice: Option<String>,
    held: Vec<Deferred>,
}

impl App {
    /// Asks for a part, unless it is here or has just failed. Returns whether it has to be waited for.
    pub(super) fn awaits(&mut self, part: Part) -> bool {
        let is_due = !part.is_loaded() && !self.waiting.failed.contains(&part);
        if is_due && !self.waiting.asked.contains(&part) {
            self.waiting.asked.push(part);
            self.show_status();
            part.load(move |cause| with(|app| app.arrived(part, cause)));
        }
        is_due
    }

    /// Holds back an event that needs a part, and says whether it did.
    pub(super) fn holds_back(&mut self, event: Event, source: &HtmlElement) -> bool {
        let held = match event {
            Event::Click(action, value) => Held::Click { action: action.into(), value: value.into() },
            Event::Files(files) => Held::Files(files.clone()),
            Event::ScanFiles(files) => Held::ScanFiles(files.clone()),
            Event::SavedScans(scans) => Held::SavedScans(scans.clone()),
            _ => return false,
        };
        self.waiting.failed.clear();
        // Files close Share, which cannot be open before it is loaded.
        let needed = match event {
            Event::Files(_) => Some(Part::Fit),
            Event::ScanFiles(_) => Some(Part::Scan),
            _ => {
                VIEWS.iter().find(|plan| (plan.takes)(event)).map_or(Cards::part_for(event), |plan| plan.part)
            }
        };
        let awaited = needed.filter(|&part| self.awaits(part));
        self.waiting.held.extend(awaited.map(|part| Deferred { part, held, source: source.clone() }));
        awaited.is_some()
    }

    /// Builds the views whose code is here.
    pub(super) fn build_views(&mut self) {
        for (view, plan) in self.views.iter_mut().zip(VIEWS) {
            if view.0.is_none() && plan.part.is_none_or(Part::is_loaded) {
                view.0 = Some((plan.build)());
            }
        }
    }

    pub(super) fn show_status(&self) {
        if dom::root().attribute("data-status") != "failed" {
            dom::root().set("data-status", if self.waiting.asked.is_empty() { "ready" } else { "loading" });
        }
    }

    fn arrived(&mut self, part: Part, failure: Option<String>) {
        self.waiting.asked.retain(|&asked| asked != part);
        let held: Vec<_> = self.waiting.held.extract_if(.., |held| held.part == part).collect();
        self.build_views();
        self.show_status();
        if let Some(cause) = failure {
            self.waiting.failed.push(part);
            notify(self.waiting.notice.insert(sentence(&cause)));
        } else {
            self.waiting.notice.take().inspect(|notice| withdraw(notice));
            for Deferred { held, source, .. } in &held {
                match held {
                    Held::Click { action, value } => self.announce(Event::Click(action, value), source),
                    Held::Files(files) => self.announce(Event::Files(files), source),
                    Held::ScanFiles(files) => self.announce(Event::ScanFiles(files), source),
                    Held::SavedScans(scans) => self.announce(Event::SavedScans(scans), source),
                }
            }
        }
        self.refresh();
        // A frame that is off screen gets no animation frames. Elsewhere they spread the painting.
        if self.state.is_on(Choice::Embed) || !dom::root().has_attribute("data-view") {
            self.draw(None);
        }
    }
}
