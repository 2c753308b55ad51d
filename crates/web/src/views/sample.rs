//! The card of the sample: its crystal, and where its constants come from. Its numbers are fields of the form.

use bcf_figures::scene::Scene;
use bcf_scenario::sample::CRYSTALS;
use bcf_scenario::units::{RATE_UNITS, Units};
use bcf_scenario::{Choice, Result, State};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::layout;
use crate::view::{Effect, Event, Stage, View, command};

const OWN: &str = "own";

pub struct Sample {
    /// Whether the user is about to type an a and a c, while the state still has those of a known crystal.
    is_own: bool,
}

/// A crystal was chosen.
pub struct Message;

impl View for Sample {
    type Message = Message;

    fn new() -> Self {
        let crystals = CRYSTALS.iter().map(|crystal| (crystal.name, crystal.name));
        crystals
            .chain([(OWN, "Your own")])
            .for_each(|(name, label)| dom::option(&dom::id("crystal"), name, label));
        for unit in RATE_UNITS {
            dom::option(&dom::id("rate-unit"), unit, Units::new(State::default().cell(), unit).rate_name);
        }
        Self { is_own: false }
    }

    fn message(event: Event) -> Option<Message> {
        matches!(event, Event::Input("crystal", Stage::Done)).then_some(Message)
    }

    fn update(&mut self, _: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        let crystal = CRYSTALS.iter().find(|crystal| crystal.name == source.entry());
        self.is_own = crystal.is_none();
        crystal.map_or(Vec::new(), |crystal| command(state, |state| state.set_crystal(crystal)))
    }

    fn render(&mut self, state: &State, _: &Result<Scene>) -> Vec<Effect> {
        // A fit and a scan start from their sample, so there the card heads the page.
        let card = dom::id("sample-card");
        let place = dom::document().get_element_by_id(&format!("sample-in-{}", layout::section(state)));
        let place = place.map_or_else(|| dom::id("sample-in-panel"), dom::html);
        if !place.contains(Some(&card)) {
            place.add(card);
        }
        self.is_own &= state.crystal().is_some();
        dom::id("crystal")
            .set_entry(state.crystal().filter(|_| !self.is_own).map_or(OWN, |crystal| crystal.name));
        if !state.is_on(Choice::Embed) {
            dom::id("monolayer").text(&state.monolayer_text());
            let sources = state.sources();
            let items = dom::id("sources").children_like(sources.len(), &|| dom::create("li"));
            items.iter().zip(&sources).for_each(|(item, text)| item.rich(text));
        }
        Vec::new()
    }
}
