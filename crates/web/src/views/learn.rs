//! Learn: live figures in an article. Each has a state of its own, from the link in its markup.

use bcf_figures::plots;
use bcf_figures::scene::Scene;
use bcf_scenario::{Key, Result, State, link};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::field::Field;
use crate::layout;
use crate::view::{Effect, Event, Stage, View};

pub struct Learn {
    /// Made when the view is first shown.
    lessons: Vec<Lesson>,
}

pub enum Message {
    Field,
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

    fn render(&mut self) -> Effect {
        let state = &self.state;
        self.fields.iter_mut().for_each(|field| field.render(state));
        // Explore keeps its own plots, and adds the lesson's.
        let (mut opened, own) = (state.clone(), layout::plots(&State::default()));
        let extra: Vec<_> = state.show.iter().filter(|plot| !own.contains(plot)).copied().collect();
        opened.show = if extra.is_empty() { Vec::new() } else { [&own[..1], &extra, &own[1..]].concat() };
        opened.controls.clear();
        self.root.find("a.open").set("href", &link::write(&opened));
        Effect::Plots(self.root.find(".plots").id(), plots::named(&state.show, state, &Scene::new(state)))
    }
}

impl View for Learn {
    type Message = Message;

    fn new() -> Self {
        Self { lessons: Vec::new() }
    }

    fn message(event: Event) -> Option<Message> {
        matches!(event, Event::Input("lesson", Stage::Trying | Stage::Done)).then_some(Message::Field)
    }

    fn update(&mut self, Message::Field: Message, source: &HtmlElement, _: &State) -> Vec<Effect> {
        for Lesson { state, fields, is_stale, .. } in &mut self.lessons {
            let Some(field) = fields.iter_mut().find(|field| field.holds(source)) else { continue };
            let mut next = state.clone();
            let tried = field.submit(source, |key, value| {
                next.set(key.spec().name, &value).and_then(|()| Scene::new(&next))
            });
            if tried.is_ok() {
                (*state, *is_stale) = (next, true);
            }
        }
        vec![Effect::Redraw]
    }

    fn render(&mut self, _: &State, _: &Result<Scene>) -> Vec<Effect> {
        if self.lessons.is_empty() {
            let figures = dom::id("learn").all("[data-link]").into_iter().zip(1..);
            self.lessons = figures.map(|(root, index)| Lesson::new(root, index)).collect();
        }
        let mut effects = vec![Effect::Caution(None)];
        for lesson in &mut self.lessons {
            if std::mem::take(&mut lesson.is_stale) {
                effects.push(lesson.render());
            }
        }
        effects
    }
}
