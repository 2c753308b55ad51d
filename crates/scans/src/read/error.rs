//! Why a file was not read.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Why a file was not read.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Error {
    /// The cause and what to do about it, in whole sentences.
    pub message: String,
    /// What the file leaves out, if it can be read once the options supply that.
    pub needs: Option<Needs>,
}

/// What a file does not state about its heights.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Needs {
    /// The number of pixels in a row.
    pub nx: usize,
    /// The number of rows.
    pub ny: usize,
    /// Whether the options have to give the size of the scan.
    pub size: bool,
    /// Whether the options have to give the unit of the heights.
    pub unit: bool,
}

impl Error {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), needs: None }
    }

    /// The file ends before `part` does.
    pub(super) fn truncated(part: &str) -> Self {
        Self::new(format!("The file is truncated: it ends before the end of {part}. Copy or save it again."))
    }

    /// The file breaks the rules of its format. `fault` is a clause.
    pub(super) fn damaged(fault: &str) -> Self {
        Self::new(format!("The file is damaged: {fault}."))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

pub(super) type Result<T> = std::result::Result<T, Error>;

/// The advice for a file that Gwyddion can read and this crate cannot.
pub(super) const EXPORT: &str =
    "Open it in Gwyddion, and export the height channel as a Gwyddion Simple Field (.gsf).";

/// Text from a file, cut to a length that suits a message or a list.
pub(super) fn excerpt(text: &str) -> String {
    text.trim().chars().filter(|c| !c.is_control()).take(80).collect()
}
