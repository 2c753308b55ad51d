//! A row once its cells have been read.

use bcf_scenario::table::Details;

/// The numbers of a row in the order of its kind's columns, before they are checked.
pub(crate) struct Numbers {
    pub line: usize,
    pub values: Vec<f64>,
    pub details: Details,
    pub is_left_out: bool,
}
