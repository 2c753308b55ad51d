//! The pieces of a fit that run in workers.

use std::cell::RefCell;
use std::rc::Rc;

use bcf_analysis::plots::{self, Bands};
use bcf_analysis::posterior::{Posterior, Run};
use bcf_analysis::{Interval, Job, Report};
use bcf_figures::scene::Scene;
use bcf_scenario::{Choice, Keyed, Result, State};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub enum Task {
    /// The local searches with these numbers.
    Search(u32, u32),
    /// The report from what they all found.
    Summarise(Vec<Vec<f64>>),
    /// The minima, the error scale, and the number of a parameter.
    Profile(Vec<Vec<f64>>, f64, usize),
    /// A whole search with another model and form, and no bounds.
    Compare(String, String),
    /// The run of the sampler with this number.
    Sample(u32),
    /// The posterior from all the runs.
    Conclude(Vec<Run>),
    /// The bands of a kept fit: from the samples of its posterior, or else from its best values and error scale.
    Bands(Vec<Keyed<f64>>, Vec<f64>, f64),
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Found(u32, Vec<Vec<f64>>),
    Summary(Box<Report>, Bands),
    Profile(usize, Interval),
    /// The model, the form, and the report or why there is none.
    Compared(String, String, std::result::Result<Box<Report>, String>),
    Sampled(u32, Run),
    Concluded(Box<Posterior>, Bands),
    Bands(Bands),
    Failed(String),
}

/// The samples that a fit keeps, and carries in its files.
const KEPT_SAMPLES: usize = 2000;

/// What tells its tasks from others.
pub const KIND: &str = "fit";

thread_local! {
    /// The job is kept for as long as the tasks are about one state.
    static CURRENT: RefCell<Option<(Rc<State>, Job)>> = const { RefCell::new(None) };
}

pub fn answer(state: &Rc<State>, task: Result<Task>) -> Reply {
    CURRENT
        .with_borrow_mut(|current| {
            let known = current.take().filter(|known| Rc::ptr_eq(&known.0, state));
            let job = known.map_or_else(|| Job::new(state, true), |known| Ok(known.1))?;
            run(state, &current.insert((state.clone(), job)).1, task?)
        })
        .unwrap_or_else(|error| Reply::Failed(error.0))
}

/// The bands around a best fit, which are first-order unless there are samples.
fn bands(state: &State, job: &Job, samples: &[Keyed<f64>], best: &[f64], scale: f64) -> Result<Bands> {
    if !samples.is_empty() {
        return Ok(plots::posterior_bands(&Scene::new(state)?, &job.models(samples)?));
    }
    let (mut fitted, best) = (state.clone(), job.model(best)?);
    fitted.adopt(&best)?;
    Ok(plots::bands(&Scene::new(&fitted)?, &job.covariance(&best)?, scale))
}

fn run(state: &State, job: &Job, task: Task) -> Result<Reply> {
    Ok(match task {
        Task::Search(from, to) => Reply::Found(from, job.search(from..to)),
        Task::Summarise(found) => {
            let report = job.summarise(&found)?;
            let bands = bands(state, job, &[], &report.minima[0].values(), report.error_scale);
            Reply::Summary(Box::new(report), bands.unwrap_or_default())
        }
        Task::Profile(minima, scale, index) => Reply::Profile(index, job.interval(&minima, scale, index)?),
        Task::Compare(model, form) => {
            let mut state = state.clone();
            state.constraints.clear();
            state.set(Choice::FitModel.spec().0, &model.as_str().into())?;
            state.set(Choice::Form.spec().0, &form.as_str().into())?;
            let report = Job::new(&state, false).and_then(|job| job.summarise(&job.search(0..job.starts())));
            Reply::Compared(model, form, report.map(Box::new).map_err(|error| error.0))
        }
        Task::Sample(index) => Reply::Sampled(index, job.sample(index)?),
        Task::Conclude(runs) => {
            let mut posterior = job.conclude(&runs)?;
            posterior.samples.truncate(KEPT_SAMPLES);
            let bands = bands(state, job, &posterior.samples, &[], 1.0);
            Reply::Concluded(Box::new(posterior), bands.unwrap_or_default())
        }
        Task::Bands(samples, best, scale) => {
            Reply::Bands(bands(state, job, &samples, &best, scale).unwrap_or_default())
        }
    })
}
