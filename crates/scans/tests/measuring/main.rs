//! Measuring terraces, on scans whose truth is known.

mod combining;
mod hard_cases;
mod reference;
mod refusals;
mod settings;
mod support;
mod uncertainty;
