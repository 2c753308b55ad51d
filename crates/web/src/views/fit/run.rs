//! Runs a fit, a comparison of models or a posterior in the workers.

use bcf_analysis::posterior::{self, Posterior};
use bcf_analysis::{Job, Kept};
use bcf_scenario::options::MODELS;
use bcf_scenario::{Error, Key, Result, State, link, refuse};
use bcf_solver::Theory;
use bcf_worker::fit::{KIND, Reply, Task};
use wasm_bindgen::JsValue;

use super::comparison::Comparison;
use super::kept_fits::Entry;
use super::{Findings, calm};
use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::host;
use crate::notices::sentence;
use crate::pool::{Answer, Order};
use crate::view::{Effect, Event, or_notice};

/// A search is cut into about this many tasks, for the progress bar and for an even load.
const TASKS: u32 = 20;
const MOST_STARTS_IN_TASK: u32 = 50;

/// Milliseconds that the workers rest before the intervals, so that the page has a core to show the result.
const PAUSE_BEFORE_INTERVALS: f64 = 80.0;

/// The samples that are drawn while more runs are on their way.
const PREVIEW_SAMPLES: usize = 1000;

pub enum Message {
    Start(Kind),
    Cancel,
    Worker(Answer),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Search,
    /// The same, once the steps are required to stay evenly spaced.
    SearchCalm,
    /// From the current values alone.
    Refine,
    /// Every model in every form.
    Compare,
    /// The posterior of the fit on show.
    Sample,
    /// The bands of a kept fit, with no word to the user.
    Bands,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Click("fit", _) => Message::Start(Kind::Search),
        Event::Click("fit-calm", _) => Message::Start(Kind::SearchCalm),
        Event::Click("refine", _) => Message::Start(Kind::Refine),
        Event::Click("compare", _) => Message::Start(Kind::Compare),
        Event::Click("sample", _) => Message::Start(Kind::Sample),
        Event::Click("cancel", _) => Message::Cancel,
        Event::Worker(answer) => Message::Worker(answer.clone()),
        _ => return None,
    })
}

struct Run {
    kind: Kind,
    state: State,
    /// Until the summary of a fit arrives, when it moves to the kept fits.
    job: Option<Job>,
    /// Of the kept fit that it works on.
    key: String,
    /// What each task of the search found, by its first start, and each run of the sampler by its number. They
    /// are kept in that order, so that the result does not depend on the workers.
    found: Vec<(u32, Vec<Vec<f64>>)>,
    runs: Vec<(u32, posterior::Run)>,
    stage: &'static str,
    done: usize,
    total: usize,
}

fn packed(tasks: impl IntoIterator<Item = Task>) -> Vec<JsValue> {
    tasks.into_iter().map(|task| host::to_js(&(KIND, task))).collect()
}

fn queue(tasks: impl IntoIterator<Item = Task>, delay: f64) -> Effect {
    Effect::Work(Order::Queue { tasks: packed(tasks), delay })
}

fn insert_in_order<T>(list: &mut Vec<(u32, T)>, number: u32, item: T) {
    list.insert(list.partition_point(|known| known.0 < number), (number, item));
}

impl Run {
    fn new(kind: Kind, mut state: State, findings: &mut Findings) -> Result<(Self, Vec<Task>)> {
        if kind == Kind::Refine {
            state.set_number(Key::Starts, Some(1.0))?;
        }
        let (job, shown) = (Job::new(&state, true)?, findings.kept_fits.shown());
        let (starts, size) = (job.starts(), job.starts().div_ceil(TASKS).min(MOST_STARTS_IN_TASK));
        let (stage, tasks): (_, Vec<Task>) = match (kind, shown.map(|entry| &entry.kept.report)) {
            (Kind::Compare, _) => {
                // The exact model is slow, and joins in only if it is the one being fitted.
                let models = MODELS.iter().filter(|model| {
                    model.0 != Theory::Exact || bcf_analysis::theory(&state) == Theory::Exact
                });
                findings.comparison = Comparison::new(&job);
                let tasks = models.flat_map(|model| {
                    ["1", "2", "3"].map(|form| Task::Compare { model: model.1.into(), form: form.into() })
                });
                ("Comparing models", tasks.collect())
            }
            (Kind::Sample, Some(_)) => {
                job.prior()?;
                ("Sampling the posterior", (0..Posterior::FIRST_RUNS as u32).map(Task::Sample).collect())
            }
            (Kind::Bands, Some(report)) => {
                let samples =
                    report.posterior.as_ref().map(|found| found.samples.clone()).unwrap_or_default();
                (
                    "",
                    vec![Task::Bands {
                        samples,
                        best: report.minima[0].values(),
                        error_scale: report.error_scale,
                    }],
                )
            }
            (Kind::Sample | Kind::Bands, None) => refuse!("there is no fit on show"),
            _ => (
                "Searching",
                (0..starts)
                    .step_by(size as usize)
                    .map(|from| Task::Search { starts: from..starts.min(from + size) })
                    .collect(),
            ),
        };
        let (key, total) = (shown.map(|entry| entry.key.clone()).unwrap_or_default(), tasks.len());
        Ok((
            Self {
                kind,
                state,
                job: Some(job),
                key,
                found: Vec::new(),
                runs: Vec::new(),
                stage,
                done: 0,
                total,
            },
            tasks,
        ))
    }

