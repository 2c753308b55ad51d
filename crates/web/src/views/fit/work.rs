//! One piece of work for the workers: its tasks, and what becomes of their replies.

use bcf_analysis::plots::Bands;
use bcf_analysis::posterior::{self, Posterior};
use bcf_analysis::{Broken, Job, Kept, Report};
use bcf_scenario::options::MODELS;
use bcf_scenario::{Error, Key, Result, State, link, refuse};
use bcf_solver::Theory;
use bcf_worker::fit::{KIND, Reply, Task};
use wasm_bindgen::JsValue;

use super::Results;
use super::comparison::Comparison;
use super::kept_fits::{Change, Entry};
use crate::edit::Edit;
use crate::host;
use crate::pool::Order;
use crate::view::{Effect, or_notice};

/// A search is cut into about this many tasks, for the progress bar and for an even load.
const TASKS: u32 = 20;
const MOST_STARTS_IN_TASK: u32 = 50;

/// Milliseconds that the workers rest before the intervals, so that the page has a core to show the result.
const PAUSE_BEFORE_INTERVALS: f64 = 80.0;

/// The samples that are drawn while more runs are on their way.
const PREVIEW_SAMPLES: usize = 1000;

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
    /// That of any saved fit, for the other views.
    SampleAutomatically,
    /// The bands of the fit on show.
    Bands,
}

impl Kind {
    /// Whether it runs in the background, without the toolbar's progress bar.
    pub fn is_quiet(self) -> bool {
        matches!(self, Self::SampleAutomatically | Self::Bands)
    }

    pub fn is_sampling(self) -> bool {
        matches!(self, Self::Sample | Self::SampleAutomatically)
    }
}

pub struct Run {
    pub kind: Kind,
    pub state: State,
    /// Until the summary of a fit arrives, when it moves to the kept fits.
    job: Option<Job>,
    /// Of the kept fit that it works on.
    pub key: String,
    /// What each task of the search found, by its first start, and each run of the sampler by its number. They
    /// are kept in that order, so that the result does not depend on the workers.
    found: Vec<(u32, Vec<Vec<f64>>)>,
    runs: Vec<(u32, posterior::Run)>,
    /// The constraints that were lifted, since no parameters met them.
    broken: Option<Broken>,
    is_concluding: bool,
    pub stage: &'static str,
    pub done: usize,
    pub total: usize,
}

fn packed(tasks: impl IntoIterator<Item = Task>) -> Vec<JsValue> {
    tasks.into_iter().map(|task| host::to_js(&(KIND, task))).collect()
}

fn begin(state: &State, tasks: impl IntoIterator<Item = Task>) -> Effect {
    Effect::Work(Order::Begin { link: link::write(state), tasks: packed(tasks) })
}

fn queue(tasks: impl IntoIterator<Item = Task>, delay: f64) -> Effect {
    Effect::Work(Order::Queue { tasks: packed(tasks), delay })
}

fn insert_in_order<T>(list: &mut Vec<(u32, T)>, number: u32, item: T) {
    list.insert(list.partition_point(|known| known.0 < number), (number, item));
}

