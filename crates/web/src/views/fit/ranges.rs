//! Carries the uncertainty of a fit to the other views. It has the posterior sampled in the background, and keeps a
//! [`Forecast`] of it up to date with the state.

use std::rc::Rc;

use bcf_figures::forecast::{Change, Curve, Forecast, ShareMap};
use bcf_scenario::ensemble::Ensemble;
use bcf_scenario::train::Survey;
use bcf_scenario::{Choice, Result, State, link};
use bcf_solver::Model;
use bcf_worker::forecast::{KIND, Part, Reply, Task};

use super::Results;
use super::kept_fits::Entry;
use super::run::{self, Runner};
use super::work::Kind;
use crate::fitted::Fitted;
use crate::pool::{Answer, Order};
use crate::view::{Effect, Event, command};
use crate::{host, layout};

/// The columns of the map that are ordered at a time, so that a change of G never waits long, and the tasks for them.
const COLUMNS_AT_ONCE: usize = 8;
const COLUMNS_IN_TASK: usize = 2;

pub enum Message {
    Start,
    Stop,
    BackToBest,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Click("ranges", "start") => Message::Start,
        Event::Click("ranges", "stop") => Message::Stop,
        Event::Click("ranges", "best") => Message::BackToBest,
        _ => return None,
    })
}

/// What the band of the steady states depends on.
#[derive(Clone, PartialEq)]
struct CurveKey {
    model: Result<Model>,
    range: (f64, f64),
}

/// What each part of a forecast depends on, besides the ensemble. A plot that is not on show has nothing.
#[derive(Clone, Default, PartialEq)]
struct Keys {
    /// The link.
    change: String,
    curve: Option<CurveKey>,
    map: Option<Survey>,
}

impl Keys {
    fn of(state: &State) -> Self {
        let plots = if state.choice(Choice::View) == "train" { vec!["map"] } else { layout::plots(state) };
        Self {
            change: link::write_settings(state),
            curve: plots
                .contains(&"steady")
                .then(|| CurveKey { model: state.model(), range: state.growth_range() }),
            map: plots.contains(&"map").then(|| Survey::of(state).ok()).flatten(),
        }
    }
}

/// Tells the posterior of one fit from any other, and has the time that bunching is judged by.
#[derive(PartialEq)]
struct Source {
    key: String,
    log_evidence: f64,
    calm_for: Option<f64>,
}

/// The forecast of one ensemble, as far as it has got.
struct Parts {
    source: Source,
    ensemble: Ensemble,
    /// What the parts are of, and what the tasks that are out are of.
    known: Keys,
    ordered: Keys,
    tasks_out: usize,
    change: Option<Change>,
    curve: Option<Curve>,
    map: Option<ShareMap>,
    /// Why the workers gave nothing for the link that was last ordered.
    failure: Option<String>,
}

impl Parts {
    fn new(source: Source, ensemble: Ensemble) -> Self {
        let (known, ordered, change, curve, map, failure) = Default::default();
        Self { source, ensemble, known, ordered, tasks_out: 0, change, curve, map, failure }
    }