    /// Pools the runs that are in, and asks for more of them or for the conclusion.
    fn pool(&mut self, findings: &mut Findings) -> Result<Option<Effect>> {
        let runs: Vec<_> = self.runs.iter().map(|run| run.1.clone()).collect();
        let Some(pooled) = self.job.as_ref().map(|job| job.pool(&runs, PREVIEW_SAMPLES)).transpose()? else {
            return Ok(None);
        };
        let wanted = pooled.runs_wanted();
        findings.posterior.provisional = Some(pooled);
        if self.done < self.total {
            return Ok(None);
        }
        let tasks: Vec<_> = match wanted > runs.len() {
            true => (runs.len()..wanted).map(|index| Task::Sample(index as u32)).collect(),
            false => vec![Task::Conclude { runs, is_automatic: false }],
        };
        self.total += tasks.len();
        Ok(Some(queue(tasks, 0.0)))
    }

    fn handle(&mut self, reply: Reply, now: &State, findings: &mut Findings) -> Result<Vec<Effect>> {
        let (mut effects, range) = (Vec::new(), self.state.growth_range());
        self.done += 1;
        match reply {
            Reply::Failed(cause) => return Err(Error(cause)),
            Reply::Found { first_start, minima } => {
                insert_in_order(&mut self.found, first_start, minima);
                if self.done == self.total {
                    effects.push(queue(
                        [Task::Summarise(self.found.drain(..).flat_map(|task| task.1).collect())],
                        0.0,
                    ));
                    self.total += 1;
                }
            }
            Reply::Summary { report, bands } => {
                let Some(job) = self.job.take() else { return Ok(effects) };
                let profile = |parameter| Task::Profile {
                    minima: report.minima_values(),
                    error_scale: report.error_scale,
                    parameter,
                };
                let tasks: Vec<_> = job.pending_intervals().into_iter().map(profile).collect();
                (self.stage, self.done, self.total) = ("Finding the intervals", 0, tasks.len());
                let kept = Kept::new(job, *report)?;
                // The form moves to the best fit, unless it has turned to another experiment meanwhile.
                let is_same = |key| self.state.given(key) == now.given(key);
                if self.state.data == now.data && is_same(Key::Width) && is_same(Key::SiteDensity) {
                    effects = or_notice(Edit::new(now, "", |state| state.adopt(kept.best())));
                }
                self.key = findings.kept_fits.keep_new(kept);
                findings
                    .kept_fits
                    .get(&self.key)
                    .into_iter()
                    .for_each(|entry| entry.bands = Some((range, bands.clone())));
                effects.extend([Effect::Redraw, queue(tasks, PAUSE_BEFORE_INTERVALS)]);
            }
            Reply::NoneAllowed { .. } => refuse!("no parameters were found that meet the constraints"),
            Reply::Findings(_) => {}
            Reply::Profile { parameter, interval } => {
                if let Some(Entry { kept, .. }) = findings.kept_fits.get(&self.key) {
                    kept.report.add_interval(&kept.job, parameter, interval);
                }
            }
            Reply::Compared { model, form, report } => findings.comparison.add(&model, &form, report),
            Reply::Sampled { index, run } => {
                insert_in_order(&mut self.runs, index, run);
                effects.extend(self.pool(findings)?.into_iter().chain([Effect::Redraw]));
            }
            Reply::Concluded { mut posterior, bands } => {
                if let (Some(entry), Some(job)) = (findings.kept_fits.get(&self.key), &self.job) {
                    // The data are in the request of its report.
                    posterior.request = job.posterior_request(None)?.without("data");
                    (entry.kept.report.posterior, entry.bands) = (Some(posterior), Some((range, bands)));
                }
            }
            Reply::Bands(bands) => findings
                .kept_fits
                .get(&self.key)
                .into_iter()
                .for_each(|entry| entry.bands = Some((range, bands.clone()))),
        }
        Ok(effects)
    }
}