impl Run {
    /// With the order that starts it. `key` is that of the saved fit which it is to sample or give bands.
    pub fn new(kind: Kind, key: &str, mut state: State, results: &mut Results) -> Result<(Self, Effect)> {
        let kept = results.kept_fits.entries().iter().find(|entry| entry.key == key).map(|entry| &entry.kept);
        match (kind, kept) {
            (Kind::Sample | Kind::SampleAutomatically, Some(kept)) => state = kept.state_to_sample(&state)?,
            (Kind::Search | Kind::SearchCalm | Kind::Refine, _) => state.frame_width()?,
            _ => {}
        }
        if kind == Kind::Refine {
            state.set_number(Key::Starts, Some(1.0))?;
        }
        let job = Job::new(&state, true)?;
        let (starts, size) = (job.starts(), job.starts().div_ceil(TASKS).min(MOST_STARTS_IN_TASK));
        let (stage, tasks): (_, Vec<Task>) = match (kind, kept.map(|kept| &kept.report)) {
            (Kind::Compare, _) => {
                // The exact model is slow, and joins in only if it is the one being fitted.
                let models = MODELS.iter().filter(|model| {
                    model.0 != Theory::Exact || bcf_analysis::theory(&state) == Theory::Exact
                });
                results.comparison = Comparison::new(&job);
                let tasks = models.flat_map(|model| {
                    ["1", "2", "3"].map(|form| Task::Compare { model: model.1.into(), form: form.into() })
                });
                ("Comparing models", tasks.collect())
            }
            (Kind::Sample | Kind::SampleAutomatically, Some(_)) => {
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
            (Kind::Sample | Kind::SampleAutomatically | Kind::Bands, None) => {
                refuse!("there is no fit on show")
            }
            _ => (
                "Searching",
                (0..starts)
                    .step_by(size as usize)
                    .map(|from| Task::Search { starts: from..starts.min(from + size) })
                    .collect(),
            ),
        };
        let (key, total, order) = (key.into(), tasks.len(), begin(&state, tasks));
        Ok((
            Self {
                kind,
                state,
                job: Some(job),
                key,
                found: Vec::new(),
                runs: Vec::new(),
                broken: None,
                is_concluding: false,
                stage,
                done: 0,
                total,
            },
            order,
        ))
    }

    /// Whether runs of the sampler are still out, so that their conclusion has not been ordered.
    pub fn is_sampling_still(&self) -> bool {
        !self.is_concluding
    }

    /// The share of it that is done. A posterior counts its conclusion from the start, and may yet need more runs.
    pub fn progress(&self) -> f64 {
        self.done as f64 / (self.total + usize::from(!self.is_concluding)) as f64
    }

    /// What it has added to a saved fit so far.
    pub fn change(&self) -> Option<Change> {
        match self.kind.is_sampling() {
            true => (self.is_concluding && self.done == self.total).then_some(Change::Posterior),
            false => self.job.is_none().then_some(Change::Intervals),
        }
    }

    /// Whether it works on a saved fit.
    pub fn has_result(&self) -> bool {
        self.job.is_none() || self.kind.is_sampling()
    }

    /// Pools the runs that are in, and asks for more of them or for the conclusion.
    fn pool(&mut self, results: &mut Results) -> Result<Option<Effect>> {
        // Nobody sees the provisional result of a quiet run, and pooling would hold up a frame.
        if self.kind.is_quiet() && self.done < self.total {
            return Ok(None);
        }
        let runs: Vec<_> = self.runs.iter().map(|run| run.1.clone()).collect();
        let Some(pooled) = self.job.as_ref().map(|job| job.pool(&runs, PREVIEW_SAMPLES)).transpose()? else {
            return Ok(None);
        };
        let wanted =
            if self.kind.is_quiet() && pooled.is_adequate() { runs.len() } else { pooled.runs_wanted() };
        results.posterior.provisional = Some(pooled);
        if self.done < self.total {
            return Ok(None);
        }
        let minima = results
            .kept_fits
            .get(&self.key)
            .map(|entry| entry.kept.report.rival_values())
            .unwrap_or_default();
        let tasks: Vec<_> = match wanted > runs.len() {
            true => (runs.len()..wanted).map(|index| Task::Sample(index as u32)).collect(),
            false => vec![Task::Conclude { runs, minima, is_automatic: self.kind.is_quiet() }],
        };
        self.is_concluding = matches!(tasks[..], [Task::Conclude { .. }]);
        self.total += tasks.len();
        Ok(Some(queue(tasks, 0.0)))
    }

    /// Saves a fit, moves the form to it, and asks for its findings and intervals.
    fn keep(
        &mut self,
        mut report: Report,
        bands: Bands,
        now: &State,
        results: &mut Results,
    ) -> Result<Vec<Effect>> {
        let Some(job) = self.job.take() else { return Ok(Vec::new()) };
        self.broken.inspect(|&broken| report.mark_broken(&job, broken));
        let mut tasks = vec![Task::Findings { minima: report.minima_values(), dof: report.dof }];
        for parameter in job.pending_intervals() {
            tasks.push(Task::Profile {
                minima: report.minima_values(),
                error_scale: report.error_scale,
                parameter,
            });
        }
        (self.stage, self.done, self.total) = ("Finding the intervals", 0, tasks.len());
        let kept = Kept::new(job, report)?;

        // The form follows the result, unless the sample or the data became different meanwhile.
        let mut framed = now.clone();
        framed.frame_width()?;
        let is_same = |key| self.state.given(key) == framed.given(key);
        let mut effects = Vec::new();
        if self.state.data == now.data && is_same(Key::Width) && is_same(Key::SiteDensity) {
            effects = or_notice(Edit::new(&framed, "", |state| {
                kept.put_into(state)?;
                state.frame_rates()
            }));
        }
        self.key = results.kept_fits.keep_new(kept);
        if let Some(entry) = results.kept_fits.get(&self.key) {
            entry.bands = Some((self.state.growth_range(), bands));
        }
        effects.extend([Effect::Redraw, queue(tasks, PAUSE_BEFORE_INTERVALS)]);
        Ok(effects)
    }

    pub fn handle(&mut self, reply: Reply, now: &State, results: &mut Results) -> Result<Vec<Effect>> {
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
            Reply::Summary { report, bands } => effects = self.keep(*report, bands, now, results)?,
            Reply::NoneAllowed { broken, .. } if self.broken.is_some() || broken == Broken::default() => {
                refuse!("no parameters were found that meet the constraints")
            }
            Reply::NoneAllowed { broken, found } => {
                self.state = broken.lifted_from(&self.state)?;
                (self.job, self.broken) = (Some(Job::new(&self.state, true)?), Some(broken));
                self.total += 1;
                effects.push(begin(&self.state, [Task::Summarise(found)]));
            }
            Reply::Findings(found) => {
                if let Some(entry) = results.kept_fits.get(&self.key) {
                    entry.kept.report.add_findings(&entry.kept.job, found);
                    effects.push(Effect::Redraw);
                }
            }
            Reply::Profile { parameter, interval } => {
                if let Some(Entry { kept, .. }) = results.kept_fits.get(&self.key) {
                    kept.report.add_interval(&kept.job, parameter, interval);
                }
            }
            Reply::Compared { model, form, report } => results.comparison.add(&model, &form, report),
            Reply::Sampled { index, run } => {
                insert_in_order(&mut self.runs, index, run);
                effects.extend(self.pool(results)?.into_iter().chain([Effect::Redraw]));
            }
            Reply::Concluded { mut posterior, outcome, bands } => {
                // Another tab may have been asked for the posterior meanwhile.
                let entry = results
                    .kept_fits
                    .get(&self.key)
                    .filter(|entry| !(posterior.automatic && entry.kept.is_sampled_on_request()));
                if let (Some(entry), Some(job)) = (entry, &self.job) {
                    // The data are in the request of its report.
                    posterior.request = job.posterior_request(None)?.without("data");
                    (entry.kept.report.posterior, entry.bands) = (Some(posterior), Some((range, bands)));
                    (entry.kept.report.outcome, entry.unsampled) = (outcome, None);
                }
            }
            Reply::Bands(bands) => results
                .kept_fits
                .get(&self.key)
                .into_iter()
                .for_each(|entry| entry.bands = Some((range, bands.clone()))),
        }
        Ok(effects)
    }
}
