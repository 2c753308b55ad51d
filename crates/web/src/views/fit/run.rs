//! Runs a fit, or a comparison of models, in the workers.

use bcf_scenario::fitting::{self, Job};
use bcf_scenario::options::MODELS;
use bcf_scenario::{Key, Result, State, link};
use bcf_solver::Theory;

use super::results::{Comparison, Outcome};
use crate::app::{self, App, sentence};
use crate::dom::{self, Node};
use crate::worker::{Reply, Task};

/// A search is cut into about this many tasks, for the progress bar and for an even load.
const TASKS: u32 = 20;

/// Milliseconds that the workers rest before the intervals, so that the page has a core to show the result.
const BREATHER: f64 = 80.0;

pub(super) struct Run {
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

impl App {
    pub(super) fn start_fit(&mut self, kind: &str) {
        if let Err(error) = self.try_fit(kind) {
            self.stop_fit(&sentence(&format!("The fit cannot start: {error}")));
        }
    }

    fn try_fit(&mut self, kind: &str) -> Result<()> {
        let mut state = self.state.clone();
        if kind == "refine" {
            state.set_number(Key::Starts, Some(1.0))?;
        }
        let job = Job::new(&state, true)?;
        let (starts, size) = (job.starts(), job.starts().div_ceil(TASKS).min(50));
        let (stage, tasks): (_, Vec<Task>) = if kind == "compare" {
            // The exact model is slow, and joins in only if it is the one being fitted.
            let models = MODELS
                .iter()
                .filter(|model| model.0 != Theory::Exact || fitting::theory(&state) == Theory::Exact);
            self.fit.comparison = Some(Comparison::new(&state));
            (
                "Comparing models",
                models
                    .flat_map(|model| ["1", "2", "3"].map(|form| Task::Compare(model.1.into(), form.into())))
                    .collect(),
            )
        } else {
            (
                "Searching",
                (0..starts)
                    .step_by(size as usize)
                    .map(|from| Task::Search(from, starts.min(from + size)))
                    .collect(),
            )
        };
        self.fit.pool.begin(link::write(&state))?;
        self.fit.run =
            Some(Run { state, job: Some(job), found: Vec::new(), stage, done: 0, total: tasks.len() });
        self.fit.pool.queue(tasks);
        self.fit.pool.dispatch();
        self.show_progress();
        Ok(())
    }

    pub(super) fn stop_fit(&mut self, message: &str) {
        self.fit.pool.cancel();
        self.fit.run = None;
        self.show_progress();
        say(message);
    }

    fn show_progress(&self) {
        let (bar, cancel) = (dom::id("fit-progress"), dom::id("fit-cancel"));
        if cancel.has_focus() && self.fit.run.is_none() {
            dom::id("fit-start").focus().ok();
        }
        dom::id("fit").flag("data-running", self.fit.run.is_some());
        [&bar, &cancel].iter().for_each(|element| element.show(self.fit.run.is_some()));
        if let Some(run) = &self.fit.run {
            bar.set("max", &run.total.to_string());
            bar.set("value", &run.done.to_string());
            say(&format!("{}…", run.stage));
        }
    }

    pub fn fit_reply(&mut self, reply: Reply) {
        let is_summary = matches!(reply, Reply::Summary(..));
        let Some(run) = &mut self.fit.run else { return self.fit.pool.reset() };
        run.done += 1;
        match reply {
            Reply::Failed(cause) => {
                self.fit.pool.reset();
                return self.stop_fit(&sentence(&format!("The fit failed: {cause}")));
            }
            Reply::Found(first, found) => {
                // In the order of the starts, so that the result does not depend on the workers.
                run.found.insert(run.found.partition_point(|task| task.0 < first), (first, found));
                if run.done == run.total {
                    self.fit.pool.queue(vec![Task::Summarise(
                        std::mem::take(&mut run.found).into_iter().flat_map(|task| task.1).collect(),
                    )]);
                    run.total += 1;
                }
            }
            Reply::Summary(report, bands) => {
                let Some(job) = run.job.take() else { return };
                let profile = |index| Task::Profile(report.minima_values(), report.error_scale, index);
                let tasks: Vec<_> = job.pending_intervals().into_iter().map(profile).collect();
                (run.stage, run.done, run.total) = ("Finding the intervals", 0, tasks.len());
                let outcome = Outcome::new(run.state.clone(), job, *report, bands);
                self.take_outcome(outcome);
                self.fit.pool.queue(tasks);
                dom::later(BREATHER, || app::with(|app| app.fit.pool.dispatch()));
            }
            Reply::Profile(index, interval) => self
                .fit
                .outcome
                .iter_mut()
                .for_each(|outcome| outcome.report.add_interval(index, interval.clone())),
            Reply::Compared(form, report) => self
                .fit
                .comparison
                .iter_mut()
                .for_each(|comparison| comparison.add(form.clone(), (*report).clone())),
        }
        if !is_summary {
            self.fit.pool.dispatch();
        }
        if self.fit.run.as_ref().is_some_and(|run| run.done == run.total) {
            self.stop_fit("Done.");
            self.refresh();
        } else {
            self.show_progress();
        }
    }
}
