//! Scan: from the files of a microscope to the widths of their terraces, and on to rows for Fit.

#![allow(dead_code, reason = "the view is not yet on the page")]

mod adding;
mod answer;
mod drag;
mod fields;
mod figures;
mod list;
mod marks;
mod merge;
mod record;
mod rows;
mod table;
mod wording;
mod work;
