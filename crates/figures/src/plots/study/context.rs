//! What all the plots of a study have in common.

use std::rc::Rc;

use bcf_scenario::table::{DataSet, Details, Kind, Row, Table, celsius_text};
use bcf_scenario::{Observed, Result, State};
use bcf_solver::fit::study::{Candidate, Evaluation};

use super::fitted::{Fitted, evaluation};
use super::setting::Amount;
use crate::markup::label_text;
use crate::scene::Scene;

/// Whether a table has optional fields that are the user's. The GaN tables come with labels for their carrier gas.
pub fn has_own_details(table: &Table) -> bool {
    let is_gan = |gan: &Table| gan.name == table.name || gan.rows == table.rows;
    table.has_details() && !DataSet::gan().tables().iter().any(is_gan)
}

/// Whether plots tell the rows of one condition or temperature from those of another.
pub fn tells_conditions(state: &State) -> bool {
    state.data.tables().iter().any(has_own_details) || !state.terms(state.theory()).is_empty()
}

/// The condition of a row in a legend: its label, or else its temperature.
pub fn condition_text(data: &DataSet, row: &Row) -> String {
    let details = data.details(row);
    match details.temperature.filter(|_| data.is_by_temperature()) {
        Some(temperature) => celsius_text(temperature),
        None if details.condition.is_empty() => "no condition given".into(),
        None => label_text(&details.condition),
    }
}

/// A row of the data.
#[derive(Clone, Copy)]
pub struct Entry {
    pub row: Row,
    /// Its place among the rows in use.
    pub used: Option<usize>,
}

pub struct Context<'a> {
    pub scene: &'a Scene,
    pub candidate: Result<Candidate>,
    /// There is none if the data cannot be fitted. The curves are then at the stated widths and rates.
    pub evaluation: Option<Rc<Evaluation>>,
    pub fitted: Fitted,
    /// How the growth of a film is measured.
    pub amount: Amount,
    tells_conditions: bool,
}

impl<'a> Context<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let (state, evaluation) = (&scene.state, evaluation(&scene.state).ok());
        Self {
            scene,
            candidate: state.candidate(scene.model),
            fitted: evaluation.as_ref().map(|found| Fitted::new(state, found)).unwrap_or_default(),
            evaluation,
            amount: Amount::of(&state.data, scene.units.cell),
            tells_conditions: tells_conditions(state),
        }
    }

    /// The rows of some kinds of table, with those of a log that only change G.
    pub fn entries(&self, kinds: &[Kind]) -> Vec<Entry> {
        let (data, mut entries, mut count) = (&self.scene.state.data, Vec::new(), 0);
        if !data.tables().iter().any(|table| kinds.contains(&table.kind)) {
            return entries;
        }
        for row in data.rows_and_changes() {
            let is_used = row.measured.is_measured() && !row.is_left_out;
            if Observed::from(row.measured.observable).kind().is_some_and(|kind| kinds.contains(&kind)) {
                entries.push(Entry { row, used: is_used.then_some(count) });
            }
            count += usize::from(is_used);
        }
        entries
    }

    pub fn details(&self, row: &Row) -> &'a Details {
        self.scene.state.data.details(row)
    }

    /// The labels of its conditions before and after a change, as far as they are told apart.
    pub fn conditions(&self, row: &Row) -> [&'a str; 2] {
        let details = self.details(row);
        match (self.tells_conditions, details.condition_from.as_str()) {
            (false, _) => ["", ""],
            (true, "") => [&details.condition; 2],
            (true, before) => [before, &details.condition],
        }
    }

    /// Its stated w.
    pub fn width(&self, row: &Row) -> f64 {
        row.measured.width.unwrap_or(self.scene.state.measured_width())
    }

    /// The error of that, which is 0 for an exact one.
    pub fn width_error(&self, row: &Row) -> f64 {
        row.circumstances.width_error.unwrap_or(self.scene.state.errors().width * self.width(row))
    }

    /// What the model gives for a row in use, at the fitted width and rates.
    pub fn predicted(&self, entry: &Entry) -> Option<f64> {
        Some(self.evaluation.as_ref()?.predicted[entry.used?])
    }
}
