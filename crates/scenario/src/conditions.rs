//! What varies among the rows in use, and whether the user has said what that means for a fit.

use std::collections::BTreeMap;

use bcf_solver::Theory;

use crate::table::{Kind, Table, celsius_text};
use crate::variation::Varied;
use crate::{Choice, Key, Result, State};

/// The temperature of a log merely fluctuates if it spans no more than this, in K.
pub const FLUCTUATION: f64 = 10.0;

/// The rows in use that share a label or a temperature.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    /// The user's label, which may be empty, or the temperature.
    pub name: String,
    /// How many there are.
    pub rows: usize,
}

/// What may mark different conditions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Topic {
    Labels,
    Temperatures,
}

/// How the parameters depend on that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    /// Not at all.
    Shared,
    /// Some have a value of their own in each group.
    Differ,
    /// Some follow an Arrhenius law.
    Activated,
}

/// Whether some groups of rows are different conditions.
#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// What tells them apart.
    pub topic: Topic,
    /// In the order of the conditions, or by rising temperature.
    pub groups: Vec<Group>,
    /// Whether they are the [conditions](crate::table::DataSet::conditions) of the data, by which parameters can differ.
    pub can_differ: bool,
    /// Whether a fit has to wait for the answer. The paper's conditions share every parameter unless the user says otherwise.
    pub is_required: bool,
}

/// Temperatures that count as one, in K.
#[derive(Clone, Copy)]
struct Band {
    low: f64,
    high: f64,
    rows: usize,
    is_logged: bool,
}

impl Band {
    fn join(&mut self, other: Self) {
        (self.low, self.high) = (self.low.min(other.low), self.high.max(other.high));
        self.rows += other.rows;
        self.is_logged |= other.is_logged;
    }

    fn fluctuates_with(self, other: Self) -> bool {
        (self.is_logged || other.is_logged)
            && self.high.max(other.high) - self.low.min(other.low) <= FLUCTUATION
    }

    fn name(self) -> String {
        let (low, high) = (celsius_text(self.low), celsius_text(self.high));
        if low == high { low } else { format!("{} to {high}", low.trim_end_matches(" °C")) }
    }
}

impl State {
    fn label_groups(&self) -> Vec<Group> {
        let mut groups: Vec<_> =
            self.data.conditions().iter().map(|label| Group { name: label.clone(), rows: 0 }).collect();
        for row in self.data.rows().filter(|row| !row.is_left_out) {
            if let Some(group) = groups.get_mut(row.circumstances.environment.condition as usize) {
                group.rows += 1;
            }
        }
        groups
    }

    /// A row without a temperature is at the sample's, unless it is in a log that gives one elsewhere.
    fn temperature_groups(&self) -> Vec<Group> {
        let (tables, mut points) = (self.data.tables(), BTreeMap::<u64, Band>::new());
        let mut latest: Vec<f64> = tables.iter().map(|table| self.first_temperature(table)).collect();
        for row in self.data.rows().filter(|row| !row.is_left_out) {
            let (table, own) = (row.place.0, row.circumstances.environment.temperature);
            let (is_logged, kelvin) = (tables[table].kind == Kind::Log, own.unwrap_or(latest[table]));
            if is_logged {
                latest[table] = kelvin;
            }
            let point = Band { low: kelvin, high: kelvin, rows: 1, is_logged };
            // Positive numbers are in the order of their bits.
            points.entry(kelvin.to_bits()).and_modify(|known| known.join(point)).or_insert(point);
        }
        let mut bands: Vec<Band> = Vec::new();
        for point in points.into_values() {
            match bands.last_mut() {
                Some(band)
                    if band.fluctuates_with(point) || celsius_text(band.high) == celsius_text(point.low) =>
                {
                    band.join(point)
                }
                _ => bands.push(point),
            }
        }
        bands.into_iter().map(|band| Group { name: band.name(), rows: band.rows }).collect()
    }

