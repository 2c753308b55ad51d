//! Measuring terraces, on scans whose truth is known.

mod combining;
mod reference;
mod support;
mod uncertainty;