    /// Orders what is missing. While a slider is dragged, each order waits for the one before and then takes the latest
    /// state, so that no worker has to be stopped.
    fn order(&mut self, wanted: &Keys) -> Option<Effect> {
        if self.tasks_out > 0 || (self.failure.is_some() && self.ordered.change == wanted.change) {
            return None;
        }
        let mut parts = Vec::new();
        if self.known.change != wanted.change {
            parts.push(Part::Change);
        }
        if let Some(curve) = wanted.curve.as_ref().filter(|_| self.known.curve != wanted.curve) {
            parts.push(Part::Curve(curve.range));
        }
        if let Some(survey) = &wanted.map {
            if self.known.map != wanted.map {
                (self.known.map, self.map) = (wanted.map.clone(), Some(ShareMap::blank(survey.axes)));
            }
            let columns = self.map.iter().flat_map(|map| map.columns.iter().enumerate());
            let missing: Vec<usize> = columns
                .filter(|column| column.1.is_none())
                .map(|column| column.0)
                .take(COLUMNS_AT_ONCE)
                .collect();
            parts.extend(
                missing
                    .chunks(COLUMNS_IN_TASK)
                    .map(|indices| Part::Columns { axes: survey.axes, indices: indices.into() }),
            );
        }
        (self.ordered, self.tasks_out, self.failure) = (wanted.clone(), parts.len(), None);
        let task = |part| {
            host::to_js(&(
                KIND,
                Task { ensemble: self.ensemble.clone(), calm_for: self.source.calm_for, part },
            ))
        };
        let tasks: Vec<_> = parts.into_iter().map(task).collect();
        (!tasks.is_empty()).then(|| Effect::Work(Order::Begin { link: wanted.change.clone(), tasks }))
    }

    fn take(&mut self, reply: Reply) {
        self.tasks_out -= 1;
        match reply {
            Reply::Change(change) => {
                (self.change, self.known.change) = (Some(*change), self.ordered.change.clone())
            }
            Reply::Curve(curve) => (self.curve, self.known.curve) = (Some(curve), self.ordered.curve.clone()),
            Reply::Columns(columns) => {
                if let Some(map) = &mut self.map {
                    columns.into_iter().for_each(|(index, column)| map.columns[index] = Some(column));
                }
            }
            Reply::Failed(cause) => (self.failure, self.tasks_out) = (Some(cause), 0),
        }
    }

    /// What the views are to show for a state that wants these parts.
    fn fitted(&self, wanted: &Keys, entry: &Entry, state: &State) -> Fitted {
        match (&self.failure, &self.change) {
            (Some(cause), _) => Fitted::Unsampled(format!("their calculation failed: {cause}")),
            (None, None) => Fitted::Preparing(Some(1.0)),
            (None, Some(change)) => {
                let forecast = Forecast {
                    change: change.clone(),
                    curve: self.curve.clone(),
                    map: self.map.clone().filter(|_| self.known.map == wanted.map),
                    next: entry.kept.next_measurement(&state.units()),
                };
                let mut remarks = String::new();
                if !change.has_clock {
                    remarks += " No time was measured, so the bands in time, and beyond the measured rates, show mostly the prior.";
                } else if forecast.is_clock_open() {
                    remarks +=
                        " The data do not set the time scale, so the bands in time show only the prior.";
                }
                if !entry.kept.report.posterior.as_ref().is_some_and(|found| found.is_adequate()) {
                    remarks += " The sampling did not converge, so the ranges are rough.";
                }
                let report = &entry.kept.report;
                if report.is_poor() && report.posterior.as_ref().is_some_and(|found| !found.free_scale) {
                    remarks +=
                        " The fit is poor and its errors were not scaled, so the ranges are too narrow.";
                }
                Fitted::Ready {
                    forecast: Rc::new(forecast),
                    is_behind: self.known.change != wanted.change,
                    remarks,
                }
            }
        }
    }
}

#[derive(Default)]
pub struct Ranges(Option<Parts>);

impl Ranges {
    pub fn update(
        &mut self,
        message: Message,
        state: &State,
        runner: &mut Runner,
        results: &mut Results,
    ) -> Vec<Effect> {
        match message {
            Message::Start => {
                let key =
                    results.kept_fits.source_of(state).map(|entry| entry.key.clone()).unwrap_or_default();
                results.kept_fits.get(&key).into_iter().for_each(|entry| entry.unsampled = None);
                self.0 = None;
                vec![Effect::Redraw, Effect::Focus("main")]
            }
            Message::Stop if runner.sampling().is_none() => Vec::new(),
            Message::Stop => runner.update(run::Message::Cancel, state, results),
            Message::BackToBest => match results.kept_fits.of_data(state) {
                Some(entry) => command(state, |state| entry.kept.put_into(state)),
                None => Vec::new(),
            },
        }
    }

