//! The run of a train and the columns of its map, in workers.

use bcf_scenario::train::{Axes, Column, Experiment, Frame, Survey, Trial};
use bcf_scenario::{Result, State};
use serde::{Deserialize, Serialize};

/// Milliseconds between the parts of a run.
const INTERVAL: f64 = 150.0;

#[derive(Serialize, Deserialize)]
pub enum Task {
    /// Every frame after the first.
    Run,
    /// The axes depend on the data, which the link leaves out.
    Columns { axes: Axes, indices: Vec<usize> },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// The next frames, and why there will be no more if the run has stopped early.
    Frames {
        frames: Vec<Frame>,
        stop: Option<String>,
    },
    Columns(Vec<(usize, Column)>),
    Failed(String),
}

/// What tells its tasks from others.
pub const KIND: &str = "train";

/// `post` sends the parts of a run, by the clock `now`, which counts milliseconds.
pub fn answer(state: &State, task: Result<Task>, post: &dyn Fn(&Reply), now: fn() -> f64) -> Reply {
    let reply = task.and_then(|task| match task {
        Task::Run => Ok(run(Experiment::new(Trial::of(state)?)?, post, now)),
        Task::Columns { axes, indices } => {
            let survey = Survey::over(state, axes)?;
            Ok(Reply::Columns(indices.into_iter().map(|index| (index, survey.column(index))).collect()))
        }
    });
    reply.unwrap_or_else(|error| Reply::Failed(error.0))
}

fn run(mut experiment: Experiment, post: &dyn Fn(&Reply), now: fn() -> f64) -> Reply {
    let (mut frames, mut last_post) = (Vec::new(), now());
    loop {
        let stop = experiment.advance().err();
        frames.push(experiment.frame());
        if stop.is_some() || experiment.is_done() {
            return Reply::Frames { frames, stop };
        }
        if now() - last_post > INTERVAL {
            post(&Reply::Frames { frames: std::mem::take(&mut frames), stop: None });
            last_post = now();
        }
    }
}