    /// The first that a log gives, or else the sample's.
    fn first_temperature(&self, table: &Table) -> f64 {
        let rows = if table.kind == Kind::Log { table.rows.len() } else { 0 };
        (0..rows).find_map(|row| table.details(row).temperature).unwrap_or(self.stored(Key::Temperature))
    }

    /// What the rows in use leave open. A question that the data would not raise is included if the state has terms for it, so
    /// that those can be seen and taken away.
    pub fn questions(&self) -> Vec<Question> {
        let (data, mut questions) = (&self.data, Vec::new());
        if !data.tables().iter().any(Table::has_details) {
            return questions;
        }
        let differs = !self.variation.differ.is_empty() && data.conditions().len() > 1;
        let labels = data.conditions().iter().filter(|label| !label.is_empty()).count();
        if !data.is_by_temperature() && (labels > 1 || differs) {
            let has_own_labels = |table: &Table| {
                !table.has_published_conditions()
                    && (0..table.rows.len()).any(|row| {
                        let details = table.details(row);
                        !(details.condition.is_empty() && details.condition_from.is_empty())
                    })
            };
            questions.push(Question {
                topic: Topic::Labels,
                groups: self.label_groups(),
                can_differ: true,
                is_required: labels > 1 && data.tables().iter().any(has_own_labels),
            });
        }
        let (groups, differs) = (self.temperature_groups(), differs && data.is_by_temperature());
        if groups.len() > 1
            || differs
            || (!self.variation.activated.is_empty() && self.temperatures().len() > 1)
        {
            questions.push(Question {
                topic: Topic::Temperatures,
                can_differ: differs || (data.is_by_temperature() && groups.len() == data.conditions().len()),
                is_required: groups.len() > 1,
                groups,
            });
        }
        questions
    }

    /// What the state says to a question, for a fit of this model. `pooled` answers each that no terms do.
    pub fn answer(&self, question: &Question, theory: Theory) -> Option<Answer> {
        let applies = |list: &[Varied]| list.iter().any(|varied| varied.is_in(theory));
        if question.topic == Topic::Temperatures && applies(&self.variation.activated) {
            Some(Answer::Activated)
        } else if question.can_differ && applies(&self.variation.differ) {
            Some(Answer::Differ)
        } else {
            (self.is_on(Choice::Pooled) || !question.is_required).then_some(Answer::Shared)
        }
    }

    /// Whether a fit of this model has to wait for an answer.
    pub fn has_open_question(&self, theory: Theory) -> bool {
        self.questions().iter().any(|question| self.answer(question, theory).is_none())
    }

    /// Answers each open question with [`Answer::Shared`], and leaves `pooled` off if there is none.
    pub fn pool_the_rest(&mut self, theory: Theory) -> Result<()> {
        self.set_pooled(false)?;
        self.set_pooled(self.has_open_question(theory))
    }

    /// Sets the choice `pooled`.
    pub fn set_pooled(&mut self, is_on: bool) -> Result<()> {
        self.set(Choice::Pooled.spec().0, &is_on.into())
    }

    /// Whether there are rows in use, and each has a temperature of its own.
    pub fn has_row_temperatures(&self) -> bool {
        let mut used = self.data.rows().filter(|row| !row.is_left_out).peekable();
        used.peek().is_some() && used.all(|row| row.circumstances.environment.temperature.is_some())
    }

    /// The condition and the temperature that the state's own parameters are for, such as "“N2” at 800 °C", if it has terms.
    pub fn reference_text(&self, theory: Theory) -> Option<String> {
        let terms = self.terms(theory);
        let has = |is_energy: bool| terms.iter().any(|term| term.0.condition.is_none() == is_energy);
        let label = self.data.conditions().first().filter(|_| has(false)).map(|label| crate::quoted(label));
        let temperature = has(true).then(|| celsius_text(self.stored(Key::Temperature)));
        match (label, temperature) {
            (Some(label), Some(temperature)) => Some(format!("{label} at {temperature}")),
            (label, temperature) => label.or(temperature),
        }
    }
}
