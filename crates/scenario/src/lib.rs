//! Everything between text and the solver: the parameter table, units, presets, links and data tables.
//!
//! This crate is internal to Terrace Lab. What it reads and writes is stable; its Rust interface is not.

pub mod checks;
pub mod conditions;
pub mod ensemble;
pub mod import;
pub mod intervals;
pub mod keys;
pub mod link;
pub mod lists;
pub mod looks;
pub mod number;
mod observed;
pub mod options;
pub mod plots;
pub mod presets;
pub mod project;
pub mod published;
pub mod sample;
mod state;
pub mod table;
pub mod traces;
pub mod train;
pub mod units;
mod value;
pub mod variation;

pub use keys::Key;
pub use lists::{Constraint, Overlay, STEP_PARTS, step_numbers, step_type};
pub use observed::Observed;
pub use options::Choice;
pub use state::State;
pub use value::{Keyed, Value};

/// The version of links and project files.
pub const FORMAT: u32 = 1;

/// The version of the program.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The source of the theory and of the GaN data.
pub const CITATION: &str = "G. Ju, D. Xu, C. Thompson, M. J. Highland, J. A. Eastman, W. Walkosz, P. Zapol and \
    G. B. Stephenson, \"Burton-Cabrera-Frank theory for surfaces with alternating step types\", \
    arXiv:2010.09575v2 (2022).";

/// A refusal, worded for the user. It names the key or the line.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Error(pub String);

/// The result of anything here that can be refused.
pub type Result<T> = std::result::Result<T, Error>;

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

impl From<bcf_solver::Error> for Error {
    fn from(error: bcf_solver::Error) -> Self {
        Self(error.to_string())
    }
}

impl Error {
    /// Says where it happened.
    pub fn at(self, place: &str) -> Self {
        Self(format!("{place}: {}", self.0))
    }
}

/// Returns an [`Error`] with a formatted message.
#[macro_export]
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::Error(format!($($message)*)).into()) };
}

/// A user's text in quotes, cut to a length that fits a message.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("“{shown}{}”", if text.chars().nth(40).is_some() { "…" } else { "" })
}
