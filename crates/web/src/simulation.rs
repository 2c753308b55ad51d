//! Keeps the run and the map of a train up to date for a view that shows them, through that view's workers.

use std::rc::Rc;

use bcf_figures::picture::Plot;
use bcf_figures::plots::{self, Computed, Map};
use bcf_figures::scene::Scene;
use bcf_scenario::train::{Experiment, Record, Survey, Trial};
use bcf_scenario::{Error, Result, State, link};
use bcf_worker::train::{KIND, Reply, Task};

use crate::host;
use crate::notices::sentence;
use crate::pool::{Answer, Order};
use crate::view::Effect;

/// Milliseconds without a change before the workers start, so that a drag does not start them at every move.
const QUIET: f64 = 120.0;
/// A map is cut into tasks that each take every sixth column, in an order that halves the gaps.
const PASSES: [usize; 6] = [0, 3, 1, 4, 2, 5];

#[derive(Default)]
pub struct Simulation {
    /// What the run and the map are of.
    trial: Option<Result<Trial>>,
    survey: Option<Result<Survey>>,
    computed: Computed,
    /// Why the workers were stopped, if they were.
    interruption: Option<String>,
    /// The plots of the last state that no reply of a worker changes. The top view takes too long to make at each reply.
    finished: Vec<Plot>,
    finished_for: Option<State>,
}

impl Simulation {
    /// The named plots as far as they are known, and the orders that will complete them.
    pub fn plots(
        &mut self,
        names: &[&str],
        state: &State,
        scene: &Result<Scene>,
    ) -> (Vec<Plot>, Vec<Effect>) {
        let (needs_run, needs_map) = plots::needs(names);
        let (trial, survey) = (needs_run.then(|| Trial::of(state)), needs_map.then(|| Survey::of(state)));
        let mut effects = Vec::new();
        if (&trial, &survey) != (&self.trial, &self.survey) {
            let delay = if self.trial.is_some() || self.survey.is_some() { QUIET } else { 0.0 };
            if survey != self.survey {
                self.computed.map = survey.clone().map(|survey| survey.map(Map::blank));
            }
            // A run that is under way cannot be taken up again, since its worker is stopped.
            let is_kept =
                trial == self.trial && !self.is_interrupted() && self.record().is_some_and(Record::is_over);
            (self.trial, self.survey) = (trial, survey);
            effects = self.start(state, !is_kept, delay);
        }
        (self.named(names, state, scene), effects)
    }

    fn named(&mut self, names: &[&str], state: &State, scene: &Result<Scene>) -> Vec<Plot> {
        if self.finished_for.as_ref() != Some(state) {
            (self.finished, self.finished_for) = (Vec::new(), Some(state.clone()));
        }
        let mut all = Vec::new();
        for &name in names {
            if let Some(plot) = self.finished.iter().find(|plot| plot.id == name) {
                all.push(plot.clone());
                continue;
            }
            let made = plots::named(&[name], state, scene, &self.computed);
            if plots::is_of_train(name) && plots::needs(&[name]) == (false, false) {
                self.finished.extend(made.iter().cloned());
            }
            all.extend(made);
        }
        all
    }

    /// Orders what is missing of the map and, if `is_new_run`, the run from its start.
    pub fn start(&mut self, state: &State, is_new_run: bool, delay: f64) -> Vec<Effect> {
        let mut tasks = Vec::new();
        if is_new_run {
            let first = |trial: Result<Trial>| Ok(Rc::new(Experiment::new(trial?)?.record()));
            self.computed.run = self.trial.clone().map(first);
            tasks.extend(self.record().map(|_| Task::Run));
        }
        if let Some(Ok(Map { survey, columns, .. })) = &self.computed.map {
            // The last column comes first too, so that the map has its whole width at once.
            let pass = |index: usize| if index + 1 == columns.len() { 0 } else { index % PASSES.len() };
            let missing = |own| {
                (0..columns.len()).filter(|&index| pass(index) == own && columns[index].is_none()).collect()
            };
            let passes = PASSES.map(missing).into_iter().filter(|indices: &Vec<_>| !indices.is_empty());
            tasks.splice(0..0, passes.map(|indices| Task::Columns { axes: survey.axes, indices }));
        }
        self.interruption = None;
        if tasks.is_empty() {
            return vec![Effect::Work(Order::Cancel)];
        }
        let link = link::write_settings(state);
        let tasks = tasks.iter().map(|task| host::to_js(&(KIND, task))).collect();
        vec![
            Effect::Work(Order::Begin { link, tasks: Vec::new() }),
            Effect::Work(Order::Queue { tasks, delay }),
        ]
    }

    pub fn handle(&mut self, answer: Answer) -> Vec<Effect> {
        let reply = match answer {
            Answer::Reply(reply) => host::from_js(reply),
            Answer::Died => Err(Error("a worker stopped unexpectedly".into())),
            Answer::Unable(cause) => Err(Error(cause)),
        };
        match reply.unwrap_or_else(|error| Reply::Failed(error.0)) {
            Reply::Frames { frames, stop } => {
                if let Some(Ok(record)) = &mut self.computed.run {
                    let record = Rc::make_mut(record);
                    record.frames.extend(frames);
                    record.stop = stop;
                }
            }
            Reply::Columns(done) => {
                if let Some(Ok(Map { columns, .. })) = &mut self.computed.map {
                    done.into_iter().for_each(|(index, column)| columns[index] = Some(column));
                }
            }
            Reply::Failed(cause) => return self.stop(&sentence(&format!("The calculation failed: {cause}"))),
        }
        vec![Effect::Redraw]
    }

    /// Keeps what has been computed, and says why there is no more.
    pub fn stop(&mut self, why: &str) -> Vec<Effect> {
        if let Some(Ok(record)) =
            self.computed.run.as_mut().filter(|run| run.as_ref().is_ok_and(|run| !run.is_over()))
        {
            Rc::make_mut(record).stop = Some(why.into());
        }
        self.interruption = Some(why.into());
        vec![Effect::Work(Order::Cancel), Effect::Redraw]
    }

    pub fn record(&self) -> Option<&Record> {
        self.computed.run.as_ref()?.as_deref().ok()
    }

    pub fn is_busy(&self) -> bool {
        self.interruption.is_none() && self.progress() < 1.0
    }

    pub fn is_interrupted(&self) -> bool {
        self.interruption.is_some()
    }

    /// Why the run or the map is not complete, if it will not be.
    pub fn shortfall(&self) -> Option<String> {
        self.record().and_then(|record| record.stop.clone()).or(self.interruption.clone())
    }

    /// From 0 to 1: that of the run or of the map, whichever is behind.
    pub fn progress(&self) -> f64 {
        let run = self.record().filter(|record| !record.is_over()).map_or(1.0, Record::progress);
        let Some(Ok(Map { columns, .. })) = &self.computed.map else { return run };
        run.min(columns.iter().flatten().count() as f64 / columns.len() as f64)
    }
}
