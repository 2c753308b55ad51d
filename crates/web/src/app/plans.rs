//! Every view, and how it is made.

use bcf_figures::scene::Scene;
use bcf_scenario::{Result, State};
use web_sys::HtmlElement;

use crate::parts::{Part, in_part};
use crate::view::{Effect, Event, View};
use crate::views::{
    Embed, Explore, Fit, Form, Header, Kinks, Learn, Panel, Published, Sample, Scan, Scenarios, Share, Train,
};

/// In the order in which they get events and render. One with a section is rendered while that is on show. Embed
/// measures the rest.
pub const VIEWS: &[Plan] = &[
    plan::<Header>(None),
    plan::<Sample>(None),
    plan::<Form>(None),
    plan::<Panel>(None),
    plan::<Scenarios>(None),
    plan::<Share>(None).made_in(Part::More, share),
    plan::<Explore>(Some("explore")),
    plan::<Scan>(Some("scan")).made_in(Part::Scan, scan),
    plan::<Fit>(Some("fit")).made_in(Part::Fit, fit),
    plan::<Published>(Some("fit")).made_in(Part::Fit, published),
    plan::<Train>(Some("train")).made_in(Part::More, train),
    plan::<Kinks>(Some("kinks")).made_in(Part::More, kinks),
    plan::<Learn>(Some("learn")).made_in(Part::More, learn),
    plan::<Embed>(None),
];

in_part! { "scan", fn scan() -> Box<dyn AnyView> { build::<Scan>() } }
in_part! { "fit", fn fit() -> Box<dyn AnyView> { build::<Fit>() } }
in_part! { "fit", fn published() -> Box<dyn AnyView> { build::<Published>() } }
in_part! { "more", fn share() -> Box<dyn AnyView> { build::<Share>() } }
in_part! { "more", fn train() -> Box<dyn AnyView> { build::<Train>() } }
in_part! { "more", fn kinks() -> Box<dyn AnyView> { build::<Kinks>() } }
in_part! { "more", fn learn() -> Box<dyn AnyView> { build::<Learn>() } }

pub struct Plan {
    pub section: Option<&'static str>,
    /// What has to be loaded before it is built.
    pub part: Option<Part>,
    pub build: fn() -> Box<dyn AnyView>,
    pub takes: fn(Event) -> bool,
}

fn build<V: View + 'static>() -> Box<dyn AnyView> {
    Box::new(V::new())
}

const fn plan<V: View + 'static>(section: Option<&'static str>) -> Plan {
    Plan { section, part: None, build: build::<V>, takes: |event| V::message(event).is_some() }
}

impl Plan {
    const fn made_in(self, part: Part, build: fn() -> Box<dyn AnyView>) -> Self {
        Self { part: Some(part), build, ..self }
    }
}

/// A [`View`] with its type of message erased, so that all views fit in one list.
pub trait AnyView {
    fn handle(&mut self, event: Event, source: &HtmlElement, state: &State) -> Vec<Effect>;
    fn keep_up(&mut self, state: &State) -> Vec<Effect>;
    fn show(&mut self, state: &State, scene: &Result<Scene>) -> Vec<Effect>;
}

impl<V: View> AnyView for V {
    fn handle(&mut self, event: Event, source: &HtmlElement, state: &State) -> Vec<Effect> {
        V::message(event).map(|message| self.update(message, source, state)).unwrap_or_default()
    }

    fn keep_up(&mut self, state: &State) -> Vec<Effect> {
        self.follow(state)
    }

    fn show(&mut self, state: &State, scene: &Result<Scene>) -> Vec<Effect> {
        self.render(state, scene)
    }
}