/// The run in hand, if there is one.
#[derive(Default)]
pub struct Runner(Option<Run>);

impl Runner {
    pub fn is_idle(&self) -> bool {
        self.0.is_none()
    }

    pub fn update(&mut self, message: Message, state: &State, findings: &mut Findings) -> Vec<Effect> {
        const DIED: &str = "a worker stopped unexpectedly. Your data and link are unchanged";
        let reply = match message {
            Message::Start(kind) => return self.start(kind, state, findings),
            Message::Cancel => return self.stop("Cancelled.", findings),
            Message::Worker(Answer::Unable(cause)) => Reply::Failed(cause),
            Message::Worker(Answer::Died) => Reply::Failed(DIED.into()),
            Message::Worker(Answer::Reply(reply)) => {
                host::from_js(reply).unwrap_or_else(|_| Reply::Failed(DIED.into()))
            }
        };
        let Some(run) = &mut self.0 else { return Vec::new() };
        // Bands that fail are not asked for again.
        let reply = if run.kind == Kind::Bands && matches!(reply, Reply::Failed(_)) {
            Reply::Bands(Default::default())
        } else {
            reply
        };
        let what = if run.kind == Kind::Sample { "sampling" } else { "fit" };
        match run.handle(reply, state, findings) {
            Err(cause) => self.stop(&sentence(&format!("The {what} failed: {cause}")), findings),
            Ok(mut effects) if run.done == run.total => {
                effects.extend(self.stop("Done.", findings));
                effects
            }
            Ok(effects) => {
                self.show_progress();
                effects
            }
        }
    }

    fn start(&mut self, kind: Kind, state: &State, findings: &mut Findings) -> Vec<Effect> {
        let (mut effects, mut state) =
            (if self.is_idle() { Vec::new() } else { self.stop("", findings) }, state.clone());
        if kind == Kind::SearchCalm {
            let edit = Edit::new(&state, "", |state| calm::set(state, Some(calm::suggestion(state))));
            state = edit.as_ref().map_or(&state, Edit::state).clone();
            effects.extend(or_notice(edit).into_iter().chain([Effect::Focus("answer")]));
        }
        match Run::new(kind, state, findings) {
            Ok((run, tasks)) => {
                let order = Order::Begin { link: link::write(&run.state), tasks: packed(tasks) };
                self.0 = Some(run);
                self.show_progress();
                effects.extend([Effect::Work(order), Effect::Redraw]);
            }
            Err(_) if kind == Kind::Bands => {}
            Err(error) => dom::id("fit-status").text(&sentence(&format!("It cannot start: {error}"))),
        }
        effects
    }

    /// Whatever a fit has found by now is stored.
    fn stop(&mut self, message: &str, findings: &mut Findings) -> Vec<Effect> {
        if let Some(run) = self.0.take().filter(|run| run.kind != Kind::Bands) {
            let has_added = run.job.is_none() || run.kind == Kind::Sample;
            findings.kept_fits.get(&run.key).filter(|_| has_added).inspect(|entry| entry.store());
            findings.posterior.provisional = None;
            self.show_progress();
            dom::id("fit-status").text(message);
        }
        vec![Effect::Work(Order::Cancel), Effect::Redraw]
    }

    /// The key of the fit whose posterior is being sampled.
    pub fn sampled(&self) -> Option<&str> {
        self.0.as_ref().filter(|run| run.kind == Kind::Sample).map(|run| run.key.as_str())
    }

    fn show_progress(&self) {
        let (bar, cancel) = (dom::id("fit-progress"), dom::id("fit-cancel"));
        let run = self.0.as_ref().filter(|run| run.kind != Kind::Bands);
        if cancel.has_focus() && run.is_none() {
            dom::id("fit-start").focus().ok();
        }
        dom::id("fit").flag("data-running", run.is_some());
        [&bar, &cancel].iter().for_each(|element| element.show(run.is_some()));
        if let Some(run) = run {
            bar.set("max", &run.total.to_string());
            bar.set("value", &run.done.to_string());
            dom::id("fit-status").text(&format!("{}…", run.stage));
        }
    }
}
