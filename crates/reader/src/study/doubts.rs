//! The queries about a table, and the notes on its optional columns.

use bcf_scenario::import::{Answer, Options, Query};

pub(crate) struct Doubts<'a> {
    pub options: &'a Options,
    pub queries: Vec<Query>,
    pub notes: Vec<String>,
    /// The index of each column whose meaning waits for an answer, with the name that it has meanwhile.
    pub pending: Vec<(usize, &'static str)>,
}

/// Many headers may each add some, and no more than these are worth reading.
const MOST_NOTES: usize = 30;

impl<'a> Doubts<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, queries: Vec::new(), notes: Vec::new(), pending: Vec::new() }
    }

    pub fn note(&mut self, text: String) {
        if !self.notes.contains(&text) && self.notes.len() < MOST_NOTES {
            self.notes.push(text);
        }
    }

    /// Lists a query with the value and the label of each answer, and returns the user's answer.
    pub fn ask(&mut self, key: &str, text: String, answers: &[(&str, &str)]) -> Option<&'a str> {
        if self.queries.iter().all(|query| query.key != key) {
            let answers =
                answers.iter().map(|&(value, label)| Answer { value: value.into(), label: label.into() });
            self.queries.push(Query { key: key.into(), text, assumed: None, answers: answers.collect() });
        }
        self.options.answer(key)
    }

    /// Says what is assumed while the last query has no answer.
    pub fn assume(&mut self, text: String) {
        if let Some(query) = self.queries.last_mut().filter(|query| self.options.answer(&query.key).is_none())
        {
            query.assumed.get_or_insert(text);
        }
    }
}
