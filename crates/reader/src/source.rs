//! A file or a sheet as text, with what its formatting says besides.

/// What the rest of the reader works on. A sheet has a line for each row, and tabs between its cells.
#[derive(Default)]
pub(crate) struct Source {
    pub text: String,
    /// The rows that its owner has set aside, by their lines from 1.
    pub rows_set_aside: Vec<SetAside>,
    /// The same for columns, by their places in a line from 1. They matter where a table is transposed.
    pub columns_set_aside: Vec<SetAside>,
    /// What had to be worked out to get the text, in sentences.
    pub notes: Vec<String>,
}

/// A row or a column that is not meant to count.
pub(crate) struct SetAside {
    pub number: usize,
    /// Such as "hidden" or "struck through".
    pub reason: &'static str,
}

impl From<String> for Source {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}
