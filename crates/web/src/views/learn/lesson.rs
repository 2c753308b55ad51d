//! One live figure with its exercise. It has a state of its own, from the link in its markup.

use bcf_figures::plots;
use bcf_figures::scene::Scene;
use bcf_scenario::keys::Slider;
use bcf_scenario::{Choice, Key, Result, State, link};
use web_sys::HtmlElement;

use super::readings;
use crate::dom::{self, Node};
use crate::field::Field;
use crate::playhead::{self, Then};
use crate::simulation::Simulation;
use crate::view::Effect;
use crate::{entries, layout, links};

pub struct Lesson {
    pub root: HtmlElement,
    /// The id of the element that holds its plots.
    group: String,
    state: State,
    fields: Vec<Field>,
    pub is_stale: bool,
}

/// `linear`, `log` or `signed`, and the two numbers of that [`Slider`]: the range of the first input in the exercise.
fn slider(text: &str) -> Option<Slider> {
    let [kind, low, high] = text.split(' ').collect::<Vec<_>>()[..] else { return None };
    let slider = match kind {
        "log" => Slider::Log,
        "signed" => Slider::Signed,
        _ => Slider::Linear,
    };
    Some(slider(low.parse().ok()?, high.parse().ok()?))
}

impl Lesson {
    pub fn new(root: HtmlElement, index: usize) -> Self {
        let (state, _) = link::read(&root.attribute("data-link"));
        let (group, body) = (format!("lesson-{index}"), dom::template("t-lesson"));
        root.prepend_with_node_1(&body).ok();
        body.find(".plots").set_id(&group);
        let keys = state.controls.iter().filter_map(|name| Key::named(name));
        let mut fields: Vec<_> = keys.map(|key| Field::new(key, &group, &body.find(".fields"))).collect();
        if let Some(travel) = slider(&root.attribute("data-slider")) {
            fields[0].set_travel(travel);
        }
        Self { root, group, state, fields, is_stale: true }
    }

    /// Whether it shows a run of a train, which the workers compute.
    pub fn has_run(&self) -> bool {
        plots::needs(&self.state.show).0
    }

    fn is_of_train(&self) -> bool {
        self.state.choice(Choice::View) == "train"
    }

    fn tried(
        state: &State,
        group: &str,
        keys: &[Option<Key>],
        change: impl FnOnce(&mut State) -> Result<()>,
    ) -> Result<State> {
        let mut next = state.clone();
        playhead::change(group, &mut next, keys, change)?;
        Scene::new(&next).map(|_| next)
    }

    /// Takes what was entered in one of its fields.
    pub fn enter(&mut self, source: &HtmlElement) {
        let Some(field) = self.fields.iter_mut().find(|field| field.holds(source)) else { return };
        let tried = field.submit(source, &self.state.units(), true, |key, value| {
            Self::tried(&self.state, &self.group, &[Some(key)], |state| state.set_number(key, value))
        });
        self.take(tried);
    }

    /// Sets the keys of an answer, which are written as in a link.
    pub fn show_answer(&mut self, keys: &str) {
        let (record, own) = (link::split(keys), link::read(&self.root.attribute("data-link")).0);
        let keys: Vec<_> = record.0.iter().map(|entry| Key::named(&entry.0)).collect();
        // An answer is about the figure as it came, but a film goes on from where it is.
        let from = if self.state.controls == ["G"] { &self.state } else { &own };
        let tried = Self::tried(from, &self.group, &keys, |state| state.try_apply(&record));
        entries::put_back(&self.root);
        self.take(tried);
    }

    pub fn reset(&mut self) -> Effect {
        entries::put_back(&self.root);
        self.take(Ok(link::read(&self.root.attribute("data-link")).0));
        Effect::Rewind(self.group.clone(), Then::Wait)
    }

    fn take(&mut self, state: Result<State>) {
        self.is_stale = true;
        if let Ok(state) = state {
            self.state = state;
        }
    }

    pub fn render(&mut self, simulation: &mut Simulation) -> Vec<Effect> {
        let (state, scene) = (&self.state, Scene::new(&self.state));
        self.fields.iter_mut().for_each(|field| field.render(state));
        let read =
            |name| scene.as_ref().ok().and_then(|scene| readings::read(name, scene).ok()).unwrap_or_default();
        let numbers: Vec<_> = self.root.attribute("data-reads").split(' ').flat_map(read).collect();
        dom::fill_figures(&self.root.find(".figures"), &numbers);
        self.root.find("[data-action=share]").set("data-value", &link::write(state));

        // Explore keeps its own plots, and adds the lesson's.
        let mut opened = state.clone();
        (opened.show, opened.controls) = Default::default();
        let own = layout::plots(&opened);
        let extra: Vec<_> = state.show.iter().filter(|plot| !own.contains(plot)).copied().collect();
        if !extra.is_empty() && !self.is_of_train() {
            opened.show = [&own[..1], &extra, &own[1..]].concat();
        }
        links::point(&self.root.find("a.open"), Some(&opened));
        let simulation = if self.has_run() { simulation } else { &mut Simulation::default() };
        let (plots, mut effects) = simulation.plots(&state.show, state, &scene);
        effects.push(Effect::Plots(self.group.clone(), plots));
        effects
    }
}
