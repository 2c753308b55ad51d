//! The pieces of a fit that run in workers.

use std::cell::RefCell;

use bcf_figures::fitted::{self, Bands};
use bcf_figures::scene::Scene;
use bcf_scenario::fitting::{Interval, Job, Report};
use bcf_scenario::{Choice, Error, Result, State, link};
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
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Found(u32, Vec<Vec<f64>>),
    Summary(Box<Report>, Bands),
    Profile(usize, Interval),
    Compared(String, Box<Report>),
    Failed(String),
}

/// A task, and with a worker's first task of each fit, the link that describes that fit.
pub type Message = (Option<String>, Task);

thread_local! {
    static CURRENT: RefCell<Option<(State, Job)>> = const { RefCell::new(None) };
}

pub fn answer(message: Result<Message>) -> Reply {
    CURRENT
        .with_borrow_mut(|current| {
            let (link, task) = message?;
            if let Some(link) = link {
                let (state, _) = link::read(&link);
                *current = Some((state.clone(), Job::new(&state, true)?));
            }
            let (state, job) = current.as_ref().ok_or_else(|| Error("the worker was given no fit".into()))?;
            run(state, job, task)
        })
        .unwrap_or_else(|error| Reply::Failed(error.0))
}

fn run(state: &State, job: &Job, task: Task) -> Result<Reply> {
    Ok(match task {
        Task::Search(from, to) => Reply::Found(from, job.search(from..to)),
        Task::Summarise(found) => {
            let report = job.summarise(&found)?;
            let (mut fitted, covariance) = (state.clone(), job.covariance(&report)?);
            fitted.adopt(&job.best(&report)?)?;
            let bands =
                Scene::new(&fitted).map(|scene| fitted::bands(&scene, &covariance, report.error_scale));
            Reply::Summary(Box::new(report), bands.unwrap_or_default())
        }
        Task::Profile(minima, scale, index) => Reply::Profile(index, job.interval(&minima, scale, index)?),
        Task::Compare(model, form) => {
            let mut state = state.clone();
            state.constraints.clear();
            state.set(Choice::FitModel.spec().0, &model.into())?;
            state.set(Choice::Form.spec().0, &form.as_str().into())?;
            let job = Job::new(&state, false)?;
            Reply::Compared(form, Box::new(job.summarise(&job.search(0..job.starts()))?))
        }
    })
}
