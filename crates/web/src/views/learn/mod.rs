//! Learn: an article with live figures, each of whose sections has a link.

mod lesson;
mod readings;

use bcf_figures::scene::Scene;
use bcf_scenario::{Choice, Result, State};
use web_sys::HtmlElement;

use self::lesson::Lesson;
use crate::cards::FRAME_BUDGET;
use crate::dom::{self, Node};
use crate::notices::Caution;
use crate::pool::Answer;
use crate::simulation::Simulation;
use crate::view::{Effect, Event, Stage, View, command};

pub struct Learn {
    /// Made when the view is first shown.
    lessons: Vec<Lesson>,
    /// For the one lesson that shows the run of a train.
    simulation: Simulation,
}

pub enum Message {
    Section(&'static str),
    Field,
    /// With its keys, as in a link.
    ShowAnswer(String),
    Reset,
    Worker(Answer),
}

impl View for Learn {
    type Message = Message;

    fn new() -> Self {
        Self { lessons: Vec::new(), simulation: Simulation::default() }
    }

    fn message(event: Event) -> Option<Message> {
        Some(match event {
            Event::Click("section", name) => {
                Message::Section(Choice::Section.spec().1.iter().find(|known| **known == name)?)
            }
            Event::Input("lesson", Stage::Trying | Stage::Done) => Message::Field,
            Event::Click("show-answer", keys) => Message::ShowAnswer(keys.into()),
            Event::Click("reset-lesson", _) => Message::Reset,
            Event::Worker(answer) => Message::Worker(answer.clone()),
            _ => return None,
        })
    }

    fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        let mut effects = vec![Effect::Redraw];
        match (message, self.lessons.iter_mut().find(|lesson| lesson.root.contains(Some(source)))) {
            (Message::Section(name), _) => {
                effects = command(state, |state| state.set("section", &name.into()));
                effects.push(Effect::Arrive);
            }
            (Message::Worker(answer), _) => {
                self.lessons.iter_mut().for_each(|lesson| lesson.is_stale |= lesson.has_run());
                effects = self.simulation.handle(answer);
            }
            (Message::Field, Some(lesson)) => lesson.enter(source),
            (Message::ShowAnswer(keys), Some(lesson)) => lesson.show_answer(&keys),
            (Message::Reset, Some(lesson)) => effects.push(lesson.reset()),
            (_, None) => {}
        }
        effects
    }

    fn render(&mut self, state: &State, _: &Result<Scene>) -> Vec<Effect> {
        // A frame holds the one section that it names.
        let kept =
            Some(state.choice(Choice::Section)).filter(|&name| name != "all" && state.is_on(Choice::Embed));
        for part in dom::id("learn").all("article > *") {
            part.show(kept.is_none_or(|name| part.id() == format!("learn-{name}")));
        }
        let mut effects = vec![Effect::Caution(Caution::default())];
        // The first frame is spent on the article's text.
        let deadline = if self.lessons.is_empty() { 0.0 } else { dom::now() + FRAME_BUDGET };
        if self.lessons.is_empty() {
            let figures = dom::id("learn").all("[data-link]").into_iter().zip(1..);
            self.lessons = figures.map(|(root, index)| Lesson::new(root, index)).collect();
        }
        let is_due = |lesson: &&mut Lesson| lesson.is_stale && lesson.root.up("[hidden]").is_none();
        for lesson in self.lessons.iter_mut().filter(is_due) {
            if dom::now() > deadline {
                effects.push(Effect::Unfinished);
                break;
            }
            lesson.is_stale = false;
            effects.extend(lesson.render(&mut self.simulation));
        }
        effects
    }
}