    /// Forgets the tasks that are out, since the workers are about to get others.
    pub fn interrupt(&mut self) {
        self.0.iter_mut().for_each(|parts| parts.tasks_out = 0);
    }

    pub fn take(&mut self, answer: Answer) -> Vec<Effect> {
        let Some(parts) = self.0.as_mut().filter(|parts| parts.tasks_out > 0) else { return Vec::new() };
        parts.take(match answer {
            Answer::Reply(reply) => host::from_js(reply).unwrap_or_else(|error| Reply::Failed(error.0)),
            Answer::Died => Reply::Failed("a worker stopped unexpectedly".into()),
            Answer::Unable(cause) => Reply::Failed(cause),
        });
        vec![Effect::Redraw]
    }

    /// Starts whatever the parameters of `state` still need, and tells the other views how far that has got.
    pub fn follow(&mut self, state: &State, runner: &mut Runner, results: &mut Results) -> Vec<Effect> {
        let (is_wanted, kept_fits) = (Fitted::matters_in(state), &mut results.kept_fits);
        let is_flagged = is_wanted && state.is_on(Choice::Fitted);
        let mut effects: Vec<Effect> = if is_flagged { kept_fits.load_once() } else { Vec::new() };
        let Some(entry) = kept_fits.source_of(state) else {
            if is_flagged && kept_fits.is_loaded {
                effects.push(Effect::Fitted(if kept_fits.of_data(state).is_some() {
                    Fitted::Changed
                } else {
                    Fitted::Elsewhere
                }));
            }
            return effects;
        };
        let (key, report) = (entry.key.clone(), &entry.kept.report);
        // A report from before findings were tested is left as it was saved, until a view needs its ranges.
        let is_due = report.posterior.is_none()
            && entry.unsampled.is_none()
            && (is_wanted || report.findings.is_some());
        let needs_workers = is_due || (is_wanted && report.posterior.is_some());
        if needs_workers && runner.sampling().is_some_and(|run| run.kind.is_quiet() && run.key != key) {
            effects.extend(runner.stop("", results));
        }
        if is_due && runner.is_idle() {
            self.interrupt();
            effects.extend(runner.start(Kind::SampleAutomatically, &key, state, results));
        }
        if let Some(entry) = results.kept_fits.get(&key).filter(|_| is_wanted) {
            let fitted = self.forecast(entry, state, runner, &mut effects);
            effects.push(Effect::Fitted(fitted));
        }
        effects
    }

    /// Orders what the forecast of a fit lacks, and returns what there is of it.
    fn forecast(
        &mut self,
        entry: &Entry,
        state: &State,
        runner: &Runner,
        effects: &mut Vec<Effect>,
    ) -> Fitted {
        let Some(posterior) = &entry.kept.report.posterior else {
            let progress = runner.sampling().filter(|run| run.key == entry.key).map(|run| run.progress());
            return match &entry.unsampled {
                Some(reason) if progress.is_none() => Fitted::Unsampled(reason.clone()),
                _ => Fitted::Preparing(progress),
            };
        };
        let source = Source {
            key: entry.key.clone(),
            log_evidence: posterior.log_evidence,
            calm_for: state.calm_for(),
        };
        let parts = match self.0.take().filter(|parts| parts.source == source) {
            Some(parts) => self.0.insert(parts),
            None => match entry.kept.ensemble() {
                Ok(ensemble) => self.0.insert(Parts::new(source, ensemble)),
                Err(error) => {
                    return Fitted::Unsampled(format!("the saved posterior cannot be used: {error}"));
                }
            },
        };
        let wanted = Keys::of(state);
        effects.extend(runner.is_idle().then(|| parts.order(&wanted)).flatten());
        parts.fitted(&wanted, entry, state)
    }
}
