//! The pieces of a fit that run in workers.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use bcf_analysis::plots::{self, Bands};
use bcf_analysis::posterior::{Outcome, Posterior, Run};
use bcf_analysis::{Broken, Findings, Interval, Job, Report, Summary};
use bcf_figures::scene::Scene;
use bcf_scenario::{Choice, Keyed, Result, State};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub enum Task {
    /// The local searches with these numbers.
    Search { starts: Range<u32> },
    /// The report from the parameters that all the searches ended at.
    Summarise(Vec<Vec<f64>>),
    /// The test of what the best fit says about the steps, from the minima and the degrees of freedom of the report.
    Findings { minima: Vec<Vec<f64>>, dof: usize },
    /// The interval of the parameter with this index, from the minima and the error scale of the report.
    Profile { minima: Vec<Vec<f64>>, error_scale: f64, parameter: usize },
    /// A whole search with another model and form, and no bounds.
    Compare { model: String, form: String },
    /// The run of the sampler with this number.
    Sample(u32),
    /// The posterior from all the runs, and its outcome given the minima that are not excluded. It is automatic if nobody asked for it.
    Conclude { runs: Vec<Run>, minima: Vec<Vec<f64>>, is_automatic: bool },
    /// The bands of a kept fit: from the samples of its posterior, or else from its best values and error scale.
    Bands { samples: Vec<Keyed<f64>>, best: Vec<f64>, error_scale: f64 },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Found { first_start: u32, minima: Vec<Vec<f64>> },
    Summary { report: Box<Report>, bands: Bands },
    NoneAllowed { broken: Broken, found: Vec<Vec<f64>> },
    Findings(Findings),
    Profile { parameter: usize, interval: Interval },
    Compared { model: String, form: String, report: std::result::Result<Box<Report>, String> },
    Sampled { index: u32, run: Run },
    Concluded { posterior: Box<Posterior>, outcome: Option<Outcome>, bands: Bands },
    Bands(Bands),
    Failed(String),
}

/// The samples that a fit keeps, and carries in its files. An automatic posterior keeps only what its bands need, since every
/// fit has one.
const KEPT_SAMPLES: usize = 2000;
const AUTOMATIC_SAMPLES: usize = 400;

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
        return Ok(plots::posterior_bands(&Scene::new(state)?, &job.candidates(samples)?));
    }
    let (mut fitted, best) = (state.clone(), job.candidate(best)?);
    fitted.adopt_fit(&best.model, job.term_values(&best))?;
    Ok(plots::bands(&Scene::new(&fitted)?, &job.covariance(&best)?, scale))
}

fn run(state: &State, job: &Job, task: Task) -> Result<Reply> {
    Ok(match task {
        Task::Search { starts } => Reply::Found { first_start: starts.start, minima: job.search(starts) },
        Task::Summarise(found) => match job.summarise(&found)? {
            Summary::Fitted(report) => {
                let bands = bands(state, job, &[], &report.minima[0].values(), report.error_scale);
                Reply::Summary { report, bands: bands.unwrap_or_default() }
            }
            Summary::NoneAllowed(none) => Reply::NoneAllowed { broken: none.broken, found },
        },
        Task::Findings { minima, dof } => Reply::Findings(job.findings(&minima, dof)?),
        Task::Profile { minima, error_scale, parameter } => {
            Reply::Profile { parameter, interval: job.interval(&minima, error_scale, parameter)? }
        }
        Task::Compare { model, form } => {
            let mut state = state.clone();
            state.constraints.clear();
            state.set(Choice::FitModel.spec().0, &model.as_str().into())?;
            state.set(Choice::Form.spec().0, &form.as_str().into())?;
            let report =
                match Job::new(&state, false).and_then(|job| job.summarise(&job.search(0..job.starts()))) {
                    Ok(Summary::Fitted(report)) => Ok(report),
                    Ok(Summary::NoneAllowed(none)) => Err(none.cause),
                    Err(error) => Err(error.0),
                };
            Reply::Compared { model, form, report }
        }
        Task::Sample(index) => Reply::Sampled { index, run: job.sample(index)? },
        Task::Conclude { runs, minima, is_automatic } => {
            let mut posterior = job.conclude(&runs)?;
            let minima = minima.iter().map(|values| job.candidate(values)).collect::<Result<Vec<_>>>()?;
            let outcome = job.outcome(&job.candidates(&posterior.samples)?, &minima).ok();
            posterior.automatic = is_automatic;
            posterior.samples.truncate(if is_automatic { AUTOMATIC_SAMPLES } else { KEPT_SAMPLES });
            let bands = bands(state, job, &posterior.samples, &[], 1.0);
            Reply::Concluded { posterior: Box::new(posterior), outcome, bands: bands.unwrap_or_default() }
        }
        Task::Bands { samples, best, error_scale } => {
            Reply::Bands(bands(state, job, &samples, &best, error_scale).unwrap_or_default())
        }
    })
}
