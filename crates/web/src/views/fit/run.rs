//! Runs a fit, or a comparison of models, in the workers.

use bcf_scenario::fitting::{self, Job};
use bcf_scenario::options::MODELS;
use bcf_scenario::{Key, Result, State, link};
use bcf_solver::Theory;

use super::results::Results;
use crate::dom::{self, Node};
use crate::host;
use crate::notices::sentence;
use crate::pool::{Answer, Order};
use crate::view::{Effect, Event};
use crate::worker::fit::{Reply, Task};

/// A search is cut into about this many tasks, for the progress bar and for an even load.
const TASKS: u32 = 20;

/// Milliseconds that the workers rest before the intervals, so that the page has a core to show the result.
const BREATHER: f64 = 80.0;

pub enum Message {
    Start(Kind),
    Cancel,
    Worker(Answer),
}

#[derive(PartialEq)]
pub enum Kind {
    Search,
    /// From the current values alone.
    Refine,
    /// Every model in every form.
    Compare,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Click("fit", _) => Message::Start(Kind::Search),
        Event::Click("refine", _) => Message::Start(Kind::Refine),
        Event::Click("compare", _) => Message::Start(Kind::Compare),
        Event::Click("cancel", _) => Message::Cancel,
        Event::Worker(answer) => Message::Worker(answer.clone()),
        _ => return None,
    })
}

struct Run {
    state: State,
    /// Until the summary arrives, when it moves to the outcome.
    job: Option<Job>,
    /// What each task of the search found, by its first start.
    found: Vec<(u32, Vec<Vec<f64>>)>,
    stage: &'static str,
    done: usize,
    total: usize,
}

fn say(text: &str) {
    dom::id("fit-status").text(text);
}

/// The run in hand, if there is one.
#[derive(Default)]
pub struct Runner(Option<Run>);

impl Runner {
    pub fn update(&mut self, message: Message, state: &State, results: &mut Results) -> Vec<Effect> {
        const DIED: &str = "a worker stopped unexpectedly. Your data and link are unchanged";
        let refuse = |runner: &mut Self, cause: &str| {
            runner.stop(&sentence(&format!("The fit cannot start: {cause}")))
        };
        match message {
            Message::Start(kind) => {
                self.start(kind, state, results).unwrap_or_else(|error| refuse(self, &error.0))
            }
            Message::Cancel => self.stop("Cancelled."),
            Message::Worker(Answer::Forbidden) => refuse(self, "this page is not allowed to start workers"),
            Message::Worker(Answer::Died) => self.hear(Reply::Failed(DIED.into()), state, results),
            Message::Worker(Answer::Reply(reply)) => {
                self.hear(host::from_js(reply).unwrap_or_else(|_| Reply::Failed(DIED.into())), state, results)
            }
        }
    }

    fn start(&mut self, kind: Kind, state: &State, results: &mut Results) -> Result<Vec<Effect>> {
        let mut state = state.clone();
        if kind == Kind::Refine {
            state.set_number(Key::Starts, Some(1.0))?;
        }
        let job = Job::new(&state, true)?;
        let (starts, size) = (job.starts(), job.starts().div_ceil(TASKS).min(50));
        let (stage, tasks): (_, Vec<Task>) = if kind == Kind::Compare {
            // The exact model is slow, and joins in only if it is the one being fitted.
            let models = MODELS
                .iter()
                .filter(|model| model.0 != Theory::Exact || fitting::theory(&state) == Theory::Exact);
            results.begin_comparison(&state);
            let tasks = models
                .flat_map(|model| ["1", "2", "3"].map(|form| Task::Compare(model.1.into(), form.into())));
            ("Comparing models", tasks.collect())
        } else {
            let tasks =
                (0..starts).step_by(size as usize).map(|from| Task::Search(from, starts.min(from + size)));
            ("Searching", tasks.collect())
        };
        let order = Order::Begin(link::write(&state), tasks.iter().map(Task::to_js).collect());
        self.0 = Some(Run { state, job: Some(job), found: Vec::new(), stage, done: 0, total: tasks.len() });
        self.show_progress();
        Ok(vec![Effect::Work(order), Effect::Redraw])
    }

    fn stop(&mut self, message: &str) -> Vec<Effect> {
        self.0 = None;
        self.show_progress();
        say(message);
        vec![Effect::Work(Order::Cancel), Effect::Redraw]
    }

    fn show_progress(&self) {
        let (bar, cancel) = (dom::id("fit-progress"), dom::id("fit-cancel"));
        if cancel.has_focus() && self.0.is_none() {
            dom::id("fit-start").focus().ok();
        }
        dom::id("fit").flag("data-running", self.0.is_some());
        [&bar, &cancel].iter().for_each(|element| element.show(self.0.is_some()));
        if let Some(run) = &self.0 {
            bar.set("max", &run.total.to_string());
            bar.set("value", &run.done.to_string());
            say(&format!("{}…", run.stage));
        }
    }

    fn hear(&mut self, reply: Reply, state: &State, results: &mut Results) -> Vec<Effect> {
        let Some(run) = &mut self.0 else { return Vec::new() };
        let mut effects = Vec::new();
        run.done += 1;
        match reply {
            Reply::Failed(cause) => return self.stop(&sentence(&format!("The fit failed: {cause}"))),
            Reply::Found(first, found) => {
                // In the order of the starts, so that the result does not depend on the workers.
                run.found.insert(run.found.partition_point(|task| task.0 < first), (first, found));
                if run.done == run.total {
                    let task = Task::Summarise(run.found.drain(..).flat_map(|task| task.1).collect());
                    effects.push(Effect::Work(Order::Queue(vec![task.to_js()], 0.0)));
                    run.total += 1;
                }
            }
            Reply::Summary(report, bands) => {
                let Some(job) = run.job.take() else { return effects };
                let profile =
                    |index| Task::Profile(report.minima_values(), report.error_scale, index).to_js();
                let tasks: Vec<_> = job.pending_intervals().into_iter().map(profile).collect();
                (run.stage, run.done, run.total) = ("Finding the intervals", 0, tasks.len());
                effects = results.take(run.state.clone(), job, *report, bands, state);
                effects.push(Effect::Work(Order::Queue(tasks, BREATHER)));
            }
            Reply::Profile(index, interval) => results.add_interval(index, interval),
            Reply::Compared(form, report) => results.add_to_comparison(form, *report),
        }
        if run.done == run.total {
            effects.extend(self.stop("Done."));
        } else {
            self.show_progress();
        }
        effects
    }
}
