//! Learn: live figures in an article. Each has a state of its own, from the link in its markup.

use bcf_figures::scene::Scene;
use bcf_scenario::{Choice, Key, Result, State, link};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::field::Field;
use crate::notices::Caution;
use crate::pool::Answer;
use crate::simulation::Simulation;
use crate::view::{Effect, Event, Stage, View};
use crate::{layout, links};

pub struct Learn {
    /// Made when the view is first shown.
    lessons: Vec<Lesson>,
    /// For the one lesson that shows a train.
    simulation: Simulation,
}

pub enum Message {
    Field,
    Worker(Answer),
}

struct Lesson {
    root: HtmlElement,
    state: State,
    fields: Vec<Field>,
    is_stale: bool,
}

impl Lesson {
    fn new(root: HtmlElement, index: usize) -> Self {
        let (state, _) = link::read(&root.attribute("data-link"));
        let prefix = format!("lesson-{index}");
        let body = dom::template("t-lesson");
        root.prepend_with_node_1(&body).ok();
        body.find(".plots").set_id(&prefix);
        let keys = state.controls.iter().filter_map(|name| Key::named(name));
        let fields = keys.map(|key| Field::new(key, &prefix, &body.find(".fields"))).collect();
        Self { root, state, fields, is_stale: true }
    }

    fn is_of_train(&self) -> bool {
        self.state.choice(Choice::View) == "train"
    }

    fn render(&mut self, simulation: &mut Simulation) -> Vec<Effect> {
        let state = &self.state;
        self.fields.iter_mut().for_each(|field| field.render(state));
        // Explore keeps its own plots, and adds the lesson's.
        let (mut opened, own) = (state.clone(), layout::plots(&State::default()));
        let extra: Vec<_> = state.show.iter().filter(|plot| !own.contains(plot)).copied().collect();
        opened.show = if extra.is_empty() || self.is_of_train() {
            Vec::new()
        } else {
            [&own[..1], &extra, &own[1..]].concat()
        };
        opened.controls.clear();
        links::point(&self.root.find("a.open"), Some(&opened));
        let simulation = if self.is_of_train() { simulation } else { &mut Simulation::default() };
        let (plots, mut effects) = simulation.plots(&state.show, state, &Scene::new(state));
        effects.push(Effect::Plots(self.root.find(".plots").id(), plots));
        effects
    }
}

impl View for Learn {
    type Message = Message;

    fn new() -> Self {
        Self { lessons: Vec::new(), simulation: Simulation::default() }
    }

    fn message(event: Event) -> Option<Message> {
        match event {
            Event::Input("lesson", Stage::Trying | Stage::Done) => Some(Message::Field),
            Event::Worker(answer) => Some(Message::Worker(answer.clone())),
            _ => None,
        }
    }

    fn update(&mut self, message: Message, source: &HtmlElement, _: &State) -> Vec<Effect> {
        if let Message::Worker(answer) = message {
            self.lessons.iter_mut().for_each(|lesson| lesson.is_stale |= lesson.is_of_train());
            return self.simulation.hear(answer);
        }
        for Lesson { state, fields, is_stale, .. } in &mut self.lessons {
            let Some(field) = fields.iter_mut().find(|field| field.holds(source)) else { continue };
            let mut next = state.clone();
            let tried = field.submit(source, &state.units(), true, |key, value| {
                next.set_number(key, value).and_then(|()| Scene::new(&next))
            });
            *is_stale = true;
            if tried.is_ok() {
                *state = next;
            }
        }
        vec![Effect::Redraw]
    }

    fn render(&mut self, _: &State, _: &Result<Scene>) -> Vec<Effect> {
        if self.lessons.is_empty() {
            let figures = dom::id("learn").all("[data-link]").into_iter().zip(1..);
            self.lessons = figures.map(|(root, index)| Lesson::new(root, index)).collect();
        }
        let mut effects = vec![Effect::Caution(Caution::default())];
        for lesson in &mut self.lessons {
            if std::mem::take(&mut lesson.is_stale) {
                effects.extend(lesson.render(&mut self.simulation));
            }
        }
        effects
    }
}
