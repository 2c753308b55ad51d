//! Learn: live figures in an article. Each has a state of its own, from the link in its markup.

use bcf_figures::plots;
use bcf_figures::scene::Scene;
use bcf_scenario::{Key, State, link};
use web_sys::HtmlElement;

use crate::app::App;
use crate::dom::{self, Node};
use crate::form::Field;

pub struct Lesson {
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
}

impl App {
    pub fn render_lessons(&mut self) {
        super::explore::caution(None, bcf_solver::Theory::Exact);
        if self.lessons.is_empty() {
            self.lessons = dom::id("learn")
                .all("[data-link]")
                .into_iter()
                .zip(1..)
                .map(|(root, index)| Lesson::new(root, index))
                .collect();
        }
        for lesson in &mut self.lessons {
            if !std::mem::take(&mut lesson.is_stale) {
                continue;
            }
            let state = &lesson.state;
            lesson.fields.iter().for_each(|field| field.render(state));
            self.cards
                .show(&lesson.root.find(".plots").id(), plots::named(&state.show, state, &Scene::new(state)));
            // Explore keeps its own plots, and adds the lesson's.
            let mut opened = state.clone();
            opened.show = super::explore::plots(&State::default());
            let extra: Vec<_> =
                state.show.iter().filter(|plot| !opened.show.contains(plot)).copied().collect();
            opened.show = if extra.is_empty() {
                Vec::new()
            } else {
                [&opened.show[..1], &extra, &opened.show[1..]].concat()
            };
            opened.controls.clear();
            lesson.root.find("a.open").set("href", &link::write(&opened));
        }
    }

    pub fn lesson_input(&mut self, source: &HtmlElement) {
        for Lesson { state, fields, is_stale, .. } in &mut self.lessons {
            if let Some(field) = fields.iter().find(|field| field.root.contains(Some(source))) {
                field.submit(source, |name, text| {
                    let mut next = state.clone();
                    next.set(name, &text.into()).and_then(|()| Scene::new(&next))?;
                    (*state, *is_stale) = (next, true);
                    Ok(())
                });
            }
        }
        self.refresh();
    }
}
