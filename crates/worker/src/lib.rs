//! What the page asks of its workers, and how they answer. The page uses the types, and the workers' programs
//! the functions.
//!
//! This crate is internal to Terrace Lab.

#![expect(missing_docs, reason = "a reply is named after its task")]

pub mod fit;
pub mod forecast;
pub mod scan;
pub mod train;
