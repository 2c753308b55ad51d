//! What an ensemble of fits predicts, in workers.

use bcf_figures::forecast::{Change, Curve, ShareColumn, ShareMap};
use bcf_scenario::ensemble::Ensemble;
use bcf_scenario::train::Axes;
use bcf_scenario::{Result, State};
use serde::{Deserialize, Serialize};

/// The link leaves out the data, so a task brings what depends on them.
#[derive(Serialize, Deserialize)]
pub struct Task {
    pub ensemble: Ensemble,
    pub calm_for: Option<f64>,
    pub part: Part,
}

#[derive(Serialize, Deserialize)]
pub enum Part {
    Change,
    /// Over this range of G.
    Curve((f64, f64)),
    Columns {
        axes: Axes,
        indices: Vec<usize>,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Change(Box<Change>),
    Curve(Curve),
    Columns(Vec<(usize, ShareColumn)>),
    Failed(String),
}

/// What tells its tasks from others.
pub const KIND: &str = "forecast";

pub fn answer(state: &State, task: Result<Task>) -> Reply {
    task.and_then(|task| run(state, task)).unwrap_or_else(|error| Reply::Failed(error.0))
}

fn run(state: &State, Task { ensemble, calm_for, part }: Task) -> Result<Reply> {
    Ok(match part {
        Part::Change => Reply::Change(Box::new(Change::of(&ensemble, state, calm_for)?)),
        Part::Curve(range) => Reply::Curve(Curve::of(&ensemble, state, range, calm_for)?),
        Part::Columns { axes, indices } => {
            let column = |index| Ok((index, ShareMap::column(&ensemble, state, axes, index, calm_for)?));
            Reply::Columns(indices.into_iter().map(column).collect::<Result<_>>()?)
        }
    })
}
