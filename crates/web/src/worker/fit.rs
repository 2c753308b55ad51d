//! The pieces of a fit that run in workers.

use std::cell::RefCell;
use std::rc::Rc;

use bcf_figures::fitted::{self, Bands};
use bcf_figures::scene::Scene;
use bcf_scenario::fitting::{Interval, Job, Report};
use bcf_scenario::{Choice, Result, State};
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;

use crate::host;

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

pub(super) const KIND: &str = "fit";

impl Task {
    pub fn to_js(&self) -> JsValue {
        host::to_js(&(KIND, self))
    }
}

thread_local! {
    /// The job is kept for as long as the tasks are about one state.
    static CURRENT: RefCell<Option<(Rc<State>, Job)>> = const { RefCell::new(None) };
}

pub(super) fn answer(state: &Rc<State>, task: Result<Task>) -> Reply {
    CURRENT
        .with_borrow_mut(|current| {
            let known = current.take().filter(|known| Rc::ptr_eq(&known.0, state));
            let job = known.map_or_else(|| Job::new(state, true), |known| Ok(known.1))?;
            run(state, &current.insert((state.clone(), job)).1, task?)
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
